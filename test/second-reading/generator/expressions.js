// Expressions of a given type. Each function gives text, or nothing if it finds no way.
import { MANY } from "./context.js";
import { call, callback, genericCall, methodCall, newObject } from "./functions.js";
import { index, path, target } from "./paths.js";
import {
  BOOL,
  contains,
  ENUMS,
  fits,
  INT,
  isComparable,
  isEnumerable,
  isScalar,
  list,
  NAT,
  option,
  TID,
  WIDE,
} from "./types.js";

const hasObjects = (type) => contains(type, ({ kind }) => kind === "class");

/** There is always one. */
export function expression(type, c, depth = 2) {
  const { random } = c.model;
  const deep = depth > 0;
  const busy = c.effects && c.model.impure ? 4 : 1;
  const of = (other, inner = c) => expression(other, inner, depth - 1);
  // A collection that is stored as it is has two names, which JavaScript and the language treat differently.
  const mayShare = isScalar(type) || !c.stored || c.aliases;
  const made = random.first([
    [
      mayShare && (deep ? 4 : 7),
      () =>
        path(
          c,
          (route) => fits(route.type, type) && (!type.natural || route.type.natural || random.chance(c.model.risk)),
        )?.text,
    ],
    [isScalar(type) ? 1.5 : 4, () => literal(type, c, depth)],
    [deep && 0.9, () => `(${condition(c, depth - 1)} ? ${of(type)} : ${of(type)})`],
    [deep && 0.9, () => guarded(type, c, depth)],
    [deep && mayShare && 1.2, () => fallback(type, c, depth)],
    [deep && c.calls > 0 && 1.3 * busy, () => call(type, c, depth)],
    [deep && c.calls > 0 && mayShare && (c.model.generic ? 4 : 0.3), () => genericCall(type, c, depth)],
    [deep && c.calls > 0 && c.state && 1, () => methodCall(type, c, depth)],
    [deep && c.rely && !c.inOld && 5, () => `old(${of(type, c.with({ inView: true, inOld: true }))})`],
    [
      deep && c.views && 1,
      () => `of(${someThread(c)}, ${of(type, c.with({ inView: true, locals: true, rely: false }))})`,
    ],
    [(c.rely || c.views) && !c.inView && c.maySlip("copy") && 12, () => c.slipping(() => copyInView(type, c))],
    [deep && c.effects && isScalar(type) && 0.35, () => chosen(type, c, depth)],
    [c.effects && !hasObjects(type) && 0.15, () => `arbitrary<${type.text}>()`],
    [
      deep && type.kind in SPECIAL && (type === BOOL ? 14 : type.kind === "list" ? 9 : 6),
      () => random.first(SPECIAL[type.kind](type, c, depth, of)),
    ],
  ]);
  return made ?? path(c, (route) => fits(route.type, type))?.text ?? c.model.lastResort(type);
}

function copyInView(type, c) {
  const { random } = c.model;
  const copy = path(c, (route) => route.root.copy && fits(route.type, type));
  return copy && (c.rely && random.chance(0.8) ? `old(${copy.text})` : `of(${someThread(c)}, ${copy.text})`);
}

/** A rely may not speak of the locals of `self`. */
const someThread = (c) => expression(TID, c.with({ threaded: c.threaded && !c.rely }), 0);

/** TypeScript objects to conditions that are plainly constant. */
export function condition(c, depth) {
  const made = expression(BOOL, c.with({ stored: false }), depth);
  return /^[(!]*(true|false)\b|\b(true|false)\)$/.test(made) ? `${expression(INT, c, 0)} < 1` : made;
}

/** A value that is stored, where its place gives its type. */
export function stored(type, c, depth = 2) {
  const { random } = c.model;
  if (
    !c.effects ||
    hasObjects(type) ||
    contains(type, ({ kind }) => kind === "opaque") ||
    !c.mayGuess ||
    !random.chance(0.08)
  )
    return expression(type, c.with({ stored: !c.ghostCode }), depth);
  return random.chance(0.5)
    ? "arbitrary()"
    : `(${condition(c, 0)} ? ${literal(type, c.with({ stored: true }), 0)} : arbitrary())`;
}

