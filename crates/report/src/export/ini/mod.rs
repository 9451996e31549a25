//! wptrunner's expectation files, as Gecko and Servo keep them.

mod manifest;
mod update;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use urlproof_engines::text;
use urlproof_runner::{Error, Run, Status, files};

use self::update::{Results, Update};
use super::subtests;
use crate::wording::plural;
use crate::{Document, Report};

/// What the runs have to say in each file, and a warning about the results that no file can hold.
fn by_file(runs: &[Run]) -> (BTreeMap<String, Results>, Option<String>) {
    let mut files = BTreeMap::<String, Results>::new();
    let mut left_out = 0;
    for (folder, run) in super::file_stems(runs).into_iter().zip(runs) {
        let folder = if runs.len() == 1 { String::new() } else { folder + "/" };
        for (id, subtests) in subtests::by_test(run) {
            // What this harness skips, WPT's own may run and pass.
            // A subsuite's results would need conditions.
            let page = id.page.filter(|_| id.subsuite.is_empty());
            let (ran, others): (Vec<_>, Vec<_>) =
                subtests.into_iter().partition(|it| page.is_some() && it.status != Status::Skip);
            left_out += others.iter().filter(|it| it.status != Status::Pass).count();
            if let Some(page) = page {
                let statuses = ran.into_iter().map(|it| (it.wpt_status(), it.name));
                let file = files.entry(format!("{folder}{}.ini", page.file())).or_default();
                file.insert(id.name, statuses.map(|(status, name)| (name, status)).collect());
            }
        }
    }
    let warning = (left_out > 0).then(|| {
        format!("{left_out} results are left out, because they were skipped, are intermittent, are of a subsuite or are not from WPT's data files")
    });
    (files, warning)
}

/// The files as they are for a project that has none yet.
pub(crate) fn render(runs: &[Run]) -> Document {
    let (files, warning) = by_file(runs);
    let files = files.into_iter().map(|(name, results)| {
        (name, Update::of("", &results).expect("an empty file is well formed").text)
    });
    let files: Vec<_> = files.filter(|(_, text)| !text.is_empty()).collect();
    Document {
        text: Some(files.iter().map(|(name, file)| format!("# {name}\n{file}\n")).collect()),
        files: Some(files),
        warnings: warning.into_iter().collect(),
    }
}

impl Report {
    /// Brings the expectation files in `folder` up to date, and returns notes on what was changed
    /// and what was left alone. If one of them cannot be read, none is written.
    #[doc(hidden)]
    pub fn update_ini_folder(&self, folder: &Path) -> Result<Vec<String>, Error> {
        self.require_all_getters("ini").map_err(|why| Error::new(folder, why))?;
        let (files, warning) = by_file(&self.runs);
        let notes = update_files(files.into_iter().map(|(name, it)| (folder.join(name), it)))?;
        Ok(notes.into_iter().chain(warning).collect())
    }

    /// Like [`Self::update_ini_folder`] for one file, which need not exist. It is `None` if the
    /// file is not named after a test, and so may hold the sections of them all.
    #[doc(hidden)]
    pub fn update_ini_file(&self, path: &Path) -> Result<Option<Vec<String>>, Error> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let is_wpts = name.strip_suffix(".ini").is_some_and(|source| {
            [".js", ".html", ".xhtml"].iter().any(|ending| source.ends_with(ending))
        });
        if !is_wpts {
            return Ok(None);
        }
        self.require_all_getters("ini").map_err(|why| Error::new(path, why))?;
        let (mut files, _) = by_file(&self.runs);
        let results = files.remove(&*name).ok_or_else(|| {
            Error::new(path, "no single run has a result for this file, so it is left alone")
        })?;
        let mut notes = update_files([(path.to_owned(), results)].into_iter())?;
        if !path.exists() {
            files::write(path, "")?;
            notes.push(format!("no subtest fails, so {} is empty", text::visible(&name)));
        }
        if !files.is_empty() {
            let others = plural(files.len(), "other file");
            notes.push(format!("the results for {others} are left out; give --out their folder"));
        }
        Ok(Some(notes))
    }
}

fn update_files(files: impl Iterator<Item = (PathBuf, Results)>) -> Result<Vec<String>, Error> {
    let updates = files.map(|(path, results)| {
        let old = read_exactly(&path)?;
        let update = Update::of(&old, &results)
            .map_err(|(line, cause)| Error::at_line(&path, line, cause))?;
        Ok((path, old, update))
    });
    let mut notes = Vec::new();
    for (path, old, update) in updates.collect::<Result<Vec<_>, Error>>()? {
        if update.text != old {
            files::write(&path, &update.text)?;
        }
        if !update.text.is_empty() || !old.is_empty() {
            notes.push(format!("{}: {update}", text::visible(&path.to_string_lossy())));
        }
    }
    Ok(notes)
}

/// Other files are decoded and their line ends made alike. These must be written back as they were.
fn read_exactly(path: &Path) -> Result<String, Error> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(String::new()),
        other => other.map_err(|error| Error::new(path, error))?,
    };
    // UTF-16 without a byte-order mark can pass for UTF-8.
    let is_wide = bytes.iter().take(2).any(|&byte| byte == 0);
    let valid = bytes.utf8_chunks().next().filter(|_| !is_wide).map_or("", |chunk| chunk.valid());
    if valid.len() < bytes.len() {
        let line = 1 + valid.matches('\n').count();
        return Err(Error::at_line(path, line, "wptrunner reads only UTF-8, and this text is not"));
    }
    Ok(valid.to_owned())
}
