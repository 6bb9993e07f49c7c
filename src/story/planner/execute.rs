//! Runs one statement.

use super::back_up::Options;
use super::trace::Visit;
use super::{Planner, Step};
use crate::chance::Generator;
use crate::source::Span;
use crate::source::limits::Stop;
use crate::story::evaluate::{Failure, View};
use crate::story::lists::Halt;
use crate::story::narration::Renderer;
use crate::story::program::{Action, Code, Flaw, GoalId, Op, Statement};
use crate::story::query::{Cursor, Probe, Query};
use crate::story::symbols::Symbol;
use crate::story::syntax::{Node, Update};
use crate::story::world::{EntityId, Owner, Value, Variants};

/// Comparing so many types, to find the goal that fits a call, counts as one step.
const TYPES_IN_A_STEP: u64 = 4;

/// Why a statement failed.
pub(super) enum Reason {
    Expression(Failure),
    Flaw(Flaw, Span),
    /// The declared types do not let the attribute hold the value.
    Refused(Symbol, Value),
    Unmet,
    UnknownGoal(Span),
    WrongArguments(GoalId, Vec<Symbol>),
    NoStrategies(GoalId),
}

/// The outer error ends the whole search; the inner one only this attempt.
type Outcome<E = Stop> = Result<Result<(), Reason>, E>;

/// The value of an evaluation, or else a return from the statement.
macro_rules! or_fail {
    ($evaluation:expr) => {
        match $evaluation? {
            Ok(value) => value,
            Err(failure) => return Ok(Err(Reason::Expression(failure))),
        }
    };
}

/// Borrows only the fields that an expression reads.
macro_rules! view {
    ($planner:ident, $first_slot:expr) => {
        View {
            world: &$planner.state.world,
            slots: &$planner.slots[$first_slot..],
            rolled: &$planner.rolled,
        }
    };
}

impl<'a> Planner<'a> {
    /// If the statement succeeds, the search has moved on from it.
    pub(super) fn execute(&mut self, statement: &'a Statement) -> Outcome<Halt> {
        self.budget.spend(1)?;
        self.check_memory()?;
        self.rolled.clear();
        for roll in &statement.rolls {
            let text = self.state.pools.roll(
                &self.story.lists,
                roll,
                &mut self.random,
                &mut self.budget,
            )?;
            self.rolled.push(roll.value(text));
        }
        let first_slot = self.frame(self.at).first_slot as usize;
        let outcome = match &statement.action {
            Action::Declare => Ok(()),
            Action::Fail(flaw, span) => Err(Reason::Flaw(*flaw, *span)),
            Action::Relate(ends) => {
                self.relate(ends, first_slot, statement.binds.start as usize)?
            }
            Action::Assign {
                target,
                update,
                value,
            } => self.assign(target, *update, value, first_slot)?,
            Action::AssignGendered { target, words } => {
                self.assign_gendered(target, words, first_slot)?
            }
            Action::Show(value) => {
                self.shown = Some(or_fail!(self.evaluator.value(
                    value,
                    view!(self, first_slot),
                    &mut self.budget
                )));
                Ok(())
            }
            Action::Query(query) => self.query(query, statement)?,
            Action::Narrate(template) => {
                let mut renderer = Renderer {
                    world: &self.state.world,
                    symbols: &self.story.symbols,
                    lists: &self.story.lists,
                    slots: &self.slots[first_slot..],
                    pools: &mut self.state.pools,
                    random: &mut self.random,
                    budget: &mut self.budget,
                    html: &mut self.narration,
                };
                Ok(renderer.narrate(template)?)
            }
            Action::Call {
                name, goal: None, ..
            } => Err(Reason::UnknownGoal(*name)),
            Action::Call {
                goal: Some(goal),
                arguments,
                ..
            } => {
                return Ok(self.call(*goal, arguments, first_slot)?);
            }
        };
        if outcome.is_ok() {
            self.trace_success(Visit::First);
            if !statement.is_inert() {
                self.trail.push(self.at);
                self.idle_calls = 0;
            }
            self.at.index += 1;
        }
        Ok(outcome)
    }

    fn relate(&mut self, ends: &[Vec<Node<Op>>; 2], first_slot: usize, into: usize) -> Outcome {
        for (offset, end) in ends.iter().enumerate() {
            let entity = or_fail!(self.evaluator.entity(
                end,
                view!(self, first_slot),
                &mut self.budget
            ));
            self.slots[first_slot + into + offset] = entity;
        }
        Ok(Ok(()))
    }

    fn assign(
        &mut self,
        target: &Code,
        update: Update,
        value: &Code,
        first_slot: usize,
    ) -> Outcome {
        let (owner, attribute) = or_fail!(self.evaluator.attribute(
            target,
            view!(self, first_slot),
            &mut self.budget
        ));
        let value = or_fail!(self.value_for(owner, attribute, value, first_slot));
        let world = &mut self.state.world;
        let schema = &self.story.schema;
        let before = world.mark();
        let steps = match (update, world.get(owner, attribute)) {
            (Update::Set, _) => 1,
            (_, held) => {
                // Each member is looked up in a tree, at half a step a level.
                let levels = (held.len() + value.len() + 1).ilog2() as usize;
                held.shared_len() + value.len() * (1 + levels / 2)
            }
        };
        self.budget.spend(steps as u64)?;
        match update {
            Update::Set => world.set(owner, attribute, value),
            Update::Add => {
                for member in value.members() {
                    world.add(owner, attribute, member);
                }
            }
            Update::Remove => {
                for member in value.members() {
                    world.remove(owner, attribute, member);
                }
            }
        }
        if !schema.is_empty()
            && !schema.admits(world, owner, attribute, world.get(owner, attribute))
        {
            let refused = world.get(owner, attribute).clone();
            world.roll_back(before);
            return Ok(Err(Reason::Refused(attribute, refused)));
        }
        let followers = world.follow_gender(owner, attribute);
        if followers > 0 {
            self.budget.spend(followers as u64)?;
        }
        Ok(Ok(()))
    }

