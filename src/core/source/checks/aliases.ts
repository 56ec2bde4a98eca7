/**
 * Collections and records are values here, and references in JavaScript. This follows what JavaScript would share.
 * It refuses a change to a function's copy. Where a copy and its original can come apart in any other way, it warns.
 */
import { isMutable } from "../../logic/sort.js";
import { effectsOf, effectsOfCallee, type Keys, keysOf, type Write, writtenKeys } from "../effects.js";
import { placeOf, textOf } from "../positions.js";
import type { Reader } from "../reader.js";
import { type Callee, type Holder, isHolder, type Node, type Of, partsOf } from "../tree.js";
import type { ts } from "../typescript.js";
import type { Unit } from "../unit.js";
import { checkOperand, checkPath } from "./order.js";
import { carried, hits, isState, mayMeet, type Share } from "./shares.js";

/** More shares than this add nothing to a warning, and would make the walk slow. */
const MAX_SHARES = 24;

class Sharing {
  /** What each of the functions' variables holds, and those that have come apart from it. */
  private readonly held = new Map<Holder, Share[]>();
  private readonly stale = new Map<Holder, Write>();
  /** The variables that have held shared state while other threads ran. */
  private readonly exposed = new Set<Holder>();
  /** How deep a change to each must go to reach what it has taken from elsewhere. */
  private readonly borrowed = new Map<Holder, number>();
  private readonly changes: Write[] = [];
  /** The places that share with others for good, each with the assignment that made it so. */
  private readonly lasting: { readonly share: Share; readonly other: Holder; readonly source: ts.Node }[] = [];
  private readonly seen = new Set<Callee>();
  private looping = false;
  /** Whether a difference from JavaScript is worth a warning here. */
  warns = false;

  /** The constants that are more than a name for one variable's initial value. */
  constructor(
    private readonly reader: Reader,
    private readonly reused: ReadonlySet<Holder>,
  ) {}

  private warn(source: ts.Node, change: Write, ...holders: readonly Holder[]): void {
    if (!this.warns || holders.some((holder) => holder.kind !== "constant" && holder.ghost)) return;
    const [a, b] = holders.map(({ name }) => `\`${name}\``);
    const message = `${a === b ? `parts of ${a}` : `${a} and ${b}`} are copies here, but JavaScript would share them, and line ${placeOf(change.source).line} changes one in place`;
    this.reader.warn(
      "copied-not-shared",
      source,
      message,
      "The proof is about copies. Write the copy out, as in `[...xs]` or `{ ...r }`.",
    );
  }

  private operands(nodes: readonly Node[]): Share[][] {
    const all: Share[][] = [];
    for (const node of nodes) {
      checkOperand(this.reader, node, all.flat());
      all.push(this.visit(node));
    }
    return all;
  }

  private get(holder: Holder, source: ts.Node, moved = false): Share[] {
    const held = this.held.get(holder) ?? [];
    const change = this.stale.get(holder);
    if (change) this.warn(source, change, holder, change.holder);
    if (this.exposed.has(holder) && this.warns)
      for (const share of held)
        if (share.holder.kind === "slot" && share.holder.shared) this.lasting.push({ share, other: holder, source });
    return moved ? held : [{ holder, keys: [], depth: 0 }, ...held];
  }

  /** `shares` become part of the place at `keys` in a variable. */
  private put(
    holder: Holder,
    keys: Keys,
    shares: readonly Share[],
    source: ts.Node,
    replaces: boolean,
    copied = false,
  ): void {
    const inside = shares.map((share) => ({ ...share, depth: share.depth + keys.length }));
    if (!isState(holder)) {
      if (replaces) for (const table of [this.held, this.stale, this.exposed]) table.delete(holder);
      if (inside.length > 0) this.held.set(holder, [...inside, ...(this.held.get(holder) ?? [])].slice(0, MAX_SHARES));
      for (const { depth, lent } of inside)
        if (!lent) this.borrowed.set(holder, Math.min(depth, this.borrowed.get(holder) ?? depth));
      return;
    }
    for (const share of this.warns && !copied ? shares : []) {
      const there = { holder, keys: [...keys, ...Array<undefined>(share.depth)], depth: share.keys.length, lent: true };
      const twice = shares.some((it) => it !== share && it.holder === share.holder && mayMeet(it.keys, share.keys));
      const overwritten =
        share.holder === holder &&
        share.keys.length >= keys.length &&
        !keys.includes(undefined) &&
        mayMeet(keys, share.keys);
      if (isState(share.holder) ? !overwritten || twice : twice)
        this.lasting.push({ share, other: holder, source }, { share: there, other: share.holder, source });
      if (!isState(share.holder))
        this.held.set(share.holder, [there, ...(this.held.get(share.holder) ?? [])].slice(0, MAX_SHARES));
    }
  }

  private change(write: Write): void {
    const { holder, keys, source } = write;
    this.changes.push(write);
    for (const [other, shares] of this.held)
      if (other !== holder && shares.some((share) => hits(write, share))) this.stale.set(other, write);
    const lent = this.held.get(holder)?.find((share) => share.lent && keys.length > share.depth);
    if (lent) this.warn(source, write, holder, lent.holder);
  }

