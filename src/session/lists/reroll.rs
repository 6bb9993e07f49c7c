//! `:reroll` and `:pick`: takes the last roll back, and makes it again with some choices changed.

use std::sync::Arc;

use super::holds::Holds;
use super::plan::{Plan, has_same_outcome, steering};
use super::provenance::Lineage;
use super::remake::Aim;
use super::replay::{Guidance, Remade, Replay, Request, Requests};
use super::roll::Evaluation;
use super::script::Halt;
use super::selection::{Maker, Selection, Target};
use super::session_state::{Card, Edit, Effect, Roll};
use super::{ListsSession, MAX_NAMES_IN_HINT, without_brackets};
use crate::grammar::engine::{Choice, ChoiceId, MAX_CHOICES, Outcome, Tracer};
use crate::grammar::program::{KeptList, Line, NameId};
use crate::grammar::syntax::{Name, normal_name};
use crate::session::reply::{ChoiceNumber, StepQuestion};
use crate::session::{Command, Context, choice_number, locking};
use crate::source::Diagnostic;
use crate::source::wording::{count, grouped, quoted, series};

/// How often to try for a different result by weight. As many tries follow that ignore weights.
const MAX_WEIGHTED_TRIES: usize = 60;
/// The engine's steps after which to stop trying.
pub(super) const MAX_RETRY_STEPS: u64 = 150_000;

/// The last of the tries for a result.
pub(super) struct Attempt {
    pub(super) tracer: Tracer,
    pub(super) is_good: bool,
}

impl ListsSession {
    pub(in crate::session) fn reroll(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        self.keeping_locks(context, |session, holds, context| {
            if argument.is_empty() {
                session.reroll_whole(holds, context)
            } else if choice_number::is_number(argument) {
                session.reroll_choice(argument, holds, context)
            } else {
                session.reroll_name(argument, holds, context)
            }
        })
    }

    pub(in crate::session) fn pick(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (number, item) = command.choice_and_item()?;
        self.keeping_locks(context, |session, holds, context| {
            session.ask_of(number, Request::Exactly(item), holds, context)
        })
    }

    /// What `:pick` could make a choice take. Nothing changes.
    pub(super) fn candidates(
        &mut self,
        number: &str,
        context: &mut Context<'_>,
    ) -> Result<StepQuestion, Diagnostic> {
        let outcome = self.ask_of(number, Request::Candidates, &Holds::default(), context);
        self.revert_edits();
        match (self.candidates.take(), outcome) {
            (Some(question), _) => Ok(question),
            (None, outcome) => Err(outcome.err().unwrap_or_else(cannot_be_made)),
        }
    }

    fn reroll_whole(&mut self, holds: &Holds, context: &mut Context<'_>) -> Result<(), Diagnostic> {
        let roll = self.last_roll()?;
        let predecessors = self.made_by_last_roll();
        let makes_selections = !predecessors.is_empty();
        self.take_back_roll();
        self.roll_again(&roll, holds, predecessors, Guidance::default(), context)
            .map_err(Halt::into_error)?;
        if makes_selections {
            self.follow(&[], context)?;
        }
        Ok(())
    }

    fn reroll_choice(
        &mut self,
        number: &str,
        holds: &Holds,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        self.traced_roll()?;
        let target = self.target(number)?;
        let made_by = target.made_in_place_by();
        let requests = if !made_by.is_empty() {
            holds.requests(&target.maker, &made_by, Request::Anything)
        } else if let Some(selection) = self.selection_behind(&target) {
            return self.reselect(&selection, holds, context);
        } else {
            holds.requests(&target.maker, &[target.id], Request::Another)
        };
        if requests.is_empty() {
            return self.leave_locked(&format!("choice {number}"), context);
        }
        self.change(&target, requests, context)
    }

    /// The selection that a choice merely reads, unless that could never be anything else.
    fn selection_behind(&self, target: &Target) -> Option<Selection> {
        let choice = target.choice();
        let selection = match (&target.maker, choice.outcome) {
            // It may have been assigned or edited since the roll read it.
            (Maker::Roll(_), Outcome::Item { of: 1, .. }) => {
                self.selection_named(choice.list.as_deref()?)
            }
            _ => self.reading(&target.maker, target.id),
        }?;
        let is_fixed = selection
            .binding
            .provenance
            .choices
            .as_ref()
            .is_some_and(Vec::is_empty);
        (selection.is_single() && !is_fixed && choice.selection != choice.list).then_some(selection)
    }

