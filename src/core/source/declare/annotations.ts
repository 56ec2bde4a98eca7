/** Invariants, relies, abstractions, axioms, initial conditions and lemmas. */
import * as B from "../../logic/build.js";
import { BOOL, NAT } from "../../logic/sort.js";
import { freeIn, type Term } from "../../logic/term.js";
import { type Claim, IDLE, statementsIn } from "../../program/program.js";
import { checkRoomToAllocate } from "../checks/room.js";
import {
  claimAt,
  type Lambda,
  newScope,
  placeOf,
  type Reader,
  refuse,
  type Scope,
  type Slot,
  textOf,
  type Unit,
  unsupported,
} from "../context.js";
import { labelsNamed } from "../labels.js";
import { folded, isForeign } from "../lower/emit.js";
import { condition } from "../lower/expressions.js";
import { functionBody } from "../lower/functions.js";
import { allocatedIn, boundBy, formulaAt, insideLambda, lambdaOf, typedVariables } from "../lower/lambdas.js";
import { truth } from "../lower/operators.js";
import { bindParameters } from "../lower/patterns.js";
import { meaningOf, nameOf, walk, withoutParentheses, wordCalled } from "../names.js";
import { type Role, roleOf } from "../roles.js";
import { ts } from "../typescript.js";

const STATE: readonly Role[] = ["other", "shared", "local", "label", "self", "column"];
const PER_THREAD: readonly Role[] = ["local", "label", "self", "specificationLocal"];

const MAY_MENTION: Readonly<Record<string, { roles: readonly Role[]; code: string; hint: string }>> = {
  axiom: {
    roles: ["other"],
    code: "state-in-axiom",
    hint: "An axiom is about constants and uninterpreted functions only.",
  },
  initially: {
    roles: ["other", "shared"],
    code: "thread-in-initial-state",
    hint: "`initially` is about the model's shared state only.",
  },
  invariant: {
    roles: STATE,
    code: "misplaced-mention",
    hint: "`old` belongs in a `rely`, and the specification's state in an `abstraction`.",
  },
  rely: {
    roles: ["other", "shared", "self", "column", "old"],
    code: "local-in-rely",
    hint: "A rely is about the model's shared state only; a local could be either thread's.",
  },
  abstraction: {
    roles: [...STATE, "specification", "specificationLocal"],
    code: "misplaced-mention",
    hint: "`old` belongs in a `rely`.",
  },
};

/** A formula's conjuncts, each with its own position, so that a failure names the one at fault. */
function split(scope: Scope, expression: ts.Expression): Claim[] {
  const node = withoutParentheses(expression);
  const term = (part: ts.Expression): Term => folded(scope, part, (inner) => truth(condition(inner, part))).value.term;
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken) {
    return [...split(scope, node.left), ...split(scope, node.right)];
  }
  if (
    !ts.isCallExpression(node) ||
    wordCalled(scope.reader, scope.unit, node) !== "implies" ||
    node.arguments.length !== 2
  )
    return [claimAt(node, term(node))];
  const [premise, conclusion] = node.arguments as readonly ts.Expression[] as [ts.Expression, ts.Expression];
  const given = term(premise);
  const parts = split(scope, conclusion);
  if (parts.length === 1) return [claimAt(node, B.implies(given, parts[0]!.term))];
  return parts.map((part) => ({
    ...part,
    term: B.implies(given, part.term),
    text: `implies(${textOf(premise)}, ${part.text})`,
  }));
}

/** What a function returns last, to name it by. */
function statedBy({ body }: Lambda): ts.Node {
  const last = ts.isBlock(body) ? body.statements.at(-1) : undefined;
  return (last && ts.isReturnStatement(last) && last.expression) || body;
}

function conjunctsOf(scope: Scope, lambda: Lambda): Claim[] {
  if (lambda.parameters.length > 0)
    throw unsupported(lambda, "a parameter of an annotation", "Use `forall` inside it.");
  const [only, more] = ts.isBlock(lambda.body) ? lambda.body.statements : [];
  const expression = ts.isBlock(lambda.body)
    ? !more && only && ts.isReturnStatement(only)
      ? only.expression
      : undefined
    : lambda.body;
  return expression
    ? split(insideLambda(scope), expression)
    : [claimAt(statedBy(lambda), formulaAt(scope, lambda, [], BOOL))];
}

function rolesIn(unit: Unit, { term }: Claim): Role[] {
  return [...freeIn(term)].map((v) => roleOf(unit, v));
}

/** The state that a formula names itself, which simplification may have dropped from its term. */
function namedIn(scope: Scope, formula: ts.Node): Claim[] {
  const named: Claim[] = [];
  walk(formula, (node) => {
    const meaning = meaningOf(scope.reader, scope.unit, node);
    const slot = meaning?.kind === "declaration" ? meaning.unit.declared.get(meaning.node) : undefined;
    if (slot) named.push(claimAt(node, slot.variable));
    return !meaning && wordCalled(scope.reader, scope.unit, node) !== "of";
  });
  return named;
}

