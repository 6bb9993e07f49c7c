//! Lays a list out on one line or as a table.

use std::fmt::Write;

use crate::grammar::syntax::{Die, Faces, List, Mark, Operator, Sides, Zeros};

/// A longer list becomes a table.
const MAX_LINE_BYTES: usize = 100;
const MIN_UNDERLINE_CHARS: usize = 3;
const MAX_UNDERLINE_CHARS: usize = 60;

/// An item as source, and its weight.
pub(crate) struct Weighted {
    pub(crate) text: String,
    pub(crate) weight: u64,
}

/// `a | 2  b`.
pub(super) fn one_line(items: &[Weighted], out: &mut String) {
    for (index, Weighted { text, weight }) in items.iter().enumerate() {
        out.push_str(if index == 0 { "" } else { " | " });
        if *weight != 1 {
            let _ = write!(out, "{weight}  ");
        }
        out.push_str(text);
    }
}

/// Appends a statement whose items have plain weights.
pub(crate) fn assignment(name: &str, operator: Operator, items: &[Weighted], out: &mut String) {
    let length = name.len()
        + items
            .iter()
            .map(|item| item.text.len() + " | ".len())
            .sum::<usize>();
    let starts_like_die = || {
        name.split([' ', '\t'])
            .next()
            .and_then(Die::parse)
            .is_some()
    };
    if operator == Operator::Define
        && items.len() > 1
        && length > MAX_LINE_BYTES
        && !starts_like_die()
    {
        let is_weighted = items.iter().any(|item| item.weight != 1);
        let marks = items.iter().map(|item| {
            if is_weighted {
                item.weight.to_string()
            } else {
                String::new()
            }
        });
        return table(None, name, &marks.collect::<Vec<_>>(), items, out);
    }
    out.extend([name, " ", operator.symbol(), " "]);
    one_line(items, out);
    out.push('\n');
}

/// The numbers to write before the rows of a die table, if they would be read back with the same weights.
pub(super) fn die_marks(list: &List) -> Option<Vec<String>> {
    let Some(die) = list.die else {
        return range_marks(list);
    };
    let first = list
        .items
        .iter()
        .find_map(|item| item.faces)
        .map(|faces| faces.low);
    let reads_as_digits = die.count == 1 && matches!(first, Some(11 | 111));
    let is_kept = match die.sides {
        Sides::Digits(digits) => {
            reads_as_digits && first == Some(if digits == 2 { 11 } else { 111 })
        }
        Sides::Numbered(66 | 666) => !reads_as_digits,
        _ => true,
    };
    let marks = list.items.iter().enumerate().map(|(index, item)| {
        let Some(faces) = item.faces else {
            return (item.weight == 1).then(String::new);
        };
        let mark = faces.to_string();
        let read = Mark::parse(&mark)?.faces(Some(die), Zeros::in_row(index))?;
        (read == faces && die.weight(faces) == Some(item.weight)).then_some(mark)
    });
    if is_kept { marks.collect() } else { None }
}

/// The same for a list with no die whose rows all have ranges, which `@` goes by.
fn range_marks(list: &List) -> Option<Vec<String>> {
    let marks = list.items.iter().map(|item| {
        let Faces { low, high } = item.faces?;
        let dash = if low < 0 { " to " } else { "-" };
        let is_length = low.abs_diff(high).checked_add(1) == Some(item.weight);
        is_length.then(|| format!("{low}{dash}{high}"))
    });
    marks.collect()
}

/// Appends a statement with its rows indented under it, and a blank line.
pub(super) fn indented(head: &str, marks: &[String], items: &[Weighted], out: &mut String) {
    let _ = writeln!(out, "{head}");
    for (mark, Weighted { text, .. }) in marks.iter().zip(items) {
        let gap = if mark.is_empty() { "" } else { "  " };
        let _ = writeln!(out, "  {mark}{gap}{text}");
    }
    out.push('\n');
}

/// Appends a table, and the blank line that ends it.
pub(super) fn table(
    die: Option<Die>,
    name: &str,
    marks: &[String],
    items: &[Weighted],
    out: &mut String,
) {
    if !out.is_empty() && !out.ends_with("\n\n") {
        out.push('\n');
    }
    let die = die.map(|die| die.to_string());
    let width = marks.iter().chain(&die).map(String::len).max().unwrap_or(0);
    let gap = if width > 0 { "  " } else { "" };
    let header = die.map_or_else(|| name.to_owned(), |die| format!("{die:>width$}  {name}"));
    let _ = writeln!(
        out,
        "{header}\n{}",
        "-".repeat(
            header
                .chars()
                .count()
                .clamp(MIN_UNDERLINE_CHARS, MAX_UNDERLINE_CHARS)
        )
    );
    for (mark, Weighted { text, .. }) in marks.iter().zip(items) {
        let _ = writeln!(out, "{mark:>width$}{gap}{text}");
    }
    out.push('\n');
}
