//! Independent runs of a grammar. Definitions are made once, so a run costs only what it changes.

use std::sync::{Arc, OnceLock};

use super::engine::{Context, Engine, Fault, Inflections, Linked, Mark, State};
use super::link::{draw_only_names, link};
use super::program::{AssignId, Line, Program};
use super::syntax::Operator;
use super::{Grammar, Step};
use crate::chance::Generator;
use crate::source::Diagnostic;
use crate::source::limits::Limits;

/// A step that every run must take for itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) line: Line,
    pub(crate) prints: bool,
    /// Its position in the script, for `State::reach_step`.
    pub(crate) step: u32,
}

#[derive(Debug)]
pub(crate) struct Plan {
    /// The definitions that are made once, each with its position in the script.
    early: Vec<(AssignId, u32)>,
    pub(crate) tasks: Vec<Task>,
    linked: OnceLock<Arc<Linked>>,
}

impl Plan {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let program = &grammar.program;
        let mut plan = Self {
            early: Vec::new(),
            tasks: Vec::new(),
            linked: OnceLock::new(),
        };
        for (index, step) in grammar.script.iter().enumerate() {
            let index = index as u32;
            match *step {
                Step::Assign(id) => plan.assign(program, id, index),
                Step::Muted(line) => {
                    for id in program.assigns_in(line) {
                        plan.assign(program, id, index);
                    }
                }
                Step::Print(line) => plan.tasks.push(Task {
                    line,
                    prints: true,
                    step: index,
                }),
                Step::Broken(..) => {}
            }
        }
        plan
    }

    /// The state that every run starts from.
    pub(crate) fn start(&self, program: &Program) -> State {
        let mut state = State::new(program);
        for &(id, step) in &self.early {
            state.define_early(program, id, step);
        }
        state
    }

    fn assign(&mut self, program: &Program, id: AssignId, step: u32) {
        let assign = program.assign(id);
        let can_be_early = self.tasks.is_empty() || program.names.definitions(assign.name) == 1;
        if assign.operator == Operator::Define && can_be_early {
            self.early.push((id, step));
        } else {
            self.tasks.push(Task {
                line: program.assign_line(id),
                prints: false,
                step,
            });
        }
    }

    /// The state after a whole run, as far as definitions go, for text evaluated after the script.
    pub(crate) const AFTER_SCRIPT: u32 = u32::MAX - 1;
}

/// Makes runs one after another. Each thread has its own.
pub(crate) struct Runner<'a> {
    program: &'a Program,
    plan: &'a Plan,
    limits: &'a Limits,
    pub(crate) engine: Engine,
    state: State,
    fresh: Mark,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(program: &'a Program, plan: &'a Plan, limits: &'a Limits) -> Self {
        let state = plan.start(program);
        Self {
            program,
            plan,
            limits,
            engine: Engine::default(),
            fresh: state.mark(),
            state,
        }
    }

    /// Appends a run's lines to the engine's output, each with its line break; after an error, nothing.
    #[inline(always)]
    pub(crate) fn run(&mut self, generator: Generator) -> Result<(), Diagnostic> {
        // Linking costs a little for every op, so it waits until as many steps have been taken.
        if self.engine.linked.is_none() && self.engine.steps > self.program.ops().len() as u64 {
            self.link();
        }
        let start = self.engine.output.len();
        self.perform(&self.plan.tasks, &mut generator.clone())
            .map_err(|(failed, fault)| self.explain(failed, fault, generator, start))
    }

    #[cold]
    fn link(&mut self) {
        self.state.roll_back(self.fresh);
        self.state
            .reach_step(self.plan.tasks.first().map_or(0, |task| task.step));
        let link = || Arc::new(link(self.program, &self.state));
        self.engine.linked = Some(self.plan.linked.get_or_init(link).clone());
        self.engine.inflections = Inflections::with_room();
        for name in draw_only_names(self.program) {
            self.state.open_early(self.program, name);
        }
        self.state.commit();
        self.fresh = self.state.mark();
    }

    /// Does tasks from a fresh state. An error says which one failed.
    #[inline(always)]
    fn perform(&mut self, tasks: &[Task], generator: &mut Generator) -> Result<(), (usize, Fault)> {
        self.state.roll_back(self.fresh);
        let mut context = Context {
            program: self.program,
            state: &mut self.state,
            generator,
            limits: self.limits,
        };
        for (index, task) in tasks.iter().enumerate() {
            context.state.reach_step(task.step);
            self.engine
                .evaluate(&mut context, task.line.code, None)
                .map_err(|fault| (index, fault))?;
            if task.prints {
                self.engine.output.end_line();
            }
        }
        Ok(())
    }

    /// Goes back to just before the task that failed, by doing those before it again.
    #[cold]
    fn explain(
        &mut self,
        failed: usize,
        fault: Fault,
        mut generator: Generator,
        start: usize,
    ) -> Diagnostic {
        self.engine.output.truncate(start);
        // They have succeeded once already.
        let _ = self.perform(&self.plan.tasks[..failed], &mut generator);
        self.engine.output.truncate(start);
        let Task { line, step, .. } = self.plan.tasks[failed];
        self.state.reach_step(step);
        let mut context = Context {
            program: self.program,
            state: &mut self.state,
            generator: &mut generator,
            limits: self.limits,
        };
        fault.explain(&mut context, line)
    }
}
