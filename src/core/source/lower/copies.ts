/** A copy of a value stays what it is from any viewpoint, which is not what `old(copy)` or `of(t, copy)` seems to say. */
import { splitAbsent } from "../../logic/convert.js";
import { freeIn, mentions, type Term, type Variable } from "../../logic/term.js";
import type { Refusal } from "../../program/diagnostic.js";
import { refuse, type Scope, textOf } from "../context.js";
import { roleOf } from "../roles.js";
import { ts } from "../typescript.js";

type Viewpoint = "old" | "of";

function parametersIn({ reader }: Scope, term: Term): ts.Node[] {
  return [...freeIn(term)].flatMap((v) => reader.fromParameters.get(v) ?? []);
}

function readsState({ reader, owner }: Scope, term: Term): boolean {
  return mentions(term, { has: (v) => reader.copies.has(v) || !["other", "self"].includes(roleOf(owner, v)) });
}

function misplaced(node: ts.Node, what: string, word: Viewpoint): Refusal {
  const message = `\`${what}\` holds a copy, which \`${word}\` cannot change`;
  return refuse("misplaced-old", node, message, `Put the state itself inside \`${word}(…)\`.`);
}

/** Records where the value of a new constant or parameter comes from. */
export function noteCopy(scope: Scope, declaration: ts.Node, target: Variable, term: Term): void {
  if (scope.owner.slots.has(target)) return;
  if (readsState(scope, term)) scope.reader.copies.add(target);
  const whole = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  const own = ts.isParameter(whole) ? [whole] : [];
  scope.reader.fromParameters.set(target, [...new Set([...own, ...parametersIn(scope, term)])]);
}

/** The parts of a term, but for those that only say which object, thread or entry is meant. */
function valuesIn(term: Term, found: Set<Term> = new Set()): Set<Term> {
  if (found.has(term) || (term.op === "variable" && splitAbsent(term.sort).core.kind === "opaque")) return found;
  found.add(term);
  const parts = term.op === "select" || term.op === "at" ? term.args.slice(0, 1) : term.args;
  for (const part of parts) valuesIn(part, found);
  return found;
}

/** `seen` is what `word` is applied to, and `shifted` its result. */
export function refuseCopies(scope: Scope, node: ts.Node, word: Viewpoint, seen: Term, shifted: Term): void {
  const { reader, frame } = scope;
  const values = valuesIn(seen);
  for (const [declaration, v] of frame.bindings) {
    if (!freeIn(seen).has(v)) continue;
    const picksOut = ts.isParameter(declaration) && !values.has(v);
    if ((reader.copies.has(v) && !picksOut) || seen === shifted) throw misplaced(node, v.short, word);
    if (values.has(v)) for (const parameter of parametersIn(scope, v)) reader.viewed[word].add(parameter);
  }
}

/** A definition is read once, so what it is given for a parameter under `old` or `of` is checked at each call. */
export function refuseCopyFor(scope: Scope, site: ts.Node, parameter: ts.ParameterDeclaration, argument: Term): void {
  const { reader, owner } = scope;
  const isLocal = mentions(argument, { has: (v) => reader.copies.has(v) || roleOf(owner, v) === "local" });
  for (const word of ["old", "of"] as const) {
    if (!reader.viewed[word].has(parameter)) continue;
    if (word === "of" ? isLocal : readsState(scope, argument)) throw misplaced(site, textOf(parameter.name), word);
    for (const outer of parametersIn(scope, argument)) reader.viewed[word].add(outer);
  }
}
