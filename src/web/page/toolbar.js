// New, Undo, Redo, Copy and Stop, and the keys that work anywhere.

import { always, follow, press, stop } from "./client.js";
import { element, h, notify } from "./dom.js";
import { resultText } from "./result.js";

/** The element that each key presses, or puts the focus in. @type {Record<string, string>} */
const KEYS = { n: "new", z: "undo", Z: "redo", y: "redo", c: "copy", m: "markdown", "/": "search", p: "prompt" };
/** Those that work with Ctrl or ⌘ as well. */
const EDITING_KEYS = ["z", "Z", "y"];

async function copy() {
  const text = resultText();
  if (!text) return notify("There is nothing to copy yet.");
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // The clipboard is only for secure addresses, and a tablet's is not one.
    const holder = document.body.appendChild(h("textarea", { class: "unseen", readonly: true }, text));
    holder.select();
    const isCopied = document.execCommand("copy");
    holder.remove();
    element("copy").focus();
    if (!isCopied) return notify("This browser refused to copy. Select the text instead.");
  }
  notify("Copied.");
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.key === "Escape" && !element("stop").hidden) return stop();
  const isTyping = event.target instanceof Element && event.target.matches("textarea, select, input:not([role])");
  const key = event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
  const isBrowsers = event.altKey || ((event.ctrlKey || event.metaKey) && !EDITING_KEYS.includes(key));
  if (isTyping || isBrowsers || event.defaultPrevented) return;
  // The colon that starts a command goes into the prompt.
  if (key === ":") return element("prompt").focus();
  const id = KEYS[key];
  if (!id) return;
  event.preventDefault();
  const target = element(id);
  if (target.matches("button, [role=switch]")) target.click();
  else target.focus();
}

export function startToolbar() {
  for (const id of ["new", "undo", "redo"]) element(id).addEventListener("click", () => press(`:${id}`));
  element("retell").addEventListener("click", () => press(":reroll"));
  element("copy").addEventListener("click", copy);
  element("stop").addEventListener("click", stop);
  document.addEventListener("keydown", onKey);
  // They are dimmed and not disabled, so that they keep the focus.
  follow(always, ({ overview, story }) => {
    element("retell").hidden = !story?.chosen;
    element("undo").classList.toggle("idle", overview.undoable === 0);
    element("redo").classList.toggle("idle", overview.redoable === 0);
  });
}
