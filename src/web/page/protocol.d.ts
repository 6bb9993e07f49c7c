// What passes between the page and the workbench. `../protocol.rs` and `session/reply` have the other side.

export type Version = { run: number; revision: number };

export type Verb = "roll" | "draw_item" | "say" | "draw" | "play";

export type Action =
  | { kind: "type" | "press"; line: string }
  | { kind: "run"; verb: Verb; name: string }
  | { kind: "abandon" }
  | { kind: "open_example"; file: string };

export type Question =
  | { kind: "lists" | "pools" | "world" | "why" }
  | { kind: "list" | "procedure" | "list_odds"; name: string }
  | { kind: "tree"; from: string }
  | { kind: "odds"; text: string };

/** Each kind of request: what it carries, and what answers it. */
export type Requests = {
  state: { body: { seen: Version | null }; answer: State };
  act: { body: { action: Action; seen: Version | null }; answer: State };
  ask: { body: { question: Question }; answer: Entry[] };
  complete: { body: { before: string }; answer: { kept: string; words: string[] } };
  candidates: { body: { choice: string }; answer: Candidates };
  problems: { body: object; answer: Entry[] };
  attachment: { body: { id: number }; answer: Blob };
  stop: { body: object; answer: null };
};

export type State = {
  version: Version;
  loaded: number;
  overview: {
    files: string[];
    seed: string;
    language: "invocat" | "rules" | "story";
    expecting: "anything" | "more" | "step_answer";
    undoable: number;
    redoable: number;
  };
  examples: { file: string; about: string }[];
  inputs: Entry[];
  result: { revision: number; entries: Entry[]; markdown: Piece[] };
  step: Entry[];
  story: Transcript | null;
  log: Exchange[];
};

export type Exchange = { revision: number; line: Styled | null; roll: Entry[]; entries: Entry[] };

export type Piece =
  | { kind: "open"; element: keyof HTMLElementTagNameMap; start: number | null }
  | { kind: "close" }
  | { kind: "text"; text: string; at: number | null };

/** The value of each kind of entry. */
export type Values = {
  result: Generated;
  value: string;
  remark: Styled;
  diagnostic: Diagnostic;
  help: HelpPart[];
  files: { path: string; contents: string; status: string }[];
  tree: { rows: TreeRow[] };
  locks: { number: string | null; label: string; text: string }[];
  gap: undefined;
  odds: OddsChart;
  parse: Parsed;
  findings: { errors: number; warnings: number };
  inputs: Input[];
  lists: ListSummary[];
  list: { list: ListSummary; items: Item[] };
  pools: Pool[];
  list_step: { before: string; at_hand: string; after: string; question: Candidates };
  procedures: ProcedureSummary[];
  procedure: { procedure: ProcedureSummary; lines: Styled[] };
  word_rule: { word: string; procedure: string; origin: Origin; rule: Styled; items: Item[] };
  rule_step: { words: string; pass: number; rule: Styled; candidates: Item[] };
  words: string;
  picture: string;
  sound: { tune: Tune; notation: string; attachment: number };
  download: File;
  export: File;
  scene: Scene;
  goals: Menu;
  world: World;
  plan: Plan;
  reasons: GoalReasons[];
};

export type Entry = { [Kind in keyof Values]: { kind: Kind; value: Values[Kind] } }[keyof Values];

export type Styled = { role: string | object; text: string }[];
export type Location = { file: string; line: number };
export type Origin = { file: Location } | { text: string } | "typed" | "edited" | "last_working";
export type File = { name: string; attachment: number };
export type Input = { name: string; value: string; options: string[] };

export type Generated = { stretches: Stretch[]; choices: Choice[] };
export type Stretch = { text: string; choice: string | null; is_changed: boolean };
export type Choice = {
  number: string;
  parent: string | null;
  kind: string;
  label: string;
  item: { number: number; of: number; chance: number } | null;
  location: Location | null;
  lock: "locked" | "held" | null;
};
export type TreeRow =
  | { kind: "choice"; depth: number; choice: Choice; text: string }
  | { kind: "omitted"; depth: number; first: string; count: number };
export type Candidates =
  { kind: "item"; list: string | null; count: number; candidates: Item[] } | { kind: "dice"; totals: string };

export type Item = { number: number; text: string; faces: string | null; chance: number; is_drawn: boolean };
export type ListSummary = {
  name: string;
  kind: string | { table: { die: string } };
  size: number;
  drawn: number;
  value: string | null;
  origin: Origin;
  group?: string | null;
};
export type Pool = { list: ListSummary; left: string[] };
export type ProcedureSummary = { name: string; contents: string; origin: Origin };

export type Diagnostic = {
  severity: string;
  message: string;
  hints: string[];
  labels: {
    text: string;
    file: string;
    line: number;
    column: number;
    source: { before: string; marked: string; after: string };
  }[];
};

export type HelpPart =
  | { kind: "paragraph"; value: Styled }
  | { kind: "break" }
  | { kind: "examples"; value: { text: string; remark: string }[] }
  | { kind: "command"; value: CommandSummary }
  | { kind: "commands"; value: { title: string; commands: CommandSummary[] }[] };
export type CommandSummary = { synopsis: string; summary: string };

export type Figure = { chance: number; log10: number | null; error: number | null };
export type Range = { low: number; high: number };
export type OddsChart = {
  bars: {
    results: { text: string } | { between: Range } | { at_most: number } | { at_least: number };
    figure: Figure;
  }[];
  remainder: { other_results: Figure } | { no_result: Figure } | null;
  samples: number | null;
  ways: { digits: string } | "infinite" | "too_many_to_count";
  mean: number | null;
};
export type Parsed =
  | { kind: "match"; chance: Figure; choices: { depth: number; asked: string; given: string }[] }
  | { kind: "mismatch"; matched: string; rest: string; expected: ({ text: string } | { number: Range } | "end")[] };

export type Tune = { quarters_per_minute: number; voices: { key: number | null; eighths: number }[][] };

export type Scene = { html: string };
export type Menu = { goals: string[]; ending: string | null };
export type Transcript = { title: string; scenes: Scene[]; chosen: string | null; menu: Menu | null };
export type Attribute = { name: string; value: string };
export type World = {
  entities: { kind: string; name: string; attributes: Attribute[] }[];
  relationships: { left: string; right: string; is_mutual: boolean; attributes: Attribute[] }[];
};
export type Plan = {
  branches: { depth: number; goal: string; strategy: string; bindings: string; place: string }[];
  left_out: number;
};
export type GoalReasons = {
  label: string;
  is_offered: boolean;
  strategies: {
    label: string;
    verdict:
      | { kind: "works" }
      | { kind: "stopped"; cause: string }
      | { kind: "fails"; statements: { place: string; text: string }[]; cause: string };
  }[];
};
