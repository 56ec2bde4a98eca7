// The spin lock by itself, across crashes. Vindum and Birkedal, "Spirea", OOPSLA 2023, Section 6.2 and Appendix D.
// Threads call the lock in any order that its specification allows, and do as they like with the cell that it protects.
// The assertions here rest on steplocal/specs/view-lock, and on which cell is the lock.
import { abstraction, forall, implies, invariant, local, refines, requires, self, volatile } from "steplocal";
import type { Int, Tid } from "steplocal";
import { Cell, empty, fence, type Message, P, S, word } from "steplocal/memory/views";
import * as Spec from "steplocal/specs/crash-aware-lock";
import { crashResource, resource } from "steplocal/specs/crash-aware-lock";
import { holder, seen } from "steplocal/specs/view-lock";
import * as SpinLock from "./spin-lock.js";

refines(Spec);

const data = new Cell(0);
/** At the start and after each crash, one thread takes `data` and makes a lock for it. */
let maker: Tid | null = volatile(null);
let lock: Cell | null = volatile(null);
/** The value of `data`, while this thread holds the lock. */
let held: Int | null = local(null);

export function make(first: Int): Int {
  let found: Int;
  invariant(() => maker === self && lock === null && resource(first) && data.seenIn(S));
  invariant("M2, M3", () => crashResource(found));
  invariant("M3", () => data.holds(word(first)));
  abstraction(() => Spec.value === first);

  atomic: {
    requires(maker === null && resource(first));
    maker = self;
  }
  M1: found = data.read();
  M2: data.write(first);
  M3: atomic: lock = SpinLock.make();
  return found;
}

export function acquire(): Int {
  invariant(() => held === null);
  invariant("A3", () => holder === self && data.seenIn(S));
  abstraction("A3", () => free());

  const made = lock;
  requires(made !== null && held === null);
  SpinLock.acquire(made!);
  A3: {
    held = data.read();
    return held;
  }
}

export function write(next: Int): void {
  invariant(() => held !== null && crashResource(next));
  abstraction(() => Spec.value === next);

  requires(held !== null && crashResource(next));
  W1: {
    data.write(next);
    held = next;
  }
}

/** So that a thread has flushed writes to hand over. */
export function persist(): void {
  P1: data.flush();
  P2: fence();
}

export function release(): void {
  invariant(() => held === null && data.seenIn(S));
  abstraction(() => free());

  requires(held !== null && resource(held));
  held = null;
  SpinLock.release(lock!);
}

/** Nobody holds the specification's lock, and the resource is in place. */
function free(): boolean {
  return Spec.holder === null && resource(Spec.value) && data.holds(word(Spec.value));
}

invariant(() => lock === SpinLock.current && lock !== data);
invariant(() => data.survives(P) && forall((m: Message) => implies(m.cell === data, m.value.pointer === null && crashResource(m.value.number))));
invariant(() => implies(held !== null, holder === self && data.seenIn(S) && data.holds(word(held!))));
invariant(() => implies(holder === null && lock !== null, data.seenIn(seen)));
invariant(() => implies(maker === null, lock === null && data.seenIn(empty())));
abstraction(() => (Spec.holder === self) === (held !== null));
abstraction(() => implies(holder === null, Spec.holder === null && implies(lock !== null, free())));
abstraction("idle, P1, P2", () => implies(held !== null, Spec.value === held));
