//! Names for the parts of a URL or a file path, as it is typed.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;
use urlproof_engines::text;
use urlproof_spec::{Untraced, urlencoded};

use crate::text::{BOLD, DIM, WIDTH};

/// The parts of a URL, a relative reference or a file path. Nothing is normalized or added, and what
/// is absent is `None`. The examples are of `https://me@example.com:8081/bob/app.min.js?a=1#nose?b=2`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Parts {
    /// The whole text.
    pub input: String,
    /// `https`. A drive letter is no scheme.
    pub scheme: Option<String>,
    /// `me@example.com:8081`
    pub authority: Option<String>,
    /// `me`
    pub userinfo: Option<String>,
    /// `example.com`
    pub host: Option<String>,
    /// `8081`
    pub port: Option<String>,
    /// `/bob/app.min.js`
    pub path: Option<String>,
    /// `a=1`
    pub query: Option<String>,
    /// `nose?b=2`
    pub fragment: Option<String>,
    /// `https://example.com:8081`: all up to the end of the authority, less the userinfo.
    pub origin: Option<String>,
    /// `/bob/app.min.js?a=1#nose?b=2`: all after the origin.
    pub post_origin: Option<String>,
    /// `https://me@example.com:8081/bob/app.min.js`: all before the query and the fragment.
    pub uri_base: Option<String>,
    /// `?a=1#nose?b=2`: the query and the fragment.
    pub quag: Option<String>,
    /// `nose`: the fragment up to a `?` or `:~:`.
    pub anchor: Option<String>,
    /// `?b=2`: from the fragment's first `?` up to the next, or to `:~:`.
    pub fragment_query: Option<String>,
    /// `https://me@example.com:8081/bob/`: all before the file.
    pub directory: Option<String>,
    /// `app.min.js`: the path after its last slash.
    pub file: Option<String>,
    /// `app`: the file up to its extension. Leading dots are part of it.
    pub file_base: Option<String>,
    /// `.min.js`
    pub extension: Option<String>,
    /// `.js`
    pub extension_base: Option<String>,
    /// The decoded pairs of the query, then of the fragment query. Of one name, the last stays.
    pub parameters: BTreeMap<String, String>,
    /// The name and place of each part that is present.
    #[serde(skip)]
    spans: Vec<(&'static str, Range<usize>)>,
}

