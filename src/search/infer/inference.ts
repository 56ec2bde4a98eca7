/** The whole of inference for one model. It only proposes: `check` has the ordinary obligations decide. */

import type { Term } from "../../core/logic/term.js";
import type { StudyBounds } from "../../host/study/study.js";
import { examine } from "../explore/examine.js";
import { type Run, replay } from "../explore/replay.js";
import type { Status } from "../prover/discharge.js";
import { type Closest, closestAmong, closestOf, type Decision } from "./closest.js";
import type { Form } from "./names.js";
import { SAMPLED, Samples } from "./samples.js";
import { Search, type Surroundings } from "./search.js";
import { OutOfTime, type Session } from "./session.js";
import type { Subject } from "./subject.js";
import { systemOf, type Word } from "./system.js";
import { clauseOf, isExistential, showTemplate, TEMPLATES } from "./template.js";
import { type Found, isWritable, type Written, write } from "./write.js";

export interface Statistics {
  /** The widest template that was tried. */
  readonly template: string;
  /** How many reachable states the candidates were filtered on. */
  readonly states: number;
  readonly counterModels: number;
  readonly clauses: number;
}

export type Activity = "exploring" | "weakening" | "minimising" | "proving";

/** What inference reads of the result of `prove`. */
interface Checked {
  readonly verdict: Status | "error";
  readonly error?: "refused" | "broken";
  readonly obligations: readonly Decision[];
}

export interface Outcome<Proof> {
  readonly statistics: Statistics;
  /** The last proposal, and what the obligations made of it. */
  readonly written?: Written;
  readonly proof?: Proof;
  readonly run?: Run;
  /** Why there is neither a proof nor a run. */
  readonly stopped?: "time" | "templates" | "obligations";
  readonly closest?: Closest;
}

export interface Setting<Proof> {
  readonly session: Session;
  /** Of the search for a violating run. */
  readonly bounds: StudyBounds;
  readonly form?: Form;
  check(written: Written): Promise<Proof>;
  report(activity: Activity, statistics: Statistics): void;
}

/** Clauses are made inductive where sorts have 2 and 3 values, and more if the obligations then refute them. */
const LARGEST_SCALE = 5;
/** How many states each template is filtered on: the wider it is, the more of its clauses hold by chance. */
const STATES = [6000, 6000, 6000, 6000, 6000, 16_000, 16_000, 16_000];
/** Once this template has failed, a violation is likely enough to look for, among this many states. */
const SUSPECT = { level: 3, states: 50_000 };
/** The obligations that more clauses can mend. */
const MENDABLE = new Set(["side", "assert", "step", "rely", "stable", "interference", "same", "other"]);

class Violated extends Error {
  constructor(readonly run: Run) {
    super();
  }
}

export class Inference<Proof extends Checked> {
  private readonly samples: Samples;
  private readonly searches: ReadonlyMap<Word, Search>;
  private readonly avoided = new Set<Term>();
  private explored = false;
  /** The last proposal that was not proved. */
  private last: Partial<Outcome<Proof>> | undefined;

  constructor(
    private readonly subject: Subject,
    private readonly setting: Setting<Proof>,
  ) {
    const { automaton, theory, outlines, definitions } = subject;
    this.samples = new Samples(automaton, theory, setting.session.deadline);
    const writable = (term: Term): boolean => {
      setting.session.tick();
      return !this.avoided.has(term) && isWritable(automaton, outlines, term);
    };
    const around: Surroundings = {
      session: setting.session,
      samples: this.samples,
      sources: { definitions, writable },
      report: (activity) => setting.report(activity, this.statistics()),
      widening: (level) => this.sample(level),
    };
    const words: Word[] = automaton.refinement?.direction === "forward" ? ["invariant", "abstraction"] : ["invariant"];
    this.searches = new Map(words.map((word) => [word, new Search(around)]));
  }

  private statistics(): Statistics {
    const searches = [...this.searches.values()];
    return {
      template: showTemplate(TEMPLATES[Math.max(...searches.map((search) => search.level))]!),
      states: this.samples.count,
      counterModels: searches.reduce((sum, search) => sum + search.counterModels, 0),
      clauses: searches.reduce((sum, search) => sum + search.clauses.size, 0),
    };
  }

  /** A breadth-first search, whose run is a shortest one. */
  private explore(bounds: StudyBounds): Run | undefined {
    const request = {
      bounds,
      symmetry: true,
      annotations: true,
      simulation: true,
      brief: true,
      budget: SUSPECT.states,
    };
    const onProgress = (): void => this.setting.report("exploring", this.statistics());
    return examine(this.subject, { ...request, deadline: this.setting.session.deadline, onProgress }).run;
  }

