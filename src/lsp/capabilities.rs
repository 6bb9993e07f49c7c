//! What the server can do, and what the editor says that it can.

use std::path::PathBuf;

use lsp_types::request::{InlayHintRefreshRequest, Request, SemanticTokensRefresh};
use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, InitializeResult, OneOf,
    PositionEncodingKind, RenameOptions, SemanticTokensFullOptions, SemanticTokensOptions,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
    WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};
use serde_json::Value;

use super::{uri, views};

const COMPLETION_TRIGGERS: [&str; 7] = ["(", "{", ".", ":", ";", "/", "["];

#[derive(Default)]
pub(super) struct Client {
    pub(super) nests_symbols: bool,
    /// The requests that make it ask again for what it has drawn.
    pub(super) refresh_methods: Vec<&'static str>,
}

impl Client {
    /// It reads only what it needs, so that a capability in an odd shape does not stop the start.
    pub(super) fn new(params: &Value) -> Self {
        let has = |path: &str| params["capabilities"].pointer(path) == Some(&Value::Bool(true));
        let refreshes = [
            (
                "/workspace/semanticTokens/refreshSupport",
                SemanticTokensRefresh::METHOD,
            ),
            (
                "/workspace/inlayHint/refreshSupport",
                InlayHintRefreshRequest::METHOD,
            ),
        ];
        let supported = refreshes.into_iter().filter(|(path, _)| has(path));
        Self {
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            refresh_methods: supported.map(|(_, method)| method).collect(),
        }
    }
}

pub(super) fn workspace_folders(params: &Value) -> Vec<PathBuf> {
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    let addresses = folders
        .map(|folder| &folder["uri"])
        .chain([&params["rootUri"]]);
    let mut paths: Vec<PathBuf> = addresses
        .filter_map(|address| uri::to_path(address.as_str()?))
        .collect();
    paths.dedup();
    paths
}

pub(super) fn of_server() -> InitializeResult {
    let capabilities = ServerCapabilities {
        position_encoding: Some(PositionEncodingKind::UTF16),
        text_document_sync: Some(
            TextDocumentSyncOptions {
                open_close: Some(true),
                change: Some(TextDocumentSyncKind::INCREMENTAL),
                save: Some(true.into()),
                ..Default::default()
            }
            .into(),
        ),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(COMPLETION_TRIGGERS.map(String::from).into()),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        code_action_provider: Some(
            CodeActionOptions {
                code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
                ..Default::default()
            }
            .into(),
        ),
        inlay_hint_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(
            SemanticTokensOptions {
                legend: views::legend(),
                range: Some(true),
                full: Some(SemanticTokensFullOptions::Bool(true)),
                ..Default::default()
            }
            .into(),
        ),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            file_operations: None,
        }),
        ..Default::default()
    };
    InitializeResult {
        capabilities,
        server_info: Some(ServerInfo {
            name: "invocat".into(),
            version: Some(env!("CARGO_PKG_VERSION").into()),
        }),
    }
}
