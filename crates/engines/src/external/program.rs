//! Programs that speak the line protocol on their standard input and output.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read, Write};
use std::path::PathBuf;
use std::process::{ChildStdout, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::Duration;

use serde::Deserialize;

use super::child::Child;
use super::os::{self, Ending};
use super::{
    Fault, Greeting, Launch, Runtime, Session, answer_limit, excerpt, parse_answer, wait_for,
};
use crate::{Capabilities, Case, EngineInfo, Observation, Options};

const PROTOCOL: u64 = 1;

pub(crate) enum Program {
    Shell(String),
    /// A JavaScript runtime or package, and the path that the user gave for it.
    JavaScript(&'static Runtime, Option<PathBuf>),
}

impl Launch for Program {
    fn launch(&mut self, options: &Options) -> Result<(Greeting, Box<dyn Session>), String> {
        let mut pipes = Pipes::open(match self {
            Self::Shell(line) => os::shell(line),
            Self::JavaScript(runtime, path) => runtime.command(path.as_deref())?,
        })?;
        let patience = options.timeout.saturating_mul(3).max(Duration::from_secs(5));
        let line = wait_for(patience, &options.stop, |wait| pipes.next_line(wait));
        let (line, _) = line.map_err(|fault| match fault {
            Fault::Hung => {
                pipes.child.with_stderr(format!("it printed no first line within {patience:?}"))
            }
            _ => format!("it {}", fault.describe()),
        })?;
        let greeting = parse_greeting(&line)?;
        pipes.takes_surrogates = greeting.capabilities.takes_surrogates();
        Ok((greeting, Box::new(pipes)))
    }

    fn remedy(&self) -> &'static str {
        match self {
            Self::Shell(_) => {
                "The command must first print and flush a line such as\n  {\"protocol\": 1, \"name\": \"mine\", \"version\": \"1.0\"}"
            }
            Self::JavaScript(runtime, _) => runtime.remedy,
        }
    }
}

fn parse_greeting(line: &[u8]) -> Result<Greeting, String> {
    #[derive(Deserialize)]
    struct Terms {
        protocol: u64,
        /// An adapter from before this key had a meaning may have put anything under it.
        #[serde(default)]
        capabilities: serde_json::Value,
    }

    let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
    let not_a_greeting =
        |error| format!("its first line is no greeting ({error}): {}", excerpt(line));
    let Terms { protocol, capabilities } = serde_json::from_slice(line).map_err(not_a_greeting)?;
    if protocol != PROTOCOL {
        return Err(format!(
            "it speaks protocol {protocol}, and this urlproof speaks protocol {PROTOCOL}"
        ));
    }
    let info: EngineInfo = serde_json::from_slice(line).map_err(not_a_greeting)?;
    if info.name.trim().is_empty() {
        return Err("its name is empty".to_owned());
    }
    let names = capabilities.as_array().into_iter().flatten().filter_map(|name| name.as_str());
    Ok(Greeting { info, capabilities: Capabilities::from_names(names) })
}

/// A thread at each pipe, so that neither side can block the other.
struct Pipes {
    child: Child,
    takes_surrogates: bool,
    to_stdin: Option<Sender<String>>,
    /// The lines of each read that are not blank. `None` stands for a line over the limit.
    reads: Receiver<Option<Vec<Vec<u8>>>>,
    lines: VecDeque<Vec<u8>>,
    line_limit: Arc<AtomicUsize>,
    unanswered: usize,
    had_exited: bool,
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
        let (read_sender, reads) = mpsc::sync_channel(64);
        let line_limit = Arc::new(AtomicUsize::new(answer_limit(0)));
        let limit = line_limit.clone();
        thread::spawn(move || read_lines(stdout, &limit, &read_sender));
        Ok(Self {
            child,
            takes_surrogates: false,
            to_stdin: Some(to_stdin),
            reads,
            lines: VecDeque::new(),
            line_limit,
            unanswered: 0,
            had_exited: false,
        })
    }

    /// The next line that is not blank, if it comes within `wait`.
    fn next_line(&mut self, wait: Duration) -> Result<Option<Vec<u8>>, Fault> {
        if self.lines.is_empty() {
            match self.reads.recv_timeout(wait) {
                Ok(Some(lines)) => self.lines = lines.into(),
                Ok(None) => {
                    let limit = self.line_limit.load(Ordering::Relaxed);
                    return Err(self.nonsense(format!("printed a line of more than {limit} bytes")));
                }
                // A process that it started can hold the pipe open after its death.
                Err(RecvTimeoutError::Timeout) if !self.had_exited => {
                    self.had_exited = self.child.has_exited()
                }
                Err(_) => {
                    return Err(Fault::Died(self.child.last_words("closed its standard output")));
                }
            }
        }
        Ok(self.lines.pop_front())
    }

    fn nonsense(&self, why: String) -> Fault {
        Fault::Nonsense(self.child.with_stderr(why))
    }
}

