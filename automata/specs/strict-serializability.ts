// Strict serializability: in every trace of this automaton, the committed transactions can be put in an order that
// respects their conflicts and real time. A thread runs one transaction after another. The study strict-serializability
// proves this against ./conflict-graph.ts. That the automaton also has every such trace is tested, and not proved.
// Guerraoui, Henzinger and Singh, "Completeness and nondeterminism in model checking transactional memories", 2008,
// in the form of Emmi, Majumdar and Manevich, "Parameterized verification of transactional memories", PLDI 2010.
// Two rules differ from that paper's appendix, which as printed accepts traces that are not serializable: a reader
// follows those for whom that read is prohibited, and an invalid transaction stays so until it aborts.
import { exists, external, requires, self, tabulate } from "steplocal";
import type { Sort, Tid } from "steplocal";

export type Loc = Sort<"Loc">;
/** A set of locations. */
export type Locs = Record<Loc, boolean>;
/** `pending`: it must be ordered before a transaction that has committed. `invalid`: it can only abort. */
export type Status = "finished" | "started" | "pending" | "invalid";

export function none(): Locs {
  return tabulate((_: Loc) => false);
}
export function union(a: Locs, b: Locs): Locs {
  return tabulate((v: Loc) => a[v] || b[v]);
}
export function meets(a: Locs, b: Locs): boolean {
  return exists((v: Loc) => a[v] && b[v]);
}

export let status: Record<Tid, Status> = tabulate((_: Tid): Status => "finished");
/** What each transaction has read, other than from its own writes, and what it has written. */
export let rs: Record<Tid, Locs> = tabulate((_: Tid) => none());
export let ws: Record<Tid, Locs> = tabulate((_: Tid) => none());
/** The prohibited reads and writes: they make the transaction invalid. */
export let prs: Record<Tid, Locs> = tabulate((_: Tid) => none());
export let pws: Record<Tid, Locs> = tabulate((_: Tid) => none());
/** The weak predecessors. `wp[t][u]`: if both commit, u must be ordered before t. */
export let wp: Record<Tid, Record<Tid, boolean>> = tabulate((_: Tid) => tabulate((_: Tid) => false));

/** A transaction's first action puts it after all that has committed, and so after every pending transaction. */
function begin(): void {
  if (status[self] === "finished") {
    wp[self] = tabulate((u: Tid) => wp[self][u] || status[u] === "pending");
    status[self] = "started";
  }
}

function end(): void {
  status[self] = "finished";
  rs[self] = none();
  ws[self] = none();
  prs[self] = none();
  pws[self] = none();
  wp = tabulate((t: Tid) => tabulate((u: Tid) => t !== self && u !== self && wp[t][u]));
}

export const read = external((v: Loc) => {
  if (ws[self][v]) return;
  begin();
  rs[self][v] = true;
  if (prs[self][v]) status[self] = "invalid";
  wp = tabulate((t: Tid) =>
    tabulate((u: Tid) => wp[t][u] || (t === self ? u !== self && prs[u][v] : u === self && ws[t][v])),
  );
});

export const write = external((v: Loc) => {
  begin();
  ws[self][v] = true;
  if (pws[self][v]) status[self] = "invalid";
  wp[self] = tabulate((u: Tid) => wp[self][u] || (u !== self && (rs[u][v] || pws[u][v])));
});

export const commit = external(() => {
  requires(status[self] !== "invalid" && !wp[self][self]);
  // The predecessors now come before a committed transaction, and take over what it must not be preceded by.
  status = tabulate((u: Tid): Status =>
    !wp[self][u] ? status[u] : status[u] === "invalid" || meets(ws[u], ws[self]) ? "invalid" : "pending",
  );
  prs = tabulate((u: Tid) => (wp[self][u] ? union(prs[u], union(prs[self], ws[self])) : prs[u]));
  pws = tabulate((u: Tid) => (wp[self][u] ? union(union(pws[u], pws[self]), union(ws[self], rs[self])) : pws[u]));
  // Whoever must follow this transaction must follow its predecessors.
  wp = tabulate((t: Tid) =>
    tabulate((u: Tid) => wp[t][u] || (wp[self][u] && (wp[t][self] || meets(ws[t], ws[self])))),
  );
  end();
});

export const abort = external(() => {
  end();
});
