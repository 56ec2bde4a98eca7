/** Labels in strings: completion, definition, references and renaming. */
import {
  type CompletionItem,
  CompletionItemKind,
  type Connection,
  type Location,
  LSPErrorCodes,
  ResponseError,
  type TextDocumentPositionParams,
  type TextEdit,
} from "vscode-languageserver/node";
import { errorResult } from "../commands/common.js";
import type { Labels, Located } from "../commands/live/labels.js";
import type { Texts } from "./text.js";

interface Cursor {
  readonly texts: Texts;
  readonly file: string;
  readonly offset: number;
}

function completions({ texts, file, offset }: Cursor): CompletionItem[] | undefined {
  const { labels } = texts;
  const inside = labels.stringAt(file, offset);
  if (!inside) return undefined;
  const typed = inside.names.find(({ start, end }) => start <= offset && offset <= end) ?? {
    start: offset,
    end: offset,
  };
  const range = texts.rangeOf(file, typed);
  const offered = labels
    .visible(file, inside)
    .map(({ text, routine }) => [routine === undefined ? `${text}.*` : text, routine] as const);
  return [...new Map([...offered, ["idle", "between operations"] as const])].map(([label, detail], i) => ({
    ...{ label, detail, kind: CompletionItemKind.EnumMember, sortText: String(i).padStart(5, "0") },
    textEdit: { range, newText: label },
  }));
}

export function serveNames(connection: Connection, present: () => Texts): void {
  const cursorAt = ({ textDocument, position }: TextDocumentPositionParams): Cursor | undefined => {
    const texts = present();
    const file = texts.modelAt(textDocument.uri);
    return file ? { texts, file, offset: texts.document(file).offsetAt(position) } : undefined;
  };
  const nameAt = (where: TextDocumentPositionParams): (Cursor & NonNullable<ReturnType<Labels["at"]>>) | undefined => {
    const cursor = cursorAt(where);
    const found = cursor?.texts.labels.at(cursor.file, cursor.offset);
    return cursor && found && { ...cursor, ...found };
  };
  const locationOf = (texts: Texts, it: Located): Location => ({
    uri: texts.uriOf(it.file),
    range: texts.rangeOf(it.file, it),
  });
  // TypeScript's own server renames functions.
  const labelAt = (where: TextDocumentPositionParams): ReturnType<typeof nameAt> => {
    const found = nameAt(where);
    return found?.meaning.routine === undefined ? undefined : found;
  };

  connection.onCompletion((where) => {
    const cursor = cursorAt(where);
    return (cursor && completions(cursor)) ?? null;
  });
  connection.onDefinition((where) => {
    const found = nameAt(where);
    return found ? locationOf(found.texts, found.meaning) : null;
  });
  connection.onReferences((where) => {
    const found = labelAt(where);
    return found ? found.texts.labels.references(found.meaning).map((it) => locationOf(found.texts, it)) : null;
  });
  connection.onPrepareRename((where) => {
    const found = labelAt(where);
    return found ? found.texts.rangeOf(found.file, found.use) : null;
  });
  connection.onRenameRequest((where) => {
    const found = labelAt(where);
    if (!found) return null;
    const changes: Record<string, TextEdit[]> = {};
    try {
      for (const it of found.texts.labels.renaming(found.file, found.meaning, where.newName)) {
        const { uri, range } = locationOf(found.texts, it);
        changes[uri] = [...(changes[uri] ?? []), { range, newText: where.newName }];
      }
    } catch (error) {
      return new ResponseError(LSPErrorCodes.RequestFailed, errorResult(error).diagnostics[0]!.message);
    }
    return { changes };
  });
}
