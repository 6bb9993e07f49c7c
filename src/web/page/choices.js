// The choices of the last roll, wherever they are shown: what pointing at one tells, and its menu.

/** @import { Candidates, Choice } from "./protocol.js" */

import { act, query } from "./client.js";
import { aside, button, element, faint, fill, h, moveFocus, numberForm } from "./dom.js";
import { grouped, percent, place } from "./wording.js";

/** A menu with more items than this gets a search box. */
const FEW_ITEMS = 12;
/** The gap between the menu and its word, and the least to the window's edge. */
const GAP_PIXELS = 8;

/** By number. @type {Map<string, Choice>} */
const known = new Map();
/** The word or row whose menu is open. @type {HTMLElement | undefined} */
let opener;

export const forgetChoices = () => known.clear();

/** @param {Choice[]} choices */
export function learnChoices(choices) {
  for (const choice of choices) known.set(choice.number, choice);
}

/** @param {string | null | undefined} number */
export const choiceNumbered = (number) => known.get(number ?? "");

/**
 * Sends a command about a choice, unless an earlier move has given its number to another.
 * @param {string} command
 * @param {Choice} choice
 * @param {string} item
 */
export function command(command, choice, item = "") {
  const line = `:${command} ${choice.number} ${item}`.trim();
  return act({ kind: "press", line }, () => (known.get(choice.number) ?? choice).label === choice.label);
}

/** Lights the words that a choice made, with those of the choices inside it. @param {Choice} [choice] */
export function light(choice) {
  for (const word of element("result").querySelectorAll("[data-choice]")) {
    let own = choice && choiceNumbered(word.getAttribute("data-choice"));
    while (own && own.number !== choice?.number) own = choiceNumbered(own.parent);
    word.classList.toggle("lit", own !== undefined);
  }
}

/** @param {Choice} choice */
function summary(choice) {
  const { item, lock } = choice;
  const details = [item && item.of > 1 && percent(item.chance), place(choice.location), lock && "locked"];
  return [h("strong", "", choice.label), " ", faint(details.filter(Boolean).join(" · "))];
}

/** Puts a box under its anchor, or over it if only there is room. @param {HTMLElement} box @param {DOMRect} anchor */
function float(box, anchor) {
  box.hidden = false;
  const { clientWidth, clientHeight } = document.documentElement;
  const above = anchor.top - GAP_PIXELS - box.offsetHeight;
  const below = anchor.bottom + GAP_PIXELS;
  const lowest = clientHeight - GAP_PIXELS - box.offsetHeight;
  const top = below > lowest && above >= GAP_PIXELS ? above : Math.min(below, lowest);
  const left = Math.min(anchor.left, clientWidth - GAP_PIXELS - box.offsetWidth);
  box.style.left = `${Math.max(left, GAP_PIXELS)}px`;
  box.style.top = `${Math.max(top, GAP_PIXELS)}px`;
}

/** It goes under the text, where it covers no other word. @param {HTMLElement} word */
export function showTip(word) {
  const choice = choiceNumbered(word.dataset.choice);
  if (!choice || opener) return;
  hideTip();
  light(choice);
  const parent = choiceNumbered(choice.parent);
  fill(element("tip"), parent && `${parent.label} › `, summary(choice));
  element("tip").hidden = false;
  word.setAttribute("aria-describedby", "tip");
}

export function hideTip() {
  element("tip").hidden = true;
  document.querySelector('[aria-describedby="tip"]')?.removeAttribute("aria-describedby");
  if (!opener) light();
}

export function closeMenu() {
  const popup = element("popup");
  const was = opener;
  if (!was) return;
  if (popup.contains(document.activeElement)) was.focus({ preventScroll: true });
  opener = undefined;
  popup.hidden = true;
  fill(popup);
  light();
}

/** @param {Choice} choice @param {HTMLElement} anchor */
export async function openMenu(choice, anchor) {
  const candidates = await query("menu", "candidates", { choice: choice.number });
  if (!anchor.isConnected) return;
  hideTip();
  opener = anchor;
  light(choice);
  const popup = element("popup");
  fill(popup, h("p", "popup-title", summary(choice)), menu(choice, anchor, candidates));
  float(popup, anchor.getBoundingClientRect());
  popup.querySelector("button")?.focus({ preventScroll: true });
}

/** @param {Choice} choice @param {HTMLElement} anchor @param {Candidates | undefined} candidates */
function menu(choice, anchor, candidates) {
  /** @param {string} name @param {string} [item] */
  const choose = (name, item) => {
    closeMenu();
    void command(name, choice, item);
  };
  const entry = { role: "menuitem", tabindex: -1 };
  const parent = choiceNumbered(choice.parent);
  const isLocked = choice.lock === "locked";
  const items = candidates?.kind === "item" ? candidates.candidates : [];
  const itemButtons = items.map((item) => {
    const isTaken = item.number === choice.item?.number;
    const attributes = { ...entry, role: "menuitemradio", "aria-checked": String(isTaken) };
    const pick = () => choose("pick", String(item.number));
    return button(attributes, pick, h("span", "", item.text || faint("nothing")), " ", faint(percent(item.chance)));
  });
  const whole = h(
    "div",
    { role: "menu", "aria-label": choice.label },
    button({ ...entry, tabindex: 0 }, () => choose("reroll"), "Re-roll"),
    button(entry, () => choose(isLocked ? "unlock" : "lock"), isLocked ? "Unlock" : "Lock"),
    parent && button(entry, () => openMenu(parent, anchor), h("span", "", "Up to ", h("strong", "", parent.label))),
    items.length > 0 && h("div", { role: "group", "aria-label": "Items", class: "menu-items" }, itemButtons),
  );
  /** @param {string} number */
  const pickNumber = (number) => choose("pick", number);
  const unlisted = candidates?.kind === "item" ? candidates.count - items.length : 0;
  return [
    whole,
    items.length > FEW_ITEMS && searchBox(itemButtons),
    candidates?.kind === "dice" && numberForm("Total", candidates.totals, pickNumber),
    unlisted > 0 && [aside(`and ${grouped(unlisted)} more`), numberForm("Item", "An item's number", pickNumber)],
  ];
}

/** @param {HTMLElement[]} items */
function searchBox(items) {
  const box = h("input", { type: "search", "aria-label": "Find an item", placeholder: "Find an item" });
  box.addEventListener("input", () => {
    const wanted = box.value.toLowerCase();
    for (const item of items) item.hidden = !item.textContent.toLowerCase().includes(wanted);
  });
  return h("div", "field-row", box);
}

export function startChoices() {
  const popup = element("popup");
  popup.addEventListener("keydown", (event) => {
    const isInField = event.target instanceof HTMLInputElement;
    if (isInField && !event.key.startsWith("Arrow")) return;
    moveFocus(event, popup.querySelectorAll('[role^="menuitem"]:not([hidden]), input'), ["ArrowUp", "ArrowDown"]);
  });
  popup.addEventListener("focusout", (event) => {
    if (event.relatedTarget instanceof Node && !popup.contains(event.relatedTarget)) closeMenu();
  });
  window.addEventListener("resize", () => opener && float(popup, opener.getBoundingClientRect()));
  document.addEventListener("pointerdown", (event) => {
    if (event.target instanceof Node && !popup.contains(event.target)) closeMenu();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    closeMenu();
    hideTip();
  });
}
