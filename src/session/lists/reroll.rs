//! `:reroll` and `:pick`: takes the last roll back, and makes it again with some choices changed.

use std::sync::Arc;

use super::replay::{Remade, Replay, Request, Requests};
use super::roll::Evaluation;
use super::session_state::{Binding, Edit, Effect, Roll};
use super::{ListsSession, MAX_NAMES_IN_HINT, without_brackets};
use crate::grammar::engine::{Choice, ChoiceId, MAX_CHOICES, Outcome, Tracer, Value};
use crate::grammar::program::{AssignId, KeptList, Line, NameId};
use crate::grammar::syntax::{Operator, normal_name};
use crate::session::{Command, Context, PROMPT, choice_number};
use crate::source::Diagnostic;
use crate::source::wording::{count, grouped, quoted, series};

/// How often to try for a different result by weight. As many tries follow that ignore weights.
const MAX_WEIGHTED_TRIES: usize = 60;
/// The engine's steps after which to stop trying.
const MAX_RETRY_STEPS: u64 = 150_000;

/// A name whose value came from a selection or `:!`.
struct Selection {
    name: NameId,
    origin: AssignId,
    binding: Arc<Binding>,
}

/// The last of the tries for a different result.
struct Attempt {
    tracer: Tracer,
    differs: bool,
}

impl ListsSession {
    pub(in crate::session) fn reroll(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        if argument.is_empty() {
            self.take_back_roll();
            self.again(command, context)
        } else if choice_number::is_number(argument) {
            self.revise_one(argument, Request::Another, context)
        } else {
            self.reroll_name(argument, context)
        }
    }

    /// The name is of a selection that the last roll made, of another selection, or of a list.
    fn reroll_name(&mut self, argument: &str, context: &mut Context<'_>) -> Result<(), Diagnostic> {
        let selection = self.selection(argument);
        let name = normal_name(without_brackets(argument));
        let is_made_in = |choice: &Choice| choice.selection.as_deref() == Some(&name);
        let made_by_roll = self
            .session_state
            .roll
            .as_ref()
            .is_some_and(|roll| roll.choices.iter().any(is_made_in));
        if !made_by_roll && let Some(selection) = &selection {
            return self.reselect(selection, context);
        }
        let roll = self.traced_roll()?;
        let mut requests = Requests::new();
        for (id, choice) in roll.choices.iter().enumerate() {
            if is_made_in(choice) {
                requests.insert(id, Request::Anything);
            } else if !made_by_roll && choice.list.as_deref() == Some(&name) {
                requests.insert(id, Request::Another);
            }
        }
        if requests.is_empty() {
            return Err(not_in_roll(&roll, &name));
        }
        let to_change = selection.map(|selection| selection.name);
        self.revise(&roll, &requests, to_change, context)
    }

    pub(in crate::session) fn pick(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (number, item) = command.choice_and_item()?;
        self.revise_one(number, Request::Exactly(item), context)
    }

    fn revise_one(
        &mut self,
        number: &str,
        request: Request,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let roll = self.traced_roll()?;
        let requests = Requests::from([(choice_numbered(&roll, number)?, request)]);
        self.revise(&roll, &requests, None, context)
    }

    /// The last roll, if all its choices are known.
    fn traced_roll(&self) -> Result<Arc<Roll>, Diagnostic> {
        let roll = self.last_roll()?;
        if roll.complete {
            return Ok(roll);
        }
        let limit = grouped(MAX_CHOICES);
        let message =
            format!("the last roll made more choices than the limit of {limit} that can be kept");
        Err(Diagnostic::error("limit", message).hint("`:reroll` alone rolls all of it anew"))
    }

    fn take_back_roll(&mut self) {
        for effect in self.session_state.roll_effects.clone().into_iter().rev() {
            self.apply_logged(Edit::Effect(effect));
        }
    }

