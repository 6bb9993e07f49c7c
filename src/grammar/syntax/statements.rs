//! Reads a file a statement at a time, so that a large one is never held as a tree.

use chumsky::Parser as _;

use super::blocks::{Block, Blocks, Table};
use super::builder::{parse_items, report};
use super::name::{is_blank, is_newer_than_2015, name_length, trim};
use super::parser::{items, one_line_list};
use super::tokens::{OuterPipe, Token, tokenize};
use super::weights::{bracketed_mark, leading_mark};
use super::{
    Assignment, Dialect, Item, ListBuilder, Name, Notation, Operator, Part, Passage, Statement,
    StatementKind,
};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Severity, Source, Span};

pub(crate) struct Parser<'a> {
    source: &'a Source,
    blocks: Blocks<'a>,
    dialect: Dialect,
    tokens: Vec<Token>,
}

impl<'a> Parser<'a> {
    /// The dialect is the one that the file names, else `assumed`, else the one that it looks like.
    pub(crate) fn new(source: &'a Source, assumed: Option<Dialect>) -> Self {
        let text = source.text();
        let dialect = Dialect::declared(text)
            .or(assumed)
            .unwrap_or_else(|| Dialect::detect(text));
        Self {
            source,
            blocks: Blocks::new(text),
            dialect,
            tokens: Vec::new(),
        }
    }

    /// Lets `name ::` take its items from the lines below, as at the prompt.
    pub(crate) fn with_open_lists(mut self) -> Self {
        self.blocks.open_lists = true;
        self
    }

    pub(crate) fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub(crate) fn next_statement(
        &mut self,
        diagnostics: &mut Diagnostics,
    ) -> Option<Statement<'a>> {
        loop {
            let statement = match self.blocks.next()? {
                Block::Table(table) => Some(self.table(table, diagnostics)),
                Block::Line(line) => self.line(line, diagnostics),
            };
            if statement.is_some() {
                return statement;
            }
        }
    }

    fn table(&self, table: Table<'a>, diagnostics: &mut Diagnostics) -> Statement<'a> {
        let mut list = ListBuilder::over(table.passage, self.dialect.into(), table.die);
        for row in table.rows {
            let marked = match self.dialect {
                Dialect::V2015 => bracketed_mark(row.of(list.text())),
                Dialect::V2017 => leading_mark(row.of(list.text()), table.die),
            };
            let start = row.start + marked.map_or(0, |marked| marked.length as u32);
            list.push_span(Span { start, ..row }, marked.map(|marked| marked.mark));
        }
        list.finish(
            table.name,
            table.operator,
            self.source,
            table.head,
            diagnostics,
        )
    }

    fn line(
        &mut self,
        passage: Passage<'a>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Statement<'a>> {
        let head = passage.locate(passage.whole());
        let error =
            |code, message: &str| Diagnostic::error(code, message).at(self.source.place(head), "");
        if let Some(named) = directive(passage.text(), ":dialect") {
            match named.parse::<Dialect>() {
                Ok(dialect) => self.dialect = dialect,
                Err(valid) => {
                    diagnostics.push(error("dialect", "`:dialect` needs a year").hint(valid))
                }
            }
            return None;
        }
        if let Some(path) = directive(passage.text(), ":load") {
            if path.is_empty() {
                diagnostics
                    .push(error("load", "`:load` needs a file").hint("as in `:load names.inv`"));
                return None;
            }
            let path = path
                .strip_prefix('"')
                .and_then(|path| path.strip_suffix('"'))
                .unwrap_or(path);
            let kind = StatementKind::Load(path.to_owned());
            return Some(Statement {
                head,
                passage,
                notation: self.dialect.into(),
                kind,
            });
        }
        if let Some(head) = assignment_head(passage.text(), self.dialect) {
            return Some(self.assignment(passage, head, diagnostics));
        }
        let statement = parse_text(passage, self.dialect.into(), self.source, diagnostics)?;
        self.warn_of_stray_operator(&statement, diagnostics);
        Some(statement)
    }

    fn assignment(
        &mut self,
        passage: Passage<'a>,
        AssignmentHead {
            name,
            operator,
            length,
        }: AssignmentHead,
        diagnostics: &mut Diagnostics,
    ) -> Statement<'a> {
        let text = passage.text();
        let head = passage.locate(Span::new(0, trim(&text[..name_length(text)]).len()));
        let span = Span::new(length, text.len());
        let errors = diagnostics.error_count();
        let mut flaws = Vec::new();
        self.tokens.clear();
        let mut parsed = None;
        match tokenize(
            text,
            span,
            self.dialect,
            OuterPipe::Separator,
            &mut self.tokens,
            &mut flaws,
        ) {
            Ok(()) => {
                let (output, found) = items(text).parse(&self.tokens).into_output_errors();
                parsed = output;
                flaws.extend(found);
            }
            Err(too_deep) => flaws.push(too_deep),
        }
        report(flaws, &passage, self.source, diagnostics);
        let kind = match parsed.map(|items| one_line_list(text, items, span, self.dialect)) {
            Some(Ok(list)) if diagnostics.error_count() == errors => {
                StatementKind::Assignment(Assignment {
                    name,
                    name_span: None,
                    operator,
                    list,
                })
            }
            Some(Err(flaw)) => {
                diagnostics.push_with(Severity::Error, || {
                    flaw.diagnostic(self.source.place(head), &quoted(&name))
                });
                StatementKind::Broken(name)
            }
            _ => StatementKind::Broken(name),
        };
        Statement {
            head,
            passage,
            notation: self.dialect.into(),
            kind,
        }
    }

    fn warn_of_stray_operator(&self, statement: &Statement<'_>, diagnostics: &mut Diagnostics) {
        let StatementKind::Text(item) = &statement.kind else {
            return;
        };
        let text = statement.passage.text();
        let stray = item.parts.iter().find_map(|part| match part {
            Part::Literal(span) => Some(span.start as usize + span.of(text).find("::")?),
            _ => None,
        });
        let Some(at) = stray.filter(|_| self.dialect == Dialect::V2017) else {
            return;
        };
        diagnostics.push_with(Severity::Warning, || {
            let odd = name_length(text);
            let culprit = Span::new(odd, text.ceil_char_boundary(odd + 1));
            let why = if at == 0 {
                "no name comes before this".into()
            } else {
                format!("a name cannot hold {}", quoted(culprit.of(text)))
            };
            let place = |span| self.source.place(statement.passage.locate(span));
            let message =
                "what comes before this `::` is not a name, so the line is printed as text";
            let hint = "a name is letters, digits, blanks and `_ ! ' ? . , ; -`; \
                        to print the colons, write `\\:\\:`";
            Diagnostic::warning("not-a-name", message)
                .at(place(culprit), why)
                .hint(hint)
                .respell(place(Span::new(at, at + Operator::LENGTH)), "::", "\\:\\:")
        });
    }
}

