//! `.replace`, and the suffixes that follow it or follow quoted text.

use super::run::{Frame, Next, Run, Task};
use crate::grammar::english::Modifier;
use crate::grammar::program::{Code, QuotedId};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ChangeFrame {
    /// Which of its action's changes comes next.
    index: u32,
    /// How many of that one's quoted texts have been evaluated. They follow the text in the output.
    pub(super) arguments: u8,
}

impl Run<'_, '_> {
    pub(super) fn begin_quoted(&mut self, site: Code, id: QuotedId) -> Next {
        let quoted = self.program.quoted(id);
        if !self.program.knows_suffixes(&quoted.changes) {
            return self.missing(site);
        }
        self.evaluate_for(site, Task::Change(ChangeFrame::default()), quoted.text)
    }

    pub(super) fn continue_change(&mut self, frame: Frame, at: ChangeFrame) -> Next {
        let Some(change) = self.program.changes(frame.site).get(at.index as usize) else {
            return Ok(Code::END);
        };
        self.spend(1)?;
        if let Some(texts) = change.replace {
            if let Some(&argument) = texts.get(usize::from(at.arguments)) {
                self.engine.ends.push(self.engine.output.len);
                let task = Task::Change(ChangeFrame {
                    arguments: at.arguments + 1,
                    ..at
                });
                self.suspend(Frame { task, ..frame });
                return Ok(argument);
            }
            let old_end = self.engine.ends.pop().unwrap_or(frame.start);
            let text_end = self.engine.ends.pop().unwrap_or(frame.start);
            let both = self.engine.output.text_from(text_end);
            let (old, new) = both.split_at(old_end - text_end);
            let modifier = Modifier::Replace(Box::new((old.into(), new.into())));
            self.cut(text_end)?;
            self.modify(frame.start, &modifier)?;
        }
        let task = Task::Change(ChangeFrame {
            index: at.index + 1,
            arguments: 0,
        });
        self.suspend(Frame { task, ..frame });
        let base = self.engine.suffixes.len() as u32;
        self.engine.suffixes.push_str(&change.suffixes);
        self.apply_suffixes(frame, base, base)
    }
}
