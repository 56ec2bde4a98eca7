/**
 * The values of constants and uninterpreted functions that the axioms allow. A function has infinitely many entries,
 * so a world holds only those that some run has asked for, and is kept if the axioms let it be filled in further.
 */
import * as B from "../../core/logic/build.js";
import { containsSort, mapOf, type Sort, type TableSort, tupleOf } from "../../core/logic/sort.js";
import { unfolder } from "../../core/logic/substitute.js";
import { type FunctionSymbol, freeInAll, subterms, type Term, type Variable } from "../../core/logic/term.js";
import type { Theory } from "../../core/program/program.js";
import { type Addressing, Unit } from "./code.js";
import { shuffle } from "./dice.js";
import { Doubt, type Instance, product, upTo, wrap } from "./instance.js";
import { solutions } from "./loops.js";
import { COST } from "./work.js";

interface Entry {
  readonly table: number;
  readonly key: number;
}

/** How many values are tried, in all, for the entries that no run has asked for. */
const FILLING_BUDGET = 2000;
const MAX_FILLED = 200;
const MAX_WORLDS = 100_000;
/** Quantifiers are not taken as far as an argument beyond this. */
const MAX_REACH = 10_000;

function appliesFunction(term: Term): boolean {
  return [...subterms([term])].some((part) => part.op === "apply");
}

function canBeRenamed(sort: Sort): boolean {
  return containsSort(sort, (part) => part.kind === "opaque" && !part.heap);
}

export class Worlds {
  readonly addressing: Addressing;
  /** The sorts of a world's items: the constants, then the functions as maps. */
  readonly sorts: readonly Sort[];
  readonly constants: readonly Variable[];
  readonly functions: readonly FunctionSymbol[];
  /** The constants that are objects. They are the first of their classes. */
  readonly objects: readonly Variable[];
  /** What kept `all` from giving every world, or from being sure of one. */
  doubt = 0;
  private readonly asked = new Map<string, Entry>();
  private readonly chooseConstants: (thread: number, emit: () => boolean) => void;
  private readonly axioms: readonly (() => number)[];
  private budget = 0;
  private isFrugal = false;

  /** Only what `terms` and the axioms mention is given values. */
  constructor(
    private readonly instance: Instance,
    theory: Theory,
    terms: readonly Term[],
  ) {
    const unfold = unfolder();
    const axioms = theory.axioms.map((axiom) => unfold(axiom.term));
    const mentioned = freeInAll([...terms, ...axioms]);
    this.constants = theory.constants.filter((v) => mentioned.has(v) || theory.objects.includes(v));
    this.functions = theory.functions.map(B.functionSymbol);
    this.objects = theory.objects;
    this.sorts = [
      ...this.constants.map((v) => v.declared),
      ...this.functions.map((f) => mapOf(tupleOf(f.parameters), f.result)),
    ];
    instance.world = new Int32Array(this.sorts.length);
    this.addressing = {
      read: (v) => (this.constants.includes(v) ? `R.world[${this.constants.indexOf(v)}]` : "0"),
      column: () => undefined,
      tableOf: (symbol) => this.constants.length + this.functions.indexOf(symbol),
    };
    const objects = theory.objects.map((v, i) => {
      const earlier = theory.objects.slice(0, i).filter((other) => other.sort === v.sort);
      return B.eq(v, B.element(v.sort as Sort & { kind: "opaque" }, earlier.length));
    });
    const conditions = [...objects, ...axioms.filter((axiom) => !appliesFunction(axiom))];
    const unit = new Unit(instance, this.addressing, {});
    const choose = unit.define(["emit"], (code) =>
      solutions(code, { picks: this.constants, fresh: new Map(), conditions }, this.constants, () => {
        for (const [i, v] of this.constants.entries()) code.line(`R.world[${i}]=${code.stored(v)};`);
        code.line(`if((R.doubt|${Doubt.quantifier})===${Doubt.quantifier}&&emit())return;`);
      }),
    );
    const rest = axioms
      .filter(appliesFunction)
      .map((axiom) => unit.define([], (code) => code.line(`return ${code.value(axiom)};`)));
    [this.chooseConstants, ...this.axioms] = unit.link<() => number>([choose, ...rest]) as [() => number];
  }

  /** How many entries runs have asked for. */
  get entries(): number {
    return this.asked.size;
  }

