/** A solver that is a program of its own, run once for each query. */
import { spawn } from "node:child_process";
import { oneLine, type Sexp } from "../../core/smt/sexp.js";
import { type Answer, type Query, readAnswer, TIME_OUT } from "./answer.js";
import type { Dialect } from "./dialects.js";
import { POSIX } from "./guard.js";
import { deadline, ProcessSolver } from "./process.js";
import { parseSexps } from "./sexp.js";

/** More output than this is no answer. */
const MAX_OUTPUT = 32 * 1024 * 1024;

interface Output {
  readonly stdout: string;
  readonly stderr: string;
  /** The exit code, or the signal that ended it. */
  readonly end: number | string;
}

const headed = (sexp: Sexp | undefined, head: string): boolean => typeof sexp === "object" && sexp[0] === head;

/** A verdict counts only if the output is exactly what was asked for, in order, and the solver then ends normally. */
function readOutput({ stdout, stderr, end }: Output, { want }: Query, { info }: Dialect): Answer {
  const [verdict, ...rest] = parseSexps(stdout) ?? [];
  const wanted = want ? rest[info.length] : undefined;
  // A model is asked for before the verdict is known, and the solver objects if there is none.
  const fitting = want !== undefined && verdict === (want === "model" ? "sat" : "unsat");
  const declined = !fitting && headed(wanted, "error");
  const clean =
    typeof verdict === "string" &&
    stdout.trimStart().startsWith(verdict) &&
    info.every((key, i) => headed(rest[i], key)) &&
    rest.length === info.length + (want ? 1 : 0) &&
    (declined || !headed(wanted, "error")) &&
    (end === 0 || (end === 1 && declined)) &&
    !/error/i.test(stderr);
  if (clean) {
    const told = (key: string): string => (info.includes(key) ? oneLine(rest[info.indexOf(key)]!) : "");
    return readAnswer(
      verdict,
      fitting ? oneLine(wanted!) : verdict === "unknown" ? told(":reason-unknown") : "",
      told(":rlimit"),
    );
  }
  if (headed(verdict, "error")) return readAnswer(oneLine(verdict!), "", "");
  const said = `${stdout} ${stderr}`.trim().slice(0, 300).replace(/\s+/g, " ") || "nothing";
  return { status: "error", details: `the solver said ${said}${end === 0 ? "" : ` and ended with ${end}`}` };
}

export class NativeSolver extends ProcessSolver {
  constructor(
    private readonly path: string,
    private readonly dialect: Dialect,
  ) {
    super();
  }

  /** What it prints when run with these arguments and this input, or the answer to give for want of that. */
  run(args: readonly string[], input: string, milliseconds: number): Promise<Output | Answer> {
    // In a group of its own, so that a script's children end with it.
    const child = spawn(this.path, args, { detached: POSIX });
    this.adopt(child, true);
    return new Promise((resolve) => {
      const output = { stdout: "", stderr: "" };
      const settle = (result: Output | Answer): void => {
        cancel();
        if (this.pid === child.pid) this.kill();
        for (const stream of child.stdio) stream?.destroy();
        resolve(result);
      };
      const cancel = deadline(milliseconds, () => settle(TIME_OUT));
      for (const name of ["stdout", "stderr"] as const)
        child[name].setEncoding("utf8").on("data", (text: string) => {
          output[name] += text;
          if (output[name].length > MAX_OUTPUT) settle({ status: "error", details: "the solver prints without end" });
        });
      child.on("error", (error) => settle({ status: "error", details: `the solver cannot be run: ${error.message}` }));
      child.on("close", (code, signal) => settle({ ...output, end: signal ?? code! }));
      child.stdin.on("error", () => undefined).end(input);
    });
  }

  protected async exchange(query: Query, milliseconds: number): Promise<Answer> {
    const { args, script, info } = this.dialect;
    const more = query.want ? [query.want === "model" ? "(get-model)" : "(get-unsat-core)"] : [];
    const input = [script(query), ...info.map((key) => `(get-info ${key})`), ...more, ""].join("\n");
    const output = await this.run(args(query), input, milliseconds);
    return "status" in output ? output : readOutput(output, query, this.dialect);
  }
}
