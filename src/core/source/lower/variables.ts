/** Binding, reading and writing variables, along paths. */
import * as B from "../../logic/build.js";
import type { Term, Variable } from "../../logic/term.js";
import { GAP, gapIs, inheritedGap, NO_GAP, whole } from "../meaning/gaps.js";
import { REPLACE } from "../nodes.js";
import { placeOf } from "../positions.js";
import { type Holder, isHolder, type Node, type Of, partsOf, type Value } from "../tree.js";
import type { ts } from "../typescript.js";
import { applied, assign, collect, entering, gapOutside, hold, insist, type Target, temporary } from "./emit.js";
import { NOTHING, operands } from "./lower.js";

function current({ lowering }: Target, holder: Holder): Value {
  return holder.kind === "slot" ? whole(holder.variable) : lowering.values.get(holder)!;
}

/** Only a variable that can have a gap keeps one. */
export function store(to: Target, source: ts.Node, holder: Holder, value: Value): void {
  const { term, gap: open } = current(to, holder);
  const next = open === NO_GAP ? value : hold(to, source, value);
  assign(to, source, term as Variable, next.term);
  if (open !== NO_GAP) assign(to, source, open as Variable, next.gap);
}

export function bind(to: Target, source: ts.Node, holder: Holder, value: Value): void {
  const { values } = to.lowering;
  if (holder.kind === "constant" || (holder.kind === "local" && !holder.changed)) {
    values.set(holder, hold(to, source, value, holder.name));
    return;
  }
  if (holder.kind === "local")
    values.set(holder, {
      term: temporary(to, source, holder.sort, holder.name),
      gap: to.checked && value.gap === NO_GAP ? NO_GAP : temporary(to, source, GAP, "gap"),
    });
  store(to, source, holder, value);
}

/** The arguments of each step, the value at the end, and whether all steps were within their domains. It takes from `values`. */
function follow(
  to: Target,
  { path, source }: Of<"read" | "write">,
  values: Value[],
): { args: Value[][]; value: Value; defined: Term } {
  let [value, defined] = [isHolder(path.root) ? entering(to, source, current(to, path.root)) : values.shift()!, B.TRUE];
  const args = path.steps.map((step) => {
    const given = [value, ...values.splice(0, step.operands.length)];
    const outside = gapOutside(to, step.domain, given);
    [value, defined] = [applied(to, source, step, given, outside), B.and(defined, gapIs(outside, "none"))];
    return given;
  });
  return { args, value, defined };
}

export function read(to: Target, node: Of<"read"> & Node): Value {
  return follow(to, node, operands(to, partsOf(node))).value;
}

export function write(to: Target, node: Of<"write"> & Node): Value {
  const { path, change, source } = node;
  const values = operands(to, partsOf(node));
  const unread = path.steps.length === 0 && change.next === REPLACE.next;
  const { args, value, defined } = unread ? { args: [], value: NOTHING, defined: B.TRUE } : follow(to, node, values);
  // JavaScript would grow the array, or throw.
  insist(to, source, defined, "is a place that exists");
  const result = change.result ? hold(to, source, applied(to, source, change.result, [value, ...values])) : NOTHING;
  let next = applied(to, source, change.next, [value, ...values]);
  for (const [i, step] of [...path.steps.entries()].reverse()) {
    gapOutside(to, step.putDomain, args[i]!);
    next = { term: step.put!(next.term, ...args[i]!), gap: inheritedGap(["items", "item"], [args[i]![0]!, next]) };
  }
  const put = (inner: Target): void => store(inner, source, path.root as Holder, next);
  if (change.conditional)
    to.out.push({ kind: "if", test: result.term, yes: collect(to, put), no: [], place: placeOf(source) });
  else put(to);
  return result;
}
