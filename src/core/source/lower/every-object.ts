/** `everyObject`: all allocated objects of a class update their own fields, in one step. */
import * as B from "../../logic/build.js";
import type { TableSort } from "../../logic/sort.js";
import type { Term, Variable } from "../../logic/term.js";
import { emptyState, Run } from "../../program/execute.js";
import { statementsIn } from "../../program/program.js";
import { placeOf, refuse, type Scope } from "../context.js";
import { ts } from "../typescript.js";
import { assignTo, collect, readFormula } from "./emit.js";
import { functionBody } from "./functions.js";
import { allocatedIn, boundBy, insideLambda, lambdaOf, typedVariables } from "./lambdas.js";
import { bindParameters } from "./patterns.js";
import { effect } from "./statements.js";

const PLAIN = new Set(["assign", "if", "block", "break", "check", "access", "atomic"]);

/** Whether `next` differs from `column` at `object` only. */
function changesOnly(next: Term, column: Variable, object: Variable): boolean {
  if (next.op === "ite") return next.args.slice(1).every((side) => changesOnly(side, column, object));
  return (
    next === column || (next.op === "store" && next.args[1] === object && changesOnly(next.args[0]!, column, object))
  );
}

export function everyObject(scope: Scope, node: ts.CallExpression, [argument]: readonly ts.Expression[]): void {
  const misuse = (message: string, hint: string): Error => refuse("every-object", node, message, hint);
  const lambda = lambdaOf(argument!);
  const [object, extra] = boundBy(scope, lambda);
  const heap = object && scope.reader.heaps.get(object.sort);
  if (!heap || extra) throw misuse("`everyObject` ranges over one class", "Write `everyObject((n: Node) => { … })`.");
  const args = typedVariables([object]);
  const body = collect(insideLambda({ ...scope, depth: scope.depth + 1, onThrow: undefined }), (inner) => {
    bindParameters(inner, lambda.parameters, args);
    if (ts.isBlock(lambda.body)) functionBody(inner, lambda);
    else effect(inner, lambda.body);
  });
  if (statementsIn(body).some((statement) => !PLAIN.has(statement.kind)))
    throw misuse("`everyObject` chooses, allocates, blocks or takes a step", "Keep it to assignments and `if`s.");

  const run = new Run();
  const changes = [...run.block(body, emptyState())!.values].filter(([v]) => scope.owner.slots.has(v));
  const fields = new Set([...heap.fields.values()].map((field) => field.variable));
  if (!changes.every(([v, next]) => fields.has(v) && changesOnly(next, v, object)))
    throw misuse("`everyObject` may change the object's own fields only", "Move the rest out of it.");

  const allocated = allocatedIn(scope, args[0]!);
  for (const { reason, term, text, place } of run.checks) {
    if (reason === "enabled") continue;
    const check = { reason, text, place, term: B.forall([object], B.implies(allocated, term)) };
    scope.out.push({ kind: "check", check });
  }
  // All columns are read before any is written, so each object sees the others as they were.
  const columns = changes.map(([column, next]) => {
    const entry = B.ite(allocated, B.select(next, object), B.select(column, object));
    return [column, readFormula(scope, node, B.tabulate(column.declared as TableSort, object, entry))] as const;
  });
  for (const [column, next] of columns) {
    if (!scope.owner.slots.get(column)!.ghost)
      scope.out.push({ kind: "access", many: true, what: column.short, place: placeOf(node) });
    assignTo(scope, node, column, next);
  }
}
