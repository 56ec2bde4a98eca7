/** What the HTML report shows, as plain data for the script in `script/`. Whatever recurs is stored once. */

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { ModelResult, ObligationResult } from "../../commands/prove/result.js";
import type { ModelReport } from "../../commands/prove/writers.js";
import { type Automaton, automataOf, type Step } from "../../core/automaton/automaton.js";
import type { Obligation, Sequent } from "../../core/obligations/obligation.js";
import type { Place } from "../../core/program/diagnostic.js";
import { showStep } from "../../search/describe/automaton.js";
import { type FormulaText, showSequent } from "../../search/describe/obligation.js";
import { showWaiting } from "../../search/describe/waiting.js";
import type { Violation } from "../../search/explore/violation.js";
import type { Status } from "../../search/prover/discharge.js";
import { faultRows, type Group, groupsOf, type Row } from "../counterexample.js";
import { groundOf, wordAssumption } from "../link.js";
import { withoutInternals } from "../run.js";
import { shellWord } from "../style.js";
import { stepRows } from "../translate.js";

/** A position in `files`, and a line. */
export type Spot = readonly [file: number, line: number];

export interface StepData extends Pick<Step, "name" | "kind" | "routine"> {
  readonly automaton: string;
  /** What the names of its automaton's obligations start with. */
  readonly prefix: string;
  readonly spot: Spot;
  readonly functions: readonly Row[];
  readonly edges: readonly { readonly to: string; readonly name: string; readonly text: string }[];
  readonly obligations: readonly number[];
}

export interface ObligationData
  extends Pick<ObligationResult, "name" | "kind" | "to" | "merged" | "conjunct" | "reason" | "expects"> {
  readonly status: Status | "skipped";
  readonly risk: string;
  readonly spot: Spot;
  /** Positions in `formulas`. */
  readonly given: readonly number[];
  readonly goals: readonly number[];
  /** Positions in `smtLines`. */
  readonly smt?: readonly number[];
  readonly counterexample?: {
    readonly check: string;
    readonly fault: readonly Row[];
    readonly groups: readonly Group[];
  };
  readonly command: string;
}

export interface ReportData extends Pick<ModelResult, "name" | "title" | "claim" | "covers" | "verdict"> {
  readonly chain: readonly string[];
  readonly assumptions: readonly { readonly text: string; readonly spot: Spot }[];
  readonly warnings: readonly { readonly text: string; readonly spot?: Spot }[];
  readonly diagnosis?: { readonly advice: string; readonly coverage: string };
  readonly run?: Omit<Violation, keyof Place | "trace" | "waiting"> & {
    readonly waiting?: readonly string[];
    readonly spot: Spot;
    readonly trace: readonly Omit<Violation["trace"][number], keyof Place>[];
  };
  readonly steps: readonly StepData[];
  readonly obligations: readonly ObligationData[];
  readonly formulas: readonly (Pick<FormulaText, "heading" | "text" | "at"> & { readonly spot?: Spot })[];
  readonly smtLines: readonly string[];
  readonly files: readonly { readonly name: string; readonly lines: readonly string[] }[];
}

/** A list without repetitions, which says where each item is. */
class Table<T> {
  readonly items: T[] = [];
  private readonly positions = new Map<string, number>();

  positionOf(key: string, make: () => T): number {
    if (!this.positions.has(key)) this.positions.set(key, this.items.push(make()) - 1);
    return this.positions.get(key)!;
  }
}

/** A file that has gone since it was read or written is left out. */
function linesOf(read: () => string): string[] {
  try {
    return read()
      .trimEnd()
      .split(/\r\n|[\n\r\u2028\u2029]/);
  } catch {
    return [];
  }
}

/** The sequent that a query was made of: the obligation's own, unless the query names more hypotheses than that has. */
function sequentOf(obligation: Obligation, query: readonly string[]): Sequent {
  const named = query.filter((line) => line.includes(":named") && !line.startsWith(";")).length;
  return (named > obligation.assume.length && obligation.widened()) || obligation;
}

class Collector {
  readonly files = new Table<ReportData["files"][number]>();
  readonly formulas = new Table<ReportData["formulas"][number]>();
  readonly smtLines = new Table<string>();

  constructor(
    private readonly model: ModelResult,
    private readonly textOf: ModelReport["textOf"],
  ) {}

