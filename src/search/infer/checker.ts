/** Asks Z3 whether a move keeps some clauses, in a finite scope, where a counter-model comes quickly and is small. */
import { belongsToThread } from "../../core/automaton/automaton.js";
import * as B from "../../core/logic/build.js";
import { containsSort, type Sort, TID } from "../../core/logic/sort.js";
import { substituter } from "../../core/logic/substitute.js";
import { freeInAll, mentions, type Term, type Variable } from "../../core/logic/term.js";
import { Encoder } from "../../core/smt/encode.js";
import { oneLine, type Sexp } from "../../core/smt/sexp.js";
import { parseSexps } from "../../host/solver/sexp.js";
import { Scope } from "../counterexample/scope.js";
import { SolverModel, UnreadableModel } from "../counterexample/solver-model.js";
import { type Environment, Evaluator } from "../values/evaluate.js";
import type { Value } from "../values/value.js";
import { assignmentsOf, instanceOf, lastIndex, type Sizes } from "./circuit.js";
import type { Session } from "./session.js";
import { ACTOR, type Goal, type Move, type System } from "./system.js";
import { type Clause, isTemplate, templateVariable, termOfLiteral } from "./template.js";

/** Z3's count of work for one query. */
const RESOURCES = 20_000_000;
const NUMBERS = Array.from({ length: 12 }, (_, n) => BigInt(n - 2));

/** What a move has to keep: a claim of the model, or a clause. */
export type Target = Goal | Clause;

/** A state that meets the hypotheses, from which a move breaks a target. */
export interface Breach {
  readonly move: Move;
  readonly broken: Target;
  readonly evaluator: Evaluator;
  readonly size: Sizes;
  /** The state, and the move's parameters and choices. */
  readonly before: Environment;
  after(): Environment;
}

/** `core` are the hypotheses that were needed. With neither, the solver could not tell. */
export interface Finding {
  readonly breach?: Breach;
  readonly core?: readonly Clause[];
}

export function isClause(target: Target): target is Clause {
  return "literals" in target;
}

export function isGlobal(clause: Clause): boolean {
  return clause.variables.every((v) => v.sort !== TID);
}

/** One Z3 context, in which each formula is switched on by a literal of its own. */
class Context {
  readonly encoder: Encoder;
  readonly hypotheses = new Map<Clause, string>();
  readonly targets = new Map<Target, string>();
  private pending: string[] = [`(set-option :produce-unsat-cores true)(set-option :rlimit ${RESOURCES})`];
  private assertions: string[] = [];
  private switches = 0;

  constructor(
    readonly id: number,
    scope: Scope,
  ) {
    this.encoder = new Encoder(scope.unknowns, new Map(), scope.size);
    const fields = [...this.encoder.constants.keys()].map(
      (v, i) => `(value!${i} ${oneLine(this.encoder.sorts.of(v.sort))})`,
    );
    this.assertions.push(`(declare-datatypes ((Values! 0)) (((values! (target! Int) ${fields.join(" ")}))))`);
  }

  text(term: Term): string {
    return oneLine(this.encoder.term(term));
  }

  assert(term: Term): void {
    this.assertions.push(`(assert ${this.text(term)})`);
  }

  switched(formula: string): string {
    const name = `on!${this.switches++}`;
    this.assertions.push(`(declare-const ${name} Bool)(assert (=> ${name} ${formula}))`);
    return name;
  }

  /** What Z3 has not been told yet. */
  flush(): string {
    const { sorts, declarations } = this.encoder;
    const parts = [this.pending, sorts.declarations, declarations, this.assertions];
    return parts.flatMap((part) => part.splice(0)).join("\n");
  }
}

export class Checker {
  readonly scope: Scope;
  private readonly contexts = new Map<Move, Context>();
  private readonly afters = new Map<Move, (term: Term) => Term>();
  private limits: readonly Term[] = [];
  private readonly grounded = new Map<Clause, Term>();

