// The page with Invocat's lists.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { start, startWith } from "./fixture.js";
import { manyLists, PHONE, shows } from "./harness.js";

const PETS = `hue :: red | blue
beast :: (hue) fox | owl
dish :: soup | pie | stew
A (beast) eats (dish).
`;

/** Opens PETS at "A red fox eats soup." @param {Parameters<typeof startWith>[0]} t @param {Parameters<typeof startWith>[2]} [options] */
async function pets(t, options) {
  const started = await startWith(t, PETS, options);
  for (const choice of [1, 2, 3]) await started.tab.type(`:pick ${choice} 1`);
  assert.equal(await started.tab.text(), "A red fox eats soup.");
  return started;
}

test("a word tells its list, and a click re-rolls it alone", async (t) => {
  const { tab } = await pets(t);
  await tab.button("red", tab.result).hover();
  await shows(tab.page.getByRole("tooltip"), /hue\s+50% · main.inv:1/);
  await tab.click("red", tab.result);
  assert.equal(await tab.text(), "A blue fox eats soup.");
  assert.deepEqual(await tab.result.locator("mark").allInnerTexts(), ["blue"]);
  await shows(tab.log, /A red fox eats soup\./);
});

test("a word's menu picks, goes up and locks", async (t) => {
  const { tab } = await pets(t);
  await tab.choose("soup", /stew/);
  assert.equal(await tab.text(), "A red fox eats stew.");
  await tab.choose("red", /Up to/, /owl/);
  assert.equal(await tab.text(), "A owl eats stew.");
  await tab.choose("stew", /^Lock/);
  for (let times = 0; times < 6; times++) {
    await tab.click("New");
    assert.match(await tab.text(), /eats stew\.$/);
  }
  await tab.button("stew", tab.result).click({ button: "right" });
  await tab.page.getByRole("menuitem", { name: "Unlock" }).waitFor();
  await tab.assertAccessible();
  await tab.page.getByRole("menuitem", { name: "Unlock" }).click();
  await tab.result.locator(".locked").waitFor({ state: "detached" });
});

test("the parts of a selection can be re-rolled, and what was made from it follows", async (t) => {
  const text = "cat sound :: mew\ndog sound :: woof\npet <! cat | dog\ncry <! ((pet) sound)\n(pet) says (cry)\n";
  const { tab } = await startWith(t, text);
  const before = await tab.text();
  await tab.click(/cat|dog/, tab.result);
  assert.deepEqual([before, await tab.text()].sort(), ["cat says mew", "dog says woof"]);
});

test("keys alone re-roll, pick, undo, redo, copy and make a new result", async (t) => {
  const { tab } = await pets(t, { permissions: ["clipboard-read", "clipboard-write"] });
  await tab.press("Shift+Tab");
  await tab.press("Enter");
  assert.equal(await tab.text(), "A blue fox eats soup.");
  for (const key of ["ArrowRight", "ArrowRight", "ArrowDown", "End", "Enter"]) await tab.press(key);
  assert.equal(await tab.text(), "A blue fox eats stew.");
  await tab.press("z");
  assert.equal(await tab.text(), "A blue fox eats soup.");
  await tab.press("Control+Shift+Z");
  await tab.press("c");
  await shows(tab.page.getByRole("status"), "Copied.");
  assert.equal(await tab.page.evaluate(() => navigator.clipboard.readText()), "A blue fox eats stew.");
  await tab.press("n");
  await tab.click("Undo");
  await shows(tab.log, /^:undo\s+undid :new/);
  assert.equal(await tab.text(), "A blue fox eats stew.");
});

test("on a phone a tap re-rolls, and holding opens the menu", async (t) => {
  const { tab } = await pets(t, { viewport: PHONE, hasTouch: true, isMobile: true });
  await tab.button("red", tab.result).tap();
  await shows(tab.result, "A blue fox eats soup.");
  await tab.button("soup", tab.result).dispatchEvent("pointerdown", { pointerType: "touch" });
  await tab.page.getByRole("menuitemradio", { name: /pie/ }).waitFor();
  await tab.assertAccessible();
});

