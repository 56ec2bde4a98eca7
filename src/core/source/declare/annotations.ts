/** Invariants, relies, abstractions, axioms, initial conditions and lemmas. */
import { posix } from "node:path";
import { NAT } from "../../logic/sort.js";
import { PROGRESS_KINDS } from "../../program/program.js";
import { read } from "../nodes.js";
import { placeOf, refuse, textOf, unsupported } from "../positions.js";
import type { Reader } from "../reader.js";
import { labelsNamed } from "../resolve/label-names.js";
import { nameOf, walk, wordCalled } from "../resolve/names.js";
import type { Node } from "../tree.js";
import { ts } from "../typescript.js";
import { allocatedIn, boundBy, formulaAt, pure, resultAt } from "../typing/callbacks.js";
import { condition, implication } from "../typing/expressions.js";
import { lambdaOf } from "../typing/functions.js";
import { asFormula, moduleScope, type Scope, withSetting } from "../typing/scope.js";
import { conjunctsOf } from "../typing/words.js";
import type { Annotation, FunctionNode, Lambda, Unit } from "../unit.js";

type Conjunct = Pick<Annotation, "formula" | "text">;

function stated(source: ts.Node, formula: Node): Conjunct {
  return { formula: { ...formula, source }, text: textOf(source) };
}

/** A formula's conjuncts, each with its own position, so that a failure names the one at fault. */
function split(scope: Scope, syntax: ts.Expression): Conjunct[] {
  return conjunctsOf(syntax).flatMap((node) => {
    const [premise, conclusion] =
      wordCalled(scope.reader, scope.unit, node) === "implies" ? (node as ts.CallExpression).arguments : [];
    if (!premise || !conclusion) return [stated(node, pure(condition(scope, node)))];
    const [given, parts] = [pure(condition(scope, premise)), split(scope, conclusion)];
    if (parts.length === 1) return [stated(node, implication(node, given, parts[0]!.formula))];
    return parts.map(({ formula, text }) => ({
      formula: implication(formula.source, given, formula),
      text: `implies(${textOf(premise)}, ${text})`,
    }));
  });
}

/** What a function returns last, to name it by. */
function statedBy({ body }: Lambda): ts.Node {
  const last = ts.isBlock(body) ? body.statements.at(-1) : undefined;
  return (last && ts.isReturnStatement(last) && last.expression) || body;
}

function conjuncts(scope: Scope, lambda: Lambda): Conjunct[] {
  if (lambda.parameters.length > 0)
    throw unsupported(lambda, "a parameter of an annotation", "Use `forall` inside it.");
  const last = statedBy(lambda);
  const alone = !ts.isBlock(last) && (!ts.isBlock(lambda.body) || lambda.body.statements.length === 1);
  return alone ? split(asFormula(scope), last as ts.Expression) : [stated(last, formulaAt(scope, lambda, []))];
}

export function claimProgress(unit: Unit, node: ts.CallExpression, inside?: FunctionNode): void {
  const [given] = node.arguments;
  const kind = PROGRESS_KINDS.find((it) => ts.isStringLiteralLike(given!) && given.text === it);
  if (!kind) throw unsupported(given!, "a kind of progress that is no literal");
  const labels = unit.labels.filter(({ within }) => !inside || within[0] === inside).map(({ name }) => name);
  if (labels.length === 0)
    throw refuse("progress", node, "this is about no operation", "Write it in an operation, or beside them.");
  const earlier = unit.progress.get(kind) ?? { kind, place: placeOf(node), labels: [] };
  unit.progress.set(kind, { ...earlier, labels: new Set([...earlier.labels, ...labels]) });
}

