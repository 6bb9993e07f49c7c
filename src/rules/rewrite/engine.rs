//! The control structure: the rules in order, each from left to right, and round again.

use std::ops::Range;

use super::observer::{Chooser, Expansion, Key, Observer, Pick, derive_key};
use super::phrases::{Marks, PhraseTable};
use super::replace::Replacement;
use super::runaway::{SpentOn, explain_stop};
use super::search::{self, Match};
use super::word_list::{Cell, Resume, WordList};
use super::{Control, Element, PieceId, PieceKind, Rule, RuleSet, Symbol};
use crate::source::Diagnostic;
use crate::source::limits::{Budget, Limits, Stop};

/// A step is a rewrite or a choice. Searching is not, but it must end too: this many words may be
/// passed over or written for each step that the limit allows.
const EFFORT_PER_STEP: u64 = 24;
/// So that a low limit on steps still leaves room to search.
const MIN_EFFORT_LIMIT: u64 = 1 << 20;
/// What looking at a rule costs, beside its words.
const EFFORT_PER_RULE: u64 = 4;

/// The word list and the working space of a run. Using one again saves allocating.
#[derive(Debug, Default)]
pub(in crate::rules) struct Rewriter<T = ()> {
    pub(super) list: WordList<T>,
    found: Match,
    expansion: Expansion,
    unfinished: Vec<Range<PieceId>>,
    replacement: Replacement<T>,
    marks: Marks,
    table: PhraseTable,
    /// By rule.
    rewrites: Vec<u64>,
}

impl<T: Copy + Default> Rewriter<T> {
    pub(in crate::rules) fn run(
        &mut self,
        rules: &RuleSet,
        chooser: &mut impl Chooser,
        observer: &mut impl Observer<Tag = T>,
        limits: &Limits,
    ) -> Result<(), Diagnostic> {
        self.list.reset(rules);
        self.marks.reset(rules);
        self.rewrites.clear();
        self.rewrites.resize(rules.rules.len(), 0);
        let effort_limit = limits
            .max_steps
            .saturating_mul(EFFORT_PER_STEP)
            .max(MIN_EFFORT_LIMIT);
        let budget = limits.budget();
        let mut run = Run {
            work: self,
            rules,
            chooser,
            observer,
            limits,
            budget,
            effort_limit,
            control: rules.control,
            passes: 0,
        };
        let result = run.rounds();
        result.map_err(|stop| {
            let spent_on = if self.list.effort > effort_limit {
                SpentOn::Searching
            } else {
                SpentOn::Rewriting
            };
            explain_stop(stop, rules, &self.rewrites, spent_on)
        })
    }

    /// Of the last run: about one for each word written or passed over.
    pub(in crate::rules) fn effort(&self) -> u64 {
        self.list.effort
    }

    /// The result of the last run.
    pub(in crate::rules) fn words(&self) -> impl Iterator<Item = PieceId> + Clone {
        self.list.words()
    }
}

/// `R.ONCE` chooses at its first match in a sweep, and keeps to that.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Choosing {
    Afresh,
    AsBefore,
}

struct Run<'a, C, O: Observer> {
    work: &'a mut Rewriter<O::Tag>,
    rules: &'a RuleSet,
    chooser: &'a mut C,
    observer: &'a mut O,
    limits: &'a Limits,
    budget: Budget<'a>,
    effort_limit: u64,
    /// Of the procedure that is running.
    control: Control,
    /// Those in which some rule matched.
    passes: u64,
}

