//! What is done to a finished text besides its name's own suffixes: `.replace`, and all that follows
//! it or follows quoted text.

use super::compile::Compiler;
use super::{Action, Code, Names, Program};
use crate::grammar::english::{Modifier, suffixed_number};
use crate::grammar::syntax::{self, Change, Item, Name, Part, Selector, Take};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct QuotedId(u32);

/// `("the (beast)".cap)`.
#[derive(Debug)]
pub(crate) struct Quoted {
    pub(crate) text: Code,
    pub(crate) changes: Box<[Change<Code>]>,
}

impl Program {
    pub(crate) fn quoted(&self, id: QuotedId) -> &Quoted {
        &self.quoted[id.0 as usize]
    }

    /// Those of the action at this site.
    pub(crate) fn changes(&self, site: Code) -> &[Change<Code>] {
        match self.site(site).action {
            Action::Call(id) => &self.call(id).changes,
            Action::Quoted(id) => &self.quoted(id).changes,
            _ => &[],
        }
    }

    /// What a reference gives if its name, which means no list, is a number with suffixes. A written
    /// number must start with one that is for numbers, since `(3.a)` may well be prose.
    pub(crate) fn suffixed_number(&self, site: Code, name: &str) -> Option<String> {
        let (number, modifiers) = suffixed_number(name, Names::MAX_SUFFIXES)?;
        let reference = self.reference(site)?;
        let is_bare = reference.take == Take::Pick
            && reference.missing.has_suffixes()
            && reference.number().is_none()
            && reference.filter.is_none()
            && reference.parameters.is_empty()
            && self.changes(site).is_empty();
        let is_for_numbers = matches!(
            modifiers[0],
            Modifier::Words | Modifier::Ordinal | Modifier::Signed
        );
        let apply = |text: String, modifier: &Modifier| {
            let mut changed = String::new();
            modifier.apply(&text, &mut changed);
            changed
        };
        (is_bare && (is_for_numbers || reference.name().is_none()))
            .then(|| modifiers.iter().fold(number.to_owned(), apply))
    }

    /// Whether each suffix is built in, or may be a property. If not, the action is printed as written.
    pub(crate) fn knows_suffixes(&self, changes: &[Change<Code>]) -> bool {
        let mut suffixes = changes.iter().flat_map(Change::each_suffix);
        suffixes.all(|suffix| self.is_suffix(suffix))
    }

    pub(crate) fn is_suffix(&self, suffix: &str) -> bool {
        Modifier::from_suffix(suffix).is_some()
            || !suffix.is_empty() && !self.names.ending_in(suffix).is_empty()
    }
}

impl Compiler<'_> {
    pub(super) fn changes(&mut self, changes: &[Change<Item>]) -> Box<[Change<Code>]> {
        let compile = |change: &Change<Item>| Change {
            replace: (change.replace.as_ref())
                .map(|texts| texts.each_ref().map(|text| self.text(&text.parts))),
            suffixes: change.suffixes.clone(),
        };
        changes.iter().map(compile).collect()
    }

    /// `([[d100]].words.replace "-" " ")`, as the quoted text that it amounts to.
    pub(super) fn replaced_number(&self, reference: &syntax::Reference) -> Option<syntax::Quoted> {
        let is_bare = reference.take == Take::Pick
            && matches!(reference.selector, Selector::One)
            && reference.filter.is_none()
            && reference.parameters.is_empty();
        let (dice, suffixes) = match &reference.name.parts[..] {
            _ if reference.changes.is_empty() || !is_bare => return None,
            [dice @ Part::Dice(..)] => (dice, ""),
            [dice @ Part::Dice(..), Part::Literal(span)] => (dice, span.of(self.passage.text())),
            _ => return None,
        };
        let first = Change {
            replace: None,
            suffixes: Name::new(suffixes),
        };
        (suffixes.is_empty() || suffixes.starts_with('.')).then(|| syntax::Quoted {
            text: Item::new(dice.span(), vec![dice.clone()]),
            changes: [&[first], &reference.changes[..]].concat(),
        })
    }

    pub(super) fn quoted(&mut self, quoted: &syntax::Quoted) -> Action {
        let compiled = Quoted {
            text: self.text(&quoted.text.parts),
            changes: self.changes(&quoted.changes),
        };
        self.program.quoted.push(compiled);
        Action::Quoted(QuotedId(self.program.quoted.len() as u32 - 1))
    }
}
