//! <https://url.spec.whatwg.org/#origin>

use crate::recorder::Recorder;
use crate::step::S;
use crate::{Host, Stage, Tracer, Untraced, Url};

/// The origin of a URL. The model has no blob URL store.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// A scheme, a host and a port.
    Tuple(String, Host, Option<u16>),
    /// An origin that equals no other.
    Opaque,
    /// That of a `file` URL, which the standard leaves open. It serializes like an opaque origin.
    Unspecified,
}

impl Origin {
    /// <https://html.spec.whatwg.org/multipage/browsers.html#ascii-serialisation-of-an-origin>
    pub fn serialize(&self) -> String {
        let mut output = String::new();
        self.serialize_onto(&mut output);
        output
    }

    pub(crate) fn serialize_onto(&self, output: &mut String) {
        match self {
            Self::Tuple(scheme, host, port) => {
                *output += scheme;
                *output += "://";
                *output += &host.serialize();
                if let Some(port) = port {
                    *output += &format!(":{port}");
                }
            }
            Self::Opaque | Self::Unspecified => *output += "null",
        }
    }
}

impl Url {
    /// <https://url.spec.whatwg.org/#concept-url-origin>
    pub fn origin(&self, tracer: &mut impl Tracer) -> Origin {
        let (step, origin) = match (self.scheme.as_str(), &self.host) {
            ("blob", _) => match Url::parse(&self.path.serialize(), None, &mut Untraced) {
                Err(_) => (S::OriginBlobInvalid, Origin::Opaque),
                Ok(path_url) if matches!(path_url.scheme(), "http" | "https" | "file") => {
                    (S::OriginBlobInner, path_url.origin(&mut Untraced))
                }
                Ok(_) => (S::OriginBlobOther, Origin::Opaque),
            },
            ("ftp" | "http" | "https" | "ws" | "wss", Some(host)) => {
                (S::OriginTuple, Origin::Tuple(self.scheme.clone(), host.clone(), self.port))
            }
            ("file", _) => (S::OriginFile, Origin::Unspecified),
            _ => (S::OriginOpaque, Origin::Opaque),
        };
        Recorder::begin(tracer, Stage::Origin, "").step(step);
        origin
    }
}
