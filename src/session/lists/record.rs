//! From the engine to the session state: turns what the engine's journal holds into edits.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::provenance::{Evaluated, Lineage, Provenance};
use super::session_state::{Binding, Card, Edit, Effect, Layer, Override, Pile};
use super::{FileList, ListsSession};
use crate::grammar::engine::{Change, Slot, Tracer, Value};
use crate::grammar::program::{AssignId, NameId};
use crate::grammar::syntax::{Name, Operator};
use crate::session::PROMPT;

/// A Tracery grammar that pushes on every roll and never pops would grow without end.
const MAX_LAYERS: usize = 256;

/// A name that the journal shows to have a new value.
pub(super) struct Rebinding {
    pub(super) old: Slot,
    /// The part of the journal that made the new value.
    making: Range<usize>,
}

pub(super) type Rebindings = BTreeMap<NameId, Rebinding>;

struct Draw {
    /// Its place in the journal.
    at: usize,
    card: Card,
}

impl ListsSession {
    /// Brings the session state up to date with the engine's, and gives the effects that take it back.
    pub(super) fn record_changes(&mut self, tracer: &Tracer, lineage: &Lineage) -> Vec<Effect> {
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
        let mut evaluated = Evaluated {
            tracer,
            lineage,
            rebound: &rebound,
            made: hashbrown::HashMap::new(),
        };
        let mut names: Vec<NameId> = rebound.keys().copied().collect();
        names.sort_by_key(|&name| {
            let making = self
                .state
                .slot(name)
                .origin
                .and_then(|origin| tracer.makings.get(&origin));
            making.map(|making| making.order)
        });
        for name in names {
            let journal = &rebound[&name].making;
            let start = draws.partition_point(|draw| draw.at < journal.start);
            let end = draws.partition_point(|draw| draw.at < journal.end);
            let cards = draws[start..end].iter().map(|draw| draw.card.clone());
            let made = self.binding_made(name, cards.collect(), &mut evaluated);
            effects.push(self.effect_of_rebinding(name, made));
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

    fn rebindings(&self) -> Rebindings {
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

    /// None unless the evaluation made what the name now holds, which it may only have uncovered.
    fn binding_made(
        &mut self,
        name: NameId,
        draws: Vec<Card>,
        evaluated: &mut Evaluated<'_>,
    ) -> Option<Arc<Binding>> {
        let slot = *self.state.slot(name);
        let making = evaluated.tracer.makings.get(&slot.origin?)?;
        let mut binding = self.binding_of(&slot, making.statement);
        binding.draws = draws;
        if binding.value.is_some() {
            binding.provenance = self.provenance_of(&binding, making, evaluated);
            let old = &evaluated.rebound[&name].old;
            // Otherwise the script, or what it has read, tells.
            let is_needed = !self.selection_keys.contains_key(&making.statement)
                && binding
                    .provenance
                    .reads
                    .iter()
                    .all(|read| read.name != binding.statement.name);
            if is_needed && old.value != Value::Undefined {
                binding.before = Some(self.state.contents_of(&self.grammar.program, old).keep());
            }
        }
        let binding = Arc::new(binding);
        evaluated
            .made
            .insert(name, (making.choices.clone(), binding.clone()));
        Some(binding)
    }

    /// Describes what a name now holds: one of the files' selections, or an override.
    fn effect_of_rebinding(&mut self, name: NameId, made: Option<Arc<Binding>>) -> Effect {
        let top = *self.state.slot(name);
        if let (Some(origin), Some(_)) = (top.origin, &made)
            && let Some(key) = self.selection_keys.get(&origin)
        {
            if self
                .file_lists
                .get(&name)
                .is_some_and(|file| file.origin == origin)
            {
                let value = top.value;
                self.file_lists.insert(name, FileList { origin, value });
            }
            return Effect::Selection(key.clone(), made);
        }
        Effect::Override(Name::new(self.name(name)), self.override_of(name, made))
    }

    /// None if the name is as the files make it. `made` is its top layer, if that is new.
    fn override_of(&self, name: NameId, mut made: Option<Arc<Binding>>) -> Option<Override> {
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
            layers.push(Layer {
                binding: made
                    .take()
                    .unwrap_or_else(|| Arc::new(self.binding_of(slot, origin))),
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

    fn binding_of(&self, slot: &Slot, origin: AssignId) -> Binding {
        let program = &self.grammar.program;
        let statement = program.keep(origin);
        let value = (statement.operator != Operator::Define)
            .then(|| self.state.contents_of(program, slot).keep());
        Binding {
            statement,
            value,
            before: None,
            draws: Vec::new(),
            typed: self.is_typed(origin),
            provenance: Provenance::default(),
        }
    }

    pub(super) fn is_typed(&self, origin: AssignId) -> bool {
        let program = &self.grammar.program;
        let source = program.source(program.assign(origin).code);
        source.path().is_none() && source.name() == PROMPT
    }
}
