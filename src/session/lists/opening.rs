//! The files' own text. Its closing lines count as the first roll, so that `:tree`, `:reroll` and
//! `:again` work on what a session opens with.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::ListsSession;
use super::plan::{Plan, carry_locks};
use super::provenance::Lineage;
use super::replay::Replay;
use super::script::{Halt, ScriptRun};
use super::session_state::{Edit, Effect, Roll, TextOrigin};
use crate::grammar::Step;
use crate::grammar::engine::{Choice, ChoiceSpan, MAX_CHOICES, Tracer};
use crate::grammar::program::{Code, Line};
use crate::grammar::syntax::{Name, Notation, Operator};
use crate::session::{Context, Reply};

/// The escape that joins the lines in the roll's text.
const BREAK: &str = "\\n";

/// The roll so far.
pub(super) struct Opening<'a> {
    /// The first of the closing lines, until it is reached.
    awaited: Option<Code>,
    replay: Replay<'a>,
    /// Where in the roll's text the next line starts.
    offset: u32,
    /// Its lines, each with its line break.
    result: String,
    choices: Vec<Choice>,
    spans: Vec<ChoiceSpan>,
    consulted: BTreeSet<Name>,
    effects: Vec<Effect>,
}

impl Opening<'_> {
    /// Whether the next printed line is a closing line.
    pub(super) fn reaches(&mut self, line: Line) -> bool {
        self.awaited.take_if(|first| *first == line.code);
        self.awaited.is_none()
    }

    /// Shows the lines that came before an error, and gives the ways back from them.
    pub(super) fn abandon(mut self, reply: &mut Reply) -> Vec<Effect> {
        if self.result.pop().is_some() {
            reply.result(self.result);
        }
        self.effects
    }

    fn add_line(&mut self, line: Line, text: &str, tracer: Tracer, effects: Vec<Effect>) {
        let earlier = self.choices.len();
        for mut choice in tracer.choices.into_iter().take(MAX_CHOICES - earlier) {
            match &mut choice.parent {
                Some(parent) => *parent += earlier,
                None => choice.offset += self.offset,
            }
            self.choices.push(choice);
        }
        let start = self.result.len();
        for span in tracer
            .spans
            .into_iter()
            .filter(|span| earlier + span.choice < MAX_CHOICES)
        {
            self.spans.push(ChoiceSpan {
                choice: earlier + span.choice,
                range: start + span.range.start..start + span.range.end,
            });
        }
        let is_undone_by_reroll = |effect: &Effect| !matches!(effect, Effect::Selection(..));
        self.effects
            .extend(effects.into_iter().filter(is_undone_by_reroll));
        self.result.extend([text, "\n"]);
        self.offset += (line.written.len() + BREAK.len()) as u32;
    }
}

impl ListsSession {
    /// The printed lines that no selection follows, as far back as they share a notation.
    fn closing_lines(&self) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for step in self.grammar.script.iter().rev() {
            match *step {
                Step::Print(line) => {
                    let joins = |later: &Line| {
                        later.notation == line.notation && line.notation != Notation::Tracery
                    };
                    if !lines.last().is_none_or(joins) {
                        break;
                    }
                    lines.push(line);
                }
                Step::Assign(id) => {
                    let selects = self.grammar.program.assign(id).operator != Operator::Define;
                    if selects && !lines.is_empty() {
                        break;
                    }
                }
                Step::Muted(_) | Step::Broken(..) => {}
            }
        }
        lines.reverse();
        lines
    }

    /// The closing lines as one text.
    pub(super) fn closing_text(&self) -> Option<(String, Notation)> {
        let lines = self.closing_lines();
        let spelled: Vec<&str> = lines
            .iter()
            .map(|line| line.written.of(self.grammar.program.all_text()))
            .collect();
        Some((spelled.join(BREAK), lines.first()?.notation))
    }

    pub(super) fn opening<'a>(&self, run: &'a ScriptRun<'_>) -> Opening<'a> {
        Opening {
            awaited: self.closing_lines().first().map(|line| line.code),
            replay: Replay::new(&run.closing, run.guidance),
            offset: 0,
            result: String::new(),
            choices: Vec::new(),
            spans: Vec::new(),
            consulted: BTreeSet::new(),
            effects: Vec::new(),
        }
    }

    pub(super) fn print_closing_line(
        &mut self,
        line: Line,
        lineage: &Lineage,
        opening: &mut Opening<'_>,
        context: &mut Context<'_>,
    ) -> Result<(), Halt> {
        opening
            .replay
            .go_on_from(opening.choices.len(), opening.offset);
        let evaluation = self.evaluate_guided(line, &mut opening.replay, context);
        let tracer = evaluation
            .map_err(Halt::Failed)?
            .finished()
            .map_err(|mut halt| {
                if let Halt::Paused(pending) = &mut halt {
                    pending.before.insert_str(0, &opening.result);
                }
                halt
            })?;
        let effects = self.record_changes(&tracer, lineage);
        opening.consulted.extend(self.consulted(&tracer));
        opening.add_line(line, self.engine.output.text_from(0), tracer, effects);
        Ok(())
    }

    /// Shows the closing lines too.
    pub(super) fn keep_as_last_roll(
        &mut self,
        mut opening: Opening<'_>,
        plan: &Plan,
        reply: &mut Reply,
    ) {
        let Some((text, notation)) = self.closing_text() else {
            return;
        };
        opening.result.pop();
        let mut roll = Roll {
            text,
            notation,
            origin: TextOrigin::Files,
            result: String::new(),
            complete: opening.choices.len() < MAX_CHOICES,
            spans: Vec::new(),
            locks: carry_locks(&plan.choices, &plan.locks, &opening.choices),
            choices: opening.choices,
            consulted: opening.consulted,
        };
        roll.keep_result(&opening.result, &opening.spans);
        let roll = Arc::new(roll);
        self.apply_logged(Edit::Roll(Some(roll.clone()), opening.effects));
        reply.push(self.result_of(&roll, opening.result, opening.spans, Vec::new()));
    }
}
