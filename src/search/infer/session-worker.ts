/** The child process of a `Session`. Unlike the prover's, it keeps its Z3 contexts from one request to the next. */
import { Z3 } from "../../host/solver/z3.js";

export interface Request {
  /** Contexts are made on first use. */
  readonly context: number;
  /** Ends with a check. Without it, the context is deleted and there is no answer. */
  readonly script?: string;
  /** What to ask next, by the verdict. */
  readonly followUp?: Readonly<Record<string, string>>;
}

export interface Response {
  readonly verdict: string;
  readonly details: string;
}

const loading = Z3.load();
const contexts = new Map<number, number>();

process.on("message", async ({ context: id, script, followUp = {} }: Request) => {
  const z3 = await loading;
  const context = contexts.get(id) ?? z3.newContext();
  contexts.set(id, context);
  if (script === undefined) {
    z3.deleteContext(context);
    contexts.delete(id);
    return;
  }
  const verdict = z3.run(context, script).trim();
  const details = Object.hasOwn(followUp, verdict) ? z3.run(context, followUp[verdict]!).trim() : "";
  process.send!({ verdict, details } satisfies Response);
});
process.on("disconnect", () => process.exit());
