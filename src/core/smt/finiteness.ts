/**
 * Sets and maps are finite, and SMT arrays need not be. That is harmless for a free variable, but a quantifier over
 * them must not reach the infinite ones. An uninterpreted `finite` guards it; true finiteness is one model of that.
 */
import { apply, emptyTable, forall, functionSymbol } from "../logic/build.js";
import { hasBoundedKeys, isSetOrMap } from "../logic/finite.js";
import { everyPart } from "../logic/range.js";
import { BOOL, containsSort, erase, type Sort, type TableSort } from "../logic/sort.js";
import { boundVariable, freeIn, freeInAll, subterms, type Term } from "../logic/term.js";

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

  /**
   * What is finite has bounded keys. Finite are the empty table, and the variables, updates and results of functions in
   * `formulas`. No axiom speaks of all updates: from one, Z3 has derived contradictions that were none.
   */
  facts(formulas: readonly Term[]): Term[] {
    if (this.guarded.size === 0) return [];
    const free = freeInAll(formulas);
    const isGuarded = (sort: Sort): boolean => this.guarded.has(sort as TableSort);
    const general = [...this.guarded].flatMap((sort) => {
      const table = boundVariable("table", sort);
      return [this.finite(emptyTable(sort)), forall([table], hasBoundedKeys(table))];
    });
    const made = [...subterms(formulas)].filter(({ op }) => op === "store" || op === "apply");
    const particular = [...free, ...made].map((value) =>
      forall(
        [...freeIn(value)].filter((v) => !free.has(v)),
        everyPart(value, value.sort, isGuarded, (table) => this.finite(table)),
      ),
    );
    return [...general, ...particular];
  }
}
