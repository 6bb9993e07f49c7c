//! The session state, apart from any program: what has been typed, selected and drawn.
//!
//! Everything here is known by name and spelling. So this one record is what a reload carries over,
//! what undo edits, and what a saved session holds; the engine's state is built from it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::grammar::engine::Choice;
use crate::grammar::program::{KeptList, KeptStatement};
use crate::grammar::syntax::{Dialect, Name, Notation, StatementKind};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SessionState {
    /// The dialect of what is typed.
    pub(super) dialect: Dialect,
    /// The dialect of files that name none, if it is not to be detected.
    pub(super) file_dialect: Option<Dialect>,
    /// What the files' own selections chose, by the statement's fingerprint.
    pub(super) selections: BTreeMap<String, Arc<Made>>,
    /// The items drawn from the files' lists. They stay while the list is away.
    pub(super) drawn: BTreeMap<Name, BTreeSet<String>>,
    /// The names that are not what the files make them.
    pub(super) overrides: BTreeMap<Name, Override>,
    /// The last good version of each statement that is broken now.
    pub(super) stand_ins: BTreeMap<Name, Arc<KeptStatement>>,
    pub(super) roll: Option<Arc<Roll>>,
    /// The edits that take the last roll back, to be applied last first.
    pub(super) roll_effects: Vec<Effect>,
}

/// The outcome of a statement.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Made {
    pub(super) statement: KeptStatement,
    /// None for `::`, whose value is its list.
    pub(super) value: Option<KeptList>,
    /// What the name held before, if the statement reads it, as `hp <! [[(hp)-d4]]` does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) before: Option<KeptList>,
    /// What it drew, which goes back if it is made anew.
    pub(super) draws: Vec<Card>,
    pub(super) typed: bool,
}

/// An item of one of a name's lists.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Card {
    pub(super) list: Name,
    pub(super) pile: Pile,
    pub(super) item: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Pile {
    File,
    /// The top layer of the name's override.
    Override,
}

/// With no layers and no file below them, it means that the name is forgotten.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Override {
    /// The fingerprint of the files' definition when this was made. It ends when that is edited.
    pub(super) against: Option<String>,
    /// Whether the layers only cover the files' list, as Tracery's pushes do.
    pub(super) over_file: bool,
    /// From the bottom up. Only pushes make more than one.
    pub(super) layers: Vec<Layer>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Layer {
    pub(super) made: Arc<Made>,
    pub(super) drawn: BTreeSet<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Roll {
    pub(super) text: String,
    pub(super) notation: Notation,
    /// Whether the text is the files' own, so that rolling it again should follow edits to it.
    pub(super) of_files: bool,
    /// The start of its result.
    pub(super) result: String,
    pub(super) choices: Vec<Choice>,
    /// False if it made too many choices to keep them all.
    pub(super) complete: bool,
}

/// Sets one fact about lists.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Effect {
    Draw(Card),
    Return(Card),
    Override(Name, Option<Override>),
    Selection(String, Option<Arc<Made>>),
}

/// Sets one fact of play. Applying it gives the edit that sets it back.
pub(crate) enum Edit {
    Effect(Effect),
    Roll(Option<Arc<Roll>>, Vec<Effect>),
    Dialect(Dialect),
}

impl SessionState {
    pub(super) fn apply(&mut self, effect: Effect) -> Effect {
        fn put<K: Ord + Clone, V>(
            map: &mut BTreeMap<K, V>,
            key: &K,
            value: Option<V>,
        ) -> Option<V> {
            match value {
                Some(value) => map.insert(key.clone(), value),
                None => map.remove(key),
            }
        }
        match effect {
            Effect::Override(name, new) => {
                Effect::Override(name.clone(), put(&mut self.overrides, &name, new))
            }
            Effect::Selection(key, new) => {
                Effect::Selection(key.clone(), put(&mut self.selections, &key, new))
            }
            Effect::Draw(card)
                if self
                    .pile(&card)
                    .is_some_and(|pile| !pile.insert(card.item.clone())) =>
            {
                Effect::Draw(card)
            }
            Effect::Draw(card) => Effect::Return(card),
            Effect::Return(card) => {
                let was_drawn = self.pile(&card).is_some_and(|pile| pile.remove(&card.item));
                if self.drawn.get(&card.list).is_some_and(BTreeSet::is_empty) {
                    self.drawn.remove(&card.list);
                }
                if was_drawn {
                    Effect::Draw(card)
                } else {
                    Effect::Return(card)
                }
            }
        }
    }

