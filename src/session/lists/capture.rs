//! From state to play: turns what the engine's journal holds into edits.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::play::{Card, Edit, Effect, Layer, Made, Override, Pile};
use super::{FileList, ListsSession};
use crate::grammar::engine::{Change, Slot, Value};
use crate::grammar::program::{AssignId, NameId};
use crate::grammar::syntax::{Name, Operator};
use crate::session::PROMPT;

const MAX_LAYERS: usize = 256;

impl ListsSession {
    /// Brings play up to date with the state, and gives the effects that take it back.
    pub(super) fn capture(&mut self) -> Vec<Effect> {
        // For each name bound anew: what it was, and the part of the journal that made its new value.
        let mut rebound: BTreeMap<NameId, (Slot, Range<usize>)> = BTreeMap::new();
        for (at, change) in self.state.changes().enumerate() {
            if let Change::Bound { name, old, since } = change {
                let (_, making) = rebound.entry(name).or_insert((old, 0..0));
                if since < at {
                    *making = since..at;
                }
            }
        }
        rebound.retain(|&name, (old, _)| !self.state.slot(name).continues(old));

        let mut effects = Vec::new();
        let mut draws = Vec::new();
        for (at, change) in self.state.changes().enumerate() {
            let Change::Toggled {
                name,
                slot,
                item,
                drawn,
            } = change
            else {
                continue;
            };
            let pile = match self.file_lists.get(&name) {
                Some(list) if slot.origin == Some(list.origin) => Pile::File,
                _ if !rebound.contains_key(&name)
                    && self.state.slot(name).continues(&slot)
                    && self.play.overrides.contains_key(self.name(name)) =>
                {
                    Pile::Override
                }
                _ => continue,
            };
            let item = self
                .state
                .contents_of(&self.grammar.program, &slot)
                .spelled(item)
                .into_owned();
            let card = Card {
                list: Name::new(self.name(name)),
                pile,
                item,
            };
            draws.extend(drawn.then(|| (at, card.clone())));
            effects.push(if drawn {
                Effect::Draw(card)
            } else {
                Effect::Return(card)
            });
        }
        for (name, (old, making)) in rebound {
            let own = &draws[draws.partition_point(|draw| draw.0 < making.start)
                ..draws.partition_point(|draw| draw.0 < making.end)];
            effects.push(self.binding(
                name,
                &old,
                own.iter().map(|(_, card)| card.clone()).collect(),
            ));
        }
        self.state.commit();
        let opposites: Vec<Effect> = effects
            .into_iter()
            .map(|effect| self.play.apply(effect))
            .collect();
        self.edits
            .extend(opposites.iter().cloned().map(Edit::Effect));
        opposites
    }

    /// Describes what a name now holds.
    fn binding(&mut self, name: NameId, old: &Slot, mut draws: Vec<Card>) -> Effect {
        let top = *self.state.slot(name);
        let file = self.file_lists.get(&name).copied();
        if let Some(origin) = top.origin
            && let Some(key) = self.selection_keys.get(&origin)
            && file.is_none_or(|file| file.origin != origin || file.value != top.value)
        {
            let effect = Effect::Selection(key.clone(), Some(self.made(&top, origin, draws, None)));
            if file.is_some_and(|file| file.origin == origin) {
                self.file_lists.insert(
                    name,
                    FileList {
                        origin,
                        value: top.value,
                    },
                );
            }
            return effect;
        }
        let mut layers = Vec::new();
        let mut over_file = false;
        for slot in self
            .state
            .layers(name)
            .filter(|slot| slot.value != Value::Undefined)
        {
            let Some(origin) = slot.origin else { continue };
            if file.is_some_and(|file| file.origin == origin) {
                over_file = true;
                break;
            }
            let contents = self.state.contents_of(&self.grammar.program, slot);
            let drawn = (0..contents.len())
                .filter(|&item| contents.is_drawn(item))
                .map(|item| contents.spelled(item).into_owned());
            layers.push(Layer {
                made: self.made(
                    slot,
                    origin,
                    std::mem::take(&mut draws),
                    layers.is_empty().then_some(old),
                ),
                drawn: drawn.collect(),
            });
            // A Tracery grammar that pushes on every roll and never pops would grow without end.
            if layers.len() == MAX_LAYERS {
                break;
            }
        }
        layers.reverse();
        let text = Name::new(self.name(name));
        let as_in_files = layers.is_empty() && (over_file || file.is_none());
        let over = (!as_in_files).then(|| Override {
            against: self.file_fingerprint(&text),
            over_file,
            layers,
        });
        Effect::Override(text, over)
    }

    fn made(
        &self,
        slot: &Slot,
        origin: AssignId,
        draws: Vec<Card>,
        old: Option<&Slot>,
    ) -> Arc<Made> {
        let program = &self.grammar.program;
        let statement = program.keep(origin);
        let value = (statement.operator != Operator::Define)
            .then(|| self.state.contents_of(program, slot).keep());
        let reads_itself = value.is_some()
            && statement
                .list
                .items
                .iter()
                .any(|item| mentions(&item.text, &statement.name));
        let old = old.filter(|old| reads_itself && old.value != Value::Undefined);
        let before = old.map(|old| self.state.contents_of(program, old).keep());
        Arc::new(Made {
            statement,
            value,
            before,
            draws,
            typed: self.is_typed(origin),
        })
    }

    pub(super) fn is_typed(&self, origin: AssignId) -> bool {
        let source = self
            .grammar
            .program
            .source(self.grammar.program.assign(origin).code);
        source.path().is_none() && source.name() == PROMPT
    }
}

/// Whether a reference in the text starts with the name.
fn mentions(text: &str, name: &str) -> bool {
    text.split(['(', '{'])
        .skip(1)
        .any(|rest| rest.trim_start().starts_with(name))
}
