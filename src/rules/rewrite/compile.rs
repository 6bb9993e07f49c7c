//! Builds a [`RuleSet`] from a procedure's lines.

use std::ops::Range;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::ruleset::{Item, Piece, Word};
use super::search::Segment;
use super::{Element, PieceId, PieceKind, Rule, RuleSet, Symbol};
use crate::chance::fingerprint;
use crate::rules::syntax::{
    Body, Definition, Line, Setting, Term, TermKind, phrase_label, phrase_word, start_word,
};
use crate::source::Span;

impl RuleSet {
    pub(in crate::rules) fn compile(definition: &Definition) -> Self {
        let mut set = Self {
            rules: Vec::new(),
            pieces: Vec::new(),
            items: Vec::new(),
            rescan: false,
            passes: None,
            name: definition.place.clone(),
            words: Vec::new(),
            spellings: String::new(),
            symbols: HashMap::default(),
            led_by: vec![Vec::new()],
            tracked: vec![false],
            transformations: Vec::new(),
        };
        let mut sides = Vec::new();
        for line in &definition.lines {
            match &line.body {
                Body::Rule { once, left, right } => sides.push((line, *once, left, right)),
                Body::Control(settings) => settings.iter().for_each(|&setting| match setting {
                    Setting::Rescan => set.rescan = true,
                    Setting::Passes(passes) => set.passes = Some(passes),
                }),
                Body::Commands(_) => {}
            }
        }
        let left_words = || {
            sides.iter().flat_map(|&(line, _, left, _)| {
                left.inside().iter().map(|term| line.text(term.span))
            })
        };
        let mut mentioned = HashSet::default();
        if left_words().any(|word| phrase_label(word).is_some()) {
            mentioned.insert(definition.name());
            for &(line, _, left, right) in &sides {
                for side in [left, right] {
                    side.walk(&mut |term| _ = mentioned.insert(word_or_nothing(line, term)));
                }
            }
        }
        let patterns: Vec<_> = sides
            .iter()
            .map(|&(line, _, left, _)| set.pattern(line, left, &mentioned))
            .collect();

        let name = definition.name();
        let start = if set.rewrites(name) {
            name
        } else {
            start_word(name, left_words()).unwrap_or(name)
        };
        set.push(
            Piece {
                kind: PieceKind::Word,
                span: definition.place.span,
                rule: 0,
                within: None,
            },
            start,
        );
        for (&(line, once, left, right), pattern) in sides.iter().zip(patterns) {
            set.add_rule(line, once, pattern, left, right);
        }
        set
    }

    fn intern(&mut self, word: &str) -> Symbol {
        if let Some(&symbol) = self.symbols.get(word) {
            return symbol;
        }
        let symbol = self.led_by.len() as Symbol;
        self.symbols.insert(word.into(), symbol);
        self.led_by.push(Vec::new());
        self.tracked.push(false);
        symbol
    }

    fn pattern(&mut self, line: &Line, left: &Term, mentioned: &HashSet<&str>) -> Vec<Element> {
        let element = |term: &Term| match (line.text(term.span), phrase_label(line.text(term.span)))
        {
            ("*", _) => Element::Wildcard,
            (word, None) => Element::Word(self.intern(word)),
            (_, Some(label)) => {
                let symbol = self.intern(phrase_word(label, mentioned));
                self.tracked[symbol as usize] = true;
                Element::Phrase(symbol)
            }
        };
        left.inside().iter().map(element).collect()
    }

    fn add_rule(
        &mut self,
        line: &Arc<Line>,
        once: bool,
        pattern: Vec<Element>,
        left: &Term,
        right: &Term,
    ) {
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
        if let Some(first) = rule.literals().next().filter(|_| !rule.is_transformation()) {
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
            TermKind::All(terms) => terms
                .iter()
                .for_each(|term| self.flatten(side, term, within, choices)),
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
        self.spellings.extend([word, " "]);
        let symbol = self.symbols.get(word).copied().unwrap_or(Self::INERT);
        self.words.push(Word {
            symbol,
            spelling: Span::new(start, self.spellings.len()),
        });
        self.pieces.push(piece);
    }
}

/// The right side that is being laid out.
struct Side<'a> {
    line: &'a Line,
    rule: u32,
    labels: HashMap<&'a str, u32>,
}

fn word_or_nothing<'a>(line: &'a Line, term: &Term) -> &'a str {
    if matches!(term.kind, TermKind::Word) {
        line.text(term.span)
    } else {
        ""
    }
}
