// A Michael-Scott queue that is safe across crashes with no recovery code. It follows the Coq development of Vindum and
// Birkedal, "Spirea", OOPSLA 2023. No access meets a vanished cell or a cell of the wrong shape. The specification says
// what `dequeue` may return, and when a queue must survive. It is not a durable FIFO queue: a crash can part `head` from
// `tail` for good.
import { abstraction, forall, ghost, implies, invariant, local, persistent, refines, requires, table } from "steplocal";
import type { Int, Nat, Table } from "steplocal";
import { Am, B, Cell, F, Fm, fence, type Message, to, type Value, type View } from "steplocal/memory/views";
import * as Spec from "steplocal/specs/per-item-queue";
import { good } from "steplocal/specs/per-item-queue";

refines(Spec);

export type Queue = { readonly head: Cell; readonly tail: Cell };

/** Clients know a queue by the number that `make` gave it. They may use any whose two ends have not vanished. */
let queues: Queue[] = persistent([]);
/** The queues that this thread has made since the last crash. */
let own: Set<Nat> = local(new Set());

// head → node → link → node → link → … → nil. A node holds an item and its link; nil holds no pointer.

export function make(): Nat {
  let node: Cell, head: Cell, tail: Cell;
  invariant("M2, M3", () => is(node, "sentinel") && node.survives(F));
  invariant("M3..M7", () => is(head, "end"));
  invariant("M4..M7", () => is(tail, "end"));
  invariant("M5, M6", () => head.survives(B));
  invariant("M6", () => tail.survives(B));
  invariant("M7", () => head.survives(F) && tail.survives(F));

  node = newNode(0, "sentinel");
  M2: {
    head = new Cell(0, node, "atomic");
    role.set(head, "end");
  }
  M3: {
    tail = new Cell(0, node, "atomic");
    role.set(tail, "end");
  }
  M4: head.flush();
  M5: tail.flush();
  M6: fence();
  M7: atomic: {
    own.add(queues.length);
    queues.push({ head, tail });
    return queues.length - 1;
  }
}

export function enqueue(id: Nat, item: Int): void {
  let queue: Queue, node: Cell, last: Cell, link: Cell, next: Cell;
  invariant(() => isQueue(queue) && good(item));
  invariant("E2..E7", () => is(node, "node") && node.survives(F));
  invariant("E3", () => isNode(last) && last.exists());
  invariant("E4..E6", () => is(link, "link"));
  invariant("E5", () => is(next, "node") || is(next, "nil"));

  requires(good(item));
  queue = open(id);
  node = newNode(item, "node");
  E2: last = follow(queue.tail);
  E3: link = follow(last);
  while (true) {
    E4: next = follow(link);
    E5: {
      const { pointer } = next.load("atomic");
      if (pointer !== null) {
        link = pointer;
        continue;
      }
    }
    E6: if (link.compareAndSwap(to(next), to(node))) break;
  }
  E7: queue.tail.store(to(node), "atomic");
}

export function dequeue(id: Nat): Int | null {
  let queue: Queue, first: Cell, link: Cell, next: Cell, content: Value;
  invariant(() => isQueue(queue));
  invariant("D2", () => isNode(first) && first.exists());
  invariant("D3", () => is(link, "link"));
  invariant("D4", () => is(next, "node") || is(next, "nil"));
  invariant("D5, D6", () => is(next, "node"));
  invariant("D5..D7", () => good(content.number));
  // The enqueuer's flush of the node arrives in B. The fence orders it before the CAS that makes `head` point there.
  invariant("D4, D5", () => next.survives(B));
  invariant("D6", () => next.survives(F));

  queue = open(id);
  while (true) {
    D1: first = follow(queue.head);
    D2: link = follow(first);
    D3: next = follow(link);
    D4: {
      content = next.load("atomic");
      if (content.pointer === null) return null;
    }
    D5: fence();
    D6: if (queue.head.compareAndSwap(to(first), to(next))) break;
  }
  D7: return content.number;
}

