// What is read and what is written: files as people save them, awkward names, and the output folders.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { distinctNames, replaceFiles, safeName } from "../../dist/host/files/output.js";
import { exitCode } from "../../dist/index.js";
import { cli, scratch } from "../support/project.js";
import { BROKEN, COUNTER, codes, edit, proveIn, solved, standIn } from "./support.js";

const STUDY = "# Zählwerk\ntitle: Café\nmodel: model.ts\nclaim: x is not negative\nlimits:\n  timeout: 600\n";
const MODEL = `import { STEP } from "./step.js"; // Größe\n${COUNTER.replace("7777", "STEP")}`;
const FILES = { "study.yaml": STUDY, "model.ts": MODEL, "step.ts": "// à\nexport const STEP = -1;\n" };

describe("the same verdict and the same lines", () => {
  // One output folder, so that the solver's answers are shared.
  const out = scratch();
  async function check(files, { folder = "s", label = "B", warned = [] } = {}) {
    const cwd = scratch(Object.fromEntries(Object.entries(files).map(([name, text]) => [join(folder, name), text])));
    const result = await proveIn(cwd, { out }, folder);
    expect([...new Set(codes(result))]).toEqual(warned);
    expect(result.models[0].title).toBe("Café");
    expect(result.obligations.filter((o) => o.status !== "proved")).toMatchObject([
      { status: "failed", from: label, line: 9, step: { line: 6 } },
    ]);
  }
  const utf16 = (text) => Buffer.from(text, "utf16le");

  test.each([
    ["as they are", (text) => text],
    ["a byte-order mark", (text) => `\ufeff${text}`],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["CR", (text) => text.replaceAll("\n", "\r")],
    ["UTF-16LE and CRLF", (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["UTF-16BE", (text) => utf16(`\ufeff${text}`).swap16()],
    ["UTF-16 without a mark", utf16],
    ["Latin-1", (text) => Buffer.from(text, "latin1")],
    [
      "UTF-8, and Latin-1 in the last line",
      (text) => Buffer.concat([Buffer.from(`\ufeff${text}`), Buffer.from(text === STUDY ? "# é" : "// é", "latin1")]),
    ],
    ["tabs, and no last newline", (text) => text.replace(/^ {2}/gm, "\t").replaceAll(": ", ":\t").trimEnd()],
  ])("with %s", (how, save) =>
    check(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, save(text)])), {
      warned: how.includes("Latin-1") ? ["legacy-encoding"] : [],
    }),
  );

  test.each([
    ["an import of .ts", (text) => text.replace("step.js", "step.ts")],
    ["an import with no ending", (text) => text.replace("step.js", "step")],
    [
      "a renamed import",
      (text) => text.replace("{ invariant }", "{ invariant as always }").replace("invariant(", "always("),
    ],
    ["a namespace import", (text) => text.replace("{ invariant }", "* as sl").replace("invariant(", "sl.invariant(")],
  ])("with %s", (_, change) => check({ ...FILES, "model.ts": change(MODEL) }));

  test("with names that are not ASCII", () =>
    check({ ...FILES, "model.ts": MODEL.replace(/\bx\b/g, "größe").replace("B:", "步骤:") }, { label: "步骤" }));

  test("in a folder with spaces, # and %", () => check(FILES, { folder: "my models #1 100%25 é" }));
});

describe("names", () => {
  test.each([
    "../../x",
    "..",
    ".",
    "",
    "a/b",
    "a\\b",
    "C:x",
    "-rf",
    "nul",
    "CON.a",
    "a.",
    "a\0\n\x1b",
    "é".repeat(300),
  ])("%j becomes one plain file name", (name) => {
    expect(safeName(name)).toMatch(/^(?![.-]|(nul|con)\b)[\p{L}\p{N}_$.%-]+(?<!\.)$/iu);
    expect(Buffer.byteLength(safeName(name))).toBeLessThanOrEqual(200);
  });

  test("that differ in case or composition get files of their own", async () => {
    expect(distinctNames(["a", "A", "b", "a", "\u212b", "\u00c5"])).toEqual([
      "a",
      "A~2",
      "b",
      "a~3",
      "\u212b",
      "\u00c5~2",
    ]);
    const twin = "export function more(): void { c: atomic: { x = 3 * x; } }";
    const result = await proveIn(scratch({ "model.ts": COUNTER + twin }), { solver: standIn() });
    expect(
      solved(result)
        .map((o) => basename(o.smt))
        .slice(2),
    ).toEqual(["step-C-idle.smt2", "step-c-idle~2.smt2"]);
  });

  test("and texts of a model are commands to neither the solver nor the terminal", async () => {
    const name = "m\n(assert false)\x1b[2J.ts";
    const model = BROKEN.replace(
      "x >= 0)",
      'x >= /* \x1b[31m \x9b \r(assert false) */ 0 || mode === "|) (assert false) \\x1b[0m")',
    ).replace("let x", 'let mode: "a" | "|) (assert false) \\x1b[0m" = "a"; let x');
    const study = `title: "\\e]0;title\\a"\nclaim: c\nmodel: ${JSON.stringify(name)}\nrestsOn: [{ claim: "\\e[1m", source: "\\e[2m" }]\n`;
    const cwd = scratch({ [`s\x1b[5m/${name}`]: model, "s\x1b[5m/study.yaml": study });
    for (const flags of [[], ["--json"]]) {
      const { exit, stdout, stderr } = await cli(["prove", "s\x1b[5m", "--jobs", "1", ...flags], { cwd });
      expect(exit).toBe(1);
      expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n\t]/u);
    }
    const [folder, ...others] = readdirSync(join(cwd, "obligations"));
    expect([folder, others]).toEqual(["s%1b%5b5m", []]);
    const text = readFileSync(join(cwd, "obligations", folder, "step-B-C.smt2"), "utf8");
    expect(text.replace(/^;.*/gm, "")).not.toContain("(assert false)");
  });
});

