// Statements that run within one step.
import { UNLIMITED } from "./context.js";
import { condition, everyOrSome, expression, keyFor, stored } from "./expressions.js";
import { binding, call, methodCall } from "./functions.js";
import { outsideStatement } from "./outside.js";
import { path, target } from "./paths.js";
import { BOOL, contains, INT, isComparable, isScalar, NAT, tuple } from "./types.js";

/** `const` or `let` with an initial value. */
export function declaration(c, depth) {
  const { random, types } = c.model;
  const type = random.pick(random.chance(0.6) ? types.scalars : types.all);
  if (c.mode === "start" && type.kind === "class") return undefined;
  const isLet = random.chance(0.4);
  const fresh = isLet || random.chance(0.5);
  const flags = { fixed: !isLet, borrowed: !fresh, own: true, copy: c.mode === "formula", ghost: c.ghostCode };
  const { text, variables } = binding(type, c, flags, 0.5);
  const inner = c.with({
    mayGuess: false,
    favours: c.maySlip("copy") ? (root) => root.shared || root.local : c.favours,
  });
  const value = fresh ? stored(type, inner, depth) : expression(type, inner, depth);
  // TypeScript would infer another type for a string, an absent value or a tuple that is written out.
  const isPlain =
    !contains(type, ({ kind }) => ["enum", "option", "tuple", "union"].includes(kind)) ||
    (!isLet && /^[\w.]+$/.test(value) && !/^(null|undefined)$/.test(value));
  const inferred = isPlain && !/^(true|false|\d|this)$/.test(value) && random.chance(0.5);
  if (c.ghostCode && isLet) return undefined;
  return { text: `${isLet ? "let" : "const"} ${text}${inferred ? "" : `: ${type.text}`} = ${value};`, variables };
}

function assignment(c, depth) {
  const place = target(c, () => true);
  if (!place) return undefined;
  const mayGuess = place.steps.length === 0 && !place.imported && !place.root.own && !place.root.near;
  const value = stored(place.type, c.with({ mayGuess }), depth);
  return place.imported || (!place.root.own && place.root.shared && c.model.random.chance(0.04))
    ? `assign<${place.type.text}>(${place.text}, ${value})`
    : `${place.text} = ${value}`;
}

/** It reads and writes. */
function update(c, depth) {
  const { random } = c.model;
  const place = target(c, (route) => route.type.kind === "number" && !route.imported && (c.isFree || !route.shared));
  if (!place) return undefined;
  const x = place.text;
  const down = !place.type.natural || random.chance(c.model.risk * 2);
  const amount = () => expression(place.type.natural ? NAT : INT, c, depth - 1);
  return random.pick([
    () => `${x}++`,
    () => `++${x}`,
    () => `${x}${down ? "--" : "++"}`,
    () => `${down ? "--" : "++"}${x}`,
    () => `${x} += ${amount()}`,
    () => `${x} += ${amount()}`,
    () => `${x} ${down ? "-" : "+"}= ${amount()}`,
    () => `${x} *= ${amount()}`,
    () => `${x} %= ${random.chance(0.8) ? "3" : amount()}`,
  ])();
}

function change(c, depth) {
  const { random } = c.model;
  const place = target(c, ({ type }) => ["list", "set", "map", "table"].includes(type.kind), true);
  if (!place) return undefined;
  const { kind, item, key, entry } = place.type;
  const put = (type) =>
    stored(type, c.with({ mayGuess: false }), isScalar(type) || c.isFree || !place.shared ? depth - 1 : 0);
  const many = c.isFree || !place.shared;
  const fitsWord = many || isScalar(item ?? entry ?? BOOL);
  const made = random.first([
    [kind === "list" && fitsWord && 4, () => `push(${random.some(1, many ? 2 : 1, () => put(item)).join(", ")})`],
    [kind === "list" && many && 1.5, () => `unshift(${random.some(1, 2, () => put(item)).join(", ")})`],
    [kind === "list" && fitsWord && 1, () => "pop()"],
    [kind === "list" && many && 1, () => "shift()"],
    [kind === "set" && 4, () => `add(${put(key)})`],
    [kind === "set" && many && c.model.slip === "syntax" && 2, () => `add(${put(key)}).add(${put(key)})`],
    [kind === "list" && many && c.model.slip === "syntax" && 2, () => "length = 0"],
    [(kind === "map" || kind === "table") && fitsWord && 4, () => `set(${put(key)}, ${put(entry)})`],
    [(kind === "set" || kind === "map") && 1.5, () => `delete(${keyFor(key, c)})`],
    [(kind === "set" || kind === "map") && many && 1, () => "clear()"],
  ]);
  return made && `${place.text}.${made}`;
}

