// The last roll, with each word a button that re-rolls it.

/** @import { Entry, Piece, State, Stretch } from "./protocol.js" */

import {
  choiceNumbered,
  closeMenu,
  command,
  forgetChoices,
  hideTip,
  learnChoices,
  openMenu,
  showTip,
} from "./choices.js";
import { current, follow, valuesOf } from "./client.js";
import { element, field, fill, h, moveFocus } from "./dom.js";
import { drawEntries } from "./entries.js";
import { player } from "./media.js";
import { drawStory } from "./story.js";

const LONG_PRESS_MS = 450;
/** A longer text is set smaller. */
const MAX_LARGE_CHARS = 700;
const MARKDOWN_SETTING = "markdown";

/** The stretches of all the lines of a roll. @param {Entry[]} entries @returns {Stretch[]} */
function stretchesOf(entries) {
  const lineBreak = { text: "\n", choice: null, is_changed: false };
  return valuesOf(entries, "result")
    .flatMap((line) => [lineBreak, ...line.stretches])
    .slice(1);
}

/** What Copy copies. */
export function resultText() {
  const state = current();
  if (!state || state.story) return element("result").innerText;
  const { entries } = state.result;
  const words = stretchesOf(entries).map((stretch) => stretch.text);
  const tunes = valuesOf(entries, "sound").map((sound) => sound.notation);
  return [words.join(""), ...tunes, ...valuesOf(entries, "picture")].filter(Boolean).join("\n");
}

/** Sets the lines a little apart, so that they are not taken for one that has wrapped. @param {string} text */
function withBreaks(text) {
  return text.split(/(\n+)/).map((part, index) => (index % 2 ? h("span", "break", part) : part));
}

/** A word is a span, because a real button cannot run on over the end of a line. @param {Stretch} stretch */
function drawStretch({ text, choice: number, is_changed }) {
  const words = text.trim();
  const start = text.indexOf(words);
  const choice = words ? choiceNumbered(number) : undefined;
  const attributes = { role: "button", tabindex: -1, "data-choice": number, "data-key": number };
  const inner = withBreaks(words);
  const drawn = choice ? h("span", { ...attributes, class: choice.lock ? "word locked" : "word" }, inner) : inner;
  const parts = [withBreaks(text.slice(0, start)), drawn, withBreaks(text.slice(start + words.length))].flat();
  return is_changed && text ? [h("mark", "", parts)] : parts;
}

/** @param {Piece[]} pieces @param {Stretch[]} stretches */
function drawMarkdown(pieces, stretches) {
  let index = 0;
  let start = 0;
  /** Pieces come in order, so each goes on from the last. @param {number} from @param {number} to */
  const between = (from, to) => {
    const parts = [];
    for (let stretch = stretches[index]; stretch && start < to; stretch = stretches[index]) {
      parts.push(...drawStretch({ ...stretch, text: stretch.text.slice(Math.max(from - start, 0), to - start) }));
      if (start + stretch.text.length > to) break;
      start += stretch.text.length;
      index += 1;
    }
    return parts;
  };
  const root = h("div", "text formatted");
  /** @type {HTMLElement} */
  let open = root;
  for (const piece of pieces) {
    if (piece.kind === "open") {
      open = open.appendChild(h(piece.element, { start: piece.start }));
    } else if (piece.kind === "close") {
      open = open.parentElement ?? root;
    } else {
      open.append(...(piece.at === null ? [piece.text] : between(piece.at, piece.at + piece.text.length)));
    }
  }
  return root;
}

/** @param {State} state */
function hint({ result, overview, story }) {
  if (story) return story.menu?.goals.length ? "Choose a goal to go on. New tells it afresh." : "";
  if (element("result").querySelector(".word")) {
    return matchMedia("(hover: hover)").matches
      ? "Click a word to re-roll it. Right-click, or press ↓, to pick or lock."
      : "Tap a word to re-roll it. Hold it to pick or lock.";
  }
  if (result.entries.some((entry) => entry.kind !== "result")) return "Re-roll any part of it from the tree.";
  if (result.entries.length > 0) return "";
  return overview.files.length > 0 ? "Press New, or open a list and roll it." : "Type some text at the prompt.";
}

