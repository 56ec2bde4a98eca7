// The linter keeps the direction of imports. Each rule is shown to fire, on a copy of its configuration.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, run, scratch } from "./support/project.js";

/** The files in which the rule finds fault. */
async function faulted(rule, files) {
  const config = { ...JSON.parse(readFileSync(join(root, "biome.json"), "utf8")), vcs: undefined };
  const cwd = scratch({ ...files, "biome.json": JSON.stringify(config), "package.json": "{}" });
  const biome = join(root, "node_modules/.bin/biome");
  const { stdout } = await run(biome, ["lint", "--reporter=github", "--max-diagnostics=none", "src"], { cwd });
  const found = stdout.matchAll(new RegExp(`/${rule},file=.*?(src/[^,]+),`, "g"));
  return [...new Set([...found].map((match) => match[1]))].sort();
}

test("a folder imports only those below it, also for types", async () => {
  const forbidden = {
    core: ["node:fs", "fs", "node:process", "node:child_process", "yaml", "../../host/a.js", "../../search/a.js"],
    "core/deep": ["../../../../assets/other.cjs", "../../../index.js", "../../../report/a.js", "node:fs/promises"],
    host: ["../../search/a.js", "../../commands/a.js"],
    search: ["../../commands/prove/result.js", "../../report/a.js"],
    commands: ["../../report/a.js", "../../cli/a.js"],
    report: ["../../cli/a.js", "../../host/solver/pool.js"],
    cli: ["../../core/a.js", "../../search/a.js", "../../host/a.js"],
  };
  const allowed = {
    core: ["node:path", "./a.js", "../logic/a.js", "../../../assets/typescript.cjs"],
    host: ["node:fs", "../../core/a.js"],
    search: ["../../host/a.js"],
    commands: ["../../search/a.js"],
    report: ["../../commands/prove/result.js"],
    cli: ["../../commands/a.js", "../../report/a.js"],
  };
  const spellings = [(it) => `import type { A } from "${it}";`, (it) => `await import("${it}");`];
  const files = (imports, name) =>
    Object.entries(imports).flatMap(([folder, all]) =>
      all.flatMap((it, i) => spellings.map((spell, k) => [`src/${folder}/part/${name}${i}-${k}.ts`, spell(it)])),
    );
  const bad = files(forbidden, "bad");
  const all = Object.fromEntries([...bad, ...files(allowed, "good")]);
  expect(await faulted("noRestrictedImports", all)).toEqual(bad.map(([name]) => name).sort());
});

test("the core does not reach the process through a global", async () => {
  const files = { "src/core/a.ts": "process.exit();", "src/host/a.ts": "process.exit();" };
  expect(await faulted("noRestrictedGlobals", files)).toEqual(["src/core/a.ts"]);
});

test("files import each other in a circle only where the grammar is recursive", async () => {
  const circle = (folder) => ({
    [`src/${folder}/a.ts`]: 'import type { B } from "./b.js";\nexport type A = B[];',
    [`src/${folder}/b.ts`]: 'import type { A } from "./a.js";\nexport type B = { a: A };',
  });
  const files = { ...circle("commands"), ...circle("core/logic"), ...circle("core/source/typing") };
  expect(await faulted("noImportCycles", files)).toEqual(["src/commands/a.ts", "src/commands/b.ts"]);
});

test("the trusted part is as long as the manual says, and the core within its limit", () => {
  const lines = (folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .reduce((sum, name) => sum + readFileSync(join(root, folder, name), "utf8").split("\n").length - 1, 0);
  const manual = readFileSync(join(root, "docs/obligations.md"), "utf8");
  const stated = (row) => Number(new RegExp(`${row}\\W+([\\d,]+)`).exec(manual)[1].replace(",", ""));
  expect(lines("src/core")).toBeLessThanOrEqual(15_600);
  expect(Math.abs(lines("src/core") - stated("The core"))).toBeLessThan(200);
  expect(Math.abs(lines("src/host") - stated("`src/host/"))).toBeLessThan(200);
});
