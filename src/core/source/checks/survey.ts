/**
 * Follows an automaton's code through all its calls, and gives two things without making any term: a graph of what
 * each value depends on, and for each routine an outline of what its paths touch and do.
 */
import type { Sort } from "../../logic/sort.js";
import { effectsOfCallee } from "../effects.js";
import { type Holder, isHolder, type Node, type Of, operandsOf, partsOf, type Slot, VOID } from "../tree.js";
import type { ts } from "../typescript.js";

/** A value, a variable of the state, or the fact that control gets somewhere. */
export class Cell {
  readonly from: Cell[] = [];
  readonly into: Cell[] = [];
  /** Whether it differs with the variable of a quantifier around it. */
  varies = false;
  /** The ghost that it reads, the variable that it stands for, or the test that it is. */
  ghost?: string;
  slot?: Slot;
  test?: Located;

  constructor(...from: readonly (Cell | undefined)[]) {
    this.add(...from);
  }

  add(...from: readonly (Cell | undefined)[]): void {
    for (const cell of from.filter((it) => it !== undefined)) {
      this.from.push(cell);
      cell.into.push(this);
      this.varies ||= cell.varies;
    }
  }
}

export function reach(seeds: Iterable<Cell>, way: "from" | "into"): Set<Cell> {
  const reached = new Set(seeds);
  for (const cell of reached) for (const next of cell[way]) reached.add(next);
  return reached;
}

export interface Located {
  readonly source: ts.Node;
  /** The call in the routine's own text that led into the definition where this is. */
  readonly caller?: ts.Node;
}

/** A use of a value. A prophecy's outcome must be real, though it serves the proof alone. */
export interface Sink extends Located {
  readonly use: "real" | "outcome" | "assert" | "proof";
  readonly what: string;
  readonly value?: Cell;
  readonly control?: Cell;
}

export interface Touch extends Located {
  readonly kind: "touch";
  readonly slot: Slot;
  readonly cell: Cell;
  readonly writes: boolean;
  /** Whether it is part of making an object. */
  readonly making: boolean;
  /** Whether it is of another thread's copy. */
  readonly elsewhere: boolean;
  /** Whether only the proof can name the variable so, as with `localOf`. */
  readonly forProof?: boolean;
  /** Absent unless it is of real shared state that other threads can reach. */
  readonly access?: "one" | "many";
}

export type Event =
  | Touch
  | { readonly kind: "if"; readonly yes: Outline; readonly no: Outline }
  | { readonly kind: "block"; readonly id: number; readonly body: Outline }
  | { readonly kind: "break"; readonly id: number }
  | { readonly kind: "loop"; readonly body: Outline }
  | ({ readonly kind: "atomic"; readonly body: Outline; readonly library?: string; readonly many: boolean } & Located)
  | ({ readonly kind: "ranges"; readonly sort: Sort; readonly cell: Cell } & Located)
  | ({ readonly kind: "label" | "shows" | "ends" | "requires" | "guard" } & Located);
export type Outline = readonly Event[];

type Found = Cell | undefined;

function merged(cells: readonly Found[]): Found {
  const present = cells.filter((cell) => cell !== undefined);
  return present.length < 2 ? present[0] : new Cell(...present);
}

/** Whether all that is evaluated for it is ghost code, unless that has a real effect. */
function isProof(node: Node): boolean {
  const target = node.kind === "bind" ? node.holder : node.kind === "write" ? node.path.root : undefined;
  if (target) return "ghost" in target && target.ghost === true;
  return node.kind === "claim" ? node.role === "assert" : ["abstract", "hint", "lemma", "view"].includes(node.kind);
}

export class Survey {
  readonly sinks: Sink[] = [];
  readonly ghosts: Cell[] = [];
  /** What matters even if nothing uses it: a value with a side condition, and the call of a library. */
  readonly demands: { readonly value?: Cell; readonly control?: Cell; readonly isCall?: boolean }[] = [];
  readonly slots = new Map<Slot, Cell>();
  private readonly locals = new Map<Holder, Found>();
  private out: Event[] = [];
  /** What decides that the code in hand runs: the tests around it, and those of the jumps that would have left it. */
  private tests: Found;
  private readonly jumps = new Map<number, Found>();
  private caller: ts.Node | undefined;
  private repeated = false;
  private quantified = false;
  private views = 0;
  private proving = false;

  outline(node: Node): Outline {
    return this.apart(() => this.visit(node));
  }

  private apart(fill: () => unknown): Outline {
    const outer = this.out;
    const inner: Event[] = [];
    this.out = inner;
    fill();
    this.out = outer;
    return inner;
  }

  private get control(): Found {
    return merged([this.tests, ...this.jumps.values()]);
  }

