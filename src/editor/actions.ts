/** What can be asked for at a place: explain, the SMT, explore and infer. */
import { pathToFileURL } from "node:url";
import {
  type ClientCapabilities,
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type Command,
  type Connection,
  MessageType,
  ShowMessageNotification,
} from "vscode-languageserver/node";
import { findingsOf } from "./findings.js";
import type { Page } from "./job.js";
import { markAt } from "./steps.js";
import { overlaps } from "./text.js";
import type { Workspace } from "./workspace.js";

const JOBS = ["explain", "smt", "explore", "infer"] as const;
export const COMMANDS: string[] = JOBS.map((job) => `steplocal.${job}`);

/** Its arguments are the model's URI, and perhaps the name of an obligation. */
export function commandFor(job: (typeof JOBS)[number], title: string, ...args: readonly string[]): Command {
  return { title, command: `steplocal.${job}`, arguments: [...args] };
}

export function actionsAt({ textDocument, range }: CodeActionParams, { texts, checks }: Workspace): CodeAction[] {
  const file = texts.modelAt(textDocument.uri);
  if (!file) return [];
  const findings = findingsOf(checks, texts).filter(
    (it) => it.uri === textDocument.uri && overlaps(it.diagnostic.range, range),
  );
  const mark = markAt(file, range.start, checks, texts);
  const failing = findings.flatMap(({ obligation, known }) => (obligation ? [{ obligation, known }] : []));
  const about =
    failing.length > 0 ? failing : (mark?.obligations.map((obligation) => ({ obligation, known: mark.known })) ?? []);
  const known = about[0]?.known ?? mark?.known;
  if (!known) return [];
  const model = texts.uriOf(known.file);
  const isOpen = about.some(({ obligation }) => obligation.status !== "proved");
  const commands = [
    ...about.flatMap(({ obligation: { name }, known: { file: own } }) => [
      commandFor("explain", `Explain ${name}`, texts.uriOf(own), name),
      commandFor("smt", `Open the SMT of ${name}`, texts.uriOf(own), name),
    ]),
    commandFor("explore", "Explore for a run that breaks a claim", model),
    ...(isOpen ? [commandFor("infer", "Infer assertions, and insert them", model)] : []),
  ];
  return commands.map((command) => ({
    title: command.title,
    kind: isOpen ? CodeActionKind.QuickFix : CodeActionKind.Empty,
    command,
  }));
}

export function serveCommands(connection: Connection, workspace: Workspace, client: () => ClientCapabilities): void {
  const tell = (message: string): Promise<void> =>
    connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Info, message });
  const show = async ({ page, summary }: Page): Promise<string> => {
    const uri = pathToFileURL(page).href;
    if (client().window?.showDocument?.support) await connection.window.showDocument({ uri, takeFocus: true });
    else await tell(`${summary}; see ${page}`);
    return uri;
  };

  connection.onExecuteCommand(async ({ command: name, arguments: [uri, obligation] = [] }) => {
    await workspace.settled(5000);
    const command = JOBS.find((job) => name === `steplocal.${job}`);
    const known = workspace.checks.find(({ file }) => file === workspace.texts.modelAt(uri));
    if (!command || !known) return tell("This is no model, or it is still being checked.");
    const progress = await connection.window.createWorkDoneProgress();
    const cancel = new AbortController();
    progress.begin(`steplocal ${command}`, undefined, undefined, true);
    progress.token.onCancellationRequested(() => cancel.abort());
    try {
      const outcome = await workspace.run(known, { command, obligation }, cancel.signal);
      const { addition } = outcome as { readonly addition?: string };
      if (!addition?.trim()) return await show(outcome);
      const { texts } = workspace;
      if (!known.isCurrent(texts.overlay))
        return await show({ ...outcome, summary: "the model has changed meanwhile" });
      const { text } = texts.labels.outline(known.file);
      const range = texts.rangeOf(known.file, { start: text.length, end: text.length });
      const newText = `${text.endsWith("\n") ? "" : "\n"}\n${addition}`;
      await connection.workspace.applyEdit({ changes: { [uri]: [{ range, newText }] } });
      return uri;
    } catch (error) {
      if (cancel.signal.aborted) return undefined;
      throw error;
    } finally {
      progress.done();
    }
  });
}
