//! Saved sessions, and the other commands that write files. `docs/internals.md` gives the format.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::history::Undo;
use super::store::{Store, shown};
use super::{
    Command, Entry, FileCache, LoadReason, Refresh, Reply, Session, Settings, lists, rules, story,
};
use crate::host::{Host, without_dots};
use crate::source::{Diagnostic, Language, extension};

const FORMAT: u64 = 2;
/// More text than this would make every autosave slow.
const MAX_SAVED_TEXT_BYTES: usize = 128 << 10;
/// Some editors put it at the start of any file that they save.
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// All that a session is, apart from the text of its files.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    format: u64,
    files: Vec<PathBuf>,
    /// The text of each file, if they are small, so that edits between runs can be a true reload.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    texts: BTreeMap<PathBuf, String>,
    settings: Settings,
    lists: lists::SessionState,
    rules: rules::Saved,
    story: story::Saved,
}

/// What every format, past or future, has.
#[derive(Deserialize)]
struct Envelope {
    format: u64,
}

impl Snapshot {
    pub(super) fn read(host: &dyn Host, path: &Path, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let refusal = |why: String| {
            Diagnostic::error(
                "session",
                format!("{} {why}; it has been left as it is", shown(path)),
            )
        };
        let damaged =
            |why: String| refusal("is damaged, or is not a saved session".into()).hint(why);
        let bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
        let Envelope { format } =
            serde_json::from_slice(bytes).map_err(|error| damaged(error.to_string()))?;
        if format > FORMAT {
            let newer = format!(
                "is in format {format}, from a newer invocat, and this one reads formats up to {FORMAT}"
            );
            return Err(refusal(newer).hint("upgrade invocat to open it"));
        }
        let mut snapshot: Self =
            serde_json::from_slice(bytes).map_err(|error| damaged(error.to_string()))?;
        snapshot.migrate();
        snapshot.check().map_err(damaged)?;
        let folder = folder_of(host, &host.identity(path));
        let here = host.identity(Path::new("."));
        for file in &mut snapshot.files {
            let whole = without_dots(&folder.join(&file));
            *file = whole
                .strip_prefix(&here)
                .map_or_else(|_| whole.clone(), Path::to_owned);
        }
        snapshot.texts = snapshot
            .texts
            .into_iter()
            .map(|(file, text)| (host.identity(&folder.join(file)), text))
            .collect();
        Ok(snapshot)
    }

    /// Format 2 only adds fields, whose defaults are right for format 1 but for what selections read.
    fn migrate(&mut self) {
        if self.format == 1 {
            self.lists.migrate_from_format_1();
            self.format = 2;
        }
    }

    fn check(&self) -> Result<(), String> {
        let Settings { generator, pin, .. } = &self.settings;
        if self.format != FORMAT {
            return Err(format!("there is no format {}", self.format));
        }
        if generator.is_stuck() || pin.as_ref().is_some_and(|pin| pin.generator.is_stuck()) {
            return Err("its random state is all zeros".into());
        }
        self.lists.check().and_then(|()| self.rules.check())
    }

    /// What a file at `path` is to hold.
    pub(super) fn into_bytes(
        mut self,
        cache: &FileCache,
        path: &Path,
    ) -> Result<Vec<u8>, Diagnostic> {
        let host = cache.host();
        let folder = folder_of(host, &host.identity(path));
        let from_folder = |file: &Path| {
            let name = file.file_name().unwrap_or_default();
            relative(&folder_of(host, file).join(name), &folder)
        };
        for file in &mut self.files {
            *file = from_folder(file);
        }
        let text_bytes: usize = cache.sources().map(|(_, source)| source.text().len()).sum();
        if text_bytes <= MAX_SAVED_TEXT_BYTES {
            self.texts = cache
                .sources()
                .map(|(file, source)| (from_folder(file), source.text().to_owned()))
                .collect();
        }
        let mut bytes = serde_json::to_vec(&self).map_err(|error| {
            Diagnostic::error("session", format!("cannot save the session: {error}"))
        })?;
        bytes.push(b'\n');
        Ok(bytes)
    }
}

/// The identity of the folder that a path names a file in.
pub(super) fn folder_of(host: &dyn Host, path: &Path) -> PathBuf {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    host.identity(parent.unwrap_or(Path::new(".")))
}

/// The way from a folder to a path, with `/` on every platform. Both are absolute.
fn relative(path: &Path, folder: &Path) -> PathBuf {
    let shared = path
        .components()
        .zip(folder.components())
        .take_while(|(ours, theirs)| ours == theirs)
        .count();
    if shared == 0 {
        return path.to_owned();
    }
    let up = folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir);
    let parts: Vec<_> = up
        .chain(path.components().skip(shared))
        .map(|part| part.as_os_str())
        .collect();
    parts.join("/".as_ref()).into()
}

