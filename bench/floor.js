// The floor: in sequence, load ts-morph, type-check TML, and have z3-solver answer one trivial query.
import { fileURLToPath } from "node:url";

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

const { Project, ts } = await import("ts-morph");
const project = new Project({
  compilerOptions: {
    strict: true,
    allowUnusedLabels: true,
    // Without the DOM library, which would make the floor higher.
    lib: ["lib.es2023.d.ts"],
    types: [],
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    paths: { steplocal: [path("dist/core/vocabulary.d.ts")], "steplocal/*": [path("automata/*")] },
  },
});
const errors = project.addSourceFileAtPath(path("automata/tml/tml.ts")).getPreEmitDiagnostics();
if (errors.length > 0) throw new Error(project.formatDiagnosticsWithColorAndContext(errors));

const { Z3, em } = await (await import("z3-solver")).init();
const query = "(declare-const x Int)(assert (< x x))(check-sat)";
const answer = em.ccall(
  "Z3_eval_smtlib2_string",
  "string",
  ["number", "string"],
  [Z3.mk_context(Z3.mk_config()), query],
);
process.exit(answer.trim() === "unsat" ? 0 : 1);
