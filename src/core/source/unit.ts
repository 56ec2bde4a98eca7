/** One automaton as its modules declare it. A module that two automata import gives each its own state. */
import type { OpaqueSort, Sort } from "../logic/sort.js";
import type { Variable } from "../logic/term.js";
import type { Canonical, Progress, ProgressKind, Routine } from "../program/program.js";
import { placeOf } from "./positions.js";
import type { Callee, Constant, Node, Slot, TypedLemma } from "./tree.js";
import type { ts } from "./typescript.js";

export type Lambda = ts.ArrowFunction | ts.FunctionExpression;
export type FunctionNode = ts.FunctionDeclaration | ts.MethodDeclaration | ts.ConstructorDeclaration | Lambda;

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
  /** Whether it is a labelled program, and not a sequential object. */
  readonly labelled: boolean;
  readonly called: Set<ts.Node>;
  readonly node: ts.CallExpression;
}

export interface SiteLabel {
  readonly name: string;
  readonly declaration: ts.Node;
  /** The operation and the procedures that a thread at this label is inside. */
  readonly within: readonly FunctionNode[];
  /** For each of those, the name of the call in it; for the last, that of the label. */
  readonly sites: readonly string[];
}

export interface TypedRoutine extends Omit<Routine, "body" | "place"> {
  readonly body: Node;
  readonly source: ts.Node;
}

/** One conjunct of an annotation. */
export interface Annotation {
  readonly word: string;
  readonly formula: Node;
  readonly text: string;
  /** Absent if the source leaves them open. */
  readonly labels?: ReadonlySet<string>;
}

export interface Recovery {
  readonly operation: ts.FunctionDeclaration;
  readonly recovered: Slot;
  readonly recoverer: Slot;
  readonly node: ts.Node;
  /** Whether traces show its call and return. */
  readonly visible: boolean;
}

type NewSlot = Omit<Slot, "kind" | "sort" | "place" | "ghost"> & { readonly ghost?: boolean };

export function slotOf(slot: NewSlot): Slot {
  return { ghost: false, ...slot, kind: "slot", sort: slot.variable.declared, place: placeOf(slot.declaration) };
}

/** Whether a crash resets it. Locals are volatile unless they say otherwise; ghosts and shared state are kept. */
export function isLost({ reset, durability, shared, ghost }: Slot): boolean {
  return reset !== undefined && (durability ?? (shared || ghost ? "persistent" : "volatile")) === "volatile";
}

export class Unit {
  claim?: { readonly word: string; readonly node: ts.CallExpression };
  /** In the order in which their declarations take effect. */
  modules: readonly ts.SourceFile[] = [];
  /** The root and the modules that it passes on with `export *`. */
  face: ReadonlySet<ts.SourceFile> = new Set();
  specification?: Unit;
  direction: "forward" | "backward" = "forward";
  /** Whether all of it could be read. */
  complete = false;
  canonical?: Canonical;
  readonly libraries: Library[] = [];
  readonly implementations = new Map<Library, Unit>();
  /** In a composed system, the modules that come from the implementations of its libraries. */
  readonly embedded = new Set<ts.SourceFile>();
  /** The modules of its labelled libraries, whose recovery programs it calls by itself. */
  readonly called = new Set<ts.SourceFile>();
  /** What keeps it from sharing a memory with a client or library. */
  trespasses: readonly { readonly source: ts.Node; readonly caller?: ts.Node }[] = [];
  /** The ghosts that follow system steps which a library's implementation takes in its own way. */
  readonly adrift = new Set<Slot>();
  labels: readonly SiteLabel[] = [];
  operations: readonly ts.FunctionDeclaration[] = [];
  /** It is not among `slots`. */
  pc!: Slot;
  life?: Slot;
  recovery?: Recovery;
  readonly slots = new Map<Variable, Slot>();
  readonly declared = new Map<ts.Node, Slot | Constant>();
  readonly heaps = new Map<ts.Node, Heap>();
  /** Each way in which a function has been read, other than for an initial value. */
  readonly callees = new Map<ts.Node, Callee[]>();
  /** The functions and classes that have been read at all. */
  readonly used = new Set<ts.Node>();
  /** Those of them that some step, formula or initial value uses. */
  reached: ReadonlySet<ts.Node> = new Set();
  readonly start: Node[] = [];
  readonly threadStart: Node[] = [];
  readonly routines: TypedRoutine[] = [];
  readonly annotations: Annotation[] = [];
  readonly progress = new Map<ProgressKind, Progress>();
  /** By their declarations, in the order in which they are proved. */
  readonly lemmas = new Map<ts.Node, TypedLemma>();
  /** The functions that nothing calls. */
  readonly unused: Node[] = [];

  constructor(
    readonly root: ts.SourceFile,
    readonly name: string,
    /** Put before the names of its variables; empty for the model itself. */
    readonly prefix: string,
    readonly role: "model" | "specification" | "object",
  ) {}

  add(declared: NewSlot): Slot {
    const slot = slotOf(declared);
    this.slots.set(slot.variable, slot);
    if (slot.origin !== "derived" && slot.origin !== "allocated") this.declared.set(slot.declaration, slot);
    return slot;
  }

  owns(slot: Slot): boolean {
    return slot === this.pc || this.slots.get(slot.variable) === slot;
  }

  libraryOf(node: ts.Node): Library | undefined {
    return this.libraries.find((library) => library.modules.has(node.getSourceFile()));
  }

  slotAt(declaration: ts.Node): Slot | undefined {
    const holder = this.declared.get(declaration);
    return holder?.kind === "slot" ? holder : undefined;
  }

  /** Its modules, and those of the classes that it knows by their types alone. */
  get files(): ts.SourceFile[] {
    return [...this.modules, ...[...this.heaps.keys()].map((node) => node.getSourceFile())];
  }

  get crashes(): boolean {
    return this.routines.some((routine) => routine.kind === "crash");
  }
}

/** What a sort is expected to be. Only a `firm` one, which is written somewhere, may decide what values there are. */
export interface Hint {
  readonly sort: Sort;
  readonly firm: boolean;
  /** Whether it is only that of another operand, and not of a place where the value goes. */
  readonly beside?: boolean;
}