impl<C: Chooser, O: Observer> Run<'_, C, O> {
    fn rounds(&mut self) -> Result<(), Stop> {
        self.start(RuleSet::START, O::Tag::default())?;
        let Some(list_rule) = self.rules.list_rule else {
            return self.rewrite();
        };
        self.sweep(list_rule)?;
        self.work.list.put_off(self.rules);
        while let Some((word, tag)) = self.work.list.next_call(self.rules) {
            self.control = self.rules.control_of_call(word);
            self.passes = 0;
            self.start(word, tag)?;
            self.rewrite()?;
        }
        Ok(())
    }

    fn start(&mut self, word: PieceId, tag: O::Tag) -> Result<(), Stop> {
        let work = &mut *self.work;
        work.replacement.start(self.rules, word, tag);
        work.list
            .replace(self.rules, 0, &work.replacement.cells, Resume::BeforeThem)
    }

    /// Runs one procedure to its end.
    fn rewrite(&mut self) -> Result<(), Stop> {
        loop {
            while self.control.passes.is_none_or(|most| self.passes < most) && self.pass()? {
                self.passes += 1;
            }
            if !self.transform()? {
                return Ok(());
            }
        }
    }

    /// Gives each rule without `#` its turn, and says whether any matched.
    fn pass(&mut self) -> Result<bool, Stop> {
        let mut next = 0;
        let mut matched = false;
        while let Some(index) = self.work.list.agenda.first_from(next) {
            next = index + 1;
            let rule = &self.rules.rules[index];
            if self.has_its_words(rule)? {
                self.work.list.rewind(self.rules, rule.pattern[0].word());
                matched |= self.sweep(index as u32)?;
            }
            if rule
                .literals()
                .next()
                .is_some_and(|first| !self.work.list.holds(first))
            {
                self.work.list.agenda.remove(index);
            }
        }
        Ok(matched)
    }

    /// Gives its turn to the first rule with `#` that matches, if one does.
    fn transform(&mut self) -> Result<bool, Stop> {
        for &index in &self.rules.transformations {
            let rule = &self.rules.rules[index as usize];
            if !self.has_its_words(rule)? {
                continue;
            }
            self.work.list.rewind(self.rules, None);
            self.add_effort(PhraseTable::effort(rule, &self.work.list))?;
            let work = &mut *self.work;
            work.table
                .fill(index, &mut work.list, self.rules, &work.marks);
            if self.sweep(index)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn has_its_words(&mut self, rule: &Rule) -> Result<bool, Stop> {
        self.add_effort(rule.pattern.len() as u64 + EFFORT_PER_RULE)?;
        Ok(rule.literals().all(|symbol| self.work.list.holds(symbol)))
    }

    /// Rewrites every match from the cursor on, and says whether there was one.
    fn sweep(&mut self, index: u32) -> Result<bool, Stop> {
        let rules = self.rules;
        let rule = &rules.rules[index as usize];
        let sole_word = rule.sole_word();
        let resume = if self.control.rescan && !rule.is_transformation() {
            Resume::BeforeThem
        } else {
            Resume::AfterThem
        };
        // Then every match gets the very same cells, which need be built only once.
        let is_uniform = !O::RECORDS_PICKS && sole_word.is_some() && (rule.once || !rule.chooses);
        let mut matched = false;
        while self.find_next(index, rule, sole_word) {
            self.budget.spend(1)?;
            self.work.rewrites[index as usize] += 1;
            if !(matched && is_uniform) {
                let choices = if matched && rule.once {
                    Choosing::AsBefore
                } else {
                    Choosing::Afresh
                };
                self.prepare(index, rule, choices)?;
            }
            matched = true;
            let work = &mut *self.work;
            work.list
                .replace(rules, work.found.start, &work.replacement.cells, resume)?;
            self.add_effort(0)?;
        }
        if matched {
            self.observer
                .swept(index, self.passes + 1, &self.work.list)?;
        }
        Ok(matched)
    }

    /// Builds the replacement for the match that has just been found.
    #[inline]
    fn prepare(&mut self, index: u32, rule: &Rule, choosing: Choosing) -> Result<(), Stop> {
        let first = self.work.list.behind[self.work.found.start];
        let key = self.observer.key(rule, Some(first));
        if !rule.once {
            self.expand(rule, key)?;
        } else if choosing == Choosing::Afresh {
            let key = self.observer.key(rule, None);
            self.expand(rule, key)?;
        }
        let Rewriter {
            list,
            found,
            expansion,
            replacement,
            ..
        } = &mut *self.work;
        list.effort += (expansion.pieces.len() + rule.pattern.len()) as u64;
        self.observer.rewrites(index, key, first, expansion)?;
        replacement.build(
            self.rules,
            rule,
            &expansion.pieces,
            &list.behind,
            found,
            self.observer,
        )
    }

    #[inline]
    fn find_next(&mut self, index: u32, rule: &Rule, sole_word: Option<Symbol>) -> bool {
        let Rewriter {
            list,
            found,
            marks,
            table,
            ..
        } = &mut *self.work;
        if let Some(symbol) = sole_word {
            let Some(at) = list.seek(self.rules, symbol) else {
                return false;
            };
            found.start = at;
            return true;
        }
        if !rule.is_transformation() {
            return search::find_next(rule, list, self.rules, found);
        }
        if !table.find_next(index, list, self.rules, marks, found) {
            return false;
        }
        let capturing = rule
            .pattern
            .iter()
            .filter(|element| !matches!(element, Element::Word(_)));
        for (element, capture) in capturing.zip(&found.captures) {
            if let Element::Phrase(_) = element
                && let Some(mark) = list.behind[capture.start].as_open()
            {
                list.behind[capture.start] =
                    Cell::open(marks.after(mark, index), list.behind[capture.start].tag);
            }
        }
        true
    }

    /// Makes the choices of a right side, in reading order.
    #[inline]
    fn expand(&mut self, rule: &Rule, key: Key) -> Result<(), Stop> {
        let Rewriter {
            expansion,
            unfinished,
            ..
        } = &mut *self.work;
        expansion.pieces.clear();
        expansion.picks.clear();
        unfinished.clear();
        let mut rest = rule.right.clone();
        loop {
            let Some(piece) = rest.next() else {
                let Some(outer) = unfinished.pop() else {
                    return Ok(());
                };
                rest = outer;
                continue;
            };
            let PieceKind::Choice(items) = &self.rules.piece(piece).kind else {
                expansion.pieces.push(piece);
                continue;
            };
            self.budget.spend(1)?;
            let key = if O::RECORDS_PICKS {
                derive_key(key, u64::from(piece - rule.pieces.start))
            } else {
                0
            };
            let item = self.chooser.choose(key, items.len()) as u32;
            if O::RECORDS_PICKS {
                expansion.picks.push(Pick {
                    key,
                    choice: piece,
                    item,
                });
            }
            if !rest.is_empty() {
                unfinished.push(rest);
            }
            rest = self.rules.items[(items.start + item) as usize]
                .pieces
                .clone();
        }
    }

    #[inline]
    fn add_effort(&mut self, effort: u64) -> Result<(), Stop> {
        self.work.list.effort += effort;
        if self.work.list.effort > self.effort_limit {
            return Err(Stop::Steps(self.limits.max_steps));
        }
        self.budget.spend(0)
    }
}
