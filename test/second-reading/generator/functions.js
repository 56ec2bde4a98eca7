// Definitions, methods and callbacks. Each is written where it is first called, to do only what that place allows.
import { condition, expression, literal, stored } from "./expressions.js";
import { path } from "./paths.js";
import { declaration, simple } from "./statements.js";
import { BOOL, contains, INT, isComparable, isEnumerable, isScalar, NAT, readonly } from "./types.js";

/** A parameter or variable, as a name or a pattern, and the variables that it binds. */
export function binding(type, c, flags, patterns = 0.5) {
  const { random } = c.model;
  const variables = [];
  const bind = (part, name) => {
    if (!part.fields || !random.chance(patterns)) {
      variables.push({ text: name ?? c.model.name("v"), type: part, near: true, borrowed: true, ...flags });
      return variables.at(-1).text;
    }
    const entries = Object.entries(part.fields);
    if (part.kind === "tuple")
      return `[${entries.map(([i, it]) => (i === "0" && random.chance(0.25) ? "" : bind(it))).join(", ")}]`;
    const isFree = (key) => !c.variables.some(({ text }) => text === key) && !c.model.taken.has(key);
    const field = ([key, it]) =>
      isScalar(it) && isFree(key) && c.model.taken.add(key) ? bind(it, key) : `${key}: ${bind(it)}`;
    return `{ ${entries.map(field).join(", ")} }`;
  };
  return { text: bind(type), type, variables };
}

export function parameters(c, most, flags = {}) {
  const { random, types } = c.model;
  const usable = (type) => c.mode !== "start" || !contains(type, ({ kind }) => kind === "class");
  const made = random.some(0, most, () => {
    const type = random.pick((random.chance(0.6) ? types.scalars : types.all).filter(usable));
    return binding(random.chance(0.3) ? readonly(type, random) : type, c, flags);
  });
  const isOptional = (it, i) =>
    i === made.length - 1 && it.type.absent === "undefined" && it.text === it.variables[0].text;
  const texts = made.map((it, i) =>
    isOptional(it, i) ? `${it.text}?: ${it.type.item.text}` : `${it.text}: ${it.type.text}`,
  );
  return { types: made.map(({ type }) => type), text: texts.join(", "), variables: made.flatMap((it) => it.variables) };
}

/** An optional parameter may be left out. */
export function argumentsFor({ types, text }, c, depth) {
  const given = /\?: [^,]*$/.test(text) && c.model.random.chance(0.4) ? types.slice(0, -1) : types;
  return given.map((type) => expression(type, c, depth - 1)).join(", ");
}

/** The statements of a function that gives a `type`, or nothing. */
export function body(type, outer, depth) {
  const { random } = outer.model;
  const lines = [];
  let c = outer;
  const result = () => (type ? `return ${expression(type, c, depth)};` : "return;");
  if (type && c.effects && c.model.impure) lines.push(simple(c, 0));
  for (let i = random.below(3) + (c.maySlip("copy") ? 1 : 0); i > 0; i--) {
    const declared = random.chance(0.6) && declaration(c, depth);
    if (declared) c = c.and(...declared.variables);
    const own = c.with({
      owns: c.effects ? c.owns : (route) => route.root.own && !route.steps.some((step) => step.heap),
    });
    lines.push(declared ? declared.text : random.chance(0.3) ? `if (${condition(c, 1)}) ${result()}` : simple(own, 1));
  }
  if (!type) return [...lines, simple(c, 1)].join("\n");
  const endsEarly = type.absent === "undefined" && random.chance(0.6);
  return [
    ...lines,
    endsEarly ? `if (${expression(INT, c, 1)} < 1) ${result()}${random.pick(["", "", "\nreturn;"])}` : result(),
  ].join("\n");
}

/** Inside a function that is declared at module level. */
const inside = (c) =>
  c.with({
    variables: c.module.variables,
    calls: c.calls - 1,
    self: undefined,
    jumps: [],
    mayGuess: c.effects,
    nested: false,
    inView: false,
  });

