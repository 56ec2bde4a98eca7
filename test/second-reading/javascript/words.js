// The vocabulary. Each word is given its call's `site`, the running `frame` and its `generics`, then its arguments.
import ts from "typescript";
import { AT_LABELS, enclosingFunction } from "./names.js";
import { PerThread } from "./places.js";
import { conforms, shapeOf, UNKNOWN, valuesOf } from "./types.js";
import { Blocked, element, Failed, Missing, NUMBERS, Table, Unspecified } from "./values.js";

/** Every list of arguments for a callback's written parameter types. */
function rowsFor(machine, callback, generics) {
  const fields = machine.syntax.get(callback).parameters.map((it) => machine.types.declared(it, generics));
  return valuesOf({ kind: "tuple", fields }, machine.world);
}

function declarations(machine) {
  const declare =
    (word) =>
    (context, body, ...options) => {
      const declared = Object.assign((...args) => body(...args), { ...context, body, options, proofs: [] });
      machine.declared.set(word, [...(machine.declared.get(word) ?? []), declared]);
      return declared;
    };
  const lemma = (context, body) => {
    declare("lemma")(context, body);
    return (...args) => void machine.facts.push(machine.formula(() => body(...args)));
  };
  const mark =
    (word) =>
    (_, ...places) => {
      for (const place of places)
        for (const cell of place instanceof PerThread ? machine.threads.map((_, t) => place.cellOf(t)) : [place])
          cell.marks.add(word);
    };
  const atLabels =
    (word) =>
    (context, ...args) =>
      context.frame ? context.frame.invariants.set(context.site, args.at(-1)) : declare(word)(context, args.at(-1));
  const plainly = ["initially", "axiom", "rely", "internal", "external", "system", "crash", "recovery"];
  return {
    ...Object.fromEntries(plainly.map((word) => [word, declare(word)])),
    ...Object.fromEntries(AT_LABELS.map((word) => [word, atLabels(word)])),
    progress: () => undefined,
    lemma,
    induction: lemma,
    alongside: (_, step, proof) => step.proofs.push(proof),
    persistent: mark("persistent"),
    volatile: mark("volatile"),
  };
}

function steps(machine) {
  const guard = (_, holds) => {
    machine.accesses.effects++;
    if (!machine.boolean(holds)) throw new Blocked();
  };
  const arbitrary = ({ site, generics }) => {
    const { types } = machine;
    const type = site.typeArguments ? types.read(site.typeArguments[0], generics) : types.expected(site, generics);
    return machine.picked(site, "arbitrary", machine.sample(type));
  };
  return {
    requires: guard,
    waitFor: guard,
    arbitrary,
    prophecy: arbitrary,
    starting: () => machine.starting,
    assert: (_, claim) => {
      if (!machine.boolean(claim)) throw new Failed("assert");
    },
    assign: (_, place, value) => {
      place.value = value;
    },
    cas: (_, place, expected, next) => {
      const before = machine.mark();
      const swaps = machine.same(place.value, expected);
      if (swaps) place.value = next;
      else machine.doubt ||= !conforms(next, place.type) || place.type === UNKNOWN;
      if (!place.ghost) machine.accesses.effects++;
      machine.asOneAccess(before);
      return swaps;
    },
    choose: ({ site, generics }, such) => {
      const rows = rowsFor(machine, such, generics);
      const results = machine.instances(rows, (row) => such(...row));
      const fitting = rows.filter((_, i) => results[i]);
      if (fitting.length > 0) return machine.picked(site, "choose", machine.random.pick(fitting)[0]);
      throw results.includes(undefined) ? new Unspecified("a condition") : new Failed("nothing to choose");
    },
    resolve: ({ site }, place, actual) => {
      machine.facts.push(machine.same(place.value, actual));
      machine.doubt ||= !conforms(actual, place.type);
      place.value = machine.picked(site, "arbitrary", machine.sample(place.type));
    },
    everyObject: ({ generics }, body) => {
      const { held } = machine.snapshot();
      for (const [except] of rowsFor(machine, body, generics))
        machine.seeing({ others: { held, except } }, () => body(except));
    },
    everyThread: (_, body) => {
      for (const thread of machine.threads.keys()) machine.seeing({ thread }, body);
    },
  };
}

function formulas(machine) {
  const quantifier =
    (decisive) =>
    ({ generics }, body) => {
      const results = machine.instances(rowsFor(machine, body, generics), (row) => body(...row));
      if (results.includes(decisive)) return decisive;
      if (results.includes(undefined)) throw new Unspecified("an instance");
      return !decisive;
    };
  /** Like a quantifier's instances, the entries count as many reads as the one that makes most. */
  const entries = ({ site, generics }, entry) => {
    const [parameter] = machine.syntax.get(entry).parameters;
    const type = parameter?.type
      ? machine.types.declared(parameter, generics)
      : shapeOf(machine.types.expected(site, generics), {}).key;
    const { accesses } = machine;
    const before = accesses.reads;
    return valuesOf(type ?? UNKNOWN, { numbers: NUMBERS, objects: machine.references }).map((key) => {
      accesses.reads = before;
      machine.pending = { key };
      return machine.built([key, entry(key)]);
    });
  };
  const threadOf = (value) => {
    if (typeof value !== "string") machine.fail("a missing thread");
    return machine.threads.findIndex((_, t) => element(t) === value);
  };
  const moment = () => machine.view.past ?? machine;
  return {
    self: () => {
      machine.use("self");
      return element(machine.view.thread);
    },
    forall: quantifier(false),
    exists: quantifier(true),
    equal: (_, a, b) => machine.same(a, b),
    div: (_, a, b) => machine.computed(machine.number(b) === 0 ? Number.NaN : Math.floor(machine.number(a) / b)),
    tabulate: (context, entry) => Object.fromEntries(entries(context, entry)),
    table: (context, entry) => new Table(entries(context, entry)),
    old: (_, value) => machine.seeing({ past: machine.before }, value),
    of: (_, thread, value) => {
      machine.accesses.ghostReads++;
      return machine.seeing({ thread: threadOf(thread) }, value);
    },
    at: ({ site }, ...args) => {
      machine.accesses.ghostReads++;
      const thread = args.length === 2 ? threadOf(args[0]) : machine.view.thread;
      return machine.labels.named(args.at(-1), site).has(moment().threads[thread].label);
    },
    localOf: ({ site }, _, name) => {
      const fn = machine.names.functionOf(site.arguments[0]);
      const declares = (node) =>
        (ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node)) &&
        node.name.text === name;
      return machine.cellOf(
        machine.view.thread,
        machine.names.nodes.find((it) => declares(it) && enclosingFunction(it) === fn),
      ).value;
    },
    remaining: ({ site }) => {
      const over = site.arguments[0].getText();
      const isIt = ([{ expression }]) => expression.getText().replace(/\.(keys|values|entries)\(\)$/, "") === over;
      const loop = machine
        .framesOf(machine.view.thread)
        .filter(({ fn }) => fn.getSourceFile() === site.getSourceFile() && fn.pos <= site.pos && site.end <= fn.end)
        .flatMap((frame) => [...frame.loops])
        .find(isIt);
      if (!loop) throw new Unspecified("a loop that has not begun");
      return loop[1].remaining();
    },
    allocated: (_, object) => {
      if (object instanceof Missing) throw new Unspecified("a missing object");
      return object === null || machine.isAllocated(object);
    },
    recovered: () => moment().recovery.recovered,
    recoverer: () => moment().recovery.recoverer,
  };
}

export function vocabularyOf(machine) {
  return { ...declarations(machine), ...steps(machine), ...formulas(machine) };
}
