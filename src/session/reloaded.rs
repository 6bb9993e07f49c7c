//! Says in one line what a reload changed.

use super::{Context, Styled};
use crate::source::Role;
use crate::source::wording::{clip, series};

/// Of each kind of change, the rest are counted.
const MAX_NAMES: usize = 8;
const MAX_NAME_CHARS: usize = 60;

/// The definitions to which one thing has happened.
pub(super) struct Change<'a> {
    what: &'static str,
    names: Vec<&'a str>,
}

impl<'a> Change<'a> {
    pub(super) fn new(what: &'static str, names: Vec<&'a str>) -> Self {
        Self { what, names }
    }
}

/// `definitions` is what the language calls them: `lists`.
pub(super) fn report(changes: &[Change<'_>], definitions: &str, context: &mut Context<'_>) {
    let files = context.cache.changed_names();
    let mut line = Styled::new(Role::Strong, files).and(Role::Plain, " reloaded");
    let mut is_first = true;
    for Change { what, names } in changes.iter().filter(|change| !change.names.is_empty()) {
        let names = names.iter().map(|name| clip(name, MAX_NAME_CHARS));
        line = line
            .and(Role::Plain, if is_first { ": " } else { ", " })
            .and(Role::Name, series(names, MAX_NAMES))
            .and(Role::Plain, format!(" {what}"));
        is_first = false;
    }
    if is_first {
        line = line.and(Role::Faint, format!(": its {definitions} are the same"));
    }
    context.reply.styled_remark(line);
}
