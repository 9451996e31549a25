// Posts answers to the harness, and gets the next batch of cases in return.
import { observe } from "./observe.js";

/** @param {string} text */
function show(text) {
  document.body.textContent = `urlproof: ${text}`;
}

/** @returns {Promise<string>} why it ended */
async function serve() {
  // The harness never ends this response. If its connection closes, the page has crashed.
  const alive = await fetch("alive");
  if (!alive.ok) return "this address was opened before. Use the newest one in the terminal.";
  alive.arrayBuffer().catch(() => {});

  show("running. Keep this tab open.");
  let body = navigator.userAgent;
  for (;;) {
    const response = await fetch("next", { method: "POST", body });
    /** @type {import("./observe.js").Case[] | null} */
    const cases = await response.json();
    if (cases === null) return "done. You can close this tab.";
    body = cases.map((testCase) => observe(URL, testCase)).join("\n");
  }
}

serve().then(show, () => show("the harness has stopped. You can close this tab."));
