//! Makes a selection anew from the values that it first read, and has those made from it follow.

use std::sync::Arc;

use hashbrown::HashSet;

use super::ListsSession;
use super::plan::Plan;
use super::provenance::{Lineage, Read};
use super::replay::{Guidance, Remade, Reserved};
use super::retry::any_differs;
use super::selection::Selection;
use super::session_state::{Card, Edit, Effect, Pile};
use crate::grammar::engine::{Outcome, Tracer, Value};
use crate::grammar::program::{KeptList, KeptStatement, NameId};
use crate::grammar::syntax::{Name, Operator};
use crate::session::reply::ChoiceNumber;
use crate::session::{Context, PROMPT};
use crate::source::Diagnostic;
use crate::source::wording::count;

/// One pass over the selections is enough, unless a re-roll has led one to read a later one.
const MAX_PASSES: usize = 3;
/// Of the selections that follow, the rest are counted.
const MAX_CONFIRMED: usize = 12;

/// What makes a try good enough.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    AnotherValue,
    /// A requested choice has changed, whether or not that shows.
    AnotherChoice,
    Anything,
}

/// What the choices that come after a selection's have taken.
#[derive(Default)]
struct Later {
    reserved: Reserved,
    /// Their cards that the selection may pick, as it could when it was first made.
    cards: Vec<Card>,
}

/// The names that hold something else while a selection is made.
#[derive(Default)]
struct Pins {
    names: Vec<NameId>,
    reads: Vec<Read>,
}

impl ListsSession {
    /// Tells whether it met its aim. If not, nothing has changed.
    pub(super) fn remake(
        &mut self,
        selection: &Selection,
        plan: Plan,
        aim: Aim,
        within: Option<&Arc<ChoiceNumber>>,
        context: &mut Context<'_>,
    ) -> Result<bool, Diagnostic> {
        let Selection {
            origin,
            ref binding,
        } = *selection;
        let assign = self.grammar.program.assign(origin);
        let name = assign.name;
        let shares_cards = assign.in_place || !binding.provenance.sets.is_empty();
        let edits = self.edits.len();
        let mut predecessors = vec![binding.clone()];
        predecessors
            .extend(self.bindings_named(binding.provenance.sets.iter().map(|name| &**name)));
        self.return_cards(&binding.draws);
        if shares_cards {
            self.forget_cards(&binding.draws);
        }
        let later = self.later(selection, aim);
        for card in &later.cards {
            self.return_in_engine(card);
        }
        let pins = self.pin_inputs(selection);
        let lineage = Lineage {
            predecessors,
            pinned: pins.reads,
        };
        self.state.commit();

        let line = self.grammar.program.assign_line(origin);
        let plan = self.placed(plan, origin, line);
        let guidance = Guidance {
            reserved: Some(&later.reserved),
            within,
            ..Guidance::default()
        };
        let mark = self.state.mark();
        let mut empty_draws = self.engine.notices.empty_draws;
        let is_good = |session: &Self, tracer: &Tracer, remade: &[Remade]| {
            let now = session.engine.notices.empty_draws;
            let ran_out = std::mem::replace(&mut empty_draws, now) != now;
            let differs = || Some(session.value_of(name)) != binding.value;
            match aim {
                Aim::AnotherValue => !ran_out && differs(),
                Aim::AnotherChoice => {
                    !ran_out && (any_differs(&plan.choices, tracer, remade) || differs())
                }
                Aim::Anything => true,
            }
        };
        let outcome = self.retry(line, &plan, guidance, context, is_good);
        let effects = match &outcome {
            Ok(attempt) if attempt.is_good => Some(self.record_changes(&attempt.tracer, &lineage)),
            _ => {
                self.state.roll_back(mark);
                self.engine.notices.discard();
                None
            }
        };
        for pinned in pins.names {
            self.sync_name(&Name::new(self.name(pinned)));
        }
        for card in &later.cards {
            self.draw_in_engine(card);
        }
        self.state.commit();
        match effects {
            Some(effects) => self.after_remaking(selection, effects),
            None => self.revert_edits_to(edits),
        }
        Ok(outcome?.is_good)
    }

