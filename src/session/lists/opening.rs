//! The files' own text. Its closing lines count as the first roll, so that `:tree`, `:reroll` and
//! `:again` work on what a session opens with.

use std::sync::Arc;

use super::ListsSession;
use super::play::{Effect, Roll};
use super::roll::Guided;
use crate::grammar::Step;
use crate::grammar::engine::{AtRandom, Choice, MAX_CHOICES};
use crate::grammar::program::{Code, Line};
use crate::grammar::syntax::{Notation, Operator};
use crate::session::Context;
use crate::source::Diagnostic;

/// What parts the lines in the roll's text.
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

impl ListsSession {
    /// The printed lines that no selection follows, as far back as they share a notation.
    fn closing_lines(&self) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for step in self.grammar.script.iter().rev() {
            match *step {
                Step::Print(line)
                    if lines.last().is_none_or(|later| {
                        later.notation == line.notation && line.notation != Notation::Tracery
                    }) =>
                {
                    lines.push(line)
                }
                Step::Print(_) => break,
                Step::Assign(id)
                    if !lines.is_empty()
                        && self.grammar.program.assign(id).operator != Operator::Define =>
                {
                    break;
                }
                _ => {}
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
        let Guided::Finished(tracer) = self.guided(line, &mut AtRandom, context)? else {
            return Ok(());
        };
        let effects = self.capture();
        let text = self.engine.output.text_from(0);
        context.reply.result(text);
        opening.awaited.take_if(|first| *first == line.code);
        if opening.awaited.is_none() {
            let earlier = opening.choices.len();
            let renumbered = tracer
                .choices
                .into_iter()
                .map(|choice| match choice.parent {
                    Some(parent) => Choice {
                        parent: Some(earlier + parent),
                        ..choice
                    },
                    None => Choice {
                        offset: opening.offset + choice.offset,
                        ..choice
                    },
                });
            opening
                .choices
                .extend(renumbered.take(MAX_CHOICES - earlier));
            opening.effects.extend(
                effects
                    .into_iter()
                    .filter(|effect| !matches!(effect, Effect::Selection(..))),
            );
            opening.result = Roll::excerpt(
                &[
                    opening.result.as_str(),
                    if opening.offset > 0 { "\n" } else { "" },
                    text,
                ]
                .concat(),
            );
            opening.offset += (line.written.len() + BREAK.len()) as u32;
        }
        Ok(())
    }

    pub(super) fn keep_as_last_roll(
        &mut self,
        Opening {
            result,
            choices,
            effects,
            ..
        }: Opening,
    ) {
        if let Some((text, notation)) = self.closing_text() {
            let complete = choices.len() < MAX_CHOICES;
            self.play.roll = Some(Arc::new(Roll {
                text,
                notation,
                of_files: true,
                result,
                choices,
                complete,
            }));
            self.play.roll_effects = effects;
        }
    }
}