    /// The name is of a selection that the last roll made, of another selection, or of a list.
    fn reroll_name(
        &mut self,
        argument: &str,
        holds: &Holds,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let selection = self.selection_in(argument);
        let name = normal_name(without_brackets(argument));
        let last_roll = self.session_state.roll.clone().map(Maker::Roll);
        let made_by = last_roll.map_or(Vec::new(), |roll| roll.choices_making(&name));
        if made_by.is_empty()
            && let Some(selection) = &selection
        {
            return self.reselect(selection, holds, context);
        }
        let roll = self
            .traced_roll()
            .map_err(|error| self.naming_selections(error))?;
        let maker = Maker::Roll(roll.clone());
        let requests = if made_by.is_empty() {
            let ids = maker.choices_from(&name);
            if ids.is_empty() {
                return self.reroll_in_selections(&roll, &name, holds, context);
            }
            holds.requests(&maker, &ids, Request::Another)
        } else {
            holds.requests(&maker, &made_by, Request::Anything)
        };
        if requests.is_empty() {
            return self.leave_locked(&quoted(&name), context);
        }
        let to_change =
            selection.map(|selection| self.grammar.program.assign(selection.origin).name);
        self.revise(&roll, requests, to_change, context)
    }

    /// Re-rolls the choices from a list that only the selections in the roll's tree have made.
    fn reroll_in_selections(
        &mut self,
        roll: &Arc<Roll>,
        list: &str,
        holds: &Holds,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let mut selections = self.selections_in_tree(roll);
        selections.retain(|it| !Maker::Selection(it.clone()).choices_from(list).is_empty());
        if selections.is_empty() {
            return Err(self.naming_selections(not_in_roll(&roll.choices, list)));
        }
        let mut is_free = false;
        for selection in &selections {
            let Some(present) = self.remade(selection) else {
                continue;
            };
            let maker = Maker::Selection(present.clone());
            let requests = holds.requests(&maker, &maker.choices_from(list), Request::Another);
            if !requests.is_empty() {
                is_free = true;
                self.change_selection(
                    &present,
                    plan_of(&maker, requests),
                    Aim::AnotherChoice,
                    None,
                    context,
                )?;
            }
        }
        if !is_free {
            return self.leave_locked(&quoted(list), context);
        }
        self.show_roll_anew(context)
    }

    /// Makes a request of the one choice that a number stands for: through a reading, its selection's.
    fn ask_of(
        &mut self,
        number: &str,
        request: Request,
        holds: &Holds,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let mut target = if choice_number::is_number(number) {
            self.traced_roll()?;
            self.target(number)?
        } else {
            self.main_choice_of(number, holds, context)?
        };
        for _ in 0..choice_number::MAX_PARTS {
            let made_by = target.made_in_place_by();
            let name = quoted(target.choice().list.as_deref().unwrap_or_default());
            if !made_by.is_empty() {
                target.id = main_choice(&target.maker, target.within.as_ref(), &name, made_by)?;
            } else if let Some(selection) = self.selection_behind(&target) {
                let within = Some(Arc::new(target.number()));
                target = self.main_choice_in(selection, within, holds, context)?;
            } else {
                break;
            }
        }
        let requests = holds.requests(&target.maker, &[target.id], request);
        if requests.is_empty() {
            return Err(locking::refusal(&format!("choice {}", target.number())));
        }
        self.change(&target, requests, context)
    }

    /// For `:pick NAME K`.
    fn main_choice_of(
        &mut self,
        name: &str,
        holds: &Holds,
        context: &mut Context<'_>,
    ) -> Result<Target, Diagnostic> {
        let Some(selection) = self.selection_in(name) else {
            let message = format!(
                "{} is neither a choice's number nor a selection",
                quoted(name)
            );
            let error = Diagnostic::error("usage", message).hint("`:tree` numbers the choices");
            return Err(self.naming_selections(error));
        };
        if let Some(maker) = self.session_state.roll.clone().map(Maker::Roll)
            && let made_by = maker.choices_making(selection.name())
            && !made_by.is_empty()
        {
            self.traced_roll()?;
            let id = main_choice(&maker, None, &quoted(name), made_by)?;
            return Ok(Target {
                maker,
                id,
                within: None,
            });
        }
        let within = self.number_of(&selection).map(Arc::new);
        self.main_choice_in(selection, within, holds, context)
    }

    /// A selection whose choices are unknown is made anew to learn them.
    fn main_choice_in(
        &mut self,
        mut selection: Selection,
        within: Option<Arc<ChoiceNumber>>,
        holds: &Holds,
        context: &mut Context<'_>,
    ) -> Result<Target, Diagnostic> {
        let name = quoted(selection.name());
        if holds.keeps(&selection.binding) {
            return Err(locking::refusal(&name));
        }
        if selection.binding.provenance.choices.is_none() {
            self.remake(&selection, Plan::default(), Aim::Anything, None, context)?;
            selection = self.remade(&selection).ok_or_else(cannot_be_made)?;
        }
        let maker = Maker::Selection(selection);
        let choices = maker.choices();
        let outermost = (0..choices.len()).filter(|&id| choices[id].parent.is_none());
        let id = main_choice(&maker, within.as_ref(), &name, outermost.collect())?;
        Ok(Target { maker, id, within })
    }

