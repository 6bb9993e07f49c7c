//! Nests phrases into a file's tree, and reports those that are out of place.

use chumsky::span::SimpleSpan;

use super::context::{Level, Tokens};
use super::expression::too_deep;
use super::fault::Fault;
use super::phrase::{Phrase, read_expression, read_phrases};
use super::tree::{Strategy, TypeDeclaration};
use super::{Form, Goal, Kind, Statement, Unit};
use crate::source::limits::MAX_NESTING;
use crate::source::{Diagnostic, Diagnostics, Severity, Source, Span};

const IN_STRATEGY: &str = "narration, queries and subgoals go in `goal name() { strategy { … } }`";

pub(in crate::story) fn parse_file(source: &Source) -> (Unit, Diagnostics) {
    let tokens = Tokens::new(source.text(), Level::Declarations);
    let (phrases, faults) = read_phrases(&tokens);
    Assembler::new(source, &tokens, Level::Declarations).assemble(phrases, &faults)
}

/// Statements, or one expression.
pub(in crate::story) fn parse_typed(source: &Source) -> (Vec<Statement>, Diagnostics) {
    let tokens = Tokens::new(source.text(), Level::Statements);
    let (mut phrases, mut faults) = read_phrases(&tokens);
    match read_expression(&tokens) {
        Ok(run) if !faults.is_empty() => {
            phrases = vec![(Phrase::Statement(Form::Show(run)), tokens.covering(run))];
            faults.clear();
        }
        // Report whichever reading got further.
        Err(as_expression) => {
            if let (Some(one), Some(other)) = (faults.first(), as_expression.first())
                && one.at < other.at
            {
                faults = as_expression;
            }
        }
        _ => {}
    }
    let (unit, diagnostics) =
        Assembler::new(source, &tokens, Level::Statements).assemble(phrases, &faults);
    (unit.state, diagnostics)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Block {
    Type,
    State,
    Goal,
    Strategy,
    /// An entity's or a relationship's.
    Attributes,
    /// Its heading was wrong, so what it holds is checked and dropped.
    Broken,
}

pub(super) struct Assembler<'a> {
    pub(super) source: &'a Source,
    pub(super) tokens: &'a Tokens<'a>,
    level: Level,
    unit: Unit,
    open: Vec<(Block, Span)>,
    /// Where in `open` the outermost broken block is.
    broken: Option<usize>,
    pub(super) errors: Diagnostics,
    /// The last line with an error. More on that line are likely to follow from it.
    blamed_line: usize,
}

impl<'a> Assembler<'a> {
    fn new(source: &'a Source, tokens: &'a Tokens<'a>, level: Level) -> Self {
        Self {
            source,
            tokens,
            level,
            unit: Unit::default(),
            open: Vec::new(),
            broken: None,
            errors: Diagnostics::default(),
            blamed_line: 0,
        }
    }

    fn assemble(mut self, phrases: Vec<(Phrase, Span)>, faults: &[Fault]) -> (Unit, Diagnostics) {
        let mut faults = faults.iter();
        let mut last_fault = None;
        for (phrase, span) in phrases {
            if let Phrase::Skipped { .. } = phrase
                && let Some(fault) = faults.next()
                && last_fault.replace(fault.at) != Some(fault.at)
            {
                self.blamed_line = self.source.line_number(self.tokens.span(fault.at).start);
                self.errors.push_with(Severity::Error, || {
                    fault.diagnostic(self.tokens, self.source)
                });
            }
            self.add(phrase, span);
        }
        self.close_down_to(0, None);
        (self.unit, self.errors)
    }

    fn diagnostic(&self, span: Span, message: &str, hint: &str) -> Diagnostic {
        Diagnostic::error("syntax", message)
            .at(self.source.place(span), "")
            .hint(hint)
    }

    pub(super) fn error(&mut self, span: Span, message: &str, hint: &str) {
        self.errors.push(self.diagnostic(span, message, hint));
    }

