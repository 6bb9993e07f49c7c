//! Builds a [`RuleSet`] from a procedure's lines.

use std::ops::Range;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::ruleset::{Item, Piece, Word};
use super::search::Segment;
use super::{Control, Element, PieceId, PieceKind, Rule, RuleSet, Symbol};
use crate::chance::fingerprint;
use crate::intern::Interner;
use crate::rules::prose::{LINE_BREAK, SEMICOLON};
use crate::rules::syntax::{
    Body, Definition, Line, Term, TermKind, phrase_label, phrase_word, start_word,
};
use crate::source::{Place, Span};

impl RuleSet {
    pub(in crate::rules) fn compile(definition: &Definition) -> Self {
        let mut set = Self::empty(definition.place.clone());
        set.control = set.add_procedure(definition);
        set
    }

    pub(super) fn empty(name: Place) -> Self {
        Self {
            rules: Vec::new(),
            pieces: Vec::new(),
            items: Vec::new(),
            control: Control::default(),
            list_rule: None,
            callees: Vec::new(),
            voice_breaks: Vec::new(),
            has_line_breaks: false,
            name,
            words: Vec::new(),
            spellings: String::new(),
            symbols: Interner::default(),
            // The first is `INERT`.
            led_by: vec![Vec::new()],
            first_symbol: 1,
            tracked: vec![false],
            transformations: Vec::new(),
        }
    }

    /// Adds a piece for the word that it starts from, and then its rules.
    pub(super) fn add_procedure(&mut self, definition: &Definition) -> Control {
        let mut control = Control::default();
        let mut written = Vec::new();
        for line in &definition.lines {
            match &line.body {
                Body::Rule { once, left, right } => written.push(WrittenRule {
                    line,
                    once: *once,
                    left,
                    right,
                }),
                Body::Control(settings) => {
                    for &setting in settings {
                        control.set(setting);
                    }
                }
                Body::Commands(_) => {}
            }
        }
        let left_words = || {
            written.iter().flat_map(|&WrittenRule { line, left, .. }| {
                left.inside().iter().map(|term| line.text(term.span))
            })
        };
        let mut mentioned = HashSet::default();
        if left_words().any(|word| phrase_label(word).is_some()) {
            mentioned.insert(definition.name());
            for rule in &written {
                for side in [rule.left, rule.right] {
                    side.walk(&mut |term| {
                        if matches!(term.kind, TermKind::Word) {
                            mentioned.insert(rule.line.text(term.span));
                        }
                    });
                }
            }
        }
        let patterns: Vec<_> = written
            .iter()
            .map(|rule| self.pattern(rule.line, rule.left, &mentioned))
            .collect();

        let name = definition.name();
        let start = if self.symbols.find(name).is_some() {
            name
        } else {
            start_word(name, left_words()).unwrap_or(name)
        };
        self.push_start(definition.place.span, start);
        for (&rule, pattern) in written.iter().zip(patterns) {
            self.add_rule(rule, pattern);
        }
        control
    }

    pub(super) fn push_start(&mut self, span: Span, word: &str) {
        let piece = Piece {
            kind: PieceKind::Word,
            span,
            rule: 0,
            within: None,
        };
        self.push(piece, word);
    }

    pub(super) fn intern(&mut self, word: &str) -> Symbol {
        let symbol = self.first_symbol + self.symbols.intern(word).index() as Symbol;
        let count = self.first_symbol as usize + self.symbols.len();
        self.led_by.resize_with(count, Vec::new);
        self.tracked.resize(count, false);
        symbol
    }

    fn pattern(&mut self, line: &Line, left: &Term, mentioned: &HashSet<&str>) -> Vec<Element> {
        let element = |term: &Term| {
            let word = line.text(term.span);
            match phrase_label(word) {
                None if word == "*" => Element::Wildcard,
                None => Element::Word(self.intern(word)),
                Some(label) => {
                    let symbol = self.intern(phrase_word(label, mentioned));
                    self.tracked[symbol as usize] = true;
                    Element::Phrase(symbol)
                }
            }
        };
        left.inside().iter().map(element).collect()
    }

