// An engine for any JavaScript class with the API of URL.
//   urlproof run -e 'cmd:node adapter.mjs'           tests Node's own URL
//   urlproof run -e 'cmd:node adapter.mjs MODULE'    tests the URL that MODULE exports
// `-e js:MODULE` needs no adapter. Start from this one for a parser that has another API.
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

/**
 * @param {string} name a package or a ./file, as seen from the current folder
 * @returns {Promise<typeof URL>}
 */
async function load(name) {
  const require = createRequire(`${process.cwd()}/`);
  let address = name;
  try {
    address = pathToFileURL(require.resolve(name)).href;
  } catch {
    // A package that can only be imported is found if this file is in the same project.
  }
  const exports = await import(address);
  const found = exports.URL ?? exports.default?.URL ?? exports.default;
  if (typeof found === "function") return found;
  console.error(`${name} must export its class as URL, or as the default`);
  process.exit(1);
}

const moduleName = process.argv[2];
const Url = moduleName === undefined ? URL : await load(moduleName);
const getters = /** @type {const} */ (["href", "origin", "protocol", "username", "password",
  "host", "hostname", "port", "pathname", "search", "hash"]);

/**
 * @param {string} input
 * @param {string} [base]
 * @returns {URL | null}
 */
function construct(input, base) {
  // Node's own exception is slow to make.
  if (moduleName === undefined && !URL.canParse(input, base)) return null;
  try {
    return new Url(input, base);
  } catch (error) {
    if (error instanceof TypeError) return null;
    throw error;
  }
}

/**
 * @param {URLSearchParams} params
 * @param {string[]} op such as `["searchParams.delete", "name"]`
 */
function call(params, [name, ...values]) {
  Reflect.get(params, name.split(".")[1]).apply(params, values);
}

/** @param {{ input: string, base?: string, ops?: string[][], via?: string, encoding?: string }} testCase */
function observe({ input, base, ops = [], via, encoding }) {
  if (encoding) return { unsupported: true };
  if (via === "canParse") return Url.canParse(input, base) ? { parses: true } : { failure: true };
  if (via === "URLSearchParams") {
    const list = Reflect.construct(new Url("http://h/").searchParams.constructor, [input]);
    for (const op of ops) call(list, op);
    return { searchParams: list.toString() };
  }
  const url = via === "parse" ? Url.parse(input, base) : construct(input, base);
  if (url === null) return { failure: true };
  const params = url.searchParams;
  for (const [name, ...values] of ops) {
    try {
      if (name.startsWith("searchParams.")) call(params, [name, ...values]);
      else Reflect.set(url, name, values[0]);
    } catch (error) {
      if (name !== "href" || !(error instanceof TypeError)) throw error;
    }
  }
  const entries = getters.map((getter) => [getter, url[getter]]);
  return { ...Object.fromEntries(entries), searchParams: params?.toString() };
}

// urlproof sends only the kinds of case that are named here.
const capabilities = ["surrogates", ...["parse", "canParse"].filter((method) => method in Url)];
if ("searchParams" in new Url("http://h/")) capabilities.push("searchParams", "URLSearchParams");
// A polyfill may only pass on the class that it finds.
const engine = moduleName === undefined
  ? { name: "example", version: process.versions.node }
  : { name: moduleName, version: Url === globalThis.URL ? "(which is Node's own URL)" : "" };
console.log(JSON.stringify({ protocol: 1, ...engine, capabilities }));

for await (const line of createInterface({ input: process.stdin })) {
  try {
    console.log(JSON.stringify(observe(JSON.parse(line))));
  } catch (error) {
    // To report an exception is far quicker than to die of it and be started again.
    console.log(JSON.stringify({ crash: `threw ${error}` }));
  }
}
