//! How stepping and re-rolling steer the engine.

use super::{ChoiceId, Contents, Tracer};
use crate::chance::dice::Dice;
use crate::chance::{Generator, Number};
use crate::grammar::program::Code;
use crate::grammar::syntax::Take;

/// Someone to make the choices, and someone to write them down.
pub(crate) struct Guide<'a> {
    pub(crate) chooser: &'a mut dyn Chooser,
    pub(crate) tracer: &'a mut Tracer,
}

/// Where in a roll a choice comes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    /// The number that the choice will have.
    pub(crate) id: ChoiceId,
    /// The choice whose item holds the reference.
    pub(crate) parent: Option<ChoiceId>,
    /// How far into that item the reference is spelled. Unlike `site`, it survives a reload.
    pub(crate) offset: u32,
    pub(crate) site: Code,
}

/// A list to choose from. At least one of its items is left.
pub(crate) struct Offer<'a> {
    pub(crate) moment: Moment,
    /// None for a choice in place.
    pub(crate) list: Option<&'a str>,
    pub(crate) take: Take,
    pub(crate) contents: Contents<'a>,
    /// The one item allowed, when a number has chosen the row.
    pub(crate) row: Option<usize>,
}

impl Offer<'_> {
    /// What the engine would choose by itself.
    pub(crate) fn at_random(&self, generator: &mut Generator) -> Option<usize> {
        self.row.or_else(|| self.contents.pick(generator))
    }

    pub(crate) fn allows(&self, item: usize) -> bool {
        self.row
            .map_or(self.contents.is_available(item), |row| row == item)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Decision<T> {
    pub(crate) value: T,
    /// Whether to highlight its text as differing from an earlier roll.
    pub(crate) changed: bool,
}

impl<T> Decision<T> {
    pub(crate) fn plain(value: T) -> Self {
        Self {
            value,
            changed: false,
        }
    }
}

/// Stops the roll, to ask the user.
#[derive(Debug)]
pub(crate) struct Pause;

pub(crate) trait Chooser {
    /// An item that the offer allows, or none to treat a named list as empty.
    fn choose(
        &mut self,
        offer: &Offer<'_>,
        generator: &mut Generator,
    ) -> Result<Option<Decision<usize>>, Pause>;

    /// A total for the dice, or none to have them thrown.
    fn throw(&mut self, moment: Moment, dice: &Dice) -> Result<Decision<Option<Number>>, Pause>;

    /// A filter has rejected what the choices from `first` on gave. They will be asked for again.
    fn reject(&mut self, _first: ChoiceId) -> Result<(), Pause> {
        Ok(())
    }

    /// A filter has passed what the choices from `first` on gave.
    fn accept(&mut self, _first: ChoiceId) {}
}

/// Chooses just as the engine does with no guide.
pub(crate) struct AtRandom;

impl Chooser for AtRandom {
    fn choose(
        &mut self,
        offer: &Offer<'_>,
        generator: &mut Generator,
    ) -> Result<Option<Decision<usize>>, Pause> {
        Ok(offer.at_random(generator).map(Decision::plain))
    }

    fn throw(&mut self, _: Moment, _: &Dice) -> Result<Decision<Option<Number>>, Pause> {
        Ok(Decision::plain(None))
    }
}
