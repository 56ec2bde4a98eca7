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
import { type Change, type Holdings, MAX_SHARES, meet, withShares } from "./holdings.js";
import { checkOperand, checkPath } from "./order.js";
import { carried, hits, isState, mayMeet, type Share, variableIn } from "./shares.js";

interface Setting {
  /** The constants that are more than a name for one variable's initial value. */
  readonly reused: ReadonlySet<Holder>;
  /** The variables that an invariant reads, as it does at every label. */
  readonly asserted: ReadonlySet<Holder | undefined>;
  /** The writes of shared state that any thread can make. */
  readonly elsewhere: readonly Write[];
}

class Sharing {
  private holdings: Holdings = new Map();
  private readonly leaving = new Map<number, Holdings>();
  /** How deep a change to each variable must go to reach what it has taken from elsewhere. */
  private readonly borrowed = new Map<Holder, number>();
  private readonly changes: Change[] = [];
  /** The places that share with others for good, each with the assignment that made it so. */
  private readonly lasting: { readonly share: Share; readonly other: Holder; readonly source: ts.Node }[] = [];
  private readonly seen = new Set<Callee>();
  /** The variable that each parameter is another name for. */
  private readonly standsFor = new Map<Holder | undefined, Holder | undefined>();
  private looping = false;
  /** Whether a difference from JavaScript is worth a warning here. */
  warns = false;

  constructor(
    private readonly reader: Reader,
    private readonly setting: Setting,
  ) {}

  private warn(source: ts.Node, change: Change, ...holders: readonly Holder[]): void {
    if (!this.warns || holders.some((holder) => holder.kind !== "constant" && holder.ghost)) return;
    const [a, b] = holders.map(({ name }) => `\`${name}\``);
    const message = `${a === b ? `parts of ${a}` : `${a} and ${b}`} are copies here, but JavaScript would share them, and line ${placeOf(change.source).line} changes one in place`;
    const hint = "The proof is about copies. Write the copy out, as in `[...xs]` or `{ ...r }`.";
    this.reader.warn("copied-not-shared", source, message, hint);
  }

  private operands(nodes: readonly Node[]): Share[][] {
    const all: Share[][] = [];
    for (const node of nodes) {
      checkOperand(this.reader, node, all.flat());
      all.push(this.visit(node));
    }
    return all;
  }

  private index(node: Node | undefined): Holder | undefined {
    const variable = variableIn(node);
    return this.standsFor.get(variable) ?? variable;
  }

  private get(holder: Holder, source: ts.Node, moved = false): Share[] {
    const { shares = [], stale, exposed } = this.holdings.get(holder) ?? {};
    if (stale) this.warn(source, stale, holder, stale.holder);
    for (const share of exposed && this.warns ? shares : [])
      if (share.holder.kind === "slot" && share.holder.shared) this.lasting.push({ share, other: holder, source });
    const lentSince = shares.flatMap(
      (share) => this.holdings.get(share.holder)?.shares.filter(({ lent }) => lent) ?? [],
    );
    return [...(moved ? [] : [{ holder, keys: [], depth: 0 }]), ...new Set([...shares, ...lentSince])];
  }

  private hold(holder: Holder, shares: readonly Share[], anew: boolean): void {
    if (anew) this.holdings.delete(holder);
    if (shares.length > 0) this.holdings.set(holder, withShares(this.holdings.get(holder), shares));
    for (const { depth, lent } of shares)
      if (!lent) this.borrowed.set(holder, Math.min(depth, this.borrowed.get(holder) ?? depth));
  }

  /** `shares` become part of the state at `keys`. Unless that is `inPlace`, what was there is gone. */
  private publish(holder: Holder, keys: Keys, shares: readonly Share[], source: ts.Node, inPlace = false): void {
    for (const share of this.warns ? shares : []) {
      const there = { holder, keys: [...keys, ...Array<undefined>(share.depth)], depth: share.keys.length, lent: true };
      const twice = shares.some((it) => it !== share && it.holder === share.holder && mayMeet(it.keys, share.keys));
      const gone =
        !inPlace && share.holder === holder && keys.every((key, i) => key !== undefined && key === share.keys[i]);
      if (twice || (isState(share.holder) && !gone))
        this.lasting.push({ share, other: holder, source }, { share: there, other: share.holder, source });
      if (!isState(share.holder)) this.hold(share.holder, [there], false);
    }
  }

  private change(change: Change): void {
    const { holder, keys, source } = change;
    this.changes.push(change);
    for (const [other, holding] of this.holdings)
      if (other !== holder && holding.shares.some((share) => hits(change, share)))
        this.holdings.set(other, { ...holding, stale: change });
    const lent = this.holdings.get(holder)?.shares.find((share) => share.lent && keys.length > share.depth);
    if (lent) this.warn(source, change, holder, lent.holder);
  }

  private access(node: (Of<"read"> | Of<"write">) & Node): Share[] {
    const { path, source } = node;
    const { root, steps } = path;
    checkPath(this.reader, node, this.setting.elsewhere);
    const operands = this.operands(partsOf(node));
    const replaces = node.kind === "write" && writtenKeys(node).length === 0;
    let shares = isHolder(root) ? [] : operands.shift()!;
    if (isHolder(root) && !replaces) shares = this.get(root, source, node.kind === "read" && node.moved);
    for (const { keeps = [], key, operands: own } of steps)
      shares = [shares, ...operands.splice(0, own.length)].flatMap((it, i) =>
        carried(keeps[i], it, key, this.index(own[0])),
      );
    if (node.kind === "read" || !isHolder(root)) return shares;

    const { next, result, inPlace } = node.change;
    const [keys, stored] = [keysOf(path), operands.flatMap((it, i) => carried(next.keeps?.[i + 1], it))];
    const isReset = replaces && path.unseen && root.kind === "slot" && root.durability === "volatile";
    if (!replaces) this.change({ holder: root, keys: writtenKeys(node), source });
    if (!isState(root))
      this.hold(
        root,
        stored.map((share) => ({ ...share, depth: share.depth + keys.length })),
        replaces,
      );
    else if (!isReset) this.publish(root, keys, stored, source, inPlace);
    return carried(result?.keeps?.[0], shares);
  }