    fn pile(&mut self, card: &Card) -> Option<&mut BTreeSet<String>> {
        match card.pile {
            Pile::File => Some(self.drawn.entry(card.list.clone()).or_default()),
            Pile::Override => {
                Some(&mut self.overrides.get_mut(&card.list)?.layers.last_mut()?.drawn)
            }
        }
    }

    /// Every item that is out of a list that can be seen or may come back.
    pub(super) fn cards_out(&self) -> impl Iterator<Item = Card> + '_ {
        let files = self
            .drawn
            .iter()
            .map(|(list, items)| (list, Pile::File, items));
        let tops = self
            .overrides
            .iter()
            .filter_map(|(list, over)| Some((list, Pile::Override, &over.layers.last()?.drawn)));
        files.chain(tops).flat_map(|(list, pile, items)| {
            items.iter().map(move |item| Card {
                list: list.clone(),
                pile,
                item: item.clone(),
            })
        })
    }

    pub(super) fn all_made(&self) -> impl Iterator<Item = &Arc<Made>> {
        self.selections.values().chain(
            self.overrides
                .values()
                .flat_map(|over| &over.layers)
                .map(|layer| &layer.made),
        )
    }

    /// Says what is wrong with play that only a damaged file could hold.
    pub(in crate::session) fn check(&self) -> Result<(), String> {
        let parses =
            |kept: &KeptStatement| matches!(kept.parse("").1.kind, StatementKind::Assignment(_));
        let is_sound = |made: &Made| {
            parses(&made.statement) && made.as_definition().as_ref().is_none_or(parses)
        };
        let unsound = self
            .all_made()
            .find(|made| !is_sound(made))
            .map(|made| &made.statement.name);
        if let Some(name) = unsound.or(self
            .stand_ins
            .iter()
            .find(|(_, kept)| !parses(kept))
            .map(|(name, _)| name))
        {
            return Err(format!(
                "its list `{name}` has no items, or impossible weights"
            ));
        }
        let mut choices = self
            .roll
            .iter()
            .flat_map(|roll| roll.choices.iter().enumerate());
        match choices.find(|(id, choice)| choice.parent.is_some_and(|parent| parent >= *id)) {
            Some((id, _)) => Err(format!(
                "choice {} of its last roll comes before its parent",
                id + 1
            )),
            None => Ok(()),
        }
    }
}

impl Edit {
    /// Roughly the memory that it holds.
    pub(in crate::session) fn bytes(&self) -> usize {
        let of_made = |made: &Made| {
            made.value
                .iter()
                .flat_map(|list| &list.items)
                .map(|item| item.text.len())
                .sum::<usize>()
        };
        size_of::<Self>()
            + match self {
                Self::Roll(roll, effects) => {
                    roll.as_ref()
                        .map_or(0, |roll| size_of_val(&roll.choices[..]))
                        + size_of_val(&effects[..])
                }
                Self::Effect(Effect::Override(_, Some(over))) => {
                    over.layers.iter().map(|layer| of_made(&layer.made)).sum()
                }
                Self::Effect(Effect::Selection(_, Some(made))) => of_made(made),
                _ => 0,
            }
    }
}

impl Roll {
    /// As much of a result as is kept.
    pub(super) fn excerpt(result: &str) -> String {
        result[..result.floor_char_boundary(2000)].to_owned()
    }
}

impl Made {
    /// A `::` that gives the same value, unless the statement is one itself.
    pub(super) fn as_definition(&self) -> Option<KeptStatement> {
        let name = self.statement.name.clone();
        let operator = crate::grammar::syntax::Operator::Define;
        self.value.clone().map(|list| KeptStatement {
            name,
            operator,
            list,
        })
    }
}
