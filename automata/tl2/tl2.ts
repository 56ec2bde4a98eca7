// TL2 is strictly serializable: a transaction locks what it wrote, then validates its reads and commits in one step.
// Dice, Shalev and Shavit, "Transactional locking II", 2006, as modelled by Emmi, Majumdar and Manevich,
// "Parameterized verification of transactional memories", 2010.
// It has no assertions. `steplocal infer tl2` finds those in tl2.inferred.ts.
import { equal, exists, external, internal, refines, requires, self, tabulate } from "steplocal";
import type { Tid } from "steplocal";
import * as SS from "steplocal/specs/strict-serializability";
import type { Loc, Locs } from "steplocal/specs/strict-serializability";

refines(SS);

/** `finished` is also the status of a transaction that is running normally. */
type Status = "finished" | "aborted";

export let status: Record<Tid, Status> = tabulate((_: Tid): Status => "finished");
/** What each transaction has read, written and locked. */
export let rs: Record<Tid, Locs> = tabulate((_: Tid) => SS.none());
export let ws: Record<Tid, Locs> = tabulate((_: Tid) => SS.none());
export let ls: Record<Tid, Locs> = tabulate((_: Tid) => SS.none());
/** What others have overwritten while it ran. This stands for the comparison of version numbers. */
export let ms: Record<Tid, Locs> = tabulate((_: Tid) => SS.none());

/** Aborts the other writers of what this transaction has read. They keep their locks. */
function evictWriters(): void {
  const victims: Record<Tid, boolean> = tabulate((u: Tid) => u !== self && SS.meets(ws[u], rs[self]));
  status = tabulate((u: Tid): Status => (victims[u] ? "aborted" : status[u]));
  rs = tabulate((u: Tid) => (victims[u] ? SS.none() : rs[u]));
  ws = tabulate((u: Tid) => (victims[u] ? SS.none() : ws[u]));
}

/** Tells every running transaction what this one has written. */
function publish(): void {
  ms = tabulate((u: Tid) => (exists((v: Loc) => rs[u][v] || ws[u][v]) ? SS.union(ms[u], ws[self]) : ms[u]));
}

function reset(): void {
  status[self] = "finished";
  rs[self] = SS.none();
  ws[self] = SS.none();
  ls[self] = SS.none();
  ms[self] = SS.none();
}

export const read = external((v: Loc) => {
  requires(status[self] === "finished" && (!ms[self][v] || ws[self][v]));
  if (!ws[self][v]) rs[self][v] = true;
});

export const write = external((v: Loc) => {
  requires(status[self] === "finished");
  ws[self][v] = true;
});

export const lock = internal((v: Loc) => {
  requires(status[self] === "finished" && ws[self][v]);
  status = tabulate((u: Tid): Status => (u !== self && ls[u][v] ? "aborted" : status[u]));
  ls[self][v] = true;
});

export const commit = external(() => {
  requires(status[self] === "finished" && !SS.meets(rs[self], ms[self]) && equal(ls[self], ws[self]));
  evictWriters();
  publish();
  reset();
});

export const abort = external(() => {
  reset();
});
