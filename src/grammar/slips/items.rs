//! `bullets`, `other-syntax`, `commas` and `row-by-weight`: items that are not marked or parted as they seem.

use super::site::{Line, Site};
use super::weights;
use crate::grammar::syntax::{Assignment, Item, List, Name, Operator, Reference, Selector};
use crate::source::wording::quoted;
use crate::source::{Mend, Span};

const BULLETS: [&str; 4] = ["- ", "* ", "+ ", "• "];
const MIN_ITEMS_BETWEEN_COMMAS: usize = 3;
const MAX_WORDS_BETWEEN_COMMAS: usize = 2;
/// A shorter word before `^` is a unit or a variable: `m^2`.
const MIN_LETTERS_BEFORE_CARET: usize = 3;

pub(super) fn is_suspect(assignment: &Assignment, text: &str) -> bool {
    let list = &assignment.list;
    let is_one_item = list.items.len() == 1;
    are_suspect(list, text)
        || (is_one_item && (assignment.operator == Operator::Select || text.contains(',')))
}

pub(super) fn are_suspect(list: &List, text: &str) -> bool {
    let is_marked = |item: &Item| {
        let written = item.span.of(text);
        written.starts_with(|c| matches!(c, '0'..='9' | '-' | '*' | '+' | '•'))
            || match written.as_bytes().last() {
                Some(b'0'..=b'9') => written.contains('^'),
                last => last == Some(&b'%'),
            }
    };
    // A face that is read as a weight weighs more than every row before it.
    let mut before = 0_u64;
    let is_face = |item: &Item| {
        let is_face = before > 0
            && (item.weight == before.saturating_add(1) || item.weight == before.saturating_add(2));
        before = before.saturating_add(if is_face { 1 } else { item.weight });
        is_face
    };
    list.items.iter().any(is_marked) || (list.die.is_none() && list.items.iter().any(is_face))
}

/// `statement` is none for a list in place.
pub(super) fn find(site: &mut Site<'_, '_>, list: &List, statement: Option<&Assignment>) {
    if !bullets(site, list) && !weights::find(site, list, statement) {
        carets(site, list);
        trailing_percentages(site, list);
    }
    if let (Some(_), [item]) = (statement, &list.items[..]) {
        commas(site, item);
    }
}

/// The length of the `- ` or `1. ` that an item starts with.
fn bullet(written: &str, list: &List) -> Option<usize> {
    let after_number = written.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = match BULLETS.iter().find_map(|mark| written.strip_prefix(mark)) {
        Some(rest) => rest,
        // Under a die, the numbers are its faces.
        None if after_number.len() < written.len() && list.die.is_none() => {
            after_number.strip_prefix(". ")?
        }
        None => return None,
    };
    Some(written.len() - rest.trim_start().len())
}

fn bullets(site: &mut Site<'_, '_>, list: &List) -> bool {
    let mark = |item: &Item| {
        let length = bullet(item.span.of(site.text()), list)?;
        Some(site.locate(Span::new(0, length).shifted(item.span.start)))
    };
    let marks: Option<Vec<Span>> = list.items.iter().map(mark).collect();
    let Some(marks @ [first, _, ..]) = marks.as_deref() else {
        return false;
    };
    let mut mend = site.mend();
    for &mark in marks {
        mend = mend.replace(mark, "");
    }
    let message = "every item here starts with a list mark";
    let warning = site.warning("bullets", message, *first, "which is printed with it");
    let warning = mend.fix_showing(warning, "leave the marks out");
    site.report(warning.hint("to print them, start one of the items with `\\e`"));
    true
}

/// Perchance's `ale^3`.
fn carets(site: &mut Site<'_, '_>, list: &List) {
    let mut mend = site.mend();
    let mut first = None;
    for item in &list.items {
        let Some((words, weight)) = item.span.of(site.text()).rsplit_once('^') else {
            continue;
        };
        let letters = words
            .chars()
            .rev()
            .take_while(|c| c.is_alphabetic())
            .count();
        let is_power = letters < MIN_LETTERS_BEFORE_CARET
            && !words.ends_with([' ', '.', '!', '?', ')', ']', '}']);
        let weight = weight.trim();
        let is_number =
            weight.starts_with(|c: char| c.is_ascii_digit()) && weight.parse::<f64>().is_ok();
        if is_number && !is_power && !words.is_empty() && list.die.is_none() {
            let caret = Span::new(words.trim_end().len(), item.span.len()).shifted(item.span.start);
            let caret = site.locate(caret);
            first.get_or_insert(caret);
            mend = mend
                .insert(site.locate(item.span).start, format!("{weight}  "))
                .replace(caret, "");
        }
    }
    if let Some(first) = first {
        let message = "in Invocat a weight comes before its item, with two blanks after it";
        let warning = site.warning("other-syntax", message, first, "so this is printed");
        let warning = mend.fix_showing(warning, "write");
        site.report(warning.hint("to print it as it is, write `\\^`"));
    }
}

