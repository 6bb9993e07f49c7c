//! Holds each mention of an attribute to the declarations, and notes it for the search for unused ones.

use super::Reviewer;
use super::infer::Known;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::story::narration::{Path, Start, StepKind};
use crate::story::program::Strategy;
use crate::story::symbols::Symbol;
use crate::story::syntax::Direction;

/// Whose attribute it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    /// Its type, if that is known.
    Entity(Option<Symbol>),
    Link(Direction),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Read,
    Narrated,
    Set,
}

/// One mention of an attribute.
pub(super) struct Access<'a> {
    pub(super) holder: Holder,
    pub(super) attribute: Symbol,
    pub(super) mode: Mode,
    pub(super) source: &'a Source,
    pub(super) span: Span,
}

impl<'a> Reviewer<'a> {
    pub(super) fn access(&mut self, access: Access<'a>) -> Known {
        let Access {
            holder,
            attribute,
            mode,
            source,
            span,
        } = access;
        let story = self.story;
        let fields = match holder {
            Holder::Entity(kind) => kind.and_then(|kind| story.schema.of_entity(kind)),
            Holder::Link(_) => story.schema.of_relationships(),
        };
        let declared = fields.and_then(|fields| fields.get(&attribute));
        match (fields, declared) {
            (Some(fields), None) if mode != Mode::Narrated || attribute.pronoun().is_none() => {
                self.diagnostics.push_with(Severity::Error, || {
                    let name = story.symbols.name(attribute);
                    let (message, advice) = match holder {
                        Holder::Entity(Some(kind)) => (
                            format!(
                                "the type {} has no attribute {}",
                                story.quoted(kind),
                                quoted(name)
                            ),
                            "add it to the `type`",
                        ),
                        _ => (
                            format!(
                                "no relationship is declared with the attribute {}",
                                quoted(name)
                            ),
                            "declare it, as in `relationship married: boolean`",
                        ),
                    };
                    let error =
                        Diagnostic::error("unknown-attribute", message).at(source.place(span), "");
                    story.suggest(error, name, fields.keys().copied(), advice)
                });
            }
            _ => self.accesses.push(access),
        }
        Known {
            kind: declared.copied().flatten(),
            is_declared: true,
            span,
        }
    }

    pub(super) fn path(&mut self, strategy: &'a Strategy, path: &Path) {
        let source = &strategy.source;
        let mode = Mode::Narrated;
        let mut known = match path.start {
            Start::Bound(referent) => Known {
                kind: self.referent(strategy, referent),
                ..Known::default()
            },
            Start::Either {
                name,
                bound: None,
                is_length: false,
                ..
            } => self.access(Access {
                holder: Holder::Entity(None),
                attribute: name,
                mode,
                source,
                span: path.span,
            }),
            Start::Link(direction, attribute) => self.access(Access {
                holder: Holder::Link(direction),
                attribute,
                mode: Mode::Read,
                source,
                span: path.span,
            }),
            _ => Known::default(),
        };
        for step in &path.steps {
            if step.kind != StepKind::Attribute {
                known = Known::default();
                continue;
            }
            self.expect(source, known, None);
            known = self.access(Access {
                holder: known.holder(),
                attribute: step.name,
                mode,
                source,
                span: step.span,
            });
        }
    }
}
