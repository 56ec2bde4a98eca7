/** Questions about control flow that the text alone answers: every branch counts as possible. */
import { type Block, blocksOf, type Statement } from "./program.js";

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
