//! The language session for Invocat: typed lists, rolls and draws, on top of the loaded files.

mod apply;
mod assist;
mod build;
mod edit;
mod evaluate;
mod export;
mod holds;
mod inputs;
mod listing;
mod locks;
mod migrate;
mod opening;
mod pick;
mod plan;
mod provenance;
mod questions;
mod record;
mod remake;
mod renew;
mod replay;
mod report;
mod reroll;
mod retry;
mod roll;
mod sample;
mod script;
mod selection;
mod session_state;
mod step;
mod tree;
mod typed;

use std::collections::BTreeMap;
use std::path::Path;

use hashbrown::HashMap;

pub(crate) use session_state::{Edit, SessionState};

use self::session_state::TextOrigin;
use super::history::Undo;
use super::reply::StepQuestion;
use super::transaction::Transactional;
use super::{Arrival, Context, Entry, Highlights, LanguageSession, LoadReason, Repeat};
use crate::grammar::Grammar;
use crate::grammar::analysis::Finding;
use crate::grammar::engine::{Engine, State, Value};
use crate::grammar::program::{AssignId, NameId};
use crate::grammar::syntax::{Dialect, Name, normal_name};
use crate::host::Host;
use crate::project::LastGoodImports;
use crate::source::wording::{count, quoted, series};
use crate::source::{Diagnostic, NearNames, Source};

/// How many names a hint offers.
const MAX_NAMES_IN_HINT: usize = 12;

/// What the files make a name.
#[derive(Clone, Copy)]
struct FileList {
    /// The last statement that assigns to it.
    origin: AssignId,
    value: Value,
}

#[derive(Default)]
pub(super) struct ListsSession {
    grammar: Grammar,
    /// The engine's form of `session_state`. The two agree after every call.
    state: State,
    session_state: SessionState,
    engine: Engine,
    file_lists: HashMap<NameId, FileList>,
    /// The key in `SessionState::selections` of each selection that the files make.
    selection_keys: HashMap<AssignId, String>,
    /// The statements, in order, of each name that the files assign more than once.
    reassigned: BTreeMap<NameId, Vec<AssignId>>,
    /// Where in the script those statements and the files' selections are.
    positions: HashMap<AssignId, usize>,
    /// No selection's serial has been higher.
    last_serial: u64,
    /// What the last replay found, if it was asked for a choice's candidates.
    candidates: Option<StepQuestion>,
    /// For each long list that needed one.
    indexes: HashMap<NameId, apply::ItemIndex>,
    /// The last version without errors of each imported file.
    good_imports: LastGoodImports,
    /// The ways back from what the call under way has done.
    edits: Vec<Edit>,
    /// The size of the state when it was last built from the session state.
    built_bytes: usize,
    stepping: Option<step::Stepping>,
    /// What `check` found after the last load, if that was a reload.
    findings: Option<Vec<Finding>>,
}

impl ListsSession {
    pub(super) fn new(file_dialect: Option<Dialect>) -> Self {
        Self {
            session_state: SessionState {
                file_dialect,
                ..SessionState::default()
            },
            ..Self::default()
        }
    }

    pub(super) fn save(&self) -> SessionState {
        self.session_state.clone()
    }

    /// `load` follows at once.
    pub(super) fn restore(&mut self, session_state: SessionState) {
        *self = Self {
            session_state,
            good_imports: std::mem::take(&mut self.good_imports),
            last_serial: self.last_serial,
            ..Self::default()
        };
    }

    fn name(&self, id: NameId) -> &str {
        self.grammar.program.names.text(id)
    }

    /// The defined names, in the order of their definitions.
    fn defined(&self) -> Vec<NameId> {
        let ids = self.grammar.program.names.ids();
        let mut names: Vec<NameId> = ids.filter(|&id| self.state.is_defined(id)).collect();
        // A record's properties are part of its list.
        let is_property = |origin| self.grammar.program.is_property(origin);
        names.retain(|&id| !self.state.slot(id).origin.is_some_and(is_property));
        names.sort_by_key(|&id| self.state.slot(id).origin);
        names
    }

    fn find_defined(&self, text: &str) -> Option<NameId> {
        let id = self.grammar.program.names.find(&normal_name(text))?;
        self.state.is_defined(id).then_some(id)
    }

    fn file_list(&self, name: &str) -> Option<&FileList> {
        self.file_lists.get(&self.grammar.program.names.find(name)?)
    }

