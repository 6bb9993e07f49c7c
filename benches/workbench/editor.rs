//! The language server's delays with 10,000 lists open, from a message to the last byte of its answer.

#[path = "../../tests/product/lsp/connection.rs"]
mod connection;

use std::process::Command;

use serde_json::json;
use url::Url;

use self::connection::Connection;
use crate::measure::{BINARY, Bench, millis, row, time};
use crate::workloads::Workload;

const LISTS: usize = 10_000;
/// A list that leads to few others, where the first leads to most.
const LATE_LIST: usize = 9_990;

pub(crate) fn run(bench: &Bench) {
    let uri = Url::from_file_path(bench.path("wide.inv"))
        .expect("an absolute path")
        .to_string();
    let mut server = Connection::start(Command::new(BINARY).arg("lsp"));
    let nested = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    server.request("initialize", json!({ "capabilities": nested }));
    let text = Workload::wide(LISTS).invocat() + "[[3d6]] (l0) (l1";
    let item = json!({ "uri": uri, "languageId": "invocat", "version": 0, "text": text });
    server.notify("textDocument/didOpen", json!({ "textDocument": item }));
    server.next_body();

    let at = |line: usize, character: usize| json!({ "line": line, "character": character });
    let mut version = 0;
    let mut press_key = |server: &mut Connection| {
        version += 1;
        let change = json!({ "range": { "start": at(1, 6), "end": at(1, 6) }, "text": "x" });
        let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [change] });
        server.notify("textDocument/didChange", params);
    };
    let delay = time(|| {
        press_key(&mut server);
        server.next_body()
    });
    row(
        "10,000 lists: from a keystroke to diagnostics",
        format!("{} (target: 300 ms)", millis(delay)),
    );

    let params = |cursor| {
        json!({
            "textDocument": { "uri": uri },
            "position": cursor,
            "range": { "start": at(0, 0), "end": at(100, 0) },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
            "newName": "renamed",
        })
    };
    let report = |what: &str, delay| {
        row(
            &format!("10,000 lists: {what}"),
            format!("{} (target: 50 ms)", millis(delay)),
        )
    };
    let typing = at(LISTS, 16);
    for (what, method, cursor) in [
        ("hover on the first list", "hover", at(0, 1)),
        ("hover on a late list", "hover", at(LATE_LIST, 1)),
        ("hover on dice", "hover", at(LISTS, 3)),
        ("completion", "completion", typing.clone()),
        ("definition", "definition", at(LISTS, 10)),
        ("references", "references", at(LATE_LIST, 1)),
        ("rename", "rename", at(LATE_LIST, 1)),
        ("quick fixes", "codeAction", at(0, 0)),
        ("inlay hints", "inlayHint", at(0, 0)),
        ("symbols", "documentSymbol", at(0, 0)),
        ("folding", "foldingRange", at(0, 0)),
        ("semantic tokens", "semanticTokens/full", at(0, 0)),
    ] {
        let delay = time(|| {
            server.send(&format!("textDocument/{method}"), params(cursor.clone()));
            let answer = server.next_body();
            assert!(
                answer.windows(9).take(40).any(|key| key == b"\"result\":"),
                "no {what}"
            );
        });
        report(what, delay);
    }
    let delay = time(|| {
        press_key(&mut server);
        server.request("textDocument/completion", params(typing.clone()))
    });
    report("completion straight after a keystroke", delay);
}
