//! Every gate fails for every way of getting worse, whatever faults the engine had already, and
//! passes for an engine that has not changed.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::json;
use urlproof_differ::{Campaign, Findings, Known, Watch};
use urlproof_engines::{
    Case, Engine, EngineError, EngineInfo, Getter, InProcess, Observation, builtin, referee,
};
use urlproof_report::{Comparison, Report};
use urlproof_runner::{Data, Expectations, Run, Verdict, replay};
use urlproof_spec::Untraced;

const NAME: &str = "faulty";
/// A fault that shows only after other cases begins after this many.
const EARLIER_CASES: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    WrongValue,
    OtherWrongValue,
    Refusal,
    Panic,
    Death,
    Hang,
    Skip,
    GetterLeftOut,
    OnlyAfterOtherCases,
}

const WAYS: [Way; 9] = {
    use Way::*;
    [
        WrongValue,
        OtherWrongValue,
        Refusal,
        Panic,
        Death,
        Hang,
        Skip,
        GetterLeftOut,
        OnlyAfterOtherCases,
    ]
};

/// A getter and a text in it that sets a fault off, and a URL that has them. None is in the suite.
type Trigger = (Getter, &'static str, &'static str);

const TRIGGERS: [Trigger; 10] = [
    (Getter::Hash, "qq", "http://h/#qq"),
    (Getter::Hash, "~!", "http://h/#~!"),
    (Getter::Port, "4711", "http://h:4711/"),
    (Getter::Username, "zq", "http://zq@h/"),
    (Getter::Password, "$$", "http://u:$$@h/"),
    (Getter::Search, "=~", "http://h/?k=~"),
    (Getter::Search, "((", "http://h/?(("),
    (Getter::Pathname, "~~", "http://h/~~"),
    (Getter::Pathname, ";;", "http://h/;;"),
    (Getter::Hostname, "jq", "http://jq/"),
];

type Faults = Vec<(Way, Trigger)>;

/// The model with `faults`, of which the last that applies wins.
fn answer(faults: &Faults, asked_before: usize, case: &Case) -> Observation {
    let right = referee::expected(case, &mut Untraced);
    let applies = |(way, (getter, text, _)): &&(Way, Trigger)| {
        right.get(*getter).is_some_and(|value| value.contains(text))
            && (*way != Way::OnlyAfterOtherCases || asked_before >= EARLIER_CASES)
    };
    let (Some((way, (getter, ..))), Some(getters)) =
        (faults.iter().rfind(applies), right.getters())
    else {
        return right;
    };
    let mut getters = getters.clone();
    match way {
        Way::WrongValue | Way::OnlyAfterOtherCases => getters.set(*getter, "1"),
        Way::OtherWrongValue => getters.set(*getter, "2"),
        Way::GetterLeftOut => getters.remove(*getter),
        Way::Refusal => return Observation::Failure,
        Way::Panic => return Observation::Crash("panicked: called `Option::unwrap()`".to_owned()),
        Way::Death => return Observation::Crash("exited with status 3".to_owned()),
        Way::Hang => return Observation::Timeout,
        Way::Skip => return Observation::Unsupported,
    }
    Observation::Url(getters)
}

/// Behaves like an engine in another process.
struct Faulty {
    info: EngineInfo,
    faults: Faults,
    asked: usize,
}

impl Faulty {
    fn new(faults: &Faults) -> Self {
        Self { info: EngineInfo::new(NAME, "1"), faults: faults.clone(), asked: 0 }
    }
}

impl Engine for Faulty {
    fn info(&self) -> &EngineInfo {
        &self.info
    }

    fn observe(&mut self, cases: &[Case]) -> Result<Vec<Observation>, EngineError> {
        let first = self.asked;
        self.asked += cases.len();
        Ok((first..).zip(cases).map(|(asked, case)| answer(&self.faults, asked, case)).collect())
    }

    fn restart(&mut self) {
        self.asked = 0;
    }
}

fn cases() -> Vec<Case> {
    let plain = (0..EARLIER_CASES).map(|number| Case::new(format!("http://h/{number}")));
    plain.chain(TRIGGERS.map(|(.., input)| Case::new(input))).collect()
}

