// Runs the TextMate grammars as VS Code does, over samples and over the bundled files.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const root = fileURLToPath(new URL("..", import.meta.url));
const bundled = path.join(root, "../../grammars");

/**
 * @type {{
 *   languages: { id: string, extensions: string[], configuration: string }[],
 *   grammars: { language: string, scopeName: string, path: string }[],
 * }}
 */
const { languages, grammars } = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8")).contributes;

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  async loadGrammar(scopeName) {
    const file = grammars.find((grammar) => grammar.scopeName === scopeName)?.path;
    return file ? textmate.parseRawGrammar(readFileSync(path.join(root, file), "utf8"), file) : null;
  },
});

/**
 * Each stretch that has a scope of its own, with the innermost one, and how many rules are open at the end.
 * @param {string} extension
 * @param {string} text
 */
async function tokenize(extension, text) {
  const language = languages.find(({ extensions }) => extensions.includes(extension));
  const scopeName = grammars.find((grammar) => grammar.language === language?.id)?.scopeName;
  const grammar = await registry.loadGrammar(scopeName ?? "");
  assert.ok(grammar, `no grammar for ${extension}`);
  /** @type {{ text: string, scope: string }[]} */
  const stretches = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    for (const { startIndex, endIndex, scopes } of tokens) {
      stretches.push({ text: line.slice(startIndex, endIndex).trim(), scope: scopes.at(-1) ?? "" });
    }
    state = ruleStack;
  }
  return { stretches, open: state.depth - 1 };
}

/** @type {Record<string, [text: string, scopeOfStretch: Record<string, string>][]>} */
const SAMPLES = {
  ".inv": [
    ["wild béast :: 3  owl | newt -- why", { "wild béast": "entity.name", "::": "keyword", 3: "constant.numeric", "|": "keyword", "-- why": "comment" }],
    ["🎲 (wild beast.a.cap) {card * 2 and}", { "wild beast": "variable.other.pick", ".cap": "support", card: "variable.other.draw", and: "keyword" }],
    ["2d6  mood\n---\n2-5  wary\n10+  glad", { "2d6": "constant.numeric", mood: "entity.name", "---": "punctuation", "2-5": "constant.numeric", "10+": "constant.numeric" }],
    ["[[(level)d6]] \\(sic\\) well--known", { level: "variable", d6: "constant.numeric", "\\(": "constant.character", "well--known": "source" }],
    ["a :: x | \\\n  y | 2  z\nplain | text", { 2: "constant.numeric", "plain | text": "source" }],
    ["(hail: who = Ann) (hero <! (name))", { hail: "variable", who: "variable.parameter", hero: "entity.name" }],
    ["(if (age) < 13 and (a) != b: child | if (age) > 60: elder | adult)", { if: "keyword.control", "<": "keyword", ">": "keyword", and: "keyword", child: "meta" }],
    ['(word.cap where (it) !~ "kk")', { word: "variable", where: "keyword", "!~": "keyword", kk: "string" }],
    [":load names.inv\n:input level = 3 | 4", { ":load": "keyword", "names.inv": "string", level: "entity.name" }],
    [":text\na :: (b) -- kept\n:end", { "a ::": "markup", b: "variable", "-- kept": "markup", ":end": "keyword" }],
    ["noun ::\n  | word | sex |\n  70%  cap\nplain", { noun: "entity.name", "|": "punctuation", "70%": "constant.numeric", plain: "source" }],
    ["half (typed\nnext :: a", { next: "entity.name" }],
  ],
  ".rules": [
    ["TO PET ; why\n10 R [PET *] [(cat\n#WHO) \\n]\nEND\nSAY PET", { TO: "keyword", "; why": "comment", 10: "constant.numeric", R: "keyword", "*": "keyword", "#WHO": "keyword", "\\n": "constant.character", END: "keyword" }],
    ["TO BOX :SIDE\nrepeat 4 [FD :SIDE]\nEND", { BOX: "entity.name", ":SIDE": "variable.parameter", repeat: "support", FD: "support" }],
    ["CONTROL TEMPO 90\nPLAY TUNE WITH GROUND", { TEMPO: "keyword", WITH: "keyword", GROUND: "entity.name" }],
    ["10 R [A] [(B\nEND", { END: "keyword" }],
  ],
  ".multiverse": [
    ['use "a.inv" ~ why\nso ~ type person { age: number required }', { use: "keyword", "a.inv": "string", so: "comment" }],
    ["type person { age: number required }", { person: "entity.name.type", age: "variable.other.property", required: "storage" }],
    ["goal row(person ann) { strategy { ann.name := `(name.cap)` wave(ann) } }", { row: "entity.name.function", person: "entity.name.type", ":=": "keyword", ".cap": "support", wave: "entity.name.function" }],
    ['"<p>{{#if a.ok}}{{a.Sub}}\n{{roll "(sky)"}}{{/if}} goal"', { "<p>": "entity.name.tag", "#if": "keyword", Sub: "support", sky: "variable.other.pick", goal: "string" }],
  ],
};

for (const [extension, samples] of Object.entries(SAMPLES)) {
  for (const [text, expected] of samples) {
    test(`${extension}: ${JSON.stringify(text)}`, async () => {
      const { stretches, open } = await tokenize(extension, text);
      for (const [stretch, scope] of Object.entries(expected)) {
        const found = stretches.find((own) => own.text === stretch);
        assert.ok(found?.scope.startsWith(scope), `${stretch} is not ${scope} in ${JSON.stringify(stretches)}`);
      }
      assert.equal(open, 0);
    });
  }
}

for (const { extensions, configuration } of languages) {
  const files = readdirSync(bundled).filter((file) => extensions.includes(path.extname(file)));
  test(`${extensions} has a configuration, and bundled files`, () => {
    assert.ok(JSON.parse(readFileSync(path.join(root, configuration), "utf8")).comments);
    assert.ok(files.length > 0);
  });
  for (const file of files) {
    test(`${file} has names and keywords, and leaves nothing open`, async () => {
      const { stretches, open } = await tokenize(path.extname(file), readFileSync(path.join(bundled, file), "utf8"));
      for (const scope of ["entity.name", "keyword", "comment"]) {
        assert.ok(stretches.some((stretch) => stretch.scope.startsWith(scope)), `no ${scope}`);
      }
      assert.equal(open, 0);
    });
  }
}
