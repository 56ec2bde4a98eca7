/** The value of a term in a finite instance. It is plain and exact, so that it can check what a solver says. */

import { floorDivide } from "../../core/logic/build.js";
import { erase, type Sort, type TableSort } from "../../core/logic/sort.js";
import { type Binder, type FunctionSymbol, freeIn, subterms, type Term, type Variable } from "../../core/logic/term.js";
import { boundsOf } from "./bounds.js";
import { defaultValue, type TableValue, type Value } from "./value.js";

export interface World {
  /** How many values an opaque sort has. */
  size(sort: Sort): number;
  apply(symbol: FunctionSymbol, args: readonly Value[]): Value;
  /** The numbers at which to try a quantifier that its guards do not bound. */
  readonly numbers: readonly bigint[];
}

export type Environment = ReadonlyMap<Variable, Value>;
type Data = Extract<Value, { kind: "data" }>;
type List = Extract<Value, { kind: "list" }>;

/** More values than this are not gone through one by one. */
const MAX_DOMAIN = 20_000;

function product<T>(choices: readonly (readonly T[])[]): T[][] | undefined {
  if (choices.reduce((count, options) => count * options.length, 1) > MAX_DOMAIN) return undefined;
  return choices.reduce<T[][]>(
    (tuples, options) => tuples.flatMap((tuple) => options.map((option) => [...tuple, option])),
    [[]],
  );
}

/** All values of a sort, unless they are too many. */
export function valuesOf(sort: Sort, size: World["size"]): Value[] | undefined {
  const all = (sorts: readonly Sort[]): Value[][] | undefined => {
    const options = sorts.map((part) => valuesOf(part, size));
    return options.every((values) => values !== undefined) ? product(options) : undefined;
  };
  if (sort.kind === "bool") return [false, true];
  if (sort.kind === "opaque")
    return Array.from({ length: size(sort) }, (_, index) => ({ kind: "element", sort, index }));
  if (sort.kind === "data") {
    const variants = sort.variants.map((v, variant) =>
      all(v.fields.map((f) => f.sort))?.map((fields): Value => ({ kind: "data", sort, variant, fields })),
    );
    return variants.every((values) => values !== undefined) ? variants.flat() : undefined;
  }
  const keys = sort.kind === "table" ? valuesOf(sort.index, size) : undefined;
  if (sort.kind !== "table" || !keys) return undefined;
  return all(keys.map(() => sort.entry))?.map((entries) => ({
    kind: "table",
    sort,
    entries: keys.map((key, i) => [key, entries[i]!]),
  }));
}

/** Whether every `Nat` in a value of the declared sort is not negative. */
function isInRange(value: Value, sort: Sort): boolean {
  if (erase(sort) === sort) return true;
  if (sort.kind === "list") return (value as List).items.every((item) => isInRange(item, sort.item));
  if (sort.kind === "data") {
    const { variant, fields } = value as Data;
    return fields.every((field, i) => isInRange(field, sort.variants[variant]!.fields[i]!.sort));
  }
  if (sort.kind !== "table") return (value as bigint) >= 0n;
  const { entries, otherwise } = value as TableValue;
  const isAbsent = (entry: Value): boolean =>
    sort.form !== "total" && (entry === false || (entry as Data).variant === 0);
  return (
    entries.every(([key, entry]) => isAbsent(entry) || (isInRange(key, sort.index) && isInRange(entry, sort.entry))) &&
    (otherwise === undefined || isInRange(otherwise, sort.entry))
  );
}

/** The terms from outside a quantifier that its variable is said to equal or not. */
function comparedWith(binder: Binder, v: Variable): Term[] {
  return [...subterms([binder])]
    .flatMap((term) => (term.op === "eq" && term.args.includes(v) ? term.args : []))
    .filter((side) => [...freeIn(side)].every((it) => freeIn(binder).has(it)));
}

export class Evaluator {
  /** Set once a result has rested on trying some, not all, of infinitely many values. */
  sampled = false;

  constructor(private readonly world: World) {}

