//! The commands that change lists without rolling: `:reset`, `:forget` and `:dialect`.

use std::sync::Arc;

use hashbrown::HashSet;

use super::ListsSession;
use super::session_state::{Binding, Card, Edit, Effect, FilesRun, Override, Pile};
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
        self.return_cards(&cards);
        self.forget_draws(is_reset, |_| false);
        cards.len()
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

    /// These have gone back, and whoever held them must not give them back again.
    pub(super) fn forget_cards(&mut self, cards: &[Card]) {
        if !cards.is_empty() {
            let cards: HashSet<&Card> = cards.iter().collect();
            self.forget_draws(|card| cards.contains(card), |_| false);
        }
    }

    /// Selections and rolls remember their draws, to give them back if they are made anew.
    /// This makes them forget the cards that are no longer theirs, and the rolls the names that they bound.
    fn forget_draws(
        &mut self,
        is_lost: impl Fn(&Card) -> bool,
        is_rebound: impl Fn(&Name) -> bool,
    ) {
        self.edit_bindings(|binding| {
            binding.draws.iter().any(&is_lost).then(|| {
                let mut binding = (**binding).clone();
                binding.draws.retain(|card| !is_lost(card));
                binding
            })
        });
        let is_void = |effect: &Effect| {
            effect.card().is_some_and(&is_lost) || effect.overridden().is_some_and(&is_rebound)
        };
        let without_void = |effects: &[Effect]| {
            let sound = effects.iter().filter(|effect| !is_void(effect));
            effects
                .iter()
                .any(is_void)
                .then(|| sound.cloned().collect())
        };
        if let Some(effects) = without_void(&self.session_state.roll_effects) {
            self.apply_logged(Edit::Roll(self.session_state.roll.clone(), effects));
        }
        if let Some(effects) = without_void(&self.session_state.files_run.effects) {
            let roll = self.session_state.files_run.roll.clone();
            self.apply_logged(Edit::FilesRun(FilesRun { roll, effects }));
        }
    }

    /// Replaces each binding for which `edited` gives another.
    pub(super) fn edit_bindings(&mut self, edited: impl Fn(&Arc<Binding>) -> Option<Binding>) {
        let mut effects = Vec::new();
        for (key, binding) in &self.session_state.selections {
            if let Some(binding) = edited(binding) {
                effects.push(Effect::Selection(key.clone(), Some(Arc::new(binding))));
            }
        }
        for (name, old) in &self.session_state.overrides {
            let mut new: Option<Override> = None;
            for (index, layer) in old.layers.iter().enumerate() {
                if let Some(binding) = edited(&layer.binding) {
                    new.get_or_insert_with(|| old.clone()).layers[index].binding =
                        Arc::new(binding);
                }
            }
            if new.is_some() {
                effects.push(Effect::Override(name.clone(), new));
            }
        }
        for effect in effects {
            self.apply_logged(Edit::Effect(effect));
        }
    }
}
