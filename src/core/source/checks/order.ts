/**
 * Operands are evaluated from left to right, as in JavaScript, but each to a value and not to a reference. The two
 * differ only if a later operand changes what an earlier one refers to, and that is refused.
 */
import { effectsOf, keysOf, type Write, writtenKeys } from "../effects.js";
import type { Reader } from "../reader.js";
import type { Node, Of } from "../tree.js";
import { hits, mayMeet, type Share } from "./shares.js";

/** `elsewhere` is what other threads can write, as they do while the operand runs a procedure. */
function refuseWrites(
  reader: Reader,
  operand: Node,
  interferes: (write: Write) => boolean,
  elsewhere: readonly Write[] = [],
): void {
  const { writes, deeds } = effectsOf(operand);
  const own = writes.find(interferes);
  const write = own ?? (deeds.has("steps") ? elsewhere.find(interferes) : undefined);
  const how = own ? "is changed by" : "can be replaced by another thread during";
  const message = `\`${write?.holder.name}\` ${how} a later part of the expression that uses it`;
  if (write) reader.report("evaluation-order", operand.source, message, "Make that part a statement of its own.");
}

/** `earlier` is what the operands before it share. */
export function checkOperand(reader: Reader, operand: Node, earlier: readonly Share[]): void {
  const taken = earlier.filter((share) => !share.lent);
  if (taken.length > 0) refuseWrites(reader, operand, (write) => taken.some((share) => hits(write, share)));
}

/** JavaScript fetches each container on a path before the operands that follow. They may change it, but not replace it. */
export function checkPath(reader: Reader, node: Of<"read"> | Of<"write">, elsewhere: readonly Write[]): void {
  const { root, steps } = node.path;
  const keys = keysOf(node.path);
  const check = (operands: readonly Node[], depth: number): void => {
    for (const operand of operands)
      refuseWrites(
        reader,
        operand,
        (it) => it.holder === root && !it.unseen && it.keys.length <= depth && mayMeet(it.keys, keys),
        elsewhere,
      );
  };
  for (const [i, { operands }] of steps.entries()) check(operands, keysOf({ steps: steps.slice(0, i) }).length);
  if (node.kind === "write") check(node.operands, writtenKeys(node).length - 1);
}
