use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use urlproof_runner::{Error, extended, files};

use crate::output;

/// Write the few cases that close WPT's holes, as new entries for its data files
#[derive(clap::Args)]
#[command(after_help = "\
The two files hold only the new entries. Add those to the files of the same names in WPT's
url/resources. A case that WPT has already is left out.

Examples:
  urlproof wpt-patch --out patch
  urlproof wpt-patch --wpt ../wpt --out patch")]
pub(crate) struct Args {
    /// The folder for urltestdata.json and setters_tests.json
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
    /// The tests that WPT has [default: the synced copy, or the embedded files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let data = super::find_data(&args.wpt)?;
    let present: HashSet<_> = data.tests().map(|test| &test.checks[0].case).collect();
    let (old, new): (Vec<_>, Vec<_>) =
        extended::wpt_patch().into_iter().partition(|check| present.contains(&check.case));
    let document = urlproof_report::wpt_entries(&new);
    document.warnings.iter().for_each(|warning| output::note(warning));

    let written = document.files.unwrap_or_default();
    // The folder may be WPT's own, whose files have these names.
    for (name, text) in &written {
        let path = args.out.join(name);
        if fs::read(&path).is_ok_and(|there| there != text.as_bytes()) {
            let cause = "this file would be lost; remove it, or choose another folder";
            return Err(Error::new(&path, cause).into());
        }
    }
    fs::create_dir_all(&args.out).map_err(|error| Error::new(&args.out, error))?;
    written.iter().try_for_each(|(name, text)| files::write(&args.out.join(name), text))?;

    let setters = new.iter().filter(|check| !check.case.ops.is_empty()).count();
    let mut summary = format!(
        "New entries: {} in urltestdata.json and {setters} in setters_tests.json.\n",
        new.len() - setters
    );
    if !old.is_empty() {
        summary += &format!("Left out, as WPT has them already: {}.\n", old.len());
    }
    output::Output::new(None, None, &[])?.text(&summary)
}
