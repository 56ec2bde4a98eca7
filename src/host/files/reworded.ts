/** The compiler's messages, with hints for the author of a model. */
import type { Diagnostic } from "../../core/program/diagnostic.js";
import type { ts } from "../../core/source/typescript.js";

function hintFor(code: number): string {
  if (code === 2307) return 'A model imports "steplocal", its specifications, and other model files by their paths.';
  if ([2304, 2339, 2550, 2551, 2580, 2583, 2584, 2591].includes(code))
    return "Check the spelling. Of the standard library, a model has only what docs/language.md lists.";
  return "A model must type-check under `strict`.";
}

export function reworded({ code }: ts.Diagnostic, fault: Diagnostic): Diagnostic {
  if (code === 1344) {
    const hint = "Declare the variable before the first label, and assign it here.";
    return { ...fault, message: "a declaration cannot have a label", hint };
  }
  if (fault.code === "syntax-error") return { ...fault, hint: "A model is ordinary TypeScript." };
  return { ...fault, message: fault.message.replace(/ Do you need to (install|change).*/, ""), hint: hintFor(code) };
}
