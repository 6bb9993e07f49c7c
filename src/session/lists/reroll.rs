//! `:reroll` and `:pick`: takes the last roll back, and makes it again with some choices changed.

use std::cell::Cell;
use std::sync::Arc;

use super::ListsSession;
use super::play::{Edit, Effect, Made, Roll};
use super::replay::{Replay, Wish, Wishes};
use super::roll::Guided;
use crate::grammar::engine::{Choice, ChoiceId, Outcome, Tracer, Value};
use crate::grammar::program::{AssignId, KeptList, KeptStatement, Line, NameId};
use crate::grammar::syntax::{Operator, normal_name};
use crate::session::{Command, Context, PROMPT};
use crate::source::Diagnostic;
use crate::source::wording::{count, quoted, series};

/// How often to try for a different result: first by weight, then as often again ignoring weights.
const TRIES: usize = 60;
/// The steps after which to stop trying.
const PATIENCE: u64 = 150_000;

impl ListsSession {
    pub(in crate::session) fn reroll(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let argument = command.argument();
        if argument.is_empty() {
            self.take_back_roll();
            return self.again(command, context);
        }
        if argument.bytes().all(|byte| byte.is_ascii_digit()) {
            let roll = self.traced_roll()?;
            return self.revise(
                &roll,
                &Wishes::from([(choice_numbered(&roll, argument)?, Wish::Another)]),
                None,
                context,
            );
        }
        let selection = self
            .named(argument)
            .ok()
            .and_then(|name| Some((name, self.selection(name)?)));
        let name = normal_name(argument.trim_matches(['(', ')', '{', '}']));
        let is_made_in = |choice: &Choice| choice.selection.as_deref() == Some(&name);
        let made_by_roll = self
            .play
            .roll
            .as_ref()
            .is_some_and(|roll| roll.choices.iter().any(is_made_in));
        if let (Some((name, (origin, made))), false) = (&selection, made_by_roll) {
            return self.reselect(*name, *origin, made, context);
        }
        let roll = self.traced_roll()?;
        let wish = |(id, choice): (ChoiceId, &Choice)| match made_by_roll {
            true => is_made_in(choice).then_some((id, Wish::Anything)),
            false => (choice.list.as_deref() == Some(&name)).then_some((id, Wish::Another)),
        };
        let wishes: Wishes = roll.choices.iter().enumerate().filter_map(wish).collect();
        if wishes.is_empty() {
            return Err(not_in_roll(&roll, &name));
        }
        self.revise(&roll, &wishes, selection.map(|(name, _)| name), context)
    }

    pub(in crate::session) fn pick(
        &mut self,
        command: &Command,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let (choice, item) = command.first_word();
        let item = item
            .of(command.source.text())
            .parse()
            .map_err(|_| command.misused())?;
        let roll = self.traced_roll()?;
        self.revise(
            &roll,
            &Wishes::from([(choice_numbered(&roll, choice)?, Wish::Exactly(item))]),
            None,
            context,
        )
    }

    fn traced_roll(&self) -> Result<Arc<Roll>, Diagnostic> {
        Some(self.last_roll()?)
            .filter(|roll| roll.complete)
            .ok_or_else(|| {
                Diagnostic::error(
                    "limit",
                    "the last roll made more choices than the limit of 250,000 that can be kept",
                )
                .hint("`:reroll` alone rolls all of it anew")
            })
    }

    fn take_back_roll(&mut self) {
        self.play
            .roll_effects
            .clone()
            .into_iter()
            .rev()
            .for_each(|effect| self.make(Edit::Effect(effect)));
    }

    /// The statement that a name's value came from, if that is a selection or `:!`.
    fn selection(&self, name: NameId) -> Option<(AssignId, Arc<Made>)> {
        let origin = self.state.slot(name).origin?;
        let made = match self.selection_keys.get(&origin) {
            Some(key) => self.play.selections.get(key)?,
            None => {
                &self
                    .play
                    .overrides
                    .get(self.name(name))?
                    .layers
                    .last()?
                    .made
            }
        };
        (made.statement.operator != Operator::Define).then(|| (origin, made.clone()))
    }

    fn value_of(&self, name: NameId) -> KeptList {
        self.state.contents(&self.grammar.program, name).keep()
    }

    /// What the name held when its selection was first made, where that could matter.
    fn value_before(&mut self, origin: AssignId, made: &Made) -> Option<Value> {
        if !self.selection_keys.contains_key(&origin) {
            let name = made.statement.name.clone();
            let list = made.before.clone()?;
            let id = self.grammar.program.restore(
                &KeptStatement {
                    name,
                    operator: Operator::Define,
                    list,
                },
                PROMPT,
            )?;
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
            Some(key) => self.revive_value(&self.play.selections.get(key)?.clone(), id),
            None => Some(Value::List(program.assign(id).list)),
        }
    }

