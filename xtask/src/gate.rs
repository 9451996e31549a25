//! Holds the built-in engines to `wpt-data/`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::dist;
use crate::shell::{Run, command};

#[derive(clap::Args)]
pub(crate) struct Data {
    /// A copy of WPT's URL data, to use as well as the embedded files
    #[arg(long, value_name = "PATH")]
    pub(crate) wpt: Option<PathBuf>,
}

/// Hold the built-in engines to their expectations and known findings
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    data: Data,
    /// Record what `url` and ada do now
    #[arg(long)]
    bless: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    check(&dist::build()?, &args.data, args.bless)
}

pub(crate) fn check(binary: &Path, data: &Data, bless: bool) -> Result<()> {
    // An empty cache, so that a run without --wpt has the embedded files and not a synced copy.
    let cache = tempfile::tempdir()?;
    let with = |words: &str| {
        let mut command = command(binary, words);
        command.env("URLPROOF_CACHE_DIR", cache.path());
        command
    };
    let bless = bless.then_some("--bless");
    for path in [None, Some("wpt-data/cases".into())].into_iter().chain(data.wpt.clone().map(Some))
    {
        // The extended suite is the same beside any data, so it runs only once.
        let tests: Vec<OsString> = match path {
            Some(path) => vec!["--wpt".into(), PathBuf::into_os_string(path)],
            None => vec!["--extended".into()],
        };
        // Our own two have no expectations: they may fail nothing.
        with("run -e parser -e spec --via all").args(&tests).run()?;
        with("run -e url -e ada --expect wpt-data/expectations").args(&tests).args(bless).run()?;
    }
    with("diff -e parser --seed 1 --cases 1000000").run()?;
    // The project's cases seed the fuzz targets, which would stop at once on one that is not known.
    for cases in ["--seed 1 --cases 1000000", "--from wpt-data/cases"] {
        with(&format!("diff -e url -e ada {cases} --known wpt-data/known")).args(bless).run()?;
    }
    Ok(())
}
