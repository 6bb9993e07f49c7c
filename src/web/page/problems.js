// What is wrong with the files as they are now.

import { current, follow, request, valuesOf } from "./client.js";
import { element, fill, h } from "./dom.js";
import { diagnostic, findings } from "./entries.js";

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
  if (!entries) return;

  const all = valuesOf(entries, "diagnostic");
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
  fill(section, !section.hidden && h("details", { open: isOpen }, title, all.map(diagnostic)));
}

export function startProblems() {
  follow((state) => state.loaded, check);
}
