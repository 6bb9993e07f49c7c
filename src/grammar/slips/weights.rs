//! `weight-gap` and `no-die`: numbers before items that do not weigh them as they seem to.

use super::counts::can_be_counted;
use super::site::Site;
use super::tables::takes_a_die;
use crate::grammar::program::{ListId, Program};
use crate::grammar::syntax::{Assignment, Faces, Item, List, Mark, Name, Zeros};
use crate::source::{Mend, Span};

/// A larger number at the start of an item is a year, a price or a house.
const MAX_LIKELY_WEIGHT: i64 = 100;
/// Fewer single numbers may be 1, 2, 3 and still be weights.
const MIN_NUMBERED_ROWS: usize = 4;

/// The number that an item starts with.
struct Number<'a> {
    /// In the file.
    span: Span,
    /// None for a decimal or a percentage.
    faces: Option<Faces>,
    /// None if it is read as the item's weight.
    loose: Option<Loose<'a>>,
}

/// A number that is part of the item's text.
struct Loose<'a> {
    /// What stands between it and the words, in the file.
    gap: Span,
    has_sign: bool,
    words: &'a str,
}

impl Number<'_> {
    fn is_range(&self) -> bool {
        self.faces.is_some_and(|faces| faces.low < faces.high)
    }
}

/// Where the weight is of the item that starts at this offset of a file.
fn weight_before(file: &str, start: usize) -> Option<Span> {
    let sign = file[..start].rfind(['\n', '|', '(', ':', '!', '<', '=']);
    let prefix = &file[sign.map_or(0, |at| at + 1)..start];
    let first = prefix.find(|c: char| c.is_ascii_digit())?;
    let mark = prefix[first..].trim_end_matches([' ', '\t', '-', '/', '–', '—']);
    let from = start - prefix.len() + first;
    Some(Span::new(from, from + mark.len()))
}

/// The last row's number, if every row has one and they rise.
pub(super) fn highest_threshold(program: &Program, list: ListId) -> Option<i64> {
    let mut highest = i64::MIN;
    for item in 0..program.list(list).len() {
        let place = program.item_place(list, item);
        let file = place.source.text();
        let mark = weight_before(file, place.span.start as usize)?.of(file);
        let faces = Mark::parse(mark)?.faces(None, Zeros::in_row(item))?;
        highest = (faces.low > highest).then_some(faces.high)?;
    }
    Some(highest)
}

fn number<'a>(site: &Site<'a, '_>, list: &List, index: usize) -> Option<Number<'a>> {
    let item: &Item = &list.items[index];
    let faces = |text: &str| Mark::parse(text)?.faces(list.die, Zeros::in_row(index));
    let start = site.locate(item.span).start as usize;
    if let Some(span) = weight_before(site.source().text(), start) {
        return Some(Number {
            span,
            faces: faces(span.of(site.source().text())),
            loose: None,
        });
    }
    let written = item.span.of(site.text());
    let rest = written.trim_start_matches(|c: char| c.is_ascii_digit() || "-–+%.".contains(c));
    let mark = written[..written.len() - rest.len()].trim_end_matches('.');
    let words = written[mark.len()..].trim_start_matches([' ', ':', '.', '=']);
    let gap = &written[mark.len()..written.len() - words.len()];
    let is_fraction =
        mark.trim_end_matches('%').parse::<f64>().is_ok() && mark.contains(['.', '%']);
    let is_number =
        mark.starts_with(|c: char| c.is_ascii_digit()) && (is_fraction || faces(mark).is_some());
    let in_file =
        |from: usize, to: usize| site.locate(Span::new(from, to).shifted(item.span.start));
    (is_number && gap.ends_with(' ') && !words.is_empty()).then(|| Number {
        span: in_file(0, mark.len()),
        faces: faces(mark),
        loose: Some(Loose {
            gap: in_file(mark.len(), mark.len() + gap.len()),
            has_sign: gap != " ",
            words,
        }),
    })
}

