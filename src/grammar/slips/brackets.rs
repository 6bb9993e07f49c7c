//! `not-rolled`, `misspelt-word` and `double-brackets`: brackets that are printed with all that is in them.

use super::dice;
use super::site::Site;
use crate::chance::dice::Dice;
use crate::grammar::syntax::{
    Item, Name, Notation, Part, Passage, Reference, Selector, StatementKind, name_length,
    normal_name, parse_text,
};
use crate::source::wording::quoted;
use crate::source::{Diagnostics, NearNames, Span};

/// Each level of prose inside prose is parsed again, so only so many are.
const MAX_DEPTH: usize = 6;
const MAX_ITEMS_RESPELT: usize = 20;
/// What may follow a count.
const WORDS: [&str; 8] = [
    "and", "or", "lines", "spaces", "joined", "distinct", "sorted", "where",
];

/// Whether a computed name has words that no list's name has.
pub(super) fn names_nothing(site: &Site<'_, '_>, reference: &Reference) -> bool {
    let parts = &reference.name.parts;
    let is_plain_call = matches!(reference.selector, Selector::One) && reference.filter.is_none();
    if !is_plain_call || parts.iter().any(|part| matches!(part, Part::Escape(..))) {
        return false;
    }
    for (index, part) in parts.iter().enumerate() {
        let Part::Literal(span) = part else { continue };
        let written = span.of(site.text());
        // What follows a dot may be suffixes, and a path is not a list's own name.
        let (words, suffixes) = written.split_at(written.find(['.', '/']).unwrap_or(written.len()));
        if suffixes.starts_with('/') {
            return false;
        }
        let start = if index == 0 { "\n" } else { "" };
        let is_last = index + 1 == parts.len() && suffixes.is_empty();
        let piece = [start, &normal_name(words), if is_last { "\n" } else { "" }].concat();
        if !words.trim().is_empty() && !site.known.has_name_with(&piece) {
            return true;
        }
        if !suffixes.is_empty() {
            break;
        }
    }
    false
}

/// Looks at brackets that will be printed as they are written.
pub(super) fn find(site: &mut Site<'_, '_>, span: Span) {
    if misspelt_word(site, span) {
        return;
    }
    let mut escapes = Vec::new();
    let Some(rolled) = first_rolled(site, span, 0, &mut escapes) else {
        return;
    };
    let message = format!(
        "no list has this name, so {} in it is not rolled",
        quoted(rolled.of(site.text()))
    );
    let warning = site.warning(
        "not-rolled",
        message,
        site.locate(span),
        "all of this is printed",
    );
    let mut mend = site.mend();
    for at in escapes {
        mend = mend.insert(
            site.locate(Span::new(at as usize, at as usize + 1)).start,
            "\\",
        );
    }
    let warning = mend.fix_showing(
        warning,
        "to print the brackets and roll what is in them, write",
    );
    site.report(warning.hint("to print all of it, put a `\\` before every bracket"));
}

/// The first thing inside these brackets that would be rolled without them. Notes where the
/// brackets that are in its way need a backslash.
fn first_rolled(
    site: &Site<'_, '_>,
    span: Span,
    depth: usize,
    escapes: &mut Vec<u32>,
) -> Option<Span> {
    let inside = span.inside();
    let written = inside.of(site.text());
    if depth == MAX_DEPTH || !written.contains(['(', '{', '[']) {
        return None;
    }
    let passage = Passage::new(written, site.locate(inside));
    let unreported = &mut Diagnostics::default();
    let statement = parse_text(passage, Notation::Invocat2017, site.source(), unreported)?;
    let StatementKind::Text(Item { parts, .. }) = statement.kind else {
        return None;
    };
    let is_defined = |name: Span| site.known.is_defined(name.of(written));
    let mut first = None;
    for part in &parts {
        let own = part.span().shifted(inside.start);
        let is_rolled = match part {
            Part::Plain(name, _) => is_defined(name.inside()),
            Part::Reference(_, reference) if reference.name.is_literal() => {
                is_defined(reference.name.span)
            }
            Part::Dice(span, parts) => {
                parts.iter().any(|part| matches!(part, Part::Plain(..)))
                    || dice::is_thrown(span.inside().inside().of(written))
            }
            Part::Choice(..) | Part::Conditional(..) | Part::Quoted(..) => true,
            Part::Prose(_) | Part::Reference(..) => {
                first = first.or(first_rolled(site, own, depth + 1, escapes));
                false
            }
            _ => false,
        };
        first = first.or(is_rolled.then_some(own));
    }
    if first.is_some() {
        escapes.extend([span.start, span.end - 1]);
    }
    first
}

