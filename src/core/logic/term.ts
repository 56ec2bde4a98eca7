/**
 * Immutable terms. They are interned, so `===` compares them and equal subterms are shared: a walk over a term
 * must remember what it has seen. Make them with the checking constructors of `build.ts`.
 *
 * Every operation is a total function of the contents of its arguments. A write at what is no index or key changes
 * nothing. A read there, a `field` of another variant and a division by zero have an unspecified value. Every proof
 * holds if that value is the default one of its sort, so evaluators may use that.
 */
import { erase, type Sort } from "./sort.js";

interface Node {
  /** For table keys only: ids depend on history, so no output may be ordered by them. */
  readonly id: number;
  /** Always erased. */
  readonly sort: Sort;
  readonly args: readonly Term[];
  readonly depth: number;
  /** Whether a `tabulate` or `generate` occurs in it. */
  readonly pointwise: boolean;
}

export interface Variable extends Node {
  readonly op: "variable";
  /** Unique among the variables of a model, such as `read.val`. */
  readonly name: string;
  /** What the source calls it, such as `val`. */
  readonly short: string;
  /** The sort with its ranges. A quantifier ranges over these values only. */
  readonly declared: Sort;
}
export interface Literal extends Node {
  readonly op: "literal";
  readonly value: boolean | bigint;
}
/** The value number `index` of an opaque sort in a finite instance. */
export interface Element extends Node {
  readonly op: "element";
  readonly index: number;
}
/** `div` rounds down, `rem` is JavaScript's `%`; `update(list, index, item)`; `list(...items)`. */
export interface Operation extends Node {
  readonly op:
    | "not"
    | "and"
    | "or"
    | "implies"
    | "ite"
    | "eq"
    | "lt"
    | "le"
    | "add"
    | "sub"
    | "mul"
    | "div"
    | "rem"
    | "select"
    | "store"
    | "list"
    | "length"
    | "at"
    | "update"
    | "push"
    | "unspecified";
}
/** `variant` and `field` are positions in the data sort; `field` is 0 unless the operation is `field`. */
export interface DataOperation extends Node {
  readonly op: "construct" | "is" | "field";
  readonly variant: number;
  readonly field: number;
}
/** The body is the first argument. `generate` is the list of the body's values; its second argument is the length. */
export interface Binder extends Node {
  readonly op: "forall" | "exists" | "tabulate" | "generate";
  readonly bound: readonly Variable[];
}
export interface FunctionSymbol {
  readonly name: string;
  readonly parameters: readonly Sort[];
  readonly result: Sort;
}
export interface Application extends Node {
  readonly op: "apply";
  readonly symbol: FunctionSymbol;
}
/** A closed definition: the parameters after the first `explicit` are the state and constants that it reads. */
export interface Definition {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly explicit: number;
  readonly body: Term;
}
export interface Call extends Node {
  readonly op: "call";
  readonly definition: Definition;
}
export type Term = Variable | Literal | Element | Operation | DataOperation | Binder | Application | Call;

/** Deeper terms would overflow the stack of a recursive walk. */
export const MAX_TERM_DEPTH = 1500;

export class TermTooDeep extends Error {}

type Shape<T> = T extends Term ? Omit<T, "id" | "depth" | "pointwise"> : never;

const interned = new Map<string, Term>();

/** The one term of this shape; `detail` spells whatever the shape holds besides `op` and `args`. */
export function internTerm(shape: Shape<Term>, detail = ""): Term {
  let key = `${shape.op} ${detail} `;
  for (const arg of shape.args) key += `${arg.id},`;
  const known = interned.get(key);
  if (known) return known;
  let depth = shape.op === "call" ? shape.definition.body.depth : 0;
  let pointwise = shape.op === "tabulate" || shape.op === "generate";
  for (const arg of shape.args) {
    depth = Math.max(depth, arg.depth);
    pointwise ||= arg.pointwise;
  }
  if (depth >= MAX_TERM_DEPTH) throw new TermTooDeep();
  const term: Term = { ...shape, id: interned.size, depth: depth + 1, pointwise };
  interned.set(key, term);
  return term;
}

