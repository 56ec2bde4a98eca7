/** Reads an automaton, after its specification and along with the implementations of its libraries. */
import { basename, normalize } from "node:path";
import { TRUE } from "../logic/build.js";
import { enumOf } from "../logic/sort.js";
import { variable } from "../logic/term.js";
import { IDLE, type Program, type StateVariable } from "../program/program.js";
import { checkAccesses } from "./checks/accesses.js";
import { checkFunctions } from "./checks/functions.js";
import { checkGhostFlow } from "./checks/ghost.js";
import { checkApart, checkCallSteps, checkPremises } from "./checks/lifting.js";
import { checkSteps } from "./checks/steps.js";
import {
  AlreadyRefused,
  claimAt,
  type Library,
  placeOf,
  type Reader,
  refuse,
  type Slot,
  textOf,
  Unit,
} from "./context.js";
import { declareCanonical } from "./declare/canonical.js";
import { declareCrash, refuseIdleMarks } from "./declare/crash.js";
import { CLAIMS, declareAnnotations, declareModules, declareSteps, isReplaced } from "./declare/module.js";
import { declareLife, derivePolicyClaims, recoveryOperation } from "./declare/policies.js";
import { collectLabels, hasLabels } from "./labels.js";
import { type Directive, directivesIn, faceOf, holdsState, modulesOf, statementsOf } from "./modules.js";
import { exportsOf, moduleNamed, nameOf } from "./names.js";
import { nameSort } from "./types.js";
import { ts } from "./typescript.js";

interface Request {
  readonly root: ts.SourceFile;
  /** The name under which it is imported; absent for the model itself. */
  readonly alias?: string;
  readonly role: Unit["role"];
  /** The automata that are waiting for this one. */
  readonly clients: readonly ts.SourceFile[];
  /** For a sequential object: the operations that the model has. */
  readonly implemented?: readonly string[];
  readonly durable?: ts.Node;
}

function directives(
  reader: Reader,
  unit: Unit,
  files: Iterable<ts.SourceFile>,
  ...words: readonly string[]
): Directive[] {
  return directivesIn(reader, unit, statementsOf(files), new Set(words));
}

function otherModule(
  reader: Reader,
  unit: Unit,
  node: ts.Expression,
  clients: readonly ts.SourceFile[],
): ts.SourceFile {
  const file = moduleNamed(reader, unit, node);
  if (clients.includes(file) || unit.face.has(file))
    throw refuse("recursion", node, "this model would rest on itself", "A chain of refinements must end.");
  return file;
}

function readSpecification(reader: Reader, unit: Unit, clients: readonly ts.SourceFile[]): void {
  const [claim, second] = directives(reader, unit, unit.face, ...CLAIMS);
  if (second)
    reader.report(
      "two-specifications",
      second.node,
      "a model has one specification",
      "Let the first refine the second, as a chain.",
    );
  if (!claim) return;
  const { word, node } = claim;
  if (unit.role === "object")
    throw refuse(
      "not-sequential",
      node,
      "a sequential object cannot have a specification of its own",
      "Use `refines` for each link of a chain.",
    );
  const root = otherModule(reader, unit, node.arguments[0]!, clients);
  const recovery = directives(reader, unit, unit.face, "recovery").map((d) => textOf(d.node.arguments[0]!));
  // Which modules are the model's own is not settled yet, so a unit without any asks for its labels.
  const scout = new Unit(unit.root, unit.name, unit.prefix);
  const implemented = [...exportsOf(reader, unit.root)]
    .filter(
      ([name, node]) => ts.isFunctionDeclaration(node) && hasLabels(reader, scout, node) && !recovery.includes(name),
    )
    .map(([name]) => name);
  unit.claim = claim;
  unit.specification = readUnit(reader, {
    root,
    alias: textOf(node.arguments[0]!),
    role: word === "refines" ? "specification" : "object",
    clients,
    implemented,
    durable: word === "durablyLinearizable" ? node : undefined,
  });
}