    /// The selection that a command's argument names, if it names one.
    fn selection(&self, argument: &str) -> Option<Selection> {
        let name = self.named(argument).ok()?;
        let origin = self.state.slot(name).origin?;
        let binding = match self.selection_keys.get(&origin) {
            Some(key) => self.session_state.selections.get(key)?,
            None => {
                let over = self.session_state.overrides.get(self.name(name))?;
                &over.layers.last()?.binding
            }
        };
        (binding.statement.operator != Operator::Define).then(|| Selection {
            name,
            origin,
            binding: binding.clone(),
        })
    }

    fn value_of(&self, name: NameId) -> KeptList {
        self.state.contents(&self.grammar.program, name).keep()
    }

    /// What the name held when its selection was first made, where that could matter.
    fn value_before(&mut self, origin: AssignId, binding: &Binding) -> Option<Value> {
        if !self.selection_keys.contains_key(&origin) {
            let definition = binding.defining(binding.before.clone()?);
            let id = self.grammar.program.restore(&definition, PROMPT)?;
            return Some(Value::List(self.grammar.program.assign(id).list));
        }
        let program = &self.grammar.program;
        let earlier = self
            .grammar
            .script
            .iter()
            .flat_map(|step| self.assigns_of(step))
            .take_while(|&id| id != origin);
        let id = earlier
            .filter(|&id| program.assign(id).name == program.assign(origin).name)
            .last()?;
        match self.selection_keys.get(&id) {
            Some(key) => self.restore_value(&self.session_state.selections.get(key)?.clone(), id),
            None => Some(Value::List(program.assign(id).list)),
        }
    }

    /// Makes a selection anew, then shows the last roll with its new value.
    fn reselect(
        &mut self,
        selection: &Selection,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let Selection {
            name,
            origin,
            ref binding,
        } = *selection;
        let old = self.value_of(name);
        let mut empty_draws = self.engine.notices.empty_draws;
        for card in &binding.draws {
            self.apply_logged(Edit::Effect(Effect::Return(card.clone())));
        }
        // A new list starts with a full pool.
        self.put_back(Some(name));
        if let Some(earlier) = self.value_before(origin, binding) {
            self.state.bind(&self.grammar.program, name, earlier, None);
            self.state.commit();
        }
        let line = self.grammar.program.assign_line(origin);
        let mark = self.state.mark();
        let outcome = self.retry(line, &[], &Requests::new(), context, |session, _, _| {
            let ran_out = session.engine.notices.empty_draws != empty_draws;
            empty_draws = session.engine.notices.empty_draws;
            !ran_out && session.value_of(name) != old
        });
        let differs = outcome.as_ref().is_ok_and(|attempt| attempt.differs);
        if differs {
            let effects = self.record_changes();
            self.forget_draws_from_rebound(&effects);
        } else {
            self.state.roll_back(&self.grammar.program, mark);
            self.engine.notices.discard();
            self.revert_edits();
            self.sync_name(&binding.statement.name);
            self.state.commit();
            outcome?;
        }
        self.confirm(origin, context.reply);
        if !differs {
            context.reply.remark("it can give nothing else");
        }
        match self.session_state.roll.clone() {
            Some(roll) if roll.complete => self.revise(&roll, &Requests::new(), None, context),
            _ => Ok(()),
        }
    }

    /// Makes the last roll again with these requests. `selection` is one that they should change.
    fn revise(
        &mut self,
        roll: &Roll,
        requests: &Requests,
        selection: Option<NameId>,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let before = selection.map(|name| (name, self.value_of(name)));
        self.take_back_roll();
        let line = self.compile_again(&roll.text, roll.notation)?;
        let all_exact = requests
            .values()
            .all(|request| matches!(request, Request::Exactly(_)));
        let differs = |session: &Self, tracer: &Tracer, remade: &[Remade]| {
            if let Some((name, value)) = &before {
                return session.value_of(*name) != *value;
            }
            let has_changed = |remade: &Remade| {
                let new = tracer.choices.get(remade.new);
                new.is_none_or(|new| is_other(&roll.choices[remade.old], new))
            };
            // A choice keeps only an excerpt, which can hide a difference far into a long text.
            let text = session.engine.output.text_from(0);
            all_exact || remade.iter().any(has_changed) || !text.starts_with(&roll.result)
        };
        let attempt = self.retry(line, &roll.choices, requests, context, differs)?;
        self.conclude_roll(line, roll.origin, attempt.tracer, context.reply);
        if !attempt.differs {
            context.reply.remark(self.why_the_same(roll, requests));
        }
        Ok(())
    }

