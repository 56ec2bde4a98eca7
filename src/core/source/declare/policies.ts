/** When threads may call: not before recovery has ended, and not once a crash has ended them. Each policy is ordinary state. */
import * as B from "../../logic/build.js";
import { BOOL, enumOf, optionOf, TID } from "../../logic/sort.js";
import { type Term, variable } from "../../logic/term.js";
import { actionName } from "../../program/program.js";
import { compute, given, read, set, statements, truth, when } from "../nodes.js";
import { refuse } from "../positions.js";
import type { Reader } from "../reader.js";
import { hasLabels } from "../resolve/labels.js";
import { declarationOf, nameOf } from "../resolve/names.js";
import { make, type Node, type Slot } from "../tree.js";
import { ts } from "../typescript.js";
import { take } from "../typing/abstract-steps.js";
import type { Scope } from "../typing/scope.js";
import { claim } from "../typing/words.js";
import type { Recovery, Unit } from "../unit.js";

/** The internal action by which a thread of a durable canonical automaton starts. */
export const RUN = "run";

interface Derived {
  readonly name: string;
  readonly initial: Term;
  readonly shared: boolean;
  readonly durability: "persistent" | "volatile";
}

/** Adds a variable of the tool's own to an automaton. */
export function deriveState(reader: Reader, unit: Unit, node: ts.Node, { initial, ...rest }: Derived): Slot {
  const target = variable(reader.uniqueName(unit.prefix + rest.name), initial.sort);
  const reset = (): Node => set(node, slot, given(node, initial));
  const slot = unit.add({ ...rest, variable: target, origin: "derived", declaration: node, reset });
  reader.nameSort(initial.sort, target.name);
  (slot.shared ? unit.start : unit.threadStart).push(reset());
  return slot;
}

/** That a variable of the tool's own, whose sort is an enumeration, has this value. */
export function isAt(node: ts.Node, slot: Slot, name: string, forProof = false): Node {
  return compute(node, BOOL, (it) => B.eq(it!, B.member(slot.sort, name)), read(node, slot, { forProof }));
}

export function moveTo(node: ts.Node, slot: Slot, name: string): Node {
  return set(node, slot, given(node, B.member(slot.sort, name)));
}

export function recoveryOperation(reader: Reader, unit: Unit, node: ts.CallExpression): ts.FunctionDeclaration {
  const operation = declarationOf(reader, unit, node.arguments[0]!);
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

/** Recovery shows in traces unless the specification leaves it out. */
function isVisible({ specification, embedded }: Unit, operation: ts.Node): boolean {
  const name = nameOf(operation);
  const shown = specification?.routines.some((it) =>
    it.kind === "operation"
      ? it.name === name && (!it.recovery || specification.recovery!.visible)
      : it.name === actionName("inv", name),
  );
  return !embedded.has(operation.getSourceFile()) && shown !== false;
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
  unit.recovery = { operation, recovered, recoverer, node, visible: isVisible(unit, operation) };
}

/** A thread that has started when a crash comes never acts again: each thread belongs to one era. */
export function declareLife(reader: Reader, unit: Unit, node: ts.Node): void {
  const initial = B.member(enumOf(["notStarted", "ready", "crashed"]), "notStarted");
  unit.life ??= deriveState(reader, unit, node, { name: "life", initial, shared: false, durability: "persistent" });
}

/** What a crash does to a thread's life. */
export function endLife(life: Slot, node: ts.Node): Node {
  const [fresh, crashed] = [B.member(life.sort, "notStarted"), B.member(life.sort, "crashed")];
  return set(
    node,
    life,
    compute(node, life.sort, (it) => B.ite(B.eq(it!, fresh), fresh, crashed), read(node, life)),
  );
}

/** The specification's recovery, if traces show neither it nor the model's. The two then start and end together. */
function hiddenRecovery({ recovery, specification }: Unit): Recovery | undefined {
  const abstract = specification?.recovery;
  return abstract &&
    !abstract.visible &&
    !recovery!.visible &&
    !specification.embedded.has(abstract.operation.getSourceFile())
    ? abstract
    : undefined;
}

export function admitCall(scope: Scope, node: ts.Node, isRecovery: boolean): Node[] {
  const { recovery, life, specification } = scope.unit;
  const own = (slot: Slot): Node => read(node, slot, { unseen: true });
  if (recovery && isRecovery) {
    const { recovered, recoverer } = recovery;
    const due = compute(
      node,
      BOOL,
      (done, who) => B.and(B.not(done!), B.not(B.isSome(who!))),
      own(recovered),
      own(recoverer),
    );
    const me = compute(node, recoverer.sort, (self) => B.some(recoverer.sort, self!), make("self", node, TID, {}));
    const abstract = hiddenRecovery(scope.unit);
    const along = abstract ? [take(scope, node, { action: actionName("inv", nameOf(abstract.operation)) })] : [];
    return [claim("policy", node, due, "recovery is due"), set(node, recoverer, me), ...along];
  }
  const recovered = recovery ? [claim("policy", node, own(recovery.recovered), "recovery has ended")] : [];
  if (!life) return recovered;
  const alive = claim(
    "policy",
    node,
    compute(node, BOOL, B.not, isAt(node, life, "crashed")),
    "no crash has ended this thread",
  );
  const run = specification?.canonical?.durable
    ? [when(isAt(node, life, "notStarted"), take(scope, node, { action: RUN }))]
    : [];
  return [...recovered, alive, ...run, moveTo(node, life, "ready")];
}

export function endRecovery(scope: Scope, node: ts.Node): Node[] {
  const { unit } = scope;
  const { recovered, recoverer } = unit.recovery!;
  const abstract = hiddenRecovery(unit);
  const lastStep = (abstract ? unit.specification!.labels : [])
    .filter(({ within }) => within[0] === abstract!.operation)
    .reduceRight(
      (rest, { name }) =>
        when(isAt(node, unit.specification!.pc, name, true), take(scope, node, { label: name }), rest),
      statements(node),
    );
  return [lastStep, set(node, recovered, truth(node, true)), set(node, recoverer, given(node, B.none(recoverer.sort)))];
}
