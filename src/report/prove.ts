/** The result of `prove`, for a terminal. */
import { basename, dirname, join } from "node:path";
import type { ModelResult, ObligationResult, ProveResult, ScrutinisedResult } from "../commands/prove/result.js";
import { plural } from "../search/describe/plural.js";
import { decidingRows } from "./counterexample.js";
import { groundOf, wordAssumption } from "./link.js";
import { showDiagnosis, showViolation } from "./run.js";
import { harmless, type Style, shellWord, showRows, whereIn } from "./style.js";

/** Later failures of a model get one line each. */
const MAX_DETAILED = 6;
const MAX_TEXT = 90;

export function showMark({ name, status }: ObligationResult, style: Style): string {
  const [colour, mark] = ({ proved: ["green", "✓"], failed: ["red", "✗"], unknown: ["yellow", "?"] } as const)[status];
  return style.paint(colour, `${mark} ${name}`);
}

/** The step, what may be wrong, and the conjunct at fault. */
export function showRisk(obligation: ObligationResult, modelFile: string, style: Style): string[] {
  const { step, risk = "", conjunct } = obligation;
  const origin = step ? `${step.routine}, ${whereIn(modelFile, step)}: ` : "";
  return [
    `${showMark(obligation, style)}  ${harmless(origin + risk)}`,
    `    ${conjunct ? `${style.paint("bold", conjunct)}   ` : ""}${style.paint("dim", whereIn(modelFile, obligation))}`,
  ];
}

/** Why there is no counterexample. */
export function showReason({ status, reason, expects }: ObligationResult): string[] {
  if (!reason || (expects === "sat" && status === "failed")) return [];
  return [
    `    ${status === "unknown" ? "neither proved nor refuted:" : "the solver refutes it, but"} ${harmless(reason)}`,
  ];
}

function showAdvice({ instances = [], suggestions }: ObligationResult, modelFile: string, style: Style): string[] {
  const width = Math.max(...instances.map(({ count }) => String(count).length));
  const busiest = instances.map((it) => {
    const text = it.text.length > MAX_TEXT ? `${it.text.slice(0, MAX_TEXT - 1)}…` : it.text;
    return `      ${String(it.count).padStart(width)}  ${harmless(text)}   ${style.paint("dim", whereIn(modelFile, it))}`;
  });
  return [
    ...(busiest.length > 0 ? ["    quantifiers with most instances:", ...busiest] : []),
    ...(suggestions ? [`    It may well be true. Try ${suggestions.join("; or ")}.`] : []),
  ];
}

function showFailure(obligation: ObligationResult, model: ModelResult, style: Style): string[] {
  const { name, counterexample, smt } = obligation;
  return [
    ...showRisk(obligation, model.file, style),
    ...showRows(counterexample ? decidingRows(obligation, counterexample) : [], "    ", style),
    ...showReason(obligation),
    ...showAdvice(obligation, model.file, style),
    ...(smt ? [style.paint("dim", `    ${style.path(smt)}`)] : []),
    style.paint("dim", `    steplocal explain ${shellWord(model.argument)} ${shellWord(name)}`),
    "",
  ];
}

/** Refuted obligations come before undecided ones. */
function showFailures(obligations: readonly ObligationResult[], model: ModelResult, style: Style): string[] {
  const open = ["failed", "unknown"].flatMap((status) => obligations.filter((o) => o.status === status));
  const brief = open.slice(MAX_DETAILED).map((o) => {
    const where = style.paint("dim", whereIn(model.file, o));
    return `${showMark(o, style)}  ${harmless(o.conjunct ?? o.risk ?? "")}   ${where}`;
  });
  return [
    ...open.slice(0, MAX_DETAILED).flatMap((o) => showFailure(o, model, style)),
    ...(brief.length > 0 ? [...brief, ""] : []),
  ];
}

