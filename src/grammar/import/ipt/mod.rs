//! Reads Inspiration Pad Pro's `.ipt` files, and the `.rdm` files of Randomness, which are alike.
//!
//! A file and those that it uses are spelled in Invocat as one whole. A fault in a row is a warning
//! when it is read, and an error when that row is rolled.

mod calls;
mod expression;
mod file;
mod filters;
mod helpers;
mod keys;
mod numbers;
mod scan;
mod tables;
mod text;
mod translator;
mod uses;

use hashbrown::{HashMap, HashSet};

use self::file::{Action, File, Line};
use self::translator::{Translator, Way, folded};
use super::spelling::{self, Draft, Nesting, Row, selection};
use super::{Arrival, OtherName, Report, tidy_name};
use crate::grammar::syntax::{Name, Notation, Passage, parse_text};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Span};

/// `Prompt: Label {a|b} default`.
struct Prompt<'a> {
    input: Name,
    /// `prompt1` for the first.
    variable: String,
    label: &'a str,
    options: Vec<&'a str>,
    default: &'a str,
    span: Span,
}

fn prompts(file: &File) -> Vec<Prompt<'_>> {
    let mut taken = HashSet::new();
    let mut prompts = Vec::new();
    for (number, line) in (1..).zip(&file.prompts) {
        let (label, rest) = line
            .text
            .split_at(line.text.find('{').unwrap_or(line.text.len()));
        let (options, default) =
            scan::bracketed(rest).map_or(("", ""), |braces| (braces.inside, braces.rest));
        let variable = format!("prompt{number}");
        let input =
            Some(tidy_name(label)).filter(|name| !name.is_empty() && taken.insert(name.clone()));
        prompts.push(Prompt {
            input: Name::new(input.as_ref().unwrap_or(&variable)),
            variable,
            label: label.trim(),
            options: options
                .split('|')
                .map(str::trim)
                .filter(|_| !options.trim().is_empty())
                .collect(),
            default: default.trim(),
            span: line.span,
        });
    }
    prompts
}

pub(super) fn read(report: &mut Report<'_, '_>) {
    let root = File::read(report.source, report.diagnostics);
    let files = uses::with_used(root, report.library.host, report.diagnostics);
    let Some(root) = files.last() else { return };
    if files
        .iter()
        .all(|file| file.tables.is_empty() && file.actions.is_empty())
    {
        let hint = "start one with a line such as `Table: main`";
        return report.error("no-table", Span::default(), "this file has no table", hint);
    }
    let prompts = prompts(root);
    let mut translator = Translator::new(
        &files,
        prompts.iter().map(|prompt| prompt.input.clone()).collect(),
    );
    let inputs: Vec<Draft> = prompts
        .iter()
        .map(|prompt| translator.input(prompt))
        .collect();
    let mut defaults = HashMap::new();
    let start = translator.start(&mut defaults);
    let [headers, footers] = [&root.headers, &root.footers].map(|lines| translator.lines(lines));
    translator.define_tables();

    let first = root.tables.first();
    let head = first.map_or(Span::default(), |table| table.name.span);
    let main = first.and_then(|table| translator.find_table(&table.name.text));
    let main = main.map(|table| translator.tables[table].list.clone());
    let mut run = start + &translator.shuffles();
    let trim = if translator.has_blocks { ".trim" } else { "" };
    let printed = headers
        .into_iter()
        .chain(main.iter().map(|main| format!("({main}{trim})")))
        .chain(footers);
    run += &printed.collect::<Vec<_>>().join("\\n");
    translator.file = files.len() - 1;
    translator.line = head;
    let is_only_main = |main: &Name| run == format!("({main})");
    report.imported.naming.main = main.filter(is_only_main).or_else(|| {
        translator.define("__run", run.clone());
        Some(Name::new("__run"))
    });
    // In a folder, nothing is set until one of this file's tables needs it.
    let is_run = report.library.arrival == Arrival::Named;
    if is_run {
        defaults.clear();
    }
    translator.define_variables(&prompts, defaults);
    pass_on(translator, inputs, &prompts, report);
    if is_run && !run.is_empty() {
        let line = parse_text(
            Passage::new(run, head),
            Notation::Invocat2017,
            report.source,
            report.diagnostics,
        );
        report
            .imported
            .statements
            .extend(line.map(|line| (report.source.clone(), line)));
    }
}

