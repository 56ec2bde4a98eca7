// One solver at a time: its limits, and that nothing but a clean answer is an answer.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { isRepeatable, readAnswer } from "../../dist/host/solver/answer.js";
import { nativeEngine } from "../../dist/host/solver/engine.js";
import { Pool } from "../../dist/host/solver/pool.js";
import { WasmSolver } from "../../dist/host/solver/wasm.js";
import { alive, installed, PATIENCE, script } from "../loop/support.js";
import { scratch } from "../support/project.js";

const LONG = 200_000;
const query = (body, more = {}) => ({ body, resources: 20_000, seed: 0, incremental: true, ...more });
const UNSAT = query("(declare-const x Int)(assert (! (< x x) :named h))");
const SAT = query("(declare-const x Int)(assert (= (* 2 x) 14))");
/** Each instance of the first axiom brings a term for another, without end. */
const ENDLESS = `(declare-fun f (Int) Int)(declare-fun g (Int) Int)
(assert (forall ((x Int)) (! (> (f x) (f (g x))) :pattern ((f x)))))
(assert (forall ((x Int)) (> (f x) 0)))(assert (> (f 0) 1000000))`;

function closing(solver) {
  onTestFinished(() => solver.close());
  return solver;
}

test.each([
  ['(error "line 3: unknown constant y")\nunsat', "error"],
  ['unsat\n(error "late")', "error"],
  ["unsat\nunsat", "error"],
  ["unsupported\nunsat", "error"],
  ["UNSAT", "error"],
  ["", "error"],
  ['(error "line 1: max. resource limit exceeded")\nunsat', "unknown"],
  ["unsat\r\n", "unsat"],
])("the output %j is %s", (output, status) => {
  expect(readAnswer(output, "", "").status).toBe(status);
});

describe("the bundled Z3", () => {
  const solver = new WasmSolver();
  afterAll(() => solver.close());

  test("gives models and cores, and the answers to simultaneous questions in their order", async () => {
    const [sat, unsat] = await Promise.all([
      solver.ask({ ...SAT, want: "model" }, LONG),
      solver.ask({ ...UNSAT, want: "core" }, LONG),
    ]);
    expect([sat.status, unsat.status]).toEqual(["sat", "unsat"]);
    expect(sat.details).toMatch(/\b7\)/);
    expect(unsat.details.trim()).toBe("(h)");
  });

  test.each([true, false])("stops at its resource count, the same each time (incremental: %s)", async (incremental) => {
    const first = await solver.ask(query(ENDLESS, { incremental }), LONG);
    expect(first).toMatchObject({ status: "unknown", details: "resource limit" });
    expect(first.cost).toBeGreaterThan(20_000);
    expect(first.cost).toBeLessThan(25_000);
    await solver.ask(SAT, LONG);
    expect((await solver.ask(query(ENDLESS, { incremental }), LONG)).cost).toBe(first.cost);
  });

  const endless = query(ENDLESS, { resources: 2e9 });
  test.each([
    ["an error before unsat", "error", () => solver.ask(query("(assert y)(assert false)"), LONG)],
    ["a query past the deadline", "unknown", () => solver.ask(endless, 100)],
    [
      "running out of memory",
      /error|unknown/,
      () => solver.ask({ ...endless, body: `(set-option :memory_max_size 1)${ENDLESS}` }, LONG),
    ],
    [
      "a kill in the middle of a query",
      "error",
      () => {
        setTimeout(() => process.kill(solver.pid, "SIGKILL"), 100);
        return solver.ask(endless, LONG);
      },
    ],
    [
      "a frozen process",
      "unknown",
      () => {
        process.kill(solver.pid, "SIGSTOP");
        return solver.ask(UNSAT, 100);
      },
    ],
  ])("gets over %s", async (_, status, mishap) => {
    await solver.ask(SAT, LONG);
    const { pid } = solver;
    const answer = await mishap();
    expect(answer.status).toMatch(status);
    expect(isRepeatable(answer)).toBe(false);
    expect((await solver.ask(SAT, LONG)).status).toBe("sat");
    await expect.poll(() => alive([pid]), PATIENCE).toEqual([]);
  });

  test("starts nothing once it is closed", async () => {
    solver.close();
    expect((await solver.ask(UNSAT, LONG)).status).toBe("error");
    expect(solver.pid).toBeUndefined();
  });

  test.each([
    ["sends nonsense", 'process.send("loaded"); process.on("message", () => process.send("unsat"));'],
    ["cannot start", "throw new Error();"],
  ])("is broken if its process %s", async (_, code) => {
    const broken = closing(new WasmSolver(join(scratch({ "worker.js": code }), "worker.js")));
    expect((await broken.ask(UNSAT, LONG)).status).toBe("error");
  });
});

describe.each(["z3", "cvc5"].filter(installed))("native %s", (name) => {
  test("answers, and stops at its resource count", async () => {
    const engine = await nativeEngine(name, ".");
    expect(engine.name).toMatch(new RegExp(`^${name} \\d`));
    const solver = closing(engine.make());
    const ask = async (asked) => (await solver.ask(asked, LONG)).status;
    for (const want of [undefined, "model", "core"])
      expect([await ask({ ...UNSAT, want }), await ask({ ...SAT, want })]).toEqual(["unsat", "sat"]);
    expect((await solver.ask({ ...SAT, want: "model" }, LONG)).details).toMatch(/\b7\)/);
    expect(await ask(query("(assert y)(assert false)"))).toBe("error");
    const open = await solver.ask(query(ENDLESS), LONG);
    expect([open.status, isRepeatable(open)]).toEqual(["unknown", true]);
  });
});

test("a solver's own children end with it", async () => {
  const pids = join(scratch(), "pids");
  const path = script(`[ "$1" ] && exit\nsleep 1000 &\necho $! $$ > '${pids}'\nwait`);
  const solver = closing((await nativeEngine(path, ".")).make());
  const answer = solver.ask(UNSAT, LONG);
  await expect.poll(() => readFileSync(pids, "utf8"), PATIENCE).toMatch(/\n/);
  solver.interrupt();
  expect((await answer).status).toBe("error");
  await expect.poll(() => alive(readFileSync(pids, "utf8").split(" ").map(Number)), PATIENCE).toEqual([]);
});

test("a pool reports an error only when all its work has stopped", async () => {
  const log = [];
  const work = async (item) => {
    if (item === "bad") throw new Error(item);
    await new Promise((resolve) => setTimeout(resolve, 20));
    log.push(item);
  };
  await expect(new Pool(2, () => ({})).map(["slow", "bad", "later"], work)).rejects.toThrow("bad");
  expect(log).toEqual(["slow"]);
});

test("a pool starts more than two solvers only for work that lasts", async () => {
  const started = [];
  const pool = new Pool(4, (index) => started.push(index));
  await pool.map([1, 2, 3, 4], async () => undefined);
  expect(started).toEqual([0, 1]);
  const results = await pool.map([1, 2, 3, 4], async (item) => {
    await expect.poll(() => started, PATIENCE).toHaveLength(4);
    return item;
  });
  expect(results).toEqual([1, 2, 3, 4]);
});
