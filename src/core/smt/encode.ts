/** Terms as SMT-LIB expressions, with the declarations that they need. */
import * as B from "../logic/build.js";
import { displayNames } from "../logic/print.js";
import { inRange } from "../logic/range.js";
import { type DataSort, INT, type ListSort, NAT, type Sort, type TableSort } from "../logic/sort.js";
import { substitute, unfold } from "../logic/substitute.js";
import {
  type Binder,
  boundVariable,
  type Definition,
  type FunctionSymbol,
  freeIn,
  freeInAll,
  subterms,
  type Term,
  type Variable,
  variable,
} from "../logic/term.js";
import { Finiteness } from "./finiteness.js";
import { comment, Names } from "./names.js";
import { layout, type Sexp } from "./sexp.js";
import { isLoose, type Sizes, SortTable } from "./sorts.js";

/** An expression of more nodes than this is written once, under a name, if it occurs twice. */
const SHARE_ABOVE = 40;

const OPERATORS: Readonly<Record<string, string>> = {
  not: "not",
  and: "and",
  or: "or",
  implies: "=>",
  ite: "ite",
  lt: "<",
  le: "<=",
  add: "+",
  sub: "-",
  mul: "*",
};

const HELPERS = {
  floordiv: ["div, which rounds down", "(ite (> b 0) (div a b) (div (- a) (- b)))"],
  remainder: [
    "JavaScript's %, with the dividend's sign; the first two cases spare the solver non-linear reasoning",
    "(ite (and (<= 0 a) (< a b)) a\n  (ite (and (<= b a) (< a (* 2 b))) (- a b)\n  (ite (>= a 0) (mod a b) (- (mod (- a) b)))))",
  ],
} as const;

function sizeOf(sexp: Sexp, sizes: WeakMap<object, number>): number {
  if (typeof sexp === "string") return 1;
  if (!sizes.has(sexp))
    sizes.set(
      sexp,
      sexp.reduce((sum: number, part) => sum + sizeOf(part, sizes), 0),
    );
  return sizes.get(sexp)!;
}

export class Encoder {
  readonly names = new Names();
  readonly sorts: SortTable;
  readonly finiteness: Finiteness;
  /** Constants, functions and abbreviations, each after what it uses. */
  readonly declarations: string[] = [];
  readonly constants = new Map<Variable, string>();
  readonly functions = new Map<FunctionSymbol, string>();
  /** Terms to write by a name that is already defined. */
  aliases: ReadonlyMap<Term, string> = new Map();
  private readonly bound = new Map<Variable, string>();
  private readonly defined = new Map<unknown, string>();
  private readonly references = new Map<Term, number>();
  private readonly sizes = new WeakMap<object, number>();
  private encoded = new Map<Term, Sexp>();
  private readonly rigid: ReadonlySet<Variable>;
  private readonly parameters = new Set<Variable>();

  constructor(roots: readonly Term[], sortNames: ReadonlyMap<Sort, string>, sizes?: Sizes) {
    this.sorts = new SortTable(this.names, sortNames, sizes);
    this.finiteness = new Finiteness(sizes !== undefined);
    this.rigid = freeInAll(roots);
    for (const [v, name] of displayNames(this.rigid)) this.constants.set(v, this.names.fresh(name));
    for (const [v, name] of this.constants)
      this.declarations.push(layout(["declare-const", name, this.sorts.of(v.sort)]));
    const all = [...subterms(roots)];
    for (const term of [...roots, ...all.flatMap((t) => t.args)])
      this.references.set(term, (this.references.get(term) ?? 0) + 1);
  }

  /** From here on, these terms are written by name. */
  alias(aliases: ReadonlyMap<Term, string>): void {
    this.aliases = aliases;
    this.encoded = new Map();
  }

  term(term: Term): Sexp {
    let sexp = this.aliases.get(term) ?? this.encoded.get(term);
    if (sexp) return sexp;
    sexp = this.encode(term);
    // Terms that the encoding itself makes are not counted, so they are taken to be shared.
    if (this.references.get(term) !== 1 && sizeOf(sexp, this.sizes) > SHARE_ABOVE) sexp = this.abbreviate(term, sexp);
    this.encoded.set(term, sexp);
    return sexp;
  }

