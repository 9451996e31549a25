//! Where results and messages go. All that may reach a CI log passes through [`LogSafe`] here.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anstream::StripStream;
use anyhow::{Context, Result, anyhow, bail};
use clap::ValueEnum;
use clap::builder::styling::{AnsiColor, Style};
use urlproof_report::{Document, Format, Report};
use urlproof_runner::Error;
use urlproof_runner::files::{self, AtomicFile, Escape, LogSafe, log_safe};

pub(crate) fn note(message: &str) {
    say(Style::new().bold(), "note", message);
}

pub(crate) fn error(message: &str) {
    say(AnsiColor::Red.on_default().bold(), "error", message);
}

fn say(style: Style, label: &str, message: &str) {
    to_standard_error(&format!("{style}{label}:{style:#} {message}\n"));
}

pub(crate) fn to_standard_error(text: &str) {
    let _ = anstream::stderr().write_all(log_safe(text).as_bytes());
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum FormatName {
    Text,
    Json,
    Html,
    Markdown,
    Bug,
    Junit,
    Wptreport,
    Ini,
    Wpt,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Text => Self::Text,
            FormatName::Json => Self::Json,
            FormatName::Html => Self::Html,
            FormatName::Markdown => Self::Markdown,
            FormatName::Bug => Self::Bug,
            FormatName::Junit => Self::Junit,
            FormatName::Wptreport => Self::Wptreport,
            FormatName::Ini => Self::Ini,
            FormatName::Wpt => Self::Wpt,
        }
    }
}

/// Declares a command's `--format` and `--out`, with the formats that suit it.
macro_rules! output_args {
    ($($format:literal),*) => {
        #[derive(clap::Args)]
        struct OutputArgs {
            /// The form of the results [default: by the ending of --out, or text]
            #[arg(long, value_parser = [$($format),*])]
            format: Option<String>,
            /// Write the results to FILE, and not to standard output
            #[arg(short, long, value_name = "FILE")]
            out: Option<std::path::PathBuf>,
        }

        impl OutputArgs {
            fn open(self) -> anyhow::Result<$crate::output::Output> {
                $crate::output::Output::new(self.format.as_deref(), self.out, &[$($format),*])
            }
        }
    };
}
pub(crate) use output_args;

pub(crate) struct Output {
    pub(crate) format: FormatName,
    path: Option<PathBuf>,
}

impl Output {
    /// Fails now if the file cannot be written, and not at the end of a long run.
    pub(crate) fn new(
        format: Option<&str>,
        path: Option<PathBuf>,
        formats: &[&str],
    ) -> Result<Self> {
        let path = path.filter(|path| path != Path::new("-"));
        let by_ending =
            path.as_deref().and_then(Path::extension).and_then(|ending| match ending.to_str()? {
                "md" => Some("markdown"),
                "xml" => Some("junit"),
                "htm" => Some("html"),
                ending => ["json", "html", "ini"].into_iter().find(|name| *name == ending),
            });
        let name = format.or(by_ending.filter(|name| formats.contains(name))).unwrap_or("text");
        let output = Self {
            format: FormatName::from_str(name, false).map_err(|message| anyhow!(message))?,
            path,
        };
        let is_for_folder = |path: &&Path| {
            path.file_name().is_some_and(|it| it.eq_ignore_ascii_case("__dir__.ini"))
        };
        if let Some(path) = output.path.as_deref().filter(is_for_folder) {
            let why = "this file holds the defaults of a whole folder, and is left alone; give --out that folder";
            return Err(Error::new(path, why).into());
        }
        // Opening a named pipe would wake its reader, so only regular files are tried.
        if let Some(path) = output.path.as_deref().filter(|path| {
            output.folder().is_none() && (path.is_file() || path.is_dir() || !path.exists())
        }) {
            AtomicFile::create(path)?;
        }
        Ok(output)
    }

    /// `--out`, if the format can have several files and it names a folder.
    fn folder(&self) -> Option<&Path> {
        let path = self.path.as_deref()?;
        let is_named_so =
            path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
        match self.format {
            FormatName::Ini | FormatName::Wpt => {
                (is_named_so || path.extension().is_none() && !path.exists()).then_some(path)
            }
            FormatName::Wptreport => is_named_so.then_some(path),
            _ => None,
        }
    }

