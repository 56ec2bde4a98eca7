/** A sequent, for people to read. */

import type { Automaton } from "../../core/automaton/automaton.js";
import type { Formula, Obligation, Sequent } from "../../core/obligations/obligation.js";
import type { Place } from "../../core/program/diagnostic.js";
import { IDLE } from "../../core/program/program.js";
import { TermPrinter, wordsOf } from "./term.js";

export interface FormulaText extends Place {
  /** What it is, in a word or two: `invariant`, `pre`, `other.abstraction`, … */
  readonly role: string;
  /** Of which thread and which state it speaks. Formulas with the same heading belong together. */
  readonly heading: string;
  /** As the model states it, or a description if the tool derived it. */
  readonly text: string;
  /** The labels at which it holds, such as `R1..R3, idle`, if it is about another thread and not about all. */
  readonly at?: string;
  /** Whether it has no line of its own in the model, such as that a `Nat` is not negative. */
  readonly implicit: boolean;
}

const IMPLICIT = new Set(["range", "thread", "threads", "objects", "label"]);

const HEADINGS: Readonly<Record<string, string>> = {
  axiom: "axioms",
  lemma: "lemmas",
  induction: "the induction hypothesis",
  initially: "of the initial state",
  pre: "the step is taken",
  fact: "of chosen values, prophecies and lemmas",
  checked: "side conditions and asserts, proved by their own obligations",
  same: "after the step, proved by its `same` obligation",
  hint: "at the hinted values",
  others: "of every other thread",
  requires: "the specification's precondition",
  waiter: "the waiter is inside an operation of the claim, and has no excuse",
};

const OF_PROGRESS: Readonly<Record<string, string>> = {
  rank: "this thread's rank, level by level",
  "other.rank": "the other thread's rank, level by level",
  helpful: "for the waiting thread",
};

function subject(role: string, kind: Obligation["kind"]): string {
  const [, other, owner, family] = /^(other\.)?(?:(.+)\.)?(invariant|abstraction)(?:\.after)?$/.exec(role) ?? [];
  if (!family) return role;
  const what = family === "invariant" ? "invariants" : "abstraction";
  const whose = other ? "the other thread's" : kind === "stable" ? "this thread's" : "the";
  return owner ? `${whose} ${what} of ${owner}` : `${whose} ${what}`;
}

function givenHeading({ role }: Formula, { kind, step }: Obligation): string {
  if (IMPLICIT.has(role)) return "by the types and the threads";
  if (role === "rely") return "another thread's step keeps to the rely";
  const when = role.endsWith(".after") ? ", after the step" : step || kind === "stable" ? ", before the step" : "";
  return HEADINGS[role === "waiter.after" ? "waiter" : role] ?? subject(role, kind) + when;
}

function goalHeading({ role }: Formula, { kind, step }: Obligation): string {
  if (role === "rely") return step ? "what the other thread relies on" : "the rely, if nothing changes";
  if (kind === "lemma") return "the lemma";
  if (kind === "enabled") return "the step's guard, if this thread is helpful";
  if (role in OF_PROGRESS) return OF_PROGRESS[role]!;
  if (subject(role, kind) !== role)
    return `${subject(role, kind)}, ${step || kind === "stable" ? "after the step" : "at first"}`;
  if (kind === "side" || kind === "assert") return kind === "side" ? "side conditions" : "asserts";
  return kind === "callable" ? "the implementation's precondition" : "of the specification";
}

function showLabels(labels: ReadonlySet<string>, all: readonly string[]): string | undefined {
  if (labels.size === all.length + 1) return undefined;
  const runs: string[][] = [];
  for (const [i, label] of all.entries()) {
    if (!labels.has(label)) continue;
    if (!labels.has(all[i - 1]!)) runs.push([]);
    runs.at(-1)!.push(label);
  }
  const ranges = runs.flatMap((run) => (run.length > 2 ? [`${run[0]}..${run.at(-1)}`] : run));
  return [...(labels.has(IDLE) ? [IDLE] : []), ...ranges].join(", ");
}

const whereHeld = new WeakMap<Automaton, ReadonlyMap<Place, string | undefined>>();

/** Where the written assertion holds that a formula was made of. */
function labelsOf({ place, derived }: Formula, automaton: Automaton): string | undefined {
  if (!whereHeld.has(automaton)) {
    const all = automaton.labels.map((label) => label.name);
    const written = [...automaton.invariants, ...automaton.abstractions].filter((claim) => !claim.derived);
    whereHeld.set(
      automaton,
      new Map(written.map((claim) => [claim.place, claim.labels && showLabels(claim.labels, all)])),
    );
  }
  return derived ? undefined : whereHeld.get(automaton)!.get(place);
}

function textOf(formula: Formula, heading: string, automaton: Automaton): FormulaText {
  const [{ role, place }, text] = [formula, wordsOf(formula)];
  const at = role.startsWith("other") ? labelsOf(formula, automaton) : undefined;
  return { role, heading, text, at, implicit: IMPLICIT.has(role), ...place };
}

export function showSequent(
  obligation: Obligation,
  { assume, show }: Sequent,
): { hypotheses: FormulaText[]; goals: FormulaText[] } {
  return {
    hypotheses: assume.map((formula) => textOf(formula, givenHeading(formula, obligation), obligation.automaton)),
    goals: show.map((formula) => textOf(formula, goalHeading(formula, obligation), obligation.automaton)),
  };
}

/** Each goal with the step's effect put in, and the long subterms that those refer to by name. */
export function showGoals({ show }: Sequent): { formulas: string[]; where: string[] } {
  const printer = new TermPrinter(show.map((goal) => goal.term));
  return { formulas: show.map((goal) => printer.print(goal.term)), where: printer.abbreviations };
}
