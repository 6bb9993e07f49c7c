// The story player: goals, scenes, the world, the plan, and why a goal is not on offer.

/** @import { Attribute, GoalReasons, Plan, Scene, State, Transcript, World } from "./protocol.js" */

import { act, always, ask, current, follow, valuesOf } from "./client.js";
import { aside, button, element, faint, fill, h, message, treeRow } from "./dom.js";
import { count } from "./wording.js";

/** Of entities, and of relationships. `:state NAME` shows any other. */
const MAX_WORLD_ROWS = 200;
/** As the sanitiser writes one. */
const TAG = /<(?:"[^"]*"|[^">])*>/g;

/** The labels of the goals whose reasons are open. @type {Set<string>} */
const explained = new Set();

/** The workbench has sanitised the HTML. This fits what is left to the page and its policy. @param {Scene} scene */
export function scene({ html }) {
  const template = h("template");
  // Merely to parse a `style` attribute breaks the policy.
  template.innerHTML = html.replace(TAG, (tag) => tag.replaceAll(' style="', ' data-style="'));
  for (const part of template.content.querySelectorAll("*")) {
    const style = part.getAttribute("data-style");
    for (const name of ["data-style", "class", "id"]) part.removeAttribute(name);
    if (style && part instanceof HTMLElement) part.style.cssText = style;
    if (part instanceof HTMLAnchorElement) part.target = "_blank";
    if (!(part instanceof HTMLImageElement)) continue;
    part.setAttribute("alt", part.alt);
    if (!part.getAttribute("src")?.startsWith("data:")) part.replaceWith(part.alt);
  }
  return h("div", "scene", template.content);
}

/** @param {HTMLElement} result @param {Transcript} story */
export function drawStory(result, { title, scenes, menu }) {
  const drawn = scenes.map(scene);
  fill(result, h("h2", "story-title", title), drawn, menu?.ending && h("p", "aside ending", message(menu.ending)));
  // It scrolls, so the keyboard must reach it.
  result.tabIndex = 0;
  result.scrollTop = drawn.length > 1 ? (drawn.at(-1)?.offsetTop ?? 0) : 0;
}

/** @param {Attribute[]} all */
function attributes(all) {
  const pairs = all.map(({ name, value }) => [h("dt", "", name), h("dd", "", value)]);
  return all.length > 0 && h("dl", "", pairs);
}

/** @param {World} world */
export function world({ entities, relationships }) {
  const things = entities.slice(0, MAX_WORLD_ROWS).map((entity) => {
    return h("li", "", h("span", "name", entity.name), " ", faint(entity.kind), attributes(entity.attributes));
  });
  const ties = relationships.slice(0, MAX_WORLD_ROWS).map((tie) => {
    const ends = `${tie.left} ${tie.is_mutual ? "↔" : "→"} ${tie.right}`;
    return h("li", "", h("span", "name", ends), attributes(tie.attributes));
  });
  const unseen = entities.length + relationships.length - things.length - ties.length;
  if (things.length === 0) return aside("There is nothing in it yet.");
  return [h("ul", "world", things, ties), unseen > 0 && aside(`and ${count(unseen, "other")}`)];
}

/** @param {Plan} plan */
export function plan({ branches, left_out }) {
  const rows = branches.map(({ depth, goal, strategy, bindings, place }) => {
    const how = h("div", "", strategy, " ", faint(place.split(/[\\/]/).at(-1)));
    return treeRow(depth, h("div", "branch", h("div", "name", goal), how, bindings && h("code", "", bindings)));
  });
  return [h("ul", "tree", rows), left_out > 0 && aside(`and ${count(left_out, "more goal")}`)];
}

/** @param {GoalReasons} goal */
export function reasons({ strategies }) {
  const drawn = strategies.map(({ label, verdict }) => {
    const outcome = { works: "can succeed", stopped: "does not finish", fails: "fails" }[verdict.kind];
    const statements = verdict.kind === "fails" ? verdict.statements : [];
    return h(
      "li",
      "",
      h("strong", "", label),
      ` ${outcome}`,
      statements.map(({ place, text }) => h("pre", { title: place }, text)),
      "cause" in verdict && aside(message(verdict.cause)),
    );
  });
  return drawn.length > 0 ? h("ul", "reasons", drawn) : aside("It has no strategies.");
}

/** @param {Transcript} story */
function drawOffered({ menu, chosen }) {
  const goals = (menu?.goals ?? []).map((label, index) => {
    const play = () =>
      act({ kind: "press", line: String(index + 1) }, () => current()?.story?.menu?.goals[index] === label);
    const attributes = { class: "goal", "aria-current": label === chosen && "true", "data-key": label };
    return h("li", "", button(attributes, play, label));
  });
  fill(element("offered"), goals.length > 0 ? h("ul", "goals", goals) : aside("None is on offer."));
}

/** @param {Transcript} story */
async function drawNotOffered({ chosen }) {
  const entries = await ask({ kind: "why" });
  if (!entries) return;
  const goals = valuesOf(entries, "reasons").flat();
  const drawn = goals.map((goal) => {
    const title = h("summary", { "aria-current": goal.label === chosen && "true", "data-key": goal.label }, goal.label);
    const details = h("details", { open: explained.has(goal.label) }, title, reasons(goal));
    details.addEventListener("toggle", () => (details.open ? explained.add(goal.label) : explained.delete(goal.label)));
    return details;
  });
  fill(element("not-offered"), goals.length > 0 && [h("h3", "", "Not on offer, and why"), drawn]);
}

/** @param {State} state */
async function update({ story }) {
  element("goals").hidden = !story;
  element("world").hidden = !story;
  if (!story) return;
  drawOffered(story);
  void drawNotOffered(story);
  const entries = await ask({ kind: "world" });
  if (entries) fill(element("world-state"), valuesOf(entries, "world").map(world));
}

export function startStory() {
  follow(always, update);
}
