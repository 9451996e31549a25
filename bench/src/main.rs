//! Sets the in-house parser beside `url` and ada, and prints ratios.

mod ada_cpp;
mod corpus;
mod growth;
mod race;
mod work;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Parser;
use urlproof_engines::Setter;
use urlproof_runner::Data;
use urlproof_runner::files::TextFile;

use self::ada_cpp::AdaCpp;
use self::race::race;
use self::work::Work;

/// A turn of fewer calls would mostly measure the caches that the last rival left.
const MIN_CALLS: usize = 20_000;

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

    let parse_rows = [
        (name, Work::parse(urls.clone())),
        ("nearly serialized", Work::parse(corpus::untidy())),
        ("long paths, queries", Work::parse(corpus::long())),
        ("WPT's inputs", Work::parse(wpt_inputs())),
        ("relative references", Work::join(&urls)),
        ("non-ASCII hosts", Work::parse(corpus::international())),
        ("can_parse", Work::can_parse(&urls)),
    ];
    let rows: Vec<_> = (parse_rows.into_iter().map(|(name, work)| (name.to_owned(), work)))
        .chain(Setter::ALL.iter().map(|&it| (format!("set {it}"), Work::set(&urls, it))))
        .filter(|(name, _)| name.contains(&args.filter))
        .collect();
    let has_growth = "growth".contains(&args.filter);
    ensure!(has_growth || !rows.is_empty(), "no row's name contains {:?}", args.filter);

    if !rows.is_empty() {
        let ada_cpp = AdaCpp::build()?;
        println!("{:20} {:^44}   parser's speed over", "", "nanoseconds a call");
        print_row("", ["parser", "url", "ada", "ada C++", "floor", "url", "ada", "ada C++"]);
        for (name, work) in &rows {
            measure(name, work, &ada_cpp)?;
        }
    }
    if has_growth {
        growth::print()?;
    }
    Ok(())
}

fn wpt_inputs() -> Vec<String> {
    (Data::embedded().tests().map(|test| &test.checks[0].case))
        .filter(|case| case.base.is_none() && case.ops.is_empty())
        .map(|case| case.input.clone())
        .collect()
}

fn measure(name: &str, work: &Work, ada_cpp: &AdaCpp) -> Result<()> {
    let calls = work.calls();
    ensure!(calls > 0, "{name}: the file has no URL that all three libraries parse");
    let mut rivals = vec![work.parser(), work.url(), work.ada_binding(), ada_cpp.rival(work)?];
    rivals.extend(work.floor());
    let times = race(MIN_CALLS.div_ceil(calls), &mut rivals)?;
    let each = (0..5).map(|column| {
        times.get(column).map_or(String::new(), |time| format!("{:.1}", time / calls as f64))
    });
    let ratios = times[1..4].iter().map(|time| format!("{:.2}", time / times[0]));
    print_row(name, each.chain(ratios));
    Ok(())
}

fn print_row(name: &str, cells: impl IntoIterator<Item = impl std::fmt::Display>) {
    let cells: String = cells.into_iter().map(|cell| format!(" {cell:>8}")).collect();
    println!("{name:20}{cells}");
}
