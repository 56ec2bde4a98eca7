/** The bundled Z3, in a child process that can be killed. */
import { packagePath } from "../package.js";
import { type Answer, type Query, readAnswer, TIME_OUT } from "./answer.js";
import { Child } from "./child.js";
import { z3Script } from "./dialects.js";
import { deadline, ProcessSolver } from "./process.js";
import type { Request, Response } from "./worker.js";

/** Loading Z3 is not charged to a query, however short its deadline, unless it takes longer than this. */
const START_MILLISECONDS = 10_000;

const PROFILING = '(set-option :smt.qi.profile true)(set-option :diagnostic-output-channel "stdout")';

function requestFor(query: Query): Request {
  const followUp = {
    unknown: "(get-info :reason-unknown)",
    sat: query.want === "model" ? "(get-model)" : undefined,
    unsat: query.want === "core" ? "(get-unsat-core)" : undefined,
  };
  if (!query.profile) return { script: z3Script(query), followUp };
  // Z3 prints a quantifier's count when it drops that quantifier.
  return { script: PROFILING + z3Script(query), followUp: { unknown: "(set-option :rlimit 0)(pop)" } };
}

/** A quantifier without a name goes by its line in the script, where the options come first. */
function instancesIn(profile: string): [number, number][] {
  return [...profile.matchAll(/ k!(\d+) : +(\d+) /g)].map(([, line, count]) => [Number(line) - 1, Number(count)]);
}

function isResponse(message: unknown): message is Response {
  const { verdict, details, statistics } = (message ?? {}) as Partial<Response>;
  return [verdict, details, statistics].every((part) => typeof part === "string");
}

type Event = { readonly message: unknown } | { readonly instead: Answer };

/** The child's next message, or the answer to give for want of one. */
function next(solver: Child, milliseconds: number): Promise<Event> {
  const child = solver.process;
  return new Promise((resolve) => {
    const settle = (event: Event): void => {
      cancel();
      child.off("message", heard).off("close", died).off("error", died);
      resolve(event);
    };
    const heard = (message: unknown): void => settle({ message });
    const died = (): void => settle({ instead: { status: "error", details: solver.obituary } });
    const cancel = deadline(milliseconds, () => settle({ instead: TIME_OUT }));
    child.on("message", heard).on("close", died).on("error", died);
  });
}

/** It starts at once, so that Z3 loads while the model is read. */
export class WasmSolver extends ProcessSolver {
  private child: Child;
  private loaded = false;

  constructor(private readonly worker: string = packagePath("dist", "host", "solver", "worker.js")) {
    super();
    this.child = this.start();
  }

  private start(): Child {
    const child = new Child(this.worker);
    this.loaded = false;
    this.adopt(child.process, false);
    child.process.once("message", () => {
      if (this.child === child) this.loaded = true;
    });
    return child;
  }

  protected async exchange(query: Query, milliseconds: number): Promise<Answer> {
    if (this.pid === undefined) this.child = this.start();
    const asked = performance.now();
    let event = this.loaded ? undefined : await next(this.child, Math.max(milliseconds, START_MILLISECONDS));
    const waited = performance.now() - asked;
    if (!event || "message" in event) {
      const reply = next(this.child, milliseconds);
      // If it has died, its `close` says why.
      this.child.process.send(requestFor(query), () => undefined);
      event = await reply;
    }
    let answer: Answer = { status: "error", details: "the solver process sent something that is no answer" };
    if ("instead" in event) answer = event.instead;
    else if (isResponse(event.message)) {
      const { verdict, details, statistics } = event.message;
      answer = readAnswer(verdict, details, statistics);
      if (query.profile) answer = { ...answer, instances: instancesIn(details) };
    }
    if (answer.status === "error" || answer === TIME_OUT) this.kill();
    return waited > 1 ? { ...answer, waited } : answer;
  }
}