  spot({ file, line }: Pick<Place, "file" | "line">): Spot {
    const read = (): string => this.textOf(file);
    return [this.files.positionOf(file, () => ({ name: basename(file), lines: linesOf(read) })), line];
  }

  private formula(formula: FormulaText): number {
    const { heading, text, at } = formula;
    const spot = formula.implicit ? undefined : this.spot(formula);
    return this.formulas.positionOf(`${spot} ${heading} ${at} ${text}`, () => ({ heading, text, at, spot }));
  }

  obligation(obligation: Obligation, result: ObligationResult | undefined): ObligationData {
    const { name, kind, to, expects, merged } = obligation;
    const { smt, counterexample } = result ?? {};
    const query = smt ? linesOf(() => readFileSync(smt, "utf8")) : undefined;
    const { hypotheses, goals } = showSequent(obligation, sequentOf(obligation, query ?? []));
    return {
      ...{ name, kind, to, expects, merged, conjunct: result?.conjunct, reason: result?.reason },
      risk: result?.risk ?? obligation.risk,
      status: result?.status ?? "skipped",
      spot: this.spot(result ?? obligation.place),
      given: query ? hypotheses.map((formula) => this.formula(formula)) : [],
      goals: goals.map((formula) => this.formula(formula)),
      smt: query?.map((line) => this.smtLines.positionOf(line, () => line)),
      counterexample: counterexample && {
        check: counterexample.check,
        fault: faultRows(counterexample),
        groups: groupsOf(result!, counterexample.variables),
      },
      command: `steplocal explain ${shellWord(this.model.argument)} ${shellWord(name)}`,
    };
  }

  /** A label's `stable` obligation is listed with the step at that label. */
  steps(automaton: Automaton, prefix: string, obligations: readonly Obligation[]): StepData[] {
    const lists = new Map(automaton.steps.map((step) => [step.name, [] as number[]]));
    for (const [i, { step, from, merged = [], automaton: owner }] of obligations.entries())
      if (owner === automaton) for (const name of [step?.name ?? from, ...merged]) lists.get(name ?? "")?.push(i);
    return automaton.steps.map((step) => {
      const text = showStep(step);
      const edges = text.transitions.map(({ to, name, when, actions }) => ({
        to,
        name,
        text: [`${step.name} → ${to}`, ...actions, ...(when === "true" ? [] : [`if ${when}`])].join("  "),
      }));
      return {
        ...{ name: step.name, kind: step.kind, routine: step.routine, automaton: automaton.name, prefix, edges },
        spot: this.spot(step.place),
        functions: stepRows(text),
        obligations: lists.get(step.name)!,
      };
    });
  }

  run(violation: Violation): ReportData["run"] {
    const { kind, text, initial, trace, failsAt, part, loop, waiting, ...place } = withoutInternals(violation);
    const steps = trace.map(({ file, line, column, ...step }) => step);
    return {
      kind,
      text,
      failsAt,
      part,
      initial,
      loop,
      waiting: waiting?.map(showWaiting),
      spot: this.spot(place),
      trace: steps,
    };
  }
}

export function reportData({ automaton: root, obligations, result, textOf }: ModelReport): ReportData {
  const model = result.models[0]!;
  const { name, title, claim, verdict, chain, diagnosis } = model;
  const violation = diagnosis?.violation ?? model.net?.violation;
  const collector = new Collector(model, textOf);
  collector.spot({ file: root.file, line: 1 });
  const results = new Map(result.obligations.map((obligation) => [obligation.name, obligation]));
  return {
    ...{ name, title, claim, verdict, covers: model.covers },
    chain: chain.map((link) => `${link.claim} (${groundOf(link)})`),
    assumptions: model.assumptions.map((it) => ({
      text: wordAssumption(it),
      spot: collector.spot(it),
    })),
    warnings: result.diagnostics.map(({ message, file, line }) => ({
      text: message,
      spot: file && line ? collector.spot({ file, line }) : undefined,
    })),
    diagnosis: diagnosis && { advice: diagnosis.advice, coverage: diagnosis.coverage.replaceAll("\n", " ") },
    run: violation && collector.run(violation),
    steps: automataOf(root)
      .toReversed()
      .flatMap((automaton) => collector.steps(automaton, automaton === root ? "" : `${automaton.name}.`, obligations)),
    obligations: obligations.map((obligation) => collector.obligation(obligation, results.get(obligation.name))),
    formulas: collector.formulas.items,
    smtLines: collector.smtLines.items,
    files: collector.files.items,
  };
}
