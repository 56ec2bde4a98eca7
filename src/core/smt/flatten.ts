/**
 * A second form of a query, in which a model that is written in a decidable fragment stays in it. Quantified records
 * are taken apart, reads go through updates, and a table that is only read becomes a function of its keys' parts.
 * Each step keeps a formula's value, if that function gives what the table holds.
 */
import * as B from "../logic/build.js";
import { inRange } from "../logic/range.js";
import type { DataSort, Sort, TableSort } from "../logic/sort.js";
import { fieldVariables, rewriter, substitute, unfolder } from "../logic/substitute.js";
import { displayNames, freeInAll, isBinder, subterms, type Term, type Variable } from "../logic/term.js";

/** A quantifier is not split into more cases than this. */
const MAX_CASES = 16;

const isComposite = (sort: Sort): sort is DataSort => sort.kind === "data" && sort.form !== "enum";

function quantified(op: "forall" | "exists", bound: readonly Variable[], body: Term, room = MAX_CASES): Term {
  const v = bound.find(({ declared }) => isComposite(declared) && declared.variants.length <= room);
  if (!v) return B[op](bound, body);
  const { variants } = v.declared as DataSort;
  const cases = variants.map(({ fields }, variant) => {
    const parts = fieldVariables(`${v.short}.`, fields, [body, ...bound]);
    const instance = substitute(body, new Map([[v, B.construct(v.sort, variant, parts)]]));
    return quantified(op, [...bound.filter((it) => it !== v), ...parts], instance, room / variants.length);
  });
  return (op === "forall" ? B.and : B.or)(...cases);
}

/** Values that together tell a key from all others. */
function partsOf(key: Term): Term[] {
  if (!isComposite(key.sort)) return [key];
  return key.sort.variants.flatMap(({ fields }, variant) => {
    const is = B.is(key, variant);
    const parts = fields.flatMap(({ sort }, i) => partsOf(B.ite(is, B.field(key, variant, i), B.unspecified(sort))));
    return variant === 0 ? parts : [is, ...parts];
  });
}

function readThroughUpdates(): (term: Term) => Term {
  const visit: (term: Term) => Term = rewriter((term) => {
    if (term.op === "forall" || term.op === "exists") return quantified(term.op, term.bound, term.args[0]!);
    const [table, key] = term.op === "select" ? term.args : [];
    const [a, b, c] = (table?.args ?? []) as [Term, Term, Term];
    if (table?.op === "ite") return visit(B.ite(a, B.select(b, key!), B.select(c, key!)));
    if (table?.op !== "store") return term;
    return visit(B.ite(B.and(B.eq(key!, b), inRange(key!, (table.sort as TableSort).index)), c, B.select(a, key!)));
  });
  return visit;
}

/** What is read, and the keys at which. */
function chainOf(term: Term, keys: readonly Term[] = []): [table: Term, keys: readonly Term[]] {
  return term.op === "select" ? chainOf(term.args[0]!, [term.args[1]!, ...keys]) : [term, keys];
}

export function flattened(formulas: readonly Term[]): Term[] {
  const terms = formulas.map(unfolder()).map(readThroughUpdates());
  const names = displayNames(freeInAll(terms));
  const tables = new Set<Term>(names.keys());
  for (const term of subterms(terms)) {
    if (isBinder(term)) for (const v of term.bound) tables.delete(v);
    for (const [i, arg] of term.args.entries())
      if (arg.sort.kind === "table" && (term.op !== "select" || i > 0)) tables.delete(chainOf(arg)[0]);
  }
  const apply = (term: Term): Term => {
    const [table, keys] = chainOf(term);
    if (keys.length === 0 || term.sort.kind === "table" || !tables.has(table)) return term;
    // No identifier has a hyphen, so this is none of the model's functions.
    const [name, args] = [`${names.get(table as Variable)}-at`, keys.flatMap(partsOf)];
    const symbol = B.functionSymbol({ name, parameters: args.map((it) => it.sort), result: term.sort });
    const within = (sort: Sort, [key, ...rest]: readonly Term[]): Term => {
      if (!key) return B.apply(symbol, args);
      const { index, entry } = sort as TableSort;
      return B.ite(inRange(key, index), within(entry, rest), rest.reduce(B.select, B.unspecified(entry, key)));
    };
    return within(table.sort, keys);
  };
  return terms.map(rewriter(apply));
}
