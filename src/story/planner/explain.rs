//! Says in a writer's words why a statement failed.

use super::execute::Reason;
use super::{Observer, Planner, Step};
use crate::source::limits::Stop;
use crate::source::wording::{quoted, series};
use crate::source::{Place, Source, Span};
use crate::story::describe::{Describer, excerpt};
use crate::story::evaluate::{Cause, Failure, View, span_of};
use crate::story::program::{Action, Code, Flaw, Op};
use crate::story::query::{Cursor, Query, conjuncts};

/// Where a strategy got furthest before it failed.
pub(in crate::story) struct Obstacle {
    /// The number of the statement at each depth. Greater is further.
    progress: Vec<u32>,
    /// The subgoal statements that led there, then the statement itself.
    pub(in crate::story) statements: Vec<Place>,
    /// The part of it that is at fault.
    pub(in crate::story) place: Place,
    pub(in crate::story) cause: String,
}

/// A failure in a subgoal deeper than this is explained only if there is no other.
const MAX_EXPLAINED_DEPTH: usize = 12;
/// A query with more conditions than this is not tried again with fewer.
const MAX_CONDITIONS: usize = 24;
/// How many of each a message lists.
const MAX_MEMBERS: usize = 6;
const MAX_TYPES: usize = 8;
const MAX_NAMES: usize = 6;
const MAX_FACTS: usize = 3;

