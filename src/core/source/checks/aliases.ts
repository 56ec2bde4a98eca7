/**
 * Collections and records are values here, and references in JavaScript. The two agree until one is changed in place
 * while another place holds it, and that place is read. Every value on its way, an operand too, is given a variable,
 * and every path is followed until nothing is added, so that no such read is missed.
 */
import { isMutable } from "../../logic/sort.js";
import { IDLE } from "../../program/program.js";
import { effectsOf, effectsOfCallee, type Write, writtenKeys } from "../effects.js";
import { placeOf, textOf } from "../positions.js";
import type { Reader } from "../reader.js";
import {
  type Callee,
  type Holder,
  isHolder,
  type Keep,
  type Local,
  type Node,
  type Of,
  type Operator,
  partsOf,
} from "../tree.js";
import type { ts } from "../typescript.js";
import type { Unit } from "../unit.js";
import { checkIteration, checkPath } from "./order.js";
import { inside, type Key, type Parting, Sharing, type Spot, type Turn } from "./sharing.js";
import { isState, Threads } from "./threads.js";

/** Where a value goes, if it is kept and could be shared. */
type Into = Spot | undefined;

type Keeping = Pick<Operator, "keeps" | "fields">;
const WHOLE: Keeping = { keeps: ["whole"] };

function whole(holder: Holder): Spot {
  return { holder, keys: [] };
}

function isGhost(holder: Holder): boolean {
  return holder.kind !== "constant" && holder.ghost === true;
}

function isHidden(holder: Holder): boolean {
  return holder.kind === "local" && holder.hidden === true;
}

class Walk {
  readonly threads = new Threads();
  private now = new Sharing();
  private readonly leaving = new Map<number, Sharing>();
  private readonly temporaries = new Map<Node, Local[]>();
  /** The `Local`s of each function that have been bound. */
  private readonly bound = new Map<object, Set<Holder>>();
  /** The variables that are the index of a callback that is being followed. */
  private readonly turns = new Map<Holder | Node, Turn | undefined>();
  private turnsMade = 0;
  /** How deep a change to each variable must go to reach what it has taken from elsewhere. */
  private readonly borrowed = new Map<Holder, number>();
  private readonly changes = new Map<Node, Spot>();
  readonly seen = new Set<Callee>();
  /** Whether no step has run yet. */
  starting = false;

  constructor(
    private readonly reader: Reader,
    private readonly unit: Unit,
    /** The writes of shared state that any thread can make. */
    private readonly elsewhere: readonly Write[],
    private readonly warns: boolean,
  ) {}

  private warn({ link, change }: Parting): void {
    const [a, b] = [link.from, link.to].map(({ holder }) => (isHidden(holder) ? "a value" : `\`${holder.name}\``));
    const message = `${a === b ? `parts of ${a}` : `${a} and ${b}`} are copies here, but JavaScript would share them, and line ${placeOf(change).line} changes one in place`;
    const hint = "The proof is about copies. Write the copy out, as in `[...xs]` or `{ ...r }`.";
    if (this.warns) this.reader.warn("copied-not-shared", link.source, message, hint);
  }

  private use(holder: Holder, source: ts.Node): void {
    const spoilt = holder.kind === "constant" && !this.starting ? this.threads.spoiling(holder) : undefined;
    const parting = this.now.stale.get(holder) ?? spoilt;
    if (parting?.link.taken && isHidden(holder)) {
      const message = `\`${parting.link.to.holder.name}\` is changed by a later part of the expression that uses it`;
      this.reader.report("evaluation-order", source, message, "Make that part a statement of its own.");
    } else if (parting) this.warn(parting);
  }

  /** A ghost is a copy, whatever JavaScript would do. */
  private change(node: Node, spot: Spot): void {
    this.changes.set(node, spot);
    for (const link of this.now.holding(spot)) {
      const { holder } = link.from;
      const counts = (link.taken && isHidden(holder)) || !(isGhost(holder) || isGhost(spot.holder));
      if (counts && !this.now.stale.get(holder)?.link.taken) this.now.stale.set(holder, { link, change: node.source });
    }
  }

  private temporary(node: Node, i: number, { sort }: Pick<Node, "sort">): Into {
    if (!isMutable(sort)) return undefined;
    const made = this.temporaries.get(node) ?? this.temporaries.set(node, []).get(node)!;
    made[i] ??= { kind: "local", name: "value", sort, owner: node, hidden: true };
    return whole(made[i]);
  }

  /** Evaluates operands in their order, and has their values at hand while `then` runs. */
  private given(node: Node, operands: readonly Node[], then: (values: readonly Into[]) => void): void {
    const values = operands.map((operand, i) => this.temporary(node, i, operand));
    for (const [i, operand] of operands.entries()) this.visit(operand, values[i]);
    for (const value of values) if (value) this.use(value.holder, node.source);
    then(values);
    for (const holder of this.temporaries.get(node) ?? []) if (holder) this.now.forget(whole(holder));
  }

