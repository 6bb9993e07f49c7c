//! Parses one Tracery rule into parts.
//!
//! ```text
//! rule   = { literal | "\" character | tag | action }
//! tag    = "#" { action } name { "." modifier } "#"
//! action = "[" name ":POP]" | "[" name ":" rule { "," rule } "]" | "[" rule "]"
//! ```
//!
//! Square brackets are paired first, so each level of nesting reads only its own characters.

use std::borrow::Cow;
use std::ops::Range;

use super::byte_set::ByteSet;
use super::flaw::{Flaw, FlawKind};
use super::{Assignment, Item, List, Name, Operator, Part, Passage, Symbol, trim_span};
use crate::grammar::english::Modifier;
use crate::source::limits::MAX_NESTING;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, NearNames, Place, Severity, Source, Span};

/// The parts of the rule at `span` of the passage.
pub(super) fn parse_rule(
    span: Span,
    passage: &Passage<'_>,
    source: &Source,
    diagnostics: &mut Diagnostics,
) -> Vec<Part> {
    let text = passage.text();
    let mut rule = Rule {
        text,
        pairs: pair_brackets(text, span),
        passage,
        source,
        diagnostics,
    };
    rule.parts(span.range(), 0).unwrap_or_else(|TooDeep(at)| {
        Flaw {
            kind: FlawKind::TooDeep,
            span: Span::new(at, at + 1),
        }
        .report(source, passage, diagnostics);
        Vec::new()
    })
}

/// Each `[` that has a `]`, in order.
fn pair_brackets(text: &str, span: Span) -> Vec<Span> {
    let mut open = Vec::new();
    let mut pairs = Vec::new();
    if memchr::memchr(b'[', span.of(text).as_bytes()).is_none() {
        return pairs;
    }
    let mut bytes = span.of(text).bytes().zip(span.start..);
    while let Some((byte, at)) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'[' => open.push(at),
            b']' => pairs.extend(open.pop().map(|start| Span { start, end: at + 1 })),
            _ => {}
        }
    }
    pairs.sort_unstable();
    pairs
}

static SIGNS: ByteSet = ByteSet::of(b"\\#[]");

struct TooDeep(usize);

struct Rule<'a> {
    text: &'a str,
    pairs: Vec<Span>,
    passage: &'a Passage<'a>,
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
}

