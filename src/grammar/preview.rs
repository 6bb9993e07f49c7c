//! A quick look at one list or throw of dice, however large the grammar: what an editor shows on hover.

use super::analysis::{Basis, Odds, Question, Ways, odds};
use super::engine::{State, Value};
use super::plan::Task;
use super::program::{Action, AssignId, Code, Compiled, Line, ListId, NameId, Program};
use super::syntax::{
    Item, ListForm, Notation, Operator, Part, Passage, Statement, StatementKind, Take, parse_text,
};
use super::{Grammar, Plan, Runner, Step};
use crate::chance::Seed;
use crate::source::limits::Limits;
use crate::source::{Diagnostic, Diagnostics, Place, Source, Span};

const MAX_ITEMS: usize = 20;
const SAMPLES: u64 = 3;
/// For each sample, and for the odds. Either takes a few milliseconds.
const MAX_STEPS: u64 = 150_000;
/// Analysis reads every op that it is given before it counts steps, so it is given no more than these.
const MAX_ANALYSED_OPS: usize = 20_000;
/// Up to so many different results are listed, and so counted exactly.
const MAX_LISTED_RESULTS: usize = 1_000;

pub(crate) struct ListPreview {
    pub(crate) operator: Operator,
    pub(crate) form: ListForm,
    pub(crate) die: Option<String>,
    pub(crate) size: usize,
    /// The first few.
    pub(crate) items: Vec<ItemPreview>,
    pub(crate) results: ResultCount,
    /// An error for each that could not be rolled.
    pub(crate) samples: Vec<Result<String, Diagnostic>>,
}

pub(crate) struct ItemPreview {
    pub(crate) text: String,
    /// None if guards or multipliers make it depend on play.
    pub(crate) chance: Option<f64>,
}

pub(crate) enum ResultCount {
    Exactly(usize),
    /// The sequences of choices, of which some may give the same text.
    AtMost(Ways),
    Unknown,
}

/// An item of a list whose items have weights, or faces of a die.
pub(crate) struct WeightedItem {
    pub(crate) span: Span,
    pub(crate) chance: f64,
}

impl Grammar {
    /// The list that is defined at `place`. None if no statement is there, as for a parameter.
    pub(crate) fn preview_list(
        &mut self,
        name: &str,
        place: &Place,
        seed: &Seed,
    ) -> Option<ListPreview> {
        let id = self.program.assign_at(name, place)?;
        let name = self
            .program
            .names
            .text(self.program.assign(id).name)
            .to_owned();
        let line = self.compile_pick(&name)?;
        let program = &self.program;
        let assign = program.assign(id);
        let operator = assign.operator;
        let mut state = State::new(program);
        state.bind(program, assign.name, Value::List(assign.list), Some(id));
        let contents = state.contents(program, assign.name);
        let is_fixed = !program.list(assign.list).is_conditional();
        let form = program.form(assign.list).clone();
        let size = contents.len();
        let die = contents.die().map(|die| die.to_string());
        let items = (0..size.min(MAX_ITEMS)).map(|item| ItemPreview {
            text: contents.shown(item).into_owned(),
            chance: is_fixed.then(|| contents.chance(item)),
        });
        let items = items.collect();

        let plan = self.plan_for(line, Some(id), |_| true);
        let limits = limits();
        let mut runner = Runner::new(&self.program, &plan, &limits);
        let mut samples = Vec::new();
        for run in 0..SAMPLES {
            runner.engine.output.truncate(0);
            let outcome = runner.run(seed.run(run));
            samples.push(outcome.map(|()| runner.engine.output.text_from(0).trim_end().to_owned()));
        }
        let results = match self.quick_odds(line, Some(id)) {
            Some(Ok(odds)) if !odds.has_more && !matches!(odds.basis, Basis::Sampled(_)) => {
                ResultCount::Exactly(odds.outcomes.len())
            }
            Some(Ok(Odds {
                ways: Some(ways), ..
            })) => ResultCount::AtMost(ways),
            _ => ResultCount::Unknown,
        };
        Some(ListPreview {
            operator,
            form,
            die,
            size,
            items,
            results,
            samples,
        })
    }

    /// The odds of `[[2d6]]`. None if the text is no dice, or draws on too much of the grammar.
    pub(crate) fn preview_dice(&mut self, written: &str) -> Option<Result<Odds, Diagnostic>> {
        let source = Source::new("dice", written);
        let passage = Passage::new(source.text(), Span::new(0, source.text().len()));
        let unreported = &mut Diagnostics::default();
        let statement = parse_text(passage, Notation::Invocat2017, &source, unreported)?;
        let Compiled::Text(line) = self.program.compile(&source, &statement) else {
            return None;
        };
        let action = self.program.site(line.code).action;
        if !matches!(action, Action::Dice(_) | Action::ComputedDice(_)) {
            return None;
        }
        self.quick_odds(line, None)
    }

