// One session: in the browser and at the prompt, in two tabs, and across a restart.

import assert from "node:assert/strict";
import { test } from "node:test";
import { browser, start, startWith } from "./fixture.js";
import { PHONE, shows, Tab } from "./harness.js";

test("the same moves give the same text and the same saved session as at the prompt", async (t) => {
  const { tab, folder, server } = await start(t, ["tavern.inv", "--session", "browser.json"]);
  const texts = [await tab.text()];
  const lines = [];
  const lists = tab.region("Lists");
  const word = tab.result.getByRole("button").last();
  const rerollLast = async () => {
    const number = await word.getAttribute("data-choice");
    await word.click();
    await tab.idle();
    return `:reroll ${number}`;
  };
  // Looking changes nothing.
  await tab.click(/^guest/, lists);
  await tab.click("Odds", lists);
  const moves = [
    rerollLast,
    () => tab.click("New").then(() => ":new"),
    rerollLast,
    () => tab.click("Draw", lists).then(() => "{guest}"),
    () => tab.type("[[3d6]] (drink.s)").then(() => "[[3d6]] (drink.s)"),
  ];
  for (const move of moves) {
    lines.push(await move());
    texts.push(await tab.text());
  }
  await tab.click("Undo");
  await server.kill();

  const printed = folder.run(["tavern.inv", "--seed", "1", "--session", "prompt.json"], [...lines, ":undo"]);
  assert.equal(printed, `${texts.join("\n")}\n`);
  assert.equal(folder.read("browser.json"), folder.read("prompt.json"));

  const resumed = await Tab.open(t, browser, (await folder.serve(["--session", "prompt.json"])).url);
  assert.equal(await resumed.text(), texts.at(-2));
  await resumed.click("New");
  assert.equal(folder.run(["--session", "browser.json"], [":new"]), `${await resumed.text()}\n`);
});

test("so do rules and stories", async (t) => {
  const plays = [
    { file: "verse.rules", opened: /^VERSE/, button: "New", line: ":new" },
    { file: "ferry.multiverse", button: "Row someone across", line: "1" },
  ];
  for (const { file, opened, button, line } of plays) {
    const { tab, folder } = await start(t, [file, "--session", "browser.json"]);
    if (opened) await tab.click(opened, tab.region("Lists"));
    await tab.click(button);
    await tab.type(":reroll");
    const printed = folder.run([file, "--seed", "1", "--session", "prompt.json"], [line, ":reroll"]);
    const lastLine = (await tab.text()).split("\n").at(-1) ?? "";
    assert(printed.replaceAll(/\s+/g, " ").trim().endsWith(lastLine.trim()), printed);
    assert.equal(folder.read("browser.json"), folder.read("prompt.json"));
  }
});

test("two tabs show one session", async (t) => {
  const { tab, server } = await start(t, ["tavern.inv"]);
  const other = await Tab.open(t, browser, server.url);
  await tab.type("first (hue)");
  await shows(other.result, await tab.text());
  await other.click(/./, other.result);
  await shows(tab.result, await other.text());
  await shows(tab.log, /first/);
});

test("a page says that its server has stopped, and goes on with nothing lost", async (t) => {
  const call = ["tavern.inv", "--session", "game.json"];
  const { tab, folder, server } = await start(t, call);
  await tab.type("{guest}");
  const guest = await tab.text();
  await server.kill();
  await shows(tab.page.getByRole("alert"), /The server has stopped/);
  await tab.assertAccessible();
  await folder.serve(call, server.url.port);
  await tab.page.getByRole("alert").waitFor({ state: "hidden" });
  assert.equal(await tab.text(), guest);
  await tab.type("{guest}");
  await shows(tab.region("Lists"), /guest\s+2 of 6 left/);
});

test("a long roll is stopped", async (t) => {
  const files = { "main.inv": "loop :: (loop)\nready\n" };
  const { tab } = await start(t, ["main.inv", "--max-steps", "1000000000000"], files);
  await tab.prompt.fill("(loop)");
  await tab.prompt.press("Enter");
  await tab.click("Stop");
  await shows(tab.log, /stopped; nothing has changed/);
  assert.equal(await tab.text(), "ready");
});

test("with no files it offers the examples", async (t) => {
  const { tab, folder, server } = await start(t, ["--session", "game.json"], {}, { viewport: PHONE });
  await tab.assertAccessible();
  await tab.click(/^mystery/);
  await tab.region("Goals").getByRole("button").first().waitFor();
  await tab.click("Examples");
  await tab.click(/^tavern/);
  assert.equal(`${await tab.text()}\n`, folder.run(["tavern.inv", "-i", "--seed", "1"]));
  await server.kill();
  assert.match(folder.run(["--session", "game.json"], [":show drink"]), /brown ale/);
});

test("markup in a text, a name or a file's name stays text", async (t) => {
  const markup = "<img src=x onerror=ran>";
  const { tab } = await start(t, [`${markup}.inv`], { [`${markup}.inv`]: `hue :: ${markup} | ${markup}!\n(hue)\n` });
  await tab.click(/^hue/, tab.region("Lists"));
  await tab.click("Odds", tab.region("Lists"));
  await tab.type(`:show ${markup}`);
  await tab.result.getByRole("button").click({ button: "right" });
  for (const part of [tab.result, tab.log, tab.region("Lists"), tab.region("Tree"), tab.page.getByRole("menu")]) {
    await shows(part, new RegExp(markup));
  }
  assert.equal(await tab.page.locator("main img, h1 img").count(), 0);
});

test("a grammar that starts with errors shows them, and plays once it is mended", async (t) => {
  const { tab, folder } = await startWith(t, "hue ::\n\nA (hue) fox\n");
  await shows(tab.region("Problems"), /hue has no items/);
  folder.save("main.inv", "hue :: red\n\nA (hue) fox\n");
  await tab.region("Problems").waitFor({ state: "hidden" });
  await tab.click("New");
  assert.equal(await tab.text(), "A red fox");
});