    fn assign_gendered(
        &mut self,
        target: &Code,
        words: &[Vec<Node<Op>>],
        first_slot: usize,
    ) -> Outcome {
        let (owner, attribute) = or_fail!(self.evaluator.attribute(
            target,
            view!(self, first_slot),
            &mut self.budget
        ));
        let mut variants = Variants::default();
        for (variant, word) in variants.iter_mut().zip(words) {
            *variant = or_fail!(self.value_for(owner, attribute, word, first_slot));
        }
        let world = &mut self.state.world;
        let is_refused = |value: &&Value| !self.story.schema.admits(world, owner, attribute, value);
        if let Some(refused) = variants.iter().find(is_refused) {
            return Ok(Err(Reason::Refused(attribute, refused.clone())));
        }
        if let Owner::Entity(entity) = owner {
            world.set_gendered(entity, attribute, variants);
        }
        self.budget.spend(words.len() as u64).map(Ok)
    }

    /// The value of an expression that is to go in an attribute. A roll by itself takes its declared type.
    #[inline]
    fn value_for(
        &mut self,
        owner: Owner,
        attribute: Symbol,
        code: &Code,
        first_slot: usize,
    ) -> Result<Result<Value, Failure>, Stop> {
        let value = self
            .evaluator
            .value(code, view!(self, first_slot), &mut self.budget)?;
        Ok(match (code, value) {
            (
                [
                    Node {
                        term: Op::Rolled(_),
                        ..
                    },
                ],
                Ok(rolled),
            ) => {
                let schema = &self.story.schema;
                Ok(schema.read_as_declared(&self.state.world, owner, attribute, rolled))
            }
            (_, value) => value,
        })
    }

    /// Lends a query what it needs, for the frame of `step`.
    pub(super) fn probe<T>(
        &mut self,
        step: Step,
        work: impl FnOnce(&mut Probe, &mut Generator) -> T,
    ) -> T {
        let first_slot = self.frame(step).first_slot as usize;
        let mut probe = Probe {
            world: &self.state.world,
            slots: &mut self.slots[first_slot..],
            rolled: &self.rolled,
            evaluator: &mut self.evaluator,
            budget: &mut self.budget,
        };
        work(&mut probe, &mut self.random)
    }

    fn query(&mut self, query: &Query, statement: &Statement) -> Outcome {
        let met = |is_met| Ok(if is_met { Ok(()) } else { Err(Reason::Unmet) });
        if query.parameters().is_empty() {
            return met(self.probe(self.at, |probe, _| query.holds(probe))?);
        }
        let first_slot = self.frame(self.at).first_slot as usize;
        self.blamed_slots[first_slot..]
            [statement.binds.start as usize..statement.binds.end as usize]
            .fill(false);
        let mut cursor = Cursor::new(query, &self.state.world);
        if cursor.is_spent() {
            query.bind_nothing(&mut self.slots[first_slot..]);
            return met(query.some().is_none());
        }
        let found = self.probe(self.at, |probe, random| {
            Ok::<_, Stop>(!query.find_exception(probe)? && cursor.next(query, probe, random)?)
        })?;
        if found && !cursor.is_spent() {
            let rolled = std::mem::take(&mut self.rolled).into();
            self.offer(Options::Members { cursor, rolled }, self.slots.len());
        }
        met(found)
    }

    fn call(&mut self, first: GoalId, arguments: &[Vec<Node<Op>>], first_slot: usize) -> Outcome {
        let callee_slots = self.slots.len();
        for argument in arguments {
            let entity = or_fail!(self.evaluator.entity(
                argument,
                view!(self, first_slot),
                &mut self.budget
            ));
            self.slots.push(entity);
        }
        let kinds = self.slots[callee_slots..]
            .iter()
            .map(|&entity: &EntityId| self.state.world.entity(entity).kind);
        let mut looked_at = 0;
        let fitting = self.story.namesakes(Some(first)).find(|(_, goal)| {
            looked_at += 1 + arguments.len() as u64;
            goal.parameters
                .iter()
                .map(|parameter| parameter.kind)
                .eq(kinds.clone())
        });
        self.budget.spend(looked_at / TYPES_IN_A_STEP)?;
        let Some((id, goal)) = fitting else {
            return Ok(Err(Reason::WrongArguments(first, kinds.collect())));
        };
        let picked = match goal.strategies.len() {
            0 => return Ok(Err(Reason::NoStrategies(id))),
            1 => 0,
            count => {
                let picked = self.random.index(count);
                self.offer(
                    Options::Strategies {
                        goal: id,
                        first: Some(picked as u32),
                    },
                    callee_slots,
                );
                picked
            }
        };
        let is_idle = goal.strategies.len() == 1 && arguments.is_empty();
        self.idle_calls = if is_idle { self.idle_calls + 1 } else { 0 };
        // Some goal has then been reached from itself with nothing different, so it never ends. The extra
        // round leaves the whole cycle on the stack, to be named.
        if self.idle_calls > 2 * self.story.goals.len() {
            self.rule_out_chain(self.idle_calls - 1);
            return Err(Stop::Steps(self.limits.max_steps));
        }
        self.trace_call(self.at, goal, Visit::First);
        self.trail.push(self.at);
        self.enter(
            &goal.strategies[picked],
            self.trail.len() as u32 - 1,
            callee_slots,
        )
        .map(Ok)
    }
}
