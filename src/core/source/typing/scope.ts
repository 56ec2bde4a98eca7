/** Where a piece of syntax is being read. */
import type { Sort } from "../../logic/sort.js";
import type { Reader } from "../reader.js";
import type { Callee, Local, Node, Slot } from "../tree.js";
import type { ts } from "../typescript.js";
import type { FunctionNode, Library, Unit } from "../unit.js";

/** All that the reading of a function depends on, besides its declaration and its type arguments. */
export interface Setting {
  readonly reader: Reader;
  /** The automaton that the text being read will be part of. */
  readonly owner: Unit;
  /** The module whose declaration is being read. */
  readonly home: ts.SourceFile;
  /** Whether it is for an initial value. */
  readonly starting?: boolean;
  /** In a formula, a library's functions only look at its state. */
  readonly formula?: boolean;
  readonly operation?: ts.FunctionDeclaration;
  /** Inside a call of a library: which one, and where the client calls it. */
  readonly library?: { readonly library: Library; readonly site: ts.Node };
  /** Whose abstract steps are taken, if not this thread's. */
  readonly helped?: Local;
  readonly onThrow?: (name: string, node: ts.Node) => Node;
}

export interface Context extends Setting {
  /** The definitions read so far, by their type arguments. One that was refused is `undefined`. */
  readonly definitions: Map<ts.Node, Map<string, Callee | undefined>>;
}

/** Where `break` and `continue` can lead. */
export interface JumpTarget {
  readonly names: readonly string[];
  /** Whether a `break` without a name leads here. */
  readonly nearest: boolean;
  readonly breakTo: number;
  readonly continueTo?: number;
}

/** One function's body. */
export interface Frame {
  /** By their declarations. A callback shares them with the function around it. */
  readonly locals: Map<ts.Node, Local>;
  readonly typeArguments: ReadonlyMap<ts.Node, Sort>;
  /** The functions being read, outermost first. */
  readonly calls: readonly ts.Node[];
  /** Set in an operation or procedure: its variables are state, and this goes before its labels. */
  readonly labelled?: { readonly owner: FunctionNode; readonly prefix: string };
  readonly receiver?: Local | Slot;
  /** Set in a constructor: for each field that starts without a value, whether it has one by now. */
  readonly constructing?: Map<Slot, Local>;
  /** Set for the value of a module's constant, in which `arbitrary()` is one value for good. */
  readonly rigid?: boolean;
}

export interface Scope {
  readonly reader: Reader;
  readonly context: Context;
  /** The automaton whose variables the names mean: the specification, inside one of its definitions. */
  readonly unit: Unit;
  readonly frame: Frame;
  readonly jumps: readonly JumpTarget[];
  readonly onReturn?: (scope: Scope, statement: ts.ReturnStatement) => Node;
}

export function newFrame(calls: readonly ts.Node[] = []): Frame {
  return { locals: new Map(), typeArguments: new Map(), calls };
}

const plainContexts = new WeakMap<Unit, Map<ts.SourceFile, Context>>();
const formulaContexts = new WeakMap<Context, Context>();

export function withSetting(scope: Scope, setting: Partial<Setting>): Scope {
  return { ...scope, context: { ...scope.context, ...setting, definitions: new Map() } };
}

/** The scope of something that stands at module level. */
export function moduleScope(reader: Reader, unit: Unit, node: ts.Node): Scope {
  const home = node.getSourceFile();
  const known = plainContexts.get(unit) ?? plainContexts.set(unit, new Map()).get(unit)!;
  if (!known.has(home)) known.set(home, { reader, owner: unit, home, definitions: new Map() });
  return { reader, context: known.get(home)!, unit, frame: newFrame(), jumps: [] };
}

export function asFormula(scope: Scope): Scope {
  const { context } = scope;
  if (!context.formula && !formulaContexts.has(context))
    formulaContexts.set(context, withSetting(scope, { formula: true }).context);
  return { ...scope, context: formulaContexts.get(context) ?? context };
}

/** A variable that the source has no name for. */
export function hidden(scope: Scope, like: Pick<Node, "sort" | "guessed">, name = "value"): Local {
  return { kind: "local", name, sort: like.sort, guessed: like.guessed, owner: scope.frame, hidden: true };
}

/** Whether it is declared by a library that the code being read is no part of. */
export function isLibrarys({ owner, home, library: inside }: Omit<Setting, "reader">, declaration: ts.Node): boolean {
  const library = owner.libraryOf(declaration);
  return library !== undefined && library !== inside?.library && !library.modules.has(home);
}

/** Whether the code being read may not depend on this state: it is the specification's, or inside a library. */
export function isForeign(setting: Omit<Setting, "reader">, slot: Slot): boolean {
  return !setting.owner.owns(slot) || (slot.origin !== "derived" && isLibrarys(setting, slot.declaration));
}
