/** Searches for a proof or a counterexample of one obligation. It only proposes queries: the `Trial` judges them. */
import type { Formula, Obligation, Sequent } from "../../core/obligations/obligation.js";
import { SELF, type Theory } from "../../core/program/program.js";
import { type Proved, Trial } from "../../core/verdict.js";
import { type Answer, type Query, type Solver, TIME_OUT } from "../../host/solver/answer.js";
import { describeCountermodel, watchedBy } from "../counterexample/describe.js";
import type { Counterexample } from "../counterexample/result.js";
import { type Countermodel, searchScope } from "../counterexample/search.js";
import {
  ASIDE,
  BROAD,
  BUDGET,
  CHEAP_SCOPES,
  DEEP,
  FIRST,
  GLANCE,
  PEEK,
  type Rung,
  SEARCH,
  SECOND,
  scaled,
  suitsFlat,
} from "./ladder.js";
import { culprit, isVacuous, type Means, unsettledSuspect } from "./vacuity.js";

export type Status = "proved" | "failed" | "unknown";

export interface Settings {
  readonly theory: Theory;
  readonly seed: number;
  /** The backstop for one obligation, over all its queries. */
  readonly milliseconds: number;
}

export interface Outcome {
  readonly status: Proved | "failed" | "unknown";
  readonly trial: Trial;
  /** The sequent that the verdict is about. */
  readonly sequent: Sequent;
  /** The goal that is refuted or open. */
  readonly goal?: Formula;
  readonly counterexample?: Counterexample;
  /** Why there is no verdict, or no counterexample. */
  readonly reason?: string;
  /** Whether the solver broke. */
  readonly broken?: boolean;
  /** Whether the deadline or a broken solver cut it short, so that another run may get further. */
  readonly halted?: boolean;
  /** The resources of all its queries. */
  readonly cost: number;
  /** Whether all its answers came from an earlier run. */
  readonly cached: boolean;
}

/** Ends an attempt at once: after a solver's error or a time-out, nothing more is asked. */
class Halt extends Error {
  constructor(readonly answer: Answer) {
    super(answer.details);
  }
}

/** Some hypotheses, with all the goals. */
interface Context {
  readonly sequent: Sequent;
  /** The goals that are known not to follow from these hypotheses. */
  readonly lacking: Set<Formula>;
  /** Whether that is known of the goals together. */
  insufficient: boolean;
}

type Search = () => Promise<Countermodel | undefined>;

const LARGEST_SCALE = 4;
const MAX_PARTS = 64;

class Attempt {
  private readonly trial: Trial;
  private deadline: number;
  private cached = true;
  private cost = 0;
  private wasted = 0;
  private reason = "";
  /** The obligation's own hypotheses and, once those have not sufficed, all that it may assume. */
  private readonly contexts: Context[];
  private readonly reserve: () => Sequent | undefined;
  /** The widest context that a proof of some goal has needed. */
  private needed: Context;
  /** The goal that is known not to follow from all that may be assumed. */
  private refutedGoal: Formula | undefined;
  /** The smallest scope that may still hold a counterexample. */
  private scale = 1;
  /** Whether the flat form is tried first, and whether some goal has been proved in it. */
  private readonly flatFirst: boolean;
  private usedFlat = false;
  /** The goals that have been found to have several parts. */
  private readonly split = new Set<Formula>();

  constructor(
    private readonly obligation: Obligation,
    private readonly solver: Solver,
    private readonly settings: Settings,
  ) {
    this.trial = new Trial(obligation, settings.theory);
    this.deadline = performance.now() + settings.milliseconds;
    // What a step does on behalf of another thread is justified by that thread's assertions, which are in reserve.
    const helps = obligation.kind === "same" && obligation.step?.takes.some(({ thread }) => thread !== SELF);
    this.reserve = helps ? () => undefined : () => this.trial.widened();
    this.needed = this.contextOf((helps && this.trial.widened()) || obligation);
    this.contexts = [this.needed];
    this.flatFirst = obligation.expects !== "sat" && suitsFlat(obligation);
  }

  /** The goals that are worth more work. */
  private get open(): readonly Formula[] {
    return this.refutedGoal ? [this.refutedGoal] : this.trial.open;
  }

  private get widest(): Context {
    return this.contexts.at(-1)!;
  }

  /** Whether the solver has said that the obligation, with all it may assume, does not hold. */
  private get refuted(): boolean {
    return this.widest.insufficient;
  }

