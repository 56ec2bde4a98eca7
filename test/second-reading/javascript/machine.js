// The state of a running model, and what its instrumented text calls as `$`.
import ts from "typescript";
import { Random } from "../random.js";
import { Accesses } from "./accesses.js";
import { Projection } from "./methods.js";
import { positionOf } from "./names.js";
import { Cell, PerThread, Place, Temporary } from "./places.js";
import { conforms, sample, UNKNOWN } from "./types.js";
import {
  copy,
  Failed,
  isContainer,
  isReference,
  leavesOf,
  Missing,
  NUMBERS,
  partsOf,
  plain,
  REFERENCE,
  REFERENCES,
  show,
  THREADS,
  Unspecified,
  ValueMap,
  ValueSet,
} from "./values.js";
import { vocabularyOf } from "./words.js";

const isConstant = (declaration) => (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const) !== 0;

export class Machine {
  threads = Array.from({ length: THREADS }, () => ({ label: "idle", stack: [], locals: new Map() }));
  /** The cells of the module-level variables that are not local, and of all fields. */
  cells = [];
  /** The allocated objects, each with the declaration of its class. */
  objects = new Map();
  /** Those whose constructor is running, and which no other thread can reach yet. */
  unpublished = new Set();
  /** The calls that are running. */
  stack = [];
  /** Whose locals are read, and from which snapshot if not from the present. */
  view = { thread: undefined, past: undefined };
  recovery = { recovered: false, recoverer: null };
  starting = true;
  inFormula = false;
  /** Whether something real has happened in a branch whose test read a ghost. */
  isSteered = false;
  steps = 0;
  /** What the model has declared, by the word that did. */
  declared = new Map();
  /** The syntax of function values. */
  syntax = new WeakMap();
  plain = plain;

  /** `used` receives the words and the members of the standard library that run. */
  constructor({ names, types, labels, used }, seed) {
    Object.assign(this, { names, types, labels, used, seed, random: new Random(seed) });
    this.words = vocabularyOf(this);
    this.beginStep();
  }

  beginStep() {
    this.steps++;
    this.accesses = new Accesses();
    /** What was left open and has been decided. */
    this.picks = [];
    this.isSteered = false;
    /** Whether the lemmas called and the prophecies resolved were true; undefined where that is unspecified. */
    this.facts = [];
    /** Whether a value went where only an inferred type could say that it is out of range. */
    this.doubt = false;
    /** Whether a formula was unspecified for some value. The reader may then fail the step. */
    this.isVague = false;
  }

  use(name) {
    this.used.add(name);
  }

  word(name, site, frame, args) {
    this.use(name);
    return this.words[name]({ site, frame, generics: frame?.generics }, ...args);
  }

  // Side conditions

  fail(why) {
    throw this.inFormula ? new Unspecified(why) : new Failed(why);
  }

  missing(value) {
    return this.inFormula ? new Missing(value) : this.fail("a missing value");
  }

  boolean(value) {
    return typeof value === "boolean" ? value : this.fail("a missing condition");
  }

  number(value) {
    return typeof value === "number" ? value : this.fail("a missing number");
  }

  computed(value) {
    if (Number.isNaN(value)) this.fail("a division by zero");
    if (Math.abs(value) > 1e9) throw new Unspecified("a large number");
    return value;
  }

  built(container) {
    if (partsOf(container).some((part) => part instanceof Missing)) throw new Unspecified("a missing part");
    return container;
  }

  check(value, type) {
    const unwritten = (part) => {
      this.doubt ||= leavesOf(part).some((leaf) => leaf < 0);
    };
    if (!this.inFormula && !conforms(value, type, unwritten)) this.fail(`${show(value)} is not of its type`);
    return value;
  }

  // Values

  same(a, b) {
    if (isContainer(a) && isContainer(b)) for (const value of [a, b]) this.accesses.readWhole(value);
    return show(a) === show(b);
  }

  key(value) {
    return show(value);
  }

  spread(value) {
    if (!isContainer(value)) this.fail("a missing collection");
    this.accesses.readWhole(value.map instanceof ValueMap ? value.map : value);
    return value;
  }

