// `steplocal variants --generate`, on models of the user's own.
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { variants } from "../dist/index.js";
import { cli, scratch } from "./support/project.js";

const RETURNS = `import { assert, ghost, type Int, invariant } from "steplocal";
let x: Int = 0;
let reads: Int = ghost(0);
export function get(): Int {
  let v: Int;
  invariant("B", () => zero(v));
  A: v = x;
  B: {
    reads = reads + 1;
    assert(v === 0);
    return v;
  }
}
const zero = (n: Int): boolean => n + 0 === 0;
invariant(() => zero(x));
`;

async function generated(files, options = {}) {
  const result = await variants("model.ts", { cwd: scratch(files), generate: true, jobs: 1, ...options });
  const shown = (status) =>
    result.mutants.filter((it) => it.status === status).map((it) => `${basename(it.file)}:${it.line} ${it.replace}`);
  return { result, shown };
}

test("an assert before a return does not notice what is returned; ghosts and claims are left alone", async () => {
  const { result, shown } = await generated({ "model.ts": RETURNS });
  expect(result.verdict).toBe("listed");
  expect(shown("survived")).toEqual(["model.ts:11 v + 1"]);
  expect(shown("caught")).toEqual(["model.ts:2 1", "model.ts:2 (-1)", "model.ts:7 x + 1"]);
  expect(result.mutants.find(({ line }) => line === 2).obligation).toBe("init");
  expect(shown("refused")).toEqual(["model.ts:7 {}", "model.ts:7 reads"]);
});

test("the command lists them by line, whatever the line ends and the jobs, and leaves no file", async () => {
  const cwd = scratch({ "model.ts": `\ufeff${RETURNS.replaceAll("\n", "\r\n")}` });
  const { exit, stdout } = await cli(["variants", "--generate", "model.ts", "--jobs", "2"], { cwd });
  expect(exit).toBe(0);
  expect(stdout).toContain(
    "  line 11  v  →  v + 1\n\nmodel: of 6 mutants, 3 caught, 1 still proved, 0 undecided, 2 refused",
  );
  expect(readdirSync(cwd)).toEqual(["model.ts"]);
});

test("a specification closes that gap, and is not edited itself; imported code is", async () => {
  const { shown } = await generated({
    "model.ts": `import { type Int, linearizable, linearize } from "steplocal";
import * as Zero from "./zero.js";
import { twice } from "./twice.js";
linearizable(Zero);
export function get(): Int {
  A: linearize();
  B: return twice(0);
}
`,
    "zero.ts": "export function get(): number {\n  return 0;\n}\n",
    "twice.ts": "export function twice(n: number): number {\n  return n + n;\n}\n",
  });
  expect(shown("survived")).toEqual(["twice.ts:2 n - n"]);
  expect(shown("caught")).toContain("twice.ts:2 (n + n) + 1");
  expect([...shown("caught"), ...shown("refused")].filter((it) => it.startsWith("zero.ts"))).toEqual([]);
});

test("actions and crashes are code, and a bundled memory model is not the model's", async () => {
  const { result, shown } = await generated({
    "model.ts": `import { crash, internal, invariant, persistent } from "steplocal";
import { Cell } from "steplocal/memory/psc";
const x = new Cell(0);
let crashed: boolean = persistent(false);
export const save = internal(() => {
  x.write(0);
});
crash(() => {
  crashed = true;
});
invariant(() => x.only(0));
`,
  });
  expect(new Set(result.mutants.map(({ file }) => basename(file)))).toEqual(new Set(["model.ts"]));
  expect(shown("caught")).toEqual(expect.arrayContaining(["model.ts:3 1", "model.ts:6 1"]));
  expect(shown("survived")).toEqual(expect.arrayContaining(["model.ts:6 {}", "model.ts:9 {}"]));
});

test("a model that is not proved has no mutants to show, and an overlay is what is edited", async () => {
  const wrong = RETURNS.replace("x: Int = 0", "x: Int = 1");
  const { result } = await generated({ "model.ts": wrong });
  expect(result).toMatchObject({ verdict: "error", diagnostics: [{ message: expect.stringContaining("init fails") }] });
  const { shown } = await generated({ "model.ts": wrong }, { overlay: new Map([["model.ts", RETURNS]]) });
  expect(shown("survived")).toEqual(["model.ts:11 v + 1"]);
});
