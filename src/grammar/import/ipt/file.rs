//! Sorts a file's lines into tables and commands. Their text is not looked into.

use super::scan;
use crate::grammar::import::grid::lines;
use crate::source::{Diagnostic, Diagnostics, Source, Span};

/// A row or a command's value.
#[derive(Clone)]
pub(super) struct Line {
    pub(super) text: String,
    pub(super) span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Set,
    Define,
    Shuffle,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Weighted,
    Lookup,
    Dictionary,
}

pub(super) struct Table {
    pub(super) name: Line,
    pub(super) kind: Option<Kind>,
    pub(super) roll: Option<Line>,
    pub(super) default: Option<Line>,
    /// Done before every pick.
    pub(super) actions: Vec<(Action, Line)>,
    pub(super) rows: Vec<Line>,
}

pub(super) struct File {
    pub(super) source: Source,
    pub(super) tables: Vec<Table>,
    /// Done once, at the start.
    pub(super) actions: Vec<(Action, Line)>,
    pub(super) uses: Vec<Line>,
    pub(super) prompts: Vec<Line>,
    pub(super) headers: Vec<Line>,
    pub(super) footers: Vec<Line>,
    pub(super) is_html: bool,
    /// Whether the last table is still open.
    is_in_table: bool,
}

/// The line without its comment. The slashes of a web address start none.
fn without_comment(line: &str) -> &str {
    if line.starts_with(['#', ';']) {
        return "";
    }
    if !line.contains("//") {
        return line;
    }
    let is_address = |at: usize| {
        ["http:", "https:", "ftp:", "file:", "/"]
            .iter()
            .any(|start| line[..at].ends_with(start))
    };
    let comment = scan::top_level(line).find(|&at| line[at..].starts_with("//") && !is_address(at));
    comment.map_or(line, |at| line[..at].trim_end())
}

impl File {
    pub(super) fn read(source: &Source, diagnostics: &mut Diagnostics) -> Self {
        let mut file = Self {
            source: source.clone(),
            tables: Vec::new(),
            actions: Vec::new(),
            uses: Vec::new(),
            prompts: Vec::new(),
            headers: Vec::new(),
            footers: Vec::new(),
            is_html: true,
            is_in_table: false,
        };
        let mut is_continued = false;
        for whole in lines(source.text()) {
            let indented = whole.of(source.text());
            let start = whole.end as usize - indented.trim_start().len();
            let text = without_comment(indented.trim_start());
            let span = Span::new(start, start + text.len());
            if text.is_empty() {
                // A comment may stand among the lines of one row, and an empty line ends it.
                is_continued &= !indented.trim().is_empty();
                continue;
            }
            let is_table_line = || {
                text.split_once(':')
                    .is_some_and(|(word, _)| word.trim_end().eq_ignore_ascii_case("table"))
            };
            let rows = file.tables.last_mut().map(|table| &mut table.rows);
            if let Some(row) = rows
                .and_then(|rows| rows.last_mut())
                .filter(|_| is_continued && !is_table_line())
            {
                row.text.push_str(
                    Span {
                        start: whole.start,
                        ..span
                    }
                    .of(source.text()),
                );
                row.span.end = span.end;
            } else if file.command(text, span, diagnostics) {
                is_continued = false;
                continue;
            } else if let Some(table) = file.open_table() {
                table.rows.push(Line {
                    text: text.to_owned(),
                    span,
                });
            } else {
                let hint = "put a line such as `Table: main` above it, or a `#` before it";
                diagnostics.push(file.warning(
                    span,
                    "this line is in no table, so it is left out",
                    hint,
                ));
                continue;
            }
            is_continued = text.trim_end().ends_with('&') && !text.trim_end().ends_with("\\&");
            if is_continued
                && let Some(row) = file
                    .tables
                    .last_mut()
                    .and_then(|table| table.rows.last_mut())
            {
                row.text.truncate(row.text.trim_end().len() - 1);
            }
        }
        file
    }

    fn open_table(&mut self) -> Option<&mut Table> {
        self.tables.last_mut().filter(|_| self.is_in_table)
    }

    fn warning(&self, span: Span, message: &str, hint: &str) -> Diagnostic {
        Diagnostic::warning("ipt", message)
            .at(self.source.place(span), "")
            .hint(hint)
    }

    /// False if the line is no command.
    fn command(&mut self, text: &str, span: Span, diagnostics: &mut Diagnostics) -> bool {
        let (word, value) = match text.split_once(':') {
            Some((word, value)) => (word.trim_end().to_ascii_lowercase(), value.trim_start()),
            None if text.trim_end().eq_ignore_ascii_case("endtable") => ("endtable".into(), ""),
            None => return false,
        };
        let line = Line {
            text: value.to_owned(),
            span: Span {
                start: span.end - value.len() as u32,
                ..span
            },
        };
        let mut warn = |file: &Self, message: &str, hint: &str| {
            diagnostics.push(file.warning(span, message, hint))
        };
        match word.as_str() {
            "table" => self.start_table(line),
            "endtable" => self.is_in_table = false,
            "use" => self.uses.push(line),
            "prompt" => self.prompts.push(line),
            "header" => self.headers.push(line),
            "footer" => self.footers.push(line),
            "formatting" => self.is_html = !value.trim().eq_ignore_ascii_case("text"),
            "set" => self.add_action(Action::Set, line),
            "define" => self.add_action(Action::Define, line),
            "shuffle" => self.add_action(Action::Shuffle, line),
            // There is no page to name, and `-n` says how many runs there are.
            "title" | "maxreps" => {}
            "deck" | "flip" => {
                let message =
                    "this line is not followed: decks refill at each run, and no card is reversed";
                warn(
                    self,
                    message,
                    "to reverse cards, end each with `[|| (reversed)]`",
                );
            }
            "type" | "roll" | "default" => {
                let Some(table) = self.open_table() else {
                    warn(
                        self,
                        "this line is in no table, so it does nothing",
                        "put it under a `Table:` line",
                    );
                    return true;
                };
                match (word.as_str(), value.trim().to_ascii_lowercase().as_str()) {
                    ("default", _) => table.default = Some(line),
                    (_, "") => {}
                    ("roll", _) => table.roll = Some(line),
                    (_, "weighted") => table.kind = Some(Kind::Weighted),
                    (_, "lookup") => table.kind = Some(Kind::Lookup),
                    (_, "dictionary") => table.kind = Some(Kind::Dictionary),
                    _ => {
                        let hint = "the types are `Weighted`, `Lookup` and `Dictionary`";
                        warn(
                            self,
                            "this is no type of table, so the line does nothing",
                            hint,
                        );
                    }
                }
            }
            _ => return false,
        }
        true
    }

    fn start_table(&mut self, name: Line) {
        self.is_in_table = true;
        self.tables.push(Table {
            name,
            kind: None,
            roll: None,
            default: None,
            actions: Vec::new(),
            rows: Vec::new(),
        });
    }

    fn add_action(&mut self, action: Action, line: Line) {
        match self.open_table() {
            Some(table) => table.actions.push((action, line)),
            None => self.actions.push((action, line)),
        }
    }
}
