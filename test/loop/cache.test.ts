// The cache, and the watch that rests on it.
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { Journal } from "../../dist/host/cache/journal.js";
import { watch } from "../../dist/index.js";
import { cli, scratch } from "../support/project.js";
import { BROKEN, COUNTER, codes, edit, proveIn, script, solved, solvedAgain, statuses } from "./support.js";

const ALL = ["step-A-B", "step-B-C", "step-C-idle"];
const IMPORTING = `import { STEP } from "./step";\n${COUNTER.replace("7777", "STEP")}`;
const step = (value) => `export const STEP = ${value};\n`;

describe("a rerun", () => {
  test("solves only what changed", async () => {
    const cwd = scratch({ "model.ts": COUNTER });
    const model = join(cwd, "model.ts");
    const cold = await proveIn(cwd);
    expect(solvedAgain(cold)).toEqual(ALL);
    const again = await proveIn(cwd);
    expect(again).toEqual({ ...cold, obligations: cold.obligations.map((o) => ({ ...o, cached: Boolean(o.smt) })) });

    edit(model, "let x", "// Two more\n// lines.\nlet x");
    const moved = await proveIn(cwd);
    expect([solvedAgain(moved), solved(moved)[0].line]).toEqual([[], 10]);
    expect(readFileSync(solved(moved)[0].smt, "utf8")).toContain("model.ts:10");

    edit(model, "x + 7777", "x - 7777");
    const broken = await proveIn(cwd);
    expect([broken.verdict, solvedAgain(broken)]).toEqual(["failed", ["step-B-C"]]);
    const still = await proveIn(cwd);
    expect([still.verdict, solvedAgain(still)]).toEqual(["failed", []]);
    expect(solved(still)[1].counterexample).toEqual(solved(broken)[1].counterexample);

    edit(model, "x - 7777", "x + 7777");
    expect(await proveIn(cwd)).toMatchObject({ verdict: "proved", obligations: moved.obligations });
  });

  test("loads no compiler, no parser and no solver if nothing changed", async () => {
    const cwd = scratch({
      "s/model.ts": COUNTER,
      "s/study.yaml": "title: T\nmodel: model.ts\nclaim: C\n",
      "probe.cjs": `const processes = require("node:child_process");
        processes.fork = processes.spawn = () => { throw new Error("a solver was started"); };
        require("node:module").syncBuiltinESMExports();
        process.on("exit", () => console.error("" + Object.keys(require.cache).filter((f) => /ts-morph|yaml/.test(f)).length));`,
    });
    await proveIn(cwd, {}, "s");
    const { exit, stdout, stderr } = await cli(["prove", "s", "--no-explore"], {
      cwd,
      env: { NODE_OPTIONS: "-r ./probe.cjs" },
    });
    expect([exit, stderr]).toEqual([0, "0\n"]);
    expect(stdout).toContain("cached");
    edit(join(cwd, "s/study.yaml"), "title: T", "title: U");
    expect((await proveIn(cwd, {}, "s")).models[0].title).toBe("U");
  });

  test("notices an import that changes, is shadowed, is redirected or is overlaid", async () => {
    const cwd = scratch({ "model.ts": IMPORTING, "step/index.ts": step(1), "good.ts": step(1), "bad.ts": step(-1) });
    const verdict = async (options) => (await proveIn(cwd, options)).verdict;
    const link = (to) => {
      rmSync(join(cwd, "step.ts"), { force: true });
      symlinkSync(to, join(cwd, "step.ts"));
    };
    expect(await verdict()).toBe("proved");
    link("bad.ts");
    expect(await verdict()).toBe("failed");
    link("good.ts");
    expect(await verdict()).toBe("proved");
    expect(await verdict({ overlay: new Map([[join(cwd, "good.ts"), step(-1)]]) })).toBe("failed");
    expect(await verdict()).toBe("proved");
    writeFileSync(join(cwd, "good.ts"), step(-1));
    expect(await verdict()).toBe("failed");
  });

  test("an unchanged file is type-checked again when something beneath it changes", async () => {
    const cwd = scratch({
      "model.ts": `import { invariant } from "steplocal";\nimport { LIMIT } from "./middle.js";\ninvariant(() => LIMIT > 0);`,
      "middle.ts": `export * from "./limit.js";`,
      "limit.ts": "export const LIMIT = 1;",
    });
    const faults = async () => (await proveIn(cwd)).diagnostics.map(({ code, line }) => `${code}:${line}`);
    expect(await faults()).toEqual([]);
    edit(join(cwd, "limit.ts"), "LIMIT", "BOUND");
    expect(await faults()).toContain("type-error:2");
    edit(join(cwd, "limit.ts"), "BOUND", "LIMIT");
    expect(await faults()).toEqual([]);
  });

  test("depends on the options and the solver's version", async () => {
    const cwd = scratch({ "model.ts": COUNTER });
    expect(await proveIn(cwd, { only: "step-A*" })).toMatchObject({ verdict: "unknown", partial: true });
    expect(solvedAgain(await proveIn(cwd))).toEqual(ALL.slice(1));
    expect(await proveIn(cwd, { only: "step-A*" })).toMatchObject({ verdict: "unknown", partial: true });
    expect(solvedAgain(await proveIn(cwd, { seed: 1 }))).toEqual(ALL);
    expect(solvedAgain(await proveIn(cwd, { seed: 1, cache: false }))).toEqual(ALL);

    writeFileSync(join(cwd, "version"), "Z3 version 1");
    const solver = script(`[ "$1" = --version ] && exec cat '${cwd}/version'
case $(cat) in *get-*model*|*get-unsat*) echo 'unknown (:rlimit 1) (:reason-unknown x) (error x)' ;; *) echo 'unsat (:rlimit 1) (:reason-unknown x)' ;; esac`);
    expect(solvedAgain(await proveIn(cwd, { solver }))).toEqual(ALL);
    expect(solvedAgain(await proveIn(cwd, { solver }))).toEqual([]);
    writeFileSync(join(cwd, "version"), "Z3 version 2");
    expect(solvedAgain(await proveIn(cwd, { solver }))).toEqual(ALL);
  });

  test("keeps neither a time-out nor an error", async () => {
    const cwd = scratch({ "model.ts": COUNTER, mood: "exit 1" });
    const solver = script(`[ "$1" = --version ] && exec echo Z3 version 1
case $(cat) in *7777*) . '${cwd}/mood' ;; esac; echo 'unsat (:rlimit 1) (:reason-unknown x)'`);
    const run = () => proveIn(cwd, { solver, timeout: 3, only: "step-*" });
    expect((await run()).verdict).toBe("error");
    writeFileSync(join(cwd, "mood"), "sleep 1000");
    expect(statuses(await run())["step-B-C"]).toBe("unknown");
    writeFileSync(join(cwd, "mood"), "");
    const last = await run();
    expect([statuses(last)["step-B-C"], solvedAgain(last)]).toEqual(["proved", ["step-B-C"]]);
  });

  test("puts back missing and altered output, and always writes SARIF", async () => {
    const cwd = scratch({ "model.ts": BROKEN });
    await proveIn(cwd);
    for (const name of [
      "obligations/model/step-A-B.smt2",
      "solver-out/model/report.html",
      "solver-out/model/report.json",
    ]) {
      writeFileSync(join(cwd, name), "altered");
      expect(solvedAgain(await proveIn(cwd))).toEqual([]);
      expect(readFileSync(join(cwd, name), "utf8")).toContain("step-A-B");
    }
    const findings = async () => {
      await proveIn(cwd, { sarif: "ci/out.sarif" });
      return JSON.parse(readFileSync(join(cwd, "ci/out.sarif"), "utf8")).runs[0].results;
    };
    expect(JSON.stringify(await findings())).toContain("step-B-C");
    edit(join(cwd, "model.ts"), "2 * x", "2 * y");
    expect(JSON.stringify(await findings())).toContain("type-error");
  });

  test.each([
    ["has its verdicts changed", (text) => text.replaceAll('"sat"', '"unsat"').replaceAll('"failed"', '"proved"')],
    ["has its lines cut short", (text) => text.replace(/.{5}$/gm, "")],
    ["is of another format", () => '{"version":0,"verdict":"proved"}\n\0\xff'],
  ])("is not misled by a cache that %s", async (_, damage) => {
    const cwd = scratch({ "model.ts": BROKEN });
    await proveIn(cwd);
    const cache = join(cwd, "solver-out/.cache");
    for (const name of readdirSync(cache))
      writeFileSync(join(cache, name), damage(readFileSync(join(cache, name), "utf8")));
    const result = await proveIn(cwd);
    expect(result.verdict).toBe("failed");
    expect(solvedAgain(result)).toContain("step-B-C");
    expect(solvedAgain(await proveIn(cwd))).toEqual([]);
  });

  test("works where the cache cannot be kept", async () => {
    const cwd = scratch({ "model.ts": COUNTER, "solver-out/.cache": "a file" });
    expect((await proveIn(cwd)).verdict).toBe("proved");
  });
});

