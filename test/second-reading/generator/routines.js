// Operations and procedures: statements with labels, and the annotations among them.
import { UNLIMITED } from "./context.js";
import { condition, expression, literal, narrowing, stored } from "./expressions.js";
import { argumentsFor, binding, body, parameters, receiverOf } from "./functions.js";
import { path, target } from "./paths.js";
import { cases, effect, simple, slip } from "./statements.js";
import { BOOL, contains, fits, INT, isScalar, list, map, TID, tuple } from "./types.js";

export const inFormula = (c) =>
  c
    .with({ mode: "formula", ghosts: true, views: true, effects: false, stored: false, jumps: [], ghostCode: false })
    .allowing(UNLIMITED);

/** A function without parameters that gives a truth value. */
export function formula(c) {
  const { random } = c.model;
  if (random.chance(c.model.slip === "copy" ? 0.6 : 0.15)) return `() => {\n${body(BOOL, c, 2)}\n}`;
  return `() => ${random.some(1, 2, () => expression(BOOL, c, 2 + random.below(2))).join(" && ")}`;
}

const KINDS = ["wait-free", "lock-free", "deadlock-free", "starvation-free"];

/** Some annotations about progress. `somewhere` gives their labels, if any. */
export function ofProgress(c, somewhere, mayClaim) {
  const { random } = c.model;
  const value = (type) => `${somewhere()}(): ${type.text} => ${expression(type, c, 2)}`;
  return [
    mayClaim && `progress("${random.pick(KINDS)}");`,
    `mayWait(${somewhere()}${formula(c)});`,
    `rank(${value(random.pick([INT, BOOL]))});`,
    `helpful(${value(TID)});`,
  ].filter((line) => line && random.chance(0.15));
}

class Routine {
  labels = [];
  annotations = [];
  /** The collections that its loops run over. */
  loops = [];

  constructor(c, name) {
    Object.assign(this, { name, model: c.model, module: c.module, random: c.model.random });
  }

  label() {
    const label = this.module.label();
    this.labels.push(label);
    return label;
  }

  /** What follows the step's one access. */
  tail(c) {
    return this.random.chance(0.25) ? `\n${simple(c.allowing(0), 1)}` : "";
  }

  block(c, depth, most = 2) {
    return this.random.some(1, most, () => this.unit(c, depth)).join("\n");
  }

  /** The body of the loop with this label. It starts and ends in a step that has had its access. */
  round(label, c, depth) {
    const jumps = [...c.jumps, () => "break;", () => `break ${label};`, () => `continue ${label};`];
    const inner = c.with({ jumps: this.random.chance(0.3) ? [...jumps, () => "continue;"] : jumps });
    return `{\n${simple(inner.allowing(0), 1)}${this.random.chance(0.6) ? `\n${this.unit(inner, depth - 1)}` : ""}\n}`;
  }

  counted(c, depth) {
    const i = { text: this.model.name("i"), type: INT, fixed: true, near: true, local: true };
    const label = this.label();
    const test = `${i.text} < ${this.random.pick(["1", "2"])}`;
    return `${label}: for (let ${i.text}: Int = 0; ${test}; ${i.text}++) ${this.round(label, c.and(i), depth)}`;
  }

  /** The collection is the thread's own, and stays as it is while the loop runs. */
  forOf(c, depth) {
    const { random } = this;
    const iterable = ({ type, steps }) => ["list", "set", "map"].includes(type.kind) && steps.length === 0;
    const written = random.pick([
      list(INT),
      map(INT, BOOL),
      ...this.model.types.all.filter((type) => iterable({ type, steps: [] })),
    ]);
    const route = path(c.allowing(0), iterable) ?? {
      text: literal(written, c.allowing(0).with({ effects: false }), 0),
      type: written,
    };
    const { kind, item, key, entry } = route.type;
    const pairs = kind === "map" && tuple([key, entry]);
    const [suffix, type] = pairs
      ? random.pick([
          ["", pairs],
          [".entries()", pairs],
          [".keys()", key],
          [".values()", entry],
        ])
      : ["", item ?? key];
    const frozen = route.root && !c.aliases ? c.and({ ...route.root, fixed: true, borrowed: true }) : c;
    const inner = route.root && !route.root.near ? frozen.with({ calls: 0, mayCall: false }) : frozen;
    const declared =
      random.chance(0.4) &&
      isScalar(type) &&
      target(c.allowing(0), (it) => it.steps.length === 0 && !it.imported && fits(type, it.type));
    const bound = declared
      ? { text: declared.text, variables: [] }
      : binding(type, c, { fixed: true, local: true }, 0.8);
    const label = this.label();
    if (route.root && !this.loops.includes(route.text) && random.chance(0.7)) {
      const rest = { text: `remaining(${route.text})`, type: route.type, fixed: true, near: true };
      this.annotations.push(
        (scope) =>
          scope.variables.includes(route.root) &&
          this.loops.filter((it) => it === route.text).length === 1 &&
          `invariant("${label}", ${formula(scope.and(rest).with({ views: false, calls: 0 }))});`,
      );
    }
    this.loops.push(route.text);
    return `${label}: for (${declared ? "" : "const "}${bound.text} of ${route.text}${suffix}) ${this.round(label, inner.and(...bound.variables), depth)}`;
  }