/// `(x * 3 sortd)` and `(x * n)`, where `x` is a list.
fn misspelt_word(site: &mut Site<'_, '_>, span: Span) -> bool {
    let inside = span.inside().of(site.text());
    let (name, rest) = inside.split_at(name_length(inside));
    let Some(rest) = rest.strip_prefix(['*', '@']) else {
        return false;
    };
    if !site.known.is_defined(name) {
        return false;
    }
    let near = NearNames::new(WORDS);
    let mut mend = site.mend();
    let mut at = span.end as usize - 1 - rest.len();
    for word in rest.split(' ') {
        let meant = match word {
            _ if WORDS.contains(&word) || Dice::parse(word).is_some() => None,
            _ if site.known.is_defined(word) => Some(format!("({word})")),
            "unique" | "different" => Some("distinct".into()),
            "commas" | "comma" => Some(String::new()),
            _ => near.closest(word).map(str::to_owned),
        };
        if let Some(meant) = meant {
            mend = mend.replace(site.locate(at..at + word.len()), meant);
        }
        at += word.len() + 1;
    }
    // `(width * height)` is prose, though `width` is a list.
    let has_count = rest
        .trim_start()
        .starts_with(|c: char| c.is_ascii_digit() || "([".contains(c));
    if mend.is_empty() && !has_count {
        return false;
    }
    let message = format!("what follows {} cannot be read", quoted(name.trim()));
    let warning = site.warning(
        "misspelt-word",
        message,
        site.locate(span),
        "so this is printed",
    );
    let warning = if mend.is_empty() {
        warning.hint(
            "write a number, dice or a reference; after a count may come `distinct`, `sorted`, \
             and one of `and`, `or`, `lines`, `spaces` and `joined`, in that order",
        )
    } else {
        mend.fix_showing(warning, "write")
    };
    site.report_explaining(warning, vec![Name::new(name)]);
    true
}

/// `{{name}}` and `((name))`, where no item of the list is itself a list's name.
pub(super) fn find_doubled(site: &mut Site<'_, '_>, span: Span, reference: &Reference) {
    let ([Part::Plain(inner, _)], Selector::One) = (&reference.name.parts[..], &reference.selector)
    else {
        return;
    };
    let name = inner.inside().of(site.text());
    let program = site.known.program;
    let Some(assign) = site.known.last_assign(name) else {
        return;
    };
    // An item that is nearly a list's name shows that a name was meant.
    let is_idle = |item: usize| {
        let spelled = program.spelled(assign.list, item);
        !spelled.contains(['(', '{', '[', '\\'])
            && !site.known.is_defined(spelled)
            && (item >= MAX_ITEMS_RESPELT || !site.known.is_nearly_defined(spelled))
    };
    let is_only_value = program.names.definitions(assign.name) == 1;
    if name.contains('.') || !is_only_value || !(0..program.list(assign.list).len()).all(is_idle) {
        return;
    }
    let at = site.locate(span);
    let message = format!(
        "this looks for a list named by an item of {}, and there is none",
        quoted(name)
    );
    let warning = site.warning("double-brackets", message, at, "so it is printed");
    let plain = site.mend().replace(at, format!("({name})"));
    let bracketed = site.mend().replace(at, format!("\\(({name})\\)"));
    let warning = if span.of(site.text()).starts_with('{') {
        plain.fix_showing(warning, "to pick an item, write")
    } else {
        let warning = plain.offer_showing(warning, "to pick an item, write");
        bracketed.offer_showing(warning, "to print it in brackets, write")
    };
    site.report(warning);
}
