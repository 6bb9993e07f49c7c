//! A procedure's rules, laid out flat for running.

use std::ops::Range;
use std::sync::Arc;

use super::Control;
use super::link::Callee;
use super::search::Segment;
use crate::intern::{Id, Interner};
use crate::rules::prose::{Style, Typesetter};
use crate::rules::syntax::{Body, Line, Term};
use crate::source::{Place, Span};

/// A word that some left side mentions. All other words share [`RuleSet::INERT`].
pub(in crate::rules) type Symbol = u32;

/// An index into [`RuleSet::pieces`]. A word in the list is the piece that put it there, so it
/// knows its rule and its place at no cost.
pub(in crate::rules) type PieceId = u32;

#[derive(Debug)]
pub(crate) struct RuleSet {
    pub(in crate::rules) rules: Vec<Rule>,
    /// Every right side. The pieces of one sequence are side by side.
    pub(in crate::rules) pieces: Vec<Piece>,
    /// The items of every choice.
    pub(in crate::rules) items: Vec<Item>,
    pub(in crate::rules) control: Control,
    /// If this is a statement's list: the rule that puts in its words.
    pub(in crate::rules) list_rule: Option<u32>,
    /// The procedures that the list runs, in the order of their rules and of their symbols.
    pub(super) callees: Vec<Callee>,
    /// The words of the list at which another voice begins.
    pub(in crate::rules) voice_breaks: Vec<PieceId>,
    pub(in crate::rules) has_line_breaks: bool,
    /// The procedure's name or the list, which is the place of [`Self::START`].
    pub(in crate::rules) name: Place,
    /// By piece: kept apart, as it is all that a scan reads.
    pub(super) words: Vec<Word>,
    /// The text of the words, each with a space after it.
    pub(super) spellings: String,
    /// Numbered from `first_symbol`.
    pub(super) symbols: Interner<str>,
    pub(super) first_symbol: Symbol,
    /// By symbol: the rules without `#` whose first word it is.
    pub(super) led_by: Vec<Vec<u32>>,
    /// By symbol: whether some `#` asks what it has become.
    pub(super) tracked: Vec<bool>,
    /// The rules with `#`.
    pub(super) transformations: Vec<u32>,
}

#[derive(Debug)]
pub(in crate::rules) struct Rule {
    pub(in crate::rules) once: bool,
    /// Whether the right side has a choice in it.
    pub(super) chooses: bool,
    pub(in crate::rules) pattern: Vec<Element>,
    pub(in crate::rules) right: Range<PieceId>,
    /// The pieces of `right`, and then those of its choices.
    pub(in crate::rules) pieces: Range<PieceId>,
    pub(in crate::rules) line: Arc<Line>,
    pub(in crate::rules) left_span: Span,
    /// The runs of words between wildcards. Empty for a rule with `#`.
    pub(super) segments: Vec<Segment>,
    /// For each wildcard, then each `#` label, the indices of the captures that it names.
    pub(super) captures: Vec<Vec<u32>>,
    /// Of its text, so that a choice can be found again after other rules are edited.
    pub(super) fingerprint: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::rules) enum Element {
    Word(Symbol),
    Wildcard,
    Phrase(Symbol),
}

