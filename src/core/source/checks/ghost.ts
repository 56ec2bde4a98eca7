/**
 * Ghost state and the specification's state never influence real state, results, blocking or the next label.
 * A `const`, or a definition's variable, that receives a ghost value becomes a ghost itself.
 */
import { freeInAll, type Term, type Variable } from "../../logic/term.js";
import type { Place } from "../../program/diagnostic.js";
import { termsOf } from "../../program/flow.js";
import { type Block, blocksOf, type Statement } from "../../program/program.js";
import type { Reader, Unit } from "../context.js";
import { isConstant } from "../lower/patterns.js";
import { roleOf } from "../roles.js";
import { ts } from "../typescript.js";

/** The name of the ghost that a value comes from, or that decides whether a statement runs. */
interface Taint {
  readonly name: string;
  readonly place?: Place;
  /** Where a `const` of an operation took it. */
  readonly via?: Place;
}

function adaptsToGhosts(declaration: ts.Node): boolean {
  return (
    ts.isForOfStatement(declaration) ||
    ((ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration)) && isConstant(declaration))
  );
}

class GhostFlow {
  readonly tainted = new Map<Variable, Taint>();
  reporting = false;
  /** The blocks that a jump under a ghost condition may have left: the rest of each runs at a ghost's say. */
  private readonly cutShort = new Map<number, Taint>();

  constructor(
    private readonly reader: Reader,
    private readonly unit: Unit,
  ) {}

  private source(terms: readonly Term[]): Taint | undefined {
    for (const v of freeInAll(terms)) {
      const role = roleOf(this.unit, v);
      const ghost = this.unit.slots.get(v)?.ghost || !["shared", "local", "self", "other"].includes(role);
      const found = this.tainted.get(v) ?? (ghost ? { name: v.short } : undefined);
      if (found) return found;
    }
    return undefined;
  }

  private sink(place: Place, what: string, value: Taint | undefined, control: Taint | undefined): void {
    if (!this.reporting) return;
    const hint =
      "Ghosts, and the state of specifications and libraries, are for the proof only. A variable that holds one is `ghost(…)` too.";
    const taint = value ?? control;
    if (taint?.via)
      this.reader.report(
        "ghost-flow",
        taint.via,
        `\`${taint.name}\` is not real state, but goes from here to ${what} on line ${place.line}`,
        hint,
      );
    if (value)
      this.reader.report("ghost-flow", place, `\`${value.name}\` is not real state, but flows into ${what}`, hint);
    else if (control)
      this.reader.report(
        "ghost-flow",
        control.place ?? place,
        `\`${control.name}\` is not real state, but steers ${what} on line ${place.line}`,
        hint,
      );
  }

  block(block: Block, outer?: Taint): void {
    for (const statement of block) this.statement(statement, outer ?? this.cutShort.values().next().value);
  }

  private statement(statement: Statement, control: Taint | undefined): void {
    const value = this.source(termsOf(statement));
    switch (statement.kind) {
      case "assign":
      case "choose": {
        const { target, place } = statement;
        const slot = this.unit.slots.get(target);
        const own = this.reader.ghostTemporaries.has(target)
          ? { name: [...freeInAll(termsOf(statement))][0]?.short ?? target.short }
          : undefined;
        const taint: Taint | undefined = value ?? own ?? control;
        const adapts = !slot || own !== undefined || (slot.origin === "function" && adaptsToGhosts(slot.declaration));
        if (!adapts && !slot.ghost) this.sink(place, `the change of \`${target.short}\``, value, control);
        else if (taint && !slot?.ghost && !this.tainted.has(target))
          this.tainted.set(target, { name: taint.name, via: taint.via ?? (slot && !own ? place : undefined) });
        return;
      }
      case "if":
        for (const side of blocksOf(statement))
          this.block(side, control ?? (value && { ...value, place: statement.place }));
        return;
      case "break":
        if (control) this.cutShort.set(statement.id, control);
        return;
      case "block":
        this.block(statement.body, control);
        this.cutShort.delete(statement.id);
        return;
      case "loop":
        this.block(statement.body, control);
        this.sink(statement.place, "the loop", undefined, this.cutShort.values().next().value);
        return;
      case "label":
        this.sink(statement.place, "the label", undefined, control);
        return;
      case "emit":
      case "finish":
        this.sink(statement.place, "the return", value, control);
        return;
      case "guard":
        this.sink(statement.claim.place, "the guard", value, control);
        return;
      case "fact":
        // A guess that its own outcome depended on could be impossible, and would rule the run out.
        if (statement.observed)
          this.sink(statement.claim.place, "the outcome of a prophecy", this.source([statement.observed]), control);
        return;
      default:
        for (const inner of blocksOf(statement)) this.block(inner, control);
    }
  }
}

/** Refuses flows from ghost to real state, marks the functions' ghost variables, and gives all that are ghosts by flow. */
export function checkGhostFlow(reader: Reader, unit: Unit): ReadonlySet<Variable> {
  const flow = new GhostFlow(reader, unit);
  const pass = (): void => {
    for (const block of [unit.start, unit.threadStart, ...unit.routines.map((routine) => routine.body)])
      flow.block(block);
  };
  for (let known = -1; known !== flow.tainted.size; pass()) known = flow.tainted.size;
  flow.reporting = true;
  pass();
  for (const v of flow.tainted.keys()) if (unit.slots.has(v)) unit.slots.get(v)!.ghost = true;
  return new Set(flow.tainted.keys());
}