/// Parses a passage as text, whatever else it may look like. None if it has errors.
pub(crate) fn parse_text<'a>(
    passage: Passage<'a>,
    notation: Notation,
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> Option<Statement<'a>> {
    let mut items = [Item::new(passage.whole(), Vec::new())];
    let is_sound = parse_items(&mut items, &passage, notation, source, diagnostics);
    let [item] = items;
    is_sound.then(|| Statement {
        head: passage.locate(item.span),
        passage,
        notation,
        kind: StatementKind::Text(item),
    })
}

/// What follows `word`, if the line starts with it.
pub(super) fn directive<'a>(line: &'a str, word: &str) -> Option<&'a str> {
    line.strip_prefix(word)
        .filter(|rest| rest.is_empty() || rest.starts_with(is_blank))
        .map(trim)
}

/// The name and operator that a line starts with.
pub(crate) struct AssignmentHead {
    pub(crate) name: Name,
    pub(crate) operator: Operator,
    /// Of both together, in bytes.
    pub(crate) length: usize,
}

pub(crate) fn assignment_head(line: &str, dialect: Dialect) -> Option<AssignmentHead> {
    let (name, rest) = line.split_at(name_length(line));
    let (operator, length) = match dialect {
        Dialect::V2017 => (Operator::starting(rest)?, Operator::LENGTH),
        Dialect::V2015 if trim(name).contains(is_newer_than_2015) => return None,
        Dialect::V2015 if rest.starts_with("<-") => (Operator::SelectEvaluated, "<-".len()),
        Dialect::V2015 => rest
            .starts_with(':')
            .then_some((Operator::Define, ":".len()))?,
    };
    Some(AssignmentHead {
        name: Name::parse(name)?,
        operator,
        length: name.len() + length,
    })
}
