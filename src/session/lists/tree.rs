//! A roll's choices as replies: in its result, and in `:tree`.

use super::ListsSession;
use super::reroll::choice_numbered;
use crate::grammar::engine::{self, ChoiceId, Outcome, Tracer};
use crate::session::outline::Outline;
use crate::session::reply::{
    Choice, ChoiceKind, ChoiceTree, Entry, Generated, ItemTaken, Location,
};
use crate::session::{Command, Context};
use crate::source::Diagnostic;
use crate::source::wording::count;

/// One line's text with its choices. In the roll that it is part of, `earlier` choices come before them.
pub(super) fn traced_result(text: &str, tracer: &Tracer, earlier: usize) -> Entry {
    let choices = tracer.choices.iter().enumerate();
    let choices = choices.map(|(id, choice)| describe(id, choice, earlier));
    Entry::Result(Generated {
        text: text.to_owned(),
        changed: tracer.changed.clone(),
        choices: choices.collect(),
        spans: tracer.spans.clone(),
    })
}

fn describe(id: ChoiceId, choice: &engine::Choice, earlier: usize) -> Choice {
    let number = |id: ChoiceId| earlier + id + 1;
    let kind = match (&choice.list, choice.outcome) {
        (Some(_), Outcome::Item { drawn: true, .. }) => ChoiceKind::Draw,
        (Some(_), _) => ChoiceKind::Pick,
        (None, _) => ChoiceKind::InPlace,
    };
    let item = match choice.outcome {
        Outcome::Item {
            index, of, chance, ..
        } => Some(ItemTaken {
            // A saved session may hold any index.
            number: index.saturating_add(1),
            of,
            chance,
        }),
        Outcome::Total { .. } => None,
    };
    let location = (!choice.file.is_empty()).then(|| Location {
        file: choice.file.clone(),
        line: choice.line,
    });
    Choice {
        number: number(id),
        parent: choice.parent.map(number),
        kind,
        label: choice.list.as_ref().unwrap_or(&choice.written).clone(),
        item,
        location,
    }
}

impl ListsSession {
    pub(in crate::session) fn show_tree(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let roll = self.last_roll()?;
        let first = match command.argument() {
            "" => 0,
            number => choice_numbered(&roll, number)?,
        };
        let parents = roll.choices.iter().map(|choice| choice.parent).collect();
        let rows = Outline::new(parents, first).rows(&|id| {
            let choice = &roll.choices[id];
            (describe(id, choice, 0), choice.text.to_string())
        });
        let result = Some(roll.result.clone());
        context.reply.push(Entry::Tree(ChoiceTree { result, rows }));
        if roll.choices.is_empty() {
            context.reply.remark("that roll made no choices");
        } else if !roll.complete {
            let kept = count(roll.choices.len(), "choice");
            context
                .reply
                .remark(format!("only the first {kept} were kept"));
        }
        Ok(())
    }
}
