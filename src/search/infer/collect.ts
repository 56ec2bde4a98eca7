/** The formulas that a model suggests: its state, guards, claims and definitions, and comparisons of their terms. */
import { termsOfStep } from "../../core/automaton/automaton.js";
import * as B from "../../core/logic/build.js";
import { BOOL, containsSort, erase, hasForm, INT, isScalar, partsOf, type Sort, TID } from "../../core/logic/sort.js";
import { substitute } from "../../core/logic/substitute.js";
import {
  type Call,
  type Definition,
  freeIn,
  freeInAll,
  subterms,
  type Term,
  type Variable,
} from "../../core/logic/term.js";
import { columnOf, SELF } from "../../core/program/program.js";
import { Kinds } from "./kinds.js";
import { isSmall } from "./spell.js";
import type { System } from "./system.js";
import { isTemplate, type Template, templateVariables, tuples } from "./template.js";

export interface Sources {
  /** Predicates that the model defines, whether or not it uses them. */
  readonly definitions: readonly Definition[];
  /** Whether a term may be used. Above all, an annotation must be able to say it. */
  writable(term: Term): boolean;
}

/** Of each kind of atom, and of the instances of one term of the model. */
export const MAX_ATOMS = 700;
const MAX_INSTANCES = 64;
const MAX_OPERANDS = 400;
const CONNECTIVES = new Set(["not", "and", "or", "implies", "ite", "literal"]);
const COMPUTED = new Set(["call", "apply", "at", "select", "div", "mul", "add", "sub"]);

/** Every way to pick one term from each list, or none if there are too many. */
function few(lists: readonly (readonly Term[])[]): Term[][] {
  return lists.reduce((count, list) => count * list.length, 1) > MAX_INSTANCES ||
    lists.some((list) => list.length === 0)
    ? []
    : tuples(lists);
}

/** `a + 1 === b + 1` as `a === b`, and `a < b` by its negation `b <= a`. */
function tidied(term: Term): Term {
  if ((term.op !== "eq" && term.op !== "le" && term.op !== "lt") || term.args[0]!.sort !== INT) return term;
  const [[a, x], [b, y]] = [B.offsetOf(term.args[0]!), B.offsetOf(term.args[1]!)];
  const [left, right] = x > y ? [B.add(a, B.int(x - y)), b] : [a, B.add(b, B.int(y - x))];
  return term.op === "lt" ? B.le(right, left) : B[term.op](left, right);
}

/** Stored values are compared with those at the same key, or with a variable if the key is part of the state. */
function sameKey(a: Term, b: Term): boolean {
  const stored = ({ op, sort, args: [table, key] }: Term): Term | undefined => {
    const isValue = containsSort(sort, (part) => part.kind === "opaque" && part !== TID && !part.heap);
    return op === "select" && isValue && !(table!.op === "variable" && table!.name.endsWith("\\of")) ? key : undefined;
  };
  const [x, y] = [stored(a), stored(b)];
  if (x && y) return x === y || (isTemplate(x) && isTemplate(y));
  const key = x ?? y;
  return !key || !isTemplate(key) || key.sort === TID || isTemplate(x ? b : a);
}

export class Collector {
  readonly threads: Variable[];
  readonly variables: Variable[];
  readonly formulas = new Set<Term>();
  /** The terms to compare, each with the condition under which it is specified. */
  private readonly operands = new Map<Term, Term>();
  private readonly locals: readonly Variable[];
  private readonly rigid: ReadonlySet<Variable>;
  private readonly alike: (a: Term, b: Term) => boolean;

  constructor(
    private readonly system: System,
    private readonly template: Template,
    private readonly sources: Sources,
  ) {
    const { automata, state, theory } = system;
    this.variables = templateVariables(system, template);
    this.threads = this.variables.filter((v) => v.sort === TID);
    this.locals = automata.flatMap(({ locals, pc }) => [...locals.map((each) => each.variable), pc]);
    const kinds = template.mixed ? undefined : new Kinds(automata);
    this.alike = (a, b) => !kinds || (sameKey(a, b) && kinds.alike(a, b));
    this.rigid = new Set([...state, ...theory.constants]);
  }

  private formula(term: Term, ...parts: readonly Term[]): void {
    if (this.formulas.size >= MAX_ATOMS) return;
    const positive = tidied(term.op === "not" ? term.args[0]! : term);
    const tables = positive.op === "call" ? positive.args.filter((arg) => !isScalar(arg.sort)) : [];
    if (new Set(tables).size < tables.length) return;
    const whole = B.and(...parts.map((part) => this.operands.get(part) ?? B.TRUE), positive);
    if (positive.op !== "literal" && this.sources.writable(whole)) this.formulas.add(whole);
  }

