/** Terms in the syntax of a model. */
import { type DataSort, showSort, type TableSort } from "../../core/logic/sort.js";
import {
  type Binder,
  type Call,
  type DataOperation,
  displayNames,
  freeInAll,
  type Term,
  type Variable,
} from "../../core/logic/term.js";
import type { Formula } from "../../core/obligations/obligation.js";

const [TERNARY, OR, AND, COMPARE, SUM, PRODUCT, PREFIX, ATOM] = [0, 1, 2, 3, 4, 5, 6, 7] as const;
const INFIX: Readonly<Record<string, readonly [string, number]>> = {
  or: ["||", OR],
  and: ["&&", AND],
  eq: ["===", COMPARE],
  lt: ["<", COMPARE],
  le: ["<=", COMPARE],
  add: ["+", SUM],
  sub: ["-", SUM],
  mul: ["*", PRODUCT],
  rem: ["%", PRODUCT],
};

/** A shared subterm longer than this is printed once, under a name. */
const SHARE_ABOVE = 160;

/** A data value in source syntax, given its fields in source syntax. */
export function showConstructor(sort: DataSort, variant: number, fields: readonly string[]): string {
  const { name, fields: declared } = sort.variants[variant]!;
  if (sort.form === "enum") return JSON.stringify(name);
  if (sort.form === "option") return fields[0] ?? name;
  if (sort.form === "tuple") return `[${fields.join(", ")}]`;
  const tag = sort.tag === undefined ? [] : [`${sort.tag}: ${JSON.stringify(name)}`];
  return `{${[...tag, ...declared.map((f, i) => `${f.name}: ${fields[i]}`)].join(", ")}}`;
}

/** Prints terms that belong together, with one set of names. */
export class TermPrinter {
  /** The long shared subterms that were printed by name, each as `name = text`. */
  readonly abbreviations: string[] = [];
  private readonly names: Map<Variable, string>;
  private readonly references = new Map<Term, number>();
  private readonly printed = new Map<Term, readonly [string, number]>();

  constructor(terms: readonly Term[]) {
    this.names = displayNames(freeInAll(terms));
    const count = (term: Term): void => {
      this.references.set(term, (this.references.get(term) ?? 0) + 1);
      if (this.references.get(term) === 1) term.args.forEach(count);
    };
    terms.forEach(count);
  }

  print(term: Term, context: number = TERNARY): string {
    if (!this.printed.has(term)) {
      const [text, level] = this.layout(term);
      const name = `$${this.abbreviations.length + 1}`;
      const share = text.length > SHARE_ABOVE && this.references.get(term)! > 1;
      if (share) this.abbreviations.push(`${name} = ${text}`);
      this.printed.set(term, share ? [name, ATOM] : [text, level]);
    }
    const [text, level] = this.printed.get(term)!;
    return level < context ? `(${text})` : text;
  }

  private name(v: Variable): string {
    if (!this.names.has(v)) {
      const taken = new Set(this.names.values());
      let name = v.short;
      for (let n = 2; name !== "_" && taken.has(name); n++) name = `${v.short}${n}`;
      this.names.set(v, name);
    }
    return this.names.get(v)!;
  }

