//! Wrong requests, odd documents, stale work, and the beginning and end.

use serde_json::{Value, json};

use super::connection::Connection;
use super::{Editor, list};
use crate::deadline::poll;
use crate::harness::Folder;

pub(super) const METHODS: [&str; 13] = [
    "hover",
    "completion",
    "definition",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "codeAction",
    "inlayHint",
    "documentSymbol",
    "foldingRange",
    "semanticTokens/full",
    "semanticTokens/range",
];

fn code(response: Value) -> Value {
    response["error"]["code"].clone()
}

fn exit_status(server: &mut Connection) -> Option<i32> {
    server.notify("exit", Value::Null);
    poll("the server to end", || server.child.try_wait().unwrap()).code()
}

#[test]
fn it_begins_and_ends_as_the_protocol_says() {
    let folder = Folder::new();
    let mut server = Connection::start(&mut folder.command(&["lsp", "--stdio"]));
    assert_eq!(
        code(server.request("textDocument/hover", json!({}))),
        -32002
    );
    assert_eq!(
        server.request("initialize", json!({}))["result"]["serverInfo"]["name"],
        "invocat"
    );
    assert_eq!(code(server.request("initialize", json!({}))), -32600);
    assert_eq!(
        server.request("shutdown", Value::Null).get("result"),
        Some(&Value::Null)
    );
    assert_eq!(
        code(server.request("textDocument/hover", json!({}))),
        -32600
    );
    assert_eq!(exit_status(&mut server), Some(0));

    assert_eq!(exit_status(&mut Editor::on("a.inv", "a").server), Some(1));
    folder
        .run_with(&["lsp"], "Content-Length: 99999999999999\r\n\r\n{")
        .status(1);
}

#[test]
fn no_message_however_wrong_ends_it() {
    let mut editor = Editor::on("a.inv", "a :: 🎲\n(a)");
    for (body, expected) in [
        (&b"{not json"[..], -32700),
        (b"\xff\xfe", -32700),
        (b"[1, 2]", -32600),
        (br#"{"id": 1.5, "method": "shutdown"}"#, -32600),
        (br#"{"id": "x", "method": 7}"#, -32600),
    ] {
        editor.server.send_body(body);
        assert_eq!(
            code(
                editor
                    .server
                    .wait_for(|message| message.get("error").is_some())
            ),
            expected
        );
    }
    assert_eq!(
        code(editor.server.request("no/such/method", json!({}))),
        -32601
    );
    editor.server.notify("no/such/method", json!(3));
    editor
        .server
        .notify("textDocument/didOpen", json!({ "textDocument": 3 }));
    editor
        .server
        .notify("textDocument/didClose", editor.document("unknown.inv"));
    let past_the_end = json!({ "line": u32::MAX, "character": u32::MAX });
    let within_an_emoji = json!({ "line": 0, "character": 6 });
    for method in METHODS {
        let wrong = json!({ "textDocument": { "uri": 3 } });
        assert_eq!(
            code(
                editor
                    .server
                    .request(&format!("textDocument/{method}"), wrong)
            ),
            -32602
        );
        if method != "rename" {
            assert_eq!(
                editor.result(method, editor.params("unknown.inv", &past_the_end)),
                Value::Null
            );
            editor.result(method, editor.params("a.inv", &past_the_end));
            editor.result(method, editor.params("a.inv", &within_an_emoji));
        }
    }
    assert!(
        editor
            .rename_at(editor.params("unknown.inv", &past_the_end), "b")
            .is_err()
    );
    editor.hover_has("a.inv", "(‸a)", &["100%  🎲"]);
}

#[test]
fn a_buffer_needs_no_file_and_a_path_may_hold_anything() {
    for name in ["untitled:Untitled-1", "my café/a #1 100%.inv"] {
        let mut editor = Editor::on(name, "\u{feff}weapon :: axe\n(weapon) (wepon)");
        assert_eq!(editor.diagnostics(name), ["undefined: (wepon)"]);
        editor.rename(name, "(wea‸pon)", "arm");
        editor.holds(name, "\u{feff}arm :: axe\n(arm) (wepon)");
    }
    let mut editor = Editor::on("[old] é.inv", "a :: b");
    let mut params = editor.params_at("[old] é.inv", "‸a");
    params["textDocument"]["uri"] =
        format!("file://{}", editor.folder.path("[old] é.inv").display()).into();
    assert!(editor.result("hover", params).is_object());
    editor.open_as("untitled:Untitled-2", "invocat-rules", "TO A\nEND\nSAY B");
    assert_eq!(editor.diagnostics("untitled:Untitled-2"), ["undefined: B"]);
}

#[test]
fn a_request_is_answered_about_the_text_that_it_was_made_for() {
    let mut editor = Editor::on("a.inv", "a :: before");
    let id = editor
        .server
        .send("textDocument/hover", editor.params_at("a.inv", "‸a"));
    editor.replace("a.inv", "before", "after");
    assert!(editor.server.response(id).to_string().contains("before"));
    editor.hover_has("a.inv", "‸a", &["after"]);
}

#[test]
fn in_a_large_file_stale_work_is_dropped() {
    const KEYSTROKES: usize = 40;
    let filler = "and so on ".repeat(10);
    let lists: String = (0..3000)
        .map(|n| format!("l{n} :: {filler} | (l{})\n", n / 2))
        .collect();
    let mut editor = Editor::on("a.inv", &format!("word :: ¶\n{lists}"));
    editor.next_diagnostics("a.inv");
    let hover = editor.params_at("a.inv", "‸word");
    let mut asked = Vec::new();
    for _ in 0..KEYSTROKES {
        editor.replace("a.inv", "¶", "x¶");
        asked.push(editor.server.send("textDocument/hover", hover.clone()));
    }
    let cancelled = editor.server.send("textDocument/hover", hover);
    editor
        .server
        .notify("$/cancelRequest", json!({ "id": cancelled }));
    let responses: Vec<Value> = asked
        .into_iter()
        .map(|id| editor.server.response(id))
        .collect();
    assert!(
        responses
            .iter()
            .any(|response| response["error"]["code"] == -32801)
    );
    assert!(
        responses[KEYSTROKES - 1]
            .to_string()
            .contains(&"x".repeat(KEYSTROKES))
    );
    assert_eq!(code(editor.server.response(cancelled)), -32800);
    let published = json!(editor.server.unread);
    assert!(list(&published).len() < KEYSTROKES);
    assert_eq!(
        list(&published).last().unwrap()["params"]["version"],
        editor.version
    );
}

#[test]
fn the_manual_has_the_editors_own_lines() {
    let read = |path| std::fs::read_to_string(crate::harness::project(path)).unwrap();
    for file in ["editors/neovim/invocat.lua", "editors/helix/languages.toml"] {
        assert!(read("docs/editors.md").contains(&read(file)), "{file}");
    }
}
