// One Chromium for a file of tests, and the usual way to begin one.

/** @import { Browser, BrowserContextOptions } from "playwright-core" */
/** @import { Scope } from "./harness.js" */

import { after } from "node:test";
import { Folder, launch, Tab } from "./harness.js";

/** @type {Browser} */
export const browser = await launch();
after(() => browser.close());

/**
 * @param {Scope} scope
 * @param {string[]} call
 * @param {Record<string, string>} files
 * @param {BrowserContextOptions} [options]
 */
export async function start(scope, call, files = {}, options = undefined) {
  const folder = new Folder(scope, files);
  const server = await folder.serve(call);
  return { folder, server, tab: await Tab.open(scope, browser, server.url, options) };
}

/**
 * The same, with this text in `main.inv`.
 * @param {Scope} scope
 * @param {string} text
 * @param {BrowserContextOptions} [options]
 */
export const startWith = (scope, text, options) => start(scope, ["main.inv"], { "main.inv": text }, options);
