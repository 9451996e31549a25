//! The generator and the pipeline, on the built-in engines and on a model with its answers bent.

use std::collections::HashSet;

use urlproof_differ::{
    Campaign, Change, Field, Findings, FuzzCase, Known, Side, Watch, blame, check_roundtrip,
    generate, generate_for, steps_not_taken,
};
use urlproof_engines::{
    Capabilities, Case, Engine, EngineError, EngineInfo, Getter, InProcess, Observation, Setter,
    builtin,
};
use urlproof_runner::Data;
use urlproof_spec::{Stage, Trace, Untraced};

/// The model, with `bend` applied to the case before it is run.
fn bent(bend: impl Fn(&mut Case) + Send + Sync + 'static) -> InProcess {
    let model = builtin::spec();
    InProcess::new(EngineInfo::new("bent", "1"), move |case| {
        let mut case = case.clone();
        bend(&mut case);
        model.observe_one(&case)
    })
}

/// The model, but each of `marks` is left unencoded in the path of a URL for which `applies` holds.
fn leaving(marks: &'static str, applies: fn(&Observation) -> bool) -> InProcess {
    let model = builtin::spec();
    InProcess::new(EngineInfo::new("bent", "1"), move |case| {
        let mut observation = model.observe_one(case);
        let applies = applies(&observation);
        if let (Observation::Url(getters), true) = (&mut observation, applies) {
            for mark in marks.chars().filter(|&mark| case.texts().any(|text| text.contains(mark))) {
                let path = getters
                    .get(Getter::Pathname)
                    .unwrap()
                    .replace(&format!("%{:02X}", mark as u8), &mark.to_string());
                getters.set(Getter::Pathname, &path);
            }
        }
        observation
    })
}

fn fuzz(engine: impl Engine + 'static, known: Option<&Known>, seed: u64, cases: u64) -> Findings {
    let mut engines: [Box<dyn Engine>; 1] = [Box::new(engine)];
    let mut campaign = Campaign::new(&mut engines, seed);
    known.into_iter().for_each(|known| campaign.know(known).unwrap());
    while campaign.cases() < cases {
        campaign.advance(cases - campaign.cases()).unwrap();
    }
    campaign.finish(None).unwrap()
}

fn examine(engine: InProcess, case: Case) -> Findings {
    let mut engines: [Box<dyn Engine>; 1] = [Box::new(engine)];
    let mut campaign = Campaign::new(&mut engines, 0);
    campaign.examine(&[case]).unwrap();
    campaign.finish(Some(&Data::embedded())).unwrap()
}

fn new_cases(findings: &Findings) -> Vec<String> {
    let mut cases: Vec<_> = findings
        .findings
        .iter()
        .filter(|it| it.is_new())
        .map(|it| it.case.texts().collect::<Vec<_>>().join(" "))
        .collect();
    cases.sort();
    cases
}

fn blessed(findings: &Findings) -> Known {
    let folder = tempfile::tempdir().unwrap();
    Known::read(folder.path(), &findings.engines[0].info.name).unwrap().bless(findings).unwrap();
    Known::read(folder.path(), &findings.engines[0].info.name).unwrap()
}

#[test]
fn the_generator_takes_every_step_and_wpt_does_not() {
    assert_eq!(steps_not_taken(generate(1).take(50_000)), []);
    assert_eq!(steps_not_taken(generate_for(Capabilities::ALL, 1).take(100_000)), []);
    assert!(
        !steps_not_taken(Data::embedded().tests().map(|test| test.checks[0].case.clone()))
            .is_empty()
    );
}

#[test]
fn the_generator_puts_every_ascii_code_point_into_every_component() {
    let components = [
        ("path-state", "2.3"),
        ("cannot-be-a-base-url-path-state", "4.3"),
        ("query-state", "3.3"),
        ("fragment-state", "1.3"),
        ("host-state", "4.3"),
        ("authority-state", "1.4.3"),
        ("authority-state", "1.4.4"),
    ];
    let mut seen = HashSet::new();
    for case in generate(1).take(100_000) {
        let mut trace = Trace::default();
        let _ = builtin::run_model(&case, &mut trace);
        let records = trace
            .passes()
            .iter()
            .filter(|pass| pass.stage == Stage::Input)
            .flat_map(|pass| &pass.records);
        seen.extend(
            records.map(|record| (record.step.anchor(), record.step.number(), record.code_point)),
        );
    }
    for (anchor, number) in components {
        let missing: String = ('\0'..='\x7F')
            .filter(|&c| !"\t\n\r /?#@:".contains(c) && !seen.contains(&(anchor, number, Some(c))))
            .collect();
        assert_eq!(missing, "", "{anchor} {number}");
    }
}

