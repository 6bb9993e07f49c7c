// The prompt, with completion and history.

import { act, current, follow, query, valuesOf } from "./client.js";
import { element, fill, h } from "./dom.js";
import { download } from "./media.js";

const MAX_HISTORY = 500;
const MAX_ROWS = 10;
const PLACEHOLDERS = {
  invocat: "Text, (a list), [[2d6]] or :help",
  rules: "SAY, DRAW, PLAY, a rule or :help",
  story: "A goal, a statement or :help",
  more: "Go on, or end with an empty line",
  step_answer: "A number, or Enter to go on",
};

const box = /** @type {HTMLTextAreaElement} */ (element("prompt"));
const listBox = element("completions");

/** @type {string[]} */
const history = [];
/** How far back in the history the box is, and what it held before that. */
let stepsBack = 0;
let draft = "";

/** @type {{ kept: string, words: string[] }} */
let offered = { kept: "", words: [] };
let selected = -1;
/** The number of requests for completions that have not been answered. */
let awaited = 0;

/** @param {string} before The text up to the cursor. @param {string} after */
function setText(before, after = "") {
  box.value = before + after;
  box.setSelectionRange(before.length, before.length);
  fitRows();
}

function fitRows() {
  box.rows = Math.min(box.value.split("\n").length, MAX_ROWS);
}

const beforeCursor = () => box.value.slice(0, box.selectionStart);

/** @param {typeof offered} completions */
function offer(completions) {
  offered = completions;
  listBox.hidden = completions.words.length === 0;
  const options = completions.words.map((word, index) => {
    const option = h("div", { role: "option", id: `completion-${index}`, "aria-selected": "false" }, word);
    option.addEventListener("click", () => take(index));
    return option;
  });
  fill(listBox, options);
  select(-1);
}

const offerNothing = () => offer({ kept: "", words: [] });

/** @param {number} index */
function select(index) {
  listBox.children[selected]?.setAttribute("aria-selected", "false");
  selected = index;
  const option = listBox.children[index];
  if (!option) return box.removeAttribute("aria-activedescendant");
  option.setAttribute("aria-selected", "true");
  option.scrollIntoView({ block: "nearest" });
  box.setAttribute("aria-activedescendant", option.id);
}

/** @param {number} index */
function take(index) {
  setText(offered.kept + (offered.words[index] ?? ""), box.value.slice(box.selectionEnd));
  offerNothing();
}

/** Tells whether there is anything to offer. */
async function suggest() {
  const before = beforeCursor();
  const lineStart = before.lastIndexOf("\n") + 1;
  const line = before.slice(lineStart);
  const found = line.trim() ? await query("complete", "complete", { before: line }) : { kept: "", words: [] };
  if (!found || before !== beforeCursor() || document.activeElement !== box) return false;
  const words = found.words.filter((word) => found.kept + word !== line);
  offer({ kept: before.slice(0, lineStart) + found.kept, words });
  return words.length > 0;
}

async function submit() {
  const line = box.value;
  if (line.trim() && line !== history.at(-1) && current()?.overview.expecting !== "step_answer") history.push(line);
  history.splice(0, history.length - MAX_HISTORY);
  stepsBack = 0;
  setText("");
  offerNothing();
  const state = await act({ kind: "type", line });
  if (!state && !box.value) setText(line);
  const own = state?.log.find((exchange) => exchange.revision === state.version.revision);
  for (const file of valuesOf(own?.entries ?? [], "export")) void download(file);
}

/** @param {number} steps Back if it is positive. */
function recall(steps) {
  const to = stepsBack + steps;
  if (to < 0 || to > history.length) return;
  if (stepsBack === 0) draft = box.value;
  stepsBack = to;
  setText(to === 0 ? draft : (history.at(-to) ?? ""));
}

async function onInput() {
  fitRows();
  offerNothing();
  awaited += 1;
  await suggest();
  awaited -= 1;
}

/** What a key does now, if it is the prompt's. @param {KeyboardEvent} event */
function response({ key, shiftKey }) {
  const count = offered.words.length;
  if (shiftKey) return undefined;
  if (key === "Enter") return selected >= 0 ? () => take(selected) : submit;
  if (count > 0) {
    return {
      Tab: () => take(Math.max(selected, 0)),
      ArrowDown: () => select((selected + 1) % count),
      ArrowUp: () => select((Math.max(selected, 0) + count - 1) % count),
      Escape: offerNothing,
    }[key];
  }
  // A quick typist's Tab comes before the completions do.
  if (key === "Tab" && awaited > 0) return async () => (await suggest()) && take(0);
  if (key === "ArrowUp" && !beforeCursor().includes("\n")) return () => recall(1);
  if (key === "ArrowDown" && !box.value.includes("\n", box.selectionEnd)) return () => recall(-1);
  if (key === "Escape" && current()?.overview.expecting !== "anything") return () => act({ kind: "abandon" });
  return key === "Escape" ? () => box.blur() : undefined;
}

export function startPrompt() {
  box.addEventListener("input", onInput);
  box.addEventListener("blur", offerNothing);
  box.addEventListener("click", offerNothing);
  box.addEventListener("keydown", (event) => {
    if (["ArrowLeft", "ArrowRight", "Home", "End"].includes(event.key)) offerNothing();
    const respond = event.isComposing ? undefined : response(event);
    if (!respond) return;
    event.preventDefault();
    void respond();
  });
  // The box keeps the focus while a completion is clicked.
  listBox.addEventListener("mousedown", (event) => event.preventDefault());
  follow(
    ({ overview }) => [overview.expecting, overview.language],
    ({ overview: { expecting, language } }) => {
      box.placeholder = PLACEHOLDERS[expecting === "anything" ? language : expecting];
      element("prompt-sign").textContent = { anything: "›", more: "…", step_answer: "step ›" }[expecting];
    },
  );
}