impl Rule<'_> {
    /// The action that opens here, if one does.
    fn action_at(&self, at: usize) -> Option<Span> {
        let index = self
            .pairs
            .binary_search_by_key(&(at as u32), |pair| pair.start)
            .ok()?;
        Some(self.pairs[index])
    }

    /// The first of these bytes that is neither protected nor inside an action.
    fn find<const N: usize>(&self, range: Range<usize>, wanted: &[u8; N]) -> Option<usize> {
        let mut at = range.start;
        while at < range.end {
            at = match self.text.as_bytes()[at] {
                byte if wanted.contains(&byte) => return Some(at),
                b'\\' => at + 2,
                b'[' => self
                    .action_at(at)
                    .map_or(at + 1, |action| action.end as usize),
                _ => at + 1,
            };
        }
        None
    }

    /// The same, passing over tags too.
    fn find_outside_tags(&self, mut range: Range<usize>, wanted: u8) -> Option<usize> {
        loop {
            let at = self.find(range.clone(), &[wanted, b'#'])?;
            if self.text.as_bytes()[at] == wanted {
                return Some(at);
            }
            range.start = self.find(at + 1..range.end, b"#").unwrap_or(at) + 1;
        }
    }

    fn parts(&mut self, range: Range<usize>, depth: usize) -> Result<Vec<Part>, TooDeep> {
        let mut parts = Vec::new();
        let mut from = range.start;
        let mut at = range.start;
        while let Some(skipped) = SIGNS.first_in(&self.text.as_bytes()[at..range.end]) {
            at += skipped;
            let sign = self.text.as_bytes()[at];
            let protected = self.text[at + 1..range.end].chars().next();
            let end = match sign {
                b'\\' => Some(at + 1 + protected.map_or(0, char::len_utf8)),
                b'#' => self.find(at + 1..range.end, b"#").map(|close| close + 1),
                _ => self.action_at(at).map(|action| action.end as usize),
            };
            let Some(span) = end
                .map(|end| Span::new(at, end))
                .filter(|span| span.of(self.text) != "##")
            else {
                let after = end.unwrap_or(at + 1);
                self.warn_of_stray_sign(Span::new(at, after));
                at = after;
                continue;
            };
            parts.extend((from < at).then(|| Part::Literal(Span::new(from, at))));
            match sign {
                b'\\' => parts.push(Part::Escape(span, protected)),
                b'#' => self.tag(span, depth, &mut parts)?,
                _ => parts.push(self.action(span, depth)?),
            }
            from = span.end as usize;
            at = from;
        }
        parts.extend((from < range.end).then(|| Part::Literal(Span::new(from, range.end))));
        Ok(parts)
    }

    /// Appends the tag's actions, its symbol, and a pop for each of its pushes.
    fn tag(&mut self, span: Span, depth: usize, parts: &mut Vec<Part>) -> Result<(), TooDeep> {
        let Range { mut start, end } = span.inside().range();
        let written = &self.text[start..end];
        // Most tags are only a name.
        if !written
            .bytes()
            .any(|byte| matches!(byte, b'[' | b'.' | b'\\'))
        {
            let symbol = Symbol {
                name: Name::new(written),
                name_span: trim_span(span.inside(), self.text),
                modifiers: Vec::new(),
            };
            parts.push(Part::Symbol(span, Box::new(symbol)));
            return Ok(());
        }
        let mut words = Cow::Borrowed("");
        let mut pops = Vec::new();
        let mut at = start;
        let mut unclaimed = span;
        let mut name_start = start;
        while let Some(open) = self.find(at..end, b"[") {
            at = open + 1;
            let Some(action) = self.action_at(open) else {
                continue;
            };
            words += &self.text[start..open];
            if words.is_empty() {
                name_start = action.end as usize;
            }
            let mut part = self.action(action, depth)?;
            // The parts share out the tag, so that together they show it as written.
            if let Part::Push(own, _) | Part::Pop(own, _) | Part::Silent(own, _) = &mut part {
                own.start = std::mem::replace(&mut unclaimed.start, action.end);
            }
            if let Part::Push(_, pushed) = &part {
                pops.push(Part::Pop(Span::empty_at(span.end), pushed.name.clone()));
            }
            parts.push(part);
            start = action.end as usize;
            at = start;
        }
        words += &self.text[start..end];
        // With no symbol to lend them to, the pushes can only be meant to stay.
        if !words.is_empty() {
            let mut pieces = split_unprotected(&words, b'.');
            let written = pieces.next().unwrap_or_default();
            let name = Name::new(&unprotected(written));
            // An action in the middle of a name leaves it no span of its own.
            let is_in_one_piece = self.text[name_start..].starts_with(written);
            let name_end = name_start + if is_in_one_piece { written.len() } else { 0 };
            let name_span = trim_span(Span::new(name_start, name_end), self.text);
            let modifiers = pieces.map(|written| self.modifier(written, span)).collect();
            parts.push(Part::Symbol(
                unclaimed,
                Box::new(Symbol {
                    name,
                    name_span,
                    modifiers,
                }),
            ));
            parts.extend(pops.into_iter().rev());
        }
        Ok(())
    }

    fn action(&mut self, span: Span, depth: usize) -> Result<Part, TooDeep> {
        if depth == MAX_NESTING {
            return Err(TooDeep(span.start as usize));
        }
        let Range { start, end } = span.inside().range();
        let Some(colon) = self.find_outside_tags(start..end, b':') else {
            if !self.text[start..end].contains(['#', '[']) {
                let written = span.of(self.text);
                self.warn(span, |place| {
                    let message = format!("{} sets nothing and prints nothing", quoted(written));
                    let escaped = format!(r"\\[{}\\]", &written[1..written.len() - 1]);
                    Diagnostic::warning("idle-action", message)
                        .at(place.clone(), "")
                        .hint(r"to print square brackets, write `\\[` and `\\]` in the JSON")
                        .respell(place, written, escaped)
                });
            }
            return Ok(Part::Silent(span, self.parts(start..end, depth + 1)?));
        };
        let name = Name::new(&unprotected(&self.text[start..colon]));
        if &self.text[colon + 1..end] == "POP" {
            return Ok(Part::Pop(span, name));
        }
        let mut list = List::default();
        let mut from = colon + 1;
        while from <= end {
            let to = self.find_outside_tags(from..end, b',').unwrap_or(end);
            list.items.push(Item::new(
                Span::new(from, to),
                self.parts(from..to, depth + 1)?,
            ));
            from = to + 1;
        }
        Ok(Part::Push(
            span,
            Box::new(Assignment {
                name,
                name_span: Some(trim_span(Span::new(start, colon), self.text)),
                operator: Operator::DefineEvaluated,
                list,
            }),
        ))
    }

    fn modifier(&mut self, written: &str, tag: Span) -> Modifier {
        let call = written
            .strip_suffix(')')
            .and_then(|call| call.split_once('('));
        let (name, arguments) = call.unwrap_or((written, ""));
        let arguments: Vec<_> = split_unprotected(arguments, b',')
            .map(unprotected)
            .collect();
        Modifier::from_tracery(name, &arguments).unwrap_or_else(|| {
            self.warn(tag, |place| unknown_modifier(place, written, name));
            Modifier::Missing(name.into())
        })
    }

    fn warn_of_stray_sign(&mut self, span: Span) {
        let sign = self.text.as_bytes()[span.start as usize] as char;
        let trouble = match sign {
            _ if span.len() > 1 => "names no symbol",
            ']' => "closes nothing",
            _ => "is never closed",
        };
        let written = span.of(self.text);
        self.warn(span, |place| {
            let message = format!(
                "this {} {trouble}, so it is printed as text",
                quoted(written)
            );
            let hint = format!(r"if you mean the sign itself, write `\\{sign}` in the JSON");
            Diagnostic::warning("unmatched-bracket", message)
                .at(place.clone(), "")
                .hint(hint)
                .respell(place, written, format!(r"\\{sign}").repeat(written.len()))
        });
    }

    fn warn(&mut self, span: Span, warning: impl FnOnce(Place) -> Diagnostic) {
        self.diagnostics.push_with(Severity::Warning, || {
            warning(self.source.place(self.passage.locate(span)))
        });
    }
}

