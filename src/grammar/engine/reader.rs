//! Reads the values of a test's sides that need no running: they make no choice and change nothing.

use super::State;
use crate::grammar::english::Modifier;
use crate::grammar::program::{Action, Code, NameId, Operand, Program, Side};
use crate::grammar::syntax::{Take, normal_name};

/// Work on a longer text must be run, so that it costs steps.
const MAX_SUFFIXED_BYTES: usize = 256;

/// A side with suffixes, as it was last worked out. It is the same for every item that a filter looks at.
#[derive(Debug, Default)]
pub(super) struct Suffixed {
    side: Option<Code>,
    owner: Option<NameId>,
    suffixes: Vec<Suffix>,
    /// Its value for the last item.
    text: String,
}

#[derive(Debug)]
struct Suffix {
    /// With its dot.
    written: String,
    may_be_property: bool,
    modifier: Option<Modifier>,
}

impl Suffixed {
    /// For when names may have been defined, or ceased to be.
    pub(super) fn forget(&mut self) {
        self.side = None;
    }
}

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

    /// The same for `(it.terrain.upper)`. Running it would take numbers, so this is only for a probe,
    /// which gives them back.
    pub(super) fn suffixed<'s>(
        self,
        side: &Side,
        kept: &'s mut Suffixed,
        scratch: &mut String,
    ) -> Option<&'s str> {
        if kept.side != Some(side.text) {
            self.resolve(side, kept)?;
        }
        let short_value = |name| {
            self.value(name)
                .filter(|value| value.len() <= MAX_SUFFIXED_BYTES)
        };
        let text = &mut kept.text;
        short_value(kept.owner?)?.clone_into(text);
        for suffix in &kept.suffixes {
            scratch.clear();
            if suffix.may_be_property {
                scratch.push_str(text);
                scratch.push_str(&suffix.written);
                let property = self.program.names.find(&normal_name(scratch));
                if let Some(property) = property.filter(|&name| self.state.is_defined(name)) {
                    short_value(property)?.clone_into(text);
                    continue;
                }
                scratch.clear();
            }
            suffix.modifier.as_ref()?.apply(text, scratch);
            std::mem::swap(text, scratch);
        }
        Some(text)
    }

    /// Splits the side into a name and its suffixes, if it is one plain reference.
    fn resolve(self, side: &Side, kept: &mut Suffixed) -> Option<()> {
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
        let suffixes = suffixes.strip_prefix('.')?.split('.').map(|suffix| Suffix {
            written: format!(".{suffix}"),
            may_be_property: !names.ending_in(suffix).is_empty(),
            modifier: Modifier::from_suffix(suffix),
        });
        kept.suffixes = suffixes.collect();
        kept.owner = Some(owner);
        kept.side = Some(side.text);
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
