//! The fast path for conditionals whose tests compare a kept value with a written word or whole number.

use super::Value;
use super::condition::COMPARED_BYTES_PER_STEP;
use super::run::Run;
use crate::grammar::program::{Code, ConditionalId, NameId, Operand, Progress};

impl Run<'_, '_> {
    /// The branch to take, for the same steps as ever. None, with nothing done, if it is not that simple.
    #[inline(always)]
    pub(super) fn branch_at_once(&mut self, id: ConditionalId) -> Option<Code> {
        if self.is_watched {
            return None;
        }
        let conditional = self.program.conditional(id);
        let mut fuel = self.fuel;
        let mut taken = conditional.otherwise;
        'branches: for &(mut test, text) in &conditional.branches {
            loop {
                let comparison = self.program.comparison(test);
                let Operand::Name(name) = comparison.left.operand else {
                    return None;
                };
                fuel = fuel.checked_sub(1)?;
                let value = self.sure_bytes(name)?;
                match comparison.quick_progress(value, COMPARED_BYTES_PER_STEP)? {
                    Progress::Undecided(next) => test = next,
                    Progress::Fails => break,
                    Progress::Holds => {
                        taken = text;
                        break 'branches;
                    }
                }
            }
        }
        self.fuel = fuel;
        Some(taken)
    }

    /// The value of a selection, a parameter or an input.
    #[inline(always)]
    fn sure_bytes(&self, name: NameId) -> Option<&[u8]> {
        let slot = self.state.slot(name);
        match slot.value {
            _ if !slot.is_untouched() => None,
            Value::Text(span) => self.state.text.buffer.get(span.range()),
            Value::List(id) => {
                let list = self.program.list(id);
                let text = self.program.fixed_text(list.first)?;
                (list.len() == 1).then_some(text.as_bytes())
            }
            _ => None,
        }
    }
}
