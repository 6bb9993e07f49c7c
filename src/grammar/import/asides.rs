//! Lets dice and references work inside a cell's brackets: `Wolves ([[2d4]])`, `(holds (Gem))`.
//!
//! Invocat reads those as a computed name, and prints one that names nothing as it is written. A
//! table's author meant an aside. Whether it names a list is known only when it is rolled, so the
//! name is started with `\e`, which makes the engine print its text in brackets if it does not.

use std::borrow::Cow;

use crate::grammar::syntax::{Notation, Part, Passage, StatementKind, parse_text};
use crate::source::{Diagnostics, Source, Span};

/// Each level is parsed again, and no writer nests asides deeper.
const MAX_DEPTH: usize = 8;

/// The item with its asides marked.
pub(super) fn marked(item: Cow<'_, str>) -> Cow<'_, str> {
    if !has_nested_brackets(&item) {
        return item;
    }
    let mut marked = String::with_capacity(item.len());
    push_marked(&item, 0, &mut marked);
    marked.into()
}

fn has_nested_brackets(text: &str) -> bool {
    let mut is_open = false;
    for byte in text.bytes() {
        match byte {
            b'(' | b'[' | b'{' if is_open => return true,
            b'(' => is_open = true,
            b')' => is_open = false,
            _ => {}
        }
    }
    false
}

fn push_marked(text: &str, depth: usize, out: &mut String) {
    let mut copied = 0;
    for part in parts(text, depth) {
        let span = part.span();
        let written = span.of(text);
        if !written.starts_with('(') || !has_nested_brackets(written) {
            continue;
        }
        let [opener, closer] = match part {
            Part::Prose(_) => ["\\(", "\\)"],
            Part::Reference(_, reference) => {
                let after_name = &text[reference.name.span.end as usize..span.end as usize - 1];
                match reference.name.parts[..] {
                    _ if after_name.trim().is_empty() => ["(\\e", ")"],
                    // `([[d6]] * 10)` repeats no list.
                    [Part::Dice(..)] => ["\\(", "\\)"],
                    _ => continue,
                }
            }
            _ => continue,
        };
        out.extend([&text[copied..span.start as usize], opener]);
        push_marked(span.inside().of(text), depth + 1, out);
        out.push_str(closer);
        copied = span.end as usize;
    }
    out.push_str(&text[copied..]);
}

/// None if the text has no aside, or an error, which is reported when its list is made.
fn parts(text: &str, depth: usize) -> Vec<Part> {
    if depth == MAX_DEPTH || !has_nested_brackets(text) {
        return Vec::new();
    }
    let passage = Passage::new(text, Span::default());
    let nowhere = Source::new("", "");
    let parsed = parse_text(
        passage,
        Notation::Invocat2017,
        &nowhere,
        &mut Diagnostics::default(),
    );
    match parsed.map(|statement| statement.kind) {
        Some(StatementKind::Text(item)) => item.parts,
        _ => Vec::new(),
    }
}
