// Draws each kind of entry that a reply can hold, as something to read.

/** @import { Choice, Diagnostic, Entry, HelpPart, Item, ListSummary, OddsChart, Parsed, Pool, Styled, Values } from "./protocol.js" */
/** @import { Child, Children } from "./dom.js" */

import { aside, faint, h, message, styled, treeRow, withVariable } from "./dom.js";
import { downloadButton, picture, playerOnRequest } from "./media.js";
import { plan, reasons, scene, world } from "./story.js";
import { count, figure, fileName, grouped, originPlace, percent } from "./wording.js";

const MAX_TABLE_ROWS = 1000;
const MAX_POOL_ITEMS = 60;
/** A count with more digits is given as a power of ten. */
const MAX_WAY_DIGITS = 15;

/** @param {Children[]} rows @param {string} kind @param {number} total With those that were left out already. */
function table(rows, kind = "", total = rows.length) {
  const shown = rows.slice(0, MAX_TABLE_ROWS);
  const drawn = shown.map((cells) =>
    h(
      "tr",
      "",
      cells.map((cell) => h("td", "", cell)),
    ),
  );
  return [h("table", kind, drawn), total > shown.length && aside(`and ${grouped(total - shown.length)} more`)];
}

/** @param {string} text */
const name = (text) => h("span", "name", text);

/** @param {string} title @param {string[]} details */
const heading = (title, ...details) => h("p", "", name(title), " ", faint(details.join(" · ")));

/** @param {Item[]} items @param {number} [total] */
export function itemTable(items, total) {
  const rows = items.map(({ number, faces, text, chance, is_drawn }) => [
    faint(faces ?? String(number)),
    is_drawn ? h("s", "faint", text) : text,
    faint(is_drawn ? "drawn" : percent(chance)),
  ]);
  return table(rows, "items", total);
}

/** @param {ListSummary} list */
export function listSize({ kind, size, drawn, value }) {
  if (value !== null) return `= ${value}`;
  if (drawn > 0) return `${grouped(size - drawn)} of ${grouped(size)} left`;
  return typeof kind === "object" && "table" in kind ? kind.table.die : grouped(size);
}

/** @param {Pool} pool */
export function poolContents({ list, left }) {
  const shown = left.slice(0, MAX_POOL_ITEMS);
  const unseen = list.size - list.drawn - shown.length;
  return [...shown, ...(unseen > 0 ? [`and ${grouped(unseen)} more`] : [])].join(" · ") || "Nothing is left.";
}

/** @param {Styled[]} lines */
export const sourceLines = (lines) =>
  h(
    "div",
    "source",
    lines.map((line) => h("pre", "", styled(line))),
  );

/** @param {Choice} choice @param {string} text */
export function choiceLine({ label, item, lock }, text) {
  const chance = item && item.chance < 1 && faint(percent(item.chance));
  const locked = lock && h("span", { class: "padlock", role: "img", "aria-label": "locked" });
  return [name(label), " ", h("span", "gave", text), " ", locked, chance];
}

/** @param {Diagnostic} diagnostic */
export function diagnostic({ severity, message: text, hints, labels }) {
  const places = labels.map(({ file, line, column, source, text: remark }) => [
    file !== "prompt" && h("p", { class: "place", title: file }, `${fileName(file)}:${line}:${column}`),
    h("pre", "", source.before, h("mark", "", source.marked || " "), source.after),
    remark && aside(message(remark)),
  ]);
  const title = h("p", "", h("strong", "severity", severity), " ", message(text));
  return h(
    "div",
    `diagnostic ${severity}`,
    title,
    places,
    hints.map((hint) => aside(message(hint))),
  );
}

/** @param {Values["findings"]} findings */
export function findings({ errors, warnings }) {
  const counts = [errors > 0 && count(errors, "error"), warnings > 0 && count(warnings, "warning")];
  return counts.filter(Boolean).join(", ") || "no problems";
}

/** @param {OddsChart["bars"][number]["results"]} results */
function barLabel(results) {
  if ("text" in results) return results.text || faint("nothing");
  if ("between" in results) return `${results.between.low} to ${results.between.high}`;
  return "at_most" in results ? `${results.at_most} or less` : `${results.at_least} or more`;
}

/** @param {OddsChart["ways"]} ways */
function wayCount(ways) {
  if (typeof ways === "string") return ways === "infinite" ? "endless ways" : "too many ways to count";
  const { length } = ways.digits;
  return length > MAX_WAY_DIGITS ? `over 10^${length - 1} ways` : count(Number(ways.digits), "way");
}

/** @param {OddsChart} chart */
function odds({ bars, remainder, samples, ways, mean }) {
  const tallest = Math.max(...bars.map((bar) => bar.figure.chance));
  /** @type {Children[]} */
  const rows = bars.map((bar) => [
    barLabel(bar.results),
    withVariable(h("div", "bar"), "share", bar.figure.chance / tallest || 0),
    faint(figure(bar.figure)),
  ]);
  if (remainder) {
    const [label, rest] =
      "no_result" in remainder ? ["no result", remainder.no_result] : ["all others", remainder.other_results];
    rows.push([faint(label), "", faint(figure(rest))]);
  }
  const basis = samples === null ? "exact" : `sampled from ${count(samples, "run")}`;
  const notes = [basis, wayCount(ways), mean !== null && `mean ${Number(mean.toFixed(2))}`];
  return [table(rows, mean === null ? "chart" : "chart numbers"), aside(notes.filter(Boolean).join(" · "))];
}

