// A Treiber stack that is safe across crashes with no recovery code. Vindum and Birkedal, "Spirea", OOPSLA 2023, Figure 10.
// No access meets a vanished cell or a cell of the wrong shape. The specification says what `pop` may return, and when
// a stack must survive. Nothing is claimed about order, or about which items a crash keeps.
import { abstraction, allocated, forall, ghost, implies, invariant, persistent, refines, requires, self, table } from "steplocal";
import type { Int, Nat, Table, Tid } from "steplocal";
import { Am, B, Cell, F, Fm, fence, fenceSync, latest, type Message, P, S, Sm, to, type Value } from "steplocal/memory/views";
import * as Spec from "steplocal/specs/per-item-stack";
import { good } from "steplocal/specs/per-item-stack";

refines(Spec);

/** Clients know a stack by the number that `make` gave it. They may use any whose top cell has not vanished. */
let tops: Cell[] = persistent([]);

// top → node → link → node → … → nil. A node holds an item and its link; nil holds no pointer.

export function make(): Nat {
  let nil: Cell, top: Cell;
  invariant("M2..M4", () => isNode(nil) && intact(nil) && nil.seenIn(S) && forall((c: Cell) => implies(isPart(c, nil), c === nil)));
  invariant("M3", () => nil.savedIn(B));
  invariant("M4", () => nil.savedIn(F));
  invariant("M5", () => isStack(top));

  M1: {
    nil = new Cell(0);
    seal(nil, "node", null);
  }
  M2: nil.flush();
  M3: fence();
  M4: {
    top = new Cell(0, nil, "atomic");
    role.set(top, "top");
  }
  M5: atomic: {
    tops.push(top);
    return tops.length - 1;
  }
}

export function push(stack: Nat, item: Int): void {
  let top: Cell, link: Cell, node: Cell, head: Cell;
  invariant(() => isStack(top) && good(item));
  invariant("U2..U8", () => mine(link) && link.seenIn(S));
  invariant("U3..U8", () => mine(node) && node !== link && node.holds({ number: item, pointer: link }) && node.seenIn(S));
  invariant("U4..U8", () => node.savedIn(B));
  invariant("U6..U8", () => link.holds(to(head)));
  invariant("U7", () => link.savedIn(B));
  invariant("U8", () => node.savedIn(F) && link.savedIn(F));

  requires(good(item));
  top = open(stack);
  U1: {
    link = new Cell(0);
    own(link);
  }
  U2: {
    node = new Cell(item, link);
    own(node);
  }
  U3: node.flush();
  while (true) {
    U4: head = top.load("atomic").pointer!;
    U5: link.store(to(head), "plain");
    U6: link.flush();
    U7: fence();
    // The CAS inherits the views of the message that it replaces, and those cover the rest of the list.
    U8: if (top.compareAndSwap(to(head), to(node))) {
      seal(link, "link", head);
      seal(node, "node", link);
      return;
    }
  }
}

export function pop(stack: Nat): Int | null {
  let top: Cell, head: Cell, first: Value, next: Cell;
  invariant(() => isStack(top));
  invariant("O2..O5", () => isNode(head));
  invariant("O2..O4", () => forall((c: Cell) => implies(isPart(c, head), intact(c) && c.seenIn(S))));
  invariant("O4..O6", () => good(first.number));
  invariant("O4", () => first.pointer !== null && role.get(first.pointer) === "link" && isTail(first.pointer, head));
  invariant("O5", () => isNode(next) && isTail(next, head));

  top = open(stack);
  while (true) {
    O1: head = top.load("atomic").pointer!;
    O2: fence();
    O3: {
      first = head.load("plain");
      if (first.pointer === null) return null;
    }
    O4: next = first.pointer.load("plain").pointer!;
    O5: if (top.compareAndSwap(to(head), to(next))) break;
  }
  O6: return first.number;
}

