//! Compiles a procedure of turtle commands for the stack machine.

use std::iter::Peekable;
use std::vec;

use foldhash::HashMap;

use super::atoms::{Atom, Kind, atoms};
use super::library::{Action, Library, Op, Value, lacks_inputs, left_over};
use super::vocabulary::{Command, REPEAT};
use crate::rules::syntax::{Body, Line};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Span};

pub(super) fn compile(library: &mut Library, index: usize) {
    let procedure = library.routines[index].procedure;
    let names = procedure
        .definition
        .inputs
        .iter()
        .map(|input| input.to_uppercase());
    let inputs: HashMap<String, u32> = names.zip(0..).collect();
    for line in &procedure.definition.lines {
        let Body::Commands(terms) = &line.body else {
            continue;
        };
        let mut all = Vec::new();
        atoms(
            line.place.source.text(),
            terms,
            &|word| inputs.contains_key(&word.to_uppercase()),
            &mut all,
        );
        let mut compiler = Compiler {
            library,
            index,
            line,
            inputs: &inputs,
            atoms: all.into_iter().peekable(),
        };
        if let Err(error) = compiler.commands() {
            library.found.push(error);
        }
    }
}

struct Compiler<'a, 'b> {
    library: &'b mut Library<'a>,
    index: usize,
    line: &'a Line,
    inputs: &'b HashMap<String, u32>,
    atoms: Peekable<vec::IntoIter<Atom>>,
}

impl Compiler<'_, '_> {
    fn commands(&mut self) -> Result<(), Diagnostic> {
        let mut repeats = Vec::new();
        while let Some(Atom { kind, span }) = self.atoms.next() {
            let word = self.line.text(span);
            match kind {
                Kind::Name if word.eq_ignore_ascii_case(REPEAT) => {
                    if !self.value()? || !self.skip_bracket('[') {
                        let message =
                            "`REPEAT` needs a number, and then commands in square brackets";
                        return Err(self
                            .error(message, span)
                            .hint("for example, `REPEAT 4 [FD 10 RT 90]`"));
                    }
                    repeats.push(self.emit(Op::Repeat { exit: u32::MAX }, span));
                }
                Kind::Name => self.command(word, span)?,
                Kind::Bracket(']') => {
                    let start = repeats.pop().unwrap_or_default();
                    let exit = self.emit(Op::Jump(start), span) + 1;
                    self.library.routines[self.index].ops[start as usize] = Op::Repeat { exit };
                }
                Kind::Bracket(_) => {
                    let hint = "among turtle commands, `[ ]` follows `REPEAT` and `( )` holds a sum; only a rule can choose";
                    return Err(self
                        .error("a command is due here, not a bracket", span)
                        .hint(hint));
                }
                _ => return Err(left_over(word, self.line.at(span))),
            }
        }
        Ok(())
    }

    fn command(&mut self, word: &str, span: Span) -> Result<(), Diagnostic> {
        let Some(action) = self.library.look_up(word) else {
            self.library.report_unknown(word, self.line.at(span));
            while self.value()? {}
            return Ok(());
        };
        if let Action::Do(Command::Mark) = action
            && let Some(bare) = self.atoms.next_if(|atom| atom.kind == Kind::Name)
        {
            let text = self.library.text(self.line.text(bare.span).to_owned());
            self.emit(Op::Push(text), bare.span);
        } else {
            for _ in 0..self.library.inputs(action) {
                if !self.value()? {
                    return Err(lacks_inputs(word, action, self.library, self.line.at(span)));
                }
            }
        }
        self.emit(Op::Act(action), span);
        Ok(())
    }

    /// Compiles a number, text or sum by the shunting yard, if one comes next.
    fn value(&mut self) -> Result<bool, Diagnostic> {
        let mut waiting: Vec<Atom> = Vec::new();
        loop {
            let begins_value =
                |atom: &Atom| !matches!(atom.kind, Kind::Name | Kind::Bracket('[' | ']' | ')'));
            let Some(atom) = self.atoms.next_if(begins_value) else {
                return match waiting.pop() {
                    Some(last) => Err(self.error("a number is missing after this", last.span)),
                    None => Ok(false),
                };
            };
            let op = match atom.kind {
                Kind::Number(value) => Op::Push(Value::Number(value)),
                Kind::Text(text) => Op::Push(self.library.text(text)),
                Kind::Input => Op::Input(self.input(atom.span)?),
                Kind::Operator('-') | Kind::Negation => {
                    waiting.push(Atom {
                        kind: Kind::Negation,
                        ..atom
                    });
                    continue;
                }
                Kind::Bracket(_) => {
                    waiting.push(atom);
                    continue;
                }
                _ => return Err(self.error("a number is missing before this", atom.span)),
            };
            self.emit(op, atom.span);
            loop {
                if let Some(operator) = self
                    .atoms
                    .next_if(|atom| matches!(atom.kind, Kind::Operator(_)))
                {
                    self.unwind(&mut waiting, precedence(&operator.kind));
                    waiting.push(operator);
                    break;
                }
                self.unwind(&mut waiting, Precedence::Sum);
                let Some(opener) = waiting.pop() else {
                    return Ok(true);
                };
                if !self.skip_bracket(')') {
                    let hint = "among turtle commands `( )` holds a sum; only a rule can choose";
                    return Err(self
                        .error("these brackets must hold one number", opener.span)
                        .hint(hint));
                }
            }
        }
    }

    /// Says whether it was there.
    fn skip_bracket(&mut self, bracket: char) -> bool {
        self.atoms
            .next_if(|atom| atom.kind == Kind::Bracket(bracket))
            .is_some()
    }

    fn unwind(&mut self, waiting: &mut Vec<Atom>, down_to: Precedence) {
        while let Some(atom) = waiting.pop_if(|atom| precedence(&atom.kind) >= down_to) {
            let op = match atom.kind {
                Kind::Operator(sign) => Op::Operate(sign),
                _ => Op::Negate,
            };
            self.emit(op, atom.span);
        }
    }

    fn input(&self, span: Span) -> Result<u32, Diagnostic> {
        let word = self.line.text(span);
        let procedure = self.library.routines[self.index].procedure;
        self.inputs
            .get(&word.to_uppercase())
            .copied()
            .ok_or_else(|| {
                let message = format!(
                    "{} has no input called {}",
                    quoted(procedure.name()),
                    quoted(word)
                );
                Diagnostic::error("undefined", message)
                    .at(self.line.at(span), "")
                    .at(procedure.place().clone(), "its inputs are named after this")
            })
    }

    fn emit(&mut self, op: Op, span: Span) -> u32 {
        let routine = &mut self.library.routines[self.index];
        routine.ops.push(op);
        routine.places.push((self.line, span));
        routine.ops.len() as u32 - 1
    }

    fn error(&self, message: &str, span: Span) -> Diagnostic {
        Diagnostic::error("turtle", message).at(self.line.at(span), "")
    }
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Bracket,
    Sum,
    Product,
    Negation,
}

fn precedence(kind: &Kind) -> Precedence {
    match kind {
        Kind::Negation => Precedence::Negation,
        Kind::Operator('*' | '/') => Precedence::Product,
        Kind::Operator(_) => Precedence::Sum,
        _ => Precedence::Bracket,
    }
}
