/** Shorthands for making nodes of the typed tree. */
import * as B from "../logic/build.js";
import { BOOL, isScalar, type Sort } from "../logic/sort.js";
import type { Term } from "../logic/term.js";
import type { ChoiceOrigin } from "../program/program.js";
import { type Change, type Holder, type Keep, make, type Node, type Operator, type Path, VOID } from "./tree.js";
import type { ts } from "./typescript.js";

/** An operator that looks at its arguments' terms only. */
export function plain(term: (...args: Term[]) => Term, keeps?: readonly Keep[]): Operator {
  return { value: (...args) => term(...args.map((arg) => arg.term)), keeps };
}

/** Its sort is guessed if that of an argument which it keeps is. */
export function apply(source: ts.Node, sort: Sort, operator: Operator, args: readonly Node[]): Node {
  return make("apply", source, sort, {
    operator,
    args,
    guessed: args.some((a, i) => operator.keeps?.[i] && a.guessed),
  });
}

export function compute(source: ts.Node, sort: Sort, term: (...args: Term[]) => Term, ...args: readonly Node[]): Node {
  return apply(source, sort, plain(term), args);
}

/** A term that mentions no state. */
export function given(source: ts.Node, term: Term, sort: Sort = term.sort): Node {
  return compute(source, sort, () => term);
}

export function truth(source: ts.Node, value: boolean): Node {
  return given(source, B.bool(value));
}

export function negation(node: Node): Node {
  return compute(node.source, BOOL, B.not, node);
}

/** `items` is not copied, so its maker can still fill it. */
export function statements(source: ts.Node, items: readonly Node[] = []): Node {
  return make("sequence", source, VOID, { items });
}

export function after(before: readonly Node[], value: Node): Node {
  const { source, sort, guessed } = value;
  return before.length === 0 ? value : make("sequence", source, sort, { items: [...before, value], guessed });
}

export function when(test: Node, yes: Node, no: Node = statements(test.source)): Node {
  return make("if", test.source, VOID, { test, yes, no });
}

export function read(source: ts.Node, root: Holder, marks: Pick<Path, "forProof" | "unseen"> = {}): Node {
  const { sort, guessed } = root;
  const moved = root.kind === "local" && root.hidden;
  return make("read", source, sort, { path: { root, steps: [], ...marks }, many: !isScalar(sort), guessed, moved });
}

export function bind(source: ts.Node, holder: Holder, value: Node): Node {
  return make("bind", source, VOID, { holder, value });
}

export const REPLACE: Change = { next: plain((_, next) => next!, [undefined, "whole"]) };

/** An assignment that the reader adds. It is no access. */
export function set(source: ts.Node, root: Holder, value: Node): Node {
  const path = { root, steps: [], unseen: true };
  return make("write", source, VOID, { path, many: false, operands: [value], change: REPLACE });
}

export function anyValue(source: ts.Node, name: string, sort: Sort, origin: ChoiceOrigin): Node {
  const bound = { kind: "local", name, sort, owner: source } as const;
  return make("choose", source, sort, { bound, such: truth(source, true), origin });
}
