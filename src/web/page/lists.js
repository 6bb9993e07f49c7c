// The lists, or the procedures, by file; and the pools that have been drawn from.

/** @import { Entry, ListSummary, Pool, ProcedureSummary, State, Verb } from "./protocol.js" */
/** @typedef {{ summary: ListSummary | ProcedureSummary, source: string, folded: string }} Row */

import { act, always, ask, follow, press, valuesOf } from "./client.js";
import { aside, button, element, faint, field, fill, h } from "./dom.js";
import { drawEntries, itemTable, listSize, poolContents, sourceLines } from "./entries.js";
import { chart } from "./odds.js";
import { count, fileName, grouped, source } from "./wording.js";

/** Rows are drawn so many at a time, as they are scrolled to. */
const PAGE_ROWS = 100;
/** With more lists than a page, they are fetched again only once play pauses for so long. */
const PAUSE_MS = 400;

/** @type {Row[]} */
let rows = [];
/** Each source's heading. A file in a folder is known by its path there. @type {Map<string, string>} */
const titles = new Map();
let limit = PAGE_ROWS;
/** What `:show` says of each name that is open. @type {Map<string, Entry[]>} */
const opened = new Map();
/** The sources whose groups are folded. @type {Set<string>} */
const folded = new Set();
let drawn = "";
let timer = 0;

const endOfPage = new IntersectionObserver((seen) => seen.some((one) => one.isIntersecting) && showMore());

function showMore() {
  limit += PAGE_ROWS;
  draw();
}

/** @param {Row["summary"]} summary */
async function fetchDetail({ name, ...summary }) {
  const entries = await ask({ kind: "size" in summary ? "list" : "procedure", name }, `show ${name}`);
  if (entries && opened.has(name)) opened.set(name, entries);
}

/** @param {Row["summary"]} summary */
async function toggle(summary) {
  if (!opened.delete(summary.name)) {
    opened.set(summary.name, []);
    await fetchDetail(summary);
  }
  draw();
}

/** @param {Row["summary"]} summary @param {Entry[]} entries */
function drawDetail(summary, entries) {
  const { name } = summary;
  /** @param {string} label @param {() => unknown} onClick */
  const action = (label, onClick) => button({ "data-key": `${label} ${name}` }, onClick, label);
  /** @param {string} label @param {Verb} verb */
  const run = (label, verb) =>
    action(label, async () => {
      await act({ kind: "run", verb, name });
      element("result").scrollIntoView({ block: "nearest" });
    });
  const actions =
    "size" in summary
      ? [run("Roll", "roll"), run("Draw", "draw_item"), action("Odds", () => chart({ kind: "list_odds", name }))]
      : [run("Say", "say"), run("Draw", "draw"), run("Play", "play")];
  const contents = entries.map((entry) => {
    if (entry.kind === "list") return itemTable(entry.value.items, entry.value.list.size);
    return entry.kind === "procedure" ? sourceLines(entry.value.lines) : drawEntries([entry]);
  });
  return h("div", "detail", h("div", "actions", actions), contents);
}

/** @param {Row} row */
function drawRow({ summary }) {
  const entries = opened.get(summary.name);
  const attributes = { class: "row", "aria-expanded": String(entries !== undefined), "data-key": summary.name };
  const size = "size" in summary ? listSize(summary) : summary.contents;
  const head = button(attributes, () => toggle(summary), h("span", "name", summary.name), " ", faint(size));
  return h("li", "", head, entries && drawDetail(summary, entries));
}

/** @param {string} path @param {Row[]} members Those to draw. @param {number} total */
function drawGroup(path, members, total) {
  const isOpen = !folded.has(path);
  const fold = () => {
    if (!folded.delete(path)) folded.add(path);
    draw();
  };
  const attributes = { class: "row", "aria-expanded": String(isOpen), "data-key": `file ${path}`, title: path };
  const head = button(attributes, fold, h("span", "name", titles.get(path)), " ", faint(grouped(total)));
  return [h("h3", "", head), members.length > 0 && h("ul", "names", members.map(drawRow))];
}

