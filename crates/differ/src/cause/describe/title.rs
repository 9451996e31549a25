//! Says what an engine does, from the smallest case of a cause.

use std::borrow::Borrow;

use urlproof_engines::{Case, Getter, Observation, Op, Via, referee, text};
use urlproof_spec::{StepName as S, Untraced};

use super::step::is_in_host_parser;
use crate::cause::behaviour::{Behaviour, Misreading};
use crate::cause::neighbours::split_authority;
use crate::cause::reproducer::Reproducer;
use crate::compare::Difference;
use crate::compare::features::SchemeKind;
use crate::compare::impact::{is_ignored, refused_setter};
use crate::compare::mistake::{Kind, without_shared_ends};
use crate::compare::uts46::Uts46Rule;
use crate::finding::{Change, Field, Finding};

/// What an engine does that answers `actual` to `case`, as a predicate. No engine is asked, so this
/// is a guess.
#[doc(hidden)]
pub fn guess_title(case: &Case, actual: &Observation) -> Option<String> {
    let difference = Difference::of_answer(case, actual)?;
    let mistake = difference.mistakes[0];
    Some(
        Title { reproducer: &Reproducer::unstudied(difference, mistake), is_smallest: false }
            .to_text(),
    )
}

/// The title of a cause with these reproducers.
pub(crate) fn title(reproducers: &[impl Borrow<Reproducer>], change: Option<Change>) -> String {
    let first = Title { reproducer: reproducers[0].borrow(), is_smallest: true };
    if change == Some(Change::Changed) {
        return first.of_change();
    }
    let mut schemes = Vec::new();
    for reproducer in reproducers {
        if let Some(Behaviour::OwnScheme(scheme)) = &reproducer.borrow().behaviour {
            schemes.extend(Some(code(&format!("{scheme}:"))).filter(|it| !schemes.contains(it)));
        }
    }
    match schemes.split_last() {
        None => first.to_text(),
        Some((only, [])) => format!("has rules of its own for {only} URLs"),
        Some((last, others)) => {
            format!("has rules of its own for {} and {last} URLs", others.join(", "))
        }
    }
}

/// Adds its smallest case to the title of each finding that shares its title with another.
pub(crate) fn distinguish<'a>(findings: impl Iterator<Item = &'a mut Finding>) {
    let mut findings: Vec<_> = findings.collect();
    findings.sort_by(|a, b| a.title.cmp(&b.title));
    for same in findings.chunk_by_mut(|a, b| a.title == b.title).filter(|it| it.len() > 1) {
        let example = |finding: &Finding| {
            let texts: Vec<_> = finding.case.texts().map(code).collect();
            match (&finding.case.base, &texts[..]) {
                (Some(_), [input, base, ..]) => format!(", as for {input} against {base}"),
                (_, [input, .., value]) => format!(", as for {value} on {input}"),
                _ => format!(", as for {}", texts[0]),
            }
        };
        let examples: Vec<_> = same.iter().map(|finding| example(finding)).collect();
        for (finding, example) in same.iter_mut().zip(&examples) {
            finding.title += &match examples.iter().filter(|it| *it == example).count() {
                1 => example.clone(),
                _ => format!("{example} ({})", finding.id),
            };
        }
    }
}

struct Title<'a> {
    reproducer: &'a Reproducer,
    /// Only a smallest case is an example of its cause. Without examples, cases with one cause are
    /// also more likely to get one title.
    is_smallest: bool,
}

