//! The model, as an engine and as the referee.

use encoding_rs::UTF_8;
use urlproof_spec::{
    Failure, Host, Origin, STANDARD_COMMIT, Setter, Tracer, Untraced, Url, urlencoded,
};

use crate::{Case, EngineInfo, Getter, Getters, InProcess, Observation};

/// The model of the standard. Its version is the standard's commit.
pub fn spec() -> InProcess {
    InProcess::new(EngineInfo::new("spec", &STANDARD_COMMIT[..7]), |case| {
        observe(case, &mut Untraced).0
    })
}

/// What the standard requires of `case`. A getter that it leaves open is left out.
///
/// Those are the origin of a `file` URL, and `searchParams` after the `search` setter has dropped a
/// tab or newline. A case that the model cannot judge is [`Observation::Unsupported`].
pub fn expected(case: &Case, tracer: &mut impl Tracer) -> Observation {
    let (mut observation, origin) = observe(case, tracer);
    if may_exceed_idna_limit(case) {
        return Observation::Unsupported;
    }
    if let Observation::Url(getters) = &mut observation {
        // The URL in a blob URL's path is parsed too, and its refusal leaves only an opaque origin.
        let inner = getters.get(Getter::Href).and_then(|href| href.strip_prefix("blob:"));
        if origin == Some(Origin::Unspecified)
            || inner.is_some_and(|inner| may_exceed_idna_limit(&Case::new(inner)))
        {
            getters.remove(Getter::Origin);
        }
        if case
            .ops
            .iter()
            .any(|(setter, value)| *setter == Setter::Search && value.contains(['\t', '\n', '\r']))
        {
            getters.remove(Getter::SearchParams);
        }
    }
    observation
}

/// Parses the case's input with the model, and calls its setters.
pub fn run_model(case: &Case, tracer: &mut impl Tracer) -> Result<Url, Failure> {
    let encoding = case.resolved_encoding().unwrap_or(UTF_8);
    let mut url = Url::parse_with_encoding(&case.input, case.base.as_deref(), encoding, tracer)?;
    for (setter, value) in &case.ops {
        url.set(*setter, value, tracer);
    }
    Ok(url)
}

/// Whether `idna` may have refused a label only because it is longer than that crate allows.
fn may_exceed_idna_limit(case: &Case) -> bool {
    /// The limit is 1,000 code points after mapping, which turns three bytes into at most eighteen.
    const SAFE_LENGTH: usize = 1000 / 6;

    struct RefusedDomain(bool);

    impl Tracer for RefusedDomain {
        const VALIDATION: bool = false;

        fn step(&mut self, event: urlproof_spec::Event<'_>) {
            self.0 |=
                event.step.anchor() == "concept-domain-to-ascii" && event.step.number() == "6.2";
        }
    }

    let has_long_label = |text: &str| {
        text.len() > SAFE_LENGTH && text.split(['.', '/']).any(|it| it.len() > SAFE_LENGTH)
    };
    case.texts().any(has_long_label) && {
        let mut tracer = RefusedDomain(false);
        let _ = run_model(case, &mut tracer);
        tracer.0
    }
}

fn observe(case: &Case, tracer: &mut impl Tracer) -> (Observation, Option<Origin>) {
    if case.resolved_encoding().is_none() {
        return (Observation::Unsupported, None);
    }
    let Ok(url) = run_model(case, tracer) else {
        return (Observation::Failure, None);
    };
    let href = url.serialize(tracer);
    let origin = url.origin(tracer);
    let hostname = url.host().map(Host::serialize).unwrap_or_default();
    let port = url.port().map(|port| port.to_string()).unwrap_or_default();
    let prefixed = |prefix, value| match value {
        None | Some("") => ["", ""],
        Some(value) => [prefix, value],
    };

    let mut getters = Getters::for_length(href.len());
    getters.set(Getter::Href, &href);
    getters.set(Getter::Origin, &origin.serialize());
    getters.set_pieces(Getter::Protocol, &[url.scheme(), ":"]);
    getters.set(Getter::Username, url.username());
    getters.set(Getter::Password, url.password());
    getters.set_pieces(Getter::Host, &[&hostname, if port.is_empty() { "" } else { ":" }, &port]);
    getters.set(Getter::Hostname, &hostname);
    getters.set(Getter::Port, &port);
    getters.set(Getter::Pathname, &url.path().serialize());
    getters.set_pieces(Getter::Search, &prefixed("?", url.query()));
    getters.set_pieces(Getter::Hash, &prefixed("#", url.fragment()));
    getters.set(Getter::SearchParams, &urlencoded::serialize(&url.search_params(tracer), UTF_8));
    (Observation::Url(getters), Some(origin))
}
