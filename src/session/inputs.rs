//! `:input`, `:set` and `--set`. What they give is part of loading, so a change loads the files again.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::commands::PerLanguage;
use super::history::Undo;
use super::lists::ListsSession;
use super::rules::RulesSession;
use super::transaction::Transactional;
use super::{Command, Entry, LoadReason, PROMPT, Reply, Session, Styled};
use crate::grammar::syntax::{Dialect, Name, Parser, StatementKind};
use crate::grammar::{Grammar, Input, Values};
use crate::source::wording::{clip, quoted};
use crate::source::{Diagnostic, Diagnostics, Language, Role, Source};

/// How much of a value a confirmation repeats.
const MAX_VALUE_CHARS: usize = 200;

/// `:forget`, for a name that is not set.
const FORGET: PerLanguage = PerLanguage {
    lists: Some(ListsSession::forget),
    rules: Some(RulesSession::forget),
    story: None,
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Inputs {
    #[serde(default, skip_serializing_if = "Values::is_empty")]
    pub(super) values: Values,
    /// The line of each `:input` that was typed.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    typed: BTreeMap<Name, String>,
}

impl Inputs {
    pub(super) fn is_empty(&self) -> bool {
        self.values.is_empty() && self.typed.is_empty()
    }

    pub(super) fn declarations(&self) -> Vec<Source> {
        let lines = self.typed.values();
        lines.map(|line| Source::new(PROMPT, line)).collect()
    }
}

impl Session {
    /// [`Self::start`], with the values of `--set`. One that is not on offer is an error, and is not saved.
    pub(crate) fn start_with(
        &mut self,
        paths: &[PathBuf],
        reason: LoadReason,
        values: &Values,
    ) -> Result<Reply, Diagnostic> {
        if values.is_empty() {
            return self.start(paths, reason);
        }
        let autosave = self.autosave.take();
        let mut reply = Reply::default();
        for (name, value) in &values.0 {
            self.languages.lists.drop_override(name);
            let own = &mut self.settings.inputs.values;
            own.0.insert(name.clone(), value.clone());
        }
        if !self.roots.is_empty() || paths.is_empty() {
            self.load_with_inputs(&mut reply);
            for name in values.0.keys() {
                self.follow_input(name, &mut reply);
            }
        }
        reply.entries.extend(self.start(paths, reason)?.entries);
        if let Some(refusal) = reply.diagnostics().find(|found| Values::is_refusal(found)) {
            return Err(refusal.clone());
        }
        self.autosave = autosave;
        self.unsaved = true;
        self.save_changes(&mut reply);
        Ok(reply)
    }

    /// What was doubtful in the files has been said already, and is not said again.
    fn load_with_inputs(&mut self, reply: &mut Reply) {
        let mut own = Reply::default();
        self.load_language(Language::Invocat, LoadReason::Quiet, &mut own);
        if self.languages.story.grammar().is_some() {
            self.load_language(Language::Story, LoadReason::Quiet, &mut own);
        }
        self.cache.end_loading();
        own.entries
            .retain(|entry| !matches!(entry, Entry::Diagnostic(found) if !found.is_error()));
        reply.entries.append(&mut own.entries);
    }

    /// Changes what is given for a name, as one step for `:undo`.
    fn change_input(&mut self, name: &Name, reply: &mut Reply, change: impl FnOnce(&mut Inputs)) {
        self.undo.push(Undo::Everything(Box::new(self.snapshot())));
        change(&mut self.settings.inputs);
        self.languages.lists.drop_override(name);
        self.load_with_inputs(reply);
        self.follow_input(name, reply);
    }

    fn follow_input(&mut self, name: &Name, reply: &mut Reply) {
        let followed = self.with_context(reply, |languages, context| {
            let lists = &mut languages.lists;
            lists.transact(context, |lists, context| lists.follow_input(name, context))
        });
        if let Err(error) = followed {
            reply.report(error);
        }
    }

    /// The story's lists if that is the language in use, and the others first if not.
    fn grammars(&self) -> Vec<&Grammar> {
        let mut grammars = vec![self.languages.lists.grammar()];
        grammars.extend(self.languages.story.grammar());
        if self.language() == Language::Story {
            grammars.reverse();
        }
        grammars
    }

    /// Every input, and then the other names that are set.
    fn all_inputs(&self) -> Vec<Input> {
        let mut inputs = self.languages.lists.inputs();
        let story = self.languages.story.grammar();
        let set = self
            .settings
            .inputs
            .values
            .0
            .iter()
            .map(|(name, value)| Input {
                name: name.to_string(),
                value: value.clone(),
                options: Vec::new(),
            });
        for input in story.iter().flat_map(|story| story.inputs()).chain(set) {
            if inputs.iter().all(|known| known.name != input.name) {
                inputs.push(input);
            }
        }
        inputs
    }

    pub(super) fn set(&mut self, command: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        if command.argument().is_empty() {
            let inputs = self.all_inputs();
            if inputs.is_empty() {
                reply.remark("there are no inputs; `:input level = 3` makes one");
            }
            reply.push(Entry::Inputs(inputs));
            return Ok(());
        }
        let (name, value) = Values::split(command.argument()).ok_or_else(|| command.misused())?;
        let value = value.trim();
        let grammars = self.grammars();
        let name = grammars[0].main_name(&name);
        for grammar in &grammars {
            grammar.check_value(&name, value)?;
        }
        let unused: Option<Vec<Diagnostic>> = grammars
            .iter()
            .map(|grammar| grammar.unused_name(&name))
            .collect();
        if let Some(warning) = unused.into_iter().flatten().next() {
            reply.report(warning);
        }
        confirm(&name, value, reply);
        self.change_input(&name, reply, |inputs| {
            inputs.values.0.insert(name.clone(), value.to_owned());
        });
        Ok(())
    }

    pub(super) fn declare_input(
        &mut self,
        command: &Command,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        let line = format!(":input {}", command.argument());
        let source = Source::new(PROMPT, line.as_str());
        let mut diagnostics = Diagnostics::default();
        let statement = Parser::new(&source, Some(Dialect::V2017)).next_statement(&mut diagnostics);
        if diagnostics.has_errors() {
            let (others, last) = diagnostics.split_last_error();
            reply.report_all(others);
            return Err(last);
        }
        let Some(StatementKind::Assignment(input)) = statement.map(|statement| statement.kind)
        else {
            return Err(command.misused());
        };
        reply.report_all(diagnostics);
        let name = input.name;
        self.change_input(&name, reply, |inputs| {
            inputs.values.0.remove(&name);
            inputs.typed.insert(name.clone(), line);
        });
        self.confirm_input(&name, reply);
        Ok(())
    }

    fn confirm_input(&self, name: &str, reply: &mut Reply) {
        if let Some(input) = self.all_inputs().iter().find(|input| input.name == name) {
            confirm(name, &input.value, reply);
        }
    }

    pub(super) fn forget(
        &mut self,
        command: &Command,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        let name = self.grammars()[0].main_name(&Name::new(command.argument()));
        let Inputs { values, typed } = &self.settings.inputs;
        if values.0.contains_key(&name) {
            reply.remark(format!("{} is no longer set", quoted(&name)));
            self.change_input(&name, reply, |inputs| _ = inputs.values.0.remove(&name));
            self.confirm_input(&name, reply);
        } else if typed.contains_key(&name) {
            reply.remark(format!("{} is forgotten", quoted(&name)));
            self.change_input(&name, reply, |inputs| _ = inputs.typed.remove(&name));
        } else if self.languages.lists.is_untouched_input(&name) {
            reply.remark(format!("{} is not set", quoted(&name)));
        } else {
            return self.run_in_use(&FORGET, command, reply);
        }
        Ok(())
    }

    /// Completes the argument of `:set`: how many of its last bytes are replaced, and by what.
    pub(super) fn complete_setting(&self, argument: &str) -> (usize, Vec<String>) {
        let inputs = self.all_inputs();
        let (typed, mut words): (&str, Vec<String>) = match Values::split(argument) {
            Some((name, value)) => {
                let named = inputs.into_iter().filter(|input| *input.name == *name);
                (
                    value.trim_start(),
                    named.flat_map(|input| input.options).collect(),
                )
            }
            None => {
                let is_wanted = |input: &Input| input.name.starts_with(argument);
                let names = if inputs.iter().any(is_wanted) {
                    inputs.into_iter().map(|input| input.name).collect()
                } else {
                    self.current().names()
                };
                (
                    argument,
                    names.into_iter().map(|name| name + " = ").collect(),
                )
            }
        };
        words.retain(|word| word.starts_with(typed));
        (typed.len(), words)
    }
}

fn confirm(name: &str, value: &str, reply: &mut Reply) {
    reply.styled_remark(
        Styled::new(Role::Name, name)
            .and(Role::Faint, " = ")
            .and(Role::Plain, clip(value, MAX_VALUE_CHARS)),
    );
}
