//! Quick fixes: the edits that a diagnostic holds, and a stub for a list that nothing defines.

use super::Analysis;
use crate::grammar::program::without_suffixes;
use crate::grammar::syntax::{Dialect, comment_start, line_content, trim};
use crate::grammar::unparse::is_writable_name;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Edit, NameKind, Place, Source, Span};

/// Alternatives, the likeliest first.
pub(crate) fn fixes(analysis: &Analysis, diagnostic: &Diagnostic) -> Vec<Edit> {
    let extended = with_stub(analysis, diagnostic);
    let mut fixes = extended.as_ref().unwrap_or(diagnostic).edits().to_vec();
    for fix in &mut fixes {
        // In a menu, a title must say what it does.
        if fix.title == diagnostic.message() && !fix.replacement.trim().is_empty() {
            fix.title = format!("change to {}", quoted(&fix.replacement));
        }
    }
    fixes
}

/// None unless it reports a list that nothing defines.
fn with_stub(analysis: &Analysis, diagnostic: &Diagnostic) -> Option<Diagnostic> {
    let place = diagnostic
        .place()
        .filter(|_| diagnostic.code() == "undefined")?;
    let grammar = analysis.checked.grammar()?;
    // A reference's own name comes straight after its bracket.
    let reference = analysis.index().references.iter().find(|reference| {
        let before = Span {
            start: place.span.start,
            end: reference.place.span.start,
        };
        reference.kind == NameKind::List
            && place.span.contains(reference.place.span)
            && reference.place.source.is(&place.source)
            && trim(before.of(place.source.text())).len() == 1
    })?;
    let name = without_suffixes(&reference.name);
    let mut definitions = analysis.index().definitions.iter();
    if !is_writable_name(name)
        || definitions.any(|own| own.kind == NameKind::List && own.name == name)
    {
        return None;
    }
    let own_files = || grammar.files.iter().filter(|file| file.dialect.is_some());
    let (file, line) = match own_files().find(|file| file.source.is(&place.source)) {
        Some(file) => (file, first_line_of_statement(analysis, place)),
        None => (own_files().next()?, 1),
    };
    let operator = match file.dialect {
        Some(Dialect::V2015) if name.contains(' ') => return None,
        Some(Dialect::V2015) => ":",
        _ => " ::",
    };
    let start = file.source.line_span(line).start;
    let title = format!("define a list called {}", quoted(name));
    let place = file.source.place(Span::empty_at(start));
    let stub = format!("{name}{operator} something\n");
    Some(diagnostic.clone().hint(title).edit(place, stub))
}

/// With the comment above it. Statements run from the top down, so a stub goes before this line.
fn first_line_of_statement(analysis: &Analysis, place: &Place) -> usize {
    let source = &place.source;
    let around = analysis.index().definitions.iter().filter(|definition| {
        definition.place.source.is(source) && definition.extent.contains(place.span)
    });
    let start = around.map(|definition| definition.extent.start).min();
    let mut line = source.line_number(start.unwrap_or(place.span.start));
    line = start_of_block(source, line).unwrap_or(line);
    while line > 1 {
        let above = trim(source.line_span(line - 1).of(source.text()));
        if comment_start(above) != Some(0) && !line_content(above).is_continued {
            break;
        }
        line -= 1;
    }
    line
}

/// The `:text` line of the block that a line is in.
fn start_of_block(source: &Source, line: usize) -> Option<usize> {
    let first_word = |line: usize| {
        source
            .line_span(line)
            .of(source.text())
            .split_whitespace()
            .next()
    };
    (1..line)
        .rev()
        .find(|&line| matches!(first_word(line), Some(":text" | ":end")))
        .filter(|&line| first_word(line) == Some(":text"))
}
