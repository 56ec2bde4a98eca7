/** States in the model's own words. */
import type { Variable } from "../../core/logic/term.js";
import { isMemoryModel } from "../../host/files/locate.js";
import type { Binding } from "../describe/binding.js";
import { showValue, type TableValue, type Value } from "../values/value.js";
import { abridged, differences, type Named } from "./differences.js";
import type { Space } from "./space.js";

/** The variables of one state. A local is `undefined` where it does not matter. */
export interface Snapshot {
  readonly constants: ReadonlyMap<string, Value>;
  readonly shared: ReadonlyMap<Variable, Value>;
  readonly threads: readonly ReadonlyMap<Variable, Value | undefined>[];
}

/** Without the entries of tables at objects that do not exist. */
function pruned(value: Value, exists: (object: Value) => boolean): Value {
  if (typeof value !== "object" || value.kind === "element") return value;
  if (value.kind === "list") return { ...value, items: value.items.map((item) => pruned(item, exists)) };
  if (value.kind === "data") return { ...value, fields: value.fields.map((field) => pruned(field, exists)) };
  const kept = value.entries.filter(([key]) => exists(key));
  return { ...value, entries: kept.map(([key, entry]) => [key, pruned(entry, exists)]) };
}

/** Of the loaded state. */
export function snapshot({ machine, instance, worlds }: Space): Snapshot {
  const names = [...worlds.constants.map((v) => v.short), ...worlds.functions.map((f) => f.name)];
  const { state, shared, locals, dead, controlAt, heaps } = machine;
  const exists = (it: Value): boolean =>
    typeof it !== "object" ||
    it.kind !== "element" ||
    !heaps.has(it.sort) ||
    instance.tuples.get(state[heaps.get(it.sort)! - 1]!, it.index) !== 0;
  const decoded = (v: Variable, at: number): Value => pruned(instance.decode(v.sort, state[at]!), exists);
  return {
    constants: new Map(names.map((name, i) => [name, instance.decode(worlds.sorts[i]!, instance.world[i]!)])),
    shared: new Map(shared.map((v, i) => [v, decoded(v, i)])),
    threads: Array.from({ length: machine.threads }, (_, thread) => {
      const base = machine.base(thread);
      const isDead = (i: number): boolean => dead[state[base + controlAt]!]!.includes(i);
      return new Map(locals.map((v, i) => [v, isDead(i) ? undefined : decoded(v, base + i)]));
    }),
  };
}

/** Words the states of one run. */
export class Narrator {
  /** The names of the objects that are declared at module level, by their literals. */
  private readonly objects: ReadonlyMap<string, string>;
  private readonly origins: ReadonlyMap<Variable, string>;
  private readonly labels: ReadonlySet<Variable>;
  private readonly internal: ReadonlySet<Variable>;

  constructor(
    private readonly space: Space,
    private readonly world: Snapshot["constants"],
  ) {
    const { automaton, theory } = space.setup;
    const automata = [automaton, ...(automaton.refinement ? [automaton.refinement.specification] : [])];
    this.objects = new Map(theory.objects.map((v) => [showValue(world.get(v.short)!), v.short]));
    this.origins = new Map(automata.flatMap((a) => a.shared).map((state) => [state.variable, state.origin]));
    const states = automata.flatMap((a) => [...a.shared, ...a.locals]);
    this.internal = new Set(states.filter(({ place }) => isMemoryModel(place.file)).map((state) => state.variable));
    this.labels = new Set(automata.map((a) => a.pc));
  }

  /** With the names of objects in place of their numbers. */
  named(text: string): string {
    return text.replace(/"(?:[^"\\]|\\.)*"|[\p{ID_Continue}$.]+#\d+/gu, (it) => this.objects.get(it) ?? it);
  }

  show(value: Value): string {
    return this.named(showValue(abridged(value)));
  }

  private shown(v: Variable, name: string, value: Value): Named {
    return { name, value, ...(this.internal.has(v) && { internal: true }) };
  }

  constants(): Binding[] {
    const named = new Set(this.objects.values());
    return [...this.world].flatMap(([name, value]): Binding[] => {
      if (!this.space.worlds.functions.some((f) => f.name === name))
        return named.has(name) ? [] : [{ name, value: this.show(value) }];
      return (value as TableValue).entries.map(([args, result]) => ({
        name: `${name}(${this.show(args).slice(1, -1)})`,
        value: this.show(result),
      }));
    });
  }

  /** A field is shown for each object, and the set of objects not at all. */
  private shared({ shared }: Snapshot): Named[] {
    const entries = (value: Value): TableValue["entries"] => (value as TableValue).entries;
    return [...shared].flatMap(([v, value]) => {
      if (this.origins.get(v) === "module") return [this.shown(v, v.short, value)];
      return (this.origins.get(v) === "field" ? entries(value) : []).map(([object, entry]) =>
        this.shown(v, `${this.show(object)}.${v.short.split(".").at(-1)}`, entry),
      );
    });
  }

  private locals(state: Snapshot, thread: number): Named[] {
    return [...state.threads[thread]!].flatMap(([v, value]) =>
      value === undefined || this.labels.has(v) ? [] : [this.shown(v, v.short, value)],
    );
  }

  private worded(values: readonly Named[]): Binding[] {
    return values.map((it) => ({ ...it, value: this.show(it.value) }));
  }

  /** A local that starts the same in all threads is given once. */
  initial(state: Snapshot): Binding[] {
    const all = state.threads.map((_, thread) => this.worded(this.locals(state, thread)));
    const common = all[0]!.filter((binding) => all.every((own) => without([binding], own).length === 0));
    return [
      ...this.worded(this.shared(state)),
      ...common,
      ...all.flatMap((own, thread) => ofThread(without(own, common), thread)),
    ];
  }

  /** Another thread's local is named with its thread. */
  changes(before: Snapshot, after: Snapshot, acting: number): Binding[] {
    const changedIn = (part: (state: Snapshot) => Named[]): Binding[] =>
      this.worded(differences(part(before), part(after), (index) => this.show(index)));
    const locals = after.threads.flatMap((_, thread) => {
      const changed = changedIn((state) => this.locals(state, thread));
      return thread === acting ? changed : ofThread(changed, thread);
    });
    return [...changedIn((state) => this.shared(state)), ...locals];
  }
}

export function without(bindings: readonly Binding[], known: readonly Binding[]): Binding[] {
  return bindings.filter(({ name, value }) => !known.some((it) => it.name === name && it.value === value));
}

function ofThread(bindings: readonly Binding[], thread: number): Binding[] {
  return bindings.map((it) => ({ ...it, name: `Tid#${thread}.${it.name}` }));
}
