//! A conformance harness and differential fuzzer for the WHATWG URL Standard.

mod commands;
mod engines;
mod given;
mod output;
mod signals;

use std::process::ExitCode;
use std::sync::LazyLock;

use clap::Parser;

use self::commands::{Command, Outcome};

/// A case costs some forty small allocations, and `diff` runs millions of cases.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

static VERSION: LazyLock<String> = LazyLock::new(|| {
    format!("{} (whatwg/url {})", env!("CARGO_PKG_VERSION"), urlproof_spec::STANDARD_COMMIT)
});

/// Tests URL parsers against the WHATWG URL Standard: whether they conform, where they do not, and
/// which step of the standard says so.
#[derive(Parser)]
#[command(name = "urlproof", version = VERSION.as_str(), max_term_width = 80, after_help = "\
Examples:
  urlproof run -e url                  replay WPT on the url crate
  urlproof diff -e firefox --time 60s  fuzz Firefox for a minute
  urlproof explain https://example.net why does it gain a slash?

Exit status: 0 all as expected; 1 a failure, a new finding or a regression;
2 the job could not be done.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let Cli { command } = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(help) if !help.use_stderr() => help.exit(),
        // It quotes the user's arguments, which must not act as commands in a CI log.
        Err(error) => {
            output::to_standard_error(&error.render().ansi().to_string());
            return ExitCode::from(2);
        }
    };
    match signals::install().and_then(|()| command.run()) {
        Ok(Outcome::AsExpected) => ExitCode::SUCCESS,
        Ok(Outcome::Failed) => ExitCode::from(1),
        Ok(Outcome::Interrupted) => ExitCode::from(130),
        Err(error) => {
            output::error(&format!("{error:#}"));
            ExitCode::from(2)
        }
    }
}
