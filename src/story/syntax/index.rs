//! The names that a file defines and uses.
//!
//! It reads the phrases rather than the tree, which leaves out whatever is broken or misplaced. Types and
//! attributes need no declaration, so an entity defines its type, and an assignment its attribute.

use std::ops::Range;

use chumsky::span::SimpleSpan;
use foldhash::HashMap;

use super::context::{Level, Tokens};
use super::phrase::{Phrase, read_phrases};
use super::{Field, Form, Kind, Parameter, Unquoted};
use crate::source::{Definition, Index, NameKind, Reference, Source, Span};
use crate::story::narration::{NameRole, names_in};
use crate::story::program::Type;
use crate::story::symbols::normal_form;

/// Adds one file's names, whether or not it has errors.
pub(crate) fn index(source: &Source, index: &mut Index) {
    let tokens = Tokens::new(source.text(), Level::Declarations);
    let (phrases, _) = read_phrases(&tokens);
    let mut indexer = Indexer {
        source,
        tokens: &tokens,
        index,
        open: Vec::new(),
        mentions: Vec::new(),
        end: 0,
    };
    for (phrase, span) in phrases {
        indexer.phrase(phrase, span);
        indexer.end = span.end;
    }
    // What is left open is still being written, so it runs to the end of the text.
    indexer.end = source.text().len() as u32;
    indexer.close_down_to(0);
    indexer.refer_to_entities();
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum BlockKind {
    Goal,
    Strategy,
    /// An entity's or a relationship's.
    Attributes,
    Other,
}

struct Block {
    kind: BlockKind,
    start: u32,
    /// The definition that it is the body of, by its place in the index.
    body_of: Option<usize>,
    /// The definitions whose scope ends with it.
    variables: Vec<usize>,
    /// How many mentions came before it.
    first_mention: usize,
}

/// A name whose meaning is not known until its block ends, since an entity may be declared after its use.
#[derive(Clone, Copy)]
struct Mention {
    span: Span,
    role: NameRole,
}

struct Indexer<'a> {
    source: &'a Source,
    tokens: &'a Tokens<'a>,
    index: &'a mut Index,
    open: Vec<Block>,
    mentions: Vec<Mention>,
    /// Where the last phrase ended.
    end: u32,
}

