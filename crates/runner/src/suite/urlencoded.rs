//! Lists of `{"input": "a=b", "output": [["a", "b"]]}`, for `URLSearchParams` and its `sort()`.

use encoding_rs::UTF_8;
use serde::Deserialize;
use urlproof_engines::json::JsString;
use urlproof_engines::{Case, Getter, Observation, Op, Via, referee};
use urlproof_spec::{Untraced, urlencoded};

use super::{Test, wpt};
use crate::Error;
use crate::files::TextFile;

#[derive(Deserialize)]
#[serde(expecting = "a case with \"input\" and \"output\"")]
struct Entry<'a> {
    #[serde(borrow)]
    input: JsString<'a>,
    output: Vec<(JsString<'a>, JsString<'a>)>,
    sort: Option<bool>,
}

impl Entry<'_> {
    fn case(&self, is_sorted: bool) -> Case {
        let mut case =
            wpt::with_surrogates(Case::new(self.input.to_scalar_values()), [&self.input]);
        case.via = Via::SearchParams;
        if is_sorted {
            case.push_op(Op::Sort);
        }
        case
    }

    /// Engines report the list as a string. No two lists have the same one.
    fn expected(&self) -> Observation {
        let text = |it: &JsString<'_>| it.to_scalar_values().into_owned();
        let pairs: Vec<_> = self.output.iter().map(|it| (text(&it.0), text(&it.1))).collect();
        wpt::getters(&[(Getter::SearchParams, &urlencoded::serialize(&pairs, UTF_8))])
    }

    fn holds(&self, is_sorted: bool) -> bool {
        referee::expected(&self.case(is_sorted), &mut Untraced) == self.expected()
    }
}

pub(super) fn parse(file: &TextFile) -> Result<Vec<Test>, Error> {
    let texts: Vec<_> = wpt::entries(file, file.text())?.collect();
    let entries =
        texts.iter().map(|text| file.parse(text)).collect::<Result<Vec<Entry<'_>>, _>>()?;
    // The two tables have one format. Unless its name says so, a file is about sorting only if
    // that alone makes all of it right.
    let stem = file.path().file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let all_hold = |is_sorted| entries.iter().all(|entry| entry.holds(is_sorted));
    let is_about_sorting =
        stem.split(|c: char| !c.is_alphabetic()).any(|it| it.starts_with("sort"))
            || !all_hold(false) && all_hold(true);

    let mut tests = Vec::new();
    for (text, entry) in texts.into_iter().zip(&entries) {
        let is_sorted = entry.sort.unwrap_or(is_about_sorting);
        let lead = if is_sorted { "Parse and sort" } else { "URLSearchParams constructed with" };
        let name = format!("{lead}: {}", entry.input.to_test_name());
        let case = wpt::within_limit(file, text, entry.case(is_sorted))?;
        tests.push(Test::new(name, case, entry.expected()));
    }
    Ok(tests)
}

#[cfg(test)]
mod tests {
    use urlproof_engines::builtin;

    use crate::files::TextFile;
    use crate::{Data, Status, Suite, replay};

    /// The name of each test, and whether the model passes it.
    fn run(name: &'static str, text: &'static str) -> Vec<(String, bool)> {
        let suites = vec![Suite::parse(&TextFile::built_in(name, text)).unwrap()];
        let run = replay(&mut builtin::spec(), &Data { suites, ..Data::default() }).unwrap();
        run.results.into_iter().map(|it| (it.name, it.status == Status::Pass)).collect()
    }

    #[test]
    fn an_entry_is_a_test_of_the_constructor() {
        let text = r#"["a comment", {"input": "k=v+w&%zz", "output": [["k", "v w"], ["%zz", ""]]},
            {"input": "a=b", "output": [["a=b", ""]]}]"#;
        let name = |input| format!("URLSearchParams constructed with: {input}");
        assert_eq!(run("urlencoded.json", text), [(name("k=v+w&%zz"), true), (name("a=b"), false)]);
    }

    #[test]
    fn sorting_is_told_by_the_name_by_a_key_or_by_the_outputs() {
        let sorted = |passes| [("Parse and sort: b&a".to_owned(), passes)];
        let unsorted = r#"[{"input": "b&a", "output": [["b", ""], ["a", ""]]}]"#;
        assert_eq!(run("urlsearchparams-sort.json", unsorted), sorted(false));
        let marked = r#"[{"input": "b&a", "output": [], "sort": true}]"#;
        assert_eq!(run("a.json", marked), sorted(false));
        let plain = r#"[{"input": "b&a", "output": [["a", ""], ["b", ""]]}]"#;
        assert_eq!(run("a.json", plain), sorted(true));
    }

    #[test]
    fn a_pair_that_is_none_is_refused_with_its_line() {
        let text =
            "[{\"input\": \"\", \"output\": []},\n{\"input\": \"a\", \"output\": [[\"a\"]]}]";
        let error = Suite::parse(&TextFile::built_in("a.json", text)).unwrap_err().to_string();
        assert!(error.starts_with("a.json:2"), "{error}");
    }
}
