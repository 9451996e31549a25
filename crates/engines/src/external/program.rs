//! Programs that speak the line protocol on their standard input and output.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{ChildStdout, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use serde::Deserialize;

use super::child::{Child, Ending};
use super::{
    Fault, FaultKind, Launch, OBSERVE_JS, Session, answer_limit, case_line, excerpt, parse_answer,
};
use crate::{Case, EngineInfo, Observation, Options};

const PROTOCOL: u64 = 1;
const NODE_JS: &str = include_str!("../../js/node.js");

pub(crate) enum Program {
    Shell(String),
    /// Node's own `URL`, in this build of Node.
    Node(Option<PathBuf>),
    /// The npm package, in or under this folder.
    WhatwgUrl(Option<PathBuf>),
}

impl Program {
    fn command(&self) -> Command {
        let node = |path: Option<&PathBuf>| {
            let script =
                NODE_JS.replacen("import { observe } from \"./observe.js\";", OBSERVE_JS, 1);
            let mut command = Command::new(path.map_or("node".as_ref(), |path| path.as_os_str()));
            command.args(["--input-type=module", "--eval", &script]);
            command
        };
        match self {
            Self::Shell(line) => {
                let mut command = Command::new("/bin/sh");
                command.args(["-c", line]);
                command
            }
            Self::Node(path) => node(path.as_ref()),
            Self::WhatwgUrl(folder) => {
                let mut command = node(None);
                command.arg("--").arg(folder.as_deref().unwrap_or(".".as_ref()));
                command
            }
        }
    }
}

impl Launch for Program {
    fn launch(&mut self, options: &Options) -> Result<(EngineInfo, Box<dyn Session>), String> {
        let mut session = Pipes::open(self.command())?;
        let patience = options.timeout.saturating_mul(3).max(Duration::from_secs(5));
        let line = session.next_line(patience).map_err(|kind| match kind {
            FaultKind::Hung => {
                session.child.with_stderr(format!("it printed no first line within {patience:?}"))
            }
            _ => format!("it {}", kind.describe()),
        })?;
        Ok((parse_greeting(&line)?, Box::new(session)))
    }

    fn remedy(&self) -> &'static str {
        match self {
            Self::Shell(_) => {
                "The command must first print and flush a line such as\n  {\"protocol\": 1, \"name\": \"mine\", \"version\": \"1.0\"}"
            }
            Self::Node(_) => "Install Node.js 18 or later, or name a build with node=PATH.",
            Self::WhatwgUrl(_) => {
                "With Node.js installed, run `npm install whatwg-url` here, or name a folder that has it with whatwg-url=DIR."
            }
        }
    }
}

fn parse_greeting(line: &[u8]) -> Result<EngineInfo, String> {
    #[derive(Deserialize)]
    struct Greeting {
        protocol: u64,
    }

    let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
    let not_a_greeting =
        |error| format!("its first line is no greeting ({error}): {}", excerpt(line));
    let Greeting { protocol } = serde_json::from_slice(line).map_err(not_a_greeting)?;
    if protocol != PROTOCOL {
        return Err(format!(
            "it speaks protocol {protocol}, and this urlproof speaks protocol {PROTOCOL}"
        ));
    }
    let info: EngineInfo = serde_json::from_slice(line).map_err(not_a_greeting)?;
    if info.name.trim().is_empty() {
        return Err("its name is empty".to_owned());
    }
    Ok(info)
}

/// A thread at each pipe, so that neither side can block the other.
struct Pipes {
    child: Child,
    to_stdin: Option<Sender<String>>,
    /// `None` stands for a line over the limit.
    lines: Receiver<Option<Vec<u8>>>,
    line_limit: Arc<AtomicUsize>,
}