/** What is looked up may be negative although the keys are not. */
export function keyFor(type, c) {
  return expression(type.kind === "number" ? INT : type, c.with({ stored: false }), c.model.random.below(2));
}

export function literal(type, c, depth) {
  const { random } = c.model;
  const of = (part, inner = c) => expression(part, inner, depth - 1);
  const fields = (types) =>
    Object.entries(types).map(([name, part]) => {
      const same = c.readable.some((it) => it.text === name && !it.shared && isScalar(part) && fits(it.type, part));
      return same ? name : `${random.chance(0.1) ? `"${name}"` : name}: ${of(part)}`;
    });
  const shuffled = (items) => (random.chance(0.3) ? items.toReversed() : items).join(", ");
  const entries = (word) => {
    const key = { text: c.model.name("k"), type: type.key, fixed: true, near: true };
    // Neither the fields of all objects nor the entries at all numbers can be evaluated.
    const inner = c.with({ repeats: false }).repeated.and(...(type.key.kind === "class" ? [] : [key]));
    return `${word}((${key.text}: ${type.key.text}): ${type.entry.text} => (${of(type.entry, inner)}))`;
  };
  switch (type.kind) {
    case "boolean":
      return random.pick(["true", "false"]);
    case "number":
      return random.pick(["0", "1", "1", "2", "3", ...(type.natural ? [] : ["(-1)", "(-2)"])]);
    case "enum":
      return random.chance(0.05) ? `\`${random.pick(type.members)}\`` : `"${random.pick(type.members)}"`;
    case "opaque":
      return type === TID && c.mode !== "start" && c.threaded ? "self" : undefined;
    case "class":
      return c.effects && !c.ghostCode && depth >= 0 ? newObject(type, c) : undefined;
    case "option":
      return random.chance(0.3) || depth < -1 ? type.absent : expression(type.item, c, depth);
    case "list":
      return `[${random.some(c.mode === "start" ? 2 : 1, 3, () => of(type.item)).join(", ")}]`;
    case "set":
      return `new Set<${type.key.text}>(${random.chance(0.2) ? "" : `[${random.some(0, 2, () => of(type.key)).join(", ")}]`})`;
    case "map": {
      const entry = () => `[${of(type.key)}, ${of(type.entry)}]`;
      return `new Map<${type.key.text}, ${type.entry.text}>(${random.chance(0.2) ? "" : `[${random.some(1, 2, entry).join(", ")}]`})`;
    }
    case "total":
      return entries("tabulate");
    case "table":
      return entries("table");
    case "record":
      return `{ ${shuffled(fields(type.fields))} }`;
    case "tuple":
      return `[${Object.values(type.fields)
        .map((part) => of(part))
        .join(", ")}]`;
    case "union": {
      const [kind, variant] = random.pick(Object.entries(type.variants));
      return `{ ${shuffled([`kind: "${kind}"`, ...fields(variant)])} }`;
    }
    default:
      return undefined;
  }
}

/** Something that may be absent. */
function nullable(type, c, depth) {
  const { random } = c.model;
  const holds = (route) => route.type.kind === "list" && fits(route.type.item, type);
  const suffixed = (route, suffix) => route && `${route.text}${suffix()}`;
  return random.first([
    [3, () => path(c, (route) => route.type.kind === "option" && fits(route.type.item, type))?.text],
    [isScalar(type) && 1, () => suffixed(path(c, holds), () => `.at(${expression(INT, c, depth - 1)})`)],
    [
      c.effects && isScalar(type) && 1.5,
      () => suffixed(target(c, holds, true), () => (c.isFree ? random.pick([".pop()", ".shift()"]) : ".pop()")),
    ],
    [c.mode === "formula" && 1.5, () => suffixed(path(c, holds, false), () => `[${index(c)}]`)],
  ]);
}

