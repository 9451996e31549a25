//! The cases one change away from a smallest case. How an engine answers them shows what its bug
//! needs, and how far it reaches.

use urlproof_engines::{Case, Op, Setter, Via, text};

use crate::compare::mistake::Mistake;
use crate::order::PUNCTUATION;
use crate::shrink::edits::{Edit, in_each_text, punctuation_substitutions};
use crate::shrink::rewrites::{self, PLAIN_URLS, with_op_at};

/// A longer text is changed only at its ends.
const MAX_PLACES: usize = 24;

/// A neighbour with a name stands for a setting that a finding can be said to reach.
pub(super) struct Neighbour {
    pub(super) name: Option<String>,
    pub(super) case: Case,
}

pub(super) fn neighbours(case: &Case, mistake: Mistake) -> Vec<Neighbour> {
    let named = other_settings(case, mistake).into_iter().map(|(name, case)| (Some(name), case));
    let edits = small_edits(case)
        .into_iter()
        .chain(rewrites::fewer_parts(case))
        .chain(punctuation_substitutions(case, None).into_iter().take(2).flatten());
    let unnamed = edits.map(|edit| edit.apply(case)).chain(other_surroundings(case));
    let mut all: Vec<Neighbour> = Vec::new();
    for (name, other) in named.chain(unnamed.map(|case| (None, case))) {
        if other != *case && (name.is_some() || all.iter().all(|it| it.case != other)) {
            all.push(Neighbour { name, case: other });
        }
    }
    all
}

/// Each code point dropped, made a letter, and followed by a letter.
fn small_edits(case: &Case) -> Vec<Edit> {
    in_each_text(case, |text, edit| {
        let count = text.chars().count();
        edit(0..0, "a".into());
        for (place, (start, c)) in text.char_indices().enumerate() {
            let end = start + c.len_utf8();
            if place < MAX_PLACES / 2 || place + MAX_PLACES / 2 >= count {
                edit(start..end, "".into());
                edit(start..end, if c == 'a' { "b" } else { "a" }.into());
                edit(end..end, "a".into());
            }
        }
    })
}

/// The case with its URL, which is the base if it has one, replaced.
fn with_url(case: &Case, url: String) -> Case {
    let mut case = case.clone();
    *case.base.as_mut().unwrap_or(&mut case.input) = url;
    case
}

/// The same text with more around it, on other URLs, and through related ops.
fn other_surroundings(case: &Case) -> Vec<Case> {
    let url = case.base.as_ref().unwrap_or(&case.input);
    let mut cases: Vec<_> =
        ["/", "/a", "?a", "#a"].map(|end| with_url(case, format!("{url}{end}"))).into();
    if let Some((scheme, rest)) = url.split_once(':') {
        let schemes = ["a", "ws", "https", "file"];
        cases.extend(schemes.map(|other| with_url(case, format!("{other}:{rest}"))));
        let (authority, tail) = split_authority(scheme, rest);
        let host = authority.filter(|host| !host.is_empty()).unwrap_or("a");
        for authority in [host.to_owned(), format!("a@{host}"), format!("{host}:1")] {
            cases.push(with_url(case, format!("{scheme}://{authority}{tail}")));
        }
    }
    if case.base.is_some() || case.all_ops().next().is_some() {
        cases.extend(PLAIN_URLS.map(|plain| with_url(case, plain.to_owned())));
    } else if !matches!(case.via, Via::CanParse | Via::SearchParams) {
        let mut through_href = case.clone().with_op(Setter::Href, &case.input);
        through_href.input = "a:".to_owned();
        cases.push(through_href);
    }
    if let Some((index, Op::Set(setter, value))) = case.all_ops().enumerate().last() {
        let twin = match setter {
            Setter::Host => Setter::Hostname,
            Setter::Username => Setter::Password,
            Setter::Search => Setter::Hash,
            _ => setter,
        };
        cases.push(with_op_at(case, index, Some(Op::Set(twin, value))));
    }
    cases
}

/// Known findings store these names, so a name must keep standing for the same case.
fn other_settings(case: &Case, mistake: Mistake) -> Vec<(String, Case)> {
    let url = case.base.as_ref().unwrap_or(&case.input);
    let Some((scheme, rest)) = url.split_once(':') else {
        return Vec::new();
    };
    let (authority, tail) = split_authority(scheme, rest);
    let slash = if tail.is_empty() || tail.starts_with(['/', '\\', '?', '#']) { "" } else { "/" };
    let schemes =
        [("a", "non-special URLs with a host"), ("http", "http URLs"), ("file", "file URLs")];
    let in_scheme = |(other, name): (&str, &str)| {
        let url = format!("{other}://{}{slash}{tail}", authority.unwrap_or("a"));
        (name.to_owned(), with_url(case, url))
    };
    let mut settings: Vec<_> = schemes.map(in_scheme).into();

    if case.all_ops().next().is_none() && case.base.is_none() && case.via == Via::Constructor {
        let (before_hash, hash) = tail.split_once('#').unwrap_or((tail, ""));
        let (path, search) = before_hash.split_once('?').unwrap_or((before_hash, ""));
        let host = authority.filter(|host| *host != "a").unwrap_or("");
        let values = [
            (Setter::Host, host),
            (Setter::Pathname, path),
            (Setter::Search, search),
            (Setter::Hash, hash),
        ];
        for (setter, value) in values.into_iter().filter(|(_, value)| !value.is_empty()) {
            let case = Case::new(format!("{scheme}://a/")).with_op(setter, value);
            settings.push((format!("the {setter} setter"), case));
        }
    }

    if let Some(class) = mistake.kind.encoded_class() {
        let edits =
            punctuation_substitutions(case, Some(class)).into_iter().next().unwrap_or_default();
        let named = |(c, edit): (char, Edit)| (text::quoted(&c.to_string()), edit.apply(case));
        settings.extend(PUNCTUATION.chars().zip(edits).map(named));
    }
    settings
}

pub(super) fn split_authority<'a>(scheme: &str, rest: &'a str) -> (Option<&'a str>, &'a str) {
    let start = match scheme {
        "http" | "https" | "ws" | "wss" | "ftp" => Some(rest.trim_start_matches('/')),
        _ => rest.strip_prefix("//"),
    };
    start.map_or((None, rest), |start| {
        let (authority, tail) =
            start.split_at(start.find(['/', '\\', '?', '#']).unwrap_or(start.len()));
        (Some(authority), tail)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compare::mistake::Kind;
    use crate::finding::Field;

    #[test]
    fn neighbours_fill_what_is_empty_and_move_to_other_settings() {
        let mistake = Mistake::new(Field::Failure, Kind::Refuses);
        let has =
            |case: Case, other: Case| neighbours(&case, mistake).iter().any(|it| it.case == other);
        let emptied = |url| Case::new(url).with_op(Setter::Pathname, "");
        assert!(has(emptied("a://"), emptied("a://a")));
        assert!(has(Case::new("ws:xn--"), Case::new("ws://a/").with_op(Setter::Host, "xn--")));
        assert!(!has(Case::new("a:"), Case::new("a:")));
        assert!(neighbours(&Case::new("!".repeat(60_000)), mistake).len() < 100);
    }
}
