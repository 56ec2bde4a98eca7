/** The output folders. */
import { randomUUID } from "node:crypto";
import {
  accessSync,
  constants,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { Refusal, refusal } from "../../core/program/diagnostic.js";
import { digest } from "./identity.js";
import { isFile } from "./paths.js";

/** File systems take 255 bytes, and an ending is still to come. */
const MAX_NAME_BYTES = 200;
const WINDOWS_DEVICE = /^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))./i;

/** A file name that stays inside its folder, and that every file system takes, whatever `name` holds. */
export function safeName(name: string): string {
  const escaped = (c: string): string => `%${c.codePointAt(0)!.toString(16)}`;
  const safe = name.replace(/[^\p{L}\p{N}_$.-]|^[.-]|\.$/gu, escaped).replace(WINDOWS_DEVICE, escaped) || "%";
  return Buffer.byteLength(safe) <= MAX_NAME_BYTES
    ? safe
    : `${[...safe].slice(0, 40).join("")}%${digest(name).slice(0, 16)}`;
}

/** Names with the same fold are one file where case and the composition of accents are ignored. */
export function folded(name: string): string {
  return name.toLowerCase().toUpperCase().normalize("NFD");
}

/** A safe name for each, with `~2`, `~3`, … after those that some file system would take for an earlier one. */
export function distinctNames(names: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return names.map(safeName).map((name) => {
    const count = (counts.get(folded(name)) ?? 0) + 1;
    counts.set(folded(name), count);
    return count === 1 ? name : `${name}~${count}`;
  });
}

function unwritable(path: string, error: unknown): Refusal {
  const { code } = error as NodeJS.ErrnoException;
  const reason = code === "EEXIST" || code === "ENOTDIR" ? "a file is in the way" : code;
  return refusal(
    "unwritable-output",
    undefined,
    `cannot write ${path} (${reason})`,
    "Choose another place; `--out DIR` moves the output folders.",
  );
}

/** Node's own recursive `mkdir` never returns where a folder refuses new entries with ENOENT, as /proc does. */
export function makeFolder(folder: string): void {
  const exists = (): boolean => statSync(folder, { throwIfNoEntry: false })?.isDirectory() === true;
  if (exists()) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    if (!exists()) throw error;
  }
}

const TEMPORARY = /^\.steplocal-[\da-f-]{36}\.tmp$/;
/** A temporary file of this age belongs to no run that is still going. */
const ABANDONED_MILLISECONDS = 600_000;

/** Makes a folder, and clears it of what killed runs left. Refuses one that cannot be written, before any work is done. */
export function prepareFolder(folder: string): void {
  try {
    makeFolder(folder);
    accessSync(folder, constants.W_OK);
    for (const name of readdirSync(folder).filter((entry) => TEMPORARY.test(entry))) {
      const written = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
      if (Date.now() - written > ABANDONED_MILLISECONDS) remove(join(folder, name));
    }
  } catch (error) {
    throw unwritable(folder, error);
  }
}

export function readIfThere(path: string): string | undefined {
  try {
    return isFile(path) ? readFileSync(path, "utf8") : undefined;
  } catch {
    return undefined;
  }
}

function remove(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // A file too many does no harm.
  }
}

/** Milliseconds before each new attempt. */
const PAUSES = [10, 20, 40, 80, 160, 320, 640];

/** On Windows, a file cannot be replaced while a scanner or an editor has it open. That passes. */
export function patiently(act: () => void, platform: string = process.platform): void {
  for (const pause of [...PAUSES, undefined]) {
    try {
      act();
      return;
    } catch (error) {
      const isLocked =
        platform === "win32" && /^(EPERM|EACCES|EBUSY)$/.test((error as NodeJS.ErrnoException).code ?? "");
      if (!isLocked || pause === undefined) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/** A reader sees the old file or the new one, never a part. A file that has this text already is left alone. */
export function writeAtomically(path: string, text: string): void {
  if (readIfThere(path) === text) return;
  const temporary = join(dirname(path), `.steplocal-${randomUUID()}.tmp`);
  try {
    makeFolder(dirname(path));
    writeFileSync(temporary, text);
    patiently(() => renameSync(temporary, path));
  } catch (error) {
    remove(temporary);
    throw unwritable(path, error);
  }
}

/** For a path that the user chose. It may be a link or a device such as /dev/stdout, which must not be replaced. */
export function writeNamedFile(path: string, text: string): void {
  try {
    const found = lstatSync(path, { throwIfNoEntry: false });
    if (!found || found.isFile()) writeAtomically(path, text);
    else writeFileSync(path, text);
  } catch (error) {
    throw error instanceof Refusal ? error : unwritable(path, error);
  }
}

/**
 * Removes the `.smt2` files of a folder that we wrote, unless their names are in `keep`. Such a file starts with
 * `signature` and its own name, so a copy that someone made of one under another name stays.
 */
export function removeStale(folder: string, signature: string, keep: ReadonlySet<string>): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const [, stem] = /^(.*?)(~\d+)?\.smt2$/.exec(entry.name) ?? [];
    if (!entry.isFile() || stem === undefined || keep.has(entry.name)) continue;
    const text = readIfThere(join(folder, entry.name)) ?? "";
    const named = text.startsWith(signature) && text.slice(signature.length, text.indexOf(", for ")).trim();
    if (named && safeName(named) === stem) remove(join(folder, entry.name));
  }
}

/** Lists what `replaceFiles` last wrote in a folder, one checksum and name a line. */
const MANIFEST = ".written";

/** Writes these files, and removes those that the last call wrote and this one does not, unless someone changed them. */
export function replaceFiles(folder: string, files: ReadonlyMap<string, string>): void {
  const earlier = new Set(readIfThere(join(folder, MANIFEST))?.split("\n"));
  const line = (name: string, text: string | undefined): string => `${digest(text)} ${name}`;
  const recorded = new Set([...earlier].map((entry) => entry.slice(entry.indexOf(" ") + 1)));
  for (const name of readdirSync(folder))
    if (recorded.has(name) && !files.has(name) && earlier.has(line(name, readIfThere(join(folder, name)))))
      remove(join(folder, name));
  writeAtomically(join(folder, MANIFEST), [...files].map(([name, text]) => `${line(name, text)}\n`).join(""));
  for (const [name, text] of files) writeAtomically(join(folder, name), text);
}
