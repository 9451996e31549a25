//! Cases as scripts for a console.

use urlproof_differ::{Field, Finding};
use urlproof_engines::{Case, Getter, Setter, text};

/// A script that prints the wrong answer, after whatever brings it about. It can be pasted into one
/// console again and again.
pub(crate) fn of_finding(finding: &Finding) -> String {
    let mut script = String::new();
    if let Some(unsteady) = finding.unsteady.as_ref().filter(|it| !it.after.is_empty()) {
        push_line!(script, "for (let i = 0; i < {}; i++) {{", unsteady.times.max(1));
        for case in &unsteady.after {
            push_line!(script, "  try {{ {} }} catch {{}}", statements(case).join(" "));
        }
        push_line!(script, "}}");
    }
    statements(&finding.case).iter().for_each(|statement| push_line!(script, "{statement}"));
    let shown = match finding.field {
        Field::Getter(Getter::SearchParams) => "searchParams.toString()",
        Field::Getter(getter) => getter.name(),
        _ => "href",
    };
    push_line!(script, "console.log(url.{shown});");
    script
}

fn statements(case: &Case) -> Vec<String> {
    // `<\/` is the same in a string, and cannot end a script element.
    let quoted = |value: &str| text::quoted(value).replace("</", "<\\/");
    let base = case.base.as_deref().map(|base| format!(", {}", quoted(base))).unwrap_or_default();
    let mut statements = vec![format!("var url = new URL({}{base});", quoted(&case.input))];
    for (setter, value) in &case.ops {
        let assignment = format!("url.{setter} = {};", quoted(value));
        statements.push(match setter {
            Setter::Href => format!("try {{ {assignment} }} catch {{}}"),
            _ => assignment,
        });
    }
    statements
}
