//! A bug report that is ready to paste.

use urlproof_differ::{Change, Field, Finding, Findings, Side};
use urlproof_engines::{Observation, Via, text};
use urlproof_spec::STANDARD_COMMIT;

use super::markdown::{self, backticks_around, code, prose};
use crate::wording::{self, WptScope};
use crate::{contrast, snippet};

pub(crate) fn drafts(findings: &Findings) -> String {
    let drafts: Vec<_> = findings.findings.iter().map(|finding| draft(finding, findings)).collect();
    drafts.join("\n---\n\n")
}

fn draft(finding: &Finding, findings: &Findings) -> String {
    let mut output = format!("# {}\n\n", headline(finding));
    push_reproduction(&mut output, finding, findings);
    push_other_faces(&mut output, finding);

    let step = &finding.step;
    push_line!(output, "## What the standard says\n");
    let (name, link, summary) =
        (prose(&step.to_string()), wording::link(step), prose(&step.summary));
    push_line!(output, "[{name}]({link}): {summary}.\n");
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

fn headline(finding: &Finding) -> String {
    if !finding.title.is_empty() {
        return format!("{} {}", prose(&finding.engine), markdown::title(&finding.title));
    }
    let last = finding.case.ops.last();
    let subject =
        last.map_or("URL parser".to_owned(), |(setter, _)| format!("URL {setter} setter"));
    let value = text::abridged(last.map_or(&finding.case.input, |(_, value)| value), 60);
    format!("{subject} {}: {}", wording::title(finding), code(&text::quoted(&value)))
}

fn push_reproduction(output: &mut String, finding: &Finding, findings: &Findings) {
    push_line!(output, "## Steps to reproduce\n");
    if let Some(unsteady) = &finding.unsteady {
        push_line!(output, "The bug is unsteady. {}\n", wording::unsteady(unsteady));
    }
    let script = snippet::of_finding(finding);
    let fence = backticks_around(&script, 3);
    push_line!(output, "{fence}js\n{script}{fence}\n");
    push_line!(output, "**Expected:** {}\n", answer(finding, &finding.expected));
    push_line!(output, "**Actual:** {}\n", answer(finding, &finding.actual));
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

fn push_other_faces(output: &mut String, finding: &Finding) {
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

/// What the snippet shows of an answer.
fn answer(finding: &Finding, observation: &Observation) -> String {
    match (finding.field, observation, finding.case.via) {
        (_, Observation::Failure, Via::CanParse) => code("false"),
        (_, Observation::Failure, Via::Parse) => code("null"),
        (_, Observation::Failure, _) => "a `TypeError`".to_owned(),
        (Field::Getter(getter), ..) if let Some(value) = observation.get(getter) => {
            code(&contrast::quoted(value))
        }
        _ => code(&contrast::outcome(observation)),
    }
}