#[test]
fn the_parser_is_the_model_and_both_roundtrip() {
    let (model, parser) = (builtin::spec(), builtin::parser());
    for case in generate_for(parser.capabilities(), 2).take(50_000) {
        assert_eq!(parser.observe_one(&case), model.observe_one(&case), "{case}");
        assert_eq!(check_roundtrip(&model, &case), Ok(()), "{case}");
    }
    assert!(
        check_roundtrip(&builtin::url(), &Case::new("a:/").with_op(Setter::Pathname, "//h/p"))
            .is_err()
    );
}

#[test]
fn a_case_survives_the_trip_through_a_fuzzers_bytes() {
    for case in generate_for(Capabilities::ALL, 3).take(5000) {
        assert_eq!(FuzzCase::from_bytes(&FuzzCase(case.clone()).to_bytes()).0, case);
    }
}

/// Hides that an engine is a function, so that it is asked in batches.
struct Remote(InProcess);

impl Engine for Remote {
    fn info(&self) -> &EngineInfo {
        self.0.info()
    }

    fn capabilities(&self) -> Capabilities {
        self.0.capabilities()
    }

    fn observe(&mut self, cases: &[Case]) -> Result<Vec<Observation>, EngineError> {
        self.0.observe(cases)
    }
}

#[test]
fn findings_depend_neither_on_threads_nor_on_batching() {
    let summary = |findings: Findings| {
        findings.findings.into_iter().map(|it| (it.id, it.case, it.count)).collect::<Vec<_>>()
    };
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| summary(fuzz(builtin::url(), None, 5, 8000)))
    };
    let alone = on(1);
    assert!(alone.len() > 10);
    assert_eq!(on(5), alone);
    // Differences from another process are shrunk later, so other ones are presumed and counts may differ.
    let remote = summary(fuzz(Remote(builtin::url()), None, 5, 8000));
    let [remote, alone] = [remote, alone]
        .map(|all| all.into_iter().map(|(id, case, _)| (id, case)).collect::<HashSet<_>>());
    assert_eq!(remote, alone);
}

#[test]
fn one_bug_is_one_small_finding_whatever_the_seed() {
    let [first, second] = [1, 2].map(|seed| fuzz(leaving("^", |_| true), None, seed, 10_000));
    assert_eq!(new_cases(&first), ["a:/^"]);
    let finding = &first.findings[0];
    assert_eq!(
        (finding.field, finding.step.anchor.as_str(), finding.step.number.as_str()),
        (Field::Getter(Getter::Pathname), "path-state", "2.3")
    );
    assert_eq!(finding.id, second.findings[0].id);
    assert_eq!(finding.count, first.engines[0].differences);
}

#[test]
fn a_wrong_set_is_one_finding_and_not_one_for_each_mark() {
    assert_eq!(fuzz(leaving("\"<>^`{}", |_| true), None, 1, 10_000).findings.len(), 1);
}

#[test]
fn two_bugs_in_one_input_are_two_findings() {
    assert_eq!(
        new_cases(&examine(leaving("^{", |_| true), Case::new("https://example.com/x^y/{z"))),
        ["a:/^", "a:/{"]
    );
    let engine = || {
        bent(|case| {
            case.input = case
                .input
                .replace("/%2E%2e", "/x")
                .replace("file:///z|/", "file:///z!/")
                .replace(":77", ":x")
        })
    };
    assert_eq!(
        new_cases(&examine(engine(), Case::new("file:///z|/a/%2E%2e/b"))),
        ["a:/%2E%2e", "file:///z|/"]
    );
    assert_eq!(
        new_cases(&examine(engine(), Case::new("http://h:77/a/%2E%2e/b"))),
        ["a:/%2E%2e", "a:77"]
    );
}

