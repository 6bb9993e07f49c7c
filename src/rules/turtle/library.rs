//! The procedures that a drawing calls, each compiled when it is first needed.

use std::cell::OnceCell;
use std::sync::Arc;

use foldhash::HashMap;

use super::compile::compile;
use super::vocabulary::{Command, REPEAT, turtle_words};
use crate::rules::suggest::suggest;
use crate::rules::syntax::Line;
use crate::rules::{Procedure, Program};
use crate::source::wording::{count, quoted, series};
use crate::source::{Diagnostic, Diagnostics, NearNames, Place, Severity, Span};

const MAX_INPUTS_NAMED: usize = 6;
const MAX_INPUTS_IN_EXAMPLE: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) enum Value {
    Number(f64),
    /// An index into [`Library::texts`].
    Text(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    Do(Command),
    /// An index into [`Library::routines`].
    Call(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Push(Value),
    Input(u32),
    Operate(char),
    Negate,
    Act(Action),
    /// Counts down the number on the stack; when it is used up, drops it and goes to `exit`.
    Repeat {
        exit: u32,
    },
    Jump(u32),
}

pub(super) struct Routine<'a> {
    pub(super) procedure: &'a Arc<Procedure>,
    pub(super) ops: Vec<Op>,
    /// By op: its line, and its span.
    pub(super) places: Vec<(&'a Line, Span)>,
}

impl<'a> Routine<'a> {
    fn new(procedure: &'a Arc<Procedure>) -> Self {
        Self {
            procedure,
            ops: Vec::new(),
            places: Vec::new(),
        }
    }

    pub(super) fn place(&self, op: usize) -> Place {
        let (line, span) = self.places[op];
        line.at(span)
    }
}

/// The procedures that one drawing can reach, and the mistakes found on the way.
pub(in crate::rules) struct Library<'a> {
    program: &'a Program,
    pub(super) routines: Vec<Routine<'a>>,
    pub(super) texts: Vec<String>,
    pub(in crate::rules) found: Diagnostics,
    by_name: HashMap<&'a str, u32>,
    compiled: usize,
    near: OnceCell<NearNames<'a>>,
}

impl<'a> Library<'a> {
    pub(in crate::rules) fn new(program: &'a Program) -> Self {
        Self {
            program,
            routines: Vec::new(),
            texts: Vec::new(),
            found: Diagnostics::default(),
            by_name: HashMap::default(),
            compiled: 0,
            near: OnceCell::new(),
        }
    }

    /// What `word` does, with every procedure that it can reach made ready.
    pub(super) fn action(&mut self, word: &str) -> Option<Action> {
        let action = self.look_up(word);
        self.compile_waiting();
        action
    }

    /// Makes ready some commands that have no name, and gives the index of their routine.
    pub(in crate::rules) fn adopt(&mut self, commands: &'a Arc<Procedure>) -> u32 {
        let index = self.routines.len() as u32;
        self.routines.push(Routine::new(commands));
        self.compile_waiting();
        index
    }

    fn compile_waiting(&mut self) {
        while self.compiled < self.routines.len() {
            compile(self, self.compiled);
            self.compiled += 1;
        }
    }

    pub(in crate::rules) fn knows(&mut self, word: &str) -> bool {
        self.action(word).is_some()
    }

    /// For each procedure made ready, those that it calls whatever its inputs are.
    pub(in crate::rules) fn sure_calls(&self) -> (Vec<&'a Arc<Procedure>>, Vec<Vec<u32>>) {
        let calls = |routine: &Routine| {
            let mut called = Vec::new();
            let mut next = 0;
            while let Some(&op) = routine.ops.get(next) {
                match op {
                    Op::Act(Action::Call(callee)) => called.push(callee),
                    Op::Repeat { exit }
                        if !matches!(routine.ops[next - 1], Op::Push(Value::Number(1.0..))) =>
                    {
                        next = next.max(exit as usize - 1);
                    }
                    _ => {}
                }
                next += 1;
            }
            called
        };
        self.routines
            .iter()
            .map(|routine| (routine.procedure, calls(routine)))
            .unzip()
    }

    pub(super) fn inputs(&self, action: Action) -> usize {
        match action {
            Action::Do(command) => command.inputs(),
            Action::Call(routine) => self.routines[routine as usize]
                .procedure
                .definition
                .inputs
                .len(),
        }
    }

    pub(super) fn text(&mut self, text: String) -> Value {
        self.texts.push(text);
        Value::Text(self.texts.len() as u32 - 1)
    }

    pub(in crate::rules) fn report_unknown(&mut self, word: &str, place: Place) {
        let program = self.program;
        let near = &self.near;
        self.found.push_with(Severity::Error, || {
            let error = |message: String| Diagnostic::error("undefined", message).at(place.clone(), "");
            if word.eq_ignore_ascii_case(REPEAT) {
                return error("`REPEAT` cannot come from a rule, which drops the brackets after it".into())
                    .hint("put it in a procedure of turtle commands, and have the rule name that procedure");
            }
            if program.get(word).is_some() {
                return error(format!("the turtle cannot call {}, which has rules", quoted(word)))
                    .hint("it is still in the list when the rules have finished: rewrite it, or use another word");
            }
            let names = || program.procedures().filter(|known| known.is_for_turtle()).map(|known| known.name());
            let near = near.get_or_init(|| NearNames::new(names().chain(turtle_words()))).closest(word);
            let error = error(format!("the turtle does not know {}", quoted(word)));
            suggest(error, place.clone(), near).hint(
                "it knows FD, BK, RT, LT, PENUP, PENDOWN, MARK, PUSH and POP; teach it other words with `TO` and `END`",
            )
        });
    }

    pub(super) fn look_up(&mut self, word: &str) -> Option<Action> {
        if let Some(command) = Command::named(word) {
            return Some(Action::Do(command));
        }
        let procedure = self
            .program
            .get(word)
            .filter(|procedure| procedure.is_for_turtle())?;
        let index = *self
            .by_name
            .entry(procedure.name())
            .or_insert(self.routines.len() as u32);
        if index as usize == self.routines.len() {
            self.routines.push(Routine::new(procedure));
        }
        Some(Action::Call(index))
    }
}

/// The error for a command that is short of inputs.
pub(super) fn lacks_inputs(
    name: &str,
    action: Action,
    library: &Library,
    place: Place,
) -> Diagnostic {
    let (wanted, example) = match action {
        Action::Do(Command::Mark) => ("something to write".into(), "\"A\"".into()),
        Action::Do(_) => ("a number".into(), "90".into()),
        Action::Call(routine) => {
            let inputs = &library.routines[routine as usize]
                .procedure
                .definition
                .inputs;
            let named = format!(
                "{} ({})",
                count(inputs.len(), "input"),
                series(inputs, MAX_INPUTS_NAMED)
            );
            (
                named,
                vec!["10"; inputs.len().min(MAX_INPUTS_IN_EXAMPLE)].join(" "),
            )
        }
    };
    Diagnostic::error(
        "turtle",
        format!("{} needs {wanted} after it", quoted(name)),
    )
    .at(place, "")
    .hint(format!(
        "for example, {}",
        quoted(&format!("{name} {example}"))
    ))
}

/// The error for a number or text where a command is due.
pub(super) fn left_over(word: &str, place: Place) -> Diagnostic {
    Diagnostic::error(
        "turtle",
        format!("nothing says what to do with {}", quoted(word)),
    )
    .at(place, "")
    .hint("put a command before it, such as `FD` or `MARK`, or take it out")
}
