//! The few cases that would close WPT's holes.

use serde::Deserialize;
use urlproof_engines::{Case, Getter, Observation, Op, Setter, builtin};
use urlproof_spec::Untraced;

use super::{EDITIONS, is_for_every_engine, read_corners};
use crate::Check;

/// The corners that are marked `"wpt": true`. Between them they catch every mutant of the model that
/// passes WPT and that a case in its two main formats can catch; `cargo xtask mutants --holes` shows that.
/// After them come a few of the sweeps' cases for each kind of bug that fast parsers have.
pub fn wpt_patch() -> Vec<Check> {
    let checks = marked_corners().chain(urlproof_data::PATCH.lines().map(chosen_from_sweeps));
    checks.map(|check| as_wpt_entry(&check).expect("it fits the formats")).collect()
}

fn chosen_from_sweeps(line: &str) -> Check {
    #[derive(Deserialize)]
    struct Line {
        comment: String,
    }

    let Line { comment } = serde_json::from_str(line).expect("the tests read this file");
    let case = serde_json::from_str(line).expect("the tests read this file");
    Check { name: comment, expected: super::expected(&case), case }
}

fn marked_corners() -> impl Iterator<Item = Check> {
    #[derive(Deserialize)]
    struct Line {
        #[serde(default)]
        wpt: bool,
    }

    let is_marked = |line| serde_json::from_str(line).is_ok_and(|line: Line| line.wpt);
    let corners = EDITIONS.iter().flat_map(|it| read_corners(it.corners).zip(it.corners.lines()));
    corners.filter(move |(_, line)| is_marked(line)).map(|(check, _)| check)
}

/// What is left of `check` as an entry of `urltestdata.json` or `setters_tests.json`, if it can be one.
pub fn as_wpt_entry(check: &Check) -> Option<Check> {
    let parses = |url: &str| builtin::run_model(&Case::new(url), &mut Untraced).is_ok();
    let mut entry = check.clone();
    let Check { case, expected, .. } = &mut entry;
    let fits = match (&Vec::from_iter(case.all_ops())[..], expected) {
        ([], _) => case.base.as_deref().is_none_or(parses),
        // A setter's entry cannot expect an exception, nor look into `searchParams`.
        (&[Op::Set(setter, value)], Observation::Url(getters)) => {
            getters.remove(Getter::SearchParams);
            case.base.is_none() && (setter != Setter::Href || parses(value))
        }
        _ => false,
    };
    (fits && is_for_every_engine(case)).then_some(entry)
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};
    use urlproof_engines::referee;

    use super::*;

    fn entry(case: Value) -> Option<Check> {
        let case: Case = serde_json::from_value(case).unwrap();
        let expected = referee::expected(&case, &mut Untraced);
        as_wpt_entry(&crate::Test::new(String::new(), case, expected).checks[0])
    }

    #[test]
    fn the_patch_has_only_cases_of_the_suite() {
        let suite = std::collections::HashSet::<_>::from_iter(crate::extended::cases());
        let strangers = wpt_patch().into_iter().filter(|check| !suite.contains(&check.case));
        assert_eq!(Vec::from_iter(strangers.map(|check| check.name)), [""; 0]);
    }

    #[test]
    fn only_a_parse_or_one_setter_fits_the_formats() {
        let search_params =
            |case| entry(case).unwrap().expected.get(Getter::SearchParams).is_some();
        assert!(search_params(json!({ "input": "?q", "base": "a:/" })));
        assert!(!search_params(json!({ "input": "a:", "ops": [["href", "b:?q"]] })));
        for case in [
            json!({ "input": "a:", "base": "" }),
            json!({ "input": "a:", "via": "parse" }),
            json!({ "input": "a:", "encoding": "big5" }),
            json!({ "input": "", "ops": [["hash", ""]] }),
            json!({ "input": "a:", "ops": [["href", ""]] }),
            json!({ "input": "a:", "ops": [["searchParams.sort"]] }),
            json!({ "input": "a:", "ops": [["hash", ""], ["hash", ""]] }),
            json!({ "input": "a:", "base": "b:", "ops": [["hash", ""]] }),
        ] {
            assert!(entry(case.clone()).is_none(), "{case}");
        }
    }
}
