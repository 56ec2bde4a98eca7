// Inference from end to end. The time budget is wall-clock time, so it is set far beyond what any search here needs.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { infer, prove } from "../../dist/index.js";
import { showInferResult } from "../../dist/report/infer.js";
import { Style } from "../../dist/report/style.js";
import { cli, root, scratch } from "../support/project.js";

const OPTIONS = { timeout: 900, jobs: 1 };
const textOf = (name) => readFileSync(join(root, "test/models/infer", `${name}.ts`), "utf8");
const shown = (result) => showInferResult(result, new Style(false, "/"));

function edited(name, find, replace) {
  expect(textOf(name)).toContain(find);
  return textOf(name).replace(find, replace);
}

async function inferred(text, options = {}, files = {}) {
  const cwd = scratch({ "model.ts": text, ...files });
  return { cwd, result: await infer("model.ts", { cwd, ...OPTIONS, ...options }) };
}

test.each(["tpl", "dstm", "tl2"])("%s is proved from nothing saved", async (name) => {
  const model = join(root, "automata", name, `${name}.ts`);
  const saved = model.replace(/\.ts$/, ".inferred.ts");
  expect(readFileSync(model, "utf8")).not.toMatch(/invariant\(|abstraction\(|: boolean \{/);
  const overlay = new Map([[saved, "this text is never read"]]);
  const result = await infer(name, { cwd: scratch(), overlay, ...OPTIONS });
  expect(result).toMatchObject({
    verdict: "proved",
    model: { file: model },
    diagnostics: [{ code: "unused-overlay" }],
  });
  expect(result.inferred).toMatchObject({ form: "module", file: saved, saved: false });
  expect(result.inferred.annotations.length).toBeLessThan(25);
});

describe.each([
  ["spin-lock", "copy", "while (!cas(locked, false, true)) {}", "locked = true;"],
  ["ticket-lock", "module", "serving !== ticket", "serving + 1 < ticket"],
  ["sequence-lock", "copy", "seen % 2 === 1 || version !== seen", "version !== seen"],
  ["lock-server", "module", "  available = false;\n", ""],
  ["two-phase-commit", "module", "forall((t: Tid) => counted.has(t))", "!forall((t: Tid) => !counted.has(t))"],
])("%s", (name, form, find, replace) => {
  test("is proved, and so is the saved file by itself", async () => {
    const { cwd, result } = await inferred(textOf(name), { save: true });
    expect(result).toMatchObject({ verdict: "proved", inferred: { form, saved: true }, diagnostics: [] });
    expect(readFileSync(join(cwd, "model.ts"), "utf8")).toBe(textOf(name));
    expect(readFileSync(join(cwd, "model.inferred.ts"), "utf8")).toBe(result.inferred.source);
    expect((await prove("model.inferred.ts", { cwd, jobs: 1, cache: false })).verdict).toBe("proved");
  });

  test("gives a run if it is wrong, and saves nothing", async () => {
    const { cwd, result } = await inferred(edited(name, find, replace), { save: true });
    expect(result).toMatchObject({ verdict: "failed", finding: "algorithm" });
    expect(result.trace.length).toBeGreaterThan(3);
    expect(readdirSync(cwd)).toEqual(["model.ts"]);
  });
});

test.each([
  ["log", /forall\(\(i: Nat\)/],
  ["counter", /^abstraction\(\(\) => cell === Counter.count\);$/],
])("%s is proved", async (name, annotation) => {
  const { result } = await inferred(textOf(name), {}, { "sequential-counter.ts": textOf("sequential-counter") });
  expect(result.verdict).toBe("proved");
  expect(result.inferred.annotations).toContainEqual(expect.stringMatching(annotation));
});

test("the wrong TL2 gives its shortest run", async () => {
  const result = await infer("tl2-swapped", { cwd: scratch(), ...OPTIONS });
  expect(result).toMatchObject({ verdict: "failed", finding: "algorithm", violation: { kind: "trace" } });
  expect(result.trace).toHaveLength(9);
});

describe("the result", () => {
  test("needs each of its annotations", async () => {
    const { cwd, result } = await inferred(textOf("spin-lock"));
    expect(existsSync(result.inferred.file)).toBe(false);
    expect(result.inferred.annotations.length).toBeGreaterThan(2);
    for (const annotation of result.inferred.annotations) {
      writeFileSync(join(cwd, "less.ts"), result.inferred.source.replace(annotation, ""));
      expect((await prove("less.ts", { cwd, jobs: 1, explore: false })).verdict, annotation).toBe("failed");
    }
  });

  test("adds to what is written, and is empty if that suffices", async () => {
    const { result } = await inferred(textOf("ticket-lock"));
    const { definitions, annotations } = result.inferred;
    const partly = await inferred(
      result.inferred.source.replace(annotations.at(-1), "").replaceAll("./model.js", "./lock.js"),
      {},
      { "lock.ts": textOf("ticket-lock") },
    );
    expect(definitions).toEqual(['function ticket(): Nat { return localOf<Nat>(enter, "ticket"); }']);
    expect(partly.result.verdict).toBe("proved");
    expect(partly.result.inferred.annotations.length).toBeGreaterThan(0);
    expect(partly.result.inferred.annotations.length).toBeLessThan(annotations.length / 2);
    const whole = await inferred(
      result.inferred.source.replaceAll("./model.js", "./lock.js"),
      {},
      { "lock.ts": textOf("ticket-lock") },
    );
    expect(whole.result).toMatchObject({ verdict: "proved", inferred: { annotations: [] } });
  });

  test("is stable under the model's rely", async () => {
    const rely = "rely(() => implies(old(holder) === self, holder === self && locked && counter === old(counter)));";
    const stays = "rely(() => implies(holder === self, old(holder) === self));";
    const { result } = await inferred(
      `${edited("spin-lock", "ghost, self", "ghost, implies, old, rely, self")}${rely}${stays}`,
    );
    expect(result.verdict).toBe("proved");
    expect(result.obligations.map((o) => o.kind)).toContain("stable");
  });

  test("replaces an earlier one, and no other file", async () => {
    const theirs = { "model.inferred.ts": "// Mine.\n" };
    const refused = await inferred(textOf("spin-lock"), { save: true }, theirs);
    expect(refused.result).toMatchObject({ verdict: "error", error: "refused", diagnostics: [{ code: "not-ours" }] });
    expect(readFileSync(join(refused.cwd, "model.inferred.ts"), "utf8")).toBe("// Mine.\n");
    const cwd = scratch({ "model.ts": textOf("spin-lock"), "model.inferred.ts": "// Inferred by steplocal long ago" });
    const result = await infer("model.inferred.ts", { cwd, ...OPTIONS, save: true });
    expect(readFileSync(join(cwd, "model.inferred.ts"), "utf8")).toBe(result.inferred.source);
  });
});

describe("where the templates are too weak", () => {
  const model = `import { assert, internal } from "steplocal";
import type { Nat } from "steplocal";
export let steps: Nat = 0;
export let distance: Nat = 0;
export const forward = internal(() => {
  steps++;
  distance += 7;
  assert(distance !== 1000);
});
`;

  test("the closest counterexample is shown", async () => {
    const { result } = await inferred(model);
    expect(result).toMatchObject({ verdict: "unknown", stopped: "templates", closest: { step: "forward", line: 8 } });
    expect(shown(result)).toMatch(/closest counterexample: the action forward .*\n.*distance !== 1000/);
    expect(shown(result)).toContain("distance = 993");
  });

  test("a predicate that the model defines is tried, though nothing uses it", async () => {
    const { result } = await inferred(
      `${model}export function inStep(): boolean {\n  return distance === 7 * steps;\n}\n`,
    );
    expect(result).toMatchObject({ verdict: "proved", inferred: { annotations: ["invariant(() => inStep());"] } });
  });
});

describe("nothing inferred is trusted", () => {
  test("a fault that needs more threads than the search has is not proved", async () => {
    const { result } = await inferred(textOf("crowd"));
    expect(result.verdict).toBe("unknown");
    expect(result.obligations.filter((o) => o.status !== "proved")).not.toEqual([]);
  });

  test("a vacuous model fails", async () => {
    const text = `${edited("spin-lock", "assert, cas", "assert, cas, initially")}initially(() => locked);`;
    expect((await inferred(text)).result.verdict).toBe("failed");
  });

  test("a search that runs out of time is unknown", async () => {
    const result = await infer("tl2", { cwd: scratch(), timeout: 0.001 });
    expect(result).toMatchObject({ verdict: "unknown", stopped: "time", inferred: undefined });
  });
});

test.each([
  ["no-such-model", "absent.ts", {}],
  ["usage", "tpl", { timeout: 0 }],
])("it never rejects: %s", async (code, what, options) => {
  expect(await infer(what, { cwd: scratch(), ...options })).toMatchObject({
    verdict: "error",
    diagnostics: [{ code }],
  });
});

test("progress is reported", async () => {
  const activities = new Set();
  await inferred(textOf("two-phase-commit"), { onProgress: ({ activity }) => activities.add(activity) });
  expect([...activities]).toEqual(["exploring", "weakening", "minimising", "proving"]);
});

test("the command prints the annotations and the verdict", async () => {
  const cwd = scratch({ "lock.ts": textOf("spin-lock") });
  const { exit, stdout } = await cli(["infer", "lock.ts", "--jobs", "1", "--timeout", "900"], { cwd });
  expect(exit).toBe(0);
  expect(stdout).toMatch(/^invariant\("L2..L4", \(\) => holder === self\);$/m);
  expect(stdout).toMatch(/✓ proved safe: the claims of lock hold .*\n {2}--save writes them to lock.inferred.ts/);
});
