//! Tests and conditionals. Each side is evaluated in full, and the run goes on by what it gave.

use super::weigh::Weighing;
use super::{Machine, Move, Node, Stepped, Text};
use crate::chance::Number;
use crate::grammar::analysis::cost;
use crate::grammar::program::{Code, ConditionalId, Progress, TestId};
use crate::intern::Id;
use crate::source::Diagnostic;

/// What waits for a test's answer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) enum Asker {
    Branch(ConditionalId, u32),
    Guard(Id<Weighing>),
    Filter,
}

/// A comparison, one of whose sides is being evaluated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::grammar::analysis) struct Comparing {
    pub(super) site: Code,
    test: TestId,
    /// Its text, once the right side's turn has come.
    left: Option<Text>,
    pub(super) asker: Asker,
}

impl Machine<'_> {
    /// Tries the branches from this one on.
    pub(super) fn branch(
        &mut self,
        mut path: Move,
        site: Code,
        id: ConditionalId,
        index: u32,
    ) -> Stepped {
        let conditional = self.program.conditional(id);
        if let Some(&(test, _)) = conditional.branches.get(index as usize) {
            return self.test(path, site, test, Asker::Branch(id, index));
        }
        path.rest = self.push_text(path.rest, conditional.otherwise);
        self.go(path)
    }

    pub(super) fn test(&mut self, path: Move, site: Code, test: TestId, asker: Asker) -> Stepped {
        let comparing = Comparing {
            site,
            test,
            left: None,
            asker,
        };
        let left = self.program.comparison(test).left.text;
        self.work_out(path, left, Node::Compare(comparing))
    }

    pub(super) fn after_side(&mut self, mut path: Move, comparing: Comparing) -> Stepped {
        let Comparing { site, asker, .. } = comparing;
        let comparison = self.program.comparison(comparing.test);
        let text = self.close(&mut path);
        let Some(left) = comparing.left else {
            let next = Comparing {
                left: Some(text),
                ..comparing
            };
            return self.work_out(path, comparison.right.text, Node::Compare(next));
        };
        let left = self.texts[left].clone();
        let right = self.texts[text].clone();
        self.effort.spend(cost::copy(left.len() + right.len()))?;
        let holds = match comparison.progress(&left, &right) {
            None => {
                let program = self.program;
                return self.fail(|| comparison.unordered(program, &left, &right));
            }
            Some(Progress::Undecided(next)) => return self.test(path, site, next, asker),
            Some(Progress::Holds) => true,
            Some(Progress::Fails) => false,
        };
        match asker {
            Asker::Branch(id, index) if holds => {
                let (_, text) = self.program.conditional(id).branches[index as usize];
                path.rest = self.push_text(path.rest, text);
                self.go(path)
            }
            Asker::Branch(id, index) => self.branch(path, site, id, index + 1),
            Asker::Guard(id) => self.after_factor(path, id, Number::from(i64::from(holds))),
            Asker::Filter => self.after_filter(path, holds),
        }
    }

    /// Ends a run in which the engine would meet this error.
    pub(super) fn fail(&mut self, error: impl FnOnce() -> Diagnostic) -> Stepped {
        self.mistake.get_or_insert_with(error);
        Ok(())
    }
}
