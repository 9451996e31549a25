// Gets chunks of cases from the harness, and sends back a line for each case.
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

/** @param {string} message a list of cases */
async function answer(message) {
  /** @type {import("./observe.js").Case[]} */
  const cases = JSON.parse(message);
  for (const { encoding } of cases) {
    if (encoding !== undefined && !documents.has(encoding)) await loadDocument(encoding);
  }
  socket.send(cases.map((testCase) => toLine(observe(subject, testCase))).join("\n"));
}

// Most of the time for a refused URL would go into a stack trace that nobody reads.
Error.stackTraceLimit = 0;

// If this closes, the harness knows that the page has crashed.
const socket = new WebSocket(`ws://${location.host}${location.pathname}socket`);
let lastWords = "this address was opened before. Use the newest one in the terminal.";
let previous = Promise.resolve();

socket.onopen = () => {
  show("running. Keep this tab open.");
  lastWords = "done. You can close this tab.";
  const hello = { userAgent: navigator.userAgent, capabilities: capabilities(subject) };
  socket.send(JSON.stringify(hello));
};
socket.onmessage = (/** @type {MessageEvent<string>} */ { data }) => {
  // A chunk that waits for a document must not be overtaken.
  previous = previous.then(() => answer(data)).catch(() => socket.close());
};
socket.onclose = () => show(lastWords);
