//! What a session answers: values that say what happened, and leave how it looks to a front end.
//!
//! Every reply serialises. The shape is private to this package's own front ends, and may change.

mod answers;
mod choices;
mod diagnostic;
mod generated;
mod help;
mod lists;
mod location;
mod rules;
mod story;
mod story_odds;
mod styled;
#[cfg(test)]
mod tests;

use serde::Serialize;

pub(crate) use answers::{
    Bar, CodeCount, Continuation, Figure, Findings, OddsChart, Parsed, ParsedChoice, Remainder,
    Results, WayCount,
};
pub(crate) use choices::{
    Choice, ChoiceKind, ChoiceNumber, ChoiceTree, ItemTaken, Lock, LockSummary, TreeRow,
};
pub(crate) use generated::Generated;
pub(crate) use help::{CommandGroup, CommandSummary, Example, HelpPart};
pub(crate) use lists::{Item, ListDetail, ListKind, ListStep, ListSummary, Pool, StepQuestion};
pub(crate) use location::{FileStatus, LoadedFile, Location, Origin};
pub(crate) use rules::{ProcedureDetail, ProcedureSummary, RuleStep, WordRule};
pub(crate) use story::{Menu, Scene};
pub(crate) use story_odds::{GoalOdds, Share, StoryOdds, UsageOdds};
pub(crate) use styled::{Run, Styled};

use crate::grammar::Input;
use crate::rules::{Drawing, Tune};
use crate::source::{Diagnostic, Diagnostics, Role};
use crate::story::{GoalReasons, TraceEntry, Tree, WorldState};

/// A pool or a step names no more items than this, so that a huge list costs little. `:show` has them all.
pub(super) const MAX_LISTED_ITEMS: usize = 1000;

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", content = "value", rename_all = "snake_case")]
pub(crate) enum Entry {
    Result(Generated),
    /// It comes between samples that would otherwise run together.
    Gap,
    /// The roll that `:undo` or `:redo` has brought back. It is not a new result.
    Recalled(Box<Entry>),
    /// The value of a setting or an expression.
    Value(String),
    /// A confirmation or a hint.
    Remark(Styled),
    Diagnostic(#[serde(serialize_with = "diagnostic::serialize")] Diagnostic),
    Help(Vec<HelpPart>),
    Files(Vec<LoadedFile>),
    Tree(ChoiceTree),
    Locks(Vec<LockSummary>),

    Odds(OddsChart),
    Parse(Parsed),
    Findings(Findings),

    Lists(Vec<ListSummary>),
    List(ListDetail),
    Pools(Vec<Pool>),
    /// The inputs, and the other names that are set.
    Inputs(Vec<Input>),
    ListStep(ListStep),

    Procedures(Vec<ProcedureSummary>),
    Procedure(ProcedureDetail),
    WordRule(WordRule),
    RuleStep(RuleStep),
    /// The word list that stepping has reached.
    Words(String),
    Drawing(Drawing),
    /// `notation` is the tune's text, as a file of results has it.
    Tune {
        tune: Tune,
        notation: String,
    },

    /// A story has been opened.
    Title(String),
    Scene(Scene),
    /// An earlier scene, to remind a reader where they are. It is not more of the story.
    Recap(Scene),
    /// The story now waits for the reader. Any warnings about the goals follow, and then the menu.
    ReadersTurn,
    /// The menu that comes unasked.
    Menu(Menu),
    /// The menu that `:goals` asked for.
    Goals(Menu),
    World(WorldState),
    Plan(Tree),
    Reasons(Vec<GoalReasons>),
    Trace(TraceEntry),
    StoryOdds(StoryOdds),
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Reply {
    pub(crate) entries: Vec<Entry>,
    /// The user has asked to leave.
    pub(crate) quit: bool,
}

impl Reply {
    pub(crate) fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// Text whose choices cannot be re-rolled.
    pub(crate) fn result(&mut self, text: impl Into<String>) {
        self.push(Entry::Result(Generated::plain(text)));
    }

    pub(crate) fn show(&mut self, value: impl Into<String>) {
        self.push(Entry::Value(value.into()));
    }

    pub(crate) fn remark(&mut self, text: impl Into<String>) {
        self.styled_remark(Styled::new(Role::Faint, text));
    }

    pub(crate) fn styled_remark(&mut self, text: Styled) {
        self.push(Entry::Remark(text));
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        self.push(Entry::Diagnostic(diagnostic));
    }

    pub(crate) fn report_all(&mut self, diagnostics: Diagnostics) {
        for diagnostic in diagnostics.into_vec() {
            self.report(diagnostic);
        }
    }

    pub(crate) fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Diagnostic(diagnostic) => Some(diagnostic),
            _ => None,
        })
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.diagnostics().any(Diagnostic::is_error)
    }
}

impl FromIterator<Entry> for Reply {
    fn from_iter<I: IntoIterator<Item = Entry>>(entries: I) -> Self {
        Self {
            entries: entries.into_iter().collect(),
            quit: false,
        }
    }
}
