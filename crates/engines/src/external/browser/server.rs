//! The page's server. It is also the browser's proxy, and as such refuses everything.
//!
//! It owns its sockets, because the closing of one is how it learns that the page has crashed.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread;

use encoding_rs::Encoding;

use super::websocket;
use crate::external::child::lock;
use crate::external::{OBSERVE_JS, answer_limit};

const PAGE_HTML: &str = include_str!("../../../js/page.html");
const PAGE_JS: &str = include_str!("../../../js/page.js");
const MAX_HEAD_BYTES: u64 = 32 << 10;

pub(super) enum Message {
    /// A greeting, or the answers to a chunk of cases.
    Sent(Vec<u8>),
    PageGone,
}

pub(super) struct Server {
    site: Arc<Site>,
    messages: Receiver<Message>,
    chunks: Sender<String>,
}

/// What the connections' threads share.
struct Site {
    address: SocketAddr,
    token: String,
    messages: Sender<Message>,
    /// The page that connects first takes this.
    chunks: Mutex<Option<Receiver<String>>>,
    answer_limit: AtomicUsize,
    is_closed: AtomicBool,
}

impl Server {
    pub(super) fn start() -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(|error| io::Error::other(error.to_string()))?;
        let (message_sender, messages) = mpsc::channel();
        let (chunks, chunk_receiver) = mpsc::channel();
        let site = Arc::new(Site {
            address: listener.local_addr()?,
            token: format!("{:032x}", u128::from_le_bytes(random)),
            messages: message_sender,
            chunks: Mutex::new(Some(chunk_receiver)),
            answer_limit: AtomicUsize::new(answer_limit(0)),
            is_closed: AtomicBool::new(false),
        });
        let shared = site.clone();
        thread::spawn(move || {
            for stream in listener
                .incoming()
                .take_while(|_| !shared.is_closed.load(Ordering::SeqCst))
                .flatten()
            {
                let site = shared.clone();
                thread::spawn(move || site.serve(&stream));
            }
        });
        Ok(Self { site, messages, chunks })
    }

    pub(super) fn address(&self) -> SocketAddr {
        self.site.address
    }

    pub(super) fn page_address(&self) -> String {
        format!("http://{}/{}/", self.site.address, self.site.token)
    }

    pub(super) fn messages(&self) -> &Receiver<Message> {
        &self.messages
    }

    pub(super) fn send(&self, chunk: String, answer_limit: usize) {
        self.site.answer_limit.store(answer_limit, Ordering::SeqCst);
        let _ = self.chunks.send(chunk);
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.site.is_closed.store(true, Ordering::SeqCst);
        // Wakes the thread that waits for connections.
        let _ = TcpStream::connect(self.site.address);
    }
}

struct Request {
    method: String,
    target: String,
    websocket_key: Option<String>,
}

impl Site {
    fn serve(&self, stream: &TcpStream) -> io::Result<()> {
        stream.set_nodelay(true)?;
        let mut reader = BufReader::new(stream);
        while let Some(request) = read_request(&mut reader)? {
            // A proxy's requests name another host, so they never begin with the token.
            let name =
                request.target.strip_prefix('/').and_then(|path| path.strip_prefix(&self.token));
            match (request.method.as_str(), name) {
                ("GET", Some("/")) => respond(stream, "200 OK", "text/html", PAGE_HTML)?,
                ("GET", Some("/page.js")) => respond(stream, "200 OK", "text/javascript", PAGE_JS)?,
                ("GET", Some("/observe.js")) => {
                    respond(stream, "200 OK", "text/javascript", OBSERVE_JS)?
                }
                ("GET", Some(name))
                    if let Some(label) = name.strip_prefix("/document/")
                        && let Some(encoding) = Encoding::for_label(label.as_bytes()) =>
                {
                    let content_type = format!("text/html; charset={}", encoding.name());
                    // Two spaces are whole in any encoding, and a browser may not decode nothing.
                    respond(stream, "200 OK", &content_type, "  ")?
                }
                // One page only: a second would take cases that the first is waited on for.
                ("GET", Some("/socket"))
                    if let Some(key) = &request.websocket_key
                        && let Some(chunks) = self.take_chunks() =>
                {
                    let result = self.relay(stream, &mut reader, key, chunks);
                    let _ = self.messages.send(Message::PageGone);
                    return result;
                }
                _ => {
                    return respond(
                        stream,
                        "403 Forbidden",
                        "text/plain",
                        "urlproof serves one page, once.\n",
                    );
                }
            }
        }
        Ok(())
    }