test("Markdown is formatted on request, and its words can still be re-rolled", async (t) => {
  const { tab } = await startWith(t, "hue :: red | blue\n\\# 🦊 (hue) fox\n**(hue)** <b>tail</b>\n");
  assert.match(await tab.text(), /^# 🦊 \w+ fox\n\*\*/);
  await tab.page.getByRole("switch", { name: "Markdown" }).check();
  const heading = tab.result.getByRole("heading");
  const before = await heading.innerText();
  await tab.click(/red|blue/, heading);
  assert.deepEqual([before, await heading.innerText()].sort(), ["🦊 blue fox", "🦊 red fox"]);
  await shows(tab.result.locator("strong").getByRole("button"), /^(red|blue)$/);
  await shows(tab.result, /<b>tail<\/b>/);
});

test("inputs are fields and menus, and `--set` fills them", async (t) => {
  const files = { "main.inv": ":input level = 3\n:input land = forest | swamp\nLevel (level) in the (land)\n" };
  const { tab } = await start(t, ["main.inv", "--set", "level=5"], files);
  const level = tab.page.getByLabel("level", { exact: true });
  assert.equal(await level.inputValue(), "5");
  await level.fill("(7)");
  await tab.press("Enter");
  await tab.page.getByLabel("land", { exact: true }).selectOption("swamp");
  await tab.click("New");
  assert.equal(await tab.text(), "Level (7) in the swamp");
  await tab.type(":set level = 9");
  assert.equal(await level.inputValue(), "9");
  await tab.assertAccessible();
});

test("a list opens to its items, rolls, draws, charts and resets", async (t) => {
  const { tab } = await start(t, ["tavern.inv", "market.csv"]);
  const lists = tab.region("Lists");
  await shows(lists, /tavern\.inv.*drink.*market\.csv/s);
  await tab.click(/^drink/, lists);
  await shows(lists, /brown ale\s+50%/);
  await tab.click("Roll", lists);
  assert.match(await tab.text(), /^(brown ale|pear cider|smoked tea|\S+ mead)$/);
  await tab.click("Draw", lists);
  await shows(lists, /drink\s+3 of 4 left/);
  await tab.click("Reset drink", lists);
  await tab.click("Odds", lists);
  await shows(tab.region("Odds"), /pear cider\s+25%/);
  assert.doesNotMatch(await lists.innerText(), /3 of 4 left/);
  await tab.assertAccessible();
});

test("a folder's lists are grouped by their paths, and a new file joins them", async (t) => {
  const { tab, folder } = await start(t, ["lib"], { "lib/north/birds.txt": "tern\n" });
  await shows(tab.region("Lists"), /north\/birds/);
  folder.save("lib/south/fish.txt", "eel\n");
  await shows(tab.region("Lists"), /south\/fish/);
  await tab.click(/^fish/, tab.region("Lists"));
  await tab.click("Roll", tab.region("Lists"));
  assert.equal(await tab.text(), "eel");
});

test("10,000 lists are searched without drawing them all", async (t) => {
  const { tab } = await startWith(t, manyLists(10_000));
  const lists = tab.region("Lists");
  await shows(lists, /10,000/);
  assert((await lists.getByRole("listitem").count()) <= 300);
  await lists.getByRole("searchbox").fill("LIST 9876");
  await tab.click(/^list 9876/, lists);
  await shows(lists, /1 of 10,000.*b9876/s);
});

test("the tree changes any choice, and dice have a chart and a total", async (t) => {
  const { tab } = await pets(t);
  await shows(tab.region("Tree"), /beast\s+red fox.*hue\s+red.*dish\s+soup/s);
  await tab.click(/^beast/, tab.region("Tree"));
  await tab.page.getByRole("menuitem", { name: "Re-roll" }).click();
  await shows(tab.result, "A owl eats soup.");
  await tab.type("[[2d6]] coins");
  await tab.choose(/** @type {string} */ ((await tab.text()).split(" ")[0]));
  await tab.page.getByLabel("Total").fill("12");
  await tab.press("Enter");
  assert.equal(await tab.text(), "12 coins");
  await tab.page.getByLabel("Odds of").fill("[[2d6]]");
  await tab.press("Enter");
  await shows(tab.region("Odds"), /7\s+16\.7%.*exact · 36 ways · mean 7/s);
});

test("the prompt completes, remembers, takes several lines and steps", async (t) => {
  const { tab } = await startWith(t, PETS);
  await tab.prompt.pressSequentially("(di");
  await tab.page.getByRole("option", { name: "dish)" }).waitFor();
  await tab.assertAccessible();
  await tab.press("Tab");
  assert.equal(await tab.prompt.inputValue(), "(dish)");
  await tab.press("Enter");
  assert.match(await tab.text(), /^(soup|pie|stew)$/);
  await tab.press("ArrowUp");
  assert.equal(await tab.prompt.inputValue(), "(dish)");

  for (const line of ["gem ::", "opal", "", "(gem)"]) await tab.type(line);
  assert.equal(await tab.text(), "opal");

  await tab.type(":step (beast) with (dish)");
  const step = tab.region("Step");
  await tab.assertAccessible();
  for (const name of [/^owl/, "Back", /fox/, /^blue/, /^pie/]) await tab.click(name, step);
  assert.equal(await tab.text(), "blue fox with pie");
});

test("every command's answer is drawn", async (t) => {
  const { tab } = await startWith(t, PETS, { viewport: PHONE });
  const result = await tab.text();
  /** @type {[string, RegExp][]} */
  const answers = [
    [":help", /:help/],
    [":help commands", /:reroll/],
    [":lists", /dish\s+3\s+main.inv:3/],
    [":show hue", /blue\s+50%/],
    [":tree", /1\s+beast/],
    [":lock 1", /lock/],
    [":lock", /1\s+beast/],
    [":roll 2 (hue)", /(red|blue)\s+(red|blue)/],
    [":odds (beast)", /owl\s+50%/],
    [":parse (beast) = red fox", /Yes, with a chance of 25%/],
    [":parse (beast) = red hen", /No.*could come/s],
    [":check", /no problems/],
    [":files", /main.inv\s+3 lists/],
    [":seed", /1/],
    [":nonsense", /there is no command/],
    [":quit", /close this tab/],
  ];
  for (const [line, answer] of answers) {
    await tab.type(line);
    await shows(tab.log.locator(".exchange").first(), answer);
  }
  assert.equal(await tab.text(), result);
  await tab.assertAccessible();
});

test("a save shows at once with play kept, and a broken one keeps the last good version", async (t) => {
  const { tab, folder } = await startWith(t, PETS);
  await tab.type("{dish}");
  const drawn = await tab.text();
  folder.save("main.inv", PETS.replace("stew", "stew | cake"));
  await shows(tab.region("Lists"), /dish\s+3 of 4 left/);
  await shows(tab.log, /main.inv reloaded: dish changed/);
  assert.equal(await tab.text(), drawn);

  folder.save("main.inv", PETS.replace("red | blue", ""));
  await shows(tab.region("Problems"), /hue has no items.*main.inv:1:1.*hue ::/s);
  await tab.type("(hue)");
  assert.match(await tab.text(), /^(red|blue)$/);
  await tab.assertAccessible();
  folder.save("main.inv", PETS);
  await tab.region("Problems").waitFor({ state: "hidden" });
});

test("many problems are drawn a page at a time", async (t) => {
  const unused = Array.from({ length: 70 }, (_, number) => `spare ${number} :: a`);
  const { tab } = await startWith(t, `${unused.join("\n")}\nhue :: red\n(hue)`);
  await shows(tab.region("Problems"), /20 more/);
  await tab.click("20 more");
  await shows(tab.region("Problems"), /spare 69/);
});

test("`:export` is a download, and a huge result is offered as one", async (t) => {
  const { tab, folder } = await startWith(t, PETS);
  const [download] = await Promise.all([tab.page.waitForEvent("download"), tab.type(":export mine.inv")]);
  assert.equal(download.suggestedFilename(), "mine.inv");
  assert.match(readFileSync(await download.path(), "utf8"), /soup/);
  assert(!folder.has("mine.inv"));

  await tab.type(`wide :: ${"word ".repeat(1000)}\n(wide * 100)`);
  const [whole] = await Promise.all([tab.page.waitForEvent("download"), tab.click("Download result.txt")]);
  assert.equal(readFileSync(await whole.path(), "utf8").match(/word/g)?.length, 100_000);
});
