//! A run's choices as replies: in its result, and in `:tree`.

use std::ops::Range;

use hashbrown::HashSet;

use super::RulesSession;
use super::locks::Marks;
use super::reroll::numbered;
use super::session_state::Roll;
use crate::grammar::engine::ChoiceSpan;
use crate::rules::{Branch, Trace, WordSpan};
use crate::session::outline::Outline;
use crate::session::reply::{
    Choice, ChoiceKind, ChoiceNumber, ChoiceTree, Entry, Generated, ItemTaken, Location,
};
use crate::session::{Command, Context, choice_number};
use crate::source::Diagnostic;
use crate::source::limits::Limits;

/// To find each word's choice a run is made again with a tracer, so a longer one than this goes without.
const MAX_TRACED_STEPS: u64 = 20_000;

impl RulesSession {
    pub(in crate::session) fn show_tree(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let roll = self.last_roll()?;
        let trace = self.trace(&roll, context.limits)?;
        let first = match command.argument() {
            "" | choice_number::ALL => 0,
            number => numbered(&trace, number)?,
        };
        if trace.len() == 0 {
            context.reply.remark("no rule matched in that run");
            return Ok(());
        }
        let parents = trace.parents();
        let outline = Outline::new(parents.clone(), first);
        let branches = trace.branches(&outline.shown);
        let marks = Marks::of(&roll.locks, &trace);
        let rows = outline.rows(&number, &|id| {
            let branch = &branches[outline.shown.partition_point(|&shown| shown < id)];
            let choice = describe(&trace, id, branch, parents[id], &marks);
            (choice, branch.text.clone())
        });
        let tree = ChoiceTree { result: None, rows };
        context.reply.push(Entry::Tree(tree));
        Ok(())
    }

    /// Makes a run again, with its tree.
    pub(super) fn trace(&self, roll: &Roll, limits: &Limits) -> Result<Trace, Diagnostic> {
        self.past_job(roll)?
            .trace(&roll.choices, &mut roll.generator.clone(), limits)
    }

    /// The words that a run said, with the choice that put in each.
    pub(super) fn traced_words(
        &self,
        text: String,
        roll: &Roll,
        before: Option<&Trace>,
        limits: &Limits,
    ) -> Generated {
        let mut limits = limits.clone();
        limits.max_steps = limits.max_steps.min(MAX_TRACED_STEPS);
        let Ok(trace) = self.trace(roll, &limits) else {
            return Generated::plain(text);
        };
        let all: Vec<usize> = (0..trace.len()).collect();
        let branches = trace.branches(&all);
        let parents = trace.parents();
        let marks = Marks::of(&roll.locks, &trace);
        let choices = all
            .into_iter()
            .map(|id| describe(&trace, id, &branches[id], parents[id], &marks));
        let words = trace.word_spans();
        let changed = before.map_or(Vec::new(), |before| changed_words(&words, &trace, before));
        let spans = words.into_iter().map(|word| ChoiceSpan {
            choice: word.branch,
            range: word.range,
        });
        Generated {
            text,
            changed,
            choices: choices.collect(),
            spans: spans.collect(),
        }
    }
}

/// The words under a branch that the earlier run did not have, or that took another item there.
fn changed_words(words: &[WordSpan], trace: &Trace, before: &Trace) -> Vec<Range<usize>> {
    let outcome = |trace: &Trace, branch: usize| (trace.key(branch), trace.item(branch));
    let earlier: HashSet<_> = (0..before.len())
        .map(|branch| outcome(before, branch))
        .collect();
    let mut is_changed: Vec<bool> = Vec::new();
    for (branch, parent) in trace.parents().into_iter().enumerate() {
        let is_new = !earlier.contains(&outcome(trace, branch));
        is_changed.push(is_new || parent.is_some_and(|parent| is_changed[parent]));
    }
    let changed = words.iter().filter(|word| is_changed[word.branch]);
    changed.map(|word| word.range.clone()).collect()
}

fn number(branch: usize) -> ChoiceNumber {
    ChoiceNumber::new(None, branch)
}

fn describe(
    trace: &Trace,
    id: usize,
    branch: &Branch,
    parent: Option<usize>,
    marks: &Marks,
) -> Choice {
    let (index, of) = trace.item(id);
    Choice {
        number: number(id),
        parent: parent.map(number),
        kind: ChoiceKind::Rewrite,
        label: branch.label.as_str().into(),
        item: (of > 1).then(|| ItemTaken {
            number: index + 1,
            of,
            chance: 1.0 / of as f64,
        }),
        location: Location::of(&branch.place),
        lock: marks.on(id),
    }
}
