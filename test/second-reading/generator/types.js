// The types that generated models use. Each has its `text`, and the `declarations` that this needs.

const needs = (...types) => types.flatMap((type) => type.declarations ?? []);
const named = (text, declaration, type) => ({ ...type, text, declarations: [...needs(type), declaration] });
const bracketed = ({ text }) => (/[| ]/.test(text) ? `(${text})` : text);

export const BOOL = { kind: "boolean", text: "boolean" };
export const INT = { kind: "number", text: "Int" };
export const NAT = { kind: "number", text: "Nat", natural: true };
export const TID = { kind: "opaque", text: "Tid", name: "Tid" };
export const ITEM = named("Item", 'type Item = Sort<"Item">;', { kind: "opaque", name: "Item" });

const literals = (...members) => ({ kind: "enum", members, text: members.map((it) => `"${it}"`).join(" | ") });
const NARROW = named("Narrow", 'type Narrow = "a" | "b";', literals("a", "b"));
export const WIDE = named("Wide", 'type Wide = Narrow | "c";', { ...NARROW, members: ["a", "b", "c"] });
export const ENUMS = [NARROW, WIDE, literals("b", "c")];

export const option = (item, absent) => ({
  kind: "option",
  item,
  absent,
  text: `${item.text} | ${absent}`,
  declarations: needs(item),
});
export const list = (item, text = `${bracketed(item)}[]`) => ({ kind: "list", item, text, declarations: needs(item) });
export const set = (key) => ({ kind: "set", key, text: `Set<${key.text}>`, declarations: needs(key) });
const keyed = (kind, name) => (key, entry) => ({
  kind,
  key,
  entry,
  text: `${name}<${key.text}, ${entry.text}>`,
  declarations: needs(key, entry),
});
export const map = keyed("map", "Map");
const total = keyed("total", "Record");
const table = keyed("table", "Table");

export function record(fields) {
  const text = `{ ${Object.entries(fields)
    .map(([name, type]) => `${name}: ${type.text}`)
    .join("; ")} }`;
  return { kind: "record", fields, text, declarations: needs(...Object.values(fields)) };
}

export function tuple(parts, names) {
  const text = `[${parts.map((type, i) => (names ? `${names[i]}: ` : "") + type.text).join(", ")}]`;
  return { kind: "tuple", fields: { ...parts }, text, declarations: needs(...parts) };
}

const MESSAGE = named(
  "Message",
  'type Message = { kind: "none" } | { kind: "one"; n: Int } | { kind: "two"; n: Int; on: boolean };',
  {
    kind: "union",
    variants: { none: {}, one: { n: INT }, two: { n: INT, on: BOOL } },
  },
);
const box = (type) =>
  named(`Box<${type.text}>`, "type Box<T = Int> = { readonly value: T };", {
    ...record({ value: type }),
    readonly: true,
  });
const pair = (a, b) => named(`Pair<${a.text}, ${b.text}>`, "interface Pair<A, B> { a: A; b: B }", record({ a, b }));

/** The same values, by a type that allows no change in place. */
export function readonly(type, random) {
  const text = {
    list: () => random.pick([`readonly ${bracketed(type.item)}[]`, `ReadonlyArray<${type.item.text}>`]),
    set: () => `Readonly${type.text}`,
    map: () => `Readonly${type.text}`,
    record: () => `Readonly<${type.text}>`,
  }[type.kind];
  return text ? { ...type, text: text(), readonly: true } : type;
}

