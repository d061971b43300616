// Acts on the page as a user does, through events, and reads only what the page shows.

const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)].filter((it) => !it.closest("[hidden]"));
const shown = (selector) => all(selector).map((it) => it.textContent).join(" ");
const rowWith = (text) => all("#tree .row").find((row) => row.textContent.includes(text));
const selectedRow = () => shown("#tree .selected > :is(.place, .name, a, .value)").replace(/ +/g, " ").trim();
const hover = (target) => target.dispatchEvent(new PointerEvent("pointermove", { bubbles: true }));

function press(...keys) {
  for (const key of keys) document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
}

function search(text) {
  press("/");
  one("#search").focus();
  one("#search").value = text;
  one("#search").dispatchEvent(new Event("input"));
}

function expect(actual, expected) {
  const isRight = expected instanceof RegExp ? expected.test(actual) : actual === expected;
  if (!isRight) throw new Error(`expected ${expected}, but found ${actual}`);
}

/** Leaves nothing in the document but the outcome. */
function scenario(steps) {
  let outcome = "all steps passed";
  try {
    steps();
  } catch (error) {
    outcome = error.stack;
  }
  document.documentElement.textContent = outcome;
}
