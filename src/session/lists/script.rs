//! Runs the files' statements in order, which builds the engine's state: at a load, and for `:new`.

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashMap;

use super::opening::Opening;
use super::plan::Plan;
use super::provenance::Lineage;
use super::replay::{Guidance, Replay};
use super::retry::cannot_be_made;
use super::session_state::{Binding, Edit, Effect};
use super::{FileList, ListsSession};
use crate::grammar::Step;
use crate::grammar::engine::{Pending, State, Value};
use crate::grammar::program::{AssignId, Line};
use crate::grammar::syntax::Name;
use crate::session::Context;
use crate::source::Diagnostic;

/// Reaching a limit takes a while, so after this many no more selections are tried.
const MAX_LIMITS_REACHED: usize = 2;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Mode {
    /// A load that prints nothing.
    #[default]
    Silent,
    /// The first load.
    Printing,
    /// `:new`. What was typed holds against the files' statements, and the first error ends the run.
    Renewing,
}

/// A selection that is in the session state is kept, and any other is made.
#[derive(Default)]
pub(super) struct ScriptRun<'a> {
    pub(super) mode: Mode,
    /// For the selections to be made that are not to start from nothing.
    pub(super) earlier: HashMap<AssignId, Earlier>,
    /// The predecessors of selections that are made in passing.
    pub(super) predecessors: Vec<Arc<Binding>>,
    /// For the closing lines, as one text.
    pub(super) closing: Plan,
    pub(super) guidance: Guidance<'a>,
}

pub(super) struct Earlier {
    pub(super) predecessor: Option<Arc<Binding>>,
    pub(super) plan: Plan,
}

/// Why a run stopped making choices. The engine's state is whole all the same.
pub(super) enum Halt {
    Failed(Diagnostic),
    Paused(Box<Pending>),
}

struct Progress<'a> {
    /// None unless text is being printed.
    opening: Option<Opening<'a>>,
    limits_reached: usize,
    halt: Option<Halt>,
    /// The ways back from what no selection and no last roll accounts for.
    effects: Vec<Effect>,
}

impl Halt {
    /// For a run with no stepper, which cannot pause.
    pub(super) fn into_error(self) -> Diagnostic {
        match self {
            Self::Failed(error) => error,
            Self::Paused(_) => cannot_be_made(),
        }
    }
}

impl ScriptRun<'_> {
    fn lineage(&self, statements: &[AssignId]) -> Lineage {
        let own = statements
            .iter()
            .filter_map(|id| self.earlier.get(id)?.predecessor.as_ref());
        Lineage {
            predecessors: self.predecessors.iter().chain(own).cloned().collect(),
            pinned: Vec::new(),
        }
    }
}

impl ListsSession {
    pub(super) fn run_script(
        &mut self,
        run: &ScriptRun<'_>,
        context: &mut Context<'_>,
    ) -> Option<Halt> {
        self.clear_engine_state();
        // The script may read names that were only typed. Overrides of its own names go on after it.
        let overridden = self.session_state.overrides.keys().cloned();
        let (of_files, only_typed): (BTreeSet<Name>, BTreeSet<Name>) =
            overridden.partition(|name| self.file_list(name).is_some());
        let mut holding = of_files.clone();
        holding.retain(|name| {
            run.mode == Mode::Renewing && self.session_state.overrides[name].is_typed()
        });
        for name in only_typed.iter().chain(&holding) {
            self.sync_name(name);
        }
        let mut progress = Progress {
            opening: (run.mode != Mode::Silent).then(|| self.opening(run)),
            limits_reached: 0,
            halt: None,
            effects: Vec::new(),
        };
        for step in self.grammar.script.clone() {
            let statements = self.assigns_of(&step);
            let is_printed = match step {
                Step::Print(line) => {
                    self.try_to_print(line, &statements, run, &mut progress, context)
                }
                _ => false,
            };
            for id in statements {
                if !is_printed {
                    self.run_assign(id, run, &mut progress, context);
                }
                if self.session_state.overrides.is_empty() {
                    continue;
                }
                let name = Name::new(self.name(self.grammar.program.assign(id).name));
                if holding.contains(&name) {
                    self.sync_name(&name);
                } else if !is_printed
                    && !of_files.contains(&name)
                    && self.session_state.overrides.contains_key(&name)
                {
                    // An earlier step's statement in place has now been overtaken.
                    let opposite = self.session_state.apply(Effect::Override(name, None));
                    self.edits.push(Edit::Effect(opposite));
                }
            }
        }
        for name in &of_files {
            if self.session_state.overrides.contains_key(name) {
                self.sync_name(name);
            }
        }
        self.state.commit();
        self.built_bytes = self.state.bytes();
        self.add_to_files_run(progress.effects);
        if let Some(opening) = progress.opening {
            self.keep_as_last_roll(opening, &run.closing, context.reply);
        }
        self.report_notices(context.reply);
        progress.halt
    }

