/**
 * When threads may call: not before recovery has ended, and not once a crash has ended them. Each policy is ordinary
 * state, with the invariants that go with it derived here and proved like any other.
 */
import * as B from "../../logic/build.js";
import { enumOf, optionOf, TID } from "../../logic/sort.js";
import { substitute } from "../../logic/substitute.js";
import { type Term, type Variable, variable } from "../../logic/term.js";
import { type Block, type Claim, IDLE, oldOf, SELF, type Statement } from "../../program/program.js";
import { addSlot, claimAt, placeOf, type Reader, refuse, type Scope, type Unit } from "../context.js";
import { hasLabels } from "../labels.js";
import { assignTo } from "../lower/emit.js";
import { meaningOf } from "../names.js";
import { nameSort } from "../types.js";
import { ts } from "../typescript.js";

/** The internal action by which a thread of a durable canonical automaton starts. */
export const RUN = "run";

interface Derived {
  readonly name: string;
  readonly initial: Term;
  readonly shared: boolean;
  readonly durability: "persistent" | "volatile";
}

/** Adds a variable of the tool's own to an automaton. */
export function deriveState(
  reader: Reader,
  unit: Unit,
  node: ts.Node,
  { name, initial, shared, durability }: Derived,
): Variable {
  const target = variable(reader.uniqueName(unit.prefix + name), initial.sort);
  const reset = (): Block => [{ kind: "assign", target, value: initial, place: placeOf(node) }];
  nameSort({ reader }, initial.sort, target.name);
  addSlot({ variable: target, ghost: false, shared, origin: "derived", unit, declaration: node, durability, reset });
  (shared ? unit.start : unit.threadStart).push(...reset());
  return target;
}

export function recoveryOperation(reader: Reader, unit: Unit, node: ts.CallExpression): ts.FunctionDeclaration {
  const meaning = meaningOf(reader, unit, node.arguments[0]!);
  const operation = meaning?.kind === "declaration" ? meaning.node : undefined;
  if (
    operation &&
    ts.isFunctionDeclaration(operation) &&
    hasLabels(reader, unit, operation) &&
    operation.parameters.length === 0
  )
    return operation;
  throw refuse(
    "recovery",
    node,
    "recovery must be an operation with labels and without parameters",
    "For an atomic recovery, use the body of `crash`.",
  );
}

export function declareRecovery(reader: Reader, unit: Unit, node: ts.CallExpression): void {
  if (unit.recovery)
    throw refuse("recovery", node, "the model already has a recovery program", "Call both from one operation.");
  const operation = recoveryOperation(reader, unit, node);
  if (!unit.operations.includes(operation))
    throw refuse("recovery", node, "the recovery program is not exported", "Export it, like the other operations.");
  const common = { shared: true, durability: "volatile" } as const;
  const recovered = deriveState(reader, unit, node, { ...common, name: "recovered", initial: B.FALSE });
  const recoverer = deriveState(reader, unit, node, {
    ...common,
    name: "recoverer",
    initial: B.none(optionOf(TID, "null")),
  });
  unit.recovery = { operation, recovered, recoverer, node };
}

/** A thread that has started when a crash comes never acts again: each thread belongs to one era. */
export function declareLife(reader: Reader, unit: Unit, node: ts.Node): void {
  const initial = B.member(enumOf(["notStarted", "ready", "crashed"]), "notStarted");
  unit.life ??= deriveState(reader, unit, node, { name: "life", initial, shared: false, durability: "persistent" });
}

/** What a crash does to a thread's life. */
export function endLife(life: Variable, node: ts.Node): Statement {
  const fresh = B.member(life.sort, "notStarted");
  return {
    kind: "assign",
    target: life,
    value: B.ite(B.eq(life, fresh), fresh, B.member(life.sort, "crashed")),
    place: placeOf(node),
  };
}

export function admitCall(scope: Scope, node: ts.Node, isRecovery: boolean): void {
  const { recovery, life, specification } = scope.unit;
  const guard = (term: Term, text: string): number =>
    scope.out.push({ kind: "guard", role: "policy", claim: claimAt(node, term, text) });
  if (recovery && isRecovery) {
    guard(B.and(B.not(recovery.recovered), B.not(B.isSome(recovery.recoverer))), "recovery is due");
    assignTo(scope, node, recovery.recoverer, B.some(recovery.recoverer.sort, SELF));
    return;
  }
  if (recovery) guard(recovery.recovered, "recovery has ended");
  if (!life) return;
  guard(B.not(B.eq(life, B.member(life.sort, "crashed"))), "no crash has ended this thread");
  if (specification?.canonical?.durable) {
    const place = placeOf(node);
    const run: Statement = { kind: "abstract", target: { action: RUN }, args: [], witnesses: [], thread: SELF, place };
    scope.out.push({ kind: "if", test: B.eq(life, B.member(life.sort, "notStarted")), yes: [run], no: [], place });
  }
  assignTo(scope, node, life, B.member(life.sort, "ready"));
}

export function endRecovery(unit: Unit, node: ts.Node): Statement[] {
  const { recovered, recoverer } = unit.recovery!;
  const place = placeOf(node);
  return [
    { kind: "assign", target: recovered, value: B.TRUE, place },
    { kind: "assign", target: recoverer, value: B.none(recoverer.sort), place },
  ];
}

/** Adds what the policies guarantee to the automaton's claims. Call it once the user's own are read. */
export function derivePolicyClaims(unit: Unit): void {
  const { recovery, life, labels } = unit;
  const working = new Set(labels.filter((label) => label.within[0] !== recovery?.operation).map((label) => label.name));
  const derived = (node: ts.Node, term: Term, text: string): Claim => ({ ...claimAt(node, term, text), derived: true });
  if (life) {
    const claim = derived(
      unit.slots.get(life)!.declaration,
      B.eq(life, B.member(life.sort, "ready")),
      "no crash has ended this thread",
    );
    unit.invariants.push({ ...claim, labels: working });
  }
  if (!recovery) return;
  const { recovered, recoverer, node } = recovery;
  const mine = B.eq(recoverer, B.some(recoverer.sort, SELF));
  const recovering = new Set(labels.map((label) => label.name).filter((name) => !working.has(name)));
  unit.invariants.push(
    derived(node, B.implies(recovered, B.not(B.isSome(recoverer))), "nobody recovers once recovery has ended"),
    { ...derived(node, mine, "this thread runs recovery"), labels: recovering },
    { ...derived(node, B.not(mine), "this thread does not run recovery"), labels: new Set([IDLE]) },
    { ...derived(node, recovered, "recovery has ended"), labels: working },
  );
  if (unit.relies.length > 0) {
    const wasMine = substitute(mine, new Map([[recoverer, oldOf(recoverer)]]));
    unit.relies.push(
      derived(node, B.implies(oldOf(recovered), recovered), "recovery stays ended"),
      derived(node, B.eq(wasMine, mine), "only this thread starts or ends its recovery"),
    );
  }
  const abstract = unit.specification?.recovery;
  if (abstract) {
    const same = B.and(B.eq(abstract.recovered, recovered), B.eq(abstract.recoverer, recoverer));
    unit.abstractions.push(derived(node, same, "the specification's recovery has got as far as the model's"));
  }
}
