/** What one link of a claim rests on, in words. */
import type { Link } from "../commands/prove/result.js";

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