  /** `variables` are all those that clauses may have. They stand for the values at which a clause fails. */
  constructor(
    private readonly system: System,
    private readonly variables: readonly Variable[],
    readonly scale: number,
    private readonly session: Session,
  ) {
    const terms = system.moves.flatMap((move) => [
      ...[...move.given, move.taken, ...move.after.values()],
      ...move.goals.map((goal) => goal.broken),
    ]);
    const free = freeInAll([...system.state, ...system.theory.constants, ...variables, ...terms]);
    this.scope = new Scope(scale, free, system.theory.objects);
  }

  /** A clause is assumed at small indices only, so a table over all numbers needs all numbers to be small. */
  keepNumbersSmall(): void {
    const overNumbers = (sort: Sort): boolean =>
      sort.kind === "table" && containsSort(sort.index, (s) => s.kind === "int");
    if (this.limits.length > 0 || !this.system.state.some((v) => containsSort(v.sort, overNumbers))) return;
    const last = B.int(lastIndex(this.scope.size));
    this.limits = this.scope.unknowns.flatMap((v) =>
      v.sort.kind === "int" ? B.and(B.le(B.ZERO, v), B.le(v, last)) : [],
    );
    for (const context of this.contexts.values()) for (const term of this.limits) context.assert(term);
  }

  private afterOf(move: Move): (term: Term) => Term {
    return this.afters.get(move) ?? this.afters.set(move, substituter(move.after)).get(move)!;
  }

  /** Whether the move can change the clause's truth at all. */
  touches(move: Move, clause: Clause): boolean {
    if (move.kind === "interference" && isGlobal(clause)) return false;
    const { step } = move;
    const places = clause.literals.flatMap(({ atom }) => atom.at ?? []);
    if (step && belongsToThread(step) && places.length === clause.variables.filter((v) => v.sort === TID).length) {
      // Unless the actor arrives at one of its labels, it can only tell what the step does to others.
      const arrives = step.transitions.some(({ to }) => places.some(({ labels }) => labels.includes(to)));
      if (!arrives && !mentions(clause.term, step.gstep) && !mentions(clause.term, step.astep)) return false;
    }
    const after = this.afterOf(move);
    return move.kind === "start" || clause.literals.some(({ atom }) => after(atom.term) !== atom.term);
  }

  /** Values of a sort are alike, so the `n`th that a query names can be among the first `n`. */
  private symmetry(move: Move): Term[] {
    const named = [...(move.step?.parameters ?? []), ...this.variables].filter((v) => this.scope.skeletons.has(v));
    return named.flatMap((v, i) => {
      const { sort } = v;
      if (sort.kind === "int" && isTemplate(v)) return [B.le(v, B.int(lastIndex(this.scope.size)))];
      if (sort.kind !== "opaque" || sort.heap) return [];
      const most = named.slice(0, i).filter((other) => other.sort === sort).length + (sort === TID ? 1 : 0);
      return Array.from({ length: this.scale - most - 1 }, (_, n) => B.not(B.eq(v, B.element(sort, most + n + 1))));
    });
  }

  private contextOf(move: Move): Context {
    if (!this.contexts.has(move)) {
      const context = new Context(this.session.newContext(), this.scope);
      const own = move.kind === "interference" ? [B.eq(templateVariable(TID, 0), ACTOR)] : [];
      for (const term of [...this.scope.constraints, ...this.limits]) context.assert(term);
      for (const term of [...move.given, ...this.symmetry(move), ...own]) context.assert(this.scope.ground(term));
      this.contexts.set(move, context);
    }
    return this.contexts.get(move)!;
  }

  private everywhere(clause: Clause): Term {
    if (!this.grounded.has(clause)) {
      const { variables, literals } = clause;
      const parts = assignmentsOf(variables, this.scope.size).map((values) =>
        B.or(...literals.map((each) => B.not(this.scope.ground(instanceOf(termOfLiteral(each), variables, values))))),
      );
      this.grounded.set(clause, B.and(...parts));
    }
    return this.grounded.get(clause)!;
  }

