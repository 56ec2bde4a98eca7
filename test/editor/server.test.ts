// The language server, through the protocol.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { alive, descendants, PATIENCE } from "../loop/support.js";
import { scratch } from "../support/project.js";
import { Editor } from "./client.js";

const SPEC = `import type { Nat } from "steplocal";
export let count: Nat = 0;
export function increment(): Nat {
  count++;
  return count;
}
`;
const MODEL = `import { abstraction, cas, invariant, linearizable, linearize, type Nat } from "steplocal";
import * as Counter from "./counter.js";
linearizable(Counter);
abstraction(() => x >= 0 && Counter.count === x);
let x: Nat = 0;
export function increment(): Nat {
  let seen: Nat;
  invariant("L2..L3", () => seen >= 0);
  L1: while (true) {
    seen = x;
    L2: if (!cas(x, seen, seen + 1)) continue L1;
    linearize();
    L3: return seen + 1;
  }
}
`;
const LOCK = `import { assert, cas } from "steplocal";
let locked: boolean = false;
let inside: boolean = false;
export function work(): void {
  L1: while (!cas(locked, false, true)) {}
  L2: { assert(!inside); inside = true; }
  L3: inside = false;
  L4: locked = false;
}
`;

const editor = new Editor(scratch());
const opened = [];
beforeAll(() => editor.start());
afterEach(() => {
  for (const file of opened.splice(0)) editor.close(file);
});
afterAll(() => editor.server.kill());

function open(file) {
  opened.push(file);
  editor.write(file);
  return file;
}

/** Opens the first of the files in a new folder, and waits for its diagnostics. */
async function project(files = { "model.ts": MODEL, "counter.ts": SPEC }) {
  const folder = scratch(files);
  const paths = Object.keys(files).map((name) => join(folder, name));
  return [...paths, await editor.diagnostics(open(paths[0]))];
}

const some = (diagnostics) => diagnostics.length > 0;
const run = ({ command }) => editor.connection.sendRequest("workspace/executeCommand", command);
const actions = (file, where) => editor.ask("codeAction", file, where, { context: { diagnostics: [] } });

test("a failure is an error at its conjunct, with a link to its step, until it is mended", async () => {
  const [model, , first] = await project();
  expect(first).toEqual([]);
  editor.replace(model, "seen, seen + 1", "seen, seen + 2");
  const [{ range, severity, code, message, relatedInformation }] = await editor.diagnostics(model);
  expect([editor.textAt(model, range), severity, code]).toEqual(["Counter.count === x", 1, "same-L2-L3"]);
  expect(message).toMatch(/L2 → L3 may break the abstraction.*x = 0 ⇒ 2/s);
  expect(relatedInformation.map(({ location }) => editor.textAt(model, location.range))).toEqual(["L2"]);

  const titles = async () => (await editor.ask("codeLens", model, "|")).map(({ command }) => command.title);
  expect(await titles()).toEqual(expect.arrayContaining(["✗ L2: same-L2-L3", expect.stringMatching(/^✓ L1: \d+ obl/)]));
  const hover = async () => (await editor.ask("hover", model, "Counter.co|unt")).contents.value;
  await expect.poll(hover, PATIENCE).toMatch(/x = 0 ⇒ 2.*a run of \d+ steps is not a trace/s);

  editor.replace(model, "seen + 2", "seen + 1");
  expect(await editor.diagnostics(model)).toEqual([]);
  await expect.poll(titles, PATIENCE).toContain("✓ proved safe: model is linearizable to Counter");
  expect(readFileSync(model, "utf8")).toBe(MODEL);
});

test("refusals and warnings appear in place", async () => {
  const [model] = await project();
  editor.replace(model, "seen = x;", "seen = x / 2;");
  const [refusal] = await editor.diagnostics(model);
  expect([refusal.severity, refusal.range.start.line]).toEqual([1, 9]);
  editor.write(model, MODEL.replace("seen = x;", "seen = x; if (seen < 0) { DEAD: seen = 0; }"));
  const [warning] = await editor.diagnostics(model, some);
  expect([warning.severity, warning.code, editor.textAt(model, warning.range)]).toEqual([2, "dead-step", "DEAD"]);
});

test("hovering over a label, also in a string, gives its functions and assertions", async () => {
  const [model] = await project();
  for (const where of ["L|2: if", '"L|2..']) {
    const { contents } = await editor.ask("hover", model, where);
    expect(contents.value).toMatch(/✓ L2.*pre +true.*gstep +x := .*lstep.*pcstep.*holds here\n +seen >= 0/s);
  }
  expect(await editor.ask("hover", model, "let |x")).toBeNull();
});

test("an edit to a specification rechecks its users, unsaved or on the disk, and it gets no errors of its own", async () => {
  const [model, spec] = await project();
  writeFileSync(spec, SPEC.replace("count++", "count += 2"));
  expect(await editor.diagnostics(model, some)).not.toEqual([]);
  open(spec);
  editor.replace(spec, "count += 2", "count++");
  expect(await Promise.all([editor.diagnostics(model, (it) => !some(it)), editor.diagnostics(spec)])).toEqual([[], []]);
});

