// Builds elements. Strings become text nodes, so nobody's text is ever read as markup.

/** @import { Styled } from "./protocol.js" */

/** @typedef {Node | string | null | undefined | false | Children} Child */
/** @typedef {Child[]} Children */
/** @typedef {Record<string, string | number | boolean | null | undefined>} Attributes */

const NOTICE_MS = 4000;
/** Deeper rows of a tree are indented no further. */
const MAX_INDENT = 8;
let noticeTimer = 0;

/** @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (element(id));

/** @param {ParentNode} parent @param {Child} child */
function append(parent, child) {
  if (Array.isArray(child)) {
    for (const each of child) append(parent, each);
  } else if (child) {
    parent.append(child);
  }
}

/**
 * @template {Element} Made
 * @param {Made} made
 * @param {Attributes} attributes
 * @param {Children} children
 */
function furnish(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value != null) made.setAttribute(name, value === true ? "" : String(value));
  }
  append(made, children);
  return made;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes | string} attributes A string is the class.
 * @param {Children} children
 */
export function h(tag, attributes = {}, ...children) {
  const all = typeof attributes === "string" ? { class: attributes || null } : attributes;
  return furnish(document.createElement(tag), all, children);
}

/** @param {string} tag @param {Attributes} attributes @param {Children} children */
export function svg(tag, attributes, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {Attributes} attributes @param {(event: MouseEvent) => unknown} onClick @param {Children} children */
export function button(attributes, onClick, ...children) {
  const made = h("button", { type: "button", ...attributes }, children);
  made.addEventListener("click", onClick);
  return made;
}

/**
 * Replaces what an element holds. The focus goes to the new element with the old one's `data-key`.
 * @param {HTMLElement} parent
 * @param {Children} children
 */
export function fill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
  const fragment = document.createDocumentFragment();
  append(fragment, children);
  parent.replaceChildren(fragment);
  if (!focused) return;
  const heir = parent.querySelector(`[data-key="${CSS.escape(focused)}"]`) ?? parent.querySelector("[data-key]");
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

/**
 * The content security policy forbids `style` attributes, but not this way to them.
 * @template {HTMLElement} Made
 * @param {Made} made
 * @param {string} name
 * @param {number} value
 */
export function withVariable(made, name, value) {
  made.style.setProperty(`--${name}`, String(value));
  return made;
}

/** @param {number} depth @param {Children} children */
export const treeRow = (depth, ...children) =>
  withVariable(h("li", "", children), "depth", Math.min(depth, MAX_INDENT));

/** @param {Children} children */
export const faint = (...children) => h("span", "faint", children);

/** @param {Children} children */
export const aside = (...children) => h("p", "aside", children);

/** Messages put names and commands in backquotes. @param {string} text */
export function message(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? h("code", "", part) : part));
}

/** @param {Styled} runs @param {(text: string) => Child} draw */
export function styled(runs, draw = (text) => text) {
  return runs.map(({ role, text }) => h("span", typeof role === "string" ? `role-${role}` : "", draw(text)));
}

/** Says something for a moment, under the result. @param {string} text */
export function notify(text) {
  fill(element("notice"), message(text));
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => fill(element("notice")), NOTICE_MS);
}

/**
 * Moves the focus among some elements by a key. Tells whether the key was one of those.
 * @param {KeyboardEvent} event
 * @param {Iterable<Element>} among
 * @param {[string, string]} keys Those for back and for on.
 */
export function moveFocus(event, among, [back, on]) {
  const all = [...among];
  const at = all.indexOf(/** @type {Element} */ (event.target));
  const to = { [back]: Math.max(at, 0) - 1, [on]: at + 1, Home: 0, End: -1 }[event.key];
  const target = to === undefined ? undefined : all.at(to % all.length);
  if (!(target instanceof HTMLElement)) return false;
  event.preventDefault();
  target.focus();
  return true;
}

/**
 * A form for a whole number.
 * @param {string} label
 * @param {string} range In words.
 * @param {(number: string) => unknown} take
 */
export function numberForm(label, range, take) {
  const input = h("input", { type: "number", required: true, "aria-label": label, placeholder: range });
  const form = h("form", "field-row", input, h("button", { type: "submit" }, "Take"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    take(String(input.valueAsNumber));
  });
  return form;
}
