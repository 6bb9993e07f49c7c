//! A file's shape: its headings, what can be folded, and the chances beside its rows.

use std::cmp::Reverse;

use super::Analysis;
use super::names::is_candidate;
use crate::grammar::WeightedItem;
use crate::source::{Definition, Language, NameKind, Role, Source, Span};

/// Editors draw an outline by recursion.
const MAX_DEPTH: usize = 8;

pub(crate) struct Heading<'a> {
    pub(crate) definition: &'a Definition,
    /// How many of the headings before it hold it.
    pub(crate) depth: usize,
}

impl Heading<'_> {
    /// As it is spelled, where names ignore case.
    pub(crate) fn label(&self) -> &str {
        let Definition {
            kind, name, place, ..
        } = self.definition;
        match kind {
            NameKind::Procedure => place.span.of(place.source.text()),
            _ => name,
        }
    }
}

/// In order, each before those inside it.
pub(crate) fn headings<'a>(analysis: &'a Analysis, source: &Source) -> Vec<Heading<'a>> {
    let all = analysis.index().definitions.iter();
    let mut own: Vec<&Definition> = all
        .filter(|definition| {
            definition.place.source.is(source) && !definition.name.trim().is_empty()
        })
        .collect();
    own.sort_by_key(|definition| (definition.extent.start, Reverse(definition.extent.end)));
    let mut open: Vec<&Definition> = Vec::new();
    let mut headings = Vec::new();
    for definition in own {
        open.retain(|outer| {
            outer.extent.contains(definition.extent) && outer.extent != definition.extent
        });
        let outer = open.last().map(|outer| outer.kind);
        let is_shown = match definition.kind {
            // Each entity defines its type, and each assignment its attribute.
            NameKind::Type => definition.extent != definition.place.span,
            NameKind::Attribute => outer != Some(NameKind::Goal),
            NameKind::Variable | NameKind::File => false,
            NameKind::List => !is_candidate(definition),
            _ => true,
        };
        if is_shown && open.len() < MAX_DEPTH {
            let depth = open.len();
            headings.push(Heading { definition, depth });
            open.push(definition);
        }
    }
    headings
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FoldKind {
    Code,
    Comment,
}

/// Lines are numbered from 1.
pub(crate) struct Fold {
    pub(crate) first_line: usize,
    pub(crate) last_line: usize,
    pub(crate) kind: FoldKind,
}

/// Of the root, in order. No two start on one line.
pub(crate) fn folds(analysis: &Analysis) -> Vec<Fold> {
    let root = &analysis.root;
    let definitions = analysis.index().definitions.iter();
    let own = definitions.filter(|definition| definition.place.source.is(root));
    let mut code: Vec<Span> = own.map(|definition| definition.extent).collect();
    match analysis.language {
        Language::Invocat => code.extend(text_blocks(root.text())),
        Language::Story => code.extend(braces(analysis)),
        Language::Rules => {}
    }
    let code = code.into_iter().map(|span| (span, FoldKind::Code));
    let comments = comments(analysis)
        .into_iter()
        .map(|span| (span, FoldKind::Comment));
    let mut folds = Vec::new();
    for (span, kind) in code.chain(comments) {
        let first_line = root.line_number(span.start);
        let last_line = root.line_number(span.end.saturating_sub(1));
        if first_line < last_line {
            folds.push(Fold {
                first_line,
                last_line,
                kind,
            });
        }
    }
    folds.sort_by_key(|fold| (fold.first_line, Reverse(fold.last_line)));
    folds.dedup_by_key(|fold| fold.first_line);
    folds
}

/// Each run of comments that have their lines to themselves.
fn comments(analysis: &Analysis) -> Vec<Span> {
    let text = analysis.root.text();
    let mut runs: Vec<Span> = Vec::new();
    for token in analysis
        .tokens()
        .iter()
        .filter(|token| token.role == Role::Comment)
    {
        let before = text[..token.span.start as usize].trim_end_matches([' ', '\t']);
        match runs.last_mut() {
            _ if !before.is_empty() && !before.ends_with('\n') => {}
            Some(run) if run.end as usize + 1 == before.len() => run.end = token.span.end,
            _ => runs.push(token.span),
        }
    }
    runs
}

fn text_blocks(text: &str) -> Vec<Span> {
    let mut blocks = Vec::new();
    let mut opened = None;
    let mut start = 0;
    for line in text.split('\n') {
        match line.split_whitespace().next() {
            Some(":text") => opened = opened.or(Some(start)),
            Some(":end") => blocks.extend(
                opened
                    .take()
                    .map(|from| Span::new(from, start + line.len())),
            ),
            _ => {}
        }
        start += line.len() + 1;
    }
    blocks
}

/// A story's blocks. The braces in its strings and comments are inside tokens.
fn braces(analysis: &Analysis) -> Vec<Span> {
    let mut blocks = Vec::new();
    let mut open = Vec::new();
    for (at, brace) in analysis.root.text().match_indices(['{', '}']) {
        match brace {
            _ if analysis.token_at(at as u32).is_some() => {}
            "{" => open.push(at),
            _ => blocks.extend(open.pop().map(|start| Span::new(start, at + 1))),
        }
    }
    blocks
}

/// The weighted items that end within a span, in order.
pub(crate) fn chances(analysis: &Analysis, source: &Source, within: Span) -> Vec<WeightedItem> {
    let Some(grammar) = analysis.checked.grammar() else {
        return Vec::new();
    };
    let mut items = grammar.weighted_items(source, within);
    // An imported row is an item of its table and of each column.
    if grammar
        .files
        .iter()
        .any(|file| file.source.is(source) && file.dialect.is_none())
    {
        items.reverse();
        items.dedup_by_key(|item| source.line_number(item.span.end));
        items.reverse();
    }
    items
}
