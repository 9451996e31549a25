// Posts answers to the harness, and gets the next batch of cases in return.
import { observe } from "./observe.js";

/** @param {string} text */
function show(text) {
  document.body.textContent = `urlproof: ${text}`;
}

/** Each post is a label, then lines. Each reply is a label and cases, or null at the end. */
async function relay() {
  let body = `hello\n${navigator.userAgent}`;
  for (;;) {
    const response = await fetch("next", { method: "POST", body });
    /** @type {[number, import("./observe.js").Case[]] | null} */
    const chunk = await response.json();
    if (chunk === null) return;
    const [label, cases] = chunk;
    body = `${label}\n${cases.map((testCase) => observe(URL, testCase)).join("\n")}`;
  }
}

/** @returns {Promise<string>} why it ended */
async function serve() {
  // The harness never ends this response. If its connection closes, the page has crashed.
  const alive = await fetch("alive");
  if (!alive.ok) return "this address was opened before. Use the newest one in the terminal.";
  alive.arrayBuffer().catch(() => {});

  show("running. Keep this tab open.");
  // While one chunk is run, the other is on its way.
  await Promise.all([relay(), relay()]);
  return "done. You can close this tab.";
}

serve().then(show, () => show("the harness has stopped. You can close this tab."));
