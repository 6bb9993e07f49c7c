// The page with rules and with stories.

import assert from "node:assert/strict";
import { test } from "node:test";
import { start } from "./fixture.js";
import { PHONE, shows } from "./harness.js";

test("a word that rules said is re-rolled, and a procedure opens", async (t) => {
  const rules = "TO GREET\n10 R [GREET] [HELLO WHO]\n20 R [WHO] [(SUN MOON)]\nEND\nSAY GREET\n";
  const { tab } = await start(t, ["main.rules"], { "main.rules": rules });
  const before = await tab.text();
  await tab.click(/SUN|MOON/, tab.result);
  assert.deepEqual([before, await tab.text()].sort(), ["HELLO MOON", "HELLO SUN"]);
  await shows(tab.result.locator("mark"), /SUN|MOON/);
  await tab.click("Undo");
  assert.equal(await tab.text(), before);
  await tab.choose(before.split(" ")[1] ?? "", /^MOON/);
  assert.equal(await tab.text(), "HELLO MOON");
  await tab.page.getByLabel("Odds of").fill("GREET");
  await tab.press("Enter");
  await shows(tab.region("Odds"), /HELLO SUN\s+50%/);
  await tab.click(/^GREET/, tab.region("Lists"));
  await shows(tab.region("Lists"), /20 R \[WHO\]/);
  await tab.assertAccessible();
});

test("a drawing is SVG, is re-rolled from the tree, and grows as it is stepped", async (t) => {
  const { tab } = await start(t, ["tree.rules"]);
  const lines = () => tab.result.locator("svg path").first().getAttribute("d");
  const before = await lines();
  await tab.click(/^LEAN/, tab.region("Tree"));
  await tab.page.getByRole("menuitem", { name: "Re-roll" }).click();
  await tab.idle();
  assert.notEqual(await lines(), before);

  await tab.type(":step DRAW TREE");
  const step = tab.region("Step");
  /** @type {number[]} */
  const sizes = [];
  for (let turn = 0; turn < 4; turn++) {
    await tab.click("Next", step);
    sizes.push((await step.locator("svg path").first().getAttribute("d"))?.split("L").length ?? 0);
  }
  assert(
    sizes.every((size, turn) => size > (sizes[turn - 1] ?? 0)),
    String(sizes),
  );
  await tab.assertAccessible();
  await tab.click("Finish", step);
  await tab.result.getByRole("img").waitFor();
});

test("a tune plays", async (t) => {
  const { tab } = await start(t, ["melody.rules"], {}, { viewport: PHONE });
  await tab.click("New");
  const seconds = await tab.result.locator("audio[src]").evaluate(async (/** @type {HTMLAudioElement} */ audio) => {
    await audio.play();
    return audio.duration;
  });
  assert(seconds > 5);
  await tab.click("Listen", tab.log);
  await tab.log.locator("audio[src]").waitFor();
  await tab.assertAccessible();
});

test("a story is played from its goals, with its world, plan and reasons", async (t) => {
  const { tab } = await start(t, ["ferry.multiverse"]);
  const goals = tab.region("Goals");
  await goals.getByText("Tie up for the night").click();
  await shows(goals, /Everyone is over fails.*anyone\.across == true/s);
  await tab.click("Row someone across", goals);
  await shows(tab.result, /The Last Ferry.*You beckon to/s);
  const chosen = goals.getByText("Row someone across");
  assert.equal(await chosen.evaluate((goal) => getComputedStyle(goal).textDecorationLine), "underline");
  const [left, right] = [await goals.boundingBox(), await tab.result.boundingBox()];
  assert(left && right && left.x + left.width < right.x);
  await tab.region("World").getByRole("heading").click();
  await shows(tab.region("World"), /across\s+true/);
  await shows(tab.region("Plan"), /The first crossing/);
  await tab.assertAccessible();
  await tab.page.setViewportSize(PHONE);
  await tab.assertAccessible();
  await tab.click("Undo");
  assert.equal(await tab.text(), "The Last Ferry");
});

test("a story keeps its formatting, and runs and fetches nothing", async (t) => {
  const html =
    "<p class='popup' style='color: rgb(1, 2, 3)' onclick='ran()'>Safe <em>words</em></p><script>ran()</script>" +
    "<img src='far.png' onerror='ran()' alt='a picture'><a href='javascript:ran()'>link</a>";
  const story = `story "<i>Title</i>"\ngoal tell() "<b>Tell</b>" { strategy "Only" { "${html}" } }\n`;
  const { tab } = await start(t, ["main.multiverse"], { "main.multiverse": story });
  await tab.click("<b>Tell</b>");
  await shows(tab.result, /<i>Title<\/i>\s+Safe words\s+a picture/);
  assert.equal(await tab.result.locator("p").evaluate((scene) => getComputedStyle(scene).color), "rgb(1, 2, 3)");
  await shows(tab.result.locator("em"), "words");
  assert.doesNotMatch(await tab.result.innerHTML(), /ran\(|<script|<img|popup/);
});
