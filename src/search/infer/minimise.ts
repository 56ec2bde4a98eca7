/** Cuts an inductive set down until the proof needs each of its clauses. */
import type { Checker } from "./checker.js";
import { Support } from "./support.js";
import type { Move } from "./system.js";
import { byLabel, type Clause, isExistential } from "./template.js";

function weight({ literals, variables }: Clause): number {
  return literals.reduce((sum, each) => sum + 2 + each.atom.size + (isExistential(each) ? 20 : 0), variables.length);
}

/** `report` gets each smaller set that is still inductive, so that the last one can be used if time runs out. */
export async function minimise(
  clauses: ReadonlySet<Clause>,
  moves: readonly Move[],
  checker: Checker,
  report: (clauses: ReadonlySet<Clause>) => void,
): Promise<void> {
  // With a core for each clause by itself, a deletion has few queries to repeat, and takes along what only it needed.
  const support = new Support(moves, checker);
  const close = async (held: ReadonlySet<Clause>, inductive: boolean): Promise<ReadonlySet<Clause> | undefined> => {
    for (;;) {
      const { needed, open } = support.survey(held);
      if (open.size === 0) return needed;
      for (const [move, targets] of open)
        for (const target of targets) {
          const { core } = await checker.check(move, [target], held, false);
          if (!core && !inductive) return undefined;
          support.record(move, [target], core ?? [...held]);
        }
    }
  };
  const shrink = async (inductive: ReadonlySet<Clause>): Promise<ReadonlySet<Clause>> => {
    let kept = (await close(inductive, true))!;
    report(kept);
    for (const clause of [...kept].sort((a, b) => weight(b) - weight(a))) {
      if (!kept.has(clause)) continue;
      kept = (await close(new Set([...kept].filter((other) => other !== clause)), false)) ?? kept;
      report(kept);
    }
    return kept;
  };
  const whole = await shrink(clauses);
  const parts = [...whole].flatMap(byLabel);
  if (parts.length > whole.size) await shrink(new Set(parts));
}
