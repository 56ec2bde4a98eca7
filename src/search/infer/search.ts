/** The search for one kind of annotation: from the narrowest template to the widest, and from small scopes up. */
import { type Breach, Checker, isClause } from "./checker.js";
import type { Sources } from "./collect.js";
import { weaken } from "./houdini.js";
import { minimise } from "./minimise.js";
import type { Samples } from "./samples.js";
import { Examples } from "./separate.js";
import type { Session } from "./session.js";
import { Support } from "./support.js";
import type { System } from "./system.js";
import { type Clause, TEMPLATES, templateVariables } from "./template.js";
import { type Vocabulary, vocabularyOf } from "./vocabulary.js";

export interface Surroundings {
  readonly session: Session;
  readonly samples: Samples;
  readonly sources: Sources;
  /** Is called whenever the search has moved on. */
  report(activity: "weakening" | "minimising"): void;
  /** Is called before the template at this level is taken up, and may throw to end the search. */
  widening(level: number): void;
}

export class Search {
  /** The position of the current template. */
  level = 0;
  counterModels = 0;
  /** The working set while the search runs, and then its result. */
  clauses: ReadonlySet<Clause> = new Set();
  /** Whether `clauses` is inductive in the largest scope of the last `run`. */
  inductive = false;
  /** The last counter-model to a claim of the model. It met the most clauses. */
  closest: Breach | undefined;

  constructor(private readonly around: Surroundings) {}

  private begin(system: System): { vocabulary: Vocabulary; examples: Examples } {
    const { session, samples, sources } = this.around;
    const vocabulary = vocabularyOf(system, TEMPLATES[this.level]!, sources);
    return { vocabulary, examples: new Examples(vocabulary, samples.blocks(vocabulary, session.tick), session.tick) };
  }

  private readonly observe = (breach: Breach): void => {
    this.counterModels++;
    if (!isClause(breach.broken)) this.closest = breach;
    this.around.report("weakening");
  };

  /** Goes on from what it has found before. Says whether some template was strong enough. */
  async run(system: System, scales: readonly number[]): Promise<boolean> {
    const { session, report, widening } = this.around;
    const variables = templateVariables(system, TEMPLATES.at(-1)!);
    let stage = this.begin(system);
    this.inductive = false;
    for (const scale of scales) {
      const checker = new Checker(system, variables, scale, session);
      const support = new Support(system.moves, checker);
      const held = new Set([...this.clauses].filter((clause) => stage.examples.knows(clause)));
      this.clauses = held;
      for (;;) {
        const templates = TEMPLATES.slice(0, this.level + 1);
        if (templates.at(-1)!.indices) checker.keepNumbersSmall();
        const needed = await weaken({ ...stage, templates, checker, support, held, observe: this.observe });
        if (needed) this.clauses = needed;
        if (needed) break;
        if (this.level === TEMPLATES.length - 1) return false;
        widening(this.level + 1);
        this.level++;
        stage = this.begin(system);
        // The examples that a narrower template let in can have made a clause longer than it need be.
        for (const clause of held) if (!stage.examples.isPrime(clause)) held.delete(clause);
      }
      this.inductive = scale === scales.at(-1);
      if (this.inductive)
        await minimise(this.clauses, system.moves, checker, (clauses) => {
          this.clauses = clauses;
          report("minimising");
        });
      checker.close();
    }
    return true;
  }
}
