/**
 * What every heap keeps to, so that users need not say it: stored references are allocated, objects stay allocated,
 * and read-only fields stay as they are.
 */

import type { Automaton, Choice } from "../../core/automaton/automaton.js";
import type { Proposals } from "../../core/automaton/proposals.js";
import { and, eq, forall, has, implies, select, TRUE } from "../../core/logic/build.js";
import { everyPart } from "../../core/logic/range.js";
import { containsSort, type Sort, type TableSort } from "../../core/logic/sort.js";
import { boundVariable, subterms, type Term, type Variable } from "../../core/logic/term.js";
import { type Assertion, type Claim, IDLE, oldOf, type StateVariable } from "../../core/program/program.js";
import { liveVariables } from "./liveness.js";

/** Finds where a variable may hold a reference that no `new` made: an arbitrary one, or that of an unset variable. */
class Strays {
  readonly anywhere = new Set<Variable>();
  readonly atLabel = new Map<string, Set<Variable>>();

  constructor(
    private readonly automaton: Automaton,
    private readonly holdsReferences: (sort: Sort) => boolean,
  ) {
    const unset = automaton.locals.filter((state) => state.origin === "function").map((state) => state.variable);
    for (const label of automaton.labels) this.atLabel.set(label.name, new Set());
    this.atLabel.set(IDLE, new Set(unset));
    const size = (): number => [...this.atLabel.values()].reduce((sum, set) => sum + set.size, this.anywhere.size);
    for (let known = -1; known !== size(); this.pass(new Set(unset))) known = size();
  }

  private pass(functionVariables: ReadonlySet<Variable>): void {
    const { start, threadStart, steps } = this.automaton;
    for (const [v, term] of [...start.values, ...threadStart.values])
      if (this.stray(term, [...start.choices, ...threadStart.choices], IDLE)) this.anywhere.add(v);
    for (const { from, choices, transitions } of steps) {
      for (const { to, gstep, lstep } of transitions) {
        for (const v of this.atLabel.get(from)!) if (!lstep.has(v)) this.atLabel.get(to)!.add(v);
        for (const [v, term] of [...gstep, ...lstep])
          if (this.stray(term, choices, from))
            (functionVariables.has(v) ? this.atLabel.get(to)! : this.anywhere).add(v);
      }
    }
  }

  private stray(term: Term, choices: readonly Choice[], label: string): boolean {
    if (!this.holdsReferences(term.sort)) return false;
    return [...subterms([term])].some((part) => {
      if (!this.holdsReferences(part.sort)) return false;
      if (part.op !== "variable") return part.op === "apply";
      const origin = choices.find((choice) => choice.variable === part)?.origin;
      return (
        origin === "unset" || origin === "arbitrary" || this.anywhere.has(part) || this.atLabel.get(label)!.has(part)
      );
    });
  }
}

export function heapClaims(automaton: Automaton): Pick<Proposals, "invariants" | "relies"> {
  const heaps = new Map(
    automaton.shared.filter((s) => s.origin === "allocated").map((s) => [(s.variable.sort as TableSort).index, s]),
  );
  if (heaps.size === 0) return { invariants: [], relies: [] };
  const isReference = (sort: Sort): boolean => heaps.has(sort);
  const allocated = (object: Term): Term => has(heaps.get(object.sort)!.variable, object);
  const strays = new Strays(automaton, (sort) => containsSort(sort, isReference));
  const live = liveVariables(automaton);
  const derived = ({ place }: StateVariable, term: Term, text: string): Claim => ({ term, text, place, derived: true });
  const invariants: Assertion[] = [];
  const relies: Claim[] = [];

  for (const state of [...automaton.shared, ...automaton.locals]) {
    const { variable, origin } = state;
    const object =
      origin === "field" || origin === "allocated" ? boundVariable("o", (variable.sort as TableSort).index) : undefined;
    const wasAllocated = object && has(oldOf(heaps.get(object.sort)!.variable), object);
    if (object && origin === "allocated") {
      relies.push(
        derived(state, forall([object], implies(wasAllocated!, allocated(object))), "objects stay allocated"),
      );
      const first = [...subterms([automaton.start.values.get(variable)!])].filter(
        (t) => t.op === "variable" && t.sort === object.sort,
      );
      const constants = first.filter(
        (t) =>
          !automaton.start.choices.some((choice) => choice.variable === t) &&
          t.op === "variable" &&
          !t.name.includes("\\"),
      );
      if (constants.length > 0)
        invariants.push(derived(state, and(...constants.map(allocated)), "the module's objects are allocated"));
      continue;
    }
    if (object && state.readonly) {
      const kept = eq(select(variable, object), select(oldOf(variable), object));
      relies.push(derived(state, forall([object], implies(wasAllocated!, kept)), `${variable.short} is read-only`));
    }
    const inner = object
      ? everyPart(select(variable, object), (variable.sort as TableSort).entry, isReference, allocated)
      : everyPart(variable, variable.sort, isReference, allocated);
    if (inner === TRUE || strays.anywhere.has(variable)) continue;
    const claim = derived(
      state,
      object ? forall([object], implies(allocated(object), inner)) : inner,
      `${variable.short} holds allocated objects only`,
    );
    const labels = [...strays.atLabel].filter(
      ([label, unset]) => !unset.has(variable) && (origin !== "function" || live.get(label)!.has(variable)),
    );
    if (automaton.shared.includes(state)) invariants.push(claim);
    else if (labels.length > 0) invariants.push({ ...claim, labels: new Set(labels.map(([label]) => label)) });
  }
  return { invariants, relies: automaton.relies.length > 0 ? relies : [] };
}
