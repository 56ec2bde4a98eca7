// TL2 with validation and commit as separate steps: lock, then validate, then commit.
// Dice, Shalev and Shavit, "Transactional locking II", 2006, as modelled by Emmi, Majumdar and Manevich,
// "Parameterized verification of transactional memories", 2010.
// That paper could not prove this form, which seems to need a statement about cycles of any length. A ghost clock
// avoids that. Two assertions are written here; `steplocal infer tl2-split` finds those in tl2-split.inferred.ts.
import { abstraction, exists, external, forall, ghost, implies, internal, invariant, refines, requires } from "steplocal";
import { equal, self, tabulate } from "steplocal";
import type { Nat, Tid } from "steplocal";
import * as SS from "steplocal/specs/strict-serializability";
import type { Loc, Locs } from "steplocal/specs/strict-serializability";

refines(SS);

/** `finished` is also the status of a transaction that is running normally. */
type Status = "finished" | "validated" | "aborted";

export let status: Record<Tid, Status> = tabulate((_: Tid): Status => "finished");
/** What each transaction has read, written and locked. */
export let rs: Record<Tid, Locs> = tabulate((_: Tid) => SS.none());
export let ws: Record<Tid, Locs> = tabulate((_: Tid) => SS.none());
export let ls: Record<Tid, Locs> = tabulate((_: Tid) => SS.none());
/** What others have overwritten while it ran. This stands for the comparison of version numbers. */
export let ms: Record<Tid, Locs> = tabulate((_: Tid) => SS.none());
/** How many validations there have been, and how many there were before each thread's last one. */
export let clock: Nat = ghost(0);
export let validatedAt: Record<Tid, Nat> = ghost(tabulate((_: Tid) => 0));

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

export const validate = internal(() => {
  requires(status[self] === "finished" && !SS.meets(rs[self], ms[self]) && equal(ls[self], ws[self]));
  evictWriters();
  status[self] = "validated";
  validatedAt[self] = clock;
  clock++;
});

export const commit = external(() => {
  requires(status[self] === "validated");
  publish();
  reset();
});

export const abort = external(() => {
  reset();
});

// Taking a lock aborts whoever held it.
invariant(() => forall((t: Tid, u: Tid, v: Loc) =>
  implies(ls[t][v] && ls[u][v] && t !== u, status[t] === "aborted" || status[u] === "aborted")));

// Validation fixes the serial order, so the validated transactions form no cycle of predecessors.
abstraction(() => forall((t: Tid, u: Tid) =>
  implies(status[t] === "validated" && status[u] === "validated" && SS.wp[t][u], validatedAt[u] < validatedAt[t])));
