//! Browsers. A page on loopback gets cases through a WebSocket, and sends back the answers.

mod command;
mod server;
mod websocket;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use serde::Deserialize;

use self::command::Running;
use self::server::{Message, Server};
use super::{Fault, Greeting, Launch, Session, answer_limit, parse_answer, wait_for};
use crate::{Capabilities, Case, EngineInfo, Getter, Getters, Observation, Options};

/// How many cases the page gets in one message.
const CHUNK: usize = 250;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Browser {
    Chromium,
    Firefox,
    Webkit,
    /// Whichever browser the user opens the page in.
    ByHand,
}

impl Browser {
    pub(crate) const ALL: [Self; 4] = [Self::Chromium, Self::Firefox, Self::Webkit, Self::ByHand];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Chromium => "chromium",
            Self::Firefox => "firefox",
            Self::Webkit => "webkit",
            Self::ByHand => "browser",
        }
    }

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

/// The page's first message.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Hello {
    user_agent: String,
    capabilities: Vec<String>,
}

impl Launch for Launcher {
    fn launch(&mut self, options: &Options) -> Result<(Greeting, Box<dyn Session>), String> {
        let server =
            Server::start().map_err(|error| format!("cannot listen on loopback: {error}"))?;
        let (running, patience) = if self.browser == Browser::ByHand {
            (options.notify)(&format!(
                "Open this address in the browser to test:\n  {}",
                server.page_address()
            ));
            (None, Duration::MAX)
        } else {
            let running =
                Running::start(self.browser, self.path.as_deref(), &server, &options.stop)?;
            (Some(running), options.timeout.saturating_mul(3).max(Duration::from_secs(60)))
        };
        let mut page = Page { running, server, chunks: VecDeque::new() };
        let hello = wait_for(patience, &options.stop, |wait| page.next_message(wait));
        let (hello, _) = hello.map_err(|fault| match fault {
            Fault::Hung => format!("it did not load the page within {patience:?}"),
            _ => format!("it {}", fault.describe()),
        })?;
        let Hello { user_agent, capabilities } = serde_json::from_slice(&hello)
            .map_err(|error| format!("its page sent no greeting: {error}"))?;
        let version = self.version.get_or_insert_with(|| {
            let printed = page.running.as_ref().and_then(|it| it.version(&options.stop));
            printed.or_else(|| version_in(&user_agent, self.browser)).unwrap_or(user_agent)
        });
        let info = EngineInfo::new(self.browser.name(), version.as_str());
        let capabilities = Capabilities::from_names(capabilities.iter().map(String::as_str));
        Ok((Greeting { info, capabilities }, Box::new(page)))
    }

    fn needs_person(&self) -> bool {
        self.browser == Browser::ByHand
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

fn version_in(user_agent: &str, browser: Browser) -> Option<String> {
    let product = match browser {
        Browser::Chromium => "Chrome/",
        Browser::Firefox => "Firefox/",
        Browser::Webkit | Browser::ByHand => return None,
    };
    user_agent.split_once(product)?.1.split(' ').next().map(String::from)
}

struct Page {
    running: Option<Running>,
    server: Server,
    /// How many cases each chunk has that is not answered yet.
    chunks: VecDeque<usize>,
}

impl Page {
    fn next_message(&mut self, wait: Duration) -> Result<Option<Vec<u8>>, Fault> {
        const LOST: &str = "lost its page";
        let mut browser = self.running.as_mut().map(Running::process);
        match self.server.messages().recv_timeout(wait) {
            Ok(Message::Sent(body)) => Ok(Some(body)),
            Err(RecvTimeoutError::Timeout)
                if !browser.as_mut().is_some_and(|it| it.has_exited()) =>
            {
                Ok(None)
            }
            _ => Err(Fault::Died(browser.map_or(LOST.to_owned(), |it| it.last_words(LOST)))),
        }
    }
}

impl Session for Page {
    fn send(&mut self, cases: &[Case]) {
        let mut limit = 0;
        for chunk in cases.chunks(CHUNK) {
            let lines: Vec<_> = chunk.iter().map(|case| case.to_line(true)).collect();
            let message = format!("[{}]", lines.join(","));
            limit = answer_limit(message.len()).max(limit);
            self.server.send(message, limit);
            self.chunks.push_back(chunk.len());
        }
    }

    fn receive(&mut self, wait: Duration, answers: &mut Vec<Observation>) -> Result<(), Fault> {
        let Some(message) = self.next_message(wait)? else { return Ok(()) };
        let lines = str::from_utf8(&message).unwrap_or_default().split('\n');
        let mut chunk = lines.map(parse_line).collect::<Result<Vec<_>, _>>()?;
        if self.chunks.pop_front() != Some(chunk.len()) {
            return Err(Fault::Nonsense("gave a wrong number of answers".to_owned()));
        }
        answers.append(&mut chunk);
        Ok(())
    }

    fn can_slip(&self) -> bool {
        false
    }
}

/// Reads an observation as JSON, or as all its getters with a tab before each.
fn parse_line(line: &str) -> Result<Observation, Fault> {
    if !line.starts_with('\t') {
        return parse_answer(line.as_bytes());
    }
    let mut getters = Getters::with_capacity(line.len());
    getters.extend(Getter::ALL.iter().copied().zip(line[1..].split('\t')));
    Ok(Observation::Url(getters))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_of_an_answer_read_alike() {
        let json = r#"{"href": "a:b", "origin": "", "protocol": "a:"}"#;
        assert_eq!(parse_line("\ta:b\t\ta:").ok().unwrap(), parse_line(json).ok().unwrap());
    }

    #[test]
    fn a_user_agent_gives_the_version_where_the_program_does_not() {
        let user_agent = "Mozilla/5.0 (Windows NT 10.0) HeadlessChrome/156.0.0.0 Safari/537.36";
        assert_eq!(version_in(user_agent, Browser::Chromium).unwrap(), "156.0.0.0");
        assert_eq!(version_in(user_agent, Browser::ByHand), None);
    }
}
