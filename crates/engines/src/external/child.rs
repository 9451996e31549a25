//! Processes and folders that must not outlive the harness.

use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, WaitIdStatus, kill_process_group, waitid,
};

const STDERR_TAIL_BYTES: usize = 2000;

/// What [`stop_all`] has to clean up.
struct Registry {
    groups: Vec<(Pid, Ending)>,
    folders: Vec<PathBuf>,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry { groups: Vec::new(), folders: Vec::new() });

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends every engine's processes and removes their profiles, for a program that is about to exit
/// without dropping its engines, as on Ctrl-C. Any later use of such an engine blocks for good.
pub fn stop_all() {
    let registry = lock(&REGISTRY);
    registry.groups.iter().rev().for_each(|&(group, ending)| end_group(group, ending));
    registry.folders.iter().for_each(|folder| remove_folder(folder));
    // Keeping the lock keeps other threads from restarting what was just ended.
    std::mem::forget(registry);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Kill,
    /// For a program that has to remove files of its own.
    AskFirst,
}

/// A process in a group of its own. Dropping it ends the whole group.
pub(super) struct Child {
    process: std::process::Child,
    ending: Ending,
    stderr_tail: Arc<Mutex<Vec<u8>>>,
    stderr_reader: JoinHandle<()>,
}

impl Child {
    pub(super) fn spawn(command: &mut Command, ending: Ending) -> Result<Self, String> {
        let mut registry = lock(&REGISTRY);
        let spawned = command.process_group(0).stderr(Stdio::piped()).spawn();
        let mut process =
            spawned.map_err(|error| format!("{}: {error}", command.get_program().display()))?;
        registry.groups.push((Pid::from_child(&process), ending));

        let stderr_tail = Arc::new(Mutex::new(Vec::new()));
        let (tail, mut stderr) =
            (stderr_tail.clone(), process.stderr.take().expect("it was piped"));
        let stderr_reader = thread::spawn(move || {
            let mut chunk = [0; 8192];
            while let Ok(length @ 1..) = stderr.read(&mut chunk) {
                let mut tail = lock(&tail);
                tail.extend(&chunk[..length]);
                let excess = tail.len().saturating_sub(STDERR_TAIL_BYTES);
                tail.drain(..excess);
            }
        });
        Ok(Self { process, ending, stderr_tail, stderr_reader })
    }

    pub(super) fn take_stdin(&mut self) -> ChildStdin {
        self.process.stdin.take().expect("the caller piped it")
    }

    pub(super) fn take_stdout(&mut self) -> ChildStdout {
        self.process.stdout.take().expect("the caller piped it")
    }

    pub(super) fn has_exited(&self) -> bool {
        exit_status(Pid::from_child(&self.process)).is_some()
    }

    /// How the process ended, or else `otherwise`, and then the end of its standard error.
    pub(super) fn obituary(&self, otherwise: &str) -> String {
        wait_until(Duration::from_millis(200), || {
            self.has_exited() && self.stderr_reader.is_finished()
        });
        let status = exit_status(Pid::from_child(&self.process));
        let ending =
            match status.as_ref().map(|status| (status.exit_status(), status.terminating_signal()))
            {
                Some((Some(code), _)) => format!("exited with status {code}"),
                Some((_, Some(signal))) => format!("was ended by signal {signal}"),
                _ => otherwise.to_owned(),
            };
        self.with_stderr(ending)
    }

    pub(super) fn with_stderr(&self, message: String) -> String {
        match String::from_utf8_lossy(&lock(&self.stderr_tail)).trim() {
            "" => message,
            tail => format!("{message}; its standard error ends:\n{tail}"),
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        let group = Pid::from_child(&self.process);
        let mut registry = lock(&REGISTRY);
        end_group(group, self.ending);
        registry.groups.retain(|&(other, _)| other != group);
        let _ = self.process.wait();
    }
}

/// Looks without reaping: until the leader is reaped, no other process can get its group's id.
fn exit_status(pid: Pid) -> Option<WaitIdStatus> {
    waitid(WaitId::Pid(pid), WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT)
        .ok()?
}

fn end_group(group: Pid, ending: Ending) {
    let signals = if ending == Ending::AskFirst {
        &[Signal::TERM, Signal::KILL][..]
    } else {
        &[Signal::KILL]
    };
    for &signal in signals {
        let _ = kill_process_group(group, signal);
        wait_until(Duration::from_secs(2), || exit_status(group).is_some());
    }
}

fn wait_until(patience: Duration, mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() && start.elapsed() < patience {
        thread::sleep(Duration::from_millis(1));
    }
}

/// A temporary folder that is removed on drop, and by [`stop_all`].
pub(super) struct Scratch(PathBuf);

impl Scratch {
    pub(super) fn new() -> io::Result<Self> {
        let mut registry = lock(&REGISTRY);
        let path = tempfile::Builder::new().prefix("urlproof-").tempdir()?.keep();
        registry.folders.push(path.clone());
        Ok(Self(path))
    }

    pub(super) fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut registry = lock(&REGISTRY);
        remove_folder(&self.0);
        registry.folders.retain(|folder| *folder != self.0);
    }
}

/// Tries for a while, because a dying browser's helpers may still be writing.
fn remove_folder(folder: &Path) {
    wait_until(Duration::from_secs(2), || {
        std::fs::remove_dir_all(folder).is_ok() || !folder.exists()
    });
}
