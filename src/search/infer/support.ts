/** Which clauses each move needs in order to keep each claim and clause. */
import { type Checker, isClause, type Target } from "./checker.js";
import type { Move } from "./system.js";
import type { Clause } from "./template.js";

export interface Survey {
  /** The clauses that the model's claims rest on, as far as is known. */
  readonly needed: ReadonlySet<Clause>;
  /** Of the claims and those clauses, what has still to be shown of each move. */
  readonly open: ReadonlyMap<Move, readonly Target[]>;
}

export class Support {
  private readonly cores: ReadonlyMap<Move, Map<Target, readonly Clause[]>>;

  constructor(
    moves: readonly Move[],
    private readonly checker: Checker,
  ) {
    this.cores = new Map(moves.map((move) => [move, new Map()]));
  }

  record(move: Move, targets: readonly Target[], core: readonly Clause[]): void {
    for (const target of targets) this.cores.get(move)!.set(target, core);
  }

  /** A core counts only if it lies within `held`. */
  survey(held: ReadonlySet<Clause>): Survey {
    const needed = new Set<Clause>();
    const open = new Map<Move, Target[]>();
    const usable = new Map<readonly Clause[], boolean>();
    const visit = (move: Move, target: Target): void => {
      const known = this.cores.get(move)!;
      if (!known.has(target) && isClause(target) && !this.checker.touches(move, target)) known.set(target, []);
      const core = known.get(target);
      if (core && !usable.has(core)) {
        usable.set(
          core,
          core.every((clause) => held.has(clause)),
        );
        for (const clause of usable.get(core) ? core : []) needed.add(clause);
      }
      if (!core || !usable.get(core)) open.get(move)?.push(target) ?? open.set(move, [target]);
    };
    for (const move of this.cores.keys()) for (const goal of move.goals) visit(move, goal);
    for (const clause of needed) for (const move of this.cores.keys()) visit(move, clause);
    return { needed, open };
  }
}
