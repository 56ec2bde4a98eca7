// JavaScript's values, with sets and maps that compare their keys by contents.

export const THREADS = 2;
/** How many values a `Sort` has. */
export const ELEMENTS = 2;
/** How many references a class has. The last is never allocated. */
export const REFERENCES = 7;
/** The numbers that quantifiers try and that tables have entries for. */
export const NUMBERS = Array.from({ length: 13 }, (_, i) => i - 3);
/** The key under which an object of a class has its number. */
export const REFERENCE = Symbol("reference");

/** Ends a step or a formula. It is no `Error`, since those take long to make. */
class Stop {
  constructor(message) {
    this.message = message;
  }
}

/** The language gives this no value, or it is beyond the finite instance. */
export class Unspecified extends Stop {}
/** A side condition or an `assert` fails. */
export class Failed extends Stop {}
export class Blocked extends Stop {}

/** In a formula, the `undefined` or `null` that stands where the type promises a value. */
export class Missing {
  constructor(value) {
    this.value = value;
  }
}

export const plain = (value) => (value instanceof Missing ? value.value : value);
export const element = (index) => `#${index}`;
export const isReference = (value) => typeof value === "object" && value !== null && REFERENCE in value;
/** A collection, record or tuple. */
export const isContainer = (value) =>
  typeof value === "object" && value !== null && !(REFERENCE in value) && !(value instanceof Missing);

export class ValueMap {
  #entries = new Map();
  constructor(entries = []) {
    for (const [key, value] of entries) this.set(key, value);
  }
  get size() {
    return this.#entries.size;
  }
  has(key) {
    return this.#entries.has(show(key));
  }
  get(key) {
    return this.#entries.get(show(key))?.[1];
  }
  set(key, value) {
    this.#entries.set(show(key), [key, value]);
    return this;
  }
  delete(key) {
    return this.#entries.delete(show(key));
  }
  clear() {
    this.#entries.clear();
  }
  *entries() {
    for (const [key, value] of this.#entries.values()) yield [key, value];
  }
  [Symbol.iterator]() {
    return this.entries();
  }
}

export class Table extends ValueMap {}

export class ValueSet extends ValueMap {
  constructor(members = []) {
    super([...members].map((member) => [member, true]));
  }
  add(member) {
    return this.set(member, true);
  }
  *[Symbol.iterator]() {
    for (const [member] of this.entries()) yield member;
  }
}

/** Two values have the same contents if they are shown alike. */
export function show(value) {
  if (typeof value === "string") return JSON.stringify(value);
  if (value instanceof Missing) return show(value.value);
  if (isReference(value)) return `@${value[REFERENCE]}`;
  if (!isContainer(value)) return String(value);
  if (Array.isArray(value)) return `[${Array.from(value, show).join(", ")}]`;
  if (value instanceof ValueSet) return `Set {${[...value].map(show).sort().join(", ")}}`;
  const entries = (value instanceof ValueMap ? [...value] : Object.entries(value)).map(
    ([key, entry]) => `${typeof key === "string" ? key : show(key)}: ${show(entry)}`,
  );
  return `${value.constructor === ValueMap ? "Map " : ""}{${entries.sort().join(", ")}}`;
}

export function copy(value) {
  if (!isContainer(value)) return value;
  if (Array.isArray(value)) return value.map(copy);
  if (value instanceof ValueMap) return new value.constructor([...value].map(copy));
  return Object.fromEntries(Object.entries(value).map(copy));
}

export function partsOf(value) {
  if (!isContainer(value)) return [];
  return Symbol.iterator in value ? [...value] : Object.values(value);
}

/** The scalars inside a value. */
export const leavesOf = (value) => (isContainer(value) ? partsOf(value).flatMap(leavesOf) : [value]);

/** Whether one access can read all of it: a scalar, or a record of one such field besides the tag `kind`. */
export function isWord(value) {
  if (!isContainer(value)) return true;
  if (Symbol.iterator in value) return false;
  const fields = Object.keys(value).filter((key) => key !== "kind");
  return fields.length <= 1 && fields.every((key) => isWord(value[key]));
}
