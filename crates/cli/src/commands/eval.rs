use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, SyncSender};

use anyhow::{Result, bail};
use urlproof_engines::{Case, Engine, Observation, json};
use urlproof_runner::Error;
use urlproof_runner::files::Lines;

use crate::engines::EngineArgs;
use crate::output::Output;

/// How far reading runs ahead of the engine. A long case takes several places.
const QUEUE_PLACES: usize = 4000;
const BYTES_A_PLACE: usize = 8 << 10;

/// Answer cases with one observation a line [default engine: parser]
#[derive(clap::Args)]
#[command(after_help = "\
It exits with 0 whatever the engine answers.

Examples:
  echo '{\"input\": \"../a\", \"base\": \"http://h/b/c\"}' | urlproof eval -e node
  urlproof eval -e firefox cases.jsonl --out answers.jsonl")]
pub(crate) struct Args {
    /// A file with one case a line [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    engines: EngineArgs,
    /// The only form of the answers
    #[arg(long, value_parser = ["json"], hide = true)]
    format: Option<String>,
    /// Write the answers to FILE, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
}

/// `None` only takes up a place.
type Place = Result<Option<Case>, Error>;

pub(crate) fn run(args: Args) -> Result<()> {
    let output = Output::new(args.format.as_deref(), args.out, &[])?;
    if args.engines.specs("parser")?.len() > 1 {
        bail!("eval takes one engine");
    }
    let (path, input): (_, Box<dyn Read + Send>) =
        match args.file.filter(|path| path != Path::new("-")) {
            Some(path) => (
                path.clone(),
                Box::new(std::fs::File::open(&path).map_err(|error| Error::new(&path, error))?),
            ),
            None => ("<standard input>".into(), Box::new(io::stdin())),
        };
    let mut engine = args.engines.start("parser")?.remove(0);
    let (sender, queue) = mpsc::sync_channel(QUEUE_PLACES);
    std::thread::spawn(move || read(&path, input, &sender));

    output.stream(|writer| {
        let mut unwritten = Vec::new();
        loop {
            // A batch is whatever has arrived, so a case typed by hand is answered at once.
            let first = if unwritten.is_empty() { queue.recv().ok() } else { None };
            if first.is_none() && unwritten.is_empty() {
                return Ok(engine.finish()?);
            }
            let (mut cases, mut read) = (Vec::new(), Ok(()));
            for place in first.into_iter().chain(queue.try_iter().take(QUEUE_PLACES - 1)) {
                read = place.map(|case| cases.extend(case));
            }
            unwritten = observe_while_writing(engine.as_mut(), &cases, &unwritten, writer)?;
            if let Err(error) = read {
                write(&unwritten, writer)?;
                return Err(error.into());
            }
        }
    })
}

/// Stops after the first error.
fn read(path: &Path, input: impl Read, queue: &SyncSender<Place>) {
    for line in Lines::new(path, input) {
        let extra_places = line.as_ref().map_or(0, |(_, line)| line.len() / BYTES_A_PLACE);
        let case = line.and_then(|(number, line)| {
            serde_json::from_str(&line)
                .map_err(|error| Error::in_json_text(path, number, &line, &error))
        });
        let is_bad = case.is_err();
        if queue.send(case.map(Some)).is_err()
            || is_bad
            || (0..extra_places).any(|_| queue.send(Ok(None)).is_err())
        {
            return;
        }
    }
}

/// The engine need not be idle while its last answers are written.
fn observe_while_writing(
    engine: &mut dyn Engine,
    cases: &[Case],
    earlier: &[Observation],
    writer: &mut dyn Write,
) -> Result<Vec<Observation>> {
    if cases.is_empty() || earlier.is_empty() {
        write(earlier, writer)?;
        return Ok(engine.observe(cases)?);
    }
    std::thread::scope(|scope| {
        let observing = scope.spawn(|| engine.observe(cases));
        write(earlier, writer)?;
        Ok(observing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?)
    })
}

fn write(observations: &[Observation], writer: &mut dyn Write) -> Result<()> {
    for observation in observations {
        writeln!(writer, "{}", json::to_visible(serde_json::to_string(observation)?))?;
    }
    Ok(writer.flush()?)
}
