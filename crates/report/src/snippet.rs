//! Cases as scripts for a console.

use urlproof_differ::{Field, Finding, Unsteady};
use urlproof_engines::{Case, Getter, Observation, Op, Setter, Via, text};

/// A script that prints the wrong answer, after whatever brings it about. It can be pasted into one
/// console again and again.
pub(crate) fn of_finding(finding: &Finding) -> String {
    let getter = printed_getter(finding.field, &finding.expected, &finding.actual);
    script(&finding.case, getter, finding.unsteady.as_ref())
}

/// The getter that shows what is wrong. If that is no value, any getter that was reported will do.
pub(crate) fn printed_getter(field: Field, expected: &Observation, actual: &Observation) -> Getter {
    let first_of = |it: &Observation| Some(it.getters()?.iter().next()?.0);
    match field {
        Field::Getter(getter) => getter,
        _ => first_of(actual).or(first_of(expected)).unwrap_or(Getter::Href),
    }
}

pub(crate) fn script(case: &Case, printed: Getter, unsteady: Option<&Unsteady>) -> String {
    let mut lines = Vec::new();
    if let Some(unsteady) = unsteady.filter(|it| !it.after.is_empty()) {
        lines.push(format!("for (let i = 0; i < {}; i++) {{", unsteady.times.max(1)));
        for earlier in &unsteady.after {
            lines.push(format!("  try {{ {} }} catch {{}}", statements(earlier, None).join(" ")));
        }
        lines.push("}".to_owned());
    }
    lines.extend(statements(case, Some(printed)));
    lines.join("\n") + "\n"
}

/// With a getter, the last statement prints it.
fn statements(case: &Case, printed: Option<Getter>) -> Vec<String> {
    // `<\/` is the same in a string, and cannot end a script element.
    let literals: Vec<_> =
        case.literals(usize::MAX).iter().map(|it| it.replace("</", "<\\/")).collect();
    let (arguments, mut values) = literals.split_at(1 + usize::from(case.base.is_some()));
    if case.via == Via::CanParse {
        let call = format!("URL.canParse({})", arguments.join(", "));
        return vec![if printed.is_some() { format!("console.log({call});") } else { call + ";" }];
    }

    let is_list = case.via == Via::SearchParams;
    let shows_list = is_list || printed == Some(Getter::SearchParams);
    // A list can only go stale if it is taken before the setters.
    let holds_list = is_list || case.has_calls() || shows_list && !case.ops.is_empty();
    let mut lines = creation(case, arguments);
    lines.extend((holds_list && !is_list).then(|| "var params = url.searchParams;".to_owned()));
    for op in case.all_ops() {
        let own;
        (own, values) = values.split_at(op.arguments().count());
        let own = own.join(", ");
        lines.push(match op {
            Op::Set(Setter::Href, _) if !case.via.is_element() => {
                format!("try {{ url.href = {own}; }} catch {{}}")
            }
            Op::Set(setter, _) => format!("url.{setter} = {own};"),
            _ => format!("{}({own});", op.name().replace("searchParams", "params")),
        });
    }
    lines.extend(printed.map(|getter| match getter {
        _ if shows_list && holds_list => "console.log(params.toString());".to_owned(),
        _ if shows_list => "console.log(url.searchParams.toString());".to_owned(),
        // This also prints the null of a refusal.
        Getter::Href if case.via == Via::Parse => "console.log(String(url));".to_owned(),
        _ => format!("console.log(url.{getter});"),
    }));
    match &case.encoding {
        Some(label) => in_frame(label, lines),
        None => lines,
    }
}

/// The statements that give `url` its first value, from the input and perhaps a base.
fn creation(case: &Case, arguments: &[String]) -> Vec<String> {
    if case.via == Via::SearchParams {
        return vec![format!("var params = new URLSearchParams({});", arguments[0])];
    }
    if !case.via.is_element() && case.encoding.is_none() {
        let callee = if case.via == Via::Parse { "URL.parse" } else { "new URL" };
        return vec![format!("var url = {callee}({});", arguments.join(", "))];
    }
    // A document of its own keeps the page's address out of the result.
    let document = match case.encoding {
        Some(_) => "frame.contentDocument",
        None => "document.implementation.createHTMLDocument()",
    };
    let (link, tag) = if case.via.is_element() { ("url", case.via.name()) } else { ("link", "a") };
    let mut lines = vec![format!("var doc = {document};")];
    // The harness sets the attribute, as WPT does. The setter differs only in replacing lone surrogates.
    let set_href = |element: &str, value: &str| match case.surrogates() {
        [] => format!("{element}.href = {value};"),
        _ => format!("{element}.setAttribute(\"href\", {value});"),
    };
    let base = "doc.head.appendChild(doc.createElement(\"base\"))";
    lines.extend(arguments.get(1).map(|value| set_href(base, value)));
    lines.push(format!("var {link} = doc.createElement(\"{tag}\");"));
    lines.push(set_href(link, &arguments[0]));
    lines.extend((!case.via.is_element()).then(|| "var url = new URL(link.href);".to_owned()));
    lines
}

/// `URL` knows only UTF-8. A link has the encoding of its document, which here is an empty frame.
fn in_frame(label: &str, body: Vec<String>) -> Vec<String> {
    let media_type = text::quoted(&format!("text/html;charset={label}"));
    let head = [
        "var frame = document.createElement(\"iframe\");".to_owned(),
        format!("frame.src = URL.createObjectURL(new Blob([], {{ type: {media_type} }}));"),
        "frame.onload = () => {".to_owned(),
    ];
    let tail = ["};", "document.body.append(frame);"].map(String::from);
    head.into_iter().chain(body.iter().map(|line| format!("  {line}"))).chain(tail).collect()
}
