import { BOOL, type DataSort, erase, NEVER, type OpaqueSort, type Sort, showSort } from "../sort.js";
import { internTerm, sortId, type Term } from "../term.js";
import { bool, expectSort, not, or, overBranches, TRUE } from "./boolean.js";

function dataSort(sort: Sort): DataSort {
  if (sort.kind !== "data") throw new Error(`not a data sort: ${showSort(sort)}`);
  return erase(sort);
}

const positions = new Map<Sort, Map<string, number>>();

/** The position of the variant with this name, or -1. */
export function variantNamed(sort: Sort, name: string): number {
  if (!positions.has(sort)) positions.set(sort, new Map(dataSort(sort).variants.map((v, i) => [v.name, i])));
  return positions.get(sort)!.get(name) ?? -1;
}

/** Some value about which nothing is known, but that it is the same for equal values `at`. */
export function unspecified(sort: Sort, ...at: readonly Term[]): Term {
  return internTerm({ op: "unspecified", sort: erase(sort), args: at }, String(sortId(erase(sort))));
}

export function element(sort: OpaqueSort, index: number): Term {
  return internTerm({ op: "element", sort, args: [], index }, `${sortId(sort)} ${index}`);
}

export function construct(declared: Sort, variant: number, args: readonly Term[] = []): Term {
  const sort = dataSort(declared);
  const fields = sort.variants[variant]?.fields;
  if (fields?.length !== args.length) throw new Error(`no such constructor of ${showSort(sort)}`);
  for (const [i, f] of fields.entries()) expectSort(args[i]!, f.sort);
  return internTerm({ op: "construct", sort, args, variant, field: 0 }, `${sortId(sort)} ${variant}`);
}

/** The member of an enumeration with this name. */
export function member(sort: Sort, name: string): Term {
  return construct(sort, variantNamed(sort, name));
}

/** Whether a conditional has a constructor in one of its branches, so that a test or a selection simplifies there. */
export function branchesConstruct(term: Term): boolean {
  if (term.op !== "ite") return false;
  const [, yes, no] = term.args;
  return yes!.op === "construct" || no!.op === "construct" || term.pointwise;
}

export function is(term: Term, variant: number): Term {
  const sort = dataSort(term.sort);
  if (sort.variants.length === 1) return bool(variant === 0);
  if (term.op === "construct") return bool(term.variant === variant);
  if (branchesConstruct(term)) return overBranches(term, `is ${variant}`, (branch) => is(branch, variant));
  if (sort.form === "option" && variant === 1) return not(is(term, 0));
  return internTerm({ op: "is", sort: BOOL, args: [term], variant, field: 0 }, String(variant));
}

/** Whether an enumeration's value is one of `names`. */
export function isOneOf(term: Term, names: ReadonlySet<string>): Term {
  const { variants } = dataSort(term.sort);
  if (term.op === "construct") return bool(names.has(variants[term.variant]!.name));
  const chosen = [...names].map((name) => variantNamed(term.sort, name)).filter((variant) => variant >= 0);
  return chosen.length === variants.length ? TRUE : or(...chosen.map((variant) => is(term, variant)));
}

export function field(term: Term, variant: number, position: number): Term {
  const sort = dataSort(term.sort).variants[variant]!.fields[position]!.sort;
  if (term.op === "construct" && term.variant === variant) return term.args[position]!;
  const key = `${variant} ${position}`;
  if (branchesConstruct(term)) return overBranches(term, `field ${key}`, (branch) => field(branch, variant, position));
  return internTerm({ op: "field", sort, args: [term], variant, field: position }, key);
}

export function none(option: Sort): Term {
  return construct(option, 0);
}

export function some(option: Sort, value: Term): Term {
  return dataSort(option).variants.length === 1 ? none(option) : construct(option, 1, [value]);
}

export function isSome(option: Term): Term {
  return is(option, 1);
}

export function unwrap(option: Term): Term {
  return dataSort(option.sort).variants.length === 1 ? unspecified(NEVER) : field(option, 1, 0);
}
