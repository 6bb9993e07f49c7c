//! Statements that must fail, and narration that must print nothing, for want of a name.

use foldhash::HashSet;

use super::Reviewer;
use crate::source::wording::{count, quoted};
use crate::source::{Diagnostic, Severity, Source, Span};
use crate::story::narration::Start;
use crate::story::program::{Action, Flaw, GoalId, Op, Statement, Story, Strategy};
use crate::story::symbols::Symbol;

const MAX_SIGNATURE_PARAMETERS: usize = 12;

impl Reviewer<'_> {
    pub(super) fn names(&mut self, strategy: &Strategy, severity: Severity) {
        let source = &strategy.source;
        for statement in &strategy.statements {
            let mut unbound = HashSet::default();
            for node in statement.action.expressions().into_iter().flatten() {
                if node.term == Op::Unbound && unbound.insert(node.span.of(source.text())) {
                    self.unbound(strategy, statement, node.span, severity);
                }
            }
            match &statement.action {
                Action::Narrate(template) => {
                    for path in template
                        .paths()
                        .filter(|path| matches!(path.start, Start::Unbound))
                    {
                        if unbound.insert(path.span.of(source.text())) {
                            self.unbound(strategy, statement, path.span, Severity::Warning);
                        }
                    }
                }
                Action::Fail(flaw, span) => self.flaw(source, *flaw, *span, severity),
                Action::Call {
                    name, goal: None, ..
                } => self.unknown_goal(source, *name, severity),
                Action::Call {
                    goal: Some(goal),
                    arguments,
                    ..
                } => self.arity(strategy, statement, *goal, arguments.len(), severity),
                _ => {}
            }
        }
    }

    fn flaw(&mut self, source: &Source, flaw: Flaw, span: Span, severity: Severity) {
        let (code, hint) = match flaw {
            Flaw::NameTaken => ("redefined", "give it another name"),
            Flaw::NotAnAttribute => (
                "not-an-attribute",
                "keep the value in an entity, as in `world.count := 1`; a query binds a name",
            ),
        };
        self.diagnostics.push_with(severity, || {
            Diagnostic::new(severity, code, flaw.message(span.of(source.text())))
                .at(source.place(span), "")
                .hint(hint)
        });
    }

    fn unknown_goal(&mut self, source: &Source, name: Span, severity: Severity) {
        let story = self.story;
        self.diagnostics.push_with(severity, || {
            let written = name.of(source.text());
            let message = format!("no goal is called {}", quoted(written));
            let error = Diagnostic::new(severity, "unknown-goal", message)
                .at(source.place(name), "so this always fails");
            let goals = story.goals.iter().map(|goal| goal.name);
            let advice = "write the goal, or `use` the file that has it";
            story.suggest(error, written, goals, advice)
        });
    }

    fn unbound(
        &mut self,
        strategy: &Strategy,
        statement: &Statement,
        span: Span,
        severity: Severity,
    ) {
        let story = self.story;
        let source = &strategy.source;
        self.diagnostics.push_with(severity, || {
            let written = span.of(source.text());
            let effect = if matches!(statement.action, Action::Narrate(_)) {
                "so this prints nothing"
            } else {
                "so this fails"
            };
            let diagnostic = Diagnostic::new(
                severity,
                "unbound",
                format!("no entity is called {} here", quoted(written)),
            );
            let local = strategy.slots[..statement.binds.end as usize]
                .iter()
                .flatten();
            let advice = match strategy.goal {
                Some(_) => "bind it first: with a query, as a parameter of the goal, or in `state`",
                None => "declare it, as in `character hero { … }`; text goes in \"quotes\"",
            };
            story.suggest(
                diagnostic.at(source.place(span), effect),
                written,
                local.chain(&story.entities).map(|binding| binding.name),
                advice,
            )
        });
    }

    fn arity(
        &mut self,
        strategy: &Strategy,
        statement: &Statement,
        first: GoalId,
        given: usize,
        severity: Severity,
    ) {
        let story = self.story;
        let goal = self.story.goal(first);
        if story
            .namesakes(Some(first))
            .all(|(_, goal)| goal.parameters.len() != given)
        {
            self.diagnostics.push_with(severity, || {
                let message = format!(
                    "{} takes {}, but is given {given}",
                    story.quoted(goal.name),
                    count(goal.parameters.len(), "argument")
                );
                Diagnostic::new(severity, "wrong-arguments", message)
                    .at(
                        strategy.source.place(statement.span),
                        "so this always fails",
                    )
                    .at(goal.place.clone(), "the goal")
                    .hint(format!("it is `{}`", story.signature(first)))
            });
        }
    }
}

impl Story {
    /// `name(type name, …)`.
    pub(in crate::story) fn signature(&self, goal: GoalId) -> String {
        let goal = self.goal(goal);
        let name = |symbol: Symbol| self.symbols.name(symbol);
        let parameters: Vec<String> = goal
            .parameters
            .iter()
            .take(MAX_SIGNATURE_PARAMETERS)
            .map(|it| format!("{} {}", name(it.kind), name(it.name)))
            .collect();
        format!("{}({})", name(goal.name), parameters.join(", "))
    }
}
