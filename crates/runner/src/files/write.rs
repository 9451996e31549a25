//! Writes that leave either the old file or the new one, whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// Replaces the file at `path`, making its folder if need be.
pub fn write(path: &Path, contents: &str) -> Result<(), Error> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(contents.as_bytes()).map_err(|error| Error::new(path, error))?;
    file.commit()
}

/// A file that takes the place of the old one only when it is committed.
#[derive(Debug)]
pub struct AtomicFile {
    path: PathBuf,
    target: Target,
}

#[derive(Debug)]
enum Target {
    /// The temporary file, and the place to which it moves.
    Staged(NamedTempFile, PathBuf),
    /// A device or a pipe, which must not be replaced.
    Stream(File),
}

impl AtomicFile {
    /// Starts a file at `path`, making its folder if need be. A symbolic link there is followed.
    pub fn create(path: &Path) -> Result<Self, Error> {
        let target =
            Self::open(path).map_err(|error| Error::new(path, format!("cannot write: {error}")))?;
        Ok(Self { path: path.to_owned(), target })
    }

    fn open(path: &Path) -> io::Result<Target> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return File::options().write(true).open(path).map(Target::Stream);
        }
        let place = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = place.parent().unwrap_or(&place);
        fs::create_dir_all(folder)?;
        // Opened like any new file, and not with the private mode of a temporary one.
        let file = tempfile::Builder::new()
            .prefix(".urlproof-")
            .make_in(folder, |path| File::create_new(path))?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Target::Staged(file, place))
    }

    /// Puts the file in place. Without this call, the old file stays.
    pub fn commit(self) -> Result<(), Error> {
        let Target::Staged(file, place) = self.target else {
            return Ok(());
        };
        let result = file
            .as_file()
            .sync_all()
            .and_then(|()| file.persist(place).map_err(|error| error.error));
        result.map(drop).map_err(|error| Error::new(&self.path, format!("cannot write: {error}")))
    }

    fn file(&mut self) -> &mut File {
        match &mut self.target {
            Target::Staged(file, _) => file.as_file_mut(),
            Target::Stream(file) => file,
        }
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}
