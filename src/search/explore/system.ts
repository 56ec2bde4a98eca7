/** What is run and what is checked: an automaton's steps and claims, as queries over its variables. */
import { type Automaton, belongsToThread, localsOf, type Step, variablesOf } from "../../core/automaton/automaton.js";
import * as B from "../../core/logic/build.js";
import { type TableSort, TID } from "../../core/logic/sort.js";
import { assuming, substituter, unfolder } from "../../core/logic/substitute.js";
import { freeIn, freeInAll, mentions, type Term, type Variable, variable } from "../../core/logic/term.js";
import type { Choice, Fact, StepCheck } from "../../core/program/execute.js";
import { type Claim, columnOf, type Event, IDLE, oldOf, SELF } from "../../core/program/program.js";
import { upTo } from "./instance.js";
import type { Query } from "./loops.js";
import type { Violation } from "./violation.js";

/** One way to get from a state to the next. Without a step, it makes an initial state. */
export interface Move {
  readonly step?: Step;
  readonly to: string;
  readonly choices: readonly Choice[];
  readonly facts: readonly Fact[];
  readonly conditions: readonly Term[];
  /** Shared variables, whole columns, and the acting thread's locals, which take precedence over their columns. */
  readonly writes: ReadonlyMap<Variable, Term>;
  readonly events: readonly Event[];
}

/** A claim is broken wherever its query has a solution. */
export interface Watch {
  readonly kind: Violation["kind"];
  readonly claim: Claim;
  readonly query: Query;
  /** The claim as it is false there, with its definitions. */
  readonly formula?: Term;
  /** For an assert: this has a solution wherever the step gets to it. */
  readonly reach?: Query;
  /** It is about taking this step, about making an initial state, or else about every state. */
  readonly of: Step | "start" | "state";
  /** Where a thread must be for a claim about states to apply. Absent if the claim is about no thread. */
  readonly labels?: ReadonlySet<string>;
  /** Whether it is part of the proof, rather than of what the model claims of its real behaviour. */
  readonly annotation: boolean;
}

export interface System {
  readonly automaton: Automaton;
  /** Whether the specification's state goes along, by the abstract steps that the source attaches. */
  readonly accompanied: boolean;
  readonly start: Move;
  readonly moves: readonly Move[];
  readonly watches: readonly Watch[];
}

const OTHER = variable("other\\explored", TID, "other");

/** The query for a move or check. It picks only those choices that something reads. */
export function queryOf(
  { step, choices, facts, conditions }: Pick<Move, "step" | "choices" | "facts" | "conditions">,
  outputs: readonly Term[],
  binding: (fact: Fact) => boolean = () => false,
): Query {
  const used = new Set(facts.filter(binding));
  const needed = freeInAll([...conditions, ...outputs, ...[...used].map((fact) => fact.term)]);
  for (const fact of facts.toReversed()) {
    if (fact.role !== "choice" || !needed.has(fact.about!)) continue;
    used.add(fact);
    for (const v of freeIn(fact.term)) needed.add(v);
  }
  const made = choices.filter((choice) => needed.has(choice.variable));
  const condition = (v: Variable): Term => B.and(...facts.filter((fact) => fact.about === v).map((fact) => fact.term));
  return {
    picks: [...(step?.parameters ?? []).filter((v) => needed.has(v)), ...made.map((choice) => choice.variable)],
    fresh: new Map(made.filter((c) => c.origin === "fresh").map((c) => [c.variable, condition(c.variable)])),
    conditions: [...conditions, ...facts.filter((fact) => used.has(fact)).map((fact) => fact.term)],
  };
}

function mapped<T extends { readonly term: Term }>(claims: readonly T[], put: (term: Term) => Term): T[] {
  return claims.map((claim) => ({ ...claim, term: put(claim.term) }));
}

interface Beginning {
  readonly values: Map<Variable, Term>;
  readonly choices: Choice[];
  readonly facts: Fact[];
  readonly checks: StepCheck[];
}

