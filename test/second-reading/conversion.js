// Between the values of the term evaluator and JavaScript's.
import {
  ELEMENTS,
  element,
  isContainer,
  isReference,
  NUMBERS,
  REFERENCE,
  REFERENCES,
  Table,
  THREADS,
  ValueMap,
  ValueSet,
} from "./javascript/values.js";

export const sizeOf = (sort) => (sort.heap ? REFERENCES : sort.name === "Tid" ? THREADS : ELEMENTS);

/** The sort has no such value. */
class Misfit extends Error {}

function need(fits) {
  if (!fits) throw new Misfit();
}

const absentOf = (option) => (option.variants[0].name === "null" ? null : undefined);

export function toJavaScript(value) {
  if (typeof value !== "object") return typeof value === "bigint" ? Number(value) : value;
  if (value.kind === "list") return value.items.map(toJavaScript);
  const { sort } = value;
  if (value.kind === "element") return sort.heap ? { [REFERENCE]: value.index } : element(value.index);
  if (value.kind === "table") {
    const entries = value.entries.map(([key, entry]) => [toJavaScript(key), toJavaScript(entry), entry]);
    if (sort.form === "set") return new ValueSet(entries.filter(([, member]) => member).map(([key]) => key));
    if (sort.form === "map") return new ValueMap(entries.filter(([, , entry]) => entry.variant === 1));
    if (sort.index.kind !== "int") return new Table(entries);
    const known = new Map(entries);
    const keys = NUMBERS.filter((n) => n >= 0 || !sort.index.natural);
    return new Table(keys.map((n) => [n, known.has(n) ? known.get(n) : toJavaScript(value.otherwise)]));
  }
  const [{ name, fields }, parts] = [sort.variants[value.variant], value.fields.map(toJavaScript)];
  if (sort.form === "enum") return name;
  if (sort.form === "option") return value.variant === 0 ? absentOf(sort) : parts[0];
  if (sort.form === "tuple") return parts;
  return Object.fromEntries([
    ...(sort.tag ? [[sort.tag, name]] : []),
    ...fields.map((field, i) => [field.name, parts[i]]),
  ]);
}

function table(value, sort) {
  const entries = value instanceof ValueMap ? [...value.entries()] : Object.entries(value);
  need(sort.form === "total" || value instanceof ValueMap);
  const key = (it) => convert(sort.index.kind === "int" && typeof it === "string" ? Number(it) : it, sort.index);
  const some = (it) => ({
    kind: "data",
    sort: sort.entry,
    variant: 1,
    fields: [convert(it, sort.entry.variants[1].fields[0].sort)],
  });
  const converted = entries.map(([k, it]) => [key(k), sort.form === "map" ? some(it) : convert(it, sort.entry)]);
  const otherwise =
    sort.form === "total" ? converted[0]?.[1] : convert(sort.form === "set" ? false : undefined, sort.entry);
  return { kind: "table", sort, entries: converted, otherwise };
}

function convert(value, sort) {
  if (sort.kind === "bool") need(typeof value === "boolean");
  if (sort.kind === "bool") return value;
  if (sort.kind === "int") need(Number.isInteger(value) && (value >= 0 || !sort.natural));
  if (sort.kind === "int") return BigInt(value);
  if (sort.kind === "opaque") {
    need(sort.heap ? isReference(value) : typeof value === "string" && value.startsWith("#"));
    return { kind: "element", sort, index: sort.heap ? value[REFERENCE] : Number(value.slice(1)) };
  }
  const data = (variant, part) => {
    need(variant >= 0);
    return {
      kind: "data",
      sort,
      variant,
      fields: sort.variants[variant].fields.map((it) => convert(part(it.name), it.sort)),
    };
  };
  const named = (name) => sort.variants.findIndex((variant) => variant.name === name);
  if (sort.form === "option") return data(value === absentOf(sort) ? 0 : 1, () => value);
  if (sort.form === "enum") return data(named(value));
  need(isContainer(value));
  if (sort.kind === "table") return table(value, sort);
  if (sort.kind === "data") return data(sort.tag ? named(value[sort.tag]) : 0, (name) => value[name]);
  need(Array.isArray(value));
  return { kind: "list", items: value.map((item) => convert(item, sort.item)) };
}

/** Undefined if the sort, with its ranges, has no such value. */
export function fromJavaScript(value, sort) {
  try {
    return convert(value, sort);
  } catch (error) {
    if (error instanceof Misfit) return undefined;
    throw error;
  }
}

/** Some value of a sort. */
export function randomValue(sort, random) {
  const one = (part) => randomValue(part, random);
  if (sort.kind === "bool") return random.chance(0.5);
  if (sort.kind === "int") return BigInt(random.below(4) - (sort.natural ? 0 : 1));
  if (sort.kind === "opaque") return { kind: "element", sort, index: random.below(sizeOf(sort)) };
  if (sort.kind === "list") return { kind: "list", items: random.some(0, 3, () => one(sort.item)) };
  if (sort.kind === "data") {
    const variant = random.below(sort.variants.length);
    return { kind: "data", sort, variant, fields: sort.variants[variant].fields.map((field) => one(field.sort)) };
  }
  const otherwise =
    sort.form === "total" ? one(sort.entry) : convert(sort.form === "set" ? false : undefined, sort.entry);
  return { kind: "table", sort, entries: random.some(0, 1, () => [one(sort.index), one(sort.entry)]), otherwise };
}
