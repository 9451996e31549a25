//! One file for each command.

mod compare;
mod completions;
mod coverage;
mod diff;
mod engines;
mod eval;
mod explain;
mod generate;
mod history;
mod parts;
mod report;
mod run;
mod sync;
mod wpt_patch;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Subcommand;
use urlproof_engines::{Only, text};
use urlproof_runner::{Data, Error, Verdict};

use crate::output;

#[derive(Subcommand)]
pub(crate) enum Command {
    Run(run::Args),
    Diff(diff::Args),
    Explain(explain::Args),
    Parts(parts::Args),
    Eval(eval::Args),
    Compare(compare::Args),
    History(history::Args),
    Report(report::Args),
    Sync(sync::Args),
    WptPatch(wpt_patch::Args),
    Engines(engines::Args),
    Generate(generate::Args),
    Coverage(coverage::Args),
    Completions(completions::Args),
}

pub(crate) enum Outcome {
    AsExpected,
    Failed,
    /// Stopped early, with nothing wrong so far. That is no pass.
    Interrupted,
}

impl Outcome {
    /// A verdict as an exit status. `why_unchecked` says why nothing was checked, if that is so.
    fn of(verdict: Verdict, why_unchecked: impl FnOnce() -> String) -> Result<Self> {
        match verdict {
            Verdict::Pass => Ok(Self::AsExpected),
            Verdict::Fail => Ok(Self::Failed),
            Verdict::NothingChecked => bail!("{}, so nothing was checked", why_unchecked()),
        }
    }
}

#[derive(clap::Args)]
struct OnlyArg {
    /// Judge only these getters, such as hostname,port, and whether a case parses
    #[arg(long, value_name = "GETTERS")]
    only: Option<Only>,
}

impl OnlyArg {
    fn get(&self) -> Only {
        self.only.unwrap_or_default()
    }

    /// The flag that would narrow a run alike, after a space.
    fn flag(&self) -> String {
        self.only.map(|only| format!(" --only {only}")).unwrap_or_default()
    }
}

impl Command {
    pub(crate) fn run(self) -> Result<Outcome> {
        match self {
            Self::Run(args) => return run::run(args),
            Self::Diff(args) => return diff::run(args),
            Self::Compare(args) => return compare::run(args),
            Self::Explain(args) => explain::run(args),
            Self::Parts(args) => parts::run(args),
            Self::Eval(args) => eval::run(args),
            Self::History(args) => history::run(args),
            Self::Report(args) => report::run(args),
            Self::Sync(args) => sync::run(args),
            Self::WptPatch(args) => wpt_patch::run(args),
            Self::Engines(args) => engines::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Coverage(args) => coverage::run(args),
            Self::Completions(args) => completions::run(args),
        }?;
        Ok(Outcome::AsExpected)
    }
}

/// Finds the WPT data, and says which files it leaves out.
fn find_data(paths: &[PathBuf]) -> Result<Data> {
    let data = Data::find(paths)?;
    if !data.passed_over.is_empty() {
        let names: Vec<_> = data
            .passed_over
            .iter()
            .map(|path| path.file_name().unwrap_or_default().to_string_lossy())
            .collect();
        output::note(&format!(
            "not read as tests: {}",
            text::visible(&text::abridged(&names.join(", "), 600))
        ));
    }
    Ok(data)
}

/// A misspelt folder would otherwise read as "nothing is recorded".
fn require_folder(folder: &Path, will_create: bool) -> Result<(), Error> {
    match (folder.is_dir(), folder.exists()) {
        (false, true) => Err(Error::new(
            folder,
            "this is a file; name the folder that has a file for each engine",
        )),
        (false, false) if !will_create => {
            Err(Error::new(folder, "there is no such folder; --bless creates it"))
        }
        _ => Ok(()),
    }
}