impl Indexer<'_> {
    fn phrase(&mut self, phrase: Phrase, span: Span) {
        match phrase {
            Phrase::Header { .. } => {}
            Phrase::Use(path) => self.index.references.push(Reference {
                kind: NameKind::File,
                name: Unquoted::new(path, self.source.text()).text,
                place: self.source.place(path.inside()),
            }),
            Phrase::Type(name) => {
                self.close_down_to(0);
                let definition = self.define(NameKind::Type, name, span);
                self.enter(BlockKind::Other, span, Some(definition));
            }
            Phrase::Field(field) | Phrase::Relationship(field) => self.field(field, span),
            Phrase::State => {
                self.close_down_to(0);
                self.enter(BlockKind::Other, span, None);
            }
            Phrase::Goal {
                name, parameters, ..
            } => {
                self.goal(name, span);
                self.parameters(&parameters, span);
            }
            Phrase::Strategy(_) => {
                self.close_down_to(1);
                self.enter(BlockKind::Strategy, span, None);
            }
            Phrase::Statement(form) => self.statement(form, span),
            Phrase::Close => {
                self.end = span.end;
                self.close_down_to(self.open.len().saturating_sub(1));
            }
            Phrase::Skipped { first, opens } => {
                let run = self.tokens.within(span);
                if first == Kind::Goal && self.tokens.kind(run.start + 1) == Some(Kind::Name) {
                    return self.goal(self.tokens.span(run.start + 1), span);
                }
                self.skipped(run);
                if opens {
                    self.enter(BlockKind::Other, span, None);
                }
            }
        }
    }

    fn field(&mut self, field: Field, span: Span) {
        self.define(NameKind::Attribute, field.name, span);
        if Type::built_in(field.kind.of(self.source.text())).is_none() {
            self.refer(NameKind::Type, field.kind);
        }
    }

    fn goal(&mut self, name: Span, heading: Span) {
        self.close_down_to(0);
        let definition = self.define(NameKind::Goal, name, heading);
        self.enter(BlockKind::Goal, heading, Some(definition));
    }

    /// Those of a goal or a query, which can be used from the start of its phrase.
    fn parameters(&mut self, parameters: &[Parameter], phrase: Span) {
        for parameter in parameters {
            self.refer(NameKind::Type, parameter.kind);
            let extent = parameter.kind.to(parameter.name);
            let definition = self.define(NameKind::Variable, parameter.name, extent);
            self.index.definitions[definition].scope = Some(phrase);
            if let Some(block) = self.binding_block() {
                block.variables.push(definition);
            }
        }
    }

    fn statement(&mut self, form: Form<SimpleSpan>, span: Span) {
        match form {
            Form::Assignment { target, value, .. } => {
                self.target(target.into_range(), span);
                self.expression(value.into_range());
            }
            Form::Gendered { target, words, .. } => {
                self.target(target.into_range(), span);
                for word in words {
                    self.expression(word.into_range());
                }
            }
            Form::Entity(entity) => self.entity(entity, span),
            Form::Relationship(pair) => {
                self.expression(pair.into_range());
                self.enter(BlockKind::Attributes, span, None);
            }
            Form::Query {
                parameters,
                every,
                some,
            } => {
                self.parameters(&parameters, span);
                for condition in every.into_iter().chain(some) {
                    self.expression(condition.into_range());
                }
            }
            Form::Narration => self.narration(span),
            Form::Show(value) => self.expression(value.into_range()),
            Form::Subgoal { name, arguments } => {
                self.refer(NameKind::Goal, name);
                for argument in arguments {
                    self.expression(argument.into_range());
                }
            }
            Form::End => {}
        }
    }

    fn entity(&mut self, entity: Parameter, heading: Span) {
        self.define(NameKind::Type, entity.kind, entity.kind);
        if self.is_in_attributes() {
            self.define(NameKind::Attribute, entity.name, heading);
        }
        let definition = self.define(NameKind::Entity, entity.name, heading);
        if let Some(block) = self.binding_block() {
            block.variables.push(definition);
            let scope = Span::empty_at(block.start);
            let variable = &mut self.index.definitions[definition];
            variable.kind = NameKind::Variable;
            variable.scope = Some(scope);
        }
        self.enter(BlockKind::Attributes, heading, Some(definition));
    }

    fn target(&mut self, mut run: Range<usize>, assignment: Span) {
        let kinds = &self.tokens.kinds[run.clone()];
        let starts_with_attribute = self.is_in_attributes()
            && kinds[0] == Kind::Name
            && !kinds.iter().any(|kind| matches!(kind, Kind::Arrow(_)));
        if kinds.ends_with(&[Kind::Dot, Kind::Name]) || (starts_with_attribute && kinds.len() == 1)
        {
            run.end -= 1;
            self.define(NameKind::Attribute, self.tokens.span(run.end), assignment);
        }
        if starts_with_attribute && let Some(first) = run.next() {
            self.refer(NameKind::Attribute, self.tokens.span(first));
        }
        self.expression(run);
    }

    fn expression(&mut self, run: Range<usize>) {
        for at in run {
            if self.tokens.kinds[at] == Kind::Name {
                let is_attribute = self.tokens.before(at) == Some(Kind::Dot);
                let role = if is_attribute {
                    NameRole::Attribute
                } else {
                    NameRole::Entity
                };
                self.mention(self.tokens.span(at), role);
            }
        }
    }

    /// Of a phrase that could not be read, takes the names whose neighbours say what they are.
    fn skipped(&mut self, run: Range<usize>) {
        for at in run {
            let span = self.tokens.span(at);
            match (
                self.tokens.before(at),
                self.tokens.kinds[at],
                self.tokens.kind(at + 1),
            ) {
                (Some(Kind::Dot), Kind::Name, _) => self.refer(NameKind::Attribute, span),
                (_, Kind::Name, Some(Kind::OpenList)) => self.refer(NameKind::Goal, span),
                (_, Kind::Name, Some(Kind::Dot)) => self.mention(span, NameRole::Entity),
                _ => {}
            }
        }
    }

    fn narration(&mut self, string: Span) {
        for (span, role) in names_in(string, self.source) {
            self.mention(span, role);
        }
    }

    fn mention(&mut self, span: Span, role: NameRole) {
        match role {
            NameRole::Attribute => self.refer(NameKind::Attribute, span),
            NameRole::Entity | NameRole::Either => self.mentions.push(Mention { span, role }),
        }
    }

    fn name(&self, span: Span) -> String {
        normal_form(span.of(self.source.text())).into_owned()
    }

    /// Gives its place in the index.
    fn define(&mut self, kind: NameKind, name: Span, extent: Span) -> usize {
        self.index.definitions.push(Definition {
            kind,
            name: self.name(name),
            place: self.source.place(name),
            extent,
            scope: None,
        });
        self.index.definitions.len() - 1
    }

    fn refer(&mut self, kind: NameKind, name: Span) {
        self.index.references.push(Reference {
            kind,
            name: self.name(name),
            place: self.source.place(name),
        });
    }

    fn is_in_attributes(&self) -> bool {
        self.open
            .last()
            .is_some_and(|block| block.kind == BlockKind::Attributes)
    }

    /// The strategy that is open, or else the goal. They are the outermost two blocks.
    fn binding_block(&mut self) -> Option<&mut Block> {
        let binds =
            |block: &&mut Block| matches!(block.kind, BlockKind::Goal | BlockKind::Strategy);
        self.open.iter_mut().take(2).rfind(binds)
    }

    fn enter(&mut self, kind: BlockKind, heading: Span, body_of: Option<usize>) {
        self.open.push(Block {
            kind,
            start: heading.start,
            body_of,
            variables: Vec::new(),
            first_mention: self.mentions.len(),
        });
    }

    fn close_down_to(&mut self, depth: usize) {
        while self.open.len() > depth
            && let Some(block) = self.open.pop()
        {
            if let Some(definition) = block.body_of {
                self.index.definitions[definition].extent.end = self.end;
            }
            if !block.variables.is_empty() {
                self.refer_to_variables(&block);
            }
        }
    }

    /// Ends the scopes of a block's variables, and leaves the mentions of other names to outer blocks.
    fn refer_to_variables(&mut self, block: &Block) {
        let mut bound_from = HashMap::<String, u32>::default();
        for &variable in &block.variables {
            let definition = &mut self.index.definitions[variable];
            if let Some(scope) = &mut definition.scope {
                scope.end = self.end;
                let start = bound_from
                    .entry(definition.name.clone())
                    .or_insert(scope.start);
                *start = scope.start.min(*start);
            }
        }
        for mention in self.mentions.split_off(block.first_mention) {
            match bound_from.get(&self.name(mention.span)) {
                Some(&start) if start <= mention.span.start => {
                    self.refer(NameKind::Variable, mention.span)
                }
                _ => self.mentions.push(mention),
            }
        }
    }

    /// What no goal or strategy binds is a name from `state`, unless it can be an attribute and no entity
    /// so far has it.
    fn refer_to_entities(&mut self) {
        let definitions = self.index.definitions.iter();
        let entities: foldhash::HashSet<String> = definitions
            .filter(|definition| definition.kind == NameKind::Entity)
            .map(|definition| definition.name.clone())
            .collect();
        for Mention { span, role } in std::mem::take(&mut self.mentions) {
            if role == NameRole::Entity || entities.contains(&self.name(span)) {
                self.refer(NameKind::Entity, span);
            } else {
                self.refer(NameKind::Attribute, span);
            }
        }
    }
}
