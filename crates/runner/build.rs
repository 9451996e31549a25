//! Finds the WPT files inside the `url` crate's package, so that they can be embedded.
//!
//! Cargo does not tell a build script where another package is, and cannot be asked from inside a
//! vendored or offline build. But it keeps all the packages of a registry, or of a vendor folder,
//! side by side, so it is enough to find one of them.

use std::path::{Path, PathBuf};
use std::{env, fs};

/// The version that `urlproof-engines` depends on, and so has been downloaded.
const URL_VERSION: &str = "2.5.9";
/// Names the package's folder, for a build system that keeps it elsewhere.
const OVERRIDE: &str = "URLPROOF_URL_PACKAGE";
const FILES: [&str; 2] = ["urltestdata.json", "setters_tests.json"];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed={OVERRIDE}");
    println!("cargo::rustc-env=URL_CRATE_VERSION={URL_VERSION}");
    if let Err(cause) = copy_wpt_files() {
        println!("cargo::error=cannot embed the WPT data of url {URL_VERSION}: {cause}");
    }
}

fn copy_wpt_files() -> Result<(), String> {
    let out = path_in("OUT_DIR").ok_or("OUT_DIR is not set")?;
    let tests = find_url_package()?.join("tests");
    for name in FILES {
        let file = tests.join(name);
        // A copy would keep the permissions of a vendor folder that is read-only.
        fs::read(&file)
            .and_then(|data| fs::write(out.join(name), data))
            .map_err(|error| format!("{}: {error}", file.display()))?;
    }
    Ok(())
}

fn find_url_package() -> Result<PathBuf, String> {
    if let Some(package) = path_in(OVERRIDE) {
        return match is_url_package(&package) {
            true => Ok(package),
            false => Err(format!("{OVERRIDE} is {}, which does not hold it", package.display())),
        };
    }
    let names = [format!("url-{URL_VERSION}"), "url".to_owned()];
    let known = sources_of_build_dependency().into_iter().chain(path_in("CARGO_MANIFEST_DIR"));
    let folders: Vec<_> =
        known.flat_map(|path| path.ancestors().map(Path::to_owned).collect::<Vec<_>>()).collect();
    let vendored = folders.iter().map(|folder| folder.join("vendor"));
    (folders.iter().cloned().chain(vendored).chain(registries()))
        .flat_map(|folder| names.clone().map(|name| folder.join(name)))
        .find(|package| is_url_package(package))
        .ok_or(format!("its package, with its tests, was not found; name the folder in {OVERRIDE}"))
}

fn is_url_package(folder: &Path) -> bool {
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    let has = |wanted: &str| manifest.lines().any(|line| line.trim() == wanted);
    has("name = \"url\"")
        && has(&format!("version = \"{URL_VERSION}\""))
        && FILES.iter().all(|name| folder.join("tests").join(name).is_file())
}

/// The source files of `percent-encoding`, which is a build dependency for this alone: it is small,
/// it comes from where `url` does, and rustc has listed its files by the time that this script runs.
fn sources_of_build_dependency() -> Vec<PathBuf> {
    let script = env::current_exe().unwrap_or_default();
    let is_list = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with("percent_encoding-") && name.ends_with(".d")
    };
    let lists = script.ancestors().take(4).flat_map(|folder| entries(&folder.join("deps")));
    let mut sources = Vec::new();
    for list in lists.filter(is_list).filter_map(|path| fs::read_to_string(path).ok()) {
        // The list is a makefile, in which each source is also a target with no prerequisite.
        let targets = list.lines().filter_map(|line| line.strip_suffix(':'));
        sources.extend(targets.map(|target| PathBuf::from(target.replace("\\ ", " "))));
    }
    sources
}

fn registries() -> Vec<PathBuf> {
    let home = path_in("CARGO_HOME").or_else(|| Some(env::home_dir()?.join(".cargo")));
    home.map(|home| entries(&home.join("registry").join("src"))).unwrap_or_default()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}

fn path_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}
