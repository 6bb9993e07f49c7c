//! A named text, and places in it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};

use super::decode::{Decoded, Reading, normalize};
use super::{Diagnostic, Span};

/// The workbench's three languages. Imported tables and Tracery grammars become Invocat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Language {
    #[default]
    Invocat,
    Rules,
    Story,
}

impl Language {
    pub(crate) const ALL: [Self; 3] = [Self::Invocat, Self::Rules, Self::Story];

    /// What `:lang` calls it.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Invocat => "invocat",
            Self::Rules => "rules",
            Self::Story => "story",
        }
    }

    pub(crate) fn of(path: &Path) -> Self {
        match extension(path).as_str() {
            "rules" => Self::Rules,
            "multiverse" => Self::Story,
            _ => Self::Invocat,
        }
    }
}

/// A path's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

/// One version of a file, or something typed. Its lines end in `\n` alone. Cheap to clone.
#[derive(Clone)]
pub(crate) struct Source(Arc<Contents>);

struct Contents {
    name: String,
    path: Option<PathBuf>,
    text: String,
    /// Its text is then the names of what it holds, each on a line.
    is_folder: bool,
    reading: Reading,
    /// The encoding that it was read in, if that may be the wrong one.
    doubtful_encoding: Option<&'static Encoding>,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// Text that is in no file. Messages call it `name`.
    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::build(name.into(), None, text.into())
    }

    pub(crate) fn at_path(path: &Path, text: impl Into<String>) -> Self {
        Self::build(
            path.display().to_string(),
            Some(path.to_owned()),
            text.into(),
        )
    }

    /// A folder, with the names of the folders and the files of lists that are directly in it.
    pub(crate) fn folder(path: &Path, listing: impl Into<String>) -> Self {
        Self(Arc::new(Contents {
            name: path.display().to_string(),
            path: Some(path.to_owned()),
            text: listing.into(),
            is_folder: true,
            reading: Reading::default(),
            doubtful_encoding: None,
            line_starts: OnceLock::new(),
        }))
    }

    pub(crate) fn is_folder(&self) -> bool {
        self.0.is_folder
    }

    /// The paths of what a folder holds.
    pub(crate) fn entries(&self) -> Vec<PathBuf> {
        let folder = self.path().unwrap_or(Path::new(""));
        self.text().lines().map(|name| folder.join(name)).collect()
    }

    /// Another version of it.
    pub(crate) fn with_text(&self, text: String) -> Self {
        Self::decoded(
            self.0.name.clone(),
            self.0.path.clone(),
            text.into(),
            self.reading(),
        )
    }

    fn build(name: String, path: Option<PathBuf>, text: String) -> Self {
        Self::decoded(name, path, text.into(), Reading::default())
    }

    pub(super) fn decoded(
        name: String,
        path: Option<PathBuf>,
        decoded: Decoded,
        reading: Reading,
    ) -> Self {
        Self(Arc::new(Contents {
            name,
            path,
            text: normalize(decoded.text),
            is_folder: false,
            reading,
            doubtful_encoding: decoded.doubtful,
            line_starts: OnceLock::new(),
        }))
    }

    /// How it was asked to be read.
    pub(crate) fn reading(&self) -> Reading {
        self.0.reading
    }

    /// Says which encoding it was read in, if that may be the wrong one.
    pub(crate) fn encoding_note(&self) -> Option<Diagnostic> {
        let encoding = self.0.doubtful_encoding?.name();
        let is_garbled = |c: char| c == char::REPLACEMENT_CHARACTER;
        let text = self.text();
        let start = text
            .find(is_garbled)
            .or_else(|| text.find(|c: char| !c.is_ascii()))?;
        let message = match self.reading().encoding {
            Some(_) => format!("this file is not all in {encoding}, which it is read as"),
            None => {
                format!("this file is not in UTF-8; it is read as {encoding}, which is a guess")
            }
        };
        let hint =
            "if its letters are wrong, name its encoding with `--encoding`, or save it as UTF-8";
        Some(
            Diagnostic::note("encoding", message)
                .at(self.place(start..start + 1), "")
                .hint(hint),
        )
    }

    pub(crate) fn name(&self) -> &str {
        &self.0.name
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    pub(crate) fn text(&self) -> &str {
        &self.0.text
    }

    /// The file's extension in lower case, or nothing.
    pub(crate) fn extension(&self) -> String {
        self.path().map(extension).unwrap_or_default()
    }

    /// Where a path written in this text leads.
    pub(crate) fn resolve(&self, written: &str) -> PathBuf {
        self.path()
            .and_then(Path::parent)
            .unwrap_or(Path::new(""))
            .join(written)
    }

    /// Whether both are the very same version of one text.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The place of `span`, pulled in to whole characters of the text.
    pub(crate) fn place(&self, span: impl Into<Span>) -> Place {
        let range = span.into().range();
        let text = self.text();
        let start = text.floor_char_boundary(range.start);
        let end = text
            .ceil_char_boundary(range.end.min(text.len()))
            .max(start);
        Place {
            source: self.clone(),
            span: Span::new(start, end),
        }
    }

    /// The number, from 1, of the line that holds `offset`.
    pub(crate) fn line_number(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The line with this number, without its line break.
    pub(crate) fn line_span(&self, number: usize) -> Span {
        let starts = self.line_starts();
        let size = self.text().len() as u32;
        let start = starts
            .get(number.saturating_sub(1))
            .copied()
            .unwrap_or(size);
        let end = starts
            .get(number)
            .map_or(size, |next| next.saturating_sub(1));
        Span { start, end }
    }

    fn line_starts(&self) -> &[u32] {
        self.0.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text().as_bytes());
            std::iter::once(0)
                .chain(breaks.map(|at| at as u32 + 1))
                .collect()
        })
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A span together with its source, so that it can be shown with no other context.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub(crate) source: Source,
    pub(crate) span: Span,
}

impl Place {
    pub(crate) fn line(&self) -> usize {
        self.source.line_number(self.span.start)
    }

    /// Counted in characters, from 1.
    pub(crate) fn column(&self) -> usize {
        let start = self.source.line_span(self.line()).start;
        let end = self.span.start;
        let before = Span { start, end }.of(self.source.text());
        before.chars().count() + 1
    }
}

/// `file:line`.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.source.name(), self.line())
    }
}
