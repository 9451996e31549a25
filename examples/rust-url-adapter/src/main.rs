//! Speaks urlproof's line protocol for whichever `url` crate it is built with.

use serde_json::{Value, json};
use url::{Url, form_urlencoded, quirks};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let version = std::env::args().nth(1).unwrap_or_else(|| "working copy".to_owned());
    let capabilities = ["searchParams", "parse"];
    let greeting =
        json!({ "protocol": 1, "name": "url", "version": version, "capabilities": capabilities });
    println!("{greeting}");
    for line in std::io::stdin().lines() {
        let case: Value = serde_json::from_str(&line?)?;
        let answer = if case["encoding"].is_string() {
            Some(json!({ "unsupported": true }))
        } else {
            observe(&case)
        };
        println!("{}", answer.unwrap_or_else(|| json!({ "failure": true })));
    }
    Ok(())
}

fn observe(case: &Value) -> Option<Value> {
    let base = case["base"].as_str().map(Url::parse).transpose().ok()?;
    let url = &mut Url::options().base_url(base.as_ref()).parse(case["input"].as_str()?).ok()?;
    for op in case["ops"].as_array().into_iter().flatten() {
        let value = op[1].as_str().unwrap_or_default();
        match op[0].as_str()? {
            "href" => _ = quirks::set_href(url, value),
            "protocol" => _ = quirks::set_protocol(url, value),
            "username" => _ = quirks::set_username(url, value),
            "password" => _ = quirks::set_password(url, value),
            "host" => _ = quirks::set_host(url, value),
            "hostname" => _ = quirks::set_hostname(url, value),
            "port" => _ = quirks::set_port(url, value),
            "pathname" => quirks::set_pathname(url, value),
            "search" => quirks::set_search(url, value),
            "hash" => quirks::set_hash(url, value),
            "searchParams.append" => {
                let pairs: Vec<_> = url.query_pairs().into_owned().collect();
                let mut query = url.query_pairs_mut();
                query.clear().extend_pairs(pairs).append_pair(value, op[2].as_str()?);
            }
            _ => return Some(json!({ "unsupported": true })),
        }
    }
    Some(json!({
        "href": quirks::href(url), "origin": quirks::origin(url), "protocol": quirks::protocol(url),
        "username": quirks::username(url), "password": quirks::password(url),
        "host": quirks::host(url), "hostname": quirks::hostname(url), "port": quirks::port(url),
        "pathname": quirks::pathname(url), "search": quirks::search(url), "hash": quirks::hash(url),
        "searchParams": form_urlencoded::Serializer::new(String::new()).extend_pairs(url.query_pairs()).finish(),
    }))
}