impl Element {
    /// The symbol, if it is a plain word.
    pub(in crate::rules) fn word(self) -> Option<Symbol> {
        match self {
            Self::Word(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub(in crate::rules) fn symbol(self) -> Option<Symbol> {
        match self {
            Self::Word(symbol) | Self::Phrase(symbol) => Some(symbol),
            Self::Wildcard => None,
        }
    }
}

#[derive(Debug)]
pub(in crate::rules) struct Piece {
    pub(in crate::rules) kind: PieceKind,
    pub(in crate::rules) span: Span,
    pub(in crate::rules) rule: u32,
    /// The choice that it is in.
    pub(super) within: Option<PieceId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::rules) enum PieceKind {
    Word,
    /// An index into [`Rule::captures`].
    Capture(u32),
    /// A range of [`RuleSet::items`].
    Choice(Range<u32>),
}

#[derive(Clone, Debug, Default)]
pub(in crate::rules) struct Item {
    pub(in crate::rules) pieces: Range<PieceId>,
    pub(in crate::rules) span: Span,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Word {
    pub(super) symbol: Symbol,
    /// In [`RuleSet::spellings`], with the space.
    pub(super) spelling: Span,
}

impl RuleSet {
    pub(in crate::rules) const INERT: Symbol = 0;
    /// The one word that a run starts from.
    pub(in crate::rules) const START: PieceId = 0;

    pub(in crate::rules) fn symbol(&self, word: PieceId) -> Symbol {
        self.words[word as usize].symbol
    }

    pub(in crate::rules) fn symbol_count(&self) -> usize {
        self.led_by.len()
    }

    pub(in crate::rules) fn spelling(&self, word: PieceId) -> &str {
        let spaced = self.words[word as usize].spelling.of(&self.spellings);
        spaced.strip_suffix(' ').unwrap_or(spaced)
    }

    /// Appends the words as `SAY` prints them.
    pub(in crate::rules) fn write(&self, words: impl Iterator<Item = PieceId>, text: &mut String) {
        if self.has_line_breaks || self.control.style == Style::Prose {
            let mut typesetter = Typesetter::new(self.control.style);
            for word in words {
                typesetter.write(self.spelling(word), text);
            }
            return;
        }
        let start = text.len();
        for word in words {
            text.push_str(self.words[word as usize].spelling.of(&self.spellings));
        }
        text.truncate(text.len().saturating_sub(1).max(start));
    }

    pub(in crate::rules) fn piece(&self, piece: PieceId) -> &Piece {
        &self.pieces[piece as usize]
    }

    /// The items of a choice; none for any other piece.
    pub(in crate::rules) fn items_of(&self, piece: PieceId) -> &[Item] {
        match &self.piece(piece).kind {
            PieceKind::Choice(items) => &self.items[items.start as usize..items.end as usize],
            _ => &[],
        }
    }

    pub(in crate::rules) fn place(&self, piece: PieceId) -> Place {
        match piece {
            Self::START => self.name.clone(),
            _ => self.rules[self.piece(piece).rule as usize]
                .line
                .at(self.piece(piece).span),
        }
    }

    /// The words that a rule can put in.
    pub(in crate::rules) fn words_of(&self, rule: &Rule) -> impl Iterator<Item = PieceId> {
        rule.pieces
            .clone()
            .filter(|&piece| self.piece(piece).kind == PieceKind::Word)
    }

    pub(in crate::rules) fn name(&self) -> &str {
        self.name.span.of(self.name.source.text())
    }

    /// Whether some left side mentions `word`.
    pub(in crate::rules) fn rewrites(&self, word: &str) -> bool {
        self.symbols.find(word).is_some()
            || self
                .callees
                .iter()
                .any(|callee| callee.symbols.find(word).is_some())
    }

    /// The words on the left sides.
    pub(in crate::rules) fn symbols(&self) -> impl Iterator<Item = &str> {
        (0..self.symbols.len()).map(|index| &self.symbols[Id::from_index(index)])
    }
}

impl Rule {
    /// The word, if the left side is one plain word.
    pub(in crate::rules) fn sole_word(&self) -> Option<Symbol> {
        match self.pattern[..] {
            [Element::Word(symbol)] => Some(symbol),
            _ => None,
        }
    }

    pub(in crate::rules) fn is_transformation(&self) -> bool {
        self.segments.is_empty()
    }

    /// The plain words on the left.
    pub(in crate::rules) fn literals(&self) -> impl Iterator<Item = Symbol> {
        self.pattern.iter().filter_map(|element| element.word())
    }

    pub(in crate::rules) fn left_words(&self) -> &[Term] {
        if let Body::Rule { left, .. } = &self.line.body {
            left.inside()
        } else {
            &[]
        }
    }

    /// The left side as written, without its brackets; or a statement's list.
    pub(in crate::rules) fn left_text(&self) -> &str {
        let text = self.line.text(self.left_span);
        match self.line.body {
            Body::Rule { .. } => text[1..text.len() - 1].trim(),
            _ => text,
        }
    }
}
