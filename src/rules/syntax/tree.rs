//! What a text says, once parsed.

use std::sync::Arc;

use foldhash::HashSet;

use super::Statement;
use super::token::{Kind, tokens};
use crate::source::{Place, Span};

/// A file, or one entry at the prompt.
#[derive(Debug, Default)]
pub(crate) struct Script {
    pub(crate) items: Vec<Item>,
}

#[derive(Debug)]
pub(crate) enum Item {
    Define(Definition),
    /// A procedure with a mistake in it, by name.
    Broken(String),
    Statement(Statement),
    Edit(Edit),
}

/// `TO NAME` … `END`.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    /// The place of the name.
    pub(in crate::rules) place: Place,
    /// With their colons.
    pub(in crate::rules) inputs: Vec<String>,
    /// In the order of their numbers.
    pub(in crate::rules) lines: Vec<Arc<Line>>,
}

impl Definition {
    pub(crate) fn name(&self) -> &str {
        self.place.span.of(self.place.source.text())
    }

    pub(in crate::rules) fn has_rules(&self) -> bool {
        self.lines
            .iter()
            .any(|line| !matches!(line.body, Body::Commands(_)))
    }
}

/// A numbered line typed after its procedure. A number alone takes that line out.
#[derive(Debug)]
pub(crate) struct Edit {
    pub(crate) number: u32,
    pub(crate) place: Place,
    pub(in crate::rules) line: Option<Arc<Line>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Verb {
    Say,
    Draw,
    Play,
}

impl Verb {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Say => "SAY",
            Self::Draw => "DRAW",
            Self::Play => "PLAY",
        }
    }
}

/// One line of a procedure.
#[derive(Debug)]
pub(in crate::rules) struct Line {
    pub(in crate::rules) number: Option<u32>,
    /// All of it but the number.
    pub(in crate::rules) place: Place,
    pub(in crate::rules) body: Body,
}

impl Line {
    pub(in crate::rules) fn text(&self, span: Span) -> &str {
        span.of(self.place.source.text())
    }

    pub(in crate::rules) fn at(&self, span: Span) -> Place {
        self.place.source.place(span)
    }

    pub(in crate::rules) fn one_line(&self, span: Span) -> String {
        one_line(self.text(span))
    }

    /// All of it on one line, with its number.
    pub(in crate::rules) fn listing(&self) -> String {
        let number = self
            .number
            .map(|number| format!("{number} "))
            .unwrap_or_default();
        number + &self.one_line(self.place.span)
    }
}

#[derive(Debug)]
pub(in crate::rules) enum Body {
    Rule { once: bool, left: Term, right: Term },
    Control(Vec<Setting>),
    Commands(Vec<Term>),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::rules) enum Setting {
    Rescan,
    Passes(u64),
    Prose,
    Heading(f64),
    Tempo(u32),
}

/// No deeper than the limit on nested brackets, so walks may recurse.
#[derive(Clone, Debug)]
pub(in crate::rules) struct Term {
    pub(in crate::rules) span: Span,
    pub(in crate::rules) kind: TermKind,
}

#[derive(Clone, Debug)]
pub(in crate::rules) enum TermKind {
    Word,
    All(Box<[Term]>),
    OneOf(Box<[Term]>),
}

impl Term {
    pub(in crate::rules) fn word(span: Span) -> Self {
        Self {
            span,
            kind: TermKind::Word,
        }
    }

    pub(in crate::rules) fn is_word(&self) -> bool {
        matches!(self.kind, TermKind::Word)
    }

    /// What is between the brackets.
    pub(in crate::rules) fn inside(&self) -> &[Term] {
        match &self.kind {
            TermKind::Word => &[],
            TermKind::All(terms) | TermKind::OneOf(terms) => terms,
        }
    }

    /// Visits this term and all those in it, in reading order.
    pub(in crate::rules) fn walk(&self, visit: &mut impl FnMut(&Term)) {
        visit(self);
        for term in self.inside() {
            term.walk(visit);
        }
    }
}

/// Without comments or line breaks, and with one space wherever there were blanks.
pub(super) fn one_line(written: &str) -> String {
    let mut text = String::new();
    let mut end = 0;
    for token in tokens(written).filter(|token| !matches!(token.kind, Kind::Break | Kind::Comment))
    {
        if token.span.start > end {
            text.push(' ');
        }
        text.push_str(token.span.of(written));
        end = token.span.end;
    }
    text
}

/// `NOUN2` for `#NOUN2`. `#` alone and `#1` are plain words.
pub(in crate::rules) fn phrase_label(word: &str) -> Option<&str> {
    word.strip_prefix('#').filter(|label| {
        label
            .bytes()
            .any(|byte| !byte.is_ascii_digit() && byte != b'#')
    })
}

/// The word that a label is about. Digits at its end only tell two phrases apart, unless the
/// procedure has a word with those digits.
pub(in crate::rules) fn phrase_word<'a>(label: &'a str, mentioned: &HashSet<&str>) -> &'a str {
    const MAX_LABEL_DIGITS: usize = 20;
    let stem = label.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let lengths = stem.len()..=label.len().min(stem.len() + MAX_LABEL_DIGITS);
    lengths
        .rev()
        .map(|length| &label[..length])
        .find(|word| mentioned.contains(word))
        .unwrap_or(stem)
}

/// The word of a left side that a procedure starts from. Names ignore case, so `TO verse` starts
/// from `VERSE` if that is how its rules spell it.
pub(in crate::rules) fn start_word<'a>(
    name: &str,
    mut left_words: impl Iterator<Item = &'a str> + Clone,
) -> Option<&'a str> {
    let capitals = name.to_uppercase();
    let exact = left_words.clone().find(|&word| word == name);
    exact.or_else(|| left_words.find(|word| word.to_uppercase() == capitals))
}

/// The name in a statement, without the quote that Logo puts before it: `SAY "VERSE`.
pub(super) fn called_name(mut word: Span, text: &str) -> Span {
    if word.len() > 1 && word.of(text).starts_with('"') {
        word.start += 1;
    }
    word
}
