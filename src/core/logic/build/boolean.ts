import { BOOL, erase, type Sort, showSort } from "../sort.js";
import { internTerm, type Term } from "../term.js";

export const TRUE: Term = internTerm({ op: "literal", sort: BOOL, args: [], value: true }, "true");
export const FALSE: Term = internTerm({ op: "literal", sort: BOOL, args: [], value: false }, "false");

/** An ill-sorted term is a bug in its maker, never in a model. */
export function expectSort(term: Term, sort: Sort): void {
  if (term.sort !== erase(sort)) throw new Error(`expected ${showSort(sort)}, got ${showSort(term.sort)}`);
}

export function bool(value: boolean): Term {
  return value ? TRUE : FALSE;
}

export function not(term: Term): Term {
  expectSort(term, BOOL);
  if (term.op === "literal") return bool(!term.value);
  return term.op === "not" ? term.args[0]! : internTerm({ op: "not", sort: BOOL, args: [term] });
}

function junction(op: "and" | "or", terms: readonly Term[]): Term {
  const [neutral, absorbing] = op === "and" ? [TRUE, FALSE] : [FALSE, TRUE];
  const parts = new Set<Term>();
  for (const term of terms) {
    expectSort(term, BOOL);
    for (const part of term.op === op ? term.args : [term]) if (part !== neutral) parts.add(part);
  }
  if (parts.has(absorbing)) return absorbing;
  for (const part of parts) if (part.op === "not" && parts.has(part.args[0]!)) return absorbing;
  const args = [...parts];
  return args.length < 2 ? (args[0] ?? neutral) : internTerm({ op, sort: BOOL, args });
}

export function and(...terms: readonly Term[]): Term {
  return junction("and", terms);
}

export function or(...terms: readonly Term[]): Term {
  return junction("or", terms);
}

export function conjuncts(term: Term): readonly Term[] {
  return term.op === "and" ? term.args : term === TRUE ? [] : [term];
}

export function implies(premise: Term, conclusion: Term): Term {
  expectSort(premise, BOOL);
  expectSort(conclusion, BOOL);
  if (premise === TRUE) return conclusion;
  if (premise === FALSE || conclusion === TRUE || premise === conclusion) return TRUE;
  if (conclusion === FALSE) return not(premise);
  if (conjuncts(premise).includes(conclusion)) return TRUE;
  return internTerm({ op: "implies", sort: BOOL, args: [premise, conclusion] });
}

export function ite(test: Term, yes: Term, no: Term): Term {
  expectSort(test, BOOL);
  expectSort(no, yes.sort);
  if (test === TRUE || yes === no) return yes;
  if (test === FALSE) return no;
  if (test.op === "not") return ite(test.args[0]!, no, yes);
  if (yes.op === "ite" && yes.args[0] === test) return ite(test, yes.args[1]!, no);
  if (no.op === "ite" && no.args[0] === test) return ite(test, yes, no.args[2]!);
  if (yes === TRUE || yes === test) return or(test, no);
  if (no === FALSE || no === test) return and(test, yes);
  if (yes === FALSE) return and(not(test), no);
  if (no === TRUE) return or(not(test), yes);
  return internTerm({ op: "ite", sort: yes.sort, args: [test, yes, no] });
}

const distributed = new Map<string, Term>();

/** Applies `operation` to both branches of a conditional. `key` names the operation, so shared branches cost once. */
export function overBranches(conditional: Term, key: string, operation: (branch: Term) => Term): Term {
  const full = `${conditional.id} ${key}`;
  let result = distributed.get(full);
  if (!result) {
    result = ite(conditional.args[0]!, operation(conditional.args[1]!), operation(conditional.args[2]!));
    distributed.set(full, result);
  }
  return result;
}
