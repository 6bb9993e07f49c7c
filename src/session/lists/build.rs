//! Loads the files afresh and carries the session state over. Starting, reloading and resuming are
//! all this.

use std::collections::BTreeSet;

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::opening::Opening;
use super::session_state::{Binding, Effect};
use super::{FileList, ListsSession};
use crate::grammar::engine::{State, Value};
use crate::grammar::program::{AssignId, NameId};
use crate::grammar::syntax::{Name, Operator};
use crate::grammar::{Grammar, Step};
use crate::project::{Loaded, Project};
use crate::session::{Context, LoadReason};
use crate::source::Source;
use crate::source::limits::MAX_KEPT_BYTES;

/// Reaching a limit takes a while, so after this many no more selections are tried.
const MAX_LIMITS_REACHED: usize = 2;

impl ListsSession {
    pub(super) fn rebuild(
        &mut self,
        files: &[Source],
        reason: LoadReason,
        context: &mut Context<'_>,
    ) {
        let typed = self.session_state.overrides.keys().map(|name| &**name);
        let Loaded {
            compiled: grammar,
            diagnostics,
        } = Project::new(&context.cache.recording(), files)
            .with_dialect(self.session_state.file_dialect)
            .reload_lists(&mut self.good_imports, typed);
        let prints = reason == LoadReason::Start && !diagnostics.has_errors();
        context.reply.report_all(diagnostics);

        let old = std::mem::take(self);
        *self = Self {
            grammar,
            session_state: old.session_state,
            good_imports: old.good_imports,
            stepping: old.stepping,
            ..Self::default()
        };
        self.use_fallbacks(&old.grammar, &old.file_lists);
        self.index_statements();
        self.drop_outdated_state();
        let opening = prints.then(|| self.opening());
        self.run_script(opening, context);
        self.edits.clear();
        if reason == LoadReason::Reload {
            self.report_changes(&old.grammar.program, &old.file_lists, context);
        }
    }

    /// Puts the last good version of each broken statement in its place.
    fn use_fallbacks(&mut self, old: &Grammar, old_lists: &HashMap<NameId, FileList>) {
        let known = std::mem::take(&mut self.session_state.fallbacks);
        let Grammar {
            program, script, ..
        } = &mut self.grammar;
        for step in script {
            let Step::Broken(name, source) = step else {
                continue;
            };
            let name = Name::new(program.names.text(*name));
            let old_id = old.program.names.find(&name);
            let kept = match old_id.and_then(|id| old_lists.get(&id)) {
                Some(list) => Arc::new(old.program.keep(list.origin)),
                None if let Some(kept) = known.get(&name) => kept.clone(),
                None => continue,
            };
            if let Some(id) =
                program.restore(&kept, &format!("{}, as it last worked", source.name()))
            {
                *step = Step::Assign(id);
                self.session_state.fallbacks.insert(name, kept);
            }
        }
    }

    /// The assignments that a step makes directly.
    pub(super) fn assigns_of(&self, step: &Step) -> Vec<AssignId> {
        match *step {
            Step::Assign(id) => vec![id],
            Step::Print(line) | Step::Muted(line) => {
                self.grammar.program.assigns_in(line).collect()
            }
            Step::Broken(..) => Vec::new(),
        }
    }

    /// Fills `file_lists` and `selection_keys`.
    fn index_statements(&mut self) {
        let mut repeats: HashMap<String, usize> = HashMap::new();
        let assigns: Vec<AssignId> = self
            .grammar
            .script
            .iter()
            .flat_map(|step| self.assigns_of(step))
            .collect();
        for id in assigns {
            let assign = self.grammar.program.assign(id);
            let value = if assign.operator == Operator::Define {
                Value::List(assign.list)
            } else {
                Value::Undefined
            };
            self.file_lists
                .insert(assign.name, FileList { origin: id, value });
            if assign.operator != Operator::Define {
                let fingerprint = self.grammar.program.keep(id).fingerprint();
                let repeat = repeats.entry(fingerprint.clone()).or_default();
                *repeat += 1;
                self.selection_keys
                    .insert(id, format!("{fingerprint}-{repeat}"));
            }
        }
    }

    /// Drops what edits have overtaken. What is known of a name that is in no file waits for it to
    /// come back.
    fn drop_outdated_state(&mut self) {
        let mut edited = Vec::new();
        for (name, over) in &self.session_state.overrides {
            let now = self.file_fingerprint(name);
            if now.is_some() && now != over.file_fingerprint {
                edited.push(name.clone());
            }
        }
        for name in edited {
            self.session_state.overrides.remove(&name);
            self.session_state
                .roll_effects
                .retain(|effect| !matches!(effect, Effect::Override(own, _) if *own == name));
        }

        let live: HashSet<&String> = self.selection_keys.values().collect();
        let mut replaced = Vec::new();
        for (key, binding) in &self.session_state.selections {
            if !live.contains(key) && self.file_list(&binding.statement.name).is_some() {
                replaced.push((key.clone(), binding.clone()));
            }
        }
        for (key, binding) in replaced {
            self.session_state.selections.remove(&key);
            for card in &binding.draws {
                self.session_state.apply(Effect::Return(card.clone()));
            }
        }
    }