describe("the output folders", () => {
  test("lose stale obligations, and nothing that someone else wrote", async () => {
    const cwd = scratch({
      "model.ts": COUNTER,
      "obligations/model/step-X-Y.smt2": "; mine\n",
      "obligations/model/notes.txt": "",
    });
    const folder = join(cwd, "obligations/model");
    await proveIn(cwd, { solver: standIn() });
    copyFileSync(join(folder, "step-C-idle.smt2"), join(folder, "copy.smt2"));
    edit(join(cwd, "model.ts"), "C:", "D:");
    await proveIn(cwd, { solver: standIn() });
    const kept = ["copy.smt2", "notes.txt", "step-A-B.smt2", "step-B-D.smt2", "step-D-idle.smt2", "step-X-Y.smt2"];
    expect(readdirSync(folder)).toEqual(kept);
    await proveIn(cwd, { solver: standIn(), only: "step-A-B" });
    expect(readdirSync(folder)).toEqual(kept);
  });

  test("lose stale reports, unless someone changed them", () => {
    const folder = scratch({ mine: "" });
    replaceFiles(
      folder,
      new Map([
        ["a", "1"],
        ["b", "2"],
        ["c", "3"],
      ]),
    );
    writeFileSync(join(folder, "b"), "annotated");
    replaceFiles(folder, new Map([["c", "4"]]));
    expect(readdirSync(folder)).toEqual([".written", "b", "c", "mine"]);
  });

  test("are not written through links in the place of files", async () => {
    const cwd = scratch({ "model.ts": COUNTER, precious: "precious" });
    for (const name of ["obligations/model/step-A-B.smt2", "solver-out/.cache/model.answers"]) {
      mkdirSync(join(cwd, name, ".."), { recursive: true });
      symlinkSync(join(cwd, "precious"), join(cwd, name));
    }
    expect((await proveIn(cwd)).verdict).toBe("proved");
    expect(readFileSync(join(cwd, "precious"), "utf8")).toBe("precious");
  });

  test.each([
    ["is a file", { out: "model.ts" }],
    ["is under a file", { out: "model.ts/out" }],
    ["has a folder in a file's place", { out: "taken" }],
    ["is wanted for SARIF under a file", { sarif: "model.ts/out.sarif" }],
  ])("are refused in one message where the place %s", async (_, options) => {
    const cwd = scratch({ "model.ts": COUNTER, "taken/obligations/model/step-B-C.smt2/x": "" });
    const result = await proveIn(cwd, { ...options, solver: standIn(), only: "step-*" });
    expect([exitCode(result), codes(result)]).toEqual([2, ["unwritable-output"]]);
    expect(readdirSync(join(cwd, "taken/obligations/model")).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  });

  test("stay as they are after a filter that matches nothing, which is a usage error", async () => {
    const cwd = scratch({ "model.ts": COUNTER });
    const result = await proveIn(cwd, { only: "step-Z*", solver: standIn() });
    expect([exitCode(result), codes(result)]).toEqual([2, ["usage"]]);
    expect(existsSync(join(cwd, "solver-out/model"))).toBe(false);
  });
});

test("a filtered run says that it is partial, and proves nothing", async () => {
  const { exit, stdout } = await cli(["prove", "model.ts", "--only", "step-A-*", "--solver", standIn()], {
    cwd: scratch({ "model.ts": COUNTER }),
  });
  expect(exit).toBe(3);
  expect(stdout).toContain("partial");
});