  private cellOf(slot: Slot): Cell {
    if (!this.slots.has(slot)) this.slots.set(slot, Object.assign(new Cell(), { slot }));
    return this.slots.get(slot)!;
  }

  private ghost(name: string, ...from: readonly Found[]): Cell {
    this.ghosts.push(Object.assign(new Cell(...from), { ghost: name }));
    return this.ghosts.at(-1)!;
  }

  private all(nodes: readonly Node[]): Found {
    return merged(nodes.map((node) => this.visit(node)));
  }

  private sink(use: Sink["use"], what: string, source: ts.Node, value?: Cell): void {
    this.sinks.push({ use, what, source, value, control: this.control, caller: this.caller });
  }

  private touch(
    { source, path, many }: Pick<Of<"read">, "source" | "path" | "many">,
    slot: Slot,
    cell: Cell,
    writes: boolean,
    varies: boolean,
  ): void {
    const seen = slot.shared && !slot.ghost && !path.unseen && !path.forProof && slot.origin !== "allocated";
    const access = seen ? (many || varies || this.repeated ? "many" : "one") : undefined;
    this.out.push({
      kind: "touch",
      slot,
      cell,
      writes,
      access,
      source,
      caller: this.caller,
      elsewhere: this.views > 0,
      making: path.unseen === true,
      forProof: path.forProof,
    });
  }

  private get(holder: Holder, operands: Found, forProof = false): Found {
    if (holder.kind !== "slot") return merged([forProof ? this.ghost(holder.name) : this.locals.get(holder), operands]);
    const cell = holder.ghost || forProof ? this.ghost(holder.variable.short, operands) : new Cell(operands);
    cell.add(this.cellOf(holder));
    return Object.assign(cell, { varies: operands?.varies === true });
  }

  private put(holder: Holder, value: Found, source: ts.Node): void {
    if (holder.kind !== "slot") {
      this.locals.set(holder, holder.kind === "local" && holder.ghost ? this.ghost(holder.name, value) : value);
      return;
    }
    this.cellOf(holder).add(new Cell(value, this.control));
    if (!holder.ghost && !holder.adapts) this.sink("real", `the change of \`${holder.variable.short}\``, source, value);
  }

  private bind(root: Holder, value: Found, source: ts.Node): void {
    this.put(root, value, source);
    if (root.kind === "slot")
      this.touch({ source, path: { root, steps: [] }, many: false }, root, this.cellOf(root), true, false);
  }

  private write(node: Of<"write"> & Node): Found {
    const root = node.path.root as Holder;
    const operands = this.all(partsOf(node));
    const result = node.change.result && this.get(root, operands);
    const old = root.kind === "local" ? merged([this.locals.get(root), this.control]) : undefined;
    this.put(root, merged([operands, old]), node.source);
    if (root.kind === "slot") this.touch(node, root, this.cellOf(root), true, false);
    return result;
  }

  private call({ callee, args, source }: Of<"call">): Found {
    const values = args.map((arg) => this.visit(arg));
    const { caller, control } = this;
    if (callee.body.kind === "atomic" && callee.body.library)
      for (const value of [undefined, ...values]) this.demands.push({ value, control, isCall: true });
    for (const [i, parameter] of callee.parameters.entries()) this.bind(parameter, values[i], source);
    if (callee.kind === "definition") this.caller ??= source;
    const { proving } = this;
    // The side conditions of a function with real effects are real, whatever becomes of its result.
    this.proving &&= callee.kind !== "procedure" && effectsOfCallee(callee).slots.every(({ ghost }) => ghost);
    const result = this.visit(callee.body);
    [this.caller, this.proving] = [caller, proving];
    return result;
  }

  private branch({ test, yes, no }: Of<"if">): Found {
    const decided = this.visit(test);
    const { tests } = this;
    this.tests = merged([
      tests,
      decided && Object.assign(new Cell(decided), { test: { source: test.source, caller: this.caller } }),
    ]);
    const values: Found[] = [decided];
    const side = (node: Node): Outline => this.apart(() => values.push(this.visit(node)));
    const event = { kind: "if", yes: side(yes), no: side(no) } as const;
    // Under a quantifier, each side is taken for some value.
    if (this.quantified) this.out.push(...event.yes, ...event.no);
    else if (event.yes.length + event.no.length > 0) this.out.push(event);
    this.tests = tests;
    return merged(values);
  }

