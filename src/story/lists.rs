//! Random attributes: Invocat text, rolled against the lists that a story uses.

use rust_decimal::Decimal;

use super::syntax::MAX_NUMBER_CHARACTERS;
use super::world::Value;
use crate::chance::Generator;
use crate::grammar::engine::{Context, Engine, Fault, Mark, State};
use crate::grammar::program::{Action, Code, Line};
use crate::grammar::syntax::Dialect;
use crate::grammar::{Grammar, Plan, Values};
use crate::source::limits::{Budget, Limits, Stop};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Place, Severity, Source, Span};

/// Why a search ended with no answer.
pub(super) enum Halt {
    Limit(Stop),
    /// Invocat text could not be rolled.
    Error(Box<Diagnostic>),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Limit(stop)
    }
}

pub(super) struct Lists {
    grammar: Grammar,
    plan: Plan,
}

/// A compiled text.
pub(super) struct Roll {
    /// `None` if it is blank, or has errors.
    line: Option<Line>,
    /// Whether it is only dice.
    pub(super) is_dice: bool,
}

impl Roll {
    /// What it gives in an expression, when it has come to `text`.
    pub(super) fn value(&self, text: &str) -> Value {
        let number = self.is_dice.then(|| read_number(text)).flatten();
        number.unwrap_or_else(|| text.into())
    }
}

pub(super) fn read_number(text: &str) -> Option<Value> {
    let text = Some(text.trim()).filter(|text| text.len() < MAX_NUMBER_CHARACTERS)?;
    text.parse::<Decimal>().ok().map(Value::from)
}

/// Whether a text is one `[[…]]`.
fn is_only_dice(text: &str) -> bool {
    let inside = text
        .trim()
        .strip_prefix("[[")
        .and_then(|rest| rest.strip_suffix("]]"));
    inside.is_some_and(|inside| match (inside.find("]]"), inside.find("[[")) {
        (Some(end), Some(start)) => start < end,
        (end, _) => end.is_none(),
    })
}

impl Lists {
    pub(super) fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub(super) fn grammar_mut(&mut self) -> &mut Grammar {
        &mut self.grammar
    }

    pub(super) fn new(grammar: Grammar) -> Self {
        Self {
            plan: Plan::new(&grammar),
            grammar,
        }
    }

    pub(super) fn set_values(&mut self, values: &Values, diagnostics: &mut Diagnostics) {
        if !values.is_empty() {
            self.grammar.set_all(values, diagnostics);
            self.plan = Plan::new(&self.grammar);
        }
    }

    /// `text` is what is at `place`, less any escapes of the string round it.
    pub(super) fn compile(
        &mut self,
        text: &str,
        place: Place,
        diagnostics: &mut Diagnostics,
    ) -> Roll {
        let (source, span) = if place.span.of(place.source.text()) == text {
            (place.source, place.span)
        } else {
            let source = Source::new(format!("the roll at {place}"), text);
            let span = Span::new(0, source.text().len());
            (source, span)
        };
        Roll {
            line: self
                .grammar
                .compile_text(&source, span, Dialect::V2017, diagnostics),
            is_dice: is_only_dice(text),
        }
    }

    /// Call it once every text is compiled.
    pub(super) fn warn_of_undefined(&self, diagnostics: &mut Diagnostics) {
        if !self.grammar.files.is_empty() {
            return self.grammar.warn_of_misspellings(diagnostics);
        }
        let program = &self.grammar.program;
        for code in program.codes_from(Code::END) {
            if let Action::Plain(name, ..) = program.site(code).action
                && program.assigns().next().is_none()
            {
                diagnostics.push_with(Severity::Warning, || {
                    Diagnostic::warning(
                        "undefined",
                        format!("no list is called {}", quoted(program.names.text(name))),
                    )
                    .at(program.place(code), "")
                    .hint("bring in a file of lists: `use \"names.inv\"`")
                });
            }
        }
    }
}

/// What has been drawn and selected in one run.
pub(super) struct Pools {
    state: State,
    engine: Engine,
    fresh: Mark,
    /// The state before each roll that changed it.
    marks: Vec<Mark>,
    limits: Limits,
}

/// What a roll costs besides its picks.
const ROLL_STEPS: u64 = 4;
/// So much rolled text counts as one step.
const BYTES_IN_A_STEP: u64 = 64;

impl Pools {
    pub(super) fn new(lists: &Lists, limits: &Limits) -> Self {
        let state = lists.plan.start(&lists.grammar.program);
        Self {
            fresh: state.mark(),
            state,
            engine: Engine::default(),
            marks: Vec::new(),
            limits: limits.clone(),
        }
    }

    /// Fills the pools, and makes the selections that the files ask for.
    pub(super) fn start_over(
        &mut self,
        lists: &Lists,
        generator: &mut Generator,
    ) -> Result<(), Diagnostic> {
        let program = &lists.grammar.program;
        let limits = &self.limits;
        self.state.roll_back(self.fresh);
        self.marks.clear();
        for task in &lists.plan.tasks {
            self.state.reach_step(task.step);
            self.engine.roll(
                &mut Context {
                    program,
                    state: &mut self.state,
                    generator,
                    limits,
                },
                task.line,
            )?;
        }
        self.state.reach_step(Plan::AFTER_SCRIPT);
        Ok(())
    }

    pub(super) fn roll(
        &mut self,
        lists: &Lists,
        roll: &Roll,
        generator: &mut Generator,
        budget: &mut Budget,
    ) -> Result<&str, Halt> {
        let Some(line) = roll.line else {
            return Ok("");
        };
        let program = &lists.grammar.program;
        let mark = self.state.mark();
        let before = generator.clone();
        let mut context = Context {
            program,
            state: &mut self.state,
            generator,
            limits: &self.limits,
        };
        self.engine.output.truncate(0);
        self.engine.steps = 0;
        if let Err(fault) = self.engine.evaluate(&mut context, line.code, None) {
            context.state.roll_back(mark);
            *context.generator = before;
            return Err(match fault {
                Fault::Stopped(stop @ (Stop::Interrupted | Stop::Memory)) => Halt::Limit(stop),
                _ => Halt::Error(Box::new(fault.explain(&mut context, line))),
            });
        }
        if self.state.mark() != mark {
            self.marks.push(mark);
        }
        budget.spend(
            ROLL_STEPS + self.engine.steps + self.engine.output.len() as u64 / BYTES_IN_A_STEP,
        )?;
        Ok(self.engine.output.text_from(0))
    }

    pub(super) fn mark(&self) -> u32 {
        self.marks.len() as u32
    }

    pub(super) fn roll_back(&mut self, mark: u32) {
        if let Some(&before) = self.marks.get(mark as usize) {
            self.state.roll_back(before);
            self.marks.truncate(mark as usize);
        }
    }

    /// About how much memory it holds.
    pub(super) fn bytes(&self) -> usize {
        self.state.bytes() + size_of_val(&self.marks[..])
    }

    /// Warns of what has gone amiss in rolls, such as a draw from an empty list: once for each place.
    pub(super) fn report(&mut self, lists: &Lists, diagnostics: &mut Diagnostics) {
        self.engine
            .notices
            .report(&lists.grammar.program, diagnostics);
    }

    /// Forgets the warnings of rolls that were only tried.
    pub(super) fn discard_warnings(&mut self) {
        self.engine.notices.discard();
    }
}