function draw() {
  const wanted = field("search").value.trim().toLowerCase();
  const found = rows.filter((row) => row.folded.includes(wanted) || row.source.toLowerCase() === wanted);
  /** @type {Map<string, Row[]>} */
  const groups = new Map();
  for (const row of found) {
    const members = groups.get(row.source) ?? [];
    // The very name that was typed comes first, wherever it is in its file.
    if (row.folded === wanted) members.unshift(row);
    else members.push(row);
    groups.set(row.source, members);
  }
  const parts = [];
  let room = limit;
  let unseen = 0;
  for (const [path, members] of groups) {
    const wantedRows = folded.has(path) ? [] : members;
    const shown = wantedRows.slice(0, Math.max(room, 0));
    if (room > 0) parts.push(drawGroup(path, shown, members.length));
    unseen += room > 0 ? wantedRows.length - shown.length : members.length;
    room -= Math.max(shown.length, 1);
  }
  const more = unseen > 0 && button({ class: "quiet", "data-key": "more" }, showMore, `${grouped(unseen)} more`);
  const none = found.length === 0 && aside(rows.length > 0 ? "No name has that in it." : "There are none yet.");
  fill(element("list-groups"), parts, more, none);
  element("lists-count").textContent = wanted
    ? `${grouped(found.length)} of ${grouped(rows.length)}`
    : grouped(rows.length);
  endOfPage.disconnect();
  if (more) endOfPage.observe(more);
}

/** @param {Pool} pool */
function drawPool(pool) {
  const { name } = pool.list;
  const attributes = { class: "quiet", "aria-label": `Reset ${name}`, "data-key": name };
  const reset = button(attributes, () => press(`:reset ${name}`), "Reset");
  const head = h("div", "pool-head", h("span", "name", name), " ", faint(listSize(pool.list)), reset);
  return h("li", "", head, aside(poolContents(pool)));
}

/** @param {Pool[]} pools */
function drawPools(pools) {
  const resetAll =
    pools.length > 1 && button({ class: "quiet", "data-key": "all" }, () => press(":reset"), "Reset all");
  const unseen = pools.length - PAGE_ROWS;
  const all = [
    h("div", "pool-head", h("h2", "", "Pools"), resetAll),
    h("ul", "pools", pools.slice(0, PAGE_ROWS).map(drawPool)),
    unseen > 0 && aside(`and ${count(unseen, "more pool")}`),
  ];
  fill(element("pools"), pools.length > 0 && all);
}

async function refresh() {
  const entries = await ask({ kind: "lists" });
  if (!entries) return;
  const summaries = [...valuesOf(entries, "lists").flat(), ...valuesOf(entries, "procedures").flat()];
  await Promise.all(summaries.filter(({ name }) => opened.has(name)).map(fetchDetail));
  const now = JSON.stringify([summaries, [...opened]]);
  if (now !== drawn) {
    drawn = now;
    rows = summaries.map((summary) => ({
      summary,
      source: source(summary.origin),
      folded: summary.name.toLowerCase(),
    }));
    for (const { summary, source } of rows)
      titles.set(source, ("group" in summary && summary.group) || fileName(source));
    draw();
  }
  const isAnyDrawn = summaries.some((summary) => "drawn" in summary && summary.drawn > 0);
  const pools = isAnyDrawn ? await ask({ kind: "pools" }) : [];
  if (pools) drawPools(valuesOf(pools, "pools").flat());
}

/** @param {State} state */
function update({ overview: { language }, loaded, version }) {
  element("lists").hidden = language === "story";
  element("lists-title").textContent = language === "rules" ? "Procedures" : "Lists";
  clearTimeout(timer);
  if (language === "story") return;
  if (rows.length > PAGE_ROWS && loaded !== version.revision) timer = window.setTimeout(refresh, PAUSE_MS);
  else void refresh();
}

export function startLists() {
  field("search").addEventListener("input", () => {
    limit = PAGE_ROWS;
    folded.clear();
    draw();
  });
  follow(always, update);
}
