//! Carries out turtle commands, and the procedures made of them.

use super::library::{Action, Library, Op, Value};
use super::pen::{Pen, PenState};
use super::vocabulary::Command;
use crate::source::limits::{Budget, MAX_KEPT_BYTES, Stop};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Place};

/// A step is a command or a round of `REPEAT`, or this many calls and parts of sums.
const OPS_PER_STEP: u64 = 8;
/// A count such as 0.3 / 0.1 falls just short of the whole number that was meant.
const NEARLY_ONE: f64 = 1.0 - 1e-9;
/// `MARK` writes a number to nine places, which hides the rounding in sums.
const MARK_PRECISION: f64 = 1e9;

enum Fault {
    Stopped(Stop),
    NotANumber(u32),
    TooLarge,
    DividedByZero,
    NothingPushed,
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

struct Frame {
    routine: u32,
    next: u32,
    /// Where its inputs start among the values.
    base: u32,
}

pub(super) struct Machine<'a> {
    pub(super) pen: Pen,
    /// Inputs, counts of `REPEAT` and unfinished sums.
    pub(super) values: Vec<Value>,
    frames: Vec<Frame>,
    budget: Budget<'a>,
}

impl<'a> Machine<'a> {
    pub(super) fn new(budget: Budget<'a>) -> Self {
        Self {
            pen: Pen::default(),
            values: Vec::new(),
            frames: Vec::new(),
            budget,
        }
    }

    /// Does `action`, whose inputs are on top of the values. `origin` is where it was asked for.
    #[inline]
    pub(super) fn perform(
        &mut self,
        action: Action,
        library: &Library,
        origin: impl FnOnce() -> Place,
    ) -> Result<(), Diagnostic> {
        let done = self
            .act(action, library)
            .and_then(|()| self.finish_calls(library));
        done.map_err(|fault| self.explain(fault, library, origin()))
    }

    fn finish_calls(&mut self, library: &Library) -> Result<(), Fault> {
        let mut ops = 0;
        while let Some(frame) = self.frames.last_mut() {
            let Some(&op) = library.routines[frame.routine as usize]
                .ops
                .get(frame.next as usize)
            else {
                self.values.truncate(frame.base as usize);
                self.frames.pop();
                continue;
            };
            frame.next += 1;
            match op {
                Op::Push(value) => self.values.push(value),
                Op::Input(input) => self.values.push(self.values[(frame.base + input) as usize]),
                Op::Jump(to) => frame.next = to,
                Op::Repeat { exit } => {
                    let left = pop_number(&mut self.values)?;
                    if left > NEARLY_ONE {
                        self.values.push(Value::Number(left - 1.0));
                        self.budget.spend(1)?;
                    } else {
                        frame.next = exit;
                    }
                }
                Op::Negate => {
                    let value = pop_number(&mut self.values)?;
                    self.values.push(Value::Number(-value));
                }
                Op::Operate(sign) => self.operate(sign)?,
                Op::Act(action) => self.act(action, library)?,
            }
            ops = if matches!(op, Op::Act(Action::Do(_))) {
                0
            } else {
                ops + 1
            };
            if ops == OPS_PER_STEP {
                ops = 0;
                self.budget.spend(1)?;
            }
        }
        Ok(())
    }

    fn operate(&mut self, sign: char) -> Result<(), Fault> {
        let right = pop_number(&mut self.values)?;
        let left = pop_number(&mut self.values)?;
        self.values.push(Value::Number(match sign {
            '+' => left + right,
            '-' => left - right,
            '*' => left * right,
            _ if right == 0.0 => return Err(Fault::DividedByZero),
            _ => left / right,
        }));
        Ok(())
    }

    #[inline]
    fn act(&mut self, action: Action, library: &Library) -> Result<(), Fault> {
        self.budget
            .spend(u64::from(matches!(action, Action::Do(_))))?;
        match action {
            Action::Do(command) => self.command(command, library)?,
            Action::Call(routine) => {
                let base = (self.values.len() - library.inputs(action)) as u32;
                self.frames.push(Frame {
                    routine,
                    next: 0,
                    base,
                });
            }
        }
        let stacks = size_of_val(&self.frames[..]) + size_of_val(&self.values[..]);
        if self.pen.bytes() + stacks > MAX_KEPT_BYTES {
            return Err(Stop::Memory.into());
        }
        Ok(())
    }

    #[inline]
    fn command(&mut self, command: Command, library: &Library) -> Result<(), Fault> {
        let sign = if matches!(command, Command::Back | Command::Left) {
            -1.0
        } else {
            1.0
        };
        match command {
            Command::Forward | Command::Back => {
                let distance = sign * pop_number(&mut self.values)?;
                if !self.pen.forward(distance) {
                    return Err(Fault::TooLarge);
                }
            }
            Command::Right | Command::Left => self.pen.turn(sign * pop_number(&mut self.values)?),
            Command::PenUp => self.pen.set(PenState::Up),
            Command::PenDown => self.pen.set(PenState::Down),
            Command::Push => self.pen.push(),
            Command::Pop => {
                if !self.pen.pop() {
                    return Err(Fault::NothingPushed);
                }
            }
            Command::Mark => match self.values.pop() {
                Some(Value::Text(text)) => self.pen.mark(&library.texts[text as usize]),
                Some(Value::Number(number)) => self
                    .pen
                    .mark(&((number * MARK_PRECISION).round() / MARK_PRECISION).to_string()),
                None => {}
            },
        }
        Ok(())
    }

    #[cold]
    fn explain(&self, fault: Fault, library: &Library, origin: Place) -> Diagnostic {
        let error = |message: &str| Diagnostic::error("turtle", message);
        let mut error = match fault {
            Fault::Stopped(Stop::Interrupted) => return Stop::Interrupted.diagnostic(""),
            Fault::Stopped(stop) => stop.diagnostic("the drawing"),
            Fault::NotANumber(text) => error(&format!(
                "a number is needed here, not {}",
                quoted(&library.texts[text as usize])
            )),
            Fault::TooLarge => error("this number is too large for the turtle")
                .hint("use smaller steps: the drawing is scaled to fit"),
            Fault::DividedByZero => error("this divides by zero"),
            Fault::NothingPushed => error("this `POP` has no `PUSH` to go back to"),
        };
        if let Some(frame) = self.frames.iter().rev().find(|frame| frame.next > 0) {
            let routine = &library.routines[frame.routine as usize];
            let name = quoted(routine.procedure.name());
            let place = routine.place(frame.next as usize - 1);
            let own = routine.procedure.place();
            // The commands of a statement are called from nowhere else.
            if own.source.is(&origin.source) && own.span == origin.span {
                return error.at(place, "");
            }
            error = error.at(place, format!("in {name}"));
            if self.frames.len() > library.routines.len() {
                error = error.hint(
                    "a procedure calls itself and never stops: use `REPEAT`, or let rules do the growing",
                );
            }
            return error.at(origin, "called from here");
        }
        error.at(origin, "")
    }
}

fn pop_number(values: &mut Vec<Value>) -> Result<f64, Fault> {
    match values.pop() {
        Some(Value::Number(number)) if number.is_finite() => Ok(number),
        Some(Value::Text(text)) => Err(Fault::NotANumber(text)),
        _ => Err(Fault::TooLarge),
    }
}
