//! Tells differences of Unicode version from bugs.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, HirKind};
use urlproof_engines::{Case, Getter, builtin};
use urlproof_spec::{Stage, Trace, Untraced, urlencoded};

use crate::symptom::Field;

/// Code points that a supported engine may treat otherwise in a domain without being wrong: those
/// that Unicode 13 had not assigned, and those whose status UTS 46 has changed since.
static UNSETTLED: LazyLock<ClassUnicode> = LazyLock::new(|| {
    let pattern = r"[\P{Age=13.0}\x{4C0}\x{10A0}-\x{10C5}\x{115F}\x{1160}\x{17B4}\x{17B5}\x{1806}\x{180E}\x{1E9E}\x{2061}-\x{2063}\x{206A}-\x{206F}\x{2132}\x{2183}\x{3164}\x{FFA0}\x{1D173}-\x{1D17A}\x{2F868}\x{2F874}\x{2F91F}\x{2F95F}\x{2F9BF}]";
    match regex_syntax::parse(pattern).map(regex_syntax::hir::Hir::into_kind) {
        Ok(HirKind::Class(Class::Unicode(class))) => class,
        _ => unreachable!("the pattern is one class"),
    }
});

/// Whether a shrunk case differs in a domain that holds such a code point. Shrinking has replaced
/// those that make no difference.
pub(crate) fn depends_on_version(case: &Case, field: Field) -> bool {
    use Getter::{Host, Hostname, Href, Origin};
    if !matches!(field, Field::Failure | Field::Getter(Hostname | Host | Href | Origin)) {
        return false;
    }
    let mut trace = Trace::default();
    let _ = builtin::run_model(case, &mut trace);
    let is_blob = case.texts().any(|text| text.starts_with("blob:"));
    trace.passes().iter().filter(|pass| pass.stage != Stage::Href).any(|pass| {
        let runs_idna = |step: urlproof_spec::Step| {
            step.anchor() == "concept-domain-to-ascii" && step.number() != "5"
        };
        (is_blob || pass.records.iter().any(|record| runs_idna(record.step)))
            && has_unsettled(&pass.text)
    })
}

fn has_unsettled(text: &str) -> bool {
    let decoded: String = urlencoded::parse(text, &mut Untraced)
        .into_iter()
        .flat_map(|(name, value)| [name, value])
        .collect();
    let labels = decoded.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    let punycode = labels.filter_map(|label| {
        idna::punycode::decode(label.to_ascii_lowercase().strip_prefix("xn--")?)
    });
    let is_unsettled =
        |c: char| UNSETTLED.ranges().iter().any(|range| (range.start()..=range.end()).contains(&c));
    decoded.chars().chain(punycode.flatten()).any(is_unsettled)
}
