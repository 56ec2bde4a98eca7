/** Terms as JavaScript. The text holds numbers and names of our own only: nothing that a model wrote. */
import { TRUE } from "../../core/logic/build.js";
import { inRange } from "../../core/logic/range.js";
import { type DataSort, type Sort, type TableSort, tupleOf } from "../../core/logic/sort.js";
import { type FunctionSymbol, freeIn, type Term, type Variable } from "../../core/logic/term.js";
import type { Instance } from "./instance.js";
import { isSmall } from "./integers.js";
import { quantifier, tabulated } from "./loops.js";
import { COST } from "./work.js";

/** Where compiled code finds the variables that it does not bind itself. `t` is the acting thread. */
export interface Addressing {
  /** An expression for a variable. */
  read(v: Variable): string;
  /** An expression for a thread's entry, if the variable is a column. */
  column(v: Variable, thread: string): string | undefined;
  /** Which item of the world holds a function's table. */
  tableOf(symbol: FunctionSymbol): number;
}

interface Scope {
  readonly known: Map<Term, string>;
  readonly binds: readonly Variable[];
}

/** A term this deep becomes a function of its own when it is needed a second time. */
const OUTLINED_DEPTH = 5;
/** A function of no more lines costs no more than its call. */
const FEW_LINES = 40;

/** Functions that are compiled together. They see the instance as `R`, its tuples as `T`, its integers as `Z`, and `names`. */
export class Unit {
  private readonly functions: string[] = [];
  private readonly constants: unknown[] = [];
  private readonly outlined = new Map<string, string>();

  constructor(
    readonly instance: Instance,
    readonly addressing: Addressing,
    private readonly names: Readonly<Record<string, unknown>>,
  ) {}

  constant(value: unknown): string {
    if (!this.constants.includes(value)) this.constants.push(value);
    return `K[${this.constants.indexOf(value)}]`;
  }

  /** Adds a function of `t` and these parameters, and gives its name. */
  define(parameters: readonly string[], fill: (code: Code) => void): string {
    const code = new Code(this);
    fill(code);
    if (code.own > FEW_LINES) code.lines.unshift(`R.spend(${COST.ranLine * code.own});`);
    this.instance.spend(COST.line * code.lines.length);
    this.instance.settle();
    const name = `f${this.functions.length}`;
    this.functions.push(`function ${name}(${["t", ...parameters].join()}){\n${code.lines.join("\n")}\n}`);
    return name;
  }

  outline(term: Term, bound: readonly Variable[]): string {
    const key = [term, ...bound].map((part) => part.id).join();
    if (!this.outlined.has(key)) {
      const parameters = bound.map((_, i) => `p${i}`);
      const fill = (code: Code): void =>
        code.block("", () => code.line(`return ${code.value(term)};`), bound, parameters);
      this.outlined.set(key, this.define(parameters, fill));
    }
    return this.outlined.get(key)!;
  }

  /** The functions with these names. */
  link<F>(wanted: readonly string[]): F[] {
    const { instance } = this;
    const names = { ...this.names, R: instance, T: instance.tuples, Z: instance.integers, K: this.constants };
    const text = `"use strict";const {${Object.keys(names).join()}}=names;\n${this.functions.join("\n")}`;
    return new Function("names", `${text}\nreturn [${wanted.join()}];`)(names) as F[];
  }
}

/** The body of one function. Every term is a number, and has no `call` in it. */
export class Code {
  readonly lines: string[] = [];
  private readonly scopes: Scope[] = [{ known: new Map(), binds: [] }];
  private readonly emitted = new Set<Term>();
  private count = 0;
  /** The lines so far of the innermost loop, or of the function, without those of the loops within. */
  own = 0;

  constructor(readonly unit: Unit) {}

  line(text: string): void {
    this.lines.push(text);
    this.own++;
  }

  fresh(): string {
    return `v${this.count++}`;
  }

  /** Gives an expression's present value a name. */
  hold(expression: string, keyword: "const" | "let" = "const"): string {
    const name = this.fresh();
    this.line(`${keyword} ${name}=${expression};`);
    return name;
  }

