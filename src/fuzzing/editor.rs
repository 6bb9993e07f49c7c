//! Speaks to the language server. The marked files are opened, and each line before them is a message.
//!
//! A line is JSON, or a method and a range with any text after it: `rename 0 3 0 5 new name`.

use std::sync::LazyLock;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::input::Input;
use super::limits;
use crate::editor::Options;
use crate::host::MemoryHost;
use crate::lsp::{self, Output};

const FOLDER: &str = "file:///project";
/// Keeps one input from being a long session.
const MAX_MESSAGES: usize = 16;

pub(super) fn serve(input: &Input) {
    static NO_FILES: LazyLock<MemoryHost> = LazyLock::new(MemoryHost::default);
    let start = json!({ "rootUri": FOLDER, "capabilities": {} });
    let mut messages =
        vec![json!({ "id": 0, "method": "initialize", "params": start }).to_string()];
    let mut uri = String::new();
    for file in &input.others {
        uri = format!("{FOLDER}/{}", file.name);
        let document = json!({ "uri": uri, "languageId": "", "version": 1, "text": file.text() });
        let params = json!({ "textDocument": document });
        messages.push(json!({ "method": "textDocument/didOpen", "params": params }).to_string());
    }
    for line in input.first.text().lines().take(MAX_MESSAGES) {
        messages.push(match message(line, &uri) {
            Some(message) => message.to_string(),
            None => line.to_owned(),
        });
    }
    let mut frames = String::new();
    for message in messages {
        frames += &format!("Content-Length: {}\r\n\r\n{message}", message.len());
    }
    let options = Options {
        dialect: None,
        limits: limits(),
    };
    let read = move || std::io::Cursor::new(frames);
    lsp::serve(read, Output::new(refuse_faults), &*NO_FILES, options);
}

/// It has the parameters of every method, since those that are not wanted are passed over.
fn message(line: &str, uri: &str) -> Option<Value> {
    let mut words = line.splitn(6, ' ');
    let method = words.next()?;
    let mut position = || {
        let line: u32 = words.next()?.parse().ok()?;
        let character: u32 = words.next()?.parse().ok()?;
        Some(json!({ "line": line, "character": character }))
    };
    let range = json!({ "start": position()?, "end": position()? });
    let text = words.next().unwrap_or_default().replace("\\n", "\n");
    let params = json!({
        "textDocument": { "uri": uri, "version": 2 },
        "position": range["start"],
        "range": range,
        "contentChanges": [{ "range": range, "text": text }],
        "newName": text,
        "query": text,
    });
    let mut message = json!({ "method": format!("textDocument/{method}"), "params": params });
    match method {
        "symbol" => message["method"] = "workspace/symbol".into(),
        "references" => message["params"]["context"] = json!({ "includeDeclaration": true }),
        "codeAction" => message["params"]["context"] = json!({ "diagnostics": [] }),
        _ => {}
    }
    if !method.starts_with("did") {
        message["id"] = 1.into();
    }
    Some(message)
}

/// The server catches a panic, and reports it in one of these two ways.
fn refuse_faults(body: &[u8]) {
    let message: Value = serde_json::from_slice(body).expect("the server writes JSON");
    assert_ne!(message["error"]["code"], ErrorCode::InternalError as i32);
    let shown = message["params"]["message"].as_str().unwrap_or_default();
    assert!(!shown.starts_with("Invocat could not check"), "{shown}");
}