    /// Fails if the format cannot hold so many runs where they are to go.
    pub(crate) fn check_runs(&self, count: usize) -> Result<()> {
        if self.format == FormatName::Wptreport && count > 1 && self.folder().is_none() {
            bail!(
                "a wptreport holds one engine; choose one with -e, or write a file for each with --out FOLDER/"
            );
        }
        Ok(())
    }

    pub(crate) fn report(&self, report: &Report) -> Result<()> {
        self.check_runs(report.runs.len())?;
        if let Some(notes) = self.update_ini(report)? {
            notes.iter().for_each(|message| note(message));
            return Ok(());
        }
        let Document { text, files, warnings, .. } =
            report.render(self.format.into()).map_err(|message| anyhow!(message))?;
        warnings.iter().for_each(|warning| note(warning));
        match self.folder().zip(files) {
            Some((folder, files)) => {
                std::fs::create_dir_all(folder).map_err(|error| Error::new(folder, error))?;
                Ok(files
                    .iter()
                    .try_for_each(|(name, text)| files::write(&folder.join(name), text))?)
            }
            None => self.text(&text.unwrap_or_default()),
        }
    }

    /// A project's own `.ini` files hold more than a run knows, so they are updated in place.
    fn update_ini(&self, report: &Report) -> Result<Option<Vec<String>>, Error> {
        let is_ini = self.format == FormatName::Ini && !report.runs.is_empty();
        match (self.path.as_deref().filter(|_| is_ini), self.folder()) {
            (None, _) => Ok(None),
            (Some(file), None) => report.update_ini_file(file),
            (_, Some(folder)) => {
                std::fs::create_dir_all(folder).map_err(|error| Error::new(folder, error))?;
                report.update_ini_folder(folder).map(Some)
            }
        }
    }

    /// Like [`Self::report`]. If that leaves the terminal without a word, the verdicts and the
    /// findings' titles go to standard error, so that a CI log says why the step failed.
    pub(crate) fn report_with_summary(&self, report: &Report) -> Result<()> {
        self.report(report)?;
        if self.path.is_some() {
            to_standard_error(&report.to_summary());
        }
        Ok(())
    }

    pub(crate) fn text(&self, text: &str) -> Result<()> {
        let has_styles = self.format == FormatName::Text;
        self.stream(|writer| match has_styles {
            true if self.path.is_none() => {
                Ok(anstream::stdout().lock().write_all(log_safe(text).as_bytes())?)
            }
            true => {
                let mut plain = StripStream::new(Vec::new());
                plain.write_all(text.as_bytes())?;
                Ok(writer.write_all(&plain.into_inner())?)
            }
            false => Ok(writer.write_all(text.as_bytes())?),
        })
    }

    /// A file keeps the text as it is. Standard output, a device or a pipe may be a log.
    fn escape_for_log(&self) -> Option<Escape> {
        let is_markup = matches!(self.format, FormatName::Html | FormatName::Junit);
        let may_be_log = self.path.as_deref().is_none_or(|path| path.exists() && !path.is_file());
        may_be_log.then_some(if is_markup { Escape::Reference } else { Escape::Backslash })
    }

    /// Lets `write` fill the output. A reader that goes away, like `head`, ends it without an error.
    pub(crate) fn stream(&self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let mut file = self.path.as_deref().map(AtomicFile::create).transpose()?;
        let result = {
            let mut stdout = io::stdout();
            let mut buffered = BufWriter::with_capacity(
                64 << 10,
                file.as_mut().map_or(&mut stdout as &mut dyn Write, |file| file),
            );
            let fill = |writer: &mut dyn Write| write(writer).and_then(|()| Ok(writer.flush()?));
            match self.escape_for_log() {
                Some(escape) => fill(&mut LogSafe::new(buffered, escape)),
                None => fill(&mut buffered),
            }
        };
        match result.map_err(anyhow::Error::downcast::<io::Error>) {
            Ok(()) => Ok(file.map_or(Ok(()), AtomicFile::commit)?),
            Err(Ok(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            Err(Ok(error)) => match &self.path {
                Some(path) => Err(Error::new(path, format!("cannot write: {error}")).into()),
                None => Err(error).context("cannot write to standard output"),
            },
            Err(Err(other)) => Err(other),
        }
    }
}
