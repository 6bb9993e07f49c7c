//! `:tree`: the last roll's choices, folded if there are too many to read.

use super::ListsSession;
use super::reroll::choice_numbered;
use crate::grammar::engine::{Choice, ChoiceId, Outcome};
use crate::session::outline::Outline;
use crate::session::{Cell, Command, Context, Role, Styled};
use crate::source::Diagnostic;
use crate::source::wording::{clip, count, percent};

fn row(id: ChoiceId, choice: &Choice, lines: String) -> Vec<Cell> {
    let label = match (&choice.list, choice.outcome) {
        (Some(list), Outcome::Item { drawn: true, .. }) => format!("{{{}}}", clip(list, 40)),
        (Some(list), _) => format!("({})", clip(list, 40)),
        (None, _) => clip(&choice.written, 32).into_owned(),
    };
    let (item, chance) = match choice.outcome {
        Outcome::Item {
            index, of, chance, ..
        } => (format!("{}/{of}", index.saturating_add(1)), percent(chance)),
        Outcome::Total { .. } => Default::default(),
    };
    let place = if choice.file.is_empty() {
        "prompt".into()
    } else {
        format!(
            "{}:{}",
            super::listing::short_name(&choice.file),
            choice.line
        )
    };
    let faint = |text| Styled::new(Role::Faint, text);
    vec![
        Cell::Left(
            faint(lines)
                .and(Role::Number, format!("{} ", id + 1))
                .and(Role::Name, label),
        ),
        Cell::Wide(clip(&choice.text, 60).into()),
        Cell::Right(faint(item)),
        Cell::Right(faint(chance)),
        Cell::Left(faint(place)),
    ]
}

impl ListsSession {
    pub(in crate::session) fn show_tree(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let roll = self.last_roll()?;
        let first = if command.argument().is_empty() {
            0
        } else {
            choice_numbered(&roll, command.argument())?
        };
        let shown = &roll.result[..roll.result.floor_char_boundary(800)];
        context.reply.prose(Styled::new(Role::Strong, shown).and(
            Role::Faint,
            if shown.len() < roll.result.len() {
                "…"
            } else {
                ""
            },
        ));
        if roll.choices.is_empty() {
            context.reply.remark("that roll made no choices");
            return Ok(());
        }
        let outline = Outline::new(
            roll.choices.iter().map(|choice| choice.parent).collect(),
            first,
        );
        context
            .reply
            .table(outline.rows(&|id, lines| row(id, &roll.choices[id], lines)));
        if !roll.complete {
            context.reply.remark(format!(
                "only the first {} were kept",
                count(roll.choices.len(), "choice")
            ));
        }
        Ok(())
    }
}
