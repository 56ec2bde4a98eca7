// Treiber's stack with explicit free and reuse, protected by one hazard pointer per thread (Michael, 2004), with a seeded bug: there are no hazard pointers, which gives ABA.
import { cas, choose, forall, linearizable, tabulate, waitFor, type Sort, } from "steplocal";
import * as Stack from "steplocal/specs/stack";
import type { Item } from "steplocal/specs/stack";

linearizable(Stack);

type Addr = Sort<"Addr">;
let used: Record<Addr, boolean> = tabulate(() => false);
let value: Record<Addr, Item | null> = tabulate(() => null);
let next: Record<Addr, Addr | null> = tabulate(() => null);
let top: Addr | null = null;

function malloc(): Addr {
  atomic: {
    waitFor(!forall((a: Addr) => used[a]));
    const a = choose((a: Addr) => !used[a]);
    used[a] = true;
    return a;
  }
}

export function push(item: Item): void {
  let node: Addr, seen: Addr | null;
  P1: node = malloc();
  P2: value[node] = item;
  while (true) {
    P3: seen = top;
    P4: next[node] = seen;
    P5: if (cas(top, seen, node)) return;
  }
}

export function pop(): Item | null {
  let seen: Addr | null, succ: Addr | null, item: Item | null;
  while (true) {
    Q1: seen = top;
    if (seen === null) return null;
    Q4: succ = next[seen];
    Q5: if (cas(top, seen, succ)) break;
  }
  Q6: item = value[seen];
  Q10: used[seen] = false;
  return item;
}
