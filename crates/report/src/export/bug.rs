//! A bug report that is ready to paste.

use urlproof_differ::{Field, Finding, Findings, Side};
use urlproof_engines::{Case, Observation, Setter, text};
use urlproof_spec::STANDARD_COMMIT;

use super::markdown::{backticks_around, code, prose};
use crate::{contrast, wording};

pub(crate) fn drafts(findings: &Findings) -> String {
    let drafts: Vec<_> = findings.findings.iter().map(|finding| draft(finding, findings)).collect();
    drafts.join("\n---\n\n")
}

fn draft(finding: &Finding, findings: &Findings) -> String {
    let mut output = String::new();
    let Finding { case, step, .. } = finding;
    let subject = case
        .ops
        .last()
        .map_or("URL parser".to_owned(), |(setter, _)| format!("URL {setter} setter"));
    let value = case.ops.last().map_or(&case.input, |(_, value)| value);
    let fault = wording::fault(finding.field, &finding.actual);
    push_line!(
        output,
        "# {subject} {fault}: {}\n",
        code(&text::quoted(&text::abridged(value, 60)))
    );

    let snippet = snippet(case, finding.field);
    let fence = backticks_around(&snippet, 3);
    push_line!(output, "## Steps to reproduce\n\n{fence}js\n{snippet}{fence}\n");
    if let Some(encoding) = &case.encoding {
        push_line!(
            output,
            "The bug needs the legacy encoding {}, which `URL` cannot use: parse the input as a link in such a document.\n",
            code(encoding)
        );
    }
    push_line!(output, "**Expected:** {}\n", answer(finding.field, &finding.expected));
    push_line!(output, "**Actual:** {}\n", answer(finding.field, &finding.actual));
    if !finding.reach.is_empty() {
        let reach = finding
            .reach
            .iter()
            .map(|name| if name.starts_with('"') { code(name) } else { prose(name) });
        push_line!(output, "It also goes wrong with {}.\n", reach.collect::<Vec<_>>().join(", "));
    }

    push_line!(output, "## What the standard says\n");
    push_line!(
        output,
        "[{}]({}): {}.\n",
        prose(&step.to_string()),
        wording::link(step),
        prose(&step.summary)
    );
    if finding.unicode_version {
        push_line!(output, "Versions of Unicode differ about this domain, so it may be no bug.\n");
    }
    match &finding.wpt {
        Some(test) => push_line!(output, "This WPT test shows it: {}\n", code(test)),
        None if findings.data.is_empty() => {}
        None => {
            push_line!(output, "No test shows it in {}.\n", prose(&findings.data[0].to_string()))
        }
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
                answer(finding.field, &other.actual)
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

/// It can be pasted into a console again and again, and shows the field.
fn snippet(case: &Case, field: Field) -> String {
    // `<\/` is the same in a string, and cannot end a script element.
    let quoted = |value: &str| text::quoted(value).replace("</", "<\\/");
    let base = case.base.as_deref().map(|base| format!(", {}", quoted(base))).unwrap_or_default();
    let mut snippet = format!("var url = new URL({}{base});\n", quoted(&case.input));
    for (setter, value) in &case.ops {
        let assignment = format!("url.{setter} = {};", quoted(value));
        push_line!(
            snippet,
            "{}",
            if *setter == Setter::Href {
                format!("try {{ {assignment} }} catch {{}}")
            } else {
                assignment
            }
        );
    }
    let shown = match field {
        Field::Getter(urlproof_engines::Getter::SearchParams) => "searchParams.toString()",
        Field::Getter(getter) => getter.name(),
        _ => "href",
    };
    snippet + &format!("console.log(url.{shown});\n")
}

fn answer(field: Field, observation: &Observation) -> String {
    match (field, observation) {
        (_, Observation::Failure) => "a `TypeError`".to_owned(),
        (Field::Getter(getter), _) if let Some(value) = observation.get(getter) => {
            code(&contrast::quoted(value))
        }
        _ => code(&contrast::outcome(observation)),
    }
}
