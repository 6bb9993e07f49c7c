//! Reads the wildcard files of sd-dynamic-prompts: text files with `__path__`, `{a|b}` and `20::cap`.

mod collection;
mod syntax;
mod translate;

pub(super) use self::collection::Collection;
use self::translate::Translator;
use super::spelling::Draft;
use super::{Neighbours, Report, Sink, table, text};
use crate::grammar::syntax::{Notation, Passage};
use crate::source::{Source, Span};

/// Weights count to this many decimal places.
const WEIGHT_PLACES: i32 = 9;

/// How the lines of a file are read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// It uses the wildcards' syntax, so round brackets are text and `#` starts a comment.
    Wildcards,
    /// A wildcard takes lines from it, so round brackets are text.
    Target,
    /// As any text file, with weights and `__name__` besides.
    Rows,
}

/// All that the reading of a file with no `__path__` owes to the other files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Role {
    is_target: bool,
}

/// None for a text file that may name others.
pub(super) fn role(source: &Source, neighbours: &Neighbours) -> Option<Role> {
    if source.extension() != "txt" {
        return Some(Role { is_target: false });
    }
    let index = neighbours.find_as_written(source.path()?)?;
    let is_target = neighbours.collection().targets.contains(&index);
    (!source.text().contains("__")).then_some(Role { is_target })
}

struct WeightedLine {
    span: Span,
    weight: f64,
}

fn lines(source: &Source, reading: Reading) -> Vec<WeightedLine> {
    let file = source.text();
    let mut rows = Vec::new();
    for mut span in text::row_lines(file) {
        let line = span.of(file);
        if reading == Reading::Wildcards
            && let Some(comment) = line.find('#')
        {
            span.end = span.start + comment as u32;
        }
        if span.len() > 0 {
            let (weight, rest) = syntax::weighted(span.of(file)).unwrap_or((1.0, span.of(file)));
            span.start = span.end - rest.trim_start().len() as u32;
            rows.push(WeightedLine { span, weight });
        }
    }
    let numbers: Option<Vec<_>> = rows
        .iter()
        .map(|row| text::row_number(row.span.of(file)))
        .collect();
    if let Some(numbers) = numbers.filter(|numbers| numbers.len() > 1) {
        for (row, number) in rows.iter_mut().zip(numbers) {
            row.span.start += number.length as u32;
            row.weight = number.faces as f64;
        }
    }
    rows
}

/// The least whole numbers in the same proportions.
fn whole_weights(weights: impl Iterator<Item = f64> + Clone) -> Vec<u64> {
    let is_whole = |scale: &f64| {
        weights
            .clone()
            .all(|weight| (weight * scale - (weight * scale).round()).abs() < 1e-9)
    };
    let mut scales = (0..WEIGHT_PLACES).map(|places| 10_f64.powi(places));
    let scale = scales.find(is_whole).unwrap_or(10_f64.powi(WEIGHT_PLACES));
    weights
        .map(|weight| (weight * scale).round() as u64)
        .collect()
}

fn reading_of(report: &Report<'_, '_>) -> Option<Reading> {
    let source = report.source;
    let neighbours = report.library.neighbours;
    let collection = neighbours.collection();
    match source
        .path()
        .and_then(|path| neighbours.find_as_written(path))
    {
        Some(index) if collection.writers.contains(&index) => return Some(Reading::Wildcards),
        Some(index) if collection.targets.contains(&index) => return Some(Reading::Target),
        None if collection::writes_choices(source) => return Some(Reading::Wildcards),
        _ => {}
    }
    let file = source.text();
    let rows = || text::row_lines(file).map(|span| span.of(file));
    let may_link = neighbours.files().len() > 1
        && file.contains("__")
        && rows().any(|line| !syntax::paths_in(line).is_empty())
        && !text::is_invocat(source);
    (collection::has_weights(file) || may_link).then_some(Reading::Rows)
}

/// False if the file is some other kind of text.
pub(super) fn read(report: &mut Report<'_, '_>, sink: Sink<'_>) -> bool {
    let source = report.source;
    let Some(reading) = reading_of(report) else {
        return false;
    };
    let lines = lines(source, reading);
    let name = table::name_of_file(&report.stem());
    let Some(head) = lines.first().map(|line| line.span) else {
        report.error(
            "no-table",
            Span::default(),
            "this file has no rows",
            "write one row on each line",
        );
        return true;
    };
    report.imported.naming.is_translated = reading != Reading::Rows;
    let mut translator = Translator::new(report);
    let rows = translator.rows(source, &lines, reading);
    let helpers = translator.finish();
    sink(Draft::new(&name, head, rows).finish(source, report.diagnostics));
    for helper in helpers {
        report.imported.naming.new_lists.push(helper.name.clone());
        sink(helper.finish(source, report.diagnostics));
    }
    table::print(
        Passage::new(format!("({name})"), head),
        Notation::Invocat2017,
        report,
        sink,
    );
    true
}

/// Says so if a file that is read as plain rows has what looks like a wildcard.
pub(super) fn warn_of_unloaded(report: &mut Report<'_, '_>) {
    let file = report.source.text();
    if !file.contains("__") {
        return;
    }
    for line in text::row_lines(file) {
        if let Some(path) = syntax::paths_in(line.of(file)).first() {
            let message =
                format!("no loaded list is called `{path}`, so `__{path}__` is printed as it is");
            report.warn(
                "undefined",
                line,
                message,
                "if it is a wildcard, load the folder that holds it",
            );
        }
    }
}
