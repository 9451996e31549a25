//! A bug report that is ready to paste.

use urlproof_differ::{Change, Field, Finding, Findings, Impact, Side};
use urlproof_engines::{Case, Getter, Observation, Via, builtin, text};
use urlproof_spec::{STANDARD_COMMIT, Untraced};

use super::markdown::{self, backticks_around, code, prose, whole_code};
use crate::wording::{self, WptScope};
use crate::{contrast, legacy, snippet};

pub(crate) fn drafts(findings: &Findings) -> String {
    let drafts: Vec<_> = findings.findings.iter().map(|finding| draft(finding, findings)).collect();
    drafts.join("\n---\n\n")
}

fn draft(finding: &Finding, findings: &Findings) -> String {
    let heading = legacy::draft_heading(finding).unwrap_or_else(|| {
        format!("{} {}", prose(&finding.engine), markdown::title(&finding.title))
    });
    let mut output = format!("# {heading}\n\n");
    push_security_advice(&mut output, finding);
    push_reproduction(&mut output, finding, findings);
    push_impact(&mut output, finding);
    push_other_cases(&mut output, finding);

    let step = &finding.step;
    push_line!(output, "## What the standard says\n");
    let (name, link, summary) =
        (prose(&step.to_string()), wording::link(step), prose(&step.summary));
    push_line!(output, "[{name}]({link}): {summary}.\n");
    if finding.step_is_guess {
        push_line!(
            output,
            "The expected result is certain, but that this step is the one at fault is a guess.\n"
        );
    }
    if let Some(change) = &finding.standard_change {
        push_line!(output, "{}\n", markdown::standard_change(change));
    }
    if finding.unicode_version {
        push_line!(output, "{}\n", wording::UNICODE_NOTE);
    }
    match (&finding.wpt, WptScope::of(&findings.data)) {
        (Some(test), _) => push_line!(output, "This WPT test shows it: {}\n", code(test)),
        (None, Some(WptScope::BuiltIn)) => push_line!(
            output,
            "No test shows it in an old copy of `urltestdata.json` and `setters_tests.json`. Newer tests were not searched.\n"
        ),
        (None, Some(_)) => {
            let sources: Vec<_> = findings.data.iter().map(ToString::to_string).collect();
            push_line!(output, "No test shows it in {}.\n", prose(&sources.join("; ")));
        }
        (None, None) => {}
    }

    if !finding.others.is_empty() {
        push_line!(output, "## Other engines\n");
        for other in &finding.others {
            let side = match other.side {
                Side::Standard => "as the standard says",
                Side::Engine => "the same bug",
                Side::Neither => "wrong in another way",
                _ => "cannot run it",
            };
            push_line!(
                output,
                "- {}: {} ({side})",
                prose(&other.engine.to_string()),
                answer(finding, &other.actual)
            );
        }
        push_line!(output);
    }
    push_line!(
        output,
        "## Versions\n\n- {}",
        prose(&format!("{} {}", finding.engine, finding.version))
    );
    push_line!(output, "- URL Standard: whatwg/url {STANDARD_COMMIT:.7}");
    push_line!(
        output,
        "- Found by urlproof {} as {}",
        env!("CARGO_PKG_VERSION"),
        code(&finding.id)
    );
    output
}

fn push_security_advice(output: &mut String, finding: &Finding) {
    let danger = match finding.impact {
        Some(Impact::Crash) => "input that kills or hangs a parser can deny service",
        Some(Impact::Host) => "two parsers that disagree about a host can let a URL past a check",
        _ => return,
    };
    push_line!(
        output,
        "> **This may bear on security**, because {danger}. Send it to the vendor's security channel first, and not to a public tracker.\n"
    );
}

fn push_reproduction(output: &mut String, finding: &Finding, findings: &Findings) {
    push_line!(output, "## Steps to reproduce\n");
    if let Some(unsteady) = &finding.unsteady {
        push_line!(output, "The bug is unsteady. {}\n", wording::unsteady(unsteady));
    }
    let getter = snippet::printed_getter(finding.field, &finding.expected, &finding.actual);
    let answers = [&finding.expected, &finding.actual].map(|it| printed(&finding.case, getter, it));
    push_script(output, &snippet::of_finding(finding), answers);
    if let Some(before) = &finding.baseline {
        let build = findings
            .baseline
            .as_ref()
            .map_or("The baseline".to_owned(), |it| prose(&it.to_string()));
        let (label, verdict) = match finding.change {
            Some(Change::Changed) => ("Changed", "was wrong in another way"),
            _ => ("Regression", "was right"),
        };
        push_line!(output, "**{label}:** {build} {verdict}, with {}.\n", answer(finding, before));
    }
}

fn push_script(output: &mut String, script: &str, [expected, actual]: [String; 2]) {
    let fence = backticks_around(script, 3);
    push_line!(output, "{fence}js\n{script}{fence}\n");
    push_line!(output, "**Expected:** {expected}\n\n**Actual:** {actual}\n");
}

fn push_impact(output: &mut String, finding: &Finding) {
    let Some(impact) = finding.impact else { return };
    let what = format!("{} {}", prose(&finding.engine), wording::impact(impact));
    let Some((case, actual)) = finding.impact_case.as_ref().zip(finding.impact_actual.as_ref())
    else {
        return push_line!(output, "**Impact:** `{impact}`: {what}.\n");
    };
    push_line!(output, "**Impact:** `{impact}`: at worst, {what}:\n");
    let expected = builtin::expected(case, &mut Untraced);
    let is_about_host =
        |it: &Getter| matches!(it, Getter::Host | Getter::Hostname | Getter::Port | Getter::Origin);
    let wrong =
        expected.differing(actual).min_by_key(|it| impact == Impact::Host && !is_about_host(it));
    let getter =
        snippet::printed_getter(wrong.map_or(Field::Failure, Field::Getter), &expected, actual);
    let answers = [&expected, actual].map(|it| printed(case, getter, it));
    push_script(output, &snippet::script(case, getter, None), answers);
}

fn push_other_cases(output: &mut String, finding: &Finding) {
    if !finding.reach.is_empty() {
        let name = |name: &String| if name.starts_with('"') { code(name) } else { prose(name) };
        let reach: Vec<_> = finding.reach.iter().map(name).collect();
        push_line!(output, "It also goes wrong with {}.\n", reach.join(", "));
    }
    if !finding.variants.is_empty() {
        push_line!(output, "These cases have the same cause:\n");
        finding.variants.iter().for_each(|it| push_line!(output, "- {}", markdown::variant(it)));
        push_line!(output);
    }
}

/// What the finding's script shows of an answer.
fn answer(finding: &Finding, observation: &Observation) -> String {
    let getter = snippet::printed_getter(finding.field, &finding.expected, &finding.actual);
    printed(&finding.case, getter, observation)
}

/// A value is never cut short here, as the reader will compare it with what the script prints.
fn printed(case: &Case, getter: Getter, observation: &Observation) -> String {
    match (observation, observation.get(getter), case.via) {
        (_, Some(value), _) => whole_code(&text::quoted(value)),
        (Observation::Failure, _, Via::CanParse) => code("false"),
        (Observation::Failure, _, Via::Parse) if getter == Getter::Href => code("null"),
        (Observation::Failure, _, via) if via.is_element() => "a link without a URL".to_owned(),
        (Observation::Failure, ..) => "a `TypeError`".to_owned(),
        _ => code(&contrast::outcome(observation)),
    }
}
