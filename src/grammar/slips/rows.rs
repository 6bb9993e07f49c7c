//! `not-continued`, `lost-text`, `cut-short` and `weight-gap`: a table's rows that are not read whole.

use super::lines;
use super::site::{Line, Site};
use crate::grammar::syntax::{Item, List, is_rule, is_table_header, starts_with_weight};
use crate::source::Span;

/// How far above an empty line its table's rule is looked for.
const MAX_ROWS_SEARCHED: usize = 200;
const MAX_WORDS_IN_STRAY_ROW: usize = 3;

/// Looks at the rows of a table under a rule.
pub(super) fn find(site: &mut Site<'_, '_>, list: &List) {
    for (index, item) in list.items.iter().enumerate() {
        let line = site.line_at(site.locate(item.span).start);
        if index > 0 {
            wrapped(site, line);
        }
        if list.die.is_none() {
            split_range(site, line, item);
        }
        lines::lost_text(site, item);
    }
}

/// A row that goes on in an indented line, as in a printed book.
fn wrapped(site: &mut Site<'_, '_>, line: Line<'_>) {
    let above = site.line(line.number - 1);
    let text = line.content();
    let is_under_row = !above.is_indented() && !above.content().is_empty() && !is_rule(above.whole);
    let is_words = text.starts_with(char::is_lowercase) && !starts_with_weight(text);
    if line.is_indented() && is_under_row && is_words {
        let message = "in a table, each line is an item";
        let outcome = "so this is not part of the one above";
        let warning = site.warning("not-continued", message, line.content_span(), outcome);
        let mend = site.mend().insert(above.content_span().end, " \\");
        let warning = mend.offer_showing(warning, "to go on, end the line above with a backslash");
        site.report(warning.hint("if it is an item, do not indent it"));
    }
}

/// `10 - 20 pilgrims`, where the 10 is taken for a weight.
fn split_range(site: &mut Site<'_, '_>, line: Line<'_>, item: &Item) {
    let Some((low, rest)) = line.content().split_once(" - ") else {
        return;
    };
    let high = rest
        .split(' ')
        .next()
        .and_then(|high| high.parse::<u64>().ok());
    let is_weight = low.parse() == Ok(item.weight) && item.span.of(site.text()) == rest;
    if is_weight && high.is_some_and(|high| high > item.weight) {
        let at = Span::new(0, low.len()).shifted(line.content_span().start);
        let message = "a number before ` - ` is the item's weight";
        let warning = site.warning("weight-gap", message, at, "so this is not printed");
        let dash = Span::new(0, " - ".len()).shifted(at.end);
        let warning = site
            .mend()
            .replace(dash, "-")
            .offer_showing(warning, "for a range, write");
        site.report(warning.hint("if it is a weight, put two blanks in place of the dash"));
    }
}

/// Lines of a few plain words that an empty line has cut off from the table above them.
pub(super) fn find_cut_short(site: &mut Site<'_, '_>) -> bool {
    let first = site.first_line();
    let is_row = |line: Line<'_>| {
        let text = line.content();
        !text.is_empty()
            && text.split(' ').count() <= MAX_WORDS_IN_STRAY_ROW
            && text
                .chars()
                .all(|c| c.is_alphanumeric() || " '-".contains(c))
            && !is_rule(text)
    };
    let gap = site.line(first.number - 1);
    let is_stray = gap.is_blank() && is_row(first) && is_row(site.line(first.number + 1));
    if !is_stray || is_rule(site.line(first.number + 2).content()) {
        return false;
    }
    let above = (1..gap.number)
        .rev()
        .take(MAX_ROWS_SEARCHED)
        .map(|number| site.line(number));
    let rule = above
        .take_while(|line| !line.is_blank())
        .find(|line| is_rule(line.content()));
    if !rule.is_some_and(|rule| is_table_header(site.line(rule.number - 1).content())) {
        return false;
    }
    let outcome = "so this line and those below it are printed";
    let warning = site.warning(
        "cut-short",
        "an empty line ends a table",
        first.content_span(),
        outcome,
    );
    let empty = Span {
        end: first.span.start,
        ..gap.span
    };
    let warning = warning
        .hint("if they are its items, take the empty line out")
        .edit(site.source().place(empty), "");
    site.report(warning.hint("to print them without this warning, start the first with `\\e`"));
    true
}
