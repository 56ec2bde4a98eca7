/** Z3 used incrementally, for the many small queries of a search. No verdict rests on its answers. */
import type { ChildProcess } from "node:child_process";
import { packagePath } from "../../host/package.js";
import { Child } from "../../host/solver/child.js";
import { Guard } from "../../host/solver/guard.js";
import type { Request, Response } from "./session-worker.js";

export class OutOfTime extends Error {}

/** It starts at once, so that Z3 loads while the model is read. */
export class Session {
  private contexts = 0;
  private failure: Error | undefined;
  private waiting: { resolve(response: Response): void; reject(error: Error): void } | undefined;
  private readonly guard = new Guard();
  private readonly timer: NodeJS.Timeout;
  private readonly solver = new Child(packagePath("dist", "search", "infer", "session-worker.js"));
  private readonly child: ChildProcess = this.solver.process;

  /** `deadline` is a value of `performance.now()`. */
  constructor(readonly deadline: number) {
    const died = (): void => this.fail(new Error(this.solver.obituary));
    this.child.on("message", (response: Response) => this.waiting?.resolve(response));
    this.child.on("close", died).on("error", died);
    this.child.on("exit", () => this.guard.close());
    if (this.child.pid !== undefined) this.guard.watch(this.child.pid);
    this.timer = setTimeout(() => this.fail(new OutOfTime()), Math.min(deadline - performance.now(), 2 ** 31 - 1));
  }

  private fail(error: Error): void {
    this.failure ??= error;
    this.waiting?.reject(this.failure);
  }

  /** @throws {OutOfTime} past the deadline. */
  readonly tick = (): void => {
    if (performance.now() > this.deadline) throw new OutOfTime();
  };

  newContext(): number {
    return this.contexts++;
  }

  /** One request at a time. */
  ask(request: Required<Request>): Promise<Response> {
    return new Promise((resolve, reject) => {
      this.waiting = { resolve, reject };
      if (this.failure) reject(this.failure);
      else this.child.send(request);
    });
  }

  release(context: number): void {
    if (!this.failure) this.child.send({ context } satisfies Request);
  }

  close(): void {
    clearTimeout(this.timer);
    this.fail(new Error("the session is closed"));
    this.child.kill("SIGKILL");
    this.guard.close();
  }
}
