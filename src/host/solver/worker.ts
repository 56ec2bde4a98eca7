/** The child process that holds Z3. It runs each request in a new context, so no answer depends on an earlier one. */
import { Z3 } from "./z3.js";

export interface Request {
  /** Ends with `(check-sat)`. */
  readonly script: string;
  /** What to ask next, by the verdict. */
  readonly followUp: Readonly<Record<string, string | undefined>>;
}

export interface Response {
  readonly verdict: string;
  readonly details: string;
  readonly statistics: string;
}

/** V8 compiles each function of Z3 when it is first called. This calls the usual ones while the model is being read. */
const WARM_UP = `(push)(declare-sort V 0)(declare-datatypes ((O 0)) (((none) (some (value V)))))
(declare-const a (Array Int O))(declare-const b (Array Int O))(declare-const n Int)(declare-const v V)
(define-fun full ((t (Array Int O)) (k Int)) Bool (forall ((i Int)) (=> (and (<= 0 i) (< i k)) ((_ is some) (select t i)))))
(assert (! (and (<= 0 n) (full a n) (= b (ite (= (mod n 2) 0) (store a n (some v)) a))) :named given))
(assert (not (or (= (mod n 2) 1) (and (full b (+ n 1)) (= (value (select b n)) v)))))
(set-option :rlimit 100000)(check-sat)`;

function answer(z3: Z3, { script, followUp }: Request): Response {
  z3.resetOptions();
  const context = z3.newContext();
  const run = (text: string): string => z3.run(context, text);
  const verdict = run(script);
  const statistics = run("(get-info :rlimit)");
  const next = Object.hasOwn(followUp, verdict.trim()) ? followUp[verdict.trim()] : undefined;
  const details = next ? run(next) : "";
  z3.deleteContext(context);
  return { verdict, details, statistics };
}

process.on("disconnect", () => process.exit());
const z3 = await Z3.load();
answer(z3, { script: WARM_UP, followUp: {} });
process.on("message", (request: Request) => process.send!(answer(z3, request)));
process.send!("loaded");
