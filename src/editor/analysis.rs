//! One file as it was at one moment, with all that it loads.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use crate::grammar::syntax::Dialect;
use crate::host::{FileKind, FolderEntry, Host, LockError, Locked, Overlay, Stamp};
use crate::project::{Checked, Project};
use crate::source::limits::Limits;
use crate::source::{Diagnostic, Index, Language, ReadError, Source, Token};

/// Checking more text than this takes longer than a request should.
const MAX_SMALL_BYTES: usize = 256 << 10;

/// What the command line says about reading files.
#[derive(Clone)]
pub(crate) struct Options {
    pub(crate) dialect: Option<Dialect>,
    pub(crate) limits: Limits,
}

pub(crate) struct Analysis {
    pub(crate) root: Source,
    pub(super) language: Language,
    pub(super) checked: Checked,
    files: Vec<File>,
    dependencies: Vec<Dependency>,
    index: OnceLock<Index>,
    tokens: OnceLock<Vec<Token>>,
}

struct File {
    identity: PathBuf,
    source: Source,
}

/// A path that loading asked about, whether or not anything was there.
struct Dependency {
    path: PathBuf,
    buffer: Option<Source>,
    /// Only if there was no buffer.
    stamp: Option<Stamp>,
}

impl Dependency {
    fn new(path: &Path, files: &Overlay<'_>) -> Self {
        let buffer = files.get(path).cloned();
        Self {
            path: path.to_owned(),
            stamp: buffer.is_none().then(|| files.stamp(path)).flatten(),
            buffer,
        }
    }

    fn is_current(&self, files: &Overlay<'_>) -> bool {
        match (&self.buffer, files.get(&self.path)) {
            (Some(then), Some(now)) => then.is(now),
            (None, None) => self.stamp == files.stamp(&self.path),
            _ => false,
        }
    }
}

impl Analysis {
    /// Only loads. Findings, names and tokens are worked out on request, and may be on several threads.
    pub(crate) fn new(
        root: Source,
        language: Language,
        files: &Overlay<'_>,
        options: &Options,
    ) -> Self {
        let host = Recording {
            files,
            dependencies: RefCell::default(),
        };
        let checked = Project::new(&host, std::slice::from_ref(&root))
            .with_dialect(options.dialect)
            .begin_check(language, &options.limits);
        let file = |source: &Source| File {
            identity: Self::identity(source, files),
            source: source.clone(),
        };
        Self {
            files: checked.sources().into_iter().map(file).collect(),
            root,
            language,
            checked,
            dependencies: host.dependencies.into_inner(),
            index: OnceLock::new(),
            tokens: OnceLock::new(),
        }
    }

    /// The same for every version of a file. A buffer with no file is known by its name.
    pub(crate) fn identity(source: &Source, host: &dyn Host) -> PathBuf {
        match source.path() {
            Some(path) => host.identity(path),
            None => source.name().into(),
        }
    }

    /// All that `invocat check` reports. Fails only if it is interrupted.
    pub(crate) fn diagnostics(&self, limits: &Limits) -> Result<Vec<Diagnostic>, Diagnostic> {
        let findings = self.checked.findings(limits)?;
        Ok([self.checked.diagnostics.clone(), findings].concat())
    }

    /// Whether all that the root loads is as it was.
    pub(crate) fn is_current(&self, files: &Overlay<'_>) -> bool {
        let mut dependencies = self.dependencies.iter();
        dependencies.all(|dependency| dependency.is_current(files))
    }

    pub(crate) fn is_large(&self) -> bool {
        Self::is_too_large(self.files.iter().map(|file| file.source.text().len()).sum())
    }

    /// Whether a request should not wait for so many bytes to be checked.
    pub(crate) fn is_too_large(bytes: usize) -> bool {
        bytes > MAX_SMALL_BYTES
    }

    /// Its version of a file.
    pub(crate) fn source(&self, identity: &Path) -> Option<&Source> {
        let file = self.files.iter().find(|file| file.identity == identity)?;
        Some(&file.source)
    }

    /// None for text that is in none of its files, such as a story's roll with escapes in it.
    pub(super) fn identity_of(&self, source: &Source) -> Option<&Path> {
        let file = self.files.iter().find(|file| file.source.is(source))?;
        Some(&file.identity)
    }

    pub(super) fn language_of(&self, source: &Source) -> Language {
        match self.checked.grammar() {
            Some(grammar) if grammar.has_file(source) => Language::Invocat,
            _ => self.language,
        }
    }

    pub(crate) fn index(&self) -> &Index {
        self.index.get_or_init(|| self.checked.index())
    }

    /// The root's, in order.
    pub(crate) fn tokens(&self) -> &[Token] {
        self.tokens
            .get_or_init(|| self.checked.tokens(&self.root, self.index()))
    }

    /// The token of the root that holds an offset.
    pub(super) fn token_at(&self, offset: u32) -> Option<Token> {
        let tokens = self.tokens();
        let next = tokens.get(tokens.partition_point(|token| token.span.end <= offset));
        next.copied().filter(|token| token.span.start <= offset)
    }
}

/// Notes what loading asks for.
struct Recording<'a> {
    files: &'a Overlay<'a>,
    dependencies: RefCell<Vec<Dependency>>,
}

impl Recording<'_> {
    /// Before the reading, so that a save in between is noticed.
    fn note(&self, path: &Path) -> Option<Stamp> {
        let dependency = Dependency::new(path, self.files);
        let stamp = dependency.stamp;
        self.dependencies.borrow_mut().push(dependency);
        stamp
    }
}

impl Host for Recording<'_> {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        if self
            .note(path)
            .is_some_and(|stamp| stamp.kind == FileKind::Stream)
        {
            let cause = "it is a pipe or a device, which an editor cannot read at each keystroke";
            return Err(ReadError::Io(io::Error::other(cause)));
        }
        self.files.read(path)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<FolderEntry>> {
        self.note(folder);
        self.files.list(folder)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.files.identity(path)
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        self.note(path).or_else(|| self.files.stamp(path))
    }

    fn lock(&self, path: &Path) -> Result<Locked, LockError> {
        self.files.lock(path)
    }

    fn now(&self) -> Duration {
        self.files.now()
    }

    fn entropy(&self) -> u64 {
        self.files.entropy()
    }

    fn home(&self) -> Option<PathBuf> {
        self.files.home()
    }
}
