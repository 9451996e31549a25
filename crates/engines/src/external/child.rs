//! Processes and folders that must not outlive the harness.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::os::{self, Ending, Tree};

const STDERR_TAIL_BYTES: usize = 2000;

/// What [`stop_all`] has to clean up.
struct Registry {
    trees: Vec<Arc<Tree>>,
    folders: Vec<PathBuf>,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry { trees: Vec::new(), folders: Vec::new() });

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends every engine's processes and removes their profiles, for a program that is about to exit
/// without dropping its engines, as on Ctrl-C. Any later use of such an engine blocks for good.
pub fn stop_all() {
    let registry = lock(&REGISTRY);
    registry.trees.iter().rev().for_each(|tree| tree.end());
    registry.folders.iter().for_each(|folder| remove_folder(folder));
    // Keeping the lock keeps other threads from restarting what was just ended.
    std::mem::forget(registry);
}

/// A process. Dropping it ends all that it has started too.
pub(super) struct Child {
    process: std::process::Child,
    tree: Arc<Tree>,
    stderr_tail: Arc<Mutex<Vec<u8>>>,
    stderr_reader: JoinHandle<()>,
}

impl Child {
    pub(super) fn spawn(command: &mut Command, ending: Ending) -> Result<Self, String> {
        let mut registry = lock(&REGISTRY);
        let (mut process, tree) = Tree::spawn(command.stderr(Stdio::piped()), ending)
            .map_err(|error| format!("{}: {error}", command.get_program().display()))?;
        let tree = Arc::new(tree);
        registry.trees.push(tree.clone());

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
        Ok(Self { process, tree, stderr_tail, stderr_reader })
    }

    pub(super) fn take_stdin(&mut self) -> ChildStdin {
        self.process.stdin.take().expect("the caller piped it")
    }

    pub(super) fn take_stdout(&mut self) -> ChildStdout {
        self.process.stdout.take().expect("the caller piped it")
    }

    pub(super) fn has_exited(&mut self) -> bool {
        os::how_ended(&mut self.process).is_some()
    }

    /// How the process ended, or else `otherwise`, and then the end of its standard error.
    pub(super) fn last_words(&mut self, otherwise: &str) -> String {
        wait_until(Duration::from_millis(200), || {
            self.has_exited() && self.stderr_reader.is_finished()
        });
        let ending = os::how_ended(&mut self.process).unwrap_or_else(|| otherwise.to_owned());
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
        let mut registry = lock(&REGISTRY);
        self.tree.end();
        registry.trees.retain(|tree| !Arc::ptr_eq(tree, &self.tree));
        let _ = self.process.wait();
    }
}

pub(super) fn wait_until(patience: Duration, mut is_done: impl FnMut() -> bool) {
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
        // The name is short, as Chromium puts a socket inside, and a socket's path has a limit.
        let path = tempfile::Builder::new().prefix(&os::folder_prefix()).rand_bytes(3).tempdir()?;
        let path = path.keep();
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
