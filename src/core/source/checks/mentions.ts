/** Which state each annotation, initial value and step may mention. */
import { effectsOf, type Mention } from "../effects.js";
import type { Reader } from "../reader.js";
import type { Node } from "../tree.js";
import { isForeign } from "../typing/scope.js";
import type { TypedRoutine, Unit } from "../unit.js";

/** What a mention is of, seen from one automaton. `own` is `self`, a local or a label of the thread in question. */
type Role = "shared" | "self" | "own" | "column" | "old" | "old own" | "specification";

function roleOf(unit: Unit, { slot, column, old }: Mention): Role {
  if (!slot) return "self";
  if (old) return unit.owns(slot) && (slot.shared || column) ? "old" : "old own";
  return !unit.owns(slot) ? "specification" : column ? "column" : slot.shared ? "shared" : "own";
}

function nameOf({ slot, old }: Mention): string {
  const name = slot?.variable.short ?? "self";
  return `\`${old ? `old(${name})` : name}\``;
}

const STATE: readonly Role[] = ["shared", "self", "own", "column"];

const MAY_MENTION: Readonly<Record<string, readonly [roles: readonly Role[], code: string, hint: string]>> = {
  axiom: [[], "state-in-axiom", "An axiom is about constants and uninterpreted functions only."],
  initially: [["shared"], "thread-in-initial-state", "`initially` is about the model's shared state only."],
  invariant: [
    STATE,
    "misplaced-mention",
    "`old` belongs in a `rely`, and the specification's state in an `abstraction`.",
  ],
  rely: [
    ["shared", "self", "column", "old"],
    "local-in-rely",
    "A rely is about the model's shared state only; a local could be either thread's.",
  ],
  abstraction: [[...STATE, "specification"], "misplaced-mention", "`old` belongs in a `rely`."],
  owed: [["shared", "old", "old own", "specification"], "misplaced-mention", "It is about shared state only."],
  lemma: [[...STATE, "specification"], "misplaced-mention", "`old` belongs in a `rely`."],
};

/** A prophecy may start with any value, and a library's own module says how it starts. */
function isOthersToStart(unit: Unit, node: Node, { slot }: Mention): boolean {
  return (
    slot !== undefined &&
    (slot.prophecy || (unit.owns(slot) && isForeign({ owner: unit, home: node.source.getSourceFile() }, slot)))
  );
}

export function checkFormula(reader: Reader, unit: Unit, word: string, formula: Node): void {
  const [roles, code, hint] = MAY_MENTION[word] ?? MAY_MENTION.invariant!;
  for (const mention of effectsOf(formula).mentions) {
    const narrowsOthers = word === "initially" && isOthersToStart(unit, formula, mention);
    if (roles.includes(roleOf(unit, mention)) && !narrowsOthers && (word !== "owed" || mention.slot?.shared)) continue;
    const why = narrowsOthers ? "It cannot narrow a prophecy, or the state of a library." : hint;
    reader.report(code, formula.source, `\`${word}\` cannot mention ${nameOf(mention)}`, why);
    return;
  }
}

/** An initial value may allocate objects and choose, but does nothing else. A constructor may write shared state. */
export function checkInitialValue(reader: Reader, unit: Unit, value: Node, perThread: boolean): void {
  const effects = effectsOf(value);
  const { slots, deeds, mentions } = effects;
  const report = (code: string, what: string, hint: string): void =>
    reader.report(code, value.source, `an initial value cannot ${what}`, hint);
  const allocates = !perThread && slots.some((slot) => slot.origin === "allocated");
  const writes = slots.some((slot) => perThread || !(slot.origin === "field" || (allocates && slot.shared)));
  if (writes || [...deeds.keys()].some((deed) => deed !== "chooses" && deed !== "asserts")) {
    report("effect-in-formula", "change state or block", "Only a shared variable's may allocate objects.");
    return;
  }
  // Threads start after all shared state has been set up.
  const taken = unit.threadStart.flatMap((node) => effectsOf(node).mentions).map(({ slot }) => slot);
  const late = effects.writes.find(({ holder, unseen }) => !unseen && taken.some((slot) => slot === holder));
  if (late)
    report(
      "evaluation-order",
      `change \`${late.holder.name}\` once a local has read it`,
      "Declare that local after this.",
    );
  for (const mention of mentions) {
    const [role, name] = [roleOf(unit, mention), nameOf(mention)];
    if (mention.slot?.prophecy) report("prophecy", "depend on a prophecy", "Read the prophecy in a step.");
    else if (isOthersToStart(unit, value, mention))
      report("foreign-state", `depend on ${name}, which is a library's`, "Read the library in a step.");
    else if (!perThread && (role === "self" || role === "own"))
      report(
        "thread-in-initial-state",
        `mention ${name}, if it is shared`,
        "It is the same for all threads; use `arbitrary()` or `local(…)`.",
      );
    else if (!["shared", "self", "own"].includes(role) || mention.slot === unit.pc)
      report("foreign-state", `mention ${name}`, "Use constants and the model's own earlier variables.");
  }
}

/** No step can look back, and a system step or crash belongs to no thread. */
export function checkStepMentions(reader: Reader, { kind, name, body }: TypedRoutine): void {
  for (const mention of effectsOf(body).mentions) {
    const { slot, column, old, source } = mention;
    if (old)
      reader.report(
        "misplaced-old",
        source,
        "`old` has a meaning in a rely only",
        "Keep the earlier value in a ghost variable.",
      );
    else if ((kind === "system" || kind === "crash") && !slot?.shared && !column) {
      const hint = "Use shared state, `onBehalfOf` for a thread's abstract step, or `everyThread` within a crash.";
      reader.report(
        "thread-in-system-step",
        source,
        `\`${name}\` belongs to no thread, but uses ${nameOf(mention)}`,
        hint,
      );
    }
  }
}