impl Session {
    pub(super) fn snapshot(&self) -> Snapshot {
        let files = self.roots.clone();
        let settings = self.settings.clone();
        let languages = &self.languages;
        Snapshot {
            format: FORMAT,
            files,
            texts: BTreeMap::new(),
            settings,
            lists: languages.lists.save(),
            rules: languages.rules.save(),
            story: languages.story.save(),
        }
    }

    /// Any edits to the files since then count as a reload.
    pub(super) fn restore(&mut self, snapshot: Snapshot, reply: &mut Reply) {
        self.roots = snapshot.files;
        self.settings = snapshot.settings;
        self.languages.lists.restore(snapshot.lists);
        self.languages.rules.restore(snapshot.rules);
        self.languages.story.restore(snapshot.story);
        self.cache.earlier = snapshot.texts;
        let mut replies = Language::ALL.map(|language| {
            let mut own = Reply::default();
            self.load_language(language, LoadReason::Quiet, &mut own);
            own
        });
        self.cache.end_loading();
        let changes = self.cache.refresh(Refresh::IfStampChanged);
        for (language, own) in Language::ALL.into_iter().zip(&mut replies) {
            // What was wrong with the old text no longer matters.
            own.entries.retain(|entry| {
                !changes.languages.contains(&language) || !matches!(entry, Entry::Diagnostic(_))
            });
            reply.entries.append(&mut own.entries);
        }
        self.apply_changes(changes, Refresh::IfStampChanged, reply);
    }

    pub(super) fn save_as(
        &mut self,
        command: &Command,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        let path = command.path(self.host());
        if self.is_kept_in(&path) {
            self.unsaved = true;
            self.save_changes(reply);
            if let Some(file) = self.up_to_date_file() {
                reply.remark(format!("saved to {}", file.display()));
            }
            return Ok(());
        }
        let (mut store, old) = Store::lock(self.host(), &path)?;
        if old
            .is_some_and(|old| !command.forced && Snapshot::read(self.host(), &path, &old).is_err())
        {
            return Err(occupied(
                command,
                &path,
                "exists, and is not a session that this invocat can open",
            ));
        }
        store.write(&self.snapshot().into_bytes(&self.cache, &path)?)?;
        reply.remark(format!("saved to {}", path.display()));
        Ok(())
    }

    pub(super) fn open(&mut self, command: &Command, reply: &mut Reply) -> Result<(), Diagnostic> {
        let path = command.path(self.host());
        if self.is_kept_in(&path) {
            reply.remark(format!("{} is this session", path.display()));
            return Ok(());
        }
        let absent = || {
            Diagnostic::error(
                "file",
                format!("cannot read {}: there is no such file", shown(&path)),
            )
        };
        let (store, bytes) = Store::lock(self.host(), &path)?;
        drop(store);
        let snapshot = Snapshot::read(self.host(), &path, &bytes.ok_or_else(absent)?)?;
        self.undo.push(Undo::Everything(Box::new(self.snapshot())));
        self.restore(snapshot, reply);
        reply.remark(format!(
            "opened {}: {}",
            path.display(),
            self.current().summary()
        ));
        Ok(())
    }

    pub(super) fn export(
        &mut self,
        command: &Command,
        reply: &mut Reply,
    ) -> Result<(), Diagnostic> {
        let path = command.path(self.host());
        if self.is_kept_in(&path) {
            return Err(Diagnostic::error(
                "file",
                format!("{} is where this session is kept", shown(&path)),
            ));
        }
        let (mut store, old) = Store::lock(self.host(), &path)?;
        if old.is_some() && !command.forced {
            return Err(occupied(command, &path, "exists already"));
        }
        store.write(&self.exported(&path, reply)?)?;
        reply.remark(format!("wrote {}", path.display()));
        Ok(())
    }

    /// What a file of this name is to hold.
    pub(super) fn exported(
        &mut self,
        path: &Path,
        reply: &mut Reply,
    ) -> Result<Vec<u8>, Diagnostic> {
        let extension = extension(path);
        let language = match extension.as_str() {
            "inv" => Language::Invocat,
            "rules" | "svg" | "mid" | "midi" | "wav" => Language::Rules,
            "html" | "htm" => Language::Story,
            _ => self.language(),
        };
        self.with_context(reply, |languages, context| {
            languages.of_mut(language).export(&extension, context)
        })
    }
}

fn occupied(command: &Command, path: &Path, why: &str) -> Diagnostic {
    Diagnostic::error("file", format!("{} {why}", shown(path))).hint(format!(
        "to replace it, write `:{}! {}`",
        command.spec.name,
        command.argument()
    ))
}
