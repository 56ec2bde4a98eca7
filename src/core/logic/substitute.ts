/** Substitution and other rewriting. Results go through the constructors, so they come out simplified. */
import * as build from "./build.js";
import type { Field, ListSort, TableSort } from "./sort.js";
import {
  type Binder,
  boundVariable,
  type Call,
  freeIn,
  freeInAll,
  isBinder,
  mentions,
  type Term,
  type Variable,
} from "./term.js";

export type Substitution = ReadonlyMap<Variable, Term>;

/** The same operation on other arguments. */
export function rebuild(term: Term, args: readonly Term[]): Term {
  if (args.every((arg, i) => arg === term.args[i])) return term;
  const [a, b, c] = args as [Term, Term, Term];
  switch (term.op) {
    case "variable":
    case "literal":
    case "element":
      return term;
    case "unspecified":
      return build.unspecified(term.sort, ...args);
    case "and":
    case "or":
      return build[term.op](...args);
    case "not":
    case "length":
      return build[term.op](a);
    case "ite":
    case "store":
    case "update":
      return build[term.op](a, b, c);
    case "list":
      return build.list((term.sort as ListSort).item, args);
    case "construct":
      return build.construct(term.sort, term.variant, args);
    case "is":
      return build.is(a, term.variant);
    case "field":
      return build.field(a, term.variant, term.field);
    case "apply":
      return build.apply(term.symbol, args);
    case "call":
      // A table or list given pointwise simplifies only against the body's own reads of it.
      return args.some((arg) => arg.pointwise) ? unfold(term, args) : build.call(term.definition, args);
    case "forall":
    case "exists":
    case "tabulate":
    case "generate":
      return rebind(term, term.bound, args);
    default:
      return build[term.op](a, b);
  }
}

function rebind(term: Binder, bound: readonly Variable[], [body, size]: readonly Term[]): Term {
  if (term.op === "tabulate") return build.tabulate(term.sort as TableSort, bound[0]!, body!);
  return term.op === "generate" ? build.generate(size!, bound[0]!, body!) : build[term.op](bound, body!);
}

/** A variable to bind for each field, all different and free in none of `around`. */
export function fieldVariables(prefix: string, fields: readonly Field[], around: readonly Term[]): Variable[] {
  const made: Variable[] = [];
  for (const { name, sort } of fields) made.push(boundVariable(prefix + name, sort, [...around, ...made]));
  return made;
}

/** A call replaced by its definition's body. */
export function unfold(term: Call, args: readonly Term[] = term.args): Term {
  return substitute(term.definition.body, new Map(term.definition.parameters.map((v, i) => [v, args[i]!])));
}

/** Replaces free variables simultaneously, renaming bound ones that would capture. */
export function substitute(term: Term, substitution: Substitution): Term {
  return substituter(substitution)(term);
}

/** `substitute` for many terms that share parts. */
export function substituter(substitution: Substitution): (term: Term) => Term {
  const done = new Map<Term, Term>();
  const visit = (term: Term): Term => {
    if (term.op === "variable") return substitution.get(term) ?? term;
    let result = done.get(term);
    if (result) return result;
    if (!mentions(term, substitution)) result = term;
    else result = isBinder(term) ? underBinder(term, substitution, visit) : rebuild(term, term.args.map(visit));
    done.set(term, result);
    return result;
  };
  return visit;
}

function underBinder(term: Binder, substitution: Substitution, visit: (term: Term) => Term): Term {
  const [body, ...rest] = term.args as [Term, ...Term[]];
  const inner = new Map<Variable, Term>();
  for (const v of freeIn(body)) if (substitution.has(v) && !term.bound.includes(v)) inner.set(v, substitution.get(v)!);
  const incoming = [...inner.values()];
  const captures = (v: Variable): boolean => incoming.some((value) => freeIn(value).has(v));
  if (!term.bound.some((v) => substitution.has(v) || captures(v))) return rebuild(term, term.args.map(visit));
  const bound: Variable[] = [];
  for (const v of term.bound) {
    const renamed = captures(v) ? boundVariable(v.short, v.declared, [body, ...incoming, ...term.bound, ...bound]) : v;
    if (renamed !== v) inner.set(v, renamed);
    bound.push(renamed);
  }
  return rebind(term, bound, [substitute(body, inner), ...rest.map(visit)]);
}

/** A rewriter that applies `rule` to every subterm, inner ones first. The rule must not introduce free variables. */
export function rewriter(rule: (term: Term) => Term): (term: Term) => Term {
  const done = new Map<Term, Term>();
  const visit = (term: Term): Term => {
    let result = done.get(term);
    if (!result) {
      result = rule(rebuild(term, term.args.map(visit)));
      done.set(term, result);
    }
    return result;
  };
  return visit;
}

/** A rewriter that replaces every call by its definition's body. */
export function unfolder(): (term: Term) => Term {
  const visit: (term: Term) => Term = rewriter((term) => (term.op === "call" ? visit(unfold(term)) : term));
  return visit;
}

/** A simplifier for terms that matter only where all `facts` hold. */
export function assuming(facts: readonly Term[]): (term: Term) => Term {
  const known = new Map<Term, Term>();
  const learn = (fact: Term, holds: boolean): void => {
    if (fact.op === "literal" || known.has(fact)) return;
    known.set(fact, build.bool(holds));
    if (fact.op === "not") learn(fact.args[0]!, !holds);
    if (fact.op === (holds ? "and" : "or")) for (const part of fact.args) learn(part, holds);
  };
  for (const fact of facts) learn(fact, true);
  return replacing(known);
}

/** Replaces each term of `known` by its value, except under a binder of a variable that they mention. */
export function replacing(known: ReadonlyMap<Term, Term>): (term: Term) => Term {
  const about = freeInAll(known.keys());
  const done = new Map<Term, Term>();
  const visit = (term: Term): Term => {
    let result = known.get(term) ?? done.get(term);
    if (result) return result;
    const shadows = isBinder(term) && term.bound.some((v) => about.has(v));
    result = shadows || !mentions(term, about) ? term : rebuild(term, term.args.map(visit));
    result = known.get(result) ?? result;
    done.set(term, result);
    return result;
  };
  return visit;
}