  /** A field of a class, or a specification's label, can be mentioned only as part of something. */
  private usable(term: Term): boolean {
    return term.op === "variable" || hasForm(term.sort, "enum") || this.sources.writable(term);
  }

  private ofSort(sort: Sort, among: Iterable<Term>): Term[] {
    return [...among].filter((term) => term.sort === erase(sort));
  }

  /** The values of a sort that can be made of `parts` and constructors. */
  private keys(sort: Sort, parts: readonly Term[]): Term[] {
    if (sort === BOOL) return [B.FALSE, B.TRUE];
    const variants = sort.kind === "data" ? sort.variants : [];
    const made = variants.flatMap(({ fields }, n) =>
      few(fields.map((f) => this.keys(f.sort, parts))).map((args) => B.construct(sort, n, args)),
    );
    return [...this.ofSort(sort, parts), ...made].slice(0, MAX_INSTANCES);
  }

  /** A term and its parts, with tables and lists read at `keys`. */
  private open(term: Term, defined: Term, keys: readonly Term[]): void {
    const { sort } = term;
    if (this.operands.size >= MAX_OPERANDS || (!this.operands.has(term) && !this.usable(term))) return;
    if (!this.operands.has(term)) this.operands.set(term, defined);
    if (sort === BOOL) this.formula(term, term);
    if (sort.kind === "data")
      for (const [n, { fields }] of sort.variants.entries()) {
        if (n === 0 || sort.variants.length > 2) this.formula(B.is(term, n), term);
        // A thread or a value is compared with the option as a whole.
        if (sort.form === "option" && fields[0]?.sort.kind === "opaque" && !fields[0].sort.heap) continue;
        for (const i of fields.keys()) this.open(B.field(term, n, i), B.and(defined, B.is(term, n)), keys);
      }
    if (sort.kind === "list") this.open(B.length(term), defined, keys);
    const index = sort.kind === "table" ? sort.index : sort.kind === "list" ? INT : undefined;
    for (const key of index ? this.keys(index, keys) : []) {
      if (sort.kind === "list" && !this.alike(key, B.length(term))) continue;
      const both = B.and(defined, this.operands.get(key) ?? B.TRUE);
      if (sort.kind === "table") this.open(B.select(term, key), both, keys);
      else this.open(B.at(term, key), B.and(both, B.inBounds(term, key)), keys);
    }
  }

  /** A term of the model, said of the template's threads and values. */
  private instances(term: Term): Term[] {
    const free = [...freeIn(term)].filter((v) => !this.rigid.has(v));
    const own = free.filter((v) => v === SELF || this.locals.includes(v));
    const open = [...(own.length > 0 ? [SELF] : []), ...free.filter((v) => !own.includes(v))];
    return few(open.map((v) => this.ofSort(v.sort, this.variables))).map((values) => {
      const theirs = own.filter((v) => v !== SELF).map((v) => [v, B.select(columnOf(v), values[0]!)] as const);
      return substitute(term, new Map<Variable, Term>([...open.map((v, i) => [v, values[i]!] as const), ...theirs]));
    });
  }

  /** What the model says of one number, such as that it is odd, is also tried of the others. */
  private analogues(term: Term, numbers: readonly Term[]): Term[] {
    const [only, more] = freeIn(term);
    if (only?.sort !== INT || more) return [];
    return numbers.filter((n) => this.alike(only, n)).map((n) => substitute(term, new Map([[only, n]])));
  }

  /** The terms of the model's steps and claims. */
  private statements(): Term[] {
    const { automata, word } = this.system;
    return automata.flatMap(({ steps, invariants, abstractions }, i) => [
      ...steps.flatMap((step) => [...termsOfStep(step), ...step.guards.map((guard) => guard.term)]),
      ...[...invariants, ...(word === "abstraction" && i === 0 ? abstractions : [])].map((claim) => claim.term),
    ]);
  }

  private mine(numbers: readonly Term[]): Call[] {
    const { automata } = this.system;
    const terms = subterms(this.statements());
    const labels = columnOf(automata[0]!.pc);
    for (const term of terms) {
      if (!isSmall(term)) continue;
      const shifted = B.offsetOf(term)[1] !== 0n;
      if (term.sort === BOOL ? CONNECTIVES.has(term.op) : !COMPUTED.has(term.op) || shifted) continue;
      for (const each of [...this.instances(term), ...this.analogues(term, numbers)]) {
        // Solvers are bad at finding a witness that could come from either side of a disjunction.
        if (each.op === "exists" && each.args[0]!.op === "or") continue;
        if (freeIn(each).has(labels) || !this.sources.writable(each)) continue;
        if (each.sort === BOOL) this.formula(each);
        else if (!this.operands.has(each) && this.operands.size < MAX_OPERANDS) this.operands.set(each, B.TRUE);
      }
    }
    return [...terms].flatMap((term) => (term.op === "call" ? [term] : []));
  }