impl Pipes {
    fn open(mut command: Command) -> Result<Self, String> {
        let mut child =
            Child::spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()), Ending::Kill)?;
        let (mut stdin, stdout) = (child.take_stdin(), child.take_stdout());
        let (to_stdin, batches) = mpsc::channel::<String>();
        thread::spawn(move || {
            batches.iter().try_for_each(|batch| stdin.write_all(batch.as_bytes()))
        });
        let (line_sender, lines) = mpsc::sync_channel(64);
        let line_limit = Arc::new(AtomicUsize::new(answer_limit(0)));
        let limit = line_limit.clone();
        thread::spawn(move || read_lines(stdout, &limit, &line_sender));
        Ok(Self { child, to_stdin: Some(to_stdin), lines, line_limit })
    }

    /// The next line that is not blank.
    fn next_line(&mut self, patience: Duration) -> Result<Vec<u8>, FaultKind> {
        const POLL: Duration = Duration::from_millis(100);
        let start = Instant::now();
        let mut had_exited = false;
        loop {
            match self.lines.recv_timeout(patience.saturating_sub(start.elapsed()).min(POLL)) {
                Ok(Some(line)) => return Ok(line),
                Ok(None) => {
                    let limit = self.line_limit.load(Ordering::Relaxed);
                    return Err(FaultKind::Nonsense(format!(
                        "printed a line of more than {limit} bytes"
                    )));
                }
                Err(RecvTimeoutError::Timeout) if start.elapsed() >= patience => {
                    return Err(FaultKind::Hung);
                }
                // A process that it started can hold the pipe open after its death.
                Err(RecvTimeoutError::Timeout) if !had_exited => {
                    had_exited = self.child.has_exited()
                }
                Err(_) => {
                    return Err(FaultKind::Died(self.child.obituary("closed its standard output")));
                }
            }
        }
    }
}

impl Session for Pipes {
    fn exchange(&mut self, cases: &[Case], timeout: Duration) -> Result<Vec<Observation>, Fault> {
        let (mut batch, mut longest) = (String::new(), 0);
        for line in cases.iter().map(case_line) {
            longest = longest.max(line.len());
            batch += &line;
            batch.push('\n');
        }
        self.line_limit.store(answer_limit(longest), Ordering::Relaxed);
        // If the pipe is broken, reading finds out why.
        let _ = self.to_stdin.as_ref().map(|sender| sender.send(batch));

        let mut answers = Vec::with_capacity(cases.len());
        while answers.len() < cases.len() {
            match self.next_line(timeout).and_then(|line| parse_answer(&line)) {
                Ok(answer) => answers.push(answer),
                Err(mut kind) => {
                    if let FaultKind::Nonsense(why) = kind {
                        kind = FaultKind::Nonsense(self.child.with_stderr(why));
                    }
                    return Err(Fault { answers, suspects: None, kind });
                }
            }
        }
        Ok(answers)
    }

    fn surplus(&mut self, patience: Duration) -> Option<Fault> {
        let line = self.lines.recv_timeout(patience).ok()?.unwrap_or_default();
        // A word of farewell cannot have shifted any answer.
        if self.to_stdin.is_none() && parse_answer(&line).is_err() {
            return None;
        }
        Some(
            FaultKind::Nonsense(format!(
                "printed more lines than it was given cases: {}",
                excerpt(&line)
            ))
            .into(),
        )
    }

    fn close(&mut self) {
        self.to_stdin = None;
    }
}

fn read_lines(stdout: ChildStdout, limit: &AtomicUsize, lines: &SyncSender<Option<Vec<u8>>>) {
    const STEP: u64 = 64 << 10;
    let mut stdout = BufReader::with_capacity(STEP as usize, stdout);
    let mut line = Vec::new();
    // The limit can rise while this waits, so it is checked after each step.
    while let Ok(1..) = stdout.by_ref().take(STEP).read_until(b'\n', &mut line) {
        if line.len() > limit.load(Ordering::Relaxed) {
            let _ = lines.send(None);
            return;
        }
        if line.ends_with(b"\n")
            && !line.trim_ascii().is_empty()
            && lines.send(Some(std::mem::take(&mut line))).is_err()
        {
            return;
        }
    }
    // A last line may lack its newline, but half of one only means that the engine died.
    if serde_json::from_slice::<serde::de::IgnoredAny>(&line).is_ok() {
        let _ = lines.send(Some(line));
    }
}
