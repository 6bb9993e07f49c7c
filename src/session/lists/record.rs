//! From the engine to the session state: turns what the engine's journal holds into edits.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::session_state::{Binding, Card, Edit, Effect, Layer, Override, Pile};
use super::{FileList, ListsSession};
use crate::grammar::engine::{Change, Slot, Value};
use crate::grammar::program::{AssignId, NameId};
use crate::grammar::syntax::{Name, Operator};
use crate::session::PROMPT;

/// A Tracery grammar that pushes on every roll and never pops would grow without end.
const MAX_LAYERS: usize = 256;

/// A name that the journal shows to have a new value.
struct Rebinding {
    old: Slot,
    /// The part of the journal that made the new value.
    making: Range<usize>,
}

struct Draw {
    /// Its place in the journal.
    at: usize,
    card: Card,
}

impl ListsSession {
    /// Brings the session state up to date with the engine's, and gives the effects that take it back.
    pub(super) fn record_changes(&mut self) -> Vec<Effect> {
        let rebound = self.rebindings();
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
                    && self.session_state.overrides.contains_key(self.name(name)) =>
                {
                    Pile::Override
                }
                // The list is gone, or its new layer will carry its own draws.
                _ => continue,
            };
            let contents = self.state.contents_of(&self.grammar.program, &slot);
            let card = Card {
                list: Name::new(self.name(name)),
                pile,
                item: contents.spelled(item).into_owned(),
            };
            if drawn {
                effects.push(Effect::Draw(card.clone()));
                draws.push(Draw { at, card });
            } else {
                effects.push(Effect::Return(card));
            }
        }
        for (name, Rebinding { old, making }) in rebound {
            let start = draws.partition_point(|draw| draw.at < making.start);
            let end = draws.partition_point(|draw| draw.at < making.end);
            let cards = draws[start..end].iter().map(|draw| draw.card.clone());
            effects.push(self.effect_of_rebinding(name, &old, cards.collect()));
        }
        self.state.commit();
        let opposites: Vec<Effect> = effects
            .into_iter()
            .map(|effect| self.session_state.apply(effect))
            .collect();
        self.edits
            .extend(opposites.iter().cloned().map(Edit::Effect));
        opposites
    }

    fn rebindings(&self) -> BTreeMap<NameId, Rebinding> {
        let mut rebound = BTreeMap::new();
        for (at, change) in self.state.changes().enumerate() {
            if let Change::Bound { name, old, since } = change {
                let rebinding = rebound
                    .entry(name)
                    .or_insert(Rebinding { old, making: 0..0 });
                if since < at {
                    rebinding.making = since..at;
                }
            }
        }
        rebound.retain(|&name, rebinding| !self.state.slot(name).continues(&rebinding.old));
        rebound
    }

    /// Describes what a name now holds: one of the files' selections, or an override.
    fn effect_of_rebinding(&mut self, name: NameId, old: &Slot, draws: Vec<Card>) -> Effect {
        let top = *self.state.slot(name);
        let file = self.file_lists.get(&name).copied();
        if let Some(origin) = top.origin
            && let Some(key) = self.selection_keys.get(&origin)
            && file.is_none_or(|file| file.origin != origin || file.value != top.value)
        {
            let binding = self.binding_of(&top, origin, draws, None);
            if file.is_some_and(|file| file.origin == origin) {
                let value = top.value;
                self.file_lists.insert(name, FileList { origin, value });
            }
            return Effect::Selection(key.clone(), Some(binding));
        }
        Effect::Override(
            Name::new(self.name(name)),
            self.override_of(name, old, draws),
        )
    }

    /// None if the name is as the files make it. `old` and `draws` belong to its top layer.
    fn override_of(&self, name: NameId, old: &Slot, mut draws: Vec<Card>) -> Option<Override> {
        let file = self.file_lists.get(&name);
        let mut layers = Vec::new();
        let mut over_file = false;
        let defined = |slot: &&Slot| slot.value != Value::Undefined;
        for slot in self.state.layers(name).filter(defined) {
            let Some(origin) = slot.origin else { continue };
            if file.is_some_and(|file| file.origin == origin) {
                over_file = true;
                break;
            }
            let contents = self.state.contents_of(&self.grammar.program, slot);
            let drawn = (0..contents.len())
                .filter(|&item| contents.is_drawn(item))
                .map(|item| contents.spelled(item).into_owned());
            let old = layers.is_empty().then_some(old);
            layers.push(Layer {
                binding: self.binding_of(slot, origin, std::mem::take(&mut draws), old),
                drawn: drawn.collect(),
            });
            if layers.len() == MAX_LAYERS {
                break;
            }
        }
        if layers.is_empty() && (over_file || file.is_none()) {
            return None;
        }
        layers.reverse();
        Some(Override {
            file_fingerprint: self.file_fingerprint(self.name(name)),
            over_file,
            layers,
        })
    }

    fn binding_of(
        &self,
        slot: &Slot,
        origin: AssignId,
        draws: Vec<Card>,
        old: Option<&Slot>,
    ) -> Arc<Binding> {
        let program = &self.grammar.program;
        let statement = program.keep(origin);
        let value = (statement.operator != Operator::Define)
            .then(|| self.state.contents_of(program, slot).keep());
        let mut items = statement.list.items.iter();
        let reads_itself =
            value.is_some() && items.any(|item| mentions(&item.text, &statement.name));
        let old = old.filter(|old| reads_itself && old.value != Value::Undefined);
        let before = old.map(|old| self.state.contents_of(program, old).keep());
        Arc::new(Binding {
            statement,
            value,
            before,
            draws,
            typed: self.is_typed(origin),
        })
    }

    pub(super) fn is_typed(&self, origin: AssignId) -> bool {
        let program = &self.grammar.program;
        let source = program.source(program.assign(origin).code);
        source.path().is_none() && source.name() == PROMPT
    }
}

/// Whether a reference in the text starts with the name.
fn mentions(text: &str, name: &str) -> bool {
    text.split(['(', '{'])
        .skip(1)
        .any(|rest| rest.trim_start().starts_with(name))
}
