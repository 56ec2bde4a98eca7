/** Where a quantifier's body can matter: what its guards say about each bound number. */
import { add, int, not, ONE, offsetOf, sub, ZERO } from "../../core/logic/build.js";
import { NAT } from "../../core/logic/sort.js";
import { unfold } from "../../core/logic/substitute.js";
import { type Binder, mentions, type Term, type Variable } from "../../core/logic/term.js";

/** Outside these bounds the body is true of a `forall`, and false of an `exists`. None mentions a bound variable. */
export interface Bounds {
  /** Inclusive. */
  readonly lower: readonly Term[];
  readonly upper: readonly Term[];
  /** A set or map of which the variable must be a key. */
  readonly within?: Term;
}

/** Formulas that must all hold for `term` to have the value `outcome`. */
function necessary(term: Term, outcome: boolean): Term[] {
  if (term.op === "call") return necessary(unfold(term), outcome);
  if (term.op === "not") return necessary(term.args[0]!, !outcome);
  if (term.op === (outcome ? "and" : "or")) return term.args.flatMap((arg) => necessary(arg, outcome));
  if (term.op === "implies" && !outcome) return [...necessary(term.args[0]!, true), ...necessary(term.args[1]!, false)];
  return [outcome ? term : not(term)];
}

/** A guard as pairs `a <= b`. */
function orderings(guard: Term): [Term, Term][] {
  const atom = guard.op === "not" ? guard.args[0]! : guard;
  const [a, b] = atom.args as [Term, Term];
  if (atom.op === "eq" && atom === guard && a.sort.kind === "int")
    return [
      [a, b],
      [b, a],
    ];
  if (atom.op === "lt") return [atom === guard ? [add(a, ONE), b] : [b, a]];
  return atom.op === "le" ? [atom === guard ? [a, b] : [add(b, ONE), a]] : [];
}

const known = new WeakMap<Binder, Map<Variable, Bounds>>();

export function boundsOf(binder: Binder): ReadonlyMap<Variable, Bounds> {
  if (known.has(binder)) return known.get(binder)!;
  const bound = new Set(binder.bound);
  const guards = necessary(binder.args[0]!, binder.op === "exists");
  const pairs = guards.flatMap(orderings);
  const limits = (v: Term, side: 0 | 1, seen: readonly Term[]): Term[] => [
    ...(side === 1 && v.op === "variable" && v.declared === NAT ? [ZERO] : []),
    ...pairs.flatMap((pair) => {
      const [[base, offset], [other, shift]] = [offsetOf(pair[side]), offsetOf(pair[1 - side]!)];
      if (base !== v || seen.includes(other)) return [];
      const ends = !mentions(other, bound) ? [other] : other.op === "variable" ? limits(other, side, [...seen, v]) : [];
      return ends.map((end) => sub(end, int(offset - shift)));
    }),
  ];
  const keyed = (v: Variable): Term | undefined =>
    guards
      .map((guard) =>
        guard.op === "not" && guard.args[0]!.op === "is" && guard.args[0]!.variant === 0
          ? guard.args[0]!.args[0]!
          : guard,
      )
      .find(
        ({ op, args: [table, key] }) =>
          op === "select" &&
          key === v &&
          table!.sort.kind === "table" &&
          table!.sort.form !== "total" &&
          !mentions(table!, bound),
      )?.args[0];
  known.set(
    binder,
    new Map(binder.bound.map((v) => [v, { lower: limits(v, 1, [v]), upper: limits(v, 0, [v]), within: keyed(v) }])),
  );
  return known.get(binder)!;
}
