// What the attempts on one obligation cost, in the solver's own count, which no load can change.
import { expect, test } from "vitest";
import { BUDGET } from "../../dist/search/prover/ladder.js";
import { scratch } from "../support/project.js";
import { COUNTER, codes, proveIn, script, solved } from "./support.js";

test("an axiom that the solver can find no model of is a warning, after little work", async () => {
  const model = `import { axiom, forall, implies, type Nat } from "steplocal";
declare function sum(n: Nat): number;
axiom(() => sum(0) === 0 && forall((n: Nat) => implies(n > 0, sum(n) === sum(n - 1) + 2)));
${COUNTER}`;
  const costs = [];
  const onProgress = ({ obligation }) => costs.push(obligation.cost);
  const result = await proveIn(scratch({ "model.ts": model }), { only: "vacuity", onProgress });
  expect(codes(result)).toEqual(["vacuity-unknown"]);
  expect(costs[0]).toBeLessThan(1_000_000);
});

/** Passes for a Z3 that spends all it is given and decides nothing, unless the query fits the shell pattern `easy`. */
const givingUp = (easy) =>
  script(`[ "$1" = --version ] && exec echo Z3 version 0.1
query=$(cat); limit=\${query#*set-option :rlimit }; limit=\${limit%%)*}
case $query in
*get-model*) echo "unknown (:rlimit $limit) (:reason-unknown canceled) (error none)" ;;
${easy}) echo "unsat (:rlimit 1) (:reason-unknown none)" ;;
*) echo "unknown (:rlimit $limit) (:reason-unknown canceled)" ;;
esac`);

const claims = (count) => Array.from({ length: count }, (_, i) => `invariant(() => x !== -${i + 1});\n`).join("");
const stepA = async (model, solver) =>
  solved(await proveIn(scratch({ "model.ts": model }), { only: "step-A-B", solver }))[0];

test("goals that are too hard together are proved one by one", async () => {
  expect(await stepA(COUNTER + claims(3), givingUp("*'(assert (not goal'*"))).toMatchObject({ status: "proved" });
});

test("one open goal among proved ones leaves the obligation unknown, and is named", async () => {
  const result = await stepA(COUNTER + claims(3), givingUp("*'Bool (not'*'(assert (not goal'*"));
  expect(result).toMatchObject({ status: "unknown", conjunct: "x >= 0", reason: "resource limit" });
});

test("the work on an obligation is bounded, however many goals stay open", async () => {
  const result = await stepA(COUNTER + claims(60), givingUp("never"));
  expect(result.status).toBe("unknown");
  expect(result.cost).toBeLessThan(1.5 * BUDGET);
});