  /** Gathers the states for the template at this level. */
  private sample(level: number): void {
    const { samples, setting } = this;
    setting.report("exploring", this.statistics());
    if (samples.count < STATES[level]!) samples.grow(STATES[level]!);
    const seen = samples.search.found !== undefined;
    if (!seen && (level <= SUSPECT.level || this.explored)) return;
    this.explored = true;
    const run =
      this.explore({ ...setting.bounds, states: SUSPECT.states }) ??
      (seen ? (this.explore({ threads: SAMPLED.threads }) ?? replay(samples.search)) : undefined);
    if (run) throw new Violated(run);
  }

  /** Nothing if the templates are too weak. */
  private async clauses(scales: readonly number[]): Promise<Found[] | undefined> {
    const { automaton, theory } = this.subject;
    const found: Found[] = [];
    for (const [word, search] of this.searches) {
      const proved = found.map(({ clause }) => clause.term);
      const system = systemOf(automaton, theory, word, proved);
      if (system.moves.every((move) => move.goals.length === 0)) continue;
      try {
        if (!(await search.run(system, scales))) return undefined;
      } catch (error) {
        // A set that is not yet as small as it could be is still worth proving.
        if (!(error instanceof OutOfTime && search.inductive)) throw error;
      }
      found.push(...[...search.clauses].map((clause) => ({ word, clause })));
    }
    return found;
  }

  private stop(stopped: "time" | "templates"): Partial<Outcome<Proof>> {
    const breach = [...this.searches.values()].findLast((search) => !search.inductive && search.closest)?.closest;
    return { stopped, closest: breach && closestOf(breach, this.subject.automaton) };
  }

  /** Gives up the existentials of the annotations that the solver could not decide. Says whether there were any. */
  private avoid(open: readonly Decision[], found: readonly Found[]): boolean {
    const { automaton, outlines, text } = this.subject;
    const squeezed = (source: string): string => source.replace(/\s/g, "");
    const hard = found.filter((each) => {
      const [alone] = write([each], automaton, outlines, text, this.setting.form).annotations;
      return open.some(({ conjunct }) => conjunct && squeezed(alone!).includes(squeezed(conjunct)));
    });
    const atoms = hard.flatMap(({ clause }) => clause.literals.filter(isExistential).map(({ atom }) => atom.term));
    for (const term of atoms) this.avoided.add(term);
    return atoms.length > 0;
  }

  /** Gives up the atoms that the language does not accept as they are printed. Says whether there were any. */
  private avoidRefused(found: readonly Found[]): boolean {
    const { automaton, outlines, text, accepts } = this.subject;
    const alone = found.flatMap(({ word, clause: { literals, variables } }) =>
      literals.filter(({ atom }) => !atom.at).map((literal) => ({ word, clause: clauseOf([literal], variables) })),
    );
    const byAtom = new Map(alone.map((each) => [each.clause.literals[0]!.atom.term, each]));
    const refused = [...byAtom].filter(
      ([, each]) => !accepts(write([each], automaton, outlines, text, this.setting.form).source),
    );
    for (const [term] of refused) this.avoided.add(term);
    return refused.length > 0;
  }

  private async attempt(): Promise<Partial<Outcome<Proof>>> {
    const { automaton, outlines, text } = this.subject;
    this.sample(0);
    for (let scales = [2, 3]; scales.at(-1)! <= LARGEST_SCALE; ) {
      const found = await this.clauses(scales);
      if (!found) return this.stop("templates");
      const written = write(found, automaton, outlines, text, this.setting.form);
      const known = written.source === this.last?.written?.source ? this.last.proof : undefined;
      this.setting.report("proving", this.statistics());
      const proof = known ?? (await this.setting.check(written));
      if (proof.verdict === "proved") return { written, proof };
      if (proof.error === "refused" && this.avoidRefused(found)) continue;
      if (proof.verdict === "error") return { proof };
      const open = proof.obligations.filter(({ status }) => status !== "proved");
      this.last = { written, proof, stopped: "obligations", closest: closestAmong(open) };
      // The obligations of a specification or a library have its name in front.
      if (!open.every(({ kind, name }) => MENDABLE.has(kind) && name.startsWith(`${kind}-`))) break;
      if (proof.verdict === "failed") scales = [scales.at(-1)! + 1];
      else if (known || !this.avoid(open, found)) break;
    }
    this.sample(SUSPECT.level + 1);
    return this.last!;
  }

  async run(): Promise<Outcome<Proof>> {
    const outcome = await this.attempt().catch((error: unknown) => {
      if (error instanceof Violated) return { run: error.run };
      if (error instanceof OutOfTime) return { ...(this.last ?? this.stop("time")), stopped: "time" as const };
      throw error;
    });
    return { ...outcome, statistics: this.statistics() };
  }
}
