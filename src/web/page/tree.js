// The tree of the last roll, in which every choice opens its menu; or the plan of the last scene.

/** @import { TreeRow } from "./protocol.js" */

import { learnChoices, light, openMenu } from "./choices.js";
import { ask, follow, valuesOf } from "./client.js";
import { aside, button, element, fill, h, moveFocus, treeRow } from "./dom.js";
import { choiceLine } from "./entries.js";
import { plan } from "./story.js";
import { count } from "./wording.js";

/** @param {TreeRow} row @param {number} index */
function drawRow(row, index) {
  const attributes = { class: "row", tabindex: index === 0 ? 0 : -1 };
  if (row.kind === "omitted") {
    const more = button({ ...attributes, "data-key": "more" }, () => show(row.first), count(row.count, "more choice"));
    return treeRow(row.depth, more);
  }
  const { choice } = row;
  const own = { ...attributes, "aria-haspopup": "menu", "data-key": choice.number };
  const made = button(own, () => openMenu(choice, made), choiceLine(choice, row.text));
  for (const start of ["pointerenter", "focus"]) made.addEventListener(start, () => light(choice));
  for (const end of ["pointerleave", "blur"]) made.addEventListener(end, () => element("popup").hidden && light());
  return treeRow(row.depth, made);
}

/** @param {string} from The number of the choice to open it at, if not the first. */
async function show(from) {
  const entries = await ask({ kind: "tree", from });
  if (!entries) return;
  const rows = valuesOf(entries, "tree").flatMap((tree) => tree.rows);
  const plans = valuesOf(entries, "plan");
  learnChoices(rows.flatMap((row) => (row.kind === "choice" ? [row.choice] : [])));
  fill(
    element("tree-rows"),
    from && button({ class: "quiet", "data-key": "top" }, () => show(""), "Back to the top"),
    rows.length > 0 && h("ul", "tree", rows.map(drawRow)),
    plans.map(plan),
    rows.length + plans.length === 0 && aside("Nothing has been chosen yet."),
  );
}

export function startTree() {
  const rows = element("tree-rows");
  rows.addEventListener("keydown", (event) =>
    moveFocus(event, rows.querySelectorAll("button"), ["ArrowUp", "ArrowDown"]),
  );
  follow(
    (state) => [state.result.revision, state.loaded, state.story],
    ({ overview }) => {
      const title = overview.language === "story" ? "Plan" : "Tree";
      element("tree-title").textContent = title;
      element("tree").setAttribute("aria-label", title);
      void show("");
    },
  );
}
