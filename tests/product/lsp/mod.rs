//! Speaks the Language Server Protocol to the binary. Every buffer has CRLF line ends.

mod connection;

mod files;
mod laws;
mod lists;
mod protocol;
mod rules;
mod stories;

use std::collections::BTreeMap;

use serde_json::{Value, json};
use url::Url;

use self::connection::Connection;
use crate::harness::Folder;

/// Marks the cursor in a piece of a buffer's text.
const CURSOR: char = '‸';

struct Editor {
    server: Connection,
    folder: Folder,
    buffers: BTreeMap<String, String>,
    version: u32,
    token_types: Value,
}

impl Editor {
    fn new(folder: Folder) -> Self {
        let mut server = Connection::start(&mut folder.command(&["lsp"]));
        let params = json!({
            "rootUri": Url::from_file_path(folder.path("")).unwrap().as_str(),
            "capabilities": { "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } },
        });
        let capabilities = &server.request("initialize", params)["result"]["capabilities"];
        server.notify("initialized", json!({}));
        Self {
            server,
            folder,
            buffers: BTreeMap::new(),
            version: 0,
            token_types: capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone(),
        }
    }

    /// With one buffer, which has never been saved.
    fn on(name: &str, text: &str) -> Self {
        let mut editor = Self::new(Folder::new());
        editor.open(name, text);
        editor
    }

    fn uri(&self, name: &str) -> String {
        if name.starts_with("untitled:") {
            return name.into();
        }
        Url::from_file_path(self.folder.path(name)).unwrap().into()
    }

    fn name_of(&self, uri: &str) -> String {
        match Url::parse(uri).unwrap().to_file_path() {
            Ok(path) => path
                .strip_prefix(self.folder.path(""))
                .unwrap()
                .display()
                .to_string(),
            Err(()) => uri.into(),
        }
    }

    fn text(&self, name: &str) -> String {
        self.buffers
            .get(name)
            .cloned()
            .unwrap_or_else(|| self.folder.read(name))
    }

    fn open(&mut self, name: &str, text: &str) {
        self.open_as(name, "invocat", text);
    }

    fn open_as(&mut self, name: &str, language: &str, text: &str) {
        let text = text.replace('\n', "\r\n");
        self.version += 1;
        let item = json!({ "uri": self.uri(name), "languageId": language, "version": self.version, "text": text });
        self.server
            .notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.buffers.insert(name.into(), text);
    }

    fn close(&mut self, name: &str) {
        self.server
            .notify("textDocument/didClose", self.document(name));
        self.buffers.remove(name);
    }

    /// Replaces the first `old` in a buffer.
    fn replace(&mut self, name: &str, old: &str, new: &str) {
        let text = self.text(name);
        let start = text.find(old).unwrap();
        let range =
            json!({ "start": position(&text, start), "end": position(&text, start + old.len()) });
        self.edit(name, &json!({ "range": range, "newText": new }));
    }

    /// In the buffer if there is one, and else on the disk.
    fn edit(&mut self, name: &str, edit: &Value) {
        let mut text = self.text(name);
        text.replace_range(
            bytes(&text, &edit["range"]),
            edit["newText"].as_str().unwrap(),
        );
        let Some(buffer) = self.buffers.get_mut(name) else {
            return self.folder.write(name, text);
        };
        *buffer = text;
        self.version += 1;
        let params = json!({
            "textDocument": { "uri": self.uri(name), "version": self.version },
            "contentChanges": [{ "range": edit["range"], "text": edit["newText"] }],
        });
        self.server.notify("textDocument/didChange", params);
    }

    fn apply(&mut self, workspace_edit: &Value) {
        for (uri, edits) in workspace_edit["changes"].as_object().unwrap() {
            let name = self.name_of(uri);
            let text = self.text(&name);
            let mut edits = list(edits).to_vec();
            edits.sort_by_key(|edit| bytes(&text, &edit["range"]).start);
            for edit in edits.iter().rev() {
                self.edit(&name, edit);
            }
        }
    }

    fn document(&self, name: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(name) } })
    }

    /// Parameters that serve for every method.
    fn params(&self, name: &str, cursor: &Value) -> Value {
        json!({
            "textDocument": { "uri": self.uri(name) },
            "position": cursor,
            "range": { "start": cursor, "end": cursor },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
            "newName": "renamed",
        })
    }

    /// `marked` is a piece of the buffer, with the cursor in it.
    #[track_caller]
    fn params_at(&self, name: &str, marked: &str) -> Value {
        let text = self.text(name);
        let marked = marked.replace('\n', "\r\n");
        let start = text.find(&marked.replace(CURSOR, "")).expect(&marked);
        self.params(name, &position(&text, start + marked.find(CURSOR).unwrap()))
    }

    #[track_caller]
    fn result(&mut self, method: &str, params: Value) -> Value {
        let mut response = self
            .server
            .request(&format!("textDocument/{method}"), params);
        assert!(response.get("error").is_none(), "{response}");
        response["result"].take()
    }

    #[track_caller]
    fn ask(&mut self, method: &str, name: &str, marked: &str) -> Value {
        self.result(method, self.params_at(name, marked))
    }

    fn covered(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[bytes(&text, range)].to_owned()
    }

    /// The next that are published for a file.
    fn next_diagnostics(&mut self, name: &str) -> Value {
        let uri = self.uri(name);
        self.server
            .wait_for(|message| message["params"]["uri"] == uri)["params"]
            .take()
    }

    /// `code: text` for each that stands once all edits so far are checked.
    fn diagnostics(&mut self, name: &str) -> Vec<String> {
        self.result("foldingRange", self.document(name));
        let uri = self.uri(name);
        let latest = self
            .server
            .unread
            .iter()
            .rfind(|message| message["params"]["uri"] == uri);
        let describe = |found: &Value| {
            format!(
                "{}: {}",
                string(&found["code"]),
                self.covered(name, &found["range"])
            )
        };
        list(&latest.unwrap()["params"]["diagnostics"])
            .iter()
            .map(describe)
            .collect()
    }

    /// Applies the quick fix with this title.
    #[track_caller]
    fn fix(&mut self, name: &str, marked: &str, title: &str) {
        let actions = self.ask("codeAction", name, marked);
        let action = list(&actions)
            .iter()
            .find(|action| string(&action["title"]).contains(title));
        self.apply(&action.unwrap_or_else(|| panic!("{actions}"))["edit"]);
    }

    #[track_caller]
    fn hover(&mut self, name: &str, marked: &str) -> String {
        let hover = self.ask("hover", name, marked);
        hover["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    }

    #[track_caller]
    fn hover_has(&mut self, name: &str, marked: &str, parts: &[&str]) {
        let hover = self.hover(name, marked);
        for part in parts {
            assert!(hover.contains(part), "no {part:?} at {marked} in:\n{hover}");
        }
    }

    #[track_caller]
    fn completions(&mut self, name: &str, marked: &str) -> Vec<String> {
        let found = self.ask("completion", name, marked);
        list(&found["items"])
            .iter()
            .map(|item| string(&item["label"]))
            .collect()
    }

    /// `file:line text` for each, in order.
    #[track_caller]
    fn places(&mut self, method: &str, name: &str, marked: &str) -> Vec<String> {
        let locations = self.ask(method, name, marked);
        let describe = |location: &Value| {
            let name = self.name_of(&string(&location["uri"]));
            let line = location["range"]["start"]["line"].as_u64().unwrap() + 1;
            format!("{name}:{line} {}", self.covered(&name, &location["range"]))
        };
        let mut places: Vec<String> = list(&locations).iter().map(describe).collect();
        places.sort();
        places
    }

    /// Gives the warnings, or the cause of the refusal.
    fn rename_at(&mut self, mut params: Value, new: &str) -> Result<Vec<String>, String> {
        params["newName"] = new.into();
        let response = self.server.request("textDocument/rename", params);
        if let Some(error) = response.get("error") {
            assert_eq!(error["code"], -32803, "{error}");
            return Err(string(&error["message"]));
        }
        self.apply(&response["result"]);
        let shown = self
            .server
            .unread
            .extract_if(.., |message| message["method"] == "window/showMessage");
        Ok(shown
            .map(|message| string(&message["params"]["message"]))
            .collect())
    }

    #[track_caller]
    fn rename(&mut self, name: &str, marked: &str, new: &str) -> Vec<String> {
        self.rename_at(self.params_at(name, marked), new).unwrap()
    }

    #[track_caller]
    fn refuses_rename(&mut self, name: &str, marked: &str, new: &str, cause: &str) {
        let refusal = self
            .rename_at(self.params_at(name, marked), new)
            .unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }

    #[track_caller]
    fn holds(&self, name: &str, text: &str) {
        assert_eq!(self.text(name).replace("\r\n", "\n"), text);
    }

    /// `outer(inner inner) next`.
    fn outline(&mut self, name: &str) -> String {
        fn describe(symbols: &Value) -> String {
            let one = |symbol: &Value| match symbol.get("children") {
                Some(children) => format!("{}({})", string(&symbol["name"]), describe(children)),
                None => string(&symbol["name"]),
            };
            list(symbols).iter().map(one).collect::<Vec<_>>().join(" ")
        }
        describe(&self.result("documentSymbol", self.document(name)))
    }

    /// The first and last line of each, from 1.
    fn folds(&mut self, name: &str) -> Vec<[u64; 2]> {
        let folds = self.result("foldingRange", self.document(name));
        let lines =
            |fold: &Value| ["startLine", "endLine"].map(|end| fold[end].as_u64().unwrap() + 1);
        list(&folds).iter().map(lines).collect()
    }

    /// The text of each semantic token of a type.
    fn tokens(&mut self, name: &str, wanted: &str) -> Vec<String> {
        let mut tokens = self.result("semanticTokens/full", self.document(name));
        let data: Vec<usize> = serde_json::from_value(tokens["data"].take()).unwrap();
        let mut line = 0;
        let mut column = 0;
        let mut texts = Vec::new();
        for &[down, across, length, kind, _] in data.as_chunks().0 {
            line += down;
            column = if down == 0 { column + across } else { across };
            if self.token_types[kind] == wanted {
                let at = |column| json!({ "line": line, "character": column });
                texts.push(self.covered(
                    name,
                    &json!({ "start": at(column), "end": at(column + length) }),
                ));
            }
        }
        texts
    }
}

fn string(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

/// Null is empty.
fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    json!({ "line": before.matches('\n').count(), "character": column })
}

/// It fails unless both ends are exactly at characters of their lines.
fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |position: &Value| {
        let lines = text
            .split_inclusive('\n')
            .take(position["line"].as_u64().unwrap() as usize);
        let start: usize = lines.map(str::len).sum();
        let line = text[start..].lines().next().unwrap_or_default();
        let units: Vec<u16> = line.encode_utf16().collect();
        let before = &units[..position["character"].as_u64().unwrap() as usize];
        start + String::from_utf16(before).unwrap().len()
    };
    offset(&range["start"])..offset(&range["end"])
}
