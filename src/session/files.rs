//! Which files a session has: starting with them, loading, unloading and reloading.

use std::path::{Path, PathBuf};

use super::file_cache::{CachedFile, Changes, MAX_NAMED_FILES, unreadable};
use super::history::Undo;
use super::reply::{Entry, FileStatus, LoadedFile, Styled};
use super::{Command, LoadReason, Refresh, Reply, Session};
use crate::host::{FileKind, Host, nearest_file_hint};
use crate::source::wording::{quoted, series};
use crate::source::{Diagnostic, Language, Role};

impl Session {
    /// Loads the files named on the command line. It is not a change that can be undone.
    pub(crate) fn start(
        &mut self,
        paths: &[PathBuf],
        reason: LoadReason,
    ) -> Result<Reply, Diagnostic> {
        let paths: Vec<&PathBuf> = paths
            .iter()
            .filter(|path| self.root_at(path).is_none())
            .collect();
        for path in &paths {
            self.cache.begin_loading(Language::of(path));
            self.cache
                .read(path)
                .map_err(|error| error.diagnostic(path.display()))?;
        }
        Ok(self.respond(|session, reply| {
            for path in &paths {
                if session.root_at(path).is_none() {
                    session.roots.push(path.to_path_buf());
                }
                session.settings.language = Language::of(path);
            }
            for language in Language::ALL {
                if paths.iter().any(|path| Language::of(path) == language) {
                    session.load_language(language, reason, reply);
                }
            }
            session.cache.end_loading();
            session.unsaved = true;
        }))
    }

    /// One line to greet the user with.
    pub(crate) fn banner(&self) -> Styled {
        let loaded = match &self.roots[..] {
            [] => Styled::new(Role::Strong, "Invocat"),
            roots => Styled::new(
                Role::Strong,
                series(
                    roots.iter().map(|root| root.to_string_lossy()),
                    MAX_NAMED_FILES,
                ),
            )
            .and(
                Role::Faint,
                format!(": {} · watching", self.current().summary()),
            ),
        };
        loaded
            .and(Role::Faint, format!(" · seed {} · ", self.settings.seed))
            .and(Role::Keyword, ":help")
    }

    pub(crate) fn watched(&self) -> Vec<PathBuf> {
        self.cache.files().keys().cloned().collect()
    }

    /// Reloads whatever has been saved with changes. The reply is empty if nothing has.
    pub(crate) fn refresh(&mut self, refresh: Refresh) -> Reply {
        self.respond(|session, reply| session.reload(refresh, reply))
    }

    pub(super) fn reload(&mut self, refresh: Refresh, reply: &mut Reply) {
        let changes = self.cache.refresh(refresh);
        self.apply_changes(changes, refresh, reply);
    }

    pub(super) fn apply_changes(&mut self, changes: Changes, refresh: Refresh, reply: &mut Reply) {
        // A user who asked for the reload wants an answer even if nothing changed.
        let asked = refresh == Refresh::Forced;
        let is_quiet = changes.changed.is_empty() && changes.warnings.is_empty();
        for warning in changes.warnings {
            reply.report(warning);
        }
        for path in &changes.returned {
            reply.remark(format!("{} is back, unchanged", path.display()));
        }
        if asked && is_quiet {
            reply.remark("no file has changed");
        }
        self.cache.changed = changes.changed;
        for language in Language::ALL
            .into_iter()
            .filter(|language| changes.languages.contains(language))
        {
            self.load_language(language, LoadReason::Reload, reply);
            self.cache.end_loading();
            self.unsaved = true;
        }
        if (asked || !changes.languages.is_empty())
            && let Err(error) = self.show_pin(reply)
        {
            reply.report(error);
        }
    }

    /// Call `FileCache::end_loading` after the last language session.
    pub(super) fn load_language(
        &mut self,
        language: Language,
        reason: LoadReason,
        reply: &mut Reply,
    ) {
        self.cache.begin_loading(language);
        let mut sources = Vec::new();
        for path in self
            .roots
            .iter()
            .filter(|path| Language::of(path) == language)
        {
            match self.cache.read(path) {
                Ok(source) => sources.push(source),
                Err(_) if reason == LoadReason::Reload => {}
                Err(error) => reply.report(unreadable(&error, path)),
            }
        }
        self.with_context(reply, |languages, context| {
            languages.of_mut(language).load(&sources, reason, context)
        });
    }

