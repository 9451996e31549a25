//! The JavaScript runtimes, and the npm packages that run in one.

use std::env;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use serde_json::json;

use super::OBSERVE_JS;
use crate::catalog::expand_home;

const PROGRAM_JS: &str = include_str!("../../js/program.js");
const MODULE_JS: &str = include_str!("../../js/module.js");

/// An engine that runs `js/program.js`. That needs ES modules and Node's `process`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Runtime {
    /// The engine's name, which is also its key in `process.versions` or its name on npm.
    pub(crate) name: &'static str,
    /// The executable's name, and the arguments that come before a script's text.
    command: &'static [&'static str],
    environment: &'static [(&'static str, &'static str)],
    subject: Subject,
    pub(crate) remedy: &'static str,
}

#[derive(Debug, PartialEq, Eq)]
enum Subject {
    /// The runtime's own `URL`. Its npm package, if it has one, has the executable at this path.
    Global { in_package: Option<&'static str> },
    /// The npm package of the engine's name.
    Package,
    /// Whichever module the user names.
    Module,
}

const NODE: &[&str] = &["node", "--input-type=module", "--eval"];

pub(crate) static RUNTIMES: [Runtime; 5] = [
    Runtime {
        name: "node",
        command: NODE,
        environment: &[],
        subject: Subject::Global { in_package: None },
        remedy: "Install Node.js 18 or later, or name a build with node=PATH.",
    },
    Runtime {
        name: "deno",
        command: &["deno", "eval", "--no-config", "--no-remote", "--no-npm"],
        environment: &[("DENO_NO_UPDATE_CHECK", "1"), ("NO_COLOR", "1")],
        subject: Subject::Global { in_package: Some("deno") },
        remedy: "Install Deno, run `npm install deno` here, or name a build with deno=PATH.",
    },
    Runtime {
        name: "bun",
        command: &["bun", "--no-install", "--eval"],
        // Bun would report each crash to its makers.
        environment: &[("DO_NOT_TRACK", "1"), ("BUN_ENABLE_CRASH_REPORTING", "0")],
        subject: Subject::Global { in_package: Some("bin/bun.exe") },
        remedy: "Install Bun, run `npm install bun` here, or name a build with bun=PATH.",
    },
    Runtime {
        name: "whatwg-url",
        command: NODE,
        environment: &[],
        subject: Subject::Package,
        remedy: "With Node.js installed, run `npm install whatwg-url` here, or name a folder that has it with whatwg-url=DIR.",
    },
    Runtime {
        name: "jsdom",
        command: NODE,
        environment: &[],
        subject: Subject::Package,
        remedy: "With Node.js installed, run `npm install jsdom` here, or name a folder that has it with jsdom=DIR.",
    },
];

/// The engine of `js:SPECIFIER`, which takes its name from the module.
pub(crate) static MODULE: Runtime = Runtime {
    name: "js",
    command: NODE,
    environment: &[],
    subject: Subject::Module,
    remedy: "With Node.js installed, name a module that exports a URL class: js:PACKAGE if it is installed here, js:PACKAGE=DIR if it is installed in DIR, or js:./PATH.",
};

impl Runtime {
    /// `path` is an executable, an npm package, a folder that has the package installed, or what
    /// follows `js:`.
    pub(super) fn command(&self, path: Option<&Path>) -> Result<Command, String> {
        let given = path.unwrap_or(".".as_ref());
        let mut command = Command::new(match self.subject {
            Subject::Global { in_package } => self.find(path, in_package)?,
            Subject::Package | Subject::Module => self.command[0].into(),
        });
        let name = json!(self.name);
        let engine = match self.subject {
            Subject::Global { .. } => format!("ownClass({name})"),
            Subject::Package => format!("loadPackage({name}, {})", json!(given.to_string_lossy())),
            Subject::Module => {
                // Node resolves the imports of a script that it evaluates from the current folder.
                let (specifier, folder) = locate_module(given)?;
                command.current_dir(folder);
                format!("await loadModule({})", json!(specifier))
            }
        };
        let loader = if self.subject == Subject::Module { MODULE_JS } else { "" };
        let scripts = [OBSERVE_JS, PROGRAM_JS, loader].map(without_local_imports).concat();
        command.args(&self.command[1..]).arg(format!("{scripts}serve({engine});"));
        command.envs(self.environment.iter().copied());
        Ok(command)
    }

    /// Without a path, a package that is installed here or above comes before `PATH`, as with npx.
    fn find(&self, path: Option<&Path>, in_package: Option<&str>) -> Result<PathBuf, String> {
        let installed = |folder: &Path| {
            which::which(folder.join("node_modules").join(self.name).join(in_package?)).ok()
        };
        let Some(path) = path else {
            let here = env::current_dir().unwrap_or_default();
            return Ok(here.ancestors().find_map(installed).unwrap_or(self.command[0].into()));
        };
        if !path.is_dir() {
            return Ok(path.to_owned());
        }
        let folder = path::absolute(path).unwrap_or(path.to_owned());
        let in_folder = |name| which::which(folder.join(name)).ok();
        installed(&folder)
            .or_else(|| in_package.into_iter().chain([self.command[0]]).find_map(in_folder))
            .ok_or_else(|| format!("the folder {} does not have it", path.display()))
    }
}

/// The scripts are joined into one, as there is no file to import.
fn without_local_imports(script: &str) -> String {
    let is_local_import = |line: &str| line.starts_with("import ") && line.contains(" from \"./");
    script.split_inclusive('\n').filter(|line| !is_local_import(line)).collect()
}

/// Splits what follows `js:` into a specifier, and the folder to resolve it from.
fn locate_module(given: &Path) -> Result<(String, PathBuf), String> {
    let text = given.to_string_lossy();
    // No package's name begins with a dot, or has an equals sign.
    let (specifier, folder) = match text.split_once('=') {
        _ if given.is_absolute() || text.starts_with('.') => match given.is_dir() {
            true => (".", given.to_owned()),
            false => (&*text, ".".into()),
        },
        Some((specifier, folder)) => (specifier, expand_home(folder)),
        None => (&*text, ".".into()),
    };
    match folder.is_dir() {
        true => Ok((specifier.to_owned(), folder)),
        false => Err(format!("{} is not a folder", folder.display())),
    }
}
