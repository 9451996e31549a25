/**
 * @typedef {object} Case
 * @property {string} input
 * @property {string} [base]
 * @property {string[][]} [ops]
 * @property {string} [encoding]
 * @property {"a" | "area" | "parse" | "canParse" | "URLSearchParams"} [via]
 *
 * @typedef {object} Subject what is under test
 * @property {typeof URL} Url
 * @property {(encoding?: string) => Document | undefined} [documentIn] gives a document that loads
 *   nothing, if it has one in that encoding. That in UTF-8 is at about:blank.
 *
 * @typedef {Record<string, string | boolean>} Observation
 */

/**
 * The kinds of case that a subject takes, besides the constructor and the setters.
 * @param {Subject} subject
 * @returns {string[]}
 */
export function capabilities({ Url, documentIn }) {
  const methods = ["parse", "canParse"].filter((name) => name in Url);
  const lists = searchParamsClass(Url) ? ["searchParams", "URLSearchParams"] : [];
  return [...lists, "surrogates", ...methods, ...(documentIn ? ["a", "area"] : [])];
}

/**
 * The `URLSearchParams` that goes with a URL class. The global one may be another implementation's.
 * @param {typeof URL} Url
 * @returns {typeof URLSearchParams | undefined}
 */
function searchParamsClass(Url) {
  try {
    const Params = /** @type {typeof URLSearchParams} */ (new Url("http://h/").searchParams.constructor);
    return "append" in Params.prototype ? Params : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Runs one case.
 * @param {Subject} subject
 * @param {Case} testCase
 * @returns {Observation}
 */
export function observe(subject, testCase) {
  const { via, encoding } = testCase;
  try {
    if (encoding !== undefined && !subject.documentIn?.(encoding)) return { unsupported: true };
    if (via === "URLSearchParams") return runSearchParams(subject, testCase);
    return via === "a" || via === "area" ? runElement(subject, testCase) : runUrl(subject, testCase);
  } catch (error) {
    return { crash: `threw ${error}` };
  }
}

/**
 * @param {Subject} subject
 * @param {Case} testCase
 * @returns {Observation}
 */
function runUrl(subject, testCase) {
  const { Url } = subject;
  const { input, base, via, encoding, ops = [] } = testCase;
  if (via === "canParse") {
    const parses = base === undefined ? Url.canParse(input) : Url.canParse(input, base);
    return parses ? { parses: true } : { failure: true };
  }
  let url;
  if (via === "parse") {
    url = base === undefined ? Url.parse(input) : Url.parse(input, base);
  } else {
    url = construct(Url, input, base);
  }
  if (url !== null && encoding !== undefined) url = withEncoding(subject, testCase, url);
  if (url === null) return { failure: true };

  // One object is held throughout, so that a list that goes stale shows.
  const params = url.searchParams;
  for (const [name, ...values] of ops) {
    if (name.startsWith("searchParams.")) {
      call(params, name, values);
    } else {
      try {
        /** @type {any} */ (url)[name] = values[0];
      } catch (error) {
        // The standard lets no other setter throw.
        if (name !== "href" || !isTypeError(error)) throw error;
      }
    }
  }
  const observation = readGetters(url);
  // A class may have no `searchParams`.
  if (params !== undefined) observation.searchParams = params.toString();
  return observation;
}

/**
 * @param {Subject} subject
 * @param {Case} testCase
 * @returns {Observation}
 */
function runSearchParams({ Url }, { input, ops = [] }) {
  const Params = searchParamsClass(Url);
  if (Params === undefined) return { unsupported: true };
  const params = new Params(input);
  for (const [name, ...values] of ops) call(params, name, values);
  return { searchParams: params.toString() };
}

/**
 * @param {URLSearchParams} params
 * @param {string} name such as "searchParams.sort"
 * @param {string[]} values
 */
function call(params, name, values) {
  Reflect.get(params, name.slice("searchParams.".length)).apply(params, values);
}

/**
 * @param {typeof URL} Url
 * @param {string} input
 * @param {string} [base]
 * @returns {URL | null}
 */
function construct(Url, input, base) {
  try {
    return base === undefined ? new Url(input) : new Url(input, base);
  } catch (error) {
    if (!isTypeError(error)) throw error;
    return null;
  }
}

/**
 * `URL` knows only UTF-8, so an element parses the input again.
 * @param {Subject} subject
 * @param {Case} testCase
 * @param {URL} url what `URL` made of the case
 * @returns {URL | null}
 */
function withEncoding(subject, { input, base, encoding }, url) {
  // A <base> cannot have these schemes, and no encoding would change such a URL.
  if (url.protocol === "data:" || url.protocol === "javascript:") return url;
  // As in `URL`, the base is parsed as UTF-8.
  const absolute = base === undefined ? "about:blank" : new subject.Url(base).href;
  const isBlocked = /^(data|javascript):/.test(absolute);
  const { href } = createElement(subject, encoding, isBlocked ? "about:blank" : absolute, "a", input);
  return href === url.href ? url : construct(subject.Url, href);
}

/**
 * @param {Subject} subject
 * @param {Case} testCase
 * @returns {Observation}
 */
function runElement(subject, { input, base, via, encoding, ops = [] }) {
  const usedBase = encoding === undefined ? base : asUnderAboutBlank(subject, encoding, base);
  const element = createElement(subject, encoding, usedBase, via === "a" ? "a" : "area", input);
  for (const [name, value] of ops) /** @type {any} */ (element)[name] = value;
  return readGetters(element);
}

/**
 * A document in a legacy encoding may have an http address. This gives a base that means there what
 * `base` means at about:blank.
 * @param {Subject} subject
 * @param {string} encoding
 * @param {string} [base]
 * @returns {string}
 */
function asUnderAboutBlank(subject, encoding, base) {
  const { baseURI } = createElement(subject, undefined, base, "a", "");
  if (base === undefined || baseURI.startsWith("about:")) return baseURI;
  const isRelativeToHttp = baseURI.startsWith("http:") && !base.startsWith("http://");
  return isRelativeToHttp ? createElement(subject, encoding, "about:blank", "a", base).href : base;
}

/** @type {WeakMap<Document, HTMLBaseElement>} */
const baseElements = new WeakMap();

/**
 * A new element, which is never attached to its document.
 * @param {Subject} subject
 * @param {string | undefined} encoding
 * @param {string | undefined} base
 * @param {"a" | "area"} tag
 * @param {string} href
 * @returns {HTMLAnchorElement | HTMLAreaElement}
 */
function createElement(subject, encoding, base, tag, href) {
  const document = /** @type {Document} */ (subject.documentIn?.(encoding));
  let baseElement = baseElements.get(document);
  if (baseElement === undefined) {
    baseElement = document.head.appendChild(document.createElement("base"));
    baseElements.set(document, baseElement);
  }
  // Nothing of the last case's base may be left, even if this one's is refused.
  baseElement.removeAttribute("href");
  baseElement.setAttribute("href", base ?? "about:blank");
  const element = document.createElement(tag);
  // As WPT does. Unlike the href setter, it lets lone surrogates through; see the referee.
  element.setAttribute("href", href);
  return element;
}

/**
 * @param {URL | HTMLAnchorElement | HTMLAreaElement} url
 * @returns {Observation}
 */
function readGetters(url) {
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
  };
}

/**
 * @param {unknown} error
 * @returns {boolean}
 */
function isTypeError(error) {
  return error instanceof Error && error.name === "TypeError";
}
