/** The status of each step, and what hovering shows. */
import type { Hover, Position, Range } from "vscode-languageserver/node";
import type { LiveStep } from "../commands/live/check.js";
import type { ObligationResult } from "../commands/prove/result.js";
import { showStepText } from "../report/translate.js";
import { counterexampleLines, findingsOf, PLAIN, runLines } from "./findings.js";
import { overlaps, type Spot, type Texts } from "./text.js";
import type { Known } from "./workspace.js";

export type Status = ObligationResult["status"] | "pending";

/** A place in the text, with its steps: a procedure's label has one for each call. */
export interface Mark {
  readonly range: Range;
  readonly known: Known;
  readonly steps: readonly LiveStep[];
  /** Those that are decided. */
  readonly obligations: readonly ObligationResult[];
  readonly status: Status;
}

const SIGNS: Readonly<Record<Status, string>> = { failed: "✗", unknown: "?", pending: "…", proved: "✓" };
/** Of a procedure's label, only so many calls are spelt out. */
const MAX_SHOWN = 3;

export function marksIn(file: string, checks: readonly Known[], texts: Texts): Mark[] {
  const groups = new Map<string, { known: Known; steps: LiveStep[]; spot: Spot }>();
  for (const known of checks.toSorted((a, b) => Number(b.file === file) - Number(a.file === file)))
    for (const step of known.steps.filter((it) => it.file === file)) {
      const key = `${step.line}:${step.column}`;
      const group = groups.get(key) ?? groups.set(key, { known, steps: [], spot: step }).get(key)!;
      if (group.known === known) group.steps.push(step);
    }
  return [...groups.values()].map(({ known, steps, spot }) => {
    const all = [...new Set(steps.flatMap((step) => step.obligations))].map((name) => known.obligations.get(name));
    const statuses = all.map((it) => it?.status ?? "pending");
    const status = (["failed", "unknown", "pending"] as const).find((it) => statuses.includes(it)) ?? "proved";
    return { range: texts.locationOf(spot).range, known, steps, status, obligations: all.flatMap((it) => it ?? []) };
  });
}

/** Such as `✗ R2: same-R2-R3`. */
export function titleOf({ steps, status, obligations }: Mark): string {
  const open = obligations.filter((it) => it.status !== "proved").map(({ name }) => name);
  const count = `${obligations.length} ${obligations.length === 1 ? "obligation holds" : "obligations hold"}`;
  const told = open.length > 0 ? open.join(", ") : status === "pending" ? "being checked" : count;
  return `${SIGNS[status]} ${steps[0]!.name.split(".").at(-1)}: ${told}`;
}

/** What is said of a whole model. Only a full `prove` says that it is proved. */
export function verdictOf({ proof }: Known): string | undefined {
  const [model] = proof?.models ?? [];
  if (!model) return undefined;
  if (proof!.verdict !== "proved") return `${proof!.verdict === "unknown" ? "?" : "✗"} not proved: ${model.claim}`;
  return `✓ proved${model.covers === "safety" ? " safe" : ""}: ${model.claim}`;
}

function fenced(lines: readonly string[]): string[] {
  return lines.length > 0 ? [["````text", ...lines, "````"].join("\n")] : [];
}

function failuresOf(obligations: readonly ObligationResult[], known: Known): string[] {
  const open = obligations.filter(({ status }) => status !== "proved");
  const blocks = open.flatMap((it) =>
    fenced([
      `${SIGNS[it.status]} ${it.name}: ${it.risk}`,
      ...[it.conjunct ?? [], counterexampleLines(it)].flat().map((line) => `  ${line}`),
    ]),
  );
  return open.length > 0 ? [...blocks, ...fenced(runLines(known))] : [];
}

function describe(mark: Mark): string[] {
  const steps = mark.steps.slice(0, MAX_SHOWN).flatMap((step) => {
    const { text, assertions } = step.describe();
    const held =
      assertions.length > 0 && text.kind === "label" ? ["", "holds here", ...assertions.map((it) => `  ${it}`)] : [];
    return fenced([...showStepText(text, PLAIN), ...held]);
  });
  return [`\`${titleOf(mark)}\``, ...failuresOf(mark.obligations, mark.known), ...steps];
}

/** The mark under the cursor, or that of the label which the cursor's name means. */
export function markAt(file: string, position: Position, checks: readonly Known[], texts: Texts): Mark | undefined {
  const { meaning } = texts.labels.at(file, texts.document(file).offsetAt(position)) ?? {};
  const wanted = meaning ? texts.rangeOf(meaning.file, meaning) : { start: position, end: position };
  return marksIn(meaning?.file ?? file, checks, texts).find(({ range }) => overlaps(range, wanted));
}

export function hoverAt(file: string, position: Position, checks: readonly Known[], texts: Texts): Hover | undefined {
  const mark = markAt(file, position, checks, texts);
  const here = findingsOf(checks, texts).filter(
    ({ uri, diagnostic }) =>
      uri === texts.uriOf(file) && overlaps(diagnostic.range, { start: position, end: position }),
  );
  const parts = mark
    ? describe(mark)
    : here[0]
      ? failuresOf(
          here.flatMap((it) => it.obligation ?? []),
          here[0].known,
        )
      : [];
  return parts.length > 0 ? { contents: { kind: "markdown", value: parts.join("\n\n") } } : undefined;
}