    fn change(
        &mut self,
        target: &Target,
        requests: Requests,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        match &target.maker {
            Maker::Roll(roll) => self.revise(roll, requests, None, context),
            Maker::Selection(selection) => {
                let aim = if are_exact(&requests) {
                    Aim::Anything
                } else {
                    Aim::AnotherChoice
                };
                let plan = plan_of(&target.maker, requests);
                self.change_selection(selection, plan, aim, target.within.as_ref(), context)?;
                self.show_roll_anew(context)
            }
        }
    }

    /// Makes a selection anew, then shows the last roll with its new value.
    fn reselect(
        &mut self,
        selection: &Selection,
        holds: &Holds,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        if holds.keeps(&selection.binding) {
            return self.leave_locked(&quoted(selection.name()), context);
        }
        let plan = holds.plan(&Maker::Selection(selection.clone()));
        self.change_selection(selection, plan, Aim::AnotherValue, None, context)?;
        self.show_roll_anew(context)
    }

    fn change_selection(
        &mut self,
        selection: &Selection,
        plan: Plan,
        aim: Aim,
        within: Option<&Arc<ChoiceNumber>>,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let has_changed = self.remake(selection, plan, aim, within, context)?;
        if let Some(present) = self.remade(selection) {
            self.confirm_if_in_use(&present, context.reply);
        }
        match aim {
            _ if has_changed => {}
            Aim::AnotherValue => context.reply.remark("it can give nothing else"),
            Aim::AnotherChoice | Aim::Anything => context.reply.remark(choice_number::NOTHING_ELSE),
        }
        // The roll's own selections follow when it is shown.
        let made_by_roll = self.made_by_last_roll();
        let spared: Vec<Name> = made_by_roll
            .iter()
            .map(|it| it.statement.name.clone())
            .collect();
        self.follow(&spared, context)?;
        self.report_notices(context.reply);
        Ok(())
    }

    fn leave_locked(&mut self, subject: &str, context: &mut Context<'_>) -> Result<(), Diagnostic> {
        context.reply.remark(locking::stays(subject));
        if let Some(result) = self.last_result() {
            context.reply.push(result);
        }
        Ok(())
    }

    /// Makes the last roll again, with all the choices that still apply.
    fn show_roll_anew(&mut self, context: &mut Context<'_>) -> Result<(), Diagnostic> {
        match self.session_state.roll.clone() {
            Some(roll) if roll.complete => self.revise(&roll, Requests::new(), None, context),
            _ => Ok(()),
        }
    }

    /// The last roll, if all its choices are known.
    pub(super) fn traced_roll(&self) -> Result<Arc<Roll>, Diagnostic> {
        let roll = self.last_roll()?;
        if roll.complete {
            return Ok(roll);
        }
        let limit = grouped(MAX_CHOICES);
        let message =
            format!("the last roll made more choices than the limit of {limit} that can be kept");
        Err(Diagnostic::error("limit", message).hint("`:reroll` alone rolls all of it anew"))
    }

    pub(super) fn take_back_roll(&mut self) {
        let effects = self.session_state.roll_effects.clone();
        if effects.is_empty() {
            return;
        }
        self.apply_logged(Edit::Roll(self.session_state.roll.clone(), Vec::new()));
        let cards: Vec<Card> = effects.iter().filter_map(Effect::card).cloned().collect();
        for effect in effects.into_iter().rev() {
            self.apply_logged(Edit::Effect(effect));
        }
        self.forget_cards(&cards);
    }

    pub(super) fn value_of(&self, name: NameId) -> KeptList {
        self.state.contents(&self.grammar.program, name).keep()
    }

    /// Makes the last roll again with these requests. `selection` is one that they should change.
    fn revise(
        &mut self,
        roll: &Arc<Roll>,
        requests: Requests,
        selection: Option<NameId>,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let before = selection.map(|name| (name, self.value_of(name)));
        let lineage = Lineage {
            predecessors: self.made_by_last_roll(),
            pinned: Vec::new(),
        };
        self.take_back_roll();
        let line = self.compile_again(&roll.text, roll.notation)?;
        let all_exact = are_exact(&requests);
        let plan = plan_of(&Maker::Roll(roll.clone()), requests);
        let differs = |session: &Self, tracer: &Tracer, remade: &[Remade]| {
            if let Some((name, value)) = &before {
                return session.value_of(*name) != *value;
            }
            // A choice keeps only an excerpt, which can hide a difference far into a long text.
            let text = session.engine.output.text_from(0);
            all_exact
                || any_differs(&roll.choices, tracer, remade)
                || !text.starts_with(&roll.result)
        };
        let attempt = self.retry(line, &plan, Guidance::default(), context, differs)?;
        self.conclude_roll(
            line,
            roll.origin,
            attempt.tracer,
            &plan,
            &lineage,
            context.reply,
        );
        if !attempt.is_good {
            context.reply.remark(choice_number::NOTHING_ELSE);
        }
        if !lineage.predecessors.is_empty() {
            self.follow(&[], context)?;
        }
        Ok(())
    }

