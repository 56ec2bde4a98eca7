/** A counter-model of the search, in the user's terms. */

import { type Automaton, belongsToThread, localsOf } from "../../core/automaton/automaton.js";
import { partsOf, type Sort } from "../../core/logic/sort.js";
import { displayNames, freeInAll, type Variable } from "../../core/logic/term.js";
import type { Place } from "../../core/program/diagnostic.js";
import { columnOf } from "../../core/program/program.js";
import type { Counterexample } from "../counterexample/result.js";
import { wordsOf } from "../describe/term.js";
import type { Status } from "../prover/discharge.js";
import { showValue } from "../values/value.js";
import type { Breach } from "./checker.js";
import type { Goal } from "./system.js";

/** A state that meets the clauses found, from which one step breaks a claim. The place is the claim's. */
export interface Closest extends Place {
  readonly risk: string;
  readonly conjunct?: string;
  /** The label, call or action. */
  readonly step?: string;
  readonly counterexample?: Counterexample;
}

/** What inference reads of an obligation that has been decided. */
export interface Decision extends Partial<Pick<Closest, "risk" | "conjunct" | "counterexample">>, Place {
  readonly name: string;
  readonly kind: string;
  readonly status: Status;
  readonly step?: { readonly name: string };
}

type Owner = Counterexample["variables"][number]["owner"];

/** Of obligations that are not proved, one that has a counterexample if any has. */
export function closestAmong(open: readonly Decision[]): Closest | undefined {
  const first = open.find(({ counterexample }) => counterexample) ?? open[0];
  if (!first) return undefined;
  const { file, line, column, risk = "", conjunct, step, counterexample } = first;
  return { file, line, column, risk, conjunct, step: step?.name, counterexample };
}

export function closestOf(breach: Breach, automaton: Automaton): Closest {
  const { move, before, size } = breach;
  const { claim, broken } = breach.broken as Goal;
  const after = breach.after();
  const automata = [automaton, ...(automaton.refinement ? [automaton.refinement.specification] : [])];
  const locals = automata.flatMap((a) => localsOf(a).filter((v) => v !== a.pc || a.labels.length > 0));
  const picked = [...(move.step?.parameters ?? []), ...(move.step?.choices ?? []).map((choice) => choice.variable)];
  const all = [
    ...picked.map((v): [Variable, Variable, Owner] => [v, v, "step"]),
    ...automata.flatMap((a) => a.shared.map(({ variable: v }): [Variable, Variable, Owner] => [v, v, "shared"])),
    ...locals.map((v): [Variable, Variable, Owner] => [v, columnOf(v), "threads"]),
  ].filter(([, held]) => before.has(held));
  const names = displayNames(all.map(([v]) => v));
  const deciding = freeInAll([broken, columnOf(automaton.pc)]);
  const variables = all.map(([v, held, owner]) => {
    const [old, next] = [showValue(before.get(held)!), showValue(after.get(held)!)];
    return {
      name: names.get(v)!,
      owner,
      before: old,
      after: next === old ? undefined : next,
      deciding: deciding.has(held),
    };
  });
  const sorts = new Set<Sort>(all.map(([, held]) => held.sort));
  for (const sort of sorts) for (const part of partsOf(sort)) sorts.add(part);
  const sizes = Object.fromEntries([...sorts].flatMap((s) => (s.kind === "opaque" ? [[s.name, size(s)]] : [])));
  const actor = move.step && !belongsToThread(move.step) ? [] : [{ name: "self", value: "Tid#0" }];
  return {
    ...claim.place,
    risk: `${move.description} may break a claim`,
    conjunct: wordsOf(claim),
    step: move.step?.name,
    counterexample: { check: breach.evaluator.sampled ? "sampled" : "exact", sizes, variables, failsAt: actor },
  };
}