/** The initial values of the shared variables and of the columns, with each thread choosing for itself. */
function beginning({ start, threadStart, pc }: Automaton, threads: number): Beginning {
  const all: Beginning = {
    values: new Map(start.values),
    choices: [...start.choices],
    facts: [...start.facts],
    checks: [...start.checks],
  };
  for (const thread of upTo(threads)) {
    const own = (v: Variable): Variable => variable(`${v.name}\\${thread}`, v.declared, v.short);
    const renamed = threadStart.choices.map(({ variable: v }) => [v, own(v)] as const);
    const put = substituter(new Map<Variable, Term>([[SELF, B.element(TID, thread)], ...renamed]));
    const before = all.facts.length;
    all.choices.push(...threadStart.choices.map((choice) => ({ ...choice, variable: own(choice.variable) })));
    all.facts.push(
      ...mapped(threadStart.facts, put).map((fact) => ({ ...fact, about: fact.about && own(fact.about) })),
    );
    all.checks.push(...mapped(threadStart.checks, put).map((check) => ({ ...check, after: check.after + before })));
    for (const [local, term] of [...threadStart.values, [pc, B.member(pc.sort, IDLE)] as const]) {
      const column = columnOf(local);
      const others = all.values.get(column) ?? B.constantTable(column.sort as TableSort, B.unspecified(local.sort));
      all.values.set(column, B.store(others, B.element(TID, thread), put(term)));
    }
  }
  return all;
}

class Builder {
  private readonly unfold = unfolder();
  private readonly specification: Automaton | undefined;
  /** Ghosts and the specification's variables. */
  private readonly unreal: ReadonlySet<Variable>;
  readonly watches: Watch[] = [];

  constructor(
    private readonly automaton: Automaton,
    private readonly threads: number,
    accompanied: boolean,
  ) {
    const above = automaton.refinement?.specification;
    const ghosts = [...automaton.shared, ...automaton.locals].filter((state) => state.ghost);
    this.specification = accompanied ? above : undefined;
    this.unreal = new Set([
      ...ghosts.flatMap((state) => [state.variable, columnOf(state.variable)]),
      ...(above ? variablesOf(above) : []),
    ]);
  }

  private checks(of: Step | "start", given: Omit<Beginning, "values">, conditions: readonly Term[]): void {
    const step = of === "start" ? undefined : of;
    for (const check of given.checks) {
      if (check.term === B.TRUE || (check.abstract && !this.specification)) continue;
      const facts = mapped(given.facts.slice(0, check.after), this.unfold);
      // The specification has to follow only a step that is taken.
      const taken = check.abstract && step ? [this.unfold(step.pre)] : [];
      const broken = [...conditions, ...taken, B.not(this.unfold(check.term))];
      const query = queryOf({ step, choices: given.choices, facts, conditions: broken }, []);
      const kind = check.reason === "assert" || check.reason === "enabled" ? check.reason : "side";
      const unreal = query.conditions.some((term) => mentions(term, this.unreal));
      const annotation = check.abstract || (unreal && (kind === "side" || this.automaton.refinement !== undefined));
      const prophecies = facts.filter((fact) => fact.role === "prophecy");
      const full = unreal && prophecies.length > 0;
      const whole = full
        ? queryOf({ step, choices: given.choices, facts, conditions: broken }, [], (fact) => prophecies.includes(fact))
        : query;
      const reach = queryOf({ step, choices: given.choices, facts, conditions: [this.unfold(check.path)] }, []);
      // What the claim does not read is not part of the state.
      const read = freeInAll(whole.conditions);
      const isKnown = step && kind === "assert" && [...freeInAll(reach.conditions)].every((v) => read.has(v));
      const formula = step && check.term;
      this.watches.push({
        kind,
        claim: check,
        query: whole,
        formula,
        reach: isKnown ? reach : undefined,
        of,
        annotation,
      });
    }
  }

  start(): Move {
    const { automaton, specification, threads, unfold } = this;
    const initially = (a: Automaton, { values }: Beginning): Term[] =>
      mapped(a.initially, substituter(values)).map((claim) => unfold(claim.term));
    const own = beginning(automaton, threads);
    const conditions = initially(automaton, own);
    this.checks("start", own, conditions);
    if (!specification) return this.move(undefined, IDLE, own, conditions, own.values, []);

    const above = beginning(specification, threads);
    const values = new Map([...own.values, ...above.values]);
    const both = { choices: [...own.choices, ...above.choices], facts: [...own.facts, ...above.facts] };
    const locals = [...localsOf(automaton), ...localsOf(specification)];
    const ofThread = (term: Term, thread: Term): Term =>
      substituter(new Map([[SELF, thread], ...locals.map((v) => [v, B.select(columnOf(v), thread)] as const)]))(term);
    const related = automaton.abstractions
      .filter((claim) => claim.labels?.has(IDLE) ?? true)
      .map((claim) => {
        const each = upTo(threads).map((thread) => ofThread(claim.term, B.element(TID, thread)));
        return { claim, term: unfold(substituter(values)(B.and(...each))) };
      });
    const possible = initially(specification, above);
    for (const { claim, term } of related) {
      const inner = queryOf({ ...above, facts: mapped(above.facts, unfold), conditions: [...possible, term] }, []);
      const broken = [...conditions, B.not(B.exists(inner.picks, B.and(...inner.conditions)))];
      const query = queryOf({ ...own, facts: mapped(own.facts, unfold), conditions: broken }, []);
      this.watches.push({ kind: "abstraction", claim, query, of: "start", annotation: true });
    }
    return this.move(undefined, IDLE, both, [...conditions, ...possible, ...related.map((it) => it.term)], values, []);
  }

