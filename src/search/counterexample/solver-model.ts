/** A solver's model, read back: its definitions are small programs, which this runs. */
import { floorDivide } from "../../core/logic/build.js";
import type { Sort } from "../../core/logic/sort.js";
import { oneLine, type Sexp } from "../../core/smt/sexp.js";
import type { SortTable } from "../../core/smt/sorts.js";
import { parseSexps } from "../../host/solver/sexp.js";
import { defaultValue, type Value } from "../values/value.js";

/** The model uses something that cannot be read back, such as a function on arrays. */
export class UnreadableModel extends Error {}

/** Booleans, numbers, and constructors with their arguments. */
type Raw = boolean | bigint | { readonly made: string; readonly args: readonly Raw[] };

function same(a: Raw, b: Raw): boolean {
  return typeof a === "object" && typeof b === "object"
    ? a.made === b.made && a.args.every((arg, i) => same(arg, b.args[i]!))
    : a === b;
}

function euclidean(a: bigint, b: bigint): bigint {
  return b === 0n ? 0n : b > 0n ? floorDivide(a, b) : -floorDivide(a, -b);
}

const ARITHMETIC: Readonly<Record<string, (a: bigint, b: bigint) => Raw>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  div: euclidean,
  mod: (a, b) => (b === 0n ? 0n : a - b * euclidean(a, b)),
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

export class SolverModel {
  private readonly definitions = new Map<string, { parameters: readonly string[]; body: Sexp }>();

  /** `text` is the answer to `(get-model)`. */
  constructor(
    text: string,
    private readonly sorts: SortTable,
  ) {
    const [model] = parseSexps(text) ?? [];
    if (typeof model !== "object") throw new UnreadableModel();
    for (const entry of model) {
      if (typeof entry === "string" || entry[0] !== "define-fun") continue;
      const [, name, parameters, , body] = entry as [string, string, readonly (readonly string[])[], Sexp, Sexp];
      this.definitions.set(name, { parameters: parameters.map(([parameter]) => parameter!), body });
    }
  }

  /** What the model leaves out may be anything. */
  valueOf(name: string | undefined, sort: Sort, args: readonly Value[] = []): Value {
    if (name === undefined || !this.definitions.has(name)) return defaultValue(sort);
    return this.typed(
      this.call(
        name,
        args.map((arg) => this.raw(arg)),
      ),
      sort,
    );
  }

  private raw(value: Value): Raw {
    if (typeof value !== "object") return value;
    if (value.kind === "element") return { made: this.sorts.data(value.sort).constructors[value.index]!, args: [] };
    if (value.kind !== "data") throw new UnreadableModel();
    return {
      made: this.sorts.data(value.sort).constructors[value.variant]!,
      args: value.fields.map((field) => this.raw(field)),
    };
  }

  private typed(raw: Raw, sort: Sort): Value {
    if (typeof raw === (sort.kind === "bool" ? "boolean" : sort.kind === "int" ? "bigint" : "")) return raw as Value;
    const position =
      typeof raw === "object" && (sort.kind === "opaque" || sort.kind === "data")
        ? this.sorts.data(sort).constructors.indexOf(raw.made)
        : -1;
    if (position < 0 || typeof raw !== "object") throw new UnreadableModel();
    if (sort.kind === "opaque") return { kind: "element", sort, index: position };
    const data = sort as Sort & { kind: "data" };
    return {
      kind: "data",
      sort: data,
      variant: position,
      fields: data.variants[position]!.fields.map((f, i) => this.typed(raw.args[i]!, f.sort)),
    };
  }

  private call(name: string, args: readonly Raw[]): Raw {
    const definition = this.definitions.get(name);
    return definition
      ? this.run(definition.body, new Map(definition.parameters.map((parameter, i) => [parameter, args[i]!])))
      : { made: name, args };
  }

  private run(sexp: Sexp, locals: ReadonlyMap<string, Raw>): Raw {
    if (typeof sexp === "string") {
      if (sexp === "true" || sexp === "false") return sexp === "true";
      return /^\d+$/.test(sexp) ? BigInt(sexp) : (locals.get(sexp) ?? this.call(sexp, []));
    }
    const [head = "", ...rest] = sexp;
    if (head === "ite") return this.run(rest[this.run(rest[0]!, locals) ? 1 : 2]!, locals);
    if (head === "as") return this.run(rest[0]!, locals);
    if (head === "let") {
      const bound = (rest[0] as readonly (readonly [string, Sexp])[]).map(
        ([name, value]) => [name, this.run(value, locals)] as const,
      );
      return this.run(rest[1]!, new Map([...locals, ...bound]));
    }
    const args = rest.map((arg) => this.run(arg, locals));
    const [first, second] = args as [Raw, Raw];
    if (typeof head !== "string") {
      if (head[1] !== "is" || typeof first !== "object") throw new UnreadableModel(oneLine(head));
      return first.made === (typeof head[2] === "string" ? head[2] : head[2]?.[0]);
    }
    if (head === "-" && args.length === 1) return -(first as bigint);
    if (Object.hasOwn(ARITHMETIC, head)) {
      if (!args.every((arg) => typeof arg === "bigint")) throw new UnreadableModel(head);
      return args.reduce<Raw>((a, b, i) => (i === 0 ? b : ARITHMETIC[head]!(a as bigint, b)), 0n);
    }
    if (head === "not" || head === "and" || head === "or")
      return head === "not" ? !first : head === "and" ? args.every(Boolean) : args.some(Boolean);
    if (head === "=>") return !first || second;
    return head === "=" ? same(first, second) : this.call(head, args);
  }
}
