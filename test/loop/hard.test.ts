// Proofs that need the flat form of a query or the later rungs, and what is said when none will do.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { prove } from "../../dist/index.js";
import { writeModel } from "../support/models.js";
import { cli, root, scratch } from "../support/project.js";

const folder = join(root, "test/models/hard");
const decide = (file, options) => prove(file, { out: scratch(), explore: false, jobs: 1, ...options });
const costOf = ({ obligations }) => obligations.reduce((sum, { cost = 0 }) => sum + cost, 0);

test.each(readdirSync(folder).filter((name) => process.env.STEPLOCAL_LONG || name !== "raft.ts"))(
  "%s is proved",
  async (name) => expect((await decide(join(folder, name))).verdict).toBe("proved"),
);

const FORMS = {
  "Record<Node, Set<Value>>": [
    "tabulate((n: Node) => new Set<Value>())",
    (n, v) => `votes[${n}].has(${v})`,
    "votes[n].add(v)",
  ],
  "Set<[Node, Value]>": ["new Set()", (n, v) => `votes.has([${n}, ${v}])`, "votes.add([n, v])"],
  "Table<[Node, Value], boolean>": [
    "table((k: [Node, Value]) => false)",
    (n, v) => `votes.get([${n}, ${v}])`,
    "votes.set([n, v], true)",
  ],
};

function consensus(type, guard = true) {
  const [start, voted, vote] = FORMS[type];
  return writeModel(`type Node = Sort<"Node">; type Value = Sort<"Value">; type Quorum = Sort<"Quorum">;
declare function member(n: Node, q: Quorum): boolean;
axiom(() => forall((p: Quorum, q: Quorum) => exists((n: Node) => member(n, p) && member(n, q))));
let votes: ${type} = ${start};
let decided: Set<Value> = new Set();
const chosen = (q: Quorum, v: Value): boolean => forall((n: Node) => implies(member(n, q), ${voted("n", "v")}));
export const cast = internal((n: Node, v: Value) => { waitFor(${guard ? `forall((w: Value) => !${voted("n", "w")})` : true}); ${vote}; });
export const decide = internal((q: Quorum, v: Value) => { waitFor(chosen(q, v)); decided.add(v); });
invariant(() => forall((n: Node, v: Value, w: Value) => implies(${voted("n", "v")} && ${voted("n", "w")}, v === w)));
invariant(() => forall((v: Value) => implies(decided.has(v), exists((q: Quorum) => chosen(q, v)))));
invariant(() => forall((v: Value, w: Value) => implies(decided.has(v) && decided.has(w), v === w)));`);
}

test("a relation costs about the same however it is written, and becomes a function", async () => {
  const costs = [];
  for (const type of Object.keys(FORMS)) {
    const result = await decide(consensus(type), { only: "step-*" });
    expect(result.obligations.map(({ status }) => status)).toEqual(["proved", "proved"]);
    expect(readFileSync(result.obligations[0].smt, "utf8")).toContain("(declare-fun $votes_at ($Node $Value) Bool)");
    costs.push(costOf(result));
  }
  expect(Math.max(...costs) / Math.min(...costs)).toBeLessThan(1.5);
});

test.each(Object.keys(FORMS))("a second vote is caught in a %s", async (type) => {
  const { obligations } = await decide(consensus(type, false));
  const open = obligations.filter(({ status }) => status !== "proved");
  expect(open).toMatchObject([{ name: "step-cast", status: "failed", counterexample: {} }]);
});

test("an unknown names the busiest quantifier and what to try, and asks for no stronger assertion", async () => {
  const file = writeModel(`declare function f(n: Int): Int;
let x: Int = 1;
invariant(() => forall((n: Int) => implies(n >= 0, f(n + 1) === f(n) + 2))); // busy
initially(() => f(0) === 0 && forall((n: Int) => implies(n >= 0, f(n + 1) === f(n) + 2)));
invariant(() => x >= 0 && exists((k: Int) => f(x) === 2 * k));
export const triple = internal(() => { x = 3 * x; });`);
  const line =
    1 +
    readFileSync(file, "utf8")
      .split("\n")
      .findIndex((text) => text.endsWith("// busy"));
  const { exit, stdout } = await cli(["prove", file, "--only", "step-triple", "--timeout", "2"]);
  expect(exit).toBe(3);
  expect(stdout).toMatch(new RegExp(`most instances:\\n +\\d+  forall.*f\\(n \\+ 1\\).*line ${line}\\n`));
  expect(stdout).toMatch(/It may well be true\. Try .*a ghost variable that holds the witness.*`--solver cvc5`/);
  expect(stdout).not.toContain("strengthen");
});

test("the flat form captures no variable when it splits two quantifiers that have merged", async () => {
  const file = writeModel(`type K = { a: Int }; type W = { t: Table<K, boolean> };
let x: W = arbitrary(); let y: W = arbitrary(); let s: Set<[Int, Int]> = new Set();
const yes = (): boolean => exists((o: Int | null) => o === null);
const lone = (i: K): boolean => equal(table((j: K) => j.a === i.a), table((j: K) => true));
export function f(): void {
  L1: assert(s.has([0, 0]) || equal<W>(yes() ? { t: table((i: K) => lone(i)) } : x, yes() ? { t: table((i: K) => true) } : y));
}`);
  expect((await decide(file)).verdict).toBe("failed");
});
