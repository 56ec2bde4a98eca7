/** What the reader knows while it turns a model into programs. */
import type { OpaqueSort, Sort } from "../logic/sort.js";
import { type Definition, type FunctionSymbol, type Term, TermTooDeep, type Variable } from "../logic/term.js";
import { type Diagnostic, fault, type Place, Refusal } from "../program/diagnostic.js";
import type {
  Assertion,
  Block,
  Canonical,
  Claim,
  Label,
  Lemma,
  Program,
  Routine,
  Statement,
  StateVariable,
  Typed,
} from "../program/program.js";
import { type Compiled, placeAt } from "./compiler.js";
import type { ts } from "./typescript.js";

export type FunctionNode = ts.FunctionDeclaration | ts.MethodDeclaration | ts.ConstructorDeclaration | Lambda;
export type Lambda = ts.ArrowFunction | ts.FunctionExpression;

/** How much of a value JavaScript would share with the place that it came from. */
export type Borrowed = "whole" | "parts" | undefined;

export interface Value extends Typed {
  readonly borrowed?: Borrowed;
}

export interface Slot extends StateVariable {
  readonly shared: boolean;
  readonly unit: Unit;
  readonly declaration: ts.Node;
  ghost: boolean;
  durability?: "persistent" | "volatile";
  /** Gives it its initial value again. */
  reset?: () => Block;
}

export interface Heap {
  readonly sort: OpaqueSort;
  readonly declaration: ts.ClassDeclaration;
  readonly unit: Unit;
  readonly allocated: Slot;
  readonly fields: Map<string, Slot>;
}

export interface Library {
  readonly root: ts.SourceFile;
  readonly modules: ReadonlySet<ts.SourceFile>;
  readonly implementation?: ts.SourceFile;
  readonly called: Set<ts.FunctionDeclaration>;
  readonly node: ts.Node;
}

export interface SiteLabel extends Label {
  /** The operation and the procedures that a thread at this label is inside. */
  readonly within: readonly ts.Node[];
}

/** One automaton being read. A module that two automata import gives each its own state. */
export class Unit {
  role: "model" | "specification" | "object" = "model";
  claim?: { readonly word: string; readonly node: ts.CallExpression };
  /** In the order in which their declarations take effect. */
  modules: readonly ts.SourceFile[] = [];
  /** The root and the modules that it passes on with `export *`. */
  face: ReadonlySet<ts.SourceFile> = new Set();
  specification?: Unit;
  program?: Program;
  canonical?: Canonical;
  libraries: Library[] = [];
  /** In a composed system, the modules that come from the implementations of its libraries. */
  readonly embedded = new Set<ts.SourceFile>();
  /** The modules of its libraries' implementations, and of theirs in turn. */
  beneath: readonly ts.SourceFile[] = [];
  labels: readonly SiteLabel[] = [];
  operations: readonly ts.FunctionDeclaration[] = [];
  pc!: Variable;
  life?: Variable;
  recovery?: {
    readonly operation: ts.Node;
    readonly recovered: Variable;
    readonly recoverer: Variable;
    readonly node: ts.Node;
  };
  readonly slots = new Map<Variable, Slot>();
  readonly declared = new Map<ts.Node, Slot>();
  readonly constants = new Map<ts.Node, Value>();
  readonly heaps = new Map<ts.Node, Heap>();
  readonly definitions = new Map<ts.Node, Map<string, { definition: Definition; sort: Sort }>>();
  readonly namedLemmas = new Map<ts.Node, Lemma>();
  /** Each `for…of` loop's variable for the entries still to come. */
  readonly remainders = new Map<ts.ForOfStatement, Variable>();
  /** The functions that have been read in full at least once, and whether they write state or block. */
  readonly effectful = new Map<ts.Node, boolean>();
  readonly start: Statement[] = [];
  readonly threadStart: Statement[] = [];
  readonly routines: Routine[] = [];
  readonly initially: Claim[] = [];
  readonly invariants: Assertion[] = [];
  readonly relies: Claim[] = [];
  readonly abstractions: Assertion[] = [];
  readonly lemmas: Lemma[] = [];

  constructor(
    readonly root: ts.SourceFile,
    readonly name: string,
    /** Put before the names of its variables; empty for the model itself. */
    readonly prefix: string,
  ) {}
}

/** Adds a state variable to an automaton. */
export function addSlot(slot: Omit<Slot, "place">): Slot {
  const complete = { ...slot, place: placeOf(slot.declaration) };
  slot.unit.slots.set(slot.variable, complete);
  if (slot.origin !== "derived" && slot.origin !== "allocated") slot.unit.declared.set(slot.declaration, complete);
  return complete;
}

/** Thrown where a part cannot be read because of a fault that is already reported. */
export class AlreadyRefused extends Error {}

