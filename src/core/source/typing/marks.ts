/** The words that wrap the initial value of a module's variable or of a field. */
import type { Sort } from "../../logic/sort.js";
import { includes } from "../meaning/conversions.js";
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

/** The sort of what a mark wraps. Its type argument may say no more than is `declared` around it. */
export function markedSort(scope: Scope, mark: ts.CallExpression, declared: Sort | undefined): Sort | undefined {
  const written = mark.typeArguments && sortOf(scope, mark.typeArguments[0]!);
  if (declared && written && !includes(declared, written))
    throw unsupported(mark, "a type argument that is wider than the declared type", "Write the type once.");
  return declared ?? written;
}

/** Takes `local(…)`, `ghost(…)` and the like off a declaration's initial value. */
export function readMarks(scope: Scope, node: ts.VariableDeclaration | ts.PropertyDeclaration): Marked {
  const marks = new Set<string>();
  let sort = node.type && declaredSort(scope, node);
  let initial = node.initializer && withoutParentheses(node.initializer);
  for (;;) {
    const word = wordCalled(scope.reader, scope.unit, initial) ?? "";
    if (!MARKS.includes(word)) break;
    const args = (initial as ts.CallExpression).arguments;
    if (marks.has(word) || args.length > 1)
      throw unsupported(initial!, `this use of \`${word}\``, "Give it one initial value, once.");
    marks.add(word);
    sort = markedSort(scope, initial as ts.CallExpression, sort);
    initial = args[0] && withoutParentheses(args[0]);
  }
  const durabilities = (["persistent", "volatile"] as const).filter((word) => marks.has(word));
  if (durabilities.length > (marks.has("prophecy") ? 0 : 1))
    throw unsupported(node, "this mix of `persistent`, `volatile` and `prophecy`", "Use one of them.");
  return { marks, initial, sort, durability: durabilities[0] };
}