  /**
   * Code runs a callback again and again, as far as its domain and its own results say. A formula looks once at what
   * does not depend on its variables.
   */
  private bound(locals: readonly Holder[], domain: Node, body?: Node, runs: Of<"each">["runs"] = "formula"): Found {
    const { repeated, quantified, tests } = this;
    for (const local of locals) this.locals.set(local, Object.assign(new Cell(), { varies: true }));
    [this.repeated, this.quantified] = [repeated || runs !== "formula", true];
    const goesOn = new Cell(this.visit(domain));
    for (const { sort } of locals)
      this.out.push({ kind: "ranges", sort, cell: goesOn, source: domain.source, caller: this.caller });
    this.tests = new Cell(tests, goesOn);
    const result = new Cell(goesOn, body && this.visit(body));
    if (runs !== "all") goesOn.add(result);
    this.tests = tests;
    [this.repeated, this.quantified] = [repeated, quantified];
    return Object.assign(result, { varies: quantified });
  }

  private visit(node: Node): Found {
    const { proving } = this;
    this.proving ||= isProof(node);
    const found = this.follow(node);
    this.proving = proving;
    if (proving && node.kind === "read") this.sink("proof", "the proof", node.source, found);
    const operators = node.kind === "apply" ? [node.operator] : "path" in node ? node.path.steps : [];
    const mayFail =
      node.kind === "choose" ? node.witness : operators.some(({ domain }) => domain?.holds && !domain.evident);
    if (proving || !mayFail) return found;
    const changed = node.kind === "write" ? (node.path.root as Holder) : undefined;
    const value = changed ? this.locals.get(changed) : new Cell(found);
    if (changed?.kind !== "slot") this.demands.push({ value, control: this.control });
    return changed ? found : value;
  }

  private follow(node: Node): Found {
    const { source } = node;
    const here = { source, caller: this.caller };
    switch (node.kind) {
      case "read": {
        const { root, forProof } = node.path;
        const operands = this.all(operandsOf(node.path));
        // That a new object differs from the others says nothing about them.
        const isFresh = root.kind === "slot" && root.origin === "allocated" && node.path.unseen;
        const cell = isFresh ? new Cell() : isHolder(root) ? this.get(root, operands, forProof) : operands;
        if (root.kind === "slot") this.touch(node, root, cell!, false, operands?.varies === true);
        return cell;
      }
      case "write":
        return this.write(node);
      case "bind":
        return void this.bind(node.holder, this.visit(node.value), source);
      case "if":
        return this.branch(node);
      case "sequence": {
        const last = node.items.map((item) => this.visit(item)).at(-1);
        return node.sort === VOID ? undefined : last;
      }
      case "call":
        return this.call(node);
      case "each":
        return merged([this.all(node.operands), this.bound(node.bound, node.domain, node.body, node.runs)]);
      case "choose":
        return node.origin === "fresh" ? new Cell(this.visit(node.such)) : this.bound([node.bound], node.such);
      case "everyObject":
        return void this.bound([node.bound], node.domain, node.body, "all");
      case "view": {
        const known = this.ghosts.length;
        const thread = node.thread && this.visit(node.thread);
        this.views++;
        const value = merged([thread, this.visit(node.body)]);
        this.views--;
        return this.ghost(this.ghosts[known]?.ghost ?? source.getText(), value);
      }
      case "block":
        this.out.push({ kind: "block", id: node.id, body: this.outline(node.body) });
        return void this.jumps.delete(node.id);
      case "break":
        this.jumps.set(node.id, this.control);
        if (!this.quantified) this.out.push({ kind: "break", id: node.id });
        return undefined;
      case "loop":
        this.out.push({ kind: "loop", body: this.apart(() => this.all(partsOf(node))) });
        return void this.sink("real", "the loop", source);
      case "label":
        this.out.push({ kind: "label", ...here });
        return void this.sink("real", "the label", source);
      case "atomic": {
        let value: Found;
        const body = this.apart(() => (value = this.visit(node.body)));
        this.out.push({
          kind: "atomic",
          body,
          library: node.library,
          many: this.repeated,
          source,
          caller: node.library ? undefined : this.caller,
        });
        return value;
      }
      case "claim": {
        const value = this.visit(node.formula);
        if (node.role === "assert" || node.role === "promised") this.sink("assert", "an assert", source, value);
        else {
          this.sink("real", "the guard", source, value);
          this.out.push({ kind: node.role === "requires" ? "requires" : "guard", ...here });
        }
        return value;
      }
      case "event":
        this.sink("real", "the return", source, this.all(node.args));
        return void this.out.push({ kind: node.ends ? "ends" : "shows", ...here });
      case "resolve": {
        // A guess that its own outcome depended on could be impossible, and would rule the run out.
        const outcome = this.visit(node.actual);
        this.sink("outcome", "the outcome of a prophecy", source, outcome);
        return void this.bind(node.prophecy, outcome, source);
      }
      case "abstract":
      case "hint":
      case "lemma":
        return void this.sink("proof", "the proof", source, this.all(partsOf(node)));
      case "self":
      case "apply":
      case "everyThread":
        return this.all(partsOf(node));
    }
  }
}
