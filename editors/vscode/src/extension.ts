/** Starts the language server, and draws the statuses that it sends. All else is standard. */
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import * as vscode from "vscode";
import { LanguageClient, type Range } from "vscode-languageclient/node";

const STATUSES = ["proved", "failed", "unknown", "pending"] as const;

/** The notification `steplocal/status`. */
interface Statuses {
  readonly uri: string;
  readonly marks: readonly { readonly range: Range; readonly status: (typeof STATUSES)[number] }[];
  readonly verdict?: string;
}

/** The configured command, or else that of the steplocal which this file would import. */
function commandFor({ fileName }: vscode.TextDocument): string[] {
  const configured = vscode.workspace.getConfiguration("steplocal").get<string[]>("command", []);
  if (configured.length > 0) return configured;
  try {
    return ["node", join(dirname(createRequire(fileName).resolve("steplocal/package.json")), "dist/cli/main.js")];
  } catch {
    return ["steplocal"];
  }
}

function drawStatuses(context: vscode.ExtensionContext, client: LanguageClient): void {
  const known = new Map<string, Statuses>();
  const bar = vscode.window.createStatusBarItem(vscode.StatusBarAlignment.Left);
  const decorations = STATUSES.map((status) =>
    vscode.window.createTextEditorDecorationType({
      gutterIconPath: context.asAbsolutePath(`icons/${status}.svg`),
      gutterIconSize: "75%",
    }),
  );
  const draw = (): void => {
    for (const editor of vscode.window.visibleTextEditors) {
      const marks = known.get(editor.document.uri.toString())?.marks ?? [];
      for (const [i, decoration] of decorations.entries()) {
        const own = marks.filter(({ status }) => status === STATUSES[i]);
        editor.setDecorations(
          decoration,
          own.map(({ range }) => client.protocol2CodeConverter.asRange(range)),
        );
      }
    }
    bar.text = known.get(vscode.window.activeTextEditor?.document.uri.toString() ?? "")?.verdict ?? "";
    if (bar.text) bar.show();
    else bar.hide();
  };
  context.subscriptions.push(
    ...[bar, ...decorations],
    vscode.window.onDidChangeVisibleTextEditors(draw),
    vscode.window.onDidChangeActiveTextEditor(draw),
    client.onNotification("steplocal/status", (statuses: Statuses) => {
      known.set(statuses.uri, statuses);
      draw();
    }),
  );
}

let client: LanguageClient | undefined;

/** Nothing runs until a file is open that imports steplocal. */
export function activate(context: vscode.ExtensionContext): void {
  const consider = (document: vscode.TextDocument): void => {
    const isModel = document.uri.scheme === "file" && /from\s*["']steplocal["']/.test(document.getText());
    if (client || document.languageId !== "typescript" || !isModel) return;
    const [command, ...args] = commandFor(document);
    client = new LanguageClient(
      "steplocal",
      { command, args: [...args, "lsp", "--stdio"] },
      { documentSelector: [{ scheme: "file", language: "typescript" }], initializationOptions: { gutter: true } },
    );
    drawStatuses(context, client);
    void client.start();
  };
  vscode.workspace.textDocuments.forEach(consider);
  context.subscriptions.push(
    vscode.workspace.onDidOpenTextDocument(consider),
    vscode.workspace.onDidChangeTextDocument(({ document }) => consider(document)),
  );
}

export function deactivate(): Promise<void> | undefined {
  return client?.stop();
}
