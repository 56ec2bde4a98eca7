/** Where the piece of code ends that starts at a place. Results have starts only. */
import type { Place } from "../core/program/diagnostic.js";

export type Position = Pick<Place, "line" | "column">;

const LINE_END = /\r\n|[\n\r\u2028\u2029]/g;
const TOKEN = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\/.*|&&|[\p{ID_Continue}$]+|[\s\S]/gu;

/** A label, or else an expression up to its first `&&`, or the head of a statement. */
function lengthOfPiece(rest: string): number {
  const label = /^[\p{ID_Continue}$]+(?=\s*:)/u.exec(rest);
  if (label) return label[0].length;
  let [depth, end] = [0, 0];
  for (const { 0: token, index } of rest.matchAll(TOKEN)) {
    if (depth === 0 && index > 0 && /^(&&|\/\/.*|[,;{)\]}\r\n])$/.test(token)) break;
    depth += Number(/^[([{]$/.test(token)) - Number(/^[)\]}]$/.test(token));
    if (!/^\s|^\/\//.test(token)) end = index + token.length;
    if (depth < 0) break;
  }
  return end;
}

/** The length of the start of `rest` that is these words but for white space, if there is one. */
function lengthOfWords(rest: string, words: string): number | undefined {
  let at = 0;
  for (const letter of words.replace(/\s+/g, "")) {
    while (/\s/.test(rest[at] ?? "")) at++;
    if (!rest.startsWith(letter, at)) return undefined;
    at += letter.length;
  }
  return at || undefined;
}

/** Just past its last character. `words` is what it says, if that is known. */
export function endOf(text: string, { line, column }: Position, words = ""): Position {
  const starts = [0, ...[...text.matchAll(LINE_END)].map(({ 0: ending, index }) => index + ending.length)];
  const start = (starts[line - 1] ?? text.length) + column - 1;
  const rest = text.slice(start);
  if (rest === "") return { line, column: column + 1 };
  const end = start + Math.max(1, lengthOfWords(rest, words) ?? lengthOfPiece(rest));
  const last = starts.findLastIndex((it) => it <= end);
  return { line: last + 1, column: end - starts[last]! + 1 };
}
