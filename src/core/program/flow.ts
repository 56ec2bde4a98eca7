/** Questions about control flow that the text alone answers: every branch counts as possible. */
import type { Term } from "../logic/term.js";
import { type Block, blocksOf, type Statement, statementsIn } from "./program.js";

export interface Analysis<T> {
  /** The value after a statement that has no control flow of its own, or nothing to end the path there. */
  step(statement: Statement, value: T): T | undefined;
  join(a: T, b: T): T;
  /** If given, code with a label that no path reaches is analysed too, from this value. */
  readonly unreached?: T;
  /** The value after an `atomic` statement, however it ends. Inside it, `step` then sees a `finish` only. */
  atomic?(statement: Statement & { kind: "atomic" }, value: T): T;
}

/**
 * Runs a forward analysis, and gives the value with which the block completes. What reaches a loop's end must not
 * depend on what entered it, as holds of anything measured since the last label.
 */
export function analyse<T>(body: Block, start: T, analysis: Analysis<T>): T | undefined {
  const leaving = new Map<number, T | undefined>();
  const comingRound = new Map<Statement, T | undefined>();
  let opaque = false;
  const join = (a: T | undefined, b: T | undefined): T | undefined =>
    a === undefined ? b : b === undefined ? a : analysis.join(a, b);

  const through = (block: Block, entry: T | undefined): T | undefined =>
    block.reduce<T | undefined>((reached, statement) => {
      const revived =
        reached === undefined &&
        analysis.unreached !== undefined &&
        statementsIn([statement]).some((s) => s.kind === "label");
      const value = revived ? analysis.unreached : reached;
      return value === undefined ? value : past(statement, value);
    }, entry);

  const past = (statement: Statement, value: T): T | undefined => {
    switch (statement.kind) {
      case "if":
        return join(through(statement.yes, value), through(statement.no, value));
      case "block": {
        const result = join(through(statement.body, value), leaving.get(statement.id));
        leaving.delete(statement.id);
        return result;
      }
      case "break":
        leaving.set(statement.id, join(leaving.get(statement.id), value));
        return undefined;
      case "loop":
        if (!comingRound.has(statement)) comingRound.set(statement, through(statement.body, value));
        through(statement.body, join(value, comingRound.get(statement)));
        return undefined;
      case "atomic": {
        if (!analysis.atomic || opaque) return through(statement.body, value);
        const after = analysis.atomic(statement, value);
        opaque = true;
        const result = through(statement.body, after);
        opaque = false;
        return result;
      }
      case "everyThread":
        return through(statement.body, value);
      case "finish":
        analysis.step(statement, value);
        return undefined;
      default:
        return opaque ? value : analysis.step(statement, value);
    }
  };
  return through(body, start);
}

/** Whether some path reaches the end of the block; with `labelFree`, one that passes no label. */
export function completes(block: Block, labelFree = false): boolean {
  const step = (statement: Statement): true | undefined => (labelFree && statement.kind === "label" ? undefined : true);
  return analyse(block, true, { step, join: () => true }) === true;
}

const ANYWHERE = -1;
const waysOut = new WeakMap<Statement, ReadonlySet<number>>();

function waysOutOf(statement: Statement): ReadonlySet<number> {
  let ways = waysOut.get(statement);
  if (!ways) {
    const found = new Set(blocksOf(statement).flatMap((block) => block.flatMap((inner) => [...waysOutOf(inner)])));
    if (statement.kind === "break") found.add(statement.id);
    if (statement.kind === "block") found.delete(statement.id);
    if (statement.kind === "label" || statement.kind === "finish" || statement.kind === "guard") found.add(ANYWHERE);
    ways = found;
    waysOut.set(statement, ways);
  }
  return ways;
}

/** Whether a path that enters the statement may fail to reach its end within the step. */
export function escapes(statement: Statement): boolean {
  return waysOutOf(statement).size > 0;
}

export interface Position {
  readonly block: Block;
  readonly index: number;
}

const labelPaths = new WeakMap<Block, Map<string, readonly Position[]>>();

/** The positions of the statements around a label, from the outermost to the label itself. */
export function pathTo(body: Block, label: string): readonly Position[] {
  if (!labelPaths.has(body)) {
    const paths = new Map<string, readonly Position[]>();
    const visit = (block: Block, outer: readonly Position[]): void => {
      for (const [index, statement] of block.entries()) {
        if (statement.kind === "label") paths.set(statement.name, [...outer, { block, index }]);
        for (const inner of blocksOf(statement)) visit(inner, [...outer, { block, index }]);
      }
    };
    visit(body, []);
    labelPaths.set(body, paths);
  }
  const path = labelPaths.get(body)!.get(label);
  if (!path) throw new Error(`no label ${label}`);
  return path;
}

/** The terms that a statement itself evaluates. */
export function termsOf(statement: Statement): readonly Term[] {
  switch (statement.kind) {
    case "assign":
      return [statement.value];
    case "choose":
      return [statement.such];
    case "if":
      return [statement.test];
    case "check":
      return [statement.check.term];
    case "guard":
    case "fact":
      return [statement.claim.term];
    case "hint":
      return statement.terms;
    case "emit":
    case "finish":
      return statement.event?.args.map((arg) => arg.term) ?? [];
    case "abstract":
      return [statement.thread, ...[...statement.args, ...statement.witnesses].map((arg) => arg.term)];
    default:
      return [];
  }
}
