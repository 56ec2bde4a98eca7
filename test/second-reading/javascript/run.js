// A model that runs as JavaScript, one step at a time.
import ts from "typescript";
import { instrument } from "./instrument.js";
import { Labels } from "./labels.js";
import { Machine } from "./machine.js";
import { globalsOf } from "./methods.js";
import { fileOfImport, Names } from "./names.js";
import { Types } from "./types.js";
import { Blocked, element, Failed, isReference, show, Unspecified } from "./values.js";

const capital = (name) => name[0].toUpperCase() + name.slice(1);

/** A result that is `undefined` and none at all are the same. */
export const showEvent = (name, args) =>
  `${name}(${args
    .map(show)
    .join(", ")
    .replace(/^undefined$/, "")})`;

/** What all runs of a model share. */
export function prepare(files) {
  const [names, used] = [new Names(files), new Set()];
  return { names, used, types: new Types(names, used), labels: new Labels(names), modules: instrument(names) };
}

export class Run {
  #exports = new Map();

  constructor(model, seed) {
    this.model = model;
    this.machine = new Machine(model, seed);
  }

  #load(file) {
    const { machine, model } = this;
    if (!this.#exports.has(file)) {
      this.#exports.set(file, {});
      const require = (specifier) => this.#load(fileOfImport(specifier));
      model.modules.get(file)(machine, model.names.nodes, require, this.#exports.get(file), ...globalsOf(machine));
    }
    return this.#exports.get(file);
  }

  declared(word) {
    return this.machine.declared.get(word) ?? [];
  }

