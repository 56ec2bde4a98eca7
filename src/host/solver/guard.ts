/**
 * A solver in the middle of a query does not notice that we are gone, and after SIGKILL no code of ours runs. A shell
 * does notice, since its input ends, and it kills the last process that it was told of.
 */
import { type ChildProcess, spawn } from "node:child_process";

/** Windows has no process groups, and needs no guard: there, Node's children end with it. */
export const POSIX: boolean = process.platform !== "win32";

const SCRIPT = 'while read -r line; do last=$line; done; [ -z "$last" ] || kill -s KILL -- "$last"';

export class Guard {
  private shell: ChildProcess | undefined;

  /** `target` is a process id, or the negative of a group's. */
  watch(target: number): void {
    if (POSIX && !this.shell) {
      this.shell = spawn("/bin/sh", ["-c", SCRIPT], { stdio: ["pipe", "ignore", "ignore"], detached: true });
      this.shell.on("error", () => undefined).stdin?.on("error", () => undefined);
    }
    this.shell?.stdin?.write(`${target}\n`);
  }

  /** The process has ended, and its id may become another's. */
  forget(): void {
    this.shell?.stdin?.write("\n");
  }

  close(): void {
    this.shell?.stdin?.end("\n");
    this.shell = undefined;
  }
}
