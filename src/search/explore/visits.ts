/** What no run has got to. A search that never meets an assert says nothing about it. */
import type { Step } from "../../core/automaton/automaton.js";
import type { Place } from "../../core/program/diagnostic.js";
import type { Space } from "./space.js";

export interface Unreached extends Place {
  readonly kind: "operation" | "action" | "label" | "assert";
  /** The name, or the text of an assert. */
  readonly name: string;
  readonly routine: string;
}

const keyOf = ({ file, line, column }: Place): string => `${file}:${line}:${column}`;

/** A procedure's copies are one piece of text, which counts as reached if any of them is. */
export class Visits {
  private readonly pieces = new Map<string, Unreached & { readonly reached: boolean }>();

  private note(place: Place, piece: Omit<Unreached, keyof Place>, reached: boolean): void {
    const key = `${piece.kind} ${keyOf(place)}`;
    if (reached || !this.pieces.has(key)) this.pieces.set(key, { ...piece, ...place, reached });
  }

  add({ taken, reachedAsserts, machine, setup }: Space): void {
    const moves = taken();
    const labels = new Set(moves.map(({ to }) => to));
    const isReached = (step: Step): boolean =>
      step.kind === "label" ? labels.has(step.from) : moves.some((move) => move.step === step);
    for (const step of setup.automaton.steps.filter(({ kind }) => kind !== "crash")) {
      const kind = step.kind === "label" ? "label" : step.kind === "call" ? "operation" : "action";
      const name = kind === "operation" ? step.routine : step.name;
      this.note(step.place, { kind, name, routine: step.routine }, isReached(step));
    }
    for (const watch of machine.system.watches) {
      const { kind, of, claim, reach } = watch;
      if (kind !== "assert" || typeof of === "string") continue;
      const reached = reach ? reachedAsserts.has(watch) : isReached(of);
      this.note(claim.place, { kind, name: claim.text, routine: of.routine }, reached);
    }
  }

  /** The labels of an operation that is never called are left out. */
  get unreached(): Unreached[] {
    const all = [...this.pieces.values()].filter(({ reached }) => !reached).map(({ reached: _, ...piece }) => piece);
    const uncalled = new Set(all.filter(({ kind }) => kind === "operation").map(({ routine }) => routine));
    return all.filter(({ kind, routine }) => kind !== "label" || !uncalled.has(routine));
  }
}
