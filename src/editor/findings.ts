/** What is wrong, as the protocol's diagnostics. */
import { type Diagnostic, DiagnosticSeverity, type Location } from "vscode-languageserver/node";
import type { ObligationResult } from "../commands/prove/result.js";
import { decidingRows } from "../report/counterexample.js";
import { showViolation } from "../report/run.js";
import { Style } from "../report/style.js";
import type { Spot, Texts } from "./text.js";
import type { Known } from "./workspace.js";

export interface Finding {
  readonly uri: string;
  readonly diagnostic: Diagnostic;
  readonly known: Known;
  readonly obligation?: ObligationResult;
}

interface Draft {
  readonly code: string;
  readonly isError: boolean;
  readonly message: string;
  /** It is shown at the first of these that lies in an open file, and links to the others. */
  readonly spots: readonly { readonly location: Location; readonly message: string }[];
  readonly obligation?: ObligationResult;
}

export const PLAIN: Style = new Style(false, process.cwd());

export function counterexampleLines(obligation: ObligationResult): string[] {
  const { counterexample, reason } = obligation;
  const rows = counterexample ? decidingRows(obligation, counterexample) : [];
  return [...rows.map(({ title, cells }) => `${title}: ${cells.join("   ")}`), ...(reason ? [reason] : [])];
}

/** The run that followed a failed proof, with the advice. */
export function runLines({ proof }: Known): string[] {
  const { diagnosis, net } = proof?.models[0] ?? {};
  const violation = diagnosis?.violation ?? net?.violation;
  return [...(violation ? showViolation(violation, PLAIN) : []), ...(diagnosis ? ["", diagnosis.advice] : [])];
}

function* draftsOf(known: Known, texts: Texts): Generator<Draft> {
  const spot = (at: Spot, message: string, words?: string): Draft["spots"][number] => ({
    location: texts.locationOf(at, words),
    message,
  });
  // A sequential object has no labels, and is checked with the models that use it.
  const isPlain = texts.labels.outline(known.file).labels.length === 0;
  for (const { code, severity, message, hint, file, line, column } of known.proof?.diagnostics ?? known.diagnostics) {
    if (code === "nothing-to-prove" || (isPlain && code === "operation-without-labels")) continue;
    const spots = file ? [spot({ file, line, column }, "it is here")] : [];
    yield { code, isError: severity === "error", message: hint ? `${message}\n${hint}` : message, spots };
  }
  for (const obligation of known.obligations.values()) {
    const { name, kind, status, risk, conjunct, step } = obligation;
    if (status === "proved" || (kind === "vacuity" && status === "unknown")) continue;
    const head = `${status === "failed" ? "" : "neither proved nor refuted: "}${risk}`;
    yield {
      ...{ code: name, isError: true, obligation, message: [head, ...counterexampleLines(obligation)].join("\n") },
      spots: [
        spot(obligation, `not proved: ${conjunct}`, conjunct),
        ...(step ? [spot(step, `the step ${step.name}`)] : []),
      ],
    };
  }
}

export function findingsOf(checks: readonly Known[], texts: Texts): Finding[] {
  const open = new Set([...texts.open.values()].map(({ uri }) => uri));
  const findings = checks.flatMap((known) =>
    [...draftsOf(known, texts)].map(({ code, isError, message, spots, obligation }): Finding => {
      const main = spots.find(({ location }) => open.has(location.uri));
      const { uri, range } = main?.location ?? texts.locationOf({ file: known.file });
      const severity = isError ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning;
      const relatedInformation = spots.filter((it) => it !== main);
      return {
        uri,
        known,
        obligation,
        diagnostic: { range, severity, code, source: "steplocal", message, relatedInformation },
      };
    }),
  );
  // Two open models can share a file.
  return [
    ...new Map(
      findings.map((it) => [JSON.stringify([it.uri, it.diagnostic.range, it.diagnostic.message]), it]),
    ).values(),
  ];
}