test("a run that is overtaken is dropped, even in the middle of a query", async () => {
  const slow = (body) => `import { invariant } from "steplocal"; let x: number = 0; invariant(() => x >= 0);
    export function f(): void { A: atomic: { x = 3; ${body} } }`;
  const [model] = await project({ "model.ts": slow("") });
  editor.write(model, slow("x = x * x; ".repeat(40)));
  await new Promise((resolve) => setTimeout(resolve, 800));
  editor.write(model, slow("x = -1;"));
  expect((await editor.diagnostics(model)).map(({ code }) => code)).toEqual(["step-A-idle"]);
  expect(editor.heard.filter(([, it]) => it?.uri === editor.uri(model)).map(([, it]) => it.version)).not.toContain(2);
});

test("it is silent on files that are no models", async () => {
  const folder = scratch({
    "app.ts": 'import fs from "node:fs";\nouter: for (;;) console.log(fs, "outer");',
    "use.ts": 'import { prove } from "steplocal";\nawait prove("tml");',
  });
  const others = ["app.ts", "use.ts"].map((name) => open(join(folder, name)));
  await project();
  expect(await editor.ask("hover", others[0], "ou|ter:")).toBeNull();
  expect(await editor.ask("codeLens", others[0], "|")).toEqual([]);
  expect(editor.heard.filter(([, it]) => others.some((file) => it?.uri === editor.uri(file)))).toEqual([]);
});

test("labels in strings complete, lead to their definition and are renamed, also in a specification", async () => {
  const [model, spec, other] = await project({
    "model.ts": `import { abstraction, advance, at as where, refines } from "steplocal";
import * as Spec from "./spec.js";
refines(Spec);
abstraction("A1..A2, f.*", () => where(Spec, "A1"));
export function f(): void { A1: while (true) { advance("A1"); break A1; } A2: return; }`,
    "spec.ts": 'import "steplocal";\nexport function f(): void { A1: {} S2: return; }',
    "other.ts": 'import { invariant } from "steplocal";\nexport * from "./model.js";\ninvariant("A1", () => true);',
  });
  const offered = async (where) => (await editor.ask("completion", model, where))?.map(({ label }) => label);
  expect(await offered("..A|2")).toEqual(["A1", "A2", "f.*", "idle"]);
  expect(await offered('Spec, "|A1')).toEqual(["A1", "S2", "f.*", "idle"]);
  expect(await offered('"./sp|ec.js"')).toBeUndefined();
  const target = async (where) => {
    const { uri, range } = await editor.ask("definition", model, where);
    return [fileURLToPath(uri), range.start.line, range.start.character];
  };
  expect([await target('"A|1..'), await target('advance("A|1')]).toEqual([
    [model, 4, 28],
    [spec, 1, 28],
  ]);

  const renamed = async (where) => {
    const { changes } = await editor.ask("rename", model, where, { newName: "B" });
    const apply = ([uri, edits]) =>
      TextDocument.applyEdits(TextDocument.create(uri, "", 0, readFileSync(fileURLToPath(uri), "utf8")), edits);
    return Object.fromEntries(
      Object.entries(changes).map((it) => [
        fileURLToPath(it[0]),
        apply(it)
          .match(/\b(A1|B)\b/g)
          .join(),
      ]),
    );
  };
  expect(await renamed('"A|1..')).toEqual({ [model]: "B,A1,B,A1,B", [other]: "B" });
  expect(await renamed('Spec, "A|1')).toEqual({ [model]: "A1,B,A1,B,A1", [spec]: "B" });
  for (const newName of ["A2", "idle", "a b"])
    await expect(editor.ask("rename", model, '"A|1..', { newName })).rejects.toThrow();
});

test("a failure can be explained, opened as SMT, explored, and mended by what infer finds", async () => {
  const [model, [failure]] = await project({ "model.ts": LOCK });
  expect(failure.code).toBe("assert-L2");
  const [explain, smt, explore, infer] = await actions(model, "assert(!ins|ide");
  const shown = async (action) => readFileSync(fileURLToPath(await run(action)), "utf8");
  expect(await shown(explain)).toMatch(/assert-L2.*inside = true/s);
  expect(await shown(smt)).toMatch(/\(check-sat\)/);
  expect(await shown(explore)).toMatch(/no violation/);
  expect(editor.heard.filter(([method]) => method === "window/showDocument")).toHaveLength(3);
  await run(infer);
  const { edit } = await editor.message("workspace/applyEdit");
  editor.write(model, TextDocument.applyEdits(TextDocument.create("", "", 0, LOCK), edit.changes[editor.uri(model)]));
  expect(await editor.diagnostics(model)).toEqual([]);
});

test("a client with a gutter gets each label's status, and no process outlives the server", async () => {
  const own = await new Editor(scratch()).start({ gutter: true });
  const model = join(scratch({ "model.ts": LOCK }), "model.ts");
  own.write(model);
  const { marks } = await own.message("steplocal/status", (it) => it.marks.every(({ status }) => status !== "pending"));
  expect(marks.map(({ range, status }) => `${range.start.line} ${status}`)).toEqual([
    "3 proved",
    "4 proved",
    "5 failed",
    "6 proved",
    "7 proved",
  ]);
  const children = descendants(own.server.pid);
  expect(await own.end()).toBe(0);
  await expect.poll(() => alive(children), PATIENCE).toEqual([]);
});
