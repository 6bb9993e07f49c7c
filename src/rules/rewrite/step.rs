//! Goes through a run one rule at a time. Each look runs it again from the start, so going back is free.

use std::sync::Arc;

use super::tape::{Cell, Tape};
use super::trace::Tracer;
use super::watch::{Expansion, Key, Observer, Pick, Steered};
use super::{Choices, PieceId, Rewriter, Rule, RuleSet};
use crate::chance::Generator;
use crate::source::Diagnostic;
use crate::source::limits::{Limits, Stop};
use crate::source::wording::{clip, grouped};

const WORDS_SHOWN: usize = 120;

/// One rule's turn, in which it matches.
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub(crate) pass: u64,
    /// The rule as it is written, with its number.
    pub(crate) rule: String,
    /// The word list afterwards; a long one is cut short.
    pub(crate) words: String,
    /// The items of its first choice that has not been made by hand.
    pub(crate) items: Vec<String>,
    open_choice: Option<Key>,
}

#[derive(Clone, Debug)]
pub(crate) struct Stepper {
    rules: Arc<RuleSet>,
    generator: Generator,
    /// The turns that are over, and the choices made by hand.
    position: (usize, Choices),
    history: Vec<(usize, Choices)>,
}

impl Stepper {
    pub(in crate::rules) fn new(rules: Arc<RuleSet>, generator: Generator) -> Self {
        Self {
            rules,
            generator,
            position: Default::default(),
            history: Vec::new(),
        }
    }

    /// The word list as it stands, and at most `most` of the turns to come. None come after the last.
    pub(crate) fn look(
        &self,
        most: usize,
        limits: &Limits,
    ) -> Result<(String, Vec<Stage>), Diagnostic> {
        let (rules, (done, given)) = (&*self.rules, &self.position);
        let mut watcher = Watcher {
            tracer: Tracer::new(rules),
            rules,
            given,
            to_skip: *done,
            most,
            words: rules.spelling(RuleSet::START).to_owned(),
            open_choice: None,
            stages: Vec::new(),
        };
        let mut chooser = Steered {
            given,
            generator: &mut self.generator.clone(),
        };
        match Rewriter::default().run(rules, &mut chooser, &mut watcher, limits) {
            Err(error) if watcher.stages.len() < most => Err(error),
            _ => Ok((watcher.words, watcher.stages)),
        }
    }

    /// Lets the next rule have its turn.
    pub(crate) fn advance(&mut self) {
        self.history.push(self.position.clone());
        self.position.0 += 1;
    }

    /// Makes the open choice of `next`, and ends that turn unless it has another.
    pub(crate) fn take(
        &mut self,
        next: &Stage,
        item: usize,
        limits: &Limits,
    ) -> Result<(), Diagnostic> {
        self.history.push(self.position.clone());
        if let Some(key) = next.open_choice {
            self.position.1.set(key, item);
        }
        if self
            .look(1, limits)?
            .1
            .first()
            .is_none_or(|stage| stage.open_choice.is_none())
        {
            self.position.0 += 1;
        }
        Ok(())
    }

    /// Takes back the last move, if there was one.
    pub(crate) fn back(&mut self) {
        self.position = self.history.pop().unwrap_or_default();
    }

    /// With the generator that it started from, these give the run that it has shown.
    pub(crate) fn choices(&self) -> &Choices {
        &self.position.1
    }
}

struct Watcher<'a> {
    tracer: Tracer<'a>,
    rules: &'a RuleSet,
    given: &'a Choices,
    to_skip: usize,
    most: usize,
    words: String,
    open_choice: Option<Pick>,
    stages: Vec<Stage>,
}

impl Observer for Watcher<'_> {
    type Tag = u32;

    fn key(&mut self, rule: &Rule, first: Option<Cell<u32>>) -> Key {
        self.tracer.key(rule, first)
    }

    fn rewrites(
        &mut self,
        rule: u32,
        key: Key,
        first: Cell<u32>,
        expansion: &Expansion,
    ) -> Result<(), Stop> {
        let open = || {
            expansion
                .picks
                .iter()
                .copied()
                .find(|pick| self.given.get(pick.key).is_none())
        };
        self.open_choice = self.open_choice.or_else(open);
        self.tracer.rewrites(rule, key, first, expansion)
    }

    fn tag(&self, word: PieceId) -> u32 {
        self.tracer.tag(word)
    }

    fn swept(&mut self, rule: u32, pass: u64, tape: &Tape<u32>) -> Result<(), Stop> {
        let open_choice = self.open_choice.take();
        if self.to_skip > 0 {
            self.to_skip -= 1;
            if self.to_skip == 0 {
                self.words = show(self.rules, tape);
            }
            return Ok(());
        }
        let line = &self.rules.rules[rule as usize].line;
        let items = open_choice.map_or(&[][..], |pick| self.rules.items_of(pick.choice));
        self.stages.push(Stage {
            pass,
            rule: line.listing(),
            words: show(self.rules, tape),
            items: items.iter().map(|item| line.one_line(item.span)).collect(),
            open_choice: open_choice.map(|pick| pick.key),
        });
        if self.stages.len() < self.most {
            Ok(())
        } else {
            Err(Stop::Interrupted)
        }
    }
}

fn show(rules: &RuleSet, tape: &Tape<u32>) -> String {
    let mut words = tape.words();
    let shown: Vec<_> = words
        .by_ref()
        .take(WORDS_SHOWN)
        .map(|word| clip(rules.spelling(word), 200))
        .collect();
    match words.count() {
        0 => shown.join(" "),
        more => format!("{} … and {} more", shown.join(" "), grouped(more)),
    }
}
