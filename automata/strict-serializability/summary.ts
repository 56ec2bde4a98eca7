// Every trace of steplocal/specs/strict-serializability is strictly serializable: its conflict graph has no cycle.
// That automaton forgets the committed transactions. The simulation says what it remembers of the paths through them.
import { abstraction, forall, implies, invariant, refines } from "steplocal";
import type { Tid } from "steplocal";
import * as Graph from "steplocal/specs/conflict-graph";
import type { Txn } from "steplocal/specs/conflict-graph";
import { prs, pws, rs, status, wp, ws } from "steplocal/specs/strict-serializability";
import type { Loc } from "steplocal/specs/strict-serializability";

export * from "steplocal/specs/strict-serializability";

refines(Graph);

// Nothing is left of a transaction that has ended.
invariant(() => forall((t: Tid, u: Tid) => implies(wp[t][u], status[u] !== "finished")));
invariant(() => forall((t: Tid, v: Loc) =>
  implies(status[t] === "finished", !rs[t][v] && !ws[t][v] && !prs[t][v] && !pws[t][v])));
// Whichever of the two commits first, a reader has an edge to a writer that is still running.
invariant(() => forall((t: Tid, u: Tid, v: Loc) => implies(t !== u && rs[u][v] && ws[t][v], wp[t][u])));

abstraction(() => forall((t: Tid) => Graph.started[t] === (status[t] !== "finished")));
abstraction(() => forall((t: Tid, v: Loc) => Graph.reads[t][v] === rs[t][v] && Graph.writes[t][v] === ws[t][v]));

/** What the state knows of a path from u's transaction to the committed `c`. */
function remembers(u: Tid, c: Txn): boolean {
  return (
    // It foresees each action that would give `c` an edge to a running transaction: a first action, a read, a write.
    status[u] === "pending" &&
    forall((v: Loc) => implies(c.writes[v], prs[u][v])) &&
    forall((v: Loc) => implies(c.reads[v] || c.writes[v], pws[u][v])) &&
    // If `c` has an edge to t, or gets one when t commits, the path goes on to t. For t = u, that forbids the commit.
    forall((t: Tid) => implies(Graph.sources[t].get(c), wp[t][u])) &&
    forall((t: Tid, v: Loc) => implies((c.reads[v] || c.writes[v]) && ws[t][v], wp[t][u]))
  );
}

// An invalid transaction never commits, so its paths do not matter. The quantifiers are nested for the solver's sake:
// gathered in front, they leave the commit undecided under most seeds.
abstraction(() => forall((u: Tid, a: Txn) =>
  implies(status[u] !== "invalid" && Graph.targets[u].get(a),
    forall((c: Txn) => implies(Graph.path(a, c), remembers(u, c))))));
