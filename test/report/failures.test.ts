import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { prove } from "../../dist/index.js";
import { decidingRows, groupsOf } from "../../dist/report/counterexample.js";
import { showProveResult } from "../../dist/report/prove.js";
import { toSarif } from "../../dist/report/sarif.js";
import { Style } from "../../dist/report/style.js";
import { root, scratch } from "../support/project.js";
import { model, plain, proved } from "./models.js";

const names = [
  "report/versions",
  "report/tickets",
  "report/disk",
  "failed/abstraction-not-stable",
  "failed/interference-without-rely",
];
const result = await proved(names.map(model), { explore: true });

function rows(name, obligation) {
  const found = result.obligations.find((o) => o.model === name && o.name === obligation);
  return Object.fromEntries(decidingRows(found, found.counterexample).map(({ title, cells }) => [title, cells]));
}

describe("a counterexample", () => {
  test("names the object at which a forall fails, and the false part of a definition", () => {
    const shown = rows("versions", "step-U1-idle");
    const object = shown["fails at"][0].replace("v = ", "");
    expect(shown["false part"]).toEqual([`${object}.original === (${object}.age === 0)`]);
    expect(shown[object]).toEqual(["allocated = false ⇒ true", "original := true", expect.stringMatching(/^age := /)]);
    expect(shown.shared).toEqual([expect.stringMatching(`^latest = Version#\\d ⇒ ${object}$`)]);
  });

  test("leaves out the fields that do not decide it", () => {
    const shown = rows("versions", "step-U1-idle");
    const [earlier] = /Version#\d/.exec(shown.shared[0]);
    expect(shown[earlier]).toEqual([expect.stringMatching(/^age = \d$/)]);
  });

  test("gives each thread its own row", () => {
    const shown = rows("tickets", "step-T2-T3");
    const [self, ...own] = shown["this thread"];
    const other = self === "Tid#0" ? "Tid#1" : "Tid#0";
    const ticket = own.find((cell) => cell.startsWith("ticket = "));
    expect(own).toContain('label = "T2" ⇒ "T3"');
    expect(shown[other]).toEqual(['label = "T3"', ticket]);
    expect(shown[self]).toBeUndefined();
    const failure = result.obligations.find((o) => o.name === "step-T2-T3");
    const all = groupsOf(failure, failure.counterexample.variables).find((group) => group.title === "this thread");
    expect(all.entries.map((entry) => entry.name).sort()).toEqual(["label", "ticket"]);
  });

  test("says where the disturbed thread is, even if the sequent has no variable for that", () => {
    expect(rows("abstraction-not-stable", "other-L2-L3")["other thread"]).toEqual([
      "at L2",
      expect.stringMatching(/^seen = /),
    ]);
    expect(rows("interference-without-rely", "interference-L2-idle")).toEqual({
      shared: ["x = 1 ⇒ 2"],
      "other thread": ["at L2"],
    });
  });

  test("has no thread in a system step or a lemma", () => {
    expect(Object.keys(rows("disk", "step-flush"))).toEqual(["shared"]);
    expect(rows("disk", "lemma-double")).toEqual({ for: ["n = 0"] });
  });
});

describe("the terminal report", () => {
  const [failure] = result.obligations.filter((o) => o.status === "failed");
  const withFailures = (obligations) => ({ ...result, models: result.models.slice(0, 1), obligations });

  test("details six failures, refuted ones first, and lists the rest", () => {
    const many = Array.from({ length: 9 }, (_, i) => ({
      ...failure,
      name: `o${i}`,
      status: i === 0 ? "unknown" : "failed",
    }));
    const text = showProveResult(withFailures(many), plain);
    expect(text.match(/steplocal explain/g)).toHaveLength(6);
    expect(text.match(/^[✗?] o\d/gm).join()).toBe("✗ o1,✗ o2,✗ o3,✗ o4,✗ o5,✗ o6,✗ o7,✗ o8,? o0");
  });

  test("passes on none of a model's control characters", () => {
    const odd = "\u001b]0;title\u0007\u202e";
    const counterexample = { ...failure.counterexample, part: odd, failsAt: [{ name: odd, value: odd }] };
    const text = showProveResult(
      withFailures([{ ...failure, conjunct: odd, risk: odd, counterexample }]),
      new Style(true, root),
    );
    for (const part of ["\u001b]", "\u0007", "\u202e"]) expect(text).not.toContain(part);
  });
});

