// The bundled grammars, which are offered when the command line named no files.

/** @import { State } from "./protocol.js" */

import { act, follow } from "./client.js";
import { button, element, faint, fill, h } from "./dom.js";

/** By extension. The first is for every other one. */
const GROUPS = [
  { extension: "", title: "Lists and tables" },
  { extension: ".rules", title: "Sentences, drawings and tunes" },
  { extension: ".multiverse", title: "Stories" },
];

/** @param {"open" | "shut"} state */
function setGallery(state) {
  element("examples").hidden = state === "shut";
  element("show-examples").setAttribute("aria-expanded", String(state === "open"));
}

/** @param {State["examples"][number]} example */
function drawCard({ file, about }) {
  const open = async () => {
    if (!(await act({ kind: "open_example", file }))) return;
    setGallery("shut");
    element("new").focus();
  };
  return button({ class: "card" }, open, h("strong", "", file), " ", faint(about));
}

/** @param {State} state */
function draw({ examples, overview, log }) {
  element("show-examples").hidden = examples.length === 0;
  /** @param {string} file */
  const groupOf = (file) => GROUPS.findLast(({ extension }) => file.endsWith(extension));
  const groups = GROUPS.map((group) => {
    const own = examples.filter(({ file }) => groupOf(file) === group);
    return [h("h3", "", group.title), h("div", "cards", own.map(drawCard))];
  });
  const welcome = [
    h("h2", "", "Choose something to play with"),
    h("p", "faint", "Or start with a file of your own: ", h("code", "", "invocat serve FILE")),
  ];
  fill(element("examples"), examples.length > 0 && [welcome, groups]);
  setGallery(examples.length > 0 && overview.files.length + log.length === 0 ? "open" : "shut");
}

export function startExamples() {
  element("show-examples").addEventListener("click", () => setGallery(element("examples").hidden ? "open" : "shut"));
  follow((state) => [state.overview.files, state.overview.undoable > 0], draw);
}
