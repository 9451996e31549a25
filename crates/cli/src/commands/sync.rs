use anyhow::Result;
use urlproof_engines::text;
use urlproof_runner::{Pin, sync};

use crate::output;

/// Fetch WPT's URL data with git, for `run` to use from then on
#[derive(clap::Args)]
#[command(after_help = "\
The copy goes into $URLPROOF_CACHE_DIR, or else ~/.cache/urlproof.

Examples:
  urlproof sync
  urlproof sync --rev master
  urlproof sync --repo ~/wpt --rev my-branch")]
pub(crate) struct Args {
    /// The repository to fetch from
    #[arg(long, value_name = "URL", default_value_t = Pin::default().repo)]
    repo: String,
    /// A branch, a tag or a full commit hash
    #[arg(long, default_value_t = Pin::default().rev)]
    rev: String,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let mut pin = Pin::default();
    (pin.repo, pin.rev) = (args.repo, args.rev);
    let (folder, revision) = sync(&pin)?;
    output::note(&text::visible(&format!("synced WPT at {revision} into {}", folder.display())));
    Ok(())
}