fn pass_on(
    translator: Translator<'_>,
    inputs: Vec<Draft>,
    prompts: &[Prompt<'_>],
    report: &mut Report<'_, '_>,
) {
    let imported = &mut report.imported;
    report.diagnostics.append(translator.diagnostics);
    imported.naming.is_translated = true;
    imported.failures = translator.failures;
    for (file, draft) in translator.drafts {
        let source = &translator.files[file].source;
        imported.naming.new_lists.push(draft.name.clone());
        imported
            .statements
            .push((source.clone(), draft.finish(source, report.diagnostics)));
    }
    for (draft, prompt) in inputs.into_iter().zip(prompts) {
        let list = draft.name.clone();
        imported.naming.new_lists.push(list.clone());
        imported.naming.other_names.push(OtherName {
            name: Name::new(&prompt.variable),
            list,
        });
        let statement = draft.finish(report.source, report.diagnostics).into_input();
        imported.statements.push((report.source.clone(), statement));
    }
}

impl Translator<'_> {
    /// Its default comes first, whether or not it is among the options.
    fn input(&mut self, prompt: &Prompt<'_>) -> Draft {
        self.line = prompt.span;
        let mut options = prompt.options.clone();
        let listed = options
            .iter()
            .position(|option| option.eq_ignore_ascii_case(prompt.default));
        let takes_first =
            !options.is_empty() && (prompt.default.is_empty() || self.is_stale(prompt));
        let first = match listed.or(takes_first.then_some(0)) {
            Some(index) => options.remove(index),
            None => prompt.default,
        };
        let mut rows = Vec::new();
        for option in std::iter::once(first).chain(options) {
            let spelled = if scan::is_fixed(option) {
                spelling::text(option, Nesting::Outside)
            } else {
                self.text(option, Nesting::Outside)
            };
            rows.push(Row::new(spelled, prompt.span));
        }
        Draft::new(&prompt.input, prompt.span, rows)
    }

    /// Whether each option is part of some table's name and the default is not, and so cannot work.
    fn is_stale(&mut self, prompt: &Prompt<'_>) -> bool {
        let is_in_a_name = |part: &&str| {
            let part = folded(part);
            self.tables
                .iter()
                .any(|known| known.folded_name.contains(&part))
        };
        let is_stale = prompt.options.len() > 2
            && prompt.options.iter().all(is_in_a_name)
            && scan::is_fixed(prompt.default)
            && !is_in_a_name(&prompt.default)
            && !prompt.default.eq_ignore_ascii_case("random");
        if is_stale {
            let message =
                "this default is no option and names no table, so the first option is taken";
            self.warn(prompt.default, message, "make it one of the options");
        }
        is_stale
    }

    fn lines(&mut self, lines: &[Line]) -> Vec<String> {
        let spell = |line: &Line| {
            self.line = line.span;
            self.text(&line.text, Nesting::Outside)
        };
        lines.iter().map(spell).collect()
    }

    /// What every file does at the start. `defaults` gets, for each variable that this sets, a text
    /// that sets it and gives it.
    fn start(&mut self, defaults: &mut HashMap<String, String>) -> String {
        let mut start = String::new();
        for (index, file) in self.files.iter().enumerate() {
            self.file = index;
            for (action, line) in &file.actions {
                let mut spelled = self.action(*action, line);
                if let Some((variable, _)) = line
                    .text
                    .split_once('=')
                    .filter(|_| *action != Action::Shuffle)
                {
                    let list = self.set_variable(variable);
                    let earlier = defaults
                        .entry(list.clone())
                        .or_insert_with(|| selection(&list, ""));
                    *earlier += &spelled;
                }
                if !self.is_in_own_file() {
                    spelled = selection("__started", &format!("({})", self.named(&spelled)));
                }
                start += &spelled;
            }
        }
        start
    }

    /// Every table is spelled before any is defined, since its lists depend on how the others use it.
    fn define_tables(&mut self) {
        for table in 0..self.tables.len() {
            if self.tables[table].file == self.files.len() - 1 {
                self.want(table, Way::Roll);
            }
        }
        let mut spelled = Vec::new();
        let mut unreached = 0..self.tables.len();
        while spelled.len() < self.tables.len() {
            if spelled.len() == self.reached.len() {
                self.is_quiet = true;
                let Some(table) = unreached.find(|&table| self.tables[table].ways.is_empty())
                else {
                    break;
                };
                self.want(table, Way::Roll);
            }
            let index = self.reached[spelled.len()];
            self.file = self.tables[index].file;
            spelled.push((
                index,
                self.is_quiet,
                self.spell_table(self.tables[index].table),
            ));
        }
        for (index, is_quiet, table) in spelled {
            self.is_quiet = is_quiet;
            self.define_table(index, &table);
        }
        self.is_quiet = false;
    }

    /// Decks refill at each run.
    fn shuffles(&self) -> String {
        let decks = self
            .tables
            .iter()
            .filter(|known| known.ways.contains(&Way::Draw));
        decks
            .map(|known| format!("(__shuffle {})", known.list))
            .collect()
    }

    /// Gives each variable what it holds before anything sets it.
    fn define_variables(&mut self, prompts: &[Prompt<'_>], mut defaults: HashMap<String, String>) {
        for (name, variable) in std::mem::take(&mut self.variables) {
            let list = format!("_{name}");
            let is_named_so =
                |prompt: &&Prompt<'_>| prompt.variable == name || folded(prompt.label) == name;
            let value = match (defaults.remove(&list), prompts.iter().find(is_named_so)) {
                (Some(setting), _) => format!("{setting}({list})"),
                (None, Some(prompt)) => format!("({})", prompt.input),
                (None, None) if name == "rep" => "1".into(),
                (None, None) => {
                    // A file of tables for others to use gets its parameters from them.
                    if let Some(span) = variable
                        .first_read
                        .filter(|_| !variable.is_set && name.parse::<u32>().is_err())
                    {
                        self.diagnostics.push(
                            never_set(&name).at(self.files[self.file].source.place(span), ""),
                        );
                    }
                    String::new()
                }
            };
            self.define(&list, value);
        }
    }
}

fn never_set(variable: &str) -> Diagnostic {
    let warning = Diagnostic::warning(
        "undefined",
        format!(
            "nothing sets the variable {}, so it is empty",
            quoted(variable)
        ),
    );
    if matches!(variable, "date" | "time") {
        warning.hint(format!(
            "a seed always gives the same text, so there is no clock; use `--set _{variable}=…`"
        ))
    } else {
        warning.hint("mend its name, or add a `Set:` line")
    }
}
