/**
 * Work is a count that stands in for time, so that a search ends at the same point on every machine.
 * One unit is about a nanosecond on the machine of docs/performance.md; `node bench/search.js` shows how well that holds.
 */
export const COST = {
  /** A line of compiled code that may be run, and a call of a compiled step or claim: alone, or among many. */
  ranLine: 2,
  call: 30,
  inlined: 10,
  /** Looking a tuple up, each of its items, and keeping a new one. */
  tuple: 60,
  item: 3,
  newTuple: 400,
  /** Making a successor, and looking it up among the states. */
  successor: 300,
  /** A state of the specification, in one of its sets. */
  member: 450,
  /** For symmetry: a fact in one round of refinement, finding one, and renaming a value that has been renamed before. */
  fact: 20,
  newFact: 300,
  renaming: 40,
  /** An item that goes through arrays of JavaScript, as those of a table over numbers do. */
  slow: 200,
  /** An operation on a number beyond 30 bits. */
  big: 300,
  /** A step of a random run, apart from its successor. */
  randomStep: 1500,
  /** For progress: what one thread can do in a state, and one edge in a search for loops. */
  standing: 500,
  edge: 100,
  /** A look at the limits. */
  pause: 2000,
  /** A line of generated code: to make it, compile it, and have it optimised. */
  line: 50_000,
} as const;
