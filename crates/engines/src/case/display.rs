//! A case as the JavaScript that runs it.

use std::fmt;

use super::{Case, Op, Via};
use crate::text;

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The alternate form is for reading, not for running, and so may leave text out.
        let limit = if f.alternate() { 200 } else { usize::MAX };
        let mut literals = self.literals(limit).into_iter();
        let mut take = |count| literals.by_ref().take(count).collect::<Vec<_>>().join(", ");

        if self.via.is_element() {
            const DOCUMENT: &str = "document.implementation.createHTMLDocument()";
            let (input, tag) = (take(1), self.via.name());
            if self.base.is_some() {
                write!(f, "doc = {DOCUMENT}; ")?;
                write!(
                    f,
                    "doc.head.appendChild(doc.createElement(\"base\")).href = {}; ",
                    take(1)
                )?;
            }
            let document = if self.base.is_some() { "doc" } else { DOCUMENT };
            write!(f, "url = {document}.createElement(\"{tag}\"); url.href = {input}")?;
        } else {
            let variable = if self.via == Via::SearchParams { "params = " } else { "url = " };
            let assignment = if self.all_ops().next().is_none() { "" } else { variable };
            let callee = match self.via {
                Via::Parse => "URL.parse",
                Via::CanParse => "URL.canParse",
                Via::SearchParams => "new URLSearchParams",
                _ => "new URL",
            };
            write!(f, "{assignment}{callee}({})", take(1 + usize::from(self.base.is_some())))?;
        }

        // An engine that makes the object on demand would otherwise make it after the setters.
        let needs_holding = !self.ops.is_empty() && self.has_calls();
        if needs_holding {
            f.write_str("; params = url.searchParams")?;
        }
        for op in self.all_ops() {
            let arguments = take(op.arguments().count());
            match op {
                Op::Set(setter, _) => write!(f, "; url.{setter} = {arguments}")?,
                _ if needs_holding || self.via == Via::SearchParams => {
                    write!(f, "; {}({arguments})", op.name().replace("searchParams", "params"))?
                }
                _ => write!(f, "; url.{}({arguments})", op.name())?,
            }
        }
        match &self.encoding {
            Some(label) => write!(f, " /* in {} */", text::visible(label).replace("*/", "*\\/")),
            None => Ok(()),
        }
    }
}

impl Case {
    /// Each of [`Case::texts`] as a JavaScript string with its lone surrogates, abridged to `limit`
    /// code points.
    #[doc(hidden)]
    pub fn literals(&self, limit: usize) -> Vec<String> {
        let mut units = self.surrogates();
        let literal = |whole: &str| {
            let own;
            (own, units) = units.split_at(count_replacements(whole.chars()).min(units.len()));
            let shown = text::abridged(whole, limit);
            // Those in the part that is left out are passed over.
            let before = count_replacements(whole.chars().take(limit / 2));
            let hidden = count_replacements(whole.chars()) - count_replacements(shown.chars());
            let mut own = own.iter().take(before).chain(own.iter().skip(before + hidden)).copied();
            super::restore_surrogates(&text::quoted(&shown), &mut own)
        };
        self.texts().map(literal).collect()
    }
}

fn count_replacements(text: impl Iterator<Item = char>) -> usize {
    text.filter(|&c| c == char::REPLACEMENT_CHARACTER).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(json: &str, expected: &str) {
        assert_eq!(serde_json::from_str::<Case>(json).unwrap().to_string(), expected);
    }

    #[test]
    fn each_entry_point_and_op_is_javascript() {
        check(r#"{"input": "a", "base": "b:/"}"#, r#"new URL("a", "b:/")"#);
        check(r#"{"input": "a", "via": "canParse"}"#, r#"URL.canParse("a")"#);
        check(
            r#"{"input": "a", "via": "URLSearchParams", "ops": [["searchParams.sort"]]}"#,
            r#"params = new URLSearchParams("a"); params.sort()"#,
        );
        check(
            r#"{"input": "a:", "via": "parse", "ops": [["searchParams.sort"], ["hash", "\n"]]}"#,
            r#"url = URL.parse("a:"); url.searchParams.sort(); url.hash = "\n""#,
        );
        check(
            r#"{"input": "a:", "ops": [["search", "b"], ["searchParams.delete", "c", "d"]]}"#,
            r#"url = new URL("a:"); params = url.searchParams; url.search = "b"; params.delete("c", "d")"#,
        );
        check(
            r#"{"input": "a", "base": "b:/", "via": "area", "ops": [["port", "1"]]}"#,
            concat!(
                "doc = document.implementation.createHTMLDocument(); ",
                r#"doc.head.appendChild(doc.createElement("base")).href = "b:/"; "#,
                r#"url = doc.createElement("area"); url.href = "a"; url.port = "1""#
            ),
        );
    }

    #[test]
    fn lone_surrogates_keep_their_places_in_abridged_text() {
        let json = r#"{"input": "\ud800\ufffd1\ud8012\ud802", "base": "\udc00"}"#;
        let case: Case = serde_json::from_str(json).unwrap();
        assert_eq!(case.to_string(), "new URL(\"\\ud800\u{FFFD}1\\ud8012\\ud802\", \"\\udc00\")");
        assert_eq!(case.literals(2), [r#""\ud800…(4 more)…\ud802""#, r#""\udc00""#]);
    }
}
