// Times the page in Chromium, and prints rows for `docs/speed.md`. `cargo bench -- browser` runs it.

/** @import { Scope } from "./harness.js" */

import { Folder, launch, manyLists, shows, Tab } from "./harness.js";

const ROUNDS = 9;

/** @type {(() => unknown)[]} */
const cleanUps = [];
/** @type {Scope} */
const scope = { after: (undo) => cleanUps.unshift(undo) };

/** Prints the median. @param {string} measure @param {number} targetMs @param {(round: number) => Promise<number>} time */
async function row(measure, targetMs, time) {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await time(round));
  const median = times.sort((one, other) => one - other)[(ROUNDS - 1) / 2] ?? 0;
  console.log(`| ${measure} | ${median.toFixed(0)} ms (target ${targetMs} ms) |`);
}

/**
 * From the start of some work to the frame in which a part of the page shows it.
 * @param {Tab} tab
 * @param {string} id The part's.
 * @param {() => unknown} begin It gives its own starting time if it knows better.
 */
async function timeChange(tab, id, begin) {
  const watching = await tab.page.evaluateHandle((id) => {
    /** @type {Promise<number>} */
    const shown = new Promise((resolve) => {
      const changes = new MutationObserver(() => requestAnimationFrame(() => resolve(Date.now())));
      changes.observe(document.getElementById(id) ?? document, { childList: true });
    });
    return { shown };
  }, id);
  const now = Date.now();
  const began = Number((await begin()) ?? now);
  const shown = await watching.evaluate(({ shown }) => shown);
  await tab.idle();
  return shown - began;
}

/** @param {Tab} tab */
const timeClick = (tab) =>
  timeChange(tab, "result", () =>
    tab.result
      .getByRole("button")
      .last()
      .evaluate((/** @type {HTMLElement} */ word) => {
        word.click();
        return Date.now();
      }),
  );

const browser = await launch();
try {
  const folder = new Folder(scope, { "wide.inv": manyLists(10_000) });
  const tavern = await Tab.open(scope, browser, (await folder.serve(["tavern.inv"])).url);
  await row("`tavern.inv`: from a click to its result", 50, () => timeClick(tavern));
  const source = folder.read("tavern.inv");
  await row("`tavern.inv`: from a save to the new list", 150, (round) =>
    timeChange(tavern, "list-groups", () => folder.save("tavern.inv", `${source}\nversion ${round} :: a\n`)),
  );

  const wide = await Tab.open(scope, browser, (await folder.serve(["wide.inv"])).url);
  await row("10,000 lists: from opening the page to its lists", 1000, async () => {
    await wide.page.reload({ waitUntil: "commit" });
    await shows(wide.page.locator("#lists-count"), "10,000");
    return wide.page.evaluate(() => performance.now());
  });
  await row("10,000 lists: from a key in the search box to the matches", 50, (round) =>
    timeChange(wide, "list-groups", () =>
      wide.page.locator("#search").evaluate(
        (/** @type {HTMLInputElement} */ box, text) => {
          const began = Date.now();
          box.value = text;
          box.dispatchEvent(new Event("input"));
          return began;
        },
        "list 1234".slice(0, round + 1),
      ),
    ),
  );
} finally {
  for (const undo of cleanUps) await undo();
  await browser.close();
}