/// Holds `gate` to the property. Given the old build, it returns what judges a new one.
fn check<J: FnMut(&Faults) -> Verdict>(seed: u64, gate: impl Fn(&Faults, &Path) -> J) {
    let mut triggers = TRIGGERS;
    fastrand::Rng::with_seed(seed).shuffle(&mut triggers);
    let [free, taken @ ..] = triggers;
    let every_fault: Faults = WAYS.into_iter().zip(taken).collect();
    for old in [Vec::new(), every_fault] {
        let folder = tempfile::tempdir().unwrap();
        let mut judge = gate(&old, folder.path());
        assert_eq!(judge(&old), Verdict::Pass, "unchanged, with {old:?}");
        for way in WAYS {
            // Where the old build has a wrong value, the new one has another.
            let trigger = if way == Way::OtherWrongValue { taken[0] } else { free };
            let new = [old.clone(), vec![(way, trigger)]].concat();
            assert_eq!(judge(&new), Verdict::Fail, "{way:?} on {trigger:?}, with {old:?}");
        }
    }
}

fn run(faults: &Faults, folder: &Path) -> Run {
    let line = |case: &Case| {
        let expected = builtin::spec().observe_one(case);
        format!("{}\n", json!({ "input": case.input, "expected": expected }))
    };
    let path = folder.join("cases.jsonl");
    std::fs::write(&path, cases().iter().map(line).collect::<String>()).unwrap();
    replay(&mut Faulty::new(faults), &Data::read(&[path]).unwrap()).unwrap()
}

fn diff(faults: &Faults, known: &Known) -> Findings {
    let mut engines: [Box<dyn Engine>; 1] = [Box::new(Faulty::new(faults))];
    let mut campaign = Campaign::new(&mut engines, 1);
    campaign.know(known).unwrap();
    campaign.examine(&cases()).unwrap();
    campaign.finish(None).unwrap()
}

fn blessed(faults: &Faults, folder: &Path) -> Known {
    let mut known = Known::read(folder, NAME).unwrap();
    known.bless(&diff(faults, &known)).unwrap();
    Known::read(folder, NAME).unwrap()
}

#[test]
fn run_with_expectations() {
    check(1, |old, folder| {
        Expectations::read(folder, NAME).unwrap().bless(&run(old, folder)).unwrap();
        let folder = folder.to_owned();
        move |new| {
            let mut run = run(new, &folder);
            Expectations::read(&folder, NAME).unwrap().judge(&mut run);
            run.verdict()
        }
    });
}

#[test]
fn compare_of_two_runs() {
    check(2, |old, folder| {
        let (old, folder) = (Report::from(vec![run(old, folder)]), folder.to_owned());
        move |new| {
            let comparison = Comparison::between(&old, &Report::from(vec![run(new, &folder)]));
            if comparison.unwrap().is_worse() { Verdict::Fail } else { Verdict::Pass }
        }
    });
}

#[test]
fn diff_with_known_findings() {
    check(3, |old, folder| {
        let known = blessed(old, folder);
        move |new| diff(new, &known).verdict()
    });
}

#[test]
fn diff_with_a_baseline() {
    for seed in 4..8 {
        check(seed, |old, _| {
            let old = old.clone();
            move |new| {
                let (mut new, mut old) = (Faulty::new(new), Faulty::new(&old));
                let mut campaign = Campaign::with_baseline(&mut new, &mut old, 1);
                campaign.examine(&cases()).unwrap();
                campaign.finish(None).unwrap().verdict()
            }
        });
    }
}

#[test]
fn the_watch_of_a_fuzz_target() {
    check(8, |old, folder| {
        let known = blessed(old, folder);
        move |new| {
            let (faults, asked) = (new.clone(), AtomicUsize::new(0));
            let engine = InProcess::new(EngineInfo::new(NAME, "1"), move |case| {
                answer(&faults, asked.fetch_add(1, Ordering::Relaxed), case)
            });
            let mut watch = Watch::new(engine.clone(), Some(&known));
            for case in cases() {
                watch.observe(
                    &case,
                    &referee::expected(&case, &mut Untraced),
                    engine.observe_one(&case),
                );
            }
            watch.verdict()
        }
    });
}
