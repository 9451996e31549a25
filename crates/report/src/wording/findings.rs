//! Phrases about findings.

use urlproof_differ::{Change, EngineSummary, Field, Finding, Findings, Impact, Side, Unsteady};
use urlproof_engines::text;
use urlproof_runner::Source;

use super::{grouped, name, plural};
use crate::legacy;

pub(crate) const UNICODE_NOTE: &str =
    "Versions of Unicode differ about this domain, so it may be no bug.";

/// What the engine does.
pub(crate) fn title(finding: &Finding) -> String {
    legacy::title(finding).unwrap_or_else(|| name(&finding.title))
}

/// A line for release notes. The title of a fix says what the baseline does, or does not.
pub(crate) fn fix_title(fix: &Finding) -> String {
    let title = title(fix);
    match (title.strip_prefix("no longer "), title.strip_prefix("does not ")) {
        (Some(rest), _) => format!("Now {rest}"),
        (_, Some(rest)) => format!("Does now {rest}"),
        _ => format!("No longer {title}"),
    }
}

/// What an impact means, as a predicate whose subject is the engine.
pub(crate) fn impact(impact: Impact) -> &'static str {
    match impact {
        Impact::Crash => "dies or hangs",
        Impact::Host => "names another host, port or origin than the standard",
        Impact::Accepts => "takes what it should refuse",
        Impact::Refuses => "refuses or ignores what it should take",
        Impact::Encoding => "differs only in what is percent-encoded",
        _ => "gives another value than the standard",
    }
}

/// How a finding stands toward the gate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    New,
    Known,
    UnicodeVersion,
    /// The rest are changes since a baseline.
    NewCrash,
    NewHang,
    Regressed,
    Changed,
    Accepted,
}

impl Standing {
    pub(crate) fn of(finding: &Finding) -> Self {
        match finding {
            Finding { accepted: true, .. } => Self::Accepted,
            Finding { unicode_version: true, .. } => Self::UnicodeVersion,
            Finding { known: true, .. } => Self::Known,
            Finding { change: None, .. } => Self::New,
            Finding { field: Field::Crash, .. } => Self::NewCrash,
            Finding { field: Field::Timeout, .. } => Self::NewHang,
            Finding { change: Some(Change::Regressed), .. } => Self::Regressed,
            _ => Self::Changed,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::New => "new",
            Self::Known => "known",
            Self::UnicodeVersion => "Unicode version",
            Self::NewCrash => "new crash",
            Self::NewHang => "new hang",
            Self::Regressed => "regressed",
            Self::Changed => "changed",
            Self::Accepted => "accepted",
        }
    }
}

/// How many of one engine's findings have each standing.
pub(crate) fn tally(findings: &Findings, own: &[&Finding], differences: u64) -> String {
    let count = |standing| own.iter().filter(|it| Standing::of(it) == standing).count();
    let some = |standing, phrase: &dyn Fn(usize) -> String| {
        Some(count(standing)).filter(|&count| count > 0).map(phrase)
    };
    let (crashes, hangs) = (count(Standing::NewCrash), count(Standing::NewHang));
    let mut parts = Vec::new();
    if findings.baseline.is_some() {
        let regressed = count(Standing::Regressed) + count(Standing::New) + crashes + hangs;
        let deaths = [
            some(Standing::NewCrash, &|n| {
                format!("{n} new crash{}", if n == 1 { "" } else { "es" })
            }),
            some(Standing::NewHang, &|n| plural(n, "new hang")),
        ];
        parts.push(match deaths.into_iter().flatten().collect::<Vec<_>>().join(" and ") {
            deaths if deaths.is_empty() => format!("{regressed} regressed"),
            deaths => format!("{regressed} regressed ({deaths})"),
        });
        parts.push(format!("{} changed", count(Standing::Changed)));
        parts.push(format!("{} fixed", findings.fixes.len()));
    } else {
        parts.push(plural(count(Standing::New), "new finding"));
    }
    parts.extend(some(Standing::Accepted, &|count| format!("{count} accepted")));
    parts.extend(some(Standing::Known, &|count| format!("{count} known")));
    parts.extend(some(Standing::UnicodeVersion, &|_| "a difference of Unicode version".to_owned()));
    // With a baseline, that count leaves out the cases of the fixes. It always leaves out the suite's.
    if findings.baseline.is_none() && differences > 0 {
        parts.push(format!("from {}", plural(differences, "differing case")));
    }
    parts.join(", ")
}

/// The options that let through each change that fails a baseline's gate, if there is one.
pub(crate) fn accept_options(findings: &Findings) -> Option<String> {
    let failing = findings.findings.iter().filter(|it| findings.baseline.is_some() && it.is_new());
    let options: Vec<_> = failing.map(accept_option).collect();
    (!options.is_empty()).then(|| options.join(" "))
}

pub(crate) fn accept_option(finding: &Finding) -> String {
    format!("--accept {}", text::shell_word(&finding.id))
}

pub(crate) const ACCEPT_NOTE: &str =
    "If a change is meant, accept it by its id. It is then still shown, and fails no gate:";

