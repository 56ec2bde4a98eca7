/** Which numbers measure the same thing: those that the model compares with, adds to or assigns to each other. */
import { type Automaton, termsOfStep } from "../../core/automaton/automaton.js";
import { length } from "../../core/logic/build.js";
import { containsSort, INT, type Sort } from "../../core/logic/sort.js";
import { unfolder } from "../../core/logic/substitute.js";
import { freeIn, subterms, type Term } from "../../core/logic/term.js";
import { isTemplate } from "./template.js";

/** Operations whose result is of the kind of their first argument. A collection is of the kind of its entries. */
const INHERITING = new Set(["add", "sub", "select", "store", "at", "update", "push", "tabulate", "generate"]);
/** By operation, the arguments that are of one kind with the first. */
const JOINED: Readonly<Record<string, number>> = { eq: 1, le: 1, lt: 1, add: 1, sub: 1, store: 2, update: 2, push: 1 };

function holdsNumbers(sort: Sort): boolean {
  return containsSort(sort, (part) => part.kind === "int");
}

export class Kinds {
  private readonly parents = new Map<string, string>();
  private readonly indices: ReadonlySet<string | undefined>;
  private readonly unfold = unfolder();

  constructor(automata: readonly Automaton[]) {
    const claims = automata.flatMap((a) => [...a.initially, ...a.invariants, ...a.relies, ...a.abstractions]);
    const steps = automata.flatMap((a) => a.steps);
    const terms = subterms([...claims.map((claim) => claim.term), ...steps.flatMap(termsOfStep)].map(this.unfold));
    const writes = steps.flatMap((step) => [...step.gstep, ...step.lstep, ...step.astep]);
    const indices = new Set<Term>();
    // The kind of `div(x, 2)` follows from that of `x`, which the first pass settles.
    for (let pass = 0; pass < 2; pass++) {
      for (const [v, value] of writes) this.join(v, this.unfold(value));
      for (const term of terms) {
        const { op, args } = term;
        if (op in JOINED) this.join(args[0]!, args[JOINED[op]!]!);
        if (op === "ite") this.join(args[1]!, args[2]!);
        if (op === "construct") for (const arg of args) this.join(term, arg);
        if (op === "at" || op === "update") this.link(this.derived("length", args[0]!), this.of(args[1]!));
        if ((op === "select" || op === "store") && args[1]!.sort === INT) indices.add(args[1]!);
        if (op === "at" || op === "update") indices.add(args[1]!);
        if (args[0]?.sort.kind === "list") indices.add(length(args[0]));
      }
    }
    this.indices = new Set([...indices].map((index) => this.of(index)));
  }

  private root(key: string): string {
    const parent = this.parents.get(key);
    return parent === undefined ? key : this.root(parent);
  }

  private link(a: string | undefined, b: string | undefined): void {
    if (a !== undefined && b !== undefined && a !== b) this.parents.set(b, a);
  }

  private join(a: Term, b: Term): void {
    if (holdsNumbers(a.sort) && holdsNumbers(b.sort)) this.link(this.of(a), this.of(b));
  }

  private derived(op: string, from: Term): string {
    return this.root(`${op}(${this.of(from)})`);
  }

  /** Nothing for a literal, which goes with any kind. */
  private of(term: Term): string | undefined {
    const { op, args } = term;
    if (freeIn(term).size === 0 && op !== "apply") return undefined;
    if (op === "variable") return this.root(term.name.replace(/\\(of|old)/g, ""));
    if (op === "ite") return this.of(args[1]!) ?? this.of(args[2]!);
    if (op === "apply") return this.root(term.symbol.name);
    if (op === "construct" || op === "list") return args.map((arg) => this.of(arg)).find((kind) => kind);
    if (args.length === 0) return undefined;
    return INHERITING.has(op) || op === "field" ? this.of(args[0]!) : this.derived(op, args[0]!);
  }

  /** Terms that are not numbers are always alike, and a template's number is like any index. */
  alike(a: Term, b: Term): boolean {
    if (a.sort.kind !== "int" || b.sort.kind !== "int") return true;
    if (isTemplate(a)) return isTemplate(b) || this.indices.has(this.of(this.unfold(b)));
    if (isTemplate(b)) return this.alike(b, a);
    const [x, y] = [this.of(this.unfold(a)), this.of(this.unfold(b))];
    return x === undefined || y === undefined || x === y;
  }
}
