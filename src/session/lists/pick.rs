//! `:pick`: finds the one choice that a number or a name stands for, and asks an item of it.

use std::sync::Arc;

use super::holds::Holds;
use super::plan::{Plan, steering};
use super::remake::Aim;
use super::replay::Request;
use super::retry::cannot_be_made;
use super::selection::{Maker, Selection, Target};
use super::{ListsSession, MAX_NAMES_IN_HINT};
use crate::grammar::engine::{ChoiceId, Outcome};
use crate::session::reply::{ChoiceNumber, StepQuestion};
use crate::session::{Command, Context, choice_number, locking};
use crate::source::Diagnostic;
use crate::source::wording::{quoted, series};

impl ListsSession {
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
