/**
 * The typed tree: a model with its names resolved, its sorts given and its conversions written out. The checks read
 * it, and `lower/` gives it its meaning. The parts of a node are evaluated in the order of `partsOf`.
 */
import { opaque, type Sort } from "../logic/sort.js";
import type { Term, Variable } from "../logic/term.js";
import type { AbstractCall, Check, ChoiceOrigin, StateVariable } from "../program/program.js";
import type { ts } from "./typescript.js";

/** The sort of a statement, and of a call that gives no value. */
export const VOID: Sort = opaque("void", true);

interface Sorted {
  readonly sort: Sort;
  /** Whether the sort comes from literals and not from written types, so that the model may mean a wider one. */
  readonly guessed?: boolean;
  /** Of a variable: whether it has a `Nat` in its sort that was not written for it. */
  readonly inferred?: boolean;
}

/** A variable that is no part of the state: that of a definition or callback, a bound one, or one of the reader's own. */
export interface Local extends Sorted {
  readonly kind: "local";
  readonly name: string;
  /** Stands for the function that declares it. */
  readonly owner: object;
  readonly ghost?: boolean;
  /** Whether the source has no name for it. */
  readonly hidden?: boolean;
  /** Whether anything writes it after it is bound. */
  changed?: boolean;
}

export interface Slot extends Sorted, StateVariable {
  readonly kind: "slot";
  readonly name: string;
  readonly shared: boolean;
  readonly declaration: ts.Node;
  /** Whether it becomes a ghost by being given a ghost's value, as a `const` does. */
  readonly adapts?: boolean;
  ghost: boolean;
  durability?: "persistent" | "volatile";
  /** Gives it its initial value again. */
  reset?: () => Node;
}

export interface Constant extends Sorted {
  readonly kind: "constant";
  readonly name: string;
}

export type Holder = Local | Slot | Constant;

/** A term, and whether JavaScript would have something else in its place: see `meaning/gaps.ts`. */
export interface Value {
  readonly term: Term;
  readonly gap: Term;
}

/** How a result holds an argument: it is the argument, has it as an item, has its items or theirs, or is one of its parts. */
export type Keep = "whole" | "item" | "items" | "entries" | "part" | undefined;

/** Where an operator is defined. In code that is a side condition; in a formula the result has a gap elsewhere. */
export interface Domain {
  readonly reason: Check["reason"];
  readonly source: ts.Node;
  readonly text: () => string;
  /** Absent if the sorts alone see to it in code. */
  readonly holds?: (...args: Value[]) => Term;
  /** Whether it is listed although the sorts see to it. */
  readonly evident?: boolean;
  /** Whether it is a side condition in a formula too, since JavaScript would throw. */
  readonly always?: boolean;
  readonly gap?: (...args: Value[]) => Term;
}

/** A primitive function. It sees its arguments and nothing else. */
export interface Operator {
  readonly value: (...args: Value[]) => Term | Value;
  readonly keeps?: readonly Keep[];
  readonly domain?: Domain;
  /** Which part it takes, if the text fixes that. */
  readonly key?: string;
  /** Which part each argument becomes, if the text fixes that. */
  readonly fields?: readonly (string | undefined)[];
  /** Whether it compares or looks up its arguments, and so needs to know exactly what they are. */
  readonly tests?: boolean;
  /** Whether it only asks if its two arguments are the same. */
  readonly compares?: boolean;
}

/** One step along a path: an operator on the value so far and the operands. */
export interface Step extends Operator {
  readonly operands: readonly Node[];
  readonly sort: Sort;
  /** The value so far with this part replaced, and where that is defined. Absent if the step is no place. */
  readonly put?: (part: Term, ...args: Value[]) => Term;
  readonly putDomain?: Domain;
}

/** A variable is read after all the operands of its path. That is one access, however long the path. */
export interface Path {
  readonly root: Holder | Node;
  readonly steps: readonly Step[];
  /** Whether real code may not depend on it although it is no ghost, as with a label or a specification's state. */
  readonly forProof?: boolean;
  /** Whether it is no access although it is shared: it is the tool's own, or of an object under construction. */
  readonly unseen?: boolean;
}

/** A write, as operators on the place's value and the operands. */
export interface Change {
  readonly next: Operator;
  readonly result?: Operator;
  /** Whether it happens only if the result is true. */
  readonly conditional?: boolean;
  /** Whether JavaScript changes the collection that is at the place, and does not put another there. */
  readonly inPlace?: boolean;
}

/** A function, for one list of type arguments. Its result is the value of its body. */
export interface Callee {
  readonly name: string;
  readonly parameters: readonly (Local | Slot)[];
  readonly body: Node;
  /** What its own `Local`s name as their owner. */
  readonly owner: object;
  /** A callback is written in place, and can read the variables around it. */
  readonly kind: "definition" | "callback" | "procedure";
}

