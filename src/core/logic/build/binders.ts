import { BOOL, erase } from "../sort.js";
import { type Definition, type FunctionSymbol, freeIn, internTerm, sortId, type Term, type Variable } from "../term.js";
import { expectSort } from "./boolean.js";

function quantify(op: "forall" | "exists", variables: readonly Variable[], body: Term): Term {
  expectSort(body, BOOL);
  // Every sort has a value, so a variable that does not occur can go.
  const bound = [...new Set(variables)].filter((v) => freeIn(body).has(v));
  if (bound.length === 0) return body;
  if (body.op === op) return quantify(op, [...bound, ...body.bound], body.args[0]!);
  return internTerm({ op, sort: BOOL, args: [body], bound }, bound.map((v) => v.id).join());
}

export function forall(variables: readonly Variable[], body: Term): Term {
  return quantify("forall", variables, body);
}

export function exists(variables: readonly Variable[], body: Term): Term {
  return quantify("exists", variables, body);
}

const symbols = new Map<string, FunctionSymbol>();

/** The one uninterpreted function with this name and signature. */
export function functionSymbol(symbol: FunctionSymbol): FunctionSymbol {
  const key = symbolKey(symbol);
  if (!symbols.has(key)) symbols.set(key, symbol);
  return symbols.get(key)!;
}

function symbolKey({ name, parameters, result }: FunctionSymbol): string {
  return JSON.stringify([name, parameters.map(sortId), sortId(result)]);
}

export function apply(symbol: FunctionSymbol, args: readonly Term[]): Term {
  for (const [i, sort] of symbol.parameters.entries()) expectSort(args[i]!, sort);
  return internTerm(
    { op: "apply", sort: erase(symbol.result), args, symbol: functionSymbol(symbol) },
    symbolKey(symbol),
  );
}

const definitions = new Map<string, Definition>();

function definitionKey({ name, parameters, explicit, body }: Definition): string {
  return JSON.stringify([name, parameters.map((v) => v.id), explicit, body.id]);
}

/** Names `body` as a function of `explicit` and of whatever else is free in it. */
export function define(name: string, explicit: readonly Variable[], body: Term): Definition {
  const parameters = [...new Set([...explicit, ...freeIn(body)])];
  const definition = { name, parameters, explicit: explicit.length, body };
  const key = definitionKey(definition);
  if (!definitions.has(key)) definitions.set(key, definition);
  return definitions.get(key)!;
}

/** Parameters that `args` leaves out stand for themselves. */
export function call(definition: Definition, given: readonly Term[]): Term {
  const args = definition.parameters.map((parameter, i) => given[i] ?? parameter);
  for (const [i, parameter] of definition.parameters.entries()) expectSort(args[i]!, parameter.sort);
  return internTerm({ op: "call", sort: definition.body.sort, args, definition }, definitionKey(definition));
}
