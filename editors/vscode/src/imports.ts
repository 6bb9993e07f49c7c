// Tells the server of unsaved edits to tables and Tracery grammars, which a grammar may load.
//
// They are not in the client's own selector, which would take over their outline, folding and colours.

import * as path from "node:path";
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

const EXTENSIONS = new Set([".md", ".markdown", ".csv", ".tsv", ".txt", ".json", ".db", ".ipt", ".rdm"]);
/** The server checks a document of this language only as part of a file that loads it. */
const LANGUAGE_ID = "invocat-import";

/** `running` gives the client, if it is running. */
export function syncImports(running: () => LanguageClient | undefined): vscode.Disposable {
  const sent = new WeakMap<vscode.TextDocument, LanguageClient>();

  function send(document: vscode.TextDocument): void {
    const client = running();
    const isImport = EXTENSIONS.has(path.extname(document.fileName).toLowerCase());
    if (!client || !isImport || document.uri.scheme !== "file" || document.languageId === "invocat") {
      return;
    }
    const textDocument = { uri: document.uri.toString(), version: document.version };
    const text = document.getText();
    if (sent.get(document) === client) {
      void client.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
    } else {
      sent.set(document, client);
      void client.sendNotification("textDocument/didOpen", {
        textDocument: { ...textDocument, languageId: LANGUAGE_ID, text },
      });
    }
  }

  function close(document: vscode.TextDocument): void {
    const client = running();
    if (client && sent.get(document) === client) {
      sent.delete(document);
      void client.sendNotification("textDocument/didClose", { textDocument: { uri: document.uri.toString() } });
    }
  }

  return vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument((change) => send(change.document)),
    vscode.workspace.onDidCloseTextDocument(close),
    // Edits that were made before the server started.
    vscode.window.onDidChangeActiveTextEditor(() => {
      for (const document of vscode.workspace.textDocuments) {
        if (document.isDirty && sent.get(document) !== running()) {
          send(document);
        }
      }
    }),
  );
}
