// steplocal among other tools: a project's configuration, Node's watch mode, limits, full disks and Windows.
import { spawn } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join, win32 } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { pathFrom } from "../../dist/commands/new.js";
import { Files } from "../../dist/host/files/files.js";
import { locate } from "../../dist/host/files/imports.js";
import { patiently } from "../../dist/host/files/output.js";
import { programName } from "../../dist/host/solver/engine.js";
import { WasmSolver } from "../../dist/host/solver/wasm.js";
import { shellWord } from "../../dist/report/style.js";
import { cli, cliPath, root, run, scratch } from "../support/project.js";
import { COUNTER, codes, edit, proveIn } from "./support.js";

const inShell = (command, cwd) => run("sh", ["-c", command, "sh", process.execPath, cliPath], { cwd });

test.each([[["--watch"]], [["--test", "--watch"]]])("a proof works under node %s", async (flags) => {
  const cwd = scratch({
    "model.ts": COUNTER,
    "use.mjs": `import { prove } from "${pathToFileURL(join(root, "dist/index.js"))}";
      console.log("verdict:", (await prove("model.ts", { jobs: 1, explore: false })).verdict);`,
  });
  const child = spawn(process.execPath, [...flags, "use.mjs"], { cwd, detached: true });
  onTestFinished(() => void process.kill(-child.pid, "SIGKILL"));
  let said = "";
  for await (said of createInterface({ input: child.stdout })) if (said.includes("verdict:")) break;
  expect(said).toContain("verdict: proved");
});

test.runIf(existsSync("/dev/full"))("output that cannot be written is an error", async () => {
  const { exit, stderr } = await inShell(
    '"$@" prove model.ts --no-explore --json > /dev/full',
    scratch({ "model.ts": COUNTER }),
  );
  expect([exit, stderr]).toEqual([2, "error[unwritable-output]: cannot write to standard output (ENOSPC)\n"]);
});

test.runIf(process.platform === "linux")("the solver starts within 8 GB of addresses", async () => {
  const { exit, stderr } = await inShell(
    'ulimit -v 8000000; "$@" prove model.ts --no-explore',
    scratch({ "model.ts": COUNTER }),
  );
  expect([exit, stderr]).toEqual([0, ""]);
});

test.each([
  ['throw new RangeError("no room for it");', /died \(1\): RangeError: no room for it/],
  ['process.kill(process.pid, "SIGKILL");', /died \(SIGKILL\): it was killed/],
])("a solver that dies says why: %s", async (code, why) => {
  const solver = new WasmSolver(join(scratch({ "worker.mjs": code }), "worker.mjs"));
  onTestFinished(() => solver.close());
  expect((await solver.ask({ body: "", resources: 1, seed: 0 }, 60_000)).details).toMatch(why);
});