  private hypothesis(move: Move, context: Context, clause: Clause): string {
    if (!context.hypotheses.has(clause)) {
      const stays = move.kind === "interference" && isGlobal(clause);
      const later = stays ? this.scope.ground(this.afterOf(move)(clause.term)) : B.TRUE;
      context.hypotheses.set(clause, context.switched(context.text(B.and(this.everywhere(clause), later))));
    }
    return context.hypotheses.get(clause)!;
  }

  private target(move: Move, context: Context, target: Target): string {
    if (!context.targets.has(target)) {
      const after = this.afterOf(move);
      const parts = isClause(target) ? [move.taken, ...target.literals.map(termOfLiteral).map(after)] : [target.broken];
      context.targets.set(target, context.switched(context.text(B.and(...parts.map((p) => this.scope.ground(p))))));
    }
    return context.targets.get(target)!;
  }

  /** `wantBreach` is false where only the core matters. */
  async check(move: Move, targets: readonly Target[], held: Iterable<Clause>, wantBreach = true): Promise<Finding> {
    const context = this.contextOf(move);
    const clauses = move.kind === "start" ? [] : [...held];
    const assumed = new Map(clauses.map((clause) => [this.hypothesis(move, context, clause), clause]));
    const names = targets.map((target) => this.target(move, context, target));
    const some = names.length === 1 ? names[0]! : context.switched(`(or ${names.join(" ")})`);
    // Z3 takes far longer to print a model than to find one, so it is asked for the values as a single term.
    const first = names.reduceRight((rest, name, i) => `(ite ${name} ${i} ${rest})`, "0");
    const values = `(eval (values! ${[first, ...context.encoder.constants.values()].join(" ")}) :completion true)`;
    const sat = values + (this.system.theory.functions.length > 0 ? "(get-model)" : "");
    const { verdict, details } = await this.session.ask({
      context: context.id,
      script: `${context.flush()}(check-sat-assuming (${[some, ...assumed.keys()].join(" ")}))`,
      followUp: { unsat: "(get-unsat-core)", ...(wantBreach ? { sat } : {}) },
    });
    if (verdict === "unsat") return { core: details.split(/[\s()]+/).flatMap((name) => assumed.get(name) ?? []) };
    if (verdict.startsWith("(error") && !/resource limit|canceled/.test(verdict))
      throw new Error(`the solver refused a query: ${verdict.slice(0, 300)}`);
    try {
      return verdict === "sat" && wantBreach ? { breach: this.breach(move, context, targets, details) } : {};
    } catch (error) {
      if (error instanceof UnreadableModel) return {};
      throw error;
    }
  }

  private breach(move: Move, context: Context, targets: readonly Target[], text: string): Breach {
    const { constants, functions, sorts } = context.encoder;
    const [[, first, ...values] = [], whole = []] = (parseSexps(text) ?? []) as (readonly Sexp[])[];
    if (values.length !== constants.size || !/^\d+$/.test(String(first))) throw new UnreadableModel();
    const defined = [...constants.values()].map((name, i) => ["define-fun", name, [], "_", values[i]!]);
    const model = new SolverModel(oneLine([...whole, ...defined]), sorts);
    const evaluator = new Evaluator({
      size: this.scope.size,
      numbers: NUMBERS,
      apply: (symbol, args) => model.valueOf(functions.get(symbol), symbol.result, args),
    });
    const unknowns = new Map(this.scope.unknowns.map((v) => [v, model.valueOf(constants.get(v), v.sort)]));
    const valuesOf = (terms: ReadonlyMap<Variable, Term>, given: Environment): [Variable, Value][] =>
      [...terms].map(([v, term]) => [v, evaluator.evaluate(term, given)]);
    const before = new Map(valuesOf(this.scope.literals, unknowns));
    const broken = targets[Number(first)]!;
    const after = (): Environment => new Map([...before, ...valuesOf(move.after, before)]);
    return { move, broken, evaluator, size: this.scope.size, before, after };
  }

  close(): void {
    for (const { id } of this.contexts.values()) this.session.release(id);
    this.contexts.clear();
  }
}
