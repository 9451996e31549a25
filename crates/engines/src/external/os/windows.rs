//! Job objects, which Windows ends when this process does.

use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::Mutex;
use std::{env, io};

use win32job::{ExtendedLimitInfo, Job};

use super::Ending;
use crate::external::Browser;
use crate::external::child::lock;

/// Keeps the console's Ctrl-C from an engine, whose death would look like a crash.
const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;

/// What the name of each temporary folder begins with.
pub(crate) fn folder_prefix() -> String {
    "urlproof-".to_owned()
}

/// A process and all that it starts.
pub(crate) struct Tree(Mutex<Option<Job>>);

impl Tree {
    pub(crate) fn spawn(command: &mut Command, _ending: Ending) -> io::Result<(Child, Self)> {
        let mut limits = ExtendedLimitInfo::new();
        let job = Job::create_with_limit_info(limits.limit_kill_on_job_close())
            .map_err(io::Error::other)?;
        let mut child = command.creation_flags(CREATE_NEW_PROCESS_GROUP).spawn()?;
        // A process that has ended already cannot join a job, and needs none.
        if let Err(error) = job.assign_process(child.as_raw_handle() as isize)
            && how_ended(&mut child).is_none()
        {
            let _ = child.kill();
            let _ = child.wait();
            return Err(io::Error::other(error));
        }
        Ok((child, Self(Mutex::new(Some(job)))))
    }

    pub(crate) fn end(&self) {
        *lock(&self.0) = None;
    }
}

/// How the process has ended, as a predicate.
pub(crate) fn how_ended(child: &mut Child) -> Option<String> {
    Some(match child.try_wait().ok()??.code()? {
        code @ 0.. => format!("exited with status {code}"),
        code => format!("was ended by exception {code:#X}"),
    })
}

pub(crate) fn shell(line: &str) -> Command {
    let mut command = Command::new(env::var_os("ComSpec").unwrap_or_else(|| "cmd.exe".into()));
    // With /S, the outer quotes are taken off and the rest stays as it was typed.
    command.args(["/D", "/S", "/C"]).raw_arg(format!("\"{line}\""));
    command
}

pub(crate) fn is_root() -> bool {
    false
}

pub(crate) fn has_display() -> bool {
    true
}

/// Where a browser is usually installed, if it is not on `PATH`.
pub(crate) fn browser_locations(browser: Browser) -> Vec<PathBuf> {
    let paths: &[&str] = match browser {
        Browser::Chromium => {
            &[r"Chromium\Application\chrome.exe", r"Google\Chrome\Application\chrome.exe"]
        }
        Browser::Firefox => &[r"Mozilla Firefox\firefox.exe", r"Firefox Nightly\firefox.exe"],
        Browser::Webkit | Browser::ByHand => &[],
    };
    let roots = ["ProgramFiles", "ProgramFiles(x86)", "LocalAppData"].map(env::var_os);
    let in_root = |root| paths.iter().map(move |path| PathBuf::from(&root).join(path));
    roots.into_iter().flatten().flat_map(in_root).collect()
}

/// Whether `--version` makes a browser print its version and exit. Chrome opens a window instead.
pub(crate) const BROWSERS_PRINT_VERSION: bool = false;
