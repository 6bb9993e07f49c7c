//! Warns of slips: text that is legal, and almost surely not what its writer meant.
//!
//! Most can be told only once every name is known. So loading sets aside the few statements that
//! might hold one, and the checks look at those afterwards. `docs/mistakes.md` lists the codes.

mod brackets;
mod counts;
mod dialect;
mod dice;
mod foreign;
mod habits;
mod headers;
mod items;
mod known;
mod lines;
mod parts;
mod rows;
mod selections;
mod site;
mod tables;
mod tests_in_brackets;
mod weights;

pub(crate) use known::Known;

use self::site::Site;
use super::syntax::{Dialect, Name, Notation, Statement, StatementKind};
use crate::source::{Diagnostic, Diagnostics, Source};

/// Past this many lines, a file is a text and no grammar, and only lines with odd parts are kept.
const MAX_PLAIN_LINES: usize = 5_000;
/// A file with more slips than this has a habit, which these are enough to show.
const MAX_SLIPS_IN_A_FILE: usize = 1_000;

pub(crate) struct Slip {
    pub(crate) diagnostic: Diagnostic,
    /// The names that are undefined or unused only because of it. They get no warning of their own.
    names: Vec<Name>,
    /// Whether the text is so far from Invocat that nothing else about it is worth saying.
    is_whole_file: bool,
}

impl Slip {
    /// Whether another warning would only repeat this one, or is caused by it.
    pub(crate) fn explains(&self, other: &Diagnostic) -> bool {
        let (Some(own), Some(place)) = (self.diagnostic.place(), other.place()) else {
            return false;
        };
        let written = place.span.of(place.source.text());
        let name = written
            .trim_start_matches(['(', '{'])
            .split(['.', ')', '}', '*'])
            .next();
        let is_named = name.is_some_and(|name| self.names.contains(&Name::new(name)));
        let is_same_file = own.source.is(&place.source);
        match other.code() {
            "undefined" => {
                is_named || (is_same_file && (self.is_whole_file || own.span.contains(place.span)))
            }
            // What is kept from being rolled may be all that uses a list.
            "unused" => {
                let hides_a_list = self.is_whole_file || !self.names.is_empty();
                is_same_file && (hides_a_list || own.span.of(own.source.text()).contains(written))
            }
            _ => false,
        }
    }
}

/// What is kept of one Invocat text until its slips can be told.
#[derive(Debug)]
pub(crate) struct Suspects {
    source: Source,
    statements: Vec<Statement<'static>>,
    lines_of_text: usize,
    /// The dialect of its last assignment, if it has any.
    assigns_in: Option<Notation>,
    /// Whether the dialect was guessed from the text.
    is_detected: bool,
}

impl Suspects {
    /// `assumed` is the dialect that the parser was given.
    pub(crate) fn new(source: &Source, assumed: Option<Dialect>) -> Self {
        Self {
            source: source.clone(),
            statements: Vec::new(),
            lines_of_text: 0,
            assigns_in: None,
            is_detected: assumed.is_none(),
        }
    }

    /// Keeps the statement if it might hold a slip. This is on the path of every load.
    pub(crate) fn consider(&mut self, statement: &Statement<'_>) {
        let text = statement.passage.text();
        let scanned = parts::Scanned::new(text);
        let is_suspect = match &statement.kind {
            StatementKind::Text(line) => {
                self.lines_of_text += 1;
                self.lines_of_text <= MAX_PLAIN_LINES || parts::are_suspect(&line.parts, scanned)
            }
            StatementKind::Assignment(assignment) => {
                self.assigns_in = Some(statement.notation);
                let items = &assignment.list.items;
                items::is_suspect(assignment, text)
                    || tables::is_suspect(statement, assignment, &self.source)
                    || parts::are_suspect_in(items, scanned)
                    || parts::are_suspect_in(&statement.other_items, scanned)
            }
            StatementKind::Broken(_) | StatementKind::Load(_) => false,
        };
        if is_suspect {
            self.statements.push(statement.to_owned_statement());
        }
    }

    pub(crate) fn slips(&self, known: &Known<'_>) -> Vec<Slip> {
        if let Some(slip) = foreign::find(self).or_else(|| dialect::find(self, known)) {
            return vec![slip];
        }
        let mut slips = Vec::new();
        for statement in &self.statements {
            if slips.len() >= MAX_SLIPS_IN_A_FILE {
                break;
            }
            let mut site = Site {
                suspects: self,
                statement,
                known,
                slips: &mut slips,
            };
            let is_2017 = statement.notation == Notation::Invocat2017;
            match &statement.kind {
                StatementKind::Text(line) if is_2017 => {
                    if !site.is_explained()
                        && !headers::find(&mut site)
                        && !rows::find_cut_short(&mut site)
                    {
                        lines::find(&mut site, line);
                    }
                    parts::find_in_line(&mut site, line);
                }
                StatementKind::Assignment(assignment) if is_2017 => {
                    tables::find(&mut site, assignment);
                    items::find(&mut site, &assignment.list, Some(assignment));
                    selections::find(&mut site, assignment, statement.head);
                    for item in assignment.list.items.iter().chain(&statement.other_items) {
                        parts::find_in_item(&mut site, item);
                    }
                }
                StatementKind::Assignment(assignment) => tables::find(&mut site, assignment),
                StatementKind::Text(_) | StatementKind::Broken(_) | StatementKind::Load(_) => {}
            }
        }
        slips
    }
}

/// Reports the slips, and those of the `others` that do not follow from them.
pub(crate) fn warn(slips: Vec<Slip>, others: Diagnostics, diagnostics: &mut Diagnostics) {
    let others = others.without(|other| slips.iter().any(|slip| slip.explains(other)));
    diagnostics.extend(slips.into_iter().map(|slip| slip.diagnostic));
    diagnostics.append(others);
}
