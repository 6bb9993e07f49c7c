//! Warns of undefined names that look like slips for defined ones. Other brackets are prose.

use hashbrown::HashMap;

use super::english::Modifier;
use super::program::{Action, Callee, Code, Missing, NameId, Program};
use super::syntax::{Name, name_length, normal_name, trim_span};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, NearNames, Place, Severity, Span};

/// A name with more suffixes than this gets a suggestion for only the first of them.
const MAX_SUFFIXES: usize = 8;

/// Suggests what an undefined name was meant to be. It indexes the names when first asked.
pub(crate) struct Speller<'a, F> {
    program: &'a Program,
    defined: F,
    near: Option<NearNames<'a>>,
}

impl<'a, F: Fn(NameId) -> bool> Speller<'a, F> {
    pub(crate) fn new(program: &'a Program, defined: F) -> Self {
        Self {
            program,
            defined,
            near: None,
        }
    }

    pub(crate) fn meant(&mut self, wrong: &str) -> Option<String> {
        let names = &self.program.names;
        let defined = names.ids().filter(|&id| (self.defined)(id));
        let near = self
            .near
            .get_or_insert_with(|| NearNames::new(defined.map(|id| names.text(id))));
        // `(the end.)` is a sentence, not a slip.
        if wrong.ends_with(['.', ',', ';', '!', '?']) {
            return None;
        }
        if let Some(name) = near.closest(wrong) {
            return Some(name.to_owned());
        }
        let (stem, suffixes) = wrong.split_once('.')?;
        let stem = if names.find(stem).is_some_and(&self.defined) {
            stem
        } else {
            near.closest(stem)?
        };
        let built_in = NearNames::new(Modifier::SUFFIXES);
        let mut meant = stem.to_owned();
        for suffix in suffixes.split('.').take(MAX_SUFFIXES) {
            let known =
                Modifier::from_suffix(suffix).is_some() || !names.ending_in(suffix).is_empty();
            let other = Modifier::suffix_for(suffix).or_else(|| built_in.closest(suffix));
            meant.extend([".", if known { suffix } else { other? }]);
        }
        (meant != wrong).then_some(meant)
    }
}

/// `place` is that of the whole reference.
pub(crate) fn undefined(place: Place, name: &str, meant: Option<&str>) -> Diagnostic {
    let message = format!("no list is called {}", quoted(name));
    let Some(meant) = meant else {
        return Diagnostic::warning("undefined", message)
            .at(place, "")
            .hint("define it, or mend the name");
    };
    let written = place_of_name(&place, name);
    let message = format!("{message}; did you mean {}?", quoted(meant));
    let warning = Diagnostic::warning("undefined", message).at(place, "");
    let stem = |name: &'_ str| name.split_once('.').map(|(stem, _)| stem.to_owned());
    match written {
        // The list is right, so only its suffix can have been meant otherwise.
        Some(written) if stem(name).is_some() && stem(name) == stem(meant) => {
            warning.fix(written, meant)
        }
        // An imported list may have a name that a reference cannot spell.
        Some(written) if Name::parse(meant).is_some() => warning.edit(written, meant),
        _ => warning,
    }
}

/// Where a reference spells out `name`. None if the name is computed.
fn place_of_name(reference: &Place, name: &str) -> Option<Place> {
    let text = reference.span.of(reference.source.text());
    let inside = text.strip_prefix(['(', '{', '#'])?;
    let length = if text.starts_with('#') {
        inside.find(['.', '#'])?
    } else {
        name_length(inside)
    };
    let is_whole = !inside[length..].starts_with(['(', '{', '[', '\\']);
    let span = trim_span(Span::new(1, 1 + length), text);
    (is_whole && normal_name(span.of(text)) == name)
        .then(|| reference.source.place(span.shifted(reference.span.start)))
}

/// Looks at every reference compiled from `first` on, whether or not a roll would reach it.
pub(crate) fn warn(
    program: &Program,
    first: Code,
    defined: impl Fn(NameId) -> bool + Copy,
    diagnostics: &mut Diagnostics,
) {
    let mut speller = Speller::new(program, defined);
    let mut answers = HashMap::new();
    for code in program.codes_from(first) {
        let (name, missing) = match program.site(code).action {
            Action::Plain(name, _, missing) => (name, missing),
            Action::Call(id) => match program.call(id).callee {
                Callee::Named(name) => (name, program.call(id).missing),
                Callee::Computed(_) => continue,
            },
            _ => continue,
        };
        if defined(name) || missing == Missing::Doubled {
            continue;
        }
        let text = program.names.text(name);
        // A 2015 Markov chain stops at an undefined `last word_`.
        let ends_chain = missing == Missing::Nothing && text.ends_with('_');
        if ends_chain || (missing.has_suffixes() && program.names.resolve(text, defined).is_some())
        {
            continue;
        }
        if let Some(meant) = answers.entry(name).or_insert_with(|| speller.meant(text)) {
            diagnostics.push_with(Severity::Warning, || {
                undefined(program.place(code), text, Some(meant))
            });
        }
    }
}
