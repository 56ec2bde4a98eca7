import type { Command } from "commander";

export function addLsp(program: Command): void {
  program
    .command("lsp")
    .description("run the language server, for an editor")
    .option("--stdio", "speak on standard input and output, which is the only way")
    .option("--clientProcessId <pid>", "end when this process does")
    .action(async () => (await import("../editor/server.js")).serve());
}
