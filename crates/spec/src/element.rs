//! <https://html.spec.whatwg.org/multipage/links.html#api-for-a-and-area-elements>

use encoding_rs::Encoding;

use crate::getters::Values;
use crate::recorder::Recorder;
use crate::step::S;
use crate::{Failure, Path, Setter, Stage, Tracer, Untraced, Url, Via, basic_parser};

/// An `<a>` or `<area>` element, in a document whose own URL is `about:blank`.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    via: Via,
    document: Document,
    href_attribute: String,
    /// An error stands for null.
    pub(crate) url: Result<Url, Failure>,
}

#[derive(Clone, Debug)]
struct Document {
    base_url: Url,
    encoding: &'static Encoding,
}

impl Document {
    /// <https://html.spec.whatwg.org/multipage/semantics.html#set-the-frozen-base-url>
    fn new(base: Option<&str>, encoding: &'static Encoding, tracer: &mut impl Tracer) -> Self {
        let path = Path::Opaque("blank".to_owned());
        let mut base_url = Url { scheme: "about".to_owned(), path, ..Url::new() };
        if let Some(base) = base {
            let mut log = Recorder::begin(tracer, Stage::Base, base);
            match basic_parser::parse(base, Some(&base_url), encoding, &mut log) {
                Err(_) => log.step(S::FrozenBaseInvalid),
                Ok(url_record) if matches!(url_record.scheme(), "data" | "javascript") => {
                    log.step(S::FrozenBaseBlocked)
                }
                Ok(url_record) => base_url = url_record,
            }
        }
        Self { base_url, encoding }
    }

    /// <https://html.spec.whatwg.org/multipage/links.html#concept-hyperlink-url-set>
    fn parse(&self, href: &str, stage: Stage, tracer: &mut impl Tracer) -> Result<Url, Failure> {
        let mut log = Recorder::begin(tracer, stage, href);
        basic_parser::parse(href, Some(&self.base_url), self.encoding, &mut log)
    }
}

impl Element {
    pub(crate) fn new(
        via: Via,
        href: &str,
        base: Option<&str>,
        encoding: &'static Encoding,
        tracer: &mut impl Tracer,
    ) -> Self {
        let document = Document::new(base, encoding, tracer);
        let url = document.parse(href, Stage::Input, tracer);
        Self { via, document, href_attribute: href.to_owned(), url }
    }

    /// But for `href`, the setters are those of `URL`, followed by "update href".
    pub(crate) fn set<T: Tracer>(&mut self, setter: Setter, value: &str, tracer: &mut T) {
        if setter == Setter::Href {
            self.href_attribute = value.to_owned();
            self.url = self.document.parse(value, Stage::Setter(setter), tracer);
            Recorder::resume(tracer).step(S::ElementHrefSet);
            return;
        }
        let Ok(url) = &mut self.url else {
            Recorder::begin(tracer, Stage::Setter(setter), value).step(S::ElementSetterNull);
            return;
        };
        if url.run_setter(setter, value, tracer).is_break() {
            return;
        }
        self.href_attribute = url.serialize(&mut Untraced);
        let stage = Stage::Via(self.via);
        let new_url = self.document.parse(&self.href_attribute, stage, &mut Untraced);
        // Nearly always it is the same URL, and then its steps would only bury the setter's.
        if T::STEPS && new_url != self.url {
            let _ = self.document.parse(&self.href_attribute, stage, tracer);
            Recorder::resume(tracer).step(S::ElementReparsed);
        }
        self.url = new_url;
    }

    pub(crate) fn getters(&self, tracer: &mut impl Tracer) -> Values {
        match &self.url {
            Ok(url) => Values::of(url, tracer),
            Err(_) => {
                Recorder::begin(tracer, Stage::Via(self.via), "").step(S::ElementGettersNull);
                Values::of_null_url(&self.href_attribute)
            }
        }
    }
}
