/** Which hypotheses a proved sequent needs. This only describes a proof; it decides nothing. */
import type { Formula, Obligation, Sequent } from "../../core/obligations/obligation.js";
import { scriptOf } from "../../core/smt/query.js";
import type { Solver } from "../../host/solver/answer.js";
import { parseSexps } from "../../host/solver/sexp.js";
import type { Settings } from "./discharge.js";

/** Resource counts: for the first core, and for each attempt to do without one of its members. */
const PATIENT = 4_000_000;
const QUICK = 100_000;
/** A larger core is given as the solver found it. */
const MAX_TRIMMED = 40;

/** Hypotheses that suffice for every goal, and of which the solver could spare none; nothing if it gave no core. */
export async function neededHypotheses(
  obligation: Obligation,
  sequent: Sequent,
  solver: Solver,
  { theory, seed, milliseconds }: Settings,
): Promise<ReadonlySet<Formula> | undefined> {
  const deadline = performance.now() + milliseconds;
  const coreOf = async (part: Sequent, resources: number, incremental = true): Promise<Formula[] | undefined> => {
    const left = deadline - performance.now();
    if (left <= 0) return undefined;
    const { body, hypotheses } = scriptOf(obligation, { ...part, flat: sequent.flat }, theory);
    const answer = await solver.ask({ body, resources, seed, incremental, want: "core" }, left);
    const [names] = answer.status === "unsat" ? (parseSexps(answer.details) ?? []) : [];
    if (typeof names !== "object") return undefined;
    const bare = (name: unknown): string => String(name).replace(/^\|(.*)\|$/s, "$1");
    const core = new Set(names.map(bare));
    return part.assume.filter((_, i) => core.has(bare(hypotheses[i])));
  };
  const trimmed = async (show: readonly Formula[], resources: number): Promise<Formula[] | undefined> => {
    const whole = { assume: sequent.assume, show };
    let core = (await coreOf(whole, resources)) ?? (await coreOf(whole, resources, false));
    for (const spare of core && core.length <= MAX_TRIMMED ? core.toReversed() : [])
      if (core!.includes(spare))
        core = (await coreOf({ assume: core!.filter((h) => h !== spare), show }, QUICK)) ?? core;
    return core;
  };

  const together = await trimmed(sequent.show, sequent.show.length > 1 ? PATIENT / 8 : PATIENT);
  if (together || sequent.show.length === 1) return together && new Set(together);
  const needed = new Set<Formula>();
  for (const goal of sequent.show) {
    const core = await trimmed([goal], PATIENT);
    if (!core) return undefined;
    for (const hypothesis of core) needed.add(hypothesis);
  }
  return needed;
}
