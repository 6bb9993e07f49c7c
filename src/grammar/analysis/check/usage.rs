//! `unused` and `redefined`: definitions that do not do what they seem to.

use hashbrown::{HashMap, HashSet};

use super::{Checker, Line, is_imported_table};
use crate::grammar::analysis::effort::Effort;

use crate::grammar::program::{Assign, Code, ListId};
use crate::source::Diagnostic;

/// The allowance for looking between two definitions of one name.
const MAX_STEPS: u64 = 5_000_000;

impl<'a> Checker<'a> {
    /// The names of the files that print something.
    fn printing_files(&self) -> HashSet<&'a str> {
        let file = |line: &Line| match *line {
            Line::Printed(code) => Some(self.program.source(code).name()),
            Line::Statement(_) | Line::Muted(_) => None,
        };
        self.script.iter().filter_map(file).collect()
    }

    /// Whether a statement draws or defines something besides its own name.
    fn has_side_effects(&self, assign: &Assign) -> bool {
        assign.operator.evaluates() && self.may_write(assign.list)
    }

    /// Whether any item draws or defines something.
    pub(super) fn may_write(&self, list: ListId) -> bool {
        let list = self.program.list(list);
        (0..list.len()).any(|item| self.effects.of_text(list.code(item)).writes != 0)
    }

    pub(super) fn find_unused(&mut self) {
        // A statement that could not be read may have used anything.
        if self.grammar.files.iter().any(|file| file.has_errors) {
            return;
        }
        let program = self.program;
        let printing_files = self.printing_files();
        let roots = self.script.iter().filter_map(|line| match *line {
            Line::Printed(code) => Some(code),
            Line::Statement(id) if self.has_side_effects(program.assign(id)) => {
                Some(program.assign(id).code)
            }
            Line::Statement(_) | Line::Muted(_) => None,
        });
        let reached = self.graph.reachable(roots.map(|code| code.0));
        let looked_up = program.tables_giving(|name| reached[self.graph.name_node(name) as usize]);
        for line in self.script.clone() {
            let Line::Statement(id) = line else { continue };
            let assign = program.assign(id);
            let source = program.source(assign.code);
            let is_unused = !reached[self.graph.name_node(assign.name) as usize]
                && !looked_up.contains(&id)
                && self.statements[&assign.name].last() == Some(&id)
                && printing_files.contains(source.name())
                && !is_imported_table(source, self.grammar);
            // A draw that is thrown away, like a burnt card, still changes what is left.
            if is_unused && !self.has_side_effects(assign) {
                let finding = Diagnostic::warning(
                    "unused",
                    format!("{} is never used", self.quoted(assign.name)),
                )
                .at(
                    self.place(assign),
                    "nothing that this file prints can lead here",
                )
                .hint("refer to it from a list that is used, or remove it");
                self.report(self.name(assign.name), finding);
            }
        }
    }

    pub(super) fn find_redefined(&mut self) {
        if self
            .statements
            .values()
            .all(|statements| statements.len() < 2)
        {
            return;
        }
        let program = self.program;
        let evaluated = self.evaluated();
        let printing_files = self.printing_files();
        let first = self.graph.first_reached(evaluated.iter().copied());
        let mut latest = HashMap::new();
        let mut effort = Effort::of(MAX_STEPS, self.limits);
        for (step, line) in (0..).zip(self.script.clone()) {
            let Line::Statement(id) = line else { continue };
            let new = program.assign(id);
            let Some((since, old)) = latest.insert(new.name, (step, new)) else {
                continue;
            };
            let after = |step: u32| evaluated.partition_point(|&(at, _)| at <= step);
            let node = self.graph.name_node(new.name);
            let between = &evaluated[after(since)..after(step)];
            // To replace a list of a file that was only loaded is a way to adapt it.
            let old_source = program.source(old.code);
            let new_source = program.source(new.code);
            let is_own = old_source.is(new_source) || printing_files.contains(old_source.name());
            if is_own
                && !self.has_side_effects(old)
                && (first[node as usize] > step || !self.may_reach(between, node, &mut effort))
            {
                let message = format!(
                    "{} is defined again before anything has used it",
                    self.quoted(old.name)
                );
                let finding = Diagnostic::warning("redefined", message)
                    .at(self.place(new), "this replaces it")
                    .at(self.place(old), "so these items never come up")
                    .hint("join the two lists into one, or rename one of them");
                self.report(self.name(new.name), finding);
            }
        }
    }

    /// True also if it is too much work to find out.
    fn may_reach(&self, texts: &[(u32, Code)], wanted: u32, effort: &mut Effort<'_>) -> bool {
        let mut seen = HashSet::new();
        let mut waiting = Vec::new();
        let mut texts = texts.iter().map(|(_, text)| text.0);
        while let Some(node) = waiting.pop().or_else(|| texts.next()) {
            let before = waiting.len();
            if seen.insert(node) {
                self.graph.successors(node, &mut waiting);
            }
            if node == wanted || effort.spend(1 + waiting.len() - before).is_err() {
                return true;
            }
        }
        false
    }
}