    /// Makes a selection anew, then shows the last roll with its new value.
    fn reselect(
        &mut self,
        name: NameId,
        origin: AssignId,
        made: &Made,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let old = self.value_of(name);
        let empties = self.engine.notices.empty_draws;
        made.draws
            .iter()
            .for_each(|card| self.make(Edit::Effect(Effect::Return(card.clone()))));
        // A new list starts with a full pool.
        self.put_back(Some(name));
        if let Some(earlier) = self.value_before(origin, made) {
            self.state.bind(&self.grammar.program, name, earlier, None);
            self.state.commit();
        }
        let line = self.grammar.program.assign_line(origin);
        let mark = self.state.mark();
        let empties = Cell::new(empties);
        let is_better = |session: &Self| {
            let ran_out = empties.replace(session.engine.notices.empty_draws)
                != session.engine.notices.empty_draws;
            !ran_out && session.value_of(name) != old
        };
        let outcome = self.try_for(line, &[], &Wishes::new(), context, |session, _, _| {
            is_better(session)
        });
        let differs = matches!(outcome, Ok((_, true)));
        if differs {
            let effects = self.capture();
            self.release_claims_overtaken_by(&effects);
        } else {
            self.state.roll_back(&self.grammar.program, mark);
            self.engine.notices.discard();
            self.revert_edits();
            self.mirror(&made.statement.name);
            self.state.commit();
            outcome?;
        }
        self.confirm(origin, context.reply);
        if !differs {
            context.reply.remark("it can give nothing else");
        }
        match self.play.roll.clone().filter(|roll| roll.complete) {
            Some(roll) => self.revise(&roll, &Wishes::new(), None, context),
            None => Ok(()),
        }
    }

    /// Makes the last roll again with these wishes. `selection` is one that they should change.
    fn revise(
        &mut self,
        roll: &Roll,
        wishes: &Wishes,
        selection: Option<NameId>,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let before = selection.map(|name| (name, self.value_of(name)));
        self.take_back_roll();
        let line = self.compile_again(&roll.text, roll.notation)?;
        let must_differ = wishes
            .values()
            .any(|wish| !matches!(wish, Wish::Exactly(_)));
        let differs =
            |session: &Self, tracer: &Tracer, granted: &[(ChoiceId, ChoiceId)]| match &before {
                Some((name, value)) => session.value_of(*name) != *value,
                None => {
                    !must_differ
                        || granted.iter().any(|&(old, new)| {
                            tracer
                                .choices
                                .get(new)
                                .is_none_or(|new| is_other(&roll.choices[old], new))
                        })
                }
            };
        let (tracer, differs) = self.try_for(
            line,
            &roll.choices,
            wishes,
            context,
            |session, tracer, granted| {
                // A choice keeps only an excerpt, which can hide a difference far into a long text.
                differs(session, tracer, granted)
                    || (before.is_none()
                        && session.engine.output.text_from(0).get(..roll.result.len())
                            != Some(&roll.result))
            },
        )?;
        self.conclude_roll(line, roll.of_files, tracer, context.reply);
        let only = wishes
            .keys()
            .next()
            .and_then(|&id| roll.choices[id].list.as_deref())
            .filter(|_| wishes.len() == 1);
        match only
            .and_then(|list| self.named(list).ok())
            .filter(|&name| self.selection(name).is_some())
        {
            _ if differs => {}
            Some(name) => context.reply.remark(format!(
                "that is a selection; `:reroll {}` makes it anew",
                self.name(name)
            )),
            None => context
                .reply
                .remark("nothing else can come up there while the other choices stay"),
        }
        Ok(())
    }

    /// Replays a line until the result is acceptable or patience ends, and tells which.
    fn try_for(
        &mut self,
        line: Line,
        old: &[Choice],
        wishes: &Wishes,
        context: &mut Context<'_>,
        acceptable: impl Fn(&Self, &Tracer, &[(ChoiceId, ChoiceId)]) -> bool,
    ) -> Result<(Tracer, bool), Diagnostic> {
        let mark = self.state.mark();
        let steps = self.engine.steps;
        let mut tries = 0;
        loop {
            let mut replay = Replay::new(old, wishes);
            replay.evenly = tries >= TRIES;
            let Guided::Finished(tracer) = self.guided(line, &mut replay, context)? else {
                return Err(replay
                    .refusal
                    .unwrap_or_else(|| Diagnostic::error("usage", "that choice cannot be made")));
            };
            let accepted = acceptable(self, &tracer, &replay.granted);
            tries += 1;
            if accepted || tries == 2 * TRIES || self.engine.steps.wrapping_sub(steps) > PATIENCE {
                if replay.lost > 0 {
                    context.reply.remark(format!(
                        "{} could not stay: the item is no longer in its list",
                        count(replay.lost, "other choice")
                    ));
                }
                return Ok((tracer, accepted));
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
    let made = roll.choices.len();
    number
        .parse()
        .ok()
        .filter(|number| (1..=made).contains(number))
        .map(|number: usize| number - 1)
        .ok_or_else(|| {
            let valid = match made {
                0 => "the last roll made no choices".into(),
                1 => "the last roll made only choice 1".into(),
                _ => format!(
                    "the last roll made {}, numbered 1 to {made}",
                    count(made, "choice")
                ),
            };
            Diagnostic::error(
                "usage",
                format!("there is no choice {}: {valid}", quoted(number)),
            )
            .hint("`:tree` shows them")
        })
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
            series(lists.into_iter().map(quoted), 12)
        ))
    }
}
