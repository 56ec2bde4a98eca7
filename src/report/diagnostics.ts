/** Refusals and warnings, each with a frame of the code. */
import { codeFrameColumns } from "@babel/code-frame";
import type { Diagnostic } from "../core/program/diagnostic.js";
import { readText } from "../host/files/text.js";
import { harmless, type Style } from "./style.js";

/** A line longer than this is left out of a frame. */
const MAX_FRAMED_LINE = 400;

function frame({ file, line, column }: Diagnostic): string[] {
  if (!file || !line) return [];
  try {
    const lines = readText(file)
      .split(/\r\n|[\n\r\u2028\u2029]/)
      .map((text) => (text.length > MAX_FRAMED_LINE ? "…" : harmless(text)));
    const start = { line, column: (column ?? 1) <= MAX_FRAMED_LINE ? column : undefined };
    return codeFrameColumns(lines.join("\n"), { start }, { linesAbove: 1, linesBelow: 1 })
      .split("\n")
      .map((text) => `  ${text}`);
  } catch {
    return [];
  }
}

export function showDiagnostic(diagnostic: Diagnostic, style: Style): string {
  const { severity, code, message, hint, file, line, column } = diagnostic;
  const where = file ? `${[style.path(file), line, column].filter((part) => part !== undefined).join(":")}: ` : "";
  const head = `${where}${style.paint(severity === "error" ? "red" : "yellow", `${severity}[${code}]`)}: ${harmless(message)}`;
  return [
    head,
    ...frame(diagnostic),
    ...(hint ? [`  ${style.paint("cyan", "hint:")} ${harmless(hint)}`] : []),
    "",
  ].join("\n");
}
