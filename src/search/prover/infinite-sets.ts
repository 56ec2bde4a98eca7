/** Finds the assumptions that may ask a set or map for infinitely many keys, which a solver often cannot refute. */
import { conjuncts } from "../../core/logic/build.js";
import { isSetOrMap } from "../../core/logic/finite.js";
import { containsSort, NAT } from "../../core/logic/sort.js";
import { unfolder } from "../../core/logic/substitute.js";
import { type Binder, freeIn, isBinder, subterms, type Term, type Variable } from "../../core/logic/term.js";
import type { Formula } from "../../core/obligations/obligation.js";

/** Whether a formula is asserted, denied, or both. */
type Sign = 1 | -1 | 0;

/** For each bound variable, the universal ones with infinitely many values that it varies with. */
type Sources = ReadonlyMap<Variable, readonly Variable[]>;

function sourcesOf(term: Term, sources: Sources): Variable[] {
  return [...freeIn(term)].flatMap((v) => sources.get(v) ?? []);
}

/** A variable that a test equates with a term, or a `Nat` that it puts below one, varies only as that term does. */
function narrowed(sources: Sources, tests: readonly Term[]): Sources {
  const result = new Map(sources);
  for (const { op, args } of tests) {
    const [v, limit] = args as [Term, Term];
    if ((op !== "eq" && op !== "lt" && op !== "le") || v.op !== "variable") continue;
    if ((op === "eq" || v.declared === NAT) && result.get(v)?.includes(v)) result.set(v, sourcesOf(limit, result));
  }
  return result;
}

function inside({ op, bound }: Binder, sign: Sign, sources: Sources): Sources {
  const isWitness = (op === "exists" && sign === 1) || (op === "forall" && sign === -1);
  const isLarge = (v: Variable): boolean => containsSort(v.sort, ({ kind }) => kind === "int" || kind === "list");
  const of = (v: Variable): Variable[] => (isWitness ? [...sources.values()].flat() : isLarge(v) ? [v] : []);
  return new Map([...sources, ...bound.map((v) => [v, of(v)] as const)]);
}

function mayFill(whole: Term): boolean {
  const seen = new Map<Sources, Set<string>>();
  const visit = (term: Term, sign: Sign, sources: Sources): boolean => {
    const known = seen.get(sources) ?? seen.set(sources, new Set()).get(sources)!;
    if (known.has(`${term.id} ${sign}`)) return false;
    known.add(`${term.id} ${sign}`);
    const [a, b] = term.args as [Term, Term];
    const opposite = (0 - sign) as Sign;
    if (isBinder(term)) return visit(a, term.sort.kind === "bool" ? sign : 0, inside(term, sign, sources));
    if (term.op === "not" || (term.op === "is" && a.op === "select" && isSetOrMap(a.args[0]!.sort)))
      return visit(a, opposite, sources);
    if (term.op === "implies") return visit(a, opposite, sources) || visit(b, sign, narrowed(sources, conjuncts(a)));
    if (term.op === "or") return term.args.some((arg) => visit(arg, sign, sources));
    if (term.op === "and") return term.args.some((arg) => visit(arg, sign, narrowed(sources, term.args)));
    if (term.op === "eq" && a.sort.kind === "bool")
      return visit(a, 0, narrowed(sources, conjuncts(b))) || visit(b, 0, narrowed(sources, conjuncts(a)));
    // Each value of an argument or index may have a set of its own.
    if (term.op === "select" && isSetOrMap(a.sort) && sign !== -1)
      if (sourcesOf(b, sources).some((v) => !a.args.includes(v))) return true;
    return term.args.some((arg) => visit(arg, 0, sources));
  };
  return visit(unfolder()(whole), 1, new Map());
}

/** Those that may, with all that share a variable or function with them. */
export function suspects(assume: readonly Formula[]): Formula[] {
  const symbolsOf = ({ term }: Formula): unknown[] => [
    ...freeIn(term),
    ...[...subterms([term])].flatMap((part): unknown[] => (part.op === "apply" ? [part.symbol] : [])),
  ];
  const found = new Set(assume.filter(({ role, term }) => role !== "range" && mayFill(term)));
  // The loop also reaches what it adds.
  for (const formula of found) {
    const symbols = new Set(symbolsOf(formula));
    for (const other of assume) if (symbolsOf(other).some((symbol) => symbols.has(symbol))) found.add(other);
  }
  return assume.filter((formula) => found.has(formula));
}