function fallback(type, c, depth) {
  const { random } = c.model;
  const present = type.kind === "option" ? type.item : type;
  const left =
    nullable(present, c, depth) ?? (c.calls > 0 && random.chance(0.3) && call(option(present, "undefined"), c, depth));
  return left && `(${left} ?? ${expression(type, c, depth - 1)})`;
}

/** A variable to bind, and what bounds it if its type does not. */
function binder(c, type) {
  const { random } = c.model;
  const variable = { text: c.model.name("q"), type, fixed: true, borrowed: true, near: true };
  if (type.kind !== "number") return { variable };
  const q = variable.text;
  const within = (kind, text) => {
    const route =
      c.isFree &&
      path(
        c,
        (it) =>
          it.type.kind === kind && (it.type.key ?? INT).kind === "number" && it.steps.length === 0 && !it.root.near,
        false,
      );
    return route && text(route.text);
  };
  const lower = type.natural ? "" : `${random.pick([0, 0, -1])} <= ${q} && `;
  const guard = random.first([
    [1, () => `${lower}${q} < ${random.pick([2, 3])}`],
    [2, () => within("list", (xs) => `${lower}${q} < ${xs}.length`)],
    [2, () => within("set", (members) => `${members}.has(${q})`)],
  ]);
  return { variable, guard };
}

const boundType = (c) =>
  c.model.random.pick([
    INT,
    NAT,
    TID,
    ...c.model.types.all.filter(
      (type) => isEnumerable(type) && (c.isFree || !hasObjects(type)) && (c.state || !hasObjects(type)),
    ),
  ]);
const parameter = ({ variable }) => `${variable.text}: ${variable.type.text}`;

function quantified(c, depth) {
  const { random } = c.model;
  const inner = c.repeated.with({ mode: "formula", stored: false });
  const binders = random.some(1, random.chance(0.2) ? 2 : 1, () => binder(inner, boundType(inner)));
  const body = expression(BOOL, inner.and(...binders.map(({ variable }) => variable)), depth);
  const guard = binders.flatMap((it) => it.guard ?? []).join(" && ");
  const head = `(${binders.map(parameter).join(", ")}) =>`;
  if (random.chance(0.5)) return `exists(${head} ${guard ? `${guard} && ` : ""}${body})`;
  return `forall(${head} ${guard ? `implies(${guard}, ${body})` : body})`;
}

function chosen(type, c, depth) {
  if (hasObjects(type) || (type.kind !== "number" && !isEnumerable(type))) return undefined;
  const inner = c.repeated.with({ mode: "formula", stored: false });
  const bound = binder(inner, type);
  const q = bound.variable.text;
  const body = `(!equal<${type.text}>(${q}, ${expression(type, inner, 0)}) || ${expression(BOOL, inner.and(bound.variable), depth - 1)})`;
  return `choose((${parameter(bound)}) => ${bound.guard ? `${bound.guard} && ` : ""}${body})`;
}