    /// Replays a line until the result is good, or the tries or steps run out.
    pub(super) fn retry(
        &mut self,
        line: Line,
        plan: &Plan,
        guidance: Guidance<'_>,
        context: &mut Context<'_>,
        mut is_good: impl FnMut(&Self, &Tracer, &[Remade]) -> bool,
    ) -> Result<Attempt, Diagnostic> {
        let mark = self.state.mark();
        let steps = self.engine.steps;
        let mut tries = 0;
        loop {
            let mut replay = Replay::new(plan, guidance);
            replay.ignores_weights = tries >= MAX_WEIGHTED_TRIES;
            let Evaluation::Finished(tracer) = self.evaluate_guided(line, &mut replay, context)?
            else {
                self.candidates = replay.candidates;
                return Err(replay.refusal.unwrap_or_else(cannot_be_made));
            };
            let is_good = is_good(self, &tracer, &replay.remade);
            tries += 1;
            let steps_taken = self.engine.steps.wrapping_sub(steps);
            if is_good || tries == 2 * MAX_WEIGHTED_TRIES || steps_taken > MAX_RETRY_STEPS {
                if replay.lost > 0 {
                    context.reply.remark(format!(
                        "{} could not stay: the item is no longer in its list",
                        count(replay.lost, "other choice")
                    ));
                }
                return Ok(Attempt {
                    tracer: *tracer,
                    is_good,
                });
            }
            self.state.roll_back(mark);
            self.engine.notices.discard();
        }
    }
}

fn plan_of(maker: &Maker, requests: Requests) -> Plan {
    Plan {
        choices: maker.choices().to_vec(),
        requests,
        locks: maker.locks().clone(),
    }
}

fn are_exact(requests: &Requests) -> bool {
    requests
        .values()
        .all(|request| matches!(request, Request::Exactly(_) | Request::Candidates))
}

/// Whether any requested choice has come out otherwise.
pub(super) fn any_differs(old: &[Choice], tracer: &Tracer, remade: &[Remade]) -> bool {
    remade.iter().any(|remade| {
        let old = &old[remade.old];
        let new = tracer.choices.get(remade.new);
        new.is_none_or(|new| !has_same_outcome(old, new) || old.text != new.text)
    })
}

/// Of the outermost choices that made a selection, the one that a pick of the selection is meant for.
fn main_choice(
    maker: &Maker,
    within: Option<&Arc<ChoiceNumber>>,
    name: &str,
    mut ids: Vec<ChoiceId>,
) -> Result<ChoiceId, Diagnostic> {
    let choices = maker.choices();
    let Some(&last) = ids.last() else {
        let message =
            format!("{name} has no choice to pick for: it makes none, or too many to keep");
        return Err(Diagnostic::error("usage", message));
    };
    let steering: Vec<ChoiceId> = steering(choices, last).collect();
    ids.retain(|id| !steering.contains(id));
    let is_open = |id: &ChoiceId| !matches!(choices[*id].outcome, Outcome::Item { of: 1, .. });
    if ids.iter().any(is_open) {
        ids.retain(is_open);
    }
    if let [only] = ids[..] {
        return Ok(only);
    }
    if within.is_none() && matches!(maker, Maker::Selection(_)) {
        let error = Diagnostic::error("usage", format!("{name} was made by several choices"));
        return Err(error.hint("roll it in brackets, and `:tree` numbers them"));
    }
    let numbers = ids
        .iter()
        .map(|&id| ChoiceNumber::new(within.cloned(), id).to_string());
    let message = format!(
        "{name} was made by several choices: {}",
        series(numbers, MAX_NAMES_IN_HINT)
    );
    Err(Diagnostic::error("usage", message).hint("pick for one of those; `:tree` shows them"))
}

pub(super) fn cannot_be_made() -> Diagnostic {
    Diagnostic::error("usage", "that choice cannot be made")
}

pub(super) fn not_in_roll(choices: &[Choice], name: &str) -> Diagnostic {
    let mut seen = hashbrown::HashSet::new();
    let lists: Vec<&str> = choices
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
