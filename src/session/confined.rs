//! A session whose user may not reach the machine's files, beyond those that it was started with.

use std::path::Path;

use super::commands::FileUse;
use super::history::Undo;
use super::{Command, LoadReason, Reply, Session, Settings};
use crate::source::{Diagnostic, Language};

/// What `:export` has made in place of a file.
pub(crate) struct Export {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Confinement {
    /// Those that have not been taken yet.
    exports: Vec<Export>,
}

impl Session {
    /// From now on no command reads or writes a file that it names.
    pub(crate) fn confine(&mut self) {
        self.confinement = Some(Confinement::default());
    }

    pub(crate) fn take_exports(&mut self) -> Vec<Export> {
        match &mut self.confinement {
            Some(confinement) => std::mem::take(&mut confinement.exports),
            None => Vec::new(),
        }
    }

    pub(super) fn is_barred(&self, command: &Command) -> bool {
        self.confinement.is_some() && command.spec.file != FileUse::None
    }

    /// Stands in for a command that is barred.
    pub(super) fn run_confined(
        &mut self,
        command: &Command,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        if command.spec.name != "export" {
            let name = command.spec.name;
            let message =
                format!("`:{name}` is refused here: the browser may not read or write files");
            return Err(Diagnostic::error("usage", message).hint(
                "name files when you start `invocat serve`; with `--session FILE` it saves every change",
            ));
        }
        let path = command.path(self.host());
        let name = path.file_name().ok_or_else(|| command.misused())?;
        let export = Export {
            name: name.to_string_lossy().into(),
            bytes: self.exported(&path, reply)?,
        };
        self.confinement
            .get_or_insert_default()
            .exports
            .push(export);
        Ok(())
    }

    /// Begins again from the seed with one file, as if it had been named at the start. `:undo` goes back.
    pub(crate) fn start_over(&mut self, path: &Path) -> Reply {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.respond(|session, reply| {
            session.transact(&name, reply, |session, reply| {
                session
                    .undo
                    .push(Undo::Everything(Box::new(session.snapshot())));
                session.languages = super::LanguageSessions::new(session.dialect);
                session.settings = Settings::new(session.settings.seed.clone());
                session.settings.language = Language::of(path);
                session.roots = vec![path.to_owned()];
                for language in Language::ALL {
                    session.load_language(language, LoadReason::Start, reply);
                }
                session.cache.end_loading();
                Ok(())
            });
        })
    }
}