    /// Whether a misplaced phrase is reported: only the first of its line is, and none in a broken block.
    fn blames(&mut self, span: Span) -> bool {
        let line = self.source.line_number(span.start);
        self.broken.is_none() && std::mem::replace(&mut self.blamed_line, line) != line
    }

    fn misplaced(&mut self, span: Span, message: &str, hint: &str) {
        if self.blames(span) {
            self.error(span, message, hint);
        }
    }

    fn innermost(&self) -> Option<Block> {
        let typed = (self.level == Level::Statements).then_some(Block::Strategy);
        self.open.last().map(|&(block, _)| block).or(typed)
    }

    fn enter(&mut self, mut block: Block, heading: Span) {
        if self.open.len() == MAX_NESTING && self.broken.is_none() {
            self.errors.push(too_deep(self.source, heading));
            self.statements().push(Statement {
                form: Form::End,
                span: heading,
            });
            block = Block::Broken;
        }
        if block == Block::Broken {
            self.broken.get_or_insert(self.open.len());
        }
        self.open.push((block, heading));
    }

    fn leave(&mut self) {
        if let Some(&(Block::Attributes, span)) = self.open.last() {
            self.statements().push(Statement {
                form: Form::End,
                span,
            });
        }
        self.open.pop();
        self.broken = self.broken.filter(|&at| at < self.open.len());
    }

    /// Ends the blocks that cannot hold the phrase at `next`, or the end of the text.
    fn close_down_to(&mut self, depth: usize, next: Option<Span>) {
        // An unclosed string or comment swallows braces, and has been reported.
        if let Some(&(_, heading)) = self.open.get(depth..).and_then(<[_]>::last)
            && self.broken.is_none()
            && !self.tokens.has_unclosed
        {
            self.errors.push_with(Severity::Error, || {
                let error = Diagnostic::error("syntax", "this block is never closed");
                let error = error
                    .at(self.source.place(heading), "it opens here")
                    .hint("add the missing `}`");
                match next {
                    Some(next) => error.at(self.source.place(next), "it must end before this"),
                    None => error,
                }
            });
        }
        while self.open.len() > depth {
            self.leave();
        }
    }

    fn statements(&mut self) -> &mut Vec<Statement> {
        let in_goal = self
            .open
            .first()
            .is_some_and(|&(block, _)| block == Block::Goal);
        match self
            .unit
            .goals
            .last_mut()
            .and_then(|goal| goal.strategies.last_mut())
        {
            Some(strategy) if in_goal => &mut strategy.statements,
            _ => &mut self.unit.state,
        }
    }

    fn add(&mut self, phrase: Phrase, span: Span) {
        match phrase {
            Phrase::Statement(form) => self.statement(form, span),
            Phrase::Close if !self.open.is_empty() => self.leave(),
            Phrase::Close if self.tokens.has_unclosed => {}
            Phrase::Close => {
                if self.blames(span) {
                    let error = self.diagnostic(
                        span,
                        "this `}` closes nothing",
                        "remove it, or add its `{`",
                    );
                    self.errors.push(error.edit(self.source.place(span), ""));
                }
            }
            Phrase::Skipped { first, opens } => {
                if first == Kind::Goal && opens {
                    self.close_down_to(0, Some(span));
                }
                if opens {
                    self.enter(Block::Broken, span);
                }
            }
            Phrase::Field(field) => match (self.innermost(), self.unit.types.last_mut()) {
                (Some(Block::Type), Some(declaration)) => declaration.fields.push(field),
                _ => {
                    if self.blames(span) {
                        let error = self.diagnostic(
                            span,
                            "`:` belongs in a `type`",
                            "`:=` sets an attribute",
                        );
                        let colon = self.tokens.span(self.tokens.within(span).start + 1);
                        self.errors.push(error.edit(self.source.place(colon), ":="));
                    }
                }
            },
            _ if self.level == Level::Statements => {
                let message = "only statements and expressions can be typed here";
                self.misplaced(
                    span,
                    message,
                    "add it to the story's file, which is reloaded when you save",
                );
                self.enter(Block::Broken, span);
            }
            Phrase::Strategy(label) => self.strategy(label, span),
            _ => self.declaration(phrase, span),
        }
    }