const sortIds = new Map<Sort, number>();

/** A short stand-in for a sort's key, which can be long. */
export function sortId(sort: Sort): number {
  if (!sortIds.has(sort)) sortIds.set(sort, sortIds.size);
  return sortIds.get(sort)!;
}

export function variable(name: string, declared: Sort, short: string = name): Variable {
  const detail = JSON.stringify([name, short, sortId(declared)]);
  return internTerm({ op: "variable", sort: erase(declared), args: [], name, short, declared }, detail) as Variable;
}

/** The variable that stands for `original` in some role. No name that a model chooses can give the same one. */
export function twinOf(
  original: Variable,
  role: string,
  short = original.short,
  declared = original.declared,
): Variable {
  const shape = {
    op: "variable",
    sort: erase(declared),
    args: [],
    name: `${original.name}\\${role}`,
    short,
    declared,
  } as const;
  return internTerm(shape, JSON.stringify([original.id, role, short, sortId(declared)])) as Variable;
}

export function isBinder(term: Term): term is Binder {
  return term.op === "forall" || term.op === "exists" || term.op === "tabulate" || term.op === "generate";
}

const NONE: ReadonlySet<Variable> = new Set();
const freeCache = new WeakMap<Term, ReadonlySet<Variable>>();

/** The free variables, in an order that depends on the term alone. */
export function freeIn(term: Term): ReadonlySet<Variable> {
  let free = freeCache.get(term);
  if (free) return free;
  free = term.op === "variable" ? new Set([term]) : NONE;
  let own: Set<Variable> | undefined;
  for (const [position, arg] of term.args.entries()) {
    let inner = freeIn(arg);
    if (position === 0 && isBinder(term)) inner = new Set([...inner].filter((v) => !term.bound.includes(v)));
    if (free.size === 0) free = inner;
    for (const v of inner === free ? NONE : inner) {
      if (free.has(v)) continue;
      own ??= new Set(free);
      free = own.add(v);
    }
  }
  freeCache.set(term, free);
  return free;
}

export function freeInAll(terms: Iterable<Term>): Set<Variable> {
  const free = new Set<Variable>();
  for (const term of terms) for (const v of freeIn(term)) free.add(v);
  return free;
}

export function mentions(term: Term, variables: { has(v: Variable): boolean }): boolean {
  for (const v of freeIn(term)) if (variables.has(v)) return true;
  return false;
}

/** A variable to bind, called `short`, that is free in none of `around`. */
export function boundVariable(short: string, declared: Sort, around: readonly Term[] = []): Variable {
  for (let n = 0; ; n++) {
    const candidate = variable(`${short}\\${n}`, declared, short);
    if (!around.some((term) => freeIn(term).has(candidate))) return candidate;
  }
}

/** Every distinct subterm, inner ones first, including those in the bodies of definitions. */
export function subterms(roots: Iterable<Term>): Set<Term> {
  const seen = new Set<Term>();
  const visit = (term: Term): void => {
    if (seen.has(term)) return;
    if (term.op === "call") visit(term.definition.body);
    for (const arg of term.args) visit(arg);
    seen.add(term);
  };
  for (const root of roots) visit(root);
  return seen;
}

/** What to call each variable: its name in the source, made longer where two would look alike. */
export function displayNames(variables: Iterable<Variable>): Map<Variable, string> {
  const all = [...new Set(variables)];
  const uses = new Map<string, number>();
  for (const { short } of all) uses.set(short, (uses.get(short) ?? 0) + 1);
  const taken = new Set<string>();
  return new Map(
    all.map((v) => {
      const wanted = uses.get(v.short) === 1 || v.name.includes("\\") ? v.short : v.name;
      let name = wanted;
      for (let n = 2; taken.has(name); n++) name = `${wanted}.${n}`;
      taken.add(name);
      return [v, name];
    }),
  );
}
