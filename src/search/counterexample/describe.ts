/** A counter-model in the user's terms. */

import { belongsToThread, localsOf } from "../../core/automaton/automaton.js";
import { containsSort, type Sort, type TableSort } from "../../core/logic/sort.js";
import { displayNames, freeIn, freeInAll, subterms, type Term, type Variable } from "../../core/logic/term.js";
import type { Formula, Obligation, Sequent } from "../../core/obligations/obligation.js";
import { OTHER, otherOf } from "../../core/obligations/views.js";
import { columnOf, oldOf, SELF, type StateVariable } from "../../core/program/program.js";
import { wordsOf } from "../describe/term.js";
import { type Environment, Evaluator, valuesOf } from "../values/evaluate.js";
import { showValue, type TableValue, type Value } from "../values/value.js";
import { faultIn, Reads, wordFault } from "./deciding.js";
import type { Counterexample } from "./result.js";
import type { Countermodel } from "./search.js";

type Entry = Counterexample["variables"][number];

/** The terms that a description evaluates besides the sequent's own. */
export function watchedBy({ changes }: Obligation): Term[] {
  return [...(changes?.values() ?? [])];
}

/** The two threads that a sequent names, each with its copy of a local. */
function copiesOf(local: Variable): (readonly [thread: Variable, copy: Variable])[] {
  return [
    [SELF, local],
    [OTHER, otherOf(local)],
  ];
}

class Description {
  private readonly evaluator: Evaluator;
  private readonly reads: Reads;
  private readonly changes: ReadonlyMap<Variable, Term>;
  private readonly locals: readonly Variable[];
  private readonly shared: ReadonlyMap<Variable, StateVariable>;
  /** The local that each column lists for all threads. */
  private readonly columns: ReadonlyMap<Variable, Variable>;
  private readonly formulas: readonly Term[];
  /** The variables whose values before the step matter. */
  private readonly constrained: Set<Variable>;

  constructor(
    private readonly obligation: Obligation,
    sequent: Sequent,
    private readonly found: Countermodel,
  ) {
    const { automaton, changes } = obligation;
    const automata = [automaton, ...(automaton.refinement ? [automaton.refinement.specification] : [])];
    this.evaluator = new Evaluator(found.world);
    this.reads = new Reads(this.evaluator);
    this.changes = changes ?? new Map();
    this.locals = automata.flatMap(localsOf);
    this.shared = new Map(automata.flatMap((a) => a.shared.map((state) => [state.variable, state] as const)));
    this.columns = new Map(this.locals.map((local) => [columnOf(local), local]));
    this.formulas = [...sequent.assume, ...sequent.show].map((formula) => formula.term);
    this.constrained = freeInAll(this.formulas);
  }

  private value(term: Term): Value {
    return this.evaluator.evaluate(term, this.found.environment);
  }

  /** The goal as the model states it, with values for its variables, if that is false here just as the goal is. */
  private asStated({ stated, term, role }: Formula): readonly [Term, Environment] {
    const plain = [term, this.found.environment] as const;
    const isClaim = /(invariant|abstraction|rely)$/.test(role);
    if (!stated || !isClaim) return plain;
    const aboutOther = role.startsWith("other.") || this.obligation.kind === "rely";
    const earlier = new Map([...this.shared.keys(), ...this.columns.keys()].map((v) => [oldOf(v), v]));
    const owner = (v: Variable): Variable =>
      aboutOther && v === SELF ? OTHER : aboutOther && this.locals.includes(v) ? otherOf(v) : (earlier.get(v) ?? v);
    const later = (v: Variable): Term => (earlier.has(v) ? owner(v) : (this.changes.get(owner(v)) ?? owner(v)));
    const environment = new Map([...freeIn(stated)].map((v) => [v, this.value(later(v))]));
    if (this.evaluator.evaluate(stated, environment) !== false) return plain;
    this.reads.add(stated, environment, owner);
    return [stated, environment];
  }

  private ownerOf(v: Variable): Entry["owner"] {
    const { step } = this.obligation;
    if (this.shared.has(v)) return "shared";
    if (v === SELF || this.locals.includes(v)) return "self";
    if (v === OTHER || v.short === "other.label" || this.locals.some((local) => otherOf(local) === v)) return "other";
    if (this.columns.has(v)) return "threads";
    return step?.parameters.includes(v) || step?.choices.some((choice) => choice.variable === v) ? "step" : "constant";
  }

  /** One entry, or one for each object or thread that the variable has a value for. */
  private entriesOf(v: Variable, name: string): Entry[] {
    const { kind, automaton } = this.obligation;
    const change = v === automaton.pc ? undefined : this.changes.get(v);
    const isInitial = change && (kind === "init" || kind === "simulation-init");
    const before = this.constrained.has(v) && !isInitial ? this.value(v) : undefined;
    const after = change && this.value(change);
    const owner = this.ownerOf(v);
    const [local, origin] = [this.columns.get(v), this.shared.get(v)?.origin];
    const entry = (called: string, key?: Value): Entry => {
      const isMade = origin === "field" && after !== undefined && this.isNew(key!);
      const [from, to] = [isMade ? undefined : before, after].map((value) =>
        value === undefined ? value : showValue(key ? this.evaluator.lookup(value as TableValue, key) : value),
      );
      const isDisturbed = v.short === "other.label" && kind !== "rely";
      const deciding = v === SELF || v === OTHER || isDisturbed || this.reads.has(v, key);
      return { name: called, owner, before: from, after: to === from ? undefined : to, deciding };
    };
    if (!local && origin !== "field" && origin !== "allocated") return [entry(name)];
    const keys = valuesOf((v.sort as TableSort).index, this.found.world.size)!;
    if (!local)
      return keys.map((key) => entry(`${showValue(key)}.${v.short.slice(v.short.lastIndexOf(".") + 1)}`, key));
    return keys.flatMap((key) => {
      const shown = this.localsShownOf(key);
      return shown.includes(local) ? [entry(`${showValue(key)}.${displayNames(shown).get(local)}`, key)] : [];
    });
  }