impl Parts {
    /// Takes `input` apart.
    pub fn of(input: &str) -> Self {
        let find = |range: Range<usize>, pattern: &str| {
            input[range.clone()].find(pattern).map(|index| range.start + index)
        };
        let hash = find(0..input.len(), "#");
        let question_mark = find(0..hash.unwrap_or(input.len()), "?");
        let base_end = question_mark.or(hash).unwrap_or(input.len());

        let scheme = scheme_length(&input[..base_end]).map(|length| 0..length);
        let is_special = |name: &str| {
            ["http", "https", "ws", "wss", "ftp", "file"]
                .iter()
                .any(|it| it.eq_ignore_ascii_case(name))
        };
        let slashes: &[char] = if scheme.clone().is_none_or(|it| is_special(&input[it])) {
            &['/', '\\']
        } else {
            &['/']
        };
        let after_scheme = scheme.as_ref().map_or(0, |scheme| scheme.end + 1);
        let authority = input[after_scheme..base_end].strip_prefix("//").map(|rest| {
            after_scheme + 2..after_scheme + 2 + rest.find(slashes).unwrap_or(rest.len())
        });
        let userinfo =
            authority.clone().and_then(|it| Some(it.start..it.start + input[it].rfind('@')?));
        let host_and_port = authority
            .clone()
            .map(|it| userinfo.as_ref().map_or(it.start, |userinfo| userinfo.end + 1)..it.end);
        let colon = host_and_port
            .clone()
            .and_then(|it| find(find(it.clone(), "]").unwrap_or(it.start)..it.end, ":"));

        let path = authority.as_ref().map_or(after_scheme, |authority| authority.end)..base_end;
        let file = input[path.clone()]
            .rfind(slashes)
            .map_or(path.start, |slash| path.start + slash + 1)..base_end;
        let after_dots = base_end - input[file.clone()].trim_start_matches('.').len();
        let first_dot = find(after_dots..base_end, ".");

        let fragment = hash.map(|hash| hash + 1..input.len());
        let undirected =
            fragment.clone().map(|it| it.start..find(it.clone(), ":~:").unwrap_or(it.end));
        let inner_mark = undirected.clone().and_then(|it| find(it, "?"));
        let fragment_query = inner_mark
            .zip(undirected.clone())
            .map(|(mark, it)| mark..find(mark + 1..it.end, "?").unwrap_or(it.end));

        let mut spans = Vec::new();
        let mut part = |name: &'static str, span: Option<Range<usize>>| {
            spans.extend(span.clone().map(|span| (name, span)));
            span.map(|span| input[span].to_owned())
        };
        let unless_empty = |span: Range<usize>| (!span.is_empty()).then_some(span);
        let origin_end = authority.as_ref().map(|authority| authority.end);
        let mut parts = Self {
            input: input.to_owned(),
            scheme: part("scheme", scheme),
            authority: part("authority", authority),
            userinfo: part("userinfo", userinfo.clone()),
            host: part("host", host_and_port.clone().map(|it| it.start..colon.unwrap_or(it.end))),
            port: part("port", colon.zip(host_and_port).map(|(colon, it)| colon + 1..it.end)),
            path: part("path", Some(path)),
            query: part("query", question_mark.map(|mark| mark + 1..hash.unwrap_or(input.len()))),
            fragment: part("fragment", fragment),
            origin: part("origin", origin_end.map(|end| 0..end)),
            post_origin: part("post-origin", Some(origin_end.unwrap_or(0)..input.len())),
            uri_base: part("URI base", Some(0..base_end)),
            quag: part("quag", unless_empty(base_end..input.len())),
            anchor: part("anchor", undirected.map(|it| it.start..inner_mark.unwrap_or(it.end))),
            fragment_query: part("fragment query", fragment_query),
            directory: part("directory", unless_empty(0..file.start)),
            file: part("file", unless_empty(file.clone())),
            file_base: part("file base", unless_empty(file.start..first_dot.unwrap_or(base_end))),
            extension: part("extension", first_dot.map(|dot| dot..base_end)),
            extension_base: part(
                "extension base",
                first_dot.and(input[..base_end].rfind('.')).map(|dot| dot..base_end),
            ),
            parameters: BTreeMap::new(),
            spans,
        };
        if let Some((origin, userinfo)) = parts.origin.as_mut().zip(userinfo) {
            origin.replace_range(userinfo.start..=userinfo.end, "");
        }
        let queries =
            [parts.query.as_deref(), parts.fragment_query.as_deref().map(|query| &query[1..])];
        parts.parameters = queries
            .into_iter()
            .flatten()
            .flat_map(|query| urlencoded::parse(query, &mut Untraced))
            .collect();
        parts
    }

    /// A diagram for a terminal, with each part under its place in the text if that fits.
    pub fn to_text(&self) -> String {
        const LABEL: usize = 16;
        let whole = text::visible(&self.input);
        let mut output = format!("{:LABEL$}{BOLD}{whole}{BOLD:#}\n", "");
        for (name, span) in &self.spans {
            let indent = if LABEL + whole.width() <= WIDTH {
                text::visible(&self.input[..span.start]).width()
            } else {
                0
            };
            let value = if *name == "origin" {
                self.origin.as_deref().unwrap_or_default()
            } else {
                &self.input[span.clone()]
            };
            let value = if value.is_empty() {
                format!("{DIM}(empty){DIM:#}")
            } else {
                text::visible(value)
            };
            push_line!(output, "{name:LABEL$}{DIM}{}{DIM:#}{value}", "·".repeat(indent));
        }
        for (index, (name, value)) in self.parameters.iter().enumerate() {
            push_line!(
                output,
                "{:LABEL$}{} = {}",
                if index == 0 { "parameters" } else { "" },
                text::quoted(name),
                text::quoted(value)
            );
        }
        output
    }
}

fn scheme_length(text: &str) -> Option<usize> {
    let (scheme, rest) = text.split_once(':')?;
    let is_scheme = scheme.starts_with(|c: char| c.is_ascii_alphabetic())
        && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    let is_drive = scheme.len() == 1 && rest.starts_with(['/', '\\']) && !rest.starts_with("//");
    (is_scheme && !is_drive).then_some(scheme.len())
}
