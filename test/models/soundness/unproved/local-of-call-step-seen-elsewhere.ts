// A thread can be between the counter's effect and its return, with `taken` still false though the count has risen.
import { exists, invariant, local, of, type Tid, uses } from "steplocal";
import * as Counter from "../specs/ticket-counter.js";
import * as Code from "../specs/ticket-counter-code.js";

uses(Counter, Code);

let taken: boolean = local(false);
invariant(() => Counter.count === 0 || exists((t: Tid) => of(t, taken)));

export function take(): void {
  T1: {
    Counter.next();
    taken = true;
  }
  T2: return;
}