describe("SARIF", () => {
  const log = JSON.parse(toSarif(result, root));
  const [run] = log.runs;

  test("has a result at the conjunct of each failure, under a declared rule", () => {
    expect(log.version).toBe("2.1.0");
    const failures = run.results.filter((r) => r.ruleId.startsWith("obligation/"));
    expect(failures).toHaveLength(result.obligations.filter((o) => o.status !== "proved").length);
    for (const { ruleId, ruleIndex } of run.results) expect(run.tool.driver.rules[ruleIndex].id).toBe(ruleId);
    expect(failures[0].locations[0].physicalLocation).toMatchObject({
      artifactLocation: { uri: "test/models/report/versions.ts", uriBaseId: "%SRCROOT%" },
      region: { startLine: 24 },
    });
    expect(failures[0].relatedLocations[0].physicalLocation.region.startLine).toBe(13);
    expect(run.originalUriBaseIds["%SRCROOT%"].uri).toMatch(/^file:.*\/$/);
  });

  test("has what GitHub needs: ends, a fingerprint for each finding, links to steps, and the claim of a run", async () => {
    const cwd = scratch({
      "model.ts": `import { invariant } from "steplocal";
let x: number[] = [0];
export function f(): void { A: x[0] = 1; B: x[0] = 2; C: x[0] = 3; }
invariant(() => x.length === 1 && x[0] ===
  0);`,
    });
    const { results } = JSON.parse(toSarif(await prove("model.ts", { cwd }), cwd)).runs[0];
    const regions = results.map((it) => Object.values(it.locations[0].physicalLocation.region).join());
    expect(regions).toEqual(Array(4).fill("4,35,5,4"));
    expect(new Set(results.map((it) => it.partialFingerprints.primaryLocationLineHash)).size).toBe(4);
    expect(results[0].message.text).toMatch(/x\\\[0\\\] === 0.*\[the step A\]\(1\)/s);
    expect(results[3].message.text).toMatch(/^x\\\[0\\\] === 0\nThis run breaks it/);
  });

  test("gives a run as one flow for each thread", () => {
    const { trace } = result.models[1].diagnosis.violation;
    const found = run.results.find((r) => r.codeFlows && JSON.stringify(r.locations).includes("tickets.ts"));
    const flows = found.codeFlows[0].threadFlows;
    expect(flows).toHaveLength(2);
    const order = flows.flatMap((flow) => flow.locations.map((step) => step.executionOrder));
    expect(order.sort((a, b) => a - b)).toEqual(trace.map((_, i) => i + 1));
  });

  test("escapes paths and braces, and reports a fault without a place as a notification", () => {
    const diagnostics = [
      { severity: "error", code: "a", message: "{0}", file: join(root, "a b#.ts"), line: 2, column: 3 },
      { severity: "warning", code: "b", message: "outside", file: join(root, "..", "c.ts") },
      { severity: "error", code: "usage", message: "nowhere" },
    ];
    const [refused] = JSON.parse(toSarif({ verdict: "error", models: [], obligations: [], diagnostics }, root)).runs;
    const uris = refused.results.map((r) => r.locations[0].physicalLocation.artifactLocation.uri);
    expect(uris).toEqual(["a%20b%23.ts", expect.stringMatching(/^file:.*c\.ts$/)]);
    expect(refused.results[0].message.text).toBe("{{0}}");
    expect(refused.invocations).toEqual([
      { executionSuccessful: false, toolExecutionNotifications: [{ level: "error", message: { text: "nowhere" } }] },
    ]);
  });
});
