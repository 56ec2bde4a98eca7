import { mkdirSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadModel } from "../../dist/commands/load.js";
import { Files } from "../../dist/host/files/files.js";
import { resolveTargets } from "../../dist/host/study/targets.js";
import { explain, explore, translate, variants, watch } from "../../dist/index.js";
import { cli, scratch } from "../support/project.js";
import { BROKEN, COUNTER, codes, edit, proveIn } from "./support.js";

const importing = (from) => `import { STEP } from "${from}";\n${COUNTER.replace("7777", "STEP")}`;
const [GOOD, BAD] = [1, -1].map((value) => `export const STEP = ${value};\n`);

function link(cwd, name, to) {
  mkdirSync(join(cwd, name, ".."), { recursive: true });
  symlinkSync(join(cwd, to), join(cwd, `${name}~`));
  renameSync(join(cwd, `${name}~`), join(cwd, name));
}

describe("a package", () => {
  const manifest = (exports) => JSON.stringify({ name: "steps", exports });

  test.each(["a watch", "the cache"])("is followed by %s as its link and its exports change", async (by) => {
    const cwd = scratch({
      "app/model.ts": importing("steps"),
      ...{ "one/package.json": manifest("./good.ts"), "one/good.ts": GOOD, "one/bad.ts": BAD },
      ...{ "two/package.json": manifest("./bad.ts"), "two/good.ts": GOOD, "two/bad.ts": BAD },
    });
    const stop = new AbortController();
    const runs = watch("app/model.ts", { cwd, jobs: 1, explore: false, signal: stop.signal });
    onTestFinished(async () => {
      stop.abort();
      await runs.return();
    });
    const next = async () =>
      (by === "a watch" ? (await runs.next()).value : await proveIn(cwd, {}, "app/model.ts")).verdict;
    expect(await next()).toBe("error");
    link(cwd, "node_modules/steps", "one");
    expect(await next()).toBe("proved");
    link(cwd, "node_modules/steps", "two");
    expect(await next()).toBe("failed");
    edit(join(cwd, "two/package.json"), "bad", "good");
    expect(await next()).toBe("proved");
    edit(join(cwd, "one/package.json"), "good", "bad");
    link(cwd, "app/node_modules/steps", "one");
    expect(await next()).toBe("failed");
  });
});

describe("a link that moves during a run", () => {
  test("leaves marks that fit the old target only, even if both have the same text", () => {
    const middle = 'export * from "./value.js";';
    const cwd = scratch({
      "model.ts": importing("./lib/step.js"),
      ...{ "one/step.ts": middle, "one/value.ts": GOOD, "two/step.ts": middle, "two/value.ts": BAD },
    });
    link(cwd, "lib", "one");
    const files = Files.now();
    loadModel(join(cwd, "model.ts"), { files });
    link(cwd, "lib", "two");
    expect(files.text(join(cwd, "lib/step.ts"))).toBe(middle);
    expect(files.real(join(cwd, "lib/step.ts"))).toBe(join(cwd, "one/step.ts"));
    expect(Files.now().confirm(files.marks)).toBe(false);
    link(cwd, "lib", "one");
    expect(Files.now().confirm(files.marks)).toBe(true);
  });

  test("does not give the proof to the new target", async () => {
    const cwd = scratch({ "good.ts": COUNTER, "bad.ts": BROKEN });
    link(cwd, "model.ts", "good.ts");
    expect((await proveIn(cwd, { onProgress: () => link(cwd, "model.ts", "bad.ts") })).verdict).toBe("proved");
    expect((await proveIn(cwd)).verdict).toBe("failed");
  });
});

describe("an overlay", () => {
  function project() {
    const cwd = scratch({ "real/model.ts": importing("./step"), "real/step/index.ts": GOOD });
    link(cwd, "linked", "real");
    return cwd;
  }

  test("is read by whichever path names the file, also if that is not on the disk", async () => {
    const cwd = project();
    const keys = ["real/step/index.ts", "./linked/step/index.ts", join(cwd, "linked/step/index.ts"), "linked/step.ts"];
    for (const what of ["real/model.ts", "linked/model.ts"])
      for (const key of keys) {
        expect((await proveIn(cwd, {}, what)).verdict).toBe("proved");
        const result = await proveIn(cwd, { overlay: new Map([[key, BAD]]) }, what);
        expect([result.verdict, codes(result)], key).toEqual(["failed", []]);
      }
  });

  test("can add a model to a folder, and change a study", async () => {
    const cwd = scratch({ "a.ts": COUNTER, "s/m.ts": COUNTER, "s/study.yaml": "title: T\nmodel: m.ts\nclaim: C\n" });
    const overlay = new Map([
      ["b.ts", BROKEN],
      ["s/study.yaml", "title: T\nmodel: ../b.ts\nclaim: C\n"],
    ]);
    const { models } = await proveIn(cwd, { overlay }, ".");
    expect(models.map(({ name, verdict }) => `${name} ${verdict}`)).toEqual(["s failed", "a proved", "b failed"]);
  });

  test("with two texts for one file is refused", async () => {
    const overlay = new Map([
      ["real/step/index.ts", GOOD],
      ["linked/step/index.ts", BAD],
    ]);
    const result = await proveIn(project(), { overlay }, "real/model.ts");
    expect([result.error, codes(result)]).toEqual(["refused", ["usage"]]);
  });

  test("warns of an entry that is not read, in each command and in a cached run", async () => {
    const cwd = scratch({ "model.ts": COUNTER });
    const overlay = new Map([["modle.ts", BROKEN]]);
    const results = [
      await proveIn(cwd, { overlay }),
      await proveIn(cwd, { overlay }),
      await explore("model.ts", { cwd, overlay, calls: 1 }),
      await translate("model.ts", { cwd, overlay }),
      await explain("model.ts", "step-A-B", { cwd, overlay }),
    ];
    expect(results.map(codes)).toEqual(results.map(() => ["unused-overlay"]));
  });

  test("of a variant reaches an import behind a link", async () => {
    const cwd = project();
    const variant = "  - { fault: F, file: step/index.ts, find: '= 1', replace: '= -2', step: B, run: true }";
    writeFileSync(join(cwd, "real/study.yaml"), `title: T\nmodel: model.ts\nclaim: C\nvariants:\n${variant}\n`);
    expect((await variants("linked", { cwd, jobs: 1 })).verdict).toBe("caught");
  });
});