describe("an import", () => {
  const json = JSON.stringify;
  const packages = {
    main: { main: "lib/b.ts" },
    onlyimport: { exports: { import: "./a.ts" } },
    onlytypes: { exports: { ".": { types: "./a.ts" } } },
    onlyrequire: { exports: { node: { require: "./a.ts" } } },
    both: { exports: { require: "./lib/b.ts", import: "./a.ts" } },
    declared: { exports: { types: "./a.d.ts", default: "./lib/b.ts" } },
    custom: { exports: { source: "./a.ts", default: "./lib/b.ts" } },
    table: { exports: { "./*": "./*.ts", "./lib/*": null } },
  };
  const cwd = scratch({
    "package.json": json({ name: "own", exports: { "./me": "./specs/a.ts" }, imports: { "#*": "./specs/*.ts" } }),
    "base.json": `// A comment\n${json({ compilerOptions: { paths: { "@specs/*": ["./specs/*"] }, customConditions: ["source"] } })}`,
    "tsconfig.json": json({ extends: "./base.json", references: [{ path: "./app.json" }] }),
    "app.json": json({ compilerOptions: { paths: { "~/*": ["./specs/*"] } } }),
    "specs/a.ts": "",
    ...Object.fromEntries(
      Object.entries(packages).flatMap(([name, manifest]) =>
        ["package.json", "a.ts", "a.d.ts", "lib/b.ts"].map((file) => [
          `node_modules/${name}/${file}`,
          file.endsWith("json") ? json(manifest) : "",
        ]),
      ),
    ),
  });

  test.each([
    ...["@specs/a", "@specs/a.js", "~/a", "#a", "own/me"].map((it) => [it, "specs/a.ts"]),
    ...["onlyimport", "onlytypes", "onlyrequire", "both", "custom"].map((it) => [it, `node_modules/${it}/a.ts`]),
    ...["main", "main/lib/b", "main/lib/b.js", "main/lib/b.ts"].map((it) => [it, "node_modules/main/lib/b.ts"]),
    ["declared", "node_modules/declared/lib/b.ts"],
    ["table/a", "node_modules/table/a.ts"],
    ...["table/lib/b", "none", "@specs/none", "node:fs"].map((it) => [it, undefined]),
  ])("of %s leads to %s", (specifier, path) => {
    expect(locate(specifier, join(cwd, "models/model.ts"), Files.now())).toBe(path && join(cwd, path));
  });

  test("is looked up again when tsconfig.json changes", async () => {
    const cwd = scratch({
      "tsconfig.json": json({ compilerOptions: { paths: { step: ["./good.ts"] } } }),
      "model.ts": `import { STEP } from "step";\n${COUNTER.replace("7777", "STEP")}`,
      ...{ "good.ts": "export const STEP = 1;", "bad.ts": "export const STEP = -1;" },
    });
    expect((await proveIn(cwd)).verdict).toBe("proved");
    edit(join(cwd, "tsconfig.json"), "good", "bad");
    expect((await proveIn(cwd)).verdict).toBe("failed");
  });
});

test("Windows-1252 prints as it was meant, with a warning that ends once the file is UTF-8", async () => {
  const model = (said) =>
    `${COUNTER}let s: string_ = "a";\ninvariant(() => s !== "a" || s === "${said}");\ntype string_ = "a" | "${said}";`;
  const cwd = scratch({ "model.ts": Buffer.from(model("\x93x\x94 \x96 \x80"), "latin1") });
  const { stdout, stderr } = await cli(["prove", "model.ts", "--no-explore"], { cwd });
  expect(stdout).toContain('"“x” – €"');
  expect(stderr).toMatch(/^model.ts:10:1: warning\[legacy-encoding\]/);
  writeFileSync(join(cwd, "model.ts"), model("“x” – €"));
  expect(codes(await proveIn(cwd))).not.toContain("legacy-encoding");
});

describe("on Windows", () => {
  test("a path to another drive is absolute", () => {
    expect(pathFrom("D:\\work\\mine", "C:\\lib\\dist", win32)).toBe("C:/lib/dist");
    expect(pathFrom("C:\\work\\mine", "C:\\lib\\dist", win32)).toBe("./../../lib/dist");
  });

  test("a suggested command is quoted for its shells", () => {
    const words = ["C:\\models\\a.ts", "C:\\my models\\it's.ts", "a b\\"].map((it) => shellWord(it, "win32"));
    expect(words).toEqual(["C:\\models\\a.ts", '"C:\\my models\\it\'s.ts"', '"a b\\\\"']);
  });

  test("a solver's name may have its ending", () => {
    expect(["z3", "z3.exe", "Z3.EXE"].map((it) => programName(it, false))).toEqual(["z3.exe", "z3.exe", "Z3.EXE"]);
  });

  test("a rename over a locked file is tried again, and no other failure is", () => {
    const attempts = (code, platform) => {
      let count = 0;
      const act = () => {
        if (++count < 3) throw Object.assign(new Error(code), { code });
      };
      try {
        patiently(act, platform);
      } catch {
        return -count;
      }
      return count;
    };
    expect([attempts("EPERM", "win32"), attempts("ENOENT", "win32"), attempts("EPERM", "linux")]).toEqual([3, -1, -1]);
  });
});