    fn take_chunks(&self) -> Option<Receiver<String>> {
        lock(&self.chunks).take()
    }

    /// Passes messages both ways until the connection ends. A page that hangs blocks only the threads
    /// here.
    fn relay(
        &self,
        stream: &TcpStream,
        reader: &mut impl Read,
        key: &str,
        chunks: Receiver<String>,
    ) -> io::Result<()> {
        websocket::accept(stream, key)?;
        let writer = stream.try_clone()?;
        thread::spawn(move || {
            chunks.iter().try_for_each(|chunk| websocket::write_text(&writer, &chunk))?;
            websocket::write_close(&writer)
        });
        loop {
            let message =
                websocket::read_message(reader, || self.answer_limit.load(Ordering::SeqCst))?;
            let _ = self.messages.send(Message::Sent(message));
        }
    }
}

fn read_request(reader: &mut impl BufRead) -> io::Result<Option<Request>> {
    let mut head = Vec::new();
    let mut reader = reader.take(MAX_HEAD_BYTES);
    while !head.ends_with(b"\r\n\r\n") {
        if reader.read_until(b'\n', &mut head)? == 0 {
            return Ok(None);
        }
    }
    let mut headers = [httparse::EMPTY_HEADER; 64];
    let mut request = httparse::Request::new(&mut headers);
    request.parse(&head).map_err(io::Error::other)?;
    let key = request.headers.iter().find(|it| it.name.eq_ignore_ascii_case("sec-websocket-key"));
    Ok(Some(Request {
        method: request.method.unwrap_or_default().to_owned(),
        target: request.path.unwrap_or_default().to_owned(),
        websocket_key: key.map(|header| String::from_utf8_lossy(header.value).into()),
    }))
}

fn respond(mut stream: &TcpStream, status: &str, content_type: &str, body: &str) -> io::Result<()> {
    let connection = if status.starts_with('2') { "keep-alive" } else { "close" };
    let charset = if content_type.contains("charset") { "" } else { "; charset=utf-8" };
    let response = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {content_type}{charset}\r\nContent-Length: {}\r\n\
         Cache-Control: no-store\r\nConnection: {connection}\r\n\r\n{body}",
        body.len(),
    );
    stream.write_all(response.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn status_of(server: &Server, request_line: &str) -> String {
        let mut stream = TcpStream::connect(server.address()).unwrap();
        write!(stream, "{request_line} HTTP/1.1\r\nHost: x\r\n\r\n").unwrap();
        BufReader::new(stream).lines().next().unwrap().unwrap()
    }

    #[test]
    fn only_the_token_opens_the_page_and_the_proxy_refuses_all() {
        let server = Server::start().unwrap();
        let token = &server.site.token;
        assert!(server.address().ip().is_loopback());
        assert_ne!(*token, Server::start().unwrap().site.token);
        assert_eq!(status_of(&server, &format!("GET /{token}/")), "HTTP/1.1 200 OK");
        for refused in [
            "GET /",
            "GET /socket",
            &format!("GET /{token}/document/%0D%0A"),
            "CONNECT example.invalid:443",
            &format!("GET http://example.invalid/{token}/"),
        ] {
            assert_eq!(status_of(&server, refused), "HTTP/1.1 403 Forbidden", "{refused}");
        }
    }
}
