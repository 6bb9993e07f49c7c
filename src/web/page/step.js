// A stop of `:step`, with its candidates as buttons.

/** @import { Item, State } from "./protocol.js" */

import { act, current, follow, valuesOf } from "./client.js";
import { aside, button, element, faint, fill, h, numberForm } from "./dom.js";
import { drawEntries } from "./entries.js";
import { grouped, percent } from "./wording.js";

/** @param {string} line */
const answer = (line) => act({ kind: "type", line }, () => current()?.overview.expecting === "step_answer");

/** @param {Item[]} items */
function candidates(items) {
  const buttons = items.map((item) => {
    const take = () => answer(String(item.number));
    return button(
      { "data-key": `item ${item.number}` },
      take,
      item.text || faint("nothing"),
      " ",
      faint(percent(item.chance)),
    );
  });
  return items.length > 0 && h("div", "candidates", buttons);
}

/** @param {State} state */
function draw({ step }) {
  const section = element("step");
  const hadFocus = section.contains(document.activeElement);
  section.hidden = step.length === 0;
  if (section.hidden) {
    fill(section);
    if (hadFocus) element("new").focus();
    return;
  }
  const question = valuesOf(step, "list_step")[0]?.question;
  const items = question?.kind === "item" ? question.candidates : (valuesOf(step, "rule_step")[0]?.candidates ?? []);
  const unlisted = question?.kind === "item" ? question.count - items.length : 0;
  const controls = [
    button({ class: "primary", "data-key": "next" }, () => answer(""), question ? "Roll" : "Next"),
    button({ "data-key": "back" }, () => answer("b"), "Back"),
    button({ "data-key": "finish" }, () => answer("c"), "Finish"),
    button({ class: "quiet", "data-key": "abandon" }, () => act({ kind: "abandon" }), "Abandon"),
  ];
  fill(
    section,
    h("div", "actions", controls),
    drawEntries(step),
    candidates(items),
    question?.kind === "dice" && numberForm("Total", question.totals, answer),
    unlisted > 0 && aside(`and ${grouped(unlisted)} more: type a number at the prompt`),
  );
}

export function startStep() {
  follow((state) => state.step, draw);
}
