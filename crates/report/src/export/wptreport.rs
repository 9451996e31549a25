//! wptrunner's `wptreport.json`.

use serde_json::{Value, json};
use urlproof_runner::{Run, Source};

use super::subtests;
use crate::{Document, Report};

pub(crate) fn render(report: &Report) -> Document {
    let mut warnings = Vec::new();
    let mut render_run = |run: &Run| {
        let revision = report.revision.as_deref().or(run.data.iter().find_map(Source::revision)).unwrap_or_else(|| {
            warnings = vec!["the data's WPT commit is not known; wpt.fyi needs it, so give it with `report --revision`".to_owned()];
            "unknown"
        });
        urlproof_engines::json::to_ascii(to_json(run, revision).to_string() + "\n")
    };
    let files: Vec<_> = super::file_stems(&report.runs)
        .into_iter()
        .zip(&report.runs)
        .map(|(stem, run)| (stem + ".json", render_run(run)))
        .collect();
    Document { text: (files.len() == 1).then(|| files[0].1.clone()), files: Some(files), warnings }
}

fn to_json(run: &Run, revision: &str) -> Value {
    let results = subtests::by_test(run).into_iter().map(|(id, subtests)| {
        let subtests: Vec<_> = subtests.iter().map(|it| json!({ "name": it.name, "status": it.wpt_status(), "message": it.message })).collect();
        let test = format!("/{}/{}.html{}", if id.is_wpt { "url" } else { "urlproof" }, id.stem, id.variant);
        json!({ "test": test, "status": "OK", "message": null, "duration": 0, "subtests": subtests })
    });
    let os = match run.os.as_deref() {
        Some("macos") => "mac",
        os => os.unwrap_or("unknown"),
    };
    json!({
        "run_info": { "product": run.engine.name, "browser_version": run.engine.version, "os": os, "revision": revision },
        "time_start": run.started.as_millisecond(),
        "time_end": run.finished.unwrap_or(run.started).as_millisecond(),
        "results": results.collect::<Vec<_>>(),
    })
}
