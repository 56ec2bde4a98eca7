/**
 * A table in a file, one entry a line: a checksum, the key, and the value as JSON. An entry is appended as soon as it
 * is known, so it outlives a killed run, and two runs can share the file. A line that fails its checksum is not there.
 * Whatever goes wrong with the file, entries are only lost.
 */
import { closeSync, constants, openSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import { digest } from "../files/identity.js";
import { makeFolder, readIfThere, writeAtomically } from "../files/output.js";

/** A new format changes this, and so every checksum. */
const FORMAT = 1;

/** A link in the file's place is not written through. */
const APPEND = constants.O_WRONLY | constants.O_CREAT | constants.O_APPEND | (constants.O_NOFOLLOW ?? 0);

export class Journal {
  /** Each key's line, the one used longest ago first. */
  private readonly lines = new Map<string, string>();
  private readonly used = new Set<string>();
  private size = 0;

  /** Unless `trusted`, nothing is found in it, though entries are still added. */
  constructor(
    private readonly path: string,
    private readonly trusted: boolean = true,
  ) {
    const text = readIfThere(path) ?? "";
    this.size = text.length;
    for (const line of text.split("\n")) if (line) this.keep(line.split(" ", 2)[1] ?? "", line);
  }

  private keep(key: string, line: string): void {
    this.lines.delete(key);
    this.lines.set(key, line);
  }

  /** `key` has no white space. */
  get<T>(key: string): T | undefined {
    const line = this.trusted ? this.lines.get(key) : undefined;
    if (line === undefined) return undefined;
    const checksum = line.slice(0, line.indexOf(" "));
    const json = line.slice(checksum.length + key.length + 2);
    if (checksum !== digest(FORMAT, key, json)) return undefined;
    this.keep(key, line);
    this.used.add(key);
    return JSON.parse(json) as T;
  }

  set(key: string, value: unknown): void {
    const json = JSON.stringify(value);
    const line = `${digest(FORMAT, key, json)} ${key} ${json}`;
    this.keep(key, line);
    this.used.add(key);
    this.size += line.length + 2;
    try {
      makeFolder(dirname(this.path));
      const file = openSync(this.path, APPEND);
      try {
        // The first newline ends whatever a killed run left half written.
        writeSync(file, `\n${line}\n`);
      } finally {
        closeSync(file);
      }
    } catch {
      // The entry is lost.
    }
  }

  /** Once the file holds twice that much, keeps the entries used since it was opened and `spare` bytes of others. */
  trim(spare: number): void {
    let room = spare;
    const kept = [...this.lines]
      .reverse()
      .filter(([key, line]) => {
        if (!this.used.has(key)) room -= line.length;
        return this.used.has(key) || room >= 0;
      })
      .map(([, line]) => `${line}\n`)
      .reverse()
      .join("");
    if (this.size <= Math.max(spare, kept.length) * 2) return;
    try {
      writeAtomically(this.path, kept);
      this.size = kept.length;
    } catch {
      // The file stays as long as it is.
    }
  }
}
