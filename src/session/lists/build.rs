//! Loads the files afresh and carries the session state over. Starting, reloading and resuming are
//! all this.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::holds::{Holds, Reach};
use super::plan::relocate;
use super::provenance::items_text;
use super::script::{Earlier, Mode, ScriptRun};
use super::selection::{Maker, Selection};
use super::session_state::{Binding, Effect};
use super::{FileList, ListsSession};
use crate::grammar::engine::Value;
use crate::grammar::program::{AssignId, NameId};
use crate::grammar::syntax::{Name, Operator};
use crate::grammar::{Grammar, Step};
use crate::project::{Loaded, Project};
use crate::session::{Context, LoadReason};
use crate::source::Source;
use crate::source::limits::MAX_KEPT_BYTES;

impl ListsSession {
    pub(super) fn rebuild(
        &mut self,
        files: &[Source],
        reason: LoadReason,
        context: &mut Context<'_>,
    ) {
        let typed = self.session_state.overrides.keys().map(|name| &**name);
        let changed = match reason {
            LoadReason::Reload => context.cache.changed.clone(),
            _ => Vec::new(),
        };
        let Loaded {
            compiled: grammar,
            diagnostics,
        } = Project::new(&context.cache.recording(), files)
            .with_dialect(self.session_state.file_dialect)
            .with_declarations(&context.inputs.declarations())
            .with_values(&context.inputs.values)
            .with_changed(&changed)
            .reload_lists(&mut self.good_imports, typed);
        let prints = reason == LoadReason::Start && !diagnostics.has_errors();
        context.reply.report_all(diagnostics);

        let holds = self.holds(Reach::Needed);
        let locked = self.session_state.locked_texts();
        let mut old = std::mem::take(self);
        *self = Self {
            grammar,
            session_state: std::mem::take(&mut old.session_state),
            good_imports: std::mem::take(&mut old.good_imports),
            stepping: old.stepping.take(),
            last_serial: old.last_serial,
            ..Self::default()
        };
        for binding in self.session_state.bindings() {
            let read = binding.provenance.reads.iter().map(|read| read.serial);
            self.last_serial = read.fold(self.last_serial.max(binding.provenance.serial), u64::max);
        }
        self.use_fallbacks(&old.grammar, &old.file_lists);
        self.index_statements();
        let edited = self.drop_outdated_state();
        let has_edited_selections = !edited.is_empty();
        let run = ScriptRun {
            mode: if prints { Mode::Printing } else { Mode::Silent },
            earlier: self.successors(edited, &holds),
            ..ScriptRun::default()
        };
        self.run_script(&run, context);
        if std::mem::take(&mut self.session_state.lacks_provenance) {
            self.infer_provenance(context);
        }
        if reason == LoadReason::Reload {
            self.report_changes(&old.grammar.program, &old.file_lists, context);
        }
        if has_edited_selections && let Err(error) = self.follow(&[], context) {
            context.reply.report(error);
        }
        if !locked.is_empty() {
            self.drop_impossible_locks(&old);
            self.report_lost_locks(&locked, context.reply);
        }
        self.edits.clear();
    }

    /// Pairs the selections whose statements have been edited with those statements as they are now.
    fn successors(
        &self,
        mut edited: Vec<Arc<Binding>>,
        holds: &Holds,
    ) -> HashMap<AssignId, Earlier> {
        let mut earlier = HashMap::new();
        if edited.is_empty() {
            return earlier;
        }
        edited.sort_by_key(|binding| binding.provenance.serial);
        let is_unmade = |origin: &AssignId| self.selection_at(*origin).is_none();
        let mut unmade: Vec<AssignId> = self
            .selection_keys
            .keys()
            .copied()
            .filter(is_unmade)
            .collect();
        unmade.sort_by_key(|origin| self.positions[origin]);
        for origin in unmade {
            let statement = self.grammar.program.keep(origin);
            let Some(at) = edited
                .iter()
                .position(|old| old.statement.name == statement.name)
            else {
                continue;
            };
            let binding = edited.remove(at);
            let old_text = items_text(&binding.statement);
            let predecessor = Some(binding.clone());
            let mut plan = holds.plan(&Maker::Selection(Selection { origin, binding }));
            relocate(&mut plan.choices, &old_text, &items_text(&statement));
            earlier.insert(origin, Earlier { predecessor, plan });
        }
        earlier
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

    /// Fills `file_lists`, `selection_keys`, `reassigned` and `positions`.
    fn index_statements(&mut self) {
        let mut repeats: HashMap<String, usize> = HashMap::new();
        let assigns: Vec<AssignId> = self
            .grammar
            .script
            .iter()
            .flat_map(|step| self.assigns_of(step))
            .collect();
        for (position, &id) in assigns.iter().enumerate() {
            let assign = self.grammar.program.assign(id);
            let value = if assign.operator == Operator::Define {
                Value::List(assign.list)
            } else {
                Value::Undefined
            };
            if let Some(before) = self
                .file_lists
                .insert(assign.name, FileList { origin: id, value })
            {
                let origins = self.reassigned.entry(assign.name);
                origins.or_insert_with(|| vec![before.origin]).push(id);
            }
            if assign.operator != Operator::Define {
                self.positions.insert(id, position);
                let fingerprint = self.grammar.program.keep(id).fingerprint();
                let repeat = repeats.entry(fingerprint.clone()).or_default();
                *repeat += 1;
                self.selection_keys
                    .insert(id, format!("{fingerprint}-{repeat}"));
            }
        }
        if !self.reassigned.is_empty() {
            for (position, &id) in assigns.iter().enumerate() {
                if self
                    .reassigned
                    .contains_key(&self.grammar.program.assign(id).name)
                {
                    self.positions.insert(id, position);
                }
            }
        }
    }

    /// Drops what edits have overtaken. What is known of a name that is in no file waits for it to
    /// come back. Gives the selections that it drops.
    fn drop_outdated_state(&mut self) -> Vec<Arc<Binding>> {
        let mut edited = Vec::new();
        for (name, over) in &self.session_state.overrides {
            let now = self.file_fingerprint(name);
            if now.is_some() && now != over.file_fingerprint {
                edited.push(name.clone());
            }
        }
        for name in edited {
            self.drop_override(&name);
        }

        let live: HashSet<&String> = self.selection_keys.values().collect();
        let mut replaced = Vec::new();
        for (key, binding) in &self.session_state.selections {
            if !live.contains(key) && self.file_list(&binding.statement.name).is_some() {
                replaced.push((key.clone(), binding.clone()));
            }
        }
        drop(live);
        let mut cards = Vec::new();
        for (key, binding) in &replaced {
            self.session_state.selections.remove(key);
            cards.extend(binding.draws.iter().cloned());
        }
        for card in &cards {
            self.session_state.apply(Effect::Return(card.clone()));
        }
        self.forget_cards(&cards);
        replaced.into_iter().map(|(_, binding)| binding).collect()
    }

    /// The engine never frees the text of an old selection or parameter, so a long session builds
    /// its state anew.
    pub(super) fn rebuild_if_bloated(&mut self, context: &mut Context<'_>) {
        // Waiting for it to double keeps rebuilding rare; the bounds keep it well short of the limit.
        let allowance = self
            .built_bytes
            .clamp(MAX_KEPT_BYTES / 8, MAX_KEPT_BYTES / 4);
        if self.state.bytes() > self.built_bytes + allowance {
            self.run_script(&ScriptRun::default(), context);
            self.edits.clear();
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
