// Numbers and places in words.

/** @import { Figure, Location, Origin } from "./protocol.js" */

/** A smaller chance is written as `1 in N`, and then with a power of ten. */
const MAX_PERCENT_DIGITS = 4;
const MAX_WHOLE_DIGITS = 12;

const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const SHORT = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** @param {number} number */
export const grouped = (number) => WHOLE.format(number);

/** @param {number} number @param {string} noun */
export const count = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @param {number} chance */
export function percent(chance) {
  const text = SHORT.format(chance * 100);
  return text === "100" && chance < 1 - 1e-12 ? ">99.9%" : `${text}%`;
}

/** @param {Figure} figure */
export function figure({ chance, log10, error }) {
  if (error !== null) return `≈ ${percent(chance)} ± ${percent(error)}`;
  if (log10 === null || -log10 < MAX_PERCENT_DIGITS) return percent(chance);
  if (-log10 < MAX_WHOLE_DIGITS) return `1 in ${grouped(1 / chance)}`;
  const power = Math.floor(-log10);
  return `1 in ${SHORT.format(10 ** (-log10 - power))} × 10^${power}`;
}

/** @param {string} path */
export const fileName = (path) => path.split(/[\\/]/).at(-1) || path;

/** @param {Location | null} location */
export const place = (location) => (location ? `${fileName(location.file)}:${location.line}` : "typed");

/** Where a definition is from, without its line. @param {Origin} origin */
export function source(origin) {
  if (typeof origin === "string") return { typed: "Typed", edited: "Edited", last_working: "Last good save" }[origin];
  return "file" in origin ? origin.file.file : origin.text;
}

/** @param {Origin} origin */
export function originPlace(origin) {
  return typeof origin === "object" && "file" in origin ? place(origin.file) : source(origin).toLowerCase();
}