  private contextOf({ assume }: Sequent): Context {
    return { sequent: { assume, show: this.obligation.show }, lacking: new Set(), insufficient: false };
  }

  private async solve(body: string, rung: Rung, want?: Query["want"]): Promise<Answer> {
    const { resources, incremental, rounds, matching } = rung;
    // A counterexample is the same under every seed.
    const seed = want ? rung.seed : rung.seed + this.settings.seed;
    const left = this.deadline - performance.now();
    const answer =
      left > 0 ? await this.solver.ask({ body, resources, seed, incremental, rounds, matching, want }, left) : TIME_OUT;
    this.deadline += answer.waited ?? 0;
    this.cached &&= answer.cached === true;
    if (answer.status === "error" || answer.details === TIME_OUT.details) throw new Halt(answer);
    if (answer.status === "unknown" && !want) [this.reason, this.wasted] = [answer.details, this.wasted + resources];
    this.cost += answer.cost ?? 0;
    return answer;
  }

  private async ask(sequent: Sequent, rung: Rung): Promise<Answer> {
    const flat = rung.form === "flat" || this.flatFirst !== (rung.form === "other");
    const answer = await this.trial.ask({ ...sequent, flat }, (body) => this.solve(body, rung));
    this.usedFlat ||= flat && answer.status === "unsat";
    return answer;
  }

  private outcome(status: Outcome["status"], more: Partial<Outcome> = {}): Outcome {
    const { trial, cost, cached } = this;
    const { sequent } = status === "proved" ? this.needed : this.widest;
    const flat = status === "proved" && this.usedFlat;
    return { status, trial, sequent: { ...sequent, flat }, goal: this.open[0], cost, cached, ...more };
  }

  /** What the trial makes of the answers so far. */
  private judged(): Outcome {
    const verdict = this.trial.verdict();
    return verdict ? this.outcome(verdict) : this.outcome("unknown", { reason: this.reason });
  }

  /** Searches the scopes up to `largest`. It stops at one that it cannot settle, since the next would be harder. */
  private async countermodel(largest: number, rung: Rung): Promise<Countermodel | undefined> {
    const sequent = { assume: this.widest.sequent.assume, show: this.open };
    let settled = true;
    const ask = async (body: string): Promise<Answer> => {
      const answer = await this.solve(body, rung, "model");
      settled &&= answer.status !== "unknown";
      return answer;
    };
    for (; this.scale <= largest; this.scale++) {
      const found = await searchScope(sequent, this.scale, this.settings.theory, ask, watchedBy(this.obligation));
      if (found || !settled) return found;
    }
    return undefined;
  }

  private failure(found: Countermodel): Outcome {
    return this.outcome("failed", {
      goal: found.goal,
      counterexample: describeCountermodel(this.obligation, this.widest.sequent, found),
    });
  }

  private provedIn(context: Context): void {
    if (context === this.widest) this.needed = context;
  }

  /** Tries all the goals at once, in the widest context so far. */
  private async together(): Promise<void> {
    const context = this.widest;
    const { show } = this.obligation;
    const { status } = await this.ask(context.sequent, scaled(FIRST, context.sequent));
    if (status === "unsat") this.provedIn(context);
    context.insufficient = status === "sat";
    if (status === "sat" && show.length === 1) context.lacking.add(show[0]!);
  }

  /** Tries one goal by itself, with the fewest hypotheses first. */
  private async alone(goal: Formula, rung: Rung, contexts: readonly Context[] = this.contexts): Promise<void> {
    for (const context of contexts.filter(({ lacking }) => !lacking.has(goal))) {
      if (this.wasted >= BUDGET) return;
      const sequent = { assume: context.sequent.assume, show: [goal] };
      const { status } = await this.ask(sequent, scaled(rung, sequent));
      if (status === "unsat") return this.provedIn(context);
      if (status === "sat") context.lacking.add(goal);
      else if (rung.once) return;
    }
    if (this.widest.lacking.has(goal)) [this.widest.insufficient, this.refutedGoal] = [true, goal];
  }

  /** Tries each open goal part by part, until a part stays open. A part that fails here tells nothing of its goal. */
  private async inParts(rungs: readonly Rung[]): Promise<void> {
    const { sequent } = this.widest;
    for (const goal of this.undecided ? this.open : []) {
      const parts = this.trial.partsOf(goal);
      if (parts.length > MAX_PARTS || (parts.length === 1 && !this.split.has(goal))) continue;
      this.split.add(goal);
      for (const part of parts) {
        let status: Answer["status"] = "unknown";
        for (const rung of rungs)
          if (status === "unknown" && this.wasted < BUDGET)
            ({ status } = await this.ask({ ...sequent, show: [part] }, scaled(rung, { ...sequent, show: [] })));
        if (status !== "unsat") return;
        this.provedIn(this.widest);
      }
    }
  }

