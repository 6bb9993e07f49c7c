//! What the user has done with rules, in the forms that undo and saved sessions keep.

use std::sync::Arc;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::RulesSession;
use super::locks::RuleLock;
use crate::chance::Generator;
use crate::rules::{Change, Choices, Job, Loader, Origin, Procedure, Program};
use crate::session::PROMPT;
use crate::session::history::saved_bytes;
use crate::source::Source;

/// A name that was defined, edited or forgotten at the prompt.
#[derive(Clone)]
pub(crate) struct Typed {
    /// None if it was forgotten.
    pub(super) procedure: Option<Arc<Procedure>>,
    /// The fingerprint of the file's version at the time. When that is edited, it comes back into use.
    pub(super) file_fingerprint: Option<u64>,
    /// Its place in the order of typing.
    pub(super) serial: usize,
}

/// Enough to make a run again.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Roll {
    pub(super) statement: String,
    /// As it was before the run.
    pub(super) generator: Generator,
    /// Those that did not come from the generator.
    pub(super) choices: Choices,
    /// With the procedure as it was then, unless the roll is from a saved session.
    #[serde(skip)]
    pub(super) job: Option<Job>,
    /// Whether it is the files' last statement.
    #[serde(default, rename = "of_files")]
    pub(super) is_of_files: bool,
    /// If there are any, `choices` has every choice of the run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) locks: Vec<RuleLock>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Rolls {
    pub(super) last: Option<Arc<Roll>>,
    pub(super) drawing: Option<Arc<Roll>>,
    pub(super) tune: Option<Arc<Roll>>,
    /// The files' last run, if it has locks and a typed one has followed it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) of_files: Option<Arc<Roll>>,
}

/// The way back from one change.
pub(crate) enum Undo {
    Typed(String, Option<Typed>),
    Rolls(Rolls),
}

impl Undo {
    /// Roughly what it holds.
    pub(in crate::session) fn bytes(&self) -> usize {
        match self {
            Self::Typed(name, typed) => {
                let procedure = typed.as_ref().and_then(|typed| typed.procedure.as_ref());
                name.len() + procedure.map_or(0, |procedure| saved_bytes(&procedure.listing()))
            }
            // The other rolls were each the last one once, and were counted then.
            Self::Rolls(rolls) => saved_bytes(&rolls.last),
        }
    }
}

/// The rules' part of a saved session.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Saved {
    typed: Vec<SavedProcedure>,
    #[serde(rename = "stand_ins")]
    fallbacks: Vec<String>,
    editing: Option<String>,
    rolls: Rolls,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedProcedure {
    name: String,
    text: Option<String>,
    #[serde(rename = "over")]
    file_fingerprint: Option<u64>,
}

impl Saved {
    /// Says what is wrong with one that only a damaged file could hold.
    pub(in crate::session) fn check(&self) -> Result<(), String> {
        let is_sound = |typed: &SavedProcedure| {
            typed.text.as_ref().is_none_or(|text| {
                read(text).is_some_and(|read| read.name().to_uppercase() == typed.name)
            })
        };
        if !self.typed.iter().all(is_sound)
            || !self.fallbacks.iter().all(|text| read(text).is_some())
        {
            return Err("one of its procedures cannot be read".into());
        }
        let rolls = [&self.rolls.last, &self.rolls.drawing, &self.rolls.tune];
        if rolls
            .into_iter()
            .flatten()
            .any(|roll| roll.generator.is_stuck())
        {
            return Err("the random state of its last run is all zeros".into());
        }
        Ok(())
    }
}

fn read(text: &str) -> Option<Arc<Procedure>> {
    let mut loader = Loader::default();
    loader.add(
        &Source::new(PROMPT, text),
        Origin::File,
        &mut Program::default(),
    );
    match &loader.changes[..] {
        [Change::Defined(procedure)] if !loader.found.has_errors() => Some(procedure.clone()),
        _ => None,
    }
}

impl RulesSession {
    pub(in crate::session) fn save(&self) -> Saved {
        let text = |procedure: &Arc<Procedure>| procedure.listing().join("\n");
        let save = |(name, typed): (&String, &Typed)| SavedProcedure {
            name: name.clone(),
            text: typed.procedure.as_ref().map(text),
            file_fingerprint: typed.file_fingerprint,
        };
        Saved {
            typed: self.typed_in_order().into_iter().map(save).collect(),
            fallbacks: self.fallbacks.iter().map(text).collect(),
            editing: self.editing.clone(),
            rolls: self.rolls.clone(),
        }
    }

    /// `load` follows at once.
    pub(in crate::session) fn restore(&mut self, saved: Saved) {
        let mut last_good = std::mem::take(&mut self.last_good);
        let fallbacks = saved.fallbacks.iter().filter_map(|text| read(text));
        last_good.extend(fallbacks.map(|procedure| (procedure.name().to_uppercase(), procedure)));
        let serial = saved.typed.len();
        let mut typed = HashMap::new();
        for (serial, saved) in saved.typed.into_iter().enumerate() {
            let entry = Typed {
                procedure: saved.text.as_deref().and_then(read),
                file_fingerprint: saved.file_fingerprint,
                serial,
            };
            typed.insert(saved.name, entry);
        }
        *self = Self {
            last_good,
            typed,
            serial,
            editing: saved.editing,
            rolls: saved.rolls,
            ..Self::default()
        };
    }

    /// Takes the way back, and gives the way forward again.
    pub(in crate::session) fn revert(&mut self, undo: Undo) -> Undo {
        let forward = self.apply(undo);
        if matches!(forward, Undo::Typed(..)) {
            self.combine();
        }
        forward
    }

    /// Gives the way back. It leaves `program` as it is.
    pub(super) fn apply(&mut self, edit: Undo) -> Undo {
        match edit {
            Undo::Typed(name, Some(typed)) => {
                Undo::Typed(name.clone(), self.typed.insert(name, typed))
            }
            Undo::Typed(name, None) => Undo::Typed(name.clone(), self.typed.remove(&name)),
            Undo::Rolls(rolls) => Undo::Rolls(std::mem::replace(&mut self.rolls, rolls)),
        }
    }

    /// Applies an edit as part of the call under way.
    pub(super) fn apply_logged(&mut self, edit: Undo) {
        let back = self.apply(edit);
        self.edits.push(back);
    }

    pub(super) fn typed_in_order(&self) -> Vec<(&String, &Typed)> {
        let mut typed: Vec<_> = self.typed.iter().collect();
        typed.sort_by_key(|(_, typed)| typed.serial);
        typed
    }
}