  /** For an expression that the encoding repeats. */
  private repeated(term: Term): Sexp {
    const sexp = this.term(term);
    if (sizeOf(sexp, this.sizes) <= SHARE_ABOVE) return sexp;
    this.encoded.set(term, this.abbreviate(term, sexp));
    return this.encoded.get(term)!;
  }

  private localsOf(term: Term): Variable[] {
    return [...freeIn(term)].filter((v) => !this.rigid.has(v));
  }

  private binding(variables: readonly Variable[]): Sexp[] {
    return variables.map((v) => [this.term(v), this.sorts.of(v.sort)]);
  }

  private applied(name: string, args: readonly Sexp[]): Sexp {
    return args.length === 0 ? name : [name, ...args];
  }

  private abbreviate(term: Term, sexp: Sexp): Sexp {
    const [name, locals] = [this.names.fresh("shared"), this.localsOf(term)];
    this.declarations.push(layout(["define-fun", name, this.binding(locals), this.sorts.of(term.sort), sexp]));
    return this.applied(
      name,
      locals.map((v) => this.term(v)),
    );
  }

  /** A name for something that is declared on first use. */
  private once(key: unknown, wanted: string, declare: (name: string) => readonly string[]): string {
    if (!this.defined.has(key)) {
      const name = this.names.fresh(wanted);
      this.defined.set(key, name);
      const declarations = declare(name);
      this.declarations.push(...declarations);
    }
    return this.defined.get(key)!;
  }

  private encode(term: Term): Sexp {
    const [a, b, c] = term.args as [Term, Term, Term];
    const all = (): Sexp[] => term.args.map((arg) => this.term(arg));
    switch (term.op) {
      case "variable":
        if (!this.constants.has(term) && !this.bound.has(term))
          this.bound.set(term, this.names.fresh(term.short === "_" ? "any" : term.short));
        return this.constants.get(term) ?? this.bound.get(term)!;
      case "literal":
        return typeof term.value === "bigint" && term.value < 0n ? ["-", String(-term.value)] : String(term.value);
      case "element":
        return this.sorts.data(term.sort).constructors[term.index]!;
      case "unspecified": {
        const declare = (name: string): string[] => [
          layout(["declare-fun", name, term.args.map(() => "Int"), this.sorts.of(term.sort)]),
        ];
        const key = `unspecified ${term.args.length} ${term.sort.key}`;
        return this.applied(this.once(key, `unspecified.${this.sorts.word(term.sort)}`, declare), all());
      }
      case "eq":
        return isLoose(a.sort) ? this.term(equalContents(a, b)) : ["=", ...all()];
      case "div":
      case "rem":
        return this.division(term.op, a, b);
      case "construct":
        return this.applied(this.sorts.data(term.sort).constructors[term.variant]!, all());
      case "is": {
        const made = this.sorts.data(a.sort).constructors[term.variant]!;
        return (a.sort as DataSort).variants[term.variant]!.fields.length === 0
          ? ["=", this.term(a), made]
          : [["_", "is", made], this.term(a)];
      }
      case "field":
        return [this.sorts.data(a.sort).selectors[term.variant]![term.field]!, this.term(a)];
      case "select":
        return this.guarded((a.sort as TableSort).index === NAT ? B.le(B.ZERO, b) : B.TRUE, term, () => [
          "select",
          this.term(a),
          this.canonical(b),
        ]);
      case "store":
        return ["store", this.term(a), this.canonical(b), this.term(c)];
      case "apply":
        return this.applied(
          this.uninterpreted(term.symbol),
          term.args.map((arg) => this.canonical(arg)),
        );
      case "call":
        return this.isPicked(term) ? this.term(unfold(term)) : this.applied(this.definition(term.definition), all());
      case "forall":
      case "exists":
        return this.quantifier(term);
      case "tabulate":
        return this.table(term);
      case "list":
      case "length":
      case "at":
      case "update":
      case "push":
      case "generate":
        return this.listOperation(term);
      default:
        return [OPERATORS[term.op]!, ...all()];
    }
  }

  /** Whether a quantifier could pick what lies in the parts of a value that mean nothing. No read may then see those. */
  private isPicked(term: Term): boolean {
    return this.localsOf(term).some((v) => isLoose(v.sort) && !this.parameters.has(v));
  }

