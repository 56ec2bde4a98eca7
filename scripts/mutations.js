// Mechanical mutations of a model's code, each proved and explored. None may be proved if a run shows it wrong.
// Usage: node scripts/mutations.js <study | model.ts>...
import { readFileSync } from "node:fs";
import ts from "typescript";
import { loadModel } from "../dist/commands/load.js";
import { isSettled } from "../dist/core/obligations/finish.js";
import { generateObligations } from "../dist/core/obligations/generate.js";
import { Refusal } from "../dist/core/program/diagnostic.js";
import { WasmSolver } from "../dist/host/solver/wasm.js";
import { resolveTarget } from "../dist/host/study/targets.js";
import { explore } from "../dist/index.js";
import { discharge } from "../dist/search/prover/discharge.js";

const OPERATORS = { "===": ["!==", "<=", ">="], "!==": ["==="], "+": ["-"], "%": ["+"], "&&": ["||"], "||": ["&&"] };
const ANNOTATION = /^(invariant|abstraction|rely)\(/;

/** The replacements to try for one node. */
function replacements(node) {
  const text = node.getText();
  const { parent } = node;
  if (ts.isBinaryExpression(parent) && parent.operatorToken === node) return OPERATORS[text] ?? [];
  if (ts.isNumericLiteral(node)) return [String(Number(text) + 1), String(Number(text) - 1)];
  if (text === "true" || text === "false") return [String(text !== "true")];
  if (ts.isExpressionStatement(node) || ts.isBreakStatement(node) || ts.isThrowStatement(node)) return ["{}"];
  if ((ts.isIfStatement(parent) || ts.isWhileStatement(parent)) && parent.expression === node)
    return [`!(${text})`, "1 > 0", "1 < 0"];
  return ts.isBinaryExpression(parent) && parent.right === node && ts.isIdentifier(node) ? [`(${text} + 1)`] : [];
}

/** Each text that differs from the model's by one change to the code of an operation. */
export function mutantsOf(text) {
  const mutants = [];
  const visit = (node) => {
    if (ANNOTATION.test(node.getText())) return;
    for (const replacement of replacements(node))
      mutants.push(text.slice(0, node.getStart()) + replacement + text.slice(node.end));
    ts.forEachChild(node, visit);
  };
  const { statements } = ts.createSourceFile("model.ts", text, ts.ScriptTarget.Latest, true);
  for (const node of statements.filter(ts.isFunctionDeclaration)) if (node.modifiers && node.body) visit(node.body);
  return mutants;
}

async function isProved(file, overlay, solver) {
  const { automaton, theory } = loadModel(file, { overlay });
  for (const obligation of generateObligations(automaton, theory).filter((o) => !isSettled(o))) {
    if ((await discharge(obligation, solver, { theory, seed: 0, milliseconds: 120_000 })).status !== "proved")
      return false;
  }
  return true;
}

/** Counts the mutants by outcome. `every` takes only each so-manieth. */
export async function sweep(name, every = 1) {
  const { file } = await resolveTarget(name, process.cwd());
  const mutants = mutantsOf(readFileSync(file, "utf8")).filter((_, i) => i % every === 0);
  const counts = {
    mutants: mutants.length,
    refused: 0,
    wrongNotProved: 0,
    neither: 0,
    provedNoRun: 0,
    provedButWrong: 0,
  };
  const solver = new WasmSolver();
  try {
    for (const text of mutants) {
      const overlay = new Map([[file, text]]);
      const proved = await isProved(file, overlay, solver).catch((error) =>
        error instanceof Refusal ? undefined : Promise.reject(error),
      );
      if (proved === undefined) counts.refused++;
      else {
        const { verdict, diagnostics } = await explore(name, { overlay, states: 30_000 });
        if (verdict === "error") throw new Error(diagnostics[0].message);
        const wrong = verdict === "failed";
        counts[proved ? (wrong ? "provedButWrong" : "provedNoRun") : wrong ? "wrongNotProved" : "neither"]++;
      }
    }
  } finally {
    solver.close();
  }
  return counts;
}

if (import.meta.filename === process.argv[1]) {
  for (const name of process.argv.slice(2)) {
    const counts = await sweep(name);
    console.log(name, counts);
    if (counts.provedButWrong > 0) process.exitCode = 1;
  }
}