/** Reads one annotation. `inside` is the operation or procedure in whose body it stands. */
export function annotate(
  reader: Reader,
  unit: Unit,
  node: ts.CallExpression,
  word: string,
  inside?: FunctionNode,
): void {
  if (word === "abstraction" && !unit.specification)
    throw refuse(
      "no-specification",
      node,
      "an abstraction needs a specification",
      "Claim `refines(Spec)`, or write `invariant`.",
    );
  const around = inside && unit.labels.filter((label) => label.within.includes(inside));
  const callers = [...new Set(around?.map((label) => label.within[0] as ts.FunctionDeclaration))];
  const outer = moduleScope(reader, unit, node);
  // Only `linearized` asks which operation it is in, so without it the definitions need not be read anew.
  const known =
    callers.length === 1 && unit.specification?.canonical ? withSetting(outer, { operation: callers[0] }) : outer;
  const scope = { ...known, frame: { ...known.frame, receiver: inside && unit.slotAt(inside) } };
  const labels =
    node.arguments.length > 1
      ? labelsNamed(unit, node.arguments[0]!)
      : around && new Set(around.map((label) => label.name));
  const lambda = lambdaOf(node.arguments.at(-1)!);
  const whole = (formula: Node): Conjunct[] => [stated(statedBy(lambda), formula)];
  const parts =
    word === "rank" || word === "helpful"
      ? whole(pure(resultAt(asFormula(scope), lambda, [])))
      : word === "mayWait"
        ? whole(formulaAt(scope, lambda, []))
        : conjuncts(scope, lambda);
  for (const part of parts) unit.annotations.push({ ...part, word, labels });
}

/** Takes on what the functions that the specification calls say is owed for that. It only adds goals. */
export function declareOwed(reader: Reader, unit: Unit, { modules, reached }: Unit): void {
  const declare = (node: ts.CallExpression): void => {
    const [formula, unless] = node.arguments;
    const holder = ts.findAncestor(node, (it) => ts.isFunctionDeclaration(it) || ts.isMethodDeclaration(it));
    if (unless && !ts.isStringLiteralLike(unless)) throw unsupported(unless, "a file name that is no literal");
    const other = unless && posix.join(node.getSourceFile().fileName, "..", unless.text);
    const isWaived = modules.some((it) => it.fileName === other && unit.modules.includes(it));
    if (isWaived || (holder && !reached.has(holder))) return;
    const message = `the specification calls \`${nameOf(holder ?? node)}\`, whose module the model lacks`;
    if (!unit.modules.includes(node.getSourceFile()))
      throw refuse("unknown-action", unit.claim!.node, message, "Import it here too.");
    for (const { text, ...rest } of conjuncts(moduleScope(reader, unit, node), lambdaOf(formula!)))
      unit.annotations.push({ ...rest, word: "owed", text: `for its ${nameOf(holder ?? node)}, ${text}` });
  };
  for (const module of modules)
    walk(
      module,
      (node) =>
        void (
          wordCalled(reader, unit, node) === "owed" && reader.attempt(node, () => declare(node as ts.CallExpression))
        ),
    );
}

/** Reads `lemma(…)` or `induction(…)`, standing alone or as the value of the constant `declaration`. */
export function declareLemma(
  reader: Reader,
  unit: Unit,
  source: ts.CallExpression,
  word: string,
  declaration?: ts.Node,
): void {
  const [scope, lambda] = [moduleScope(reader, unit, source), lambdaOf(source.arguments[0]!)];
  const parameters = boundBy(scope, lambda);
  if (word === "induction" && parameters[0]?.sort !== NAT)
    throw refuse(
      "type-error",
      lambda,
      "induction is on the first parameter, which must be a `Nat`",
      "Declare it as `n: Nat`.",
    );
  const args = parameters.map((parameter) => read(lambda, parameter));
  const formula = implication(
    statedBy(lambda),
    allocatedIn(scope, lambda, args),
    formulaAt(scope, lambda, args, "advises"),
  );
  const name = declaration ? nameOf(declaration) : String(unit.lemmas.size + 1);
  unit.lemmas.set(declaration ?? source, {
    name,
    parameters,
    formula,
    induction: word === "induction",
    ambient: !declaration,
    source,
  });
}
