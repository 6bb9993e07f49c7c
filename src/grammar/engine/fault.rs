//! What can go wrong while a text is evaluated: faults, which stop it, and notices, which do not.

use super::Pending;
use crate::chance::dice::DiceError;
use crate::grammar::import::HELPER_MARK;
use crate::grammar::misspelt::{Speller, undefined};
use crate::grammar::program::{Code, NameId, Program};
use crate::source::limits::Stop;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Severity};

#[derive(Debug)]
pub(crate) enum Fault {
    Stopped(Stop),
    Dice(Code, DiceError),
    /// A test, a filter or a multiplier cannot be worked out.
    Mistake(Box<Diagnostic>),
    /// A probe has come to a choice. It never leaves the engine.
    Uncertain,
    Paused(Box<Pending>),
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<Diagnostic> for Fault {
    fn from(error: Diagnostic) -> Self {
        Self::Mistake(Box::new(error))
    }
}

impl DiceError {
    pub(crate) fn diagnostic(self, program: &Program, site: Code) -> Diagnostic {
        let (trouble, hint) = match self {
            Self::Overflow | Self::TooMany => (
                "gives a number too large to hold",
                "numbers must stay within ±9,223,372,036,854,775,807",
            ),
            Self::DivisionByZero => (
                "divides by zero",
                "make sure that what follows the `/` can never be 0",
            ),
            Self::NoSides => (
                "throws a die with no sides",
                "a die needs at least one side, as in `d6`",
            ),
            Self::Fraction => (
                "asks for part of a die",
                "dice and their sides are counted in whole numbers; `round( )` gives one",
            ),
            Self::EndlessReroll => (
                "would throw again for ever",
                "leave a face on which the die can rest, or throw again only once with `ro`",
            ),
            Self::NegativeCount => (
                "throws fewer than no dice",
                "make sure that the number before the `d` can never be negative",
            ),
        };
        let message = format!("{} {trouble}", quoted(program.written(site)));
        Diagnostic::error("dice", message)
            .at(program.place(site), "")
            .hint(hint)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Notice {
    /// A draw found nothing left.
    Empty(Code, NameId),
    /// `distinct` found no item that it had not taken.
    TooFew(Code, NameId),
    /// A computed name came out as this, which is undefined.
    Undefined(Code, Box<str>),
    /// A Tracery symbol is undefined.
    Symbol(Code, Box<str>),
    /// A count or row number came out as this.
    NotANumber(Code, Box<str>),
}

/// Takes one notice for each place, however often the trouble recurs.
#[derive(Debug, Default)]
pub(crate) struct Notices {
    /// Counts every draw that found nothing, reported or not.
    pub(crate) empty_draws: u64,
    seen: Vec<bool>,
    unreported: Vec<(Code, Notice)>,
}

/// A point that the notices can be taken back to.
#[derive(Clone, Copy, Debug)]
pub(super) struct NoticeMark {
    empty_draws: u64,
    unreported: usize,
}

impl Notices {
    pub(super) fn note_empty(&mut self, site: Code, name: NameId) {
        self.empty_draws += 1;
        self.note(site, || Notice::Empty(site, name));
    }

    #[inline]
    pub(super) fn note(&mut self, site: Code, notice: impl FnOnce() -> Notice) {
        if self.seen.len() <= site.index() {
            self.seen.resize(site.index() + 1, false);
        }
        if !std::mem::replace(&mut self.seen[site.index()], true) {
            self.unreported.push((site, notice()));
        }
    }

    pub(super) fn note_too_few(&mut self, site: Code, name: NameId) {
        self.note(site, || Notice::TooFew(site, name));
    }

    pub(super) fn mark(&self) -> NoticeMark {
        NoticeMark {
            empty_draws: self.empty_draws,
            unreported: self.unreported.len(),
        }
    }

    pub(super) fn roll_back(&mut self, mark: NoticeMark) {
        self.empty_draws = mark.empty_draws;
        self.discard_from(mark.unreported);
    }

    /// Drops the notices not yet reported, and lets their places be noted again.
    pub(crate) fn discard(&mut self) {
        self.discard_from(0);
    }

    fn discard_from(&mut self, first: usize) {
        for (site, _) in self.unreported.drain(first..) {
            self.seen[site.index()] = false;
        }
    }

    /// Reports the notices taken since the last report.
    pub(crate) fn report(&mut self, program: &Program, diagnostics: &mut Diagnostics) {
        let mut speller = Speller::new(program, |name| program.names.definitions(name) > 0);
        for (_, notice) in self.unreported.drain(..) {
            match notice {
                Notice::Empty(site, name) => diagnostics.push_with(Severity::Warning, || {
                    let name = program.names.text(name);
                    Diagnostic::warning("empty-list", format!("{} has nothing left to draw", quoted(name)))
                        .at(program.place(site), "so this is printed as written")
                        .hint("add items, or pick with ( ) instead; at the prompt, `:reset` puts drawn items back")
                }),
                Notice::TooFew(site, name) => diagnostics.push_with(Severity::Warning, || {
                    let name = program.names.text(name);
                    Diagnostic::warning("empty-list", format!("{} has too few distinct items", quoted(name)))
                        .at(program.place(site), "so the rest are printed as written")
                        .hint("add items, or ask for fewer")
                }),
                Notice::Undefined(site, name) if program.names.is_translated_at(site) => {
                    // The importer may have put a word of its own before the name.
                    let marked = name.strip_prefix(HELPER_MARK).and_then(|rest| rest.split_once(' '));
                    let name = marked.map_or(&*name, |(_, name)| name);
                    diagnostics.push_with(Severity::Warning, || undefined(program.place(site), name, None));
                }
                Notice::Undefined(site, name) => {
                    if let Some(meant) = speller.meant(&name) {
                        diagnostics.push_with(Severity::Warning, || undefined(program.place(site), &name, Some(&meant)));
                    }
                }
                Notice::Symbol(site, name) => {
                    diagnostics.push_with(Severity::Warning, || undefined(program.place(site), &name, speller.meant(&name).as_deref()));
                }
                Notice::NotANumber(site, text) => diagnostics.push_with(Severity::Warning, || {
                    Diagnostic::warning("not-a-number", format!("{} is not a whole number", quoted(&text)))
                        .at(program.place(site), "so this is printed as written")
                        .hint("after `*` or `@` write a number, dice, or a reference that gives one")
                }),
            }
        }
    }
}