    /// The list that a command's argument names, with or without brackets.
    fn named(&self, argument: &str) -> Result<NameId, Diagnostic> {
        let bare = without_brackets(argument);
        self.find_defined(argument)
            .or_else(|| self.find_defined(bare))
            .ok_or_else(|| self.no_such_list(bare))
    }

    fn no_such_list(&self, name: &str) -> Diagnostic {
        let names: Vec<&str> = self.defined().into_iter().map(|id| self.name(id)).collect();
        let message = format!("no list is called {}", quoted(name));
        if let Some(meant) = NearNames::new(names.iter().copied()).closest(&normal_name(name)) {
            let message = format!("{message}; did you mean {}?", quoted(meant));
            return Diagnostic::error("undefined", message);
        }
        let error = Diagnostic::error("undefined", message);
        if names.is_empty() {
            return error.hint("there are no lists yet; `:help` shows how to make one");
        }
        let names = series(names.into_iter().map(quoted), MAX_NAMES_IN_HINT);
        error.hint(format!("the lists are {names}"))
    }

    pub(super) fn file_names(&self) -> Vec<Name> {
        self.file_lists
            .keys()
            .map(|&id| Name::new(self.name(id)))
            .collect()
    }
}

fn without_brackets(argument: &str) -> &str {
    argument.trim_matches(['(', ')', '{', '}'])
}

impl Transactional for ListsSession {
    type Checkpoint = ();

    fn checkpoint(&self) {}

    fn commit(&mut self, context: &mut Context<'_>) {
        context.undo.extend(self.edits.drain(..).map(Undo::Lists));
        self.rebuild_if_bloated(context);
    }

    fn roll_back(&mut self, (): ()) {
        self.revert_edits();
        self.engine.notices.discard();
    }
}

impl LanguageSession for ListsSession {
    fn load(&mut self, files: &[Source], reason: LoadReason, context: &mut Context<'_>) {
        let before = self.findings_before(reason, context);
        self.rebuild(files, reason, context);
        if let Some(before) = before {
            self.count_new_findings(before, context);
        }
    }

    fn summary(&self) -> String {
        count(self.defined().len(), "list")
    }

    fn describe(&self, path: &Path, host: &dyn Host) -> String {
        let wanted = host.identity(path);
        let Some(file) = self.grammar.files.iter().find(|file| {
            file.source
                .path()
                .is_some_and(|own| own == path || host.identity(own) == wanted)
        }) else {
            return String::new();
        };
        let program = &self.grammar.program;
        let own = self.file_lists.values().filter(|list| {
            program
                .source(program.assign(list.origin).code)
                .is(&file.source)
        });
        let mut description = count(own.count(), "list");
        if file.dialect == Some(Dialect::V2015) {
            description += ", 2015 dialect";
        }
        if file.has_errors {
            description += ", with errors";
        }
        description
    }

    fn is_unfinished(&self, typed: &str) -> bool {
        assist::is_unfinished(typed)
    }

    fn enter(
        &mut self,
        source: &Source,
        arrival: Arrival,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.transact(context, |session, context| {
            session.run_typed(source, arrival, context)
        })
    }

    fn on_empty_line(&self) -> Option<Repeat> {
        match self.session_state.roll.as_ref().map(|roll| roll.origin) {
            Some(TextOrigin::Typed) => Some(Repeat::Again),
            Some(TextOrigin::Files) => Some(Repeat::New),
            None => self.files_print().then_some(Repeat::New),
        }
    }

    fn recall(&mut self, _: &mut Context<'_>) -> Option<Entry> {
        self.last_result()
    }

    fn choice_question(
        &mut self,
        number: &str,
        context: &mut Context<'_>,
    ) -> Result<StepQuestion, Diagnostic> {
        self.candidates(number, context)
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

    fn export(&mut self, extension: &str, _: &mut Context<'_>) -> Result<Vec<u8>, Diagnostic> {
        self.source_text(extension).map(String::into_bytes)
    }

    fn names(&self) -> Vec<String> {
        self.defined()
            .into_iter()
            .map(|id| self.name(id).to_owned())
            .collect()
    }

    fn complete(&self, before_cursor: &str) -> (usize, Vec<String>) {
        self.completions(before_cursor)
    }

    fn highlight(&self, text: &str) -> Highlights {
        self.highlights(text)
    }
}
