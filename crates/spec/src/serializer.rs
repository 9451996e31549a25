//! <https://url.spec.whatwg.org/#url-serializing>

use crate::recorder::Recorder;
use crate::step::S;
use crate::{Component, Effect, Path, Stage, Tracer, Url};

impl Url {
    /// <https://url.spec.whatwg.org/#concept-url-serializer>
    pub fn serialize(&self, tracer: &mut impl Tracer) -> String {
        let mut log = Recorder::begin(tracer, Stage::Href, "");
        // The other getters follow it in the same buffer.
        let mut output = String::with_capacity(256);
        let mut append = |step: S, pieces: &[&str]| {
            let start = output.len();
            output.extend(pieces.iter().copied());
            log.wrote(step, Effect::Append(Component::Output), &output[start..]);
        };

        append(S::SerializeScheme, &[&self.scheme, ":"]);
        if let Some(host) = &self.host {
            append(S::SerializeSlashes, &["//"]);
            if self.includes_credentials() {
                let colon = if self.password.is_empty() { "" } else { ":" };
                append(S::SerializeCredentials, &[&self.username, colon, &self.password, "@"]);
            }
            append(S::SerializeHost, &[&host.serialize()]);
            if let Some(port) = self.port {
                append(S::SerializePort, &[":", &port.to_string()]);
            }
        }
        if self.host.is_none()
            && let Path::List(path) = &self.path
            && path.len() > 1
            && path[0].is_empty()
        {
            append(S::SerializeDotPrefix, &["/."]);
        }
        append(S::SerializePath, &[&self.path.serialize()]);
        if let Some(query) = &self.query {
            append(S::SerializeQuery, &["?", query]);
        }
        if let Some(fragment) = &self.fragment {
            append(S::SerializeFragment, &["#", fragment]);
        }
        output
    }
}

impl Path {
    /// <https://url.spec.whatwg.org/#url-path-serializer>
    pub fn serialize(&self) -> String {
        let mut output = String::with_capacity(64);
        self.serialize_onto(&mut output);
        output
    }

    pub(crate) fn serialize_onto(&self, output: &mut String) {
        match self {
            Self::Opaque(path) => *output += path,
            Self::List(path) => output.extend(path.iter().flat_map(|segment| ["/", segment])),
        }
    }
}
