// An engine for `urlproof run -e 'cmd:node examples/adapter.mjs'`. Put your parser in place of URL.
import { createInterface } from "node:readline";

const getters = /** @type {const} */ (["href", "origin", "protocol", "username", "password",
  "host", "hostname", "port", "pathname", "search", "hash", "searchParams"]);

/** @param {{ input: string, base?: string, ops?: string[][], encoding?: string }} testCase */
function observe({ input, base, ops = [], encoding }) {
  if (encoding) return { unsupported: true };
  if (!URL.canParse(input, base)) return { failure: true };
  const url = new URL(input, base);
  for (const [setter, value] of ops) {
    if (setter !== "href" || URL.canParse(value)) Reflect.set(url, setter, value);
  }
  return Object.fromEntries(getters.map((getter) => [getter, String(url[getter])]));
}

console.log(JSON.stringify({ protocol: 1, name: "example", version: process.versions.node }));
for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(observe(JSON.parse(line))));
}
