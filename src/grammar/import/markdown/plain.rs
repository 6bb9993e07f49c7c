//! Takes the emphasis and links out of a cell, for `--plain`. All else stays as it is written.

use std::borrow::Cow;
use std::ops::Range;

use pulldown_cmark::{BrokenLink, Event, LinkType, Options, Parser, Tag, TagEnd};

use super::roller::is_roller;
use crate::grammar::import::markup::{is_dice, line_break};

/// As a heading, the cell cannot be taken for a list or any other block.
const HEADING: &str = "# ";

pub(super) fn without_markup(cell: &str) -> Cow<'_, str> {
    if !cell.contains(['*', '_', '`', '[', '<', '~']) {
        return cell.into();
    }
    let mut masked = cell.to_owned();
    let mut cuts = mask_double_brackets(cell, &mut masked);
    mask_counts(cell, &mut masked);
    add_cuts(&masked, &mut cuts);
    cuts.sort_by_key(|cut| cut.start);
    let mut kept = String::new();
    let mut from = 0;
    for cut in cuts {
        kept.push_str(cell.get(from..cut.start).unwrap_or_default());
        from = from.max(cut.end);
    }
    (kept + &cell[from..]).into()
}

fn mask(masked: &mut String, range: Range<usize>) {
    masked.replace_range(range.clone(), &"x".repeat(range.len()));
}

/// Hides dice and wiki links from the parser. Gives what to cut so that a link leaves its words.
fn mask_double_brackets(cell: &str, masked: &mut String) -> Vec<Range<usize>> {
    let mut cuts = Vec::new();
    let mut from = 0;
    let mut backquotes = 0;
    while let Some(start) = cell[from..].find("[[").map(|at| from + at)
        && let Some(close) = cell[start..].find("]]").map(|at| start + at)
    {
        let inside = &cell[start + 2..close];
        backquotes += cell[from..start].matches('`').count();
        let is_code = backquotes % 2 == 1;
        backquotes += inside.matches('`').count();
        if !is_dice(inside) && !is_code {
            let embed = usize::from(cell[..start].ends_with('!'));
            let alias = inside.rfind('|').map(|bar| bar + 1);
            let anchor = inside
                .find(['#', '^'])
                .filter(|&at| alias.is_none() && at > 0);
            cuts.push(start - embed..start + 2 + alias.unwrap_or(0));
            cuts.push(start + 2 + anchor.unwrap_or(inside.len())..close + 2);
        }
        from = close + 2;
        mask(masked, start..from);
    }
    cuts
}

/// The stars of `(coin*2) and (gem*3)` are no emphasis.
fn mask_counts(cell: &str, masked: &mut String) {
    let mut depth = 0_usize;
    for (at, c) in cell.char_indices() {
        match c {
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            '*' if depth > 0
                && cell[..at].ends_with(char::is_alphanumeric)
                && cell[at + 1..]
                    .starts_with(|c: char| c.is_ascii_digit() || "[(d".contains(c)) =>
            {
                mask(masked, at..at + 1);
            }
            _ => {}
        }
    }
}

fn add_cuts(masked: &str, cuts: &mut Vec<Range<usize>>) {
    let line = format!("{HEADING}{masked}");
    // A link's definition is elsewhere in the file. `[words]` alone is seldom a link.
    let define = |link: BrokenLink<'_>| {
        (link.link_type != LinkType::Shortcut).then(|| ("".into(), "".into()))
    };
    let parser =
        Parser::new_with_broken_link_callback(&line, Options::ENABLE_STRIKETHROUGH, Some(define));
    // Where the words of the innermost link have got to.
    let mut words_end = 0;
    for (event, range) in parser.into_offset_iter() {
        let Some(start) = range.start.checked_sub(HEADING.len()) else {
            continue;
        };
        let end = range.end - HEADING.len();
        let run_of = |sign: char| {
            masked[start..end]
                .chars()
                .take_while(|&c| c == sign)
                .count()
        };
        let mut cut_ends = |length: usize| cuts.extend([start..start + length, end - length..end]);
        match event {
            Event::Start(Tag::Emphasis) => cut_ends(1),
            Event::Start(Tag::Strong) => cut_ends(2),
            Event::Start(Tag::Strikethrough) => cut_ends(run_of('~')),
            Event::Code(code) if !is_roller(&code) => cut_ends(run_of('`')),
            Event::Start(tag @ (Tag::Link { .. } | Tag::Image { .. })) => {
                words_end = start + 1 + usize::from(matches!(tag, Tag::Image { .. }));
                cuts.push(start..words_end);
                continue;
            }
            Event::End(TagEnd::Link | TagEnd::Image) => cuts.push(words_end..end),
            Event::InlineHtml(tag) if is_formatting(&tag) => cuts.push(start..end),
            _ => {}
        }
        words_end = end;
    }
}

/// `<b>` or `</a>`, but not a line break or a placeholder such as `<name>`.
fn is_formatting(tag: &str) -> bool {
    const TAGS: &str = "a b code del em font i img ins mark s small span strong sub sup u";
    let mut words = tag.split(|c: char| !c.is_ascii_alphabetic());
    let name = words.find(|word| !word.is_empty()).unwrap_or_default();
    tag.starts_with("<!--")
        || (line_break(tag).is_none()
            && TAGS
                .split(' ')
                .any(|known| known.eq_ignore_ascii_case(name)))
}