#[test]
fn a_known_bug_hides_no_other_at_the_same_step() {
    let known = blessed(&fuzz(leaving("^", |_| true), None, 1, 10_000));
    assert_eq!(new_cases(&fuzz(leaving("^", |_| true), Some(&known), 2, 10_000)), [""; 0]);
    assert_eq!(new_cases(&fuzz(leaving("^`", |_| true), Some(&known), 2, 10_000)), ["a:/`"]);

    let missing = |spellings: &'static [&str]| {
        bent(move |case| {
            spellings.iter().for_each(|it| case.input = case.input.replace(it, "%2Ex"))
        })
    };
    let known = blessed(&fuzz(missing(&["%2E%2e"]), None, 1, 10_000));
    assert!(
        new_cases(&fuzz(missing(&["%2E%2e", "%2e%2E"]), Some(&known), 1, 10_000))
            .iter()
            .any(|case| case.contains("%2e%2E"))
    );
}

/// The model, with text replaced in one getter.
fn rewriting(getter: Getter, replacements: &'static [(&str, &str)]) -> InProcess {
    let model = builtin::spec();
    InProcess::new(EngineInfo::new("bent", "1"), move |case| {
        let mut observation = model.observe_one(case);
        if let Observation::Url(getters) = &mut observation {
            let value = replacements
                .iter()
                .fold(getters.get(getter).unwrap().to_owned(), |value, (from, to)| {
                    value.replace(from, to)
                });
            getters.set(getter, &value);
        }
        observation
    })
}

#[test]
fn shrinking_does_not_slip_into_a_known_bug_of_another_kind() {
    let known = blessed(&fuzz(
        rewriting(Getter::Pathname, &[("%aa", "%AA"), ("%2e", "%2E")]),
        None,
        1,
        10_000,
    ));
    let both = rewriting(Getter::Pathname, &[("%aa", "%AA"), ("%2e", "%2E"), ("%41", "A")]);
    assert!(new_cases(&fuzz(both, Some(&known), 1, 10_000)).contains(&"a:%41".to_owned()));
}

#[test]
fn a_known_bug_with_many_cases_hides_none_of_another_shape() {
    const RULES: &[(&str, &str)] =
        &[("[::1]", "[::2]"), ("a::a", "a:0:a"), ("::a:", ":0:a:"), (":a::", ":a:0:")];
    let old = fuzz(rewriting(Getter::Hostname, &RULES[1..]), None, 1, 20_000);
    let both = || rewriting(Getter::Hostname, RULES);

    assert!(
        new_cases(&fuzz(both(), Some(&blessed(&old)), 1, 20_000))
            .iter()
            .any(|case| case.contains("::1]"))
    );
    let new = fuzz(both(), None, 1, 20_000);
    let beyond: Vec<_> =
        new.findings.iter().flat_map(|it| it.cases_beyond(&old.findings[0])).collect();
    assert!(beyond.iter().any(|it| it.case == Case::new("ws:[::1]")));
    assert_eq!(old.findings[0].cases_beyond(&old.findings[0]), []);
}

#[test]
fn a_known_bug_that_spreads_is_new_and_one_that_is_gone_is_reported() {
    let known = blessed(&fuzz(
        leaving("^", |url| url.get(Getter::Protocol) != Some("file:")),
        None,
        1,
        10_000,
    ));
    assert_eq!(new_cases(&fuzz(leaving("^", |_| true), Some(&known), 1, 1000)), ["file:/^"]);
    assert_eq!(fuzz(leaving("", |_| true), Some(&known), 1, 1000).engines[0].fixed.len(), 1);
}

#[test]
fn a_watch_stops_only_for_what_is_not_known() {
    let known = blessed(&fuzz(leaving("^", |_| true), None, 1, 5000));
    let engine = leaving("^}", |_| true);
    let mut watch = Watch::new(engine.clone(), Some(&known));
    let mut check = |input| {
        let case = Case::new(input);
        watch
            .check(&case, &builtin::expected(&case, &mut Untraced), engine.observe_one(&case))
            .len()
    };
    assert_eq!([check("http://h/^"), check("http://h/x^"), check("http://h/^}")], [0, 0, 1]);
}

#[test]
fn a_panic_is_a_finding() {
    let findings = fuzz(bent(|case| assert!(!case.input.contains("]:"), "bracket")), None, 1, 3000);
    assert_eq!(new_cases(&findings), ["]:"]);
    assert!(
        findings.findings[0].actual.is_same_crash(&Observation::Crash("panicked: bracket".into()))
    );
}

