//! Tracery's tags, and applying one modifier to the end of the output.

use super::Fault;
use super::pick::Among;
use super::run::{Next, Run, Task};
use super::state::Picked;
use crate::grammar::english::Modifier;
use crate::grammar::program::{Action, Code, TagId};
use crate::grammar::syntax::Take;

impl Run<'_, '_> {
    #[inline(always)]
    pub(super) fn begin_tag(&mut self, site: Code, id: TagId) -> Next {
        let name = self.program.tag(id).name;
        let Some(shortcut) = self.state.shortcut(name) else {
            return self.begin_any_tag(site, id);
        };
        if self.is_watched || self.fuel == 0 {
            return self.begin_any_tag(site, id);
        }
        self.fuel -= 1;
        match shortcut.pick(self.program, self.generator) {
            Picked::Item(code) => {
                self.suspend(self.frame(site, Task::Tag));
                Ok(code)
            }
            Picked::Text(text) => {
                let start = self.engine.output.len;
                self.print_span(text)?;
                self.finish_tag(site, start)
            }
        }
    }

    #[inline(never)]
    fn begin_any_tag(&mut self, site: Code, id: TagId) -> Next {
        let name = self.program.tag(id).name;
        let among = Among::Name(name, Take::Pick);
        if let Some(list) = self.unweighed(among) {
            return self.weigh_and_repeat(site, among, list);
        }
        self.suspend(self.frame(site, Task::Tag));
        let chosen = if self.state.is_defined(name) {
            self.choose(site, name, Take::Pick, None)?
        } else {
            None
        };
        // As in Tracery, the modifiers apply to `((name))` too.
        match chosen {
            Some(code) => Ok(code),
            None => self.missing(site),
        }
    }

    /// The tag's text is the output from `start` on.
    #[inline]
    pub(super) fn finish_tag(&mut self, site: Code, start: usize) -> Next {
        if let Action::Tag(id) = self.program.site(site).action {
            for modifier in &self.program.tag(id).modifiers {
                self.modify(start, modifier)?;
            }
        }
        Ok(Code::END)
    }

    #[inline(always)]
    pub(super) fn modify(&mut self, start: usize, modifier: &Modifier) -> Result<(), Fault> {
        let engine = &mut *self.engine;
        let output = &mut engine.output;
        let size = output.len - start;
        let is_done = self.guide.is_none()
            && (modifier.apply_in_place(&mut output.buffer[start..output.len])
                || engine.inflections.recall(modifier, output, start));
        if is_done {
            self.spend_on_cut(size)?;
        } else {
            self.modify_afresh(start, modifier)?;
        }
        self.spend(1)
    }

    #[inline(never)]
    fn modify_afresh(&mut self, start: usize, modifier: &Modifier) -> Result<(), Fault> {
        let engine = &mut *self.engine;
        let mut changed = std::mem::take(&mut engine.scratch);
        changed.clear();
        modifier.apply(engine.output.text_from(start), &mut changed);
        let inflections = &mut engine.inflections;
        inflections.remember(modifier, &engine.output, start, &changed);
        self.rewrite(start, &changed)?;
        self.engine.scratch = changed;
        Ok(())
    }

    pub(super) fn rewrite(&mut self, start: usize, text: &str) -> Result<(), Fault> {
        if let Some(guide) = &mut self.guide {
            let old = self.engine.output.bytes_from(start);
            guide.tracer.rewrite(start, old, text);
        }
        self.replace_output(start, text)
    }

    /// The tracer must have followed the text to its new place, for it does not see it cut.
    pub(super) fn replace_output(&mut self, start: usize, text: &str) -> Result<(), Fault> {
        let size = self.engine.output.len - start;
        self.engine.output.len = start;
        self.spend_on_cut(size)?;
        self.print(text)
    }
}