/** Without a `type`, the call is a statement. */
export function call(type, c, depth) {
  const { model, module } = c;
  const { random } = model;
  if (!module.hasRoom(c.mode)) return undefined;
  const name = model.name("f");
  const given = parameters(c, 2, { copy: c.mode === "formula", fixed: random.chance(0.7) });
  const args = argumentsFor(given, c, depth);
  const inner = inside(c).and(...given.variables);
  const inferred = type && isScalar(type) && ["boolean", "number"].includes(type.kind) && random.chance(0.25);
  const signature = `(${given.text})${inferred ? "" : `: ${type?.text ?? "void"}`}`;
  const exported = !c.effects && c.mode !== "formula" && random.chance(0.1) ? "export " : "";
  module.define(
    random.first([
      [3, () => `${exported}function ${name}${signature} {\n${body(type, inner, depth - 1)}\n}`],
      [type && 1.5, () => `${exported}const ${name} = ${signature} => (${expression(type, inner, depth)});`],
      [0.5, () => `const ${name} = function ${signature} {\n${body(type, inner, depth - 1)}\n};`],
    ]),
  );
  return `${name}(${args})`;
}

/** Generic definitions. `finite` ones go through all values of `T`. */
const GENERICS = [
  { result: "T", parameters: ["boolean", "T", "T"], body: "return p0 ? p1 : p2;" },
  { result: "T", parameters: ["T[]", "T"], body: "return p0.at(-1) ?? p1;", present: true },
  { result: "T", parameters: ["T"], body: "const kept: T[] = [p0];\nreturn kept[0];" },
  { result: "T", parameters: ["T"], body: "return arbitrary<T>();", effects: true, finite: true },
  {
    result: "T",
    parameters: ["T"],
    body: "return choose((q: T) => q !== p0 || forall((r: T) => r === p0));",
    effects: true,
    finite: true,
  },
  { result: "boolean", parameters: ["T", "T"], body: "return p0 === p1;" },
  { result: "boolean", parameters: ["T[]", "T"], body: "return p0.some((item) => item === p1);" },
  { result: "boolean", parameters: ["T"], body: "return exists((q: T) => q !== p0);", finite: true },
  {
    result: "boolean",
    parameters: [],
    body: "return forall((q: T, r: T, s: T) => q === r || r === s || q === s);",
    finite: true,
    explicit: true,
  },
  {
    result: "boolean",
    parameters: ["T[]"],
    body: "return forall((q: T) => p0.includes(q));",
    finite: true,
    explicit: true,
  },
  {
    result: "boolean",
    parameters: ["T"],
    body: "const all: Record<T, boolean> = tabulate((k: T) => k === p0);\nreturn all[p0];",
    bound: "PropertyKey",
    finite: true,
    weight: 4,
  },
  {
    result: "boolean",
    parameters: ["Int"],
    body: "return exists((q: T) => -3 < q && q < 3 && q < p0);",
    bound: "number",
    explicit: true,
    weight: 4,
  },
];

export function genericCall(type, c, depth) {
  const { model, module } = c;
  const { random } = model;
  const at = (template) => {
    if (template.bound === "number") return random.pick([INT, NAT]);
    return template.result === "T"
      ? type
      : random.pick(model.types.all.filter((it) => !template.finite || isEnumerable(it)));
  };
  const attempt = (template) => {
    const instance = at(template);
    const usable =
      (template.result === "T" || type === BOOL) &&
      (c.effects || !template.effects) &&
      isComparable(instance) &&
      (isScalar(instance) || c.isFree) &&
      !(template.present && instance.kind === "option") &&
      !(template.bound === "PropertyKey" && !["enum", "opaque"].includes(instance.kind)) &&
      !(template.finite && (!isEnumerable(instance) || contains(instance, ({ kind }) => kind === "class")));
    if (!usable) return undefined;
    const list = template.parameters.map((it, i) => `p${i}: ${it}`).join(", ");
    const name = module.once(
      template,
      "g",
      (it) =>
        `function ${it}<T${template.bound ? ` extends ${template.bound}` : ""}>(${list}): ${template.result} {\n${template.body}\n}`,
    );
    const one = () => expression(instance, c, depth - 1);
    const args = template.parameters.map((it) =>
      it === "T"
        ? one()
        : it === "T[]"
          ? `[${random.some(1, 2, one).join(", ")}]`
          : it === "Int"
            ? expression(INT, c, 0)
            : condition(c, 0),
    );
    const isLiteral = template.finite && !/^[uvx]\d+$/.test(args[0]) && !(c.maySlip("literal") && model.slipsLeft--);
    const explicit =
      template.explicit ||
      isLiteral ||
      !isScalar(instance) ||
      instance.kind === "option" ||
      (model.slip !== "literal" && random.chance(0.5));
    return `${name}${explicit ? `<${instance.text}>` : ""}(${args.join(", ")})`;
  };
  // Those that the module has already come first, so that one definition has several instances.
  return random.first(
    GENERICS.map((template) => [module.has(template) ? 12 : (template.weight ?? 1), () => attempt(template)]),
  );
}

