/** When a thread can go on, and when it need not. */
import { and, exists, FALSE, implies, isOneOf, not } from "../logic/build.js";
import { freeIn, type Term } from "../logic/term.js";
import type { Assertion, Progress } from "../program/program.js";
import type { Automaton, Step } from "./automaton.js";

/** That the step has choices with which `guard` holds. Only real choices can matter to a guard. */
export function canTake({ choices, facts }: Step, guard: Term): Term {
  return choices.reduceRight((body, { variable }) => {
    const conditions = facts.filter(({ about }) => about === variable).map(({ term }) => term);
    return freeIn(body).has(variable) ? exists([variable], and(...conditions, body)) : body;
  }, guard);
}

/** Under `linearizable`, an operation is excused while its sequential function would block. */
export function sequentialExcuses({ refinement, labels }: Automaton): Assertion[] {
  return [...(refinement?.specification.canonical?.operations ?? [])].flatMap(([name, { effect }]) => {
    const step = refinement!.specification.steps.find((it) => it.name === effect)!;
    const waits = step.guards.filter(({ role }) => role === "waitFor");
    const blocked = not(canTake(step, and(...waits.map(({ term }) => term))));
    const own = new Set(labels.filter(({ operation }) => operation === name).map((label) => label.name));
    const text = `the sequential ${name} waits for ${waits.map((it) => it.text).join(" and ")}`;
    return blocked === FALSE ? [] : [{ term: blocked, text, place: waits[0]!.place, labels: own, derived: true }];
  });
}

/** That a claim speaks of this thread now: it is inside one of the claim's operations, and has no excuse. */
export function isDue({ pc }: Automaton, { labels }: Progress, excuses: readonly Assertion[]): Term {
  return and(isOneOf(pc, labels), ...excuses.map((it) => implies(isOneOf(pc, it.labels!), not(it.term))));
}
