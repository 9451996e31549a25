//! How far a bug reaches: to which other schemes, setters and code points.
//!
//! Shrinking moves a bug to its plainest setting, so a bug that spreads to a new setting shrinks to
//! the same case as before. A fixed set of probes around that case notices the change.

use urlproof_engines::{Case, Setter, text};

use crate::cause::Cause;
use crate::oracle::Oracle;
use crate::shrink::edits::{MARKS, mark_substitutions};
use crate::symptom::{Difference, Kind, Symptom};

/// The probes around `cause` that go wrong in the same way, each with a name.
pub(crate) async fn reach(oracle: Oracle<'_>, cause: &Cause) -> Vec<(String, Difference)> {
    if cause.symptom.kind == Kind::Dies || cause.is_unicode_version {
        return Vec::new();
    }
    let (names, cases): (Vec<_>, Vec<_>) =
        probes(cause).into_iter().filter(|(_, case)| case != cause.case()).unzip();
    let is_alike =
        |it: &Symptom| it.field == cause.symptom.field && it.kind.is_like(cause.symptom.kind);
    let answers = names.into_iter().zip(oracle.compare(cases).await);
    answers
        .filter_map(|(name, answer)| Some((name, answer.filter(|it| is_alike(&it.symptoms[0]))?)))
        .collect()
}

fn probes(cause: &Cause) -> Vec<(String, Case)> {
    let case = cause.case();
    let url = case.base.as_ref().unwrap_or(&case.input);
    let Some((scheme, rest)) = url.split_once(':') else {
        return Vec::new();
    };
    let with_url = |url: String| {
        let mut probe = case.clone();
        *probe.base.as_mut().unwrap_or(&mut probe.input) = url;
        probe
    };
    let (authority, tail) = split_authority(scheme, rest);
    let mut probes = Vec::new();
    for other in ["a", "http", "file"] {
        let slash =
            if tail.is_empty() || tail.starts_with(['/', '\\', '?', '#']) { "" } else { "/" };
        let name = if other == "a" {
            "non-special URLs with a host".to_owned()
        } else {
            format!("{other} URLs")
        };
        probes
            .push((name, with_url(format!("{other}://{}{slash}{tail}", authority.unwrap_or("a")))));
    }

    if case.ops.is_empty() && case.base.is_none() {
        let (before_hash, hash) = tail.split_once('#').unwrap_or((tail, ""));
        let (path, search) = before_hash.split_once('?').unwrap_or((before_hash, ""));
        let host = authority.filter(|host| *host != "a").unwrap_or("");
        let values = [
            (Setter::Host, host),
            (Setter::Pathname, path),
            (Setter::Search, search),
            (Setter::Hash, hash),
        ];
        for (setter, value) in values.into_iter().filter(|(_, value)| !value.is_empty()) {
            probes.push((
                format!("the {setter} setter"),
                Case::new(format!("{scheme}://a/")).with_op(setter, value),
            ));
        }
    }

    if let Some(class) = cause.symptom.kind.encoded_class() {
        let edits = mark_substitutions(case, Some(class)).into_iter().next().unwrap_or_default();
        probes.extend(
            MARKS
                .chars()
                .zip(edits)
                .map(|(mark, edit)| (text::quoted(&mark.to_string()), edit.apply(case))),
        );
    }
    probes
}

fn split_authority<'a>(scheme: &str, rest: &'a str) -> (Option<&'a str>, &'a str) {
    let start = match scheme {
        "http" | "https" | "ws" | "wss" | "ftp" => Some(rest.trim_start_matches('/')),
        _ => rest.strip_prefix("//"),
    };
    start.map_or((None, rest), |start| {
        let (authority, tail) =
            start.split_at(start.find(['/', '\\', '?', '#']).unwrap_or(start.len()));
        (Some(authority), tail)
    })
}
