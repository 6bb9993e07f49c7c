//! Builds the cells that take the place of a match, keeping the marks of phrases paired.

use super::observer::Observer;
use super::search::Match;
use super::word_list::{Cell, WordList};
use super::{PieceId, PieceKind, Rule, RuleSet};
use crate::source::limits::Stop;

#[derive(Debug, Default)]
pub(super) struct Replacement<T> {
    pub(super) cells: Vec<Cell<T>>,
    /// By label: how often the right side has used it so far.
    uses: Vec<usize>,
}

impl<T: Copy> Replacement<T> {
    pub(super) fn start(&mut self, rules: &RuleSet, word: PieceId, tag: T) {
        self.cells.clear();
        self.put(rules, word, tag);
    }

    #[inline]
    pub(super) fn build(
        &mut self,
        rules: &RuleSet,
        rule: &Rule,
        pieces: &[PieceId],
        behind: &[Cell<T>],
        found: &Match,
        observer: &impl Observer<Tag = T>,
    ) -> Result<(), Stop> {
        self.cells.clear();
        let matched = &behind[found.start..];
        let has_marks = !rules.transformations.is_empty();
        if has_marks && rule.captures.is_empty() && rule.pattern.len() > 1 {
            self.in_context(rules, pieces, matched, observer);
            return Ok(());
        }
        if !has_marks && rule.captures.is_empty() {
            self.cells.extend(
                pieces
                    .iter()
                    .map(|&word| Cell::word(word, observer.tag(word))),
            );
            return Ok(());
        }
        self.uses.clear();
        self.uses.resize(rule.captures.len(), 0);
        for &piece in pieces {
            let PieceKind::Capture(label) = rules.piece(piece).kind else {
                self.put(rules, piece, observer.tag(piece));
                continue;
            };
            // The second `*` on the right is the second on the left; any beyond repeat the last.
            let named = &rule.captures[label as usize];
            let uses = &mut self.uses[label as usize];
            let capture = named[(*uses).min(named.len() - 1)];
            let captured = &behind[found.captures[capture as usize].clone()];
            *uses += 1;
            if self.cells.len() + captured.len() > WordList::<T>::capacity(rules) {
                return Err(if has_marks { Stop::Memory } else { Stop::Text });
            }
            if has_marks {
                self.copy_whole_phrases(captured);
            } else {
                self.cells.extend_from_slice(captured);
            }
        }
        if has_marks {
            self.cells
                .extend(unpaired(matched).into_iter().map(|at| matched[at]));
        }
        Ok(())
    }

    #[inline]
    fn put(&mut self, rules: &RuleSet, word: PieceId, tag: T) {
        let symbol = rules.symbol(word);
        if rules.tracked[symbol as usize] {
            self.cells.extend([
                Cell::open(symbol, tag),
                Cell::word(word, tag),
                Cell::close(tag),
            ]);
        } else {
            self.cells.push(Cell::word(word, tag));
        }
    }

    fn copy_whole_phrases(&mut self, captured: &[Cell<T>]) {
        let mut from = 0;
        for left_out in unpaired(captured).into_iter().chain([captured.len()]) {
            self.cells.extend_from_slice(&captured[from..left_out]);
            from = left_out + 1;
        }
    }

    /// Several plain words may lie in several phrases, so each is replaced where it stands. Words
    /// that both sides begin or end with are only context. The others go one for one if they can,
    /// and otherwise all in place of the first.
    fn in_context(
        &mut self,
        rules: &RuleSet,
        new: &[PieceId],
        matched: &[Cell<T>],
        observer: &impl Observer<Tag = T>,
    ) {
        let old: Vec<PieceId> = matched.iter().filter_map(Cell::as_word).collect();
        let same = |&(&old, &new): &(&PieceId, &PieceId)| rules.symbol(old) == rules.symbol(new);
        let prefix = old.iter().zip(new).take_while(same).count();
        let suffix = old[prefix..]
            .iter()
            .rev()
            .zip(new[prefix..].iter().rev())
            .take_while(same)
            .count();
        let mut middle = &new[prefix..new.len() - suffix];
        let mut seen = 0;
        for &cell in matched {
            let is_context = seen < prefix || seen >= old.len() - suffix;
            let due = match cell.as_word() {
                _ if cell.is_close() || seen < prefix => 0,
                _ if is_context => middle.len(),
                None => 0,
                Some(_) if old.len() == new.len() => 1,
                Some(_) => middle.len(),
            };
            for &word in &middle[..due] {
                self.put(rules, word, observer.tag(word));
            }
            middle = &middle[due..];
            if is_context || cell.as_word().is_none() {
                self.cells.push(cell);
            }
            seen += usize::from(cell.as_word().is_some());
        }
        for &word in middle {
            self.put(rules, word, observer.tag(word));
        }
    }
}

/// The indices of the marks whose partners are outside `cells`, in order.
fn unpaired<T>(cells: &[Cell<T>]) -> Vec<usize> {
    let mut marks: Vec<usize> = Vec::new();
    for (at, cell) in cells.iter().enumerate() {
        if cell.as_word().is_some() {
            continue;
        }
        match marks.last() {
            Some(&last) if cell.is_close() && !cells[last].is_close() => _ = marks.pop(),
            _ => marks.push(at),
        }
    }
    marks
}
