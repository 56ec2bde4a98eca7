/**
 * Work is a count that stands in for time, so that a search ends at the same point on every machine.
 * One unit is about a nanosecond on the machine of docs/performance.md; `node bench/search.js` shows how well that holds.
 */
export const COST = {
  /** A round of a compiled loop, and a call of a compiled step or claim: alone, or among many. */
  round: 5,
  call: 25,
  inlined: 8,
  /** Looking a tuple up, each of its items, and keeping a new one. */
  tuple: 30,
  item: 2,
  newTuple: 100,
  /** Making a successor, and looking it up among the states. */
  successor: 120,
  /** A state of the specification, in one of its sets. */
  member: 150,
  /** For symmetry: a fact in one round of refinement, finding one, and renaming a value that has been renamed before. */
  fact: 10,
  newFact: 150,
  renaming: 20,
  /** An operation on a number beyond 30 bits. */
  big: 300,
  /** A step of a random run, apart from its successor. */
  randomStep: 400,
  /** A line of generated code: to make it, compile it, and have it optimised. */
  line: 15_000,
} as const;
