/** From a checked automaton's tree to its program. */
import { basename, normalize } from "node:path";
import * as B from "../../logic/build.js";
import type { Sort } from "../../logic/sort.js";
import { freeIn, type Term, variable } from "../../logic/term.js";
import { emptyState, Run } from "../../program/execute.js";
import {
  type Assertion,
  type Block,
  type Claim,
  IDLE,
  type Lemma,
  type Model,
  type Program,
  SELF,
  type Statement,
  type StateVariable,
  statementsIn,
} from "../../program/program.js";
import { beneath } from "../checks/lifting.js";
import { whole } from "../meaning/gaps.js";
import { claimAt, placeOf, refuse } from "../positions.js";
import type { Reader } from "../reader.js";
import { directivesIn, statementsOf } from "../resolve/modules.js";
import { nameOf } from "../resolve/names.js";
import type { Node, Of, TypedLemma } from "../tree.js";
import type { ts } from "../typescript.js";
import type { Unit } from "../unit.js";
import { binder, type Folded, Lowering, type Target } from "./emit.js";
import { block, formula, lower } from "./lower.js";

/** A constant's objects are fixed values, so those that the initial state has made before are the ones that must avoid them. */
function constant(to: Target, { holder, value, source }: Of<"bind">, earlier: Block): Statement[] {
  const { reader, objects, values, fixed } = to.lowering;
  const object = (sort: Sort): Term => {
    const made = variable(reader.uniqueName(to.unit.prefix + holder.name), sort);
    for (const it of statementsIn(earlier))
      if (it.kind === "choose" && it.origin === "fresh" && it.target.sort === sort)
        Object.assign(it, { such: B.and(it.such, B.not(B.eq(it.target, made))) });
    objects.push(made);
    fixed.add(made);
    return made;
  };
  const inner: Target = { ...to, out: [], object };
  const made = lower(inner, value).term;
  const run = new Run();
  const term = run.value(made, run.block(inner.out, emptyState())!);
  if ([...freeIn(term)].some((v) => ![...reader.rigid.values(), ...objects].includes(v))) {
    const message = `the constant \`${holder.name}\` depends on state or on a choice`;
    throw refuse("state-in-constant", source, message, "Use a function, or `arbitrary()` with an `axiom`.");
  }
  values.set(holder, whole(term));
  return inner.out;
}

/** Where a formula breaks one of the side conditions that formulas have too, it is neither proved nor assumed. */
function meant({ term, checks }: Folded, word: string): Term {
  if (word === "rank" || word === "helpful") return term;
  const defined = B.and(...checks.map((check) => check.term));
  return word === "axiom" || word === "initially" ? B.implies(defined, term) : B.and(defined, term);
}

function lemmaOf(to: Target, lemma: TypedLemma): Lemma {
  const { name, induction, ambient, source } = lemma;
  const parameters = lemma.parameters.map((local) => binder(to, local));
  const folded = formula({ ...to, depth: 1 }, lemma.formula);
  const [claims, run] = [[claimAt(lemma.formula.source, meant(folded, "lemma"))], folded.run];
  const made = {
    name,
    induction,
    ambient,
    parameters,
    claims,
    uses: run.facts,
    hints: run.hints,
    place: placeOf(source),
  };
  to.lowering.lemmas.set(lemma, made);
  return made;
}

function stateOf(unit: Unit, isShared: boolean): StateVariable[] {
  return [...unit.slots.values()]
    .filter(({ shared }) => shared === isShared)
    .map(({ variable, ghost, place, origin, prophecy, readonly }) => ({
      variable,
      ghost,
      place,
      origin,
      prophecy,
      readonly,
    }));
}