  /** What a pattern of this shape sees of the value: each part is read when the pattern asks for it. */
  taken(value, shape) {
    if (!shape) return value;
    const opened = this.place(value).open();
    const part = (key) => (key in shape ? this.taken(opened.part(key).value, shape[key]) : undefined);
    function* parts() {
      for (let i = 0; ; i++) yield part(i);
    }
    return Array.isArray(value) ? parts() : new Proxy({}, { get: (_, key) => part(key) });
  }

  iterate(site, frame, collection) {
    const { map = this.spread(collection), project } = collection instanceof Projection ? this.spread(collection) : {};
    const isList = Array.isArray(map);
    this.use(`${isList ? "Array" : map instanceof ValueSet ? "Set" : "Map"}.iterator`);
    const entries = map.entries();
    const taken = new ValueSet();
    const loop = {
      next: () => {
        const { done, value } = entries.next();
        if (done) return false;
        taken.add(value[0]);
        if (!isList) this.picked(site, "choose", value[0]);
        loop.item = project ? project(value) : isList ? value[1] : map instanceof ValueSet ? value[0] : value;
        return true;
      },
      remaining: () => {
        const rest = [...map.entries()].filter(([key]) => !taken.has(key));
        if (isList) return rest.map(([, item]) => item);
        return map instanceof ValueSet ? new ValueSet(rest.map(([key]) => key)) : new ValueMap(rest);
      },
    };
    frame.loops.set(site, loop);
    return loop;
  }

  // Choices

  picked(site, origin, value) {
    this.picks.push({ ...positionOf(site), origin, value: copy(value), thread: this.view.thread });
    return value;
  }

  allocated(declaration) {
    return [...(this.view.past?.objects ?? this.objects)]
      .filter(([, of]) => of === declaration)
      .map(([object]) => object);
  }

  isAllocated(object) {
    return (this.view.past?.objects ?? this.objects).has(object);
  }

  /** Stands for each reference of a class, allocated or not. */
  references = (declaration) =>
    Array.from(
      { length: REFERENCES },
      (_, i) => this.allocated(declaration).find((it) => it[REFERENCE] === i) ?? { [REFERENCE]: i },
    );

  /** What quantifiers range over. The generator bounds each number by small ones, or by membership of a collection. */
  get world() {
    const machine = this;
    return {
      objects: (declaration) => this.allocated(declaration),
      get numbers() {
        const cells = [...machine.allCells(), ...machine.stack.flatMap((frame) => [...frame.cells.values()])];
        const held = [...cells.map((cell) => cell.held), ...(machine.before?.held.values() ?? [])];
        const members = held.filter((it) => it instanceof ValueSet).flatMap((it) => [...it]);
        return [...new Set([...NUMBERS, ...members.filter(Number.isInteger)])];
      },
    };
  }

  sample(type, random = this.random) {
    const objects = (declaration) => {
      const allocated = this.allocated(declaration);
      return allocated.length > 0 ? allocated : [{ [REFERENCE]: REFERENCES - 1 }];
    };
    return sample(type, random, { objects, references: this.references });
  }

  unset(declaration, frame) {
    const type = this.types.declared(declaration, frame?.generics);
    const isRigid = ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient;
    return this.picked(declaration, "unset", !isRigid && conforms(undefined, type) ? undefined : this.sample(type));
  }

  uninterpreted(declaration, args) {
    for (const [i, it] of declaration.parameters.entries())
      if (!conforms(args[i], this.types.declared(it))) this.fail("an argument out of range");
    return this.interpretation(declaration, args);
  }

  interpretation(declaration, args) {
    return this.sample(this.types.read(declaration.type), new Random(this.seed, declaration.name.text, show(args)));
  }

  // Variables and fields

  place(value) {
    return value instanceof Place ? value : new Temporary(this, value);
  }

