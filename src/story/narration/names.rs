//! The names that a narration mentions.

use foldhash::HashMap;

use super::{Start, StepKind, Template};
use crate::grammar::Grammar;
use crate::source::{Diagnostics, Source, Span};
use crate::story::lists::Lists;
use crate::story::program::{Compiler, Scope};
use crate::story::symbols::{PRONOUNS, Symbols};
use crate::story::syntax::is_name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::story) enum NameRole {
    Entity,
    Attribute,
    /// Inside `#with` or `#each`: an attribute of the context, or else an entity.
    Either,
}

/// Compiles the string by itself, so that its tags are read as they are in play. Pronouns are left out.
pub(in crate::story) fn names_in(string: Span, source: &Source) -> Vec<(Span, NameRole)> {
    let text = source.text();
    if !string.of(text).contains("{{") {
        return Vec::new();
    }
    let mut compiler = Compiler {
        source,
        symbols: &mut Symbols::default(),
        goal_ids: &HashMap::default(),
        lists: &mut Lists::new(Grammar::new(None)),
        diagnostics: &mut Diagnostics::default(),
    };
    let template = Template::compile(string, &mut compiler, &Scope::new(&|_| None));
    let mut names = Vec::new();
    let mut add = |span: Span, role| {
        let written = span.of(text);
        let is_bracketed = written.starts_with('[') && written.ends_with(']');
        let span = if is_bracketed { span.inside() } else { span };
        let name = span.of(text);
        let is_pronoun = role != NameRole::Entity && PRONOUNS.contains(&name);
        if is_name(name) && name != "this" && !is_pronoun {
            names.push((span, role));
        }
    };
    for path in template.paths() {
        match path.start {
            Start::Bound(_) | Start::Unbound => add(path.span, NameRole::Entity),
            Start::Either {
                is_length: true, ..
            } => {}
            Start::Either { .. } => add(path.span, NameRole::Either),
            Start::Link(..) => add(path.span, NameRole::Attribute),
            Start::This(_) | Start::Loop { .. } => {}
        }
        for step in path
            .steps
            .iter()
            .filter(|step| step.kind == StepKind::Attribute)
        {
            add(step.span, NameRole::Attribute);
        }
    }
    names
}