    /// In order, those that end within a span of one of its files. Guards leave a list no fixed chances.
    pub(crate) fn weighted_items(&self, source: &Source, within: Span) -> Vec<WeightedItem> {
        let program = &self.program;
        let mut lists: Vec<ListId> = program.assigns().map(|(_, assign)| assign.list).collect();
        for code in program.codes_from(Code::END) {
            if let Action::Choose(list) = program.site(code).action {
                lists.push(list);
            }
        }
        let mut items = Vec::new();
        for id in lists {
            let list = program.list(id);
            let is_weighted =
                list.die().is_some() || (0..list.len()).any(|item| list.weights.of(item) != 1);
            // The chances of a list with guards or multipliers are not known until it is used.
            if !is_weighted || list.is_conditional() || !program.source(list.first).is(source) {
                continue;
            }
            for item in 0..list.len() {
                let span = program.item_place(id, item).span;
                if within.contains(Span::empty_at(span.end)) {
                    let chance = list.weights.of(item) as f64 / list.weights.total() as f64;
                    items.push(WeightedItem { span, chance });
                }
            }
        }
        items.sort_by_key(|item| item.span.end);
        items
    }

    /// `(name)`, even for a name that Invocat cannot spell.
    fn compile_pick(&mut self, name: &str) -> Option<Line> {
        let source = Source::new("sample", format!("({name})"));
        let whole = Span::new(0, source.text().len());
        let passage = Passage::new(source.text(), whole);
        let kind = StatementKind::Text(Item::new(whole, vec![Part::Plain(whole, Take::Pick)]));
        let statement = Statement::new(whole, passage, Notation::Invocat2017, kind);
        match self.program.compile(&source, &statement) {
            Compiled::Text(line) => Some(line),
            _ => None,
        }
    }

    fn quick_odds(
        &mut self,
        line: Line,
        forced: Option<AssignId>,
    ) -> Option<Result<Odds, Diagnostic>> {
        let plan = if self.program.ops().len() <= MAX_ANALYSED_OPS {
            self.plan_for(line, forced, |_| true)
        } else {
            let reach = self.program.reach(vec![line.code], MAX_ANALYSED_OPS);
            if reach.is_partial {
                return None;
            }
            self.plan_for(line, forced, |name| reach.names.contains(&name))
        };
        let question = Question::fresh(&self.program, plan);
        Some(odds(&question, MAX_LISTED_RESULTS, &limits()))
    }

    /// Makes the files' statements for the `wanted` names, then `forced` unless that is in force, and prints `line`.
    fn plan_for(
        &mut self,
        line: Line,
        forced: Option<AssignId>,
        wanted: impl Fn(NameId) -> bool,
    ) -> Plan {
        let program = &self.program;
        let mut statements = Vec::new();
        for step in &self.script {
            match *step {
                Step::Assign(id) => statements.push(id),
                Step::Print(line) | Step::Muted(line) => {
                    statements.extend(program.assigns_in(line))
                }
                Step::Broken(..) => {}
            }
        }
        statements.retain(|&id| wanted(program.assign(id).name));
        if let Some(forced) = forced {
            let is_namesake =
                |id: &&AssignId| program.assign(**id).name == program.assign(forced).name;
            if statements.iter().rfind(is_namesake) != Some(&forced) {
                statements.push(forced);
            }
        }
        let script = statements.into_iter().map(Step::Assign).collect();
        let own_script = std::mem::replace(&mut self.script, script);
        let mut plan = Plan::new(self);
        self.script = own_script;
        plan.tasks.push(Task {
            line,
            prints: true,
            step: Plan::AFTER_SCRIPT,
        });
        plan
    }
}

impl Program {
    /// The innermost assignment to a name that is written round a place.
    fn assign_at(&self, name: &str, place: &Place) -> Option<AssignId> {
        // Where the files of a folder share a name, each one's list has its path before it.
        let own = self
            .assigns()
            .filter(|(_, assign)| self.names.text(assign.name).ends_with(name));
        let places = own.map(|(id, _)| (id, self.assign_place(id)));
        places
            .filter(|(_, own)| own.source.is(&place.source) && own.span.contains(place.span))
            .min_by_key(|(_, own)| own.span.len())
            .map(|(id, _)| id)
    }
}

fn limits() -> Limits {
    Limits {
        max_steps: MAX_STEPS,
        ..Limits::default()
    }
}
