/** What a formula says about the values of one variable that are worth trying, before the variable has any. */
import * as B from "../../core/logic/build.js";
import { NAT } from "../../core/logic/sort.js";
import { rewriter } from "../../core/logic/substitute.js";
import { freeIn, isBinder, mentions, type Term, type Variable } from "../../core/logic/term.js";

/** The least or the greatest value that a number can have. Its terms mention no open variable. */
export type Limit =
  | { readonly kind: "none" | "empty" }
  | { readonly kind: "term" | "keys" | "items"; readonly term: Term }
  | { readonly kind: "shift"; readonly by: number; readonly inner: Limit }
  | { readonly kind: "if"; readonly test: Term; readonly yes: Limit; readonly no: Limit }
  | { readonly kind: "tightest" | "loosest"; readonly parts: readonly Limit[] };
export type Side = "low" | "high";

const NONE: Limit = { kind: "none" };
const EMPTY: Limit = { kind: "empty" };
/** Formulas are looked into this far, so that shared parts cannot make the work explode. */
const BUDGET = 400;

const plainness = new WeakMap<Term, boolean>();

/** Whether a term is quick to evaluate and leaves no doubt of its own. */
function isPlain(term: Term): boolean {
  if (!plainness.has(term)) plainness.set(term, !isBinder(term) && term.args.every(isPlain));
  return plainness.get(term)!;
}

function tightest(all: readonly Limit[]): Limit {
  const parts = all.filter((part) => part !== NONE);
  return parts.length < 2 ? (parts[0] ?? NONE) : { kind: "tightest", parts };
}

function loosest(parts: readonly Limit[]): Limit {
  return parts.includes(NONE) ? NONE : { kind: "loosest", parts };
}

/** `a === b` as equations between parts, with the constructors of `a` taken off. */
function equations(a: Term, b: Term): [Term, Term][] {
  if (a.op !== "construct") return [[a, b]];
  return a.args.flatMap((arg, i) => equations(arg, B.field(b, a.variant, i)));
}

function bothWays({ args: [a, b] }: Term): [Term, Term][] {
  return [...equations(a!, b!), ...equations(b!, a!)];
}

/** What an atom with this outcome says, as pairs `a <= b`. */
function orderings(atom: Term, holds: boolean): [Term, Term][] {
  const [a, b] = atom.args as [Term, Term];
  if (atom.op === "lt") return [holds ? [B.add(a, B.ONE), b] : [b, a]];
  if (atom.op === "le") return [holds ? [a, b] : [B.add(b, B.ONE), a]];
  if (atom.op !== "eq" || !holds) return [];
  return bothWays(atom)
    .filter(([x]) => x.sort.kind === "int")
    .flatMap(([x, y]): [Term, Term][] => [
      [x, y],
      [y, x],
    ]);
}

/** The set or map of which an atom with this outcome makes `v` a key. */
function keyedBy(atom: Term, holds: boolean, v: Variable): Term | undefined {
  const [inner, other] = atom.args;
  const present =
    atom.op === "eq" && holds
      ? [inner!, other!].find((_, i) => ((t) => t.op === "construct" && t.variant === 1)(atom.args[1 - i]!))
      : atom.op === "is" && atom.variant === 0 && !holds
        ? inner
        : holds
          ? atom
          : undefined;
  const table = present?.op === "select" && present.args[1] === v ? present.args[0]! : undefined;
  return table?.sort.kind === "table" && table.sort.form !== "total" ? table : undefined;
}

/** An outermost `ite` in which the variable occurs. */
function conditionalAround(v: Variable, term: Term): Term | undefined {
  if (term.op === "ite") return term;
  const inner = term.args.find((arg) => freeIn(arg).has(v));
  return inner && conditionalAround(v, inner);
}

/** Where `formula` holds, whatever values the `open` variables have, `v` lies within this limit. */
export function limitOf(v: Variable, side: Side, formula: Term, open: ReadonlySet<Variable>): Limit {
  let budget = BUDGET;
  const known = (term: Term): boolean => !mentions(term, open) && isPlain(term);
  const whole = (x: Variable, seen: readonly Term[]): Limit => {
    const floor: Limit = side === "low" && x.declared === NAT ? { kind: "term", term: B.ZERO } : NONE;
    return tightest([floor, visit(x, formula, true, [...seen, x])]);
  };
  const atom = (x: Variable, term: Term, holds: boolean, seen: readonly Term[]): Limit => {
    const table = keyedBy(term, holds, x);
    if (table) return known(table) ? { kind: "keys", term: table } : NONE;
    return tightest(
      orderings(term, holds).map(([a, b]): Limit => {
        const [own, far] = side === "high" ? [a, b] : [b, a];
        const [[base, offset], [other, shift]] = [B.offsetOf(own), B.offsetOf(far)];
        if (base !== x || seen.includes(other)) return NONE;
        if (known(far)) return { kind: "term", term: B.sub(far, B.int(offset)) };
        const inner: Limit =
          other.op === "variable"
            ? whole(other, seen)
            : other.op === "at" && known(other.args[0]!)
              ? { kind: "items", term: other.args[0]! }
              : NONE;
        return inner === NONE ? NONE : { kind: "shift", by: Number(shift - offset), inner };
      }),
    );
  };
  const visit = (x: Variable, term: Term, holds: boolean, seen: readonly Term[]): Limit => {
    if (budget-- < 0) return NONE;
    if (known(term)) return { kind: "if", test: term, yes: holds ? NONE : EMPTY, no: holds ? EMPTY : NONE };
    if (!freeIn(term).has(x)) return NONE;
    const [a, b, c] = term.args as [Term, Term, Term];
    const inner = (part: Term, outcome = holds): Limit => visit(x, part, outcome, seen);
    if (term.op === "not") return inner(a, !holds);
    if (term.op === "and" || term.op === "or")
      return ((term.op === "and") === holds ? tightest : loosest)(term.args.map((part) => inner(part)));
    if (term.op === "implies") return (holds ? loosest : tightest)([inner(a, !holds), inner(b)]);
    if (term.op === "ite")
      return loosest([tightest([inner(a, true), inner(b)]), tightest([inner(a, false), inner(c)])]);
    const split = isPlain(term) && conditionalAround(x, term);
    if (!split) return atom(x, term, holds, seen);
    const [yes, no] = [1, 2].map((i) => rewriter((part) => (part === split ? split.args[i]! : part))(term));
    return inner(B.ite(split.args[0]!, yes!, no!));
  };
  return whole(v, []);
}

