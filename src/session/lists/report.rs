//! Finds which lists a reload changed.

use hashbrown::HashMap;

use super::{FileList, ListsSession};
use crate::grammar::program::{NameId, Program};
use crate::session::Context;
use crate::session::reloaded::{self, Change};

impl ListsSession {
    pub(super) fn report_changes(
        &self,
        old: &Program,
        old_lists: &HashMap<NameId, FileList>,
        context: &mut Context<'_>,
    ) {
        let new = &self.grammar.program;
        let mut changed = Vec::new();
        let mut added = Vec::new();
        for (name, list) in in_order(new, &self.file_lists) {
            match old.names.find(name).and_then(|id| old_lists.get(&id)) {
                Some(before) if new.same_statement(list.origin, old, before.origin) => {}
                Some(_) => changed.push(name),
                None => added.push(name),
            }
        }
        let is_gone = |name: &&str| {
            new.names
                .find(name)
                .is_none_or(|id| !self.file_lists.contains_key(&id))
        };
        let removed = in_order(old, old_lists)
            .map(|(name, _)| name)
            .filter(is_gone)
            .collect();
        let kept = self
            .session_state
            .fallbacks
            .keys()
            .map(|name| &**name)
            .collect();

        let changes = [
            Change::new("changed", changed),
            Change::new("added", added),
            Change::new("removed", removed),
            Change::new("kept from the last good save", kept),
        ];
        reloaded::report(&changes, "lists", context);
    }
}

fn in_order<'a>(
    program: &'a Program,
    lists: &HashMap<NameId, FileList>,
) -> impl Iterator<Item = (&'a str, FileList)> + use<'a> {
    let mut lists: Vec<(NameId, FileList)> =
        lists.iter().map(|(&name, &list)| (name, list)).collect();
    lists.sort_by_key(|(_, list)| list.origin);
    lists
        .into_iter()
        .map(|(name, list)| (program.names.text(name), list))
}
