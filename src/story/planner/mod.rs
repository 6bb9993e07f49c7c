//! Satisfies a goal by depth-first search, on explicit stacks.
//!
//! Strategies and the members of queries are tried in random order. When a statement fails, the search
//! backs up to the latest choice that could make a difference to it.

mod back_up;
mod execute;
mod explain;
mod scene;
mod trace;

#[cfg(test)]
mod exhaustive;
#[cfg(test)]
mod tests;

use back_up::Choice;
pub(super) use explain::Obstacle;
pub(crate) use scene::Tree;
pub(super) use trace::Trace;
pub(crate) use trace::{Attempt, AttemptOutcome, Attempts, Subject, TraceEntry};

use super::describe::Describer;
use super::evaluate::Evaluator;
use super::lists::{Halt, Pools};
use super::program::{Goal, GoalId, Statement, Story, Strategy};
use super::world::{EntityId, Value, World};
use crate::chance::Generator;
use crate::source::limits::{Budget, Limits, MAX_KEPT_BYTES, Stop};

/// Everything that play changes.
pub(super) struct PlayState {
    pub(super) world: World,
    pub(super) pools: Pools,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Mark {
    world: u32,
    pools: u32,
}

impl PlayState {
    pub(super) fn bytes(&self) -> usize {
        self.world.bytes() + self.pools.bytes()
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            world: self.world.mark(),
            pools: self.pools.mark(),
        }
    }

    pub(super) fn roll_back(&mut self, mark: Mark) {
        self.world.roll_back(mark.world);
        self.pools.roll_back(mark.pools);
    }
}

/// One use of a strategy. It outlives its last statement, because the search may back up into it.
#[derive(Clone, Copy)]
struct Frame<'a> {
    strategy: &'a Strategy,
    /// Where in the trail its subgoal statement is, or [`NO_CALL`].
    call: u32,
    first_slot: u32,
    depth: u32,
}

const NO_CALL: u32 = u32::MAX;
/// The goals of a shorter chain of calls are each worth a search, and a warning, of their own.
const LONG_CHAIN_CALLS: usize = 1000;
/// Laying out so many slots, or strategies to try, counts as one step.
const ENTRIES_IN_A_STEP: usize = 16;
const NEW_ENTITY_STEPS: usize = 2;

/// A statement of a frame.
#[derive(Clone, Copy, Default)]
struct Step {
    frame: u32,
    index: u32,
}

/// What is kept besides the result. It has no effect on the search.
#[derive(Default)]
pub(super) enum Observer {
    #[default]
    Nothing,
    Trace(Trace),
    /// The failure that got furthest.
    Obstacle(Option<Obstacle>),
}

