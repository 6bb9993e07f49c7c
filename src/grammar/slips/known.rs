//! What the checks ask about the names of the whole grammar. Each index is built when first needed.

use std::cell::{Cell, OnceCell};

use hashbrown::{HashMap, HashSet};
use memchr::memmem;

use crate::grammar::program::{Assign, Code, NameId, Program};
use crate::grammar::syntax::{Name, normal_name};
use crate::source::NearNames;

/// How much text the searches among all names may pass over. After that, anything may match.
const MAX_SEARCHED_BYTES: usize = 100 << 20;

pub(crate) struct Known<'a> {
    pub(super) program: &'a Program,
    defined: &'a dyn Fn(NameId) -> bool,
    /// Whether the files have any text to print.
    pub(super) prints: bool,
    referred: OnceCell<HashSet<&'a str>>,
    last_assigns: OnceCell<HashMap<NameId, &'a Assign>>,
    /// The defined names, each between line breaks.
    all_names: OnceCell<String>,
    near: OnceCell<NearNames<'a>>,
    searched_bytes: Cell<usize>,
}

impl<'a> Known<'a> {
    pub(crate) fn new(program: &'a Program, defined: &'a dyn Fn(NameId) -> bool) -> Self {
        Self {
            program,
            defined,
            prints: true,
            referred: OnceCell::new(),
            last_assigns: OnceCell::new(),
            all_names: OnceCell::new(),
            near: OnceCell::new(),
            searched_bytes: Cell::new(0),
        }
    }

    pub(crate) fn printing_nothing(self) -> Self {
        Self {
            prints: false,
            ..self
        }
    }

    /// The list that a name leads to, after any suffixes.
    fn resolve(&self, written: &str) -> Option<NameId> {
        let name = normal_name(written);
        let (id, _) = self.program.names.resolve(&name, self.defined)?;
        Some(id)
    }

    pub(super) fn is_defined(&self, written: &str) -> bool {
        self.resolve(written).is_some()
    }

    pub(super) fn is_nearly_defined(&self, name: &str) -> bool {
        let names = &self.program.names;
        let defined = names.ids().filter(|&id| (self.defined)(id));
        let near = || NearNames::new(defined.map(|id| names.text(id)));
        self.near.get_or_init(near).closest(name).is_some()
    }

    /// Whether some reference spells this name.
    pub(super) fn is_referred_to(&self, name: &str) -> bool {
        let program = self.program;
        let referred = self.referred.get_or_init(|| {
            let references = program.codes_from(Code::END);
            let names = references.filter_map(|code| program.reference(code)?.name());
            let stem = |name: &'a str| name.split('.').next().unwrap_or(name);
            names.map(|name| stem(program.names.text(name))).collect()
        });
        referred.contains(name)
    }

    /// The name, if something refers to it and nothing defines it.
    pub(super) fn wanted(&self, written: &str) -> Option<Name> {
        Name::parse(written).filter(|name| !self.is_defined(name) && self.is_referred_to(name))
    }

    pub(super) fn last_assign(&self, written: &str) -> Option<&'a Assign> {
        let name = self.resolve(written)?;
        let assigns = self.last_assigns.get_or_init(|| {
            let all = self.program.assigns();
            all.map(|(_, assign)| (assign.name, assign)).collect()
        });
        assigns.get(&name).copied()
    }

    /// Whether some defined name holds this text. A line break in it stands for an end of the name.
    pub(super) fn has_name_with(&self, piece: &str) -> bool {
        if self.searched_bytes.get() > MAX_SEARCHED_BYTES {
            return true;
        }
        let names = &self.program.names;
        let all = self.all_names.get_or_init(|| {
            let defined = names.ids().filter(|&id| (self.defined)(id));
            let lines = defined.flat_map(|id| [names.text(id), "\n"]);
            std::iter::once("\n").chain(lines).collect()
        });
        let found = memmem::find(all.as_bytes(), piece.as_bytes());
        self.searched_bytes
            .update(|bytes| bytes + found.unwrap_or(all.len()));
        found.is_some()
    }
}
