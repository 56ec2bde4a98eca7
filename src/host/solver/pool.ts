/** A few solvers, sharing out work. */
import { availableParallelism } from "node:os";
import type { Solver } from "./answer.js";
import { WasmSolver } from "./wasm.js";

export function defaultJobs(): number {
  return Math.min(availableParallelism(), 8);
}

/** This many solvers start for any work. Each takes 150 MB, so the others start only if the work lasts this long. */
const EAGER = 2;
const PATIENCE_MILLISECONDS = 1000;

export class Pool {
  private readonly solvers: (Solver | undefined)[] = [];
  private closed = false;

  constructor(
    private readonly jobs: number = defaultJobs(),
    private readonly make: (index: number) => Solver = () => new WasmSolver(),
  ) {
    this.solver(0);
  }

  /** A solver takes a core while it loads, so only the first starts with the pool. */
  warm(): void {
    for (let index = 0; index < Math.min(this.jobs, EAGER); index++) this.solver(index);
  }

  solver(index: number): Solver {
    this.solvers[index] ??= this.make(index);
    if (this.closed) this.solvers[index].close();
    return this.solvers[index];
  }

  /** The same solvers, each behind a wrapper. */
  through(wrap: (solver: Solver) => Solver): Pool {
    const view = new Pool(this.jobs, (index) => wrap(this.solver(index)));
    for (const [index, solver] of this.solvers.entries()) if (solver) view.solver(index);
    return view;
  }

  /** Runs `work` on each item with a solver to itself, and that solver's index. The results are in the items' order. */
  async map<T, R>(items: readonly T[], work: (item: T, solver: Solver, index: number) => Promise<R>): Promise<R[]> {
    const results: R[] = [];
    const errors: unknown[] = [];
    let next = 0;
    const drain = async (index: number): Promise<void> => {
      try {
        for (let i = next++; i < items.length && errors.length === 0; i = next++)
          results[i] = await work(items[i]!, this.solver(index), index);
      } catch (error) {
        errors.push(error);
      }
    };
    this.warm();
    const indices = Array.from({ length: this.jobs }, (_, index) => index);
    const waiting = indices.filter((index) => !this.solvers[index]);
    let late: Promise<void>[] = [];
    const timer = setTimeout(() => {
      late = waiting.map(drain);
    }, PATIENCE_MILLISECONDS);
    // Even after an error, no work is still going on when this returns.
    await Promise.all(indices.filter((index) => !waiting.includes(index)).map(drain));
    clearTimeout(timer);
    await Promise.all(late);
    if (errors.length > 0) throw errors[0];
    return results;
  }

  interrupt(): void {
    for (const solver of this.solvers) solver?.interrupt?.();
  }

  close(): void {
    this.closed = true;
    for (const solver of this.solvers) solver?.close();
  }
}
