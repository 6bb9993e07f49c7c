//! Finds mistakes without rolling anything. Where it cannot be sure, it says nothing.

mod draws;
mod endings;
mod prose;
mod tables;
mod undefined;
mod usage;

use hashbrown::{HashMap, HashSet};

use super::graph::{Effects, Graph};
use crate::grammar::engine::State;
use crate::grammar::import::HELPER_MARK;
use crate::grammar::program::{Assign, AssignId, Code, NameId, Program, Write};
use crate::grammar::{Grammar, Step};
use crate::source::limits::{Limits, Stop};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Format, Holds, Place, Source};

pub(crate) struct Finding {
    pub(crate) diagnostic: Diagnostic,
    /// What it is about. With its code and file, that makes it known again when lines have moved.
    subject: String,
    /// Whether loading the file warns of it too.
    is_slip: bool,
}

impl Finding {
    fn identity(&self) -> (&str, Option<&str>, &str) {
        (
            self.diagnostic.code(),
            self.diagnostic.file(),
            &self.subject,
        )
    }
}

/// How many of the findings `now` were not among those `before`.
pub(crate) fn count_new(before: &[Finding], now: &[Finding]) -> usize {
    let mut gained: HashMap<_, isize> = HashMap::new();
    for (findings, sign) in [(before, -1), (now, 1)] {
        for finding in findings.iter().filter(|finding| !finding.is_slip) {
            *gained.entry(finding.identity()).or_default() += sign;
        }
    }
    gained
        .into_values()
        .filter_map(|gain| usize::try_from(gain).ok())
        .sum()
}

/// One step of the script.
#[derive(Clone, Copy)]
enum Line {
    Statement(AssignId),
    Printed(Code),
    Muted(Code),
}

impl Line {
    fn statement(&self) -> Option<AssignId> {
        match *self {
            Self::Statement(id) => Some(id),
            Self::Printed(_) | Self::Muted(_) => None,
        }
    }
}

struct Checker<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    limits: &'a Limits,
    script: Vec<Line>,
    graph: Graph<'a>,
    effects: Effects,
    /// Names with a value that cannot be looked into, such as a statement with an error in it.
    opaque: HashSet<NameId>,
    /// For each name, the statements on lines of their own that define it.
    statements: HashMap<NameId, Vec<AssignId>>,
    findings: Vec<Finding>,
}

/// The findings, in the order of the files. With a state, what it defines takes the place of the files' lists.
pub(crate) fn check(
    grammar: &Grammar,
    state: Option<&State>,
    limits: &Limits,
) -> Result<Vec<Finding>, Diagnostic> {
    let program = &grammar.program;
    let (script, opaque) = script(grammar, state);
    let codes = script.iter().map(|line| match *line {
        Line::Statement(id) => program.assign(id).code,
        Line::Printed(code) | Line::Muted(code) => code,
    });
    let graph = Graph::new(program, codes, None, limits);
    let effects = Effects::new(&graph, graph.ops.iter().copied());
    let mut statements: HashMap<_, Vec<_>> = HashMap::new();
    for id in script.iter().filter_map(Line::statement) {
        statements
            .entry(program.assign(id).name)
            .or_default()
            .push(id);
    }
    let mut checker = Checker {
        grammar,
        program,
        limits,
        script,
        graph,
        effects,
        opaque,
        statements,
        findings: Vec::new(),
    };
    let passes = [
        Checker::find_undefined,
        Checker::find_unused,
        Checker::find_redefined,
        Checker::find_endless,
        Checker::find_faulty_tables,
        Checker::find_overdrawn,
        Checker::find_slips,
    ];
    for pass in passes {
        pass(&mut checker);
        if limits.interrupted() {
            return Err(Stop::Interrupted.diagnostic(""));
        }
    }
    Ok(in_order(checker.findings, grammar))
}

/// The lines to check, and the names whose values cannot be looked into.
fn script(grammar: &Grammar, state: Option<&State>) -> (Vec<Line>, HashSet<NameId>) {
    let program = &grammar.program;
    // Properties are defined from the start, and nobody wrote them to be used.
    let property = |id| Line::Muted(program.assign(id).code);
    let mut script: Vec<Line> = program.properties().map(property).collect();
    let mut opaque = HashSet::new();
    for step in &grammar.script {
        match *step {
            Step::Assign(id) => script.push(Line::Statement(id)),
            Step::Print(line) => script.push(Line::Printed(line.code)),
            Step::Muted(line) => script.push(Line::Muted(line.code)),
            Step::Broken(name, _) => _ = opaque.insert(name),
        }
    }
    let Some(state) = state else {
        return (script, opaque);
    };

    let written: HashSet<AssignId> = script.iter().filter_map(Line::statement).collect();
    let is_typed = |id: &AssignId| {
        !written.contains(id)
            && !program.is_property(*id)
            && program.source(program.assign(*id).code).path().is_none()
    };
    let typed = |name: NameId| state.slot(name).origin.filter(is_typed);
    script.retain(|line| {
        let assign = line.statement().map(|id| program.assign(id));
        assign.is_none_or(|assign| {
            typed(assign.name).is_none()
                && (state.is_defined(assign.name) || assign.operator.evaluates())
        })
    });
    script.extend(program.names.ids().filter_map(typed).map(Line::Statement));
    opaque.extend(
        program
            .names
            .ids()
            .filter(|&name| state.is_defined(name) && state.slot(name).origin.is_none()),
    );
    (script, opaque)
}

