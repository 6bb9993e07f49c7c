//! A text, cut up so that words can be matched against it whatever blanks it has.

use std::ops::Range;

use crate::rules::prose::{LINE_BREAK, SEMICOLON, Sentence, Style, capitalised};
use crate::rules::rewrite::RuleSet;

struct Atom<'a> {
    /// As a word would spell it.
    spelling: &'a str,
    bytes: Range<usize>,
    takes_capital: bool,
}

/// Positions in it are counts of atoms.
pub(super) struct Reading<'a> {
    text: &'a str,
    style: Style,
    atoms: Vec<Atom<'a>>,
}

impl<'a> Reading<'a> {
    /// A line break is only a blank, unless the rules can print one.
    pub(super) fn new(text: &'a str, set: &RuleSet) -> Self {
        let style = set.control.style;
        let mut atoms = Vec::new();
        let mut sentence = Sentence::default();
        let mut add = |spelling: &'a str, written: &str| {
            let start = written.as_ptr().addr() - text.as_ptr().addr();
            atoms.push(Atom {
                spelling,
                bytes: start..start + written.len(),
                takes_capital: sentence.pass(spelling) && style == Style::Prose,
            });
        };
        for line in text.split_inclusive('\n') {
            for word in line.split_whitespace() {
                if word == SEMICOLON {
                    add(";", word);
                    continue;
                }
                for atom in style.atoms(word) {
                    add(atom, atom);
                }
            }
            if set.has_line_breaks && line.ends_with('\n') {
                add(LINE_BREAK, &line[line.len() - 1..]);
            }
        }
        Self { text, style, atoms }
    }

    pub(super) fn len(&self) -> usize {
        self.atoms.len()
    }

    /// How many positions a word takes.
    pub(super) fn length_of(&self, word: &str) -> usize {
        self.style.atoms(word).count()
    }

    /// Whether the word would be printed as the text is at this position.
    #[inline]
    pub(super) fn has_at(&self, position: usize, word: &str) -> bool {
        let mut atoms = self.atoms[position..].iter();
        self.style.atoms(word).all(|part| match atoms.next() {
            Some(atom) if atom.takes_capital => capitalised(part) == atom.spelling,
            Some(atom) => part == atom.spelling,
            None => false,
        })
    }

    /// How a word would be printed at this position.
    pub(super) fn printer_at(&self, position: usize) -> impl Fn(&str) -> String {
        let mut sentence = Sentence::default();
        for atom in &self.atoms[..position] {
            sentence.pass(atom.spelling);
        }
        let is_prose = self.style == Style::Prose;
        move |word: &str| {
            let mut here = sentence;
            if is_prose && here.pass(word) {
                capitalised(word).into()
            } else {
                word.into()
            }
        }
    }

    /// In bytes.
    pub(super) fn offset(&self, position: usize) -> usize {
        self.atoms
            .get(position)
            .map_or(self.text.len(), |atom| atom.bytes.start)
    }

    /// A stretch on one line, with one space wherever it has blanks.
    pub(super) fn excerpt(&self, positions: Range<usize>) -> String {
        let mut text = String::new();
        let mut previous: Option<&Atom> = None;
        for atom in &self.atoms[positions] {
            let is_apart = |previous: &Atom| {
                previous.bytes.end < atom.bytes.start
                    || [previous.spelling, atom.spelling].contains(&LINE_BREAK)
            };
            if previous.replace(atom).is_some_and(is_apart) {
                text.push(' ');
            }
            text.push_str(atom.spelling);
        }
        text
    }
}
