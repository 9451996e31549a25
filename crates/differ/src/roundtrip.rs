//! Serializing a URL and parsing it again must change nothing.

use urlproof_engines::{Case, Getter, InProcess, Observation, Op, Setter};

/// Checks that `engine` parses the `href` that it gives for `case` to the same URL. The error holds
/// its two answers.
///
/// The standard itself has two exceptions. Both arise when the `protocol` setter makes a `file` URL,
/// because that does not apply the rules of file URLs to what is there already:
///
/// - the host stays `localhost`, which parsing makes empty;
/// - a first segment such as `C|` stays, which parsing makes `C:`.
pub fn check_roundtrip(engine: &InProcess, case: &Case) -> Result<(), Box<[Observation; 2]>> {
    let first = engine.observe_one(case);
    let Some(href) = first.get(Getter::Href) else {
        return Ok(());
    };
    if crate::compare::mistake::is_refusal(&first) {
        return Ok(());
    }
    let second = engine.observe_one(&Case::new(href));
    if first.agrees_with(&second) || is_exception(case, &first) {
        Ok(())
    } else {
        Err(Box::new([first, second]))
    }
}

fn is_exception(case: &Case, url: &Observation) -> bool {
    let has_raw_drive = |path: &str| matches!(path.as_bytes(), [b'/', letter, b'|'] | [b'/', letter, b'|', b'/', ..] if letter.is_ascii_alphabetic());
    case.all_ops().any(|op| matches!(op, Op::Set(Setter::Protocol, _)))
        && url.get(Getter::Protocol) == Some("file:")
        && (url.get(Getter::Hostname) == Some("localhost")
            || url.get(Getter::Pathname).is_some_and(has_raw_drive))
}