impl Session for Pipes {
    fn send(&mut self, cases: &[Case]) {
        let mut longest = 0;
        // In pieces, so that the engine is at work while the rest is written.
        for piece in cases.chunks(500) {
            let mut lines = String::new();
            for case in piece {
                let line = case.to_line(self.takes_surrogates);
                longest = longest.max(line.len());
                lines.extend([&line, "\n"]);
            }
            self.line_limit.store(answer_limit(longest), Ordering::Relaxed);
            // If the pipe is broken, reading finds out why.
            let _ = self.to_stdin.as_ref().map(|sender| sender.send(lines));
        }
        self.unanswered = cases.len();
    }

    fn receive(&mut self, wait: Duration, answers: &mut Vec<Observation>) -> Result<(), Fault> {
        let mut next = self.next_line(wait)?;
        while let Some(line) = next {
            answers
                .push(parse_answer(&line).map_err(|it| self.nonsense(it.describe().to_owned()))?);
            self.unanswered -= 1;
            self.had_exited = false;
            next = if self.unanswered > 0 { self.lines.pop_front() } else { None };
        }
        Ok(())
    }

    fn surplus(&mut self, patience: Duration) -> Option<Fault> {
        if self.lines.is_empty() {
            self.lines = self.reads.recv_timeout(patience).ok()?.unwrap_or(vec![Vec::new()]).into();
        }
        // A word of farewell cannot have shifted any answer.
        let is_closed = self.to_stdin.is_none();
        let line = self.lines.drain(..).find(|line| !is_closed || parse_answer(line).is_ok())?;
        Some(Fault::Nonsense(format!(
            "printed more lines than it was given cases: {}",
            excerpt(&line)
        )))
    }

    fn close(&mut self) {
        self.to_stdin = None;
    }
}

fn read_lines(
    mut stdout: ChildStdout,
    limit: &AtomicUsize,
    reads: &SyncSender<Option<Vec<Vec<u8>>>>,
) {
    let mut buffer = vec![0; 64 << 10];
    let mut line = Vec::new();
    loop {
        let length = match stdout.read(&mut buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            Ok(length @ 1..) => length,
            _ => break,
        };
        let mut lines = Vec::new();
        for piece in buffer[..length].split_inclusive(|&byte| byte == b'\n') {
            line.extend(piece);
            if piece.ends_with(b"\n") {
                lines.extend(
                    Some(std::mem::take(&mut line)).filter(|it| !it.trim_ascii().is_empty()),
                );
            }
        }
        if !lines.is_empty() && reads.send(Some(lines)).is_err() {
            return;
        }
        // The limit can rise while this waits, so it is checked after each read.
        if line.len() > limit.load(Ordering::Relaxed) {
            let _ = reads.send(None);
            return;
        }
    }
    // A last line may lack its newline, but half of one only means that the engine died.
    if serde_json::from_slice::<serde::de::IgnoredAny>(&line).is_ok() {
        let _ = reads.send(Some(vec![line]));
    }
}
