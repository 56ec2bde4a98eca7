// The queue of Michael and Scott (1996) is linearizable as a FIFO queue, and lock-free, for any number of threads.
// The labels are the line numbers of the paper's Figure 1.
import { abstraction, cas, forall, ghost, implies, invariant, linearizable, linearize } from "steplocal";
import { linearized, local, progress, prophecy, rank, resolve, self } from "steplocal";
import type { Nat, Tid } from "steplocal";
import * as Queue from "steplocal/specs/queue";
import type { Item } from "steplocal/specs/queue";

linearizable(Queue);
progress("lock-free");

class Node {
  value: Item | null = null;
  next: Node | null = null;
  /** The thread that made the node, until it links it. */
  owner: Tid | null = ghost(null);
  /** How many nodes were linked before it. */
  index: Nat = ghost(0);
}

const dummy = new Node();
let Head: Node = dummy;
let Tail: Node = dummy;
/** The end of the list, which Tail may lag behind. */
let last: Node = ghost(dummy);
/** Whether this thread's next test at D5 will succeed. */
let consistent: boolean = local(prophecy());

export function enqueue(value: Item): void {
  let node: Node, tail: Node, next: Node | null;
  invariant("E2..E13", () => node.owner === self);
  invariant("E3..E13", () => node.value === value);
  invariant("E5..E13", () => node.next === null);
  invariant("E6..E17", () => upTo(tail, Tail));
  // A link, once set, never changes.
  invariant("E7..E13", () => implies(next !== null, tail.next === next));
  invariant("E9", () => next === null);
  invariant("E13", () => next !== null);
  invariant("E17", () => tail.next === node);

  E1: {
    node = new Node();
    node.owner = self;
  }
  E2: node.value = value;
  E3: node.next = null;
  while (true) {
    E5: tail = Tail;
    E6: next = tail.next;
    E7: if (tail === Tail) {
      E8: if (next === null) {
        E9: if (cas(tail.next, next, node)) {
          node.owner = null;
          node.index = tail.index + 1;
          last = node;
          linearize();
          break;
        }
      } else {
        E13: cas(Tail, tail, next);
      }
    }
  }
  E17: cas(Tail, tail, node);
}

export function dequeue(): Item | null {
  let head: Node, tail: Node, next: Node | null, value: Item | null;
  invariant("D3..D13", () => upTo(head, Head));
  invariant("D4..D13", () => upTo(head, tail) && upTo(tail, Tail));
  // If head had no successor, it was the end of the list, and the tail read before cannot have been past it.
  invariant("D5..D13", () => (next === null ? head === tail : head.next === next));
  invariant("D7, D10", () => head === tail);
  invariant("D8", () => next === null);
  invariant("D10", () => next !== null);
  invariant("D12, D13", () => head !== tail);
  invariant("D13", () => value === next!.value);
  abstraction("D5", () => (next === null && consistent ? linearized(null) : !linearized()));

  while (true) {
    D2: head = Head;
    D3: tail = Tail;
    D4: {
      next = head.next;
      // The queue is empty now and may not be later, but only D5 decides whether this attempt is the last.
      if (next === null && consistent) linearize();
    }
    D5: {
      const same = head === Head;
      resolve(consistent, same);
      if (!same) continue;
    }
    D6: if (head === tail) {
      D7: if (next === null) {
        D8: return null;
      }
      D10: cas(Tail, tail, next);
    } else {
      D12: value = next!.value;
      D13: if (cas(Head, head, next!)) {
        linearize();
        break;
      }
    }
  }
  D20: return value;
}

/** The node is in the list, or was before Head passed it. */
function linked(node: Node): boolean {
  return node.owner === null;
}

/** Both are linked, and `a` is `b` or comes before it. */
function upTo(a: Node, b: Node): boolean {
  return linked(a) && linked(b) && a.index <= b.index;
}

// The linked nodes form one list, in the order of their indices.
invariant(() => forall((n: Node) => implies(linked(n), upTo(n, last) && (n.next === null) === (n === last))));
invariant(() => forall((m: Node, n: Node) => implies(linked(m) && m.next === n, linked(n) && n.index === m.index + 1)));
invariant(() => forall((m: Node, n: Node) => implies(linked(m) && linked(n) && m.index === n.index, m === n)));
// Head never passes Tail, and Tail lags by one node at most.
invariant(() => upTo(Head, Tail) && (Tail === last || Tail.next === last));

// A round that neither ends the loop nor meets interference helps Tail to catch up.
rank(() => Tail !== last);

// The queue holds the values of the nodes after Head.
abstraction(() => Queue.items.length === last.index - Head.index);
abstraction(() =>
  forall((n: Node) => implies(linked(n) && n.index > Head.index, Queue.items[n.index - Head.index - 1] === n.value)),
);
