//! The JavaScript runtimes, and the npm packages that run in one.

use std::env;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use serde_json::json;

use super::OBSERVE_JS;

const PROGRAM_JS: &str = include_str!("../../js/program.js");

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

impl Runtime {
    /// `path` is an executable, an npm package, or a folder that has the package installed.
    pub(super) fn command(&self, path: Option<&Path>) -> Result<Command, String> {
        let (executable, folder) = match self.subject {
            Subject::Global { in_package } => (self.find(path, in_package)?, None),
            Subject::Package => {
                (self.command[0].into(), Some(path.unwrap_or(".".as_ref()).to_string_lossy()))
            }
        };
        let subject = json!({ "name": self.name, "folder": folder });
        let script = PROGRAM_JS.replacen(
            "import { capabilities, observe } from \"./observe.js\";",
            OBSERVE_JS,
            1,
        );
        let mut command = Command::new(executable);
        command.args(&self.command[1..]).arg(format!("{script}\nserve({subject});"));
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
