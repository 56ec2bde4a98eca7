/** The bundled Z3, for the child processes that hold it. */
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";

interface Emscripten {
  ccall(name: string, result: "number" | "string", types: readonly string[], args: readonly number[]): unknown;
  _malloc(size: number): number;
  _free(pointer: number): void;
  readonly HEAPU8: Uint8Array;
}

export class Z3 {
  private constructor(private readonly wasm: Emscripten) {}

  /** The bare module, without the package's wrappers: their asynchronous calls can read garbage from the WASM stack. */
  static async load(): Promise<Z3> {
    // Set here, since a Node that does not know a flag would refuse it on the command line. V8's optimising compiler
    // would compete with a short run for the cores, so only very hot code gets it; and most of Z3 is never run at all.
    setFlagsFromString("--wasm-tiering-budget=2000000000");
    setFlagsFromString("--wasm-lazy-validation");
    const load = createRequire(import.meta.url)("z3-solver/build/z3-built.js") as () => Promise<Emscripten>;
    return new Z3(await load());
  }

  private call(name: string, ...args: number[]): number {
    return this.wasm.ccall(
      name,
      "number",
      args.map(() => "number"),
      args,
    ) as number;
  }

  resetOptions(): void {
    this.call("Z3_global_param_reset_all");
  }

  newContext(): number {
    const config = this.call("Z3_mk_config");
    const context = this.call("Z3_mk_context_rc", config);
    this.call("Z3_del_config", config);
    this.call("set_noop_error_handler", context);
    return context;
  }

  deleteContext(context: number): void {
    this.call("Z3_del_context", context);
  }

  /** Runs SMT-LIB commands, and gives all that they print. */
  run(context: number, text: string): string {
    // On the heap, since the stack would bound the text's size.
    const bytes = Buffer.from(`${text}\0`);
    const pointer = this.wasm._malloc(bytes.length);
    this.wasm.HEAPU8.set(bytes, pointer);
    const output = this.wasm.ccall(
      "Z3_eval_smtlib2_string",
      "string",
      ["number", "number"],
      [context, pointer],
    ) as string;
    this.wasm._free(pointer);
    return output;
  }
}
