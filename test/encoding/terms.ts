// Random terms over nested sorts. Each is made twice: through the constructors, and as a function on plain values.
import * as B from "../../dist/core/logic/build.js";
import * as S from "../../dist/core/logic/sort.js";
import { type Term, type Variable, variable } from "../../dist/core/logic/term.js";
import { type Data, Meaning, type Plain, type Table } from "./plain.js";

export type Environment = ReadonlyMap<Variable, Plain>;
export interface Made {
  readonly term: Term;
  value(environment: Environment): Plain;
}
type Maker = () => Made;

const { BOOL, INT, NAT } = S;
const OPAQUE = [S.opaque("A"), S.opaque("choice")];

function both<V extends Plain[]>(
  parts: readonly Made[],
  build: (...terms: Term[]) => Term,
  mean: (...values: V) => Plain,
): Made {
  return {
    term: build(...parts.map((part) => part.term)),
    value: (environment) => mean(...(parts.map((part) => part.value(environment)) as V)),
  };
}

const leaf = (v: Variable): Made => ({ term: v, value: (environment) => environment.get(v)! });
const under = (made: Made, environment: Environment, v: Variable, value: Plain): Plain =>
  made.value(new Map(environment).set(v, value));

export class Generator {
  readonly meaning: Meaning;
  /** The values of each opaque sort, as constants. */
  readonly elements: ReadonlyMap<S.Sort, readonly Variable[]>;
  /** The free variables, each with a closed term for its value. */
  readonly pins: ReadonlyMap<Variable, Made>;
  /** Declared sorts, with all their parts. */
  private readonly sorts: S.Sort[] = [BOOL, INT, NAT];
  private scope: readonly Variable[] = [];
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1);
    this.elements = new Map(
      OPAQUE.map((sort) => [
        sort,
        Array.from({ length: 1 + this.below(3) }, (_, i) => variable(`${sort.name}${i}`, sort)),
      ]),
    );
    this.meaning = new Meaning((sort) => this.elements.get(sort)!.length);
    const main = this.collection(1 + this.below(2));
    const add = (sort: S.Sort): void => {
      this.sorts.push(sort);
      S.partsOf(sort).forEach(add);
    };
    const outer = this.pick([main, main, S.optionOf(main, "null"), this.union(main, INT), S.setOf(main)]);
    add(outer);
    const free = [variable("select", S.erase(outer)), variable("y", S.erase(main)), variable("n", INT)];
    this.pins = new Map(free.map((v) => [v, this.literal(v.sort, 0)]));
    this.scope = free;
  }

  private below(n: number): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let t = Math.imul(this.state ^ (this.state >>> 15), 1 | this.state);
    t = (t + Math.imul(t ^ (t >>> 7), 61 | t)) ^ t;
    return ((t ^ (t >>> 14)) >>> 0) % n;
  }

  private pick<T>(options: readonly T[]): T {
    return options[this.below(options.length)]!;
  }

  private union(a: S.Sort, b: S.Sort): S.Sort {
    return S.unionOf(
      "kind",
      [a, b].map((sort, i) => ({ name: `v${i}`, fields: [{ name: "head", sort }] })),
    );
  }

  private collection(depth: number): S.Sort {
    const part = (): S.Sort => this.sort(depth - 1);
    const key = (): S.Sort =>
      this.pick([
        NAT,
        S.tupleOf([NAT, BOOL]),
        S.optionOf(NAT, "null"),
        S.listOf(NAT),
        S.setOf(NAT),
        ...OPAQUE,
        part(),
        part(),
      ]);
    return this.pick([
      () => S.listOf(part()),
      () => S.listOf(part()),
      () => S.setOf(key()),
      () => S.mapOf(key(), part()),
      () => S.totalOf(key(), part()),
      () => S.totalOf(key(), part()),
    ])();
  }

  private sort(depth: number): S.Sort {
    if (depth <= 0) return this.pick([BOOL, INT, NAT, S.enumOf(["a"]), S.enumOf(["a", "b"]), ...OPAQUE]);
    const part = (): S.Sort => this.sort(depth - 1);
    return this.pick([
      () => S.optionOf(part(), "null"),
      () => S.recordOf(["f", "g"].map((name) => ({ name, sort: part() }))),
      () => this.union(part(), part()),
      () => this.collection(depth),
      () => this.collection(depth),
    ])();
  }

  /** Names repeat, so that binders shadow each other and the free variables. */
  private binding(declared: S.Sort, make: (v: Variable) => Made): [Variable, Made] {
    const [v, outer] = [variable(this.pick(["y", "n", "k"]), declared), this.scope];
    this.scope = [...outer, v, v];
    const body = make(v);
    this.scope = outer;
    return [v, body];
  }

  /** A term that does not mention `v`. */
  private apart(v: Variable, sort: S.Sort, depth: number): Made {
    const outer = this.scope;
    this.scope = outer.filter((other) => other !== v);
    const made = this.term(sort, depth);
    this.scope = outer;
    return made;
  }

  private ite(test: Made, yes: Made, no: Made): Made {
    return { term: B.ite(test.term, yes.term, no.term), value: (env) => (test.value(env) ? yes : no).value(env) };
  }

  private equal(a: Made, b: Made): Made {
    return both([a, b], B.eq, (x, y) => this.meaning.equal(x, y, a.term.sort));
  }

  private store(table: Made, sort: S.TableSort, depth: number): Made {
    const parts = [table, this.term(sort.index, depth), this.term(sort.entry, depth)];
    return both(parts, B.store, (t: Table, key: Plain, entry: Plain) => ({
      ...t,
      entries: [...t.entries, [key, entry]],
    }));
  }

  private literal(sort: S.Sort, depth: number): Made {
    const part = (of: S.Sort): Made => this.term(of, depth - 1);
    if (sort.kind === "opaque") return leaf(this.pick(this.elements.get(sort)!));
    if (sort.kind === "list") {
      const items = Array.from({ length: this.below(3) }, () => part(sort.item));
      return both(
        items,
        (...terms) => B.list(sort.item, terms),
        (...values) => values,
      );
    }
    if (sort.kind === "data") {
      const variant = this.below(sort.variants.length);
      const parts = sort.variants[variant]!.fields.map((f) => part(f.sort));
      return both(
        parts,
        (...terms) => B.construct(sort, variant, terms),
        (...fields) => ({ variant, fields }),
      );
    }
    if (sort.kind === "table") {
      let table =
        sort.form === "total"
          ? both(
              [part(sort.entry)],
              (entry) => B.constantTable(sort, entry),
              (rest) => ({ entries: [], rest }),
            )
          : both(
              [],
              () => B.emptyTable(sort),
              () => this.meaning.first(sort),
            );
      for (let n = this.below(3); n > 0; n--) table = this.store(table, sort, depth - 1);
      return table;
    }
    const value = sort.kind === "bool" ? this.below(2) === 0 : this.pick([-2, -1, -1, 0, 0, 1, 1, 2]);
    return { term: typeof value === "boolean" ? B.bool(value) : B.int(value), value: () => value };
  }

  term(declared: S.Sort, depth: number): Made {
    const sort = S.erase(declared);
    const variables = this.scope.filter((v) => v.sort === sort).map((v) => () => leaf(v));
    const simple = [...variables, ...variables, () => this.literal(sort, depth)];
    if (depth <= 0) return this.pick(simple)();
    const kinds = [simple, this.reads(sort, depth - 1), this.general(sort, depth - 1)];
    const own = this.operations(sort, depth - 1);
    return this.pick(this.pick([...kinds, kinds[1]!, own, own, own].filter((makers) => makers.length > 0)))();
  }

  /** Says something about a collection. */
  formula(depth: number): Made {
    const sort = this.pick(this.sorts.slice(3));
    return this.below(3) === 0
      ? this.term(BOOL, depth + 1)
      : this.equal(this.term(sort, depth), this.term(sort, depth));
  }

  private general(sort: S.Sort, depth: number): Maker[] {
    const argument = (): Made => this.term(this.pick(this.sorts), depth);
    const ite = (): Made => this.ite(this.term(BOOL, depth), this.term(sort, depth), this.term(sort, depth));
    const call = (): Made => {
      const given = argument();
      const [v, body] = this.binding(given.term.sort, () => this.term(sort, depth));
      const term = B.call(B.define("distinct", [v], body.term), [given.term]);
      return { term, value: (env) => under(body, env, v, given.value(env)) };
    };
    const apply = (arg: Term): Term => B.apply({ name: "ite", parameters: [arg.sort], result: sort }, [arg]);
    return [ite, ite, call, call, () => both([argument()], apply, () => this.meaning.unspecified(sort))];
  }

  private reads(sort: S.Sort, depth: number): Maker[] {
    const { meaning } = this;
    return this.sorts.map(S.erase).flatMap((whole): Maker[] => {
      const container = (): Made => this.term(whole, depth);
      if (whole.kind === "list" && whole.item === sort)
        return [
          () =>
            both(
              [container(), this.term(INT, depth)],
              B.at,
              (xs: Plain[], i: number) => xs[i] ?? meaning.unspecified(sort),
            ),
        ];
      if (whole.kind === "table" && whole.entry === sort)
        return [
          () =>
            both([container(), this.term(whole.index, depth)], B.select, (t: Table, key: Plain) =>
              meaning.read(t, whole, key),
            ),
        ];
      if (whole.kind !== "data") return [];
      const read = (v: number, i: number): Made =>
        both(
          [container()],
          (x) => B.field(x, v, i),
          (x: Data) => (x.variant === v ? x.fields[i]! : meaning.unspecified(sort)),
        );
      return whole.variants.flatMap(({ fields }, v) =>
        fields.flatMap((f, i) => (f.sort === sort ? [() => read(v, i)] : [])),
      );
    });
  }

  private operations(sort: S.Sort, depth: number): Maker[] {
    const of = (...sorts: S.Sort[]): Made[] => sorts.map((each) => this.term(each, depth));
    if (sort.kind === "bool") return this.tests(depth);
    if (sort.kind === "table")
      return [
        () => this.store(this.term(sort, depth), sort, depth),
        ...(sort.form === "total" ? [() => this.tabulate(sort, depth)] : []),
      ];
    if (sort.kind === "list")
      return [
        () => both(of(sort, sort.item), B.push, (xs: Plain[], x: Plain) => [...xs, x]),
        () =>
          both(of(sort, INT, sort.item), B.update, (xs: Plain[], i: number, x: Plain) =>
            xs.map((old, k) => (k === i ? x : old)),
          ),
        () => {
          const size = this.term(INT, depth);
          const [i, body] = this.binding(this.pick([INT, NAT]), () => this.term(sort.item, depth));
          const value = (env: Environment): Plain =>
            Array.from({ length: size.value(env) as number }, (_, k) => under(body, env, i, k));
          return { term: B.generate(size.term, i, body.term), value };
        },
      ];
    if (sort.kind !== "int") return [];
    const dividing =
      (mean: (a: number, b: number) => number) =>
      (a: number, b: number): Plain =>
        b === 0 ? this.meaning.unspecified(INT) : mean(a, b) + 0;
    return [
      () => both(of(INT, INT), B.add, (a: number, b: number) => a + b),
      () => both(of(INT, INT), B.sub, (a: number, b: number) => a - b),
      () => both(of(INT, INT), B.mul, (a: number, b: number) => a * b + 0),
      () =>
        both(
          of(INT, INT),
          B.div,
          dividing((a, b) => Math.floor(a / b)),
        ),
      () =>
        both(
          of(INT, INT),
          B.rem,
          dividing((a, b) => a % b),
        ),
      ...this.sorts
        .filter((each) => each.kind === "list")
        .map((list) => () => both(of(list), B.length, (xs: Plain[]) => xs.length)),
    ];
  }

  /** Over many keys, the body singles one out. */
  private tabulate(sort: S.TableSort, depth: number): Made {
    const keys = this.meaning.all(sort.index);
    let [key, rest] = [] as Made[];
    const [k, body] = this.binding(sort.index, (v) => {
      if (keys) return this.term(sort.entry, depth);
      [key, rest] = [this.apart(v, sort.index, depth), this.apart(v, sort.entry, depth)];
      return this.ite(this.equal(leaf(v), key), this.term(sort.entry, depth), rest);
    });
    const value = (env: Environment): Plain => ({
      entries: (keys ?? [key!.value(env)]).map((each) => [each, under(body, env, k, each)] as const),
      rest: rest?.value(env) ?? this.meaning.first(sort.entry),
    });
    return { term: B.tabulate(sort, k, body.term), value };
  }

  private tests(depth: number): Maker[] {
    const of = (...sorts: S.Sort[]): Made[] => sorts.map((each) => this.term(each, depth));
    const sort = this.pick(this.sorts);
    const variant = sort.kind === "data" ? this.below(sort.variants.length) : -1;
    return [
      () => both(of(BOOL), B.not, (a) => !a),
      () => both(of(BOOL, BOOL), B.and, (a, b) => a && b),
      () => both(of(BOOL, BOOL), B.or, (a, b) => a || b),
      () => both(of(BOOL, BOOL), B.implies, (a, b) => !a || b),
      () => both(of(INT, INT), B.lt, (a, b) => a < b),
      () => both(of(INT, INT), B.le, (a, b) => a <= b),
      () => this.equal(...(of(sort, sort) as [Made, Made])),
      () => this.equal(...(of(sort, sort) as [Made, Made])),
      ...(variant < 0
        ? []
        : [
            () =>
              both(
                of(sort),
                (x) => B.is(x, variant),
                (x: Data) => x.variant === variant,
              ),
          ]),
      ...[1, 2, 3, 4].map(() => () => this.quantifier(sort, depth)),
    ];
  }

  /** Over a sort with few values, the indices of a list, the keys of a set or map, or what equals some term. */
  private quantifier(sort: S.Sort, depth: number): Made {
    const { meaning } = this;
    const inside = this.below(2) === 0 && (sort.kind === "list" || (sort.kind === "table" && sort.form !== "total"));
    const declared = !inside ? sort : sort.kind === "table" ? sort.index : NAT;
    const few = inside ? undefined : meaning.all(sort);
    let [source, guard] = [undefined, B.TRUE] as [Made | undefined, Term];
    const [v, body] = this.binding(declared, (bound) => {
      if (few) return this.term(BOOL, depth);
      source = this.apart(bound, sort, depth);
      guard = !inside
        ? B.eq(bound, source.term)
        : sort.kind === "list"
          ? B.lt(bound, B.length(source.term))
          : B.has(source.term, bound);
      if (!inside || sort.kind !== "list") return this.term(BOOL, depth);
      const item = both([source, leaf(bound)], B.at, (xs: Plain[], i: number) => xs[i]!);
      return this.equal(item, this.term(sort.item, depth));
    });
    const candidates = (whole: Plain): readonly Plain[] =>
      !inside
        ? [whole]
        : sort.kind === "table"
          ? meaning.members(whole as Table, sort)
          : [...(whole as Plain[]).keys()];
    const results = (env: Environment): Plain[] =>
      (few ?? candidates(source!.value(env)))
        .filter((x) => meaning.fits(x, declared))
        .map((x) => under(body, env, v, x));
    return this.below(2) === 0
      ? { term: B.forall([v], B.implies(guard, body.term)), value: (env) => results(env).every(Boolean) }
      : { term: B.exists([v], B.and(guard, body.term)), value: (env) => results(env).some(Boolean) };
  }
}
