/** Conversions in the tree. A value is narrowed only to a sort that the model asks for, and then with a side condition. */
import { splitAbsent } from "../../logic/convert.js";
import { containsSort, erase, hasForm, NEVER, type Sort } from "../../logic/sort.js";
import { conversion, includes, joinAll, widening } from "../meaning/conversions.js";
import { apply } from "../nodes.js";
import { make, type Node } from "../tree.js";
import type { ts } from "../typescript.js";
import type { Hint } from "../unit.js";

export function converted(node: Node, to: Sort): Node {
  const operator = conversion(node.source, node.sort, to);
  if (node.sort === to && !operator.domain) return node.guessed ? { ...node, guessed: false } : node;
  return make("apply", node.source, to, { operator, args: [node] });
}

/** `to` must include the node's sort. */
export function widen(node: Node, to: Sort): Node {
  return node.sort === to ? node : apply(node.source, to, widening(node.sort, to), [node]);
}

/** A sort for all these values: the one that is `wanted` if it includes them, so that nothing is converted twice. */
export function commonSort(source: ts.Node, sorts: readonly Sort[], wanted?: Sort): Sort {
  if (wanted && sorts.every((sort) => includes(wanted, sort))) return wanted;
  if (wanted && sorts.every((sort) => includes(erase(wanted), sort))) return erase(wanted);
  return joinAll(source, [NEVER, ...sorts]);
}

/** Whether a join is more than any of its members says. */
export function isGuessedJoin(nodes: readonly Node[], sort: Sort): boolean {
  return !nodes.some((node) => !node.guessed && splitAbsent(node.sort).core === splitAbsent(sort).core);
}

export function firmly(sort: Sort): Hint {
  return { sort, firm: true };
}

export function like({ sort, guessed }: Pick<Node, "sort" | "guessed">): Hint {
  return { sort, firm: !guessed, beside: true };
}

/** The hint for a part of the value, given how to find the part's sort. */
export function within(hint: Hint | undefined, part: (sort: Sort) => Sort | undefined): Hint | undefined {
  const sort = hint && part(splitAbsent(hint.sort).core);
  return sort && { ...hint, sort };
}

/** Whether a sort has parts that a literal would make narrower than the model means. */
export function hasLiterals(sort: Sort): boolean {
  return containsSort(sort, (part) => part === NEVER || hasForm(part, "enum") || hasForm(part, "union"));
}
