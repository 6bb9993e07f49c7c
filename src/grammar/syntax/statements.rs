//! Reads a file a statement at a time, so that a large one is never held as a tree.

use super::blocks::{Block, Blocks, Rows, Table, ends_text};
use super::builder::{parse_items, report, report_conditions};
use super::name::{is_blank, is_newer_than_2015, name_length, trim, trim_span};
use super::parser::{one_line_list, parse_line_items};
use super::tokens::{OuterPipe, Token, tokenize};
use super::weights::{bracketed_mark, leading_mark};
use super::{
    Assignment, Dialect, Item, ListBuilder, Name, Notation, Operator, Part, Passage, Statement,
    StatementKind, records, text_block,
};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, Severity, Source, Span};

pub(crate) struct Parser<'a> {
    source: &'a Source,
    blocks: Blocks<'a>,
    dialect: Dialect,
    tokens: Vec<Token>,
    /// The rest of the statements of a block of text.
    waiting: std::vec::IntoIter<Statement<'a>>,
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
            blocks: Blocks::new(text, dialect),
            dialect,
            tokens: Vec::new(),
            waiting: Vec::new().into_iter(),
        }
    }

    /// Lets `name ::` take the lines below even if they are not indented, as at the prompt.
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
            if let Some(statement) = self.waiting.next() {
                return Some(statement);
            }
            let statement = match self.blocks.next()? {
                Block::Text(block) => {
                    self.waiting =
                        text_block::statements(&block, self.source, diagnostics).into_iter();
                    None
                }
                Block::Table(table)
                    if table.kind == Rows::Records && self.dialect == Dialect::V2017 =>
                {
                    Some(records::records(table, self.source, diagnostics))
                }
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
        list.reserve_spans(table.rows.len());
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
                Ok(dialect) => {
                    self.dialect = dialect;
                    self.blocks.dialect = dialect;
                }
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
            return Some(Statement::new(head, passage, self.dialect.into(), kind));
        }
        if let Some(head) = assignment_head(passage.text(), self.dialect) {
            let text = passage.text();
            let name = Span::new(0, trim(&text[..head.name_bytes]).len());
            return Some(self.assignment(passage, name, head, diagnostics));
        }
        if self.dialect == Dialect::V2017 && passage.text().starts_with(':') {
            if let Some(head) = input_head(passage.text()) {
                return Some(self.input(passage, head, diagnostics));
            }
            self.warn_of_stray_directive(passage.text(), head, diagnostics);
        }
        let statement = parse_text(passage, self.dialect.into(), self.source, diagnostics)?;
        self.warn_of_stray_operator(&statement, diagnostics);
        Some(statement)
    }

    fn input(
        &mut self,
        passage: Passage<'a>,
        head: AssignmentHead,
        diagnostics: &mut Diagnostics,
    ) -> Statement<'a> {
        let name = Span::new(INPUT.len(), head.name_bytes);
        let name = trim_span(name, passage.text());
        if head.length < passage.text().len() {
            return self
                .assignment(passage, name, head, diagnostics)
                .into_input();
        }
        let name = passage.locate(name);
        let nothing = Span::empty_at(passage.whole().end);
        let mut list = ListBuilder::over(passage, self.dialect.into(), None);
        list.push_span(nothing, None);
        list.finish(head.name, head.operator, self.source, name, diagnostics)
            .into_input()
    }

    /// For a line of text that starts as an input does, or is the end of a block.
    fn warn_of_stray_directive(&self, line: &str, at: Span, diagnostics: &mut Diagnostics) {
        let (code, trouble, hint) = if directive(line, INPUT).is_some() {
            let hint = "write a name, `=` and a value, as in `:input level = 3`";
            ("input", "this is not an input", hint)
        } else if ends_text(line) {
            let hint = "start the block with `:text`, on a line of its own";
            ("block", "this `:end` ends no block", hint)
        } else {
            return;
        };
        diagnostics.push_with(Severity::Warning, || {
            Diagnostic::warning(code, format!("{trouble}, so it is printed as text"))
                .at(self.source.place(at), "")
                .hint(hint)
                .hint("to print the line without this warning, start it with `\\:`")
        });
    }

    /// `name_span` is in the passage.
    fn assignment(
        &mut self,
        passage: Passage<'a>,
        name_span: Span,
        AssignmentHead {
            name,
            operator,
            length,
            ..
        }: AssignmentHead,
        diagnostics: &mut Diagnostics,
    ) -> Statement<'a> {
        let text = passage.text();
        let head = passage.locate(name_span);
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
            Ok(()) => parsed = parse_line_items(text, &self.tokens, span, &mut flaws),
            Err(too_deep) => flaws.push(too_deep),
        }
        report(flaws, &passage, self.source, diagnostics);
        let list = parsed.map(|items| one_line_list(text, items, self.dialect));
        if let Some(Ok(list)) = &list {
            report_conditions(&list.items, &passage, self.source, diagnostics);
        }
        let kind = match list {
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
        Statement::new(head, passage, self.dialect.into(), kind)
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
    let head = passage.locate(item.span);
    is_sound.then(|| Statement::new(head, passage, notation, StatementKind::Text(item)))
}

/// What follows `word`, if the line starts with it.
#[inline]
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
    /// Of all that comes before the operator.
    name_bytes: usize,
}

const INPUT: &str = ":input";

/// The `:input name =` that a line starts with.
pub(super) fn input_head(line: &str) -> Option<AssignmentHead> {
    directive(line, INPUT)?;
    let (name, _) = line[INPUT.len()..].split_once('=')?;
    Some(AssignmentHead {
        name: Name::parse(name)?,
        operator: Operator::Define,
        length: INPUT.len() + name.len() + "=".len(),
        name_bytes: INPUT.len() + name.len(),
    })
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
    (!trim(name).is_empty()).then(|| AssignmentHead {
        name: Name::new(name),
        operator,
        name_bytes: name.len(),
        length: name.len() + length,
    })
}
