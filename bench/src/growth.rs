//! Whether time grows in step with the input.

use std::hint::black_box;

use anyhow::Result;
use urlproof_spec::Untraced;

use crate::race::{race, rival};

/// A name, what comes first, what is repeated, and what comes last.
const SHAPES: [(&str, &str, &str, &str); 12] = [
    ("/..", "http://h", "/..", ""),
    ("/a", "http://h", "/a", ""),
    ("/a/..", "file:", "/a/..", ""),
    ("%", "http://h/", "%", ""),
    ("@", "http://", "@", "h"),
    ("tabs", "http://h/", "\t", "a"),
    ("digits in the host", "http://", "0", ""),
    ("digits in the port", "http://h:", "0", ""),
    ("dots in the host", "http://", "a.", ""),
    ("non-ASCII path", "http://h/", "é", ""),
    ("non-ASCII labels", "http://", "é.", ""),
    ("one non-ASCII label", "http://", "é", ""),
];

/// Ten means linear time, and a hundred quadratic.
pub(crate) fn print() -> Result<()> {
    println!(
        "\n{:22} {:>9} {:>9} {:>14} {:>13}",
        "1 MB over 100 kB", "parser", "model", "parser, 1 MB", "model, 1 MB"
    );
    for (name, start, piece, end) in SHAPES {
        let [small, large] = [100_000, 1_000_000]
            .map(|bytes| [start, &piece.repeat(bytes / piece.len()), end].concat());
        let parser = |input: &str| drop(black_box(urlproof_parser::Url::parse(input)));
        let model = |input: &str| {
            drop(black_box(
                urlproof_spec::Url::parse(input, None, &mut Untraced)
                    .map(|url| url.serialize(&mut Untraced)),
            ))
        };
        let times = race(
            1,
            &mut [
                rival(|| parser(&small)),
                rival(|| parser(&large)),
                rival(|| model(&small)),
                rival(|| model(&large)),
            ],
        )?;
        println!(
            "{name:22} {:9.1} {:9.1} {:11.2} ms {:10.2} ms",
            times[1] / times[0],
            times[3] / times[2],
            times[1] / 1e6,
            times[3] / 1e6
        );
    }
    Ok(())
}
