/** Between the protocol's documents and ranges, and our files and places. */
import { fileURLToPath, pathToFileURL } from "node:url";
import { type Location, type Range, TextDocuments } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Labels } from "../commands/live/labels.js";
import type { Span } from "../commands/live/outline.js";
import { endOf, type Position } from "../report/extent.js";

export interface Spot extends Partial<Position> {
  readonly file: string;
}

/** The files as they are at one moment, with the editor's unsaved texts. */
export class Texts {
  readonly overlay: ReadonlyMap<string, string>;
  readonly labels: Labels;
  /** By real path. */
  readonly open: ReadonlyMap<string, TextDocument>;

  constructor(documents: readonly TextDocument[]) {
    const onDisk = documents.filter(({ uri }) => uri.startsWith("file:"));
    const disk = new Labels(new Map());
    this.open = new Map(onDisk.map((it) => [disk.real(fileURLToPath(it.uri)), it]));
    this.overlay = new Map([...this.open].map(([file, it]) => [file, it.getText()]));
    this.labels = new Labels(this.overlay);
  }

  /** Nothing for a document that is no model. */
  modelAt(uri: string): string | undefined {
    const [file] = [...this.open].find(([, it]) => it.uri === uri) ?? [];
    return file && /(?<!\.d)\.m?ts$/.test(file) && this.labels.outline(file).isModel ? file : undefined;
  }

  uriOf(file: string): string {
    return this.open.get(file)?.uri ?? pathToFileURL(file).href;
  }

  document(file: string): TextDocument {
    return TextDocument.create(this.uriOf(file), "typescript", 0, this.labels.outline(file).text);
  }

  rangeOf(file: string, { start, end }: Span): Range {
    const document = this.document(file);
    return { start: document.positionAt(start), end: document.positionAt(end) };
  }

  /** `words` is what the code there says, if that is known. */
  locationOf({ file, line = 1, column = 1 }: Spot, words?: string): Location {
    const end = endOf(this.labels.outline(file).text, { line, column }, words);
    const range = {
      start: { line: line - 1, character: column - 1 },
      end: { line: end.line - 1, character: end.column - 1 },
    };
    return { uri: this.uriOf(file), range };
  }
}

export function newDocuments(): TextDocuments<TextDocument> {
  return new TextDocuments(TextDocument);
}

export function overlaps(a: Range, b: Range): boolean {
  const isBefore = (x: Range["end"], y: Range["start"]): boolean => (x.line - y.line || x.character - y.character) < 0;
  return !isBefore(a.end, b.start) && !isBefore(b.end, a.start);
}
