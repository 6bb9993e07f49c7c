//! What `odds` and `parse` are asked about: some text, and the state that it starts from.

use crate::chance::Seed;
use crate::grammar::Plan;
use crate::grammar::engine::State;
use crate::grammar::plan::Task;
use crate::grammar::program::{Line, Program};

pub(crate) struct Question<'a> {
    pub(super) program: &'a Program,
    /// With every definition in force, even those that the tasks must not see yet.
    pub(super) state: State,
    pub(super) tasks: Vec<Task>,
    /// For samples, if it comes to that.
    pub(crate) seed: Seed,
}

impl<'a> Question<'a> {
    /// About fresh runs: the lines that the plan prints, joined by line breaks.
    pub(crate) fn fresh(program: &'a Program, plan: Plan) -> Self {
        Self::new(program, plan.start(program), plan.tasks)
    }

    /// About a line that is rolled from this state.
    pub(crate) fn present(program: &'a Program, state: &State, line: Line) -> Self {
        Self::new(
            program,
            state.clone(),
            vec![Task {
                line,
                prints: true,
                step: Plan::AFTER_SCRIPT,
            }],
        )
    }

    fn new(program: &'a Program, mut state: State, tasks: Vec<Task>) -> Self {
        state.fit(program);
        state.reach_step(Plan::AFTER_SCRIPT);
        Self {
            program,
            state,
            tasks,
            seed: "odds".into(),
        }
    }

    /// Whether there is any text to ask about.
    pub(crate) fn prints(&self) -> bool {
        self.tasks.iter().any(|task| task.prints)
    }
}
