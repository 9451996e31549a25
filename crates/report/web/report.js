// Filters the items of the report. The page is whole without this script.
const form = /** @type {HTMLFormElement} */ (document.getElementById("filters"));

/**
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
function all(parent, selector) {
  return /** @type {HTMLElement[]} */ ([...parent.querySelectorAll(selector)]);
}

/**
 * @param {string} name
 * @returns {HTMLInputElement}
 */
function control(name) {
  return /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
}

const items = all(document, ".item").map((element) => {
  const cause = element.closest(".group")?.querySelector(".what")?.textContent ?? "";
  return {
    element,
    engines: all(element, ".chip.wrong").map((chip) => chip.textContent),
    text: `${element.id} ${cause} ${element.textContent}`.toLowerCase(),
  };
});

function applyFilters() {
  const words = control("search").value.toLowerCase().split(/\s+/);
  const [engine, component] = [control("engine").value, control("component").value];
  const impact = control("impact").value;
  const [alone, beyond] = [control("alone").checked, control("beyond").checked];
  for (const { element, engines, text } of items) {
    element.hidden = !(
      (engine === "" || engines.includes(engine)) &&
      (component === "" || element.dataset.component === component) &&
      (impact === "" || element.dataset.impact === impact) &&
      (!alone || "alone" in element.dataset) &&
      (!beyond || "beyondWpt" in element.dataset) &&
      words.every((word) => text.includes(word))
    );
  }
  for (const group of all(document, ".group")) {
    const count = all(group, ".item:not([hidden])").length;
    group.hidden = count === 0;
    // The cases that the page leaves out cannot be filtered, and count only with all the others.
    const omitted = count === all(group, ".item").length ? Number(group.dataset.omitted) : 0;
    all(group, ".count")[0].textContent = String(count + omitted);
  }
  const shown = items.filter(({ element }) => !element.hidden).length;
  all(form, "output")[0].textContent = `${shown} of ${items.length}`;
}

function revealTarget() {
  const target = document.getElementById(location.hash.slice(1));
  const details = target?.closest("details");
  if (!target || !details) return;
  if (target.closest("[hidden]")) {
    form.reset();
    applyFilters();
  }
  details.open = true;
  target.scrollIntoView();
}

form.addEventListener("input", applyFilters);
form.addEventListener("submit", (event) => event.preventDefault());
addEventListener("hashchange", revealTarget);
addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== control("search")) {
    event.preventDefault();
    control("search").focus();
  }
});
form.hidden = items.length === 0;
applyFilters();
revealTarget();
