//! Looks at a session without changing it, for a front end that keeps its state in view.

use std::path::PathBuf;

use serde::Serialize;

use super::{Command, Entry, Expecting, PROMPT, Reply, Session};
use crate::grammar::syntax::Dialect;
use crate::host::SharedHost;
use crate::project::Project;
use crate::source::limits::Limits;
use crate::source::{Diagnostic, Language, Source};

#[derive(Serialize)]
pub(crate) struct Overview {
    /// Those that the user named.
    pub(crate) files: Vec<String>,
    pub(crate) seed: String,
    pub(crate) language: Language,
    pub(crate) expecting: Expecting,
    /// How many changes `:undo` could take back, and `:redo` bring back.
    pub(crate) undoable: usize,
    pub(crate) redoable: usize,
}

/// Checks a session's files as `invocat check` does. It needs no hold on the session, so play goes on.
pub(crate) struct Checker {
    host: SharedHost,
    roots: Vec<Source>,
    unreadable: Vec<PathBuf>,
    dialect: Option<Dialect>,
    limits: Limits,
}

impl Checker {
    pub(crate) fn run(self) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        for path in &self.unreadable {
            if let Err(error) = self.host.read(path) {
                found.push(super::file_cache::unreadable(&error, path));
            }
        }
        for language in Language::ALL {
            let mut files = self.roots.clone();
            files.retain(|file| file.path().map(Language::of) == Some(language));
            if files.is_empty() {
                continue;
            }
            let project = Project::new(&*self.host, &files).with_dialect(self.dialect);
            match project.check(language, &self.limits) {
                Ok(checked) => found.extend(checked.diagnostics),
                Err(error) => found.push(error),
            }
        }
        found
    }
}

impl Session {
    pub(crate) fn overview(&self) -> Overview {
        let files = self.roots.iter().map(|root| root.to_string_lossy().into());
        Overview {
            files: files.collect(),
            seed: self.settings.seed.to_string(),
            language: self.language(),
            expecting: self.expecting(),
            undoable: self.history.done.len(),
            redoable: self.history.undone.len(),
        }
    }

    /// Runs a command that only shows something, leaving any unfinished entry to be finished.
    pub(crate) fn ask(&mut self, line: &str) -> Reply {
        self.respond(
            |session, reply| match Command::parse(Source::new(PROMPT, line)) {
                Ok(command) => session.dispatch(&command, reply),
                Err(error) => reply.report(error),
            },
        )
    }

    /// What `:set` says of the inputs, if there are any.
    pub(crate) fn inputs(&mut self) -> Vec<Entry> {
        let mut entries = self.ask(":set").entries;
        entries.retain(|entry| !matches!(entry, Entry::Remark(_) | Entry::Diagnostic(_)));
        entries
    }

    pub(crate) fn checker(&self) -> Checker {
        let files = self.cache.files();
        let roots = self
            .roots
            .iter()
            .filter_map(|root| Some((root, files.get(root)?)));
        let unreadable = roots.clone().filter(|(_, file)| file.is_unreadable);
        Checker {
            host: self.cache.host.clone(),
            roots: roots.filter_map(|(_, file)| file.source.clone()).collect(),
            unreadable: unreadable.map(|(root, _)| root.clone()).collect(),
            dialect: self.dialect,
            limits: Limits {
                interrupt: Default::default(),
                ..self.limits.clone()
            },
        }
    }
}
