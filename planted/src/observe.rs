//! Runs a case on a copy of the model. It is compiled once for each copy.

use encoding_rs::{Encoding, UTF_8};
use urlproof_engines::{Case, Getter, Observation};

use super::model::{Host, Setter, Untraced, Url, urlencoded};

pub(crate) fn observe(case: &Case) -> Observation {
    let encoding = case
        .encoding
        .as_ref()
        .and_then(|label| Encoding::for_label(label.as_bytes()))
        .unwrap_or(UTF_8);
    let Ok(mut url) =
        Url::parse_with_encoding(&case.input, case.base.as_deref(), encoding, &mut Untraced)
    else {
        return Observation::Failure;
    };
    for (setter, value) in &case.ops {
        url.set(
            Setter::from_name(setter.name()).expect("the copy has the same setters"),
            value,
            &mut Untraced,
        );
    }
    let prefixed = |prefix, value: Option<&str>| {
        value.filter(|it| !it.is_empty()).map(|it| format!("{prefix}{it}")).unwrap_or_default()
    };
    let (hostname, port) = (
        url.host().map(Host::serialize).unwrap_or_default(),
        url.port().map(|port| port.to_string()),
    );
    let values = [
        url.serialize(&mut Untraced),
        url.origin(&mut Untraced).serialize(),
        format!("{}:", url.scheme()),
        url.username().to_owned(),
        url.password().to_owned(),
        format!("{hostname}{}", prefixed(":", port.as_deref())),
        hostname.into_owned(),
        port.unwrap_or_default(),
        url.path().serialize(),
        prefixed("?", url.query()),
        prefixed("#", url.fragment()),
        urlencoded::serialize(&url.search_params(&mut Untraced), UTF_8),
    ];
    Observation::Url(Getter::ALL.iter().copied().zip(values).collect())
}
