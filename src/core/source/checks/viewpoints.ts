/**
 * `old(e)` and `of(t, e)` evaluate `e` in another state, and a variable from outside keeps its value there. If it
 * holds a copy of state that the viewpoint changes, a reader could as well take it to change too. So such a copy may
 * only say which part of that state is meant: as an index, a key, an object or a thread, or as an identity to compare with.
 */
import { splitAbsent } from "../../logic/convert.js";
import { effectsOf } from "../effects.js";
import type { Reader } from "../reader.js";
import { type Holder, isHolder, type Node, type Of, partsOf } from "../tree.js";
import type { ts } from "../typescript.js";

type Word = "old" | "of";

interface Origin {
  /** The viewpoints that would change it. */
  readonly moves: ReadonlySet<Word>;
  /** For each viewpoint around, by its depth, a copy from outside that it is computed from. */
  readonly copies: ReadonlyMap<number, string>;
}

const FIXED: Origin = { moves: new Set(), copies: new Map() };

function joined(origins: readonly Origin[]): Origin {
  const some = origins.filter((origin) => origin !== FIXED);
  if (some.length < 2) return some[0] ?? FIXED;
  return {
    moves: new Set(some.flatMap(({ moves }) => [...moves])),
    copies: new Map(some.flatMap(({ copies }) => [...copies])),
  };
}

class Copies {
  private readonly locals = new Map<Holder, { readonly origin: Origin; readonly depth: number }>();
  private readonly views: Word[] = [];
  /** The tests that the function in hand has made so far. Any of them may decide what a variable is assigned. */
  private tests = FIXED;
  private caller: ts.Node | undefined;

  constructor(private readonly reader: Reader) {}

  private get(holder: Holder): Origin {
    if (holder.kind === "slot") return { ...FIXED, moves: new Set(holder.shared ? ["old"] : ["old", "of"]) };
    const { origin, depth } = this.locals.get(holder) ?? { origin: FIXED, depth: 0 };
    const crossed = this.views.flatMap((word, i) =>
      i >= depth && origin.moves.has(word) ? [[i, holder.name] as const] : [],
    );
    return crossed.length === 0 ? origin : { ...origin, copies: new Map([...origin.copies, ...crossed]) };
  }

  /** `picker` says which part of `state` is meant. It is forgiven under each viewpoint that changes that state. */
  private picked(state: Origin, picker: Origin): Origin {
    const kept = [...picker.copies].filter(([i]) => state.copies.has(i) || !state.moves.has(this.views[i]!));
    return joined([state, { ...picker, copies: new Map(kept) }]);
  }

  private view({ thread, body, source }: Of<"view">): Origin {
    const whose = thread ? this.visit(thread) : FIXED;
    const word = thread ? "of" : "old";
    const { tests } = this;
    const depth = this.views.push(word) - 1;
    const { moves, copies } = this.visit(body);
    this.views.pop();
    this.tests = tests;
    const message = `\`${copies.get(depth)}\` holds a copy, which \`${word}\` cannot change`;
    if (copies.has(depth))
      this.reader.report("misplaced-old", source, message, `Put the state itself inside \`${word}(…)\`.`, this.caller);
    const result = {
      moves: new Set([...moves].filter((it) => it !== word)),
      copies: new Map([...copies].filter(([i]) => i < depth)),
    };
    return this.picked(result, whose);
  }

  private call({ callee, args, source }: Of<"call">): Origin {
    const origins = args.map((arg) => this.visit(arg));
    for (const [i, parameter] of callee.parameters.entries())
      this.locals.set(parameter, { origin: origins[i]!, depth: this.views.length });
    const { tests, caller } = this;
    this.tests = FIXED;
    if (callee.kind === "definition") this.caller ??= source;
    const result = this.visit(callee.body);
    [this.tests, this.caller] = [tests, caller];
    return result;
  }

  visit(node: Node): Origin {
    const all = (nodes: readonly Node[]): Origin => joined(nodes.map((part) => this.visit(part)));
    switch (node.kind) {
      case "read":
      case "write": {
        const { root, steps } = node.path;
        const base = isHolder(root) ? this.get(root) : this.visit(root);
        const place = steps
          .flatMap(({ operands, keeps }) =>
            operands.map((operand, i) => [this.visit(operand), keeps?.[i + 1]] as const),
          )
          .reduce((state, [origin, kept]) => (kept ? joined([state, origin]) : this.picked(state, origin)), base);
        if (node.kind === "read") return place;
        const origin = joined([place, all(node.operands), this.tests]);
        if (root.kind === "local") this.locals.set(root, { origin, depth: this.locals.get(root)?.depth ?? 0 });
        return origin;
      }
      case "bind":
        this.locals.set(node.holder, { origin: this.visit(node.value), depth: this.views.length });
        return FIXED;
      case "apply": {
        const origins = node.args.map((arg) => this.visit(arg));
        const [a = FIXED, b = FIXED] = origins;
        const identities = node.args.every((arg) => splitAbsent(arg.sort).core.kind === "opaque");
        if (node.operator.compares && identities) return a.copies.size > 0 ? this.picked(b, a) : this.picked(a, b);
        return joined(origins);
      }
      case "if": {
        const test = this.visit(node.test);
        this.tests = joined([this.tests, test]);
        return joined([test, all([node.yes, node.no])]);
      }
      case "sequence":
        return node.items.map((item) => this.visit(item)).at(-1) ?? FIXED;
      case "call":
        return this.call(node);
      case "view":
        return this.view(node);
      default:
        return all(partsOf(node));
    }
  }
}

export function checkViewpoints(reader: Reader, node: Node): void {
  if (effectsOf(node).views) new Copies(reader).visit(node);
}
