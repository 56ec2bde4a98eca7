/** Why a term has its value in a model: which variables, and which entries of tables, it took to decide it. */

import { substitute, unfold } from "../../core/logic/substitute.js";
import { freeIn, isBinder, type Term, type Variable } from "../../core/logic/term.js";
import type { Binding } from "../describe/binding.js";
import { showTerm } from "../describe/term.js";
import type { Environment, Evaluator } from "../values/evaluate.js";
import { showValue, termOf, type Value } from "../values/value.js";

/** Past this many subterms, whatever a term mentions is taken to decide it. */
const MAX_VISITS = 3000;

export class Reads {
  /** The keys that were looked up, as they print; `true` for all of a variable. */
  private readonly read = new Map<Variable, Set<string> | true>();
  private visits = 0;

  constructor(private readonly evaluator: Evaluator) {}

  get variables(): Variable[] {
    return [...this.read.keys()];
  }

  has(v: Variable, key?: Value): boolean {
    const keys = this.read.get(v);
    return keys !== undefined && (keys === true || key === undefined || keys.has(showValue(key)));
  }

  /** Notes what decides `root`. `owner` says which variable of the model a free one stands for. */
  add(root: Term, environment: Environment, owner: (v: Variable) => Variable = (v) => v): void {
    const free = freeIn(root);
    const note = (v: Variable, key?: Value): void => {
      const keys = this.read.get(owner(v)) ?? new Set<string>();
      if (free.has(v) && keys !== true) this.read.set(owner(v), key === undefined || keys.add(showValue(key)));
    };
    const visit = (term: Term, within: Environment, key?: Value): void => {
      const [a, b, c] = term.args as [Term, Term, Term];
      const value = (part: Term): Value => this.evaluator.evaluate(part, within);
      const each = (parts: readonly Term[]): void => {
        for (const part of parts) visit(part, within);
      };
      if (term.op === "variable") note(term, key);
      else if (++this.visits > MAX_VISITS) each([...freeIn(term)]);
      else if (term.op === "call") visit(unfold(term), within, key);
      else if (term.op === "and" || term.op === "or") {
        const decisive = term.args.find((part) => value(part) === (term.op === "or"));
        each(decisive ? [decisive] : term.args);
      } else if (term.op === "implies") each(value(a) === false ? [a] : value(b) === true ? [b] : [a, b]);
      else if (term.op === "ite") {
        each([a]);
        visit(value(a) ? b : c, within, key);
      } else if (term.op === "select") {
        visit(a, within, value(b));
        each([b]);
      } else if (term.op === "store" && key !== undefined) {
        if (this.evaluator.equal(key, value(b))) each([b, c]);
        else visit(a, within, key);
      } else if (isBinder(term)) {
        const witness = (term.op === "forall" || term.op === "exists") && this.evaluator.witness(term, within);
        if (witness) visit(a, witness);
        else each([...freeIn(term)]);
      } else each(term.args);
    };
    visit(root, environment);
  }
}

export interface Fault {
  /** The values at which its quantifiers fail, from the outside in. One within a definition is called `definition.i`. */
  readonly at: readonly { readonly variable: Variable; readonly name: string; readonly value: Value }[];
  /** The innermost part that is false. */
  readonly part: Term;
  /** Whether that is one of several conjuncts, or within a definition, and so not plain from the whole. */
  readonly hidden: boolean;
}

/** Where a false formula goes wrong. A definition is entered only if it says several things. */
export function faultIn(evaluator: Evaluator, term: Term, environment: Environment, prefix = ""): Fault {
  const isFalse = (part: Term): boolean => evaluator.evaluate(part, environment) === false;
  const here = { at: [], part: term, hidden: false };
  const inside = (part: Term): Fault => faultIn(evaluator, part, environment, prefix);
  switch (term.op) {
    case "call": {
      const inner = faultIn(evaluator, unfold(term), environment, `${term.definition.name}.`);
      return inner.hidden || inner.at.length > 0 ? { ...inner, hidden: true } : here;
    }
    case "implies":
      return inside(term.args[1]!);
    case "ite":
      return { ...inside(term.args[isFalse(term.args[0]!) ? 2 : 1]!), hidden: true };
    case "and": {
      const part = term.args.find(isFalse);
      return part ? { ...inside(part), hidden: true } : here;
    }
    case "forall": {
      const witness = evaluator.witness(term, environment);
      if (!witness) return here;
      const inner = faultIn(evaluator, term.args[0]!, witness, prefix);
      const at = term.bound.map((v) => ({ variable: v, name: prefix + v.short, value: witness.get(v)! }));
      return { ...inner, at: [...at, ...inner.at] };
    }
    default:
      return here;
  }
}

/** A false part longer than this says no more than the conjunct does. */
const MAX_PART = 300;

export interface WordedFault {
  readonly failsAt: readonly Binding[];
  readonly part?: string;
}

/** `whole` is the text of the formula. */
export function wordFault({ at, part, hidden }: Fault, whole: string): WordedFault {
  const instance = substitute(part, new Map(at.map(({ variable, value }) => [variable, termOf(value, variable.sort)])));
  const text = hidden && instance.op !== "literal" ? showTerm(instance) : undefined;
  return {
    failsAt: at.map(({ name, value }) => ({ name, value: showValue(value) })),
    part: text && text.length <= MAX_PART && text !== whole ? text : undefined,
  };
}