    /// Whatever refers to the old state's texts goes with it.
    fn clear_engine_state(&mut self) {
        self.state = State::new(&self.grammar.program);
        self.indexes.retain(|_, index| index.is_of_compiled_list());
        for &origin in self.selection_keys.keys() {
            let name = self.grammar.program.assign(origin).name;
            if let Some(list) = self
                .file_lists
                .get_mut(&name)
                .filter(|list| list.origin == origin)
            {
                list.value = Value::Undefined;
            }
        }
    }

    /// Tells whether the line has been run.
    fn try_to_print(
        &mut self,
        line: Line,
        statements: &[AssignId],
        run: &ScriptRun<'_>,
        progress: &mut Progress<'_>,
        context: &mut Context<'_>,
    ) -> bool {
        let Some(opening) = &mut progress.opening else {
            return false;
        };
        let lineage = run.lineage(statements);
        self.state.commit();
        let outcome = if opening.reaches(line) {
            self.print_closing_line(line, &lineage, opening, context)
        } else {
            let outcome = self.run_line(line, statements, run, context);
            outcome.map(|effects| {
                context.reply.result(self.engine.output.text_from(0));
                progress.effects.extend(effects);
            })
        };
        let Err(halt) = outcome else {
            return true;
        };
        if let Some(opening) = progress.opening.take() {
            progress.effects.extend(opening.abandon(context.reply));
        }
        progress.stop(halt, run.mode, context);
        false
    }

    /// Evaluates a line that is no part of the last roll, and gives the ways back.
    fn run_line(
        &mut self,
        line: Line,
        statements: &[AssignId],
        run: &ScriptRun<'_>,
        context: &mut Context<'_>,
    ) -> Result<Vec<Effect>, Halt> {
        let mut plan = Plan::default();
        for id in statements {
            if let Some(earlier) = run.earlier.get(id) {
                plan.append(self.placed(earlier.plan.clone(), *id, line));
            }
        }
        let mut replay = Replay::new(&plan, run.guidance);
        let tracer = self
            .evaluate_guided(line, &mut replay, context)
            .map_err(Halt::Failed)?
            .finished()?;
        Ok(self.record_changes(&tracer, &run.lineage(statements)))
    }

    fn run_assign(
        &mut self,
        id: AssignId,
        run: &ScriptRun<'_>,
        progress: &mut Progress<'_>,
        context: &mut Context<'_>,
    ) {
        let name = self.grammar.program.assign(id).name;
        let is_last = self
            .file_lists
            .get(&name)
            .is_some_and(|list| list.origin == id);
        match self.selection_keys.get(&id) {
            None => self.state.define_early(&self.grammar.program, id, 0),
            Some(key) if let Some(binding) = self.session_state.selections.get(key).cloned() => {
                let value = self.restore_selection(id, &binding);
                if is_last {
                    self.file_lists.insert(name, FileList { origin: id, value });
                }
            }
            Some(_) => self.make_selection(id, run, progress, context),
        }
        if is_last {
            self.restore_file_pool(name);
        }
    }

    fn restore_selection(&mut self, id: AssignId, binding: &Binding) -> Value {
        let value = self.restore_value(binding, id).unwrap_or_default();
        let program = &self.grammar.program;
        let name = program.assign(id).name;
        self.state.clear(program, name);
        self.state.bind(program, name, value, Some(id));
        value
    }

    fn make_selection(
        &mut self,
        id: AssignId,
        run: &ScriptRun<'_>,
        progress: &mut Progress<'_>,
        context: &mut Context<'_>,
    ) {
        if progress.halt.is_some() || progress.limits_reached >= MAX_LIMITS_REACHED {
            return;
        }
        self.state.commit();
        let halt = match self.run_line(self.grammar.program.assign_line(id), &[id], run, context) {
            // The selection holds its own cards.
            Ok(effects) => {
                return progress
                    .effects
                    .extend(effects.into_iter().filter(|it| it.card().is_none()));
            }
            Err(halt) => halt,
        };
        if matches!(&halt, Halt::Failed(error) if matches!(error.code(), "limit" | "interrupted")) {
            progress.limits_reached += 1;
        }
        progress.stop(halt, run.mode, context);
        if progress.limits_reached == MAX_LIMITS_REACHED {
            context
                .reply
                .remark("the selections after that one have not been made");
        }
    }
}

impl Progress<'_> {
    /// A load reports an error, and goes on.
    fn stop(&mut self, halt: Halt, mode: Mode, context: &mut Context<'_>) {
        match halt {
            Halt::Failed(error) if mode != Mode::Renewing => context.reply.report(error),
            halt => {
                self.opening = None;
                self.halt = Some(halt);
            }
        }
    }
}