impl Title<'_> {
    fn to_text(&self) -> String {
        let Reproducer { difference, mistake, step, behaviour, .. } = self.reproducer;
        let (subject, place) = (self.subject(), self.place());
        let title = match (behaviour, mistake.kind) {
            (Some(Behaviour::UnicodeVersion), _) => {
                return "follows another version of Unicode".to_owned();
            }
            (Some(Behaviour::Unsteady), _) => {
                "gives an answer that depends on earlier cases".to_owned()
            }
            (Some(Behaviour::KeepsSurrogates), _) => {
                format!("does not read a lone surrogate as U+FFFD{place}")
            }
            (Some(Behaviour::ChangesWhenRefusing(setter)), _) => {
                format!("changes the URL although the {setter} setter refuses")
            }
            (Some(Behaviour::Misreads(Misreading::Ignores('\t'))), _)
                if step.id() == S::StripTabs || !place.is_empty() =>
            {
                format!("drops a tab too early{place}")
            }
            (Some(Behaviour::Misreads(Misreading::Ignores(c))), kind)
                if kind != Kind::Accepts || !c.is_ascii_graphic() =>
            {
                format!("ignores {} in {}{place}", code_point(*c), self.part())
            }
            (Some(Behaviour::Misreads(Misreading::StopsAt(c))), _) => {
                format!("stops reading at {}{place}", code_point(*c))
            }
            (Some(Behaviour::Misreads(Misreading::ReadsAsSlash(c))), _) => {
                format!("reads {} as `/`{place}", code_point(*c))
            }
            (_, Kind::Dies) if mistake.field == Field::Timeout => format!("hangs on {subject}"),
            (_, Kind::Dies) => format!("crashes on {subject}"),
            (_, Kind::Omits) if mistake.field == Field::Failure => {
                format!("no longer supports {subject}")
            }
            (_, Kind::Omits) => format!("no longer reports {}", mistake.field),
            (_, Kind::Refuses) => format!("refuses {subject}"),
            (_, Kind::Accepts) => format!("accepts {subject}, although {}", self.rule()),
            _ if refused_setter(difference).is_some() => {
                format!("takes {subject}, although {}", self.rule())
            }
            _ if is_ignored(difference) => format!("ignores {subject}"),
            (_, Kind::LeavesUnencoded(_)) => {
                format!("leaves {} unencoded in {}{place}", self.miscoded_char(), self.part())
            }
            (_, Kind::Encodes(_)) => {
                format!("percent-encodes {} in {}{place}", self.miscoded_char(), self.part())
            }
            (_, Kind::LetterCase) => {
                format!("gets the case of letters wrong in {}{place}", self.part())
            }
            _ => self.wrong_text() + &place,
        };
        title + &self.needs() + &self.entry_point()
    }

    /// Why the standard refuses the case.
    fn rule(&self) -> &'static str {
        let step = self.reproducer.step;
        let of_uts46 = Uts46Rule::broken_in(self.case()).filter(|_| step.id() == S::DomainInvalid);
        of_uts46.map_or(step.summary(), Uts46Rule::summary)
    }

    /// What the engine does in place of the baseline's answer, which was wrong too.
    fn of_change(&self) -> String {
        let Reproducer { difference, mistake, .. } = self.reproducer;
        let (subject, part, place) = (self.subject(), self.part(), self.place());
        let title = match (mistake.kind, self.reproducer.replacement()) {
            (Kind::Refuses, _) => format!("now refuses {subject}, in place of a wrong value"),
            (Kind::Encodes(_), _) => {
                format!("now percent-encodes {} in {part}{place}", self.miscoded_char())
            }
            (Kind::LeavesUnencoded(_), _) => {
                format!("no longer percent-encodes {} in {part}{place}", self.miscoded_char())
            }
            _ if is_ignored(difference) => format!("now ignores {subject}"),
            (_, Some((_, was, ""))) => format!("now drops {} from {part}{place}", code(was)),
            (_, Some((_, "", is))) => format!("now adds {} to {part}{place}", code(is)),
            (_, Some((_, was, is))) => {
                format!("now writes {} for {} in {part}{place}", code(is), code(was))
            }
            _ => format!("now accepts {subject}, with a wrong value"),
        };
        title + &self.entry_point()
    }

    /// A scheme or a length that shrinking could not take away, as a fast path needs them.
    fn needs(&self) -> String {
        /// Shrinking leaves a run of `a` only where the length matters.
        const FILLER: &str = "aaaaaa";
        let case = self.case();
        let url = case.base.as_ref().unwrap_or(&case.input);
        let start =
            ["https://", "http://", "https:", "http:"].into_iter().find(|it| url.starts_with(it));
        let names_scheme = self.subject().contains(start.unwrap_or_default())
            && matches!(self.reproducer.mistake.kind, Kind::Dies | Kind::Refuses | Kind::Accepts);
        let scheme = start.filter(|_| self.is_smallest && !names_scheme);
        let long =
            case.texts().enumerate().find(|(_, text)| self.is_smallest && text.contains(FILLER));
        let length = long.map(|(index, text)| match index {
            0 => format!(", if the input has {} bytes", text.len()),
            1 if case.base.is_some() => format!(", if the base has {} bytes", text.len()),
            _ => format!(", if the value has {} bytes", text.len()),
        });
        scheme.map(|it| format!(", after `{it}`")).unwrap_or_default() + &length.unwrap_or_default()
    }

    fn case(&self) -> &Case {
        self.reproducer.case()
    }

    /// What the engine was given: "a host like `xn--`".
    fn subject(&self) -> String {
        let case = self.case();
        let like = |text: &str| {
            if self.is_smallest { format!(" like {}", code(text)) } else { String::new() }
        };
        let authority =
            case.input.split_once(':').and_then(|(scheme, rest)| split_authority(scheme, rest).0);
        match (case.all_ops().last(), &case.base, authority) {
            (Some(Op::Set(setter, "")), ..) => {
                format!("the empty string in the {setter} setter{}", self.of_url())
            }
            (Some(Op::Set(setter, value)), ..) => {
                format!("a value{} in the {setter} setter{}", like(value), self.of_url())
            }
            (Some(call), ..) => format!("a call of {}", call.name()),
            _ if case.via == Via::SearchParams => format!("a list{}", like(&case.input)),
            (_, Some(base), _) => {
                format!("a reference{} against a base{}", like(&case.input), like(base))
            }
            (.., Some(host)) if is_in_host_parser(self.reproducer.step) => {
                format!("a host{}", like(host))
            }
            _ => format!("a URL{}", like(&case.input)),
        }
    }

    /// Where it happens, unless that is in plain parsing.
    fn place(&self) -> String {
        match self.case().all_ops().last() {
            Some(Op::Set(setter, "")) => format!(" when {setter} is set to the empty string"),
            Some(Op::Set(setter, _)) => format!(" in the {setter} setter"),
            Some(call) => format!(" after {}", call.name()),
            None if self.case().base.is_some() => " when it resolves against a base".to_owned(),
            None => String::new(),
        }
    }

    fn entry_point(&self) -> String {
        let via = match self.case().via {
            Via::A | Via::Area => format!(", through <{}>", self.case().via),
            Via::Parse | Via::CanParse => format!(", through URL.{}", self.case().via),
            Via::SearchParams => ", through URLSearchParams".to_owned(),
            _ => String::new(),
        };
        via + if self.case().encoding.is_some() { ", in a legacy encoding" } else { "" }
    }

    /// The kind of URL, if the cause needs it.
    fn of_url(&self) -> &'static str {
        let mut kinds =
            SchemeKind::ALL.into_iter().filter(|&it| self.reproducer.trigger.has_scheme(it));
        match (kinds.next(), kinds.next()) {
            (Some(SchemeKind::File), None) => " of a file URL",
            (Some(SchemeKind::Special), None) if self.is_smallest => " of a special URL",
            (Some(SchemeKind::NonSpecial), None) if self.is_smallest => " of a non-special URL",
            _ => "",
        }
    }

    /// The part of the URL that is wrong: "the host of a file URL".
    fn part(&self) -> String {
        let is_opaque = (S::OpaqueQuery..=S::OpaqueEncode).contains(&self.reproducer.step.id());
        let name = match self.reproducer.mistake.field {
            Field::Getter(Getter::Pathname) if is_opaque => return "an opaque path".to_owned(),
            Field::Getter(Getter::Protocol) => "scheme",
            Field::Getter(Getter::Pathname) => "path",
            Field::Getter(Getter::Hostname) => "host",
            Field::Getter(Getter::Search) => "query",
            Field::Getter(Getter::Hash) => "fragment",
            Field::Getter(getter @ (Getter::Href | Getter::SearchParams))
                if self.of_url().is_empty() =>
            {
                return getter.to_string();
            }
            Field::Getter(getter) => getter.name(),
            _ if is_in_host_parser(self.reproducer.step) => "host",
            _ => "input",
        };
        format!("the {name}{}", self.of_url())
    }

    /// The code point that is encoded wrongly, and whether others go wrong alike.
    fn miscoded_char(&self) -> String {
        let others = self.reproducer.reach.iter().filter(|(name, _)| name.starts_with('"')).count();
        match self.reproducer.miscoded_char().unwrap_or_default() {
            '\u{80}'.. => "non-ASCII".to_owned(),
            '\u{1}' => "controls".to_owned(),
            c if others > 2 => {
                format!("{} and {others} other punctuation characters", code_point(c))
            }
            c => code_point(c),
        }
    }

    /// For a value that is wrong in no way that has a name.
    fn wrong_text(&self) -> String {
        let Reproducer { difference, mistake, step, .. } = self.reproducer;
        let Field::Getter(getter) = mistake.field else {
            return "gives an answer of the wrong kind".to_owned();
        };
        let part = self.part();
        let [expected, actual] =
            [&difference.expected, &difference.actual].map(|it| it.get(getter).unwrap_or_default());
        let (lacking, extra) = without_shared_ends(expected, actual);
        let last_op = self.case().all_ops().last();
        let is_typed = |text: &str| self.case().texts().any(|it| it.contains(text));
        let before = || crate::shrink::rewrites::before_last_op(self.case());
        let is_stale = before()
            .is_some_and(|it| referee::expected(&it, &mut Untraced).get(getter) == Some(actual));
        match (lacking, extra) {
            _ if self.case().encoding.is_some() && step.id() == S::QueryUtf8 => {
                format!("does not use UTF-8 for {part}")
            }
            _ if is_stale => format!("leaves {part} as it was"),
            _ if actual.is_empty() && last_op.is_none() && is_typed(expected) => {
                format!("ignores {part}")
            }
            _ if actual.is_empty() => format!("loses {part}"),
            _ if !self.is_smallest => match (lacking, extra) {
                _ if step.id() == S::SerializeDotPrefix => {
                    format!("gets the `/.` before the path wrong in {part}")
                }
                ("", _) => format!("has too much in {part}"),
                (_, "") => format!("leaves something out of {part}"),
                _ => format!("gets {part} wrong"),
            },
            ("", _) if step.id() == S::SerializeDotPrefix => format!("keeps `/.` in {part}"),
            (_, "") if step.id() == S::SerializeDotPrefix => format!("drops `/.` from {part}"),
            _ if getter == Getter::Pathname
                && let Some(text) = self.wrong_segments(expected, actual) =>
            {
                text
            }
            ("", _) if extra.len() > 1 && is_typed(extra) => {
                format!("keeps {} in {part}", code(extra))
            }
            ("", _) => format!("adds {} to {part}", code(extra)),
            (_, "") => format!("drops {} from {part}", code(lacking)),
            _ if matches!(getter, Getter::Href | Getter::Pathname) => {
                format!("writes {} for {} in {part}", code(extra), code(lacking))
            }
            _ => format!("gives {} for {} as {part}", code(actual), code(expected)),
        }
    }

    /// For two paths that are lists, and differ in one segment.
    fn wrong_segments(&self, expected: &str, actual: &str) -> Option<String> {
        let segments = |path| -> Option<Vec<&str>> {
            Some(if str::is_empty(path) {
                Vec::new()
            } else {
                str::strip_prefix(path, '/')?.split('/').collect()
            })
        };
        let (mut lacking, mut extra) = (segments(expected)?, segments(actual)?);
        while lacking.last().is_some_and(|last| extra.last() == Some(last)) {
            lacking.pop();
            extra.pop();
        }
        let shared = lacking.iter().zip(&extra).take_while(|(a, b)| a == b).count();
        let name = |segment: &str| match segment {
            "" => "an empty segment".to_owned(),
            _ => format!("a segment like {}", code(segment)),
        };
        let part = self.part();
        Some(match (&lacking[shared..], &extra[shared..]) {
            ([], [kept, ..]) if self.reproducer.step.id() == S::PathDoubleDot => {
                format!("keeps {} after `..`", name(kept))
            }
            ([], [""]) => format!("adds an empty segment to {part}"),
            ([], [kept, ..]) => format!("keeps {} in {part}", name(kept)),
            ([lost, ..], []) => format!("drops {} from {part}", name(lost)),
            ([""], [wrong]) => format!("keeps {} in {part}", name(wrong)),
            ([right], [""]) => format!("drops {} from {part}", name(right)),
            ([right], [wrong]) if right.len().max(wrong.len()) < 16 => {
                format!("writes {} for {} in {part}", code(wrong), code(right))
            }
            _ => return None,
        })
    }
}

