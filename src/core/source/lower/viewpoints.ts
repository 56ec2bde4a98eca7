/** Words that look at the state from elsewhere: before a step, as another thread, or from outside a function. */
import * as B from "../../logic/build.js";
import { type Sort, TID } from "../../logic/sort.js";
import { substitute } from "../../logic/substitute.js";
import { freeIn, type Term, type Variable } from "../../logic/term.js";
import { columnOf, oldOf, SELF } from "../../program/program.js";
import { refuse, type Scope, textOf, type Unit, type Value } from "../context.js";
import { labelsNamed } from "../labels.js";
import { meaningOf, nameOf, walk } from "../names.js";
import { ts } from "../typescript.js";
import { refuseCopies } from "./copies.js";
import { folded } from "./emit.js";
import { lower, lowerAs } from "./expressions.js";
import { iterated } from "./loops.js";
import { truth } from "./operators.js";
import { ghostly } from "./vocabulary.js";

/** The automata whose state the text being read can mention. */
function visible(scope: Scope): Unit[] {
  return scope.owner.specification ? [scope.owner, scope.owner.specification] : [scope.owner];
}

function isLocal(scope: Scope, v: Variable): boolean {
  return visible(scope).some((unit) => unit.pc === v || unit.slots.get(v)?.shared === false);
}

/** A formula has no side conditions, so nothing says that its value is in the range of its type. */
function asFormula(scope: Scope, node: ts.Expression, expected?: Sort): Value {
  const { value } = folded({ ...scope, mode: "formula" }, node, (inner) => lower(inner, node, expected));
  return { ...value, sort: value.term.sort };
}

export function old(
  scope: Scope,
  node: ts.CallExpression,
  [argument]: readonly ts.Expression[],
  expected?: Sort,
): Value {
  if (scope.within !== "annotation")
    throw refuse(
      "misplaced-old",
      node,
      "`old` has a meaning in a rely only",
      "Keep the earlier value in a ghost variable.",
    );
  const value = asFormula(scope, argument!, expected);
  const state = new Set(
    visible(scope).flatMap((unit) => [unit.pc, ...unit.slots.keys()].flatMap((v) => [v, columnOf(v)])),
  );
  const before = new Map([...freeIn(value.term)].filter((v) => state.has(v)).map((v) => [v, oldOf(v)]));
  const term = substitute(value.term, before);
  refuseCopies(scope, node, "old", value.term, term);
  return { ...value, term };
}

function asThread(scope: Scope, term: Term, thread: Term): Term {
  if (thread === SELF) return term;
  const theirs = new Map(
    [...freeIn(term)].filter((v) => isLocal(scope, v)).map((v) => [v, B.select(columnOf(v), thread)]),
  );
  return substitute(term, theirs.set(SELF, thread));
}

export function ofThread(
  scope: Scope,
  node: ts.CallExpression,
  [thread, argument]: readonly ts.Expression[],
  expected?: Sort,
): Value {
  const whose = lowerAs(scope, thread!, TID);
  const value = asFormula(scope, argument!, expected);
  const term = asThread(scope, value.term, whose);
  if (whose !== SELF) refuseCopies(scope, node, "of", value.term, term);
  return { ...value, term: ghostly(scope, node, term) };
}

export function atLabels(scope: Scope, node: ts.CallExpression): Value {
  const [whose, labels] = node.arguments.length === 1 ? [undefined, node.arguments[0]!] : node.arguments;
  const module = whose && meaningOf(scope.reader, scope.unit, whose);
  const unit = module?.kind === "module" ? scope.unit.specification : scope.unit;
  if (!unit || (module?.kind === "module" && module.file !== unit.root)) {
    throw refuse(
      "not-a-module",
      whose!,
      "this is not the specification",
      "`at` takes a thread, or the module given to `refines`.",
    );
  }
  const term = B.isOneOf(unit.pc, labelsNamed(unit, labels!));
  return truth(
    ghostly(scope, node, whose && module?.kind !== "module" ? asThread(scope, term, lowerAs(scope, whose, TID)) : term),
  );
}

export function localOf(scope: Scope, node: ts.CallExpression, [owner, name]: readonly ts.Expression[]): Value {
  const meaning = meaningOf(scope.reader, scope.unit, owner!);
  const found: Variable[] = [];
  if (meaning?.kind === "declaration" && ts.isStringLiteralLike(name!)) {
    walk(meaning.node, (inner) => {
      const slot = meaning.unit.declared.get(inner);
      if (
        slot &&
        (ts.isForOfStatement(inner) ? slot.variable.name.endsWith(`.${name.text}`) : nameOf(inner) === name.text)
      )
        found.push(slot.variable);
    });
  }
  if (found.length !== 1) {
    const message = `\`${textOf(owner!)}\` has ${found.length > 1 ? "several variables" : "no variable"} called ${textOf(name!)}`;
    throw refuse("unknown-variable", node, message, "Name a parameter or variable of an operation or procedure.");
  }
  return { term: ghostly(scope, node, found[0]!), sort: found[0]!.declared };
}

export function remaining(scope: Scope, node: ts.CallExpression, [collection]: readonly ts.Expression[]): Value {
  const owner = ts.findAncestor(node, (n) => ts.isFunctionDeclaration(n) || ts.isMethodDeclaration(n));
  const loops = [...scope.unit.remainders].filter(
    ([loop]) => ts.findAncestor(loop, (n) => n === owner) && textOf(iterated(loop).collection) === textOf(collection!),
  );
  if (loops.length !== 1) {
    const message = `this function has ${loops.length > 1 ? "several loops" : "no loop"} over \`${textOf(collection!)}\``;
    throw refuse(
      "unknown-variable",
      node,
      message,
      "`remaining` names the collection of one `for…of` loop in the same function.",
    );
  }
  return { term: ghostly(scope, node, loops[0]![1]), sort: loops[0]![1].declared };
}

export function recoveryState(scope: Scope, node: ts.CallExpression, which: "recovered" | "recoverer"): Value {
  const state = scope.unit.recovery?.[which];
  if (!state)
    throw refuse("no-recovery", node, "the model has no recovery program", "Name one with `recovery(recover)`.");
  return { term: ghostly(scope, node, state), sort: state.declared };
}
