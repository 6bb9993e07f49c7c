// The only module that knows how the workbench is reached. Another with these exports could run it in the page.

/** @import { Requests, Version } from "./protocol.js" */

/** The server speaks every two seconds. After this long without a word it is taken to have stopped. */
const MAX_SILENCE_MS = 5000;
const RETRY_MS = 500;
const FORBIDDEN = 403;

/** The workbench cannot be reached. */
export class Unreachable extends Error {}

/** Another server has taken this one's place, and the page's address does not lead to it. */
export class Expired extends Unreachable {}

/** Ends the requests under way when the server falls silent. */
let underWay = new AbortController();

/**
 * Rejects with the workbench's own words if it refuses.
 * @template {keyof Requests} Kind
 * @param {Kind} kind
 * @param {Requests[Kind]["body"]} body
 * @returns {Promise<Requests[Kind]["answer"]>}
 */
export async function send(kind, body) {
  const unreachable = () => Promise.reject(new Unreachable());
  const response = await fetch("request", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ kind, ...body }),
    signal: underWay.signal,
  }).catch(unreachable);
  if (response.status === FORBIDDEN) throw new Expired();
  if (!response.ok) throw new Error(await response.text());
  return (kind === "attachment" ? response.blob() : response.json()).catch(unreachable);
}

/**
 * Tells of each new state, and of each failure to hear from the workbench. It never gives up.
 * @param {(version: Version) => void} heard
 * @param {() => void} lost
 */
export function listen(heard, lost) {
  /** @type {EventSource | undefined} */
  let events;
  let timer = 0;

  function close() {
    events?.close();
    clearTimeout(timer);
  }

  function fail() {
    close();
    lost();
    timer = window.setTimeout(open, RETRY_MS);
  }

  function expectMore() {
    clearTimeout(timer);
    timer = window.setTimeout(() => {
      underWay.abort();
      underWay = new AbortController();
      fail();
    }, MAX_SILENCE_MS);
  }

  // A browser allows only six connections to one server, so hidden tabs give theirs up.
  function open() {
    close();
    if (document.hidden) return;
    events = new EventSource("changes");
    events.onerror = fail;
    events.onmessage = (event) => {
      const [run = 0, revision = 0] = String(event.data).split(" ").map(Number);
      expectMore();
      heard({ run, revision });
    };
    expectMore();
  }

  document.addEventListener("visibilitychange", open);
  open();
}