describe("a folder", () => {
  const WORDS = 'import { internal, invariant, linearizable, linearize, type Nat } from "steplocal";\n';
  const FALSE = `export type Count = number;
export let n: number = 0;
export function up(): void { U: atomic: { n = n + 1; } }
export function down(): void { D: atomic: { n = n - 1; } }
invariant(() => n >= 0);`;
  const TRUE = "let y: Nat = 0;\nexport function go(): void { G: y = 1; }\ninvariant(() => y < 2);";
  const calling = (...names) =>
    `import { ${names} } from "./b.js";\nexport function go(): void { ${names.map((it, i) => `G${i}: ${it}();`).join(" ")} }`;
  const folder = (texts) =>
    scratch(Object.fromEntries(Object.entries(texts).map(([name, it]) => [`${name}.ts`, WORDS + it])));
  const chosen = async (texts) => (await resolveTargets(".", folder(texts), Files.now())).map(({ name }) => name);

  test.each([
    'import type { Count } from "./b.js";',
    'import { type Count } from "./b.js";',
    'import { Count } from "./b.js";',
    'import type * as B from "./b.js";',
    'export type { Count } from "./b.js";',
    'export { type Count } from "./b.js";',
    'export type * from "./b.js";',
  ])("is not proved without the false model behind %s", async (line) => {
    for (const b of [FALSE, `${FALSE}\nexport function odd(): void { O: n = Math.random(); }`])
      expect((await proveIn(folder({ a: `${line}\n${TRUE}`, b }), {}, ".")).verdict).toMatch(/failed|error/);
  });

  test("is not proved without the operations that an importer leaves alone", async () => {
    const { verdict, models } = await proveIn(folder({ a: calling("up"), b: FALSE }), {}, ".");
    expect([verdict, models.map((model) => model.verdict)]).toEqual(["failed", ["proved", "failed"]]);
    const action = FALSE.replace(/export function down.*/, "export const down = internal(() => { n = n - 1; });");
    expect((await proveIn(folder({ a: calling("up"), b: action }), {}, ".")).verdict).toMatch(/failed|error/);
  });

  test("is not proved without models that import each other", async () => {
    const a = `import type { Count } from "./b.js";\nexport type Own = Count;\n${TRUE}`;
    const cwd = folder({ a, b: `import type { Own } from "./a.js";\n${FALSE}`, c: TRUE });
    expect((await proveIn(cwd, {}, ".")).verdict).toMatch(/failed|error/);
  });

  test("leaves out a file that another holds whole, or that claims nothing", async () => {
    expect(await chosen({ a: 'export * from "./b.js";\ninvariant(() => 1 > 0);', b: FALSE })).toEqual(["a"]);
    expect(await chosen({ a: calling("up", "down"), b: FALSE })).toEqual(["a"]);
    const types = 'import type { Own } from "./b.js";\nexport type Count = number;';
    const model = `import type { Count } from "./a.js";\nexport type Own = Count;\n${TRUE}`;
    expect(await chosen({ a: types, b: model })).toEqual(["b"]);
    const object = "export let n: Nat = 0;\nexport function bump(): void { n = n + 1; }";
    const code = 'import * as A from "./a.js";\nlinearizable(A);\nexport function bump(): void { B: linearize(); }';
    expect(await chosen({ a: object, b: code })).toEqual(["b"]);
  });

  test("is chosen again when a part changes, and without the compiler when none does", async () => {
    const cwd = folder({ a: calling("up"), b: FALSE.replace(/export function down.*/, "// later") });
    const probe =
      'process.on("exit", () => console.error("" + Object.keys(require.cache).some((f) => /ts-morph/.test(f))));';
    writeFileSync(join(cwd, "probe.cjs"), probe);
    expect((await proveIn(cwd, {}, ".")).models.map(({ name }) => name)).toEqual(["a"]);
    const again = await cli(["prove", ".", "--no-explore"], { cwd, env: { NODE_OPTIONS: "-r ./probe.cjs" } });
    expect([again.exit, again.stderr]).toEqual([0, "false\n"]);
    edit(join(cwd, "b.ts"), "// later", "export function down(): void { D: atomic: { n = n - 1; } }");
    expect((await proveIn(cwd, {}, ".")).verdict).toBe("failed");
  });
});
