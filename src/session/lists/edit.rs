//! The commands that change lists without rolling: `:reset`, `:forget` and `:dialect`.

use std::sync::Arc;

use super::ListsSession;
use super::play::{Card, Edit, Effect, Made, Override, Pile};
use crate::grammar::syntax::Name;
use crate::session::Reply;
use crate::source::Diagnostic;
use crate::source::wording::{count, quoted};

impl ListsSession {
    pub(super) fn reset(&mut self, argument: &str, reply: &mut Reply) -> Result<(), Diagnostic> {
        let only = if argument.is_empty() {
            None
        } else {
            Some(self.named(argument)?)
        };
        let only = only.map(|id| {
            (
                Name::new(self.name(id)),
                if self.shows_file_list(id) {
                    Pile::File
                } else {
                    Pile::Override
                },
            )
        });
        let is_reset = |card: &Card| {
            only.as_ref()
                .is_none_or(|(name, pile)| card.list == *name && card.pile == *pile)
        };
        let cards: Vec<Card> = self.play.cards_out().filter(is_reset).collect();
        reply.remark(if cards.is_empty() {
            "nothing was drawn".into()
        } else {
            format!("{} put back", count(cards.len(), "item"))
        });
        cards
            .into_iter()
            .for_each(|card| self.make(Edit::Effect(Effect::Return(card))));
        self.release_claims(is_reset, |_| false);
        Ok(())
    }

    pub(super) fn forget(&mut self, argument: &str, reply: &mut Reply) -> Result<(), Diagnostic> {
        let id = self.named(argument)?;
        let name = Name::new(self.name(id));
        let over = self.shows_file_list(id).then(|| Override {
            against: None,
            over_file: false,
            layers: Vec::new(),
        });
        let effect = Effect::Override(name.clone(), over);
        self.make(Edit::Effect(effect.clone()));
        self.release_claims_overtaken_by(&[effect]);
        reply.remark(format!(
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

    pub(super) fn set_dialect(
        &mut self,
        argument: &str,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        if argument.is_empty() {
            reply.show(self.play.dialect.to_string());
        } else {
            self.make(Edit::Dialect(
                argument
                    .parse()
                    .map_err(|valid: String| Diagnostic::error("usage", valid))?,
            ));
            reply.remark(format!(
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
