import { BOOL, INT } from "../sort.js";
import { internTerm, type Term } from "../term.js";
import { bool, expectSort } from "./boolean.js";

export function int(value: bigint | number): Term {
  return internTerm({ op: "literal", sort: INT, args: [], value: BigInt(value) }, String(value));
}

export const ZERO: Term = int(0);
export const ONE: Term = int(1);

/** Products of literals beyond this are left to the solver, so that repeated squaring stays small. */
const FOLDING_LIMIT = 1n << 4096n;

export function intValue(term: Term): bigint | undefined {
  return term.op === "literal" && typeof term.value === "bigint" ? term.value : undefined;
}

export function floorDivide(a: bigint, b: bigint): bigint {
  return a % b !== 0n && a < 0n !== b < 0n ? a / b - 1n : a / b;
}

function operands(a: Term, b: Term): [bigint | undefined, bigint | undefined] {
  expectSort(a, INT);
  expectSort(b, INT);
  return [intValue(a), intValue(b)];
}

/** A term as a base plus a constant. */
export function offsetOf(term: Term): [base: Term, offset: bigint] {
  const value = intValue(term);
  if (value !== undefined) return [ZERO, value];
  const last = term.op === "add" || term.op === "sub" ? intValue(term.args[1]!) : undefined;
  return last === undefined ? [term, 0n] : [term.args[0]!, term.op === "add" ? last : -last];
}

function shift(term: Term, by: bigint): Term {
  const [base, offset] = offsetOf(term);
  const total = offset + by;
  if (base === ZERO) return int(total);
  if (total === 0n) return base;
  return internTerm({ op: total > 0n ? "add" : "sub", sort: INT, args: [base, int(total > 0n ? total : -total)] });
}

export function add(a: Term, b: Term): Term {
  const [x, y] = operands(a, b);
  if (y !== undefined) return shift(a, y);
  return x === undefined ? internTerm({ op: "add", sort: INT, args: [a, b] }) : shift(b, x);
}

export function sub(a: Term, b: Term): Term {
  const [, y] = operands(a, b);
  if (y !== undefined) return shift(a, -y);
  return a === b ? ZERO : internTerm({ op: "sub", sort: INT, args: [a, b] });
}

export function mul(a: Term, b: Term): Term {
  const [x, y] = operands(a, b);
  const small = (n: bigint | undefined): n is bigint => n !== undefined && -FOLDING_LIMIT < n && n < FOLDING_LIMIT;
  return small(x) && small(y) ? int(x * y) : internTerm({ op: "mul", sort: INT, args: [a, b] });
}

export function div(a: Term, b: Term): Term {
  const [x, y] = operands(a, b);
  return x !== undefined && y ? int(floorDivide(x, y)) : internTerm({ op: "div", sort: INT, args: [a, b] });
}

export function rem(a: Term, b: Term): Term {
  const [x, y] = operands(a, b);
  return x !== undefined && y ? int(x % y) : internTerm({ op: "rem", sort: INT, args: [a, b] });
}

function compare(op: "lt" | "le", a: Term, b: Term): Term {
  operands(a, b);
  const [[p, x], [q, y]] = [offsetOf(a), offsetOf(b)];
  return p === q ? bool(op === "lt" ? x < y : x <= y) : internTerm({ op, sort: BOOL, args: [a, b] });
}

export function lt(a: Term, b: Term): Term {
  return compare("lt", a, b);
}

export function le(a: Term, b: Term): Term {
  return compare("le", a, b);
}
