/** Text files as people save them. */
import { readFileSync, statSync } from "node:fs";
import { type Refusal, refusal } from "../../core/program/diagnostic.js";

export const MAX_FILE_BYTES = 2 * 1024 * 1024;

/** In bytes read as Latin-1: one character of UTF-8, or else one byte outside ASCII. */
const NOT_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Decodes UTF-8 or UTF-16, with a byte-order mark or without. A byte that is no part of UTF-8 is taken for Windows-1252. */
export function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const [utf8, legacy] = [new TextDecoder("utf-8"), new TextDecoder("windows-1252")];
    return Buffer.from(bytes)
      .toString("latin1")
      .replace(NOT_ASCII, (some) => (some.length > 1 ? utf8 : legacy).decode(Buffer.from(some, "latin1")));
  }
}

export function unreadable(file: string, error: unknown): Refusal {
  const reason = (error as NodeJS.ErrnoException).code;
  return refusal("unreadable-file", { file }, `cannot read ${file} (${reason})`, "Check the path and its permissions.");
}

export function readText(file: string): string {
  let bytes: Uint8Array | undefined;
  try {
    if (statSync(file).size <= MAX_FILE_BYTES) bytes = readFileSync(file);
  } catch (error) {
    throw unreadable(file, error);
  }
  if (bytes) return decode(bytes);
  const message = `the file is larger than the limit of ${MAX_FILE_BYTES / 1024 / 1024} MiB`;
  throw refusal("limit", { file, line: 1, column: 1 }, message, "Split the model into modules.");
}
