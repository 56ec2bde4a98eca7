/**
 * From the typed tree to statements and terms, for code and formulas alike. The value that a node gives is right just
 * after the statements that it has made.
 */
import * as B from "../../logic/build.js";
import { inRange } from "../../logic/range.js";
import { TID } from "../../logic/sort.js";
import { substitute } from "../../logic/substitute.js";
import { freeIn, freeInAll, type Variable } from "../../logic/term.js";
import { SELF, type Statement, statementsIn, type Typed } from "../../program/program.js";
import { effectsOf } from "../effects.js";
import { whole } from "../meaning/gaps.js";
import { claimAt, placeOf } from "../positions.js";
import { type Node, type Of, partsOf, type Value, VOID } from "../tree.js";
import { branches, choice, each, everyObject, view } from "./binders.js";
import { call } from "./calls.js";
import { applied, collect, demand, fold, hold, type Target } from "./emit.js";
import { bind, read, write } from "./variables.js";

export const NOTHING: Value = whole(B.TRUE);

/** Evaluates nodes in their order. A value is held if what comes after it could change it. */
export function operands(to: Target, nodes: readonly Node[]): Value[] {
  const made = nodes.map((node) => {
    const out: Statement[] = [];
    return { value: lower({ ...to, out }, node), out };
  });
  return made.map(({ value, out }, i) => {
    for (const statement of out) to.out.push(statement);
    const later = statementsIn(made.slice(i + 1).flatMap((it) => it.out)).filter(({ kind }) => kind !== "check");
    // Only this thread's own statements change the variable of a function. Left as it is, assertions can name it.
    const isSafe = (v: Variable): boolean =>
      to.unit.slots.get(v)?.origin === "function" && !later.some((it) => "target" in it && it.target === v);
    return later.length === 0 || [...freeInAll([value.term, value.gap])].every(isSafe)
      ? value
      : hold(to, nodes[i]!.source, value);
  });
}

function typed(nodes: readonly Node[], values: readonly Value[]): Typed[] {
  return nodes.map(({ sort }, i) => ({ term: values[i]!.term, sort }));
}

export function block(to: Target, node: Node): Statement[] {
  return collect(to, (inner) => lower(inner, node));
}

export function formula(to: Target, node: Node): ReturnType<typeof fold> {
  return fold({ ...to, checked: false }, (inner) => lower(inner, node));
}

function claim(to: Target, { role, formula: node, text, source }: Of<"claim">): Value {
  const value = lower(to, node);
  const made = claimAt(source, value.term, text);
  if (role === "assert" || role === "promised")
    demand(to, { ...made, reason: role === "assert" ? "assert" : "requires" });
  else to.out.push({ kind: "guard", role, claim: made });
  return value;
}

function useLemma(to: Target, { lemma, args, source }: Of<"lemma">): Statement {
  const { parameters, claims } = to.lowering.lemmas.get(lemma)!;
  const instance = new Map(parameters.map((parameter, i) => [parameter, formula(to, args[i]!).term]));
  const stated = B.and(...claims.map(({ term }) => term));
  // It was proved of values in their ranges. Part-way through a step, even the state may not be known to be in range.
  const inDomain = B.and(...[...freeIn(stated)].map((v) => inRange(v, v.declared)));
  return { kind: "fact", role: "lemma", claim: claimAt(source, substitute(B.implies(inDomain, stated), instance)) };
}

function loop(to: Target, node: Of<"loop"> & Node): Statement {
  const [labels, head, body, tail] = partsOf(node).map((part) => block(to, part)) as [
    Statement[],
    Statement[],
    Statement[],
    Statement[],
  ];
  const { collection, rest } = node.over ?? {};
  const place = placeOf(node.source);
  if (collection && effectsOf(collection).isPure())
    to.passages.push({ place, source: formula(to, collection).term, rest: rest!.variable, labels, head, body });
  return { kind: "loop", body: [...labels, ...head, ...body, ...tail], place };
}

/** The nodes that give no value. */
function statement(to: Target, node: Node): Statement[] {
  const place = placeOf(node.source);
  switch (node.kind) {
    case "if":
      return [{ kind: "if", test: lower(to, node.test).term, yes: block(to, node.yes), no: block(to, node.no), place }];
    case "block":
      return [{ kind: "block", id: node.id, body: block(to, node.body) }];
    case "break":
      return [{ kind: "break", id: node.id, place }];
    case "loop":
      return [loop(to, node)];
    case "label":
      return [{ kind: "label", name: node.name, place }];
    case "event": {
      const args = typed(node.args, operands(to, node.args));
      const event = node.name === undefined ? undefined : { name: node.name, args };
      return [node.ends ? { kind: "finish", event, place } : { kind: "emit", event: event!, place }];
    }
    case "abstract": {
      const values = operands(to, partsOf(node));
      const thread = node.thread ? values.shift()!.term : B.unspecified(TID);
      const [args, witnesses] = [typed(node.args, values), typed(node.witnesses, values.slice(node.args.length))];
      return [{ kind: "abstract", target: node.target, thread, args, witnesses, place }];
    }
    case "hint":
      return [{ kind: "hint", terms: node.args.map((arg) => formula(to, arg).term) }];
    case "lemma":
      return [useLemma(to, node)];
    case "resolve": {
      const target = node.prophecy.variable;
      const comesTrue = claimAt(node.source, B.eq(target, lower(to, node.actual).term));
      return [
        { kind: "fact", role: "prophecy", claim: comesTrue },
        { kind: "choose", target, such: B.TRUE, origin: "arbitrary", place },
      ];
    }
    case "everyThread":
      return [{ kind: "everyThread", body: block(to, node.body), place }];
    default:
      throw new Error(`a ${node.kind} is no statement`);
  }
}

export function lower(to: Target, node: Node): Value {
  switch (node.kind) {
    case "self":
      return whole(SELF);
    case "read":
      return read(to, node);
    case "write":
      return write(to, node);
    case "bind":
      bind(to, node.source, node.holder, lower(to, node.value));
      return NOTHING;
    case "apply":
      return applied(to, node.source, node.operator, operands(to, node.args));
    case "sequence":
      return node.items.map((item) => lower(to, item)).at(-1) ?? NOTHING;
    case "atomic":
      return lower(to, node.body);
    case "call":
      return call(to, node);
    case "each":
      return each(to, node);
    case "choose":
      return choice(to, node);
    case "view":
      return view(to, node);
    case "claim":
      return claim(to, node);
    case "everyObject":
      everyObject(to, node);
      return NOTHING;
    default:
      if (node.kind === "if" && node.sort !== VOID) return branches(to, node);
      to.out.push(...statement(to, node));
      return NOTHING;
  }
}