  private guarded(defined: Term, term: Term, read: () => Sexp): Sexp {
    if (defined === B.TRUE || !this.isPicked(term.args[0]!)) return read();
    for (const arg of term.args) this.repeated(arg);
    return ["ite", this.term(defined), read(), this.term(B.unspecified(term.sort, term.args[1]!))];
  }

  private division(op: "div" | "rem", a: Term, b: Term): Sexp {
    const positive = (B.intValue(b) ?? 0n) > 0n;
    if (positive && op === "div") return ["div", this.term(a), this.term(b)];
    if (positive) {
      const [x, y] = [this.repeated(a), this.term(b)];
      return ["ite", [">=", x, "0"], ["mod", x, y], ["-", ["mod", ["-", x], y]]];
    }
    const helper = op === "div" ? "floordiv" : "remainder";
    const [about, body] = HELPERS[helper];
    return [
      this.once(helper, helper, (name) => [comment(about), `(define-fun ${name} ((a Int) (b Int)) Int\n  ${body})`]),
      this.term(a),
      this.term(b),
    ];
  }

  private uninterpreted(symbol: FunctionSymbol): string {
    const name = this.once(symbol, symbol.name, (made) => [
      layout(["declare-fun", made, symbol.parameters.map((sort) => this.sorts.of(sort)), this.sorts.of(symbol.result)]),
    ]);
    this.functions.set(symbol, name);
    return name;
  }

  private definition(definition: Definition): string {
    return this.once(definition, definition.name, (name) => {
      // State that the definition reads is a parameter that goes by the state's own name.
      const parameters = definition.parameters.map((v) => variable(`${v.name}\\parameter`, v.declared, v.short));
      for (const [i, v] of definition.parameters.entries())
        if (this.constants.has(v)) this.bound.set(parameters[i]!, this.constants.get(v)!);
      const body = substitute(definition.body, new Map(definition.parameters.map((v, i) => [v, parameters[i]!])));
      for (const parameter of parameters) this.parameters.add(parameter);
      this.count(body);
      return [layout(["define-fun", name, this.binding(parameters), this.sorts.of(body.sort), this.term(body)])];
    });
  }

  private count(term: Term): void {
    this.references.set(term, (this.references.get(term) ?? 0) + 1);
    if (this.references.get(term) === 1) for (const arg of term.args) this.count(arg);
  }

  /** A binder's body over variables that are free nowhere in the query, so that no name is captured. */
  private opened(binder: Binder): { bound: readonly Variable[]; body: Term } {
    const renamed = new Map(
      binder.bound.filter((v) => this.rigid.has(v)).map((v) => [v, variable(`${v.name}\\inner`, v.declared, v.short)]),
    );
    return { bound: binder.bound.map((v) => renamed.get(v) ?? v), body: substitute(binder.args[0]!, renamed) };
  }

  private quantifier(term: Binder): Sexp {
    const { bound, body } = this.opened(term);
    const domain = B.and(...bound.flatMap((v) => [inRange(v, v.declared), this.finiteness.guard(v)]));
    const inner =
      domain === B.TRUE ? this.term(body) : [term.op === "forall" ? "=>" : "and", this.term(domain), this.term(body)];
    return [term.op, this.binding(bound), inner];
  }

  /** A fresh array, defined entry by entry. It is a function of the bound variables that the entries mention. */
  private pointwise(owner: Term, index: Variable, entry: Term): Sexp {
    const locals = this.localsOf(owner);
    const args = locals.map((v) => this.term(v));
    const made = this.once(owner, "pointwise", (name) => {
      const read = ["select", this.applied(name, args), this.term(index)];
      const sort = ["Array", this.sorts.of(index.sort), this.sorts.of(entry.sort)];
      const axiom = [
        "forall",
        this.binding([...locals, index]),
        ["!", ["=", read, this.term(entry)], ":pattern", [read]],
      ];
      return [layout(["declare-fun", name, locals.map((v) => this.sorts.of(v.sort)), sort]), layout(["assert", axiom])];
    });
    return this.applied(made, args);
  }

