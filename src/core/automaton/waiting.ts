/** When a thread can go on, and when it need not. */
import { and, exists, FALSE, forall, implies, isOneOf, not } from "../logic/build.js";
import { freeIn, type Term } from "../logic/term.js";
import { refusal } from "../program/diagnostic.js";
import type { Assertion, Progress, ProgressKind } from "../program/program.js";
import type { Automaton, Step } from "./automaton.js";

/** Whether it assumes that every thread that can always step does. */
export function isFair(kind: ProgressKind): boolean {
  return kind === "starvation-free" || kind === "deadlock-free";
}

/** Whether any thread's return will do. */
export function isGlobal(kind: ProgressKind): boolean {
  return kind === "lock-free" || kind === "deadlock-free";
}

/** That `guard` holds for some choices of the step, or for all. Only real choices can matter to a guard. */
export function forChoices(which: "some" | "all", { choices, facts }: Step, guard: Term): Term {
  return choices.reduceRight((body, { variable }) => {
    const such = and(...facts.filter(({ about }) => about === variable).map(({ term }) => term));
    if (!freeIn(body).has(variable)) return body;
    return which === "some" ? exists([variable], and(such, body)) : forall([variable], implies(such, body));
  }, guard);
}

/** A thread that waits in the step of its call is still idle, so no claim would speak of it. @throws {Refusal} */
export function refuseEarlyWaits({ steps, labels, progress }: Automaton): void {
  const claimed = labels.filter(({ name }) => progress.some((it) => it.labels.has(name))).map((it) => it.operation);
  const calls = steps.filter(({ kind, routine }) => kind === "call" && claimed.includes(routine));
  const wait = calls.flatMap(({ guards }) => guards).find(({ role }) => role === "waitFor");
  if (wait) throw refusal("progress", wait.place, "this waits before the first label", "Give it a label.");
}

/** Under `linearizable`, an operation is excused while its sequential function would block. */
export function sequentialExcuses({ refinement, labels }: Automaton): Assertion[] {
  return [...(refinement?.specification.canonical?.operations ?? [])].flatMap(([name, { effect }]) => {
    const step = refinement!.specification.steps.find((it) => it.name === effect)!;
    const waits = step.guards.filter(({ role }) => role === "waitFor");
    const blocked = not(forChoices("some", step, and(...waits.map(({ term }) => term))));
    const own = new Set(labels.filter(({ operation }) => operation === name).map((label) => label.name));
    const text = `the sequential ${name} waits for ${waits.map((it) => it.text).join(" and ")}`;
    return blocked === FALSE ? [] : [{ term: blocked, text, place: waits[0]!.place, labels: own, derived: true }];
  });
}

/** That a claim speaks of this thread now: it is inside one of the claim's operations, and has no excuse. */
export function isDue({ pc }: Automaton, { labels }: Progress, excuses: readonly Assertion[]): Term {
  return and(isOneOf(pc, labels), ...excuses.map((it) => implies(isOneOf(pc, it.labels!), not(it.term))));
}
