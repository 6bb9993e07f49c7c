//! A roll's choices as replies: in its result, and in `:tree`. A selection's hang under a reading of it.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::ListsSession;
use super::holds::{Hold, Holds, Reach};
use super::selection::{Maker, MakerId, Selection};
use super::session_state::Roll;
use crate::grammar::engine::{self, ChoiceId, ChoiceSpan, Outcome};
use crate::grammar::syntax::unescape;
use crate::session::outline::Outline;
use crate::session::reply::{
    Choice, ChoiceKind, ChoiceNumber, ChoiceTree, Entry, Generated, ItemTaken, Location, Lock,
};
use crate::session::{Command, Context, choice_number};
use crate::source::Diagnostic;
use crate::source::wording::count;

/// How many selections deep a tree or a result goes. `:tree N` goes on from there.
const MAX_DEPTH: usize = 8;
/// How many of its selections' choices a result names.
const MAX_PARTS_IN_RESULT: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Readings {
    First,
    All,
}

struct Row {
    /// The index of its parent's row.
    parent: Option<usize>,
    choice: Choice,
    text: Box<str>,
    place: (MakerId, ChoiceId),
}

/// Where a selection's choices hang.
#[derive(Clone, Default)]
struct Reading {
    number: Option<Arc<ChoiceNumber>>,
    row: Option<usize>,
    depth: usize,
}

struct TreeBuilder<'a> {
    session: &'a ListsSession,
    holds: Holds,
    readings: Readings,
    /// The selections that the top of the tree reads, which hang there even if they are read deeper first.
    read_at_top: HashSet<u64>,
    hung: HashSet<u64>,
    selections: Vec<Selection>,
    rows: Vec<Row>,
}

impl TreeBuilder<'_> {
    fn add(&mut self, maker: &Maker, under: &Reading) {
        let choices = maker.choices();
        let mut rows: Vec<Option<usize>> = Vec::with_capacity(choices.len());
        for (id, source) in self.session.sources(maker).into_iter().enumerate() {
            let choice = &choices[id];
            let has_children = choices
                .get(id + 1)
                .is_some_and(|next| next.parent == Some(id));
            let is_repeat = match &source {
                Source::List => false,
                Source::Selection(read) => read.is_single() && self.hung.contains(&read.serial()),
                Source::MadeInPlace { is_first, .. } => !is_first,
            };
            let is_folded = self.readings == Readings::First && !maker.locks().contains(&id);
            if is_repeat && is_folded && !has_children {
                rows.push(None);
                continue;
            }
            let row = self.rows.len();
            rows.push(Some(row));
            self.rows.push(Row {
                parent: choice.parent.map_or(under.row, |parent| rows[parent]),
                choice: describe(maker, id, under.number.as_ref(), &source, &self.holds),
                text: choice.text.clone(),
                place: (maker.id(), id),
            });
            let Some(selection) = source.into_selection().filter(|it| it.serial() != 0) else {
                continue;
            };
            let belongs_here = under.depth == 0 || !self.read_at_top.contains(&selection.serial());
            let is_first =
                belongs_here && under.depth < MAX_DEPTH && self.hung.insert(selection.serial());
            if is_first {
                let reading = Reading {
                    number: Some(Arc::new(self.rows[row].choice.number.clone())),
                    row: Some(row),
                    depth: under.depth + 1,
                };
                self.selections.push(selection.clone());
                self.add(&Maker::Selection(selection), &reading);
            }
        }
    }
}

/// What a choice was made from.
enum Source {
    /// Or dice, or items in place.
    List,
    Selection(Selection),
    /// A selection that its own maker has made, whose choices have numbers beside its own.
    MadeInPlace {
        /// Whether nothing has read it since it was made.
        is_first: bool,
        is_locked: bool,
    },
}

impl Source {
    fn into_selection(self) -> Option<Selection> {
        match self {
            Self::Selection(selection) => Some(selection),
            Self::List | Self::MadeInPlace { .. } => None,
        }
    }
}

/// The list's name, or else how the choice is written.
pub(super) fn label(choice: &engine::Choice) -> &Arc<str> {
    choice.list.as_ref().unwrap_or(&choice.written)
}