#[test]
fn what_the_standard_leaves_open_is_no_finding() {
    let with = |getter, value: &str, case: Case| {
        let Observation::Url(mut getters) = builtin::spec().observe_one(&case) else {
            panic!("it parses")
        };
        getters.set(getter, value);
        blame(&case, &Observation::Url(getters))
    };
    assert_eq!(with(Getter::Origin, "file://", Case::new("file:///a")), None);
    assert_eq!(with(Getter::Origin, "file://", Case::new("blob:file:///a")), None);
    assert_eq!(
        with(Getter::SearchParams, "a%09=", Case::new("a:").with_op(Setter::Search, "a\t")),
        None
    );
    assert!(with(Getter::Origin, "a://", Case::new("a:///a")).is_some());

    // The model's IDNA library refuses this, and the standard does not.
    let long = format!("http://{}", "é".repeat(1001));
    assert_eq!(builtin::expected(&Case::new(&long), &mut Untraced), Observation::Unsupported);
    assert_eq!(with(Getter::Origin, "http://xn--9ca", Case::new(format!("blob:{long}"))), None);
}

#[test]
fn a_difference_of_unicode_version_is_labelled() {
    let refusing = |c: char| {
        examine(
            bent(move |case| case.input = case.input.replace(&format!("http://{c}"), "<")),
            Case::new(format!("http://{c}/")),
        )
    };
    // Unicode 15 added the first. The second is as old as IDNA.
    let (young, old) = (refusing('\u{11F04}'), refusing('\u{3042}'));
    assert!(young.findings[0].unicode_version && !young.findings[0].is_new());
    assert!(!old.findings[0].unicode_version && old.findings[0].is_new());
}

#[test]
fn a_finding_says_whether_wpt_shows_it_and_who_agrees() {
    assert!(examine(builtin::url(), Case::new("data:a ?")).findings[0].wpt.is_some());
    assert_eq!(examine(builtin::url(), Case::new("a://@")).findings[0].wpt, None);

    let mut engines: [Box<dyn Engine>; 3] = [
        Box::new(leaving("^", |_| true)),
        Box::new(leaving("^{", |_| true)),
        Box::new(builtin::parser()),
    ];
    let mut campaign = Campaign::new(&mut engines, 0);
    campaign.examine(&[Case::new("a:/^")]).unwrap();
    let sides: Vec<_> =
        campaign.finish(None).unwrap().findings[0].others.iter().map(|other| other.side).collect();
    assert_eq!(sides, [Side::Engine, Side::Standard]);
}

#[test]
fn shards_merge_by_id() {
    let [mut first, second] = [1, 2].map(|seed| fuzz(leaving("^", |_| true), None, seed, 5000));
    let count = first.findings[0].count + second.findings[0].count;
    first.merge(second);
    assert_eq!((first.cases, first.findings.len(), first.findings[0].count), (10_000, 1, count));
}

#[test]
fn a_scheme_that_the_input_shares_with_its_base_shrinks_in_both() {
    for scheme in ["ftp", "https"] {
        let case = Case::new(format!("{scheme}:a:/..")).with_base(format!("{scheme}:a"));
        assert_eq!(new_cases(&examine(builtin::url(), case)), ["ws:a:/.. ws:a"]);
    }
}

#[test]
fn a_punycode_label_shrinks_by_what_it_stands_for() {
    // `url` accepts a label that still begins with "xn--" once it is decoded.
    for input in ["http:/xn--xn--schem%EF%BB%BFe-orp/r", "https://é.b.xn--xn--example-lbb/"] {
        let findings = examine(builtin::url(), Case::new(input));
        let accepted = findings.findings.iter().find(|it| it.step.number == "6.2").unwrap();
        let case = &accepted.case.input;
        assert!(case.starts_with("ws:xn--xn---") && case.chars().count() == 15, "{input}: {case}");
        assert!(accepted.is_new());
    }
}

fn against(mut new: InProcess, mut old: InProcess, cases: u64) -> Findings {
    let mut campaign = Campaign::with_baseline(&mut new, &mut old, 1);
    while campaign.cases() < cases {
        campaign.advance(cases - campaign.cases()).unwrap();
    }
    campaign.finish(None).unwrap()
}

