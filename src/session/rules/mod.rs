//! The language session for Rowe's rules: typed procedures and edits on top of the loaded files, and their runs.

mod listing;
mod locks;
mod procedures;
mod questions;
mod reroll;
mod roll;
mod session_state;
mod step;
mod tree;

use std::path::Path;
use std::sync::Arc;

use hashbrown::HashMap;

pub(crate) use session_state::{Saved, Undo};

use self::session_state::{Rolls, Typed};
use super::reply::StepQuestion;
use super::transaction::Transactional;
use super::{
    Arrival, Command, Context, Entry, Highlights, LanguageSession, LoadReason, Repeat, history,
};
use crate::host::Host;
use crate::project::LastGoodProcedures;
use crate::rules::{self, Job, Procedure, Program};
use crate::source::wording::count;
use crate::source::{Diagnostic, Diagnostics, Source};

#[derive(Default)]
pub(super) struct RulesSession {
    /// What the files define.
    files: Program,
    statements: Vec<Job>,
    /// What was wrong with the files when they were last read.
    mistakes: Diagnostics,
    /// By name in capitals: the last version without mistakes that a file has had.
    last_good: LastGoodProcedures,
    /// Those of them that are in use, because the file's version is broken.
    fallbacks: Vec<Arc<Procedure>>,
    /// By name in capitals.
    typed: HashMap<String, Typed>,
    /// Counts what has been typed, to keep it in order.
    serial: usize,
    /// Always `files` with `typed` on top.
    program: Program,
    rolls: Rolls,
    /// The procedure that numbered lines edit, if the user has chosen one.
    editing: Option<String>,
    /// The ways back from what the call under way has done.
    edits: Vec<Undo>,
    stepping: Option<step::Stepping>,
}

impl RulesSession {
    /// The statement in a command's argument, from `start` on.
    fn job_in(&self, command: &Command, start: u32) -> Result<Job, Diagnostic> {
        let text = &command.source.text()[start as usize..command.span.end as usize];
        Job::read(&Source::new(command.source.name(), text), &self.program)
    }
}

impl Transactional for RulesSession {
    /// The procedure being edited, which is not part of undo.
    type Checkpoint = Option<String>;

    fn checkpoint(&self) -> Option<String> {
        self.editing.clone()
    }

    fn commit(&mut self, context: &mut Context<'_>) {
        context
            .undo
            .extend(self.edits.drain(..).map(history::Undo::Rules));
    }

    fn roll_back(&mut self, editing: Option<String>) {
        while let Some(edit) = self.edits.pop() {
            self.apply(edit);
        }
        self.editing = editing;
        self.combine();
    }
}

impl LanguageSession for RulesSession {
    fn load(&mut self, files: &[Source], reason: LoadReason, context: &mut Context<'_>) {
        self.load_files(files, reason, context);
    }

    fn summary(&self) -> String {
        count(self.program.procedures().count(), "procedure")
    }

    fn describe(&self, path: &Path, host: &dyn Host) -> String {
        let mut paths = self
            .files
            .procedures()
            .filter_map(|procedure| procedure.place().source.path());
        let wanted = host.identity(path);
        // Finding an identity is slow, and the procedures of one file come together.
        let mut tried = None;
        let own =
            paths.find(|&own| tried.replace(own) != Some(own) && host.identity(own) == wanted);
        let is_own =
            |procedure: &&Arc<Procedure>| own.is_some() && procedure.place().source.path() == own;
        count(self.files.procedures().filter(is_own).count(), "procedure")
    }

    fn is_unfinished(&self, typed: &str) -> bool {
        // Few lines can finish a procedure, so a long one is not read again for each of the others.
        const ENDINGS: [&str; 5] = ["END", "SAY", "DRAW", "DOIT", "PLAY"];
        let mut lines = typed
            .lines()
            .map(|line| line.trim_start().to_ascii_uppercase());
        let first = lines.next().unwrap_or_default();
        let last = lines.next_back().unwrap_or_default();
        (first.starts_with("TO ") && !ENDINGS.iter().any(|word| last.contains(word)))
            || rules::is_unfinished(typed)
    }

    fn enter(
        &mut self,
        source: &Source,
        _: Arrival,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.transact(context, |session, context| {
            session.take_typed(source, context)
        })
    }

    fn on_empty_line(&self) -> Option<Repeat> {
        match &self.rolls.last {
            Some(roll) if !roll.is_of_files => Some(Repeat::Again),
            Some(_) => Some(Repeat::New),
            None => (!self.statements.is_empty()).then_some(Repeat::New),
        }
    }

    fn recall(&mut self, context: &mut Context<'_>) -> Option<Entry> {
        self.last_result(context)
    }

    fn choice_question(
        &mut self,
        number: &str,
        context: &mut Context<'_>,
    ) -> Result<StepQuestion, Diagnostic> {
        self.candidates(number, context.limits)
    }

    fn is_stepping(&self) -> bool {
        self.stepping.is_some()
    }

    fn answer_step(&mut self, answer: &str, context: &mut Context<'_>) -> Result<(), Diagnostic> {
        self.transact(context, |session, context| {
            session.take_step(answer, context)
        })
    }

    fn show_pinned(
        &mut self,
        source: &Source,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.roll_pinned(source, context)
    }

    fn export(
        &mut self,
        extension: &str,
        context: &mut Context<'_>,
    ) -> Result<Vec<u8>, Diagnostic> {
        match extension {
            "svg" | "mid" | "midi" | "wav" => self.export_roll(extension, context),
            "rules" => Ok(self.source_text().into_bytes()),
            _ => Err(Diagnostic::error("usage", "the file's name must say what to export")
                .hint("`.rules` for the procedures, `.svg` for the last drawing, `.mid` or `.wav` for the last tune")),
        }
    }

    fn names(&self) -> Vec<String> {
        let procedures = self.program.procedures();
        let mut names: Vec<&str> = procedures
            .flat_map(|procedure| procedure.symbols().chain([procedure.name()]))
            .collect();
        names.sort_unstable();
        names.dedup();
        names.into_iter().map(str::to_owned).collect()
    }

    fn complete(&self, before_cursor: &str) -> (usize, Vec<String>) {
        rules::complete(before_cursor, &self.program)
    }

    fn highlight(&self, text: &str) -> Highlights {
        let tokens = rules::tokens(text, &self.program).into_iter();
        tokens
            .map(|token| (token.span.range(), token.role))
            .collect()
    }
}
