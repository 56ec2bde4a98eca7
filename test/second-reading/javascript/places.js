// Places that can be read and written. They hold real JavaScript references, and tell the machine of each access.
import { callMethod } from "./methods.js";
import { partOf, UNKNOWN } from "./types.js";
import {
  copy,
  isContainer,
  isReference,
  isWord,
  Missing,
  NUMBERS,
  plain,
  Table,
  Unspecified,
  ValueMap,
} from "./values.js";

/** A subclass has `load` and `store`. `shared` says that it is real shared state, or a part of that. */
export class Place {
  constructor(machine, { type = UNKNOWN, ghost = false, shared = false, frame }) {
    Object.assign(this, { machine, type, ghost, shared, frame });
  }

  get value() {
    const value = this.load();
    if (this.ghost) this.machine.accesses.ghostReads++;
    if (this.shared) this.machine.accesses.read(value);
    return this.ghost ? copy(value) : value;
  }

  set value(value) {
    this.machine.check(value, this.type);
    this.store(this.ghost ? copy(value) : value);
    this.machine.changed(this, [value]);
  }

  get number() {
    return this.machine.number(this.value);
  }

  set number(value) {
    this.value = this.machine.computed(value);
  }

  /** The collection, record or object that it holds now. */
  open() {
    const target = this.load();
    const { accesses } = this.machine;
    if (plain(target) === undefined || plain(target) === null) this.machine.fail("a part of nothing");
    if (this.ghost) accesses.ghostReads++;
    if (this.shared && isWord(target)) accesses.read(target);
    const shared = !this.ghost && !isWord(target) && (this.shared || accesses.borrowed.has(target));
    return new Opened(this.machine, { ...this, shared }, target);
  }

  openIfPresent() {
    return (plain(this.load()) ?? undefined) === undefined ? undefined : this.open();
  }

  /** `place!` */
  present() {
    const place = new Place(this.machine, this);
    place.store = (value) => this.store(value);
    place.load = () => {
      const value = this.load();
      return value ?? this.machine.missing(value);
    };
    return place;
  }
}

/** A value that is stored nowhere. */
export class Temporary extends Place {
  constructor(machine, held, options = {}) {
    super(machine, { frame: machine.stack.at(-1), ...options });
    this.held = held;
  }
  load() {
    return this.held;
  }
}

/** A variable or a field. `owner` is the object that has the field. */
export class Cell extends Place {
  constructor(machine, declaration, options) {
    super(machine, options);
    Object.assign(this, { declaration, owner: options.owner, marks: new Set(options.marks) });
  }
  load() {
    return this.machine.heldIn(this);
  }
  store(value) {
    this.held = value;
    this.stored = { step: this.machine.steps, value: copy(value) };
  }
}

/** A variable of which each thread has its own cell. */
export class PerThread extends Place {
  constructor(machine, cellOf, options) {
    super(machine, options);
    this.cellOf = cellOf;
  }
  load() {
    return this.cellOf(this.machine.view.thread).load();
  }
  store(value) {
    this.cellOf(this.machine.view.thread).store(value);
  }
}

/** An element, entry or field of a container. */
class Slot extends Place {
  constructor(opened, key) {
    super(opened.machine, { ...opened, type: partOf(opened.type, opened.target, key) });
    Object.assign(this, { target: opened.target, key });
  }

  #exists() {
    const { target, key } = this;
    const has = (it) => (target instanceof Table ? target.has(it) : Object.hasOwn(target, it));
    if (target instanceof ValueMap && !(target instanceof Table)) return true;
    if (has(key)) return true;
    // A total table has entries for a few numbers only.
    if (typeof key === "number" && !Array.isArray(target) && (key >= 0 || has(NUMBERS[0])))
      throw new Unspecified("a far key");
    if (target instanceof Table) this.machine.fail("no such key");
    return false;
  }

  load() {
    if (!this.#exists()) return this.machine.missing(undefined);
    return this.target instanceof ValueMap ? this.target.get(this.key) : this.target[this.key];
  }

  store(value) {
    if (!this.#exists() || (this.key === "length" && value > this.target.length))
      this.machine.fail("a write out of range");
    this.machine.built([value]);
    if (this.target instanceof ValueMap) this.target.set(this.key, value);
    else this.target[this.key] = value;
  }
}

/** What stands before a dot or a bracket. */
class Opened extends Temporary {
  constructor(machine, options, target) {
    super(machine, target, options);
    this.target = target;
  }

  part(given) {
    const [{ machine, target }, key] = [this, plain(given)];
    if (isReference(target) && !machine.isAllocated(target)) throw new Unspecified("a field of no object");
    if (target[key] instanceof Place) return target[key];
    if (isReference(target) || !isContainer(target)) return new Temporary(machine, target[key]);
    if (Array.isArray(target)) machine.use(key === "length" ? "Array.length" : "Array.index");
    if (key !== "size" || !(target instanceof ValueMap)) return new Slot(this, key);
    machine.use(`${target.constructor.name.replace("Value", "")}.size`);
    return new Temporary(machine, target.size, { ...this, type: UNKNOWN });
  }

  /** Of a map or table. */
  entry(key) {
    if (key instanceof Missing && this.target instanceof Table) throw new Unspecified("a missing key");
    return new Slot(this, plain(key));
  }

  call(name, args) {
    const result = callMethod(this, name, args);
    return result instanceof Place ? result : new Temporary(this.machine, result);
  }
}
