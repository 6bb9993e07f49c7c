//! Finds mistakes without playing: names that lead nowhere, breaches of declared types, and parts unused.

mod access;
mod calls;
mod infer;
mod names;
mod required;
mod slips;
mod types;
mod unused;

#[cfg(test)]
mod tests;

use super::program::{Story, Strategy};
use super::runtime::Runtime;
use super::symbols::Symbol;
use super::world::EntityId;
use crate::host::Host;
use crate::source::limits::Limits;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, NearNames, Place, Severity, Source, Span};

/// How closely a story is looked at when it is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strictness {
    /// A statement that must fail is only a warning, since failing is part of the language.
    Play,
    /// Such a statement is an error, and what is never set or never called is found too.
    Check,
}

/// Without `strictness`, part of the story is missing, and only declared types are checked.
pub(super) fn review(story: &Story, strictness: Option<Strictness>, diagnostics: &mut Diagnostics) {
    let kind_of = |entity: EntityId| story.entities[entity.0 as usize].kind;
    let is_strict = strictness == Some(Strictness::Check);
    let mut reviewer = Reviewer {
        story,
        kind_of: &kind_of,
        diagnostics,
        accesses: Vec::new(),
        is_strict,
    };
    for strategy in story.strategies() {
        if strictness.is_some() {
            let is_fatal = is_strict || strategy.goal.is_none();
            let severity = if is_fatal {
                Severity::Error
            } else {
                Severity::Warning
            };
            reviewer.names(strategy, severity);
        }
        if is_strict || !story.schema.is_empty() {
            reviewer.types(strategy);
        } else if strictness.is_some() {
            reviewer.calls(strategy);
        }
    }
    // What could not be read may have set an attribute.
    if strictness.is_some() && !story.schema.is_empty() {
        reviewer.required(&story.state);
        for strategy in story.goals.iter().flat_map(|goal| &goal.strategies) {
            reviewer.required(std::slice::from_ref(strategy));
        }
    }
    if is_strict {
        reviewer.unused();
    }
    slips::warn(story, story.strategies(), diagnostics);
}

/// For statements typed at the prompt, where the world says what type each entity is.
pub(super) fn review_typed(
    story: &Story,
    typed: &Strategy,
    kind_of: &dyn Fn(EntityId) -> Symbol,
    diagnostics: &mut Diagnostics,
) {
    let mut reviewer = Reviewer {
        story,
        kind_of,
        diagnostics,
        accesses: Vec::new(),
        is_strict: true,
    };
    reviewer.names(typed, Severity::Error);
    reviewer.types(typed);
    reviewer.required(std::slice::from_ref(typed));
    slips::warn(story, std::iter::once(typed), diagnostics);
}

struct Reviewer<'a> {
    story: &'a Story,
    kind_of: &'a dyn Fn(EntityId) -> Symbol,
    diagnostics: &'a mut Diagnostics,
    accesses: Vec<access::Access<'a>>,
    /// Whether an argument of the wrong type is an error, not a warning, even where no type is declared.
    is_strict: bool,
}

impl Story {
    /// Everything that can be found without choosing a goal.
    pub(crate) fn check(
        sources: &[Source],
        host: &dyn Host,
        limits: &Limits,
    ) -> (Self, Diagnostics) {
        let (story, mut findings) = Self::load(sources, host, Strictness::Check);
        if !findings.has_errors()
            && let Err(errors) = Runtime::new(&story, limits).open(&story, 0)
        {
            findings.append(errors);
        }
        (story, findings)
    }

    fn strategies(&self) -> impl Iterator<Item = &Strategy> {
        self.state
            .iter()
            .chain(self.goals.iter().flat_map(|goal| &goal.strategies))
    }

    fn quoted(&self, symbol: Symbol) -> String {
        quoted(self.symbols.name(symbol))
    }

    /// Hints at the nearest of some names if one is near, or else gives the advice.
    fn suggest(
        &self,
        diagnostic: Diagnostic,
        wrong: &str,
        among: impl Iterator<Item = Symbol>,
        advice: &str,
    ) -> Diagnostic {
        let mut names: Vec<Symbol> = among.collect();
        names.sort_unstable();
        names.dedup();
        let near = NearNames::new(names.into_iter().map(|name| self.symbols.name(name)));
        let Some(near) = near.closest(wrong) else {
            return diagnostic.hint(advice);
        };
        let diagnostic = diagnostic.hint(format!("did you mean {}?", quoted(near)));
        // An attribute is reported with the path that leads to it.
        if let Some(Place { source, span }) = diagnostic.place()
            && let Some(at) = span.of(source.text()).rfind(wrong)
        {
            let name = source.place(Span::new(at, at + wrong.len()).shifted(span.start));
            return diagnostic.edit(name, near);
        }
        diagnostic
    }
}
