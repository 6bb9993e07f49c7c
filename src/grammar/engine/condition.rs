//! Runs tests, and conditionals.

use super::Fault;
use super::reader::Reader;
use super::run::{Engine, Frame, Next, Run, Task};
use crate::grammar::program::{Code, ConditionalId, NameId, Operand, Progress, Side, TestId};

/// Comparing this much text costs a step more.
pub(super) const COMPARED_BYTES_PER_STEP: usize = 64;

/// What waits for a test's answer.
#[derive(Clone, Copy, Debug)]
pub(super) enum Asker {
    Branch(ConditionalId, u32),
    Guard,
    /// A filter, about a candidate that has been evaluated.
    Filter,
    /// A filter, about a fixed text that has not been taken yet.
    Probe,
}

/// A comparison whose sides are being evaluated.
#[derive(Clone, Copy, Debug)]
pub(super) struct TestFrame {
    test: TestId,
    asker: Asker,
    has_left: bool,
}

pub(super) enum Tested {
    Decided(bool),
    /// Go on from here, and the asker is told the answer later.
    Evaluating(Code),
}

impl Run<'_, '_> {
    /// Tries the branches from this one on.
    #[inline]
    pub(super) fn branch(&mut self, site: Code, id: ConditionalId, first: u32) -> Next {
        let conditional = self.program.conditional(id);
        for (index, &(test, text)) in (first..).zip(&conditional.branches[first as usize..]) {
            match self.test(site, test, Asker::Branch(id, index))? {
                Tested::Decided(true) => return Ok(text),
                Tested::Decided(false) => {}
                Tested::Evaluating(code) => return Ok(code),
            }
        }
        Ok(conditional.otherwise)
    }

    #[inline]
    pub(super) fn test(
        &mut self,
        site: Code,
        mut test: TestId,
        asker: Asker,
    ) -> Result<Tested, Fault> {
        loop {
            test = match self.compare_at_sight(test, None)? {
                Some(Progress::Holds) => return Ok(Tested::Decided(true)),
                Some(Progress::Fails) => return Ok(Tested::Decided(false)),
                Some(Progress::Undecided(next)) => next,
                None => break,
            };
        }
        let task = Task::Test(TestFrame {
            test,
            asker,
            has_left: false,
        });
        self.suspend(self.frame(site, task));
        let left = &self.program.comparison(test).left;
        Ok(Tested::Evaluating(self.begin_side(left)?))
    }

    /// Takes a step, and makes a comparison if it needs no running and has no error. `candidate` is
    /// a name, and an item of another list whose fixed text stands for it.
    #[inline]
    pub(super) fn compare_at_sight(
        &mut self,
        test: TestId,
        candidate: Option<Candidate>,
    ) -> Result<Option<Progress>, Fault> {
        let comparison = self.program.comparison(test);
        self.consult(&comparison.left);
        self.consult(&comparison.right);
        let supposed = candidate.and_then(|Candidate { it, list, item }| {
            Some((it, self.state.contents(self.program, list).fixed(item)?))
        });
        let reader = Reader {
            program: self.program,
            state: self.state,
            supposed,
        };
        let mut size = 0;
        let mut compare = || {
            let Engine {
                scratch, suffixed, ..
            } = &mut *self.engine;
            let left = match reader.side(&comparison.left, scratch) {
                Some(left) => left,
                None if supposed.is_some() => {
                    reader.suffixed(&comparison.left, suffixed, scratch)?
                }
                None => return None,
            };
            let right = reader.side(&comparison.right, scratch)?;
            size = left.len() + right.len();
            comparison.progress(left, right)
        };
        let progress = compare();
        self.spend(1 + (size / COMPARED_BYTES_PER_STEP) as u64)?;
        Ok(progress)
    }

    /// Tells the tracer what a side reads, since a selection must follow those that steered it.
    #[inline]
    fn consult(&mut self, side: &Side) {
        let Some(guide) = &mut self.guide else { return };
        match side.operand {
            Operand::Name(name) => guide.tracer.consult(name),
            Operand::Property { whole, owner, .. } => {
                guide.tracer.consult(whole);
                guide.tracer.consult(owner);
            }
            Operand::Fixed | Operand::Other => {}
        }
    }

    /// Prints a side if it needs no running, and else gives it to be evaluated.
    pub(super) fn begin_side(&mut self, side: &Side) -> Next {
        self.consult(side);
        let reader = Reader {
            program: self.program,
            state: self.state,
            supposed: None,
        };
        let Some(text) = reader.side(side, &mut self.engine.scratch) else {
            return Ok(side.text);
        };
        self.check_text(text.len())?;
        self.engine.output.push(text.as_bytes());
        Ok(Code::END)
    }

    pub(super) fn continue_test(&mut self, frame: Frame, waiting: TestFrame) -> Next {
        let comparison = self.program.comparison(waiting.test);
        if !waiting.has_left {
            self.engine.ends.push(self.engine.output.len);
            let task = Task::Test(TestFrame {
                has_left: true,
                ..waiting
            });
            self.suspend(Frame { task, ..frame });
            return self.begin_side(&comparison.right);
        }
        let middle = self.engine.ends.pop().unwrap_or(frame.start);
        let both = self.engine.output.text_from(frame.start);
        let (left, right) = both.split_at(middle - frame.start);
        let Some(progress) = comparison.progress(left, right) else {
            return Err(comparison.unordered(self.program, left, right).into());
        };
        self.cut(frame.start)?;
        let tested = match progress {
            Progress::Holds => Tested::Decided(true),
            Progress::Fails => Tested::Decided(false),
            Progress::Undecided(next) => self.test(frame.site, next, waiting.asker)?,
        };
        let holds = match tested {
            Tested::Decided(holds) => holds,
            Tested::Evaluating(code) => return Ok(code),
        };
        match waiting.asker {
            Asker::Branch(id, index) if holds => {
                let (_, text) = self.program.conditional(id).branches[index as usize];
                Ok(text)
            }
            Asker::Branch(id, index) => self.branch(frame.site, id, index + 1),
            Asker::Guard => self.weigh_on(Some(i64::from(holds).into())),
            Asker::Filter => self.after_filter(holds),
            Asker::Probe => self.after_probe(holds),
        }
    }
}

/// An item of a list, as `it` would hold it.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) it: NameId,
    pub(super) list: NameId,
    pub(super) item: usize,
}
