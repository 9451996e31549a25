//! Fetches WPT's `url/resources` with git.
//!
//! Each copy has a folder of its own. A record names the current one, and is replaced last and in
//! one step, so the old copy stays whole whenever a fetch fails or is killed.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, io};

use etcetera::BaseStrategy;
use serde::{Deserialize, Serialize};

use crate::files::{self, FORMAT, TextFile};
use crate::{Data, Error};

const RECORD: &str = "current.json";
const COPY_PREFIX: &str = "copy-";

/// A repository of WPT and a revision in it. The default is the one that this release is tested on.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Pin {
    /// An address or a path that git can fetch from.
    pub repo: String,
    /// A branch, a tag or a full commit hash.
    pub rev: String,
}

impl Default for Pin {
    fn default() -> Self {
        serde_json::from_str(urlproof_data::PIN).expect("the tests read the pin")
    }
}

#[derive(Serialize, Deserialize)]
struct Record {
    format: u32,
    revision: String,
    folder: String,
}

/// Fetches `url/resources` at `pin`, for [`Data::find`] to use from then on. Returns the folder and
/// the commit's hash.
///
/// The copy is kept under `$URLPROOF_CACHE_DIR`, or else under `urlproof` in the user's cache.
pub fn sync(pin: &Pin) -> Result<(PathBuf, String), Error> {
    let root = root().ok_or_else(|| {
        Error::new("~".as_ref(), "there is no home folder; set URLPROOF_CACHE_DIR")
    })?;
    let in_root = |error: io::Error| Error::new(&root, error);
    fs::create_dir_all(&root).map_err(in_root)?;
    let lock = File::create(root.join("lock")).map_err(in_root)?;
    lock.lock().map_err(in_root)?;

    let new_folder =
        || tempfile::Builder::new().prefix(COPY_PREFIX).tempdir_in(&root).map_err(in_root);
    let (mut checkout, copy) = (new_folder()?, new_folder()?);
    let in_repo =
        |cause: String| Error::new(pin.repo.as_ref(), format!("cannot sync {}: {cause}", pin.rev));
    // git fetches only between repositories with the same hash, whatever the user's default is.
    let mut fetched = fetch(pin, checkout.path(), "sha1");
    if fetched.as_ref().is_err_and(|cause| cause.contains("sha256") || pin.rev.len() == 64) {
        checkout = new_folder()?;
        fetched = fetch(pin, checkout.path(), "sha256");
    }
    let revision = fetched.map_err(in_repo)?;
    let resources = checkout.path().join("url/resources");
    if !resources.join("urltestdata.json").is_file() {
        return Err(in_repo("it has no url/resources/urltestdata.json".to_owned()));
    }
    for path in files::list_folder(&resources)? {
        if path.extension() == Some("json".as_ref()) && path.is_file() && !path.is_symlink() {
            let target = copy.path().join(path.file_name().unwrap_or_default());
            fs::rename(&path, &target)
                .and_then(|()| File::options().write(true).open(&target)?.sync_all())
                .map_err(in_root)?;
        }
    }
    let inner = format!("{}{}", copy.path().display(), std::path::MAIN_SEPARATOR);
    Data::read(&[copy.path().to_owned()])
        .map_err(|error| in_repo(error.to_string().replace(&inner, "url/resources/")))?;

    let folder = copy.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
    let record = Record { format: FORMAT, revision, folder };
    files::write(&root.join(RECORD), &files::to_reviewable_json(&record, 1))?;
    let copy = copy.keep();
    for stale in files::list_folder(&root)?.into_iter().filter(|path| *path != copy) {
        if stale.file_name().is_some_and(|name| name.to_string_lossy().starts_with(COPY_PREFIX)) {
            let _ = fs::remove_dir_all(stale);
        }
    }
    Ok((copy, record.revision))
}

/// The folder and the commit of the synced copy, if there is one.
pub(crate) fn current() -> Result<Option<(PathBuf, String)>, Error> {
    let Some(root) = root().filter(|root| root.join(RECORD).exists()) else {
        return Ok(None);
    };
    let Record { revision, folder, .. } = TextFile::read(&root.join(RECORD))?.parse_stored()?;
    let folder = root.join(folder);
    if !folder.is_dir() {
        return Err(Error::new(&folder, "the synced copy is gone; run `urlproof sync` again"));
    }
    Ok(Some((folder, revision)))
}

/// What git says about the URL tests in a checkout of WPT.
pub(crate) enum Checkout {
    /// They are those of this commit.
    At(String),
    /// They have changes that are not committed.
    Modified,
}

/// The state of `folder`, if it is the top of a git checkout.
pub(crate) fn checkout(folder: &Path) -> Option<Checkout> {
    if !folder.join(".git").exists() {
        return None;
    }
    let revision = git(folder, ["rev-parse", "HEAD"]).ok()?;
    let status = ["--no-optional-locks", "status", "--porcelain", "--untracked-files=all", "url"];
    Some(if git(folder, status).ok()?.is_empty() {
        Checkout::At(revision)
    } else {
        Checkout::Modified
    })
}

fn root() -> Option<PathBuf> {
    let chosen =
        env::var_os("URLPROOF_CACHE_DIR").filter(|path| !path.is_empty()).map(PathBuf::from);
    let cache = chosen
        .or_else(|| Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("urlproof")))?;
    Some(cache.join("wpt"))
}

/// Checks out `url/resources` alone, without history or other files. Returns the commit's hash.
fn fetch(pin: &Pin, folder: &Path, hash: &str) -> Result<String, String> {
    if pin.rev.is_empty() || pin.rev.starts_with(['-', '+']) || pin.rev.contains([':', '*']) {
        return Err("a revision is a branch, a tag or a full commit hash".to_owned());
    }
    // git runs in another folder, where a relative path would mean something else.
    let local = std::path::absolute(&pin.repo).ok().filter(|path| path.exists());
    let repo = local.unwrap_or_else(|| pin.repo.as_str().into());
    git(folder, ["init", "--quiet", "--template=", &format!("--object-format={hash}")])?;
    git(folder, ["config", "core.autocrlf", "false"])?;
    git(
        folder,
        ["remote", "add", "--", "origin"].map(OsStr::new).into_iter().chain([repo.as_os_str()]),
    )?;
    git(folder, ["sparse-checkout", "set", "--no-cone", "/url/resources/"])?;
    git(
        folder,
        [
            "fetch",
            "--quiet",
            "--depth=1",
            "--filter=blob:none",
            "--no-tags",
            "--",
            "origin",
            &pin.rev,
        ],
    )?;
    git(folder, ["checkout", "--quiet", "--detach", "FETCH_HEAD"])?;
    git(folder, ["rev-parse", "HEAD"])
}

fn git(
    folder: &Path,
    arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
) -> Result<String, String> {
    let mut command = Command::new("git");
    // A hook or `git bisect run` sets these for its own repository.
    for name in
        ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR"]
    {
        command.env_remove(name);
    }
    for setting in ["core.fsmonitor=false", "core.hooksPath=/dev/null", "maintenance.auto=false"] {
        command.args(["-c", setting]);
    }
    command
        .args(arguments)
        .current_dir(folder)
        .env("GIT_TERMINAL_PROMPT", "0")
        .stdin(Stdio::null());
    let output = command.output().map_err(|error| format!("cannot run git: {error}"))?;
    if !output.status.success() {
        let stderr = String::from_utf8_lossy(&output.stderr);
        let lines = stderr.lines().filter(|line| !line.is_empty() && !line.starts_with("warning:"));
        return Err(format!("git says: {}", lines.collect::<Vec<_>>().join(" ")));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
