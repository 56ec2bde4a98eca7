// The library counts flush-optimal markers where the paper queues them. Here both run in step, on seeded random runs.
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { TID } from "../../dist/core/logic/sort.js";
import { SELF } from "../../dist/core/program/program.js";
import { Evaluator } from "../../dist/search/values/evaluate.js";
import { writeModel } from "../support/models.js";

const CELLS = [0, 1, 2];
const THREADS = [0, 1];

const product = (ranges) => ranges.reduce((all, range) => all.flatMap((head) => range.map((n) => [...head, n])), [[]]);
const upTo = (last) => Array.from({ length: last + 1 }, (_, n) => n);
const writesIn = (entries) => entries.filter((entry) => "value" in entry);

/** Figure 1 and section 4.2 of Khyzha and Lahav. An instruction says whether it could be taken. */
class Paper {
  stored = CELLS.map(() => 0);

  constructor() {
    this.crash();
  }

  crash() {
    this.queues = CELLS.map(() => []);
    this.active = CELLS.map(() => THREADS.map(() => null));
    this.blocks = 0;
    return true;
  }

  read(_, x, value) {
    return value === (writesIn(this.queues[x]).at(-1)?.value ?? this.stored[x]);
  }

  write(t, x, value) {
    return this.queues[x].push({ value, block: this.active[x][t] }) > 0;
  }

  swap(t, x, value) {
    return this.read(t, x, value) && this.write(t, x, value + 1);
  }

  fl(_, x) {
    return this.queues[x].length === 0;
  }

  fo(t, x) {
    return this.queues[x].push({ marker: t }) > 0;
  }

  sf(t) {
    return this.lsf(t, CELLS);
  }

  lsf(t, cells) {
    return cells.every((x) => this.queues[x].every((entry) => entry.marker !== t));
  }

  begin(t, cells) {
    if (cells.some((x) => this.active[x][t] !== null)) return false;
    for (const x of cells) this.active[x][t] = this.blocks;
    this.blocks++;
    return true;
  }

  end(t, cells) {
    for (const x of cells) this.active[x][t] = null;
    return true;
  }

  /** The lengths of the prefixes that can persist in one step. */
  prefixes() {
    return product(this.queues.map((queue) => upTo(queue.length))).filter((lengths) => {
      const gone = writesIn(CELLS.flatMap((x) => this.queues[x].slice(0, lengths[x])));
      const left = writesIn(CELLS.flatMap((x) => this.queues[x].slice(lengths[x])));
      const held = [...this.active.flat(), ...left.map(({ block }) => block)];
      return gone.every(({ block }) => block === null || !held.includes(block));
    });
  }

  persist(lengths) {
    for (const x of CELLS)
      this.stored[x] = writesIn(this.queues[x].splice(0, lengths[x])).at(-1)?.value ?? this.stored[x];
  }

  writesAhead(x, position) {
    return writesIn(this.queues[x].slice(0, Math.max(0, position))).length;
  }

  /** The library's state that stands for this one. */
  image() {
    const newest = (x, t) => this.queues[x].findLastIndex((entry) => entry.marker === t);
    return {
      stored: this.stored,
      queue: this.queues.map(writesIn),
      awaited: CELLS.map((x) => THREADS.map((t) => this.writesAhead(x, newest(x, t)))),
      open: this.active,
    };
  }
}

const { automaton, theory } = loadModel(
  writeModel(`
    import { Cell, lsfence, sfence } from "steplocal/memory/psc";
    import { beginBlock, endBlock } from "steplocal/memory/psc-blocks";
    const a = new Cell(0), b = new Cell(0), c = new Cell(0);
    export const read = internal((x: Cell, value: Int) => waitFor(x.read() === value));
    export const write = internal((x: Cell, value: Int) => x.write(value));
    export const swap = internal((x: Cell, value: Int) => waitFor(x.cas(value, value + 1)));
    export const fl = internal((x: Cell) => x.flush());
    export const fo = internal((x: Cell) => x.flushOpt());
    export const sf = internal(() => sfence());
    export const lsf = internal((cells: Cell[]) => lsfence(cells));
    export const begin = internal((cells: Cell[]) => beginBlock(cells));
    export const end = internal((cells: Cell[]) => endBlock(cells));`),
);
const evaluator = new Evaluator({ size: (sort) => (sort === TID ? THREADS : CELLS).length, numbers: [] });

function encode(sort, it) {
  if (sort.kind === "int") return BigInt(it);
  if (sort.kind === "opaque") return { kind: "element", sort, index: it };
  if (sort.kind === "list") return { kind: "list", items: it.map((item) => encode(sort.item, item)) };
  return { kind: "table", sort, entries: it.map((entry, i) => [encode(sort.index, i), encode(sort.entry, entry)]) };
}

function decode(value) {
  if (typeof value === "bigint") return Number(value);
  if (value.kind === "list") return value.items.map(decode);
  if (value.kind === "table")
    return value.entries.toSorted(([a], [b]) => a.index - b.index).map(([, it]) => decode(it));
  const fields = value.fields.map(decode);
  if (value.sort.form === "option") return fields[0] ?? null;
  return Object.fromEntries(value.sort.variants[0].fields.map(({ name }, i) => [name, fields[i]]));
}