/** Settles which modules are the automaton's own, and which of those are libraries that it calls by specification. */
function gatherModules(reader: Reader, unit: Unit, clients: readonly ts.SourceFile[]): void {
  const foreign = new Set<ts.SourceFile>();
  for (let above = unit.specification; above; above = above.specification)
    for (const file of above.face) foreign.add(file);
  for (const { node } of directives(reader, unit, unit.face, "uses")) {
    reader.attempt(node, () => {
      const [root, implementation] = node.arguments.map((argument) => otherModule(reader, unit, argument, clients));
      if (foreign.has(root!) || unit.libraries.some((library) => library.root === root))
        throw refuse(
          "lifting",
          node,
          "this module is already in use",
          "A library is neither the specification nor another library.",
        );
      const modules = new Set(
        modulesOf(reader, root!, new Set()).filter(
          (module) => module === root || holdsState(module) || faceOf(reader, root!).has(module),
        ),
      );
      unit.libraries.push({ root: root!, modules, implementation, called: new Set(), node });
      for (const file of implementation ? faceOf(reader, implementation) : []) foreign.add(file);
    });
  }
  const own = modulesOf(reader, unit.root, foreign);
  for (const { implementation, modules } of reader.composed ? unit.libraries : []) {
    for (const file of implementation ? modulesOf(reader, implementation, new Set()) : [])
      if (!modules.has(file) && !own.includes(file)) unit.embedded.add(file);
  }
  unit.modules = [...own.slice(0, -1), ...unit.embedded, unit.root];
}

function gatherOperations(reader: Reader, unit: Unit): void {
  const operations: ts.FunctionDeclaration[] = [];
  for (const [name, node] of unit.role === "object" ? [] : exportsOf(reader, unit.root)) {
    if (!ts.isFunctionDeclaration(node) || !hasLabels(reader, unit, node)) continue;
    if (name === nameOf(node) && unit.modules.includes(node.getSourceFile())) operations.push(node);
    else
      reader.report(
        "unsupported",
        node,
        `the operation \`${nameOf(node)}\` is exported as \`${name}\`, or from another automaton`,
        "Export it under its own name.",
      );
  }
  for (const { node } of directives(reader, unit, unit.embedded, "recovery"))
    operations.push(recoveryOperation(reader, unit, node));
  const order = (node: ts.Node): number => unit.modules.indexOf(node.getSourceFile());
  unit.operations = operations.sort((a, b) => order(a) - order(b) || a.pos - b.pos);
  unit.labels = collectLabels(reader, unit);
  unit.pc = variable(
    `${unit.prefix}label\\`,
    enumOf([IDLE, ...unit.labels.map((label) => label.name)]),
    `${unit.prefix}label`,
  );
  nameSort({ reader }, unit.pc.sort, `${unit.prefix}Label`);
}

function direction(reader: Reader, unit: Unit): "forward" | "backward" {
  const written = unit.claim?.word === "refines" ? unit.claim.node.arguments[1] : undefined;
  if (written && !ts.isStringLiteralLike(written))
    reader.report("unsupported", written, "the kind of simulation must be a literal", 'Write "forward" or "backward".');
  return written && ts.isStringLiteralLike(written) && written.text === "backward" ? "backward" : "forward";
}

