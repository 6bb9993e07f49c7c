//! What an editor draws in and over the text: hovers, completions, hints, folds and colours.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, FoldingRange, FoldingRangeKind, Hover,
    HoverContents, InlayHint, InlayHintLabel, InlayHintParams, MarkupContent, MarkupKind, Position,
    Range, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensLegend, TextDocumentPositionParams, TextEdit, Uri,
};

use super::documents::Documents;
use super::markdown;
use super::positions::{self, Ruler};
use super::requests::Analysed;
use crate::chance::Seed;
use crate::editor::{self, FoldKind, SuggestionKind};
use crate::host::Host;
use crate::source::wording::percent;
use crate::source::{NameKind, Role, Span};

/// The editor asks again as the user types on.
const MAX_COMPLETIONS: usize = 1_000;

/// A token's type is its place here. The last is the name that rust-analyzer has made known to themes.
const TOKEN_TYPES: [(&[Role], &str); 7] = [
    (&[Role::Comment], "comment"),
    (&[Role::Name, Role::Strong], "function"),
    (&[Role::Keyword], "keyword"),
    (&[Role::Number], "number"),
    (&[Role::Literal], "string"),
    (&[Role::Syntax], "operator"),
    (&[Role::Undefined], "unresolvedReference"),
];

pub(super) fn hover(documents: &mut Documents, at: &TextDocumentPositionParams) -> Option<Hover> {
    let (Analysed { source, owner, .. }, offset) = documents.analysed_at(at)?;
    let source = source.clone();
    let seed = Seed::from_entropy(documents.files.entropy());
    let analysis = &mut documents.open[owner].report.as_mut()?.analysis;
    let found = editor::hover(analysis, &source, offset, &seed)?;
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent {
            kind: MarkupKind::Markdown,
            value: markdown::hover(&found.subject),
        }),
        range: Some(Ruler::new(&source).range(found.span)),
    })
}

pub(super) fn completion(
    documents: &Documents,
    at: &TextDocumentPositionParams,
) -> Option<CompletionList> {
    let document = documents.get(&at.text_document.uri)?;
    let Analysed { analysis, .. } = documents.analysed(&document.uri)?;
    let source = &document.source;
    let end = positions::offset(source, at.position);
    let found = editor::complete(analysis, source, document.language, end, &documents.files);
    let start = end - found.typed_bytes as u32;
    let range = Ruler::new(source).range(Span { start, end });
    let items = found
        .all
        .into_iter()
        .take(MAX_COMPLETIONS)
        .map(|suggestion| CompletionItem {
            label: suggestion.text.trim_end_matches([' ', '=']).to_owned(),
            kind: Some(completion_kind(suggestion.kind)),
            text_edit: Some(TextEdit::new(range, suggestion.text).into()),
            ..Default::default()
        });
    Some(CompletionList {
        // An editor's own filter would stop at a blank or a dot in a name.
        is_incomplete: true,
        items: items.collect(),
    })
}

fn completion_kind(kind: SuggestionKind) -> CompletionItemKind {
    match kind {
        SuggestionKind::Name(NameKind::List | NameKind::Procedure | NameKind::Goal) => {
            CompletionItemKind::FUNCTION
        }
        SuggestionKind::Name(NameKind::Word | NameKind::Variable | NameKind::Entity)
        | SuggestionKind::Parameter => CompletionItemKind::VARIABLE,
        SuggestionKind::Name(NameKind::Type) => CompletionItemKind::CLASS,
        SuggestionKind::Name(NameKind::Attribute) | SuggestionKind::Property => {
            CompletionItemKind::PROPERTY
        }
        SuggestionKind::Name(NameKind::File) => CompletionItemKind::FILE,
        SuggestionKind::Folder => CompletionItemKind::FOLDER,
        SuggestionKind::Suffix => CompletionItemKind::METHOD,
        SuggestionKind::Keyword => CompletionItemKind::KEYWORD,
    }
}

pub(super) fn inlay_hints(
    documents: &Documents,
    params: &InlayHintParams,
) -> Option<Vec<InlayHint>> {
    let Analysed {
        analysis, source, ..
    } = documents.analysed(&params.text_document.uri)?;
    let mut ruler = Ruler::new(source);
    let items = editor::chances(analysis, source, positions::span(source, params.range));
    let hints = items.into_iter().map(|item| InlayHint {
        position: ruler.position(item.span.end),
        label: InlayHintLabel::String(percent(item.chance)),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    });
    Some(hints.collect())
}

pub(super) fn folding_ranges(documents: &Documents, uri: &Uri) -> Option<Vec<FoldingRange>> {
    let folds = editor::folds(documents.get(uri)?.analysis()?);
    let ranges = folds.into_iter().map(|fold| FoldingRange {
        start_line: fold.first_line as u32 - 1,
        end_line: fold.last_line as u32 - 1,
        kind: (fold.kind == FoldKind::Comment).then_some(FoldingRangeKind::Comment),
        ..Default::default()
    });
    Some(ranges.collect())
}

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TOKEN_TYPES
            .map(|(_, name)| SemanticTokenType::new(name))
            .into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

/// Of the whole document, if there is no range.
pub(super) fn semantic_tokens(
    documents: &Documents,
    uri: &Uri,
    range: Option<Range>,
) -> Option<SemanticTokens> {
    let analysis = documents.get(uri)?.analysis()?;
    let text = analysis.root.text();
    let wanted = range.map_or(Span::new(0, text.len()), |range| {
        positions::span(&analysis.root, range)
    });
    let mut ruler = Ruler::new(&analysis.root);
    let mut last = Position::default();
    let mut data = Vec::new();
    for token in analysis.tokens() {
        let kind = TOKEN_TYPES
            .iter()
            .position(|(roles, _)| roles.contains(&token.role));
        let Some(kind) =
            kind.filter(|_| wanted.start < token.span.end && token.span.start < wanted.end)
        else {
            continue;
        };
        // Not every editor takes a token of several lines.
        let mut start = token.span.start as usize;
        for line in token.span.of(text).split('\n') {
            let range = ruler.range(Span::new(start, start + line.len()));
            start += line.len() + 1;
            if line.is_empty() || range.start < last {
                continue;
            }
            let delta_line = range.start.line - last.line;
            let from = if delta_line == 0 { last.character } else { 0 };
            data.push(SemanticToken {
                delta_line,
                delta_start: range.start.character - from,
                length: range.end.character - range.start.character,
                token_type: kind as u32,
                token_modifiers_bitset: u32::from(token.role == Role::Strong),
            });
            last = range.start;
        }
    }
    Some(SemanticTokens {
        result_id: None,
        data,
    })
}
