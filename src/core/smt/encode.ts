/**
 * Terms as SMT-LIB expressions, with the declarations that they need. A term's expression depends on the term alone,
 * and its value on the contents of its arguments alone: see `contents.ts`.
 */
import * as B from "../logic/build.js";
import { inRange } from "../logic/range.js";
import { type DataSort, hasForm, INT, type ListSort, type Sort, type TableSort } from "../logic/sort.js";
import { substitute } from "../logic/substitute.js";
import {
  type Binder,
  boundVariable,
  type DataOperation,
  type Definition,
  displayNames,
  type FunctionSymbol,
  freeIn,
  freeInAll,
  sortId,
  subterms,
  type Term,
  twinOf,
  type Variable,
} from "../logic/term.js";
import { equalContents, isLoose, STORED, withoutRepeatedBounds } from "./contents.js";
import { Finiteness } from "./finiteness.js";
import { comment, Names } from "./names.js";
import { layout, type Sexp } from "./sexp.js";
import { type Sizes, SortTable } from "./sorts.js";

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
    const contents = (): Sexp[] => term.args.map((arg) => this.canonical(arg));
    switch (term.op) {
      case "variable":
        if (!this.constants.has(term) && !this.bound.has(term))
          this.bound.set(term, this.names.fresh(term.short === "_" ? "any" : term.short));
        return this.constants.get(term) ?? this.bound.get(term)!;
      case "literal":
        return typeof term.value === "bigint" && term.value < 0n ? ["-", String(-term.value)] : String(term.value);
      case "element":
        return this.sorts.data(term.sort).constructors[term.index]!;
      case "unspecified":
        return this.applied(this.unspecified(term), contents());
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
        return this.field(term);
      case "select":
        return this.read(inRange(b, (a.sort as TableSort).index), B.unspecified(term.sort, b), () => [
          "select",
          this.term(a),
          this.canonical(b),
        ]);
      case "store":
        return ["store", this.term(a), this.canonical(b), this.term(c)];
      case "apply":
        if (term.symbol.name === STORED) return ["select", [this.sorts.list(a.sort).items, this.term(a)], this.term(b)];
        return this.applied(this.uninterpreted(term.symbol), contents());
      case "call":
        return this.applied(this.definition(term.definition), all());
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

  /** What `entry` gives where it is `defined`. The arguments of `otherwise` are written several times. */
  private read(defined: Term, otherwise: Term, entry: () => Sexp): Sexp {
    if (defined === B.TRUE) return entry();
    for (const arg of otherwise.args) this.repeated(arg);
    return ["ite", this.term(defined), entry(), this.term(otherwise)];
  }

  /** On another variant, a selector is some function of the whole SMT value, which will do unless that has a surplus. */
  private field(term: DataOperation): Sexp {
    const whole = term.args[0]!;
    const selector = this.sorts.data(whole.sort).selectors[term.variant]![term.field]!;
    if (!hasForm(whole.sort, "union") || !isLoose(whole.sort)) return [selector, this.term(whole)];
    const value = this.repeated(whole);
    return this.read(B.is(whole, term.variant), B.unspecified(term.sort), () => [selector, value]);
  }

  private unspecified({ sort, args }: Term): string {
    const key = `unspecified ${[sort, ...args.map((arg) => arg.sort)].map(sortId).join()}`;
    return this.once(key, `unspecified.${this.sorts.word(sort)}`, (name) => [
      layout(["declare-fun", name, args.map((arg) => this.sorts.of(arg.sort)), this.sorts.of(sort)]),
    ]);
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
    const declare = (name: string): string[] => {
      const zero = this.names.fresh(`${helper}.by.zero`);
      const definition = `(define-fun ${name} ((a Int) (b Int)) Int (ite (= b 0) (${zero} a)\n  ${body}))`;
      return [comment(about), `(declare-fun ${zero} (Int) Int)`, definition];
    };
    return [this.once(helper, helper, declare), this.term(a), this.term(b)];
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
      const parameters = definition.parameters.map((v) => twinOf(v, "parameter"));
      for (const [i, v] of definition.parameters.entries())
        if (this.constants.has(v)) this.bound.set(parameters[i]!, this.constants.get(v)!);
      const body = substitute(definition.body, new Map(definition.parameters.map((v, i) => [v, parameters[i]!])));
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
    const renamed = new Map(binder.bound.filter((v) => this.rigid.has(v)).map((v) => [v, twinOf(v, "inner")]));
    return { bound: binder.bound.map((v) => renamed.get(v) ?? v), body: substitute(binder.args[0]!, renamed) };
  }

  /** That a bound variable stands for a value of its sort. */
  private isValue(v: Variable): Term {
    return B.and(inRange(v, v.declared), this.finiteness.guard(v));
  }

  private quantifier(term: Binder): Sexp {
    const { bound, body } = this.opened(term);
    const domain = B.and(...bound.map((v) => this.isValue(v)));
    const claim = this.term(withoutRepeatedBounds(term.op, bound, body));
    const inner = domain === B.TRUE ? claim : [term.op === "forall" ? "=>" : "and", this.term(domain), claim];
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

  /** Z3 has misjudged constant arrays over sorts that may have few values, so they serve for numbers only. */
  private table(term: Binder): Sexp {
    const { bound, body } = this.opened(term);
    const isConstant = (part: Term): boolean =>
      part.op === "literal" ? (B.intValue(part) ?? 0n) >= 0n : part.op === "construct" && part.args.every(isConstant);
    return (term.sort as TableSort).index.kind === "int" && isConstant(body)
      ? [["as", "const", this.sorts.of(term.sort)], this.term(body)]
      : this.pointwise(term, bound[0]!, body);
  }

  /** The function that reads a list. */
  private reader(sort: ListSort): string {
    const { size, length, items } = this.sorts.list(sort);
    return this.once(`at ${sort.key}`, `${this.sorts.word(sort)}.at`, (name) => {
      const outside = [this.unspecified(B.unspecified(sort.item, B.ZERO, B.ZERO)), "i", [length, "xs"]];
      const body = [
        "ite",
        ["and", ["<=", "0", "i"], ["<", "i", [size, "xs"]]],
        ["select", [items, "xs"], "i"],
        outside,
      ];
      const parameters = [
        ["xs", this.sorts.of(sort)],
        ["i", "Int"],
      ];
      return [layout(["define-fun", name, parameters, this.sorts.of(sort.item), body])];
    });
  }

  private listOperation(term: Term): Sexp {
    const [a, b, c] = term.args as [Term, Term, Term];
    const sort = (term.op === "at" || term.op === "length" ? a.sort : term.sort) as ListSort;
    const { make, length, items } = this.sorts.list(sort);
    if (term.op === "length") return [length, this.term(a)];
    if (term.op === "at") return [this.reader(sort), this.term(a), this.term(b)];
    if (term.op === "list") {
      const array = ["Array", "Int", this.sorts.of(sort.item)];
      const blank = this.once(`blank ${sort.key}`, "blank", (name) => [layout(["declare-const", name, array])]);
      return [
        make,
        String(term.args.length),
        term.args.reduce<Sexp>((rest, item, i) => ["store", rest, String(i), this.term(item)], blank),
      ];
    }
    if (term.op === "generate") {
      const { bound, body } = this.opened(term);
      return [make, this.term(b), this.pointwise(term, bound[0]!, body)];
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
      const value = twinOf(boundVariable("value", sort), "normal");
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
    const meant = sort.kind === "list" ? B.inBounds(value, index) : this.isValue(index);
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
