//! References that do more than pick: computed names, counts, rows, parameters and suffixes.
//!
//! The order is the name, the number, the parameters, and then for each item the pick and its suffixes.

use super::run::{Frame, Next, Run, Task};
use super::{Fault, Notice, Value};
use crate::grammar::english::Modifier;
use crate::grammar::program::{Action, Call, CallId, Callee, Code, Missing, NameId, TagId};
use crate::grammar::syntax::{Selector, Take, normal_name};
use crate::source::Span;

/// As a call's number: its one row has been taken. A row's own number is kept above it.
const ROW_TAKEN: i64 = i64::MIN;

#[derive(Clone, Copy, Debug)]
pub(super) struct CallFrame {
    pub(super) id: CallId,
    pub(super) stage: Stage,
    name: NameId,
    /// Where its suffixes start in `Engine::suffixes`.
    suffixes: u32,
    /// The row's number, or how many items are still to come.
    pub(super) number: i64,
}

/// What has just been evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    Name,
    Number,
    Parameter(u32),
    Item,
}

impl Run<'_, '_> {
    /// A plain reference whose whole name is undefined.
    pub(super) fn suffixed(
        &mut self,
        site: Code,
        name: NameId,
        take: Take,
        missing: Missing,
    ) -> Next {
        let names = &self.program.names;
        let state = &*self.state;
        let resolved = if missing.has_suffixes() {
            names.resolve(names.text(name), |id| state.is_defined(id))
        } else {
            None
        };
        match resolved {
            Some((name, suffixes)) if state.contents(self.program, name).weight_left() > 0 => {
                let base = self.engine.suffixes.len() as u32;
                self.engine.suffixes.push_str(suffixes);
                self.suspend(self.frame(site, Task::Suffixes { base, next: base }));
                match self.choose_for_suffixes(site, name, take, None)? {
                    Some(code) => Ok(code),
                    None => self.missing(site),
                }
            }
            Some((name, _)) if take == Take::Draw => {
                self.engine.notices.note_empty(site, name);
                self.missing(site)
            }
            _ => self.missing(site),
        }
    }

    /// Chooses an item for the suffixes' frame on top, and drops that frame if there is none.
    fn choose_for_suffixes(
        &mut self,
        site: Code,
        name: NameId,
        take: Take,
        row: Option<usize>,
    ) -> Result<Option<Code>, Fault> {
        let chosen = self.choose(site, name, take, row)?;
        if chosen.is_none()
            && let Some(Frame {
                task: Task::Suffixes { base, .. },
                ..
            }) = self.engine.frames.pop()
        {
            self.engine.suffixes.truncate(base as usize);
            self.engine.depth -= 1;
        }
        Ok(chosen)
    }

    pub(super) fn begin_call(&mut self, site: Code, id: CallId) -> Next {
        let suffixes = self.engine.suffixes.len() as u32;
        let call = CallFrame {
            id,
            stage: Stage::Name,
            name: NameId::NONE,
            suffixes,
            number: 1,
        };
        let frame = self.frame(site, Task::Call(call));
        match self.program.call(id).callee {
            Callee::Computed(code) => {
                self.suspend(frame);
                self.spend(1)?;
                Ok(code)
            }
            Callee::Named(name) if self.state.is_defined(name) => {
                self.after_name(frame, CallFrame { name, ..call })
            }
            Callee::Named(name) => {
                match self.resolve(self.program.call(id), self.program.names.text(name)) {
                    Some(name) => self.after_name(frame, CallFrame { name, ..call }),
                    None => self.missing(site),
                }
            }
        }
    }

    /// Finds the list that a name means, and stacks its suffixes.
    fn resolve(&mut self, call: &Call, name: &str) -> Option<NameId> {
        let (id, suffixes) = self
            .program
            .names
            .resolve(name, |id| self.state.is_defined(id))?;
        if !suffixes.is_empty() && !call.missing.has_suffixes() {
            return None;
        }
        self.engine.suffixes.push_str(suffixes);
        Some(id)
    }

