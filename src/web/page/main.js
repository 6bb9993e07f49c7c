// Starts each part of the page, and then asks for the state that they draw.

import { startChoices } from "./choices.js";
import { connect, follow } from "./client.js";
import { element } from "./dom.js";
import { startExamples } from "./examples.js";
import { startInputs } from "./inputs.js";
import { startLists } from "./lists.js";
import { startLog } from "./log.js";
import { startOdds } from "./odds.js";
import { startProblems } from "./problems.js";
import { startPrompt } from "./prompt.js";
import { startResult } from "./result.js";
import { startStep } from "./step.js";
import { startStory } from "./story.js";
import { startToolbar } from "./toolbar.js";
import { startTree } from "./tree.js";
import { fileName } from "./wording.js";

follow(
  ({ overview }) => [overview.files, overview.seed, overview.language],
  ({ overview: { files, seed, language } }) => {
    const names = files.map(fileName).join(", ");
    document.title = names ? `${names} · Invocat` : "Invocat";
    element("title").textContent = names || "Invocat";
    element("seed").textContent = `seed ${seed}`;
    element("bench").dataset.language = language;
    element("bench").hidden = false;
  },
);

startExamples();
startChoices();
startResult();
startToolbar();
startInputs();
startPrompt();
startStep();
startLog();
startTree();
startLists();
startOdds();
startStory();
startProblems();
connect();
