//! Loads the files afresh and carries play over. Starting, reloading and resuming are all this.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::play::Effect;
use super::{FileList, ListsSession};
use crate::grammar::engine::{State, Value};
use crate::grammar::program::{AssignId, NameId};
use crate::grammar::syntax::{Name, Operator};
use crate::grammar::{Files, Grammar, Step, Voice};
use crate::session::{Context, FileCache, LoadReason};
use crate::source::limits::MAX_KEPT_BYTES;
use crate::source::{Diagnostics, ReadError, Source};

/// Reaching a limit takes a while, so after this many no more selections are tried.
const MAX_FAILURES: usize = 2;

/// The session's files, with the last good version in place of any import that is broken.
struct Substituting<'a> {
    cache: &'a mut FileCache,
    substitutes: BTreeMap<PathBuf, Source>,
}

impl Files for Substituting<'_> {
    fn read(&mut self, path: &Path) -> Result<Source, ReadError> {
        let source = self.cache.read(path)?;
        Ok(self.substitutes.get(path).cloned().unwrap_or(source))
    }
}

impl ListsSession {
    pub(super) fn rebuild(
        &mut self,
        files: &[Source],
        reason: LoadReason,
        context: &mut Context<'_>,
    ) {
        let mut diagnostics = Diagnostics::default();
        let grammar = self.compile(files, context.cache, &mut diagnostics);
        let prints = reason == LoadReason::Start && !diagnostics.has_errors();
        context.reply.report_all(diagnostics);

        let old = std::mem::take(self);
        *self = Self {
            grammar,
            play: old.play,
            good_imports: old.good_imports,
            stepping: old.stepping,
            ..Self::default()
        };
        self.find_stand_ins(&old.grammar, &old.file_lists);
        self.index_statements();
        self.drop_outdated_play();
        self.run_script(prints, context);
        self.edits.clear();
        if reason == LoadReason::Reload {
            self.report_changes(&old.grammar.program, &old.file_lists, context);
        }
    }

