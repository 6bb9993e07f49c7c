//! Spells a Markdown cell, or a line of prose with rollers in it, as Invocat.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use hashbrown::{HashMap, HashSet};

use super::Page;
use super::plain::without_markup;
use super::roller::{self, Roller, TableRoll};
use crate::grammar::import::grid::Cell;
use crate::grammar::import::markup::{self, Markup};
use crate::grammar::import::spelling::{self, Nesting};
use crate::grammar::import::table::{Spelling, name_in, tidy_name};
use crate::grammar::import::{HELPER_MARK, Link, Report, Target, asides};
use crate::grammar::syntax::Name;
use crate::source::{Diagnostics, Source, Span};

/// As a roller's column: any but the first.
const ANY_COLUMN: &str = "xy";

#[derive(Default)]
pub(super) struct Cells {
    /// The name that stands in this file for each list of each note.
    links: HashMap<(PathBuf, String), Name>,
    names: HashSet<Name>,
    /// The columns that `xy` chooses among, for each table of each note.
    columns: HashMap<(PathBuf, String), Vec<String>>,
}

impl Spelling for Cells {
    fn item<'c>(&mut self, cell: &'c Cell<'_>, report: &mut Report<'_, '_>) -> Cow<'c, str> {
        if !report.source.reading().is_plain && !cell.text.contains('`') {
            return markup::item(&cell.text, Markup::Markdown);
        }
        let spell = |text: &str| markup::escaped(text, Markup::Markdown).into_owned();
        asides::marked(self.with_rollers(cell, spell, report).into())
    }
}

impl Cells {
    /// A line of a note, in which nothing acts but its rollers.
    pub(super) fn prose(&mut self, line: &Cell<'_>, report: &mut Report<'_, '_>) -> String {
        self.with_rollers(line, |text| spelling::text(text, Nesting::Outside), report)
    }

    fn with_rollers(
        &mut self,
        cell: &Cell<'_>,
        spell: impl Fn(&str) -> String,
        report: &mut Report<'_, '_>,
    ) -> String {
        let text = match report.source.reading().is_plain {
            true => without_markup(&cell.text),
            false => Cow::Borrowed(&*cell.text),
        };
        let is_as_in_file = text == cell.span.of(report.source.text());
        let mut spelled = String::new();
        let mut from = 0;
        for found in roller::find_all(&text) {
            spelled += &spell(&text[from..found.range.start]);
            from = found.range.end;
            let written = Written {
                text: &text[found.range.clone()],
                span: match is_as_in_file {
                    true => Span::from(found.range).shifted(cell.span.start),
                    false => cell.span,
                },
            };
            spelled += &match Roller::read(found.body) {
                Ok(Roller::Dice(dice)) => dice,
                Ok(Roller::Table(roll)) => self.reference(&roll, written, report),
                Err(reason) => {
                    let message = format!("this roller is printed as it is written: {reason}");
                    let hint = "dice such as `dice: 2d6+1` and links such as `dice: [[Note#^id]]` are rolled";
                    report.warn("unread-roller", written.span, message, hint);
                    spelling::text(written.text, Nesting::Outside)
                }
            };
        }
        spelled + &spell(&text[from..])
    }

    fn reference(
        &mut self,
        roll: &TableRoll,
        written: Written<'_>,
        report: &mut Report<'_, '_>,
    ) -> String {
        let own = report.source.path().unwrap_or(Path::new(""));
        let path = match report.library.host.filter(|_| !roll.note.is_empty()) {
            Some(host) => report.library.neighbours.vaults.find(&roll.note, own, host),
            None => own.to_owned(),
        };
        let table = tidy_name(&roll.block);
        if report
            .library
            .host
            .is_some_and(|host| host.kind(&path).is_none())
        {
            // The loader says that the note is missing, and watches for it. Text spends no chance.
            self.link(&path, table, written, report);
            return spelling::text(written.text, Nesting::Outside);
        }
        let columns = match roll.column.as_deref() {
            None => Vec::new(),
            Some(ANY_COLUMN) => self.any_column(&path, &table, report),
            Some(header) => vec![name_in(&header_cell(header)).unwrap_or_else(|| header.into())],
        };
        let mut lists: Vec<String> = columns
            .iter()
            .map(|column| format!("{table}.{column}"))
            .collect();
        if lists.is_empty() {
            lists.push(table);
        }
        let row = roll.lookup.as_ref().map(|dice| format!(" @ {dice}"));
        let mut call = |list: String| {
            let name = self.link(&path, list, written, report);
            format!("{name}{}", row.as_deref().unwrap_or_default())
        };
        let calls: Vec<String> = lists.into_iter().map(&mut call).collect();
        let one = match &calls[..] {
            [only] => format!("({only})"),
            _ => format!("(({}))", calls.join(")|(")),
        };
        match (&roll.count, &calls[..]) {
            (None, _) => one,
            (Some(count), [only]) if row.is_none() => format!("({only} * {count})"),
            // Only a name can be repeated.
            (Some(count), _) => format!("(_roll :: {one})(_roll * {count})"),
        }
    }

    /// The name that will stand for a note's list, once the loader has followed the link.
    fn link(
        &mut self,
        path: &Path,
        list: String,
        written: Written<'_>,
        report: &mut Report<'_, '_>,
    ) -> Name {
        let key = (path.to_owned(), list);
        if let Some(name) = self.links.get(&key) {
            return name.clone();
        }
        let note = tidy_name(&path.file_stem().unwrap_or_default().to_string_lossy());
        let wanted = format!("{HELPER_MARK}{note}/{}", tidy_name(&key.1));
        let mut name = Name::new(&wanted);
        if !self.names.insert(name.clone()) {
            name = Name::new(&format!("{wanted} {}", self.links.len()));
        }
        report.imported.naming.links.push(Link {
            name: name.clone(),
            target: Target::InFile {
                path: path.to_owned(),
                list: Some(Name::new(&key.1)),
            },
            span: written.span,
            otherwise: written.text.into(),
        });
        self.links.insert(key, name.clone());
        name
    }

    /// The names of a linked table's columns, but for the first.
    fn any_column(&mut self, path: &Path, id: &str, report: &Report<'_, '_>) -> Vec<String> {
        let read = || {
            let note = report.library.host?.read(path).ok()?;
            headers_after_first(&note, id, report)
        };
        let columns = self.columns.entry((path.to_owned(), id.to_owned()));
        columns
            .or_insert_with(|| read().unwrap_or_default())
            .clone()
    }
}

/// A roller as the note has it.
#[derive(Clone, Copy)]
struct Written<'t> {
    text: &'t str,
    span: Span,
}

fn header_cell(text: &str) -> Cell<'_> {
    Cell {
        text: text.into(),
        span: Span::default(),
    }
}

fn headers_after_first(note: &Source, id: &str, report: &Report<'_, '_>) -> Option<Vec<String>> {
    // The note's own troubles are reported when it is loaded.
    let unreported = &mut Diagnostics::default();
    let page = Page::read(
        note.text(),
        &mut Report::new(note, report.library, unreported),
    );
    let has_id = |cell: &Cell<'_>| tidy_name(&cell.text).to_lowercase() == id.to_lowercase();
    let mut grids = page.grids.iter();
    let grid = grids.find(|grid| grid.surroundings.block_id.as_ref().is_some_and(has_id))?;
    let headers: Vec<String> = grid
        .rows
        .first()?
        .iter()
        .skip(1)
        .filter_map(name_in)
        .collect();
    if headers.iter().any(|header| header == ANY_COLUMN) {
        return Some(vec![ANY_COLUMN.into()]);
    }
    Some(headers)
}