/// `bold 80% | meek 20%`, where they come to 100.
fn trailing_percentages(site: &mut Site<'_, '_>, list: &List) {
    let mut mend = site.mend();
    let mut total = 0_u32;
    for item in &list.items {
        let written = item.span.of(site.text());
        let split = written
            .strip_suffix('%')
            .and_then(|rest| rest.rsplit_once(' '));
        let Some((words, Ok(share))) = split.map(|(words, share)| (words, share.parse::<u8>()))
        else {
            return;
        };
        total = total.saturating_add(share.into());
        mend = mend.replace(
            site.locate(item.span),
            format!("{share}%  {}", words.trim_end()),
        );
    }
    if total == 100 && list.items.len() > 1 {
        let at = site.locate(list.items[0].span);
        let message = "in Invocat a weight comes before its item, with two blanks after it";
        let warning = site.warning("other-syntax", message, at, "so the percentage is printed");
        let warning = mend.offer_showing(warning, "write");
        site.report(warning.hint("to print it as it is, write `\\%`"));
    }
}

/// `drink :: ale, mead, wine`, and the same in square brackets and quotes.
fn commas(site: &mut Site<'_, '_>, item: &Item) {
    let written = item.span.of(site.text());
    let inside = written
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'));
    let pieces: Vec<&str> = (inside.unwrap_or(written).split(','))
        .map(|piece| piece.trim().trim_matches('"'))
        .collect();
    let is_short = |piece: &&str| {
        let words = piece.split_whitespace();
        (1..=MAX_WORDS_BETWEEN_COMMAS).contains(&words.clone().count())
            && !words.clone().any(|word| matches!(word, "and" | "or"))
            && !piece.ends_with(['.', '!', '?'])
    };
    let is_list = match inside {
        Some(inside) => pieces.len() > 1 && inside.starts_with('"'),
        None => {
            pieces.len() >= MIN_ITEMS_BETWEEN_COMMAS
                && written.contains(", ")
                && pieces.iter().all(is_short)
                && pieces[0] != pieces[1]
        }
    };
    if is_list && item.is_literal() {
        let at = site.locate(item.span);
        let message = "items are parted by `|`, not by commas";
        let warning = site.warning("commas", message, at, "so all of this is one item");
        let mend = site.mend().replace(at, pieces.join(" | "));
        let warning = mend.offer_showing(warning, "to pick one of them, write");
        site.report(warning.hint("if it is one item, write a comma as `\\,`"));
    }
}

/// `(age @ 25)`, where the rows' numbers rise like thresholds and are read as weights.
pub(super) fn find_row_by_weight(site: &mut Site<'_, '_>, span: Span, reference: &Reference) {
    let name = reference.name.span.of(site.text());
    let program = site.known.program;
    let Selector::Row(_) = reference.selector else {
        return;
    };
    let Some(assign) = site.known.last_assign(name) else {
        return;
    };
    let list = program.list(assign.list);
    let is_explained = site
        .slips
        .iter()
        .any(|slip| slip.names.contains(&Name::new(name)));
    if list.len() < 2 || list.die().is_some() || list.faces(0).is_some() || is_explained {
        return;
    }
    let Some(highest) = weights::highest_threshold(program, assign.list) else {
        return;
    };
    let message = format!(
        "the numbers in {} are weights, and `@` counts through them from 1",
        quoted(name)
    );
    let head = program.place(assign.code);
    let warning = site
        .warning(
            "row-by-weight",
            message,
            site.locate(span),
            "so this gives another row",
        )
        .at(head.clone(), "this names no die");
    let header = Line::numbered(&head.source, head.line());
    let warning = if header.content().contains('|') {
        warning.hint("to go by the numbers, make each a range, as in `18-30  young`")
    } else {
        let mend = Mend::of(&head.source).insert(head.span.start, format!("d{highest}  "));
        mend.offer_showing(warning, "to go by the numbers, name a die")
    };
    site.report(warning.hint("if they are weights, put the heaviest row first"));
}