function destructuring(c, depth) {
  const { random } = c.model;
  const place = () => target(c, (route) => isScalar(route.type) && !route.imported);
  const [a, b] = [place(), place()];
  if (!a || !b) return undefined;
  const values = [a, b].map(({ type }) => expression(type, c, depth - 1));
  const shorthand = /^\w+$/.test(a.text) && a.text !== "b";
  return random.first([
    [2, () => `[${a.text}, ${b.text}] = [${values.join(", ")}]`],
    [1, () => `[, ${b.text}] = [${values.join(", ")}]`],
    [
      1,
      () =>
        ((route) => route && `[${a.text}, ${b.text}] = ${route.text}`)(
          path(c, ({ type }) => type.text === tuple([a.type, b.type]).text),
        ),
    ],
    [
      2,
      () =>
        `({ ${shorthand ? "" : "a: "}${a.text}, b: ${b.text} } = { b: ${values[1]}, ${shorthand ? a.text : "a"}: ${values[0]} })`,
    ],
  ]);
}

/** An expression that is evaluated for what it does. */
export function effect(c, depth) {
  const { random } = c.model;
  return random.first([
    [6, () => assignment(c, depth)],
    [2, () => update(c, depth)],
    [c.model.slip === "alias" || c.model.impure ? 10 : 4, () => change(c, depth)],
    [0.8, () => destructuring(c, depth)],
    [c.effects && c.calls > 0 && 0.6, () => call(undefined, c, depth)],
    [c.effects && c.calls > 0 && !c.ghostCode && 0.8, () => methodCall(undefined, c, depth)],
  ]);
}

/** The `subject` of a `switch`, and its clauses with their `head`s and the context inside each. */
export function cases(c) {
  const { random } = c.model;
  const route = path(
    c,
    ({ type }) =>
      ["enum", "number", "union"].includes(type.kind) ||
      (type.kind === "option" && isScalar(type) && isComparable(type) && type.item.kind === "enum"),
  );
  if (!route) return undefined;
  const { type } = route;
  const quoted = (names) => names.map((name) => `"${name}"`);
  const keys =
    type.kind === "number"
      ? ["0", "1", "2"]
      : type.kind === "union"
        ? quoted(Object.keys(type.variants))
        : [...quoted((type.item ?? type).members), ...(type.absent ? [type.absent] : [])];
  const heads = keys.filter(() => random.chance(0.75)).map((key) => `case ${key}:`);
  if (heads.length < keys.length || type.kind === "number") heads.splice(random.below(heads.length + 1), 0, "default:");
  return {
    subject: type.kind === "union" ? `${route.text}.kind` : type.kind === "number" ? `${route.text} + 0` : route.text,
    heads,
  };
}

function selection(c, depth) {
  const made = cases(c);
  const clause = (head) => `${head} { ${simple(c, depth - 1)} }${c.model.random.chance(0.7) ? " break;" : ""}`;
  return made && `switch (${made.subject}) {\n${made.heads.map(clause).join("\n")}\n}`;
}

export const ghostly = (c) =>
  c.with({ ghostCode: true, ghosts: true, effects: false, jumps: [], views: false }).allowing(UNLIMITED);

function claim(c) {
  const inner = c.with({ effects: false, ghosts: true }).allowing(UNLIMITED);
  return `assert(${random(c)
    .some(2, 3, () => expression(BOOL, inner, 1))
    .join(" || ")});`;
}

const random = (c) => c.model.random;

function allObjects(c) {
  const type = random(c).pick(c.model.classes);
  if (!type) return undefined;
  const object = { text: c.model.name("o"), type, fixed: true, near: true };
  const owns = ({ root, steps }) => root === object && steps.length === 1;
  const inner = c.with({ effects: false, calls: 0, owns, jumps: [] }).and(object);
  const made = assignment(inner, 1);
  return made && `everyObject((${object.text}: ${type.text}) => { ${made}; });`;
}

