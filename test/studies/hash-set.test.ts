// The hash set against the canonical automaton as its paper writes it out. The study has `linearizable` derive that.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { explore, prove } from "../../dist/index.js";
import { root, scratch } from "../support/project.js";

/** What `linearizable` derives: where each call has taken effect, with which argument and result. */
const ABSTRACTIONS = `
function inserting(done: boolean, result: boolean): boolean {
  return done ? Bounded.pc === "retInsert" && Bounded.result === result : Bounded.pc === "invInsert";
}
function looking(done: boolean, result: boolean): boolean {
  return done ? Bounded.pc === "retMember" && Bounded.result === result : Bounded.pc === "invMember";
}
abstraction("idle", () => Bounded.pc === "idle");
`;
const INSERT = `
  abstraction(() => Bounded.arg === e);
  abstraction("I01..I03, I05, I07..I09", () => inserting(false, false));
  abstraction("I04, I06", () => inserting(seen === e, true));
  abstraction("I10", () => inserting(true, false));
`;
const MEMBER = `
  abstraction(() => Bounded.arg === e);
  abstraction("M01..M03", () => looking(false, false));
  abstraction("M04, M05", () => looking(seen === e || seen === null || (n + 1) % size === start, seen === e));
  abstraction("M06", () => looking(n === start, false));
`;

const source =
  readFileSync(join(root, "automata/hash-set/hash-set.ts"), "utf8")
    .replace("linearizable, linearize,", "refines,")
    .replaceAll("steplocal/specs/set", "steplocal/specs/set-automaton")
    .replace("linearizable(Bounded)", "refines(Bounded)")
    .replace("linearize()", "Bounded.doMember()")
    .replaceAll("linearize(", "Bounded.doInsert(")
    .replace("  I01:", `${INSERT}$&`)
    .replace("  M01:", `${MEMBER}$&`) + ABSTRACTIONS;

test("the hash set refines the set automaton", async () => {
  const result = await prove("hash-set.ts", { cwd: scratch({ "hash-set.ts": source }), jobs: 1 });
  expect(result.diagnostics).toEqual([]);
  expect([result.verdict, result.models[0].claim]).toEqual(["proved", "hash-set refines Bounded, and it is wait-free"]);
});

test("it does not if member gives up at another element", async () => {
  const faulty = source.replace("M04: if (seen === e || seen === null)", "M04: if (true)");
  const cwd = scratch({ "hash-set.ts": faulty });
  const { verdict, obligations } = await prove("hash-set.ts", { cwd, only: "same-M04-*", explore: false, jobs: 1 });
  expect(verdict).toBe("failed");
  expect(obligations.filter((o) => o.status === "failed").map((o) => o.name)).toEqual(["same-M04-idle"]);
  expect((await explore("hash-set.ts", { cwd, annotations: false })).violation.kind).toBe("trace");
});