    fn compile(
        &mut self,
        roots: &[Source],
        cache: &mut FileCache,
        diagnostics: &mut Diagnostics,
    ) -> Grammar {
        let mut files = Substituting {
            cache,
            substitutes: BTreeMap::new(),
        };
        let attempt = |files: &mut Substituting<'_>, diagnostics: &mut Diagnostics| {
            let mut grammar = Grammar::new(self.play.file_dialect);
            for root in roots {
                let source = root
                    .path()
                    .and_then(|path| files.substitutes.get(path))
                    .unwrap_or(root)
                    .clone();
                grammar.add(&source, Voice::Printed, files, diagnostics);
            }
            grammar
        };
        let mut grammar = attempt(&mut files, diagnostics);
        for file in grammar.files.iter().filter(|file| file.dialect.is_none()) {
            let path = file.source.path().map(Path::to_owned).unwrap_or_default();
            if !file.has_errors {
                self.good_imports.insert(path, file.source.clone());
            } else if let Some(good) = self.good_imports.get(&path) {
                files.substitutes.insert(path, good.clone());
            }
        }
        if !files.substitutes.is_empty() {
            grammar = attempt(&mut files, &mut Diagnostics::default());
        }
        let typed: HashSet<NameId> = self
            .play
            .overrides
            .keys()
            .map(|name| grammar.program.names.intern(name))
            .collect();
        grammar.warn_of_misspellings_but(|name| typed.contains(&name), diagnostics);
        grammar
    }

    /// Puts the last good version of each broken statement in its place.
    fn find_stand_ins(&mut self, old: &Grammar, old_lists: &HashMap<NameId, FileList>) {
        let known = std::mem::take(&mut self.play.stand_ins);
        let Grammar {
            program, script, ..
        } = &mut self.grammar;
        for step in script {
            let Step::Broken(name, source) = step else {
                continue;
            };
            let name = Name::new(program.names.text(*name));
            let in_use = old
                .program
                .names
                .find(&name)
                .and_then(|id| old_lists.get(&id));
            let Some(kept) = in_use
                .map(|list| Arc::new(old.program.keep(list.origin)))
                .or_else(|| known.get(&name).cloned())
            else {
                continue;
            };
            if let Some(id) =
                program.restore(&kept, &format!("{}, as it last worked", source.name()))
            {
                *step = Step::Assign(id);
                self.play.stand_ins.insert(name, kept);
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

    /// Ends what edits have overtaken. Play for a name that is in no file waits for it to come back.
    fn drop_outdated_play(&mut self) {
        let edited = |(name, over): &(&Name, &super::play::Override)| {
            self.file_fingerprint(name)
                .is_some_and(|now| Some(now) != over.against)
        };
        let edited: Vec<Name> = self
            .play
            .overrides
            .iter()
            .filter(edited)
            .map(|(name, _)| name.clone())
            .collect();
        for name in edited {
            self.play.overrides.remove(&name);
            self.play
                .roll_effects
                .retain(|effect| !matches!(effect, Effect::Override(own, _) if *own == name));
        }
        let live: HashSet<&String> = self.selection_keys.values().collect();
        let in_files = |name: &str| {
            self.grammar
                .program
                .names
                .find(name)
                .is_some_and(|id| self.file_lists.contains_key(&id))
        };
        let replaced = self.play.selections.extract_if(.., |key, made| {
            !live.contains(key) && in_files(&made.statement.name)
        });
        for (_, made) in replaced.collect::<Vec<_>>() {
            made.draws
                .iter()
                .for_each(|card| drop(self.play.apply(Effect::Return(card.clone()))));
        }
    }

    /// The state never frees the text of an old selection or parameter, so a long session builds a new one.
    pub(super) fn shed_garbage(&mut self, context: &mut Context<'_>) {
        if self.state.bytes()
            > self.built_bytes
                + self
                    .built_bytes
                    .clamp(MAX_KEPT_BYTES / 8, MAX_KEPT_BYTES / 4)
        {
            self.indexes.clear();
            self.run_script(false, context);
            self.edits.clear();
        }
    }

    fn run_script(&mut self, prints: bool, context: &mut Context<'_>) {
        self.state = State::new(&self.grammar.program);
        let in_files = |name: &Name| {
            self.grammar
                .program
                .names
                .find(name)
                .is_some_and(|id| self.file_lists.contains_key(&id))
        };
        let (late, early): (Vec<Name>, Vec<Name>) =
            self.play.overrides.keys().cloned().partition(in_files);
        early.iter().for_each(|name| self.mirror(name));
        let late: HashSet<Name> = late.into_iter().collect();
        let mut opening = prints.then(|| self.opening());
        let mut failures = 0;
        for step in self.grammar.script.clone() {
            if let (Step::Print(line), Some(so_far)) = (&step, &mut opening) {
                match self.print_line(*line, so_far, context) {
                    Ok(()) => continue,
                    Err(error) => context.reply.report(error),
                }
                opening = None;
            }
            for id in self.assigns_of(&step) {
                self.run_assign(id, &mut failures, context);
                // An earlier step's statement in place has now been overtaken.
                let name = self
                    .grammar
                    .program
                    .names
                    .text(self.grammar.program.assign(id).name);
                if !self.play.overrides.is_empty() && !late.contains(name) {
                    self.play.overrides.remove(name);
                }
            }
        }
        let late: Vec<Name> = self
            .play
            .overrides
            .keys()
            .filter(|name| late.contains(*name))
            .cloned()
            .collect();
        late.iter().for_each(|name| self.mirror(name));
        self.state.commit();
        self.built_bytes = self.state.bytes();
        opening
            .into_iter()
            .for_each(|opening| self.keep_as_last_roll(opening));
        self.report_notices(context.reply);
    }

    fn run_assign(&mut self, id: AssignId, failures: &mut usize, context: &mut Context<'_>) {
        let name = self.grammar.program.assign(id).name;
        let is_last = self
            .file_lists
            .get(&name)
            .is_some_and(|list| list.origin == id);
        match self
            .selection_keys
            .get(&id)
            .map(|key| self.play.selections.get(key).cloned())
        {
            None => self.state.define_early(&self.grammar.program, id, 0),
            Some(None) if *failures >= MAX_FAILURES => {}
            Some(None) => {
                self.state.commit();
                match self.evaluate(self.grammar.program.assign_line(id), context) {
                    Ok(_) => drop(self.capture()),
                    Err(error) => {
                        *failures +=
                            usize::from(error.code() == "limit" || error.code() == "interrupted");
                        context.reply.report(error);
                        if *failures == MAX_FAILURES {
                            context
                                .reply
                                .remark("the selections after that one have not been made");
                        }
                    }
                }
            }
            Some(Some(made)) => {
                let value = self.revive_value(&made, id).unwrap_or_default();
                self.state.clear(&self.grammar.program, name);
                self.state
                    .bind(&self.grammar.program, name, value, Some(id));
                if is_last {
                    self.file_lists.insert(name, FileList { origin: id, value });
                }
            }
        }
        if is_last {
            self.restore_file_pool(name);
        }
    }

    /// Forgets the pools and selections of names that were in the files and are no longer.
    pub(in crate::session) fn drop_play_of_vanished(&mut self, before: &[Name]) {
        let now: HashSet<Name> = self.file_names().into_iter().collect();
        let vanished: HashSet<&Name> = before.iter().filter(|name| !now.contains(*name)).collect();
        self.play.drawn.retain(|name, _| !vanished.contains(name));
        self.play
            .selections
            .retain(|_, made| !vanished.contains(&made.statement.name));
        self.play
            .overrides
            .retain(|name, over| !vanished.contains(name) || !over.layers.is_empty());
    }
}
