/** The words that wrap the initial value of a module's variable or of a field. */
import type { Sort } from "../../logic/sort.js";
import { unsupported } from "../positions.js";
import { withoutParentheses, wordCalled } from "../resolve/names.js";
import type { ts } from "../typescript.js";
import type { Scope } from "./scope.js";
import { declaredSort, sortOf } from "./types.js";

export interface Marked {
  readonly marks: ReadonlySet<string>;
  /** Absent if the variable starts with any value. */
  readonly initial?: ts.Expression;
  readonly sort?: Sort;
  readonly durability?: "persistent" | "volatile";
}

export const MARKS: readonly string[] = ["local", "ghost", "persistent", "volatile", "prophecy"];

/** Takes `local(…)`, `ghost(…)` and the like off a declaration's initial value. */
export function readMarks(scope: Scope, node: ts.VariableDeclaration | ts.PropertyDeclaration): Marked {
  const marks = new Set<string>();
  let sort = node.type && declaredSort(scope, node);
  let initial = node.initializer && withoutParentheses(node.initializer);
  for (;;) {
    const word = wordCalled(scope.reader, scope.unit, initial) ?? "";
    if (!MARKS.includes(word)) break;
    const { arguments: args, typeArguments } = initial as ts.CallExpression;
    if (marks.has(word) || args.length > 1)
      throw unsupported(initial!, `this use of \`${word}\``, "Give it one initial value, once.");
    marks.add(word);
    sort ??= typeArguments && sortOf(scope, typeArguments[0]!);
    initial = args[0] && withoutParentheses(args[0]);
  }
  const durabilities = (["persistent", "volatile"] as const).filter((word) => marks.has(word));
  if (durabilities.length > (marks.has("prophecy") ? 0 : 1))
    throw unsupported(node, "this mix of `persistent`, `volatile` and `prophecy`", "Use one of them.");
  return { marks, initial, sort, durability: durabilities[0] };
}