    fn declaration(&mut self, phrase: Phrase, span: Span) {
        self.close_down_to(0, Some(span));
        match phrase {
            Phrase::Header { .. } if self.unit.title.is_some() => {
                self.error(
                    span,
                    "this story already has a title",
                    "keep one `story` line",
                );
            }
            Phrase::Header { title, seed } => {
                self.unit.title = Some(title);
                self.unit.seed = seed;
            }
            Phrase::Use(path) => self.unit.uses.push(path),
            Phrase::Relationship(field) => {
                if let Some(required) = field.required {
                    let message = "a relationship's attribute cannot be required";
                    let error = self.diagnostic(
                        required,
                        message,
                        "most pairs have no relationship at all: remove this",
                    );
                    self.errors
                        .push(error.edit(self.source.place(required), ""));
                }
                self.unit.relationships.push(field);
            }
            Phrase::Type(name) => {
                self.unit.types.push(TypeDeclaration {
                    name,
                    fields: Vec::new(),
                });
                self.enter(Block::Type, span);
            }
            Phrase::Goal {
                name,
                parameters,
                label,
            } => {
                self.unit.goals.push(Goal {
                    name,
                    parameters,
                    label,
                    strategies: Vec::with_capacity(1),
                });
                self.enter(Block::Goal, span);
            }
            _ => self.enter(Block::State, span),
        }
    }

    fn strategy(&mut self, label: Option<Span>, heading: Span) {
        self.close_down_to(1, Some(heading));
        match (self.innermost(), self.unit.goals.last_mut()) {
            (Some(Block::Goal), Some(goal)) => {
                goal.strategies.push(Strategy {
                    heading,
                    label,
                    statements: Vec::with_capacity(1),
                });
                self.enter(Block::Strategy, heading);
            }
            _ => {
                self.misplaced(
                    heading,
                    "a strategy belongs inside a goal",
                    "is there a `}` too many above it?",
                );
                self.enter(Block::Broken, heading);
            }
        }
    }

    fn statement(&mut self, form: Form<SimpleSpan>, span: Span) {
        let opens = matches!(form, Form::Entity(_) | Form::Relationship(_));
        let assigns = opens || matches!(form, Form::Assignment { .. } | Form::Gendered { .. });
        let objection = match self.innermost() {
            Some(Block::Strategy | Block::Broken) => None,
            Some(Block::State | Block::Attributes) if assigns => None,
            Some(Block::State) => Some((
                "`state` holds only entities, relationships and assignments",
                IN_STRATEGY,
            )),
            Some(Block::Attributes) => {
                Some(("this block holds only assignments", "is its `}` missing?"))
            }
            Some(Block::Goal) => Some((
                "a goal holds only strategies",
                "put `strategy { … }` round its statements",
            )),
            Some(Block::Type) => Some((
                "a type holds only attributes and their types",
                "write `age: number`",
            )),
            None if assigns => Some((
                "this is outside `state` and any goal",
                "put `state { … }` round it",
            )),
            None => Some(("this is outside any goal", IN_STRATEGY)),
        };
        if let Some((message, hint)) = objection {
            self.misplaced(span, message, hint);
        }
        let form = self
            .arranged(form)
            .filter(|_| objection.is_none() && self.broken.is_none());
        let block = if form.is_some() {
            Block::Attributes
        } else {
            Block::Broken
        };
        if let Some(form) = form {
            self.statements().push(Statement { form, span });
        }
        if opens {
            self.enter(block, span);
        }
    }
}