  private call({ callee, args }: Of<"call">): Share[] {
    const shares = this.operands(args);
    if (this.seen.has(callee) && !isMutable(callee.body.sort) && effectsOfCallee(callee).isPure()) return [];
    this.seen.add(callee);
    for (const [i, parameter] of callee.parameters.entries()) {
      this.hold(parameter, shares[i]!, true);
      this.borrowed.set(parameter, 0);
      this.standsFor.set(parameter, this.index(args[i]));
    }
    const result = this.visit(callee.body);
    for (const holder of this.holdings.keys())
      if (holder.kind === "local" && holder.owner === callee.owner) this.holdings.delete(holder);
    return result;
  }

  private loop(node: Of<"loop"> & Node): void {
    const { looping } = this;
    this.looping = true;
    for (let round = looping ? 1 : 0; round < 2; round++) for (const part of partsOf(node)) this.visit(part);
    this.looping = looping;
    const collection = node.over?.collection;
    const root = collection?.kind === "read" ? collection.path.root : undefined;
    const change = root && effectsOf(node).writes.find((write) => write.holder === root);
    const message = "this changes the collection that the loop runs over";
    if (change) this.reader.report("changed-while-iterated", change.source, message, "Loop over a copy of it.");
  }

  private sharesOf(node: Node): Share[] {
    switch (node.kind) {
      case "read":
      case "write":
        return this.access(node);
      case "apply":
        return this.operands(node.args).flatMap((shares, i) =>
          carried(node.operator.keeps?.[i], shares, node.operator.key, this.index(node.args[1])),
        );
      case "bind": {
        const shares = this.visit(node.value);
        if (isState(node.holder)) this.publish(node.holder, [], shares, node.source);
        else this.hold(node.holder, shares, true);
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
        return [
          ...shares,
          ...shares.filter((share) => !share.indices?.includes(node.bound[0]!)).map((share) => ({ ...share })),
        ];
      }
      case "if": {
        this.visit(node.test);
        const before = new Map(this.holdings);
        const [yes, after] = [this.visit(node.yes), this.holdings];
        this.holdings = before;
        const no = this.visit(node.no);
        meet(this.holdings, after);
        return [
          ...yes,
          ...no.filter((it) => !yes.some(({ holder, keys }) => holder === it.holder && `${keys}` === `${it.keys}`)),
        ];
      }
      case "break":
        this.leaving.set(node.id, meet(new Map(this.holdings), this.leaving.get(node.id)));
        return [];
      case "block":
        this.visit(node.body);
        meet(this.holdings, this.leaving.get(node.id));
        this.leaving.delete(node.id);
        return [];
      case "loop":
        this.loop(node);
        return [];
      case "label":
        for (const [holder, holding] of this.holdings) {
          this.holdings.set(holder, { ...holding, exposed: true });
          if (this.setting.asserted.has(holder)) this.get(holder, node.source);
        }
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

  /** Follows a step, a formula or an initial value. The variables of functions do not outlive it. */
  follow(node: Node): void {
    this.holdings = new Map();
    this.visit(node);
  }

  finish(): void {
    for (const { holder, keys, source } of this.changes) {
      const message = `\`${textOf(source).slice(0, 40)}\` changes in place a parameter, or a value that was taken from another place`;
      const hint = "Values are copied, so the original would not change. Change the original, or assign a new value.";
      if (keys.length > (this.borrowed.get(holder) ?? keys.length))
        this.reader.report("changes-an-alias", source, message, hint);
    }
    for (const { share, other, source } of this.lasting) {
      if ([share.holder, other].some((it) => it.kind === "constant" && !this.setting.reused.has(it))) continue;
      const change = isState(share.holder) && this.changes.find((it) => hits(it, share));
      if (change) this.warn(source, change, share.holder, other);
    }
  }
}

function settingOf({ start, threadStart, routines, annotations }: Unit): Setting {
  const invariants = annotations.filter(({ word }) => word === "invariant").map(({ formula }) => effectsOf(formula));
  const initial = start
    .map(effectsOf)
    .flatMap(({ slots, constants }) => (slots.some((slot) => slot.ghost) ? [] : [...constants]));
  const steps = routines.map(({ body }) => effectsOf(body));
  const again = [...invariants, ...threadStart.map(effectsOf), ...steps].flatMap(({ constants }) => [...constants]);
  return {
    reused: new Set([...initial.filter((constant, i) => initial.indexOf(constant) < i), ...again]),
    asserted: new Set(invariants.flatMap(({ mentions }) => mentions.map(({ slot }) => slot))),
    elsewhere: steps
      .flatMap(({ writes }, i) => (routines[i]!.kind === "crash" ? [] : writes))
      .filter(({ holder }) => holder.kind === "slot" && holder.shared),
  };
}

/** A specification is mathematics, and `volatile(e)` says that `e` is evaluated anew, so neither is warned of. */
export function checkAliases(reader: Reader, unit: Unit, formulas: readonly Node[]): void {
  const sharing = new Sharing(reader, settingOf(unit));
  for (const node of unit.unused) sharing.follow(node);
  sharing.warns = unit.role === "model";
  for (const node of [...formulas, ...unit.start, ...unit.threadStart, ...unit.routines.map(({ body }) => body)])
    sharing.follow(node);
  sharing.finish();
}
