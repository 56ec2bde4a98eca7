/** A solver that is asked no question twice. */

import type { Journal } from "../cache/journal.js";
import { codeIdentity, digest } from "../files/identity.js";
import { type Answer, isRepeatable, type Query, type Solver } from "./answer.js";

/** What the solvers of one model share. */
export class Memory {
  /** Whether every answer so far would be the same another time. */
  repeatable = true;
  private readonly fresh = new Map<string, Answer>();

  constructor(
    /** Without one, nothing outlasts the run. */
    private readonly journal?: Journal,
    private readonly signal?: { readonly aborted: boolean },
  ) {}

  throwIfCancelled(): void {
    if (this.signal?.aborted) throw new Error("cancelled");
  }

  /** `identity` is that of the solver's engine. */
  around(solver: Solver, identity: string | undefined): Solver {
    return {
      ask: (query, milliseconds) => this.ask(solver, identity, query, milliseconds),
      close: () => undefined,
    };
  }

  private async ask(solver: Solver, identity: string | undefined, query: Query, ms: number): Promise<Answer> {
    if (this.signal?.aborted) {
      this.repeatable = false;
      return { status: "error", details: "the run was cancelled" };
    }
    const { body, ...how } = query;
    const key =
      identity &&
      digest(
        identity,
        codeIdentity("host/solver"),
        Object.entries(how)
          .filter(([, value]) => value !== undefined)
          .sort(),
        body,
      );
    if (key) {
      if (this.fresh.has(key)) return this.fresh.get(key)!;
      const kept = this.journal?.get<Answer>(key);
      if (kept) return { ...kept, cached: true };
    }
    const answer = await solver.ask(query, ms);
    if (key && isRepeatable(answer)) {
      const { status, details, cost } = answer;
      this.fresh.set(key, { status, details, cost });
      this.journal?.set(key, { status, details, cost });
    } else this.repeatable = false;
    return answer;
  }
}
