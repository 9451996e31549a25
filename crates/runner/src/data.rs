//! Which tests to run, and where they come from.

use std::collections::HashSet;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use urlproof_engines::{Via, text};

use crate::files::{self, TextFile};
use crate::sync::{self, Checkout};
use crate::{Error, Suite, SuiteKind, Test};

const WPT_STEMS: [&str; 5] =
    ["urltestdata", "setters_tests", "toascii", "IdnaTestV2", "percent-encoding"];

/// The tests of a run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Data {
    /// One for each file.
    pub suites: Vec<Suite>,
    /// Where they come from.
    pub sources: Vec<Source>,
    /// Files in a given folder that were left out, because they hold no tests of a known kind.
    pub passed_over: Vec<PathBuf>,
}

/// Where tests come from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "source", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Source {
    /// The two files that are built in.
    #[non_exhaustive]
    Embedded {
        /// The crate whose package they are from, and its version.
        package: String,
    },
    /// The copy that [`sync`](crate::sync()) fetched.
    #[non_exhaustive]
    Synced {
        /// WPT's full commit hash.
        revision: String,
    },
    /// A file, a folder or a checkout that the user named.
    #[non_exhaustive]
    Path {
        /// The path, as it was given.
        path: String,
        /// The full commit hash, if the path is a git checkout of WPT whose URL tests are unchanged.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        revision: Option<String>,
        /// Whether it is a git checkout whose URL tests have changes that are not committed.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        modified: bool,
    },
}

impl Source {
    /// WPT's full commit hash, where it is known.
    pub fn revision(&self) -> Option<&str> {
        match self {
            Self::Embedded { .. } => None,
            Self::Synced { revision } => Some(revision),
            Self::Path { revision, .. } => revision.as_deref(),
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Embedded { package } => format!("the WPT files embedded from {package}"),
            Self::Synced { .. } => "the synced copy of WPT".to_owned(),
            Self::Path { path, modified: true, .. } => format!("{path}, with uncommitted changes"),
            Self::Path { path, .. } => path.clone(),
        };
        let revision =
            self.revision().map(|revision| format!(" at {revision:.12}")).unwrap_or_default();
        f.write_str(&text::visible(&(name + &revision)))
    }
}

impl Data {
    /// The tests in `paths`; if there are none, the synced copy; if there is none, the embedded files.
    pub fn find(paths: &[PathBuf]) -> Result<Self, Error> {
        if !paths.is_empty() {
            return Self::read(paths);
        }
        match sync::current()? {
            Some((folder, revision)) => {
                Ok(Self { sources: vec![Source::Synced { revision }], ..Self::read(&[folder])? })
            }
            None => Ok(Self::embedded()),
        }
    }

    /// `urltestdata.json` and `setters_tests.json`, as the `url` crate's package has them.
    pub fn embedded() -> Self {
        let files = [
            ("urltestdata.json", include_str!(concat!(env!("OUT_DIR"), "/urltestdata.json"))),
            ("setters_tests.json", include_str!(concat!(env!("OUT_DIR"), "/setters_tests.json"))),
        ];
        let suites = files.map(|(name, text)| {
            Suite::parse(&TextFile::built_in(name, text)).expect("the tests read this file")
        });
        let package = concat!("url ", env!("URL_CRATE_VERSION")).to_owned();
        Self {
            suites: suites.into(),
            sources: vec![Source::Embedded { package }],
            passed_over: Vec::new(),
        }
    }

