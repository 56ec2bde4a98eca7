/** Words that look at the state from elsewhere: before a step, as another thread, or from outside a function. */
import * as B from "../../logic/build.js";
import { BOOL, erase, TID } from "../../logic/sort.js";
import { compute } from "../nodes.js";
import { refuse, textOf } from "../positions.js";
import { labelsNamed } from "../resolve/label-names.js";
import { declarationOf, meaningOf, nameOf, walk, withoutParentheses } from "../resolve/names.js";
import { make, type Node, type Slot } from "../tree.js";
import { ts } from "../typescript.js";
import type { FunctionNode, Hint, Unit } from "../unit.js";
import { pure } from "./callbacks.js";
import { expression, into } from "./expressions.js";
import { iterated } from "./loops.js";
import { readForProof } from "./places.js";
import { asFormula, moduleScope, newFrame, type Scope } from "./scope.js";
import { declaredSort } from "./types.js";
import { declare } from "./variables.js";
import type { Arguments } from "./words.js";

/** A formula has no side conditions, so nothing says that its value is in the range of its type. */
function view(node: ts.Node, body: Node, thread?: Node): Node {
  return make("view", node, erase(body.sort), {
    thread,
    body: pure(body),
    guessed: body.guessed || erase(body.sort) !== body.sort,
  });
}

export function old(scope: Scope, node: ts.CallExpression, [value]: Arguments, hint?: Hint): Node {
  return view(node, expression(asFormula(scope), value, hint));
}

export function ofThread(scope: Scope, node: ts.CallExpression, [thread, value]: Arguments, hint?: Hint): Node {
  const whose = into(scope, thread, TID);
  return view(node, expression(asFormula(scope), value, hint), whose);
}

export function atLabels(scope: Scope, node: ts.CallExpression): Node {
  const [whose, labels] = node.arguments.length === 1 ? [undefined, node.arguments[0]!] : node.arguments;
  const meaning = whose && meaningOf(scope.reader, scope.unit, whose);
  const module = meaning?.kind === "module" ? meaning.file : undefined;
  const unit = module ? scope.unit.specification : scope.unit;
  if (!unit || (module && module !== unit.root))
    throw refuse(
      "not-a-module",
      whose!,
      "this is not the specification",
      "`at` takes a thread, or the module given to `refines`.",
    );
  const named = labelsNamed(unit, labels!, module);
  const here = compute(node, BOOL, (pc) => B.isOneOf(pc!, named), readForProof(scope, node, unit.pc));
  return whose && !module ? view(node, here, into(scope, whose, TID)) : here;
}

/** A variable of a function that is not read yet can be declared ahead if it says its type. */
function slotAhead({ reader }: Scope, unit: Unit, owner: FunctionNode, node: ts.Node): Slot | undefined {
  const typed = (ts.isVariableDeclaration(node) || ts.isParameter(node)) && ts.isIdentifier(node.name) && node.type;
  if (!typed || !unit.labels.some(({ within }) => within.includes(owner))) return undefined;
  const scope = { ...moduleScope(reader, unit, node), frame: { ...newFrame(), labelled: { owner, prefix: "" } } };
  return declare(scope, node, { sort: declaredSort(scope, node) }) as Slot;
}

export function localOf(scope: Scope, node: ts.CallExpression, [owner, name]: Arguments): Node {
  const meaning = meaningOf(scope.reader, scope.unit, owner);
  const found: (Slot | undefined)[] = [];
  if (meaning?.kind === "declaration" && ts.isFunctionDeclaration(meaning.node) && ts.isStringLiteralLike(name)) {
    const { node: routine, unit } = meaning;
    walk(routine, (inner) => {
      const declares = ts.isVariableDeclaration(inner) || ts.isParameter(inner) || ts.isBindingElement(inner);
      if (declares ? nameOf(inner) === name.text : ts.isForOfStatement(inner) && unit.slotAt(inner)?.name === name.text)
        found.push(unit.slotAt(inner) ?? slotAhead(scope, unit, routine, inner));
      return inner === routine || !ts.isFunctionLike(inner);
    });
  }
  if (found.length === 1 && found[0]) return readForProof(scope, node, found[0]);
  const message = `\`${textOf(owner)}\` has ${found.length > 1 ? "several variables" : "no variable"} called ${textOf(name)}`;
  const hint =
    "Name a parameter or variable of an operation or procedure. One that is declared further down must say its type.";
  throw refuse("unknown-variable", node, message, hint);
}

export function remaining(scope: Scope, node: ts.CallExpression, [collection]: Arguments): Node {
  const { reader, unit } = scope;
  const names = (syntax: ts.Node): unknown[] => {
    const all: unknown[] = [textOf(syntax)];
    walk(syntax, (inner) => void all.push(declarationOf(reader, unit, inner)));
    return all;
  };
  const wanted = names(withoutParentheses(collection));
  const loops: Slot[] = [];
  walk(ts.findAncestor(node, (it) => ts.isFunctionDeclaration(it) || ts.isMethodDeclaration(it)) ?? node, (inner) => {
    const rest =
      ts.isForOfStatement(inner) &&
      names(iterated(scope, inner).collection).every((it, i) => it === wanted[i]) &&
      unit.slotAt(inner);
    if (rest) loops.push(rest);
  });
  if (loops.length === 1) return readForProof(scope, node, loops[0]!);
  const message = `this function has ${loops.length > 1 ? "several loops" : "no loop"} over \`${textOf(collection)}\``;
  throw refuse(
    "unknown-variable",
    node,
    message,
    "`remaining` names the collection of one `for…of` loop in the same function.",
  );
}

export function recoveryState(scope: Scope, node: ts.CallExpression, which: "recovered" | "recoverer"): Node {
  const state = scope.unit.recovery?.[which];
  if (!state)
    throw refuse("no-recovery", node, "the model has no recovery program", "Name one with `recovery(recover)`.");
  return readForProof(scope, node, state);
}