  private layout(term: Term): readonly [string, number] {
    const [a, b, c] = term.args as [Term, Term, Term];
    const all = (): string => term.args.map((arg) => this.print(arg)).join(", ");
    const infix = INFIX[term.op];
    if (infix)
      return [
        term.args
          .map((arg, i) => this.print(arg, infix[1] + (i > 0 || infix[1] === COMPARE ? 1 : 0)))
          .join(` ${infix[0]} `),
        infix[1],
      ];
    switch (term.op) {
      case "variable":
        return [this.name(term), ATOM];
      case "literal":
        return [String(term.value), typeof term.value === "bigint" && term.value < 0n ? PREFIX : ATOM];
      case "element":
        return [`${showSort(term.sort)}#${term.index}`, ATOM];
      case "not":
        if (a.op === "eq") return [a.args.map((arg) => this.print(arg, SUM)).join(" !== "), COMPARE];
        return a.op === "is" ? [this.test(a, "!=="), COMPARE] : [`!${this.print(a, PREFIX)}`, PREFIX];
      case "ite":
        return [`${this.print(a, OR)} ? ${this.print(b, OR)} : ${this.print(c)}`, TERNARY];
      case "is":
        return [this.test(term, "==="), COMPARE];
      case "construct": {
        const sort = term.sort as DataSort;
        return [
          showConstructor(
            sort,
            term.variant,
            term.args.map((arg) => this.print(arg, sort.form === "option" ? ATOM : TERNARY)),
          ),
          ATOM,
        ];
      }
      case "field": {
        const sort = a.sort as DataSort;
        const { name } = sort.variants[term.variant]!.fields[term.field]!;
        return [
          this.print(a, ATOM) + (sort.form === "option" ? "!" : sort.form === "tuple" ? `[${name}]` : `.${name}`),
          ATOM,
        ];
      }
      case "select":
      case "store":
        return [this.tableOperation(term), ATOM];
      case "at":
        return [`${this.print(a, ATOM)}[${this.print(b)}]`, ATOM];
      case "update":
        return [`${this.print(a, ATOM)}.with(${this.print(b)}, ${this.print(c)})`, ATOM];
      case "push":
        return [`[...${this.print(a, ATOM)}, ${this.print(b)}]`, ATOM];
      case "list":
        return [`[${all()}]`, ATOM];
      case "length":
        return [`${this.print(a, ATOM)}.length`, ATOM];
      case "apply":
        return [`${term.symbol.name}(${all()})`, ATOM];
      case "call":
        return [this.call(term), ATOM];
      case "forall":
      case "exists":
      case "tabulate":
      case "generate":
        return [this.binder(term), ATOM];
      default:
        return [`${term.op}(${all()})`, ATOM];
    }
  }

  private test(term: DataOperation, operator: string): string {
    const subject = term.args[0]!;
    const { form, tag, variants } = subject.sort as DataSort;
    const { name } = variants[term.variant]!;
    return `${this.print(subject, tag ? ATOM : SUM)}${tag ? `.${tag}` : ""} ${operator} ${form === "option" ? name : JSON.stringify(name)}`;
  }

  private tableOperation(term: Term): string {
    const [table, key, entry] = term.args as [Term, Term, Term?];
    const { form, index } = table.sort as TableSort;
    const [base, at] = [this.print(table, ATOM), this.print(key)];
    if (entry) return `${base}.with(${at}, ${this.print(entry)})`;
    const isField =
      table.op === "variable" &&
      form === "total" &&
      index.kind === "opaque" &&
      index.heap &&
      base.startsWith(`${index.name}.`);
    if (isField) return `${this.print(key, ATOM)}${base.slice(index.name.length)}`;
    return form === "total" ? `${base}[${at}]` : `${base}.${form === "set" ? "has" : "get"}(${at})`;
  }

  /** State that a definition reads is shown only where it is not the current one. */
  private call({ definition, args }: Call): string {
    const written = args.slice(0, definition.explicit).map((arg) => this.print(arg));
    const changed = definition.parameters.flatMap((v, i) =>
      i < definition.explicit || args[i] === v ? [] : [`${v.short}: ${this.print(args[i]!)}`],
    );
    return `${definition.name}(${written.join(", ")})${changed.length > 0 ? `{${changed.join(", ")}}` : ""}`;
  }

  private binder(term: Binder): string {
    const [body, size] = term.args as [Term, Term];
    if (
      term.sort.kind === "table" &&
      term.sort.form !== "total" &&
      (body.op === "literal" || (body.op === "construct" && body.variant === 0))
    ) {
      return term.sort.form === "set" ? "new Set()" : "new Map()";
    }
    const bound = term.bound.map((v) => `${this.name(v)}: ${showSort(v.declared)}`).join(", ");
    if (term.op === "generate")
      return `Array.from({ length: ${this.print(size)} }, (_, ${bound}) => ${this.print(body)})`;
    return `${term.op}((${bound}) => ${this.print(body)})`;
  }
}

export function showTerm(term: Term): string {
  const printer = new TermPrinter([term]);
  const text = printer.print(term);
  return printer.abbreviations.length === 0 ? text : `${text} where ${printer.abbreviations.join("; ")}`;
}

/** A claim's text. The core gives none to what the source does not spell. */
export function wordsOf({ text, term, stated }: Pick<Formula, "text" | "term" | "stated">): string {
  return text || showTerm(stated ?? term);
}