/** @param {State} state */
function drawRoll({ result: { entries, markdown } }) {
  for (const line of valuesOf(entries, "result")) learnChoices(line.choices);
  const stretches = stretchesOf(entries);
  const text = field("markdown").checked
    ? drawMarkdown(markdown, stretches)
    : h("div", "text", stretches.map(drawStretch));
  text.classList.toggle("long", text.textContent.length > MAX_LARGE_CHARS);
  const others = entries.filter((entry) => entry.kind !== "result");
  const drawn = others.map((entry) => (entry.kind === "sound" ? player(entry.value) : drawEntries([entry])));
  fill(element("result"), stretches.length > 0 && text, drawn);
}

/** @param {State} state */
function draw(state) {
  const result = element("result");
  closeMenu();
  hideTip();
  forgetChoices();
  result.classList.toggle("story", state.story !== null);
  if (state.story) {
    drawStory(result, state.story);
  } else {
    result.removeAttribute("tabindex");
    drawRoll(state);
  }
  // Tab stops at one word, and the arrow keys reach the others.
  (result.querySelector(".word:focus") ?? result.querySelector(".word"))?.setAttribute("tabindex", "0");
  element("markdown-label").hidden = !result.querySelector(".text");
  element("hint").textContent = hint(state);
}

/**
 * Listens for an event on any word.
 * @template {keyof HTMLElementEventMap} Name
 * @param {Name} name
 * @param {(word: HTMLElement, event: HTMLElementEventMap[Name]) => unknown} listener
 */
function onWord(name, listener) {
  element("result").addEventListener(name, (event) => {
    const word = event.target instanceof Element && event.target.closest(".word");
    if (word instanceof HTMLElement) listener(word, event);
  });
}

/** @param {HTMLElement} word */
function reroll(word) {
  const choice = choiceNumbered(word.dataset.choice);
  if (choice) void command("reroll", choice);
}

/** @param {HTMLElement} word */
function showMenu(word) {
  const choice = choiceNumbered(word.dataset.choice);
  if (choice) void openMenu(choice, word);
}

function listenToPointer() {
  let pressTimer = 0;
  let wasHeld = false;
  onWord("pointerdown", (word, event) => {
    wasHeld = false;
    if (event.pointerType === "mouse") return;
    pressTimer = window.setTimeout(() => {
      wasHeld = true;
      showMenu(word);
    }, LONG_PRESS_MS);
  });
  for (const end of ["pointerup", "pointercancel"]) document.addEventListener(end, () => clearTimeout(pressTimer));
  // The end of a long press is also a press of the mouse, which would take the focus from the menu.
  onWord("mousedown", (_, event) => (wasHeld || event.detail > 1) && event.preventDefault());
  onWord("click", (word) => {
    const isSelecting = getSelection()?.containsNode(word, true) && !getSelection()?.isCollapsed;
    if (!wasHeld && !isSelecting) reroll(word);
  });
  onWord("contextmenu", (word, event) => {
    event.preventDefault();
    if (!wasHeld) showMenu(word);
  });
  onWord("pointerover", (word, event) => event.pointerType !== "touch" && showTip(word));
  onWord("pointerout", hideTip);
}

function listenToKeys() {
  const words = () => element("result").querySelectorAll(".word");
  onWord("focusin", (word) => {
    element("result").querySelector('.word[tabindex="0"]')?.setAttribute("tabindex", "-1");
    word.tabIndex = 0;
    if (word.matches(":focus-visible")) showTip(word);
  });
  onWord("focusout", hideTip);
  onWord("keydown", (word, event) => {
    if (event.ctrlKey || event.metaKey || moveFocus(event, words(), ["ArrowLeft", "ArrowRight"])) return;
    const respond = { Enter: reroll, " ": reroll, ArrowDown: showMenu }[event.key];
    if (!respond) return;
    event.preventDefault();
    respond(word);
  });
}

export function startResult() {
  const markdown = field("markdown");
  const redraw = () => {
    markdown.setAttribute("aria-checked", String(markdown.checked));
    const state = current();
    if (state) draw(state);
  };
  markdown.addEventListener("change", () => {
    redraw();
    localStorage.setItem(MARKDOWN_SETTING, String(markdown.checked));
  });
  try {
    markdown.checked = localStorage.getItem(MARKDOWN_SETTING) === "true";
  } catch {
    // A browser may refuse storage, and the switch works without it.
  }
  redraw();
  listenToPointer();
  listenToKeys();
  follow((state) => [state.result.revision, state.story], draw);
}
