// Loads the URL class of any module, for `js:SPECIFIER`. It runs only in Node.
import { spawnSync } from "node:child_process";
import { Console } from "node:console";
import fs from "node:fs";
import modules from "node:module";
import paths from "node:path";
import urls from "node:url";
import { observe } from "./observe.js";

/** Set for the second try at a module that cannot do without Node's classes, to the reason. */
const KEEPS_GLOBALS = "URLPROOF_JS_KEEPS_GLOBALS";

/**
 * A polyfill stands aside where there is a global `URL`, so the module is loaded without one. One that
 * then does not work builds on Node's class, and gets a new process in which that is left in place.
 * @param {string} specifier as seen from the current folder, where "." is the package in it
 * @returns {Promise<import("./program.js").Engine>}
 */
export async function loadModule(specifier) {
  // Standard output is for the answers alone.
  globalThis.console = new Console(process.stderr);
  const address = resolveModule(specifier);
  const whyKept = process.env[KEEPS_GLOBALS];
  const giveUp = whyKept === undefined ? startAgainWithGlobals : refuse;
  if (whyKept === undefined) {
    // Node loads its fetch on first use, and needs the two classes then.
    void globalThis.Headers;
    Reflect.deleteProperty(globalThis, "URL");
    Reflect.deleteProperty(globalThis, "URLSearchParams");
  }

  const exports = await import(address).catch((error) => giveUp(`cannot load ${specifier}: ${error}`));
  const candidates = [exports.URL, exports.default?.URL, exports.default, globalThis.URL];
  const Url = candidates.find((candidate) => typeof candidate === "function");
  if (Url === undefined) giveUp("it has no class as its export URL, its default export or the global URL");
  if (Url.prototype === urls.URL.prototype) {
    const without = whyKept === undefined ? "" : `; without that, ${whyKept}`;
    refuse(`${specifier} only passes on Node's own URL${without}`);
  }
  const trouble = whyKept === undefined && troubleWith(Url);
  if (trouble) giveUp(trouble);

  const { name, version = "" } = describeModule(address);
  const isOnNode = whyKept !== undefined || Url.prototype instanceof urls.URL;
  const note = isOnNode ? " (with Node's own URL in reach)" : "";
  return { name, version: `${version}${note}`.trim(), subject: { Url } };
}

/**
 * What the class throws for a plain URL, or for want of a global in one of its setters.
 * @param {typeof URL} Url
 * @returns {string | undefined}
 */
function troubleWith(Url) {
  const input = "http://h/?a=b";
  try {
    new Url(input);
  } catch (error) {
    return `it threw ${error}`;
  }
  return "href protocol username password host hostname port pathname search hash"
    .split(" ")
    .map((setter) => `it ${observe({ Url }, { input, ops: [[setter, input]] }).crash}`)
    .find((crash) => /ReferenceError: URL|not a constructor/.test(crash));
}

/**
 * A module cannot be loaded twice in one process. The new one takes over the pipes.
 * @param {string} why
 * @returns {never}
 */
function startAgainWithGlobals(why) {
  const env = { ...process.env, [KEEPS_GLOBALS]: why };
  const { status, signal } = spawnSync(process.execPath, process.execArgv, { env, stdio: "inherit" });
  if (signal !== null) process.kill(process.pid, signal);
  process.exit(status ?? 1);
}

/**
 * @param {string} specifier
 * @returns {string} an address to import
 */
function resolveModule(specifier) {
  const { name, exports } = readManifest(process.cwd());
  let wanted = specifier;
  // A package can name itself only if it has "exports", and a path passes over those.
  if (name !== undefined && exports !== undefined && specifier === ".") wanted = name;
  if (name !== undefined && exports === undefined && `${specifier}/`.startsWith(`${name}/`)) {
    wanted = `.${specifier.slice(name.length)}`;
  }
  try {
    // Unlike `import`, this finds a folder's index and a file without its extension.
    const found = modules.createRequire(paths.resolve("package.json")).resolve(wanted);
    return paths.isAbsolute(found) ? urls.pathToFileURL(found).href : found;
  } catch (error) {
    try {
      if (Reflect.get(Object(error), "code") !== "MODULE_NOT_FOUND") return import.meta.resolve(wanted);
    } catch {
      // It cannot be imported either.
    }
    return refuse(`in ${process.cwd()}: ${error}`);
  }
}

/**
 * The package that a module is part of, or else its file's name. Neither changes when it is moved.
 * @param {string} address
 * @returns {{ name: string, version?: string }}
 */
function describeModule(address) {
  const file = address.startsWith("file:") ? urls.fileURLToPath(address) : address;
  for (let path = file; path !== paths.dirname(path); path = paths.dirname(path)) {
    const { name, version } = readManifest(paths.dirname(path));
    if (name) return { name, version };
  }
  return { name: paths.basename(file) };
}

/**
 * @param {string} folder
 * @returns {{ name?: string, version?: string, exports?: unknown }}
 */
function readManifest(folder) {
  const file = paths.join(folder, "package.json");
  try {
    return fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, "utf8").trim()) : {};
  } catch (error) {
    return refuse(`${file}: ${error}`);
  }
}

/**
 * @param {string} why
 * @returns {never}
 */
function refuse(why) {
  console.error(why.split("\n")[0]);
  process.exit(1);
}
