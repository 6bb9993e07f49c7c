//! Lays out a statement's list as one [`RuleSet`], together with the procedures that it runs.
//!
//! Each procedure keeps its own symbols, so its rules cannot match another's words. The last rule puts
//! in the words of the list, and the engine then rewrites each name among them by itself.

use super::compile::WrittenRule;
use super::{Control, Element, PieceId, PieceKind, RuleSet, Symbol};
use crate::intern::Interner;
use crate::rules::list::List;
use crate::rules::syntax::Term;

#[derive(Debug)]
pub(super) struct Callee {
    first_rule: u32,
    first_symbol: Symbol,
    pub(super) symbols: Interner<str>,
    control: Control,
}

impl RuleSet {
    pub(in crate::rules) fn link(list: &List) -> Self {
        let span = list.line.place.span;
        let mut set = Self::empty(list.line.place.clone());
        set.push_start(span, &list.line.one_line(span));
        let mut starts = Vec::new();
        for procedure in &list.procedures {
            starts.push(set.pieces.len());
            let first_rule = set.rules.len() as u32;
            let control = set.add_procedure(&procedure.definition);
            set.control.inherit(control);
            set.callees.push(Callee {
                first_rule,
                first_symbol: set.first_symbol,
                symbols: std::mem::take(&mut set.symbols),
                control,
            });
            set.first_symbol = set.symbol_count() as Symbol;
        }

        // No word is a blank.
        let symbol = set.intern(" ");
        set.words[Self::START as usize].symbol = symbol;
        let index = set.rules.len();
        let first_piece = set.pieces.len();
        let written = WrittenRule {
            line: &list.line,
            once: false,
            left: &Term::word(span),
            right: &list.words,
        };
        set.add_rule(written, vec![Element::Word(symbol)]);
        // A list that has grown keeps the choices that it had.
        set.rules[index].fingerprint = 0;
        set.list_rule = Some(index as u32);
        for piece in first_piece..set.pieces.len() {
            let span = set.pieces[piece].span;
            if set.pieces[piece].kind != PieceKind::Word {
                continue;
            }
            if let Some(&procedure) = list.calls.get(&span.start) {
                set.words[piece] = set.words[starts[procedure]];
            } else if list.voice_breaks.contains(&span) {
                set.voice_breaks.push(piece as PieceId);
            }
        }
        set
    }

    /// That of the procedure which has this rule.
    pub(in crate::rules) fn control_of(&self, rule: u32) -> Control {
        if self.list_rule.is_none_or(|list_rule| rule == list_rule) {
            return self.control;
        }
        let after = self
            .callees
            .partition_point(|callee| callee.first_rule <= rule);
        self.callees[after - 1].control
    }

    /// That of the procedure which a word of the list runs.
    pub(super) fn control_of_call(&self, word: PieceId) -> Control {
        let symbol = self.symbol(word);
        let after = self
            .callees
            .partition_point(|callee| callee.first_symbol <= symbol);
        self.callees[after - 1].control
    }
}