export class Reader {
  readonly faults: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];
  readonly constants = new Map<ts.Node, Variable>();
  readonly objects: Variable[] = [];
  readonly functions = new Map<ts.Node, FunctionSymbol>();
  readonly axioms = new Map<ts.Node, Claim[]>();
  readonly sortNames = new Map<Sort, string>();
  readonly heaps = new Map<Sort, Heap>();
  /** Declarations that were refused, so that their uses are not reported as well. */
  readonly refused = new Set<ts.Node>();
  /** Temporaries that hold what real code may not look at. */
  readonly ghostTemporaries = new Set<Variable>();
  /** Temporaries that hold a value computed from state. */
  readonly copies = new Set<Variable>();
  /** For each temporary, the parameters that its value is computed from. */
  readonly fromParameters = new Map<Variable, readonly ts.Node[]>();
  /** The parameters whose values stand under `old`, and under `of`. */
  readonly viewed = { old: new Set<ts.Node>(), of: new Set<ts.Node>() };
  /** For a place inside a definition: the call in a step that led there. */
  readonly callers = new WeakMap<Place, Place>();
  /** Whether a statement may change a variable while it is being evaluated. */
  readonly changesPlaces = new Map<ts.Node, boolean>();
  readonly borrowed = new Map<Variable, Borrowed>();
  readonly changedInPlace: { variable: Variable; depth: number; node: ts.Node }[] = [];
  /** Counts the statements made so far, and so gives ids to blocks and temporaries. */
  made = 0;
  private readonly names = new Set<string>();
  private readonly automata = new Set<string>();

  constructor(
    readonly compiled: Compiled,
    /** Whether library calls run the library's implementation, for exploring the composed system. */
    readonly composed: boolean,
  ) {}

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

  /** Does one part of the work. A refusal is recorded and the reading goes on, so that one run reports them all. */
  attempt<T>(node: ts.Node, part: () => T): T | undefined {
    try {
      return part();
    } catch (error) {
      if (error instanceof Refusal && error.diagnostics[0]?.code === "limit") throw error;
      if (error instanceof TermTooDeep || error instanceof RangeError) {
        throw refuse(
          "limit",
          node,
          "this nests too deeply once its definitions are expanded",
          "Split it into smaller parts.",
        );
      }
      if (error instanceof Refusal) this.faults.push(...error.diagnostics);
      else if (!(error instanceof AlreadyRefused) && this.compiled.typeErrors.length === 0) throw error;
      this.refused.add(node);
      return undefined;
    }
  }

  report(code: string, where: ts.Node | Place, message: string, hint: string): void {
    const place = "file" in where ? where : placeOf(where);
    const caller = this.callers.get(place);
    if (caller) this.faults.push(fault(code, caller, `through this call, ${message}`, hint));
    this.faults.push(fault(code, place, message, hint));
  }
}

/** Where `break` and `continue` can lead. */
export interface JumpTarget {
  readonly names: readonly string[];
  /** Whether a `break` without a name leads here. */
  readonly nearest: boolean;
  readonly breakTo: number;
  readonly continueTo?: number;
}

/** One function body being read. */
export interface Frame {
  readonly bindings: Map<ts.Node, Variable>;
  /** In a function written in place: the variables around it, which it cannot change. */
  readonly captured?: ReadonlySet<Variable>;
  readonly typeArguments: ReadonlyMap<ts.Node, Sort>;
  /** The functions being expanded, outermost first. */
  readonly calls: readonly ts.Node[];
  /** Set in an operation or procedure: its variables are state, and this goes before its labels. */
  readonly labelled?: { readonly owner: FunctionNode; readonly prefix: string };
  readonly receiver?: Typed;
  readonly constructing?: boolean;
  readonly onReturn?: (scope: Scope, statement: ts.ReturnStatement) => void;
}

export interface Scope {
  readonly reader: Reader;
  /** The automaton that the text being read will be part of. */
  readonly owner: Unit;
  /** The automaton whose variables its names mean: the specification, inside one of its definitions. */
  readonly unit: Unit;
  /** Code has effects, side conditions and counted accesses. A formula has none. */
  readonly mode: "code" | "formula";
  readonly within: "constant" | "start" | "step" | "crash" | "lemma" | "annotation";
  readonly out: Statement[];
  readonly frame: Frame;
  readonly jumps: readonly JumpTarget[];
  /** The number of binders around. */
  readonly depth: number;
  /** The module whose declaration is being read. */
  readonly home: ts.SourceFile;
  readonly operation?: ts.FunctionDeclaration;
  /** Inside a call of a library: which one, and where the client calls it. */
  readonly library?: Library;
  readonly site?: ts.Node;
  /** Whose abstract steps are taken, if not this thread's. */
  readonly helped?: Term;
  readonly onThrow?: (scope: Scope, name: string, node: ts.Node) => void;
}

export function newFrame(calls: readonly ts.Node[] = []): Frame {
  return { bindings: new Map(), typeArguments: new Map(), calls };
}

export function newScope(reader: Reader, unit: Unit, node: ts.Node, within: Scope["within"]): Scope {
  const mode = within === "annotation" || within === "lemma" ? "formula" : "code";
  return {
    reader,
    owner: unit,
    unit,
    mode,
    within,
    home: node.getSourceFile(),
    out: [],
    frame: newFrame(),
    jumps: [],
    depth: 0,
  };
}

export function placeOf(node: ts.Node): Place {
  return placeAt(node.getSourceFile(), node.getStart());
}

/** A node's text on one line. */
export function textOf(node: ts.Node): string {
  return node
    .getText()
    .replace(/\s*\/\/[^"\n\r]*$/gm, "")
    .replace(/\s+/g, " ");
}

export function claimAt(node: ts.Node, term: Term, text: string = textOf(node)): Claim {
  return { term, text, place: placeOf(node) };
}

export function refuse(code: string, node: ts.Node, message: string, hint: string): Refusal {
  return new Refusal([fault(code, placeOf(node), message, hint)]);
}

export function unsupported(
  node: ts.Node,
  what: string,
  hint = "docs/language.md lists what a model can say.",
): Refusal {
  return refuse("unsupported", node, `${what} is not part of the modelling language`, hint);
}
