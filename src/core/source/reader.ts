/** What the reading of one model gathers: its faults, and what all its automata have in common. */
import type { Sort } from "../logic/sort.js";
import { type FunctionSymbol, TermTooDeep, type Variable } from "../logic/term.js";
import { type Diagnostic, fault, Refusal } from "../program/diagnostic.js";
import { match, type Position } from "./accepted.js";
import type { Compiled } from "./compiler.js";
import { placeOf, refuse } from "./positions.js";
import type { ts } from "./typescript.js";
import type { Heap } from "./unit.js";

/** Thrown where a part cannot be read because of a fault that is already reported. */
export class AlreadyRefused extends Error {}

export class Reader {
  readonly faults: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];
  /** The constants that hold objects, and so are as good as state. */
  readonly objects = new Set<ts.Node>();
  /** The constants that have no definite value, and the uninterpreted functions, by their declarations. */
  readonly rigid = new Map<ts.Node, Variable>();
  readonly functions = new Map<ts.Node, FunctionSymbol>();
  readonly sortNames = new Map<Sort, string>();
  readonly heaps = new Map<Sort, Heap>();
  /** Declarations that were refused, so that their uses are not reported as well. */
  readonly refused = new Set<ts.Node>();
  /** How many attempts have failed. */
  failures = 0;
  private blocks = 0;
  private readonly names = new Set<string>();
  private readonly automata = new Set<string>();
  private readonly accepted = new Map<ts.Node, boolean>();

  constructor(
    readonly compiled: Compiled,
    /** Whether library calls run the library's implementation, for exploring the composed system. */
    readonly composed: boolean,
  ) {}

  /** Whether a statement at module level keeps to the accepted syntax. What does not is reported. */
  accepts(statement: ts.Node): boolean {
    if (!this.accepted.has(statement)) {
      const known = this.faults.length;
      const refused = (node: ts.Node, at?: Position): number => this.faults.push(this.compiled.unaccepted(node, at));
      match(statement, "module", { types: false, refused });
      this.accepted.set(statement, this.faults.length === known);
    }
    return this.accepted.get(statement)!;
  }

  /** `wanted`, or a numbered variant of it if that is taken. */
  uniqueName(wanted: string, taken: Set<string> = this.names): string {
    let name = wanted;
    for (let n = 2; taken.has(name); n++) name = `${wanted}.${n}`;
    taken.add(name);
    return name;
  }

  /** An automaton's choices go by its name, so no two may share one. */
  automatonName(wanted: string): string {
    return this.uniqueName(wanted, this.automata);
  }

  blockId(): number {
    return ++this.blocks;
  }

  /** Gives a data sort a name to go by in generated text, unless it has one. */
  nameSort(sort: Sort, name: string): void {
    if (sort.kind === "data" && sort.form !== "option" && !this.sortNames.has(sort)) this.sortNames.set(sort, name);
  }

  /** Does one part of the work. A refusal is recorded and the reading goes on, so that one run reports them all. */
  attempt<T>(node: ts.Node, part: () => T): T | undefined {
    try {
      return part();
    } catch (error) {
      if (error instanceof Refusal && error.diagnostics[0]?.code === "limit") throw error;
      if (error instanceof TermTooDeep || error instanceof RangeError) {
        const message = "this nests too deeply once its definitions are expanded";
        throw refuse("limit", node, message, "Split it into smaller parts.");
      }
      if (error instanceof Refusal) this.faults.push(...error.diagnostics);
      else if (!(error instanceof AlreadyRefused) && this.compiled.typeErrors.length === 0) throw error;
      this.refused.add(node);
      this.failures++;
      return undefined;
    }
  }

  /** `caller` is the call in a step that led into the definition where the fault is. */
  report(code: string, node: ts.Node, message: string, hint: string, caller?: ts.Node): void {
    if (caller) this.faults.push(fault(code, placeOf(caller), `through this call, ${message}`, hint));
    this.faults.push(fault(code, placeOf(node), message, hint));
  }

  warn(code: string, node: ts.Node, message: string, hint: string): void {
    const warning: Diagnostic = { ...fault(code, placeOf(node), message, hint), severity: "warning" };
    const same = (d: Diagnostic): boolean => d.code === code && d.file === warning.file && d.line === warning.line;
    if (!this.warnings.some(same)) this.warnings.push(warning);
  }
}
