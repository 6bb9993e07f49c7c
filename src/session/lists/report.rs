//! Says in one line what a reload changed.

use hashbrown::HashMap;

use super::{FileList, ListsSession};
use crate::grammar::program::{NameId, Program};
use crate::session::{Context, Role, Styled};
use crate::source::wording::{clip, series};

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
        let kept = self.play.stand_ins.keys().map(|name| &**name).collect();

        let mut line =
            Styled::new(Role::Strong, context.cache.changed_names()).and(Role::Plain, " reloaded");
        let mut before = ": ";
        for (names, what) in [
            (changed, "changed"),
            (added, "added"),
            (removed, "removed"),
            (kept, "kept from the last good save"),
        ] {
            if !names.is_empty() {
                let names = series(names.into_iter().map(|name| clip(name, 60)), 8);
                line = line
                    .and(Role::Plain, before)
                    .and(Role::Name, names)
                    .and(Role::Plain, format!(" {what}"));
                before = ", ";
            }
        }
        context.reply.styled_remark(if before == ": " {
            line.and(Role::Faint, ": its lists are the same")
        } else {
            line
        });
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
