/** Nodes whose parts run under a condition, for many values, or from another viewpoint. They take their side conditions along. */
import * as B from "../../logic/build.js";
import { inRange } from "../../logic/range.js";
import type { TableSort } from "../../logic/sort.js";
import { assuming, substitute, substituter } from "../../logic/substitute.js";
import { boundVariable, type Term, type Variable } from "../../logic/term.js";
import { emptyState, Run } from "../../program/execute.js";
import { type Check, columnOf, oldOf, SELF } from "../../program/program.js";
import { effectsOf } from "../effects.js";
import { gapIs, unless, whole } from "../meaning/gaps.js";
import { claimAt, placeOf, refuse } from "../positions.js";
import type { Local, Node, Of, Value } from "../tree.js";
import { assign, binder, collect, demand, entering, type Folded, fold, hold, type Target, temporary } from "./emit.js";
import { block, formula, lower, operands } from "./lower.js";
import { bind, store } from "./variables.js";

/** A part that has no effects and matters only where `facts` hold. They often rule its gaps out. */
function under(to: Target, facts: readonly Term[], node: Node): Folded {
  const { gaps } = to.lowering;
  const folded = fold(to, (inner) => lower(inner, node));
  if (to.lowering.gaps === gaps) return folded;
  const simplify = assuming(facts);
  return { ...folded, term: simplify(folded.term), gap: simplify(folded.gap) };
}

export function branches(to: Target, { test: condition, yes, no, connective, sort, source }: Of<"if">): Value {
  const { term: test, gap } = lower(to, condition);
  if (effectsOf(yes).isPure() && effectsOf(no).isPure()) {
    const [a, b] = (
      [
        [test, yes],
        [B.not(test), no],
      ] as const
    ).map(([fact, node]) => {
      const side = under(to, [fact], node);
      for (const check of side.checks) demand(to, { ...check, term: B.implies(fact, check.term) });
      return side;
    }) as [Folded, Folded];
    const term = connective === "implies" ? B.implies(test, a.term) : B.ite(test, a.term, b.term);
    return { term, gap: B.ite(test, a.gap, connective === "&&" ? gap : b.gap) };
  }
  const result: Local = { kind: "local", name: "value", sort, owner: source, changed: true };
  bind(to, source, result, whole(B.unspecified(sort)));
  const side = (node: Node, kept?: Partial<Value>): ReturnType<typeof collect> =>
    collect(to, (inner) => store(inner, source, result, { ...lower(inner, node), ...kept }));
  to.out.push({
    kind: "if",
    test,
    yes: side(yes),
    no: side(no, connective === "&&" ? { gap } : {}),
    place: placeOf(source),
  });
  return to.lowering.values.get(result)!;
}

export function each(to: Target, node: Of<"each">): Value {
  const given = operands(to, node.operands).map(({ term }) => term);
  const bound = node.bound.map((local) => binder(to, local));
  const inner = { ...to, depth: to.depth + 1, checked: to.checked && node.runs !== "formula" };
  const domain = formula(inner, node.domain).term;
  const body = under(inner, [domain, ...bound.map((v) => inRange(v, v.declared))], node.body);
  const goesOn = node.runs === "until false" ? body.term : node.runs === "until true" ? B.not(body.term) : B.TRUE;
  for (const check of body.checks) {
    const earlier = boundVariable("j", bound[0]!.declared, [goesOn, ...bound]);
    const reached =
      goesOn === B.TRUE
        ? goesOn
        : B.forall([earlier], B.implies(B.lt(earlier, bound[0]!), substitute(goesOn, new Map([[bound[0]!, earlier]]))));
    demand(to, { ...check, term: B.forall(bound, B.implies(B.and(domain, reached), check.term)) });
  }
  const filled = node.runs === "all" ? B.forall(bound, B.implies(domain, gapIs(body.gap, "none"))) : B.TRUE;
  return { term: node.close(bound, domain, body.term, ...given), gap: unless(filled, "stray") };
}

export function choice(to: Target, { bound, such: node, origin, witness, source }: Of<"choose">): Value {
  if (origin === "fresh" && to.object) return whole(to.object(bound.sort));
  const candidate = binder(to, bound);
  const { term: such, checks } = formula({ ...to, depth: to.depth + 1 }, node);
  for (const check of checks) demand(to, { ...check, term: B.forall([candidate], check.term) });
  if (witness) demand(to, { ...claimAt(source, B.exists([candidate], such), witness), reason: "witness" });
  const target = temporary(to, source, bound.sort, bound.name);
  to.lowering.fixed.add(target);
  to.out.push({
    kind: "choose",
    target,
    such: substitute(such, new Map([[candidate, target]])),
    origin,
    place: placeOf(source),
  });
  return whole(target);
}

/** A variable from outside is held in a temporary, or is made of fixed values, so the substitution leaves it alone. */
export function view(to: Target, { thread, body, source }: Of<"view">): Value {
  const whose = thread && lower(to, thread).term;
  const { term, gap, checks } = formula(to, body);
  const moved = new Map<Variable, Term>(whose ? [[SELF, whose]] : []);
  for (const { slot, column, old } of effectsOf(body).mentions) {
    const v = slot && !old && (column ? columnOf(slot.variable) : slot.variable);
    if (v && !whose) moved.set(v, oldOf(v));
    else if (v && whose && !slot.shared && !column) moved.set(v, B.select(columnOf(v), whose));
  }
  const move = substituter(moved);
  for (const check of checks) demand(to, { ...check, term: move(check.term) });
  return entering(to, source, { term: move(term), gap: move(gap) });
}

/** Whether `next` differs from `column` at `object` only. */
function changesOnly(next: Term, column: Variable, object: Variable): boolean {
  if (next.op === "ite") return next.args.slice(1).every((side) => changesOnly(side, column, object));
  return (
    next === column || (next.op === "store" && next.args[1] === object && changesOnly(next.args[0]!, column, object))
  );
}

/** All allocated objects of a class update their own fields, in one step. */
export function everyObject(to: Target, { bound, domain, body, source }: Of<"everyObject">): void {
  const object = binder(to, bound);
  const inner = { ...to, depth: to.depth + 1 };
  const allocated = formula(inner, domain).term;
  const run = new Run();
  const changes = [...run.block(block(inner, body), emptyState())!.values].filter(([v]) => to.unit.slots.has(v));
  if (!changes.every(([column, next]) => changesOnly(next, column, object)))
    throw refuse(
      "every-object",
      source,
      "`everyObject` may change the object's own fields only",
      "Move the rest out of it.",
    );
  for (const { reason, term, text, place } of run.checks)
    demand(to, {
      reason: reason as Check["reason"],
      text,
      place,
      term: B.forall([object], B.implies(allocated, term)),
    });
  // All columns are read before any is written, so each object sees the others as they were.
  const columns = changes.map(([column, next]) => {
    const entry = B.ite(allocated, B.select(next, object), B.select(column, object));
    return [column, hold(to, source, whole(B.tabulate(column.declared as TableSort, object, entry))).term] as const;
  });
  for (const [column, next] of columns) assign(to, source, column, next);
}
