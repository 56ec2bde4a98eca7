// What the search does with the prover's verdict on a proposal. The prover here is a script.
import { join } from "node:path";
import { expect, test } from "vitest";
import { Inference } from "../../dist/search/infer/inference.js";
import { Session } from "../../dist/search/infer/session.js";
import { readSubject } from "../../dist/search/infer/subject.js";
import { root } from "../support/project.js";

/** The first proposal gets `first`, and the second is accepted. */
async function proposals(subject, first) {
  const made = [];
  const check = async (written) => (made.push(written) === 1 ? first(written) : { verdict: "proved" });
  const session = new Session(performance.now() + 900_000);
  try {
    await new Inference(subject, { session, bounds: {}, check, report: () => undefined }).run();
  } finally {
    session.close();
  }
  return made.map(({ annotations }) => annotations);
}

test("an existential that the solver cannot decide is given up", async () => {
  const hard = "exists((v: Loc) => rs[u][v] && SS.ws[t][v])";
  const [first, second] = await proposals(readSubject(join(root, "automata/dstm/dstm.ts")), ({ annotations }) => {
    const conjunct = annotations.find((text) => text.includes(hard)).slice("abstraction(() => ".length, -2);
    return { verdict: "unknown", obligations: [{ name: "same-read", kind: "same", status: "unknown", conjunct }] };
  });
  expect(first.join()).toContain(hard);
  expect(second.join()).not.toContain(hard);
});

test("an atom that is refused as it is printed is given up", async () => {
  const refused = "seen() === increments";
  const accepts = (source) => !/seen\(\) [!=]== increments/.test(source);
  const [first, second] = await proposals(
    { ...readSubject(join(root, "test/models/infer/spin-lock.ts")), accepts },
    () => ({ verdict: "error", error: "refused" }),
  );
  expect(first.join()).toContain(refused);
  expect(second.join()).not.toContain(refused);
});
