//! The commands that change lists without rolling: `:reset`, `:forget` and `:dialect`.

use std::sync::Arc;

use hashbrown::HashSet;

use super::ListsSession;
use super::session_state::{Binding, Card, Edit, Effect, Override, Pile};
use crate::grammar::program::NameId;
use crate::grammar::syntax::{Dialect, Name};
use crate::session::{Command, Context};
use crate::source::Diagnostic;
use crate::source::wording::{count, quoted};

impl ListsSession {
    pub(in crate::session) fn reset(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let only = match command.argument() {
            "" => None,
            name => Some(self.named(name)?),
        };
        match self.put_back(only) {
            0 => context.reply.remark("nothing was drawn"),
            items => context
                .reply
                .remark(format!("{} put back", count(items, "item"))),
        }
        Ok(())
    }

    /// Returns what was drawn from one list, or from all, and counts it.
    pub(super) fn put_back(&mut self, only: Option<NameId>) -> usize {
        let only = only.map(|id| (Name::new(self.name(id)), self.pile_in_use(id)));
        let is_reset = |card: &Card| {
            only.as_ref()
                .is_none_or(|(name, pile)| card.list == *name && card.pile == *pile)
        };
        let cards: Vec<Card> = self.session_state.cards_out().filter(is_reset).collect();
        let returned = cards.len();
        for card in cards {
            self.apply_logged(Edit::Effect(Effect::Return(card)));
        }
        self.forget_draws(is_reset, |_| false);
        returned
    }

    pub(in crate::session) fn forget(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        let id = self.named(argument)?;
        let name = Name::new(self.name(id));
        let over = (self.pile_in_use(id) == Pile::File).then(|| Override {
            file_fingerprint: None,
            over_file: false,
            layers: Vec::new(),
        });
        let effect = Effect::Override(name.clone(), over);
        self.apply_logged(Edit::Effect(effect.clone()));
        self.forget_draws_from_rebound(&[effect]);
        let outcome = if self.state.is_defined(id) {
            "is the file's again"
        } else {
            "is forgotten"
        };
        context.reply.remark(format!("{} {outcome}", quoted(&name)));
        Ok(())
    }

    pub(in crate::session) fn set_dialect(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        if command.argument().is_empty() {
            context.reply.show(self.session_state.dialect.to_string());
            return Ok(());
        }
        let dialect = command
            .argument()
            .parse::<Dialect>()
            .map_err(|valid| Diagnostic::error("usage", valid))?;
        self.apply_logged(Edit::Dialect(dialect));
        context
            .reply
            .remark(format!("the prompt speaks the {dialect} dialect"));
        Ok(())
    }

    /// After names have been given new lists, nothing may hand cards of the old ones back to them.
    pub(super) fn forget_draws_from_rebound(&mut self, effects: &[Effect]) {
        let mut rebound: HashSet<&Name> = HashSet::new();
        for effect in effects {
            if let Effect::Override(name, _) = effect {
                rebound.insert(name);
            }
        }
        self.forget_draws(
            |card| card.pile == Pile::Override && rebound.contains(&card.list),
            |name| rebound.contains(name),
        );
    }

    /// Selections and the last roll remember their draws, to give them back if they are made anew.
    /// This makes them forget the cards that are no longer theirs, and the roll the names that it bound.
    fn forget_draws(
        &mut self,
        is_lost: impl Fn(&Card) -> bool,
        is_rebound: impl Fn(&Name) -> bool,
    ) {
        let has_lost = |binding: &Binding| binding.draws.iter().any(&is_lost);
        let without_lost = |binding: &Binding| {
            let mut binding = binding.clone();
            binding.draws.retain(|card| !is_lost(card));
            Arc::new(binding)
        };
        let mut effects = Vec::new();
        for (key, binding) in &self.session_state.selections {
            if has_lost(binding) {
                effects.push(Effect::Selection(key.clone(), Some(without_lost(binding))));
            }
        }
        for (name, over) in &self.session_state.overrides {
            if over.layers.iter().any(|layer| has_lost(&layer.binding)) {
                let mut over = over.clone();
                for layer in &mut over.layers {
                    layer.binding = without_lost(&layer.binding);
                }
                effects.push(Effect::Override(name.clone(), Some(over)));
            }
        }
        for effect in effects {
            self.apply_logged(Edit::Effect(effect));
        }

        let still_holds = |effect: &Effect| match effect {
            Effect::Draw(card) | Effect::Return(card) => !is_lost(card),
            Effect::Override(name, _) => !is_rebound(name),
            Effect::Selection(..) => true,
        };
        if !self.session_state.roll_effects.iter().all(still_holds) {
            let mut effects = self.session_state.roll_effects.clone();
            effects.retain(still_holds);
            self.apply_logged(Edit::Roll(self.session_state.roll.clone(), effects));
        }
    }
}
