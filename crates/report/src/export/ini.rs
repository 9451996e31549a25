//! wptrunner's expectation files, as Gecko and Servo keep them.

use std::collections::BTreeMap;

use urlproof_runner::{Run, Status};

use super::subtests;
use crate::Document;

pub(crate) fn render(runs: &[Run]) -> Document {
    let mut files = BTreeMap::<String, String>::new();
    let mut left_out = 0;
    for (folder, run) in super::file_stems(runs).into_iter().zip(runs) {
        let folder = if runs.len() == 1 { String::new() } else { folder + "/" };
        for (id, mut subtests) in subtests::by_test(run) {
            subtests.retain(|subtest| subtest.status != Status::Pass);
            let count = subtests.len();
            // What this harness skips, WPT's own may run and pass.
            subtests.retain(|subtest| id.is_wpt && subtest.status != Status::Skip);
            left_out += count - subtests.len();
            if subtests.is_empty() {
                continue;
            }
            let file = files.entry(format!("{folder}{}.js.ini", id.stem)).or_default();
            push_line!(file, "[{}]", heading(&format!("{}.html{}", id.stem, id.variant)));
            for subtest in subtests {
                push_line!(
                    file,
                    "  [{}]\n    expected: {}\n",
                    heading(&subtest.name),
                    subtest.wpt_status()
                );
            }
        }
    }
    let warnings = (left_out > 0).then(|| {
        format!("{left_out} results are left out, because they were skipped or are not WPT's")
    });
    Document {
        text: Some(files.iter().map(|(name, file)| format!("# {name}\n{file}")).collect()),
        files: Some(
            files
                .into_iter()
                .map(|(name, file)| (name, file.trim_end().to_owned() + "\n"))
                .collect(),
        ),
        warnings: warnings.into_iter().collect(),
    }
}

fn heading(name: &str) -> String {
    let escape = |c: char| match c {
        '\\' | ']' => format!("\\{c}"),
        '\x07'..='\r' => format!("\\{}", char::from(b"abtnvfr"[c as usize - 7])),
        '\0'..='\x1F' | '\u{80}'..='\u{9F}' => format!("\\x{:02x}", u32::from(c)),
        '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
            format!("\\u{:04x}", u32::from(c))
        }
        _ => c.to_string(),
    };
    name.chars().map(escape).collect()
}