  private move(
    step: Step | undefined,
    to: string,
    { choices, facts }: Pick<Move, "choices" | "facts">,
    conditions: readonly Term[],
    writes: Iterable<readonly [Variable, Term]>,
    events: readonly Event[],
  ): Move {
    const { unfold } = this;
    const usable = facts.filter((fact) => fact.role !== "lemma" && (this.specification || !fact.abstract));
    return {
      ...{ step, to, choices },
      facts: mapped(mapped(usable, assuming(step ? conditions.slice(0, 1) : [])), unfold),
      conditions: conditions.map(unfold),
      writes: new Map([...writes].map(([v, term]) => [v, unfold(term)])),
      events: events.map((event) => ({ ...event, args: mapped(event.args, unfold) })),
    };
  }

  moves(step: Step): Move[] {
    const { pc } = this.automaton;
    this.checks(step, { choices: [...step.choices], facts: [...step.facts], checks: [...step.checks] }, []);
    const enabled = this.specification ? step.checks.filter((check) => check.reason === "enabled") : [];
    return step.transitions.map(({ to, pre, gstep, lstep, astep, events }) => {
      const writes = new Map([...gstep, ...lstep, ...(this.specification ? astep : [])]);
      if (belongsToThread(step) && to !== step.from) writes.set(pc, B.member(pc.sort, to));
      const move = this.move(step, to, step, [pre, ...enabled.map((check) => check.term)], writes, events);
      if (step.kind !== "crash") this.relies(step, move);
      return move;
    });
  }

  private relies(step: Step, move: Move): void {
    const { automaton } = this;
    const after = new Map<Variable, Term>([[SELF, OTHER]]);
    for (const { variable: v } of automaton.shared) after.set(oldOf(v), v).set(v, move.writes.get(v) ?? v);
    for (const local of localsOf(automaton)) {
      const column = columnOf(local);
      const [all, own] = [move.writes.get(column) ?? column, move.writes.get(local)];
      after.set(oldOf(column), column).set(column, own ? B.store(all, SELF, own) : all);
    }
    const distinct = belongsToThread(step) ? [B.not(B.eq(OTHER, SELF))] : [];
    for (const claim of automaton.relies) {
      const kept = substituter(after)(this.unfold(claim.term));
      if (kept === B.TRUE) continue;
      const conditions = [...move.conditions, ...distinct, B.not(kept)];
      const query = queryOf({ ...move, conditions }, [], (fact) => fact.role === "prophecy");
      const [picks, formula] = [[OTHER, ...query.picks], substituter(after)(claim.term)];
      this.watches.push({ kind: "rely", claim, query: { ...query, picks }, formula, of: step, annotation: true });
    }
  }

  states(): void {
    const { invariants, abstractions, refinement, labels, steps } = this.automaton;
    const everywhere = (at?: ReadonlySet<string>): boolean => !at || at.size > labels.length;
    const stated = invariants.filter((claim) => !claim.derived);
    const general = stated.filter((claim) => everywhere(claim.labels));
    const asserts = steps.some((step) => step.checks.some((check) => check.reason === "assert"));
    // Without a specification, the invariants that hold everywhere are the claim, and those at labels its proof.
    const claims = refinement ? [] : general.length > 0 || asserts ? general : stated;
    for (const [kind, assertions] of [
      ["invariant", invariants],
      ["abstraction", this.specification ? abstractions : []],
    ] as const) {
      for (const claim of assertions) {
        const query = { picks: [], fresh: new Map(), conditions: [B.not(this.unfold(claim.term))] };
        this.watches.push({
          kind,
          claim,
          query,
          formula: claim.term,
          of: "state",
          labels: claim.labels,
          annotation: !claims.includes(claim),
        });
      }
    }
  }
}

export function systemOf(automaton: Automaton, threads: number, accompanied: boolean): System {
  const builder = new Builder(automaton, threads, accompanied);
  const start = builder.start();
  const moves = automaton.steps.flatMap((step) => builder.moves(step));
  builder.states();
  const { watches } = builder;
  return { automaton, accompanied: accompanied && automaton.refinement !== undefined, start, moves, watches };
}
