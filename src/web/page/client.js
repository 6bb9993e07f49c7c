// Holds the workbench's latest state, and sends it one request at a time.

/** @import { Action, Entry, Question, Requests, State, Values } from "./protocol.js" */

import { element, notify } from "./dom.js";
import { Expired, listen, send, Unreachable } from "./transport.js";

/** Work that takes longer than this can be stopped. */
const PATIENCE_MS = 300;
const STOPPED = "The server has stopped. Start invocat serve again, and this page will go on.";
const EXPIRED = "The server has been started anew. Open the address that it printed.";

/** @typedef {{ topic: string, run: () => Promise<void>, drop: () => void }} Job */

/** @type {State | undefined} */
let latest;
/** @type {((state: State) => void)[]} */
const watchers = [];
/** The user's moves go ahead of the panels' questions. @type {Job[]} */
const moves = [];
/** @type {Job[]} */
const questions = [];
let isWorking = false;

export const current = () => latest;

/**
 * Draws a part of the page for each state in which `key` gives something new.
 * @param {(state: State) => unknown} key
 * @param {(state: State) => unknown} draw
 */
export function follow(key, draw) {
  let drawn = "";
  watchers.push((state) => {
    const now = JSON.stringify([state.version.run, key(state)]);
    if (now === drawn) return;
    drawn = now;
    draw(state);
  });
}

/** A key for what any move may change. @param {State} state */
export const always = (state) => state.version.revision;

/** @param {State} state */
function accept(state) {
  element("connection").hidden = true;
  const { run, revision } = state.version;
  if (run === latest?.version.run && revision <= latest.version.revision) return;
  latest = state;
  for (const watcher of watchers) watcher(state);
}

/** @param {unknown} error */
function report(error) {
  if (error instanceof Unreachable) {
    const banner = element("connection");
    const text = error instanceof Expired ? EXPIRED : STOPPED;
    if (banner.textContent !== text) banner.textContent = text;
    banner.hidden = false;
  } else {
    notify(error instanceof Error ? error.message : String(error));
  }
}

/**
 * Sends a request that does not wait for the session. It gives nothing if it fails, having said why.
 * @template {keyof Requests} Kind
 * @param {Kind} kind
 * @param {Requests[Kind]["body"]} body
 * @returns {Promise<Requests[Kind]["answer"] | undefined>}
 */
export const request = (kind, body) => send(kind, body).catch((error) => void report(error));

/** With one request under way, the browser always has a connection free for Stop. */
async function work() {
  if (isWorking) return;
  isWorking = true;
  const next = () => moves.shift() ?? questions.shift();
  for (let job = next(); job; job = next()) {
    element("bench").dataset.working = "";
    const timer = setTimeout(() => (element("stop").hidden = false), PATIENCE_MS);
    await job.run().catch(report);
    clearTimeout(timer);
    element("stop").hidden = true;
  }
  delete element("bench").dataset.working;
  isWorking = false;
}

/**
 * @template T
 * @param {Job[]} queue
 * @param {string} topic
 * @param {() => Promise<T | undefined>} run
 * @returns {Promise<T | undefined>}
 */
function enqueue(queue, topic, run) {
  return new Promise((resolve) => {
    queue.push({ topic, run: async () => resolve(await run()), drop: () => resolve(undefined) });
    void work();
  });
}

/**
 * Makes a move, unless it has stopped making sense by the time that its turn comes.
 * @param {Action} action
 * @param {() => boolean} isStillMeant
 */
export function act(action, isStillMeant = () => true) {
  return enqueue(moves, "", async () => {
    if (!isStillMeant()) return undefined;
    const state = await request("act", { action, seen: latest?.version ?? null });
    if (state) accept(state);
    return state;
  });
}

/** @param {string} line */
export const press = (line) => act({ kind: "press", line });

/**
 * Asks the session something. It gives nothing if another question on the topic overtakes it.
 * @template {keyof Requests} Kind
 * @param {string} topic
 * @param {Kind} kind
 * @param {Requests[Kind]["body"]} body
 */
export function query(topic, kind, body) {
  const earlier = questions.findIndex((job) => job.topic === topic);
  if (earlier >= 0) questions.splice(earlier, 1)[0]?.drop();
  return enqueue(questions, topic, () => request(kind, body));
}

/** @param {Question} question @param {string} topic */
export const ask = (question, topic = question.kind) => query(topic, "ask", { question });

/**
 * The values of the entries of one kind.
 * @template {keyof Values} Kind
 * @param {Entry[]} entries
 * @param {Kind} kind
 */
export function valuesOf(entries, kind) {
  return /** @type {Values[Kind][]} */ (entries.filter((entry) => entry.kind === kind).map((entry) => entry.value));
}

/** Stops the work under way, and the moves that were waiting for it. */
export function stop() {
  for (const job of moves.splice(0)) job.drop();
  void request("stop", {});
}

export function connect() {
  const fetchState = async () => {
    const state = await request("state", { seen: latest?.version ?? null });
    if (state) accept(state);
  };
  listen(
    (version) => {
      const isKnown = version.run === latest?.version.run && version.revision <= latest.version.revision;
      if (!isKnown || !element("connection").hidden) void fetchState();
    },
    () => {
      if (element("connection").hidden) report(new Unreachable());
      void fetchState();
    },
  );
  void fetchState();
}