/** The literals that hold wherever `term` has this outcome, and together say as much. */
export function literalsOf(term: Term, holds = true): Term[] {
  if (term.op === "not") return literalsOf(term.args[0]!, !holds);
  if (term.op === (holds ? "and" : "or")) return term.args.flatMap((arg) => literalsOf(arg, holds));
  if (term.op === "implies" && !holds) return [...literalsOf(term.args[0]!), ...literalsOf(term.args[1]!, false)];
  return [holds ? term : B.not(term)];
}

/** A term that one of the literals equates with `v`, or a set or map of which it makes `v` a key. */
export function sourceOf(
  v: Variable,
  literals: readonly Term[],
  open: ReadonlySet<Variable>,
): { readonly equal?: Term; readonly keys?: Term } {
  const equal = literals
    .flatMap((literal) => (literal.op === "eq" ? bothWays(literal) : []))
    .find(([a, b]) => a === v && !mentions(b, open))?.[1];
  const keys = literals
    .map((literal) => (literal.op === "not" ? keyedBy(literal.args[0]!, false, v) : keyedBy(literal, true, v)))
    .find((table) => table && !mentions(table, open));
  return { equal, keys };
}

/** A condition without open variables. Where it is false, none of the terms depends on `v`. */
export function relevance(v: Variable, terms: readonly Term[], open: ReadonlySet<Variable>): Term {
  const done = new Map<Term, Term>();
  const known = (term: Term): boolean => !mentions(term, open) && isPlain(term);
  const reads = (term: Term): Term => {
    if (!freeIn(term).has(v)) return B.FALSE;
    if (term === v) return B.TRUE;
    if (!done.has(term)) done.set(term, through(term));
    return done.get(term)!;
  };
  /** Holds wherever the formula can have this outcome. */
  const may = (term: Term, holds: boolean): Term => B.and(...literalsOf(term, holds).filter(known));
  const through = (term: Term): Term => {
    const [a, b, c] = term.args as [Term, Term, Term];
    if (isBinder(term)) return relevance(v, term.args, new Set([...open, ...term.bound]));
    if (term.op === "ite") return B.or(reads(a), B.and(may(a, true), reads(b)), B.and(may(a, false), reads(c)));
    const any = B.or(...term.args.map(reads));
    if (term.op === "and") return B.and(may(term, true), any);
    return term.op === "or" || term.op === "implies" ? B.and(may(term, false), any) : any;
  };
  return B.or(...terms.map(reads));
}

/**
 * If a term uses the number `v` only as a key of tables and in comparisons, these tables and the numbers that it is
 * compared with. Beyond all their keys and all these numbers, on either side, the term has one value.
 */
export function landmarksOf(v: Variable, body: Term, open: ReadonlySet<Variable>): Term[] | undefined {
  const found = new Set<Term>();
  const seen = new Set<Term>();
  const mark = (term: Term, inner: ReadonlySet<Variable>): boolean => {
    if (!mentions(term, inner)) return Boolean(found.add(term));
    if (term.op === "ite") return term.args.slice(1).every((branch) => mark(branch, inner));
    return term.op === "store" && term.sort.kind === "table" && [0, 1].every((i) => mark(term.args[i]!, inner));
  };
  const visit = (term: Term, inner: ReadonlySet<Variable>): boolean => {
    if (!freeIn(term).has(v) || seen.has(term)) return true;
    if (term === v) return false;
    seen.add(term);
    const position = term.args.indexOf(v);
    const compared = term.op === "eq" || term.op === "lt" || term.op === "le";
    if (position >= 0 && (compared || term.op === "select")) {
      const other = term.args[1 - position]!;
      return !freeIn(other).has(v) && mark(other, inner);
    }
    if (term.op === "at" && position === 1) return mark(B.length(term.args[0]!), inner) && visit(term.args[0]!, inner);
    const deeper = isBinder(term) ? new Set([...inner, ...term.bound]) : inner;
    return term.args.every((arg) => visit(arg, deeper));
  };
  return visit(body, open) ? [...found] : undefined;
}
