//! Blocks of text, between `:text` and `:end`. A block is one item, with its line breaks in it.

use super::blocks::{TextBlock, text_opener};
use super::builder::report;
use super::flaw::FlawKind;
use super::name::trim;
use super::tokens::{Kind, OuterPipe, Shape, Token, tokenize};
use super::{
    Dialect, ListBuilder, ListForm, Name, Notation, Operator, Part, Passage, Statement,
    StatementKind, parse_text,
};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Severity, Source, Span};

/// One statement, unless the block is broken or prints no line.
pub(super) fn statements<'a>(
    block: &TextBlock,
    source: &'a Source,
    diagnostics: &mut Diagnostics,
) -> Vec<Statement<'a>> {
    let written = block.name.of(source.text());
    let name = Name::parse(written);
    let Some(body) = block.body else {
        diagnostics.push_with(Severity::Error, || {
            Diagnostic::error("block", "this block of text has no `:end`")
                .at(source.place(block.opener), "it starts here")
                .hint("write `:end` on a line of its own, after the block's last line")
                .hint("to print this line as it is, write `\\:text`")
        });
        return Vec::from_iter(name.map(|name| broken(name, block.name)));
    };
    if name.is_none() && !written.is_empty() {
        diagnostics.push_with(Severity::Error, || {
            Diagnostic::error("block", format!("{} is not a name", quoted(written)))
                .at(source.place(block.name), "")
                .hint("a name is letters, digits, blanks and `_ ! ' ? . , ; -`")
        });
    }
    let mut joiner = Joiner {
        source,
        diagnostics,
        passage: Passage::new("", Span::empty_at(body.start)),
        has_line: false,
    };
    let mut start = body.start as usize;
    for line in body.of(source.text()).split_terminator('\n') {
        joiner.add(Span::new(start, start + line.len()));
        start += line.len() + 1;
    }
    let Joiner {
        passage, has_line, ..
    } = joiner;

    if let Some(name) = name {
        let whole = passage.whole();
        let mut list = ListBuilder::over(passage, Notation::Invocat2017, None);
        list.push_span(whole, None);
        list.set_form(ListForm::Block);
        return vec![list.finish(name, Operator::Define, source, block.name, diagnostics)];
    }
    let Some(text) = parse_text(passage, Notation::Invocat2017, source, diagnostics) else {
        return Vec::new();
    };
    if !has_line {
        return statements_in(&text, source);
    }
    vec![Statement {
        head: block.opener,
        form: ListForm::Block,
        ..text
    }]
}

fn broken<'a>(name: Name, head: Span) -> Statement<'a> {
    let passage = Passage::new("", Span::empty_at(head.end));
    let kind = StatementKind::Broken(name);
    Statement::new(head, passage, Notation::Invocat2017, kind)
}

/// The statements in place of a block that prints nothing, each as if it had a line to itself.
fn statements_in<'a>(text: &Statement<'_>, source: &'a Source) -> Vec<Statement<'a>> {
    let StatementKind::Text(item) = &text.kind else {
        return Vec::new();
    };
    let mut statements = Vec::new();
    for part in &item.parts {
        let span = text.passage.locate(part.span());
        let alone = Passage::new(part.span().of(text.passage.text()).to_owned(), span);
        // Its mistakes have been reported.
        let unreported = &mut Diagnostics::default();
        if let Some(mut statement) = parse_text(alone, text.notation, source, unreported)
            && let StatementKind::Text(item) = &mut statement.kind
            && let Some(Part::Assignment(_, mut assignment)) = item.parts.pop()
        {
            if let Some(name) = assignment.name_span.take() {
                statement.head = statement.passage.locate(name);
            }
            statement.kind = StatementKind::Assignment(*assignment);
            statements.push(statement);
        }
    }
    statements
}

/// Joins lines into a text that means, however often it is read again, what they meant one by one.
struct Joiner<'a, 'd> {
    source: &'a Source,
    diagnostics: &'d mut Diagnostics,
    passage: Passage<'static>,
    /// Whether any line so far is printed.
    has_line: bool,
}

impl Joiner<'_, '_> {
    /// `line` is in the file.
    fn add(&mut self, line: Span) {
        let file = self.source.text();
        if text_opener(trim(line.of(file))).is_some() {
            self.diagnostics.push_with(Severity::Warning, || {
                Diagnostic::warning("block", "this is inside a block, so it is printed as text")
                    .at(self.source.place(line), "")
                    .hint(
                        "end the block above with `:end`, or write `\\:text` if you mean the word",
                    )
            });
        }
        let mut tokens = Vec::new();
        let mut flaws = Vec::new();
        // Brackets that are too deep are reported when the whole block is parsed.
        let _ = tokenize(
            file,
            line,
            Dialect::V2017,
            OuterPipe::Text,
            &mut tokens,
            &mut flaws,
        );
        flaws.retain(|flaw| matches!(flaw.kind, FlawKind::Unclosed | FlawKind::Unopened));
        flaws.sort_by_key(|flaw| flaw.span);

        let statements = only_statements(&tokens, file);
        if statements.is_empty() && std::mem::replace(&mut self.has_line, true) {
            self.insert("\n", line.start.saturating_sub(1));
        }
        let mut unmatched = flaws
            .iter()
            .flat_map(|flaw| flaw.span.start..flaw.span.end)
            .peekable();
        let pieces = if statements.is_empty() {
            std::slice::from_ref(&line)
        } else {
            &statements[..]
        };
        for &piece in pieces {
            let mut start = piece.start;
            // A bracket with no partner on its own line must not find one on another.
            while let Some(bracket) = unmatched.next_if(|&bracket| bracket < piece.end) {
                self.copy(Span {
                    start,
                    end: bracket,
                });
                self.insert("\\", bracket);
                start = bracket;
            }
            self.copy(Span { start, ..piece });
        }
        if !statements.is_empty() {
            // They now share a line with other text, which must be printed even if it is empty.
            self.insert("\\e", line.end);
        }
        let whole = Passage::new(file, Span::new(0, file.len()));
        report(flaws, &whole, self.source, self.diagnostics);
    }

    fn copy(&mut self, span: Span) {
        self.passage.push(span.of(self.source.text()), span);
    }

    /// Adds text that is not in the file.
    fn insert(&mut self, text: &str, at: u32) {
        self.passage.push(text, Span::empty_at(at));
    }
}

/// A line's statements in place, if it holds nothing else but blanks.
fn only_statements(tokens: &[Token], file: &str) -> Vec<Span> {
    let mut statements = Vec::new();
    let mut index = 0;
    while let Some(token) = tokens.get(index) {
        if let Kind::Open(Shape::Assignment, distance) = token.kind {
            index += distance as usize;
            statements.push(token.span.to(tokens[index].span));
        } else if !trim(token.span.of(file)).is_empty() {
            return Vec::new();
        }
        index += 1;
    }
    statements
}