  /** A block after `head`, in which the variables have the values with these names. */
  block(head: string, fill: () => void, binds: readonly Variable[] = [], names: readonly string[] = []): void {
    this.line(`${head}{`);
    this.scopes.push({ known: new Map(binds.map((v, i) => [v, names[i]!])), binds });
    fill();
    this.scopes.pop();
    this.line("}");
  }

  /** The same for a loop, each round of which counts as work. */
  loop(head: string, fill: () => void, binds?: readonly Variable[], names?: readonly string[]): void {
    const [outer, start] = [this.own, this.lines.length];
    this.own = 0;
    this.block(head, fill, binds, names);
    this.lines[start] += `R.round(${COST.ranLine * this.own});`;
    this.own = outer + 1;
  }

  private isBound(v: Variable): boolean {
    return this.scopes.some((scope) => scope.binds.includes(v));
  }

  /** Emits what computes a term, and gives a name or a literal for it. */
  value(term: Term): string {
    for (let i = this.scopes.length - 1; i >= 0; i--) {
      const { known, binds } = this.scopes[i]!;
      if (known.has(term)) return known.get(term)!;
      if (binds.some((v) => freeIn(term).has(v))) break;
    }
    let expression: string;
    if (term.depth >= OUTLINED_DEPTH && this.emitted.has(term)) {
      const bound = [...freeIn(term)].filter((v) => this.isBound(v));
      expression = `${this.unit.outline(term, bound)}(${["t", ...bound.map((v) => this.value(v))].join()})`;
    } else expression = this.expression(term);
    this.emitted.add(term);
    const name = /^\w+$/.test(expression) ? expression : this.hold(expression);
    this.scopes.at(-1)!.known.set(term, name);
    return name;
  }

  /** The same, for a term that becomes part of a state or of another value. */
  stored(term: Term): string {
    return term.sort.kind === "int" ? `R.fit(${this.value(term)})` : this.value(term);
  }

  private construct(sort: DataSort, variant: number, args: readonly Term[]): string {
    if (sort.form === "enum" || (variant === 0 && args.length === 0)) return String(variant);
    if (sort.form !== "option") return `T.record([${[variant, ...args.map((arg) => this.stored(arg))].join()}])`;
    const inner = this.hold(this.stored(args[0]!));
    return `${inner}>=0?${inner}+1:${inner}`;
  }

  /** Evaluates the terms one after the other, for as long as they have the value `goOn`. */
  private shortCircuit(terms: readonly Term[], goOn: boolean): string {
    const result = this.hold(this.value(terms[0]!), "let");
    const label = this.fresh();
    this.block(`${label}:`, () => {
      for (const term of terms.slice(1)) {
        this.line(`if(${goOn ? "!" : ""}${result})break ${label};`);
        this.line(`${result}=${this.value(term)};`);
      }
    });
    return result;
  }

  private conditional(test: Term, yes: () => string, no: () => string): string {
    const condition = this.value(test);
    const result = this.hold("0", "let");
    this.block(`if(${condition})`, () => this.line(`${result}=${yes()};`));
    this.block("else", () => this.line(`${result}=${no()};`));
    return result;
  }

  private less(a: Term, b: Term): string {
    const isSmallTerm = (it: Term): boolean => it.op === "length" || (it.op === "literal" && isSmall(Number(it.value)));
    const [x, y] = [this.value(a), this.value(b)];
    return isSmallTerm(a) || isSmallTerm(b) ? `${x}<${y}` : `Z.less(${x},${y})`;
  }

  private ifKey(table: Term, index: Term, yes: string, no: string): string {
    const isKey = inRange(index, (table.sort as TableSort).index);
    return isKey === TRUE ? yes : `${this.value(isKey)}?${yes}:${no}`;
  }

