// Drawings, tunes and files.

/** @import { File, Tune, Values } from "./protocol.js" */

import { request } from "./client.js";
import { button, h, svg } from "./dom.js";

/** A longer tune is too fine to see as a piano roll. */
const MAX_ROLL_EIGHTHS = 1024;
const EIGHTHS_PER_BAR = 8;
/** The piano roll's measures, in its own units. */
const ROLL_WIDTH = 720;
const ROLL_HEIGHT = 170;
const MIN_ROLL_KEYS = 14;
/** How long a download is given to start. */
const DOWNLOAD_MS = 60_000;

/** The workbench has made this SVG, and escaped the text in it. @param {string} source */
export function picture(source) {
  const image = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  image.setAttribute("role", "img");
  image.setAttribute("aria-label", "The turtle's drawing");
  return h("div", "picture", image);
}

/** @param {File} file */
export async function download({ name, attachment }) {
  const bytes = await request("attachment", { id: attachment });
  if (!bytes) return;
  const href = URL.createObjectURL(bytes);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

/** @param {File} file */
export const downloadButton = (file) =>
  h(
    "p",
    "",
    button({}, () => download(file), `Download ${file.name}`),
  );

/** The address of the sound in each player, to be given up once the player has left the page. */
const sounds = /** @type {Map<HTMLAudioElement, string>} */ (new Map());

/** @param {HTMLAudioElement} audio @param {number} id */
async function load(audio, id) {
  const bytes = await request("attachment", { id });
  for (const [other, address] of sounds) {
    if (other.isConnected) continue;
    URL.revokeObjectURL(address);
    sounds.delete(other);
  }
  if (!bytes) return;
  audio.src = URL.createObjectURL(new Blob([bytes], { type: "audio/wav" }));
  sounds.set(audio, audio.src);
}

/** Notes as bars, with a line that follows the sound. @param {Tune} tune @param {HTMLAudioElement} audio */
function pianoRoll({ voices }, audio) {
  const notes = [];
  let length = 0;
  for (const [voice, own] of voices.entries()) {
    let start = 0;
    for (const { key, eighths } of own) {
      if (key !== null) notes.push({ voice, key, start, eighths });
      start += eighths;
    }
    length = Math.max(length, start);
  }
  if (notes.length === 0 || length > MAX_ROLL_EIGHTHS) return null;
  const keys = notes.map(({ key }) => key);
  const highest = Math.max(...keys) + 1;
  const across = ROLL_WIDTH / length;
  const down = ROLL_HEIGHT / Math.max(highest - Math.min(...keys) + 2, MIN_ROLL_KEYS);
  /** @param {number} x @param {string} kind */
  const upright = (x, kind) => svg("line", { class: kind, x1: x, x2: x, y1: 0, y2: ROLL_HEIGHT });
  const barLines = Array.from({ length: Math.floor(length / EIGHTHS_PER_BAR) + 1 }, (_, bar) =>
    upright(bar * EIGHTHS_PER_BAR * across, "bar-line"),
  );
  const bars = notes.map(({ voice, key, start, eighths }) => {
    const box = { x: start * across, y: (highest - key) * down, width: eighths * across, height: down };
    return svg("rect", { ...box, rx: down / 2, class: voice % 2 ? "note second" : "note" });
  });
  const cursor = upright(0, "cursor");
  const move = () => {
    cursor.setAttribute("transform", `translate(${(audio.currentTime / audio.duration || 0) * ROLL_WIDTH})`);
    if (!audio.paused) requestAnimationFrame(move);
  };
  for (const event of ["play", "seeked"]) audio.addEventListener(event, move);
  const attributes = { class: "piano-roll", viewBox: `0 0 ${ROLL_WIDTH} ${ROLL_HEIGHT}`, "aria-hidden": "true" };
  return svg("svg", attributes, barLines, bars, cursor);
}

/** @param {Values["sound"]} sound */
export function player({ tune, notation, attachment }) {
  const audio = h("audio", { controls: true, "aria-label": "The tune" });
  void load(audio, attachment);
  return h("div", "tune", pianoRoll(tune, audio), audio, h("pre", "", notation));
}

/** For the log, where most tunes are never played. @param {Values["sound"]} sound */
export function playerOnRequest(sound) {
  const start = () => {
    const full = player(sound);
    const audio = full.querySelector("audio");
    audio?.setAttribute("autoplay", "");
    brief.replaceWith(full);
    audio?.focus();
  };
  const brief = h("div", "tune", h("pre", "", sound.notation), button({}, start, "Listen"));
  return brief;
}
