/** Making statements: temporaries, side conditions and conversions. */
import { TRUE } from "../../logic/build.js";
import { convert, join } from "../../logic/convert.js";
import { containsSort, erase, NAT, type Sort, showSort } from "../../logic/sort.js";
import { freeIn, type Term, type Variable, variable } from "../../logic/term.js";
import { emptyState, Run } from "../../program/execute.js";
import { type Check, type Statement, statementsIn, type Typed } from "../../program/program.js";
import { type Borrowed, claimAt, placeOf, refuse, type Scope, type Slot, textOf, type Value } from "../context.js";
import { MAX_STATEMENTS } from "../limits.js";
import { ts } from "../typescript.js";
import { readsOf } from "./formula-reads.js";

export function nextId({ reader }: Scope, node: ts.Node): number {
  if (++reader.made > MAX_STATEMENTS) {
    const message = `the model has more than ${MAX_STATEMENTS} statements once its calls are expanded`;
    throw refuse("limit", node, message, "Look for definitions that each call the next one several times.");
  }
  return reader.made;
}

export function temporary(scope: Scope, node: ts.Node, sort: Sort, short = "value"): Variable {
  return variable(`${short}\\t${nextId(scope, node)}`, sort, short);
}

/** A variable for a quantifier or function that the model writes. */
export function binder(scope: Scope, short: string, sort: Sort): Variable {
  return variable(`${short}\\d${scope.depth}`, sort, short);
}

export function assignTo(scope: Scope, node: ts.Node, target: Variable, value: Term): void {
  scope.out.push({ kind: "assign", target, value, place: placeOf(node) });
}

/** Fixes a term's value as it is now, whatever is assigned later. */
export function hold(scope: Scope, node: ts.Node, term: Term): Term {
  if (freeIn(term).size === 0) return term;
  const held = temporary(scope, node, term.sort);
  assignTo(scope, node, held, term);
  return held;
}

/** The statements that `fill` makes, apart from those around. */
export function collect(scope: Scope, fill: (inner: Scope) => void): Statement[] {
  const inner: Scope = { ...scope, out: [] };
  fill(inner);
  return inner.out;
}

export function checkAt(node: ts.Node, reason: Check["reason"], term: Term, text: string): Check {
  return { ...claimAt(node, term, text), reason };
}

/** A side condition. In a formula there is none: the term in question is merely unspecified. */
export function demand(scope: Scope, check: Check): void {
  if (scope.mode === "code") scope.out.push({ kind: "check", check });
}

export function mismatch(node: ts.Node, actual: Sort, wanted: string): Error {
  return refuse(
    "type-error",
    node,
    `\`${textOf(node)}\` is ${showSort(actual)}, where ${wanted} is needed`,
    "Types are taken as declared, never as narrowed.",
  );
}

/** The value as one of the declared sort `to`, with the side condition that it belongs to it. */
export function coerce(scope: Scope, node: ts.Node, value: Typed, to: Sort): Term {
  const converted = convert(value.term, value.sort, to);
  if (!converted) throw mismatch(node, value.sort, showSort(to));
  if (converted.fits !== TRUE || containsSort(to, (part) => part === NAT)) {
    const text = to === NAT ? `${textOf(node)} is not negative` : `${textOf(node)} is a value of ${showSort(to)}`;
    demand(scope, checkAt(node, "range", converted.fits, text));
  }
  return converted.term;
}

/** The value as one of a sort that is known to hold it. */
export function widen(value: Typed, to: Sort): Term {
  return convert(value.term, value.sort, to)!.term;
}

export function joinAll(node: ts.Node, sorts: readonly Sort[]): Sort {
  return sorts.reduce((a, b) => {
    const both = join(a, b);
    if (both && convert(variable("", a), a, both) && convert(variable("", b), b, both)) return both;
    throw refuse(
      "type-error",
      node,
      `${showSort(a)} and ${showSort(b)} have no values in common`,
      "Give both sides the same declared type.",
    );
  });
}

/** Whether JavaScript would hold values of the sort by reference. */
export function isMutable(sort: Sort): boolean {
  return containsSort(
    sort,
    (s) => s.kind === "list" || s.kind === "table" || (s.kind === "data" && s.form !== "enum" && s.form !== "option"),
  );
}

/** What a new collection or record of these parts shares with other places. */
export function holding(parts: readonly Value[]): Borrowed {
  return parts.some((part) => part.borrowed) ? "parts" : undefined;
}

export function mostBorrowed(flags: readonly Borrowed[]): Borrowed {
  return flags.includes("whole") ? "whole" : flags.find((flag) => flag !== undefined);
}

/** Whether the code being read may not depend on this state: it is the specification's, or inside a library. */
export function isForeign(scope: Scope, slot: Slot): boolean {
  const file = slot.declaration.getSourceFile();
  const library = slot.origin === "derived" ? undefined : scope.owner.libraries.find((l) => l.modules.has(file));
  const outside = library && library !== scope.library && !library.modules.has(scope.home);
  return slot.unit !== scope.owner || outside === true;
}

/** Holds a term that reads state, and marks each of the `reads` that is of real shared state. */
export function read(scope: Scope, node: ts.Node, term: Term, reads: readonly { slot: Slot; many: boolean }[]): Term {
  if (scope.mode === "formula") return term;
  const into = temporary(scope, node, erase(term.sort));
  for (const { slot, many } of reads) {
    if (isForeign(scope, slot)) scope.reader.ghostTemporaries.add(into);
    else if (slot.shared && !slot.ghost && slot.origin !== "allocated") {
      const what = reads.length === 1 && !many && !ts.isFunctionLike(node) ? textOf(node) : slot.variable.short;
      scope.out.push({ kind: "access", many, what, into, place: placeOf(node) });
    }
  }
  assignTo(scope, node, into, term);
  return into;
}

/** A formula's value in code. */
export function readFormula(scope: Scope, node: ts.Node, term: Term): Term {
  if (scope.mode === "formula" || freeIn(term).size === 0) return term;
  const { slots } = scope.owner;
  return read(
    scope,
    node,
    term,
    readsOf(term, slots).map(({ root, many }) => ({ slot: slots.get(root)!, many })),
  );
}

/** The first statement that a formula could not contain. The proof of a lemma may use lemmas and hints. */
export function effectIn(scope: Scope, block: readonly Statement[], inProof = false): Statement | undefined {
  return statementsIn(block).find((statement) => {
    if (statement.kind === "assign") return scope.owner.slots.has(statement.target);
    if (statement.kind === "hint" || (statement.kind === "fact" && statement.role === "lemma")) return !inProof;
    if (statement.kind === "check") return statement.check.reason === "assert" || statement.check.reason === "requires";
    return !["if", "block", "break", "access", "atomic"].includes(statement.kind);
  });
}

/** Reads something with `part`, and folds the statements that it makes into the term that it gives. */
export function folded<T extends Typed>(
  scope: Scope,
  node: ts.Node,
  part: (inner: Scope) => T,
): { value: T; run: Run } {
  const inner: Scope = { ...scope, out: [], jumps: [], onThrow: undefined };
  const value = part(inner);
  if (effectIn(scope, inner.out, scope.within === "lemma")) {
    throw refuse(
      "effect-in-formula",
      node,
      "this must be a plain value, but it writes state, chooses, asserts or blocks",
      "Move that into a step.",
    );
  }
  const run = new Run();
  const end = run.block(inner.out, emptyState());
  return { value: end ? { ...value, term: run.value(value.term, end) } : value, run };
}
