/** A child process that is to hold the bundled Z3. */
import { type ChildProcess, fork } from "node:child_process";
import { readIfThere } from "../files/output.js";

/** Z3 recurses over terms, and V8's default of 1 MB is an eighth of what it has as a native program. */
const STACK = "--stack-size=4000";
/** Without this, V8 reserves 10 GB of addresses for a WASM memory. With it, every access is a little slower. */
const FRUGAL = "--disable-wasm-trap-handler";
const MAX_KEPT = 4000;

function addressesAreLimited(): boolean {
  return /^Max address space +\d/m.test(readIfThere("/proc/self/limits") ?? "");
}

export class Child {
  readonly process: ChildProcess;
  private said = "";

  constructor(worker: string) {
    // Under `node --watch`, this variable has a child send messages of Node's own.
    const { WATCH_REPORT_DEPENDENCIES: _, ...env } = process.env;
    const frugal = addressesAreLimited() && process.allowedNodeEnvironmentFlags.has(FRUGAL);
    const execArgv = frugal ? [STACK, FRUGAL] : [STACK];
    this.process = fork(worker, { env, execArgv, stdio: ["ignore", "ignore", "pipe", "ipc"] });
    this.process.on("error", (error) => this.hear(`\nError: ${error.message}\n`));
    this.process.stderr?.setEncoding("utf8").on("data", (text: string) => this.hear(text));
  }

  private hear(text: string): void {
    this.said = (this.said + text).slice(-MAX_KEPT);
  }

  /** Why it has ended. All that it wrote is known once it has emitted `close`. */
  get obituary(): string {
    const { signalCode, exitCode } = this.process;
    const lines = this.said.split("\n").map((line) => line.trim());
    const last = lines.findLast((line) => /^\S*(error|fatal)\b/i.test(line)) ?? lines.findLast((line) => line !== "");
    const guess = signalCode === "SIGKILL" ? "it was killed, perhaps for want of memory" : "it gave no reason";
    return `the solver process died (${signalCode ?? exitCode}): ${last?.slice(0, 300) ?? guess}`;
  }
}
