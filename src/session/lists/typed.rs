//! Compiles and runs what is typed, and says what it has made.

use super::ListsSession;
use super::provenance::Lineage;
use super::selection::Selection;
use crate::chance::dice::Dice;
use crate::grammar::misspelt;
use crate::grammar::program::{AssignId, Code, Compiled, Line};
use crate::grammar::slips::{self, Known, Suspects};
use crate::grammar::syntax::{
    AssignmentHead, Dialect, Notation, Operator, Parser, assignment_head,
};
use crate::session::{Arrival, Context, PROMPT, Reply, Styled};
use crate::source::wording::{clip, count, quoted};
use crate::source::{Diagnostic, Diagnostics, Role, Source, Span};

/// How much typed text a hint repeats.
const MAX_ECHO_CHARS: usize = 60;
/// The same, where the hint puts a name before it.
const MAX_ECHO_ITEMS_CHARS: usize = 40;
/// How much of a new selection's value is shown.
const MAX_VALUE_CHARS: usize = 200;

impl ListsSession {
    pub(super) fn run_typed(
        &mut self,
        source: &Source,
        arrival: Arrival,
        context: &mut Context<'_>,
    ) -> Result<(), Diagnostic> {
        let detects = arrival == Arrival::Pasted && self.session_state.dialect == Dialect::V2017;
        let assumed = (!detects).then_some(self.session_state.dialect);
        let mut parser = Parser::new(source, assumed).with_open_lists();
        let mut suspects = Suspects::new(source, assumed);
        let first = self.grammar.program.end();
        let mut diagnostics = Diagnostics::default();
        let mut statements = Vec::new();
        while let Some(statement) = parser.next_statement(&mut diagnostics) {
            suspects.consider(&statement);
            statements.push(self.grammar.program.compile(source, &statement));
        }
        self.conclude_compiling(first, Some(&suspects), diagnostics, context.reply)?;
        let is_warned = context.reply.diagnostics().next().is_some();
        for statement in &statements {
            match *statement {
                Compiled::Assign(id) => self.assign(id, context)?,
                Compiled::Text(line) => self.roll_typed(line, context)?,
                Compiled::Broken(_) | Compiled::Load(_) => {}
            }
        }
        if let [Compiled::Text(_)] = statements[..]
            && !is_warned
        {
            self.hint_at_slips(source.text().trim(), context.reply);
        }
        Ok(())
    }

    /// Reports what compiling typed text found, and fails if that includes an error.
    fn conclude_compiling(
        &mut self,
        first: Code,
        suspects: Option<&Suspects>,
        mut diagnostics: Diagnostics,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        let program = &self.grammar.program;
        self.state.fit(program);
        let defined = |name| {
            program.names.definitions(name) > 0
                && (self.state.is_defined(name) || !self.file_lists.contains_key(&name))
        };
        let known = Known::new(program, &defined);
        let slips = suspects.map_or_else(Vec::new, |suspects| suspects.slips(&known));
        let mut misspelt = Diagnostics::default();
        misspelt::warn(program, first, defined, &mut misspelt);
        slips::warn(slips, misspelt, &mut diagnostics);
        self.grammar.warn_of_unclear_names(first, &mut diagnostics);
        let mut all = diagnostics.into_vec();
        let last_error = all
            .iter()
            .rposition(Diagnostic::is_error)
            .map(|at| all.remove(at));
        for diagnostic in all {
            reply.report(diagnostic);
        }
        last_error.map_or(Ok(()), Err)
    }

    /// Compiles part of a typed line as text.
    pub(super) fn compile_typed(
        &mut self,
        source: &Source,
        span: Span,
        reply: &mut Reply,
    ) -> Result<Line, Diagnostic> {
        let first = self.grammar.program.end();
        let mut diagnostics = Diagnostics::default();
        let text = span.of(source.text());
        if assignment_head(text, Dialect::V2017).is_some()
            && self.session_state.dialect == Dialect::V2017
        {
            let error =
                Diagnostic::error("usage", "this command takes text, and that is a statement");
            return Err(error.hint(format!(
                "in brackets it is text: `({})`",
                clip(text, MAX_ECHO_CHARS)
            )));
        }
        self.hint_at_slips(text, reply);
        let line =
            self.grammar
                .compile_text(source, span, self.session_state.dialect, &mut diagnostics);
        self.conclude_compiling(first, None, diagnostics, reply)?;
        line.ok_or_else(|| Diagnostic::error("syntax", "this text cannot be read"))
    }

    /// Compiles text that was typed earlier, whose warnings have been given.
    pub(super) fn compile_again(
        &mut self,
        text: &str,
        notation: Notation,
    ) -> Result<Line, Diagnostic> {
        let source = Source::new(PROMPT, text);
        let line = self.grammar.compile_text(
            &source,
            Span::new(0, source.text().len()),
            notation,
            &mut Diagnostics::default(),
        );
        line.ok_or_else(|| Diagnostic::error("syntax", format!("{} cannot be read", quoted(text))))
    }

    /// Remarks on text that was probably meant as something else.
    fn hint_at_slips(&self, typed: &str, reply: &mut Reply) {
        if self.find_defined(typed).is_some() {
            reply.remark(format!(
                "to pick from that list, put it in brackets: ({typed})"
            ));
        } else if let Some(AssignmentHead {
            name,
            operator: Operator::Define,
            length,
            ..
        }) = assignment_head(typed, Dialect::V2015)
            && typed[length..].starts_with(' ')
            && !typed.contains("::")
        {
            reply.remark(format!(
                "that was text; to define a list, use two colons: {name} ::{}",
                clip(&typed[length..], MAX_ECHO_ITEMS_CHARS)
            ));
        } else if Dice::parse(typed).is_some_and(|dice| dice.is_random()) {
            reply.remark(format!(
                "to throw dice, put them in double square brackets: [[{}]]",
                clip(typed, MAX_ECHO_CHARS)
            ));
        } else if matches!(typed, "help" | "quit" | "exit") {
            reply.remark(format!(
                "that was text; commands start with a colon: :{}",
                typed.replace("exit", "quit")
            ));
        }
    }

    fn assign(&mut self, id: AssignId, context: &mut Context<'_>) -> Result<(), Diagnostic> {
        let line = self.grammar.program.assign_line(id);
        let tracer = self.evaluate_at_random(line, context)?;
        let effects = self.record_changes(&tracer, &Lineage::default());
        self.forget_draws_from_rebound(&effects);
        self.report_notices(context.reply);
        self.confirm(id, context.reply);
        Ok(())
    }

    pub(super) fn confirm_if_in_use(&self, selection: &Selection, reply: &mut Reply) {
        let name = self.grammar.program.assign(selection.origin).name;
        if self.state.slot(name).origin == Some(selection.origin) {
            self.confirm(selection.origin, reply);
        }
    }

    /// Says what an assignment has made.
    fn confirm(&self, id: AssignId, reply: &mut Reply) {
        let assign = self.grammar.program.assign(id);
        let contents = self.state.contents(&self.grammar.program, assign.name);
        let name = Styled::new(Role::Name, self.name(assign.name));
        reply.styled_remark(match assign.operator {
            Operator::Select | Operator::SelectEvaluated => name
                .and(Role::Faint, " = ")
                .and(Role::Plain, clip(&contents.shown(0), MAX_VALUE_CHARS)),
            Operator::Define | Operator::DefineEvaluated => {
                name.and(Role::Faint, format!(": {}", count(contents.len(), "item")))
            }
        });
    }
}
