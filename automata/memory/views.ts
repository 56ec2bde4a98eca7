// Weak persistent memory with views, after Vindum and Birkedal, "Spirea", OOPSLA 2023. docs/view-model.md is the manual.
import { assert, choose, crash, equal, forall, ghost, hint, implies, invariant, local, persistent, starting, table, volatile } from "steplocal";
import type { Int, Table } from "steplocal";

/** What a cell holds: a number, a pointer, or both, as a list's node does. */
export type Value = { readonly number: Int; readonly pointer: Cell | null };
/** An atomic read acquires, and an atomic write releases. */
export type Mode = "plain" | "atomic";
/** A timestamp for each cell, or NONE. */
export type View = Table<Cell, Int>;
/** The message that each cell keeps in a crash; `null` if the cell vanishes. */
export type Cut = Table<Cell, Message | null>;

const NONE: Int = -1;

export function word(number: Int): Value {
  return { number, pointer: null };
}

export function to(pointer: Cell): Value {
  return { number: 0, pointer };
}

export function empty(): View {
  return table((_: Cell): Int => NONE);
}

export function join(a: View, b: View): View {
  return table((c: Cell): Int => Math.max(a.get(c), b.get(c)));
}

function copyOf(view: View): View {
  return table((c: Cell): Int => view.get(c));
}

export function includes(larger: View, smaller: View): boolean {
  return smaller.every((t, c) => t <= larger.get(c));
}

/** The writes that this thread has seen. */
export let S: View = local(empty());
/** The writes that are ordered to persist before this thread's later writes. */
export let F: View = local(empty());
/** The writes that this thread's next fence moves into F. */
export let B: View = local(empty());
/** The writes that have certainly persisted. */
export let P: View = persistent(empty());

/** Each cell's greatest timestamp; NONE for a cell that has vanished, or is not allocated yet. */
export let last: View = persistent(empty());
/** The message with that timestamp. */
export let latest: Cut = ghost(table((_: Cell): Message | null => null));
/** Each message's timestamp; NONE once a crash has dropped it. */
export let time: Table<Message, Int> = persistent(table((_: Message): Int => NONE));
/** What a message adds to the S of a thread that acquires it. */
export let Sm: Table<Message, View> = volatile(table((_: Message): View => empty()));
/** What it adds to that thread's B. */
export let Fm: Table<Message, View> = volatile(table((_: Message): View => empty()));
/** What must persist if the message does. */
export let Am: Table<Message, View> = persistent(table((_: Message): View => empty()));
/** Whether there has been a crash. */
export let crashed: boolean = persistent(false);

/** One write. */
export class Message {
  constructor(
    readonly cell: Cell,
    readonly value: Value,
  ) {}
}

export class Cell {
  /** A cell that is declared at module level has persisted. One that a step allocates has not. */
  constructor(number: Int, pointer?: Cell, mode?: Mode) {
    const value: Value = { number, pointer: pointer ?? null };
    if (starting()) {
      this.send(0, value, empty(), empty(), empty());
      P.set(this, 0);
    } else {
      atomic: this.sendAs(mode ?? "plain", 0, value);
    }
  }

  // Accesses

  load(mode: Mode): Value {
    atomic: {
      assert(this.exists());
      hint(latest.get(this)!);
      const message = choose((m: Message) => this.offers(S, m));
      if (mode === "atomic") acquireViews(message);
      return message.value;
    }
  }

  store(value: Value, mode: Mode): void {
    atomic: {
      assert(this.exists());
      hint(last.get(this) + 1);
      const t = choose((t: Int) => t > this.floor(S) && this.unused(t));
      S.set(this, t);
      this.sendAs(mode, t, value);
    }
  }

  /** Acquires, whether it swaps or not. */
  compareAndSwap(expected: Value, next: Value): boolean {
    atomic: {
      const message = this.beginUpdate();
      if (!equal(message.value, expected)) return false;
      this.endUpdate(message, next);
      return true;
    }
  }

  /** Gives the number that was there. */
  fetchAndAdd(amount: Int): Int {
    atomic: {
      const message = this.beginUpdate();
      this.endUpdate(message, word(message.value.number + amount));
      return message.value.number;
    }
  }

  flush(): void {
    assert(this.exists());
    B.set(this, Math.max(B.get(this), this.floor(S)));
  }

  // The same for numbers

  read(): Int {
    return this.load("plain").number;
  }

  acquire(): Int {
    return this.load("atomic").number;
  }

  write(number: Int): void {
    this.store(word(number), "plain");
  }

  release(number: Int): void {
    this.store(word(number), "atomic");
  }

  cas(expected: Int, next: Int): boolean {
    return this.compareAndSwap(word(expected), word(next));
  }

  // Predicates

  /** No crash has made the cell vanish. */
  exists(): boolean {
    return last.get(this) >= 0;
  }

  /** The message is in the cell's history. */
  has(m: Message): boolean {
    return m.cell === this && time.get(m) >= 0;
  }

  /** A thread whose S is `view` may read the message. */
  offers(view: View, m: Message): boolean {
    return this.has(m) && time.get(m) >= view.get(this);
  }

  /** A crash now may leave the message, for all that P says. */
  mayPersist(m: Message): boolean {
    return this.offers(P, m);
  }