    /// The tests in `paths`, each of which is a file, a folder of files or a checkout of WPT.
    pub fn read(paths: &[PathBuf]) -> Result<Self, Error> {
        let mut data = Self::default();
        let mut seen = HashSet::new();
        for path in paths {
            let resources = ["url/resources", "resources"].map(|inner| path.join(inner));
            let checkout = resources.into_iter().find(|folder| {
                folder.join("urltestdata.json").exists()
                    || folder.ends_with("url/resources") && folder.is_dir()
            });
            let folder = checkout.as_deref().or(path.is_dir().then_some(path));
            let mut files = folder.map_or_else(|| Ok(vec![path.clone()]), files::list_folder)?;
            if checkout.is_some() {
                // WPT has no case files, so any at the top are the user's own.
                files.extend(
                    files::list_folder(path)?
                        .into_iter()
                        .filter(|file| file.extension() == Some("jsonl".as_ref())),
                );
            }
            let mut found_any = false;
            for file in files {
                let suite = if folder.is_some() {
                    data.read_in_folder(&file)?
                } else {
                    Some(Suite::parse(&TextFile::read(&file)?)?)
                };
                found_any |= suite.is_some();
                data.suites
                    .extend(suite.filter(|_| seen.insert(file.canonicalize().unwrap_or(file))));
            }
            if !found_any {
                return Err(Error::new(
                    path,
                    "the folder holds neither WPT's URL data nor a case file",
                ));
            }
            // A repository with the files elsewhere is not WPT, and its commits are not WPT's.
            let is_wpt = checkout.is_some_and(|folder| folder == path.join("url/resources"));
            let (revision, modified) = match is_wpt.then(|| sync::checkout(path)).flatten() {
                Some(Checkout::At(revision)) => (Some(revision), false),
                state => (None, state.is_some()),
            };
            let path = path.to_string_lossy().into();
            data.sources.push(Source::Path { path, revision, modified });
        }
        Ok(data)
    }

    /// A folder may hold other things too. What claims to be tests, by name or content, must be.
    fn read_in_folder(&mut self, path: &Path) -> Result<Option<Suite>, Error> {
        if path.is_dir() {
            self.passed_over.push(path.to_owned());
            return Ok(None);
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let is_json = ["json", "jsonl", "ndjson"].iter().any(|json| extension == *json);
        let must_be_tests =
            is_json && (extension != "json" || WPT_STEMS.iter().any(|stem| name.starts_with(stem)));
        let file_and_kind = TextFile::read(path).and_then(|file| Ok((SuiteKind::of(&file)?, file)));
        match file_and_kind {
            Ok((kind, file)) if kind.is_some() || must_be_tests => Suite::parse(&file).map(Some),
            Err(error) if is_json => Err(error),
            _ => {
                self.passed_over.push(path.to_owned());
                Ok(None)
            }
        }
    }

    /// Adds the project's own suites, whose names begin with `extended`.
    pub fn add_extended(&mut self) {
        self.suites.extend(crate::extended::suites());
    }

    /// Adds the tests in WPT's formats once more for each of these entry points that suits them.
    pub fn add_via(&mut self, entry_points: &[Via]) {
        // In a fixed order, and each once.
        let chosen = Via::ALL.iter().filter(|via| entry_points.contains(via));
        let derived =
            chosen.flat_map(|&via| self.suites.iter().filter_map(move |suite| suite.via(via)));
        self.suites.extend(derived.collect::<Vec<_>>());
    }

    /// Adds the checks of `failure.html` that an input which fails does so as a base and a new href.
    #[doc(hidden)]
    pub fn add_failure_checks(&mut self) {
        let derived: Vec<_> = self.suites.iter().filter_map(Suite::failure_checks).collect();
        self.suites.extend(derived);
    }

    /// Keeps the test whose id is `filter`; if there is none, the suite with that name and the tests
    /// whose names contain it. The word `extended` stands for all suites of the extended suite.
    pub fn filter(&mut self, filter: &str) {
        let is_id = self.tests().any(|test| test.id() == filter);
        for suite in &mut self.suites {
            let is_named = |test: &Test| {
                test.checks.iter().any(|check| {
                    check.name.contains(filter) || text::visible(&check.name).contains(filter)
                })
            };
            suite.tests.retain(|test| {
                let is_in_suite =
                    suite.name == filter || filter == "extended" && test.edition.is_some();
                if is_id { test.id() == filter } else { is_in_suite || is_named(test) }
            });
        }
    }

    /// Every test of every suite.
    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        self.suites.iter().flat_map(|suite| &suite.tests)
    }

    pub(crate) fn tests_in_suites(&self) -> impl Iterator<Item = (&Suite, &Test)> {
        self.suites.iter().flat_map(|suite| suite.tests.iter().map(move |test| (suite, test)))
    }
}