function programOf(reader: Reader, unit: Unit, libraries: readonly Program[]): Program {
  const state = (shared: boolean): StateVariable[] =>
    [...unit.slots.values()]
      .filter((slot) => slot.shared === shared)
      .map(({ variable, ghost, place, origin, prophecy, readonly }: Slot) => ({
        variable,
        ghost,
        place,
        origin,
        prophecy,
        readonly,
      }));
  const specification = unit.specification?.program;
  const {
    name,
    pc,
    initially,
    invariants,
    relies,
    abstractions,
    lemmas,
    canonical,
    life,
    start,
    threadStart,
    routines,
  } = unit;
  return {
    ...{
      name,
      pc,
      initially,
      invariants,
      relies,
      abstractions,
      lemmas,
      canonical,
      life,
      start,
      threadStart,
      routines,
      libraries,
    },
    file: normalize(unit.root.fileName),
    assumedLibraries: unit.libraries
      .filter((library) => !library.implementation)
      .map(({ node, root }) => claimAt(node, TRUE, `calls of ${basename(root.fileName)} are atomic`)),
    shared: state(true),
    locals: state(false),
    labels: unit.labels.map(({ within: _, ...label }) => label),
    refinement: specification && {
      specification,
      direction: direction(reader, unit),
      place: placeOf(unit.claim!.node),
    },
  };
}

function readLibraries(reader: Reader, unit: Unit, clients: readonly ts.SourceFile[]): Program[] {
  const lifted = reader.composed ? [] : unit.libraries.filter((library) => library.implementation);
  if (lifted.length > 0) for (const routine of unit.routines) checkCallSteps(reader, unit, routine);
  const implementations = new Map<Library, Unit>();
  for (const library of lifted) {
    const alias = textOf((library.node as ts.CallExpression).arguments[1]!);
    const implementation = readUnit(reader, { root: library.implementation!, alias, role: "model", clients });
    checkPremises(reader, unit, library, implementation);
    implementations.set(library, implementation);
  }
  checkApart(reader, unit, implementations);
  unit.beneath = [...implementations.values()].flatMap(({ modules, beneath }) => [...modules, ...beneath]);
  return [...implementations.values()].flatMap(({ program }) => program ?? []);
}

export function readUnit(reader: Reader, request: Request): Unit {
  const { root, alias, role } = request;
  const name = reader.automatonName(alias ?? basename(root.fileName).replace(/\.m?ts$/, ""));
  const unit = new Unit(root, name, alias === undefined ? "" : `${name}.`);
  const clients = [...request.clients, root];
  const refusedBefore = reader.refused.size;
  unit.role = role;
  unit.face = faceOf(reader, root);
  reader.attempt(root, () => readSpecification(reader, unit, clients));
  // Without its specification, most of a model would be misread.
  if (reader.refused.has(root)) throw new AlreadyRefused();
  gatherModules(reader, unit, clients);
  gatherOperations(reader, unit);

  const durable = [
    unit.face,
    ...unit.libraries.map(({ implementation }) => (implementation ? faceOf(reader, implementation) : [])),
  ].flatMap((files) => directives(reader, unit, files, "durablyLinearizable"));
  if (durable[0]) declareLife(reader, unit, durable[0].node);
  declareModules(reader, unit);
  if (role === "object") declareCanonical(reader, unit, request.implemented!, request.durable !== undefined);
  declareSteps(reader, unit);
  const handlers = directives(reader, unit, unit.modules, "crash")
    .map(({ node }) => node)
    .filter((node) => !isReplaced(reader, unit, node));
  const origin =
    handlers.at(-1) ?? request.durable ?? (unit.claim?.word === "durablyLinearizable" ? unit.claim.node : undefined);
  if (role === "object" && handlers[0] && !request.durable)
    reader.report("durability", handlers[0], "this object can crash", "Claim `durablyLinearizable` of it.");
  else if (origin) declareCrash(reader, unit, origin, handlers);
  else refuseIdleMarks(reader, unit);
  declareAnnotations(reader, unit);
  derivePolicyClaims(unit);

  checkFunctions(reader, unit);
  checkSteps(reader, unit);
  const ghosts = checkGhostFlow(reader, unit);
  const counted = unit.embedded.size > 0 ? [] : unit.routines.filter((routine) => routine.kind === "operation");
  for (const { body } of counted) checkAccesses(reader, unit, body, ghosts);
  const libraries = readLibraries(reader, unit, clients);
  if (reader.refused.size === refusedBefore) unit.program = programOf(reader, unit, libraries);
  return unit;
}
