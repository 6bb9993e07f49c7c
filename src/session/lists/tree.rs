//! `:tree`: the last roll's choices, folded if there are too many to read.

use std::collections::VecDeque;

use super::ListsDesk;
use super::reroll::choice_numbered;
use crate::grammar::engine::{Choice, ChoiceId, Outcome};
use crate::session::{Cell, Command, Role, Styled, Turn};
use crate::source::Diagnostic;
use crate::source::wording::{clip, count, grouped, percent};

const MOST_ROWS: usize = 120;
const MOST_DEPTH: usize = 12;

struct Tree<'a> {
    choices: &'a [Choice],
    /// How many choices each has below it. They follow it directly.
    below: Vec<usize>,
}

impl<'a> Tree<'a> {
    fn new(choices: &'a [Choice]) -> Self {
        let mut below = vec![0; choices.len()];
        for (id, choice) in choices.iter().enumerate().rev() {
            if let Some(parent) = choice.parent {
                below[parent] += 1 + below[id];
            }
        }
        Self { choices, below }
    }

    /// A choice and its later siblings.
    fn row_from(&self, first: ChoiceId) -> impl Iterator<Item = ChoiceId> + '_ {
        let ids = std::iter::successors(Some(first), |&id| Some(id + 1 + self.below.get(id)?));
        ids.take_while(move |&id| {
            self.choices.get(id).is_some_and(|choice| choice.parent == self.choices[first].parent)
        })
    }

    fn children(&self, id: ChoiceId) -> impl Iterator<Item = ChoiceId> + '_ {
        self.row_from(id + 1).take_while(move |_| self.below[id] > 0)
    }

    /// Which choices to show: level by level, while there is room.
    fn unfolded(&self, first: ChoiceId) -> Vec<bool> {
        let mut shown = vec![false; self.choices.len()];
        let mut queue: VecDeque<(ChoiceId, usize)> =
            self.row_from(first).take(MOST_ROWS).map(|id| (id, 1)).collect();
        for _ in 0..MOST_ROWS {
            let Some((id, depth)) = queue.pop_front() else { break };
            shown[id] = true;
            if depth < MOST_DEPTH {
                queue.extend(self.children(id).take(MOST_ROWS).map(|child| (child, depth + 1)));
            }
        }
        shown
    }

    /// Recurses no deeper than is shown.
    fn draw(&self, first: ChoiceId, indent: &str, shown: &[bool], rows: &mut Vec<Vec<Cell>>) {
        let mut siblings = self.row_from(first).peekable();
        while let Some(id) = siblings.next() {
            if !shown[id] {
                let hidden: usize = std::iter::once(id).chain(siblings).map(|id| 1 + self.below[id]).sum();
                let fold = format!("{indent}└─ … {} more", grouped(hidden));
                return rows.push(vec![
                    Cell::Wide(Styled::new(Role::Faint, fold)),
                    Cell::Wide(Styled::new(Role::Keyword, format!(":tree {}", id + 1))),
                ]);
            }
            let (branch, stem) =
                if siblings.peek().is_some() { ("├─ ", "│  ") } else { ("└─ ", "   ") };
            rows.push(row(id, &self.choices[id], format!("{indent}{branch}")));
            if let Some(child) = self.children(id).next() {
                self.draw(child, &format!("{indent}{stem}"), shown, rows);
            }
        }
    }
}

fn row(id: ChoiceId, choice: &Choice, lines: String) -> Vec<Cell> {
    let label = match (&choice.list, choice.outcome) {
        (Some(list), Outcome::Item { drawn: true, .. }) => format!("{{{}}}", clip(list, 40)),
        (Some(list), _) => format!("({})", clip(list, 40)),
        (None, _) => clip(&choice.written, 24).into_owned(),
    };
    let (item, chance) = match choice.outcome {
        Outcome::Item { index, of, chance, .. } => {
            (format!("{}/{of}", index.saturating_add(1)), percent(chance))
        }
        Outcome::Total { .. } => Default::default(),
    };
    let place = if choice.file.is_empty() {
        "prompt".into()
    } else {
        format!("{}:{}", super::listing::short_name(&choice.file), choice.line)
    };
    let faint = |text| Styled::new(Role::Faint, text);
    vec![
        Cell::Left(faint(lines).and(Role::Number, format!("{} ", id + 1)).and(Role::Name, label)),
        Cell::Wide(clip(&choice.text, 60).into()),
        Cell::Right(faint(item)),
        Cell::Right(faint(chance)),
        Cell::Left(faint(place)),
    ]
}

impl ListsDesk {
    pub(super) fn show_tree(&self, command: &Command, turn: &mut Turn<'_>) -> Result<(), Diagnostic> {
        let roll = self.last_roll()?;
        let first =
            if command.argument().is_empty() { 0 } else { choice_numbered(&roll, command.argument())? };
        turn.reply.prose(Styled::new(Role::Strong, clip(&roll.result, 400)));
        if roll.choices.is_empty() {
            turn.reply.remark("that roll made no choices");
            return Ok(());
        }
        let (tree, mut rows) = (Tree::new(&roll.choices), Vec::new());
        tree.draw(first, "", &tree.unfolded(first), &mut rows);
        turn.reply.table(rows);
        if !roll.complete {
            turn.reply.remark(format!("only the first {} were kept", count(roll.choices.len(), "choice")));
        }
        Ok(())
    }
}
