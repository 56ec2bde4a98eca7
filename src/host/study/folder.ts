/** Which of a folder's files are to be proved. One is left out only if another, which is not, holds all of it. */
import { resolve } from "node:path";
import type { Files } from "../files/files.js";
import type { Survey } from "./survey.js";

/** Gives what `make` finds in the files, or what it found before if they are the same. `question` names the result. */
export type Remember = <T>(question: readonly string[], files: Files, make: (files: Files) => Promise<T>) => Promise<T>;

function holds(whole: Survey, { file, needs, spans }: Survey): boolean {
  if (!whole.imports.includes(file)) return false;
  // The folder is then refused, and the file's faults would only be told twice.
  if (whole.automata.length === 0) return true;
  return whole.automata.some((automaton) => {
    const parts = new Set(automaton.parts.map(String));
    const lines = automaton.parts.flatMap(([, at, line]) => (at === file ? [line] : []));
    return (
      automaton.file === file ||
      (needs.every((some) => some.some((part) => parts.has(String(part)))) &&
        spans.every(([first, last]) => lines.some((line) => first <= line && line <= last)))
    );
  });
}

async function importsOf(file: string, files: Files): Promise<string[]> {
  const [{ ts }, { locate }] = await Promise.all([
    import("../../core/source/typescript.js"),
    import("../files/imports.js"),
  ]);
  const found = ts
    .preProcessFile(files.text(file))
    .importedFiles.flatMap(({ fileName }) => locate(fileName, files.real(file), files) ?? []);
  return found.map((path) => resolve(path));
}

export async function wholeModels(paths: readonly string[], files: Files, remember: Remember): Promise<string[]> {
  if (paths.length < 2) return [...paths];
  // A file that imports no sibling, and that none imports, need not be read twice.
  const siblings = new Set(paths.map((path) => files.real(path)));
  const linked = new Set<string>();
  for (const file of siblings)
    for (const other of await remember(["imports", file], files, (part) => importsOf(file, part)))
      if (siblings.has(other)) linked.add(file).add(other);
  const surveys: Survey[] = [];
  for (const file of linked)
    surveys.push(
      await remember(["survey", file], files, async (part) => (await import("./survey.js")).survey(file, part)),
    );
  // An importer has read more than what it imports, unless they form a circle. Then the larger model comes first.
  const size = ({ automata }: Survey): number => automata.flatMap(({ parts }) => parts).length;
  const kept: Survey[] = [];
  for (const each of surveys.sort((a, b) => b.imports.length - a.imports.length || size(b) - size(a)))
    if (!kept.some((whole) => holds(whole, each))) kept.push(each);
  return paths.filter((path) => !linked.has(files.real(path)) || kept.some(({ file }) => file === files.real(path)));
}
