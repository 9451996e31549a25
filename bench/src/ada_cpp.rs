//! ada without its binding: a C++ program built from the `ada-url` crate's own sources.
//!
//! It is a program and not a library, because its symbols would clash with the binding's.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::race::Rival;
use crate::work::{Call, Work};

const SOURCE: &str = include_str!("ada_loop.cpp");
const FLAGS: [&str; 4] = ["-std=c++20", "-O3", "-DNDEBUG", "-DADA_INCLUDE_URL_PATTERN=0"];

pub(crate) struct AdaCpp {
    program: PathBuf,
}

impl AdaCpp {
    /// Compiles the program with `$CXX`, unless it lies beside the benchmark already.
    pub(crate) fn build() -> Result<Self> {
        let compiler = env::var_os("CXX").unwrap_or("c++".into());
        let sources = ada_sources()?;
        let mut hasher = DefaultHasher::new();
        (&compiler, FLAGS, SOURCE, &sources).hash(&mut hasher);
        let stem = env::current_exe()?.with_file_name(format!("ada-loop-{:x}", hasher.finish()));
        let program = stem.with_extension(env::consts::EXE_EXTENSION);
        if !program.exists() {
            eprintln!("Compiling ada's C++, once");
            let (source, partial) = (stem.with_extension("cpp"), stem.with_extension("partial"));
            fs::write(&source, SOURCE)?;
            let mut command = Command::new(&compiler);
            command.args(FLAGS).arg("-I").arg(sources).arg(source).arg("-o").arg(&partial);
            let status = command.status().with_context(|| {
                format!("cannot run {}; set CXX to GCC or Clang", compiler.display())
            })?;
            ensure!(status.success(), "{} ended with {status}", compiler.display());
            fs::rename(partial, &program)?;
        }
        Ok(Self { program })
    }

    pub(crate) fn rival(&self, work: &Work) -> Result<Rival<'static>> {
        let mut process = Process::start(&self.program)?;
        let call = match work.call {
            Call::Parse => "parse",
            Call::CanParse => "can_parse",
            Call::Join => "join",
            Call::Set(setter) => setter.name(),
        };
        writeln!(process.input, "{call}")?;
        for texts in [&work.urls, &work.arguments] {
            writeln!(process.input, "{}", texts.len())?;
            for text in texts {
                writeln!(process.input, "{} {text}", text.len())?;
            }
        }
        let parsed = process.answer()?;
        let expected = work.urls.iter().flat_map(|url| ada_url::Url::parse(url, None)).count();
        ensure!(parsed == expected as u64, "ada parses {parsed} URLs in C++, {expected} in Rust");
        Ok(Box::new(move |passes| {
            writeln!(process.input, "{passes}")?;
            process.answer().map(Duration::from_nanos)
        }))
    }
}

struct Process {
    child: Child,
    input: BufWriter<ChildStdin>,
    output: BufReader<ChildStdout>,
}

impl Process {
    fn start(program: &Path) -> Result<Self> {
        let mut child = Command::new(program)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .with_context(|| format!("cannot run {}", program.display()))?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).context("no pipes")?;
        Ok(Self { child, input: BufWriter::new(input), output: BufReader::new(output) })
    }

    fn answer(&mut self) -> Result<u64> {
        self.input.flush()?;
        let mut line = String::new();
        self.output.read_line(&mut line)?;
        line.trim().parse().with_context(|| format!("ada's C++ program answered {line:?}"))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// The folder of `ada.cpp`, wherever Cargo keeps the crate.
fn ada_sources() -> Result<PathBuf> {
    let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["metadata", "--format-version=1", "--filter-platform=host-tuple"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run cargo")?;
    ensure!(output.status.success(), "`cargo metadata` ended with {}", output.status);
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let manifest = (metadata["packages"].as_array().into_iter().flatten())
        .find(|package| package["name"] == "ada-url")
        .and_then(|package| package["manifest_path"].as_str())
        .context("`cargo metadata` does not list ada-url")?;
    Ok(Path::new(manifest).with_file_name("deps"))
}
