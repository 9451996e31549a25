//! <https://url.spec.whatwg.org/#url-representation>

use std::fmt;

use crate::{Host, Step};

/// A URL record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Url {
    pub(crate) scheme: String,
    pub(crate) username: String,
    pub(crate) password: String,
    pub(crate) host: Option<Host>,
    pub(crate) port: Option<u16>,
    pub(crate) path: Path,
    pub(crate) query: Option<String>,
    pub(crate) fragment: Option<String>,
}

/// <https://url.spec.whatwg.org/#url-path>
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Path {
    /// One string, as in `urn:a:b`.
    Opaque(String),
    /// Zero or more segments. `ssh://host` has none; `https://host` has one, which is empty.
    List(Vec<String>),
}

/// The parser's refusal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The step that returned failure.
    pub step: Step,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.step.summary(), self.step)
    }
}

impl std::error::Error for Failure {}

impl Url {
    pub(crate) fn new() -> Self {
        Self {
            scheme: String::new(),
            username: String::new(),
            password: String::new(),
            host: None,
            port: None,
            path: Path::List(Vec::new()),
            query: None,
            fragment: None,
        }
    }

    /// The scheme, without a colon.
    pub fn scheme(&self) -> &str {
        &self.scheme
    }

    /// The username.
    pub fn username(&self) -> &str {
        &self.username
    }

    /// The password.
    pub fn password(&self) -> &str {
        &self.password
    }

    /// The host, unless it is null.
    pub fn host(&self) -> Option<&Host> {
        self.host.as_ref()
    }

    /// The port, unless it is null.
    pub fn port(&self) -> Option<u16> {
        self.port
    }

    /// The path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The query, unless it is null.
    pub fn query(&self) -> Option<&str> {
        self.query.as_deref()
    }

    /// The fragment, unless it is null.
    pub fn fragment(&self) -> Option<&str> {
        self.fragment.as_deref()
    }

    /// <https://url.spec.whatwg.org/#is-special>
    #[inline]
    pub fn is_special(&self) -> bool {
        is_special_scheme(&self.scheme)
    }

    /// <https://url.spec.whatwg.org/#url-opaque-path>
    pub fn has_opaque_path(&self) -> bool {
        matches!(self.path, Path::Opaque(_))
    }

    pub(crate) fn includes_credentials(&self) -> bool {
        !self.username.is_empty() || !self.password.is_empty()
    }

    pub(crate) fn cannot_have_username_password_port(&self) -> bool {
        matches!(self.host, None | Some(Host::Empty)) || self.scheme == "file"
    }
}

#[inline]
pub(crate) fn is_special_scheme(scheme: &str) -> bool {
    matches!(scheme, "ftp" | "file" | "http" | "https" | "ws" | "wss")
}

pub(crate) fn default_port(scheme: &str) -> Option<u16> {
    match scheme {
        "ftp" => Some(21),
        "http" | "ws" => Some(80),
        "https" | "wss" => Some(443),
        _ => None,
    }
}