class Library {
  state = new Map(theory.objects.map((object, i) => [object, encode(object.sort, i)]));

  constructor() {
    this.update(automaton.start.values, new Map(this.state));
  }

  update(values, before) {
    for (const [v, term] of values) this.state.set(v, evaluator.evaluate(term, before));
  }

  /** If the step is enabled, a function that takes it. */
  enabled(name, thread, ...args) {
    const { parameters, pre, gstep } = automaton.steps.find((step) => step.name === name);
    const before = new Map([...this.state, ...parameters.map((v, i) => [v, encode(v.sort, args[i])])]);
    before.set(SELF, encode(TID, thread));
    return evaluator.evaluate(pre, before) ? () => this.update(gstep, before) : undefined;
  }

  image() {
    const field = (name) => decode([...this.state].find(([v]) => v.name === `Cell.${name}`)[1]);
    return Object.fromEntries(["stored", "queue", "awaited", "open"].map((name) => [name, field(name)]));
  }
}

const [thread, cell, value] = [THREADS, CELLS, [0, 1, 2]].map((options) => fc.constantFrom(...options));
const cells = fc.subarray(CELLS, { minLength: 1 });
const weighted = (weight, name, ...args) => ({ weight, arbitrary: fc.tuple(fc.constant(name), thread, ...args) });
const move = fc.oneof(
  weighted(20, "write", cell, value),
  weighted(8, "fo", cell),
  weighted(10, "begin", cells),
  weighted(10, "end", cells),
  weighted(6, "persistBlocks", fc.nat()),
  weighted(4, "persist", cell),
  weighted(3, "read", cell, value),
  weighted(3, "swap", cell, value),
  weighted(3, "fl", cell),
  weighted(3, "sf"),
  weighted(3, "lsf", cells),
  weighted(1, "crash"),
);

/** Random moves seldom weave the writes of two blocks together, so each run starts by doing that. */
const woven = fc
  .tuple(cells, cells, fc.array(fc.tuple(fc.constant("write"), thread, cell, value), { maxLength: 5 }), cells, fc.nat())
  .map(([first, second, writes, ended, pick]) => [
    ["begin", 0, first],
    ["begin", 1, second],
    ...writes,
    ["end", 0, CELLS],
    ["end", 1, ended],
    ["persistBlocks", 0, pick],
  ]);

/** Both can persist the same writes. They then persist one choice of them. */
function persistSome(paper, library, pick, seen) {
  const cutOf = (lengths) => CELLS.map((x) => paper.writesAhead(x, lengths[x]));
  const prefixes = paper.prefixes();
  const cuts = product(paper.queues.map((queue) => upTo(writesIn(queue).length + 1)));
  const allowed = cuts.filter((cut) => library.enabled("persistBlocks", 0, cut));
  expect(new Set(allowed.map(String))).toEqual(new Set(prefixes.map(cutOf).map(String)));
  const blocksIn = (cut) => CELLS.flatMap((x) => writesIn(paper.queues[x]).slice(0, cut[x])).map((w) => w.block);
  const least = (cut) => allowed.filter((other) => other.every((n, x) => n <= cut[x])).length === 2;
  if (allowed.some((cut) => least(cut) && new Set(blocksIn(cut)).size > 1)) seen.add("interleaved writes");

  const lengths = prefixes[pick % prefixes.length];
  library.enabled("persistBlocks", 0, cutOf(lengths))();
  paper.persist(lengths);
}

/** Markers at the front of a queue persist unseen, so an instruction that would wait for them is as good as enabled. */
function dropLeadingMarkers(paper) {
  const lengths = paper.queues.map((queue) => [...queue, {}].findIndex((entry) => !("marker" in entry)));
  expect(paper.prefixes()).toContainEqual(lengths);
  paper.persist(lengths);
}

function takeStep(paper, library, name, t, args) {
  if (["fl", "sf", "lsf", "persist"].includes(name)) dropLeadingMarkers(paper);
  const take = library.enabled(name, t, ...args);
  take?.();
  if (name !== "persist") expect(take !== undefined, name).toBe(paper[name](t, ...args));
  else {
    expect(take !== undefined).toBe(paper.queues[args[0]][0]?.block === null);
    if (take) paper.persist(CELLS.map((x) => Number(x === args[0])));
  }
  return take !== undefined;
}

test("the library has the steps of the paper's rules, and no others", () => {
  const seen = new Set();
  const run = (start, rest) => {
    const [paper, library] = [new Paper(), new Library()];
    for (const [name, t, ...args] of [...start, ...rest]) {
      if (name === "persistBlocks") persistSome(paper, library, args[0], seen);
      else seen.add(`${name} ${takeStep(paper, library, name, t, args) ? "taken" : "blocked"}`);
      expect(library.image()).toEqual(paper.image());
    }
  };
  fc.assert(fc.property(woven, fc.array(move, { minLength: 20, maxLength: 20 }), run), { seed: 1, numRuns: 200 });
  const guarded = ["read", "swap", "fl", "sf", "lsf", "begin", "persist"];
  const cases = [
    ...guarded.flatMap((name) => [`${name} taken`, `${name} blocked`]),
    "crash taken",
    "interleaved writes",
  ];
  expect(cases.filter((it) => !seen.has(it))).toEqual([]);
});
