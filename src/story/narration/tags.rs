//! Cuts narration into text and `{{tags}}`. Spans here are offsets in the unquoted string.

use crate::source::Span;
use crate::story::syntax::Unquoted;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sigil {
    Print,
    /// `{{{x}}}` or `{{&x}}`.
    Raw,
    /// `{{#x}}`.
    Open,
    /// `{{^x}}`, or `{{^}}` for else.
    Inverse,
    Close,
    /// `{{>x}}`.
    Partial,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WordKind {
    Plain,
    /// Its span leaves out the quotes.
    Quoted,
    Open,
    Close,
    Bar,
}

#[derive(Clone, Copy)]
pub(super) struct Word {
    pub(super) kind: WordKind,
    pub(super) span: Span,
}

pub(super) struct Tag {
    pub(super) sigil: Sigil,
    pub(super) words: Vec<Word>,
    pub(super) span: Span,
}

pub(super) enum Piece<'a> {
    Text(&'a str),
    Tag(Tag),
    /// A `{{` with no end.
    Unclosed(Span),
}

pub(super) fn pieces(narration: &Unquoted) -> Vec<Piece<'_>> {
    let text = narration.text.as_str();
    let mut pieces = Vec::new();
    let mut at = 0;
    while let Some(start) = text[at..].find("{{").map(|offset| at + offset) {
        let before = &text[at..start];
        if let Some(before) = before
            .strip_suffix('\\')
            .or(narration.was_escaped(start).then_some(before))
        {
            pieces.extend([Piece::Text(before), Piece::Text("{{")]);
            at = start + 2;
            continue;
        }
        let mut scanner = Scanner {
            text,
            at: start + 2,
        };
        pieces.push(Piece::Text(if scanner.eat("~") {
            before.trim_end()
        } else {
            before
        }));
        let is_closed = if scanner.eat("!") {
            scanner.comment()
        } else if let Some(tag) = scanner.tag(start) {
            pieces.push(Piece::Tag(tag));
            true
        } else {
            false
        };
        at = scanner.at;
        if !is_closed {
            pieces.push(Piece::Unclosed(Span::new(start, start + 2)));
        } else if text[..at].trim_end_matches('}').ends_with('~') {
            at = text.len() - text[at..].trim_start().len();
        }
    }
    pieces.push(Piece::Text(&text[at..]));
    pieces
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, mark: &str) -> bool {
        let found = self.rest().starts_with(mark);
        if found {
            self.at += mark.len();
        }
        found
    }

    fn skip_blanks(&mut self) {
        self.at = self.text.len() - self.rest().trim_start().len();
    }

    /// Moves past `mark`, or else to the end.
    fn pass(&mut self, mark: &str) -> bool {
        let found = self.rest().find(mark);
        self.at = found.map_or(self.text.len(), |offset| self.at + offset + mark.len());
        found.is_some()
    }

    fn comment(&mut self) -> bool {
        let is_long = self.rest().starts_with("--");
        while self.pass("}}") {
            if !is_long
                || self.text[..self.at - 2]
                    .trim_end_matches('~')
                    .ends_with("--")
            {
                return true;
            }
        }
        false
    }

    fn tag(&mut self, start: usize) -> Option<Tag> {
        let is_tripled = self.eat("{");
        self.skip_blanks();
        let marks = [
            ("&", Sigil::Raw),
            ("#", Sigil::Open),
            ("^", Sigil::Inverse),
            ("/", Sigil::Close),
            (">", Sigil::Partial),
        ];
        let marked = marks
            .into_iter()
            .find(|(mark, _)| self.eat(mark))
            .map(|(_, sigil)| sigil);
        let sigil = marked.unwrap_or(if is_tripled { Sigil::Raw } else { Sigil::Print });
        let ends: &[&str] = if is_tripled {
            &["}}}", "}~}}", "~}}}"]
        } else {
            &["}}", "~}}"]
        };
        let mut words = Vec::new();
        loop {
            self.skip_blanks();
            if ends.iter().any(|end| self.eat(end)) {
                return Some(Tag {
                    sigil,
                    words,
                    span: Span::new(start, self.at),
                });
            }
            words.push(self.word()?);
        }
    }

    fn word(&mut self) -> Option<Word> {
        let start = self.at;
        for (mark, kind) in [
            ("(", WordKind::Open),
            (")", WordKind::Close),
            ("|", WordKind::Bar),
        ] {
            if self.eat(mark) {
                return Some(Word {
                    kind,
                    span: Span::new(start, self.at),
                });
            }
        }
        if let Some(quote) = ["\"", "'"].into_iter().find(|quote| self.eat(quote)) {
            while self.pass(quote) {
                if !self.text[..self.at - 1].ends_with('\\') {
                    return Some(Word {
                        kind: WordKind::Quoted,
                        span: Span::new(start + 1, self.at - 1),
                    });
                }
            }
            return None;
        }
        let length = self
            .rest()
            .find(|c: char| c.is_whitespace() || "(){}|~".contains(c));
        self.at += length.unwrap_or(self.rest().len());
        (self.at > start).then(|| Word {
            kind: WordKind::Plain,
            span: Span::new(start, self.at),
        })
    }
}
