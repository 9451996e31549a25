/**
 * @typedef {"href" | "protocol" | "username" | "password" | "host" | "hostname" | "port"
 *   | "pathname" | "search" | "hash"} Setter
 * @typedef {{ input: string, base?: string, ops?: [Setter, string][], encoding?: string }} Case
 */

/**
 * Runs one case, and returns its observation as a line of JSON.
 * @param {typeof URL} Url the class under test
 * @param {Case} testCase
 * @returns {string}
 */
export function observe(Url, testCase) {
  try {
    return JSON.stringify(run(Url, testCase));
  } catch (error) {
    return JSON.stringify({ crash: `threw ${error}` });
  }
}

/**
 * @param {typeof URL} Url
 * @param {Case} testCase
 * @returns {Record<string, string | boolean>}
 */
function run(Url, { input, base, ops = [], encoding }) {
  if (encoding !== undefined) {
    return { unsupported: true };
  }
  let url;
  try {
    url = base === undefined ? new Url(input) : new Url(input, base);
  } catch (error) {
    if (!isTypeError(error)) throw error;
    return { failure: true };
  }
  for (const [setter, value] of ops) {
    try {
      url[setter] = value;
    } catch (error) {
      // The standard lets no other setter throw.
      if (setter !== "href" || !isTypeError(error)) throw error;
    }
  }
  return {
    href: url.href,
    origin: url.origin,
    protocol: url.protocol,
    username: url.username,
    password: url.password,
    host: url.host,
    hostname: url.hostname,
    port: url.port,
    pathname: url.pathname,
    search: url.search,
    hash: url.hash,
    searchParams: url.searchParams.toString(),
  };
}

/**
 * @param {unknown} error
 * @returns {boolean}
 */
function isTypeError(error) {
  return error instanceof Error && error.name === "TypeError";
}