/// A cell of a table belongs to two lists, and its mistake is told once.
fn in_order(mut findings: Vec<Finding>, grammar: &Grammar) -> Vec<Finding> {
    let files: HashMap<&str, usize> = grammar
        .files
        .iter()
        .map(|file| file.source.name())
        .zip(0..)
        .collect();
    let place = |finding: &Finding| {
        let place = finding.diagnostic.place()?;
        let file = files.get(place.source.name()).copied();
        Some((file.unwrap_or(usize::MAX), place.span))
    };
    findings.sort_by_cached_key(place);
    findings
        .dedup_by(|later, kept| place(later) == place(kept) && later.identity() == kept.identity());
    findings
}

impl<'a> Checker<'a> {
    fn report(&mut self, subject: impl Into<String>, diagnostic: Diagnostic) {
        let subject = subject.into();
        // The user cannot mend a list that an importer made for its own use.
        let mut segments = subject.trim_start_matches(['(', '{']).split('/');
        let is_in_import = |place: &Place| self.grammar.has_helpers_from(&place.source);
        // Nor is a table unused if it is only drawn or picked from through such lists.
        let is_made = (segments.any(|segment| segment.starts_with(HELPER_MARK))
            || diagnostic.code() == "unused")
            && diagnostic.place().is_some_and(is_in_import);
        if !is_made {
            self.findings.push(Finding {
                is_slip: false,
                diagnostic,
                subject,
            });
        }
    }

    /// Comes last, to take out the findings that only follow from a slip.
    fn find_slips(&mut self) {
        let defined = |name| self.graph.is_defined(name) || self.opaque.contains(&name);
        let slips = self.grammar.slips(&defined);
        self.findings
            .retain(|finding| !slips.iter().any(|slip| slip.explains(&finding.diagnostic)));
        self.findings.extend(slips.into_iter().map(|slip| Finding {
            subject: slip.diagnostic.message().to_owned(),
            diagnostic: slip.diagnostic,
            is_slip: true,
        }));
    }

    fn name(&self, name: NameId) -> &'a str {
        self.program.names.text(name)
    }

    fn quoted(&self, name: NameId) -> String {
        quoted(self.name(name))
    }

    /// Every assignment that is looked at, those in place included.
    fn assigns(&self) -> Vec<&'a Assign> {
        let assign = |&code: &Code| match self.program.describe(code).write? {
            Write::Assign(assign) => Some(assign),
            Write::Pop(_) => None,
        };
        self.graph.ops.iter().filter_map(assign).collect()
    }

    /// Whether only statements on lines of their own give a name its value.
    fn has_only_statements(&self, name: NameId) -> bool {
        let count = self.statements.get(&name).map(Vec::len);
        count == Some(self.graph.definitions(name).len()) && !self.opaque.contains(&name)
    }

    fn last_statement(&self, name: NameId) -> Option<&'a Assign> {
        Some(self.program.assign(*self.statements.get(&name)?.last()?))
    }

    fn place(&self, assign: &Assign) -> Place {
        self.program.place(assign.code)
    }

    /// The texts that the script evaluates, each with the number of its step.
    fn evaluated(&self) -> Vec<(u32, Code)> {
        let program = self.program;
        let mut texts = Vec::new();
        for (step, line) in (0..).zip(&self.script) {
            match *line {
                Line::Statement(id) if !program.assign(id).operator.evaluates() => {}
                Line::Statement(id) => texts.push((step, program.assign(id).code)),
                Line::Printed(code) | Line::Muted(code) => texts.push((step, code)),
            }
        }
        texts
    }
}

/// Whether a file is a table from a book or spreadsheet, and so was not written with brackets in mind.
fn is_imported_table(source: &Source, grammar: &Grammar) -> bool {
    let is_import = || {
        grammar
            .files
            .iter()
            .any(|file| file.dialect.is_none() && file.source.is(source))
    };
    Format::for_extension(&source.extension()).any(|format| format.holds == Holds::Tables)
        && is_import()
}
