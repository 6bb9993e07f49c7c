//! Symbols, definitions, references and renaming.

use std::collections::{HashMap, HashSet};

use lsp_server::{ErrorCode, ResponseError};
use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentSymbol, DocumentSymbolResponse, Location,
    PrepareRenameResponse, Range, ReferenceParams, RenameParams, SymbolInformation, SymbolKind,
    TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit, WorkspaceSymbolResponse,
};

use super::capabilities::Client;
use super::documents::{Documents, Locator};
use super::positions::Ruler;
use super::requests::Analysed;
use super::server::Server;
use super::transport::error;
use crate::editor::{self, Analysis, Heading, Target};
use crate::host::{FileKind, Host};
use crate::source::{NameKind, Place, Source};

/// An editor narrows the query as the user types.
const MAX_WORKSPACE_SYMBOLS: usize = 500;

fn symbol_kind(kind: NameKind) -> SymbolKind {
    match kind {
        NameKind::List => SymbolKind::ARRAY,
        NameKind::Procedure | NameKind::Goal => SymbolKind::FUNCTION,
        NameKind::Word | NameKind::Variable => SymbolKind::VARIABLE,
        NameKind::Type => SymbolKind::CLASS,
        NameKind::Entity => SymbolKind::OBJECT,
        NameKind::Attribute => SymbolKind::FIELD,
        NameKind::File => SymbolKind::FILE,
    }
}

#[allow(
    deprecated,
    reason = "the struct has a field that it tells us not to use"
)]
fn flat_symbol(heading: &Heading<'_>, locator: &mut Locator<'_>) -> Option<SymbolInformation> {
    let definition = heading.definition;
    Some(SymbolInformation {
        name: heading.label().to_owned(),
        kind: symbol_kind(definition.kind),
        location: locator.locate(&definition.place.source.place(definition.extent))?,
        container_name: None,
        tags: None,
        deprecated: None,
    })
}

#[allow(
    deprecated,
    reason = "the struct has a field that it tells us not to use"
)]
fn nested_symbol(heading: &Heading<'_>, ruler: &mut Ruler) -> DocumentSymbol {
    let definition = heading.definition;
    DocumentSymbol {
        name: heading.label().to_owned(),
        kind: symbol_kind(definition.kind),
        selection_range: ruler.range(definition.place.span),
        range: ruler.range(definition.extent),
        detail: None,
        children: None,
        tags: None,
        deprecated: None,
    }
}

pub(super) fn document_symbols(
    documents: &Documents,
    uri: &Uri,
    client: &Client,
) -> Option<DocumentSymbolResponse> {
    let Analysed {
        analysis, source, ..
    } = documents.analysed(uri)?;
    let headings = editor::headings(analysis, source);
    if !client.nests_symbols {
        let mut locator = Locator::new(documents);
        let flat = headings
            .iter()
            .filter_map(|heading| flat_symbol(heading, &mut locator));
        return Some(DocumentSymbolResponse::Flat(flat.collect()));
    }
    let mut ruler = Ruler::new(source);
    let mut outermost: Vec<DocumentSymbol> = Vec::new();
    for heading in &headings {
        let mut siblings = &mut outermost;
        for _ in 0..heading.depth {
            siblings = siblings.last_mut()?.children.get_or_insert_default();
        }
        siblings.push(nested_symbol(heading, &mut ruler));
    }
    Some(DocumentSymbolResponse::Nested(outermost))
}

/// In the open files and those that they load.
pub(super) fn workspace_symbols(documents: &Documents, query: &str) -> WorkspaceSymbolResponse {
    let query = query.to_lowercase();
    let mut locator = Locator::new(documents);
    let mut seen = HashSet::new();
    let all = documents
        .analyses()
        .flat_map(|analysis| &analysis.index().definitions);
    let found = all
        .filter(|definition| {
            definition.scope.is_none() && definition.name.to_lowercase().contains(&query)
        })
        .filter_map(|definition| {
            flat_symbol(
                &Heading {
                    definition,
                    depth: 0,
                },
                &mut locator,
            )
        })
        .filter(|symbol| seen.insert((symbol.name.clone(), symbol.location.uri.clone())));
    WorkspaceSymbolResponse::Flat(found.take(MAX_WORKSPACE_SYMBOLS).collect())
}

pub(super) fn highlights(
    documents: &Documents,
    at: &TextDocumentPositionParams,
) -> Option<Vec<DocumentHighlight>> {
    let (
        Analysed {
            analysis, source, ..
        },
        offset,
    ) = documents.analysed_at(at)?;
    let (target, _) = analysis.target_at(source, offset)?;
    let mut ruler = Ruler::new(source);
    let mentions = analysis.mentions_of(&target).into_iter();
    let own = mentions.filter(|mention| mention.place.source.is(source));
    let highlights = own.map(|mention| DocumentHighlight {
        range: ruler.range(mention.place.span),
        kind: Some(match mention.definition {
            Some(_) => DocumentHighlightKind::WRITE,
            None => DocumentHighlightKind::READ,
        }),
    });
    Some(highlights.collect())
}

