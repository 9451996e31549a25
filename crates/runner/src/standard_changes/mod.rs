//! Commits of the standard that changed a result, from `wpt-data/standard-changes.jsonl`.
//!
//! Each line of that file is an [`Entry`]. Its `date`, `commit` and `pull` are those of whatwg/url's
//! history, and its `summary` is model-written. `before` and `after` are the values of `getter` for
//! `case`, or `failure`; an addition to the API has no `before`, and `today` is there if the standard
//! has moved again. `confirmed_between` names two releases of whatwg-url that give those values.
//! Without it, they were worked out from the standard's text.

mod condition;

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use urlproof_engines::{Case, Getter, Observation};
use urlproof_spec::{Pass, Step};

use self::condition::Condition;

/// A commit of whatwg/url that changed what a URL gives.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StandardChange {
    /// The day of the commit, as `YYYY-MM-DD`.
    pub date: String,
    /// The commit's abbreviated hash.
    pub commit: String,
    /// The number of its pull request.
    pub pull: u32,
    /// What the standard has said since, in one sentence.
    pub summary: String,
}

impl StandardChange {
    /// The address of the pull request.
    pub fn link(&self) -> String {
        format!("https://github.com/whatwg/url/pull/{}", self.pull)
    }
}

/// One thing that a commit changed, and a case that shows it. A commit may have several.
#[derive(Debug, Deserialize)]
#[non_exhaustive]
pub struct Entry {
    /// The commit.
    #[serde(flatten)]
    pub change: StandardChange,
    /// The case.
    pub case: Case,
    /// The getter whose value changed.
    pub getter: Getter,
    before: Option<String>,
    after: String,
    today: Option<String>,
    /// Which cases the change decides. An entry that only adds a case has none, nor has one that a
    /// later commit undid.
    decides: Option<Condition>,
}

/// Every entry, the oldest first.
pub fn all() -> &'static [Entry] {
    static ALL: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        let read = |line| serde_json::from_str(line).expect("the tests read this list");
        urlproof_data::STANDARD_CHANGES.lines().map(read).collect()
    });
    &ALL
}

impl Entry {
    /// Whether `actual`, an answer to [`Entry::case`], was right before the change and is wrong today.
    pub fn gives_old_value(&self, actual: &Observation) -> bool {
        let today = self.today.as_ref().unwrap_or(&self.after);
        self.before.as_ref().is_some_and(|before| before != today && self.shows(actual, before))
    }

    /// What [`Entry::case`] gave before the change, or `failure`. An addition to the API has none.
    pub fn old_value(&self) -> Option<&str> {
        self.before.as_deref()
    }

    /// The step through which the change decides `case`, if it does. `passes` are the model's trace
    /// of that case, and `href` is its result.
    pub fn deciding_step(&self, case: &Case, passes: &[Pass], href: &str) -> Option<Step> {
        self.decides.as_ref()?.step_in(case, passes, href)
    }

    fn shows(&self, observation: &Observation, value: &str) -> bool {
        match value {
            "failure" => *observation == Observation::Failure,
            _ => observation.get(self.getter) == Some(value),
        }
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{builtin, referee};
    use urlproof_spec::{Trace, Untraced};

    use super::*;

    fn pulls_deciding(case: &Case) -> Vec<u32> {
        let mut trace = Trace::default();
        let result = referee::expected(case, &mut trace);
        let href = result.get(Getter::Href).unwrap_or_default();
        let decides = |it: &&Entry| it.deciding_step(case, trace.passes(), href).is_some();
        all().iter().filter(decides).map(|it| it.change.pull).collect()
    }

    #[test]
    fn the_model_gives_todays_value_for_each_case() {
        assert!(all().is_sorted_by_key(|entry| &entry.change.date));
        for entry in all() {
            let model = referee::expected(&entry.case, &mut Untraced);
            let today = entry.today.as_ref().unwrap_or(&entry.after);
            assert!(entry.shows(&model, today), "{entry:?} gives {model:?}");
            assert!(!entry.gives_old_value(&model), "{entry:?}");
            assert_ne!(entry.before.as_ref(), Some(&entry.after));
        }
    }

    #[test]
    fn each_change_that_still_holds_decides_its_own_case() {
        let is_missed =
            |it: &&Entry| it.today.is_none() && !pulls_deciding(&it.case).contains(&it.change.pull);
        let missed: Vec<_> = all().iter().filter(is_missed).map(|it| it.case.to_string()).collect();
        assert_eq!(missed, [""; 0]);
    }

    #[test]
    fn a_change_decides_no_case_that_only_takes_the_same_step() {
        for (input, pulls) in [
            ("ssh://me@example.net", &[213][..]),
            ("ssh://me@example.net/", &[]),
            ("https://u:p@my-shop.example:8080/a b/../{c}.txt?d=%27#e", &[]),
            ("https://h/a^b", &[846]),
            ("https://a<b/", &[459]),
            ("https://a b/^<", &[]),
            ("https://1.2.3.256/", &[]),
            ("a://h/ß^", &[846]),
            ("file:///C:/a//b", &[]),
        ] {
            assert_eq!(pulls_deciding(&Case::new(input)), pulls, "{input}");
        }
    }

    #[test]
    fn an_engine_that_stayed_behind_gives_old_values() {
        let url = builtin::url();
        let is_behind = |it: &&Entry| it.gives_old_value(&url.observe_one(&it.case));
        let pulls: Vec<_> = all().iter().filter(is_behind).map(|it| it.change.pull).collect();
        assert!(pulls.contains(&544) && pulls.contains(&844), "{pulls:?}");
        // It gives the value of that change, which a later one has undone.
        assert!(!pulls.contains(&728) && !pulls.contains(&213), "{pulls:?}");
    }
}