fn code(text: &str) -> String {
    if text.is_empty() {
        "the empty string".to_owned()
    } else if let " " | "`" = text {
        code_point(text.chars().next().unwrap_or_default())
    } else {
        format!("`{}`", text::visible(&text::abridged(text, 32)))
    }
}

fn code_point(c: char) -> String {
    match c {
        ' ' => "a space".to_owned(),
        '\t' => "a tab".to_owned(),
        '!'..='~' if c != '`' => format!("`{c}`"),
        _ => format!("U+{:04X}", u32::from(c)),
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{InProcess, Setter, builtin};

    use super::*;
    use crate::compare::asker::run_directly;
    use crate::testing::{bent, difference, with_asker};

    #[track_caller]
    fn check(engine: InProcess, case: Case, expected: &str) {
        let found = difference(&engine, case);
        let mistake = found.mistakes[0];
        let reproducer =
            with_asker(&engine, |asker| run_directly(Reproducer::study(asker, found, mistake)));
        assert_eq!(title(&[reproducer], None), expected);
    }

    fn replacing(from: &'static str, to: &'static str) -> InProcess {
        bent(move |case| case.texts_mut().for_each(|text| *text = text.replace(from, to)))
    }

    #[test]
    fn a_title_says_what_the_engine_does() {
        check(builtin::url(), Case::new("a:/a:/.."), "keeps a segment like `a:` after `..`");
        check(builtin::url(), Case::new("a: ?"), "leaves a space unencoded in an opaque path");
        check(builtin::url(), Case::new("ws:xn--"), "refuses a host like `xn--`");
        let hostless = bent(|case| {
            if let Some(rest) = case.input.strip_prefix("file://") {
                case.input = format!("file://{}", &rest[rest.find('/').unwrap_or(rest.len())..]);
            }
        });
        check(hostless, Case::new("file://a"), "ignores the host of a file URL");
        check(replacing("\u{FFFD}", ""), Case::new("ws:a\u{FFFD}"), "ignores U+FFFD in the host");
        check(
            replacing("sftp:", "sftp://"),
            Case::new("sftp:"),
            "has rules of its own for `sftp:` URLs",
        );
        let keeping =
            bent(|case| case.input.extend(case.surrogates().to_vec().iter().map(|_| 'a')));
        let mut lone = Case::new("a:\u{FFFD}");
        lone.set_surrogates(vec![0xD800]);
        check(keeping, lone, "does not read a lone surrogate as U+FFFD");
        let corrupting =
            bent(|case| case.ops.iter_mut().for_each(|(_, value)| *value = "b:".to_owned()));
        let refused = Case::new("a:").with_op(Setter::Href, "");
        check(corrupting, refused, "changes the URL although the href setter refuses");
    }

    #[test]
    fn a_guess_quotes_nothing_of_its_case() {
        let guess = |input| guess_title(&Case::new(input), &Observation::Failure);
        assert_eq!(guess("http://xn--a/").as_deref(), Some("refuses a host"));
        assert_eq!(guess("http://"), None);
    }
}