  private access(node: Of<"read"> | Of<"write">): Share[] {
    const { root, steps } = node.path;
    checkPath(this.reader, node);
    const operands = this.operands(partsOf(node as Node));
    const replaces = node.kind === "write" && writtenKeys(node).length === 0;
    let shares = !isHolder(root)
      ? operands.shift()!
      : replaces
        ? []
        : this.get(root, node.source, node.kind === "read" && node.moved);
    for (const { keeps = [], key, operands: own } of steps)
      shares = [shares, ...operands.splice(0, own.length)].flatMap((it, i) => carried(keeps[i], it, key));
    if (node.kind === "read" || !isHolder(root)) return shares;
    const { next, result } = node.change;
    const isReset = replaces && node.path.unseen && root.kind === "slot" && root.durability === "volatile";
    if (!replaces)
      this.change({ holder: root, keys: writtenKeys(node), unseen: node.path.unseen === true, source: node.source });
    this.put(
      root,
      keysOf(node.path),
      operands.flatMap((it, i) => carried(next.keeps?.[i + 1], it)),
      node.source,
      replaces && !(root.kind === "local" && root.hidden),
      isReset,
    );
    return carried(result?.keeps?.[0], shares);
  }

  private call({ callee, args, source }: Of<"call">): Share[] {
    const shares = this.operands(args);
    if (this.seen.has(callee) && !isMutable(callee.body.sort) && effectsOfCallee(callee).isPure()) return [];
    this.seen.add(callee);
    for (const [i, parameter] of callee.parameters.entries()) {
      this.put(parameter, [], shares[i]!, source, true);
      this.borrowed.set(parameter, 0);
    }
    return this.visit(callee.body);
  }

  private loop(node: Of<"loop"> & Node): void {
    const { looping } = this;
    this.looping = true;
    for (let round = looping ? 1 : 0; round < 2; round++) for (const part of partsOf(node)) this.visit(part);
    this.looping = looping;
    const collection = node.over?.collection;
    const root = collection?.kind === "read" ? collection.path.root : undefined;
    const change = root && effectsOf(node).writes.find((write) => write.holder === root);
    if (change)
      this.reader.report(
        "changed-while-iterated",
        change.source,
        "this changes the collection that the loop runs over",
        "Loop over a copy of it.",
      );
  }

  private sharesOf(node: Node): Share[] {
    switch (node.kind) {
      case "read":
      case "write":
        return this.access(node);
      case "apply":
        return this.operands(node.args).flatMap((shares, i) => carried(node.operator.keeps?.[i], shares));
      case "bind": {
        const shares = this.visit(node.value);
        this.put(node.holder, [], shares, node.source, true);
        return shares;
      }
      case "call":
        return this.call(node);
      case "sequence":
        return (node.expression ? this.operands(node.items) : node.items.map((item) => this.visit(item))).at(-1) ?? [];
      case "each": {
        // What is the same for every entry is held by them all.
        const shares = carried(
          "item",
          partsOf(node)
            .map((part) => this.visit(part))
            .at(-1)!,
        );
        return [...shares, ...shares.filter((share) => !share.keys.includes(undefined)).map((share) => ({ ...share }))];
      }
      case "loop":
        this.loop(node);
        return [];
      case "label":
        for (const holder of this.held.keys()) this.exposed.add(holder);
        return [];
      case "abstract":
        return this.operands(partsOf(node)).flat();
      default:
        return partsOf(node).flatMap((part) => this.visit(part));
    }
  }

  visit(node: Node): Share[] {
    const shares = this.sharesOf(node);
    return isMutable(node.kind === "bind" ? node.value.sort : node.sort) ? shares.slice(0, MAX_SHARES) : [];
  }

  finish(): void {
    for (const { holder, keys, source } of this.changes) {
      const message = `\`${textOf(source).slice(0, 40)}\` changes in place a parameter, or a value that was taken from another place`;
      const hint = "Values are copied, so the original would not change. Change the original, or assign a new value.";
      if (keys.length > (this.borrowed.get(holder) ?? keys.length))
        this.reader.report("changes-an-alias", source, message, hint);
    }
    for (const { share, other, source } of this.lasting) {
      if ([share.holder, other].some((it) => it.kind === "constant" && !this.reused.has(it))) continue;
      const change = isState(share.holder) && this.changes.find((write) => hits(write, share));
      if (change) this.warn(source, change, share.holder, other);
    }
  }

  /** A thread's variables do not outlive its operation. */
  forget(): void {
    for (const table of [this.held, this.stale, this.exposed]) table.clear();
  }
}

/** A specification is mathematics, and `volatile(e)` says that `e` is evaluated anew, so neither is warned of. */
export function checkAliases(reader: Reader, unit: Unit, formulas: readonly Node[]): void {
  const [starts, steps] = [[...unit.start, ...unit.threadStart], unit.routines.map(({ body }) => body)];
  const initial = starts
    .map(effectsOf)
    .flatMap(({ slots, constants }) => (slots.some((slot) => slot.ghost) ? [] : [...constants]));
  const repeated = initial.filter((constant, i) => initial.indexOf(constant) < i);
  const sharing = new Sharing(
    reader,
    new Set([...repeated, ...steps.flatMap((node) => [...effectsOf(node).constants])]),
  );
  for (const node of [...formulas, ...unit.unused, ...starts, ...steps]) {
    sharing.warns = unit.role === "model" && !unit.unused.includes(node);
    sharing.forget();
    sharing.visit(node);
  }
  sharing.warns = unit.role === "model";
  sharing.finish();
}
