//! Reads saved runs, saved findings and other runners' results into one [`Report`].

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;
use urlproof_differ::Findings;
use urlproof_runner::files::{self, TextFile};
use urlproof_runner::imported::{self, Opened, Wptreport};
use urlproof_runner::{Data, Error, SavedRuns};

use crate::Report;

/// CI services unpack each artifact into a folder of its own, so folders are read a few levels down.
const MAX_DEPTH: usize = 4;

/// Wptreports wait until all are read, as several may be chunks of one run.
struct Reader<'a> {
    report: &'a mut Report,
    wptreports: Vec<Wptreport>,
    /// For each wptreport, how many of urlproof's own runs came before it.
    places: Vec<usize>,
    files: usize,
}

impl Report {
    /// Reads and merges the JSON of `run`, `diff` and `report`, wptrunner's `wptreport.json`,
    /// gzipped or not, and the expected results of Chromium, WebKit and Ladybird. A folder stands for its files.
    pub fn read(paths: &[PathBuf]) -> Result<Self, Error> {
        Self::read_with_tests(paths, &[])
    }

    /// Like [`Report::read`], and matches the subtests of wptreports to the tests that
    /// [`Data::find`] gives for `tests`.
    #[doc(hidden)]
    pub fn read_with_tests(paths: &[PathBuf], tests: &[PathBuf]) -> Result<Self, Error> {
        let mut report = Self::default();
        let mut reader = Reader::new(&mut report);
        for path in paths {
            let before = reader.files;
            match path.is_dir() {
                true => reader.add_folder(path, 0)?,
                false => reader.add(imported::open_results(path)?)?,
            }
            if reader.files == before {
                return Err(Error::new(path, "the folder holds no saved results"));
            }
        }
        reader.finish(tests).map(|()| report)
    }

    /// Adds the runs and the findings that `file` holds.
    pub fn add(&mut self, file: &TextFile) -> Result<(), Error> {
        let mut reader = Reader::new(self);
        reader.add(Opened::of(file.clone())?)?;
        reader.finish(&[])
    }

    fn add_own(&mut self, file: &TextFile) -> Result<(), Error> {
        let keys: BTreeMap<String, IgnoredAny> = file.parse(file.text()).unwrap_or_default();
        let has = |name: &str| keys.contains_key(name);
        if !has("runs") && !has("findings") {
            // This names broken JSON or a newer format. It reads the file twice, so it is left for last.
            file.parse_stored::<IgnoredAny>()?;
            return Err(file.error_at(file.text(), "this holds neither the \"runs\" of `urlproof run` nor the \"findings\" of `urlproof diff`"));
        }
        if has("runs") {
            self.runs.append(&mut SavedRuns::parse(file)?.runs);
        }
        if has("findings") {
            let findings = Findings::parse(file)?;
            match &mut self.findings {
                Some(earlier) => earlier.merge(findings),
                None => self.findings = Some(findings),
            }
        }
        Ok(())
    }
}

impl<'a> Reader<'a> {
    fn new(report: &'a mut Report) -> Self {
        Self { report, wptreports: Vec::new(), places: Vec::new(), files: 0 }
    }

    fn add(&mut self, opened: Opened) -> Result<(), Error> {
        self.files += 1;
        match opened {
            Opened::Text(file) => self.report.add_own(&file),
            Opened::Wptreports(mut reports) => {
                self.wptreports.append(&mut reports);
                self.places.resize(self.wptreports.len(), self.report.runs.len());
                Ok(())
            }
        }
    }

    /// A folder may hold other things too. What is named as JSON must be results.
    fn add_folder(&mut self, folder: &Path, depth: usize) -> Result<(), Error> {
        let is_own = |text: &str| text.trim_start().starts_with('{') && text.contains("\"format\"");
        for path in files::list_folder(folder)? {
            let name = path.to_string_lossy().to_ascii_lowercase();
            if path.is_dir() && depth < MAX_DEPTH {
                self.add_folder(&path, depth + 1)?;
            } else if name.ends_with(".json") || name.ends_with(".json.gz") {
                self.add(imported::open(&path)?)?;
            } else {
                let open =
                    if name.ends_with(".txt") { imported::open_results } else { imported::open };
                match open(&path) {
                    Ok(Opened::Text(file)) if !is_own(file.text()) => {}
                    Ok(opened) => self.add(opened)?,
                    Err(_) => {}
                }
            }
        }
        Ok(())
    }

    fn finish(self, tests: &[PathBuf]) -> Result<(), Error> {
        if !self.wptreports.is_empty() {
            for (first, run) in
                imported::to_runs(self.wptreports, Data::find(tests)?)?.into_iter().rev()
            {
                self.report.runs.insert(self.places[first], run);
            }
        }
        Ok(())
    }
}