/// Why a run without a new finding would still be no pass, as a sentence.
pub(crate) fn why_no_pass(findings: &Findings) -> Option<String> {
    let idle = findings.engine_that_skipped_all();
    match findings.interrupted {
        true => {
            Some("The run was interrupted, so findings may be missing or unconfirmed.".to_owned())
        }
        false => {
            idle.map(|engine| format!("{engine} skipped every case, so nothing was compared."))
        }
    }
}

/// Why a finding is called unsteady, as sentences.
pub(crate) fn unsteady(unsteady: &Unsteady) -> String {
    let when = match (unsteady.after.len(), unsteady.times) {
        (0, _) => "No way to repeat it was found.".to_owned(),
        (cases, ..=1) => format!("It shows after {}.", plural(cases, "earlier case")),
        (cases, times) => {
            format!("It shows after {} rounds of {}.", grouped(times), plural(cases, "case"))
        }
    };
    format!("A newly started engine does not give this answer to the case alone. {when}")
}

pub(crate) fn seeds(findings: &Findings) -> String {
    let seeds: Vec<_> =
        [findings.seed].iter().chain(&findings.merged_seeds).map(u64::to_string).collect();
    format!("{} {}", if seeds.len() == 1 { "seed" } else { "seeds" }, seeds.join(", "))
}

pub(crate) fn cases_given(findings: &Findings) -> String {
    let cases = match findings.suite_cases {
        0 => plural(findings.cases, "case"),
        suite => format!(
            "{} and the extended suite's {}",
            plural(findings.cases, "case"),
            grouped(suite)
        ),
    };
    if findings.only.is_all() { cases } else { format!("{cases} (judging only {})", findings.only) }
}

/// Who was given how many cases.
pub(crate) fn campaign(findings: &Findings) -> String {
    let engines: Vec<_> = findings.engines.iter().map(|it| it.info.to_string()).collect();
    let baseline = findings.baseline.as_ref().map(|it| format!(" against the baseline {it}"));
    let (cases, baseline) = (cases_given(findings), baseline.unwrap_or_default());
    format!("{cases} on {}{baseline}, {}", engines.join(", "), seeds(findings))
}

/// What an engine's verdict does not rest on, as sentences.
pub(crate) fn caveats(summary: &EngineSummary) -> Vec<String> {
    let mut caveats = Vec::new();
    if summary.presumed > 0 {
        caveats.push(format!(
            "{} presumed: put down to a cause by likeness, with no experiment.",
            plural(summary.presumed, "difference")
        ));
    }
    for (reason, &count) in &summary.exempted {
        caveats.push(format!("{} exempted: {}.", plural(count, "case"), name(reason)));
    }
    if !summary.unchecked.is_empty() {
        let names: Vec<_> = summary.unchecked.iter().map(|getter| getter.name()).collect();
        caveats.push(format!("Not compared, as the engine leaves them out: {}.", names.join(", ")));
    }
    if !summary.fixed.is_empty() {
        let ids = text::visible(&summary.fixed.join(", "));
        caveats.push(format!("Known, but no longer shown as recorded: {ids}."));
    }
    caveats
}

/// How much of WPT was searched for a test that shows a finding, and so how much may be claimed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WptScope {
    BuiltIn,
    Given,
    /// A synced copy or a checkout.
    Whole,
}

impl WptScope {
    pub(crate) fn of(sources: &[Source]) -> Option<Self> {
        let scope = |source: &Source| match source {
            Source::Embedded { .. } => Self::BuiltIn,
            _ if source.revision().is_some() => Self::Whole,
            _ => Self::Given,
        };
        sources.iter().map(scope).max()
    }

    /// What was searched, to follow "not in".
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::BuiltIn => "the two built-in test files",
            Self::Given => "the given tests",
            Self::Whole => "WPT's data files",
        }
    }

    pub(crate) fn no_test(self) -> &'static str {
        match self {
            Self::BuiltIn => "not in the two old built-in files; newer tests were not searched",
            Self::Given => "none of the given tests shows it",
            Self::Whole => "no test in its data files shows it",
        }
    }
}

/// Who sides with whom, if other engines were asked.
pub(crate) fn sides(finding: &Finding) -> Option<String> {
    let phrases = [
        (Side::Engine, "the same in"),
        (Side::Neither, "wrong in another way in"),
        (Side::Standard, "right in"),
    ];
    let listed = phrases.into_iter().filter_map(|(side, phrase)| {
        let names: Vec<_> = finding
            .others
            .iter()
            .filter(|it| it.side == side)
            .map(|it| it.engine.name.as_str())
            .collect();
        (!names.is_empty()).then(|| format!("{phrase} {}", names.join(", ")))
    });
    let mut sides = listed.collect::<Vec<_>>().join("; ");
    if finding.others.len() > 1 && finding.others.iter().all(|it| it.side == Side::Engine) {
        sides += ": all agree, so the standard may be what should change";
    }
    (!sides.is_empty()).then(|| text::visible(&sides))
}