    fn why_the_same(&self, roll: &Roll, requests: &Requests) -> String {
        if requests.len() == 1
            && let Some(&id) = requests.keys().next()
            && let Some(list) = &roll.choices[id].list
            && let Some(selection) = self.selection(list)
        {
            let name = self.name(selection.name);
            return format!("that is a selection; `:reroll {name}` makes it anew");
        }
        choice_number::NOTHING_ELSE.into()
    }

    /// Replays a line until the result differs, or the tries or steps run out.
    fn retry(
        &mut self,
        line: Line,
        old: &[Choice],
        requests: &Requests,
        context: &mut Context<'_>,
        mut differs: impl FnMut(&Self, &Tracer, &[Remade]) -> bool,
    ) -> Result<Attempt, Diagnostic> {
        let mark = self.state.mark();
        let steps = self.engine.steps;
        let mut tries = 0;
        loop {
            let mut replay = Replay::new(old, requests);
            replay.ignores_weights = tries >= MAX_WEIGHTED_TRIES;
            let Evaluation::Finished(tracer) = self.evaluate_guided(line, &mut replay, context)?
            else {
                return Err(replay
                    .refusal
                    .unwrap_or_else(|| Diagnostic::error("usage", "that choice cannot be made")));
            };
            let differs = differs(self, &tracer, &replay.remade);
            tries += 1;
            let steps_taken = self.engine.steps.wrapping_sub(steps);
            if differs || tries == 2 * MAX_WEIGHTED_TRIES || steps_taken > MAX_RETRY_STEPS {
                if replay.lost > 0 {
                    context.reply.remark(format!(
                        "{} could not stay: the item is no longer in its list",
                        count(replay.lost, "other choice")
                    ));
                }
                return Ok(Attempt { tracer, differs });
            }
            self.state.roll_back(&self.grammar.program, mark);
            self.engine.notices.discard();
        }
    }
}

fn is_other(old: &Choice, new: &Choice) -> bool {
    match (old.outcome, new.outcome) {
        (Outcome::Item { spelling: had, .. }, Outcome::Item { spelling, .. })
            if had != spelling =>
        {
            true
        }
        _ => old.text != new.text,
    }
}

pub(super) fn choice_numbered(roll: &Roll, number: &str) -> Result<ChoiceId, Diagnostic> {
    let choices = roll.choices.len();
    let valid = match choices {
        0 => "the last roll made no choices".into(),
        1 => "the last roll made only choice 1".into(),
        _ => format!(
            "the last roll made {}, numbered 1 to {choices}",
            count(choices, "choice")
        ),
    };
    choice_number::index_of(number, choices, &valid)
}

fn not_in_roll(roll: &Roll, name: &str) -> Diagnostic {
    let mut seen = hashbrown::HashSet::new();
    let lists: Vec<&str> = roll
        .choices
        .iter()
        .filter_map(|choice| choice.list.as_deref())
        .filter(|list| seen.insert(*list))
        .collect();
    let error = Diagnostic::error(
        "usage",
        format!("the last roll made no choice from {}", quoted(name)),
    );
    if lists.is_empty() {
        error
    } else {
        error.hint(format!(
            "it chose from {}",
            series(lists.into_iter().map(quoted), MAX_NAMES_IN_HINT)
        ))
    }
}
