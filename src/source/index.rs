//! The names that files define and use, in terms that hold for all three languages.

use super::{Place, Span};

/// What a name stands for. Names of different kinds do not clash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NameKind {
    /// An Invocat list, selection or parameter: a reference may find any of them.
    List,
    Procedure,
    /// A word that a rule rewrites.
    Word,
    /// A procedure's input, or a name that a part of a story binds.
    Variable,
    Goal,
    Type,
    Entity,
    Attribute,
    /// A file that is loaded. Its name is the path as written.
    File,
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) kind: NameKind,
    /// In the language's normal form, so that two spellings of one name are equal.
    pub(crate) name: String,
    /// The name alone: what a rename replaces.
    pub(crate) place: Place,
    /// The whole definition, in the same source.
    pub(crate) extent: Span,
    /// The only part of the same source that can use it. None if every file can.
    pub(crate) scope: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub(crate) kind: NameKind,
    /// In the same form as a definition's.
    pub(crate) name: String,
    /// The name alone, without brackets or suffixes.
    pub(crate) place: Place,
}

#[cfg(test)]
impl Reference {
    pub(crate) fn refers_to(&self, definition: &Definition) -> bool {
        let is_in_scope = definition.scope.is_none_or(|scope| {
            self.place.source.is(&definition.place.source) && scope.contains(self.place.span)
        });
        self.kind == definition.kind && self.name == definition.name && is_in_scope
    }
}

/// The definitions and references of some files. Undefined names are among the references.
#[derive(Clone, Debug, Default)]
pub(crate) struct Index {
    pub(crate) definitions: Vec<Definition>,
    pub(crate) references: Vec<Reference>,
}
