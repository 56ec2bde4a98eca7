/** What evaluating a node can touch and do, through the functions that it calls. */
import type { Sort } from "../logic/sort.js";
import { type Callee, type Holder, isHolder, type Node, type Of, type Path, partsOf, type Slot } from "./tree.js";
import type { ts } from "./typescript.js";

/** What a node can do besides reading and writing variables. */
export type Deed =
  | "chooses"
  | "asserts"
  | "blocks"
  | "steps"
  | "shows"
  | "moves the specification"
  | "advises"
  | "resolves"
  | "updates all threads"
  | "updates all objects";

/** A place inside a variable: a field's name at each level, where the text fixes one. */
export type Keys = readonly (string | undefined)[];

export interface Write {
  readonly holder: Holder;
  /** The place that gets another value. */
  readonly keys: Keys;
  /** Whether it sets a field of an object under construction. */
  readonly unseen: boolean;
  readonly source: ts.Node;
}

/** A read or write of state, or `self` if there is no slot. */
export interface Mention {
  readonly slot?: Slot;
  /** Whether it is of the copy of a thread that `of` names. */
  readonly column: boolean;
  readonly old: boolean;
  readonly source: ts.Node;
}

export class Effects {
  /** How many nodes it has once its calls are expanded. */
  size = 0;
  readonly deeds = new Map<Deed, ts.Node>();
  readonly events: Of<"event">[] = [];
  /** The sorts of which it considers every value. */
  readonly ranges = new Set<Sort>();
  readonly libraryCalls = new Set<ts.Node>();
  readonly constants = new Set<Holder>();
  views = false;
  private readonly written = new Map<Holder, Map<string, Write>>();
  private readonly mentioned = new Map<Slot | undefined, Mention[]>();

  get writes(): Write[] {
    return [...this.written.values()].flatMap((writes) => [...writes.values()]);
  }

  get mentions(): Mention[] {
    return [...this.mentioned.values()].flat();
  }

  /** The state that it writes. */
  get slots(): Slot[] {
    return [...this.written.keys()].filter((holder) => holder.kind === "slot");
  }

  /** Whether it only computes a value, but for the `allowed` deeds. */
  isPure(...allowed: readonly Deed[]): boolean {
    return this.written.size === 0 && [...this.deeds.keys()].every((deed) => allowed.includes(deed));
  }

  private write(write: Write): void {
    const writes = this.written.get(write.holder) ?? new Map<string, Write>();
    this.written.set(write.holder, writes.set(JSON.stringify([write.keys, write.unseen]), write));
  }

  private mention(mention: Mention): void {
    const known = this.mentioned.get(mention.slot) ?? [];
    if (known.some(({ column, old }) => column === mention.column && old === mention.old)) return;
    this.mentioned.set(mention.slot, [...known, mention]);
  }

  private touch(holder: Holder | Node, source: ts.Node): void {
    if (holder.kind === "constant") this.constants.add(holder);
    if (holder.kind === "slot") this.mention({ slot: holder, column: false, old: false, source });
  }

  private change(holder: Holder, keys: Keys, unseen: boolean, source: ts.Node): void {
    this.write({ holder, keys, unseen, source });
    this.touch(holder, source);
  }

  private did(deed: Deed, source: ts.Node): void {
    if (!this.deeds.has(deed)) this.deeds.set(deed, source);
  }

  /** `seen` gives what each of the other's mentions is from here; `owner`'s own variables are left out. */
  absorb(other: Effects, seen: (mention: Mention) => Mention | undefined = (it) => it, owner?: object): void {
    this.size += other.size;
    this.views ||= other.views;
    for (const [deed, source] of other.deeds) this.did(deed, source);
    for (const event of other.events) if (!this.events.includes(event)) this.events.push(event);
    for (const constant of other.constants) this.constants.add(constant);
    for (const sort of other.ranges) this.ranges.add(sort);
    for (const call of other.libraryCalls) this.libraryCalls.add(call);
    for (const write of other.writes)
      if (write.holder.kind !== "local" || write.holder.owner !== owner) this.write(write);
    for (const mention of other.mentions.map(seen)) if (mention) this.mention(mention);
  }

  add(node: Node): this {
    const { source } = node;
    this.size++;
    if (node.kind === "view" || node.kind === "everyThread") return this.addFromElsewhere(node);
    for (const part of partsOf(node)) this.add(part);
    const deed = deedOf(node);
    if (deed) this.did(deed, source);
    if (node.kind === "self") this.mention({ column: false, old: false, source });
    else if (node.kind === "read") this.touch(node.path.root, source);
    else if (node.kind === "bind" && node.holder.kind === "slot") this.change(node.holder, [], false, source);
    else if (node.kind === "write" && isHolder(node.path.root))
      this.change(
        node.path.root,
        writtenKeys(node),
        node.path.unseen === true && node.path.steps.length === 1 && !node.change.inPlace,
        source,
      );
    else if (node.kind === "resolve") this.change(node.prophecy, [], false, source);
    else if (node.kind === "call") this.absorb(effectsOfCallee(node.callee));
    else if (node.kind === "lemma") for (const mention of effectsOf(node.lemma.formula).mentions) this.mention(mention);
    else if (node.kind === "event") this.events.push(node);
    else if (node.kind === "choose") this.ranges.add(node.sort);
    else if (node.kind === "each" && node.ranges) for (const { sort } of node.bound) this.ranges.add(sort);
    else if (node.kind === "atomic" && node.library) this.libraryCalls.add(source);
    return this;
  }

  private addFromElsewhere(node: Of<"view" | "everyThread"> & Node): this {
    const inner = effectsOf(node.body);
    const ofThread = (it: Mention): boolean => !it.slot?.shared && !it.column && !(it.old && it.slot);
    if (node.kind === "everyThread") {
      this.did("updates all threads", node.source);
      this.absorb(inner, (it) => (ofThread(it) ? undefined : it));
      return this;
    }
    this.views = true;
    if (node.thread)
      this.add(node.thread).absorb(inner, (it) => (ofThread(it) ? it.slot && { ...it, column: true } : it));
    else this.absorb(inner, (it) => (it.slot ? { ...it, old: true, source: node.source } : it));
    return this;
  }
}

const DEEDS: Readonly<Partial<Record<Node["kind"], Deed>>> = {
  choose: "chooses",
  label: "steps",
  event: "shows",
  abstract: "moves the specification",
  hint: "advises",
  lemma: "advises",
  resolve: "resolves",
  everyObject: "updates all objects",
};

function deedOf(node: Node): Deed | undefined {
  if (node.kind !== "claim") return DEEDS[node.kind];
  return node.role === "assert" || node.role === "promised" ? "asserts" : "blocks";
}

/** Taking `null` and `undefined` off a value is a step, but leads to no other level. */
export function keysOf({ steps }: Pick<Path, "steps">): Keys {
  return steps.filter((step) => step.keeps?.[0] !== "whole").map((step) => step.key);
}

export function writtenKeys({ path, change }: Of<"write">): Keys {
  return change.inPlace ? [...keysOf(path), undefined] : keysOf(path);
}

export function effectsOf(node: Node): Effects {
  return new Effects().add(node);
}

const known = new WeakMap<Callee, Effects>();

export function effectsOfCallee(callee: Callee): Effects {
  if (!known.has(callee)) {
    const effects = new Effects();
    effects.absorb(effectsOf(callee.body), undefined, callee.owner);
    known.set(callee, effects);
  }
  return known.get(callee)!;
}
