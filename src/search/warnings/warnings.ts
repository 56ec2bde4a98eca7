/** Steps that can never run, and assertions that contradict each other. Either makes obligations hold for no good reason. */

import { type Automaton, belongsToThread, type Step, type Transition } from "../../core/automaton/automaton.js";
import { isFair } from "../../core/automaton/waiting.js";
import { and, TRUE } from "../../core/logic/build.js";
import type { Term } from "../../core/logic/term.js";
import { describe, labelOf } from "../../core/obligations/hypotheses.js";
import { globalOf, localAt } from "../../core/obligations/views.js";
import type { Diagnostic, Place } from "../../core/program/diagnostic.js";
import { type Assertion, type Claim, IDLE, type Theory } from "../../core/program/program.js";
import type { Solver } from "../../host/solver/answer.js";
import { threadIn } from "../derive/progress/argument.js";
import { wordsOf } from "../describe/term.js";
import { unsatisfiable, weakener } from "./contradictions.js";

/** How many labels get a closer look after a failure. */
const MAX_SUSPECTS = 4;

function warning(code: string, place: Place, message: string, hint: string): Diagnostic {
  return { severity: "warning", code, message, hint, ...place };
}

function listed(items: readonly (string | number)[]): string {
  const shown = items.length > 6 ? [...items.slice(0, 5), `${items.length - 5} more`] : items;
  return shown.length === 1 ? `${shown[0]}` : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

class Inspection {
  private readonly weaken = weakener();
  private readonly everywhere: readonly Claim[];
  private readonly stepAt: ReadonlyMap<string, Step>;

  constructor(
    private readonly automaton: Automaton,
    private readonly theory: Theory,
    private readonly solver: Solver,
  ) {
    this.everywhere = [...theory.axioms, ...globalOf(automaton.invariants)].filter((claim) => !claim.derived);
    this.stepAt = new Map(automaton.steps.filter((step) => step.kind === "label").map((step) => [step.name, step]));
  }

  private claimsAt(label: string | undefined): Claim[] {
    return [...this.everywhere, ...(label === undefined ? [] : localAt(this.automaton.invariants, label))];
  }

  private roughly(claims: readonly Claim[], condition: Term = TRUE): Term {
    return and(...claims.map((claim) => this.weaken(claim.term)), this.weaken(condition));
  }

  /** Whether the model itself says that no thread gets there. */
  private isRuledOut(label: string): boolean {
    return localAt(this.automaton.invariants, label).some((claim) => claim.text === "false");
  }

  private async contradict(claims: readonly Claim[]): Promise<boolean> {
    const formula = and(...claims.map((claim) => claim.term));
    return (await unsatisfiable([formula], this.solver, this.theory)).has(formula);
  }

  /** As few of the contradictory claims as still contradict each other. */
  private async culprits(claims: readonly Claim[]): Promise<readonly Claim[]> {
    const trim = async (kept: readonly Claim[], part: readonly Claim[]): Promise<readonly Claim[]> => {
      const without = kept.filter((claim) => !part.includes(claim));
      if (await this.contradict(without)) return without;
      const half = part.length >> 1;
      return half === 0 ? kept : trim(await trim(kept, part.slice(0, half)), part.slice(half));
    };
    return trim(claims, claims);
  }

  /** One warning for each contradiction, with all the labels that have it. */
  private async contradictions(found: ReadonlyMap<string, readonly Claim[]>): Promise<Diagnostic[]> {
    const groups: { claims: readonly Claim[]; labels: string[] }[] = [];
    for (const [label, claims] of found) {
      const known = groups.find((group) => group.claims.every((claim) => claims.includes(claim)));
      if (known) known.labels.push(label);
      else groups.push({ claims: await this.culprits(claims), labels: [label] });
    }
    return groups.map(({ claims, labels }) => {
      const isGlobal = claims.every((claim) => !(claim as Assertion).labels);
      const texts = claims.map((claim) => `\`${wordsOf(claim)}\` (line ${claim.place.line})`);
      return warning(
        "contradictory-assertions",
        claims.at(-1)?.place ?? { file: this.automaton.file, line: 1, column: 1 },
        `no state meets the assertions${isGlobal ? "" : ` at ${listed(labels)}`}: ${listed(texts)}`,
        isGlobal
          ? "Anything follows from them, so the obligations that assume them say nothing."
          : `Anything follows from them. If no thread should get there, say so: invariant("${labels[0]}", () => false).`,
      );
    });
  }

  /** The labels that can be reached without the `dead` transitions. */
  private reached(isDead: (step: Step, transition: Transition) => boolean): Set<string> {
    const reached = new Set([IDLE]);
    const work = this.automaton.steps.filter((step) => step.kind === "call");
    for (const step of work)
      for (const transition of step.transitions) {
        if (reached.has(transition.to) || isDead(step, transition)) continue;
        reached.add(transition.to);
        work.push(this.stepAt.get(transition.to)!);
      }
    return reached;
  }

  /** The first step of each dead stretch. A procedure's step counts only if it is dead at every call. */
  private deadSteps(
    isDead: (step: Step, transition: Transition) => boolean,
    excused: (label: string) => boolean,
  ): Diagnostic[] {
    const { steps, file } = this.automaton;
    const reached = this.reached(isDead);
    const runs = (step: Step): boolean => reached.has(step.from) && step.transitions.some((t) => !isDead(step, t));
    const spot = ({ place }: Step): string => `${place.file}:${place.line}:${place.column}`;
    const settled = new Set(steps.filter(runs).map(spot));
    const sources = new Map<string, Step[]>();
    for (const step of steps)
      for (const { to } of step.transitions) sources.get(to)?.push(step) ?? sources.set(to, [step]);
    return steps.flatMap((step) => {
      if (settled.has(spot(step)) || step.place.file !== file || (belongsToThread(step) && excused(step.from)))
        return [];
      const before = sources.get(step.from) ?? [];
      const passing = before.filter(runs).map((source) => source.name);
      if (!reached.has(step.from) && before.length > 0 && passing.length === 0) return [];
      settled.add(spot(step));
      const why = reached.has(step.from)
        ? "its guard is false wherever the assertions hold"
        : passing.length > 0
          ? `by the assertions at ${listed(passing)}, no thread gets there`
          : "no step leads there";
      const hint =
        step.kind === "label" && !reached.has(step.from)
          ? `Check the test that leads there. If it is meant to be dead, say so: invariant("${step.name}", () => false).`
          : "Check its `requires` or `waitFor`: as it is, nothing is proved about this step.";
      return [warning("dead-step", step.place, `${describe(step)} can never run: ${why}`, hint)];
    });
  }

  async warnings(suspects: readonly string[]): Promise<Diagnostic[]> {
    const { steps, abstractions } = this.automaton;
    const labels = [IDLE, ...this.stepAt.keys()].filter((label) => !this.isRuledOut(label));
    const cases = new Map<Transition, Term>();
    for (const step of steps)
      for (const transition of step.transitions)
        cases.set(transition, this.roughly(this.claimsAt(labelOf(step)), transition.pre));
    const impossible = await unsatisfiable([...cases.values()], this.solver, this.theory);
    const isDead = (_: Step, transition: Transition): boolean => impossible.has(cases.get(transition)!);

    // A label from which some step can be taken has shown that its assertions can hold.
    const live = new Set(steps.filter((step) => step.transitions.some((t) => !isDead(step, t))).map(labelOf));
    const contradictory = new Map<string, readonly Claim[]>();
    const stuck = labels.filter((label) => !live.has(label));
    const empty = await unsatisfiable(
      stuck.map((label) => this.roughly(this.claimsAt(label))),
      this.solver,
      this.theory,
    );
    for (const label of stuck)
      if (empty.has(this.roughly(this.claimsAt(label)))) contradictory.set(label, this.claimsAt(label));
    for (const label of suspects.filter((l) => !this.isRuledOut(l) && !contradictory.has(l)).slice(0, MAX_SUSPECTS)) {
      const claims = [...this.claimsAt(label), ...globalOf(abstractions), ...localAt(abstractions, label)];
      if (await this.contradict(claims)) contradictory.set(label, claims);
    }
    const found = await this.contradictions(contradictory);
    if (contradictory.has(IDLE)) return found;
    return [...found, ...this.deadSteps(isDead, (label) => contradictory.has(label) || this.isRuledOut(label))];
  }
}

function unusedForProgress({ progress, ranks, helpers }: Automaton): Diagnostic[] {
  const isUsed = progress.some(({ kind }) => isFair(kind));
  const unused = [
    ...(progress.length > 0 ? [] : ranks),
    ...helpers.filter(({ term }) => !isUsed || !threadIn(term)[0]),
  ];
  const hint = "`rank` serves a claim of `progress`, and `helpful` names a thread for one that assumes fairness.";
  return unused.map(({ place, text }) => warning("unused-for-progress", place, `no proof uses \`${text}\``, hint));
}

/**
 * Only what the solver shows is reported. To be quick it does not look into quantifiers or abstractions, except at the
 * `suspects`: the labels whose assertions a step has failed to establish.
 */
export async function warningsOf(
  automaton: Automaton,
  theory: Theory,
  solver: Solver,
  suspects: readonly string[],
): Promise<Diagnostic[]> {
  return [...(await new Inspection(automaton, theory, solver).warnings(suspects)), ...unusedForProgress(automaton)];
}
