// The panel that charts the odds of a text or a list.

/** @import { Question } from "./protocol.js" */

import { always, ask, follow } from "./client.js";
import { element, field, fill, h } from "./dom.js";
import { drawEntries } from "./entries.js";

/** A chart that comes quicker than this is kept up to date. A slower one is cleared by the next move. */
const QUICK_MS = 1000;

/** @type {Question | undefined} */
let kept;

/** @param {Question} question */
async function refresh(question) {
  const began = performance.now();
  kept = question;
  const entries = await ask(question, "odds");
  if (!entries) return;
  if (kept === question && performance.now() - began > QUICK_MS) kept = undefined;
  fill(element("odds-chart"), "name" in question && h("h3", "name", question.name), drawEntries(entries));
}

/** @param {Question} question */
export async function chart(question) {
  await refresh(question);
  element("odds").scrollIntoView({ block: "nearest" });
}

export function startOdds() {
  element("odds-form").addEventListener("submit", (event) => {
    event.preventDefault();
    const text = field("odds-text").value.trim();
    if (text) void chart({ kind: "odds", text });
  });
  follow(always, ({ overview }) => {
    element("odds").hidden = overview.language === "story";
    field("odds-text").placeholder = overview.language === "rules" ? "A procedure's name" : "[[2d6]] or (a list)";
    if (kept && !element("odds").hidden) void refresh(kept);
    else fill(element("odds-chart"));
  });
}