/** A block with a variable of its own, which may hide another. */
function scoped(c, depth) {
  const declared = declaration(c, 1);
  if (!declared) return undefined;
  const [variable] = declared.variables;
  const hidden =
    /^\w+ \w/.test(declared.text) &&
    random(c).chance(0.3) &&
    random(c).pick(
      c.variables.filter(({ text, rigid }) => /^[uvx]\d+$/.test(text) && !rigid && !declared.text.includes(text)),
    );
  const text = hidden ? declared.text.replace(variable.text, hidden.text) : declared.text;
  const inner = c.and(...(hidden ? [{ ...variable, text: hidden.text }] : declared.variables));
  return `{\n${text}\n${random(c)
    .some(1, 2, () => simple(inner, depth - 1))
    .join("\n")}\n}`;
}

/** Makes something that can be seen depend on a condition. */
function dependent(test, c) {
  const made = assignment(c.allowing(0).with({ calls: 0 }), 0);
  return `if (${test}) { ${made ? `${made};` : 'throw "abort";'} }`;
}

/** One access too many, or one that a callback repeats. */
function overspending(c) {
  const greedy = c.with({ favours: (root) => root.shared });
  if (random(c).chance(0.7)) return dependent(everyOrSome(greedy.with({ repeats: true }), 2), c);
  return `${effect(greedy.allowing(2), 2) ?? ""};`;
}

/** Real code that depends on what is for the proof only. */
function haunted(c) {
  const inner = c.with({
    ghosts: true,
    makesGhosts: random(c).chance(0.5),
    views: random(c).chance(0.5),
    favours: (root) => root.ghost,
  });
  return dependent(random(c).chance(0.6) ? everyOrSome(inner, 2) : condition(inner, 2), c);
}

/** The whole of a step that makes the model's slip, if that is one of a statement. */
export function slip(c) {
  const free = c.allowing(UNLIMITED);
  const make = {
    access: () => overspending(c.allowing(1)),
    ghost: () => `atomic: ${haunted(free)}`,
    syntax: () => ((text) => text && `atomic: { ${text} }`)(outsideStatement(free)),
    parameter: () =>
      `atomic: ${dependent(everyOrSome(free.with({ oddParameters: true, favours: (root) => root.busy }), 2), c)}`,
  }[c.model.slip];
  return make && c.maySlip(c.model.slip) && c.slipping(make);
}

export function simple(c, depth) {
  const { model } = c;
  const real = c.effects && !c.ghostCode && c.mode === "code";
  const ended = (text) => text && `${text};`;
  const twice = () => {
    const [first, second] = [effect(c, 1), effect(c, 1)];
    return first && second && `(${first}), ${second};`;
  };
  const branch = () => `{ ${simple(c, depth - 1)} }`;
  const made = model.random.first([
    [10, () => ended(effect(c, 2))],
    [0.3, twice],
    [
      depth > 0 && 2,
      () => `if (${condition(c, 2)}) ${branch()}${model.random.chance(0.4) ? `\nelse ${branch()}` : ""}`,
    ],
    [depth > 0 && 0.7, () => selection(c, depth)],
    [depth > 0 && 1.2, () => scoped(c, depth)],
    [c.jumps.length > 0 && 1.2, () => `if (${condition(c, 1)}) ${model.random.pick(c.jumps)(c)}`],
    [real && model.hasGhosts && 2, () => ended(effect(ghostly(c), 2))],
    [real && 0.15 + model.risk, () => claim(c)],
    [
      real && c.mayBlock && 0.2,
      () => `waitFor(${condition(c.with({ effects: false }), 1)} || ${condition(c.with({ effects: false }), 1)});`,
    ],
    [real && c.isFree && !c.self && 1, () => allObjects(c)],
    [real && 0.15, () => `hint(${expression(INT, ghostly(c).with({ calls: 0 }), 0)});`],
    [real && c.module.lemma && 1, () => `${c.module.lemma}(${model.random.pick(["0", "1", "2"])});`],
    [
      real && c.module.prophecy && c.threaded && 1,
      () => `resolve(${c.module.prophecy}, ${expression(INT, ghostly(c).with({ ghosts: false, calls: 0 }), 0)});`,
    ],
  ]);
  return made ?? ";";
}
