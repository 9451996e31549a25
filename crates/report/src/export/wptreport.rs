//! wptrunner's `wptreport.json`, in the form that wpt.fyi takes.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use urlproof_engines::text;
use urlproof_runner::imported::TestName;
use urlproof_runner::{Run, Source};

use super::subtests::{self, Subtest};
use crate::{Document, Report};

/// The products that wpt.fyi knows, from its `shared/browsers.go`.
const PRODUCTS: [&str; 20] = [
    "android_webview",
    "blitz",
    "chrome",
    "chrome_android",
    "chrome_ios",
    "chromium",
    "deno",
    "edge",
    "epiphany",
    "firefox",
    "firefox_android",
    "flow",
    "ladybird",
    "node.js",
    "safari",
    "servo",
    "uc",
    "webkitgtk",
    "wktr",
    "wpewebkit",
];

pub(crate) fn render(report: &Report) -> Document {
    let mut warnings = Vec::new();
    let mut render_run = |run: &Run| {
        let run_info = run_info(run, report.revision.as_deref(), |warning| {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        });
        urlproof_engines::json::to_ascii(to_json(run, &run_info).to_string() + "\n")
    };
    let files: Vec<_> = super::file_stems(&report.runs)
        .into_iter()
        .zip(&report.runs)
        .map(|(stem, run)| (stem + ".json", render_run(run)))
        .collect();
    Document { text: (files.len() == 1).then(|| files[0].1.clone()), files: Some(files), warnings }
}

fn to_json(run: &Run, run_info: &Value) -> Value {
    let mut results = BTreeMap::new();
    for (id, subtests) in subtests::by_test(run) {
        let path = format!("/{}/{}", if id.is_wpts { "url" } else { "urlproof" }, id.name);
        results.insert((path, id.subsuite), ("OK", None, subtests));
    }
    for page in run.imported.iter().flat_map(|imported| &imported.unfinished) {
        let TestName { path, variant, subsuite, .. } = TestName::of(&page.test);
        let key = (format!("{path}{variant}"), subsuite.to_owned());
        let (status, message, _) = results.entry(key).or_default();
        // Any other reason is in urlproof's own words.
        let is_wptrunners = page
            .status
            .bytes()
            .all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_punctuation());
        (*status, *message) =
            if is_wptrunners { (&*page.status, None) } else { ("ERROR", Some(&page.status)) };
    }
    let results = results.into_iter().map(|((test, subsuite), (status, message, subtests))| {
        let subtests: Vec<_> = subtests.iter().map(subtest_to_json).collect();
        let mut result = json!({ "test": test, "status": status, "message": message, "duration": 0, "subtests": subtests });
        if !subsuite.is_empty() {
            result["subsuite"] = subsuite.into();
        }
        result
    });
    json!({
        "run_info": run_info,
        "time_start": run.started.as_millisecond(),
        "time_end": run.finished.unwrap_or(run.started).as_millisecond(),
        "results": results.collect::<Vec<_>>(),
    })
}

fn subtest_to_json(subtest: &Subtest) -> Value {
    let Subtest { name, message, .. } = subtest;
    let mut json = json!({ "name": name, "status": subtest.wpt_status(), "message": message });
    if subtest.is_intermittent {
        (json["expected"], json["known_intermittent"]) = (json!("PASS"), json!(["FAIL"]));
    }
    json
}

fn run_info(run: &Run, revision: Option<&str>, mut warn: impl FnMut(String)) -> Value {
    let os = match run.os.as_deref() {
        Some("macos") => "mac",
        Some("windows") => "win",
        os => os.unwrap_or("unknown"),
    };
    let (name, version) = (run.engine.name.as_str(), run.engine.version.as_str());
    let known = product(name, os);
    // Only what wpt.fyi can take at all is changed for its sake.
    let plain = known.and_then(|_| plain_version(version));
    if known.is_none() {
        warn(format!("wpt.fyi has no product named {}, and will not show it", text::quoted(name)));
    } else if plain.is_none() {
        warn(format!("wpt.fyi cannot read the version {}", text::quoted(version)));
    }
    if !run.passes_omitted.is_empty() {
        warn("the files that were read list only failures, so the report has no passes".to_owned());
    }
    // The data that an imported run was matched to is not what it ran.
    let revision =
        revision.or(run.imported.as_ref().map(|it| it.revision.as_deref().unwrap_or("unknown")));
    let revision = revision.map_or_else(|| revision_of(&run.data), Ok).unwrap_or_else(|why| {
        warn(why.to_owned());
        "unknown"
    });
    let is_full = revision.len() == 40 && revision.bytes().all(|byte| byte.is_ascii_hexdigit());
    if !is_full && revision != "unknown" {
        warn(format!(
            "wpt.fyi needs all 40 digits of WPT's commit, not {}",
            text::quoted(revision)
        ));
    }
    json!({
        "product": known.unwrap_or(name),
        "browser_version": plain.unwrap_or(version),
        "os": os,
        "revision": revision,
    })
}

fn product(engine: &str, os: &str) -> Option<&'static str> {
    let name = match (engine, os) {
        ("node", _) => "node.js",
        ("webkit", "mac") => "safari",
        ("webkit", _) => "webkitgtk",
        _ => engine,
    };
    PRODUCTS.into_iter().find(|product| product.eq_ignore_ascii_case(name))
}

/// The start of `version` that wpt.fyi reads: up to four numbers, and then perhaps a suffix such as
/// Firefox's `a1`, or one word for a channel.
fn plain_version(version: &str) -> Option<&str> {
    let version = version.strip_prefix('v').unwrap_or(version);
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut end = Some(digits(version)).filter(|&length| length > 0)?;
    for _ in 1..4 {
        match version[end..].strip_prefix('.').map(digits) {
            Some(length @ 1..) => end += 1 + length,
            _ => break,
        }
    }
    let rest = &version[end..];
    let is_prerelease = rest.strip_prefix(['a', 'b']).is_some_and(|it| it.parse::<u32>().is_ok());
    let is_channel = ["alpha", "beta", "dev", "canary", "nightly", "preview"]
        .iter()
        .any(|channel| rest.strip_prefix(' ') == Some(channel));
    Some(if is_prerelease || is_channel { version } else { &version[..end] })
}

/// The commit that the tests are those of, or why there is none.
fn revision_of(sources: &[Source]) -> Result<&str, &'static str> {
    if sources.iter().any(|source| matches!(source, Source::Path { modified: true, .. })) {
        return Err(
            "the checkout's URL tests have uncommitted changes, so the report claims no commit of WPT",
        );
    }
    let mut revisions = sources.iter().filter_map(Source::revision);
    let first = revisions.next().ok_or(
        "the data's WPT commit is not known; wpt.fyi needs it, so give it with `report --revision`",
    )?;
    match revisions.all(|other| other == first) {
        true => Ok(first),
        false => Err("the tests are from several commits of WPT, so the report claims none"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_version_is_cut_to_what_wpt_fyi_reads() {
        for (version, expected) in [
            ("153.9.0esr", Some("153.9.0")),
            ("v20.1.0-nightly2026", Some("20.1.0")),
            ("1.2.3.4.5", Some("1.2.3.4")),
            ("155.0a1", Some("155.0a1")),
            ("150.0 dev", Some("150.0 dev")),
            ("2.50. (build 7)", Some("2.50")),
            ("trunk", None),
        ] {
            assert_eq!(plain_version(version), expected);
        }
    }
}