fn refusal(cause: String) -> ResponseError {
    error(ErrorCode::RequestFailed, cause)
}

pub(super) fn prepare_rename(
    documents: &Documents,
    at: &TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>, ResponseError> {
    let Some((
        Analysed {
            analysis, source, ..
        },
        offset,
    )) = documents.analysed_at(at)
    else {
        return Ok(None);
    };
    if analysis.target_at(source, offset).is_none() {
        return Ok(None);
    }
    let (_, span) = editor::renamable(analysis, source, offset).map_err(refusal)?;
    Ok(Some(PrepareRenameResponse::Range(
        Ruler::new(source).range(span),
    )))
}

impl Server {
    pub(super) fn definition(&mut self, at: &TextDocumentPositionParams) -> Option<Vec<Location>> {
        let (
            Analysed {
                analysis, source, ..
            },
            offset,
        ) = self.documents.analysed_at(at)?;
        let (target, _) = analysis.target_at(source, offset)?;
        if target.kind == NameKind::File {
            let path = source.resolve(&target.name);
            self.documents
                .files
                .kind(&path)
                .filter(|&kind| kind == FileKind::File)?;
            let uri = Locator::new(&self.documents).uri_of(&Source::at_path(&path, ""))?;
            return Some(vec![Location::new(uri, Range::default())]);
        }
        // Only then can it be in a file that loads this one.
        let is_undefined = analysis.definitions_of(&target).is_empty();
        if is_undefined {
            self.search_workspace(&at.text_document.uri);
        }
        let mut analyses = self.related(&at.text_document.uri, &target);
        if !is_undefined {
            analyses.truncate(1);
        }
        let definitions = analyses
            .iter()
            .flat_map(|analysis| analysis.definitions_of(&target));
        Some(self.locations(definitions.map(|definition| &definition.place)))
    }

    pub(super) fn references(&mut self, params: &ReferenceParams) -> Option<Vec<Location>> {
        let at = &params.text_document_position;
        let (
            Analysed {
                analysis, source, ..
            },
            offset,
        ) = self.documents.analysed_at(at)?;
        let (target, _) = analysis.target_at(source, offset)?;
        self.search_workspace(&at.text_document.uri);
        let analyses = self.related(&at.text_document.uri, &target);
        let mentions = analyses
            .iter()
            .flat_map(|analysis| analysis.mentions_of(&target));
        let wanted = mentions
            .filter(|mention| params.context.include_declaration || mention.definition.is_none());
        Some(self.locations(wanted.map(|mention| mention.place)))
    }

    pub(super) fn rename(&mut self, params: &RenameParams) -> Result<WorkspaceEdit, ResponseError> {
        let at = &params.text_document_position;
        let analysed = self.documents.analysed_at(at);
        let (
            Analysed {
                analysis, source, ..
            },
            offset,
        ) = analysed.ok_or_else(|| refusal("this document is not open".into()))?;
        let (target, _) = editor::renamable(analysis, source, offset).map_err(refusal)?;
        self.search_workspace(&at.text_document.uri);
        let analyses = self.related(&at.text_document.uri, &target);
        let files = &self.documents.files;
        let mut renaming =
            editor::rename(&analyses, &target, &params.new_name, files, &self.options)
                .map_err(refusal)?;
        if self.workspace.is_partial && target.is_global() {
            let warning = "the workspace is too large to search whole, so a distant file that loads this one may be missed";
            renaming.warnings.push(warning.into());
        }
        for warning in renaming.warnings {
            self.output.warn(warning);
        }
        let mut changes: HashMap<Uri, Vec<TextEdit>> = HashMap::new();
        for Location { uri, range } in self.locations(renaming.places.iter()) {
            changes
                .entry(uri)
                .or_default()
                .push(TextEdit::new(range, renaming.text.clone()));
        }
        Ok(WorkspaceEdit::new(changes))
    }

    fn search_workspace(&mut self, near: &Uri) {
        let near = self
            .documents
            .get(near)
            .and_then(|document| document.source.path());
        self.workspace
            .refresh(near, &self.documents.files, &self.options);
    }

    /// The document's own analysis comes first.
    fn related(&self, uri: &Uri, target: &Target) -> Vec<&Analysis> {
        let Some(Analysed { analysis, .. }) = self.documents.analysed(uri) else {
            return Vec::new();
        };
        let others = self.documents.analyses().chain(self.workspace.analyses());
        editor::related(analysis, target, others)
    }

    /// Each once, though several analyses may have it.
    fn locations<'a>(&self, places: impl Iterator<Item = &'a Place>) -> Vec<Location> {
        let mut locator = Locator::new(&self.documents);
        let mut seen = HashSet::new();
        let all = places.filter_map(|place| locator.locate(place));
        all.filter(|location| seen.insert((location.uri.clone(), location.range)))
            .collect()
    }
}