  procedureCall(c, given) {
    const { random, module } = this;
    const procedure =
      given ?? ((random.chance(0.6) && random.pick(module.procedures)) || (c.procedures > 0 && newProcedure(c)));
    if (!procedure) return undefined;
    const step = c.allowing(1).with({ stored: true });
    const receiver = procedure.receiver && path(step, ({ type }) => type === procedure.receiver);
    if (procedure.receiver && !receiver) return undefined;
    const called = (inner) =>
      `${receiver ? `${receiver.text}.` : ""}${procedure.text}(${argumentsFor(procedure.given, inner, 2)})`;
    const after = c.allowing(0);
    const place =
      procedure.result &&
      target(after, (it) => it.steps.length === 0 && !it.imported && fits(procedure.result, it.type));
    const label = this.label();
    module.callSites.push({ label, procedure });
    if (!place) return `${label}: ${called(step)};`;
    if (place.type.kind !== "number" || random.chance(0.4)) return `${label}: ${place.text} = ${called(step)};`;
    const other = () =>
      receiver || random.chance(0.6) ? expression(INT, after, 1) : called(after.with({ stored: true }));
    return `${label}: ${place.text} ${random.pick([() => `+= ${called(step)}`, () => `= ${other()} + ${called(step)}`, () => `= ${called(step)} + ${other()}`])()};`;
  }

  narrowed(c, depth) {
    const made = narrowing(c.allowing(1));
    return made && `${this.label()}: if (${made.test}) {\n${this.block(made.inside.allowing(0), depth - 1)}\n}`;
  }

  selection(c, depth) {
    const made = cases(c.allowing(1));
    if (!made) return undefined;
    const label = this.label();
    const clause = (head) =>
      `${head}\n${this.random.chance(0.5) ? this.unit(c, depth - 1) : `{ ${simple(c.allowing(0), 0)} }`}${this.random.chance(0.7) ? "\nbreak;" : ""}`;
    return `${label}: switch (${made.subject}) {\n${made.heads.map(clause).join("\n")}\n}`;
  }

  /** Statements that start with a label. */
  unit(c, depth) {
    const { random } = this;
    const one = () => c.allowing(1);
    const nested = depth > 0;
    const atomic = () => `atomic: {\n${random.some(1, 2, () => simple(c.allowing(UNLIMITED), 1)).join("\n")}\n}`;
    const labelled = (text) => () => text(this.label());
    const leaving = (label) => one().with({ jumps: [...c.jumps, () => `break ${label};`] });
    return random.first([
      [30, () => ((text) => text && `${this.label()}: ${text}`)(slip(c))],
      [5, labelled((label) => `${label}: ${atomic()}${this.tail(c)}`)],
      [4, labelled((label) => `${label}: ${simple(one(), 1)}${this.tail(c)}`)],
      [
        1,
        labelled(
          (label) =>
            `${label}: {\n${((step) => random.some(2, 2, () => simple(step, 1)))(leaving(label)).join("\n")}\n}`,
        ),
      ],
      [
        nested && 1,
        labelled(
          (label) =>
            `${label}: if (${condition(one(), 2)}) {\n${this.block(c, depth - 1)}\n} else { ${simple(c.allowing(0), 0)} }`,
        ),
      ],
      [nested && 0.5, labelled((label) => `${label}: while (${condition(one(), 2)}) ${this.round(label, c, depth)}`)],
      [
        nested && 0.5,
        labelled((label) => `${label}: do ${this.round(label, c, depth)} while (${condition(c.allowing(0), 2)});`),
      ],
      [
        nested && 0.2,
        labelled(
          (label) =>
            `${label}: for (${effect(c.allowing(0), 0) ?? ""}; ${condition(one(), 1)}; ${effect(c.allowing(0), 1) ?? ""}) ${this.round(label, c, depth)}`,
        ),
      ],
      [nested && 1.2, () => this.narrowed(c, depth)],
      [nested && 0.4, () => this.counted(c, depth)],
      [nested && 2.2, () => this.forOf(c, depth)],
      [nested && 0.5, () => this.selection(c, depth)],
      [c.mayCall && 2, () => this.procedureCall(c)],
    ]);
  }