  /** A thread whose S is `view` can read the cell, and reads nothing but `value`. */
  shows(view: View, value: Value): boolean {
    return this.exists() && forall((m: Message) => implies(this.offers(view, m), m.value === value));
  }

  /** Every write since the cell's allocation, or since the last crash, is of this value. */
  onlyWritten(value: Value): boolean {
    return forall((m: Message) => implies(m.cell === this && time.get(m) > 0, m.value === value));
  }

  /** The cell exists, and its latest message has this value. */
  holds(value: Value): boolean {
    return latest.get(this) !== null && equal(latest.get(this)!.value, value);
  }

  /** A thread whose S is `view` has seen the latest message: it reads that one, and writes after it. */
  seenIn(view: View): boolean {
    return this.floor(view) >= last.get(this);
  }

  /** If `view` persists, so does the latest message. */
  savedIn(view: View): boolean {
    return view.get(this) >= last.get(this) || P.get(this) >= last.get(this);
  }

  /** If `view` persists, the cell survives. */
  survives(view: View): boolean {
    return view.get(this) >= 0 || P.get(this) >= 0;
  }

  /** If `view` persists, the cell survives with this value. */
  persistsAs(view: View, value: Value): boolean {
    return this.survives(view) && forall((m: Message) => implies(this.offers(view, m) && this.mayPersist(m), m.value === value));
  }

  /** The cell persists with this value before the message does. */
  persistsBefore(m: Message, value: Value): boolean {
    return this.persistsAs(Am.get(m), value);
  }

  /** No message of the cell has this timestamp. */
  unused(t: Int): boolean {
    return forall((m: Message) => implies(m.cell === this, time.get(m) !== t));
  }

  // The parts of an access

  private floor(view: View): Int {
    return Math.max(view.get(this), 0);
  }

  private send(t: Int, value: Value, seen: View, flushed: View, after: View): void {
    const message = new Message(this, value);
    time.set(message, t);
    Sm.set(message, copyOf(seen));
    Fm.set(message, copyOf(flushed));
    Am.set(message, copyOf(after));
    if (t > last.get(this)) latest.set(this, message);
    last.set(this, Math.max(last.get(this), t));
  }

  private sendAs(mode: Mode, t: Int, value: Value): void {
    if (mode === "atomic") this.send(t, value, S, F, F);
    else this.send(t, value, empty(), empty(), F);
  }

  private beginUpdate(): Message {
    assert(this.exists());
    hint(latest.get(this)!);
    const message = choose((m: Message) => this.offers(S, m) && this.unused(time.get(m) + 1));
    acquireViews(message);
    return message;
  }

  private endUpdate(read: Message, value: Value): void {
    const flushed = join(F, Fm.get(read));
    S.set(this, time.get(read) + 1);
    this.send(time.get(read) + 1, value, S, flushed, flushed);
  }
}

function acquireViews(message: Message): void {
  S = join(S, Sm.get(message));
  B = join(B, Fm.get(message));
}

/** Orders what was flushed before this thread's later writes. It forces nothing to persist. */
export function fence(): void {
  F = join(F, B);
}

/** Also waits until what was flushed has persisted. */
export function fenceSync(): void {
  fence();
  atomic: P = join(P, B);
}

/** Memory is as a crash leaves it: each cell has one message at most, and that has persisted. */
export function untouched(): boolean {
  return last.every((t, c) => t <= 0 && P.get(c) === t);
}

/** The cut gives each cell a message of its own history, or none. */
function names(cut: Cut, c: Cell): boolean {
  return cut.get(c) === null || c.has(cut.get(c)!);
}

function timeIn(cut: Cut, c: Cell): Int {
  return cut.get(c) === null ? NONE : time.get(cut.get(c)!);
}

/** What a crash may leave: at least P, and with each message all that must persist if it, or an earlier one, does. */
export function consistent(cut: Cut): boolean {
  return (
    P.every((t, c) => names(cut, c) && t <= timeIn(cut, c)) &&
    Am.every((after, m) => after.every((t, c) => implies(0 <= time.get(m) && time.get(m) <= timeIn(cut, m.cell), t <= timeIn(cut, c))))
  );
}

crash(() => {
  hint(latest);
  const cut = choose((cut: Cut) => consistent(cut));
  time = table((m: Message): Int => (cut.get(m.cell) === m ? 0 : NONE));
  Am = table((_: Message): View => empty());
  last = table((c: Cell): Int => (cut.get(c) === null ? NONE : 0));
  latest = cut;
  P = copyOf(last);
  crashed = true;
});

// No view goes beyond the latest messages. So every access has something to choose, and those are a consistent cut.
// They are few formulas, since the solver's work grows with the number of quantifiers that it has to prove at once.
invariant(() => last.every((t, c) => names(latest, c) && t === timeIn(latest, c) && P.get(c) <= t));
invariant(() => forall((m: Message) => time.get(m) < 0 || time.get(m) < last.get(m.cell) || latest.get(m.cell) === m));
invariant(() => Am.every((_, m) => last.every((t, c) => Sm.get(m).get(c) <= t && Fm.get(m).get(c) <= t && Am.get(m).get(c) <= t)));
invariant(() => last.every((t, c) => S.get(c) <= t && F.get(c) <= t && B.get(c) <= t));