  /** Whether another attempt at a proof makes sense. */
  private get undecided(): boolean {
    return this.open.length > 0 && !this.refuted;
  }

  /** Tries each open goal alone. At the first that stays open it makes the `search`, since that goal may well be false. */
  private async sweep(rung: Rung, search?: Search): Promise<Countermodel | undefined> {
    let pending = search;
    for (const goal of this.open) {
      if (!this.undecided) break;
      await this.alone(goal, rung);
      if (!this.open.includes(goal)) continue;
      const found = await pending?.();
      if (found) return found;
      pending = undefined;
    }
    return this.open.length > 0 ? pending?.() : undefined;
  }

  private async peek(): Promise<Countermodel | undefined> {
    const before = this.cost;
    const found = await this.countermodel(2, PEEK);
    return found || this.scale < 3 || this.cost - before >= CHEAP_SCOPES ? found : this.countermodel(3, PEEK);
  }

  /** Climbs the ladder until no goal is open, or nothing is left to try. Gives a counterexample if it meets one. */
  private async climb(): Promise<Countermodel | undefined> {
    const early = await (this.open.length > 1 ? this.sweep(FIRST, () => this.peek()) : this.peek());
    if (early) return early;
    for (const rung of ASIDE) await this.sweep(rung);
    const found = await this.sweep(SECOND, () => this.countermodel(3, GLANCE));
    if (found) return found;
    await this.inParts([SECOND, ...ASIDE]);
    for (const rung of BROAD) await this.sweep(rung);
    await this.inParts(BROAD);
    for (const goal of this.open) {
      for (const rung of DEEP) if (this.undecided && this.open.includes(goal)) await this.alone(goal, rung);
      if (this.open.includes(goal)) break;
    }
    return this.open.length > 0 ? this.countermodel(LARGEST_SCALE, SEARCH) : undefined;
  }

  private async prove(): Promise<Outcome> {
    await this.together();
    if (this.open.length === 0) return this.judged();
    const wide = this.reserve();
    if (wide) {
      // If the goals were too hard together, more hypotheses will not make them easier.
      const promising = this.refuted || this.open.length === 1;
      this.contexts.push(this.contextOf(wide));
      if (promising) await this.together();
      if (this.open.length === 0) return this.judged();
    }
    const found = await this.climb();
    if (found) return this.failure(found);
    if (!this.refuted) return this.judged();
    // Which goal is it?
    for (const goal of this.open) if (this.open.length > 1) await this.alone(goal, SECOND, [this.widest]);
    const searched = this.scale > 2 ? `up to ${this.scale - 1} values a sort` : "one value a sort";
    return this.outcome("failed", {
      reason: `no counterexample with ${searched} and default values for unspecified terms could be confirmed`,
    });
  }

  /** A vacuity check holds if its hypotheses have a model. */
  private async satisfy(): Promise<Outcome> {
    const { obligation, trial, settings } = this;
    const means: Means = {
      ask: (sequent, rung) => this.ask(sequent, rung),
      findState: (largest, rung) => this.countermodel(largest, rung),
      findStateOf: (sequent, scale, rung) =>
        searchScope(sequent, scale, settings.theory, (body) => this.solve(body, rung, "model")),
    };
    if (await isVacuous(trial, means))
      return this.outcome("failed", { reason: "there is no state to show", goal: await culprit(obligation, means) });
    const goal = trial.verdict() ? undefined : await unsettledSuspect(obligation, means);
    if (!goal) return this.judged();
    // A proof can rest on an undecided trial, but not on one without answers.
    const reason = "no finite set or map was found that meets it";
    return this.outcome("unknown", { trial: new Trial(obligation, settings.theory), goal, reason });
  }

  async run(): Promise<Outcome> {
    try {
      return await (this.obligation.expects === "sat" ? this.satisfy() : this.prove());
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      const { status, details } = error.answer;
      if (this.refuted)
        return this.outcome("failed", {
          reason: `the search for a counterexample ended early: ${details}`,
          halted: true,
        });
      return this.outcome("unknown", { reason: details, broken: status === "error", halted: true });
    }
  }
}

export function discharge(obligation: Obligation, solver: Solver, settings: Settings): Promise<Outcome> {
  return new Attempt(obligation, solver, settings).run();
}
