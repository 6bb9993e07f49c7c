//! Which list to offer to someone whose files print nothing.

use hashbrown::HashSet;

use super::program::Code;
use super::{Grammar, Step};

impl Grammar {
    /// The first list that no text refers to, or else the first of all.
    pub(crate) fn likeliest_start(&self) -> Option<&str> {
        let program = &self.program;
        let used: HashSet<_> = program
            .codes_from(Code::END)
            .filter_map(|code| program.reference(code)?.name())
            .collect();
        let mut defined = self.script.iter().filter_map(|step| match step {
            Step::Assign(id) => Some(program.assign(*id).name),
            _ => None,
        });
        let first = defined.clone().next()?;
        let unused = defined.find(|name| !used.contains(name));
        Some(program.names.text(unused.unwrap_or(first)))
    }
}
