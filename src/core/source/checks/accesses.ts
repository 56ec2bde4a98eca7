/** Each path through a step of an operation touches at most one word of real shared state. */
import { freeInAll, type Variable } from "../../logic/term.js";
import type { Place } from "../../program/diagnostic.js";
import { analyse, termsOf } from "../../program/flow.js";
import { type Block, blocksOf, type Statement, statementsIn } from "../../program/program.js";
import type { Reader, Unit } from "../context.js";

/** The variables that `sinks`, or statements of these kinds, depend on. */
function feeding(body: Block, sinks: Iterable<Variable>, isSink: (statement: Statement) => boolean): Set<Variable> {
  const relevant = new Set(sinks);
  const relevantBlocks = new Set<number>();
  const matters = (statement: Statement): boolean => {
    const inner = blocksOf(statement)
      .flatMap((block) => block.toReversed().map(matters))
      .includes(true);
    if (statement.kind === "block" && inner) relevantBlocks.add(statement.id);
    const own =
      statement.kind === "assign" || statement.kind === "choose"
        ? relevant.has(statement.target)
        : statement.kind === "break"
          ? relevantBlocks.has(statement.id)
          : isSink(statement);
    if (own || inner) for (const v of freeInAll(termsOf(statement))) relevant.add(v);
    return own || inner;
  };
  for (let known = -1; known !== relevant.size + relevantBlocks.size; body.toReversed().forEach(matters))
    known = relevant.size + relevantBlocks.size;
  return relevant;
}

export function checkAccesses(reader: Reader, unit: Unit, body: Block, ghosts: ReadonlySet<Variable>): void {
  const variables = (ghost: boolean): Variable[] =>
    [...unit.slots.values()].filter((slot) => slot.ghost === ghost).map((slot) => slot.variable);
  const real = feeding(body, variables(false), (s) => ["guard", "label", "finish", "emit"].includes(s.kind));
  const ofProof = (s: Statement): boolean =>
    ["abstract", "fact", "hint"].includes(s.kind) || (s.kind === "check" && s.check.reason === "assert");
  const proof = feeding(body, [...variables(true), ...ghosts], ofProof);
  // A read that only feeds the proof is no access.
  const counts = (s: Statement): s is Statement & { kind: "access" } =>
    s.kind === "access" && (!s.into || real.has(s.into) || !proof.has(s.into));
  type Seen = readonly { readonly what: string; readonly place: Place }[];
  const hint = "Put a label between the accesses, or `atomic:` before a statement that the hardware does at once.";
  const touch = (seen: Seen, what: string, place: Place): Seen => {
    const [first] = seen;
    if (first) {
      const earlier = first.place.line === place.line ? first.what : `${first.what} on line ${first.place.line}`;
      reader.report("two-accesses", place, `this step accesses shared state twice: ${earlier}, then ${what}`, hint);
    }
    return [{ what, place }];
  };
  analyse<Seen>(body, [], {
    unreached: [],
    join: (a, b) => (a.length > 0 ? a : b),
    step: (statement, seen) => {
      if (statement.kind === "label") return [];
      if (!counts(statement)) return seen;
      const what = `\`${statement.what}\``;
      if (!statement.many) return touch(seen, `${statement.into ? "a read" : "a write"} of ${what}`, statement.place);
      reader.report(
        "two-accesses",
        statement.place,
        `${what} is more than one shared word, so this is many accesses`,
        "Take it one element at a time, or put `atomic:` before the statement.",
      );
      return seen;
    },
    atomic: (statement, seen) => {
      const inside = statementsIn(statement.body);
      for (const label of inside.filter((s) => s.kind === "label")) {
        reader.report("misplaced-label", label.place, "`atomic:` holds a label", "Put the label before `atomic:`.");
      }
      return statement.library || inside.some(counts)
        ? touch(seen, statement.library ? `a call of \`${statement.library}\`` : "an atomic statement", statement.place)
        : seen;
    },
  });
}
