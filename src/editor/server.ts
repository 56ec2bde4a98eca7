/** The language server. It runs beside TypeScript's own, and says nothing of files that are no models. */
import {
  type ClientCapabilities,
  type CodeLens,
  createConnection,
  type Diagnostic,
  type InitializeResult,
  ProposedFeatures,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { packageVersion } from "../commands/common.js";
import { actionsAt, COMMANDS, commandFor, serveCommands } from "./actions.js";
import { findingsOf } from "./findings.js";
import { serveNames } from "./names.js";
import { hoverAt, marksIn, titleOf, verdictOf } from "./steps.js";
import { newDocuments } from "./text.js";
import { Workspace } from "./workspace.js";

const CAPABILITIES: InitializeResult["capabilities"] = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  hoverProvider: true,
  completionProvider: { triggerCharacters: ['"', "'", ".", " "] },
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  codeActionProvider: true,
  executeCommandProvider: { commands: COMMANDS },
};

/** Milliseconds that a request waits for a check that is under way. */
const PATIENCE = 3000;
const TOP = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

export function serve(): void {
  const connection = createConnection(ProposedFeatures.all, process.stdin, process.stdout);
  const documents = newDocuments();
  /** The diagnostics that each document has been sent. */
  const sent = new Map<string, string>();
  let client: ClientCapabilities = {};
  let hasGutter = false;

  const publish = (): void => {
    const { texts, checks } = workspace;
    const findings = findingsOf(checks, texts);
    const models = documents.keys().filter((uri) => texts.modelAt(uri));
    const isChecked = (uri: string): boolean => checks.some(({ read }) => read.includes(texts.modelAt(uri)!));
    for (const uri of new Set([...sent.keys(), ...models, ...findings.map((it) => it.uri)])) {
      // A model keeps what it has until its own turn.
      if (models.includes(uri) && !isChecked(uri)) continue;
      const diagnostics: Diagnostic[] = findings.filter((it) => it.uri === uri).map((it) => it.diagnostic);
      const version = documents.get(uri)?.version;
      const news = JSON.stringify([version, diagnostics]);
      if (sent.get(uri) !== news) void connection.sendDiagnostics({ uri, version, diagnostics });
      if (diagnostics.length > 0 || models.includes(uri)) sent.set(uri, news);
      else sent.delete(uri);
    }
    if (client.workspace?.codeLens?.refreshSupport && !hasGutter)
      void connection.sendRequest("workspace/codeLens/refresh").catch(() => undefined);
    for (const uri of hasGutter ? documents.keys() : []) {
      const file = texts.modelAt(uri);
      const marks = (file ? marksIn(file, checks, texts) : []).map((it) => ({
        range: it.range,
        status: it.status,
        title: titleOf(it),
      }));
      const own = checks.find((it) => it.file === file);
      void connection.sendNotification("steplocal/status", { uri, marks, verdict: own && verdictOf(own) });
    }
  };
  const workspace: Workspace = new Workspace(documents, publish, (error) => connection.console.error(String(error)));

  connection.onInitialize(({ capabilities, initializationOptions }) => {
    [client, hasGutter] = [capabilities, initializationOptions?.gutter === true];
    return {
      capabilities: { ...CAPABILITIES, codeLensProvider: hasGutter ? undefined : {} },
      serverInfo: { name: "steplocal", version: packageVersion() },
    };
  });
  documents.onDidChangeContent(({ document }) => workspace.changed(document.uri));
  documents.onDidClose(() => workspace.changed());

  connection.onHover(async ({ textDocument, position }) => {
    if (workspace.texts.modelAt(textDocument.uri)) await workspace.settled(PATIENCE);
    const { texts, checks } = workspace;
    const file = texts.modelAt(textDocument.uri);
    return (file && hoverAt(file, position, checks, texts)) || null;
  });
  connection.onCodeLens(async ({ textDocument }): Promise<CodeLens[]> => {
    if (workspace.texts.modelAt(textDocument.uri)) await workspace.settled(PATIENCE);
    const { texts, checks } = workspace;
    const file = texts.modelAt(textDocument.uri);
    const own = checks.find((it) => it.file === file);
    const verdict = own && verdictOf(own);
    const lenses = (file ? marksIn(file, checks, texts) : []).map((mark) => {
      const shown = mark.obligations.find(({ status }) => status !== "proved") ?? mark.obligations[0];
      const title = titleOf(mark);
      const command = shown
        ? commandFor("explain", title, texts.uriOf(mark.known.file), shown.name)
        : { title, command: "" };
      return { range: mark.range, command };
    });
    return verdict ? [{ range: TOP, command: { title: verdict, command: "" } }, ...lenses] : lenses;
  });
  connection.onCodeAction((where) => actionsAt(where, workspace));
  serveCommands(connection, workspace, () => client);
  serveNames(connection, () => workspace.texts);

  process.on("exit", () => workspace.close());
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => process.exit());
  documents.listen(connection);
  connection.listen();
}