  equal(a: Value, b: Value): boolean {
    if (typeof a !== "object" || typeof b !== "object") return a === b;
    const each = (xs: readonly Value[], ys: readonly Value[]): boolean =>
      xs.length === ys.length && xs.every((x, i) => this.equal(x, ys[i]!));
    if (a.kind === "element") return a.index === (b as typeof a).index;
    if (a.kind === "data") return a.variant === (b as Data).variant && each(a.fields, (b as Data).fields);
    if (a.kind === "list") return each(a.items, (b as List).items);
    const other = b as TableValue;
    const all = valuesOf(a.sort.index, this.world.size);
    const keys = all ?? [...a.entries, ...other.entries].map(([key]) => key);
    return (
      keys.every((key) => this.equal(this.lookup(a, key), this.lookup(other, key))) &&
      (all !== undefined || this.equal(a.otherwise!, other.otherwise!))
    );
  }

  lookup(table: TableValue, key: Value): Value {
    if (!isInRange(key, erase(table.sort).index)) return defaultValue(table.sort.entry);
    return table.entries.find(([known]) => this.equal(known, key))?.[1] ?? table.otherwise!;
  }

  evaluate(term: Term, environment: Environment): Value {
    const done = new Map<Term, Value>();
    const visit = (part: Term): Value => {
      if (!done.has(part)) done.set(part, this.step(part, environment, visit));
      return done.get(part)!;
    };
    return visit(term);
  }

  /** Values of a quantifier's variables that settle it: a counterexample to a `forall`, a witness of an `exists`. */
  witness(binder: Binder, environment: Environment): Environment | undefined {
    const domains = binder.bound.map((v) => this.domain(binder, v, environment));
    let tried = 0;
    const search = (i: number, inner: Environment): Environment | undefined => {
      if (i === domains.length)
        return tried++ < MAX_DOMAIN * 10 && this.evaluate(binder.args[0]!, inner) === (binder.op === "exists")
          ? inner
          : undefined;
      for (const value of domains[i]!.values) {
        const found = search(i + 1, new Map(inner).set(binder.bound[i]!, value));
        if (found || tried > MAX_DOMAIN * 10) return found;
      }
      return undefined;
    };
    const found = search(0, environment);
    this.sampled ||=
      !found &&
      (tried > MAX_DOMAIN * 10 ||
        (domains.some((domain) => !domain.complete) &&
          domains.every((domain) => domain.values.length > 0 || !domain.complete)));
    return found;
  }

  private domain(
    binder: Binder,
    v: Variable,
    environment: Environment,
  ): { values: readonly Value[]; complete: boolean } {
    const all = valuesOf(v.declared, this.world.size);
    if (all) return { values: all, complete: true };
    const { lower, upper, within } = boundsOf(binder).get(v)!;
    const [lows, highs] = [lower, upper].map((ends) =>
      ends.map((end) => this.evaluate(end, environment) as bigint),
    ) as [bigint[], bigint[]];
    const fits = (n: Value): boolean =>
      lows.every((low) => low <= (n as bigint)) && highs.every((high) => (n as bigint) <= high);
    if (within)
      return {
        values: (this.evaluate(within, environment) as TableValue).entries
          .map(([key]) => key)
          .filter((key) => fits(key) && isInRange(key, v.declared)),
        complete: true,
      };
    const [low, high] = [lows.toSorted((a, b) => (a < b ? 1 : -1))[0], highs.toSorted((a, b) => (a < b ? -1 : 1))[0]];
    if (low === undefined || high === undefined || high - low > MAX_DOMAIN) {
      const named = comparedWith(binder, v).map((term) => this.evaluate(term, environment));
      const values = new Set([...this.samples(v.declared), ...named.filter((it) => isInRange(it, v.declared))]);
      return { values: [...values].filter(fits), complete: false };
    }
    return {
      values: Array.from({ length: Math.max(0, Number(high - low) + 1) }, (_, i) => low + BigInt(i)),
      complete: true,
    };
  }

  private samples(sort: Sort): readonly Value[] {
    if (sort.kind === "int") return this.world.numbers.filter((n) => !sort.natural || n >= 0n);
    if (sort.kind === "list")
      return [defaultValue(sort), ...this.samples(sort.item).map((item): Value => ({ kind: "list", items: [item] }))];
    if (sort.kind !== "data") return valuesOf(sort, this.world.size) ?? [defaultValue(sort)];
    return sort.variants.flatMap(({ fields }, variant) =>
      (product(fields.map((f) => this.samples(f.sort))) ?? []).map(
        (values): Value => ({ kind: "data", sort, variant, fields: values }),
      ),
    );
  }

