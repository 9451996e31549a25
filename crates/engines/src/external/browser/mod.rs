//! Browsers. A page on loopback fetches cases, runs them and posts the answers.

mod command;
mod server;

use std::path::PathBuf;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use self::command::Running;
use self::server::{Message, Server};
use super::{Fault, FaultKind, Launch, Session, answer_limit, case_line, parse_answer};
use crate::{Case, EngineInfo, Observation, Options};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Browser {
    Chromium,
    Firefox,
    Webkit,
    /// Whichever browser the user opens the page in.
    ByHand,
}

impl Browser {
    pub(crate) fn launcher(self, path: Option<PathBuf>) -> impl Launch {
        Launcher { browser: self, path, version: None }
    }
}

struct Launcher {
    browser: Browser,
    path: Option<PathBuf>,
    /// Kept so that a restart need not ask again.
    version: Option<String>,
}

impl Launch for Launcher {
    fn launch(&mut self, options: &Options) -> Result<(EngineInfo, Box<dyn Session>), String> {
        let server =
            Server::start().map_err(|error| format!("cannot listen on loopback: {error}"))?;
        let (running, patience) = if self.browser == Browser::ByHand {
            (options.notify)(&format!(
                "Open this address in the browser to test:\n  {}",
                server.page_address()
            ));
            (None, Duration::MAX)
        } else {
            let running = Running::start(self.browser, self.path.as_deref(), &server)?;
            (Some(running), options.timeout.saturating_mul(3).max(Duration::from_secs(60)))
        };
        let mut page = Page { running, server };
        let user_agent = page.next_post(patience).map_err(|kind| match kind {
            FaultKind::Hung => format!("it did not load the page within {patience:?}"),
            _ => format!("it {}", kind.describe()),
        })?;
        let version = self.version.get_or_insert_with(|| {
            let user_agent = String::from_utf8_lossy(&user_agent).into_owned();
            page.running.as_ref().and_then(Running::version).unwrap_or(user_agent)
        });
        let name = match self.browser {
            Browser::Chromium => "chromium",
            Browser::Firefox => "firefox",
            Browser::Webkit => "webkit",
            Browser::ByHand => "browser",
        };
        Ok((EngineInfo::new(name, version.as_str()), Box::new(page)))
    }

    fn remedy(&self) -> &'static str {
        match self.browser {
            Browser::Chromium => {
                "Install Chromium or Chrome (Debian: apt-get install chromium), or name a build with chromium=PATH."
            }
            Browser::Firefox => {
                "Install Firefox (Debian: apt-get install firefox-esr), or name a build with firefox=PATH."
            }
            Browser::Webkit => {
                "Install WebKitGTK's MiniBrowser (Debian: apt-get install webkit2gtk-driver xvfb), or name a build with webkit=PATH. For Safari, use `-e browser`."
            }
            Browser::ByHand => "Open the address on this machine, with JavaScript on.",
        }
    }
}

struct Page {
    running: Option<Running>,
    server: Server,
}

impl Page {
    fn next_post(&mut self, patience: Duration) -> Result<Vec<u8>, FaultKind> {
        const POLL: Duration = Duration::from_millis(50);
        let start = Instant::now();
        loop {
            let browser = self.running.as_ref().map(Running::process);
            match self.server.messages().recv_timeout(POLL) {
                Ok(Message::Posted(body)) => return Ok(body),
                Err(RecvTimeoutError::Timeout)
                    if !browser.is_some_and(|browser| browser.has_exited()) =>
                {
                    if start.elapsed() >= patience {
                        return Err(FaultKind::Hung);
                    }
                }
                _ => {
                    let lost = "lost its page";
                    return Err(FaultKind::Died(
                        browser.map_or(lost.to_owned(), |browser| browser.obituary(lost)),
                    ));
                }
            }
        }
    }
}

impl Session for Page {
    fn exchange(&mut self, cases: &[Case], timeout: Duration) -> Result<Vec<Observation>, Fault> {
        let batch = format!("[{}]", cases.iter().map(case_line).collect::<Vec<_>>().join(","));
        let limit = answer_limit(batch.len());
        self.server.send(batch, limit);
        // A batch that takes longer than this is retried case by case, so none is blamed unfairly.
        let body =
            self.next_post(timeout.saturating_add(Duration::from_millis(cases.len() as u64 - 1)))?;
        let answers =
            body.split(|&byte| byte == b'\n').map(parse_answer).collect::<Result<Vec<_>, _>>()?;
        if answers.len() != cases.len() {
            return Err(FaultKind::Nonsense(format!(
                "gave {} answers to {} cases",
                answers.len(),
                cases.len()
            ))
            .into());
        }
        Ok(answers)
    }
}
