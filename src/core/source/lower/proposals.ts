/**
 * What holds by the meaning of a call or a loop, so that users need not say it. These are proposals: the
 * ordinary obligations prove them like any other claim.
 */
import * as B from "../../logic/build.js";
import { boundVariable, freeIn, type Term, type Variable } from "../../logic/term.js";
import { emptyState, Run } from "../../program/execute.js";
import { type Block, SELF, statementsIn } from "../../program/program.js";
import { claimAt } from "../positions.js";
import type { Holder, Value } from "../tree.js";
import type { ts } from "../typescript.js";
import type { Target } from "./emit.js";

function labelsIn(block: Block): string[] {
  return statementsIn(block).flatMap((statement) => (statement.kind === "label" ? [statement.name] : []));
}

/** Whether a term is about the thread's own variables only, and nothing in the block assigns those. */
function isSteady({ lowering, unit }: Target, term: Term, block: Block): boolean {
  const assigned = new Set(
    statementsIn(block).flatMap((s) => (s.kind === "assign" || s.kind === "choose" ? [s.target] : [])),
  );
  const rigid = new Set([SELF, ...lowering.reader.rigid.values(), ...lowering.objects]);
  return [...freeIn(term)].every((v) => rigid.has(v) || (unit.slots.get(v)?.shared === false && !assigned.has(v)));
}

function propose(
  to: Target,
  node: ts.Node,
  term: Term,
  block: Block,
  labels: readonly string[] = labelsIn(block),
): void {
  if (labels.length > 0 && term !== B.TRUE && isSteady(to, term, block))
    to.proposals.push({ ...claimAt(node, term, ""), derived: true, labels: new Set(labels) });
}

/** While a procedure runs, a parameter that it leaves alone equals the argument, if that cannot change either. */
export function proposeArguments(
  to: Target,
  site: ts.Node,
  parameters: readonly Holder[],
  args: readonly Value[],
  body: Block,
): void {
  for (const [i, { term }] of args.entries()) {
    const parameter = parameters[i]!;
    if (parameter.kind === "slot" && !term.pointwise) propose(to, site, B.eq(parameter.variable, term), body);
  }
}

export interface Iteration {
  readonly source: Term;
  readonly rest: Variable;
  /** The loop's own labels, the statements that take an entry, and the body. */
  readonly labels: Block;
  readonly head: Block;
  readonly body: Block;
}

/** What remains of a thread's set or map is a part of it, and the current entry is one of those already taken. */
export function proposeIteration(to: Target, node: ts.Node, { source, rest, labels, head, body }: Iteration): void {
  if (rest.sort.kind !== "table" || !isSteady(to, source, [...head, ...body])) return;
  const k = boundVariable("k", rest.sort.index, [source]);
  const isPart = B.forall([k], B.implies(B.has(rest, k), B.eq(B.select(source, k), B.select(rest, k))));
  propose(to, node, isPart, [], labelsIn([...labels, ...body]));

  const run = new Run();
  const taken = [...(run.block(head, emptyState())?.values ?? [])].filter(([v]) => to.unit.slots.has(v));
  const picked = run.choices[0]!.variable;
  const holding = (term: Term): Variable | undefined => taken.find(([, value]) => value === term)?.[0];
  const key = holding(picked);
  if (!key) return;
  const value = rest.sort.form === "map" ? holding(B.unwrap(B.select(rest, picked))) : undefined;
  propose(to, node, value ? B.eq(B.select(source, key), B.some(rest.sort.entry, value)) : B.has(source, key), body);
  propose(to, node, B.not(B.has(rest, key)), body);
}