fn describe(
    maker: &Maker,
    id: ChoiceId,
    within: Option<&Arc<ChoiceNumber>>,
    source: &Source,
    holds: &Holds,
) -> Choice {
    let choice = &maker.choices()[id];
    let number = |id: ChoiceId| ChoiceNumber::new(within.cloned(), id);
    let read = match source {
        Source::Selection(read) if read.is_single() => Some(&read.binding),
        Source::Selection(_) | Source::MadeInPlace { .. } | Source::List => None,
    };
    let is_reading = read.is_some() || matches!(source, Source::MadeInPlace { .. });
    let is_locked = read.is_some_and(|read| read.provenance.is_locked)
        || matches!(
            source,
            Source::MadeInPlace {
                is_locked: true,
                ..
            }
        );
    let is_kept = read.is_some_and(|read| holds.keeps(read));
    let kind = match (&choice.list, choice.outcome) {
        (Some(_), Outcome::Item { drawn: true, .. }) => ChoiceKind::Draw,
        (Some(_), _) if is_reading => ChoiceKind::Reading,
        (Some(_), _) => ChoiceKind::Pick,
        (None, _) => ChoiceKind::InPlace,
    };
    let item = match choice.outcome {
        Outcome::Item {
            index, of, chance, ..
        } if !is_reading => Some(ItemTaken {
            // A saved session may hold any index.
            number: index.saturating_add(1),
            of,
            chance,
        }),
        _ => None,
    };
    let location = (!choice.file.is_empty()).then(|| Location {
        file: choice.file.clone(),
        line: choice.line,
    });
    let lock = if is_locked || maker.locks().contains(&id) {
        Some(Lock::Locked)
    } else if holds.on(maker, id) != Hold::Free || is_kept {
        Some(Lock::Held)
    } else {
        None
    };
    Choice {
        number: number(id),
        parent: choice
            .parent
            .map(number)
            .or_else(|| within.map(|it| (**it).clone())),
        kind,
        label: label(choice).clone(),
        item,
        location,
        lock,
    }
}

/// A maker's part of a result.
struct Stretch {
    maker: Maker,
    spans: Vec<ChoiceSpan>,
    /// Where in the result its text starts.
    start: usize,
    under: Reading,
}

impl ListsSession {
    /// One for each choice.
    fn sources(&self, maker: &Maker) -> Vec<Source> {
        // For each name made in place so far, whether it is still unread.
        let mut made: HashMap<&str, bool> = HashMap::new();
        let mut sources = Vec::new();
        for (id, choice) in maker.choices().iter().enumerate() {
            let read = self.reading(maker, id);
            let is_single = matches!(choice.outcome, Outcome::Item { of: 1, .. });
            let list = choice
                .list
                .as_deref()
                .filter(|_| choice.list != choice.selection);
            sources.push(match list.and_then(|list| made.get_mut(list)) {
                Some(is_unread) if is_single => Source::MadeInPlace {
                    is_first: std::mem::take(is_unread),
                    is_locked: read.is_some_and(|it| it.binding.provenance.is_locked),
                },
                Some(_) => Source::List,
                None => read.map_or(Source::List, Source::Selection),
            });
            if let Some(name) = &choice.selection {
                made.insert(name, true);
            }
        }
        sources
    }

