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

/// How many cases the page gets at a time. It has two such chunks in hand.
const CHUNK: usize = 500;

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
            let user_agent = String::from_utf8_lossy(split_label(&user_agent).1).into_owned();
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
        let chunks: Vec<_> = cases.chunks(CHUNK).collect();
        let mut limit = 0;
        for (label, chunk) in chunks.iter().enumerate() {
            let body = format!(
                "[{label},[{}]]",
                chunk.iter().map(case_line).collect::<Vec<_>>().join(",")
            );
            limit = answer_limit(body.len()).max(limit);
            self.server.send(body, limit);
        }
        // A chunk that takes longer than this is retried case by case, so none is blamed unfairly.
        let patience = timeout.saturating_add(Duration::from_millis(chunks[0].len() as u64 - 1));
        let mut answers = vec![None; chunks.len()];
        let mut result = Ok(());
        while result.is_ok() && answers.contains(&None) {
            result = self
                .next_post(patience)
                .and_then(|post| store_answers(&post, &chunks, &mut answers));
        }
        let answers = answers.into_iter().map_while(|chunk| chunk).flatten().collect();
        match result {
            Ok(()) => Ok(answers),
            Err(kind) => Err(Fault { answers, suspects: Some(2 * CHUNK), kind }),
        }
    }
}

fn split_label(post: &[u8]) -> (&[u8], &[u8]) {
    post.iter()
        .position(|&byte| byte == b'\n')
        .map_or((post, &[]), |end| (&post[..end], &post[end + 1..]))
}

fn store_answers(
    post: &[u8],
    chunks: &[&[Case]],
    answers: &mut [Option<Vec<Observation>>],
) -> Result<(), FaultKind> {
    let (label, lines) = split_label(post);
    // The second relay's greeting has no number.
    let Some(index) = str::from_utf8(label).ok().and_then(|label| label.parse::<usize>().ok())
    else {
        return Ok(());
    };
    let parsed =
        lines.split(|&byte| byte == b'\n').map(parse_answer).collect::<Result<Vec<_>, _>>()?;
    if chunks.get(index).is_none_or(|chunk| chunk.len() != parsed.len()) {
        return Err(FaultKind::Nonsense("gave a wrong number of answers".to_owned()));
    }
    answers[index] = Some(parsed);
    Ok(())
}