  #cell(declaration, options, initial) {
    const ghost = options.ghost || options.marks.includes("ghost");
    const cell = new Cell(this, declaration, { ...options, ghost, shared: options.shared && !ghost });
    for (const mark of options.marks) this.use(mark);
    cell.reset = () => {
      const value = this.check(initial(), cell.type);
      cell.store(ghost || cell.marks.has("volatile") ? copy(value) : value);
    };
    cell.reset();
    return cell;
  }

  /** A module-level variable. */
  state(declaration, marks, initial) {
    const options = { type: this.types.declared(declaration), marks };
    if (!marks.includes("local")) {
      const cell = this.#cell(declaration, { ...options, shared: !isConstant(declaration) }, initial);
      cell.constant = isConstant(declaration);
      this.cells.push(cell);
      return cell;
    }
    for (const [thread, { locals }] of this.threads.entries())
      locals.set(
        declaration,
        this.seeing({ thread }, () => this.#cell(declaration, options, initial)),
      );
    return new PerThread(
      this,
      (thread) => this.threads[thread].locals.get(declaration),
      this.threads[0].locals.get(declaration),
    );
  }

  field(owner, declaration, marks, initial) {
    const before = this.mark();
    const cell = this.#cell(declaration, { type: this.types.declared(declaration), marks, owner }, initial);
    if (cell.ghost) this.accesses.reads = before.reads;
    this.cells.push(cell);
    return cell;
  }

  /** A function's variable or parameter. It is a ghost if a ghost was read for it, which has happened since `before`. */
  variable(declaration, frame, marks, before, value) {
    const ghost = this.accesses.ghostReads > before.ghostReads;
    const type = this.types.declared(declaration, frame?.generics);
    const cell = this.#cell(
      declaration,
      { type, marks, ghost, frame: frame?.labelled ? undefined : frame },
      () => value,
    );
    if (cell.ghost && before.accesses === this.accesses) this.accesses.reads = before.reads;
    frame?.cells.set(declaration, cell);
    return frame?.labelled ? new PerThread(this, (thread) => this.cellOf(thread, declaration), cell) : cell;
  }

  given(declaration, frame, value) {
    return this.check(value, this.types.declared(declaration, frame?.generics));
  }

  /** `this` is a variable too. The method's body stands for its declaration. */
  receiver(frame, object) {
    return this.variable(frame.fn.body, frame, [], this.mark(), object);
  }

  framesOf(thread) {
    return (this.view.past?.threads ?? this.threads)[thread].stack.filter((frame) => frame.labelled);
  }

  /** A variable of an operation or procedure has a value only while the thread is inside that function. */
  cellOf(thread, declaration) {
    const cell = this.framesOf(thread)
      .find((frame) => frame.cells.has(declaration))
      ?.cells.get(declaration);
    if (!cell) throw new Unspecified("a variable of a function that is not running");
    return cell;
  }

  allCells() {
    const ofThread = ({ locals, stack }) =>
      [locals, ...stack.map((frame) => frame.cells)].flatMap((cells) => [...cells.values()]);
    return [...this.cells, ...this.threads.flatMap(ofThread)];
  }

  heldIn(cell) {
    const { past, others } = this.view;
    if (others && cell.owner && cell.owner !== others.except) return others.held.get(cell);
    if (!past || cell.frame) return cell.held;
    if (!past.held.has(cell)) throw new Unspecified("what did not exist yet");
    return past.held.get(cell);
  }

  /** The place was written, or changed in place, with these values. */
  changed(place, values) {
    const { accesses } = this;
    if (place.ghost && this.stack.at(-1)?.labelled === false) accesses.servesGhosts = true;
    if (place.ghost) return;
    (place.frame ?? accesses).effects++;
    if (!place.frame) for (const value of values) accesses.readWhole(value);
    if (!place.shared) return;
    accesses.write(place instanceof Cell ? values[0] : undefined);
    for (const leaf of leavesOf(values)) if (isReference(leaf)) this.made(leaf);
  }

  allocate(object, declaration) {
    const index = this.allocated(declaration).length;
    if (index === REFERENCES - 1) throw new Unspecified("too many objects");
    object[REFERENCE] = index;
    this.objects.set(object, declaration);
    this.unpublished.add(object);
    this.picked(declaration, "fresh", object);
  }

  /** From now on, each use of the object's fields is an access. */
  made(object) {
    if (this.unpublished.delete(object))
      for (const cell of this.cells) if (cell.owner === object) cell.shared = !cell.ghost;
    return object;
  }

  // Calls

  defined(node, fn) {
    this.syntax.set(fn, node);
    return fn;
  }

  calling(site, frame) {
    this.pending = { site, generics: frame?.generics, key: site.pos };
    return [];
  }

  enter(fn, outer) {
    const { site, generics, key } = this.pending ?? {};
    this.pending = undefined;
    const frame = {
      fn,
      site,
      key,
      stack: this.stack,
      labelled: this.names.isLabelled(fn),
      effects: 0,
      before: this.mark(),
      cells: new Map(),
      loops: new Map(),
      invariants: new Map(),
      generics: new Map([...(outer?.generics ?? []), ...this.types.instance(fn, site, generics)]),
    };
    this.stack.push(frame);
    return frame;
  }

  leave(frame) {
    frame.stack.pop();
    const { accesses } = this;
    const isIdle = accesses === frame.before.accesses && accesses.effects === frame.before.effects;
    if (isIdle && !frame.labelled && frame.fn.type?.kind === ts.SyntaxKind.VoidKeyword) accesses.servesGhosts = true;
  }

  result(frame, value) {
    return frame.fn.type?.kind === ts.SyntaxKind.VoidKeyword
      ? undefined
      : this.check(value, frame.fn.type ? this.types.read(frame.fn.type, frame.generics) : UNKNOWN);
  }

  // Accesses

  mark() {
    const { accesses } = this;
    const { reads, writes, ghostReads, effects } = accesses;
    return { accesses, reads, writes, ghostReads, effects, frameEffects: this.stack.at(-1)?.effects };
  }

  /** The test of the `if` that began at this mark. */
  branch(mark, test) {
    mark.isHaunted = this.accesses.ghostReads > mark.ghostReads;
    return this.boolean(test);
  }

  settle(before) {
    const now = this.mark();
    if (before.isHaunted && (now.accesses !== before.accesses || now.effects > before.effects)) this.isSteered = true;
    if (["accesses", "effects", "frameEffects"].every((key) => now[key] === before[key]))
      Object.assign(this.accesses, { reads: before.reads, ghostReads: before.ghostReads });
  }

  asOneAccess(before) {
    this.accesses.merge(before);
  }

  // Formulas

  seeing(view, work) {
    const outer = this.view;
    this.view = { ...outer, ...view };
    try {
      return work();
    } finally {
      this.view = outer;
    }
  }

  /** Undefined if it is unspecified. */
  formula(body) {
    const outer = this.inFormula;
    this.inFormula = true;
    try {
      return this.boolean(body());
    } catch (error) {
      // A variable that the thread has not come to yet is not initialized.
      if (error instanceof Unspecified || (error instanceof ReferenceError && /before init/.test(error.message)))
        return undefined;
      throw error;
    } finally {
      this.inFormula = outer;
    }
  }

  /** A formula's value for each row. Together they count as many reads as the one that makes most. */
  instances(rows, body) {
    const { accesses } = this;
    const before = accesses.reads;
    let most = before;
    const results = rows.map((row) => {
      accesses.reads = before;
      this.pending = { key: show(row) };
      const result = this.formula(() => body(row));
      most = Math.max(most, accesses.reads);
      return result;
    });
    accesses.reads = most;
    this.isVague ||= results.includes(undefined);
    return results;
  }

  /** A definition's variable as `old` or `of` reads it. `copies` may note its value, or put another in its stead. */
  copied(site, place) {
    const key = [site.pos, ...this.stack.map((frame) => frame.key)].join();
    return this.copies ? this.place(this.copies(key, this.place(place).value)) : this.place(place);
  }

  snapshot() {
    const frameOf = (frame) => ({ ...frame, cells: new Map(frame.cells) });
    return {
      held: new Map(this.allCells().map((cell) => [cell, copy(cell.held)])),
      threads: this.threads.map(({ label, stack }) => ({ label, stack: stack.map(frameOf) })),
      objects: new Map(this.objects),
      recovery: { ...this.recovery },
    };
  }
}
