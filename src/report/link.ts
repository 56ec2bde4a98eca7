/** What a claim rests on, in words. */
import type { Assumption, Link } from "../commands/prove/result.js";

const GROUNDS: Readonly<Record<Link["by"], string>> = {
  obligations: "by obligations",
  composition: "by composition",
  publication: "published",
  test: "tested, not proved",
  study: "proved apart",
};

export function groundOf({ by, detail }: Link): string {
  return `${GROUNDS[by]}: ${detail}`;
}

export function wordAssumption({ kind, text }: Assumption): string {
  return kind === "policy" || kind === "library" || kind === "fairness" ? text : `${kind} ${text}`;
}
