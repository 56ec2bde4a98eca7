/** Where control can go in the typed tree, if every branch counts as possible. */
import { effectsOfCallee } from "./effects.js";
import { type Node, partsOf } from "./tree.js";

/** By its end, or by a jump to the block with that number. */
type Ways = Set<number | "end">;

function waysOut(node: Node, labelFree: boolean): Ways {
  const ways: Ways = new Set(["end"]);
  const then = (...alternatives: readonly Node[]): void => {
    if (ways.delete("end")) for (const part of alternatives) for (const way of waysOut(part, labelFree)) ways.add(way);
  };
  for (const part of node.kind === "if" ? [node.test] : partsOf(node)) then(part);
  if (node.kind === "if") then(node.yes, node.no);
  else if (node.kind === "call") {
    const { deeds } = effectsOfCallee(node.callee);
    if (deeds.has("shows") || deeds.has("steps")) then(node.callee.body);
  } else if (node.kind === "break") return new Set([node.id]);
  else if (node.kind === "block" && ways.delete(node.id)) ways.add("end");
  else if (node.kind === "loop" || (node.kind === "event" && node.ends) || (node.kind === "label" && labelFree))
    ways.delete("end");
  return ways;
}

/** Whether some path reaches the node's end; with `labelFree`, one that passes no label. */
export function completes(node: Node, labelFree = false): boolean {
  return waysOut(node, labelFree).has("end");
}
