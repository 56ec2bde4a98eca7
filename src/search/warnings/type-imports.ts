/** As in JavaScript, a module from which only types are imported is not loaded, and so its claims are lost. */
import type { Reader } from "../../core/source/reader.js";
import { bringsValues, linksOf } from "../../core/source/resolve/modules.js";
import { walk, wordCalled } from "../../core/source/resolve/names.js";
import type { Unit } from "../../core/source/unit.js";

const CLAIMING =
  /^(invariant|rely|progress|refines|linearizable|durablyLinearizable|axiom|lemma|induction|crash|internal|external|system)$/;

function automataOf(unit: Unit): Unit[] {
  const others = [...(unit.specification ? [unit.specification] : []), ...unit.implementations.values()];
  return [unit, ...others.flatMap(automataOf)];
}

export function warnOfTypeImports(reader: Reader, unit: Unit): void {
  const loaded = new Set(automataOf(unit).flatMap(({ modules }) => modules));
  for (const [node, file] of [...loaded].flatMap((module) => linksOf(reader, module))) {
    if (loaded.has(file) || bringsValues(reader, node)) continue;
    walk(file, (inner) => {
      const word = wordCalled(reader, unit, inner) ?? "";
      const message = `only types are imported from this module, so its \`${word}\` is no part of the model`;
      const hint = 'Add `import "…";` to make it a part, or move the types to a module of their own.';
      if (CLAIMING.test(word)) reader.warn("types-only", node, message, hint);
    });
  }
}