function showHeading(model: ModelResult, style: Style): string[] {
  const row = (title: string, cells: readonly string[]): string[] =>
    cells.map((cell, i) => `  ${style.paint("dim", (i === 0 ? title : "").padEnd(11))} ${cell}`);
  const names = (items: readonly string[]): string[] => (items.length > 0 ? [harmless(items.join(", "))] : []);
  const assumed = model.assumptions.map(
    (a) => `${harmless(wordAssumption(a))}   ${style.paint("dim", `${basename(a.file)}:${a.line}`)}`,
  );
  const links = model.chain.map((link) => `${harmless(link.claim)}   ${style.paint("dim", groundOf(link))}`);
  return [
    style.paint("bold", model.title ? `${model.name}: ${model.title}` : model.name),
    ...row("operations", names(model.operations)),
    ...row("actions", names(model.actions)),
    ...row("progress", model.covers === "safety" ? ["not claimed"] : []),
    ...row("assumed", assumed.length > 0 ? assumed : ["nothing"]),
    ...row("chain", links.length > 1 ? links : []),
    "",
  ];
}

function showVerdict(model: ModelResult, obligations: readonly ObligationResult[], style: Style): string {
  const count = (status: string): number => obligations.filter((o) => o.status === status).length;
  const total = plural(obligations.length, "obligation");
  if (model.verdict === "proved") {
    const cached = obligations.filter((o) => o.cached).length;
    const how = [
      `${obligations.filter((o) => o.smt).length} by the solver`,
      ...(cached > 0 ? [`${cached} of them cached`] : []),
    ];
    return `${style.paint("green", `✓ proved${model.covers === "safety" ? " safe" : ""}: ${model.claim}`)} (${total}, ${how.join(", ")})`;
  }
  const tally = (["failed", "unknown", "proved"] as const)
    .filter((status) => count(status) > 0)
    .map((status) => `${count(status)} ${status}`)
    .join(", ");
  const partial = model.skipped > 0 ? `; a partial run, which left out ${model.skipped}` : "";
  return `${style.paint(model.verdict === "unknown" ? "yellow" : "red", `${model.verdict === "unknown" ? "?" : "✗"} not proved: ${model.claim}`)} (${total}: ${tally}${partial})`;
}

/** The HTML report lies in the twin, under `solver-out/`, of the folder that has the queries. */
function showReportPath(obligations: readonly ObligationResult[], style: Style): string[] {
  const query = obligations.find((o) => o.status !== "proved" && o.smt)?.smt;
  if (!query) return [];
  const report = join(query, "..", "..", "..", "solver-out", basename(dirname(query)), "report.html");
  return [style.paint("dim", `  report: ${style.path(report)}`)];
}

export function showProveResult(result: ProveResult, style: Style): string {
  const sections = result.models.map((model) => {
    const obligations = result.obligations.filter((o) => o.model === model.name);
    const failures = showFailures(obligations, model, style);
    const diagnosis = model.diagnosis ? [...showDiagnosis(model.diagnosis, style), ""] : [];
    const refutation = model.net?.violation ? [...showViolation(model.net.violation, style), ""] : [];
    return `${[...showHeading(model, style), ...failures, ...diagnosis, ...refutation, showVerdict(model, obligations, style), ...showReportPath(obligations, style)].join("\n")}\n`;
  });
  return sections.join("\n");
}

/** What `--seeds` and `--cross-check` found, in a line each. */
export function showScrutiny({ obligations, crossChecker }: ScrutinisedResult, seeds: number | undefined): string {
  const solved = obligations.filter((o) => o.smt);
  if (solved.length === 0) return "";
  const unstable = solved.filter((o) => o.unstable).length;
  const proofs = solved.filter((o) => o.status === "proved" || o.crossCheck === "contradicted");
  const confirmed = proofs.filter((o) => o.crossCheck === "confirmed").length;
  return [
    seeds ? `  under ${plural(seeds, "seed")}: ${unstable} of ${plural(solved.length, "obligation")} unstable\n` : "",
    crossChecker ? `  ${harmless(crossChecker)} confirms ${confirmed} of ${plural(proofs.length, "proof")}\n` : "",
  ].join("");
}
