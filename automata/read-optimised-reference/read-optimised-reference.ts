// A reference that keeps its value twice: in a cell that is made to persist, and in a cache that reads go to.
// Vindum and Birkedal, "Spirea", OOPSLA 2023, Figure 9. Each thread may own one, and nobody else touches it.
import { abstraction, advance, at, forall, ghost, implies, invariant, local, localOf, persistent, refines, requires, self, table } from "steplocal";
import type { Int, Table, Tid } from "steplocal";
import { B, Cell, fenceSync, type Message, P, S, word } from "steplocal/memory/views";
import * as Spec from "steplocal/specs/owned-reference";

refines(Spec);

/** The handle. The reference is usable if it has both cells, and recoverable if it has the first. */
let stored: Cell | null = local(persistent(null));
let cache: Cell | null = local(null);

let owner: Table<Cell, Tid | null> = ghost(table((_: Cell): Tid | null => null));

export function init(v: Int): void {
  let cell: Cell;
  invariant(() => stored === null);
  invariant("I2..I4", () => mine(cell) && cell.holds(word(v)));
  invariant("I3", () => cell.savedIn(B));
  invariant("I4", () => cell.savedIn(P));
  abstraction(() => at(Spec, "I1") && localOf<Int>(Spec.init, "v") === v);

  requires(stored === null);
  I1: cell = allocate(v);
  I2: cell.flush();
  I3: fenceSync();
  I4: {
    cache = allocate(v);
    stored = cell;
  }
}

export function read(): Int {
  invariant(() => cache !== null);
  abstraction(() => at(Spec, "R1"));

  requires(cache !== null);
  R1: return cache!.read();
}

export function write(w: Int): void {
  invariant(() => cache !== null);
  invariant("W2..W4", () => stored!.holds(word(w)));
  invariant("W3", () => stored!.savedIn(B));
  invariant("W4", () => stored!.savedIn(P));
  abstraction(() => at(Spec, "W1") && localOf<Int>(Spec.write, "w") === w && Spec.pending === w);

  requires(cache !== null);
  W1: stored!.write(w);
  W2: stored!.flush();
  W3: fenceSync();
  W4: cache!.write(w);
}

export function recover(): void {
  let v: Int;
  invariant(() => stored !== null && cache === null);
  abstraction("C1", () => at(Spec, "C1"));
  abstraction("C2", () => at(Spec, "C2") && v === Spec.value && v === Spec.pending);

  requires(stored !== null && cache === null);
  C1: {
    v = stored!.read();
    advance("C1", v);
  }
  C2: cache = allocate(v);
}

function allocate(v: Int): Cell {
  const cell = new Cell(v);
  owner.set(cell, self);
  return cell;
}

function mine(cell: Cell): boolean {
  return owner.get(cell) === self && cell.exists() && cell.seenIn(S);
}

invariant(() => implies(stored !== null, mine(stored!) && stored!.survives(P)));
invariant(() => implies(cache !== null, stored !== null && cache !== stored && mine(cache!)));
invariant("idle, R1, C1, C2", () => implies(stored !== null, stored!.savedIn(P)));
abstraction(() => implies(cache !== null, cache!.holds(word(Spec.value))));
abstraction(() => forall((m: Message) => implies(stored !== null && stored.mayPersist(m), m.value === word(Spec.value) || m.value === word(Spec.pending))));
abstraction("idle, R1", () => implies(cache !== null, Spec.pending === Spec.value));
abstraction("idle", () => at(Spec, "idle"));