  private table(term: Binder): Sexp {
    const { bound, body } = this.opened(term);
    const isValue = (part: Term): boolean =>
      part.op === "literal" || part.op === "element" || (part.op === "construct" && part.args.every(isValue));
    const sort = term.sort as TableSort;
    const negative = body.op === "literal" && typeof body.value === "bigint" && body.value < 0n;
    if (isValue(body) && !negative && sort.index !== NAT)
      return [["as", "const", this.sorts.of(sort)], this.term(body)];
    return this.pointwise(
      term,
      bound[0]!,
      sort.index === NAT ? B.ite(B.le(B.ZERO, bound[0]!), body, B.unspecified(body.sort, bound[0]!)) : body,
    );
  }

  private listOperation(term: Term): Sexp {
    const [a, b, c] = term.args as [Term, Term, Term];
    const { make, length, items } = this.sorts.list(term.op === "at" || term.op === "length" ? a.sort : term.sort);
    if (term.op === "length") return [length, this.term(a)];
    if (term.op === "at")
      return this.guarded(B.inBounds(a, b), term, () => ["select", [items, this.term(a)], this.term(b)]);
    if (term.op === "list") {
      const array = ["Array", "Int", this.sorts.of((term.sort as ListSort).item)];
      const blank = this.once(term, "blank", (name) => [layout(["declare-const", name, array])]);
      return [
        make,
        String(term.args.length),
        term.args.reduce<Sexp>((rest, item, i) => ["store", rest, String(i), this.term(item)], blank),
      ];
    }
    if (term.op === "generate") {
      const { bound, body } = this.opened(term);
      const entry = B.ite(
        B.and(B.le(B.ZERO, bound[0]!), B.lt(bound[0]!, b)),
        body,
        B.unspecified(body.sort, bound[0]!, b),
      );
      return [make, this.repeated(b), this.pointwise(term, bound[0]!, entry)];
    }
    const list = this.repeated(a);
    const [index, item] = term.op === "push" ? [B.length(a), b] : [b, c];
    return [make, this.term(B.length(term)), ["store", [items, list], this.term(index), this.term(item)]];
  }

  /** A key or argument in the one form that all values equal to it share. */
  private canonical(term: Term): Sexp {
    return isLoose(term.sort) ? [this.normaliser(term.sort), this.term(term)] : this.term(term);
  }

  private normaliser(sort: Sort): string {
    return this.once(`normal ${sort.key}`, `normal.${this.sorts.word(sort)}`, (name) => {
      const value = variable("value\\normal", sort, "value");
      return [layout(["define-fun", name, this.binding([value]), this.sorts.of(sort), this.normalForm(value, name)])];
    });
  }

  private normalForm(value: Variable, owner: string): Sexp {
    const { sort } = value;
    const self = this.term(value);
    if (sort.kind === "data") {
      const made = sort.variants.map(({ fields }, v) =>
        this.applied(
          this.sorts.data(sort).constructors[v]!,
          fields.map((_, i) => this.canonical(B.field(value, v, i))),
        ),
      );
      return made.reduceRight((rest, sexp, v) => ["ite", this.term(B.is(value, v)), sexp, rest]);
    }
    const index = boundVariable("i", sort.kind === "list" ? INT : (sort as TableSort).index);
    const entry = sort.kind === "list" ? B.at(value, index) : B.select(value, index);
    const meant = sort.kind === "list" ? B.inBounds(value, index) : inRange(index, index.declared);
    const entries = this.names.fresh(`${owner}.entries`);
    const read = ["select", [entries, self], this.term(index)];
    const axiom = ["=", read, ["ite", this.term(meant), this.canonical(entry), this.term(B.unspecified(entry.sort))]];
    this.declarations.push(
      layout([
        "declare-fun",
        entries,
        [this.sorts.of(sort)],
        ["Array", this.sorts.of(index.sort), this.sorts.of(entry.sort)],
      ]),
      layout(["assert", ["forall", this.binding([value, index]), ["!", axiom, ":pattern", [read]]]]),
    );
    return sort.kind === "list"
      ? [this.sorts.list(sort as ListSort).make, this.term(B.length(value)), [entries, self]]
      : [entries, self];
  }
}

/** Equality one level down, for sorts whose SMT equality would also compare what means nothing. */
function equalContents(a: Term, b: Term): Term {
  if (a.sort.kind !== "data") return B.eqPointwise(a, b);
  return B.or(
    ...a.sort.variants.map(({ fields }, v) =>
      B.and(B.is(a, v), B.is(b, v), ...fields.map((_, i) => B.eq(B.field(a, v, i), B.field(b, v, i)))),
    ),
  );
}
