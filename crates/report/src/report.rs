//! Saved runs and findings, together.

use serde::Serialize;
use urlproof_differ::{Finding, Findings};
use urlproof_engines::json;
use urlproof_runner::Run;
use urlproof_runner::files::{self, FORMAT};

use crate::{export, html, text};

/// Runs and findings, to be shown in any [`Format`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The runs, in the order given.
    pub runs: Vec<Run>,
    /// The findings of all shards, merged.
    pub findings: Option<Findings>,
    /// For each run, a command line that a `--filter` turns into a rerun of one of its tests.
    pub rerun_commands: Vec<String>,
    /// WPT's commit, for `wptreport`, where a run does not record it.
    pub revision: Option<String>,
    /// Whether text lists every failing and superseded test, and not one for each cause.
    pub is_verbose: bool,
    /// Whether the findings were asked for one by one, and so none is to be cut short.
    pub(crate) is_in_full: bool,
}

/// A form of output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal.
    Text,
    /// What [`Report::read`] reads.
    Json,
    /// One page that works offline.
    Html,
    /// A summary for a pull request.
    Markdown,
    /// A draft of a bug report for each finding.
    Bug,
    /// JUnit XML.
    Junit,
    /// wptrunner's JSON, for wpt.fyi. It needs runs.
    Wptreport,
    /// Expectations for Gecko and Servo. It needs runs.
    Ini,
    /// New entries for WPT's data files. It needs findings.
    Wpt,
}

/// A report in one format.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Document {
    /// All of it as one text, unless the format does not allow that for this report.
    pub text: Option<String>,
    /// The same as files for a folder, each with its name, if the format has several.
    pub files: Option<Vec<(String, String)>>,
    /// What the format could not hold.
    pub warnings: Vec<String>,
}

impl From<String> for Document {
    fn from(text: String) -> Self {
        Self { text: Some(text), ..Self::default() }
    }
}

impl From<Vec<Run>> for Report {
    fn from(runs: Vec<Run>) -> Self {
        Self { runs, ..Self::default() }
    }
}

impl From<Findings> for Report {
    fn from(findings: Findings) -> Self {
        Self { findings: Some(findings), ..Self::default() }
    }
}

impl Report {
    /// Keeps what is about the engines with these names.
    pub fn retain_engines(&mut self, names: &[String]) {
        self.runs.retain(|run| names.contains(&run.engine.name));
        if let Some(findings) = &mut self.findings {
            findings.engines.retain(|summary| names.contains(&summary.info.name));
            findings.findings.retain(|finding| names.contains(&finding.engine));
        }
        self.findings
            .take_if(|findings| findings.engines.is_empty() && findings.findings.is_empty());
    }

    /// Keeps the findings and fixes with these ids, and has them shown in full, known ones too. The
    /// error is the first id that none has.
    #[doc(hidden)]
    pub fn select_findings<'a>(&mut self, ids: &'a [String]) -> Result<(), &'a str> {
        let all = || self.findings.iter().flat_map(|it| it.findings.iter().chain(&it.fixes));
        if let Some(id) = ids.iter().find(|id| all().all(|finding| finding.id != **id)) {
            return Err(id);
        }
        if let Some(findings) = &mut self.findings {
            findings.findings.retain(|finding| ids.contains(&finding.id));
            findings.fixes.retain(|finding| ids.contains(&finding.id));
        }
        self.is_in_full = true;
        Ok(())
    }

    /// The report in `format`, or a message that it has nothing that the format could hold.
    pub fn render(&self, format: Format) -> Result<Document, String> {
        let need_runs = |name| {
            if self.runs.is_empty() {
                Err(format!("the {name} format needs the results of `urlproof run`"))
            } else {
                self.require_all_getters(name)
            }
        };
        let need_findings = |name| {
            self.findings
                .as_ref()
                .ok_or(format!("the {name} format needs the findings of `urlproof diff`"))
        };
        Ok(match format {
            Format::Text => text::report(self).into(),
            Format::Json => self.to_json().into(),
            Format::Html => html::render(self).into(),
            Format::Markdown => export::markdown::report(self).into(),
            Format::Bug => export::bug::drafts(need_findings("bug")?).into(),
            Format::Junit => export::junit::render(self).into(),
            Format::Wptreport => {
                need_runs("wptreport").map(|()| export::wptreport::render(self))?
            }
            Format::Ini => need_runs("ini").map(|()| export::ini::render(&self.runs))?,
            Format::Wpt => export::wpt::render(need_findings("wpt")?),
        })
    }

    /// For a terminal when the report goes elsewhere: the verdicts, and the titles of the findings.
    #[doc(hidden)]
    pub fn to_summary(&self) -> String {
        text::summary(self)
    }

    /// WPT's formats would claim a pass for what `--only` left out.
    pub(crate) fn require_all_getters(&self, format: &str) -> Result<(), String> {
        match self.runs.iter().find(|run| !run.only.is_all()) {
            Some(Run { engine, only, .. }) => Err(format!(
                "the {format} format needs every getter, and the run of {engine} judged only {only}"
            )),
            None => Ok(()),
        }
    }

    pub(crate) fn all_findings(&self) -> &[Finding] {
        self.findings.as_ref().map_or(&[], |findings| &findings.findings)
    }

    fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Both<'a> {
            #[serde(skip_serializing_if = "Option::is_none")]
            format: Option<u32>,
            #[serde(flatten)]
            findings: Option<&'a Findings>,
            #[serde(skip_serializing_if = "Option::is_none")]
            runs: Option<&'a [Run]>,
        }

        if let (Some(findings), []) = (&self.findings, &self.runs[..]) {
            return files::to_reviewable_json(findings, 3);
        }
        let both = Both {
            format: self.findings.is_none().then_some(FORMAT),
            findings: self.findings.as_ref(),
            runs: Some(&self.runs),
        };
        // Thousands of results are for a program to read, and are written the quick way.
        json::to_visible(serde_json::to_string(&both).expect("results are plain data") + "\n")
    }
}