    /// A new list starts with a full pool, and the same list keeps its own.
    fn after_remaking(&mut self, old: &Selection, effects: Vec<Effect>) {
        let new = self.remade(old);
        let is_same = new.is_some_and(|new| new.binding.value == old.binding.value);
        let name = self.grammar.program.assign(old.origin).name;
        let is_in_use = self.state.slot(name).origin == Some(old.origin);
        if !is_same
            && is_in_use
            && self
                .state
                .contents(&self.grammar.program, name)
                .drawn_count()
                > 0
        {
            self.put_back(Some(name));
        }
        for effect in &effects {
            let Effect::Override(list, Some(over)) = effect else {
                continue;
            };
            let drawn = over
                .layers
                .last()
                .into_iter()
                .flat_map(|layer| &layer.drawn);
            let card = |item: &String| Card {
                list: list.clone(),
                pile: Pile::Override,
                item: item.clone(),
            };
            let cards: Vec<Card> = drawn.map(card).collect();
            if is_same && **list == *old.name() {
                for card in cards {
                    self.apply_logged(Edit::Effect(Effect::Draw(card)));
                }
            } else {
                self.forget_cards(&cards);
            }
        }
        if self.selection_keys.contains_key(&old.origin) {
            self.add_to_files_run(effects.into_iter().filter(|effect| effect.card().is_none()));
        }
    }

    /// What a selection is now, after anything but an assignment or `:new`.
    pub(super) fn remade(&self, old: &Selection) -> Option<Selection> {
        if self.selection_keys.contains_key(&old.origin) {
            self.selection_at(old.origin)
        } else {
            let present = self.selection_named(old.name());
            present.filter(|present| old.serial() == 0 || present.serial() == old.serial())
        }
    }

    fn later(&self, selection: &Selection, aim: Aim) -> Later {
        let state = &self.session_state;
        let draws = &selection.binding.draws;
        let decks = self.decks_to_refill(selection, aim);
        let mut later = Later::default();
        if draws.is_empty() && decks.is_empty() {
            return later;
        }
        let mut cards: Vec<&Card> = state.roll_effects.iter().filter_map(Effect::card).collect();
        for binding in state
            .bindings()
            .filter(|it| it.provenance.serial > selection.serial())
        {
            cards.extend(&binding.draws);
            // A draw must not take what a later selection has picked.
            let is_drawn_from = |list: &str| draws.iter().any(|card| *card.list == *list);
            for choice in binding.provenance.known_choices() {
                if choice.list.as_deref().is_some_and(is_drawn_from) {
                    later.reserved.add(choice);
                }
            }
        }
        for card in cards {
            if decks.contains(&*card.list) && state.is_out(card) {
                later.reserved.add_card(card);
                later.cards.push(card.clone());
            }
        }
        later
    }

    /// The decks that have been drawn from, and that a selection has picked from or may now find empty.
    fn decks_to_refill<'a>(&'a self, selection: &'a Selection, aim: Aim) -> HashSet<&'a str> {
        let contents = |list: &str| {
            let name = self.grammar.program.names.find(list)?;
            Some(self.state.contents(&self.grammar.program, name))
        };
        let mut decks = HashSet::new();
        for choice in selection.binding.provenance.known_choices() {
            if let (Some(list), Outcome::Item { drawn: false, .. }) = (&choice.list, choice.outcome)
                && contents(list).is_some_and(|deck| deck.drawn_count() > 0)
            {
                decks.insert(&**list);
            }
        }
        if aim == Aim::Anything {
            let state = &self.session_state;
            let lists = state
                .drawn
                .keys()
                .chain(state.overrides.keys())
                .map(|list| &**list);
            decks.extend(
                lists.filter(|list| contents(list).is_some_and(|deck| deck.weight_left() == 0)),
            );
        }
        decks
    }

