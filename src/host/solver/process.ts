/** What every solver in a child process needs: one query at a time, a deadline, and no process left behind. */
import type { ChildProcess } from "node:child_process";
import type { Answer, Query, Solver } from "./answer.js";
import { Guard, POSIX } from "./guard.js";

const LONGEST_TIMER = 2 ** 31 - 1;

/** Calls `expire` after that long, unless the returned function is called first. */
export function deadline(milliseconds: number, expire: () => void): () => void {
  let immediate: NodeJS.Immediate | undefined;
  // An answer that arrived while this process was busy is read before the immediate runs.
  const timer = setTimeout(
    () => {
      immediate = setImmediate(expire);
    },
    Math.min(milliseconds, LONGEST_TIMER),
  );
  return () => {
    clearTimeout(timer);
    clearImmediate(immediate);
  };
}

export abstract class ProcessSolver implements Solver {
  private current: { readonly child: ChildProcess; readonly target: number } | undefined;
  private readonly guard = new Guard();
  private queue: Promise<unknown> = Promise.resolve();
  private closed = false;
  private busy = false;

  /** Never called while an earlier call is unsettled, so no answer can be taken for another query's. */
  protected abstract exchange(query: Query, milliseconds: number): Promise<Answer>;

  /** The process that is running, if any. */
  get pid(): number | undefined {
    return this.current?.child.pid;
  }

  ask(query: Query, milliseconds: number): Promise<Answer> {
    const answer = this.queue.then(async (): Promise<Answer> => {
      if (this.closed) return { status: "error", details: "the solver is closed" };
      this.busy = true;
      try {
        return await this.exchange(query, milliseconds);
      } catch (error) {
        this.kill();
        return { status: "error", details: `the solver cannot be run: ${(error as Error).message}` };
      } finally {
        this.busy = false;
      }
    });
    this.queue = answer;
    return answer;
  }

  /** Takes charge of a new process, which leads a process group of its own if `leader`. */
  protected adopt(child: ChildProcess, leader: boolean): void {
    child.on("error", () => undefined);
    if (child.pid === undefined) return;
    const current = { child, target: leader && POSIX ? -child.pid : child.pid };
    this.current = current;
    child.once("exit", () => this.current === current && this.kill());
    this.guard.watch(current.target);
  }

  protected kill(): void {
    if (!this.current) return;
    const { child, target } = this.current;
    this.current = undefined;
    try {
      if (target < 0) process.kill(target, "SIGKILL");
      else child.kill("SIGKILL");
    } catch {
      // The group has ended by itself.
    }
    this.guard.forget();
  }

  interrupt(): void {
    if (this.busy) this.kill();
  }

  close(): void {
    this.closed = true;
    this.kill();
    this.guard.close();
  }
}
