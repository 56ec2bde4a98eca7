// A lock passes the persist order on: z persists only after both x and y. These two need not persist together.
// The example is from Raad, Lahav and Vafeiadis, OOPSLA 2020, as in Vindum and Birkedal, "Spirea", OOPSLA 2023, Section 6.2.
// The assertions here rest on the lock's specification, and on which cell is the lock.
import { assert, forall, implies, internal, invariant, requires, self, volatile } from "steplocal";
import { Am, B, Cell, crashed, F, fence, type Message, P, S, untouched, type View, word } from "steplocal/memory/views";
import { flushed, holder } from "steplocal/specs/view-lock";
import { acquire, current, make, release } from "../crash-aware-lock/spin-lock.js";

const x = new Cell(0);
const y = new Cell(0);
const z = new Cell(0);
/** The lock of both sides, once it is made. */
let shared: Cell | null = volatile(null);

export const start = internal(() => {
  requires(!crashed && shared === null);
  shared = make();
});

export function left(lock: Cell): void {
  invariant(() => lock === shared);
  invariant("L1..L5", () => holder === self);
  invariant("L2, L3", () => x.shows(S, word(1)));
  invariant("L3, L4", () => y.shows(S, word(1)));
  invariant("L4", () => x.persistsAs(B, word(1)));
  invariant("L5", () => bothIn(B));
  invariant("L5.*", () => bothIn(F));
  requires(lock === shared);
  acquire(lock);
  L1: x.write(1);
  L2: y.write(1);
  L3: x.flush();
  L4: y.flush();
  L5: fence();
  release(lock);
}

export function right(lock: Cell): void {
  invariant(() => lock === shared);
  invariant("R1..R2", () => holder === self);
  invariant("R1, R2.*", () => guarded(F));
  invariant("R2", () => bothIn(F));
  requires(lock === shared);
  acquire(lock);
  R1: if (x.read() === 1) {
    R2: z.write(1);
  }
  release(lock);
}

export function recover(): void {
  invariant("C2, C3", () => x.shows(S, word(1)) && y.shows(S, word(1)));
  requires(crashed);
  C1: if (z.read() === 1) {
    C2: assert(x.read() === 1);
    C3: assert(y.read() === 1);
  }
}

function bothIn(view: View): boolean {
  return x.persistsAs(view, word(1)) && y.persistsAs(view, word(1));
}

/** What the lock protects: once x is written, both writes are in the view. */
function guarded(view: View): boolean {
  return bothIn(view) || forall((m: Message) => implies(x.has(m), m.value.number !== 1));
}

invariant(() => shared === current && shared !== x && shared !== y && shared !== z && implies(crashed, shared === null));
invariant("recover.*", () => crashed);
invariant(() => x.survives(P) && y.survives(P) && z.survives(P) && x.onlyWritten(word(1)) && y.onlyWritten(word(1)));
invariant(() => implies(holder === null && !crashed, guarded(flushed)));
invariant(() => implies(shared === null, untouched() && (crashed || x.holds(word(0)))));
invariant(() => forall((m: Message) => implies(z.has(m) && m.value.number === 1, bothIn(Am.get(m)))));
