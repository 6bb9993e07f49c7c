//! Passes each request to the function that answers it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Request, ResponseError};
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentHighlightRequest, DocumentSymbolRequest,
    FoldingRangeRequest, GotoDefinition, HoverRequest, InlayHintRequest, PrepareRenameRequest,
    References, Rename, Request as Method, SemanticTokensFullRequest, SemanticTokensRangeRequest,
    WorkspaceSymbolRequest,
};
use lsp_types::{TextDocumentPositionParams, Uri};

use super::documents::Documents;
use super::server::Server;
use super::transport::{Output, error};
use super::{diagnostics, navigation, positions, views};
use crate::editor::Analysis;
use crate::source::Source;

impl Server {
    /// A document that is not open has no answers, which is no error.
    pub(super) fn answer(&mut self, request: Request) {
        let output = self.output;
        let Self {
            documents, client, ..
        } = self;
        match request.method.as_str() {
            HoverRequest::METHOD => serve::<HoverRequest>(request, output, |params| {
                Ok(views::hover(
                    documents,
                    &params.text_document_position_params,
                ))
            }),
            Completion::METHOD => serve::<Completion>(request, output, |params| {
                Ok(views::completion(documents, &params.text_document_position).map(Into::into))
            }),
            CodeActionRequest::METHOD => serve::<CodeActionRequest>(request, output, |params| {
                Ok(diagnostics::code_actions(documents, &params))
            }),
            InlayHintRequest::METHOD => serve::<InlayHintRequest>(request, output, |params| {
                Ok(views::inlay_hints(documents, &params))
            }),
            FoldingRangeRequest::METHOD => {
                serve::<FoldingRangeRequest>(request, output, |params| {
                    Ok(views::folding_ranges(documents, &params.text_document.uri))
                })
            }
            SemanticTokensFullRequest::METHOD => {
                serve::<SemanticTokensFullRequest>(request, output, |params| {
                    Ok(
                        views::semantic_tokens(documents, &params.text_document.uri, None)
                            .map(Into::into),
                    )
                })
            }
            SemanticTokensRangeRequest::METHOD => {
                serve::<SemanticTokensRangeRequest>(request, output, |params| {
                    let range = Some(params.range);
                    Ok(
                        views::semantic_tokens(documents, &params.text_document.uri, range)
                            .map(Into::into),
                    )
                })
            }
            DocumentSymbolRequest::METHOD => {
                serve::<DocumentSymbolRequest>(request, output, |params| {
                    Ok(navigation::document_symbols(
                        documents,
                        &params.text_document.uri,
                        client,
                    ))
                })
            }
            WorkspaceSymbolRequest::METHOD => {
                serve::<WorkspaceSymbolRequest>(request, output, |params| {
                    Ok(Some(navigation::workspace_symbols(
                        documents,
                        &params.query,
                    )))
                })
            }
            DocumentHighlightRequest::METHOD => {
                serve::<DocumentHighlightRequest>(request, output, |params| {
                    Ok(navigation::highlights(
                        documents,
                        &params.text_document_position_params,
                    ))
                })
            }
            PrepareRenameRequest::METHOD => {
                serve::<PrepareRenameRequest>(request, output, |params| {
                    navigation::prepare_rename(documents, &params)
                })
            }
            GotoDefinition::METHOD => serve::<GotoDefinition>(request, output, |params| {
                Ok(self
                    .definition(&params.text_document_position_params)
                    .map(Into::into))
            }),
            References::METHOD => {
                serve::<References>(request, output, |params| Ok(self.references(&params)))
            }
            Rename::METHOD => {
                serve::<Rename>(request, output, |params| self.rename(&params).map(Some))
            }
            unknown => {
                let cause = format!("this server has no method `{unknown}`");
                output.refuse(&request.id, &error(ErrorCode::MethodNotFound, cause));
            }
        }
    }
}

fn serve<M: Method>(
    request: Request,
    output: Output,
    answer: impl FnOnce(M::Params) -> Result<M::Result, ResponseError>,
) {
    let outcome = match serde_json::from_value(request.params) {
        Ok(params) => catch_unwind(AssertUnwindSafe(|| answer(params))).unwrap_or_else(|_| {
            Err(error(
                ErrorCode::InternalError,
                "this is a fault in Invocat",
            ))
        }),
        Err(cause) => Err(error(ErrorCode::InvalidParams, cause)),
    };
    match outcome {
        Ok(result) => output.respond(&request.id, &result),
        Err(error) => output.refuse(&request.id, &error),
    }
}

/// A document as an analysis has it: its own, or else that of an open file that loads it.
pub(super) struct Analysed<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) source: &'a Source,
    /// Which of the open documents has the analysis.
    pub(super) owner: usize,
}

impl Documents {
    pub(super) fn analysed(&self, uri: &Uri) -> Option<Analysed<'_>> {
        let own = self.position(uri)?;
        std::iter::once(own)
            .chain(0..self.open.len())
            .find_map(|owner| {
                let analysis = self.open[owner].analysis()?;
                let source = analysis.source(&self.open[own].identity)?;
                Some(Analysed {
                    analysis,
                    source,
                    owner,
                })
            })
    }

    /// With the cursor's offset.
    pub(super) fn analysed_at(
        &self,
        at: &TextDocumentPositionParams,
    ) -> Option<(Analysed<'_>, u32)> {
        let analysed = self.analysed(&at.text_document.uri)?;
        let offset = positions::offset(analysed.source, at.position);
        Some((analysed, offset))
    }
}
