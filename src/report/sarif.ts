/** The result of `prove` as SARIF 2.1.0, for code scanning. */
import { isAbsolute, join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { ModelResult, ObligationResult, ProveResult } from "../commands/prove/result.js";
import type { Diagnostic, Place } from "../core/program/diagnostic.js";
import { digest } from "../host/files/identity.js";
import { readText } from "../host/files/text.js";
import { packageVersion } from "../host/package.js";
import type { Violation } from "../search/explore/violation.js";
import { decidingRows } from "./counterexample.js";
import { endOf } from "./extent.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT = "%SRCROOT%";

interface Finding {
  readonly rule: string;
  readonly description: string;
  readonly level: "error" | "warning";
  readonly text: string;
  /** Follows the text, and may hold links. */
  readonly links?: string;
  readonly place: Partial<Place>;
  /** What the code there says, if that is known. */
  readonly words?: string;
  /** Tells it from all others, and stays when lines move. */
  readonly identity: readonly unknown[];
  readonly more?: { readonly partialFingerprints?: object; readonly [more: string]: unknown };
}

/** SARIF keeps single braces for placeholders, and square brackets for links. */
function escaped(text: string): string {
  return text.replace(/[{}]/g, "$&$&").replace(/[[\]]/g, "\\$&");
}

function message(text: string): { text: string } {
  return { text: escaped(text) };
}

function textOf(file: string): string {
  try {
    return readText(file);
  } catch {
    return "";
  }
}

function regionOf({ file, line = 1, column = 1 }: Partial<Place>, words?: string): object {
  const end = endOf(textOf(file!), { line, column }, words);
  return { startLine: line, startColumn: column, endLine: end.line, endColumn: end.column };
}

function location(place: Partial<Place>, cwd: string, text?: string, words?: string): object {
  const { file } = place;
  const near = relative(cwd, file!).split(sep);
  const artifactLocation =
    near[0] === ".." || isAbsolute(near.join(sep))
      ? { uri: pathToFileURL(file!).href }
      : { uri: near.map(encodeURIComponent).join("/"), uriBaseId: ROOT };
  return {
    physicalLocation: { artifactLocation, region: regionOf(place, words) },
    message: text === undefined ? undefined : message(text),
  };
}

/** A run, with one flow for each thread and one for the steps of none. */
function codeFlow({ text, trace }: Violation, cwd: string): object {
  const flows = new Map<string, object[]>();
  for (const [i, step] of trace.entries()) {
    const id = step.thread === undefined ? "system" : `Tid#${step.thread}`;
    const changes = step.changes.map(({ name, value }) => `${name} := ${value}`);
    const said = [`${id}: ${step.step}`, ...step.actions, ...changes].join(", ");
    if (!flows.has(id)) flows.set(id, []);
    flows.get(id)!.push({ executionOrder: i + 1, location: location(step, cwd, said) });
  }
  return {
    message: message(`This run breaks ${text}`),
    threadFlows: [...flows].map(([id, locations]) => ({ id, locations })),
  };
}

function ofObligation(obligation: ObligationResult, cwd: string): Finding {
  const { name, model, kind, status, step, risk, conjunct, counterexample, reason } = obligation;
  const rows = counterexample ? decidingRows(obligation, counterexample) : [];
  const lines = [
    `${name} is ${status === "failed" ? "refuted" : "undecided"}: ${risk}.`,
    ...(conjunct ? [`Not proved: ${conjunct}`] : []),
    ...rows.map(({ title, cells }) => `${title}: ${cells.join("; ")}`),
    ...(reason ? [`${reason}.`] : []),
  ];
  return {
    rule: `obligation/${kind}`,
    description: `A proof obligation of the kind "${kind}" is not proved`,
    level: status === "failed" ? "error" : "warning",
    text: lines.join("\n"),
    links: step && `\nSee [the step ${escaped(step.name)}](1).`,
    ...{ place: obligation, words: conjunct, identity: [model, name] },
    more: {
      relatedLocations: step && [{ id: 1, ...location(step, cwd, `the step ${step.name}`) }],
      partialFingerprints: { "obligation/v1": `${model}/${name}` },
    },
  };
}

function ofDiagnosis({ name, diagnosis }: ModelResult, cwd: string): Finding[] {
  const violation = diagnosis?.violation;
  if (!violation) return [];
  return [
    {
      rule: `run/${diagnosis.finding}`,
      description: `A run shows a fault in the ${diagnosis.finding}`,
      level: "error",
      text: `${violation.text.replace(/\s+/g, " ")}\n${diagnosis.advice}`,
      ...{ place: violation, words: violation.text, identity: [name, violation.text] },
      more: { codeFlows: violation.trace.length > 0 ? [codeFlow(violation, cwd)] : undefined },
    },
  ];
}

function ofDiagnostic(diagnostic: Diagnostic): Finding {
  const { code, severity, message: what, hint } = diagnostic;
  return {
    rule: code,
    description: `${severity === "error" ? "The model is refused" : "Warning"}: ${code}`,
    level: severity,
    text: hint ? `${what}\n${hint}` : what,
    place: diagnostic,
    identity: [code, what],
  };
}

/** Files under `cwd` are given by their relative paths. */
export function toSarif(result: ProveResult, cwd: string): string {
  const all = [
    ...result.obligations.filter((o) => o.status !== "proved").map((o) => ofObligation(o, cwd)),
    ...result.models.flatMap((model) => ofDiagnosis(model, cwd)),
    ...result.diagnostics.map(ofDiagnostic),
  ];
  const findings = all.filter(({ place }) => place.file);
  const rules = new Map(findings.map(({ rule, description }) => [rule, description]));
  const ids = [...rules.keys()];
  const counts = new Map<string, number>();
  // GitHub tells findings apart by this one alone, and would otherwise hash the line that they share.
  const fingerprint = (identity: readonly unknown[]): string => {
    const hash = Buffer.from(digest(identity), "base64url").toString("hex").slice(0, 16);
    return `${hash}:${counts.set(hash, (counts.get(hash) ?? 0) + 1).get(hash)}`;
  };
  const run = {
    tool: {
      driver: {
        name: "steplocal",
        semanticVersion: packageVersion(),
        rules: [...rules].map(([id, text]) => ({
          id,
          shortDescription: { text },
          fullDescription: { text },
          help: { text: "docs/failures.md in the steplocal package says how to read this." },
        })),
      },
    },
    invocations: [
      {
        executionSuccessful: result.verdict !== "error",
        toolExecutionNotifications: all
          .filter(({ place }) => !place.file)
          .map(({ level, text }) => ({ level, message: message(text) })),
      },
    ],
    originalUriBaseIds: { [ROOT]: { uri: pathToFileURL(join(cwd, sep)).href } },
    columnKind: "utf16CodeUnits",
    results: findings.map(({ rule, level, text, links = "", place, words, identity, more }) => ({
      ruleId: rule,
      ruleIndex: ids.indexOf(rule),
      level,
      message: { text: escaped(text) + links },
      locations: [location(place, cwd, undefined, words)],
      ...more,
      partialFingerprints: { ...more?.partialFingerprints, primaryLocationLineHash: fingerprint(identity) },
    })),
    properties: { verdict: result.verdict, partial: result.partial },
  };
  return `${JSON.stringify({ $schema: SCHEMA, version: "2.1.0", runs: [run] }, null, 2)}\n`;
}
