//! The commands that change lists without rolling: `:reset`, `:forget` and `:dialect`.

use std::sync::Arc;

use super::ListsSession;
use super::play::{Card, Edit, Effect, Made, Override, Pile};
use crate::grammar::program::NameId;
use crate::grammar::syntax::Name;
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
        let cards: Vec<Card> = self.play.cards_out().filter(is_reset).collect();
        let returned = cards.len();
        for card in cards {
            self.make(Edit::Effect(Effect::Return(card)));
        }
        self.release_claims(is_reset, |_| false);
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
            against: None,
            over_file: false,
            layers: Vec::new(),
        });
        let effect = Effect::Override(name.clone(), over);
        self.make(Edit::Effect(effect.clone()));
        self.release_claims_overtaken_by(&[effect]);
        context.reply.remark(format!(
            "{} {}",
            quoted(&name),
            if self.state.is_defined(id) {
                "is the file's again"
            } else {
                "is forgotten"
            }
        ));
        Ok(())
    }

    pub(in crate::session) fn set_dialect(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        if argument.is_empty() {
            context.reply.show(self.play.dialect.to_string());
        } else {
            self.make(Edit::Dialect(
                argument
                    .parse()
                    .map_err(|valid: String| Diagnostic::error("usage", valid))?,
            ));
            context.reply.remark(format!(
                "the prompt speaks the {} dialect",
                self.play.dialect
            ));
        }
        Ok(())
    }

    /// After names have been given new lists, nothing may hand cards of the old ones back to them.
    pub(super) fn release_claims_overtaken_by(&mut self, effects: &[Effect]) {
        let rebound = effects.iter().filter_map(|effect| {
            if let Effect::Override(name, _) = effect {
                Some(name)
            } else {
                None
            }
        });
        let rebound: hashbrown::HashSet<&Name> = rebound.collect();
        self.release_claims(
            |card| card.pile == Pile::Override && rebound.contains(&card.list),
            |name| rebound.contains(name),
        );
    }

    /// Selections and the last roll remember their draws, to give them back if they are made anew.
    /// This ends their claim on cards that are no longer theirs, and the roll's on names.
    fn release_claims(
        &mut self,
        is_lost: impl Fn(&Card) -> bool,
        is_rebound: impl Fn(&Name) -> bool,
    ) {
        let claims = |made: &Arc<Made>| made.draws.iter().any(&is_lost);
        let released = |made: &Made| {
            Arc::new(Made {
                draws: made
                    .draws
                    .iter()
                    .filter(|card| !is_lost(card))
                    .cloned()
                    .collect(),
                ..made.clone()
            })
        };
        let selections = self.play.selections.iter().filter(|(_, made)| claims(made));
        let mut effects: Vec<Effect> = selections
            .map(|(key, made)| Effect::Selection(key.clone(), Some(released(made))))
            .collect();
        for (name, over) in &self.play.overrides {
            if over.layers.iter().any(|layer| claims(&layer.made)) {
                let mut over = over.clone();
                over.layers
                    .iter_mut()
                    .for_each(|layer| layer.made = released(&layer.made));
                effects.push(Effect::Override(name.clone(), Some(over)));
            }
        }
        effects
            .into_iter()
            .for_each(|effect| self.make(Edit::Effect(effect)));

        let stands = |effect: &&Effect| match effect {
            Effect::Draw(card) | Effect::Return(card) => !is_lost(card),
            Effect::Override(name, _) => !is_rebound(name),
            Effect::Selection(..) => true,
        };
        if !self.play.roll_effects.iter().all(|effect| stands(&effect)) {
            let standing = self
                .play
                .roll_effects
                .iter()
                .filter(stands)
                .cloned()
                .collect();
            self.make(Edit::Roll(self.play.roll.clone(), standing));
        }
    }
}
