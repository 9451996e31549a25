// Posts answers to the harness, and gets the next chunk of cases in return.
import { capabilities, observe } from "./observe.js";

/**
 * A document for each encoding, or undefined if the browser lacks it. None has a window, so that
 * nothing in it is ever fetched.
 * @type {Map<string | undefined, Document | undefined>}
 */
const documents = new Map([[undefined, document.implementation.createHTMLDocument("")]]);

/** @type {import("./observe.js").Subject} */
const subject = { Url: URL, documentIn: (encoding) => documents.get(encoding) };

/**
 * Only a document from a server has a legacy encoding. A clone keeps that, and has no window.
 * @param {string} encoding
 */
async function loadDocument(encoding) {
  const frame = document.createElement("iframe");
  frame.hidden = true;
  frame.src = `document/${encodeURIComponent(encoding)}`;
  await new Promise((resolve) => {
    frame.onload = resolve;
    document.documentElement.append(frame);
  });
  const clone = /** @type {Document | undefined} */ (frame.contentDocument?.cloneNode(true));
  frame.remove();
  documents.set(encoding, clone?.characterSet.toLowerCase() === encoding ? clone : undefined);
}

const PRINTABLE_GETTERS = /^(?:\t[ -~]*){12}$/;

/**
 * JSON, or where that needs no escapes, each getter after a tab. That is quicker on both sides.
 * @param {import("./observe.js").Observation} it
 * @returns {string}
 */
function toLine(it) {
  if (it.searchParams !== undefined) {
    const line =
      `\t${it.href}\t${it.origin}\t${it.protocol}\t${it.username}\t${it.password}\t${it.host}` +
      `\t${it.hostname}\t${it.port}\t${it.pathname}\t${it.search}\t${it.hash}\t${it.searchParams}`;
    if (PRINTABLE_GETTERS.test(line)) return line;
  }
  return JSON.stringify(it);
}

/** @param {string} text */
function show(text) {
  document.body.textContent = `urlproof: ${text}`;
}

/** Each post is a label, then lines. Each reply is a label and cases, or null at the end. */
async function relay() {
  const hello = { userAgent: navigator.userAgent, capabilities: capabilities(subject) };
  let body = `hello\n${JSON.stringify(hello)}`;
  for (;;) {
    const response = await fetch("next", { method: "POST", body });
    /** @type {[number, ...import("./observe.js").Case[]] | null} */
    const chunk = await response.json();
    if (chunk === null) return;
    const [label, ...cases] = chunk;
    for (const { encoding } of cases) {
      if (encoding !== undefined && !documents.has(encoding)) await loadDocument(encoding);
    }
    body = `${label}\n${cases.map((testCase) => toLine(observe(subject, testCase))).join("\n")}`;
  }
}

/** @returns {Promise<string>} why it ended */
async function serve() {
  // The harness never ends this response. If its connection closes, the page has crashed.
  const alive = await fetch("alive");
  if (!alive.ok) return "this address was opened before. Use the newest one in the terminal.";
  alive.arrayBuffer().catch(() => {});

  show("running. Keep this tab open.");
  // Most of the time for a refused URL would go into a stack trace that nobody reads.
  Error.stackTraceLimit = 0;
  // While one chunk is run, the other is on its way.
  await Promise.all([relay(), relay()]);
  return "done. You can close this tab.";
}

serve().then(show, () => show("the harness has stopped. You can close this tab."));
