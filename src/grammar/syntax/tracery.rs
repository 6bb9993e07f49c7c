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

use super::flaw::{Flaw, FlawKind};
use super::{Assignment, Item, List, Name, Operator, Part, Passage, Symbol};
use crate::grammar::english::Modifier;
use crate::source::limits::MAX_NESTING;
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Diagnostics, NearNames, Severity, Source, Span};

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
    if !span.of(text).contains('[') {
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
    fn find(&self, range: Range<usize>, wanted: &[u8]) -> Option<usize> {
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
        let is_sign = |byte: &u8| matches!(byte, b'\\' | b'#' | b'[' | b']');
        while let Some(skipped) = self.text.as_bytes()[at..range.end].iter().position(is_sign) {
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
            (from, at) = (span.end as usize, span.end as usize);
        }
        parts.extend((from < range.end).then(|| Part::Literal(Span::new(from, range.end))));
        Ok(parts)
    }

    /// Appends the tag's actions, its symbol, and a pop for each of its pushes.
    fn tag(&mut self, span: Span, depth: usize, parts: &mut Vec<Part>) -> Result<(), TooDeep> {
        let Range { mut start, end } = inside(span);
        let mut words = Cow::Borrowed("");
        let mut pops = Vec::new();
        let mut at = start;
        let mut unclaimed = span;
        while let Some(open) = self.find(at..end, b"[") {
            at = open + 1;
            let Some(action) = self.action_at(open) else {
                continue;
            };
            words += &self.text[start..open];
            let mut part = self.action(action, depth)?;
            // The parts share out the tag, so that together they show it as written.
            if let Part::Push(own, _) | Part::Pop(own, _) | Part::Silent(own, _) = &mut part {
                own.start = std::mem::replace(&mut unclaimed.start, action.end);
            }
            if let Part::Push(_, pushed) = &part {
                pops.push(Part::Pop(
                    Span {
                        start: span.end,
                        end: span.end,
                    },
                    pushed.name.clone(),
                ));
            }
            parts.push(part);
            (start, at) = (action.end as usize, action.end as usize);
        }
        words += &self.text[start..end];
        // With no symbol to lend them to, the pushes can only be meant to stay.
        if !words.is_empty() {
            let mut pieces = split_unprotected(&words, b'.');
            let name = Name::new(&unprotected(pieces.next().unwrap_or_default()));
            let modifiers = pieces.map(|written| self.modifier(written, span)).collect();
            parts.push(Part::Symbol(
                unclaimed,
                Box::new(Symbol { name, modifiers }),
            ));
            parts.extend(pops.into_iter().rev());
        }
        Ok(())
    }

    fn action(&mut self, span: Span, depth: usize) -> Result<Part, TooDeep> {
        if depth == MAX_NESTING {
            return Err(TooDeep(span.start as usize));
        }
        let Range { start, end } = inside(span);
        let Some(colon) = self.find_outside_tags(start..end, b':') else {
            if !self.text[start..end].contains(['#', '[']) {
                self.warn(span, "idle-action", |written| {
                    let hint = r"to print square brackets, write `\\[` and `\\]` in the JSON";
                    (
                        format!("{written} sets nothing and prints nothing"),
                        hint.into(),
                    )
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
            self.warn(tag, "unknown-modifier", |_| {
                let known = Modifier::TRACERY_NAMES;
                let hint = match NearNames::new(known).closest(name) {
                    _ if name == "replace" => "write it as `replace(old,new)`".into(),
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("the modifiers are {}", known.join(", ")),
                };
                (format!("there is no modifier {}", quoted(written)), hint)
            });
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
        self.warn(span, "unmatched-bracket", |written| {
            let hint = format!(r"if you mean the sign itself, write `\\{sign}` in the JSON");
            (
                format!("this {written} {trouble}, so it is printed as text"),
                hint,
            )
        });
    }

    /// `words` makes the message and its hint out of the quoted text at `span`.
    fn warn(
        &mut self,
        span: Span,
        code: &'static str,
        words: impl FnOnce(String) -> (String, String),
    ) {
        self.diagnostics.push_with(Severity::Warning, || {
            let (message, hint) = words(quoted(span.of(self.text)));
            Diagnostic::warning(code, message)
                .at(self.source.place(self.passage.locate(span)), "")
                .hint(hint)
        });
    }
}

fn inside(span: Span) -> Range<usize> {
    span.start as usize + 1..span.end as usize - 1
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
