//! The editor's open buffers, and what was last found in each.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::{Location, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

use super::positions::{self, Ruler};
use super::{Machine, uri};
use crate::editor::Analysis;
use crate::host::{Host, Overlay, without_dots};
use crate::source::{Diagnostic, Language, Place, Source};

/// A client gives this language to a table or a Tracery grammar that matters only if another file loads it.
const LOADED_ONLY: &str = "invocat-import";

pub(super) struct Document {
    pub(super) uri: Uri,
    pub(super) version: i32,
    pub(super) identity: PathBuf,
    pub(super) language: Language,
    /// Its lines and columns are the editor's, though every line ends in `\n`.
    pub(super) source: Source,
    /// The editor's own.
    pub(super) line_ending: &'static str,
    is_checked_alone: bool,
    /// Of this version or an earlier one.
    pub(super) report: Option<Report>,
    /// A version whose check has failed, and is not tried again.
    pub(super) failed: Option<Source>,
}

pub(super) struct Report {
    pub(super) analysis: Analysis,
    pub(super) diagnostics: Vec<Diagnostic>,
    /// The same as they are published, for each file that has any.
    pub(super) published: BTreeMap<Uri, Vec<lsp_types::Diagnostic>>,
}

impl Document {
    fn new(item: TextDocumentItem, machine: Machine) -> Self {
        let address = item.uri.as_str();
        let language = match (Language::of(Path::new(address)), item.language_id.as_str()) {
            (Language::Invocat, "invocat-rules" | "rules") => Language::Rules,
            (Language::Invocat, "multiverse" | "story") => Language::Story,
            (language, _) => language,
        };
        let source = match uri::to_path(address) {
            Some(path) => Source::at_path(&path, ""),
            None => Source::new(address, ""),
        };
        let mut document = Self {
            version: item.version,
            identity: Analysis::identity(&source, machine),
            language,
            source,
            line_ending: "\n",
            is_checked_alone: item.language_id != LOADED_ONLY,
            report: None,
            failed: None,
            uri: item.uri,
        };
        document.change(TextDocumentContentChangeEvent {
            range: None,
            range_length: None,
            text: item.text,
        });
        document
    }

    fn change(&mut self, change: TextDocumentContentChangeEvent) {
        if let Some(at) = change.text.find('\n') {
            let is_crlf = change.text[..at].ends_with('\r');
            self.line_ending = if is_crlf { "\r\n" } else { "\n" };
        }
        let mut text = change.text.replace("\r\n", "\n").replace('\r', "\n");
        if let Some(range) = change.range {
            let old = self.source.text();
            let replaced = positions::span(&self.source, range).range();
            text = [&old[..replaced.start], &text, &old[replaced.end..]].concat();
        }
        // A source would drop a byte-order mark, but the editor counts it as a column.
        if let Some(rest) = text.strip_prefix('\u{feff}') {
            text = format!(" {rest}");
        }
        self.source = self.source.with_text(text);
    }

    pub(super) fn analysis(&self) -> Option<&Analysis> {
        self.report.as_ref().map(|report| &report.analysis)
    }
}

pub(super) struct Documents {
    /// The one changed last comes last.
    pub(super) open: Vec<Document>,
    /// The machine's files, with the buffers laid over them.
    pub(super) files: Overlay<'static>,
    machine: Machine,
}

impl Documents {
    pub(super) fn new(machine: Machine) -> Self {
        Self {
            open: Vec::new(),
            files: overlay(machine, Vec::new()),
            machine,
        }
    }

    pub(super) fn get(&self, uri: &Uri) -> Option<&Document> {
        self.position(uri).map(|at| &self.open[at])
    }

    /// An address can be escaped in several ways.
    pub(super) fn position(&self, uri: &Uri) -> Option<usize> {
        let same_text = self.open.iter().position(|document| document.uri == *uri);
        same_text.or_else(|| {
            let path = uri::to_path(uri.as_str())?;
            let mut open = self.open.iter();
            open.position(|document| document.source.path() == Some(&path))
        })
    }

