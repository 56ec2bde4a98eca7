/** Hashes that say whether something is still the same. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { packagePath, packageVersion } from "../package.js";

/** Of any values that JSON can hold. */
export function digest(...parts: readonly unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("base64url");
}

export function dependencyVersion(name: string): string {
  const file = createRequire(import.meta.url).resolve(`${name}/package.json`);
  return (JSON.parse(readFileSync(file, "utf8")) as { version: string }).version;
}

const identities = new Map<string, string>();

/** Our version, with the code in a folder of `dist/`: between releases, the code changes and the version does not. */
export function codeIdentity(folder = "."): string {
  if (!identities.has(folder)) {
    const hash = createHash("sha256").update(packageVersion());
    const root = packagePath("dist", folder);
    for (const name of (readdirSync(root, { recursive: true }) as string[]).sort())
      if (/\.c?js$/.test(name)) hash.update(name).update(readFileSync(join(root, name)));
    identities.set(folder, hash.digest("base64url"));
  }
  return identities.get(folder)!;
}
