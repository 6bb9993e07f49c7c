//! References that do more than pick: computed names, counts, rows, parameters and suffixes.
//!
//! The order is the name, the number, the parameters, and then for each item the pick, its filter and
//! its suffixes.

use super::change::ChangeFrame;
use super::pick::Among;
use super::run::{Frame, Next, Run, Task};
use super::{Notice, Value};
use crate::grammar::english::Modifier;
use crate::grammar::program::{Action, Call, CallId, Callee, Code, Missing, NameId};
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
    /// For `sorted`: the first of `Engine::ends` that is its own.
    first_end: u32,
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
    /// A quoted joiner.
    Gap,
    /// The guards and multipliers of its list.
    Weights,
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
                let among = Among::Name(name, take);
                if let Some(list) = self.unweighed(among) {
                    return self.weigh_and_repeat(site, among, list);
                }
                let outside = self.depths();
                let base = self.engine.suffixes.len() as u32;
                self.engine.suffixes.push_str(suffixes);
                self.suspend(self.frame(site, Task::Suffixes { base, next: base }));
                match self.choose(site, name, take, None)? {
                    Some(code) => Ok(code),
                    None => {
                        self.unwind(outside);
                        self.missing(site)
                    }
                }
            }
            Some((name, _)) if take == Take::Draw => {
                self.engine.notices.note_empty(site, name);
                self.missing(site)
            }
            Some(_) => self.missing(site),
            None => match self.program.suffixed_number(site, names.text(name)) {
                Some(text) => {
                    self.print(&text)?;
                    self.spend(1)?;
                    Ok(Code::END)
                }
                None => self.missing(site),
            },
        }
    }

    pub(super) fn begin_call(&mut self, site: Code, id: CallId) -> Next {
        let suffixes = self.engine.suffixes.len() as u32;
        let call = CallFrame {
            id,
            stage: Stage::Name,
            name: NameId::NONE,
            suffixes,
            first_end: self.engine.ends.len() as u32,
            number: 1,
        };
        let frame = self.frame(site, Task::Call(call));
        let reference = self.program.call(id);
        if !reference.changes.is_empty() && !self.program.knows_suffixes(&reference.changes) {
            return self.missing(site);
        }
        match reference.callee {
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
                    self.end_piece(reference);
                    if let Some(&gap) = reference.listing.before(call.number) {
                        let stage = Stage::Gap;
                        self.suspend_call(frame, CallFrame { stage, ..call });
                        return Ok(gap);
                    }
                    self.print(joiner.before(call.number))?;
                }
                self.end_piece(reference);
                self.next_item(frame, call)
            }
            Stage::Gap | Stage::Weights => {
                if call.stage == Stage::Gap {
                    self.end_piece(reference);
                }
                let stage = Stage::Item;
                self.next_item(frame, CallFrame { stage, ..call })
            }
        }
    }

    /// An item or a gap has been printed.
    #[inline(always)]
    fn end_piece(&mut self, reference: &Call) {
        if reference.listing.is_sorted {
            self.engine.ends.push(self.engine.output.len);
        }
    }

    fn after_computed_name(&mut self, frame: Frame, call: CallFrame) -> Next {
        let reference = self.program.call(call.id);
        let mut text = std::mem::take(&mut self.engine.scratch);
        text.clear();
        text.push_str(self.engine.output.text_from(frame.start));
        let name = self.program.names.meant_at(frame.site, normal_name(&text));
        let next = match self.resolve(reference, &name) {
            Some(name) => {
                self.cut(frame.start)?;
                self.after_name(frame, CallFrame { name, ..call })
            }
            None => self.after_undefined_name(frame, reference, &text),
        };
        self.engine.scratch = text;
        next
    }

    fn after_undefined_name(&mut self, frame: Frame, reference: &Call, text: &str) -> Next {
        let name = normal_name(text);
        if let Some(number) = self.program.suffixed_number(frame.site, &name) {
            self.rewrite(frame.start, &number)?;
        } else if reference.missing == Missing::Grouping
            && matches!(reference.selector, Selector::One)
        {
            self.cut(frame.start)?;
            self.print_all(&["(", text, ")"])?;
        } else {
            let notice = || Notice::Undefined(frame.site, name.into());
            self.engine.notices.note(frame.site, notice);
            return self.fall_back_to_written(frame);
        }
        Ok(Code::END)
    }

    /// Prints the action as written after all, and takes back what working it out has changed.
    pub(super) fn fall_back_to_written(&mut self, frame: Frame) -> Next {
        self.cut(frame.start)?;
        self.state.undo_to(frame.since as usize);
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
        if reference.searches() {
            self.begin_search(frame.site, reference, call.name);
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
                if reference.searches() {
                    self.engine.searches.pop();
                }
                if reference.listing.is_sorted {
                    self.sort_items(frame.start, call.first_end as usize)?;
                }
                return Ok(Code::END);
            }
        };
        let among = Among::Name(call.name, reference.take);
        if let Some(list) = self.unweighed(among) {
            let stage = Stage::Weights;
            self.suspend_call(frame, CallFrame { stage, ..call });
            return self.weigh(among, list);
        }
        let base = self.engine.suffixes.len() as u32;
        let has_suffixes = base > call.suffixes;
        // A chain of computed names needs no frames.
        if matches!(reference.selector, Selector::Repeat(..))
            || has_suffixes
            || !reference.parameters.is_empty()
            || reference.searches()
        {
            self.suspend_call(frame, CallFrame { number, ..call });
        }
        if !self.state.is_defined(call.name) {
            self.spend(1)?;
            return self.lack_item(frame.site);
        }
        let outside = self.depths();
        if !reference.changes.is_empty() {
            self.suspend(self.frame(frame.site, Task::Change(ChangeFrame::default())));
        }
        if has_suffixes {
            let next = call.suffixes;
            self.suspend(self.frame(frame.site, Task::Suffixes { base, next }));
        }
        if reference.searches() {
            return self.find_item(row, outside);
        }
        match self.choose(frame.site, call.name, reference.take, row)? {
            Some(code) => Ok(code),
            None => {
                self.unwind(outside);
                self.lack_item(frame.site)
            }
        }
    }

    /// Prints what a reference gives in place of an item. Each that a repeat lacks is a plain reference.
    pub(super) fn lack_item(&mut self, site: Code) -> Next {
        if let Action::Call(id) = self.program.site(site).action
            && let Selector::Repeat(..) = self.program.call(id).selector
        {
            for piece in self.program.call(id).written_once(self.program) {
                self.print_written(piece)?;
            }
            return Ok(Code::END);
        }
        self.missing(site)
    }

    /// Applies each suffix to the finished text: as a property if there is one, else as a modifier.
    pub(super) fn apply_suffixes(&mut self, frame: Frame, base: u32, mut next: u32) -> Next {
        while let Some(rest) = self.engine.suffixes.get(next as usize + 1..) {
            let suffix = rest.split('.').next().unwrap_or_default();
            let again = Task::Suffixes { base, next };
            next += 1 + suffix.len() as u32;
            let modifier = Modifier::from_suffix(suffix);
            let names = &self.program.names;
            if modifier.is_none() || !names.ending_in(suffix).is_empty() {
                let name = &mut self.engine.scratch;
                name.clear();
                name.extend([self.engine.output.text_from(frame.start), ".", suffix]);
                let property = names.find(&normal_name(name));
                if let Some(among) = property.map(|id| Among::Name(id, Take::Pick))
                    && let Some(list) = self.unweighed(among)
                {
                    self.suspend(Frame {
                        task: again,
                        ..frame
                    });
                    return self.weigh(among, list);
                }
                let has_items = |&id: &NameId| {
                    let contents = self.state.contents(self.program, id);
                    contents.narrowed(&self.engine.narrowing).weight_left() > 0
                };
                if let Some(property) = property.filter(has_items) {
                    self.cut(frame.start)?;
                    self.suspend(Frame {
                        task: Task::Suffixes { base, next },
                        ..frame
                    });
                    return Ok(self
                        .choose(frame.site, property, Take::Pick, None)?
                        .unwrap_or(Code::END));
                }
                self.engine.narrowing.in_play = None;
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
}

/// Splits text that was kept from `start` of the output at these ends.
pub(super) fn pieces(kept: Span, start: usize, ends: &[usize]) -> impl Iterator<Item = Span> {
    let starts = std::iter::once(start).chain(ends.iter().copied());
    starts
        .zip(ends)
        .map(move |(from, &to)| Span::new(from - start, to - start).shifted(kept.start))
}
