//! Finds a browser, and starts it headless, offline and in a throwaway profile.

use std::ffi::OsString;
use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, fs, thread};

use super::Browser;
use super::server::Server;
use crate::external::child::{Child, Scratch};
use crate::external::os::{self, Ending};
use crate::external::{Fault, wait_for};

const FIREFOX_PREFERENCES: &str = include_str!("firefox.prefs");

const CHROMIUM_FLAGS: &[&str] = &[
    "--headless",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--no-default-browser-check",
    "--disable-background-networking",
    "--disable-breakpad",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-domain-reliability",
    "--disable-extensions",
    "--disable-quic",
    "--disable-sync",
    "--disable-features=MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,Translate",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--password-store=basic",
    "--use-mock-keychain",
];

/// A browser and all that it needs. The fields are dropped in the order in which they must end.
pub(super) struct Running {
    process: Child,
    display: Option<(Child, String)>,
    executable: PathBuf,
    profile: Scratch,
}

impl Running {
    pub(super) fn start(
        browser: Browser,
        path: Option<&Path>,
        server: &Server,
        stop: &AtomicBool,
    ) -> Result<Self, String> {
        let executable = match path {
            Some(path) => which::which(path)
                .map_err(|_| format!("{} is no executable file", path.display()))?,
            None => find(browser).ok_or("it is not on PATH or in the usual places")?,
        };
        let profile = Scratch::new().map_err(|error| format!("cannot make a profile: {error}"))?;
        let needs_xvfb = browser == Browser::Webkit && !os::has_display();
        let display = needs_xvfb.then(|| start_xvfb(stop)).transpose()?;

        let mut command = isolated(&executable, profile.path(), display.as_ref());
        match browser {
            Browser::Chromium => chromium(&mut command, profile.path(), server.address()),
            Browser::Firefox => firefox(&mut command, profile.path(), server.address())?,
            Browser::Webkit | Browser::ByHand => webkit(&mut command, server.address()),
        }
        let process =
            Child::spawn(command.arg(server.page_address()).stdout(Stdio::null()), Ending::Kill)?;
        Ok(Self { process, display, executable, profile })
    }

    pub(super) fn process(&mut self) -> &mut Child {
        &mut self.process
    }

    /// The version number that `--version` prints. A user agent string has it only in part.
    pub(super) fn version(&self, stop: &AtomicBool) -> Option<String> {
        if !os::BROWSERS_PRINT_VERSION {
            return None;
        }
        let mut command = isolated(&self.executable, self.profile.path(), self.display.as_ref());
        let (_, line) = first_line(command.arg("--version"), Ending::Kill, stop).ok()?;
        line.split_whitespace()
            .find(|word| word.starts_with(|c: char| c.is_ascii_digit()))
            .map(String::from)
    }
}

fn find(browser: Browser) -> Option<PathBuf> {
    let names: &[&str] = match browser {
        Browser::Chromium => {
            &["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]
        }
        Browser::Firefox => &["firefox", "firefox-esr", "firefox-nightly"],
        Browser::Webkit | Browser::ByHand => &["MiniBrowser"],
    };
    let mut candidates = names.iter().map(PathBuf::from).chain(os::browser_locations(browser));
    candidates.find_map(|candidate| which::which(candidate).ok())
}

/// A command that writes nowhere but in `profile`.
fn isolated(executable: &Path, profile: &Path, display: Option<&(Child, String)>) -> Command {
    let mut command = Command::new(executable);
    // X11 looks for its key in the home folder, which is about to change.
    if let (None, Some(home)) = (env::var_os("XAUTHORITY"), env::home_dir()) {
        command.env("XAUTHORITY", home.join(".Xauthority"));
    }
    for name in [
        "HOME",
        "TMPDIR",
        "TMP",
        "TEMP",
        "XDG_CACHE_HOME",
        "XDG_CONFIG_HOME",
        "XDG_DATA_HOME",
        "XDG_STATE_HOME",
    ] {
        command.env(name, profile);
    }
    if let Some((_, number)) = display {
        command.env("DISPLAY", format!(":{number}"));
    }
    // Without an address, D-Bus would start a daemon that outlives the browser.
    command.env("DBUS_SESSION_BUS_ADDRESS", "disabled:").stdin(Stdio::null());
    command
}

fn chromium(command: &mut Command, profile: &Path, proxy: SocketAddr) {
    let mut user_data = OsString::from("--user-data-dir=");
    user_data.push(profile.join("profile"));
    command.args(CHROMIUM_FLAGS).arg(user_data).arg(format!("--proxy-server=http://{proxy}"));
    // Chromium refuses to start as root with its sandbox on.
    if os::is_root() {
        command.arg("--no-sandbox");
    }
}

fn firefox(command: &mut Command, profile: &Path, proxy: SocketAddr) -> Result<(), String> {
    let path = profile.join("user.js");
    let preferences = FIREFOX_PREFERENCES.replace("PROXY_PORT", &proxy.port().to_string());
    fs::write(&path, preferences).map_err(|error| format!("{}: {error}", path.display()))?;
    command
        .args(["--headless", "--no-remote", "--profile"])
        .arg(profile)
        .env("MOZ_CRASHREPORTER_DISABLE", "1");
    // There, the process that is started would otherwise launch the browser and exit.
    if cfg!(windows) {
        command.arg("--wait-for-browser");
    }
    Ok(())
}

fn webkit(command: &mut Command, proxy: SocketAddr) {
    command.args([&format!("--proxy=http://{proxy}"), "--ignore-host=127.0.0.1"]);
    command.envs([
        ("NO_AT_BRIDGE", "1"),
        ("GSETTINGS_BACKEND", "memory"),
        ("WEBKIT_DISABLE_COMPOSITING_MODE", "1"),
    ]);
}

/// Starts a virtual display, which picks a free number and prints it.
fn start_xvfb(stop: &AtomicBool) -> Result<(Child, String), String> {
    let mut command = Command::new("Xvfb");
    command
        .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "640x480x24"])
        .stdin(Stdio::null());
    first_line(&mut command, Ending::AskFirst, stop)
        .map_err(|cause| format!("there is no display, and no Xvfb: {cause}"))
}

fn first_line(
    command: &mut Command,
    ending: Ending,
    stop: &AtomicBool,
) -> Result<(Child, String), String> {
    let mut child = Child::spawn(command.stdout(Stdio::piped()), ending)?;
    let stdout = BufReader::new(child.take_stdout());
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        stdout.lines().map_while(Result::ok).for_each(|line| _ = sender.send(line))
    });
    let line = wait_for(Duration::from_secs(30), stop, |wait| match lines.recv_timeout(wait) {
        Ok(line) => Ok(Some(line)),
        Err(RecvTimeoutError::Timeout) => Ok(None),
        Err(RecvTimeoutError::Disconnected) => {
            Err(Fault::Died(child.last_words("printed nothing")))
        }
    });
    match line {
        Ok((line, _)) => Ok((child, line)),
        Err(fault) => Err(format!("it {}", fault.describe())),
    }
}