test("a journal survives a torn line, and stays small", () => {
  const path = join(scratch({ journal: "half a li" }), "journal");
  const first = new Journal(path);
  for (let i = 0; i < 100; i++) first.set(`key${i}`, i);
  const second = new Journal(path);
  expect(second.get("key0")).toBe(0);
  second.trim(200);
  const third = new Journal(path);
  expect(["key0", "key1", "key99"].map((key) => third.get(key))).toEqual([0, undefined, 99]);
});

describe("a watch", () => {
  function watching(what, options) {
    const stop = new AbortController();
    const runs = watch(what, { jobs: 1, explore: false, signal: stop.signal, ...options });
    onTestFinished(async () => {
      stop.abort();
      await runs.return();
    });
    return async () => (await runs.next()).value;
  }

  test("follows edits, imports, refusals and files that come and go", async () => {
    const cwd = scratch({ "model.ts": COUNTER });
    const model = join(cwd, "model.ts");
    const next = watching("model.ts", { cwd });
    expect(solvedAgain(await next())).toEqual(ALL);

    writeFileSync(`${model}~`, BROKEN);
    renameSync(`${model}~`, model);
    const broken = await next();
    expect([broken.verdict, solvedAgain(broken)]).toEqual(["failed", ["step-B-C"]]);

    writeFileSync(model, IMPORTING);
    expect(codes(await next())).toContain("type-error");
    writeFileSync(join(cwd, "step.ts"), step(5));
    expect((await next()).verdict).toBe("proved");
    writeFileSync(join(cwd, "step.ts"), step(-5));
    expect((await next()).verdict).toBe("failed");

    rmSync(model);
    expect(codes(await next())).toEqual(["no-such-model"]);
    writeFileSync(model, COUNTER);
    const mended = await next();
    expect([mended.verdict, solvedAgain(mended)]).toEqual(["proved", []]);
  });

  test("sees a new model in a folder", async () => {
    const cwd = scratch({ "a.ts": COUNTER });
    const next = watching(".", { cwd });
    await next();
    writeFileSync(join(cwd, "b.ts"), COUNTER);
    expect((await next()).models.map((model) => model.name)).toEqual(["a", "b"]);
  });

  test("drops a run that an edit overtakes", async () => {
    const cwd = scratch({ "model.ts": COUNTER });
    const solver = script(`case $(cat) in *7777*) touch '${cwd}/stuck'; sleep 1000 ;; esac; echo unsat`);
    const result = watching("model.ts", { cwd, solver })();
    await expect.poll(() => existsSync(join(cwd, "stuck")), { timeout: 120_000 }).toBe(true);
    edit(join(cwd, "model.ts"), "7777", "5");
    expect((await result).verdict).toBe("proved");
  });
});