/// `written` is the modifier with its arguments, and `name` without.
fn unknown_modifier(tag: Place, written: &str, name: &str) -> Diagnostic {
    let message = format!("there is no modifier {}", quoted(written));
    let warning = Diagnostic::warning("unknown-modifier", message).at(tag.clone(), "");
    if name == "replace" {
        return warning.hint("write it as `replace(old,new)`");
    }
    let known = Modifier::TRACERY_NAMES;
    let Some(near) = NearNames::new(known).closest(name) else {
        return warning.hint(format!("the modifiers are {}", known.join(", ")));
    };
    let warning = warning.hint(format!("did you mean `{near}`?"));
    let text = tag.span.of(tag.source.text());
    let dotted = format!(".{written}");
    let mut dots = text.match_indices(&dotted).map(|(at, _)| at);
    match dots.find(|at| text[at + dotted.len()..].starts_with(['.', '#'])) {
        Some(dot) => {
            let span = Span::new(dot + 1, dot + 1 + name.len()).shifted(tag.span.start);
            warning.edit(tag.source.place(span), near)
        }
        None => warning,
    }
}

/// Splits at each separator that is neither protected nor in round brackets.
fn split_unprotected(text: &str, separator: u8) -> impl Iterator<Item = &str> {
    let mut protected = false;
    let mut bracketed = false;
    text.split(move |c| {
        if std::mem::take(&mut protected) {
            return false;
        }
        match c {
            '\\' => protected = true,
            '(' | ')' => bracketed = c == '(',
            _ => {}
        }
        c == char::from(separator) && !bracketed
    })
}

fn unprotected(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return Cow::Borrowed(text);
    }
    let mut chars = text.chars();
    std::iter::from_fn(|| {
        chars
            .next()
            .and_then(|c| if c == '\\' { chars.next() } else { Some(c) })
    })
    .collect()
}
