/** Keeps V8's compiled code of large CommonJS files from one run to the next. Without it a run is only slower. */
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { cachedDataVersionTag, setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

const MAX_AGE_MILLISECONDS = 30 * 24 * 3600 * 1000;
const SEAL_BYTES = 32;

/** It holds code that is run, so it is the user's own and never a project's. Nothing if there is to be no cache. */
export function cacheFolder({
  STEPLOCAL_CODE_CACHE,
  XDG_CACHE_HOME,
  LOCALAPPDATA,
}: NodeJS.ProcessEnv): string | undefined {
  if (STEPLOCAL_CODE_CACHE === "off") return undefined;
  try {
    const base = XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache");
    return isAbsolute(base) ? join(base, "steplocal") : undefined;
  } catch {
    return undefined;
  }
}

/** V8 itself checks neither that the code is whole nor that it is of this very source. */
function sealOf(source: Buffer, code: Buffer): Buffer {
  return createHash("sha256").update(source).update(code).digest();
}

function recall(entry: string, source: Buffer): Buffer | undefined {
  try {
    const stored = readFileSync(entry);
    const code = stored.subarray(SEAL_BYTES);
    return sealOf(source, code).equals(stored.subarray(0, SEAL_BYTES)) ? code : undefined;
  } catch {
    return undefined;
  }
}

interface Miss {
  readonly entry: string;
  readonly source: Buffer;
  readonly script: Script;
  /** Stands for V8's version and flags. */
  readonly tag: number;
}

export class CodeCache {
  private readonly misses: Miss[] = [];

  constructor(private readonly folder: string | undefined) {}

  /** Runs a module, and gives its exports. */
  load(file: string, require: (name: string) => unknown): unknown {
    const [source, tag] = [readFileSync(file), cachedDataVersionTag()];
    const entry =
      this.folder && join(this.folder, `${createHash("sha256").update(`${tag} ${file}`).digest("hex")}.code`);
    const cachedData = entry ? recall(entry, source) : undefined;
    const wrapped = `(function (module, exports, require, __filename, __dirname) {${source.toString()}\n})`;
    const script = new Script(wrapped, { filename: file, cachedData });
    if (entry && (!cachedData || script.cachedDataRejected)) this.misses.push({ entry, source, script, tag });
    const module = { exports: {} };
    script.runInThisContext()(module, module.exports, require, file, dirname(file));
    return module.exports;
  }

  /** Stores what has been compiled by now of the modules that were not in the cache. For the end of the process. */
  save(): void {
    if (!this.folder || this.misses.length === 0) return;
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      // Code is accepted only under the flags with which it was stored, and `prove` switches this one.
      for (const flag of ["--no-opt", "--opt"]) {
        setFlagsFromString(flag);
        for (const { entry, source, script } of this.misses.filter(({ tag }) => tag === cachedDataVersionTag())) {
          const code = script.createCachedData();
          writeFileSync(`${entry}.${process.pid}`, Buffer.concat([sealOf(source, code), code]));
          renameSync(`${entry}.${process.pid}`, entry);
        }
      }
      for (const path of readdirSync(this.folder).map((name) => join(this.folder!, name)))
        if (Date.now() - statSync(path).mtimeMs > MAX_AGE_MILLISECONDS) rmSync(path);
    } catch {
      // A folder that cannot be written only costs time.
    }
  }
}
