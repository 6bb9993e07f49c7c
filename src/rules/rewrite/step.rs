//! Goes through a run one rule at a time. Each look runs it again from the start, so going back is free.

use std::sync::Arc;

use super::observer::{Expansion, Key, Observer, Pick, PresetChooser};
use super::tracer::Tracer;
use super::word_list::{Cell, WordList};
use super::{Choices, PieceId, Rewriter, Rule, RuleSet};
use crate::chance::Generator;
use crate::source::Diagnostic;
use crate::source::limits::{Limits, Stop};
use crate::source::wording::{clip, grouped};

const MAX_WORDS_SHOWN: usize = 120;
const MAX_WORDS_DRAWN: usize = 100_000;
/// A longer word is cut short.
const MAX_WORD_CHARS: usize = 200;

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
    position: Position,
    history: Vec<Position>,
}

#[derive(Clone, Debug, Default)]
struct Position {
    turns_over: usize,
    /// Those made by hand.
    choices: Choices,
}

impl Stepper {
    pub(in crate::rules) fn new(rules: Arc<RuleSet>, generator: Generator) -> Self {
        Self {
            rules,
            generator,
            position: Position::default(),
            history: Vec::new(),
        }
    }

    /// The word list as it stands, and at most `most` of the turns to come. None come after the last.
    pub(crate) fn look(
        &self,
        most: usize,
        limits: &Limits,
    ) -> Result<(String, Vec<Stage>), Diagnostic> {
        let recorder = self.record(most, limits)?;
        Ok((recorder.words, recorder.stages))
    }

    /// The words as they stand, unless there are too many to draw at every step.
    pub(in crate::rules) fn words(&self, limits: &Limits) -> Option<Vec<PieceId>> {
        let pieces = self.record(1, limits).ok()?.pieces;
        (pieces.len() <= MAX_WORDS_DRAWN).then_some(pieces)
    }

    fn record(&self, most: usize, limits: &Limits) -> Result<StageRecorder<'_>, Diagnostic> {
        let rules = &*self.rules;
        let given = &self.position.choices;
        let mut recorder = StageRecorder {
            tracer: Tracer::new(rules),
            rules,
            given,
            to_skip: self.position.turns_over,
            most,
            words: rules.spelling(RuleSet::START).to_owned(),
            pieces: Vec::new(),
            open_choice: None,
            stages: Vec::new(),
        };
        let mut chooser = PresetChooser {
            given,
            generator: &mut self.generator.clone(),
        };
        match Rewriter::default().run(rules, &mut chooser, &mut recorder, limits) {
            Err(error) if recorder.stages.len() < most => Err(error),
            _ => Ok(recorder),
        }
    }

    /// Lets the next rule have its turn.
    pub(crate) fn advance(&mut self) {
        self.history.push(self.position.clone());
        self.position.turns_over += 1;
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
            self.position.choices.set(key, item);
        }
        let (_, stages) = self.look(1, limits)?;
        if stages
            .first()
            .is_none_or(|stage| stage.open_choice.is_none())
        {
            self.position.turns_over += 1;
        }
        Ok(())
    }

    /// Takes back the last move, if there was one.
    pub(crate) fn back(&mut self) {
        self.position = self.history.pop().unwrap_or_default();
    }

    /// With the generator that it started from, these give the run that it has shown.
    pub(crate) fn choices(&self) -> &Choices {
        &self.position.choices
    }
}

struct StageRecorder<'a> {
    tracer: Tracer<'a>,
    rules: &'a RuleSet,
    given: &'a Choices,
    to_skip: usize,
    most: usize,
    words: String,
    /// The same words, and one more than may be drawn at most.
    pieces: Vec<PieceId>,
    open_choice: Option<Pick>,
    stages: Vec<Stage>,
}

impl Observer for StageRecorder<'_> {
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
        if self.open_choice.is_none() {
            let mut picks = expansion.picks.iter().copied();
            self.open_choice = picks.find(|pick| self.given.get(pick.key).is_none());
        }
        self.tracer.rewrites(rule, key, first, expansion)
    }

    fn tag(&self, word: PieceId) -> u32 {
        self.tracer.tag(word)
    }

    fn swept(&mut self, rule: u32, pass: u64, list: &WordList<u32>) -> Result<(), Stop> {
        let open_choice = self.open_choice.take();
        if self.to_skip > 0 {
            self.to_skip -= 1;
            if self.to_skip == 0 {
                self.words = show(self.rules, list);
                self.pieces = list.all_words().take(MAX_WORDS_DRAWN + 1).collect();
            }
            return Ok(());
        }
        let line = &self.rules.rules[rule as usize].line;
        let items = open_choice.map_or(&[][..], |pick| self.rules.items_of(pick.choice));
        self.stages.push(Stage {
            pass,
            rule: line.listing(),
            words: show(self.rules, list),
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

fn show(rules: &RuleSet, list: &WordList<u32>) -> String {
    let mut words = list.all_words();
    let shown: Vec<_> = words
        .by_ref()
        .take(MAX_WORDS_SHOWN)
        .map(|word| clip(rules.spelling(word), MAX_WORD_CHARS))
        .collect();
    match words.count() {
        0 => shown.join(" "),
        more => format!("{} … and {} more", shown.join(" "), grouped(more)),
    }
}