    pub(super) fn continue_call(&mut self, frame: Frame, call: CallFrame) -> Next {
        let reference = self.program.call(call.id);
        match call.stage {
            Stage::Name => self.after_computed_name(frame, call),
            Stage::Number => match self.take_number(frame)? {
                Some(number) => self.next_parameter(frame, CallFrame { number, ..call }, 0),
                None => {
                    let text = self.engine.output.text_from(frame.start);
                    self.engine
                        .notices
                        .note(frame.site, || Notice::NotANumber(frame.site, text.into()));
                    self.engine.suffixes.truncate(call.suffixes as usize);
                    self.fall_back_to_written(frame)
                }
            },
            Stage::Parameter(index) => {
                self.engine.ends.push(self.engine.output.len);
                self.next_parameter(frame, call, index + 1)
            }
            Stage::Item => {
                if let (Selector::Repeat(_, joiner), 1..) = (reference.selector, call.number) {
                    self.print(joiner.before(call.number))?;
                }
                self.next_item(frame, call)
            }
        }
    }

    fn after_computed_name(&mut self, frame: Frame, call: CallFrame) -> Next {
        let reference = self.program.call(call.id);
        let mut text = std::mem::take(&mut self.engine.scratch);
        text.clear();
        text.push_str(self.engine.output.text_from(frame.start));
        let next = match self.resolve(reference, &normal_name(&text)) {
            Some(name) => {
                self.cut(frame.start)?;
                self.after_name(frame, CallFrame { name, ..call })
            }
            None if reference.missing == Missing::Grouping
                && matches!(reference.selector, Selector::One) =>
            {
                self.cut(frame.start)?;
                self.print_all(&["(", &text, ")"])?;
                Ok(Code::END)
            }
            None => {
                self.engine.notices.note(frame.site, || {
                    Notice::Undefined(frame.site, normal_name(&text).into())
                });
                self.fall_back_to_written(frame)
            }
        };
        self.engine.scratch = text;
        next
    }

    /// Prints the action as written after all, and takes back what working it out has changed.
    pub(super) fn fall_back_to_written(&mut self, frame: Frame) -> Next {
        self.cut(frame.start)?;
        self.state.undo_to(self.program, frame.since as usize);
        self.missing(frame.site)
    }

    #[inline(always)]
    fn suspend_call(&mut self, frame: Frame, call: CallFrame) {
        let task = Task::Call(call);
        self.suspend(Frame { task, ..frame });
    }

    fn after_name(&mut self, frame: Frame, call: CallFrame) -> Next {
        match self.program.call(call.id).selector {
            Selector::One => self.next_parameter(frame, call, 0),
            Selector::Repeat(code, _) | Selector::Row(code) => {
                let stage = Stage::Number;
                self.suspend_call(frame, CallFrame { stage, ..call });
                Ok(code)
            }
        }
    }

    /// Every value is evaluated before any name is bound.
    fn next_parameter(&mut self, frame: Frame, call: CallFrame, index: u32) -> Next {
        let reference = self.program.call(call.id);
        let parameters = &reference.parameters;
        if let Some(&(_, value)) = parameters.get(index as usize) {
            let stage = Stage::Parameter(index);
            self.suspend_call(frame, CallFrame { stage, ..call });
            self.spend(1)?;
            return Ok(value);
        }
        if !parameters.is_empty() {
            let kept = self.keep(frame.start)?;
            let first = self.engine.ends.len() - parameters.len();
            let texts = pieces(kept, frame.start, &self.engine.ends[first..]);
            for (&(name, _), text) in parameters.iter().zip(texts) {
                self.state.cover(self.program, name);
                self.state.bind(self.program, name, Value::Text(text), None);
            }
            self.engine.ends.truncate(first);
        }
        let mut call = CallFrame {
            stage: Stage::Item,
            ..call
        };
        if matches!(reference.selector, Selector::Row(_)) {
            call.number = call.number.max(ROW_TAKEN + 1);
        }
        self.next_item(frame, call)
    }