/** @param {Parsed} parsed */
function parse(parsed) {
  if (parsed.kind === "match") {
    const rows = parsed.choices
      .slice(0, MAX_TABLE_ROWS)
      .map(({ depth, asked, given }) => treeRow(depth, name(asked), " ", given));
    return [
      h("p", "", h("strong", "role-success", "Yes"), `, with a chance of ${figure(parsed.chance)}`),
      h("ul", "tree", rows),
    ];
  }
  const expected = parsed.expected.map((next) => {
    if (next === "end") return "the end";
    return "text" in next ? `“${next.text}”` : `${next.number.low} to ${next.number.high}`;
  });
  return [
    h("p", "", h("strong", "role-undefined", "No"), ": ", parsed.matched, h("mark", "", parsed.rest)),
    expected.length > 0 && aside(`There could come: ${expected.join(", ")}`),
  ];
}

/** @param {HelpPart} part @returns {Child} */
function help(part) {
  /** @param {string} text @param {string} remark */
  const row = (text, remark) => [h("code", "", text), faint(message(remark))];
  switch (part.kind) {
    case "paragraph":
      return h("p", "", styled(part.value, message));
    case "examples":
      return table(
        part.value.map(({ text, remark }) => row(text, remark)),
        "help",
      );
    case "command":
      return table([row(part.value.synopsis, part.value.summary)], "help");
    case "commands":
      return part.value.map(({ title, commands }) => [
        h("p", "", h("strong", "", title)),
        table(
          commands.map(({ synopsis, summary }) => row(synopsis, summary)),
          "help",
        ),
      ]);
    default:
      return null;
  }
}

/** @type {{ [Kind in keyof Values]: (value: Values[Kind]) => Child }} */
const DRAW = {
  result: ({ stretches }) => h("p", "said", stretches.map(({ text }) => text).join("") || " "),
  value: (text) => h("pre", "", text),
  remark: (runs) => aside(styled(runs, message)),
  diagnostic,
  help: (parts) => parts.map(help),
  files: (files) =>
    table(
      files.map(({ path, contents, status }) => [name(path), status === "unreadable" ? "cannot be read" : contents]),
    ),
  tree: ({ rows }) => {
    const drawn = rows.map((row) => {
      if (row.kind === "omitted")
        return treeRow(row.depth, faint(`${count(row.count, "more choice")}, from ${row.first}`));
      return treeRow(row.depth, h("div", "row", faint(row.choice.number), " ", choiceLine(row.choice, row.text)));
    });
    return h("ul", "tree", drawn);
  },
  locks: (locks) => table(locks.map(({ number, label, text }) => [faint(number), name(label), text])),
  gap: () => h("hr"),
  odds,
  parse,
  findings: (found) => aside(findings(found)),
  inputs: (inputs) => table(inputs.map((input) => [name(input.name), input.value, faint(input.options.join(" · "))])),
  lists: (lists) => table(lists.map((list) => [name(list.name), listSize(list), faint(originPlace(list.origin))])),
  list: ({ list, items }) => [
    heading(list.name, listSize(list), originPlace(list.origin)),
    itemTable(items, list.size),
  ],
  pools: (pools) => pools.map((pool) => [heading(pool.list.name, listSize(pool.list)), aside(poolContents(pool))]),
  list_step: ({ before, at_hand, after }) => h("p", "said", before, h("mark", "", at_hand), faint(after)),
  procedures: (all) => table(all.map((one) => [name(one.name), one.contents, faint(originPlace(one.origin))])),
  procedure: ({ procedure, lines }) => [
    heading(procedure.name, procedure.contents, originPlace(procedure.origin)),
    sourceLines(lines),
  ],
  word_rule: ({ word, procedure, origin, rule, items }) => [
    heading(word, `in ${procedure}`, originPlace(origin)),
    sourceLines([rule]),
    itemTable(items),
  ],
  rule_step: ({ words, pass, rule }) => [
    h("pre", "words", words),
    h("pre", "rule", faint(`pass ${pass} · `), styled(rule)),
  ],
  words: (words) => h("pre", "words", words),
  picture,
  sound: playerOnRequest,
  download: downloadButton,
  export: downloadButton,
  scene,
  goals: ({ goals, ending }) =>
    ending
      ? aside(message(ending))
      : h(
          "ol",
          "",
          goals.map((label) => h("li", "", label)),
        ),
  world,
  plan,
  reasons: (goals) =>
    goals.map((goal) => [heading(goal.label, goal.is_offered ? "on offer" : "not on offer"), reasons(goal)]),
};

/**
 * @template {keyof Values} Kind
 * @param {{ kind: Kind, value: Values[Kind] }} entry
 */
function drawEntry({ kind, value }) {
  return kind in DRAW ? DRAW[kind](value) : h("pre", "", JSON.stringify(value, null, 2));
}

/** @param {Entry[]} entries */
export const drawEntries = (entries) => entries.map((entry) => drawEntry(entry));
