//! Cuts narration into text and `{{tags}}`. Spans here are offsets in the unquoted string.

use crate::source::Span;
use crate::story::syntax::{Direction, Unquoted};

const INDENTS: [char; 2] = [' ', '\t'];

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
    Link(LinkWord),
}

/// `(a<->b).year`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct LinkWord {
    pub(super) ends: [Span; 2],
    pub(super) direction: Direction,
    /// What follows the dot.
    pub(super) path: Span,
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
        let mut before = if scanner.eat("~") {
            before.trim_end()
        } else {
            before
        };
        let is_comment = scanner.eat("!");
        let tag = if is_comment { None } else { scanner.tag(start) };
        let is_closed = tag.is_some() || (is_comment && scanner.comment());
        at = scanner.at;
        let is_silent = is_comment || tag.as_ref().is_some_and(|tag| tag.marks_block(text));
        // A block's tag or a comment that is alone on its line takes the line with it.
        let next_line = is_silent.then(|| after_own_line(text, start, at)).flatten();
        if next_line.is_some() {
            before = before.trim_end_matches(INDENTS);
        }
        pieces.push(Piece::Text(before));
        pieces.extend(tag.map(Piece::Tag));
        if !is_closed {
            pieces.push(Piece::Unclosed(Span::new(start, start + 2)));
        } else if text[..at].trim_end_matches('}').ends_with('~') {
            at = text.len() - text[at..].trim_start().len();
        } else {
            at = next_line.unwrap_or(at);
        }
    }
    pieces.push(Piece::Text(&text[at..]));
    pieces
}

impl Tag {
    /// Whether it only marks out a block, and prints nothing.
    fn marks_block(&self, text: &str) -> bool {
        let is_else = |word: &Word| word.kind == WordKind::Plain && word.span.of(text) == "else";
        match self.sigil {
            Sigil::Open | Sigil::Inverse | Sigil::Close => true,
            Sigil::Print => self.words.first().is_some_and(is_else),
            Sigil::Raw | Sigil::Partial => false,
        }
    }
}

/// Where the next line starts, if nothing but blanks shares the line of the tag from `start` to `end`.
fn after_own_line(text: &str, start: usize, end: usize) -> Option<usize> {
    let before = text[..start].trim_end_matches(INDENTS);
    let after = text[end..].trim_start_matches([' ', '\t', '\r']);
    let next = after
        .strip_prefix('\n')
        .or(after.is_empty().then_some(after))?;
    (before.is_empty() || before.ends_with('\n')).then_some(text.len() - next.len())
}

fn ends_word(letter: char) -> bool {
    letter.is_whitespace() || "(){}|~".contains(letter)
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

    /// Moves past a path, as far as an arrow at most.
    fn path(&mut self) -> Span {
        let start = self.at;
        let length = self.rest().find(|c: char| ends_word(c) || "<-".contains(c));
        self.at += length.unwrap_or(self.rest().len());
        Span::new(start, self.at)
    }

    fn link(&mut self) -> Option<LinkWord> {
        self.eat("(").then(|| self.skip_blanks())?;
        let left = self.path();
        self.skip_blanks();
        let mut directions = [Direction::Mutual, Direction::OneWay].into_iter();
        let direction = directions.find(|direction| self.eat(direction.arrow()))?;
        self.skip_blanks();
        let right = self.path();
        self.skip_blanks();
        if left.len() == 0 || right.len() == 0 || !self.eat(")") {
            return None;
        }
        let path = if self.eat(".") {
            self.path()
        } else {
            Span::new(self.at, self.at)
        };
        Some(LinkWord {
            ends: [left, right],
            direction,
            path,
        })
    }

    fn word(&mut self) -> Option<Word> {
        let start = self.at;
        if let Some(link) = self.link() {
            return Some(Word {
                kind: WordKind::Link(link),
                span: Span::new(start, self.at),
            });
        }
        self.at = start;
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
        let length = self.rest().find(ends_word);
        self.at += length.unwrap_or(self.rest().len());
        (self.at > start).then(|| Word {
            kind: WordKind::Plain,
            span: Span::new(start, self.at),
        })
    }
}
