//! Sets the in-house parser beside `url` and ada, and prints ratios.

mod corpus;
mod growth;
mod race;

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Parser;
use url::quirks;
use urlproof_engines::Setter;
use urlproof_parser::Url;
use urlproof_runner::Data;
use urlproof_runner::files::TextFile;

use self::race::race;

/// Sets the in-house parser beside `url` and ada.
#[derive(Parser)]
struct Args {
    /// Real URLs, one a line [default: a generated corpus]
    urls: Option<PathBuf>,
    /// Only the rows whose name contains this
    #[arg(long, value_name = "TEXT", default_value = "")]
    filter: String,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let (name, urls) = match &args.urls {
        Some(path) => {
            ("real URLs", TextFile::read(path)?.lines().map(|(_, line)| line.to_owned()).collect())
        }
        None => ("generated URLs", corpus::ordinary()),
    };
    ensure!(!urls.is_empty(), "the file has no URL");
    let wpt: Vec<_> = Data::embedded().tests().map(|test| test.checks[0].case.clone()).collect();
    let wpt_inputs: Vec<_> = wpt
        .iter()
        .filter(|case| case.base.is_none() && case.ops.is_empty())
        .map(|case| case.input.clone())
        .collect();

    println!(
        "{:22} {:>9} {:>9} {:>9} {:>11} {:>11}",
        "ns each", "parser", "url", "ada", "url/parser", "ada/parser"
    );
    let row = |name: &str, measure: &dyn Fn() -> [f64; 3]| {
        if name.contains(&args.filter) {
            let [parser, url, ada] = measure();
            println!(
                "{name:22} {parser:9.1} {url:9.1} {ada:9.1} {:11.2} {:11.2}",
                url / parser,
                ada / parser
            );
        }
    };
    row(name, &|| parse(&urls));
    row("nearly serialized", &|| parse(&corpus::untidy()));
    row("long paths, queries", &|| parse(&corpus::long()));
    row("WPT's inputs", &|| parse(&wpt_inputs));
    row("relative references", &|| join(&urls));
    row("non-ASCII hosts", &|| parse(&corpus::international()));
    row("can_parse", &|| can_parse(&urls));
    for &setter in Setter::ALL {
        row(&format!("set {setter}"), &|| set(&urls, setter));
    }
    if "growth".contains(&args.filter) {
        growth::print();
    }
    Ok(())
}

fn parse(inputs: &[String]) -> [f64; 3] {
    race(
        inputs.len(),
        [
            &mut || inputs.iter().for_each(|input| drop(black_box(Url::parse(input)))),
            &mut || inputs.iter().for_each(|input| drop(black_box(url::Url::parse(input)))),
            &mut || {
                inputs.iter().for_each(|input| drop(black_box(ada_url::Url::parse(input, None))))
            },
        ],
    )
}

fn can_parse(inputs: &[String]) -> [f64; 3] {
    race(
        inputs.len(),
        [
            &mut || inputs.iter().for_each(|input| _ = black_box(Url::can_parse(input, None))),
            &mut || inputs.iter().for_each(|input| _ = black_box(url::Url::parse(input).is_ok())),
            &mut || {
                inputs.iter().for_each(|input| _ = black_box(ada_url::Url::can_parse(input, None)))
            },
        ],
    )
}

/// ada's binding takes a base only as text, so all three parse the base each time.
fn join(bases: &[String]) -> [f64; 3] {
    let pairs: Vec<_> = bases.iter().take(10_000).zip(corpus::references()).collect();
    race(
        pairs.len(),
        [
            &mut || {
                pairs.iter().for_each(|(base, input)| {
                    drop(black_box(Url::parse(base).and_then(|base| base.join(input))))
                })
            },
            &mut || {
                pairs.iter().for_each(|(base, input)| {
                    drop(black_box(url::Url::parse(base).and_then(|base| base.join(input))))
                })
            },
            &mut || {
                pairs.iter().for_each(|(base, input)| {
                    drop(black_box(ada_url::Url::parse(input, Some(base))))
                })
            },
        ],
    )
}

/// Each URL is parsed once, then given a few values in turn, so that every call changes it.
fn set(inputs: &[String], setter: Setter) -> [f64; 3] {
    fn each<U>(urls: &mut [U], values: &[&str], set: impl Fn(&mut U, &str)) {
        values.iter().for_each(|value| urls.iter_mut().for_each(|url| set(black_box(url), value)));
    }

    let parsed = inputs.iter().filter_map(|it| {
        Some((
            Url::parse(it).ok()?,
            (url::Url::parse(it).ok()?, ada_url::Url::parse(it, None).ok()?),
        ))
    });
    let (mut ours, (mut urls, mut adas)): (Vec<_>, (Vec<_>, Vec<_>)) = parsed.take(2000).unzip();
    let values = corpus::values(setter);
    race(
        ours.len() * values.len(),
        [
            &mut || {
                each(&mut ours, values, |url, value| match setter {
                    Setter::Protocol => _ = url.set_protocol(value),
                    Setter::Username => _ = url.set_username(value),
                    Setter::Password => _ = url.set_password(value),
                    Setter::Host => _ = url.set_host(value),
                    Setter::Hostname => _ = url.set_hostname(value),
                    Setter::Port => _ = url.set_port(value),
                    Setter::Pathname => _ = url.set_pathname(value),
                    Setter::Search => url.set_search(value),
                    Setter::Hash => url.set_hash(value),
                    _ => _ = url.set_href(value),
                })
            },
            &mut || {
                each(&mut urls, values, |url, value| match setter {
                    Setter::Protocol => _ = quirks::set_protocol(url, value),
                    Setter::Username => _ = quirks::set_username(url, value),
                    Setter::Password => _ = quirks::set_password(url, value),
                    Setter::Host => _ = quirks::set_host(url, value),
                    Setter::Hostname => _ = quirks::set_hostname(url, value),
                    Setter::Port => _ = quirks::set_port(url, value),
                    Setter::Pathname => quirks::set_pathname(url, value),
                    Setter::Search => quirks::set_search(url, value),
                    Setter::Hash => quirks::set_hash(url, value),
                    _ => _ = quirks::set_href(url, value),
                })
            },
            &mut || {
                each(&mut adas, values, |url, value| match setter {
                    Setter::Protocol => _ = url.set_protocol(value),
                    Setter::Username => _ = url.set_username(Some(value)),
                    Setter::Password => _ = url.set_password(Some(value)),
                    Setter::Host => _ = url.set_host(Some(value)),
                    Setter::Hostname => _ = url.set_hostname(Some(value)),
                    Setter::Port => _ = url.set_port(Some(value)),
                    Setter::Pathname => _ = url.set_pathname(Some(value)),
                    Setter::Search => url.set_search(Some(value)),
                    Setter::Hash => url.set_hash(Some(value)),
                    _ => _ = url.set_href(value),
                })
            },
        ],
    )
}
