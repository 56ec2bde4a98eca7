/** The solvers of one `prove`, or of all the runs of a watch. They start when they are first needed. */
import { bundledEngine, type Engine, nativeEngine, secondOpinion } from "./engine.js";
import { Pool } from "./pool.js";

export interface SessionOptions {
  readonly solver?: string;
  readonly crossCheck?: boolean;
  readonly jobs?: number;
  /** In seconds. */
  readonly timeout?: number;
  readonly cwd?: string;
}

export class Session {
  private readonly pools = new Map<Engine, Pool>();

  private constructor(
    readonly engine: Engine,
    /** The engine of the cross-check. */
    readonly checker: Engine | undefined,
    private readonly jobs: number | undefined,
  ) {}

  /** @throws {Refusal} if a solver is not there. */
  static async open({ solver, crossCheck, jobs, timeout, cwd = process.cwd() }: SessionOptions): Promise<Session> {
    const native = (wanted: string): Promise<Engine> => nativeEngine(wanted, cwd, timeout && 1000 * timeout);
    if (solver !== undefined) return new Session(await native(solver), crossCheck ? bundledEngine() : undefined, jobs);
    return new Session(bundledEngine(), crossCheck ? await native(secondOpinion()) : undefined, jobs);
  }

  pool(engine: Engine = this.engine): Pool {
    if (!this.pools.has(engine)) this.pools.set(engine, new Pool(this.jobs, engine.make));
    return this.pools.get(engine)!;
  }

  interrupt(): void {
    for (const pool of this.pools.values()) pool.interrupt();
  }

  close(): void {
    for (const pool of this.pools.values()) pool.close();
  }
}
