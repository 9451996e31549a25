//! Measures the fuzzer on bugs that are planted in a copy of the model. `bugs.txt` lists them.

use std::cell::Cell;

use encoding_rs::{Encoding, UTF_8};
use urlproof_differ::{Campaign, Findings, Known};
use urlproof_engines::{Case, Engine, EngineInfo, Getter, InProcess, Observation};
use urlproof_runner::{Data, TestResult, replay};

#[allow(warnings, clippy::all, reason = "patched text, of which only a part is used")]
mod model {
    include!(concat!(env!("OUT_DIR"), "/model/lib.rs"));
}

/// The names of the bugs.
pub const BUGS: &[&str] = include!(concat!(env!("OUT_DIR"), "/names.rs"));

thread_local! {
    /// A bit for each bug that is on.
    static ON: Cell<u64> = const { Cell::new(0) };
}

fn is_on(bug: usize) -> bool {
    ON.get() & 1 << bug != 0
}

/// The model with these bugs, as an engine named `planted`.
pub fn engine(bugs: &[&str]) -> InProcess {
    let place = |name: &&str| {
        BUGS.iter().position(|bug| bug == name).unwrap_or_else(|| panic!("there is no bug {name}"))
    };
    let bits = bugs.iter().map(place).fold(0, |bits, place| bits | 1 << place);
    InProcess::new(EngineInfo::new("planted", "0"), move |case| {
        ON.set(bits);
        observe(case)
    })
}

fn observe(case: &Case) -> Observation {
    use model::{Host, Setter, Untraced, Url, urlencoded};

    let encoding = case
        .encoding
        .as_ref()
        .and_then(|label| Encoding::for_label(label.as_bytes()))
        .unwrap_or(UTF_8);
    let Ok(mut url) =
        Url::parse_with_encoding(&case.input, case.base.as_deref(), encoding, &mut Untraced)
    else {
        return Observation::Failure;
    };
    for (setter, value) in &case.ops {
        url.set(
            Setter::from_name(setter.name()).expect("the copy has the same setters"),
            value,
            &mut Untraced,
        );
    }
    let prefixed = |prefix, value: Option<&str>| {
        value.filter(|it| !it.is_empty()).map(|it| format!("{prefix}{it}")).unwrap_or_default()
    };
    let (hostname, port) = (
        url.host().map(Host::serialize).unwrap_or_default(),
        url.port().map(|port| port.to_string()),
    );
    let values = [
        url.serialize(&mut Untraced),
        url.origin(&mut Untraced).serialize(),
        format!("{}:", url.scheme()),
        url.username().to_owned(),
        url.password().to_owned(),
        format!("{hostname}{}", prefixed(":", port.as_deref())),
        hostname.into_owned(),
        port.unwrap_or_default(),
        url.path().serialize(),
        prefixed("?", url.query()),
        prefixed("#", url.fragment()),
        urlencoded::serialize(&url.search_params(&mut Untraced), UTF_8),
    ];
    Observation::Url(Getter::ALL.iter().copied().zip(values).collect())
}

/// The tests of `data` that show one of `bugs`.
pub fn caught_by(data: &Data, bugs: &[&str]) -> Vec<TestResult> {
    let run = replay(&mut engine(bugs), data).expect("a function always answers");
    run.results.into_iter().filter(TestResult::fails_gate).collect()
}

/// Fuzzes the model with `bugs` for `cases` cases, or until `is_enough` says so of the number of new
/// findings. Also returns after how many cases the first new one had been made.
pub fn hunt(
    bugs: &[&str],
    known: Option<&Known>,
    seed: u64,
    cases: u64,
    is_enough: impl Fn(usize) -> bool,
) -> (Findings, Option<u64>) {
    let mut engines: [Box<dyn Engine>; 1] = [Box::new(engine(bugs))];
    let mut campaign = Campaign::new(&mut engines, seed);
    known
        .into_iter()
        .try_for_each(|known| campaign.know(known))
        .expect("a function always answers");
    let mut first = None;
    while campaign.cases() < cases && !is_enough(campaign.new_findings()) {
        campaign.advance(cases - campaign.cases()).expect("a function always answers");
        first = first.or((campaign.new_findings() > 0).then(|| campaign.cases()));
    }
    (campaign.finish(None).expect("a function always answers"), first)
}
