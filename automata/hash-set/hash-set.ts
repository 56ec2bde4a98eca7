// A hash set with linear probing is linearizable and wait-free, for any capacity and hash function.
// The algorithm is challenge 3 of VerifyThis 2022; the proof follows Schellhorn, Bodenmüller and Reif, 2025.
import { abstraction, arbitrary, at, axiom, exists, forall, implies, initially, invariant } from "steplocal";
import { linearizable, linearize, old, progress, rank, rely } from "steplocal";
import type { Nat } from "steplocal";
import * as Bounded from "steplocal/specs/set";
import type { Elem } from "steplocal/specs/set";

linearizable(Bounded);
progress("wait-free");

declare function hash(e: Elem, size: Nat): Nat;
axiom(() => forall((e: Elem, size: Nat) => implies(size > 0, hash(e, size) < size)));

let ar: (Elem | null)[] = arbitrary();
initially(() => ar.length > 0 && forall((i: Nat) => implies(i < ar.length, ar[i] === null)));

export function insert(e: Elem): boolean {
  let size: Nat, start: Nat, n: Nat, seen: Elem | null;
  invariant("I02..I08", () => size === ar.length);
  invariant("I03..I08", () => start === hash(e, size) && n < size);
  invariant("I03..I07", () => probed(start, n, e));
  invariant("I04, I06, I07", () => implies(seen !== null, ar[n] === seen));
  invariant("I06, I07", () => seen !== null);
  invariant("I05", () => seen === null);
  invariant("I07", () => seen !== e);
  invariant("I08", () => n === start || probed(start, n, e));
  rank("I03..I08", () => (at("I08") && n === start ? 0 : unprobed(start, n, size)));

  I01: size = ar.length;
  I02: {
    start = hash(e, size);
    n = start;
  }
  do {
    I03: {
      seen = ar[n];
      if (seen === e) linearize(true);
    }
    I04: if (seen === null) {
      // This variant of CAS yields the slot's value afterwards.
      I05: atomic: {
        if (ar[n] === null) ar[n] = e;
        seen = ar[n];
        if (seen === e) linearize(true);
      }
    }
    I06: if (seen === e) return true;
    I07: n = (n + 1) % size;
    I08: if (n === start) break;
  } while (true);
  I09: linearize(false);
  I10: return false;
}

export function member(e: Elem): boolean {
  let size: Nat, start: Nat, n: Nat, seen: Elem | null;
  invariant("M02..M06", () => size === ar.length);
  invariant("M03..M06", () => start === hash(e, size) && n < size);
  invariant("M03..M05", () => probed(start, n, e));
  invariant("M04, M05", () => implies(seen !== null, ar[n] === seen));
  invariant("M05", () => seen !== null && seen !== e);
  invariant("M06", () => n === start || probed(start, n, e));
  rank("M03..M06", () => (at("M06") && n === start ? 0 : unprobed(start, n, size)));

  M01: size = ar.length;
  M02: {
    start = hash(e, size);
    n = start;
  }
  while (true) {
    M03: {
      seen = ar[n];
      // Any later would be too late: another thread could insert e in between.
      if (seen === e || seen === null || (n + 1) % size === start) linearize();
    }
    M04: if (seen === e || seen === null) return seen === e;
    M05: n = (n + 1) % size;
    M06: if (n === start) return false;
  }
}

/** Slot `i` lies on the probe path from `start` up to, not including, `end`. */
function between(start: Nat, i: Nat, end: Nat): boolean {
  return end < start ? i < end || start <= i : start <= i && i < end;
}

/** How many slots lie from `n` round to `start`. */
function unprobed(start: Nat, n: Nat, size: Nat): number {
  return n < start ? start - n : start + size - n;
}

/** Every slot on that path holds some other element than `e`. */
function probed(start: Nat, end: Nat, e: Elem): boolean {
  return forall((i: Nat) => implies(i < ar.length && between(start, i, end), ar[i] !== null && ar[i] !== e));
}

invariant(() => ar.length > 0);
// No free slot and no second copy lies between an element's hash and its place.
invariant(() => forall((i: Nat, e: Elem) => implies(i < ar.length && ar[i] === e, probed(hash(e, ar.length), i, e))));

rely(() => ar.length === old(ar).length);
rely(() => forall((i: Nat) => implies(i < ar.length && old(ar)[i] !== null, ar[i] === old(ar)[i])));

abstraction(() => forall((e: Elem) => Bounded.set.has(e) === exists((i: Nat) => i < ar.length && ar[i] === e)));
