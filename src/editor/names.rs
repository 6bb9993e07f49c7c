//! Which name is at the cursor, and where else it is written.

use super::Analysis;
use crate::grammar::program::Filter;
use crate::grammar::syntax::{is_name_char, normal_name, trim_span};
use crate::source::{Definition, Language, NameKind, Place, Source, Span};

/// A half-typed reference is looked for in so much of its line.
const MAX_NAME_BYTES: usize = 200;

/// A definition or a reference.
#[derive(Clone, Copy)]
pub(crate) struct Mention<'a> {
    pub(crate) kind: NameKind,
    pub(crate) name: &'a str,
    pub(crate) place: &'a Place,
    pub(crate) definition: Option<&'a Definition>,
}

/// One named thing, however often it is defined.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub(crate) kind: NameKind,
    pub(crate) name: String,
    /// The only text that can mean it. None if every file can.
    pub(super) scope: Option<Place>,
}

impl Target {
    pub(crate) fn is_global(&self) -> bool {
        self.scope.is_none()
    }

    pub(super) fn covers(&self, place: &Place) -> bool {
        self.scope
            .as_ref()
            .is_none_or(|scope| scope.source.is(&place.source) && scope.span.contains(place.span))
    }

    pub(super) fn matches(&self, mention: Mention<'_>) -> bool {
        mention.kind == self.kind && mention.name == self.name && self.covers(mention.place)
    }
}

/// Whether it is the `it` of a filter, which is defined without being written.
pub(super) fn is_candidate(definition: &Definition) -> bool {
    definition.name == Filter::CANDIDATE && definition.place.span.len() == 0
}

impl Analysis {
    /// The definitions, then the references.
    pub(super) fn mentions(&self) -> impl Iterator<Item = Mention<'_>> {
        let index = self.index();
        let definitions = index.definitions.iter().map(|definition| Mention {
            kind: definition.kind,
            name: &definition.name,
            place: &definition.place,
            definition: Some(definition),
        });
        let references = index.references.iter().map(|reference| Mention {
            kind: reference.kind,
            name: &reference.name,
            place: &reference.place,
            definition: None,
        });
        definitions.chain(references)
    }

    pub(crate) fn mentions_of<'a>(&'a self, target: &Target) -> Vec<Mention<'a>> {
        let all = self.mentions();
        all.filter(|&mention| target.matches(mention)).collect()
    }

    /// A type that is declared has only that definition, though each of its entities would define it.
    pub(crate) fn definitions_of<'a>(&'a self, target: &Target) -> Vec<&'a Definition> {
        let mentions = self.mentions_of(target).into_iter();
        let mut all: Vec<&Definition> = mentions.filter_map(|mention| mention.definition).collect();
        let is_declaration = |definition: &&Definition| definition.extent != definition.place.span;
        if target.kind == NameKind::Type && all.iter().any(is_declaration) {
            all.retain(is_declaration);
        }
        if target.kind == NameKind::List && all.is_empty() {
            all.extend(self.definition_by_path(&target.name));
        }
        all
    }

    /// Where the files of a folder share a name, references call each list by its path.
    fn definition_by_path(&self, path: &str) -> Option<&Definition> {
        let program = &self.checked.grammar()?.program;
        let name = program.names.find(path)?;
        let (id, _) = program.assigns().find(|(_, assign)| assign.name == name)?;
        let place = program.assign_place(id);
        self.index().definitions.iter().find(|definition| {
            definition.place.source.is(&place.source) && place.span.contains(definition.place.span)
        })
    }

    /// The name that the cursor is in, or just after.
    pub(super) fn mention_at(&self, source: &Source, offset: u32) -> Option<Mention<'_>> {
        let cursor = Span::empty_at(offset);
        let touching = self.mentions().filter(|mention| {
            let Place { source: own, span } = mention.place;
            span.contains(cursor) && span.len() > 0 && own.is(source)
        });
        touching.min_by_key(|mention| (mention.place.span.end == offset, mention.place.span.len()))
    }

    pub(super) fn target_of(&self, mention: Mention<'_>) -> Target {
        let namesakes = self.index().definitions.iter().filter(|definition| {
            definition.kind == mention.kind
                && definition.name == mention.name
                && definition.place.source.is(&mention.place.source)
        });
        // Scopes nest, and a name that is bound again is renamed with the one that it hides.
        let widest = namesakes
            .filter_map(|definition| definition.scope)
            .filter(|scope| scope.contains(mention.place.span))
            .max_by_key(|scope| scope.len());
        Target {
            kind: mention.kind,
            name: mention.name.to_owned(),
            scope: widest.map(|scope| mention.place.source.place(scope)),
        }
    }

    /// What the cursor is on, and where that is spelled.
    pub(crate) fn target_at(&self, source: &Source, offset: u32) -> Option<(Target, Span)> {
        match self.mention_at(source, offset) {
            Some(mention) => Some((self.target_of(mention), mention.place.span)),
            None => self.unfinished_reference_at(source, offset),
        }
    }

    /// A list's name that the index lacks: its bracket is not closed yet, its statement has an error, or it is a caption or a path.
    fn unfinished_reference_at(&self, source: &Source, offset: u32) -> Option<(Target, Span)> {
        if self.language_of(source) != Language::Invocat {
            return None;
        }
        let names = &self.checked.grammar()?.program.names;
        let text = source.text();
        let is_in_path = |c| is_name_char(c) || c == '/';
        let before = text[..offset as usize].trim_end_matches(is_in_path);
        if before.strip_suffix(['(', '{'])?.ends_with('\\') {
            return None;
        }
        let rest = &text[before.len()..];
        let rest = &rest[..rest.floor_char_boundary(MAX_NAME_BYTES)];
        let rest = rest.split(|c| !is_in_path(c)).next()?;
        let word_ends = rest.rmatch_indices(|c: char| !c.is_alphanumeric());
        for length in std::iter::once(rest.len()).chain(word_ends.map(|(at, _)| at)) {
            let name = normal_name(&rest[..length]);
            if let Some(id) = names.find(&name).filter(|&id| names.definitions(id) > 0) {
                let span = trim_span(Span::new(before.len(), before.len() + length), text);
                let target = Target {
                    kind: NameKind::List,
                    name: names.text(id).to_owned(),
                    scope: None,
                };
                return (offset <= span.end).then_some((target, span));
            }
        }
        None
    }
}