/** A function written in place. A parameter without a type is not used. */
export function callback(types, result, c, depth) {
  const { random } = c.model;
  const inner = c.repeated;
  const flags = { fixed: true, copy: c.mode === "formula" };
  const bound = types
    .slice(0, types[0] && (c.oddParameters || random.chance(0.5)) ? 1 : 2)
    .map((type) => (type ? binding(type, c, flags, 0.4) : { text: "_", variables: [] }));
  const texts = bound.map(({ text, type }) => (type && random.chance(0.25) ? `${text}: ${type.text}` : text));
  const scope = inner.and(...bound.flatMap(({ variables }) => variables));
  if (bound.length === 1 && c.oddParameters && types[0] && isScalar(types[0]) && random.chance(0.8)) {
    const favouring = (it) => it.with({ favours: (root) => root.near, oddParameters: false });
    const rest = c.model.name("rest");
    const { text, type } = bound[0];
    const first = { text: `${rest}[0]`, type, fixed: true, near: true };
    const count = { text: `${rest}.length`, type: INT, fixed: true, near: true };
    const present = { text, type: type.item, fixed: true, near: true };
    return type.absent === "undefined" && random.chance(0.7)
      ? `(${text} = ${expression(type.item, inner, 0)}) => (${expression(result, favouring(inner.and(present)), 1)})`
      : `(...${rest}) => (${expression(result, favouring(inner.and(first, count)), 1)})`;
  }
  const head = `(${texts.join(", ")})${isScalar(result) && result.kind !== "enum" && result.kind !== "option" ? "" : `: ${result.text}`}`;
  const withGhost = () => {
    const real = scope.with({ ghosts: false, views: false, makesGhosts: false });
    const ghost = { text: c.model.name("v"), type: INT, fixed: true, near: true };
    const value = expression(result, real.and(ghost).with({ favours: (root) => root === ghost }), 1);
    return `${head} => { const ${ghost.text}: Int = ghost(${expression(INT, real, 0)}); return ${value}; }`;
  };
  const byName = () => {
    const name = c.model.name("f");
    const typed = bound.map(({ text, type }) => `${text}: ${type.text}`).join(", ");
    const value = expression(result, inside(inner).and(...bound.flatMap(({ variables }) => variables)), 1);
    c.module.define(`function ${name}(${typed}): ${result.text} { return ${value}; }`);
    return name;
  };
  return random.first([
    [c.calls > 0 && types[0] && c.oddParameters && 5, byName],
    [c.makesGhosts && 20, withGhost],
    [5, () => `${head} => (${expression(result, scope, Math.max(1, depth - 1))})`],
    [
      1,
      () =>
        `${head} => {\n${body(result, scope.with({ jumps: [], variables: scope.variables.map((it) => ({ ...it, own: false })) }), 1)}\n}`,
    ],
    [!c.self && 0.5, () => `function ${head} { return ${expression(result, scope, depth - 1)}; }`],
  ]);
}

export function newObject(type, c) {
  const args = type.given.map((it) =>
    it.kind === "option" && it.item === type ? literal(it, c, -2) : stored(it, c.with({ mayGuess: false }), 0),
  );
  return type.writes && !c.spend(1) ? undefined : `new ${type.text}(${args.join(", ")})`;
}

export const receiverOf = (type) => ({ text: "this", type, fixed: true, near: true });

/** Only the module that declares a class gives it methods. */
export function methodCall(type, c, depth) {
  const { model, module } = c;
  const object = path(c, (route) => module.classes.includes(route.type));
  if (!object || !module.hasRoom(c.mode)) return undefined;
  const hidden = c.self === object.type && model.random.chance(0.5);
  const name = `${hidden ? "#" : ""}${model.name("m")}`;
  const given = parameters(c, 1, { copy: c.mode === "formula", fixed: true });
  const args = argumentsFor(given, c, depth);
  const inner = inside(c)
    .with({ self: object.type })
    .and({ ...receiverOf(object.type), copy: c.maySlip("copy") }, ...given.variables);
  const text = `${name}(${given.text}): ${type?.text ?? "void"} {\n${body(type, inner, depth - 1)}\n}`;
  object.type.methods.push(`${!hidden && model.random.chance(0.3) ? "public " : ""}${text}`);
  return `${object.text}.${name}(${args})`;
}
