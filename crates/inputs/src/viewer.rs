//! Links to whatwg-url's live viewer, which have a case in their fragment.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use urlproof_engines::{Case, text};

/// What stands in such a link before its input.
pub(crate) const MARK: &str = "/whatwg-url/#url=";

/// The case of the first such link in `text`.
pub(crate) fn case_in(text: &str) -> Option<Case> {
    let (input, rest) = decode(text.split_once(MARK)?.1)?;
    let case = Case::new(input);
    match rest.strip_prefix("&base=").or_else(|| rest.strip_prefix("&amp;base=")) {
        Some(base) => {
            decode(base).map(|(base, _)| if base.is_empty() { case } else { case.with_base(base) })
        }
        None => Some(case),
    }
}

/// The text that the base64 at the start of `text` stands for, and what follows.
fn decode(text: &str) -> Option<(String, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "+/=%".contains(c));
    let digits =
        text[..text.len() - rest.len()].replace("%2B", "+").replace("%2F", "/").replace("%3D", "");
    let bytes = STANDARD_NO_PAD.decode(digits.trim_end_matches('=')).ok()?;
    Some((String::from_utf8(bytes).ok()?, rest))
}

/// What to say of a link that is itself taken as the URL.
pub(crate) fn remark(held: &Case) -> String {
    let (mut what, mut words) = (text::quoted(&held.input), text::shell_word(&held.input));
    if let Some(base) = &held.base {
        what += &format!(" against {}", text::quoted(base));
        words += &format!(" --base {}", text::shell_word(base));
    }
    format!(
        "the link itself is taken as the URL. It holds {what}; for that, run: urlproof explain {words}"
    )
}