/** `axioms` receives each by its source, since a module that two automata import states it for both. */
function programOf(lowering: Lowering, unit: Unit, axioms: Map<ts.Node, Claim>): Program {
  const specification = unit.specification && programOf(lowering, unit.specification, axioms);
  const to: Target = { lowering, unit, out: [], checked: true, depth: 0, passages: [] };
  const start: Statement[] = [];
  const isConstant = (node: Node): node is Of<"bind"> & Node => node.kind === "bind" && node.holder.kind === "constant";
  for (const node of unit.start) start.push(...(isConstant(node) ? constant(to, node, start) : block(to, node)));
  const threadStart = unit.threadStart.flatMap((node) => block(to, node));
  const lemmas = [...unit.lemmas.values()].map((lemma) => lemmaOf(to, lemma));
  const routines = unit.routines.map(({ source, body, ...rest }) => ({
    ...rest,
    body: block(to, body),
    place: placeOf(source),
  }));

  const locals = new Set<Term>([SELF]);
  for (const { pc, slots } of specification ? [unit, unit.specification!] : [unit])
    for (const { shared, variable: v } of [pc, ...slots.values()]) if (!shared) locals.add(v);
  const everywhere = new Set([IDLE, ...unit.labels.map((label) => label.name)]);
  const stated = (word: string): (Assertion & { source: ts.Node })[] =>
    unit.annotations
      .filter((annotation) => annotation.word === word)
      .map(({ formula: node, text, labels }) => {
        const claim = { ...claimAt(node.source, meant(formula(to, node), word), text), source: node.source };
        if (word !== "invariant" && word !== "abstraction") return word === "rely" ? claim : { ...claim, labels };
        return {
          ...claim,
          labels: labels ?? ([...freeIn(claim.term)].some((v) => locals.has(v)) ? everywhere : undefined),
        };
      });
  const plain = (word: string): Assertion[] => stated(word).map(({ source: _, ...claim }) => claim);
  const working = new Set(unit.labels.map((label) => label.name));
  const inside = (word: string): Assertion[] => plain(word).map((it) => ({ ...it, labels: it.labels ?? working }));
  for (const { source, ...claim } of stated("axiom")) axioms.set(source, claim);
  const { recovery } = unit;
  const sharing = [...unit.implementations].flatMap(([{ labelled }, implementation]) =>
    labelled ? [unit, ...beneath(implementation)].flatMap(({ modules }) => modules) : [],
  );
  const memories = directivesIn(lowering.reader, unit, statementsOf(new Set(sharing)), new Set(["separable"]));
  return {
    ...{
      name: unit.name,
      file: normalize(unit.root.fileName),
      pc: unit.pc.variable,
      life: unit.life?.variable,
      canonical: unit.canonical,
    },
    ...{ start, threadStart, routines, lemmas, initially: plain("initially"), owed: plain("owed") },
    ...{ invariants: plain("invariant"), relies: plain("rely"), abstractions: plain("abstraction") },
    recoveryState: recovery && { recovered: recovery.recovered.variable, recoverer: recovery.recoverer.variable },
    ...{ progress: [...unit.progress.values()], excuses: inside("mayWait") },
    ...{ ranks: inside("rank"), helpers: inside("helpful"), passages: to.passages },
    shared: stateOf(unit, true),
    locals: stateOf(unit, false),
    labels: unit.labels.map(({ name, within, declaration }) => ({
      name,
      operation: nameOf(within[0]!),
      place: placeOf(declaration),
    })),
    refinement: specification && { specification, direction: unit.direction, place: placeOf(unit.claim!.node) },
    libraries: [...unit.implementations.values()].map((implementation) => programOf(lowering, implementation, axioms)),
    assumedLibraries: [
      ...unit.libraries
        .filter((library) => !library.implementation && !library.labelled)
        .map(({ node, root }) => claimAt(node, B.TRUE, `calls of ${basename(root.fileName)} are atomic`)),
      ...memories.map(({ node }) => claimAt(node, B.TRUE, `${basename(node.getSourceFile().fileName)} is separable`)),
    ],
  };
}

export function modelOf(reader: Reader, unit: Unit): Model {
  const lowering = new Lowering(reader);
  const axioms = new Map<ts.Node, Claim>();
  const program = programOf(lowering, unit, axioms);
  const { rigid, functions, sortNames, warnings } = reader;
  const { objects } = lowering;
  const theory = {
    constants: [...rigid.values(), ...objects],
    functions: [...functions.values()],
    axioms: [...axioms.values()],
    objects,
    sortNames,
  };
  return { program, theory, warnings };
}
