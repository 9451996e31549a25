//! Which part of a URL a step, a setter or a getter is about.

use urlproof_engines::Getter;
use urlproof_spec::{Component, Effect, Pass, Record, Role, Setter, Stage, Step, StepName};

use super::path;

/// What an explanation can be about, in the order in which it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Subject {
    /// The input as a whole, from which spaces and tabs are stripped.
    Input,
    Scheme,
    Credentials,
    Host,
    Port,
    Path,
    Query,
    Fragment,
}

impl Subject {
    pub(super) const ALL: [Self; 8] = [
        Self::Input,
        Self::Scheme,
        Self::Credentials,
        Self::Host,
        Self::Port,
        Self::Path,
        Self::Query,
        Self::Fragment,
    ];

    pub(super) fn of_step(step: Step) -> Self {
        match (step.id(), step.anchor()) {
            _ if path::is_about_path(step) => Self::Path,
            (StepName::SerializeDotPrefix, _) => Self::Path,
            (StepName::SchemeDefaultPort, _) => Self::Port,
            (StepName::AuthorityEnd | StepName::FileSlashBaseHost, _) => Self::Host,
            (_, "scheme-start-state" | "scheme-state") => Self::Scheme,
            (_, "authority-state" | "dom-url-username" | "dom-url-password") => Self::Credentials,
            (_, "port-state" | "dom-url-port") => Self::Port,
            (_, "dom-url-pathname") => Self::Path,
            (_, "query-state" | "dom-url-search") => Self::Query,
            (_, "fragment-state" | "dom-url-hash") => Self::Fragment,
            (_, anchor) if ["host", "domain", "ipv"].iter().any(|it| anchor.contains(it)) => {
                Self::Host
            }
            _ => Self::Input,
        }
    }

    /// `href` and `origin` are made of several parts, and so point at none.
    pub(super) fn of_getter(getter: Getter) -> Option<Self> {
        Some(match getter {
            Getter::Protocol => Self::Scheme,
            Getter::Username | Getter::Password => Self::Credentials,
            Getter::Hostname => Self::Host,
            Getter::Port => Self::Port,
            Getter::Pathname => Self::Path,
            Getter::Search | Getter::SearchParams => Self::Query,
            Getter::Hash => Self::Fragment,
            _ => return None,
        })
    }

    pub(super) fn is_set_by(self, setter: Setter) -> bool {
        let is_host = setter == Setter::Host && matches!(self, Self::Host | Self::Port);
        setter == Setter::Href
            || is_host
            || Getter::from_name(setter.name()).and_then(Self::of_getter) == Some(self)
    }

    pub(super) fn is_written_by(self, record: &Record) -> bool {
        let subject = match record.effect.component() {
            Some(Component::Scheme) => Self::Scheme,
            Some(Component::Username | Component::Password) => Self::Credentials,
            Some(Component::Host) => Self::Host,
            Some(Component::Port) => Self::Port,
            Some(Component::Path) => Self::Path,
            Some(Component::Query) => Self::Query,
            Some(Component::Fragment) => Self::Fragment,
            _ => return false,
        };
        subject == self
    }

    /// The place of the last pass that made this part anew. What earlier ones did to it is gone.
    pub(super) fn deciding_pass(self, passes: &[Pass]) -> Option<usize> {
        let has_written = |pass: &Pass| pass.records.iter().any(|it| self.is_written_by(it));
        let is_refused =
            |pass: &Pass| pass.records.iter().any(|it| it.step.role() == Role::Refusal);
        passes.iter().rposition(|pass| match pass.stage {
            Stage::Input => true,
            Stage::Setter(Setter::Href) => !is_refused(pass),
            // Each of these sets only a half of the credentials.
            Stage::Setter(Setter::Username | Setter::Password) => false,
            Stage::Setter(_) | Stage::Call => has_written(pass),
            _ => false,
        })
    }
}

/// Whether the step has put one code point into its part, encoded or not.
pub(super) fn appends_code_point(record: &Record) -> bool {
    matches!(record.effect, Effect::Append(it) if it != Component::Path)
        && record.code_point.is_some()
}