  private turnOf(node: Node | undefined): Turn | undefined {
    if (node?.kind === "apply" && node.args.length === 1 && node.operator.keeps?.[0] === "whole")
      return this.turnOf(node.args[0]);
    return node?.kind === "read" && node.path.steps.length === 0 ? this.turns.get(node.path.root) : undefined;
  }

  /** The result of an operator, from those of its arguments that it keeps. */
  private keep(into: Into, operator: Keeping, values: readonly Into[], source: ts.Node, key?: Key): void {
    const any = undefined;
    for (const [i, value] of values.entries()) {
      const ways = {
        ...{ whole: [[], []], part: [[], [key]], item: [[operator.fields?.[i]], []] },
        ...{ items: [[any], [any]], entries: [[any], [any, any]] },
      } satisfies Record<NonNullable<Keep>, Key[][]>;
      const way = operator.keeps?.[i] && ways[operator.keeps[i]];
      if (into && value && way) this.now.copy(inside(into, ...way[0]!), inside(value, ...way[1]!), source, false);
    }
  }

  /** Notes what a variable has just been given. */
  private assigned(holder: Holder): void {
    if (holder.kind === "local")
      this.bound.set(holder.owner, (this.bound.get(holder.owner) ?? new Set<Holder>()).add(holder));
    for (const { from, taken } of isState(holder) ? [] : this.now.links)
      if (taken && from.holder === holder) this.borrow(holder, from.keys.length);
  }

  private borrow(holder: Holder, depth: number): void {
    this.borrowed.set(holder, Math.min(depth, this.borrowed.get(holder) ?? depth));
  }

  private bind(holder: Holder, value: Into, source: ts.Node): void {
    if (!isMutable(holder.sort)) return;
    this.now.forget(whole(holder));
    this.keep(whole(holder), WHOLE, [value], source);
    this.assigned(holder);
  }

  private read(node: Of<"read"> & Node, operands: Into[], into: Into): void {
    const { path, source, moved } = node;
    const spare = operands.length;
    let value = isHolder(path.root) ? into && this.temporary(node, spare, path.root) : operands.shift();
    if (isHolder(path.root)) this.use(path.root, source);
    if (value && isHolder(path.root)) this.now.copy(value, whole(path.root), source, !moved);
    for (const [i, step] of into ? path.steps.entries() : []) {
      const [next, values] = [this.temporary(node, spare + 1 + i, step), operands.splice(0, step.operands.length)];
      this.keep(next, step, [value, ...values], source, step.key ?? (step.put && this.turnOf(step.operands[0])));
      value = next;
    }
    this.keep(into, WHOLE, [value], source);
  }

  private write(node: Of<"write"> & Node, operands: readonly Into[], into: Into): void {
    const { path, change, source } = node;
    const [holder, keys] = [path.root as Holder, writtenKeys(node)];
    if (!isMutable(holder.sort)) return;
    const place = { holder, keys: change.inPlace ? keys.slice(0, -1) : keys };
    if (keys.length > 0 || change.result) this.use(holder, source);
    if (keys.length > 0) this.change(node, { holder, keys: keys.slice(0, -1) });
    if (into && change.result?.keeps) this.now.copy(into, inside(place, undefined), source);
    if (!change.inPlace && !change.conditional) this.now.forget(place);
    // A volatile variable starts as a copy.
    if (keys.length === 0 && path.unseen && holder.kind === "slot" && holder.durability === "volatile") return;
    const own = operands.slice(operands.length - node.operands.length);
    this.keep(place, { keeps: change.next.keeps?.slice(1) }, own, source);
    this.assigned(holder);
  }

  private call(node: Of<"call"> & Node, into: Into): void {
    const { callee, args, source } = node;
    // A function that only computes a plain value finds nothing new, unless something is stale.
    let isNeedless = this.seen.has(callee) && !into && effectsOfCallee(callee).isPure();
    this.seen.add(callee);
    this.given(node, args, (values) => {
      isNeedless &&= this.now.stale.size === 0;
      for (const [i, parameter] of isNeedless ? [] : callee.parameters.entries()) {
        this.bind(parameter, values[i], source);
        this.borrow(parameter, 0);
        this.turns.set(parameter, parameter.kind === "local" && !parameter.changed ? this.turnOf(args[i]) : undefined);
      }
    });
    if (!isNeedless) this.visit(callee.body, into);
    for (const holder of this.bound.get(callee.owner) ?? []) this.now.forget(whole(holder));
  }

  /** Two runs of a callback stand for any two. */
  private each(node: Of<"each">, into: Into): void {
    for (const part of [...node.operands, node.domain]) this.visit(part);
    const entry = into && isMutable(node.body.sort) ? inside(into, undefined) : undefined;
    for (let turn = 0; turn < (entry ? 2 : 1); turn++) {
      if (entry) this.turns.set(node.bound[0]!, { callback: node, id: ++this.turnsMade });
      this.visit(node.body, entry);
    }
    if (entry) this.now.blur(node);
    this.turns.delete(node.bound[0]!);
  }

