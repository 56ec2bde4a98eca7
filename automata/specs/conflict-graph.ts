// Strict serializability by its definition: the graph of the committed transactions has no cycle.
// A transaction is one thread's actions up to and including its next commit or abort. A read is global unless its own
// transaction wrote that location earlier. There is an edge from a committed transaction A to another one, B, if
//   1. A globally reads v before B commits, and B writes v;
//   2. A writes v, and commits before a global read of v by B;
//   3. A and B write a common location, and A commits first; or
//   4. A commits before B's first action.
// These are the conflicts and the real-time order of section 2 of Emmi, Majumdar and Manevich, "Parameterized
// verification of transactional memories", PLDI 2010. The numbers below mark where each kind of edge is recorded.
// The graph grows for ever. Prove an algorithm against ./strict-serializability.ts, which keeps only a summary of it.
import { allocated, exists, external, forall, implies, invariant, requires, self, table, tabulate } from "steplocal";
import type { Sort, Table, Tid } from "steplocal";

export type Loc = Sort<"Loc">;
type Locs = Record<Loc, boolean>;
type Txns = Table<Txn, boolean>;

/** A committed transaction, with its global reads and its writes. */
export class Txn {
  constructor(readonly reads: Locs, readonly writes: Locs) {}
}

function noLocs(): Locs {
  return tabulate((_: Loc) => false);
}
function noTxns(): Txns {
  return table((_: Txn) => false);
}
function meets(a: Locs, b: Locs): boolean {
  return exists((v: Loc) => a[v] && b[v]);
}

/** The graph: its nodes, its edges, and their reflexive and transitive closure. */
export let committed: Txns = noTxns();
export let edges: Table<Txn, Txns> = table((_: Txn) => noTxns());
export let paths: Table<Txn, Txns> = table((_: Txn) => noTxns());

/** Each thread's unfinished transaction: whether it has taken an action, its global reads, and its writes. */
export let started: Record<Tid, boolean> = tabulate((_: Tid) => false);
export let reads: Record<Tid, Locs> = tabulate((_: Tid) => noLocs());
export let writes: Record<Tid, Locs> = tabulate((_: Tid) => noLocs());
/** The committed transactions from which, and to which, it will have an edge if it commits. */
export let sources: Record<Tid, Txns> = tabulate((_: Tid) => noTxns());
export let targets: Record<Tid, Txns> = tabulate((_: Tid) => noTxns());

export function edge(a: Txn, c: Txn): boolean {
  return edges.get(a).get(c);
}
export function path(a: Txn, c: Txn): boolean {
  return paths.get(a).get(c);
}
/** A path will lead from `a` to this thread's transaction. */
function before(a: Txn): boolean {
  return exists((last: Txn) => path(a, last) && sources[self].get(last));
}
/** A path will lead from this thread's transaction to `c`. */
function after(c: Txn): boolean {
  return exists((first: Txn) => targets[self].get(first) && path(first, c));
}

/** Records an edge to this thread's transaction from each of these that has committed by now. */
function follow(these: Txns): void {
  sources[self] = table((a: Txn) => sources[self].get(a) || (committed.get(a) && these.get(a)));
}

function begin(): void {
  if (!started[self]) follow(committed); // 4
  started[self] = true;
}

function end(): void {
  started[self] = false;
  reads[self] = noLocs();
  writes[self] = noLocs();
  sources[self] = noTxns();
  targets[self] = noTxns();
}

export const read = external((v: Loc) => {
  begin();
  if (writes[self][v]) return;
  reads[self][v] = true;
  follow(table((a: Txn) => a.writes[v])); // 2
});

export const write = external((v: Loc) => {
  begin();
  writes[self][v] = true;
});

export const commit = external(() => {
  begin();
  follow(table((a: Txn) => meets(a.reads, writes[self]))); // 1, if the reader commits first
  follow(table((a: Txn) => meets(a.writes, writes[self]))); // 3
  // The only condition of any action: the new node closes no cycle.
  requires(!exists((a: Txn) => before(a) && after(a)));
  const b = new Txn(reads[self], writes[self]);
  committed.set(b, true);
  edges = table((a: Txn) =>
    table((c: Txn) => edge(a, c) || (sources[self].get(a) && c === b) || (a === b && targets[self].get(c))),
  );
  paths = table((a: Txn) =>
    table((c: Txn) => path(a, c) || ((a === b || before(a)) && (c === b || after(c)))),
  );
  targets = tabulate((u: Tid) =>
    table((c: Txn) => targets[u].get(c) || (c === b && meets(reads[u], writes[self]))), // 1, if the writer does
  );
  end();
});

export const abort = external(() => {
  end();
});

// `path` is a partial order that includes every edge. So the edges form no cycle, however `paths` was computed.
invariant(() => forall((a: Txn, c: Txn) => implies(edge(a, c), a !== c && path(a, c))));
invariant(() => forall((a: Txn, b: Txn) =>
  implies(path(a, b), forall((c: Txn) => implies(path(b, c), path(a, c))))));
invariant(() => forall((a: Txn, c: Txn) => implies(path(a, c) && path(c, a), a === c)));
invariant(() => forall((a: Txn) => path(a, a)));

// The tables hold nothing of an object that is yet to be made.
invariant(() => committed.every((is, a) => is === allocated(a)));
invariant(() => edges.every((row, a) => row.every((is, c) => implies(is, allocated(a) && allocated(c)))));
invariant(() => paths.every((row, a) => row.every((is, c) => implies(is, allocated(a) && allocated(c)))));
invariant(() => forall((t: Tid) => sources[t].every((is, a) => implies(is, allocated(a)))));
invariant(() => forall((t: Tid) => targets[t].every((is, c) => implies(is, allocated(c)))));