  /**
   * The locals of a thread that are shown by their columns. One that is shown with its own copy is not shown again.
   * The acting thread's entry means nothing unless the sequent ties it to that copy.
   */
  private localsShownOf(thread: Value): Variable[] {
    const isOwn = (local: Variable): boolean =>
      copiesOf(local).some(([named, copy]) => this.standsAlone(copy) && this.isThread(named, thread));
    const { step, kind } = this.obligation;
    const acts = (step ? belongsToThread(step) : kind === "stable") && this.isThread(SELF, thread);
    return this.locals.filter((local) => !isOwn(local) && (!acts || this.constrained.has(local)));
  }

  /** Whether the step makes this object. Its fields had no values before. */
  private isNew(object: Value): boolean {
    const { step } = this.obligation;
    const shown = showValue(object);
    return [...this.shared.values()].some(({ variable, origin }) => {
      const change = step && origin === "allocated" && this.changes.get(variable);
      const holds = (term: Term): boolean =>
        (this.value(term) as TableValue).entries.some(([key, is]) => is === true && showValue(key) === shown);
      return change && holds(change) && !holds(variable);
    });
  }

  /** Whether a named thread's local is shown under its own name, rather than among those of all threads. */
  private standsAlone(copy: Variable): boolean {
    const isShown = this.constrained.has(copy) || (this.changes.has(copy) && copy !== this.obligation.automaton.pc);
    return isShown && (this.reads.has(copy) || copy.short === "other.label");
  }

  private isThread(thread: Variable, key: Value): boolean {
    return this.constrained.has(thread) && this.evaluator.equal(this.value(thread), key);
  }

  /** If the sequent treats all of the other thread's labels alike, it has no variable for them, and any will do. */
  private impliedLabel(goal: Formula, entries: readonly Entry[]): Entry[] {
    const { invariants, abstractions } = this.obligation.automaton;
    if (!goal.role.startsWith("other.") || entries.some((entry) => entry.name === "other.label")) return [];
    const claim = [...invariants, ...abstractions].find(
      ({ place, term }) => place === goal.place && term === goal.stated,
    );
    const [label] = claim?.labels ?? [];
    return label ? [{ name: "other.label", owner: "other", before: JSON.stringify(label), deciding: true }] : [];
  }

  private variables(): Entry[] {
    const { kind, step } = this.obligation;
    const { goal } = this.found;
    // A variable that merely stands for another's next value is shown as that one's change.
    const copied = new Set(
      [...this.changes]
        .filter(
          ([v, term]) =>
            kind === "stable" || (this.reads.has(v) && term.op === "variable" && term.short.startsWith("new.")),
        )
        .map(([, term]) => term),
    );
    for (const [column, local] of this.columns)
      for (const [thread, copy] of copiesOf(local))
        if (this.constrained.has(column) && this.constrained.has(thread) && !this.standsAlone(copy)) copied.add(copy);
    const shown = [...new Set([...this.reads.variables, ...this.constrained, ...this.changes.keys()])].filter(
      (v) => !copied.has(v) && (this.constrained.has(v) || (this.changes.has(v) && v !== this.obligation.automaton.pc)),
    );
    const names = displayNames(shown);
    const entries = shown.flatMap((v) => this.entriesOf(v, names.get(v)!));
    const all = [...entries, ...(goal ? this.impliedLabel(goal, entries) : [])];
    // Which thread is which matters only if some value is a thread.
    const isIdentity = ({ name, owner }: Entry): boolean => name === owner && (owner === "self" || owner === "other");
    const mentionsThread = all.some(
      (e) => e.deciding && !isIdentity(e) && `${e.name} ${e.before} ${e.after}`.includes("Tid#"),
    );
    const threadless = step && !belongsToThread(step);
    return all.map((e) =>
      isIdentity(e) && (!mentionsThread || (threadless && e.owner === "self")) ? { ...e, deciding: false } : e,
    );
  }

  describe(): Counterexample {
    const { environment, world, goal, sampled } = this.found;
    const fault = goal && faultIn(this.evaluator, ...this.asStated(goal));
    for (const term of [goal?.term, this.obligation.effect?.pre]) if (term) this.reads.add(term, environment);
    for (const { role, term } of this.obligation.assume) if (role === "waiter") this.reads.add(term, environment);
    const sorts = new Set<Sort>();
    for (const term of subterms(this.formulas))
      containsSort(term.sort, (sort) => sort.kind === "opaque" && !sorts.add(sort));
    return {
      check: sampled ? "sampled" : "exact",
      sizes: Object.fromEntries([...sorts].map((sort) => [(sort as Sort & { kind: "opaque" }).name, world.size(sort)])),
      variables: this.variables(),
      ...(fault ? wordFault(fault, wordsOf(goal)) : { failsAt: [] }),
    };
  }
}

export function describeCountermodel(obligation: Obligation, sequent: Sequent, found: Countermodel): Counterexample {
  return new Description(obligation, sequent, found).describe();
}
