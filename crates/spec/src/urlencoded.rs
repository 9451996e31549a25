//! [application/x-www-form-urlencoded](https://url.spec.whatwg.org/#concept-urlencoded).

use encoding_rs::Encoding;

use crate::percent::percent_decode_to_string;
use crate::recorder::Recorder;
use crate::step::S;
use crate::{PercentEncodeSet, Stage, Tracer};

/// <https://url.spec.whatwg.org/#concept-urlencoded-string-parser>
pub fn parse(input: &str, tracer: &mut impl Tracer) -> Vec<(String, String)> {
    let mut log = Recorder::begin(tracer, Stage::SearchParams, input);
    let decode = |bytes: &str| percent_decode_to_string(&bytes.replace('+', " "));
    let mut output = Vec::new();
    for bytes in input.split('&') {
        if bytes.is_empty() {
            log.step(S::UrlencodedEmpty);
            continue;
        }
        let (name, value) = bytes.split_once('=').unwrap_or_else(|| {
            log.step(S::UrlencodedNoValue);
            (bytes, "")
        });
        log.step(S::UrlencodedPair);
        output.push((decode(name), decode(value)));
    }
    output
}

/// <https://url.spec.whatwg.org/#concept-urlencoded-serializer>
pub fn serialize(tuples: &[(String, String)], encoding: &'static Encoding) -> String {
    let mut output = String::new();
    serialize_onto(tuples, encoding, &mut output);
    output
}

pub(crate) fn serialize_onto(
    tuples: &[(String, String)],
    encoding: &'static Encoding,
    output: &mut String,
) {
    let encoding = encoding.output_encoding();
    for (index, (name, value)) in tuples.iter().enumerate() {
        if index > 0 {
            output.push('&');
        }
        PercentEncodeSet::FormUrlencoded.encode_onto(encoding, name, output);
        output.push('=');
        PercentEncodeSet::FormUrlencoded.encode_onto(encoding, value, output);
    }
}