    /// Gives the names that a selection's statement may read the values that they had for it.
    fn pin_inputs(&mut self, selection: &Selection) -> Pins {
        let own = self.grammar.program.assign(selection.origin).name;
        let binding = &selection.binding;
        let mut pins = Pins::default();
        for read in &binding.provenance.reads {
            let name = self.grammar.program.names.intern(&read.name);
            let source = self.selection_read(read);
            if source
                .as_ref()
                .is_some_and(|it| self.state.slot(name).origin == Some(it.origin))
            {
                continue;
            }
            let present = source.and_then(|source| Read::of(&source.binding));
            let read = present.unwrap_or_else(|| read.clone());
            self.pin_list(name, Some(&read.value), &mut pins);
            pins.reads.push(read);
        }
        if let Some(&position) = self.positions.get(&selection.origin) {
            let mut overtaken = Vec::new();
            for (&name, origins) in &self.reassigned {
                let earlier = origins
                    .iter()
                    .rfind(|&origin| self.positions[origin] < position);
                if earlier != origins.last() && !pins.names.contains(&name) {
                    overtaken.push((name, earlier.copied()));
                }
            }
            for (name, origin) in overtaken {
                match origin.map(|origin| (origin, self.selection_at(origin))) {
                    Some((_, Some(source))) => {
                        self.pin_list(name, source.binding.value.as_ref(), &mut pins);
                        pins.reads.extend(Read::of(&source.binding));
                    }
                    Some((origin, None)) => {
                        let list = self.grammar.program.assign(origin).list;
                        self.pin(name, Value::List(list), &mut pins);
                    }
                    None => self.pin(name, Value::Undefined, &mut pins),
                }
            }
        }
        if !pins.names.contains(&own) {
            let is_known = binding.provenance.choices.is_some()
                || self.positions.contains_key(&selection.origin);
            if is_known || binding.before.is_some() {
                self.pin_list(own, binding.before.as_ref(), &mut pins);
            } else {
                let present = self.state.slot(own).value;
                self.pin(own, present, &mut pins);
            }
        }
        pins
    }

    fn pin_list(&mut self, name: NameId, list: Option<&KeptList>, pins: &mut Pins) {
        let definition = list.map(|list| KeptStatement {
            name: Name::new(self.name(name)),
            operator: Operator::Define,
            list: list.clone(),
        });
        let program = &mut self.grammar.program;
        let holder = definition.and_then(|definition| program.restore(&definition, PROMPT));
        let value = holder.map_or(Value::Undefined, |id| Value::List(program.assign(id).list));
        self.pin(name, value, pins);
    }

    fn pin(&mut self, name: NameId, value: Value, pins: &mut Pins) {
        self.state.bind(&self.grammar.program, name, value, None);
        pins.names.push(name);
    }

    /// Works out again each selection that was made from one which has changed since, and says which
    /// changed in turn. It leaves those of `spared` names alone.
    pub(super) fn follow(
        &mut self,
        spared: &[Name],
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let mut readers = self.selections();
        readers.retain(|reader| {
            // Re-rolling the files' text puts other selections over those that it made in place.
            let is_replaced = self.selection_keys.contains_key(&reader.origin)
                && self.grammar.program.assign(reader.origin).in_place
                && self.session_state.overrides.contains_key(reader.name());
            !reader.binding.provenance.reads.is_empty()
                && !is_replaced
                && !spared.contains(&reader.binding.statement.name)
        });
        let mut followed = vec![false; readers.len()];
        for _ in 0..MAX_PASSES {
            let mut is_up_to_date = true;
            for (index, reader) in readers.iter().enumerate() {
                if let Some(present) = self
                    .remade(reader)
                    .filter(|present| self.is_outdated(present))
                {
                    let plan = Plan {
                        choices: present.binding.provenance.known_choices().to_vec(),
                        ..Plan::default()
                    };
                    self.remake(&present, plan, Aim::Anything, None, context)?;
                    followed[index] = true;
                    is_up_to_date = false;
                }
            }
            if is_up_to_date {
                break;
            }
        }
        let followers = readers
            .iter()
            .zip(followed)
            .filter(|&(_, followed)| followed);
        let changed: Vec<Selection> = followers
            .filter_map(|(old, _)| {
                self.remade(old)
                    .filter(|new| new.binding.value != old.binding.value)
            })
            .collect();
        for selection in changed.iter().take(MAX_CONFIRMED) {
            self.confirm_if_in_use(selection, context.reply);
        }
        if changed.len() > MAX_CONFIRMED {
            let others = count(changed.len() - MAX_CONFIRMED, "other selection");
            context.reply.remark(format!("{others} changed too"));
        }
        Ok(())
    }

    fn is_outdated(&self, selection: &Selection) -> bool {
        selection.binding.provenance.reads.iter().any(|read| {
            let source = self.selection_read(read);
            source.is_some_and(|source| source.binding.value.as_ref() != Some(&read.value))
        })
    }
}
