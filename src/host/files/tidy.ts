/** Puts the faults of a refused model in order. */
import type { Diagnostic } from "../../core/program/diagnostic.js";

/** One report for each fault, in the order of the text. Where TypeScript objects to a line, its word is the one kept. */
export function tidy(typeErrors: readonly Diagnostic[], faults: readonly Diagnostic[]): Diagnostic[] {
  const line = (d: Diagnostic): string => `${d.file}:${d.line}`;
  const illTyped = new Set(typeErrors.map(line));
  const explained = new Set(faults.filter((d) => d.code === "host-code" || d.code === "duplicate-label").map(line));
  const kept = [
    ...typeErrors.filter((d) => !explained.has(line(d))),
    ...faults.filter((d) => !illTyped.has(line(d)) || explained.has(line(d))),
  ];
  const unique = new Map(
    kept
      .toReversed()
      .map((d) => [`${line(d)}:${d.code === "two-accesses" || d.code === "ghost-flow" ? "" : d.column}:${d.code}`, d]),
  );
  const files = [...new Set(kept.map((d) => d.file))];
  return [...unique.values()].sort(
    (a, b) =>
      files.indexOf(a.file) - files.indexOf(b.file) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0),
  );
}