    /// The engine never frees the text of an old selection or parameter, so a long session builds
    /// its state anew.
    pub(super) fn rebuild_if_bloated(&mut self, context: &mut Context<'_>) {
        // Waiting for it to double keeps rebuilding rare; the bounds keep it well short of the limit.
        let allowance = self
            .built_bytes
            .clamp(MAX_KEPT_BYTES / 8, MAX_KEPT_BYTES / 4);
        if self.state.bytes() > self.built_bytes + allowance {
            self.indexes.clear();
            self.run_script(None, context);
            self.edits.clear();
        }
    }

    /// Builds the engine's state. The files' text is printed only if there is an opening to add it to.
    fn run_script(&mut self, mut opening: Option<Opening>, context: &mut Context<'_>) {
        self.state = State::new(&self.grammar.program);
        // The script may read names that were only typed. Overrides of its own names go on after it.
        let overridden = self.session_state.overrides.keys().cloned();
        let (of_files, only_typed): (BTreeSet<Name>, BTreeSet<Name>) =
            overridden.partition(|name| self.file_list(name).is_some());
        for name in &only_typed {
            self.sync_name(name);
        }
        let mut limits_reached = 0;
        for step in self.grammar.script.clone() {
            if let (Step::Print(line), Some(so_far)) = (&step, &mut opening) {
                match self.print_line(*line, so_far, context) {
                    Ok(()) => continue,
                    Err(error) => context.reply.report(error),
                }
                opening = None;
            }
            for id in self.assigns_of(&step) {
                self.run_assign(id, &mut limits_reached, context);
                // An earlier step's statement in place has now been overtaken.
                let program = &self.grammar.program;
                let name = program.names.text(program.assign(id).name);
                if !self.session_state.overrides.is_empty() && !of_files.contains(name) {
                    self.session_state.overrides.remove(name);
                }
            }
        }
        for name in &of_files {
            if self.session_state.overrides.contains_key(name) {
                self.sync_name(name);
            }
        }
        self.state.commit();
        self.built_bytes = self.state.bytes();
        if let Some(opening) = opening {
            self.keep_as_last_roll(opening);
        }
        self.report_notices(context.reply);
    }

    fn run_assign(&mut self, id: AssignId, limits_reached: &mut usize, context: &mut Context<'_>) {
        let name = self.grammar.program.assign(id).name;
        let is_last = self
            .file_lists
            .get(&name)
            .is_some_and(|list| list.origin == id);
        match self.selection_keys.get(&id) {
            None => self.state.define_early(&self.grammar.program, id, 0),
            Some(key) if let Some(binding) = self.session_state.selections.get(key).cloned() => {
                let value = self.restore_selection(id, &binding);
                if is_last {
                    self.file_lists.insert(name, FileList { origin: id, value });
                }
            }
            Some(_) => self.make_selection(id, limits_reached, context),
        }
        if is_last {
            self.restore_file_pool(name);
        }
    }

    fn restore_selection(&mut self, id: AssignId, binding: &Binding) -> Value {
        let value = self.restore_value(binding, id).unwrap_or_default();
        let program = &self.grammar.program;
        let name = program.assign(id).name;
        self.state.clear(program, name);
        self.state.bind(program, name, value, Some(id));
        value
    }

    fn make_selection(
        &mut self,
        id: AssignId,
        limits_reached: &mut usize,
        context: &mut Context<'_>,
    ) {
        if *limits_reached >= MAX_LIMITS_REACHED {
            return;
        }
        self.state.commit();
        let Err(error) = self.evaluate(self.grammar.program.assign_line(id), context) else {
            self.record_changes();
            return;
        };
        if matches!(error.code(), "limit" | "interrupted") {
            *limits_reached += 1;
        }
        context.reply.report(error);
        if *limits_reached == MAX_LIMITS_REACHED {
            context
                .reply
                .remark("the selections after that one have not been made");
        }
    }

    /// Forgets the pools and selections of names that were in the files and are no longer.
    pub(in crate::session) fn forget_vanished(&mut self, before: &[Name]) {
        let now: HashSet<Name> = self.file_names().into_iter().collect();
        let vanished: HashSet<&Name> = before.iter().filter(|name| !now.contains(*name)).collect();
        self.session_state
            .drawn
            .retain(|name, _| !vanished.contains(name));
        self.session_state
            .selections
            .retain(|_, binding| !vanished.contains(&binding.statement.name));
        self.session_state
            .overrides
            .retain(|name, over| !vanished.contains(name) || !over.layers.is_empty());
    }
}
