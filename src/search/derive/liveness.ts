/** Which locals matter at each label. */

import type { Automaton } from "../../core/automaton/automaton.js";
import { freeIn, freeInAll, type Variable } from "../../core/logic/term.js";
import { columnOf, IDLE } from "../../core/program/program.js";

/** For each label, the locals that a later step or assertion can read before they are next assigned. */
export function liveVariables(automaton: Automaton): Map<string, Set<Variable>> {
  const locals = new Map(
    automaton.locals.flatMap(
      ({ variable }) =>
        [
          [variable, variable],
          [columnOf(variable), variable],
        ] as const,
    ),
  );
  const live = new Map(
    [IDLE, ...automaton.labels.map((label) => label.name)].map((name) => [name, new Set<Variable>()]),
  );
  let changed = true;
  const read = (label: string, variables: Iterable<Variable>): void => {
    for (const v of variables) {
      const local = locals.get(v);
      // Another thread can look at a column whatever label this one is at.
      for (const set of !local ? [] : local === v ? [live.get(label)!] : live.values()) {
        changed ||= !set.has(local!);
        set.add(local!);
      }
    }
  };
  for (const claim of [...automaton.invariants, ...automaton.abstractions])
    for (const label of claim.labels ?? [IDLE]) read(label, freeIn(claim.term));
  for (const step of automaton.steps) {
    const shared = step.transitions.flatMap((t) => [
      t.pre,
      ...t.astep.values(),
      ...t.events.flatMap((event) => event.args.map((arg) => arg.term)),
    ]);
    const writes = step.kind === "crash" ? [] : step.gstep.values();
    read(step.from, freeInAll([...shared, ...writes, ...[...step.facts, ...step.checks].map((claim) => claim.term)]));
  }
  while (changed) {
    changed = false;
    for (const step of automaton.steps.toReversed()) {
      for (const { to, lstep } of step.transitions)
        for (const v of [...live.get(to)!]) read(step.from, freeIn(lstep.get(v) ?? v));
    }
  }
  return live;
}