/// The faces that the numbers cover, if each starts where the last ended.
fn run_of(numbers: &[Number<'_>]) -> Option<Faces> {
    let mut run = numbers.first()?.faces?;
    for number in &numbers[1..] {
        run.high = number
            .faces
            .filter(|next| Some(next.low) == run.high.checked_add(1))?
            .high;
    }
    Some(run)
}

fn die_for(faces: Faces) -> Option<String> {
    match (faces.low, faces.high) {
        (1, sides) => Some(format!("d{sides}")),
        (count @ 2..=4, high) if high % count == 0 && high / count >= 4 => {
            Some(format!("{count}d{}", high / count))
        }
        _ => None,
    }
}

/// Tells whether it found a slip. `statement` is none for a list in place.
pub(super) fn find(site: &mut Site<'_, '_>, list: &List, statement: Option<&Assignment>) -> bool {
    let numbers: Vec<Number<'_>> = (0..list.items.len())
        .filter_map(|index| number(site, list, index))
        .collect();
    if numbers.is_empty() || list.items.len() < 2 {
        return false;
    }
    let is_whole = numbers.len() == list.items.len();
    let run = run_of(&numbers).filter(|_| is_whole);
    let has_range = numbers.iter().any(Number::is_range);
    let has_header = statement.is_some() && takes_a_die(site);
    let Some(first) = numbers.iter().find(|number| number.loose.is_some()) else {
        let run = run.filter(|_| list.die.is_none());
        return run
            .is_some_and(|run| no_die(site, &numbers, run, statement.filter(|_| has_header)));
    };
    let are_faces = match list.die {
        Some(die) => {
            let reach = die.reach();
            let in_reach = |faces: Faces| reach.low <= faces.low && faces.low <= reach.high;
            let ascend = numbers.is_sorted_by(|one, next| {
                one.faces
                    .zip(next.faces)
                    .is_some_and(|(one, next)| one.high < next.low)
            });
            (is_whole || (has_range && numbers.len() > 1))
                && ascend
                && first.faces.is_some_and(in_reach)
        }
        None => has_range && run.and_then(die_for).is_some() && !share_a_unit(&numbers),
    };
    if !are_faces && (list.die.is_some() || !look_like_weights(&numbers, list.items.len())) {
        return false;
    }
    let is_numbering =
        list.die.is_none() && !has_range && run.is_some_and(|run| run.low == 1 && run.high > 2);
    let mut mend = site.mend();
    for number in &numbers {
        match &number.loose {
            Some(loose) if is_numbering => mend = mend.replace(number.span.to(loose.gap), ""),
            Some(loose) => mend = mend.replace(loose.gap, "  "),
            None => {}
        }
    }
    if let Some(run) =
        run.filter(|_| are_faces && list.die.is_none() && !has_die_in_name(statement))
    {
        mend = as_faces(site, mend, &numbers, run, has_header);
    }
    let (message, advice) = match is_numbering {
        true => ("these items are numbered", "leave the numbers out"),
        false => ("a weight needs two blanks after it", "write"),
    };
    let warning = site.warning(
        "weight-gap",
        message,
        first.span,
        "so the numbers are printed",
    );
    // Where only some items have a number, it may well be part of their text.
    let warning = if is_whole || are_faces {
        mend.fix_showing(warning, advice)
    } else {
        mend.offer_showing(warning, advice)
    };
    site.report(
        warning.hint("if a number is part of the text, write `\\s` for the blank after it"),
    );
    true
}

/// `d6 mood` has a mend of its own.
fn has_die_in_name(statement: Option<&Assignment>) -> bool {
    statement.is_some_and(|statement| super::tables::split_die(&statement.name).is_some())
}

/// `10 Mill Street | 4 High Street`, and `1-2 days | 3-4 days`.
fn share_a_unit(numbers: &[Number<'_>]) -> bool {
    let mut last_words = numbers
        .iter()
        .map(|number| number.loose.as_ref()?.words.rsplit(' ').next());
    let first = last_words.next().flatten();
    numbers.len() > 1 && first.is_some() && last_words.all(|word| word == first)
}

/// Weighs the evidence of the whole list.
fn look_like_weights(numbers: &[Number<'_>], items: usize) -> bool {
    let is_whole = numbers.len() == items;
    let mut as_weights = 0;
    let mut as_counts = 0;
    for number in numbers {
        let Some(loose) = &number.loose else { continue };
        let size = number.faces.map(|faces| faces.high);
        let is_name = !is_whole && loose.words.starts_with(char::is_uppercase);
        match size {
            _ if loose.has_sign && is_whole => as_weights += 1,
            // `2. Mai` and `3: a tale` are text, unless every item starts so.
            _ if loose.has_sign => as_counts += 1,
            Some(1) => {}
            Some(size) if size > MAX_LIKELY_WEIGHT => as_counts += 1,
            _ if is_name || can_be_counted(loose.words) => as_counts += 1,
            _ => as_weights += 1,
        }
    }
    // In a long list, a few items start with a number by chance.
    let is_common = numbers.len() * 4 >= items;
    as_weights > as_counts && is_common && !share_a_unit(numbers)
}

/// Makes each number one face: by naming the die where that can be done, or else as a range.
fn as_faces<'a>(
    site: &Site<'a, '_>,
    mut mend: Mend<'a>,
    numbers: &[Number<'_>],
    run: Faces,
    has_header: bool,
) -> Mend<'a> {
    if let Some(die) = die_for(run).filter(|_| has_header) {
        return mend.insert(site.statement.head.start, format!("{die}  "));
    }
    for number in numbers.iter().filter(|number| !number.is_range()) {
        let written = number.span.of(site.source().text());
        mend = mend.replace(number.span, format!("{written}-{written}"));
    }
    mend
}

fn no_die(
    site: &mut Site<'_, '_>,
    numbers: &[Number<'_>],
    run: Faces,
    table: Option<&Assignment>,
) -> bool {
    let has_range = numbers.iter().any(Number::is_range);
    let is_heavy = |number: &&Number<'_>| {
        number
            .faces
            .is_some_and(|faces| faces.low == faces.high && faces.low > 1)
    };
    let Some(heavy) = numbers.iter().rfind(is_heavy) else {
        return false;
    };
    let is_numbered = table.is_some() && numbers.len() >= MIN_NUMBERED_ROWS;
    if die_for(run).is_none() || !(has_range || is_numbered) || has_die_in_name(table) {
        return false;
    }
    let message = "these numbers look like the faces of a die, but the list names none";
    let outcome = format!(
        "so this row weighs {}, not 1",
        heavy.span.of(site.source().text())
    );
    let warning = site.warning("no-die", message, heavy.span, outcome);
    let mend = as_faces(site, site.mend(), numbers, run, table.is_some());
    let warning = match (has_range, table) {
        (true, Some(_)) => mend.fix_showing(warning, "name the die"),
        (true, None) => mend.fix_showing(warning, "write each face as a range"),
        (false, _) => mend.offer_showing(warning, "name the die"),
    };
    let explains: Vec<Name> = table.map(|table| table.name.clone()).into_iter().collect();
    let warning = warning.hint("if the numbers are weights, put the heaviest row first");
    site.report_explaining(warning, explains);
    true
}
