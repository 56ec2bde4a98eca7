/** Sorts in SMT-LIB: datatypes and arrays only, since the richer theories have given wrong answers. */
import { type DataSort, erase, type ListSort, payload, type Sort } from "../logic/sort.js";
import type { Names } from "./names.js";
import { layout, type Sexp } from "./sexp.js";

/** How many values each opaque sort has, when a query is about one finite instance. */
export type Sizes = (sort: Sort) => number;

export interface DataNames {
  readonly constructors: readonly string[];
  readonly selectors: readonly (readonly string[])[];
}

/** A list is a length and an array. What the array holds beyond the length means nothing. */
export interface ListNames {
  readonly make: string;
  /** As stored, and perhaps negative. */
  readonly size: string;
  readonly length: string;
  readonly items: string;
}

export class SortTable {
  /** In an order in which they can be given. */
  readonly declarations: string[] = [];
  private readonly known = new Map<Sort, Sexp>();
  private readonly datatypes = new Map<Sort, DataNames>();
  private readonly lists = new Map<Sort, ListNames>();

  constructor(
    private readonly names: Names,
    private readonly sourceNames: ReadonlyMap<Sort, string>,
    readonly sizes?: Sizes,
  ) {}

  of(declared: Sort): Sexp {
    const sort = erase(declared);
    if (!this.known.has(sort)) this.known.set(sort, this.declare(sort));
    return this.known.get(sort)!;
  }

  /** Of a data sort, or of an opaque sort in a finite instance. */
  data(sort: Sort): DataNames {
    this.of(sort);
    return this.datatypes.get(erase(sort))!;
  }

  list(sort: Sort): ListNames {
    this.of(sort);
    return this.lists.get(erase(sort))!;
  }

  /** A word for the sort, to build names from. */
  word(sort: Sort): string {
    if (sort.kind === "table")
      return `${{ set: "Set", map: "Map", total: "Record" }[sort.form]}.${this.word(sort.index)}`;
    return this.of(sort) as string;
  }

  private declare(sort: Sort): Sexp {
    switch (sort.kind) {
      case "bool":
        return "Bool";
      case "int":
        return "Int";
      case "table":
        return ["Array", this.of(sort.index), this.of(sort.entry)];
      case "list":
        return this.declareList(sort);
      case "data":
        return this.declareData(sort);
      case "opaque": {
        const name = this.names.fresh(sort.name);
        if (!this.sizes) this.declarations.push(`(declare-sort ${name} 0)`);
        else
          this.datatype(
            sort,
            name,
            Array.from({ length: this.sizes(sort) }, (_, i) => [this.names.fresh(`${name}.${i}`), []]),
          );
        return name;
      }
    }
  }

  private datatype(
    sort: Sort,
    name: string,
    variants: readonly (readonly [string, readonly (readonly [string, Sexp])[]])[],
  ): void {
    this.declarations.push(
      layout(["declare-datatypes", [[name, "0"]], [variants.map(([made, fields]) => [made, ...fields])]]),
    );
    this.datatypes.set(sort, {
      constructors: variants.map(([made]) => made),
      selectors: variants.map(([, fields]) => fields.map(([selector]) => selector)),
    });
  }

  private declareData(sort: DataSort): string {
    const written =
      this.sourceNames.get(sort) ?? [...this.sourceNames].find(([declared]) => erase(declared) === sort)?.[1];
    const base =
      sort.form === "option" ? `${this.word(payload(sort))}.or.${sort.variants[0]!.name}` : (written ?? sort.form);
    const name = this.names.fresh(
      base.replace(/(^|\.)([a-z])([^.]*)$/, (all, dot: string, first: string, rest: string) =>
        sort.form === "option" ? all : dot + first.toUpperCase() + rest,
      ),
    );
    const variants = sort.variants.map((variant) => {
      const made = this.names.fresh(
        sort.form === "option" ? `${variant.name}.${this.word(payload(sort))}` : `${name}.${variant.name}`,
      );
      const owner = sort.variants.length > 1 ? made : name;
      return [
        made,
        variant.fields.map((f) => [this.names.fresh(`${owner}.${f.name}`), this.of(f.sort)] as const),
      ] as const;
    });
    this.datatype(sort, name, variants);
    return name;
  }

  private declareList(sort: ListSort): string {
    const name = this.names.fresh(`List.${this.word(sort.item)}`);
    const [make, size, items, length] = ["make", "size", "items", "length"].map((part) =>
      this.names.fresh(`${name}.${part}`),
    ) as [string, string, string, string];
    const array = ["Array", "Int", this.of(sort.item)];
    this.datatype(sort, name, [
      [
        make,
        [
          [size, "Int"],
          [items, array],
        ],
      ],
    ]);
    // Cutting the size off at zero makes every value of the datatype a list, so no quantifier needs a guard.
    this.declarations.push(
      layout(["define-fun", length, [["xs", name]], "Int", ["ite", ["<", [size, "xs"], "0"], "0", [size, "xs"]]]),
    );
    this.lists.set(sort, { make, size, length, items });
    return name;
  }
}
