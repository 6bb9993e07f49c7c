//! Attributes that follow their entity's `gender`.
//!
//! They are brought up to date when the gender is set, so reading one costs no more than reading any.

use super::{ATTRIBUTE_BYTES, Change, EntityId, Owner, Value, World};
use crate::story::symbols::Symbol;

/// The values for male, female and any other.
pub(in crate::story) type Variants = [Value; 3];

impl World {
    pub(in crate::story) fn has_gender(&self, entity: EntityId, gender: &str) -> bool {
        let held = self.get(Owner::Entity(entity), Symbol::GENDER).string();
        held.is_some_and(|held| held.eq_ignore_ascii_case(gender))
    }

    /// The index of the variant that suits it.
    pub(in crate::story) fn variant_for(&self, entity: Option<EntityId>) -> usize {
        let genders = ["male", "female"];
        let is_its = |gender: &&str| entity.is_some_and(|entity| self.has_gender(entity, gender));
        genders.iter().position(is_its).unwrap_or(genders.len())
    }

    pub(in crate::story) fn set_gendered(
        &mut self,
        entity: EntityId,
        attribute: Symbol,
        variants: Variants,
    ) {
        let bytes = ATTRIBUTE_BYTES + variants.iter().map(Value::own_bytes).sum::<usize>();
        let value = variants[self.variant_for(Some(entity))].clone();
        self.set(Owner::Entity(entity), attribute, value);
        let old = self.swap_variants(entity, attribute, Some(Box::new(variants)));
        self.record(Change::Gendered(entity, attribute, old), bytes);
    }

    /// For an attribute that has just been changed: it follows the gender no more or, if it is the gender,
    /// those that follow it change too. Gives how many did.
    #[inline]
    pub(in crate::story) fn follow_gender(&mut self, owner: Owner, attribute: Symbol) -> usize {
        let Owner::Entity(entity) = owner else {
            return 0;
        };
        if self.gendered.is_empty() {
            return 0;
        }
        if attribute != Symbol::GENDER {
            if let Some(old) = self.swap_variants(entity, attribute, None) {
                self.record(Change::Gendered(entity, attribute, Some(old)), 0);
            }
            return 0;
        }
        let variant = self.variant_for(Some(entity));
        let changes: Vec<(Symbol, Value)> = self
            .gendered
            .range((entity, Symbol::NAME)..)
            .take_while(|&(&(owner, _), _)| owner == entity)
            .map(|(&(_, follower), variants)| (follower, variants[variant].clone()))
            .collect();
        let count = changes.len();
        for (follower, value) in changes {
            self.set(owner, follower, value);
        }
        count
    }

    pub(super) fn swap_variants(
        &mut self,
        entity: EntityId,
        attribute: Symbol,
        variants: Option<Box<Variants>>,
    ) -> Option<Box<Variants>> {
        match variants {
            Some(variants) => self.gendered.insert((entity, attribute), variants),
            None => self.gendered.remove(&(entity, attribute)),
        }
    }
}
