//! The words that say what a column or a row is for.

use crate::grammar::import::grid::Cell;
use crate::grammar::import::numbers::{mentions, without_dice};

/// Longer cells are not worth reading as a die's or a weight's header, or as the word "total".
const MAX_KEY_HEADER_BYTES: usize = 64;
const MAX_TOTAL_LABEL_BYTES: usize = 16;

/// Words that head a column of results, and are seldom results themselves.
const RESULT_LABELS: [&str; 9] = [
    "name",
    "result",
    "item",
    "description",
    "text",
    "entry",
    "value",
    "outcome",
    "effect",
];

/// Words that often head a column, though each may be a result too. The list is model-labelled.
const SUBJECTS: &str = "ability action adjective animal appearance armor armour attack background beast \
    category class color colour cost creature damage detail encounter event example fear feature goal \
    habit job kind lair level location loot material meaning monster mood motive note noun npc object \
    occupation personality place price profession quirk race rarity reaction reward role size spell \
    terrain theme title trait trap treasure type verb weapon weather";

/// A header in lower case, without its dice or punctuation.
fn header_words(header: &Cell<'_>) -> String {
    without_dice(&header.label())
        .to_lowercase()
        .trim_matches(|c: char| !c.is_alphanumeric())
        .to_owned()
}

/// `d20`, `dice: 1d7`, `Roll`.
pub(in crate::grammar::import) fn is_die_header(header: &Cell<'_>) -> bool {
    match header_words(header).as_str() {
        "roll" | "rolls" | "die" | "dice" | "die roll" | "dice roll" => true,
        "" | "or" | "result" | "total" => mentions(&header.label()).next().is_some(),
        _ => false,
    }
}

pub(super) fn is_weight_header(header: &Cell<'_>) -> bool {
    matches!(
        header_words(header).as_str(),
        "weight" | "weights" | "frequency" | "freq" | "chance" | "probability"
    )
}

/// Whether a header is that of a die column or a weight column.
pub(in crate::grammar::import) fn is_key_header(header: &Cell<'_>) -> bool {
    header.text.len() < MAX_KEY_HEADER_BYTES && (is_die_header(header) || is_weight_header(header))
}

/// The same, if the cell after it confirms it: `die` and `chance` are results too.
pub(in crate::grammar::import) fn heads_numbers(
    header: &Cell<'_>,
    next: Option<&Cell<'_>>,
) -> bool {
    let is_confirmed = next.is_none_or(|next| {
        !next.text.contains(char::is_alphabetic) || next.text.contains(char::is_numeric)
    });
    is_key_header(header) && (is_confirmed || mentions(&header.text).next().is_some())
}

/// A spreadsheet's sum under its rows.
pub(super) fn is_total(row: &[Cell<'_>]) -> bool {
    let first = row.iter().find(|cell| cell.is_filled()).filter(|cell| {
        cell.text.len() < MAX_TOTAL_LABEL_BYTES
            && cell
                .text
                .trim_start_matches(['*', '_'])
                .starts_with(['t', 'T', 's', 'S'])
    });
    first.is_some_and(|cell| matches!(header_words(cell).as_str(), "total" | "totals" | "sum"))
}

/// Whether a header could be that of numbers which only count the rows.
pub(super) fn is_counter_header(header: &Cell<'_>) -> bool {
    matches!(
        header_words(header).as_str(),
        "" | "no" | "nr" | "n" | "d" | "id" | "index" | "number" | "range" | "result"
    )
}

/// Whether a header could be that of odds, though it is none of the words that make them so.
pub(super) fn suggests_odds(header: &Cell<'_>) -> bool {
    matches!(
        header_words(header).as_str(),
        "" | "odds" | "percent" | "percentage" | "prob" | "likelihood" | "chances"
    )
}

/// Whether a cell is a word such as `Monster` or `Notes`.
pub(super) fn is_subject(cell: &Cell<'_>) -> bool {
    let word = header_words(cell);
    let singular = word.strip_suffix('s').unwrap_or(&word);
    let mut subjects = SUBJECTS.split_ascii_whitespace();
    subjects.any(|subject| subject == word || subject == singular)
}

/// Whether a cell is a word such as `Result`.
pub(super) fn is_result_label(cell: &Cell<'_>) -> bool {
    RESULT_LABELS.contains(&singular(&cell.text).as_str())
}

/// The same, or whether it says the same as the table's `subject`.
pub(in crate::grammar::import) fn is_result_header(cell: &Cell<'_>, subject: &str) -> bool {
    is_result_label(cell) || singular(&cell.text) == singular(subject)
}

fn singular(word: &str) -> String {
    word.to_lowercase()
        .replace(['_', '-'], " ")
        .trim_end_matches('s')
        .to_owned()
}