export interface TypedLemma {
  readonly name: string;
  readonly parameters: readonly Local[];
  readonly formula: Node;
  readonly induction: boolean;
  readonly ambient: boolean;
  readonly source: ts.Node;
}

interface Shapes {
  self: object;
  /** `moved` says that the variable ends here, so that whoever gets its value may change that. */
  read: { path: Path; many: boolean; moved?: boolean };
  apply: { operator: Operator; args: readonly Node[] };
  /** Declares a variable. */
  bind: { holder: Holder; value: Node };
  write: { path: Path; many: boolean; operands: readonly Node[]; change: Change };
  /** `connective` says which one it stands for. */
  if: { test: Node; yes: Node; no: Node; connective?: "&&" | "implies" };
  /** Its value is the last item's. */
  sequence: { items: readonly Node[] };
  call: { callee: Callee; args: readonly Node[] };
  /**
   * `body`, which has no effects, for all values of `bound` within `domain`. `runs` says for which of them code would
   * evaluate it: all, those up to the first that makes it false or true, or none, since it is a formula.
   */
  each: {
    operands: readonly Node[];
    bound: readonly Local[];
    domain: Node;
    body: Node;
    runs: "all" | "until false" | "until true" | "formula";
    /** Whether its type is all that limits a bound variable. */
    ranges: boolean;
    close: (bound: readonly Variable[], domain: Term, body: Term, ...operands: Term[]) => Term;
  };
  /** `witness` describes the side condition that there is a value, unless there always is one. */
  choose: { bound: Local; such: Node; origin: ChoiceOrigin; witness?: string };
  /** `body`, which has no effects, in the state before the step, or else as `thread` has it. */
  view: { thread?: Node; body: Node };

  block: { id: number; body: Node };
  break: { id: number };
  /** `over` is what a `for…of` loop runs over, and the variable for what remains of that. */
  loop: { labels: Node; head: Node; body: Node; tail: Node; over?: { collection: Node; rest: Slot } };
  label: { name: string };
  /** `library` names the function if this is a call of a library's specification. */
  atomic: { body: Node; library?: string };
  /** Its value is the formula's. `promised` is a library's `requires`, which the caller has to show. */
  claim: { role: "assert" | "promised" | "requires" | "waitFor" | "policy"; formula: Node; text: string };
  /** An external action, if it has a name. `ends` says that the operation or action ends with it. */
  event: { name?: string; args: readonly Node[]; ends: boolean };
  abstract: { target: AbstractCall["target"]; thread?: Node; args: readonly Node[]; witnesses: readonly Node[] };
  hint: { args: readonly Node[] };
  lemma: { lemma: TypedLemma; args: readonly Node[] };
  resolve: { prophecy: Slot; actual: Node };
  everyThread: { body: Node };
  everyObject: { bound: Local; domain: Node; body: Node };
}

export type Kind = keyof Shapes;
/** `source` is for positions and messages only. */
export type Of<K extends Kind> = { readonly kind: K; readonly source: ts.Node } & Sorted & Readonly<Shapes[K]>;
export type Node = { [K in Kind]: Of<K> }[Kind];

export function make<K extends Kind>(kind: K, source: ts.Node, sort: Sort, shape: Shapes[K] & Partial<Sorted>): Node {
  return { kind, source, ...shape, sort } as Node;
}

export function isHolder(root: Holder | Node): root is Holder {
  return root.kind === "local" || root.kind === "slot" || root.kind === "constant";
}

export function operandsOf({ root, steps }: Path): Node[] {
  return [...(isHolder(root) ? [] : [root]), ...steps.flatMap((step) => step.operands)];
}

/** The nodes directly inside a node. A callee's body and a lemma's formula are not among them. */
export function partsOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "self":
    case "break":
    case "label":
      return [];
    case "read":
      return operandsOf(node.path);
    case "write":
      return [...operandsOf(node.path), ...node.operands];
    case "apply":
    case "call":
    case "event":
    case "hint":
    case "lemma":
      return node.args;
    case "bind":
      return [node.value];
    case "if":
      return [node.test, node.yes, node.no];
    case "sequence":
      return node.items;
    case "each":
      return [...node.operands, node.domain, node.body];
    case "choose":
      return [node.such];
    case "view":
      return node.thread ? [node.thread, node.body] : [node.body];
    case "loop":
      return [node.labels, node.head, node.body, node.tail];
    case "claim":
      return [node.formula];
    case "abstract":
      return [...(node.thread ? [node.thread] : []), ...node.args, ...node.witnesses];
    case "resolve":
      return [node.actual];
    case "block":
    case "atomic":
    case "everyThread":
      return [node.body];
    case "everyObject":
      return [node.domain, node.body];
  }
}