/** A few types that go together, so that their values meet. `classes` are the model's. */
export function palette(random, classes) {
  const base = [
    INT,
    BOOL,
    ...(random.chance(0.5) ? [NAT] : [{ ...INT, text: "number" }]),
    ...(random.chance(0.55) ? [NARROW, WIDE, ...random.some(0, 1, () => ENUMS[2])] : []),
    ...random.some(0, 1, () => random.pick([TID, ITEM])),
    ...classes,
  ];
  const scalar = () =>
    random.chance(0.2) ? option(random.pick(base), random.pick(["null", "undefined"])) : random.pick(base);
  const key = () =>
    random.first([
      [8, () => random.pick(base)],
      [1, scalar],
      [1, () => record({ a: random.pick(base), b: BOOL })],
    ]);
  const index = () => random.pick([...base.filter(({ kind }) => ["enum", "opaque", "number"].includes(kind)), TID]);
  const compound = (depth) => {
    const part = () => (depth > 0 && random.chance(0.25) ? compound(depth - 1) : scalar());
    return random.first([
      [5, () => list(part())],
      [0.3, () => ((item) => list(item, `Array<${item.text}>`))(part())],
      [3, () => set(key())],
      [3, () => map(key(), part())],
      [1.5, () => total(index(), part())],
      [1, () => table(random.pick(base), part())],
      [2, () => record({ a: part(), b: scalar() })],
      [1.5, () => tuple([scalar(), part()], random.chance(0.4) && ["first", "second"])],
      [0.7, () => box(part())],
      [0.7, () => pair(part(), scalar())],
      [1.2, () => MESSAGE],
    ]);
  };
  const compounds = random.some(1, 3, () => compound(1));
  const nullable = random.some(0, 2, () =>
    option(random.pick([...base, ...compounds]), random.pick(["null", "undefined"])),
  );
  const twins = compounds.flatMap((type) => (random.chance(0.5) ? (widened(type, random) ?? []) : []));
  const inner = compounds.flatMap((type) => [type.item, type.entry].filter((it) => it && !isScalar(it)));
  return {
    scalars: [...base, ...nullable.filter(isScalar)],
    all: [...base, ...compounds, ...compounds, ...nullable, ...twins, ...inner],
  };
}

/** A type with more values, of the same shape. */
function widened(type, random) {
  const wider = (part) => widened(part, random) ?? part;
  if (type.kind === "enum") return WIDE;
  if (type.kind === "number") return type.natural ? INT : option(INT, "null");
  if (type.kind === "list") return list(wider(type.item));
  if (type.kind === "set") return set(wider(type.key));
  if (type.kind === "map") return map(type.key, wider(type.entry));
  return type.kind === "record"
    ? record(Object.fromEntries(Object.entries(type.fields).map(([name, it]) => [name, wider(it)])))
    : undefined;
}

const partsOf = (type) => [type.item, type.key, type.entry, ...Object.values(type.fields ?? {})].filter(Boolean);
export const contains = (type, test) => test(type) || partsOf(type).some((part) => contains(part, test));

export function isScalar(type) {
  return type.kind === "option"
    ? isScalar(type.item)
    : ["boolean", "number", "enum", "opaque", "class"].includes(type.kind);
}

/** Whether the values can be gone through. */
export function isEnumerable(type) {
  return (
    ["boolean", "enum", "opaque", "class", "option", "record", "tuple"].includes(type.kind) &&
    partsOf(type).every(isEnumerable)
  );
}

/** Equality of tables with infinitely many keys cannot be evaluated. */
export const isComparable = (type) =>
  !contains(type, (it) => ["total", "table"].includes(it.kind) && it.key.kind === "number");

/** Whether a value of type `from` may stand where `to` is expected. */
export function fits(from, to) {
  if (to.kind === "option")
    return from.kind === "option" ? from.absent === to.absent && fits(from.item, to.item) : fits(from, to.item);
  if (from.kind !== to.kind || from.name !== to.name || (from.readonly && !to.readonly && from.kind !== "record"))
    return false;
  if (from.kind === "enum") return from.members.every((member) => to.members.includes(member));
  if (from.kind === "total" || from.kind === "table")
    return from.key.text === to.key.text && fits(from.entry, to.entry);
  if (from.fields && Object.keys(from.fields).join() !== Object.keys(to.fields).join()) return false;
  return partsOf(from).every((part, i) => fits(part, partsOf(to)[i]));
}
