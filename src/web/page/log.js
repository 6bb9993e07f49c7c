// Earlier results and the answers to what was typed, newest first.

/** @import { Exchange, State } from "./protocol.js" */

import { always, follow } from "./client.js";
import { element, h, styled } from "./dom.js";
import { drawEntries } from "./entries.js";

const MAX_EXCHANGES = 200;

let run = 0;
let newest = 0;
/** The exchange whose roll is the result, which is not shown twice. @type {{ exchange: Exchange, drawn: HTMLElement } | undefined} */
let onShow;

/** @param {Exchange} exchange @param {"whole" | "without its roll"} extent */
function draw({ line, roll, entries }, extent) {
  const shown = extent === "whole" ? [...roll, ...entries] : entries;
  const isEmpty = extent !== "whole" && shown.length === 0;
  return h("div", { class: "exchange", hidden: isEmpty }, line && h("p", "line", styled(line)), drawEntries(shown));
}

/** @param {State} state */
function update({ version, log, result }) {
  const section = element("log");
  if (onShow && (version.run !== run || onShow.exchange.revision !== result.revision)) {
    onShow.drawn.replaceWith(draw(onShow.exchange, "whole"));
    onShow = undefined;
  }
  if (version.run !== run) newest = 0;
  run = version.run;
  for (const exchange of log.filter(({ revision }) => revision > newest)) {
    const isOnShow = exchange.revision === result.revision && exchange.roll.length > 0;
    const drawn = draw(exchange, isOnShow ? "without its roll" : "whole");
    if (isOnShow) onShow = { exchange, drawn };
    section.prepend(drawn);
    section.scrollTop = 0;
  }
  newest = version.revision;
  while (section.children.length > MAX_EXCHANGES) section.lastChild?.remove();
  section.hidden = !section.querySelector(".exchange:not([hidden])");
}

export function startLog() {
  follow(always, update);
}