  private tabulate(binder: Binder, environment: Environment): Value {
    const sort = binder.sort as TableSort;
    const at = (key: Value): Value => this.evaluate(binder.args[0]!, new Map(environment).set(binder.bound[0]!, key));
    const all = valuesOf(sort.index, this.world.size);
    if (all) return { kind: "table", sort, entries: all.map((key) => [key, at(key)]) };
    // Between the numbers that the world knows, the entry is taken to be the one beyond them all.
    const far = sort.index.kind === "int" ? this.world.numbers.reduce((sum, n) => sum + n * n, 1000n) : undefined;
    const isSparse = far === undefined && sort.form !== "total";
    const otherwise = isSparse ? defaultValue(sort.entry) : at(far ?? defaultValue(sort.index));
    const entries = this.samples(sort.index)
      .map((key) => [key, at(key)] as const)
      .filter(([, entry]) => !this.equal(entry, otherwise));
    this.sampled ||= freeIn(binder.args[0]!).has(binder.bound[0]!);
    return { kind: "table", sort, entries, otherwise };
  }

  private step(term: Term, environment: Environment, of: (part: Term) => Value): Value {
    const [a, b, c] = term.args as [Term, Term, Term];
    const number = (part: Term): bigint => of(part) as bigint;
    const items = (): readonly Value[] => (of(a) as List).items;
    const list = (values: readonly Value[]): Value => ({ kind: "list", items: values });
    switch (term.op) {
      case "variable":
        return environment.get(term) ?? defaultValue(term.sort);
      case "literal":
        return term.value;
      case "element":
        return { kind: "element", sort: term.sort as Sort & { kind: "opaque" }, index: term.index };
      case "unspecified":
        return defaultValue(term.sort);
      case "not":
        return !of(a);
      case "and":
        return term.args.every((arg) => of(arg) === true);
      case "or":
        return term.args.some((arg) => of(arg) === true);
      case "implies":
        return !of(a) || of(b);
      case "ite":
        return of(a) ? of(b) : of(c);
      case "eq":
        return this.equal(of(a), of(b));
      case "lt":
        return number(a) < number(b);
      case "le":
        return number(a) <= number(b);
      case "add":
        return number(a) + number(b);
      case "sub":
        return number(a) - number(b);
      case "mul":
        return number(a) * number(b);
      case "div":
        return number(b) === 0n ? 0n : floorDivide(number(a), number(b));
      case "rem":
        return number(b) === 0n ? 0n : number(a) % number(b);
      case "construct":
        return { kind: "data", sort: term.sort as Data["sort"], variant: term.variant, fields: term.args.map(of) };
      case "is":
        return (of(a) as Data).variant === term.variant;
      case "field":
        return (of(a) as Data).variant === term.variant ? (of(a) as Data).fields[term.field]! : defaultValue(term.sort);
      case "select":
        return this.lookup(of(a) as TableValue, of(b));
      case "store": {
        const table = of(a) as TableValue;
        if (!isInRange(of(b), erase(table.sort).index)) return table;
        const known = table.entries.findIndex(([key]) => this.equal(key, of(b)));
        return {
          ...table,
          entries: known < 0 ? [...table.entries, [of(b), of(c)]] : table.entries.with(known, [of(b), of(c)]),
        };
      }
      case "list":
        return list(term.args.map(of));
      case "length":
        return BigInt(items().length);
      case "at":
        return items()[Number(number(b))] ?? defaultValue(term.sort);
      case "update":
        return list(items().map((item, i) => (BigInt(i) === number(b) ? of(c) : item)));
      case "push":
        return list([...items(), of(b)]);
      case "generate": {
        const size = Math.min(Number(number(b)), MAX_DOMAIN);
        this.sampled ||= size === MAX_DOMAIN;
        return list(
          Array.from({ length: size }, (_, i) => this.evaluate(a, new Map(environment).set(term.bound[0]!, BigInt(i)))),
        );
      }
      case "tabulate":
        return this.tabulate(term, environment);
      case "forall":
        return this.witness(term, environment) === undefined;
      case "exists":
        return this.witness(term, environment) !== undefined;
      case "apply":
        return this.world.apply(term.symbol, term.args.map(of));
      case "call":
        return this.evaluate(
          term.definition.body,
          new Map(term.definition.parameters.map((v, i) => [v, of(term.args[i]!)])),
        );
    }
  }
}