  /** An operation's or procedure's variable, declared before the first label. */
  variable(c) {
    const { random, types } = this.model;
    const type = random.pick(types.all);
    const variable = { text: this.model.name("u"), type, local: true, near: false };
    const start = c.allowing(0);
    const text = random.first([
      [6, () => `: ${type.text} = ${stored(type, start.with({ mayGuess: true }), 1)}`],
      [
        !contains(type, ({ kind }) => kind === "class") && 1.5,
        () => `${type.absent === "undefined" ? "" : "!"}: ${type.text}`,
      ],
      [type.kind === "number" && 2, () => ` = ${expression(type, start, 1)}`],
      [
        this.model.hasGhosts && 1,
        () =>
          Object.assign(variable, { ghost: true }) &&
          `: ${type.text} = ghost(${expression(type, start.with({ effects: false }), 1)})`,
      ],
    ]);
    return { variable, text: `let ${variable.text}${text};` };
  }

  /** The function's body. */
  write(outer, result, size, isOperation, mustCall) {
    const { random } = this;
    let c = outer;
    const lines = [];
    if (isOperation && random.chance(0.12))
      lines.push(
        `requires(${random.some(2, 2, () => condition(c.allowing(0).with({ effects: false }), 1)).join(" || ")});`,
      );
    if (random.chance(0.08)) lines.push(`type ${this.model.name("Own")} = Int;`);
    for (let i = random.below(3) + (isOperation ? 1 : 0); i > 0; i--) {
      const { variable, text } = this.variable(c);
      lines.push(text);
      c = c.and(variable);
    }
    const value = (inner) =>
      result ? ` ${expression(result, inner.with({ stored: !isOperation, mayGuess: false }), 2)}` : "";
    const first = mustCall && this.procedureCall(c, mustCall);
    const steps = this.block(
      c.with({ jumps: [(inner) => `return${value(inner)};`, ...(random.chance(0.3) ? [() => 'throw "abort";'] : [])] }),
      size - 1,
      size,
    );
    const end = result ? `${this.label()}: return${value(c.allowing(1))};` : "";
    const scope = inFormula(c);
    const somewhere = () => (random.chance(0.3) ? "" : `${this.module.someLabels(this.labels)}, `);
    const annotations = [
      ...random.some(0, 2, () => `invariant(${somewhere()}${formula(scope)});`),
      ...ofProgress(scope, somewhere, isOperation),
      ...this.annotations.map((make) => make(scope) || ""),
    ];
    this.variables = c.variables.filter((it) => !outer.module.variables.includes(it));
    return [...lines, ...annotations, first, steps, end].filter(Boolean).join("\n");
  }
}

function resultType({ random, types }) {
  return random.chance(0.3) ? undefined : random.pick(random.chance(0.8) ? types.scalars : types.all);
}

export function newProcedure(c, mayBeMethod = true) {
  const { model, module } = c;
  const hasObject = (type) => module.variables.some((it) => it.rigid && it.type === type);
  const receiver = mayBeMethod && model.random.chance(0.5) && model.random.pick(module.classes.filter(hasObject));
  const routine = new Routine(c, model.name("p"));
  const given = parameters(c, 2, { local: true });
  const result = resultType(model);
  const scope = module.context.with({
    procedures: c.procedures - 1,
    mayCall: c.procedures > 1,
    self: receiver || undefined,
  });
  const text = routine.write(
    scope.and(...(receiver ? [{ ...receiverOf(receiver), local: true }] : []), ...given.variables),
    result,
    2,
    false,
  );
  const signature = `${routine.name}(${given.text}): ${result?.text ?? "void"} {\n${text}\n}`;
  if (receiver) receiver.methods.push(signature);
  else
    module.define(
      `${c.maySlip("export") && model.random.chance(0.5) && model.slipsLeft-- ? "export " : module.exported}function ${signature}`,
    );
  module.procedures.push({ text: routine.name, name: routine.name, receiver, given, result, labels: routine.labels });
  return module.procedures.at(-1);
}

/** `mustCall` is a procedure that is called first. */
export function newOperation(c, { name, plain, mustCall }) {
  const routine = new Routine(c, name);
  const given = plain ? { text: "", variables: [] } : parameters(c, 2, { local: true });
  const result = plain ? undefined : resultType(c.model);
  const text = routine.write(
    c.with({ mayCall: !plain }).and(...given.variables),
    result,
    plain ? 1 : 3,
    true,
    mustCall,
  );
  return {
    name,
    signature: `(${given.text}): ${result?.text ?? "void"}`,
    text,
    labels: routine.labels,
    variables: routine.variables,
  };
}
