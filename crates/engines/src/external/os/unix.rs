//! Process groups, and a watchdog that ends them if this process is killed.

use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::{self, Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{LazyLock, Mutex};
use std::time::Duration;
use std::{env, process};

use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, WaitIdStatus, geteuid, kill_process_group, waitid,
};

use super::Ending;
use crate::external::Browser;
use crate::external::child::{lock, wait_until};

/// Tells this process's engines and folders from those of any other.
static TOKEN: LazyLock<String> =
    LazyLock::new(|| format!("{:08x}", getrandom::u32().unwrap_or_else(|_| process::id())));

static WATCHDOG: LazyLock<Mutex<Watchdog>> = LazyLock::new(|| Mutex::new(Watchdog::start()));

/// A signal on the parent's death would not do: it comes when the spawning thread ends, and it does
/// not reach grandchildren.
struct Watchdog {
    /// Without a shell there is none, and engines are still ended on any exit but a kill.
    process: Option<Child>,
    groups: Vec<(Pid, Ending)>,
}

impl Watchdog {
    fn start() -> Self {
        let folders = env::temp_dir().join(folder_prefix());
        let path = env::var_os("PATH").unwrap_or_default();
        let path =
            ["/usr/bin", "/bin"].map(PathBuf::from).into_iter().chain(env::split_paths(&path));
        let mut command = shell(include_str!("watchdog.sh"));
        command
            .args(["urlproof-watchdog", &marker()])
            .arg(path::absolute(&folders).unwrap_or(folders));
        // Without our environment, it is safe from the watchdog of an urlproof that started this one.
        command.env_clear().env("PATH", env::join_paths(path).unwrap_or_default());
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Self { process: command.current_dir("/").process_group(0).spawn().ok(), groups: Vec::new() }
    }

    fn report_groups(&mut self) {
        let word = |&(group, ending): &(Pid, Ending)| {
            let signal = if ending == Ending::AskFirst { "TERM" } else { "KILL" };
            format!("{signal}:{} ", group.as_raw_nonzero())
        };
        let line = self.groups.iter().map(word).collect::<String>() + "\n";
        if let Some(stdin) = self.process.as_mut().and_then(|process| process.stdin.as_mut()) {
            let _ = stdin.write_all(line.as_bytes());
        }
    }
}

fn marker() -> String {
    format!("URLPROOF_STARTED_BY_{}", *TOKEN)
}

/// What the name of each temporary folder begins with.
pub(crate) fn folder_prefix() -> String {
    format!("urlproof-{}", *TOKEN)
}

/// A process and all that it starts.
pub(crate) struct Tree {
    group: Pid,
    ending: Ending,
}

impl Tree {
    pub(crate) fn spawn(command: &mut Command, ending: Ending) -> io::Result<(Child, Self)> {
        let mut watchdog = lock(&WATCHDOG);
        let child = command.env(marker(), "1").process_group(0).spawn()?;
        let group = Pid::from_child(&child);
        watchdog.groups.push((group, ending));
        watchdog.report_groups();
        Ok((child, Self { group, ending }))
    }

    /// The leader must not have been reaped: until then, no other process can get its group's id.
    pub(crate) fn end(&self) {
        let has_ended = || exit_status(self.group).is_some();
        if self.ending == Ending::AskFirst {
            let _ = kill_process_group(self.group, Signal::TERM);
            wait_until(Duration::from_millis(500), has_ended);
        }
        let _ = kill_process_group(self.group, Signal::KILL);
        wait_until(Duration::from_secs(1), has_ended);
        let mut watchdog = lock(&WATCHDOG);
        watchdog.groups.retain(|&(group, _)| group != self.group);
        watchdog.report_groups();
    }
}

/// How the process has ended, as a predicate. It is not reaped.
pub(crate) fn how_ended(child: &mut Child) -> Option<String> {
    let status = exit_status(Pid::from_child(child))?;
    Some(match (status.exit_status(), status.terminating_signal()) {
        (Some(code), _) => format!("exited with status {code}"),
        (_, Some(signal)) => format!("was ended by signal {signal}"),
        _ => "ended".to_owned(),
    })
}

fn exit_status(pid: Pid) -> Option<WaitIdStatus> {
    waitid(WaitId::Pid(pid), WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT)
        .ok()?
}

pub(crate) fn shell(line: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", line]);
    command
}

pub(crate) fn is_root() -> bool {
    geteuid().is_root()
}

pub(crate) fn has_display() -> bool {
    ["DISPLAY", "WAYLAND_DISPLAY"]
        .iter()
        .any(|name| env::var_os(name).is_some_and(|it| !it.is_empty()))
}

/// Where a browser is usually installed, if it is not on `PATH`.
pub(crate) fn browser_locations(browser: Browser) -> Vec<PathBuf> {
    let (in_opt, applications) = match browser {
        Browser::Chromium => (
            "/opt/google/chrome/chrome",
            [
                "Chromium.app/Contents/MacOS/Chromium",
                "Google Chrome.app/Contents/MacOS/Google Chrome",
            ],
        ),
        Browser::Firefox => (
            "/opt/firefox/firefox",
            ["Firefox.app/Contents/MacOS/firefox", "Firefox Nightly.app/Contents/MacOS/firefox"],
        ),
        Browser::Webkit | Browser::ByHand => {
            let folders =
                [&format!("/usr/lib/{}-linux-gnu", env::consts::ARCH), "/usr/libexec", "/usr/lib"];
            let apis = ["webkit2gtk-4.1", "webkitgtk-6.0", "webkit2gtk-4.0"];
            let in_folder =
                |folder| apis.map(|api| Path::new(folder).join(api).join("MiniBrowser"));
            return folders.into_iter().flat_map(in_folder).collect();
        }
    };
    let roots = [PathBuf::from("/")].into_iter().chain(env::home_dir());
    let on_macos = roots.flat_map(|root| applications.map(|it| root.join("Applications").join(it)));
    [PathBuf::from(in_opt)].into_iter().chain(on_macos).collect()
}

/// Whether `--version` makes a browser print its version and exit.
pub(crate) const BROWSERS_PRINT_VERSION: bool = true;