    /// Gives the document that it replaces.
    pub(super) fn add(&mut self, item: TextDocumentItem) -> Option<Document> {
        let old = self.remove(&item.uri);
        self.push(Document::new(item, self.machine));
        old
    }

    pub(super) fn change(
        &mut self,
        uri: &Uri,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        let Some(at) = self.position(uri) else {
            return;
        };
        let mut document = self.open.remove(at);
        document.version = version;
        for change in changes {
            document.change(change);
        }
        self.push(document);
    }

    fn push(&mut self, document: Document) {
        self.files.insert(document.source.clone());
        self.open.push(document);
    }

    pub(super) fn remove(&mut self, uri: &Uri) -> Option<Document> {
        let document = self.open.remove(self.position(uri)?);
        self.files = overlay(self.machine, self.buffers());
        Some(document)
    }

    pub(super) fn buffers(&self) -> Vec<Source> {
        self.open
            .iter()
            .map(|document| document.source.clone())
            .collect()
    }

    /// Whether its report is about the text and the files as they are now.
    pub(super) fn is_current(&self, document: &Document) -> bool {
        document.analysis().is_some_and(|analysis| {
            analysis.root.is(&document.source) && analysis.is_current(&self.files)
        })
    }

    pub(super) fn next_to_check(&self) -> Option<&Document> {
        self.open.iter().rfind(|document| {
            let has_failed = document
                .failed
                .as_ref()
                .is_some_and(|failed| failed.is(&document.source));
            document.is_checked_alone && !has_failed && !self.is_current(document)
        })
    }

    /// Whether a check may take longer than a request should wait.
    pub(super) fn are_large(&self) -> bool {
        self.open.iter().any(|document| match document.analysis() {
            Some(analysis) => analysis.is_large(),
            None => {
                document.is_checked_alone && Analysis::is_too_large(document.source.text().len())
            }
        })
    }

    pub(super) fn analyses(&self) -> impl Iterator<Item = &Analysis> {
        self.open.iter().filter_map(Document::analysis)
    }
}

pub(super) fn overlay(machine: Machine, buffers: Vec<Source>) -> Overlay<'static> {
    let mut files = Overlay::new(machine as &dyn Host);
    for buffer in buffers {
        files.insert(buffer);
    }
    files
}

/// Turns places in any source into locations. It is quickest with those of one source together.
pub(super) struct Locator<'a> {
    documents: &'a Documents,
    last: Option<(Ruler, Option<Uri>)>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(documents: &'a Documents) -> Self {
        Self {
            documents,
            last: None,
        }
    }

    /// None for text that is in no file and no buffer.
    pub(super) fn locate(&mut self, place: &Place) -> Option<Location> {
        if !self
            .last
            .as_ref()
            .is_some_and(|(ruler, _)| ruler.source.is(&place.source))
        {
            self.last = Some((Ruler::new(&place.source), self.uri_of(&place.source)));
        }
        let (ruler, uri) = self.last.as_mut()?;
        Some(Location::new(uri.clone()?, ruler.range(place.span)))
    }

    pub(super) fn uri_of(&self, source: &Source) -> Option<Uri> {
        let machine = self.documents.machine;
        let identity = Analysis::identity(source, machine);
        let open = &self.documents.open;
        let same_text = open.iter().find(|document| document.source.is(source));
        if let Some(document) =
            same_text.or_else(|| open.iter().find(|own| own.identity == identity))
        {
            return Some(document.uri.clone());
        }
        // The path as written stays inside the editor's workspace, even if that is a link.
        let written = without_dots(source.path()?);
        let is_faithful = written.is_absolute() && machine.identity(&written) == identity;
        uri::from_path(if is_faithful { &written } else { &identity })
    }
}