  private select(table: Term, index: Term): string {
    const { instance, addressing } = this.unit;
    const key = this.value(index);
    if (table.op === "store") {
      // Reading through the store saves making the table.
      const [inner, at, entry] = table.args as [Term, Term, Term];
      const result = this.hold("0", "let");
      this.block(`if(${key}===${this.value(at)})`, () => this.line(`${result}=${this.value(entry)};`));
      this.block("else", () => this.line(`${result}=${this.select(inner, index)};`));
      return this.ifKey(table, index, result, "0");
    }
    const direct = table.op === "variable" && !this.isBound(table) && addressing.column(table, key);
    if (direct) return direct;
    const sort = table.sort as TableSort;
    if (instance.isDense(sort)) return `T.get(${this.value(table)},${key})`;
    return this.ifKey(table, index, `R.lookup(${this.value(table)},${key})`, "0");
  }

  private expression(term: Term): string {
    const [a, b, c] = term.args as [Term, Term, Term];
    const of = (part: Term): string => this.value(part);
    const form = (sort: Sort): DataSort["form"] => (sort as DataSort).form;
    switch (term.op) {
      case "variable":
        return this.unit.addressing.read(term);
      case "literal":
        return String(this.unit.instance.integers.code(BigInt(term.value)));
      case "element":
        return String(term.index);
      case "unspecified":
        return "0";
      case "not":
        return `${of(a)}^1`;
      case "and":
      case "or":
        return this.shortCircuit(term.args, term.op === "and");
      case "implies":
        return this.conditional(
          a,
          () => of(b),
          () => "1",
        );
      case "ite":
        return this.conditional(
          a,
          () => of(b),
          () => of(c),
        );
      case "eq":
        return `${of(a)}===${of(b)}?1:0`;
      case "lt":
        return `${this.less(a, b)}?1:0`;
      case "le":
        return `${this.less(b, a)}?0:1`;
      case "add":
      case "sub":
      case "mul":
      case "div":
      case "rem":
        return `Z.${term.op}(${of(a)},${of(b)})`;
      case "construct":
        return this.construct(term.sort as DataSort, term.variant, term.args);
      case "is":
        if (form(a.sort) === "option") return `${of(a)}${term.variant === 0 ? "===" : "!=="}0?1:0`;
        return `${form(a.sort) === "enum" ? of(a) : `T.get(${of(a)},0)`}===${term.variant}?1:0`;
      case "field":
        if (form(a.sort) === "option") return `${of(a)}>0?${of(a)}-1:${of(a)}`;
        return `T.get(${of(a)},0)===${term.variant}?T.get(${of(a)},${term.field + 1}):0`;
      case "select":
        return this.select(a, b);
      case "store": {
        const sort = term.sort as TableSort;
        const store = `${this.unit.instance.isDense(sort) ? "T.set" : "R.store"}(${of(a)},${this.stored(b)},${this.stored(c)})`;
        return this.ifKey(a, b, store, of(a));
      }
      case "list":
        return `T.list([${term.args.map((arg) => this.stored(arg)).join()}])`;
      case "length":
        return `T.length(${of(a)})`;
      case "at":
        return `T.get(${of(a)},${of(b)})`;
      case "update":
        return `${of(b)}>=0&&${of(b)}<T.length(${of(a)})?T.put(${of(a)},${of(b)},${this.stored(c)}):${of(a)}`;
      case "push":
        return `R.fitLength(T.length(${of(a)})+1)?T.put(${of(a)},T.length(${of(a)}),${this.stored(b)}):0`;
      case "generate": {
        const [length, items, i] = [this.hold(`R.fitLength(${of(b)})`), this.hold("[]"), this.fresh()];
        const add = (): void => this.line(`${items}.push(${this.stored(a)});`);
        this.loop(`for(let ${i}=0;${i}<${length};${i}++)`, add, term.bound, [i]);
        return `T.list(${items})`;
      }
      case "tabulate":
        return tabulated(this, term);
      case "forall":
      case "exists":
        return quantifier(this, term);
      case "apply": {
        const key = this.construct(tupleOf(term.symbol.parameters), 0, term.args);
        return `R.apply(${this.unit.addressing.tableOf(term.symbol)},${key})`;
      }
      case "call":
        throw new Error("a call that was not unfolded");
    }
  }
}