  /** Notes an entry, and those that a renaming of opaque values can make of it. */
  private readonly ask = (table: number, key: number): void => {
    const { instance } = this;
    const { parameters } = this.functions[table - this.constants.length]!;
    const choices = parameters.map((sort, i) => {
      const value = instance.tuples.get(key, i + 1);
      if (sort.kind === "int" && Math.abs(value) < MAX_REACH)
        instance.reach = Math.max(instance.reach, Math.abs(value) + 1);
      return canBeRenamed(sort) && instance.isFinite(sort) ? instance.values(sort) : [value];
    });
    for (const other of [key, ...product(choices).map((args) => instance.tuples.record([0, ...args]))])
      this.asked.set(`${table} ${other}`, { table, key: other });
  };

  /** Whether the entries that were asked for stay the same under every renaming. */
  get symmetric(): boolean {
    return this.functions.every((f) =>
      f.parameters.every((sort) => !canBeRenamed(sort) || this.instance.isFinite(sort)),
    );
  }

  /**
   * The worlds, as tuples, in a random order if the instance has dice. It gives up after `tries` entries.
   * From then on, the entries that they lack are noted as they are asked for.
   */
  all(most: number = MAX_WORLDS, tries: number = Infinity): number[] {
    const { instance } = this;
    const found: number[] = [];
    const asked = [...this.asked.values()];
    // A relation that holds of as little as the axioms allow, such as the least quorums, is rare among all.
    const { dice } = instance;
    this.isFrugal = dice !== undefined && dice(3) > 0;
    if (dice) shuffle(dice, asked);
    const others = this.sorts
      .flatMap((sort, table) =>
        table < this.constants.length ? [] : instance.values((sort as TableSort).index).map((key) => ({ table, key })),
      )
      .filter(({ table, key }) => !this.asked.has(`${table} ${key}`))
      .slice(0, MAX_FILLED);
    instance.onMissing = () => undefined;
    let left = tries;
    const vary = (i: number): boolean => {
      if (left-- < 0) return true;
      if (i < asked.length) return this.tryValues(asked[i]!, () => vary(i + 1));
      this.budget = FILLING_BUDGET;
      if (this.axioms.length === 0 || this.canFill(others, 0)) found.push(instance.tuples.list([...instance.world]));
      if (found.length >= MAX_WORLDS || this.budget < 0) this.doubt |= Doubt.collections;
      return found.length >= most;
    };
    instance.world.fill(0);
    instance.doubt = 0;
    this.chooseConstants(0, () => {
      const { doubt } = instance;
      const done = this.isConsistent() && vary(0);
      instance.doubt = doubt;
      return done;
    });
    this.doubt |= instance.doubt;
    instance.onMissing = this.ask;
    return found;
  }

  /** Whether no axiom is certainly false, whatever the entries that are still missing. */
  private isConsistent(): boolean {
    return this.axioms.every((axiom) => {
      this.instance.doubt = 0;
      this.instance.spend(COST.call);
      const holds = axiom() === 1;
      this.doubt |= this.instance.doubt & Doubt.quantifier;
      return holds || (this.instance.doubt & (Doubt.entry | Doubt.growth)) !== 0;
    });
  }

  /** Whether no axiom depends on an entry that is still missing, or on a value beyond the bounds. */
  private isCertain(): boolean {
    this.instance.doubt = 0;
    return this.axioms.every((axiom) => axiom() === 1) && this.instance.doubt === 0;
  }

  private canFill(entries: readonly Entry[], i: number): boolean {
    if (i === entries.length) {
      if (!this.isCertain()) this.doubt |= Doubt.quantifier;
      return true;
    }
    return this.budget-- > 0 && this.tryValues(entries[i]!, () => this.canFill(entries, i + 1));
  }

  /** Gives an entry each value that the axioms allow, until `then` is true. */
  private tryValues({ table, key }: Entry, then: () => boolean): boolean {
    const { instance } = this;
    const { result } = this.functions[table - this.constants.length]!;
    const before = instance.world[table]!;
    const allows = (value: number): boolean => {
      instance.round(COST.slow);
      instance.world[table] = instance.store(before, key, wrap(value));
      return this.isConsistent();
    };
    if (!instance.isFinite(result)) this.doubt |= Doubt.numbers;
    let values = instance.values(result).filter(allows);
    if (values.length === 0 && result.kind === "int") {
      // The axioms ask for a larger number, as a recursive definition does.
      const beyond = upTo(Math.min(instance.extent.largest, FILLING_BUDGET) + 1);
      const first = beyond.flatMap((n) => (result.natural ? [n] : [n, -n])).find(allows);
      values = first === undefined ? [] : [first];
    }
    const shift = this.isFrugal && result.kind === "bool" ? 0 : (instance.dice?.(values.length) ?? 0);
    const done = values.some((_, i) => {
      instance.world[table] = instance.store(before, key, wrap(values[(i + shift) % values.length]!));
      return then();
    });
    instance.world[table] = before;
    return done;
  }
}