    fn tree_of(
        &self,
        maker: &Maker,
        within: Option<Arc<ChoiceNumber>>,
        readings: Readings,
    ) -> TreeBuilder<'_> {
        let read = (0..maker.choices().len()).filter_map(|id| self.reading(maker, id));
        let mut tree = TreeBuilder {
            session: self,
            holds: self.holds(Reach::Needed),
            readings,
            read_at_top: read.map(|selection| selection.serial()).collect(),
            hung: HashSet::new(),
            selections: Vec::new(),
            rows: Vec::new(),
        };
        let top = Reading {
            number: within,
            ..Reading::default()
        };
        tree.add(maker, &top);
        tree
    }

    /// In the order made.
    pub(super) fn selections_in_tree(&self, roll: &Arc<Roll>) -> Vec<Selection> {
        let mut selections = self
            .tree_of(&Maker::Roll(roll.clone()), None, Readings::First)
            .selections;
        selections.sort_by_key(Selection::serial);
        selections
    }

    /// That of the last roll's first reading of it.
    pub(super) fn number_of(&self, selection: &Selection) -> Option<ChoiceNumber> {
        let maker = Maker::Roll(self.session_state.roll.clone()?);
        let id = *maker.choices_from(selection.name()).first()?;
        Some(ChoiceNumber::new(None, id))
    }

    pub(super) fn numbers_in_tree(&self) -> HashMap<(MakerId, ChoiceId), ChoiceNumber> {
        let Some(roll) = self.session_state.roll.clone() else {
            return HashMap::new();
        };
        let rows = self.tree_of(&Maker::Roll(roll), None, Readings::All).rows;
        rows.into_iter()
            .map(|row| (row.place, row.choice.number))
            .collect()
    }

    pub(in crate::session) fn show_tree(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let roll = self.last_roll()?;
        let whole = Maker::Roll(roll.clone());
        let readings = match command.argument() {
            choice_number::ALL => Readings::All,
            _ => Readings::First,
        };
        let mut rows = self.tree_of(&whole, None, readings).rows;
        let mut first = 0;
        if !matches!(command.argument(), "" | choice_number::ALL) {
            let target = self.target(command.argument())?;
            let number = target.number();
            let find = |rows: &[Row]| rows.iter().position(|row| row.choice.number == number);
            if find(&rows).is_none() {
                rows = self
                    .tree_of(&target.maker, target.within, Readings::All)
                    .rows;
            }
            first = find(&rows).unwrap_or_default();
        }
        let parents = rows.iter().map(|row| row.parent).collect();
        let number = |id: usize| rows[id].choice.number.clone();
        let describe = |id: usize| (rows[id].choice.clone(), rows[id].text.to_string());
        context.reply.push(Entry::Tree(ChoiceTree {
            result: Some(roll.result.clone()),
            rows: Outline::new(parents, first).rows(&number, &describe),
        }));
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

    /// The last roll as it was shown, or as much of it as is kept.
    pub(super) fn last_result(&self) -> Option<Entry> {
        let roll = self.session_state.roll.as_ref()?;
        Some(self.result_of(roll, roll.result.clone(), roll.spans.clone(), Vec::new()))
    }

    pub(super) fn result_of(
        &self,
        roll: &Arc<Roll>,
        text: String,
        spans: Vec<ChoiceSpan>,
        changed: Vec<Range<usize>>,
    ) -> Entry {
        let holds = self.holds(Reach::Needed);
        let mut result = Generated {
            text,
            changed,
            ..Generated::default()
        };
        let mut waiting = VecDeque::from([Stretch {
            maker: Maker::Roll(roll.clone()),
            spans,
            start: 0,
            under: Reading::default(),
        }]);
        let mut parts = 0;
        while let Some(Stretch {
            maker,
            spans,
            start,
            under,
        }) = waiting.pop_front()
        {
            let first = result.choices.len();
            let mut read = Vec::new();
            for (id, source) in self.sources(&maker).into_iter().enumerate() {
                result
                    .choices
                    .push(describe(&maker, id, under.number.as_ref(), &source, &holds));
                read.push(source.into_selection());
            }
            for span in spans {
                let range =
                    start.saturating_add(span.range.start)..start.saturating_add(span.range.end);
                let selection = read.get_mut(span.choice).and_then(Option::take);
                let has_room = under.depth < MAX_DEPTH && parts < MAX_PARTS_IN_RESULT;
                // A suffix may have made the text longer, and then its parts are somewhere else.
                if let Some(selection) =
                    selection.filter(|it| has_room && text_length(it) == range.len())
                {
                    parts += selection.binding.provenance.known_choices().len();
                    waiting.push_back(Stretch {
                        spans: selection.binding.provenance.spans.clone(),
                        maker: Maker::Selection(selection),
                        start: range.start,
                        under: Reading {
                            number: Some(Arc::new(
                                result.choices[first + span.choice].number.clone(),
                            )),
                            row: None,
                            depth: under.depth + 1,
                        },
                    });
                }
                let choice = first + span.choice;
                result.spans.push(ChoiceSpan { choice, range });
            }
        }
        Entry::Result(result)
    }
}

fn text_length(selection: &Selection) -> usize {
    let mut length = 0;
    for item in selection.binding.value.iter().flat_map(|list| &list.items) {
        unescape(&item.text, |piece| length += piece.len());
    }
    length
}
