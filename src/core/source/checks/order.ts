/** Where JavaScript holds on to a container that the model names by its place, the place must keep that container. */
import { effectsOf, keysOf, type Write, writtenKeys } from "../effects.js";
import type { Reader } from "../reader.js";
import type { Node, Of } from "../tree.js";
import { mayMeet } from "./sharing.js";

/**
 * JavaScript fetches each container on a path before the operands that follow. They may change it, but not replace it.
 * `elsewhere` is what other threads can write, as they do while an operand runs a procedure.
 */
export function checkPath(reader: Reader, node: Of<"read"> | Of<"write">, elsewhere: readonly Write[]): void {
  const { root, steps } = node.path;
  const keys = keysOf(node.path);
  const check = (operands: readonly Node[], depth: number): void => {
    const replaces = (it: Write): boolean =>
      it.holder === root &&
      (!it.unseen || node.path.unseen === true) &&
      it.keys.length <= depth &&
      mayMeet(it.keys, keys);
    for (const operand of operands) {
      const { writes, deeds } = effectsOf(operand);
      const own = writes.find(replaces);
      const write = own ?? (deeds.has("steps") ? elsewhere.find(replaces) : undefined);
      const how = own ? "is changed by" : "can be replaced by another thread during";
      const message = `\`${write?.holder.name}\` ${how} a later part of the expression that uses it`;
      if (write) reader.report("evaluation-order", operand.source, message, "Make that part a statement of its own.");
    }
  };
  for (const [i, { operands }] of steps.entries()) check(operands, keysOf({ steps: steps.slice(0, i) }).length);
  if (node.kind === "write") check(node.operands, writtenKeys(node).length - 1);
}

export function checkIteration(reader: Reader, node: Of<"loop"> & Node): void {
  const collection = node.over?.collection;
  const root = collection?.kind === "read" ? collection.path.root : undefined;
  const change = root && effectsOf(node).writes.find((write) => write.holder === root);
  const message = "this changes the collection that the loop runs over";
  if (change) reader.report("changed-while-iterated", change.source, message, "Loop over a copy of it.");
}
