// Speaks the line protocol for a runtime's own URL class, or for an npm package.
// urlproof adds a call of `serve`.
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import process from "node:process";
import { capabilities, observe } from "./observe.js";

/** @typedef {{ name: string, version?: string, subject: import("./observe.js").Subject }} Engine */

/**
 * How to get at what each package implements.
 * @type {Record<string, (exports: any) => import("./observe.js").Subject>}
 */
const PACKAGES = {
  "whatwg-url": (exports) => ({ Url: exports.URL }),
  jsdom: ({ JSDOM }) => {
    const documents = new Map();
    // By default, jsdom loads no resource and runs no script.
    const documentIn = (encoding = "utf-8") => {
      if (!documents.has(encoding)) {
        const contentType = `text/html; charset=${encoding}`;
        documents.set(encoding, new JSDOM(Buffer.from("  "), { contentType }).window.document);
      }
      return documents.get(encoding);
    };
    return { Url: documentIn().defaultView.URL, documentIn };
  },
};

/**
 * @param {string} name
 * @param {string} path the package itself, or a folder that has it installed
 * @returns {Engine}
 */
export function loadPackage(name, path) {
  const folder = resolve(path);
  const manifest = join(folder, "package.json");
  const require = createRequire(manifest);
  try {
    const root = existsSync(manifest) && require(manifest).name === name ? folder : name;
    const { version } = require(`${root}/package.json`);
    return { name, version, subject: PACKAGES[name](require(root)) };
  } catch (error) {
    console.error(`in ${folder}: ${String(error).split("\n")[0]}`);
    process.exit(1);
  }
}

/**
 * @param {string} name the runtime's key in `process.versions`
 * @returns {Engine}
 */
export function ownClass(name) {
  return { name, version: process.versions[name], subject: { Url: URL } };
}

/** @param {Engine} engine */
export function serve({ name, version = "", subject }) {
  // Most of the time for a refused URL would go into a stack trace that nobody reads.
  Error.stackTraceLimit = 0;

  const greeting = { protocol: 1, name, version, capabilities: capabilities(subject) };
  process.stdout.write(`${JSON.stringify(greeting)}\n`);

  // Writing once for each chunk of input, and not for each case, doubles the rate.
  let partial = "";
  process.stdin.setEncoding("ascii").on("data", (chunk) => {
    const lines = String(chunk).split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop() ?? "";
    const answers = lines.map((line) => `${JSON.stringify(observe(subject, JSON.parse(line)))}\n`);
    process.stdout.write(answers.join(""));
  });
}
