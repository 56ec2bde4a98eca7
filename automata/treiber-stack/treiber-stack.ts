// Treiber's stack (1986) is linearizable as a LIFO stack, and lock-free, for any number of threads.
import { abstraction, cas, forall, ghost, implies, invariant, linearizable, linearize, progress, self } from "steplocal";
import type { Tid } from "steplocal";
import * as Stack from "steplocal/specs/stack";
import type { Item } from "steplocal/specs/stack";

linearizable(Stack);
progress("lock-free");

class Node {
  next: Node | null = null;
  /** The thread that made the node, until it publishes it. */
  owner: Tid | null = ghost(self);
  /** The items under the node when it was published. */
  below: Item[] = ghost([]);

  constructor(readonly item: Item) {}
}

let top: Node | null = null;

export function push(item: Item): void {
  let node: Node, seen: Node | null;
  // Two threads' nodes have different owners, so nobody else writes to this one.
  invariant("P2..P4", () => node.owner === self && node.item === item);
  invariant("P4", () => node.next === seen);

  P1: node = new Node(item);
  while (true) {
    P2: seen = top;
    P3: node.next = seen;
    P4: if (cas(top, seen, node)) {
      node.owner = null;
      node.below = contents(seen);
      linearize();
      return;
    }
  }
}

export function pop(): Item | null {
  let seen: Node | null, next: Node | null;
  invariant("Q2..Q4", () => seen !== null && published(seen));
  // A published node never changes, even once it is popped. This is what rules out ABA.
  invariant("Q3", () => seen!.next === next);

  while (true) {
    Q1: {
      seen = top;
      if (seen === null) {
        linearize();
        return null;
      }
    }
    Q2: next = seen.next;
    Q3: if (cas(top, seen, next)) {
      linearize();
      Q4: return seen.item;
    }
  }
}

function published(node: Node | null): boolean {
  return node === null || node.owner === null;
}

/** The stack whose top is `node`. The ghost field stands in for a walk down the list. */
function contents(node: Node | null): Item[] {
  return node === null ? [] : [...node.below, node.item];
}

invariant(() => published(top));
invariant(() => forall((n: Node) => implies(published(n), published(n.next) && n.below === contents(n.next))));

abstraction(() => Stack.items === contents(top));