function equality(c, depth) {
  const { random } = c.model;
  const left = path(c, (route) => isComparable(route.type));
  if (!left) return undefined;
  const { type } = left;
  const wider = random.pick(c.model.types.all.filter((it) => fits(type, it))) ?? type;
  const other = type.kind === "number" ? INT : random.chance(0.5) ? wider : type;
  const right =
    c.rely && !c.inOld && !left.root.near && random.chance(0.5) ? `old(${left.text})` : expression(other, c, depth - 1);
  const [a, b] = random.chance(0.7) || type.kind === "tuple" ? [left.text, right] : [right, left.text];
  if (isScalar(type) && other === type && type.kind !== "number" && /[?(]/.test(right))
    return `equal<${other.text}>(${a}, ${b})`;
  if ((/^[[{(]|^new |^tab/.test(right) || (other !== type && /^["`]/.test(right))) && type.kind !== "number")
    return `equal<${other.text}>(${a}, ${b})`;
  return random.chance(0.1) ? `equal(${a}, ${b})` : `(${a} ${random.pick(["===", "!=="])} ${b})`;
}

function absence(c, depth) {
  const { random } = c.model;
  const type = random.pick(c.model.types.scalars);
  const present = type.item ?? type;
  const value = random.first([
    [2, () => nullable(present, c, depth)],
    [c.calls > 0 && 1, () => call(option(present, "undefined"), c, depth)],
    [c.mode === "formula" && 1, () => path(c, (route) => route.steps.some((step) => step.risk))?.text],
  ]);
  return value && `(${value} ${random.pick(["===", "!=="])} ${random.pick(["undefined", "undefined", "null"])})`;
}

/** A collection to search: a place, or a value written on the spot, whose type TypeScript infers. */
function membership(c, depth) {
  const { random } = c.model;
  const inferred = () => {
    const type = random.pick(c.model.types.scalars.filter(({ kind }) => kind === "enum" || kind === "number"));
    const items = `[${random.some(1, 2, () => literal(type, c, 0)).join(", ")}]`;
    const wide = type.kind === "enum" ? WIDE : INT;
    const key = path(c, (route) => route.type.text === wide.text)?.text ?? (type.kind === "number" && keyFor(INT, c));
    if (!key) return undefined;
    const search = (collection, method) =>
      `${random.chance(0.6) ? c.module.constant(collection) : collection}.${method}(${key})`;
    const other = () => path(c, (route) => route.type.text === wide.text)?.text ?? literal(wide, c, 0);
    return random.first([
      [2, () => search(`new Set(${items})`, "has")],
      [2, () => search(items, "includes")],
      [
        1,
        () =>
          `${c.module.constant(items)}.${random.pick([`concat([${other()}])`, `with(0, ${other()})`])}.includes(${key})`,
      ],
      [0.5, () => `[...${c.module.constant(items)}, ${other()}].includes(${key})`],
    ]);
  };
  const asked = (route, method, type) => route && `${route.text}.${method}(${keyFor(type(route.type), c)})`;
  return random.first([
    [1.5, inferred],
    [
      3,
      () =>
        asked(
          path(c, (route) => ["set", "map"].includes(route.type.kind), false),
          "has",
          ({ key }) => key,
        ),
    ],
    [
      1.5,
      () =>
        asked(
          path(c, (route) => route.type.kind === "list" && isComparable(route.type)),
          "includes",
          ({ item }) => item,
        ),
    ],
    [
      1,
      () =>
        ((route) => route && `(${route.text}.size ${random.pick(["=== 0", "> 0"])})`)(
          path(c, (route) => ["set", "map"].includes(route.type.kind), false),
        ),
    ],
    [
      c.effects && 1,
      () =>
        asked(
          target(c, (route) => ["set", "map"].includes(route.type.kind), true),
          "delete",
          ({ key }) => key,
        ),
    ],
    [4, () => everyOrSome(c, depth)],
  ]);
}

export function everyOrSome(c, depth) {
  const { random } = c.model;
  const route = path(c, ({ type }) => type.kind === "list" || (type.kind === "table" && type.key.kind !== "number"));
  if (route?.type.kind === "table")
    return `${route.text}.every(${callback([route.type.entry, ...(hasObjects(route.type.key) ? [] : [route.type.key])], BOOL, c, depth)})`;
  const [items, type] = route ? [route.text, route.type.item] : [literal(list(INT), c, 0), INT];
  return `${items}.${random.pick(["every", "some"])}(${callback([type, NAT], BOOL, c, depth)})`;
}

/**
 * A `test` by which TypeScript narrows a variable, and the context `inside` which it takes that to last. Another thread
 * may prove it wrong.
 */
export function narrowing(c) {
  const { random } = c.model;
  const route = path(
    c,
    ({ type, steps, root }) =>
      steps.length === 0 &&
      /^[\w.]+$/.test(root.text) &&
      (type.kind === "union" || (type.kind === "option" && type.item !== BOOL) || type === WIDE),
  );
  if (!route) return undefined;
  const { text, type, root } = route;
  const narrowed = (suffix, part) => ({
    ...root,
    text: text + suffix,
    type: part,
    fixed: true,
    borrowed: true,
    busy: true,
    narrowed: true,
  });
  if (type === WIDE) return { test: `${text} !== "c"`, inside: c.and(narrowed("", ENUMS[0])) };
  if (type.kind === "option") return { test: `${text} !== ${type.absent}`, inside: c.and(narrowed("", type.item)) };
  const [kind, fields] = random.pick(Object.entries(type.variants));
  const parts = Object.entries(fields).map(([name, part]) => narrowed(`.${name}`, part));
  return { test: `${text}.kind === "${kind}"`, inside: c.and({ ...root, fixed: true }, ...parts) };
}

function guarded(type, c, depth) {
  const made = narrowing(c);
  if (!made) return undefined;
  const value = expression(type, made.inside, depth - 1);
  return type === BOOL ? `(${made.test} && ${value})` : `(${made.test} ? ${value} : ${expression(type, c, 0)})`;
}

function swap(c, depth) {
  const place = target(
    c,
    (route) =>
      isComparable(route.type) &&
      !route.ghost &&
      (route.shared || c.module.variables.includes(route.root)) &&
      (isScalar(route.type) || c.isFree),
  );
  return (
    place &&
    `cas<${place.type.text}>(${place.text}, ${keyFor(place.type, c)}, ${stored(place.type, c.with({ mayGuess: false }), depth - 1)})`
  );
}

function whereabouts(c) {
  const { random } = c.model;
  const labels = c.module.someLabels();
  return labels && (c.locals && c.threaded && random.chance(0.4) ? `at(${labels})` : `at(${someThread(c)}, ${labels})`);
}

function arrays(type, c, depth, of) {
  const { random } = c.model;
  // The new array holds the same items, so these must be scalars if it is stored.
  if (c.stored && !isScalar(type.item) && !c.aliases) return [];
  const source = (test = (item) => fits(item, type.item)) =>
    path(c, (route) => route.type.kind === "list" && test(route.type.item));
  const exact = (item) => item.text === type.item.text;
  const from = (text, test) => () => {
    const route = source(test);
    return route && text(route.text, route.type.item);
  };
  const small = () => (random.chance(0.7) ? random.pick(["0", "1", "2", "-1"]) : of(INT));
  return [
    [2.5, from((xs) => `${xs}.slice(${random.some(0, 2, small).join(", ")})`)],
    [2.5, from((xs) => `${xs}.concat(${random.some(1, 2, () => of({ ...type, readonly: true })).join(", ")})`, exact)],
    [1, from((xs) => `${xs}.with(${random.chance(0.15) ? "-1" : index(c)}, ${of(type.item)})`, exact)],
    [0.7, from((xs) => `${xs}.toReversed()`)],
    [1, from((xs) => (random.chance(0.5) ? `[...${xs}, ${of(type.item)}]` : `[${of(type.item)}, ...${xs}]`))],
    [
      1.5,
      from(
        (xs, item) => `${xs}.map(${callback([item, NAT], type.item, c, depth)})`,
        () => true,
      ),
    ],
    [
      0.8,
      () =>
        `Array.from({ length: ${random.chance(0.6) ? "2" : `Math.min(${of(INT)}, 3)`} }, ${callback([undefined, NAT], type.item, c, depth)})`,
    ],
  ];
}

function copies(type, c, construct) {
  const isFlat = [type.key, type.entry ?? type.key].every(isScalar);
  const route = () => (isFlat || !c.stored) && path(c, (it) => fits(it.type, type));
  return [[1, () => ((from) => from && construct(from.text))(route())]];
}

/** What else gives a value of each kind of type, as options for `Random.first`. */
const SPECIAL = {
  boolean: (_, c, depth, of) => {
    const { random } = c.model;
    const plain = c.with({ stored: false });
    const both = (join) => () => join(of(BOOL, plain), of(BOOL, plain));
    const allocated = () =>
      path(
        plain,
        ({ type }) => (type.item ?? type).kind === "class" && type.kind !== "list" && type.absent !== "undefined",
      );
    return [
      [3, () => `(${of(INT, plain)} ${random.pick(["<", "<=", ">", ">="])} ${of(INT, plain)})`],
      [4, () => equality(plain, depth)],
      [1.3, () => absence(plain, depth)],
      [4, () => membership(plain, depth)],
      [1, () => `!${of(BOOL, plain)}`],
      [1, both((a, b) => `(${a} && ${b})`)],
      [1, both((a, b) => `(${a} || ${b})`)],
      [0.7, () => `implies(${of(BOOL, plain)}, ${of(BOOL, plain.with({ effects: false }))})`],
      [c.mode === "formula" ? 2.5 : 0.5, () => quantified(plain, depth - 1)],
      [c.effects && 1.5, () => swap(plain, depth)],
      [c.views && 1.5, () => whereabouts(plain)],
      [c.views && 1, () => ((route) => route && `allocated(${route.text})`)(allocated())],
      [c.views && c.model.recovers && 5, () => random.pick(["recovered()", "(recoverer() === self)"])],
    ];
  },
  number: (type, c, depth, of) => {
    const { random } = c.model;
    const divisor = () => (random.chance(1 - c.model.risk) ? random.pick(["2", "3", "(-2)"]) : of(INT));
    const [safe, risky] = type.natural ? [NAT, c.model.risk] : [INT, 1];
    const pushed = () => {
      const route = target(c, (it) => it.type.kind === "list" && (c.isFree || isScalar(it.type.item)), true);
      return (
        route &&
        `${route.text}.${c.isFree ? random.pick(["push", "unshift"]) : "push"}(${stored(route.type.item, c.with({ mayGuess: false }), depth - 1)})`
      );
    };
    const found = () => {
      const route = path(c, (it) => it.type.kind === "list" && isComparable(it.type));
      return route && `${route.text}.indexOf(${keyFor(route.type.item, c)})`;
    };
    return [
      [3, () => `(${of(safe)} + ${of(safe)})`],
      [2 * risky, () => `(${of(INT)} - ${of(INT)})`],
      [0.7, () => `(${of(safe)} * ${of(safe)})`],
      [0.7 * risky, () => `(${of(INT)} % ${divisor()})`],
      [0.6 * risky, () => `div(${of(INT)}, ${divisor()})`],
      [0.6 * risky, () => `(${random.pick(["-", "+"])}(${of(INT)}))`],
      [0.5, () => `Math.abs(${of(INT)})`],
      [1, () => `Math.${random.pick(["min", "max"])}(${random.some(1, 3, () => of(safe)).join(", ")})`],
      [c.effects && 0.7, pushed],
      [c.mode === "code" && c.effects && 1.5 * risky, found],
      [c.model.uninterpreted && 1, () => `${c.model.uninterpreted}(${of(INT)})`],
    ];
  },
  enum: (type, c, _, of) =>
    ENUMS.filter((it) => it !== type && fits(it, type)).map((it) => [0.1, () => of(c.model.declares(it))]),
  list: arrays,
  set: (type, c) => copies(type, c, (from) => `new Set<${type.key.text}>(${from})`),
  map: (type, c) => copies(type, c, (from) => `new Map<${type.key.text}, ${type.entry.text}>(${from})`),
  record: (type, c, _, of) => {
    const [name, part] = c.model.random.pick(Object.entries(type.fields));
    const mayShare = !c.stored || Object.values(type.fields).every(isScalar);
    const source = () => mayShare && c.budget.left >= MANY && path(c, (route) => fits(route.type, type));
    return [[1, () => ((route) => route && `{ ...${route.text}, ${name}: ${of(part)} }`)(source())]];
  },
};
