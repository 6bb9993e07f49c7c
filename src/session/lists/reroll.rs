//! `:reroll`: takes the last roll back, and makes it again with some choices changed.

use std::sync::Arc;

use super::holds::Holds;
use super::plan::Plan;
use super::provenance::Lineage;
use super::remake::Aim;
use super::replay::{Guidance, Remade, Request, Requests};
use super::retry::any_differs;
use super::script::Halt;
use super::selection::{Maker, Selection, Target};
use super::session_state::Roll;
use super::{ListsSession, MAX_NAMES_IN_HINT, without_brackets};
use crate::grammar::engine::{Choice, Outcome, Tracer};
use crate::grammar::program::{KeptList, NameId};
use crate::grammar::syntax::{Name, normal_name};
use crate::session::reply::ChoiceNumber;
use crate::session::{Command, Context, choice_number, locking};
use crate::source::Diagnostic;
use crate::source::wording::{quoted, series};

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
    pub(super) fn selection_behind(&self, target: &Target) -> Option<Selection> {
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

    pub(super) fn change(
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
