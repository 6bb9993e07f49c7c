//! `die-in-name` and `runs-on`: a table that does not start or end where it seems to.

use super::site::Site;
use crate::grammar::syntax::{
    Assignment, Dialect, Die, Item, Name, Notation, Part, Statement, assignment_head, is_rule,
    is_table_header, open_list, without_die,
};
use crate::source::wording::quoted;
use crate::source::{Source, Span};

const SENTENCE_ENDS: [char; 4] = ['.', '!', '?', '"'];

/// Splits `d6 mood`.
pub(super) fn split_die(name: &str) -> Option<(&str, &str)> {
    let (first, rest) = name.split_once(' ')?;
    let may_be_die = first.starts_with(|c: char| c.is_ascii_digit() || c == 'd' || c == 'D');
    (may_be_die && Die::parse(first).is_some()).then_some((first, rest))
}

/// Whether the statement has a header, which could name a die.
pub(super) fn takes_a_die(site: &Site<'_, '_>) -> bool {
    is_ruled(site) || open_list(site.first_line().content()).is_some()
}

fn is_ruled(site: &Site<'_, '_>) -> bool {
    let header = site.first_line();
    is_table_header(header.content()) && is_rule(site.line(header.number + 1).whole.trim())
}

fn has_reference(item: &Item) -> bool {
    let is_plain = |part: &Part| matches!(part, Part::Literal(_) | Part::Escape(..));
    !item.parts.iter().all(is_plain)
}

pub(super) fn is_suspect(statement: &Statement<'_>, table: &Assignment, source: &Source) -> bool {
    let items = &table.list.items;
    let (Some(first), Some(last)) = (items.first(), items.last()) else {
        return false;
    };
    let rows = statement.passage.locate(first.span.to(last.span));
    let after_name = source
        .text()
        .get(statement.head.end as usize..rows.start as usize);
    if !after_name.is_some_and(|between| between.contains('\n')) {
        return false;
    }
    let last_row = last.span.of(statement.passage.text());
    let rows = source.place(rows).span;
    let after_rows = &source.text()[rows.end as usize..];
    let rows = rows.of(source.text());
    split_die(&table.name).is_some()
        || (has_reference(last)
            && (last_row.ends_with(SENTENCE_ENDS) || last_row.contains(&*table.name)))
        || rows.contains([':', '<'])
        || rows.contains("--")
        || rows.contains(" - ")
        || rows.contains("\n ")
        || after_rows.trim_start_matches(' ').starts_with("--")
        || rows.contains("===")
}

pub(super) fn find(site: &mut Site<'_, '_>, table: &Assignment) {
    if table.list.items.is_empty() || !takes_a_die(site) {
        return;
    }
    if site.statement.notation == Notation::Invocat2017 {
        die_in_name(site, table);
    }
    if is_ruled(site) {
        runs_on(site, table);
        super::rows::find(site, &table.list);
    }
}

fn die_in_name(site: &mut Site<'_, '_>, table: &Assignment) {
    let Some((die, name)) = split_die(&table.name).filter(|_| table.list.die.is_none()) else {
        return;
    };
    if site.known.is_referred_to(&table.name) {
        return;
    }
    let head = site.statement.head;
    let message = "a die needs two blanks after it";
    let outcome = format!(
        "so this list is called {}, and has no die",
        quoted(&table.name)
    );
    let warning = site.warning("die-in-name", message, head, outcome);
    let mend = site.mend().replace(head, format!("{die}  {name}"));
    let warning = mend.fix_showing(warning, "write");
    let warning = warning.hint(format!("if that is its name, use it as `({})`", table.name));
    site.report_explaining(warning, vec![table.name.clone(), Name::new(name)]);
}

fn runs_on(site: &mut Site<'_, '_>, table: &Assignment) {
    let items = &table.list.items;
    let is_double = site
        .line(site.first_line().number + 1)
        .whole
        .trim()
        .starts_with('=');
    let line_of = |item: &Item| site.line_at(site.locate(item.span).start);
    let is_over_rule = |item: &Item| is_rule(site.line(line_of(item).number + 1).whole.trim());
    // Some people rule off every row.
    let inner = &items[..items.len() - 1];
    let has_few_rules = inner.iter().filter(|item| is_over_rule(item)).count() * 2 < inner.len();
    let mut mend = site.mend();
    let mut first = None;
    let mut explains = vec![table.name.clone()];
    for (index, item) in items.iter().enumerate().skip(1) {
        let line = line_of(item);
        let row = line.content();
        let name = without_die(row);
        let is_header = index + 1 < items.len()
            && is_table_header(row)
            && is_over_rule(item)
            && (site.known.wanted(name).is_some() || (has_few_rules && !is_double));
        let assignment = assignment_head(row, Dialect::V2017);
        let is_statement =
            assignment.is_some() || row.starts_with(":load ") || row.starts_with(":text");
        if is_header || is_statement {
            explains.push(assignment.map_or_else(|| Name::new(name), |head| head.name));
            first.get_or_insert(line);
            mend = mend.insert(line.span.start, "\n");
            if is_statement {
                break;
            }
        }
    }
    if let Some(line) = closing_text(site, table)
        .map(line_of)
        .filter(|_| first.is_none())
    {
        first = Some(line);
        mend = mend.insert(line.span.start, "\n");
    }
    let Some(first) = first else { return };
    let message = format!("only an empty line ends the table {}", quoted(&table.name));
    let at: Span = first.content_span();
    let warning = site.warning("runs-on", message, at, "so this is one of its items");
    let warning = mend.fix(warning, "put an empty line above it");
    let warning = warning.hint("if it is an item, start it with `\\e`");
    site.report_explaining(warning, explains);
}

/// The first of the last rows, if they read as the file's output and not as the rows above do.
fn closing_text<'a>(site: &Site<'_, '_>, table: &'a Assignment) -> Option<&'a Item> {
    let items = &table.list.items;
    let written = |item: &Item| item.span.of(site.text());
    let is_sentence = |item: &&Item| written(item).ends_with(SENTENCE_ENDS);
    let rolls_itself = |item: &Item| {
        item.parts.iter().any(|part| match part {
            Part::Plain(span, _) => {
                span.inside().of(site.text()).split('.').next() == Some(&table.name)
            }
            Part::Reference(_, reference) => written(&reference.name) == &*table.name,
            _ => false,
        })
    };
    let last = items.last().filter(|_| items.len() > 1)?;
    let file = site.source().text();
    let ends_file =
        site.line_at(site.locate(last.span).end).span.end as usize >= file.trim_end().len();
    let is_missed = ends_file && !site.known.prints;
    let closing = items.iter().rev().take_while(is_sentence).count();
    let (above, below) = items.split_at(items.len() - closing);
    let stands_out = !above.is_empty() && !above.iter().any(|item| is_sentence(&item));
    let first = match below.first() {
        Some(first) if stands_out && below.iter().any(rolls_itself) => first,
        Some(first) if stands_out && is_missed && below.iter().any(has_reference) => first,
        _ if rolls_itself(last) && (is_missed || last.parts.len() == 1) => last,
        _ => return None,
    };
    let is_whole_line = site.line_at(site.locate(first.span).start).content() == written(first);
    (is_whole_line && !written(first).starts_with("\\e")).then_some(first)
}
