// Starts `invocat lsp`, and opens the prompt or the browser on the present file.

import * as path from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { syncImports } from "./imports";

const LANGUAGES = ["invocat", "invocat-rules", "multiverse"];

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("invocat.openPrompt", () => runOnPresentFile("prompt", ["-i"])),
    vscode.commands.registerCommand("invocat.openBrowser", () => runOnPresentFile("browser", ["serve"])),
    vscode.commands.registerCommand("invocat.restart", restart),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("invocat.path")) {
        await restart();
      }
    }),
    syncImports(() => (client?.isRunning() ? client : undefined)),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  if (stopping?.isRunning()) {
    await stopping.stop();
  }
}

function program(): string {
  return vscode.workspace.getConfiguration("invocat").get<string>("path") || "invocat";
}

async function restart(): Promise<void> {
  await deactivate();
  client = new LanguageClient(
    "invocat",
    "Invocat",
    { command: program(), args: ["lsp"] },
    {
      documentSelector: LANGUAGES.flatMap((language) => [
        { language, scheme: "file" },
        { language, scheme: "untitled" },
      ]),
    },
  );
  try {
    await client.start();
  } catch {
    void offerSettings();
  }
}

async function offerSettings(): Promise<void> {
  const message = `Could not start "${program()} lsp". Install Invocat, or say where it is in the setting invocat.path.`;
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "invocat.path");
  }
}

async function runOnPresentFile(title: string, firstArguments: string[]): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== "file") {
    void vscode.window.showInformationMessage(`Open a file that has been saved: the ${title} reads it from the disk.`);
    return;
  }
  if (document.isDirty && !(await document.save())) {
    return;
  }
  const name = path.basename(document.fileName);
  // No shell reads the name, so blanks and quotes in it are safe. The dot keeps it from looking like a flag.
  const terminal = vscode.window.createTerminal({
    name: `${name}: ${title}`,
    shellPath: program(),
    shellArgs: [...firstArguments, `.${path.sep}${name}`],
    cwd: path.dirname(document.fileName),
    isTransient: true,
  });
  terminal.show();
}