  /** The `ending` is `done`, `blocked`, `failed` or `unspecified`. */
  #attempt(work) {
    const { machine } = this;
    const events = [];
    machine.beginStep();
    try {
      work((name, args) => events.push(showEvent(name, args)));
      return { ending: "done", events };
    } catch (error) {
      const ending = [
        [Blocked, "blocked"],
        [Failed, "failed"],
        [Unspecified, "unspecified"],
      ].find(([kind]) => error instanceof kind);
      if (!ending) throw error;
      return { ending: ending[1], why: error.message };
    }
  }

  start() {
    const outcome = this.#attempt(() => this.#load("model.ts"));
    this.machine.starting = false;
    return outcome;
  }

  #exported(file, key) {
    return this.machine.place(this.#exports.get(file)[key]).value;
  }

  /** The steps that do not start at a label: calls, actions, system steps and the crash. */
  entries() {
    const { machine, model } = this;
    const calls = model.labels.operations.map(({ key, name, fn }) => ({
      ...{ kind: "call", name: `inv${capital(name)}`, operation: name, fn },
      body: this.#exported("model.ts", key),
    }));
    const nameOf = (declared) =>
      ["model.ts", ...this.#exports.keys()]
        .flatMap((file) => Object.entries(this.#exports.get(file)).filter(([, it]) => it?.held === declared))
        .map(([key]) => key)
        .at(0) ?? declared.site.parent.name?.text;
    const atomic = ["internal", "external", "system"].flatMap((word) =>
      this.declared(word).map((declared) => ({
        ...{ ...declared, kind: word === "system" ? word : "action", name: nameOf(declared) },
        fn: machine.syntax.get(declared.body) ?? model.names.functionOf(declared.site.arguments[0]),
        shows: word === "external" || declared.options[0] === "external",
      })),
    );
    return [...calls, ...atomic, ...(this.declared("crash").length > 0 ? [{ kind: "crash", name: "crash" }] : [])];
  }

  argumentsFor(fn) {
    const { machine, model } = this;
    return (fn?.parameters ?? []).map((parameter) => machine.sample(model.types.declared(parameter)));
  }

  /** Takes an entry's step, or without one the step at the thread's label. */
  step(thread, entry, args) {
    const { machine } = this;
    machine.before = machine.snapshot();
    machine.view = { thread };
    machine.stack = machine.threads[thread]?.stack ?? [];
    machine.pending = undefined;
    return this.#attempt((emit) => {
      if (entry?.kind === "crash") return this.#crash(emit);
      if (entry && entry.kind !== "system") this.#admit(thread, entry);
      if (!entry || entry.kind === "call") return this.#advance(thread, entry, args, emit);
      if (entry.shows) emit(entry.name, args);
      for (const body of [entry.body, ...entry.proofs]) body(...args);
    });
  }

  #isRecovery(body) {
    return this.declared("recovery").some((it) => it.body === body);
  }

  /** Recovery runs once, before all else. */
  #admit(thread, { body }) {
    const { recovery } = this.machine;
    if (this.declared("recovery").length === 0) return;
    if (this.#isRecovery(body) ? recovery.recovered || recovery.recoverer !== null : !recovery.recovered)
      throw new Blocked();
    if (this.#isRecovery(body)) recovery.recoverer = element(thread);
  }

  #advance(t, entry, args, emit) {
    const { machine, model } = this;
    const thread = machine.threads[t];
    if (entry) Object.assign(thread, { entry, running: entry.body(...args) });
    const { operation, body } = thread.entry;
    if (entry) emit(entry.name, args);
    try {
      const { done, value } = thread.running.next();
      if (!done) {
        thread.label = model.labels.reached(
          operation,
          thread.stack.slice(1).map((frame) => frame.site),
          value,
        );
        return;
      }
      machine.accesses.readWhole(value);
      emit(`ret${capital(operation)}`, [value]);
    } catch (thrown) {
      if (typeof thrown !== "string") throw thrown;
      emit(`ret${capital(thrown)}`, []);
    }
    thread.label = "idle";
    if (this.#isRecovery(body)) machine.recovery = { recovered: true, recoverer: null };
  }

  #crash(emit) {
    const { machine } = this;
    emit("crash", []);
    const order = (cell) => this.model.names.nodes.indexOf(cell.declaration);
    for (const cell of machine.cells.toSorted((a, b) => order(a) - order(b)))
      if (cell.marks.has("volatile")) cell.reset();
    for (const [thread, it] of machine.threads.entries()) {
      Object.assign(it, { label: "idle", stack: [] });
      for (const cell of it.locals.values())
        if (cell.ghost ? cell.marks.has("volatile") : !cell.marks.has("persistent"))
          machine.seeing({ thread }, cell.reset);
    }
    machine.recovery = { recovered: false, recoverer: null };
    for (const { body } of this.declared("crash")) body?.();
  }

  /** The name of an exported function or method without labels that turns out to write or block. It starts the run, and spoils it. */
  exportedWriter() {
    const { machine, model } = this;
    const functions = model.names
      .exportedFunctions()
      .map((it) => ({ ...it, call: (args) => this.#exported("model.ts", it.key)(...args) }));
    const isExported = (node) =>
      ts.isClassDeclaration(node) && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export;
    const methods = model.names.sources
      .get("model.ts")
      .statements.filter(isExported)
      .flatMap((owner) =>
        owner.members.filter(ts.isMethodDeclaration).map((fn) => {
          const call = (args) => new (this.#exported("model.ts", owner.name.text))()[fn.name.text](...args);
          return { name: fn.name.text, fn, call };
        }),
      );
    const definitions = [...functions, ...methods].filter(
      ({ fn }) => !model.names.isLabelled(fn) && !fn.typeParameters,
    );
    if (definitions.length === 0 || this.start().ending !== "done") return undefined;
    const writes = ({ fn, call }) => {
      Object.assign(machine, { view: { thread: 0 }, stack: [] });
      const { ending } = this.#attempt(() => call(this.argumentsFor(fn)));
      return ending === "blocked" || machine.accesses.writes > 0;
    };
    return definitions.find(writes)?.name;
  }

  /**
   * A formula's `value` for a thread, undefined if it is unspecified. `recomputed` is its value if each copy of the
   * state that `old` or `of` reads is what the formula gives that variable in the other state or thread.
   */
  evaluate(body, thread) {
    const { machine } = this;
    const attempt = (view, copies) => {
      Object.assign(machine, { view, copies, stack: [], pending: undefined });
      const value = machine.formula(body);
      machine.copies = undefined;
      return value;
    };
    const [views, elsewhere] = [new Map(), new Map()];
    const value = attempt({ thread }, (key, held) => {
      const picks = isReference(held) || /^#/.test(typeof held === "string" ? held : "");
      if (!picks) views.set(key, machine.view);
      return held;
    });
    const nameOf = (view) => `${view.thread} ${view.past !== undefined}`;
    for (const [name, view] of new Map([...views.values()].map((it) => [nameOf(it), it])))
      attempt(view, (key, held) => {
        if (views.has(key) && nameOf(views.get(key)) === name) elsewhere.set(key, held);
        return held;
      });
    const recomputed =
      elsewhere.size === 0
        ? value
        : attempt({ thread }, (key, held) => (elsewhere.has(key) ? elsewhere.get(key) : held));
    return { value, recomputed };
  }
}