pub(super) struct Planner<'a> {
    story: &'a Story,
    state: &'a mut PlayState,
    limits: &'a Limits,
    budget: Budget<'a>,
    random: Generator,
    evaluator: Evaluator,
    pub(super) observer: Observer,
    /// The HTML so far.
    pub(super) narration: String,
    /// The value of an expression that was typed alone.
    pub(super) shown: Option<Value>,
    /// The statement to run next.
    at: Step,
    frames: Vec<Frame<'a>>,
    slots: Vec<EntityId>,
    /// For each slot, whether some failure depended on it.
    blamed_slots: Vec<bool>,
    /// The statements on the present path that bound, changed or called something.
    trail: Vec<Step>,
    choices: Vec<Choice>,
    /// The strategies that choices have yet to try, end to end.
    untried: Vec<u32>,
    /// What the present statement's backquoted texts gave.
    rolled: Vec<Value>,
    /// How many calls in a row had no arguments, no choice and no change between them.
    idle_calls: usize,
    choice_bytes: usize,
    state_before: Mark,
    state_bytes_before: usize,
    /// How many times a strategy has been started.
    pub(super) strategies_tried: u64,
    /// Goals that the search has shown cannot be satisfied from the state in which it began.
    pub(super) unsatisfiable: Vec<GoalId>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        story: &'a Story,
        state: &'a mut PlayState,
        limits: &'a Limits,
        random: Generator,
    ) -> Self {
        Self {
            story,
            state_before: state.mark(),
            state_bytes_before: state.bytes(),
            state,
            limits,
            budget: limits.budget(),
            random,
            evaluator: Evaluator::default(),
            observer: Observer::Nothing,
            narration: String::new(),
            shown: None,
            at: Step::default(),
            frames: Vec::new(),
            slots: Vec::new(),
            blamed_slots: Vec::new(),
            trail: Vec::new(),
            choices: Vec::new(),
            untried: Vec::new(),
            rolled: Vec::new(),
            idle_calls: 0,
            choice_bytes: 0,
            strategies_tried: 0,
            unsatisfiable: Vec::new(),
        }
    }

    /// For a goal without parameters. Unless it succeeds, the state is left as it was.
    pub(super) fn satisfy(&mut self, goal: &'a Goal) -> Result<bool, Halt> {
        self.trace_goal(goal);
        let mut untried: Vec<&Strategy> = goal.strategies.iter().collect();
        while !untried.is_empty() {
            let strategy = untried.swap_remove(self.random.index(untried.len()));
            if self.attempt(strategy)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For a strategy without parameters. Unless it succeeds, the state is left as it was.
    pub(super) fn attempt(&mut self, strategy: &'a Strategy) -> Result<bool, Halt> {
        let before = self.state.mark();
        let outcome = self
            .begin(strategy)
            .map_err(Halt::from)
            .and_then(|()| self.search());
        if outcome.is_err() {
            self.trace_halt();
        }
        if !matches!(outcome, Ok(true)) {
            self.state.roll_back(before);
        }
        outcome
    }

    /// The same, but the state is always left as it was.
    pub(super) fn dry_run(&mut self, strategy: &'a Strategy) -> Result<bool, Halt> {
        let before = self.state.mark();
        let outcome = self.attempt(strategy);
        self.state.roll_back(before);
        outcome
    }

    /// Starts counting steps again, with one of so many equal shares of the limit.
    pub(super) fn renew_budget(&mut self, shares: usize) {
        self.budget = self.limits.budget();
        let _ = self
            .budget
            .spend(self.limits.max_steps - self.limits.max_steps / shares as u64);
    }

    /// Since the budget was last renewed.
    pub(super) fn steps_taken(&self) -> u64 {
        self.budget.spent()
    }

    /// The entities in the slots of the strategy that was attempted.
    pub(super) fn slots(&self) -> &[EntityId] {
        &self.slots
    }

    fn begin(&mut self, strategy: &'a Strategy) -> Result<(), Stop> {
        self.frames.clear();
        self.trail.clear();
        self.choices.clear();
        self.untried.clear();
        self.slots.clear();
        self.blamed_slots.clear();
        self.narration.clear();
        self.idle_calls = 0;
        self.choice_bytes = 0;
        self.enter(strategy, NO_CALL, 0)
    }

    fn search(&mut self) -> Result<bool, Halt> {
        loop {
            let frame = self.frame(self.at);
            let Some(statement) = frame.strategy.statements.get(self.at.index as usize) else {
                self.trace_return();
                if frame.call == NO_CALL {
                    return Ok(true);
                }
                let call = self.trail[frame.call as usize];
                self.at = call;
                self.at.index += 1;
                self.idle_calls = 0;
                self.budget.spend(1)?;
                continue;
            };
            if let Err(reason) = self.execute(statement)? {
                self.trace_failure();
                self.note_obstacle(&reason);
                if statement.rolls.is_empty() {
                    self.rule_out_chain(self.idle_calls);
                }
                if !self.back_up()? {
                    return Ok(false);
                }
            }
        }
    }

    /// For a search that can get no further. If every frame but the first came of an idle call, each of
    /// their goals would fail in the same way by itself.
    fn rule_out_chain(&mut self, idle_frames: usize) {
        if idle_frames >= LONG_CHAIN_CALLS
            && idle_frames + 1 == self.frames.len()
            && self.state.mark() == self.state_before
        {
            self.unsatisfiable = self.frames[1..]
                .iter()
                .filter_map(|frame| frame.strategy.goal)
                .collect();
        }
    }

    /// Starts a strategy whose arguments are the slots from `first_slot` on.
    fn enter(&mut self, strategy: &'a Strategy, call: u32, first_slot: usize) -> Result<(), Stop> {
        let depth = if call == NO_CALL {
            0
        } else {
            self.frame(self.trail[call as usize]).depth + 1
        };
        self.at = Step {
            frame: self.frames.len() as u32,
            index: 0,
        };
        self.frames.push(Frame {
            strategy,
            call,
            first_slot: first_slot as u32,
            depth,
        });
        self.slots
            .resize(first_slot + strategy.slots.len(), EntityId::NONE);
        self.blamed_slots.resize(self.slots.len(), false);
        self.strategies_tried += 1;
        self.trace_strategy();
        let steps = 1
            + strategy.slots.len() / ENTRIES_IN_A_STEP
            + NEW_ENTITY_STEPS * strategy.declared.len();
        self.budget.spend(steps as u64)?;
        for slot in strategy.declared.clone().map(|slot| slot as usize) {
            if let Some(declared) = strategy.slots[slot] {
                self.slots[first_slot + slot] =
                    self.state.world.create(declared.kind, declared.name);
                self.idle_calls = 0;
            }
        }
        Ok(())
    }

    fn frame(&self, step: Step) -> Frame<'a> {
        self.frames[step.frame as usize]
    }

    fn statement(&self, step: Step) -> &'a Statement {
        &self.frame(step).strategy.statements[step.index as usize]
    }

    /// The subgoal statement that a step's strategy is serving.
    fn caller(&self, step: Step) -> Option<Step> {
        self.trail.get(self.frame(step).call as usize).copied()
    }

    fn describer(&self) -> Describer<'_> {
        Describer::new(self.story, &self.state.world)
    }

    fn check_memory(&self) -> Result<(), Stop> {
        let stacks = size_of_val(&self.frames[..])
            + size_of_val(&self.trail[..])
            + size_of_val(&self.choices[..])
            + (size_of::<EntityId>() + size_of::<bool>()) * self.slots.len()
            + size_of_val(&self.untried[..]);
        let state = self.state.bytes().saturating_sub(self.state_bytes_before);
        if stacks + state + self.choice_bytes > MAX_KEPT_BYTES {
            Err(Stop::Memory)
        } else {
            Ok(())
        }
    }
}