    fn next_item(&mut self, frame: Frame, call: CallFrame) -> Next {
        let reference = self.program.call(call.id);
        let start = call.suffixes as usize;
        let (row, number) = match reference.selector {
            Selector::Row(_) if call.number != ROW_TAKEN => {
                let contents = self.state.contents(self.program, call.name);
                (Some(contents.row(call.number)), ROW_TAKEN)
            }
            Selector::One | Selector::Repeat(..) if call.number > 0 => (None, call.number - 1),
            _ => {
                for &(name, _) in reference.parameters.iter().rev() {
                    self.state.uncover(self.program, name);
                }
                self.engine.suffixes.truncate(start);
                return Ok(Code::END);
            }
        };
        let base = self.engine.suffixes.len() as u32;
        let has_suffixes = base > call.suffixes;
        // A chain of computed names needs no frames.
        if matches!(reference.selector, Selector::Repeat(..))
            || has_suffixes
            || !reference.parameters.is_empty()
        {
            self.suspend_call(frame, CallFrame { number, ..call });
        }
        let chosen = if !self.state.is_defined(call.name) {
            self.spend(1)?;
            None
        } else if has_suffixes {
            self.suspend(self.frame(
                frame.site,
                Task::Suffixes {
                    base,
                    next: call.suffixes,
                },
            ));
            self.choose_for_suffixes(frame.site, call.name, reference.take, row)?
        } else {
            self.choose(frame.site, call.name, reference.take, row)?
        };
        match (chosen, reference.selector) {
            (Some(code), _) => Ok(code),
            (None, Selector::Repeat(..)) => {
                for piece in reference.written_once(self.program) {
                    self.print_written(piece)?;
                }
                Ok(Code::END)
            }
            (None, _) => self.missing(frame.site),
        }
    }

    /// Applies each suffix to the finished text: as a property if there is one, else as a modifier.
    pub(super) fn apply_suffixes(&mut self, frame: Frame, base: u32, mut next: u32) -> Next {
        while let Some(rest) = self.engine.suffixes.get(next as usize + 1..) {
            let suffix = rest.split('.').next().unwrap_or_default();
            next += 1 + suffix.len() as u32;
            let modifier = Modifier::from_suffix(suffix);
            let names = &self.program.names;
            if modifier.is_none() || !names.ending_in(suffix).is_empty() {
                let name = &mut self.engine.scratch;
                name.clear();
                name.extend([self.engine.output.text_from(frame.start), ".", suffix]);
                let property = names.find(&normal_name(name));
                if let Some(property) =
                    property.filter(|&id| self.state.contents(self.program, id).weight_left() > 0)
                {
                    self.cut(frame.start)?;
                    self.suspend(Frame {
                        task: Task::Suffixes { base, next },
                        ..frame
                    });
                    return Ok(self
                        .choose(frame.site, property, Take::Pick, None)?
                        .unwrap_or(Code::END));
                }
            }
            let Some(modifier) = modifier else {
                let absent = format!("({})", self.engine.scratch);
                self.rewrite(frame.start, &absent)?;
                break;
            };
            self.modify(frame.start, &modifier)?;
        }
        self.engine.suffixes.truncate(base as usize);
        Ok(Code::END)
    }

    pub(super) fn begin_tag(&mut self, site: Code, id: TagId) -> Next {
        let name = self.program.tag(id).name;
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

    pub(super) fn finish_tag(&mut self, frame: Frame) -> Next {
        if let Action::Tag(id) = self.program.site(frame.site).action {
            for modifier in &self.program.tag(id).modifiers {
                self.modify(frame.start, modifier)?;
            }
        }
        Ok(Code::END)
    }

    fn modify(&mut self, start: usize, modifier: &Modifier) -> Result<(), Fault> {
        let mut changed = std::mem::take(&mut self.engine.scratch);
        changed.clear();
        modifier.apply(self.engine.output.text_from(start), &mut changed);
        self.rewrite(start, &changed)?;
        self.engine.scratch = changed;
        self.spend(1)
    }

    fn rewrite(&mut self, start: usize, text: &str) -> Result<(), Fault> {
        // The tracer follows the text to its new place, so it must not see it cut.
        let mut guide = self.guide.take();
        if let Some(guide) = &mut guide {
            let old = self.engine.output.bytes_from(start);
            guide.tracer.rewrite(start, old, text);
        }
        let cut = self.cut(start);
        self.guide = guide;
        cut?;
        self.print(text)
    }
}

/// Splits text that was kept from `start` of the output at these ends.
pub(super) fn pieces(kept: Span, start: usize, ends: &[usize]) -> impl Iterator<Item = Span> {
    let starts = std::iter::once(start).chain(ends.iter().copied());
    starts
        .zip(ends)
        .map(move |(from, &to)| Span::new(from - start, to - start).shifted(kept.start))
}