export function sync(stack: Nat): void {
  let top: Cell;
  invariant(() => isStack(top) && stack < tops.length && top === tops[stack]);
  invariant("Y2", () => top.survives(B));
  abstraction(() => Spec.argument === stack);

  top = open(stack);
  Y1: top.flush();
  Y2: fenceSync();
}

/** No part of the algorithm: it shows in traces whether the stack may be used. */
export function survived(stack: Nat): boolean {
  abstraction(() => Spec.argument === stack);

  V1: atomic: return usable(stack);
}

function usable(stack: Nat): boolean {
  return stack < tops.length && tops[stack].exists();
}

function open(stack: Nat): Cell {
  atomic: {
    requires(usable(stack));
    return tops[stack];
  }
}

// The proof

type Role = "unused" | "top" | "private" | "node" | "link";

let role: Table<Cell, Role> = ghost(table((_: Cell): Role => "unused"));
/** The thread that is about to push a private cell. */
let owner: Table<Cell, Tid | null> = ghost(table((_: Cell): Tid | null => null));
/** The last writes to nodes and links. Nobody writes those cells again, but a crash may go back to an earlier write. */
let final: Set<Message> = ghost(new Set());
/** The nodes and links of the list that starts at a node or link. */
let parts: Table<Cell, Table<Cell, boolean>> = ghost(table((_: Cell): Table<Cell, boolean> => table((_: Cell): boolean => false)));

function own(c: Cell): void {
  role.set(c, "private");
  owner.set(c, self);
}

function seal(cell: Cell, as: Role, rest: Cell | null): void {
  role.set(cell, as);
  final.add(latest.get(cell)!);
  parts.set(cell, table((c: Cell): boolean => c === cell || (rest !== null && isPart(c, rest))));
}

function mine(c: Cell): boolean {
  return role.get(c) === "private" && owner.get(c) === self && c.exists();
}

function isStack(top: Cell): boolean {
  return role.get(top) === "top" && top.exists();
}

function isNode(c: Cell): boolean {
  return role.get(c) === "node";
}

function isPart(c: Cell, head: Cell): boolean {
  return parts.get(head).get(c);
}

function isTail(rest: Cell, head: Cell): boolean {
  return parts.get(rest).every((part, c) => implies(part, isPart(c, head)));
}

function intact(c: Cell): boolean {
  return latest.get(c) !== null && final.has(latest.get(c)!);
}

function wellFormed(cell: Cell, { number, pointer }: Value): boolean {
  if (role.get(cell) === "link") return pointer !== null && isNode(pointer);
  return isNode(cell) && (pointer === null || (good(number) && role.get(pointer) === "link"));
}

function isTop(m: Message): boolean {
  return role.get(m.cell) === "top" && m.cell.has(m);
}

invariant(() => role.every((r, c) => (r !== "unused") === allocated(c)));
invariant(() => tops.every((top) => role.get(top) === "top"));
invariant(() => parts.every((list) => list.every((part, c) => implies(part, isNode(c) || role.get(c) === "link"))));
invariant(() => role.every((r, c) => implies(r === "node" || r === "link", isPart(c, c))));
invariant(() => forall((m: Message) => implies(final.has(m), wellFormed(m.cell, m.value))));
invariant(() => forall((m: Message, c: Cell) => implies(final.has(m) && m.value.pointer !== null && isPart(c, m.value.pointer), isPart(c, m.cell))));
invariant(() => forall((m: Message) => implies(isTop(m), m.value.pointer !== null && isNode(m.value.pointer))));
// Whoever acquires a message of a top sees its whole list, and the message persists only after the list has.
invariant(() => forall((m: Message, c: Cell) => implies(isTop(m) && isPart(c, m.value.pointer!),
  intact(c) && c.seenIn(Sm.get(m)) && c.savedIn(Fm.get(m)) && c.savedIn(Am.get(m)))));

abstraction(() => Spec.made === tops.length);
abstraction(() => forall((s: Nat) => implies(Spec.recent.has(s), usable(s)) && implies(Spec.synced.has(s), s < tops.length && tops[s].survives(P))));
