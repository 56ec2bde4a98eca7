/**
 * The canonical automaton of a sequential object: each function becomes a call, an atomic effect and a return.
 * Its traces are the linearizable histories (Lynch 1996). The durable one adds `run` and a crash that ends every
 * thread that has started (Bila et al. 2022, Figure 2).
 */
import * as B from "../../logic/build.js";
import { BOOL, enumOf, type Sort } from "../../logic/sort.js";
import { variable } from "../../logic/term.js";
import { actionName, type CanonicalOperation, IDLE } from "../../program/program.js";
import { compute, given, read, set, statements } from "../nodes.js";
import { refuse } from "../positions.js";
import type { Reader } from "../reader.js";
import { hasLabels } from "../resolve/labels.js";
import { exportsOf, nameOf, walk, withoutParentheses } from "../resolve/names.js";
import { make, type Node, type Slot, VOID } from "../tree.js";
import { ts } from "../typescript.js";
import { calleeOf, enter } from "../typing/functions.js";
import { moduleScope, withSetting } from "../typing/scope.js";
import { claim } from "../typing/words.js";
import type { Unit } from "../unit.js";
import { deriveState, isAt, moveTo, RUN } from "./policies.js";
import { event, type Parameters, stepParameters } from "./routines.js";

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

interface Action extends Partial<Parameters> {
  readonly name: string;
  /** A thread in the first phase can take it, and is then in the second. */
  readonly phases: readonly [string, string];
  readonly effects?: readonly Node[];
  readonly internal?: boolean;
}

class CanonicalBuilder {
  readonly operations = new Map<string, CanonicalOperation>();

  constructor(
    private readonly reader: Reader,
    private readonly unit: Unit,
    private readonly phase: Slot,
    /** The phase of a thread between operations. */
    private readonly rest: string,
  ) {}

  action(
    source: ts.Node,
    { name, phases: [from, to], parameters = [], args = [], guards = [], effects = [], internal }: Action,
  ): void {
    const expected = from.startsWith("inv")
      ? "the operation is called and has not yet taken effect"
      : from.startsWith("ret")
        ? `the operation has taken effect and ends with ${from}`
        : "the thread is between operations";
    const ready = claim("policy", source, isAt(source, this.phase, from), expected);
    const end = [moveTo(source, this.phase, to), event(source, internal ? undefined : name, args, true)];
    this.unit.routines.push({
      kind: "action",
      name,
      parameters,
      body: statements(source, [ready, ...guards, ...effects, ...end]),
      source,
    });
  }

  private local(declaration: ts.Node, name: string, sort: Sort): Slot {
    const made = variable(this.reader.uniqueName(this.unit.prefix + name), sort);
    return this.unit.add({ variable: made, name, shared: false, origin: "function", declaration });
  }

  operation(node: ts.FunctionDeclaration, thrown: readonly string[]): void {
    const name = nameOf(node);
    const [called, effect, returned] = [actionName("inv", name), actionName("do", name), actionName("ret", name)];
    const onThrow = (what: string, at: ts.Node): Node =>
      statements(at, [moveTo(at, this.phase, actionName("ret", what)), event(at, undefined, [], true)]);
    const scope = withSetting(moduleScope(this.reader, this.unit, node), { onThrow });
    const passed = stepParameters(scope, node, called, true);
    const args = passed.parameters.map((p, i) =>
      this.local(node.parameters[i]!, `${name}.${p.short.slice(called.length + 1)}`, p.declared),
    );
    this.action(node, {
      ...passed,
      name: called,
      phases: [this.rest, called],
      effects: args.map((arg, i) => set(node, arg, passed.args[i]!)),
    });

    const callee = calleeOf(enter(scope, node, node, this.unit), node);
    const value = make("call", node, callee.body.sort, { callee, args: args.map((arg) => read(node, arg)) });
    const result = value.sort === VOID ? undefined : this.local(node.body!, `${name}.result`, value.sort);
    this.action(node, {
      name: effect,
      phases: [called, returned],
      effects: [result ? set(node, result, value) : value],
      internal: true,
    });

    const parameters = result ? [variable(`${result.variable.name}\\arg`, result.sort, "result")] : [];
    const shown = parameters.map((parameter) => given(node, parameter, parameter.declared));
    const text = "the result is the one that the operation's effect gave";
    const guards = shown.map((arg) => claim("policy", node, compute(node, BOOL, B.eq, arg, read(node, result!)), text));
    this.action(node, { name: returned, phases: [returned, this.rest], parameters, args: shown, guards });
    this.operations.set(name, {
      called,
      effect,
      returns: [returned, ...thrown],
      args: args.map((arg) => arg.variable),
      result: result?.variable,
    });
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
      const renamed = exported.get(nameOf(node)) !== node || !implemented.includes(nameOf(node));
      if (
        !node.body ||
        renamed ||
        hasLabels(reader, unit, node) ||
        node.typeParameters ||
        thrown.includes(actionName("ret", nameOf(node)))
      ) {
        const hint =
          "A sequential object's functions have a body, their own names and no labels or type parameters, and throw no operation's name.";
        throw refuse("not-sequential", node, `\`${nameOf(node)}\` is not a plain function`, hint);
      }
      builder.operation(node, thrown);
    });
  }
  for (const name of thrown) builder.action(unit.root, { name, phases: [name, durable ? "ready" : IDLE] });
  if (durable) builder.action(unit.root, { name: RUN, phases: ["notStarted", "ready"], internal: true });
  unit.canonical = { durable, phase: phase.variable, operations: builder.operations };
}
