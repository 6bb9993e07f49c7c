//! Publishes diagnostics, and offers their fixes.

use std::collections::{BTreeMap, HashMap, HashSet};

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams,
    DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location, NumberOrString,
    PublishDiagnosticsParams, Range, TextEdit, Uri, WorkspaceEdit,
};

use super::documents::{Documents, Locator};
use super::positions;
use super::requests::Analysed;
use super::transport::Output;
use crate::editor::fixes;
use crate::source::{Diagnostic, Place, Severity};

/// A selection may cover thousands of diagnostics, and a menu cannot.
const MAX_FIXED_DIAGNOSTICS: usize = 30;

/// By file. One with no place goes at the top of the root.
pub(super) fn by_file(
    diagnostics: &[Diagnostic],
    root: &Uri,
    documents: &Documents,
) -> BTreeMap<Uri, Vec<lsp_types::Diagnostic>> {
    let mut locator = Locator::new(documents);
    let mut files = BTreeMap::from([(root.clone(), Vec::new())]);
    for diagnostic in diagnostics {
        let location = diagnostic.place().and_then(|place| locator.locate(place));
        let Location { uri, range } =
            location.unwrap_or_else(|| Location::new(root.clone(), Range::default()));
        files
            .entry(uri)
            .or_default()
            .push(convert(diagnostic, range, &mut locator));
    }
    files
}

fn convert(
    diagnostic: &Diagnostic,
    range: Range,
    locator: &mut Locator<'_>,
) -> lsp_types::Diagnostic {
    let mut message = diagnostic.message().to_owned();
    let mut labels = diagnostic.labels().iter();
    if let Some(label) = labels.next().filter(|label| !label.text.is_empty()) {
        message.extend(["\n", &label.text]);
    }
    for hint in diagnostic.hints() {
        message.extend(["\nhint: ", hint]);
    }
    let mut related = Vec::new();
    for label in labels {
        if let Some(location) = locator.locate(&label.place) {
            let message = if label.text.is_empty() {
                "also here"
            } else {
                &label.text
            };
            related.push(DiagnosticRelatedInformation {
                location,
                message: message.to_owned(),
            });
        }
    }
    lsp_types::Diagnostic {
        range,
        severity: Some(match diagnostic.severity() {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code().to_owned())),
        source: Some("invocat".into()),
        message,
        related_information: (!related.is_empty()).then_some(related),
        tags: (diagnostic.code() == "unused").then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

/// Publishes for each file what the open documents find in it. A report that is out of date says nothing.
pub(super) fn publish(files: impl IntoIterator<Item = Uri>, documents: &Documents, output: Output) {
    let current = documents
        .open
        .iter()
        .filter(|document| documents.is_current(document));
    let reports: Vec<_> = current.flat_map(|document| &document.report).collect();
    for uri in files {
        let mut seen = HashSet::new();
        let all = reports
            .iter()
            .filter_map(|report| report.published.get(&uri))
            .flatten();
        let once = all.filter(|found| seen.insert((found.range, &found.message)));
        output.notify::<PublishDiagnostics>(&PublishDiagnosticsParams {
            diagnostics: once.cloned().collect(),
            version: documents.get(&uri).map(|document| document.version),
            uri,
        });
    }
}

/// The fixes for the diagnostics on the lines of a range.
pub(super) fn code_actions(
    documents: &Documents,
    params: &CodeActionParams,
) -> Option<Vec<CodeActionOrCommand>> {
    let Analysed { source, owner, .. } = documents.analysed(&params.text_document.uri)?;
    let only = params.context.only.as_ref();
    if only.is_some_and(|only| !only.contains(&CodeActionKind::QUICKFIX)) {
        return Some(Vec::new());
    }
    let report = documents.open[owner].report.as_ref()?;
    let span = positions::span(source, params.range);
    let lines = source.line_span(source.line_number(span.start));
    let lines = lines.to(source.line_span(source.line_number(span.end)));
    let mut in_range: Vec<_> = report
        .diagnostics
        .iter()
        .filter_map(|found| Some((found, found.place()?)))
        .collect();
    in_range.retain(|(_, place)| {
        place.source.is(source) && place.span.start <= lines.end && lines.start <= place.span.end
    });
    // Those that the range itself touches say best what is wanted.
    let touches = |place: &Place| place.span.start <= span.end && span.start <= place.span.end;
    if in_range.iter().any(|(_, place)| touches(place)) {
        in_range.retain(|(_, place)| touches(place));
    }

    let mut locator = Locator::new(documents);
    let mut actions = Vec::new();
    for (diagnostic, place) in in_range.into_iter().take(MAX_FIXED_DIAGNOSTICS) {
        let range = locator.locate(place)?.range;
        let fixed = convert(diagnostic, range, &mut locator);
        for (rank, fix) in fixes(&report.analysis, diagnostic).into_iter().enumerate() {
            let Some(Location { uri, range }) = locator.locate(&fix.place) else {
                continue;
            };
            let line_ending = documents
                .get(&uri)
                .map_or("\n", |edited| edited.line_ending);
            let edit = TextEdit::new(range, fix.replacement.replace('\n', line_ending));
            actions.push(CodeActionOrCommand::CodeAction(CodeAction {
                title: capitalised(&fix.title),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![fixed.clone()]),
                edit: Some(WorkspaceEdit::new(HashMap::from([(uri, vec![edit])]))),
                is_preferred: Some(rank == 0),
                ..Default::default()
            }));
        }
    }
    Some(actions)
}

fn capitalised(title: &str) -> String {
    let (first, rest) = title.split_at(title.ceil_char_boundary(title.len().min(1)));
    first.to_uppercase() + rest
}
