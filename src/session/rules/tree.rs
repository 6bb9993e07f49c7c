//! A run's choices as replies: in its result, and in `:tree`.

use super::RulesSession;
use super::reroll::numbered;
use super::session_state::Roll;
use crate::grammar::engine::ChoiceSpan;
use crate::rules::{Branch, Trace, WordSpan};
use crate::session::outline::Outline;
use crate::session::reply::{
    Choice, ChoiceKind, ChoiceTree, Entry, Generated, ItemTaken, Location,
};
use crate::session::{Command, Context};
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
        let trace = self.trace(&*self.last_roll()?, context.limits)?;
        let first = match command.argument() {
            "" => 0,
            number => numbered(&trace, number)?,
        };
        if trace.len() == 0 {
            context.reply.remark("no rule matched in that run");
            return Ok(());
        }
        let parents = trace.parents();
        let outline = Outline::new(parents.clone(), first);
        let branches = trace.branches(&outline.shown);
        let rows = outline.rows(&|id| {
            let branch = &branches[outline.shown.partition_point(|&shown| shown < id)];
            let choice = describe(&trace, id, branch, parents[id]);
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
    pub(super) fn traced_words(&self, text: String, roll: &Roll, limits: &Limits) -> Generated {
        let mut limits = limits.clone();
        limits.max_steps = limits.max_steps.min(MAX_TRACED_STEPS);
        let Ok(trace) = self.trace(roll, &limits) else {
            return Generated::plain(text);
        };
        let all: Vec<usize> = (0..trace.len()).collect();
        let branches = trace.branches(&all);
        let parents = trace.parents();
        let choices = all
            .into_iter()
            .map(|id| describe(&trace, id, &branches[id], parents[id]));
        let spans = trace
            .word_spans()
            .into_iter()
            .map(|word: WordSpan| ChoiceSpan {
                choice: word.branch,
                range: word.range,
            });
        Generated {
            text,
            changed: Vec::new(),
            choices: choices.collect(),
            spans: spans.collect(),
        }
    }
}

fn describe(trace: &Trace, id: usize, branch: &Branch, parent: Option<usize>) -> Choice {
    let (index, of) = trace.item(id);
    Choice {
        number: id + 1,
        parent: parent.map(|parent| parent + 1),
        kind: ChoiceKind::Rewrite,
        label: branch.label.as_str().into(),
        item: (of > 1).then(|| ItemTaken {
            number: index + 1,
            of,
            chance: 1.0 / of as f64,
        }),
        location: Location::of(&branch.place),
    }
}