/** An initial condition may tie a ghost that starts with any value to real state, but not real state to a ghost. */
function checkGhostsFollow({ reader, unit }: Scope, { term, place }: Claim): void {
  const slots = [...freeIn(term)].flatMap((v) => unit.slots.get(v) ?? []);
  const isOpen = ({ reset }: Slot): boolean =>
    statementsIn(reset?.() ?? []).some((statement) => statement.kind === "choose");
  const fixed = slots.find((slot) => slot.ghost && !isOpen(slot));
  if (!fixed || slots.every((slot) => slot.ghost)) return;
  reader.report(
    "ghost-flow",
    place,
    `\`${fixed.variable.short}\` is not real state, but narrows the real initial state`,
    "Give the ghost its value from the real state.",
  );
}

function checkMentions(scope: Scope, word: string, claim: Claim): boolean {
  const { roles, code, hint } = MAY_MENTION[word]!;
  for (const v of freeIn(claim.term)) {
    const slot = scope.unit.slots.get(v);
    const narrowsOthers = word === "initially" && slot && (slot.prophecy || isForeign(scope, slot));
    if (roles.includes(roleOf(scope.unit, v)) && !narrowsOthers) continue;
    const why = narrowsOthers ? "It cannot narrow a prophecy, or the state of a library." : hint;
    scope.reader.report(
      code,
      claim.place,
      `\`${word}\` cannot mention \`${v.short.replace(/^old\.(.*)/, "old($1)")}\``,
      why,
    );
    return false;
  }
  return true;
}

/** Reads one annotation. `inside` is the operation or procedure in whose body it stands. */
export function annotate(reader: Reader, unit: Unit, node: ts.CallExpression, word: string, inside?: ts.Node): void {
  const callers = new Set(
    unit.labels.filter((label) => label.within.includes(inside!)).map((label) => label.within[0]),
  );
  const operation = callers.size === 1 ? ([...callers][0] as ts.FunctionDeclaration) : undefined;
  const receiver = inside && unit.declared.get(inside)?.variable;
  const outer = newScope(reader, unit, node, "annotation");
  const scope: Scope = {
    ...outer,
    operation,
    frame: { ...outer.frame, receiver: receiver && { term: receiver, sort: receiver.declared } },
  };
  const named = node.arguments.length > 1 ? labelsNamed(unit, node.arguments[0]!) : undefined;
  if (word === "abstraction" && !unit.specification) {
    throw refuse(
      "no-specification",
      node,
      "an abstraction needs a specification",
      "Claim `refines(Spec)`, or write `invariant`.",
    );
  }
  const claims = conjunctsOf(scope, lambdaOf(node.arguments.at(-1)!));
  if (claims.filter((claim) => !checkMentions(scope, word, claim)).length === 0)
    namedIn(scope, node.arguments.at(-1)!).every((mention) => checkMentions(scope, word, mention));
  if (word === "initially" && !reader.composed) for (const claim of claims) checkGhostsFollow(scope, claim);
  if (word === "axiom" || word === "initially")
    for (const claim of claims) checkRoomToAllocate(reader, unit, word, claim);
  if (word === "axiom") reader.axioms.set(node, claims);
  else if (word === "initially") unit.initially.push(...claims);
  else if (word === "rely") unit.relies.push(...claims);
  else {
    const around = unit.labels.filter((label) => !inside || label.within.includes(inside)).map((label) => label.name);
    const everywhere = new Set(inside ? around : [IDLE, ...around]);
    for (const claim of claims) {
      const global = !named && !inside && !rolesIn(unit, claim).some((role) => PER_THREAD.includes(role));
      (word === "invariant" ? unit.invariants : unit.abstractions).push(
        global ? claim : { ...claim, labels: named ?? everywhere },
      );
    }
  }
}

/** Reads `lemma(…)` or `induction(…)`, standing alone or as the value of the constant `declaration`. */
export function declareLemma(
  reader: Reader,
  unit: Unit,
  node: ts.CallExpression,
  word: string,
  declaration?: ts.VariableDeclaration,
): void {
  const lambda = lambdaOf(node.arguments[0]!);
  const outer = newScope(reader, unit, node, "lemma");
  const parameters = boundBy(outer, lambda);
  const args = typedVariables(parameters);
  if (word === "induction" && parameters[0]?.declared !== NAT) {
    throw refuse(
      "type-error",
      lambda,
      "induction is on the first parameter, which must be a `Nat`",
      "Declare it as `n: Nat`.",
    );
  }
  const { value, run } = folded(insideLambda({ ...outer, depth: 1 }), lambda, (inner) => {
    bindParameters(inner, lambda.parameters, args);
    const result = functionBody(inner, lambda, BOOL);
    if (result?.sort !== BOOL)
      throw refuse("not-boolean", lambda, "a lemma must return a boolean", "End it with `return φ`.");
    return result;
  });
  const claim = claimAt(statedBy(lambda), B.implies(B.and(...args.map((arg) => allocatedIn(outer, arg))), value.term));
  checkMentions(outer, "abstraction", claim);
  const name = declaration ? nameOf(declaration) : String(unit.lemmas.length + 1);
  const lemma = {
    name,
    parameters,
    claims: [claim],
    induction: word === "induction",
    ambient: !declaration,
    uses: run.facts,
    hints: run.hints,
    place: placeOf(node),
  };
  unit.lemmas.push(lemma);
  if (declaration) unit.namedLemmas.set(declaration, lemma);
}