impl Planner<'_> {
    pub(super) fn note_obstacle(&mut self, reason: &Reason) {
        let Observer::Obstacle(best) = &self.observer else {
            return;
        };
        if best.is_some() && self.frame(self.at).depth as usize >= MAX_EXPLAINED_DEPTH {
            return;
        }
        let mut steps: Vec<Step> =
            std::iter::successors(Some(self.at), |&step| self.caller(step)).collect();
        steps.reverse();
        steps.drain(steps.len().min(MAX_EXPLAINED_DEPTH) - 1..steps.len() - 1);
        let progress: Vec<u32> = steps.iter().map(|step| step.index).collect();
        if best.as_ref().is_some_and(|best| best.progress >= progress) {
            return;
        }
        let place = |planner: &Self, step, span| planner.frame(step).strategy.source.place(span);
        let statements = steps
            .iter()
            .map(|&step| place(self, step, self.statement(step).span))
            .collect();
        let (span, cause) = self.explain(reason);
        self.observer = Observer::Obstacle(Some(Obstacle {
            progress,
            statements,
            place: place(self, self.at, span),
            cause,
        }));
    }

    /// For the present statement, which has just failed.
    pub(super) fn explain(&mut self, reason: &Reason) -> (Span, String) {
        let statement = self.statement(self.at);
        let source = &self.frame(self.at).strategy.source;
        let name = |symbol| quoted(self.story.symbols.name(symbol));
        let cause = match (reason, &statement.action) {
            (Reason::Expression(failure), _) => {
                return (
                    failure.span,
                    describe_failure(failure, source, self.describer()),
                );
            }
            (Reason::Flaw(flaw, span), _) => return (*span, flaw.message(span.of(source.text()))),
            (Reason::UnknownGoal(span), _) => {
                return (*span, format!("no goal is called {}", code(source, *span)));
            }
            (Reason::NoStrategies(goal), _) => {
                format!("{} has no strategies", name(self.story.goal(*goal).name))
            }
            (Reason::Refused(attribute, value), _) => {
                format!(
                    "the declared types do not let {} be {}",
                    name(*attribute),
                    self.describer().value(value, MAX_MEMBERS)
                )
            }
            (Reason::WrongArguments(goal, given), _) => {
                let list = |kinds: Vec<String>| {
                    if kinds.is_empty() {
                        "nothing".into()
                    } else {
                        series(kinds, MAX_TYPES)
                    }
                };
                let goal = self.story.goal(*goal);
                let wanted = list(
                    goal.parameters
                        .iter()
                        .map(|parameter| name(parameter.kind))
                        .collect(),
                );
                let given = list(given.iter().map(|&kind| name(kind)).collect());
                format!("{} takes {wanted}, but is given {given}", name(goal.name))
            }
            (Reason::Unmet, Action::Query(query)) => {
                // Asking again must not change what the search goes on to do.
                let random = self.random.clone();
                let explained = self.unmet(query, source);
                self.random = random;
                return explained
                    .ok()
                    .flatten()
                    .unwrap_or((statement.span, "no entities meet its conditions".into()));
            }
            (Reason::Unmet, _) => "it fails".into(),
        };
        (statement.span, cause)
    }

    fn unmet(&mut self, query: &Query, source: &Source) -> Result<Option<(Span, String)>, Stop> {
        let every = query.every().unwrap_or_default();
        let some = query.some().unwrap_or_default();
        if query.parameters().is_empty() {
            return Ok(self.untrue(every, source)?.or(self.untrue(some, source)?));
        }
        let statement = self.statement(self.at);
        let mut kinds = query.parameters().iter().map(|parameter| parameter.kind);
        if let Some(kind) = kinds.find(|&kind| self.state.world.of_kind(kind).is_empty()) {
            return Ok(Some((
                statement.span,
                format!(
                    "there is no entity of type {}",
                    quoted(self.story.symbols.name(kind))
                ),
            )));
        }
        if self.probe(self.at, |probe, _| query.find_exception(probe))? {
            let bindings = self.bindings(self.at.frame, statement.binds.clone());
            return Ok(self
                .untrue(every, source)?
                .map(|(span, cause)| (span, format!("with {bindings}, {cause}"))));
        }
        let slots = &self.frame(self.at).strategy.slots
            [statement.binds.start as usize..statement.binds.end as usize];
        let names = series(
            slots
                .iter()
                .flatten()
                .map(|binding| quoted(self.story.symbols.name(binding.name))),
            MAX_NAMES,
        );
        for (index, part) in conjuncts(some).into_iter().enumerate().take(MAX_CONDITIONS) {
            // In a chain of `and`, the conditions so far are an expression that ends just after this one.
            let end = part.end + usize::from(index > 0);
            if some[end - 1].size as usize != end {
                continue;
            }
            let fewer = query.asking(&some[..end]);
            if !self.probe(self.at, |probe, random| {
                Cursor::new(&fewer, probe.world).next(&fewer, probe, random)
            })? {
                let span = span_of(&some[part]);
                let also = if index > 0 {
                    ", along with the conditions before it"
                } else {
                    ""
                };
                return Ok(Some((
                    span,
                    format!(
                        "no choice of {names} makes {} true{also}",
                        code(source, span)
                    ),
                )));
            }
        }
        Ok(None)
    }

    /// The first condition that is not true, with the attributes that it read.
    fn untrue(&mut self, whole: &Code, source: &Source) -> Result<Option<(Span, String)>, Stop> {
        let first_slot = self.frame(self.at).first_slot as usize;
        let describer = Describer::new(self.story, &self.state.world);
        let view = View {
            world: &self.state.world,
            slots: &self.slots[first_slot..],
            rolled: &self.rolled,
        };
        let mut evaluate = |code: &Code| self.evaluator.value(code, view, &mut self.budget);
        for condition in conjuncts(whole).into_iter().map(|part| &whole[part]) {
            let span = span_of(condition);
            let value = match evaluate(condition)? {
                Ok(value) if value.boolean() == Some(true) => continue,
                Ok(value) => value,
                Err(failure) => {
                    return Ok(Some((
                        failure.span,
                        describe_failure(&failure, source, describer),
                    )));
                }
            };
            let mut facts = Vec::new();
            let mut end = condition.len() - 1;
            while end > 0 && facts.len() < MAX_FACTS {
                let node = &condition[end - 1];
                let is_read = matches!(node.term, Op::Attribute(_) | Op::Link(..));
                let start = end - if is_read { node.size as usize } else { 1 };
                if is_read
                    && !matches!(condition[end].term, Op::Attribute(_))
                    && let Ok(value) = evaluate(&condition[start..end])?
                {
                    facts.push(format!(
                        "{} is {}",
                        code(source, node.span),
                        describer.value(&value, MAX_MEMBERS)
                    ));
                }
                end = start;
            }
            facts.reverse();
            facts.dedup();
            let because = if facts.is_empty() {
                String::new()
            } else {
                format!(": {}", series(facts, MAX_FACTS))
            };
            return Ok(Some((
                span,
                format!(
                    "{} is {}{because}",
                    code(source, span),
                    describer.value(&value, MAX_MEMBERS)
                ),
            )));
        }
        Ok(None)
    }
}

fn code(source: &Source, span: Span) -> String {
    quoted(&excerpt(source, span))
}

fn describe_failure(failure: &Failure, source: &Source, describer: Describer) -> String {
    let written = code(source, failure.span);
    let misfit = |value, wanted| match describer.value(value, MAX_MEMBERS) {
        shown if written.trim_matches('`') == shown => format!("{written} is not {wanted}"),
        shown => format!("{written} is {shown}, not {wanted}"),
    };
    match &failure.cause {
        Cause::Unbound => format!("no entity is called {written}"),
        Cause::NotEntity(value) => misfit(value, "an entity"),
        Cause::NotNumber(value) => misfit(value, "a number"),
        Cause::NotBoolean(value) => misfit(value, "true or false"),
        Cause::DividedByZero => format!("{written} divides by zero"),
        Cause::TooLarge => format!("{written} is too large a number"),
    }
}

impl Flaw {
    pub(in crate::story) fn message(self, name: &str) -> String {
        match self {
            Self::NameTaken => {
                format!(
                    "{} already names an entity, so a new one cannot be called that",
                    quoted(name)
                )
            }
            Self::NotAnAttribute => {
                format!("{} is not an attribute, so it cannot be set", quoted(name))
            }
        }
    }
}
