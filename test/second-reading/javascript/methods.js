// The standard library: JavaScript's own methods, with their side conditions and accesses.
import { shapeOf, UNKNOWN } from "./types.js";
import { copy, isReference, show, Table, Unspecified, ValueMap, ValueSet } from "./values.js";

/** What `keys()`, `values()` and `entries()` give. */
export class Projection {
  constructor(map, project) {
    Object.assign(this, { map, project });
  }
  *[Symbol.iterator]() {
    for (const entry of this.map.entries()) yield this.project(entry);
  }
}

/** Checks and counts values that are put into the collection, as its `item`, `key` or `entry`. */
function put(place, ...pairs) {
  const { machine, target, type, ghost } = place;
  for (const [value, role] of pairs) machine.check(value, shapeOf(type, target)[role] ?? UNKNOWN);
  const values = machine.built(pairs.map(([value]) => value));
  machine.changed(place, values);
  return ghost ? copy(values) : values;
}

/** Counts reads of that many parts. */
function read({ machine, shared }, count) {
  if (shared) machine.accesses.reads += count;
}

function whole(place) {
  read(place, Math.max(1, place.target.length));
  return place.ghost ? copy(place.target) : place.target;
}

/** The callback, for which each element is read only once its turn has come. */
function visiting(place, callback, result) {
  return (_, i, all) => {
    place.machine.pending = { key: i };
    return result(callback(place.part(i).value, i, all));
  };
}

const numbers = ({ machine }, args) => args.map((n) => (n === undefined ? n : machine.number(n)));
const truth = (place) => (value) => place.machine.boolean(value);

const METHODS = {
  Array: {
    at: (place, index) => {
      read(place, 1);
      return (place.ghost ? copy(place.target) : place.target).at(place.machine.number(index));
    },
    concat: (place, ...others) => whole(place).concat(...others.map((it) => place.machine.spread(it))),
    every: (place, test) => place.target.every(visiting(place, test, truth(place))),
    some: (place, test) => place.target.some(visiting(place, test, truth(place))),
    map: (place, image) => place.machine.built(place.target.map(visiting(place, image, (value) => value))),
    includes: (place, item) => whole(place).map(show).includes(show(item)),
    // An automaton may have the index as a choice that a fact pins down.
    indexOf: (place, item) =>
      place.machine.picked(place.machine.pending.site, "choose", whole(place).map(show).indexOf(show(item))),
    slice: (place, ...ends) => whole(place).slice(...numbers(place, ends)),
    toReversed: (place) => whole(place).toReversed(),
    with: (place, index, item) => {
      const { machine, target } = place;
      if (machine.number(index) >= target.length || index < -target.length) machine.fail("an index out of range");
      return machine.built(whole(place).with(index, item));
    },
    push: (place, ...items) => place.target.push(...put(place, ...items.map((item) => [item, "item"]))),
    unshift: (place, ...items) => place.target.unshift(...put(place, ...items.map((item) => [item, "item"]))),
    pop: (place) => place.target.pop(...put(place)),
    shift: (place) => place.target.shift(...put(place)),
  },
  Set: {
    has: (place, key) => {
      read(place, 1);
      return place.target.has(key);
    },
    add: (place, key) => place.target.add(...put(place, [key, "key"])) && place,
    delete: (place, key) => place.target.delete(key, ...put(place)),
    clear: (place) => place.target.clear(...put(place)),
  },
  Map: {
    get: (place, key) => place.entry(key),
    set: (place, key, value) => place.target.set(...put(place, [key, "key"], [value, "entry"])) && place,
    keys: (place) => new Projection(place.value, ([key]) => key),
    values: (place) => new Projection(place.value, ([, value]) => value),
    entries: (place) => new Projection(place.value, (entry) => entry),
  },
  Table: {
    get: (place, key) => place.entry(key),
    set: (place, key, value) => {
      place.entry(key).value = value;
    },
    // A table has no order, so no entry can guard another.
    every: (place, test) => {
      const { machine, target } = place;
      const results = machine.instances([...target], ([key, value]) => test(value, key));
      if (results.includes(undefined) && !(machine.inFormula && results.includes(false)))
        throw new Unspecified("an entry");
      read(place, target.size);
      return !results.includes(false);
    },
  },
};
for (const name of ["has", "delete", "clear"]) METHODS.Map[name] = METHODS.Set[name];

function kindOf(target) {
  if (Array.isArray(target)) return "Array";
  return [
    [ValueSet, "Set"],
    [Table, "Table"],
    [ValueMap, "Map"],
  ].find(([kind]) => target instanceof kind)?.[1];
}

export function callMethod(place, name, args) {
  const { machine, target } = place;
  if (isReference(target) && !machine.isAllocated(target)) throw new Unspecified("a method of no object");
  const kind = kindOf(target);
  if (!kind) return machine.place(target[name]).value.apply(target, args);
  machine.use(`${kind}.${name}`);
  return METHODS[kind][name](place, ...args);
}

/** What a module sees as `Set`, `Map`, `Array` and `Math`. */
export function globalsOf(machine) {
  const constructs = (name, Kind) =>
    new Proxy(Kind, {
      construct: (_, [items = []]) => {
        machine.use(`new ${name}`);
        const { site, generics } = machine.pending;
        const types = site.typeArguments?.map((type) => machine.types.read(type, generics)) ?? [];
        const made = new Kind(machine.spread(items));
        for (const entry of made.entries()) for (const [i, type] of types.entries()) machine.check(entry[i], type);
        return made;
      },
    });
  const math = (name) => [
    name,
    (...args) => {
      machine.use(`Math.${name}`);
      return machine.computed(Math[name](...args.map((n) => machine.number(n))));
    },
  ];
  const from = ({ length }, item) => {
    machine.use("Array.from");
    if (machine.number(length) > 50) throw new Unspecified("a long array");
    const nth = (_, i) => {
      machine.pending = { key: i };
      return item(undefined, i);
    };
    return machine.built(Array.from({ length }, nth));
  };
  return [
    constructs("Set", ValueSet),
    constructs("Map", ValueMap),
    { from },
    Object.fromEntries(["abs", "max", "min"].map(math)),
  ];
}