  private applications(calls: readonly Call[]): void {
    const operands = [...this.operands.keys()];
    for (const definition of new Set([...calls.map((call) => call.definition), ...this.sources.definitions])) {
      const uses = calls.filter((call) => call.definition === definition);
      const fits = (term: Term, i: number): boolean =>
        uses.length === 0 || uses.some(({ args }) => this.alike(args[i]!, term));
      const parameters = definition.parameters.slice(0, definition.explicit);
      const choices = parameters.map((p, i) => this.ofSort(p.sort, operands).filter((term) => fits(term, i)));
      if (definition.body.sort !== BOOL) continue;
      if (parameters.length > 1 && !parameters.every((p) => isScalar(p.sort))) continue;
      for (const args of few(choices)) for (const each of this.said(definition, args)) this.formula(each, ...args);
    }
  }

  /** A call with these arguments, as each of the template's threads would make it. */
  private said(definition: Definition, args: readonly Term[]): Term[] {
    const rest = definition.parameters.slice(definition.explicit);
    if (!rest.every((v) => v === SELF || this.rigid.has(v) || this.locals.includes(v))) return [];
    return this.threads.map((thread) => {
      const state = rest.map((v) => (v === SELF ? thread : this.rigid.has(v) ? v : B.select(columnOf(v), thread)));
      return B.call(definition, [...args, ...state]);
    });
  }

  private comparisons(): void {
    const operands = [...this.operands.keys()].filter((term) => term.sort !== BOOL);
    // Equal tables over the template's variables are equal at each of them, which takes two clauses.
    const pointwise = (term: Term): boolean => term.sort.kind === "table" && term.sort.entry === BOOL;
    const nested = (term: Term): boolean =>
      term.sort.kind === "table" && containsSort(term.sort.entry, (part) => part.kind === "table");
    const wrap = (a: Term, b: Term): Term | undefined =>
      hasForm(a.sort, "option") && partsOf(a.sort)[0] === b.sort ? B.eq(a, B.some(a.sort, b)) : undefined;
    const later: (() => void)[] = [];
    for (const [i, a] of operands.entries()) {
      if (a.sort === INT) for (const each of [B.eq(a, B.ZERO), B.le(B.ZERO, a)]) this.formula(each, a);
      for (const b of operands.slice(0, i)) {
        if (this.formulas.size >= MAX_ATOMS || !this.alike(a, b)) continue;
        const same = a.sort === b.sort && !pointwise(a) && !nested(a) ? B.eq(b, a) : (wrap(a, b) ?? wrap(b, a));
        if (same) this.formula(same, a, b);
        if (a.sort !== INT || b.sort !== INT) continue;
        for (const each of [B.le(a, b), B.le(b, a)]) this.formula(each, a, b);
        for (const each of [B.eq(a, B.add(b, B.ONE)), B.eq(b, B.add(a, B.ONE))])
          later.push(() => this.formula(each, a, b));
      }
    }
    for (const add of later) add();
  }

  collect(): Term[] {
    const { automata, theory } = this.system;
    const read = freeInAll(this.statements());
    const constants = theory.constants.filter((v) => this.template.mixed || read.has(v));
    const shared = [...automata.flatMap((a) => a.shared.map((each) => each.variable)), ...constants];
    const locals = this.locals.filter((local) => local !== automata[0]!.pc);
    const own = this.threads.flatMap((thread) => locals.map((local) => B.select(columnOf(local), thread)));
    const roots = [...shared, ...own];
    for (const v of this.variables) this.operands.set(v, B.TRUE);
    for (const root of roots) this.open(root, B.TRUE, this.variables);
    const words = [...this.operands.keys()].filter((term) => isScalar(term.sort) && term.sort.kind !== "data");
    const keys = words.filter((term) => roots.includes(term.op === "field" ? term.args[0]! : term));
    if (this.template.mixed) for (const root of roots) this.open(root, B.TRUE, [...this.variables, ...keys]);
    this.applications(this.mine(this.ofSort(INT, keys)));
    this.comparisons();
    return [...this.formulas].slice(0, MAX_ATOMS);
  }
}
