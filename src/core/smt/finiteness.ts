/**
 * Sets and maps are finite, and SMT arrays need not be. That is harmless for a free variable, but a quantifier over
 * them must not reach the infinite ones. An uninterpreted `finite` guards it; true finiteness is one model of that.
 */
import { apply, emptyTable, forall, functionSymbol, implies, store } from "../logic/build.js";
import { hasBoundedKeys, isSetOrMap } from "../logic/finite.js";
import { everyPart } from "../logic/range.js";
import { BOOL, containsSort, erase, partsOf, type Sort, type TableSort } from "../logic/sort.js";
import { boundVariable, type Term } from "../logic/term.js";

/** Whether the sort is a set or map with an SMT value that is infinite, at any depth. */
function isUnbounded(sort: Sort, opaqueIsFinite: boolean): boolean {
  const isLarge = (s: Sort): boolean =>
    s.kind === "int" || s.kind === "list" || (s.kind === "opaque" && !opaqueIsFinite);
  return isSetOrMap(sort) && containsSort(sort, (part) => isSetOrMap(part) && containsSort(part.index, isLarge));
}

export function mayBeInfinite(sort: Sort): boolean {
  return isUnbounded(sort, false);
}

export class Finiteness {
  /** The sorts that some quantifier has needed a guard for. */
  private readonly guarded = new Set<TableSort>();

  /** `opaqueIsFinite` holds in a finite instance. */
  constructor(private readonly opaqueIsFinite: boolean) {}

  private readonly needsGuard = (sort: Sort): boolean => isUnbounded(sort, this.opaqueIsFinite);

  private finite(table: Term): Term {
    return apply(functionSymbol({ name: "is-finite", parameters: [table.sort], result: BOOL }), [table]);
  }

  guard(value: Term): Term {
    return everyPart(value, value.sort, this.needsGuard, (table) => {
      this.guarded.add(erase(table.sort as TableSort));
      return this.finite(table);
    });
  }

  /** What is finite: the given values, the empty table, and a finite one with one entry changed. Its keys are bounded. */
  facts(values: readonly Term[]): Term[] {
    const isGuarded = (sort: Sort): boolean => this.guarded.has(sort as TableSort);
    const closure = [...this.guarded].flatMap((sort) => {
      const [table, key, entry] = [
        boundVariable("table", sort),
        boundVariable("key", sort.index),
        boundVariable("entry", sort.entry),
      ];
      const flat = !partsOf(sort).some((part) => containsSort(part, this.needsGuard));
      return [
        this.finite(emptyTable(sort)),
        forall([table], implies(this.finite(table), hasBoundedKeys(table))),
        ...(flat
          ? [forall([table, key, entry], implies(this.finite(table), this.finite(store(table, key, entry))))]
          : []),
      ];
    });
    return this.guarded.size === 0
      ? []
      : [...closure, ...values.map((value) => everyPart(value, value.sort, isGuarded, (table) => this.finite(table)))];
  }
}