#[test]
fn a_baseline_leaves_only_what_has_changed() {
    let same = against(builtin::url(), builtin::url(), 3000);
    assert_eq!((same.findings.len(), same.fixes.len()), (0, 0));

    let worse = against(leaving("^{", |_| true), leaving("^`", |_| true), 3000);
    assert_eq!(new_cases(&worse), ["a:/{"]);
    assert_eq!(worse.findings[0].change, Some(Change::Regressed));
    assert_eq!(worse.findings[0].baseline.as_ref().unwrap().get(Getter::Pathname), Some("/%7B"));
    assert_eq!(worse.fixes.iter().map(|it| &it.case.input).collect::<Vec<_>>(), ["a:/`"]);
}

#[test]
fn another_wrong_answer_is_a_change_and_a_fix_beside_an_old_bug_is_none() {
    let [new, old] = [&[("%5E", "x")], &[("%5E", "^")]].map(|it| rewriting(Getter::Pathname, it));
    let changed = against(new, old, 1000);
    assert!(new_cases(&changed).contains(&"a:/^".to_owned()));
    assert!(changed.findings.iter().all(|it| it.change == Some(Change::Changed)));

    let fixed = against(leaving("^", |_| true), leaving("^{", |_| true), 5000);
    assert_eq!((new_cases(&fixed), fixed.fixes.len()), (Vec::new(), 1));
    assert!(fixed.engines[0].exempted.keys().any(|reason| reason.contains("a fix has changed")));
}

#[test]
fn an_old_bug_in_the_same_getter_hides_no_regression() {
    let (mut new, mut old) = (leaving("^{", |_| true), leaving("^", |_| true));
    let mut campaign = Campaign::with_baseline(&mut new, &mut old, 1);
    campaign.examine(&[Case::new("http://h/^/{")]).unwrap();
    assert!(new_cases(&campaign.finish(None).unwrap()).contains(&"a:/{".to_owned()));
}

#[test]
fn given_cases_are_never_presumed_and_generated_ones_say_so() {
    let mut engines: [Box<dyn Engine>; 1] = [Box::new(leaving("^", |_| true))];
    let mut campaign = Campaign::new(&mut engines, 0);
    let cases: Vec<_> = (0..50).map(|number| Case::new(format!("a:/{number}^"))).collect();
    campaign.examine(&cases).unwrap();
    let given = campaign.findings().engines.remove(0);
    assert_eq!((given.differences, given.presumed), (50, 0));
    let generated = fuzz(leaving("^", |_| true), None, 1, 10_000).engines.remove(0);
    assert!((1..generated.differences).contains(&generated.presumed));
}

/// Refuses `é` in a host, but only once it has been given a `trigger` a hundred times.
struct Tiring {
    model: InProcess,
    trigger: fn(&Case) -> bool,
    seen: usize,
}

impl Engine for Tiring {
    fn info(&self) -> &EngineInfo {
        self.model.info()
    }

    fn observe(&mut self, cases: &[Case]) -> Result<Vec<Observation>, EngineError> {
        let answer = |case: &Case| {
            self.seen += usize::from((self.trigger)(case));
            let is_tired = self.seen > 100 && case.input.contains("//é");
            if is_tired { Observation::Failure } else { self.model.observe_one(case) }
        };
        Ok(cases.iter().map(answer).collect())
    }

    fn restart(&mut self) {
        self.seen = 0;
    }
}

#[test]
fn a_finding_that_needs_earlier_cases_says_how_to_repeat_it() {
    let triggers: [fn(&Case) -> bool; 2] = [|_| true, |case| case.input.starts_with("file:")];
    for trigger in triggers {
        let engine = || Tiring { model: builtin::spec(), trigger, seen: 0 };
        let found = fuzz(engine(), None, 1, 3000);
        let [finding] = &found.findings[..] else { panic!("{:?}", new_cases(&found)) };
        let unsteady = finding.unsteady.as_ref().unwrap();
        let mut fresh = engine();
        (0..unsteady.times).for_each(|_| drop(fresh.observe(&unsteady.after)));
        assert_eq!(
            fresh.observe(std::slice::from_ref(&finding.case)).unwrap(),
            [Observation::Failure]
        );
        assert_eq!(new_cases(&fuzz(engine(), Some(&blessed(&found)), 2, 3000)), [""; 0]);
    }
}
