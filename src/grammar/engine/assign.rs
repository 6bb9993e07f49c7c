//! The four operators, and Tracery's push.

use super::call::pieces;
use super::pick::Among;
use super::run::{Frame, Next, Run, Task};
use super::{Fault, Value};
use crate::grammar::program::{AssignId, Code, Effect};
use crate::grammar::syntax::Operator;
use crate::source::Span;

/// Keeping this little is left to the regular checks on memory.
const MAX_UNCHECKED_BYTES: usize = 1024;

impl Run<'_, '_> {
    #[inline(always)]
    pub(super) fn begin_assign(&mut self, site: Code, id: AssignId) -> Next {
        let assign = self.program.assign(id);
        let list = self.program.list(assign.list);
        let selects = matches!(
            assign.operator,
            Operator::Select | Operator::SelectEvaluated
        );
        if list.is_conditional() && selects && self.unweighed(Among::List(assign.list)).is_some() {
            return self.weigh_and_repeat(site, Among::List(assign.list), assign.list);
        }
        let frame = self.frame(site, Task::Assign { id, items_done: 0 });
        if let Some(guide) = &mut self.guide {
            guide.tracer.begin_selection(self.program, site, id);
        }
        match assign.operator {
            Operator::Define => {
                self.spend(1)?;
                Ok(self.bind(frame, id, Value::List(assign.list)))
            }
            // Nearly every push of Tracery's.
            Operator::DefineEvaluated if list.len() == 1 => {
                self.suspend(frame);
                self.spend(1)?;
                Ok(list.first)
            }
            Operator::DefineEvaluated => self.evaluate_next_item(frame, id, 0),
            Operator::Select => {
                let value = match self.select(site, id)? {
                    Some(item) => Value::Item(assign.list, item as u32),
                    None => Value::Text(Span::default()),
                };
                Ok(self.bind(frame, id, value))
            }
            Operator::SelectEvaluated => {
                self.suspend(frame);
                let item = self.select(site, id)?;
                Ok(item.map_or(Code::END, |item| list.code(item)))
            }
        }
    }

    /// A selection of one item, as most are, is no choice. None if no item is in play.
    #[inline(always)]
    fn select(&mut self, site: Code, id: AssignId) -> Result<Option<usize>, Fault> {
        let id = self.program.assign(id).list;
        let list = self.program.list(id);
        if list.len() == 1 && !list.is_conditional() {
            self.spend(1)?;
            return Ok(Some(0));
        }
        self.decide(site, Among::List(id), None)
    }

    #[inline(always)]
    pub(super) fn continue_assign(&mut self, frame: Frame, id: AssignId, items_done: u32) -> Next {
        let assign = self.program.assign(id);
        let value = if assign.operator == Operator::SelectEvaluated {
            if let Some(guide) = &mut self.guide {
                guide.tracer.keep_spans(frame.start);
            }
            Value::Text(self.keep(frame.start)?)
        } else if self.program.list(assign.list).len() == 1 {
            let text = self.keep(frame.start)?;
            Value::Texts(assign.list, self.state.keep_only_text(text))
        } else {
            return self.evaluate_next_item(frame, id, items_done);
        };
        Ok(self.bind(frame, id, value))
    }

    fn evaluate_next_item(&mut self, frame: Frame, id: AssignId, items_done: u32) -> Next {
        let assign = self.program.assign(id);
        let list = self.program.list(assign.list);
        if items_done > 0 {
            self.engine.ends.push(self.engine.output.len);
        }
        if (items_done as usize) < list.len() {
            self.suspend(Frame {
                task: Task::Assign { id, items_done },
                ..frame
            });
            self.spend(1)?;
            return Ok(list.code(items_done as usize));
        }
        let kept = self.keep(frame.start)?;
        let first_end = self.engine.ends.len() - list.len();
        let first =
            self.state
                .keep_texts(pieces(kept, frame.start, &self.engine.ends[first_end..]));
        self.engine.ends.truncate(first_end);
        Ok(self.bind(frame, id, Value::Texts(assign.list, first)))
    }

    /// Moves the output from `start` on into the state.
    #[inline(always)]
    pub(super) fn keep(&mut self, start: usize) -> Result<Span, Fault> {
        let kept = self.copy_to_state(start)?;
        self.cut(start)?;
        Ok(kept)
    }

    #[inline(always)]
    pub(super) fn copy_to_state(&mut self, start: usize) -> Result<Span, Fault> {
        let size = self.engine.output.len - start;
        if size > MAX_UNCHECKED_BYTES {
            self.check_size(size)?;
        }
        Ok(self.state.keep_text(&self.engine.output, start))
    }

    #[inline(always)]
    fn bind(&mut self, frame: Frame, id: AssignId, value: Value) -> Code {
        let assign = self.program.assign(id);
        if assign.effect == Effect::Cover {
            // Nobody reads the journal of a run that has no guide.
            if self.guide.is_none() {
                self.state.cover_with(self.program, assign.name, value, id);
                return Code::END;
            }
            self.state.cover(self.program, assign.name);
        }
        self.state.bind_since(
            self.program,
            assign.name,
            value,
            Some(id),
            frame.since as usize,
        );
        if let Some(guide) = &mut self.guide {
            guide.tracer.end_selection();
        }
        Code::END
    }
}
