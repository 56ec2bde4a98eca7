/**
 * The canonical automaton of a sequential object: each function becomes a call, an atomic effect and a return.
 * Its traces are the linearizable histories (Lynch 1996). The durable one adds `run` and a crash that ends every
 * thread that has started (Bila et al. 2022, Figure 2).
 */
import * as B from "../../logic/build.js";
import { enumOf, type Sort } from "../../logic/sort.js";
import { type Term, type Variable, variable } from "../../logic/term.js";
import { actionName, type CanonicalOperation, type Event, IDLE, type Statement } from "../../program/program.js";
import { addSlot, claimAt, newScope, placeOf, type Reader, refuse, type Scope, type Unit } from "../context.js";
import { hasLabels } from "../labels.js";
import { assignTo } from "../lower/emit.js";
import { enter, functionBody } from "../lower/functions.js";
import { typedVariables } from "../lower/lambdas.js";
import { bindParameters } from "../lower/patterns.js";
import { exportsOf, nameOf, walk, withoutParentheses } from "../names.js";
import { ts } from "../typescript.js";
import { deriveState, RUN } from "./policies.js";
import { stepParameters } from "./routines.js";

function thrownIn(unit: Unit): string[] {
  const names = new Set<string>();
  for (const module of unit.modules) {
    walk(module, (node) => {
      const thrown = ts.isThrowStatement(node) ? withoutParentheses(node.expression) : undefined;
      if (thrown && ts.isStringLiteralLike(thrown)) names.add(actionName("ret", thrown.text));
    });
  }
  return [...names];
}

class CanonicalBuilder {
  readonly operations = new Map<string, CanonicalOperation>();

  constructor(
    private readonly reader: Reader,
    private readonly unit: Unit,
    private readonly phase: Variable,
    /** The phase of a thread between operations. */
    private readonly rest: string,
  ) {}

  /** An action that a thread in phase `from` can take, and that leads to phase `to`. */
  action(
    node: ts.Node,
    name: string,
    [from, to]: readonly [string, string],
    fill: (scope: Scope) => readonly Variable[] = () => [],
    external = true,
  ): void {
    const scope = newScope(this.reader, this.unit, node, "step");
    const place = placeOf(node);
    const expected = from.startsWith("inv")
      ? "the operation is called and has not yet taken effect"
      : from.startsWith("ret")
        ? `the operation has taken effect and ends with ${from}`
        : "the thread is between operations";
    scope.out.push({
      kind: "guard",
      role: "policy",
      claim: claimAt(node, B.eq(this.phase, this.named(from)), expected),
    });
    const parameters = fill(scope);
    scope.out.push(...this.end(node, to, external ? { name, args: typedVariables(parameters) } : undefined));
    this.unit.routines.push({ kind: "action", name, parameters, body: scope.out, place });
  }

  private named(phase: string): Term {
    return B.member(this.phase.sort, phase);
  }

  private end(node: ts.Node, phase: string, event?: Event): Statement[] {
    const place = placeOf(node);
    return [
      { kind: "assign", target: this.phase, value: this.named(phase), place },
      { kind: "finish", event, place },
    ];
  }

  private local(declaration: ts.Node, name: string, sort: Sort): Variable {
    const made = variable(this.reader.uniqueName(this.unit.prefix + name), sort);
    return addSlot({ variable: made, ghost: false, shared: false, origin: "function", unit: this.unit, declaration })
      .variable;
  }

  operation(node: ts.FunctionDeclaration, thrown: readonly string[]): void {
    const name = nameOf(node);
    const [called, effect, returned] = [actionName("inv", name), actionName("do", name), actionName("ret", name)];
    let args: Variable[] = [];
    let result: Variable | undefined;
    this.action(node, called, [this.rest, called], (scope) => {
      const parameters = stepParameters(scope, node, called, true);
      args = parameters.map((p, i) =>
        this.local(node.parameters[i]!, `${name}.${p.short.slice(called.length + 1)}`, p.declared),
      );
      for (const [i, arg] of args.entries()) assignTo(scope, node, arg, parameters[i]!);
      return parameters;
    });
    const perform = (outer: Scope): Variable[] => {
      const onThrow = (inner: Scope, what: string, at: ts.Node): number =>
        inner.out.push(...this.end(at, actionName("ret", what)));
      const scope = { ...enter(outer, node, { node, unit: this.unit }, new Map()), onThrow };
      bindParameters(scope, node.parameters, typedVariables(args));
      const value = functionBody(scope, node);
      result = value && this.local(node.body!, `${name}.result`, value.sort);
      if (value) assignTo(scope, node, result!, value.term);
      return [];
    };
    this.action(node, effect, [called, returned], perform, false);
    this.action(node, returned, [returned, this.rest], (scope) => {
      if (!result) return [];
      const parameter = variable(`${result.name}\\arg`, result.declared, "result");
      scope.out.push({
        kind: "guard",
        role: "policy",
        claim: claimAt(node, B.eq(parameter, result), "the result is the one that the operation's effect gave"),
      });
      return [parameter];
    });
    this.unit.effectful.set(node, true);
    this.operations.set(name, { called, effect, returns: [returned, ...thrown], args, result });
  }
}

/** Makes actions of those functions of the unit's root that the model implements. */
export function declareCanonical(reader: Reader, unit: Unit, implemented: readonly string[], durable: boolean): void {
  const exported = exportsOf(reader, unit.root);
  const functions = implemented.flatMap((name) => exported.get(name) ?? []).filter(ts.isFunctionDeclaration);
  const own = functions.flatMap((f) => [actionName("inv", nameOf(f)), actionName("ret", nameOf(f))]);
  const thrown = thrownIn(unit);
  const resting = durable ? ["notStarted", "ready", "crashed"] : [IDLE];
  const initial = B.member(enumOf([...resting, ...own, ...thrown]), resting[0]!);
  const phase = deriveState(reader, unit, unit.root, {
    name: "phase",
    initial,
    shared: false,
    durability: "persistent",
  });
  const builder = new CanonicalBuilder(reader, unit, phase, durable ? "ready" : IDLE);
  for (const node of functions) {
    reader.attempt(node, () => {
      if (hasLabels(reader, unit, node) || node.typeParameters || thrown.includes(actionName("ret", nameOf(node)))) {
        throw refuse(
          "not-sequential",
          node,
          `\`${nameOf(node)}\` is not a plain function`,
          "A sequential object has no labels or type parameters, and throws no operation's name.",
        );
      }
      builder.operation(node, thrown);
    });
  }
  for (const name of thrown) builder.action(unit.root, name, [name, durable ? "ready" : IDLE]);
  if (durable) builder.action(unit.root, RUN, ["notStarted", "ready"], undefined, false);
  unit.canonical = { durable, phase, operations: builder.operations };
}
