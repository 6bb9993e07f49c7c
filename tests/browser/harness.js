// Starts `invocat serve` in a folder of its own, and opens it in Chromium.

/** @import { Browser, BrowserContextOptions, Locator, Page } from "playwright-core" */
/** @typedef {{ after: (undo: () => unknown) => void }} Scope A test, or anything else that cleans up at its end. */

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import axe from "axe-core";
import { chromium } from "playwright-core";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const BINARY = process.env.INVOCAT ?? join(PROJECT, "target/debug/invocat");
/** Only a failing test waits this long, even on a busy machine. */
const MAX_WAIT_MS = 60_000;
const POLL_MS = 20;

export const WIDE = { width: 1360, height: 820 };
export const PHONE = { width: 360, height: 740 };

export function launch() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const paths = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? paths.find(existsSync);
  assert(executablePath, "install Chromium, or set CHROMIUM to its path");
  const quiet = ["background-networking", "component-update", "sync", "quic", "gpu"];
  return chromium.launch({ executablePath, args: ["--no-first-run", ...quiet.map((name) => `--disable-${name}`)] });
}

/** Holds the bundled grammars, and any other files. */
export class Folder {
  path = mkdtempSync(join(tmpdir(), "invocat-"));
  /** @type {(() => Promise<unknown>)[]} */
  #kills = [];

  /** @param {Scope} scope @param {Record<string, string>} files */
  constructor(scope, files = {}) {
    cpSync(join(PROJECT, "grammars"), this.path, { recursive: true });
    for (const [name, text] of Object.entries(files)) this.save(name, text);
    scope.after(async () => {
      await Promise.all(this.#kills.map((kill) => kill()));
      rmSync(this.path, { recursive: true });
    });
  }

  /** @param {string} name */
  read = (name) => readFileSync(join(this.path, name), "utf8");

  /** @param {string} name */
  has = (name) => existsSync(join(this.path, name));

  /** As an editor does. @param {string} name @param {string} text */
  save(name, text) {
    mkdirSync(dirname(join(this.path, name)), { recursive: true });
    writeFileSync(join(this.path, "draft"), text);
    renameSync(join(this.path, "draft"), join(this.path, name));
  }

  get #options() {
    return { cwd: this.path, env: { ...process.env, XDG_STATE_HOME: join(this.path, "state") } };
  }

  /** Gives standard output. @param {string[]} call @param {string[]} lines Typed on a pipe. */
  run(call, lines = []) {
    const input = lines.map((line) => `${line}\n`).join("");
    return spawnSync(BINARY, call, { ...this.#options, input, encoding: "utf8", timeout: MAX_WAIT_MS }).stdout;
  }

  /** @param {string[]} call @param {string} port */
  async serve(call, port = "0") {
    const all = ["serve", "--no-open", "--port", port, "--seed", "1", ...call];
    const child = spawn(BINARY, all, { ...this.#options, stdio: ["ignore", "pipe", "ignore"] });
    const ended = once(child, "exit");
    const kill = () => {
      child.kill("SIGKILL");
      return ended;
    };
    this.#kills.push(kill);
    const [address] = await Promise.race([once(createInterface(child.stdout), "line"), ended]);
    return { url: new URL(address), kill };
  }
}

/** The page, by the names that a screen reader gives its parts. */
export class Tab {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    this.result = this.region("Result");
    this.log = this.region("Log");
    this.prompt = page.getByRole("textbox", { name: "Prompt" });
  }

  /**
   * It fails the test if the page throws, breaks its content security policy, or asks another server.
   * @param {Scope} scope
   * @param {Browser} browser
   * @param {URL} url
   * @param {BrowserContextOptions} options
   */
  static async open(scope, browser, url, options = {}) {
    const context = await browser.newContext({ viewport: WIDE, ...options });
    context.setDefaultTimeout(MAX_WAIT_MS);
    const page = await context.newPage();
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(String(error.stack)));
    page.on("console", (message) => /Security Policy/.test(message.text()) && faults.push(message.text()));
    page.on("request", (request) => new URL(request.url()).origin !== url.origin && faults.push(request.url()));
    scope.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    await page.goto(url.href);
    const tab = new Tab(page);
    await tab.prompt.waitFor();
    await tab.idle();
    return tab;
  }

  /** @param {string} name */
  region = (name) => this.page.getByRole("region", { name, exact: true });

  /** @param {string | RegExp} name @param {Page | Locator} within */
  button = (name, within = this.page) => within.getByRole("button", { name, exact: true }).first();

  text = () => this.result.innerText();

  /** Waits until every request has been answered. */
  idle = () => this.page.locator("#bench:not([data-working])").waitFor();

  /** @param {string | RegExp} name @param {Page | Locator} [within] */
  async click(name, within) {
    await this.button(name, within).click();
    await this.idle();
  }

  /** @param {string} key */
  async press(key) {
    await this.page.keyboard.press(key);
    await this.idle();
  }

  /** @param {string} line */
  async type(line) {
    await this.prompt.fill(line);
    await this.press("Enter");
  }

  /** Chooses from a word's menu. @param {string} word @param {RegExp[]} entries */
  async choose(word, ...entries) {
    await this.button(word, this.result).click({ button: "right" });
    for (const entry of entries) {
      await this.page.getByRole("menu").getByText(entry).first().click();
      await this.idle();
    }
  }

  /** In light and in dark: nothing serious from axe-core, and nothing wider than the window. */
  async assertAccessible() {
    await this.page.evaluate(axe.source);
    for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
      await this.page.emulateMedia({ colorScheme });
      const { violations } = /** @type {axe.AxeResults} */ (await this.page.evaluate("axe.run({ preload: false })"));
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      const found = serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
      assert.deepEqual(found, [], colorScheme);
    }
    assert(await this.page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "it scrolls sideways");
  }
}

/** Waits until something holds a text. @param {Locator} locator @param {RegExp | string} wanted A string is all of it. */
export async function shows(locator, wanted) {
  const deadline = Date.now() + MAX_WAIT_MS;
  for (;;) {
    const text = await locator.innerText();
    if (typeof wanted === "string" ? text === wanted : wanted.test(text)) return;
    assert(Date.now() < deadline, `no ${wanted} in: ${text}`);
    await sleep(POLL_MS);
  }
}

/** A grammar of many lists. @param {number} count */
export function manyLists(count) {
  const lists = Array.from({ length: count }, (_, number) => `list ${number} :: a${number} | b${number} | c${number}`);
  return `${lists.join("\n")}\n(list 0) and (list 1)\n`;
}
