//! Reads the values of a test's sides that need no running: they make no choice and change nothing.

use super::State;
use crate::grammar::english::Modifier;
use crate::grammar::program::{Action, Code, NameId, Operand, Program, Side};
use crate::grammar::syntax::{Take, normal_name};

/// Work on a longer text must be run, so that it costs steps.
const MAX_SUFFIXED_BYTES: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub(super) program: &'a Program,
    pub(super) state: &'a State,
    /// A name, and the text that it would hold.
    pub(super) supposed: Option<(NameId, &'a str)>,
}

impl<'a> Reader<'a> {
    /// Such a side takes no number from the generator, and is in no tree.
    #[inline]
    pub(super) fn side(self, side: &Side, scratch: &mut String) -> Option<&'a str> {
        match &side.operand {
            Operand::Fixed => Some(self.program.literal(side.text)),
            Operand::Name(name) => self.value(*name),
            Operand::Property { whole, .. } if self.state.is_defined(*whole) => self.value(*whole),
            Operand::Property { owner, suffix, .. } => {
                scratch.clear();
                scratch.push_str(self.value(*owner)?);
                scratch.push_str(suffix);
                self.value(self.program.names.find(&normal_name(scratch))?)
            }
            Operand::Other => None,
        }
    }

    /// The same for `(it.terrain.upper)`, whose value is left in `text`. Running it would take numbers, so
    /// this is only for a probe, which gives them back.
    pub(super) fn suffixed(
        self,
        side: &Side,
        text: &mut String,
        scratch: &mut String,
    ) -> Option<()> {
        let Action::Plain(whole, Take::Pick, missing) = self.program.site(side.text).action else {
            return None;
        };
        let op = self.program.ops()[side.text.index()];
        if op.literal.len() > 0 || op.next != Code::END || !missing.has_suffixes() {
            return None;
        }
        let names = &self.program.names;
        let is_supposed = |name| self.supposed.is_some_and(|(supposed, _)| supposed == name);
        let is_defined = |name| is_supposed(name) || self.state.is_defined(name);
        let (owner, suffixes) = names.resolve(names.text(whole), is_defined)?;
        let short_value = |name| {
            self.value(name)
                .filter(|value| value.len() <= MAX_SUFFIXED_BYTES)
        };
        short_value(owner)?.clone_into(text);
        for suffix in suffixes.strip_prefix('.')?.split('.') {
            scratch.clear();
            if !names.ending_in(suffix).is_empty() {
                scratch.extend([text, ".", suffix]);
                let property = names.find(&normal_name(scratch));
                if let Some(property) = property.filter(|&name| is_defined(name)) {
                    short_value(property)?.clone_into(text);
                    continue;
                }
                scratch.clear();
            }
            Modifier::from_suffix(suffix)?.apply(text, scratch);
            std::mem::swap(text, scratch);
        }
        Some(())
    }

    #[inline]
    fn value(self, name: NameId) -> Option<&'a str> {
        match self.supposed {
            Some((supposed, text)) if supposed == name => Some(text),
            _ => self.state.contents(self.program, name).only_text(),
        }
    }
}