  private repeat(node: Node): void {
    for (let before: Sharing | undefined; before?.size !== this.now.size; this.now.absorb(before)) {
      before = new Sharing().absorb(this.now);
      this.parts(node);
    }
  }

  private interleave(): void {
    for (const parting of this.threads.interleave(this.now)) this.warn(parting);
  }

  private branch({ test, yes, no }: Of<"if">, into: Into): void {
    this.visit(test);
    const before = new Sharing().absorb(this.now);
    this.visit(yes, into);
    const after = this.now;
    this.now = before;
    this.visit(no, into);
    this.now.absorb(after);
  }

  /** An assertion reads its own thread's variables at each of its labels, and those of other threads anywhere. */
  private arrive(name: string, source: ts.Node): void {
    this.interleave();
    for (const { formula, labels } of this.now.stale.size > 0 ? this.unit.annotations : [])
      for (const { slot, column } of effectsOf(formula).mentions)
        if (slot && (column || (labels?.has(name) ?? true))) this.use(slot, source);
    for (const { body } of this.now.stale.size > 0 ? this.unit.routines : [])
      for (const { slot, column } of effectsOf(body).mentions) if (slot && column) this.use(slot, source);
  }

  /** The value of the last part is that of the whole. */
  private parts(node: Node, into?: Spot): void {
    const parts = partsOf(node);
    for (const [i, part] of parts.entries()) this.visit(part, i === parts.length - 1 ? into : undefined);
    if (node.kind === "everyThread") this.interleave();
  }

  private operation(node: Node, values: readonly Into[], into: Into): void {
    if (node.kind === "read" || node.kind === "write") checkPath(this.reader, node, this.elsewhere);
    if (node.kind === "read") this.read(node, [...values], into);
    else if (node.kind === "write") this.write(node, values, into);
    else if (node.kind === "bind") this.bind(node.holder, values[0], node.source);
    else if (node.kind === "event" && node.ends) this.arrive(IDLE, node.source);
    else if (node.kind === "apply")
      this.keep(into, node.operator, values, node.source, node.operator.key ?? this.turnOf(node.args[1]));
  }

  private visit(node: Node, target?: Spot): void {
    const into = isMutable(node.sort) ? target : undefined;
    if (node.kind === "loop") checkIteration(this.reader, node);
    if (node.kind === "call") this.call(node, into);
    else if (node.kind === "each") this.each(node, into);
    else if (node.kind === "if") this.branch(node, into);
    else if (node.kind === "label") this.arrive(node.name, node.source);
    else if (node.kind === "break") {
      this.leaving.set(node.id, this.now.absorb(this.leaving.get(node.id)));
      this.now = new Sharing();
    } else if (node.kind === "block") {
      this.parts(node);
      this.now.absorb(this.leaving.get(node.id));
      this.leaving.delete(node.id);
    } else if (["loop", "everyObject", "everyThread"].includes(node.kind)) this.repeat(node);
    else if (["sequence", "atomic", "view"].includes(node.kind)) this.parts(node, into);
    else this.given(node, partsOf(node), (values) => this.operation(node, values, into));
  }

  /** Follows initial values, a routine or a formula, from any state that is known so far. */
  follow(...nodes: readonly Node[]): void {
    this.now = new Sharing();
    if (!this.starting) this.interleave();
    for (const node of nodes) this.visit(node);
    this.interleave();
  }

  refuseChangesOfCopies(): void {
    for (const [{ source }, { holder, keys }] of this.changes) {
      const message = `\`${textOf(source).slice(0, 40)}\` changes in place a parameter, or a value that was taken from another place`;
      const hint = "Values are copied, so the original would not change. Change the original, or assign a new value.";
      if (keys.length >= (this.borrowed.get(holder) ?? Number.POSITIVE_INFINITY))
        this.reader.report("changes-an-alias", source, message, hint);
    }
  }
}

/** A specification is mathematics, so it is not warned of, and nor is a function that nothing calls. */
export function checkAliases(
  reader: Reader,
  unit: Unit,
  formulas: readonly { readonly word: string; readonly formula: Node }[],
): void {
  const elsewhere = unit.routines
    .flatMap(({ kind, body }) => (kind === "crash" ? [] : effectsOf(body).writes))
    .filter(({ holder }) => holder.kind === "slot" && holder.shared);
  const unused = new Walk(reader, unit, elsewhere, false);
  for (const node of unit.unused) unused.follow(node);
  const walk = new Walk(reader, unit, elsewhere, unit.role === "model");
  const stated = (initial: boolean): Node[] =>
    formulas.filter(({ word }) => ["axiom", "initially"].includes(word) === initial).map(({ formula }) => formula);
  walk.starting = true;
  walk.follow(...unit.start, ...stated(true));
  walk.starting = false;
  for (let known = -1; known < walk.threads.size; ) {
    known = walk.threads.size;
    walk.seen.clear();
    walk.follow(...unit.threadStart);
    for (const { body } of unit.routines) walk.follow(body);
  }
  walk.follow(...stated(false));
  for (const each of [unused, walk]) each.refuseChangesOfCopies();
}
