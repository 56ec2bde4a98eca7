/** Text files as people save them. */
import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { type Refusal, refusal } from "../../core/program/diagnostic.js";

export const MAX_FILE_BYTES = 2 * 1024 * 1024;

/** In bytes read as Latin-1: one character of UTF-8, or else one byte outside ASCII. */
const NOT_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Windows-1252 from 0x80 to 0x9f. Node 20's decoder takes these for Latin-1's control characters. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export interface Decoded {
  readonly text: string;
  /** The first line with a byte that is no part of UTF-8. */
  readonly legacyLine?: number;
}

/** Decodes UTF-8 or UTF-16, with a byte-order mark or without. A byte that is no part of UTF-8 is taken for Windows-1252. */
function decode(bytes: Uint8Array): Decoded {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return { text: new TextDecoder("utf-16le").decode(bytes) };
  if ((first === 0xfe && second === 0xff) || (first === 0 && second))
    return { text: new TextDecoder("utf-16be").decode(bytes) };
  const utf8 = new TextDecoder("utf-8");
  if (isUtf8(bytes)) return { text: utf8.decode(bytes) };
  const raw = Buffer.from(bytes).toString("latin1");
  const isWhole = (some: string): boolean => isUtf8(Buffer.from(some, "latin1"));
  const legacy = (byte: string): string => WINDOWS_1252[byte.charCodeAt(0) - 0x80] ?? byte;
  return {
    text: raw.replace(NOT_ASCII, (some) =>
      isWhole(some) ? utf8.decode(Buffer.from(some, "latin1")) : [...some].map(legacy).join(""),
    ),
    legacyLine: raw.split(/\r\n?|\n/).findIndex((line) => !isWhole(line)) + 1,
  };
}

export function unreadable(file: string, error: unknown): Refusal {
  const reason = (error as NodeJS.ErrnoException).code;
  return refusal("unreadable-file", { file }, `cannot read ${file} (${reason})`, "Check the path and its permissions.");
}

export function readDecoded(file: string): Decoded {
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

export function readText(file: string): string {
  return readDecoded(file).text;
}
