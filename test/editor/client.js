// A small editor, for the tests and the benchmark.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createProtocolConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";

const CLI = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

export class Editor {
  /** All that the server has sent unasked, as [method, parameters]. */
  heard = [];
  #documents = new Map();
  #waiting = new Set();

  constructor(cwd) {
    this.server = spawn(process.execPath, [CLI, "lsp", "--stdio"], { cwd, stdio: ["pipe", "pipe", "inherit"] });
    this.connection = createProtocolConnection(
      new StreamMessageReader(this.server.stdout),
      new StreamMessageWriter(this.server.stdin),
    );
    const hear = (method, parameters) => {
      this.heard.push([method, parameters]);
      for (const look of this.#waiting) look();
      return { success: true, applied: true };
    };
    this.connection.onNotification(hear);
    this.connection.onRequest(hear);
    this.connection.listen();
  }

  async start(initializationOptions) {
    const capabilities = { window: { showDocument: { support: true } } };
    await this.connection.sendRequest("initialize", {
      processId: null,
      rootUri: null,
      capabilities,
      initializationOptions,
    });
    await this.connection.sendNotification("initialized", {});
    return this;
  }

  uri(file) {
    return pathToFileURL(file).href;
  }

  text(file) {
    return this.#documents.get(file).getText();
  }

  /** The first such message from number `from` on, once it has come. */
  message(method, wanted = () => true, from = 0) {
    return new Promise((resolve) => {
      const look = () => {
        const found = this.heard.slice(from).find(([name, it]) => name === method && wanted(it));
        if (!found) return;
        this.#waiting.delete(look);
        resolve(found[1]);
      };
      this.#waiting.add(look);
      look();
    });
  }

  /** The first diagnostics of the file's present text, from now on. */
  async diagnostics(file, wanted = () => true) {
    const { uri, version } = this.#documents.get(file);
    const isIt = (it) => it.uri === uri && it.version === version && wanted(it.diagnostics);
    return (await this.message("textDocument/publishDiagnostics", isIt, this.heard.length)).diagnostics;
  }

  /** Opens the file if need be. Nothing is saved. */
  write(file, text = readFileSync(file, "utf8")) {
    const [uri, version] = [this.uri(file), (this.#documents.get(file)?.version ?? 0) + 1];
    this.#documents.set(file, TextDocument.create(uri, "typescript", version, text));
    if (version === 1)
      this.connection.sendNotification("textDocument/didOpen", {
        textDocument: { uri, version, languageId: "typescript", text },
      });
    else
      this.connection.sendNotification("textDocument/didChange", {
        textDocument: { uri, version },
        contentChanges: [{ text }],
      });
  }

  replace(file, find, replace) {
    if (!this.text(file).includes(find)) throw new Error(`${find} is not in ${file}`);
    this.write(file, this.text(file).replace(find, replace));
  }

  close(file) {
    this.#documents.delete(file);
    this.connection.sendNotification("textDocument/didClose", { textDocument: { uri: this.uri(file) } });
  }

  /** `where` is a piece of the text, with `|` for the cursor. */
  ask(method, file, where, more = {}) {
    const start = this.text(file).indexOf(where.replace("|", ""));
    if (start < 0) throw new Error(`${where} is not in ${file}`);
    const position = this.#documents.get(file).positionAt(start + where.indexOf("|"));
    const range = { start: position, end: position };
    return this.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: this.uri(file) },
      position,
      range,
      ...more,
    });
  }

  textAt(file, range) {
    return this.#documents.get(file).getText(range);
  }

  async end() {
    await this.connection.sendRequest("shutdown");
    const ended = new Promise((resolve) => this.server.once("exit", resolve));
    await this.connection.sendNotification("exit");
    return ended;
  }
}
