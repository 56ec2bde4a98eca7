/** Which solver to use, and what tells it from any other. */
import { accessSync, constants, realpathSync, statSync } from "node:fs";
import { basename, delimiter, join, resolve } from "node:path";
import { refusal } from "../../core/program/diagnostic.js";
import { dependencyVersion } from "../files/identity.js";
import { isFile } from "../files/paths.js";
import type { Solver } from "./answer.js";
import { CVC5, STANDARD, Z3 } from "./dialects.js";
import { POSIX } from "./guard.js";
import { NativeSolver } from "./native.js";
import { WasmSolver } from "./wasm.js";

export interface Engine {
  /** For people. */
  readonly name: string;
  /** For the cache. A solver that does not say what it is has none, and its answers are not kept. */
  readonly identity?: string;
  readonly make: () => Solver;
}

const VERSION_MILLISECONDS = 5000;

export function bundledEngine(): Engine {
  const name = `z3-solver ${dependencyVersion("z3-solver")}`;
  return { name, identity: name, make: () => new WasmSolver() };
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}

/** The name of a command's file. */
export function programName(command: string, isPosix: boolean = POSIX): string {
  return isPosix || /\.(exe|com)$/i.test(command) ? command : `${command}.exe`;
}

function onPath(command: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(join(folder, programName(command)))).find(isProgram);
}

/** `wanted` is a command on the PATH or the path of a program. */
export async function nativeEngine(wanted: string, cwd: string, milliseconds = VERSION_MILLISECONDS): Promise<Engine> {
  const path = (basename(wanted) === wanted ? onPath(wanted) : undefined) ?? resolve(cwd, wanted);
  if (!isProgram(path))
    throw refusal(
      "no-such-solver",
      undefined,
      `there is no solver ${wanted} to run`,
      "Name z3, cvc5 or the path of a program, or leave the option out for the bundled Z3.",
    );
  const probe = new NativeSolver(path, STANDARD);
  const output = await probe
    .run(["--version"], "", Math.min(milliseconds, VERSION_MILLISECONDS))
    .finally(() => probe.close());
  const version = "stdout" in output ? output.stdout : "";
  const [, kind, number] = /\b(Z3|cvc5)(?: version)? (\d[\w.-]*)/.exec(version) ?? [];
  const dialect = kind === "Z3" ? Z3 : kind === "cvc5" ? CVC5 : STANDARD;
  const { size, mtimeMs } = statSync(path);
  return {
    name: kind ? `${kind.toLowerCase()} ${number}` : basename(path),
    identity: kind && JSON.stringify([realpathSync(path), size, mtimeMs, version]),
    make: () => new NativeSolver(path, dialect),
  };
}

/** The solver that checks the bundled one: cvc5, which shares no code with it, or failing that a native Z3. */
export function secondOpinion(): string {
  const found = ["cvc5", "z3"].find(onPath);
  if (found) return found;
  throw refusal(
    "no-such-solver",
    undefined,
    "a cross-check needs a second solver, and neither cvc5 nor z3 is on the PATH",
    "Install one, or give its path with `--solver`: the bundled Z3 then checks it.",
  );
}