    fn root_at(&self, path: &Path) -> Option<usize> {
        let host = self.host();
        let wanted = host.identity(path);
        self.roots
            .iter()
            .position(|root| host.identity(root) == wanted)
    }

    pub(super) fn load_file(
        &mut self,
        command: &Command,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        let path = command.path(self.host());
        // A trial reading would use up a stream.
        if self.host().kind(&path) != Some(FileKind::Stream)
            && let Err(error) = self.host().read(&path)
        {
            let error = error.diagnostic(path.display());
            return Err(match nearest_file_hint(self.host(), &path) {
                Some(hint) => error.hint(hint),
                None => error,
            });
        }
        self.undo.push(Undo::Everything(Box::new(self.snapshot())));
        let language = Language::of(&path);
        if self.root_at(&path).is_none() {
            self.roots.push(path.clone());
        }
        self.settings.language = language;
        self.load_language(language, LoadReason::Quiet, reply);
        self.cache.end_loading();
        let contents = self.describe(&path, language);
        reply.remark(format!("{}: {contents} · watching", path.display()));
        Ok(())
    }

    fn describe(&self, path: &Path, language: Language) -> String {
        let folder = self.languages.lists.describe_folder(path);
        folder.unwrap_or_else(|| self.languages.of(language).describe(path, self.host()))
    }

    pub(super) fn unload_file(
        &mut self,
        command: &Command,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        let path = command.path(self.host());
        let by_name = || self.roots.iter().position(|root| root.ends_with(&path));
        let Some(index) = self.root_at(&path).or_else(by_name) else {
            return Err(self.cannot_unload(&path, command.argument()));
        };
        self.undo.push(Undo::Everything(Box::new(self.snapshot())));
        let path = self.roots.remove(index);
        let before = self.languages.lists.file_names();
        self.load_language(Language::of(&path), LoadReason::Quiet, reply);
        self.cache.end_loading();
        self.languages.lists.forget_vanished(&before);
        reply.remark(format!("{} unloaded", path.display()));
        Ok(())
    }

    fn cannot_unload(&self, path: &Path, typed: &str) -> Diagnostic {
        let name = quoted(typed);
        let host = self.host();
        let wanted = host.identity(path);
        let mut loaded = self.cache.files().keys();
        if loaded.any(|path| host.identity(path) == wanted) {
            Diagnostic::error(
                "usage",
                format!("{name} is loaded by another file, or with its folder"),
            )
            .hint("unload that file, or take the line out of it")
        } else {
            Diagnostic::error("usage", format!("{name} is not loaded"))
                .hint("`:files` lists what is")
        }
    }

    pub(super) fn list_files(&self, reply: &mut Reply) {
        let mut files = Vec::new();
        let all = self.cache.files();
        for (path, file) in all {
            let folder = path.parent().and_then(|folder| all.get(folder));
            if folder.is_some_and(CachedFile::is_folder) && !self.roots.contains(path) {
                continue;
            }
            let contents = match file.readers.first() {
                Some(&language) => self.describe(path, language),
                None => String::new(),
            };
            let status = if file.is_unreadable {
                FileStatus::Unreadable
            } else if self.roots.contains(path) {
                FileStatus::LoadedByUser
            } else {
                FileStatus::LoadedByFile
            };
            files.push(LoadedFile {
                path: path.to_string_lossy().into(),
                contents,
                status,
            });
        }
        if files.is_empty() {
            reply.remark("no files are loaded; `:load FILE` loads one");
        } else {
            reply.push(Entry::Files(files));
        }
    }
}

impl Command {
    /// The argument as a path: without any quotes, and with `~` as the home folder.
    pub(super) fn path(&self, host: &dyn Host) -> PathBuf {
        let text = self.argument();
        let text = ['"', '\'']
            .into_iter()
            .find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote))
            .unwrap_or(text);
        host.expand_home(text)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::Session;
    use crate::host::MemoryHost;
    use crate::source::limits::Limits;

    #[test]
    fn a_mistyped_load_is_offered_the_nearest_file() {
        let host = Arc::new(MemoryHost::with(&[("tavern.inv", "ale :: mild")]));
        let mut session = Session::new(host, "1".into(), None, Limits::default());
        let reply = session.enter(":load tavren.inv");
        let error = reply.diagnostics().next().unwrap();
        assert_eq!(error.hints(), ["did you mean `tavern.inv`?"]);
    }
}
