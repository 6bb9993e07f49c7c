//! The files' own text. Its closing lines count as the first roll, so that `:tree`, `:reroll` and
//! `:again` work on what a session opens with.

use std::sync::Arc;

use super::ListsSession;
use super::roll::Evaluation;
use super::session_state::{Effect, Roll, TextOrigin};
use super::tree::traced_result;
use crate::grammar::Step;
use crate::grammar::engine::{AtRandom, Choice, MAX_CHOICES};
use crate::grammar::program::{Code, Line};
use crate::grammar::syntax::{Notation, Operator};
use crate::session::Context;
use crate::source::Diagnostic;

/// The escape that joins the lines in the roll's text.
const BREAK: &str = "\\n";

/// The roll so far.
pub(super) struct Opening {
    /// The first of the closing lines, until it is reached.
    awaited: Option<Code>,
    /// Where in the roll's text the next line starts.
    offset: u32,
    result: String,
    choices: Vec<Choice>,
    effects: Vec<Effect>,
}

impl Opening {
    fn add_line(&mut self, line: Line, text: &str, choices: Vec<Choice>, effects: Vec<Effect>) {
        let earlier = self.choices.len();
        for mut choice in choices.into_iter().take(MAX_CHOICES - earlier) {
            match &mut choice.parent {
                Some(parent) => *parent += earlier,
                None => choice.offset += self.offset,
            }
            self.choices.push(choice);
        }
        let is_undone_by_reroll = |effect: &Effect| !matches!(effect, Effect::Selection(..));
        self.effects
            .extend(effects.into_iter().filter(is_undone_by_reroll));
        let separator = if self.offset > 0 { "\n" } else { "" };
        self.result = Roll::excerpt(&[&self.result, separator, text].concat());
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

    pub(super) fn opening(&self) -> Opening {
        let awaited = self.closing_lines().first().map(|line| line.code);
        Opening {
            awaited,
            offset: 0,
            result: String::new(),
            choices: Vec::new(),
            effects: Vec::new(),
        }
    }

    pub(super) fn print_line(
        &mut self,
        line: Line,
        opening: &mut Opening,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.state.commit();
        let Evaluation::Finished(tracer) = self.evaluate_guided(line, &mut AtRandom, context)?
        else {
            return Ok(());
        };
        let effects = self.record_changes();
        let text = self.engine.output.text_from(0);
        opening.awaited.take_if(|first| *first == line.code);
        if opening.awaited.is_none() {
            let earlier = opening.choices.len();
            context.reply.push(traced_result(text, &tracer, earlier));
            opening.add_line(line, text, tracer.choices, effects);
        } else {
            context.reply.result(text);
        }
        Ok(())
    }

    pub(super) fn keep_as_last_roll(&mut self, opening: Opening) {
        let Some((text, notation)) = self.closing_text() else {
            return;
        };
        self.session_state.roll = Some(Arc::new(Roll {
            text,
            notation,
            origin: TextOrigin::Files,
            result: opening.result,
            complete: opening.choices.len() < MAX_CHOICES,
            choices: opening.choices,
        }));
        self.session_state.roll_effects = opening.effects;
    }
}