function newNode(item: Int, as: Role): Cell {
  invariant(() => as === "sentinel" || (as === "node" && good(item)));
  return fresh(item, fresh(0, fresh(0, undefined, "nil"), "link"), as);
}

function fresh(number: Int, pointer: Cell | undefined, as: Role): Cell {
  let cell: Cell;
  invariant("F1", () => fits(as, { number, pointer: pointer ?? null }));
  invariant("F1", () => pointer === undefined || (pointer.exists() && pointer.survives(F)));
  invariant("F2, F3", () => is(cell, as));
  invariant("F3", () => cell.survives(B));

  F1: {
    cell = new Cell(number, pointer, "atomic");
    role.set(cell, as);
  }
  F2: cell.flush();
  F3: fence();
  return cell;
}

function follow(cell: Cell): Cell {
  return cell.load("atomic").pointer!;
}

// What the flushes and the fence of `make` are for: a later write of the same thread persists only if both ends do.
// These three operations are no part of the algorithm. They make such a write, and show in traces what it means.

/** The cell that was written last by `publish`. It is never flushed. */
let note: Cell | null = persistent(null);

export function publish(id: Nat): void {
  invariant(() => own.has(id));
  abstraction(() => Spec.published.has(id));

  requires(own.has(id));
  P1: atomic: {
    note = new Cell(id);
    role.set(note, "note");
  }
}

export function lookUp(): Nat | null {
  L1: atomic: return note !== null && note.exists() ? note.read() : null;
}

export function survived(id: Nat): boolean {
  abstraction(() => Spec.argument === id);

  V1: atomic: return usable(id);
}

function usable(id: Nat): boolean {
  return id < queues.length && queues[id].head.exists() && queues[id].tail.exists();
}

function open(id: Nat): Queue {
  atomic: {
    requires(usable(id));
    return queues[id];
  }
}

// The proof

/** A sentinel is the node without an item that a queue starts with; `head` and `tail` are its ends. */
type Role = "unused" | "end" | "sentinel" | "node" | "link" | "nil" | "note";

let role: Table<Cell, Role> = ghost(table((_: Cell): Role => "unused"));

function is(cell: Cell, as: Role): boolean {
  return role.get(cell) === as && cell.exists();
}

function isNode(cell: Cell): boolean {
  return role.get(cell) === "node" || role.get(cell) === "sentinel";
}

function isQueue({ head, tail }: Queue): boolean {
  return is(head, "end") && is(tail, "end");
}

/** If `view` persists, both ends of the queue survive. */
function safeIn(id: Int, view: View): boolean {
  return 0 <= id && id < queues.length && queues[id].head.survives(view) && queues[id].tail.survives(view);
}

/** What a cell of this role may hold. */
function fits(as: Role, { number, pointer }: Value): boolean {
  if (pointer === null) return as === "nil" || (as === "note" && number >= 0);
  if (as === "end") return isNode(pointer);
  if (as === "link") return role.get(pointer) === "node" || role.get(pointer) === "nil";
  return role.get(pointer) === "link" && (as === "sentinel" || (as === "node" && good(number)));
}

invariant(() => queues.every(({ head, tail }) => role.get(head) === "end" && role.get(tail) === "end"));
invariant(() => forall((m: Message) => fits(role.get(m.cell), m.value)));
// A pointer persists only after what it points to, and whoever acquires it learns of that flush.
invariant(() => forall((m: Message) => implies(m.cell.has(m) && m.value.pointer !== null,
  m.value.pointer!.survives(Am.get(m)) && m.value.pointer!.survives(Fm.get(m)))));
invariant(() => note === null || role.get(note) === "note");
invariant(() => forall((id: Nat) => implies(own.has(id), safeIn(id, F))));

abstraction(() => Spec.made === queues.length && forall((id: Nat) => implies(Spec.recent.has(id), usable(id))));
abstraction(() => forall((m: Message) => implies(role.get(m.cell) === "note", Spec.published.has(m.value.number))));
abstraction(() => forall((m: Message) => implies(role.get(m.cell) === "note" && m.cell.has(m), safeIn(m.value.number, Am.get(m)))));