    pub(super) fn add_rule(&mut self, written: WrittenRule, pattern: Vec<Element>) {
        let WrittenRule {
            line,
            once,
            left,
            right,
        } = written;
        let index = self.rules.len() as u32;
        let mut labels: HashMap<&str, u32> = HashMap::default();
        let mut captures: Vec<Vec<u32>> = Vec::new();
        let capturing = left
            .inside()
            .iter()
            .zip(&pattern)
            .filter(|(_, element)| !matches!(element, Element::Word(_)));
        for (capture, (term, _)) in capturing.enumerate() {
            let label = *labels
                .entry(line.text(term.span))
                .or_insert(captures.len() as u32) as usize;
            captures.resize(captures.len().max(label + 1), Vec::new());
            captures[label].push(capture as u32);
        }
        let mut segments = Vec::new();
        if pattern
            .iter()
            .any(|element| matches!(element, Element::Phrase(_)))
        {
            self.transformations.push(index);
        } else {
            segments.extend(
                pattern
                    .split(|&element| element == Element::Wildcard)
                    .map(Segment::new),
            );
        }
        let side = Side {
            line,
            rule: index,
            labels,
        };
        let top = self.sequence(&side, right, None);
        let rule = Rule {
            once,
            chooses: top.clone().any(|piece| !self.items_of(piece).is_empty()),
            pattern,
            pieces: top.start..self.pieces.len() as PieceId,
            right: top,
            line: line.clone(),
            left_span: left.span,
            segments,
            captures,
            fingerprint: fingerprint(line.text(line.place.span)),
        };
        if !rule.is_transformation()
            && let Some(first) = rule.literals().next()
        {
            self.led_by[first as usize].push(index);
        }
        self.rules.push(rule);
    }

    /// Lays out a term's words and choices side by side, and the items of those choices after them.
    fn sequence(&mut self, side: &Side, term: &Term, within: Option<PieceId>) -> Range<PieceId> {
        let start = self.pieces.len() as PieceId;
        let mut choices = Vec::new();
        self.flatten(side, term, within, &mut choices);
        let end = self.pieces.len() as PieceId;
        for (choice, terms) in choices {
            let first = self.items.len();
            self.items.resize(first + terms.len(), Item::default());
            self.pieces[choice as usize].kind =
                PieceKind::Choice(first as u32..self.items.len() as u32);
            for (at, term) in terms.iter().enumerate() {
                self.items[first + at] = Item {
                    pieces: self.sequence(side, term, Some(choice)),
                    span: term.span,
                };
            }
        }
        start..end
    }

    fn flatten<'a>(
        &mut self,
        side: &Side,
        term: &'a Term,
        within: Option<PieceId>,
        choices: &mut Vec<(PieceId, &'a [Term])>,
    ) {
        let piece = |kind| Piece {
            kind,
            span: term.span,
            rule: side.rule,
            within,
        };
        let text = side.line.text(term.span);
        match &term.kind {
            TermKind::All(terms) => {
                for term in terms {
                    self.flatten(side, term, within, choices);
                }
            }
            TermKind::OneOf(terms) => {
                choices.push((self.pieces.len() as PieceId, terms));
                self.push(piece(PieceKind::Choice(0..0)), "");
            }
            TermKind::Word => match side.labels.get(text) {
                Some(&label) => self.push(piece(PieceKind::Capture(label)), text),
                None => self.push(piece(PieceKind::Word), text),
            },
        }
    }

    fn push(&mut self, piece: Piece, word: &str) {
        let start = self.spellings.len();
        let spelling = if word == SEMICOLON { ";" } else { word };
        self.spellings.extend([spelling, " "]);
        self.has_line_breaks |= word == LINE_BREAK;
        let symbol = self
            .symbols
            .find(word)
            .map_or(Self::INERT, |id| self.first_symbol + id.index() as Symbol);
        self.words.push(Word {
            symbol,
            spelling: Span::new(start, self.spellings.len()),
        });
        self.pieces.push(piece);
    }
}

#[derive(Clone, Copy)]
pub(super) struct WrittenRule<'a> {
    pub(super) line: &'a Arc<Line>,
    pub(super) once: bool,
    pub(super) left: &'a Term,
    pub(super) right: &'a Term,
}

/// The right side that is being laid out.
struct Side<'a> {
    line: &'a Line,
    rule: u32,
    labels: HashMap<&'a str, u32>,
}
