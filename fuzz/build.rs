//! Leaves libFuzzer only the counters of the parsers that a target compares, which makes it faster.
//!
//! `cargo fuzz` puts counters in every crate, and libFuzzer clears and reads all of them for each
//! input, even those of code that never runs. It finds them by the name of their section, so a linker
//! script moves the unwanted ones to another. Unlike a wrapper for rustc, that works however
//! `cargo fuzz` is called.

use std::path::PathBuf;
use std::{env, fs, io};

const PARSER: &[&str] = &["urlproof_parser", "idna"];
const URL: &[&str] = &["url", "idna", "percent_encoding", "form_urlencoded"];
/// Its C++ has counters only where `CXXFLAGS` asks Clang for them, as under ClusterFuzzLite.
const ADA: &[&str] = &["ada_url"];
/// The model is generic, so most of its code is compiled in the crates that call it.
const MODEL: &[&str] = &["urlproof_spec", "urlproof_engines", "idna"];

/// The crates whose coverage guides each target. One that is not listed is guided by all.
const GUIDES: [(&str, [&[&str]; 2]); 5] = [
    ("path_diff", [PARSER, URL]),
    ("spec_diff", [PARSER, MODEL]),
    ("url_diff", [URL, &[]]),
    ("ada_diff", [ADA, MODEL]),
    ("roundtrip", [PARSER, MODEL]),
];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_CFG_FUZZING").is_none() || !linker_takes_scripts() {
        return Ok(());
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    for (target, crates) in GUIDES {
        let path = folder.join(target).with_extension("ld");
        fs::write(&path, script(&crates.concat()))?;
        println!("cargo::rustc-link-arg-bin={target}=-T{}", path.display());
    }
    Ok(())
}

/// LLD and GNU ld can add to their own script, but gold and mold cannot.
fn linker_takes_scripts() -> bool {
    let var = |name| env::var(name).unwrap_or_default();
    let flags = var("CARGO_ENCODED_RUSTFLAGS") + &var("RUSTC_LINKER");
    var("CARGO_CFG_TARGET_OS") == "linux" && !["gold", "mold"].iter().any(|it| flags.contains(it))
}

/// Each counter has an entry at the same place in the table of addresses, so both are split alike.
fn script(crates: &[&str]) -> String {
    let split = |section| {
        let kept = crates.iter().map(|name| format!("*/lib{name}-*.rlib:*({section}) "));
        let kept: String = kept.collect();
        format!("  {section} : {{ {kept}}}\n  .unread{section} : {{ *({section}) }}\n")
    };
    let sections = ["__sancov_cntrs", "__sancov_pcs"].map(split).concat();
    format!("SECTIONS {{\n{sections}}} INSERT AFTER .data;\n")
}
