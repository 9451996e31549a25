// Speaks the line protocol for Node's own URL class or, given a folder, for npm's whatwg-url.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { observe } from "./observe.js";

/**
 * @param {string} folder the package itself, or a folder that has it installed
 * @returns {{ name: string, version: string, Url: typeof URL }}
 */
function loadWhatwgUrl(folder) {
  const manifest = join(folder, "package.json");
  const require = createRequire(manifest);
  const isPackage = existsSync(manifest) && require(manifest).name === "whatwg-url";
  const root = isPackage ? folder : "whatwg-url";
  try {
    const { version } = require(`${root}/package.json`);
    return { name: "whatwg-url", version, Url: require(root).URL };
  } catch (error) {
    console.error(`in ${folder}: ${String(error).split("\n")[0]}`);
    process.exit(1);
  }
}

// Most of the time for a refused URL would go into a stack trace that nobody reads.
Error.stackTraceLimit = 0;

const folder = process.argv[1];
const { name, version, Url } =
  folder === undefined
    ? { name: "node", version: process.versions.node, Url: URL }
    : loadWhatwgUrl(resolve(folder));

process.stdout.write(`${JSON.stringify({ protocol: 1, name, version })}\n`);

// Writing once for each chunk of input, and not for each case, doubles the rate.
let partial = "";
process.stdin.setEncoding("ascii").on("data", (chunk) => {
  const lines = String(chunk).split("\n");
  lines[0] = partial + lines[0];
  partial = lines.pop() ?? "";
  process.stdout.write(lines.map((line) => `${observe(Url, JSON.parse(line))}\n`).join(""));
});
