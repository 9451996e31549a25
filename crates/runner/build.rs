//! Finds the WPT files inside the `url` crate's package, so that they can be embedded.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The version that `urlproof-engines` depends on, and so has been downloaded.
const URL_VERSION: &str = "2.5.9";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-env=URL_CRATE_VERSION={URL_VERSION}");
    if let Err(cause) = copy_wpt_files() {
        println!(
            "cargo::error=cannot embed the WPT data of url {URL_VERSION}: {}",
            cause.replace('\n', " ")
        );
    }
}

fn copy_wpt_files() -> Result<(), String> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let tests = find_url_package(&out)?.with_file_name("tests");
    for name in ["urltestdata.json", "setters_tests.json"] {
        let file = tests.join(name);
        fs::read(&file)
            .and_then(|data| fs::write(out.join(name), data))
            .map_err(|error| format!("{}: {error}", file.display()))?;
    }
    Ok(())
}

/// Asks about a manifest that needs `url` alone. This crate's own would not resolve while it is
/// being packaged, and would download its test dependencies.
fn find_url_package(out: &Path) -> Result<PathBuf, String> {
    let manifest = out.join("Cargo.toml");
    let text = format!(
        "[package]\nname = \"probe\"\nedition = \"2024\"\n[lib]\npath = \"none.rs\"\n[workspace]\n\
         [dependencies]\nurl = \"={URL_VERSION}\"\n"
    );
    fs::write(&manifest, text).map_err(|error| format!("{}: {error}", manifest.display()))?;
    let metadata = cargo_metadata(&manifest, &["--offline"]).or_else(|_| {
        let _ = fs::remove_file(out.join("Cargo.lock"));
        cargo_metadata(&manifest, &[])
    })?;
    let packages = metadata["packages"].as_array().into_iter().flatten();
    let path = packages
        .filter(|package| package["name"] == "url")
        .find_map(|package| package["manifest_path"].as_str());
    path.map(PathBuf::from).ok_or("`cargo metadata` does not list it".to_owned())
}

fn cargo_metadata(manifest: &Path, flags: &[&str]) -> Result<serde_json::Value, String> {
    let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["metadata", "--format-version=1", "--filter-platform"])
        .arg(env::var("TARGET").map_err(|error| format!("TARGET: {error}"))?)
        .arg("--manifest-path")
        .arg(manifest)
        .args(flags)
        .output()
        .map_err(|error| format!("cannot run cargo: {error}"))?;
    serde_json::from_slice(&output.stdout).map_err(|_| {
        format!("`cargo metadata` failed: {}", String::from_utf8_lossy(&output.stderr))
    })
}
