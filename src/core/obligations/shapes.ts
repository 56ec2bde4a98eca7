/** Help for goals that ask for a value, which Z3 cannot find by itself if it is a collection or must avoid one. */
import * as B from "../logic/build.js";
import { INT, NAT, payload } from "../logic/sort.js";
import { substitute } from "../logic/substitute.js";
import { boundVariable, freeIn, subterms, type Term, type Variable } from "../logic/term.js";

/** The simplest values of a collection, each over variables for its entries. */
function smallShapes(v: Variable, around: Term): { parts: Variable[]; value: Term }[] {
  const sort = v.declared;
  if (sort.kind === "list") {
    const items = ["first", "second"].map((name) => boundVariable(name, sort.item, [around]));
    const size = boundVariable("size", NAT, [around]);
    return [
      ...[0, 1, 2].map((n) => ({ parts: items.slice(0, n), value: B.list(sort.item, items.slice(0, n)) })),
      { parts: [size, items[0]!], value: B.generate(size, boundVariable("_", INT), items[0]!) },
    ];
  }
  if (sort.kind !== "table") return [];
  if (sort.form === "total") {
    const entry = boundVariable("entry", sort.entry, [around]);
    return [{ parts: [entry], value: B.constantTable(sort, entry) }];
  }
  const empty = B.emptyTable(sort);
  const key = boundVariable("key", sort.index, [around]);
  const entry = sort.form === "map" ? [boundVariable("entry", payload(sort.entry), [around])] : [];
  const single = B.store(empty, key, entry[0] ? B.some(sort.entry, entry[0]) : B.TRUE);
  return [
    { parts: [], value: empty },
    { parts: [key, ...entry], value: single },
  ];
}

/** An equivalent goal, in which an `exists` over collections first tries the simplest ones, and those at hand. */
export function withSmallWitnesses(goal: Term): Term {
  if (goal.op === "and") return B.and(...goal.args.map(withSmallWitnesses));
  if (goal.op === "implies") return B.implies(goal.args[0]!, withSmallWitnesses(goal.args[1]!));
  if (goal.op !== "exists") return goal;
  const body = goal.args[0]!;
  const collection = goal.bound.find((v) => smallShapes(v, body).length > 0);
  if (!collection) return goal;
  const others = goal.bound.filter((v) => v !== collection);
  const instance = ({ parts, value }: { parts: Variable[]; value: Term }): Term =>
    B.exists(parts, B.exists(others, substitute(body, new Map([[collection, value]]))));
  const atHand = [...freeIn(goal)].flatMap((v) => (v.declared === collection.declared ? { parts: [], value: v } : []));
  return B.or(...[...smallShapes(collection, body), ...atHand].map(instance), goal);
}

/** Whether a goal asks for a number. */
export function seeksNumber(goal: Term): boolean {
  return [...subterms([goal])].some((term) => term.op === "exists" && term.bound.some((v) => v.sort === INT));
}
