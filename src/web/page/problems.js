// What is wrong with the files as they are now.

/** @import { Values } from "./protocol.js" */

import { current, follow, request, valuesOf } from "./client.js";
import { button, element, fill, h } from "./dom.js";
import { diagnostic, findings } from "./entries.js";
import { grouped } from "./wording.js";

/** They are drawn so many at a time, since thousands would hold the page up. */
const PAGE_PROBLEMS = 50;

let isChecking = false;

/** One check at a time: the files may be saved faster than they can be checked. */
async function check() {
  if (isChecking) return;
  const loaded = () => `${current()?.version.run} ${current()?.loaded}`;
  const checked = loaded();
  isChecking = true;
  const entries = await request("problems", {});
  isChecking = false;
  if (checked !== loaded()) return check();
  if (entries) draw(valuesOf(entries, "diagnostic"), PAGE_PROBLEMS);
}

/** @param {Values["diagnostic"][]} all @param {number} limit */
function draw(all, limit) {
  const errors = all.filter(({ severity }) => severity === "error").length;
  const warnings = all.filter(({ severity }) => severity === "warning").length;
  const summary = findings({ errors, warnings });
  const badge = element("problem-count");
  badge.hidden = errors + warnings === 0;
  badge.textContent = summary;
  badge.classList.toggle("error", errors > 0);

  const section = element("problems");
  const isOpen = errors > 0 || (section.querySelector("details")?.open ?? true);
  const title = h("summary", { "data-key": "title" }, h("h2", "", "Problems ", h("span", "count", summary)));
  section.hidden = badge.hidden;
  const showMore = () => draw(all, limit + PAGE_PROBLEMS);
  const unseen = all.length - limit;
  const more = unseen > 0 && button({ class: "quiet", "data-key": "more" }, showMore, `${grouped(unseen)} more`);
  fill(section, !section.hidden && h("details", { open: isOpen }, title, all.slice(0, limit).map(diagnostic), more));
}

export function startProblems() {
  follow((state) => state.loaded, check);
}
