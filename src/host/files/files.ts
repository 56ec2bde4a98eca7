/**
 * The files as one run sees them. Each question about a path is put to the disk once, so the run has one picture of
 * them whatever changes meanwhile; and what it asked, with the answers, says whether a later picture is the same.
 */
import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type Diagnostic, fault, Refusal, refusal } from "../../core/program/diagnostic.js";
import { digest } from "./identity.js";
import { isFile, isFolder, realPath } from "./paths.js";
import { type Decoded, readDecoded, unreadable } from "./text.js";

export const STUDY_FILE = "study.yaml";

/** Texts to use in place of files. */
export type Overlay = ReadonlyMap<string, string>;

export interface Listing {
  readonly studies: readonly string[];
  readonly models: readonly string[];
}

interface Answers {
  /** Where a path leads, and what is there. */
  entry: { readonly real: string; readonly kind?: "file" | "folder" };
  /** These two are asked of real paths only. */
  text: Decoded | Refusal;
  listing: Listing | Refusal;
}

type Question = `${keyof Answers} ${string}`;

/** A question, and a digest of its answer. */
export type Mark = readonly [question: Question, answer: string];

function parse(question: Question): [keyof Answers, string] {
  const space = question.indexOf(" ");
  return [question.slice(0, space) as keyof Answers, question.slice(space + 1)];
}

class Picture {
  readonly answers = new Map<Question, Answers[keyof Answers]>();
  private readonly digests = new Map<Question, string>();
  /** The overlay's entries, by the files that their keys lead to. */
  readonly overlay = new Map<string, [key: string, text: string][]>();

  constructor(overlay: Overlay | undefined, cwd: string) {
    for (const [key, text] of overlay ?? []) {
      const path = resolve(cwd, key);
      const real = realPath(path);
      this.overlay.set(real, [...(this.overlay.get(real) ?? []), [path, text]]);
    }
  }

  private entry(path: string): Answers["entry"] {
    const real = realPath(path);
    return { real, kind: this.overlay.has(real) || isFile(real) ? "file" : isFolder(real) ? "folder" : undefined };
  }

  private text(real: string): Decoded {
    const [first, ...others] = this.overlay.get(real) ?? [];
    if (!first) return readDecoded(real);
    const other = others.find(([, text]) => text !== first[1]);
    if (!other) return { text: first[1] };
    const message = `the overlay gives two texts for one file, as ${first[0]} and as ${other[0]}`;
    throw refusal("usage", undefined, message, "Keep one of them.");
  }

  private listing(real: string): Listing {
    const unsaved = [...this.overlay.keys()].filter((path) => dirname(path) === real).map((path) => basename(path));
    let names: string[];
    try {
      names = [...new Set([...readdirSync(real), ...unsaved])].sort();
    } catch (error) {
      throw unreadable(real, error);
    }
    const holds = (...path: readonly string[]): boolean => this.entry(join(real, ...path)).kind === "file";
    return {
      studies: names.filter((name) => holds(name, STUDY_FILE)),
      models: names.filter((name) => /(?<!\.d)\.m?ts$/.test(name) && holds(name)),
    };
  }

  answer(question: Question): Answers[keyof Answers] {
    if (!this.answers.has(question)) {
      const [kind, path] = parse(question);
      try {
        this.answers.set(question, this[kind](path));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        this.answers.set(question, error);
      }
    }
    return this.answers.get(question)!;
  }

  digest(question: Question): string {
    if (!this.digests.has(question)) this.digests.set(question, digest(this.answer(question)));
    return this.digests.get(question)!;
  }
}

export class Files {
  private readonly asked = new Set<Question>();

  private constructor(
    private readonly picture: Picture,
    private readonly whole?: Files,
  ) {}

  /** The overlay's keys are paths from `cwd`, which may go through links and need not be on the disk. */
  static now({ overlay, cwd = process.cwd() }: { readonly overlay?: Overlay; readonly cwd?: string } = {}): Files {
    return new Files(new Picture(overlay, cwd));
  }

  /** The same picture, with an account of its own of what is asked. */
  part(): Files {
    return new Files(this.picture, this);
  }

  private note(question: Question): void {
    this.asked.add(question);
    this.whole?.note(question);
  }

  private ask<K extends keyof Answers>(kind: K, path: string): Exclude<Answers[K], Refusal> {
    this.note(`${kind} ${path}`);
    const answer = this.picture.answer(`${kind} ${path}`);
    if (answer instanceof Refusal) throw answer;
    return answer as Exclude<Answers[K], Refusal>;
  }

  /** The path without links: the one name of what is there. */
  real(path: string): string {
    return this.ask("entry", resolve(path)).real;
  }

  isFile(path: string): boolean {
    return this.ask("entry", resolve(path)).kind === "file";
  }

  isFolder(path: string): boolean {
    return this.ask("entry", resolve(path)).kind === "folder";
  }

  /** @throws {Refusal} */
  text(path: string): string {
    return this.ask("text", this.real(path)).text;
  }

  /** @throws {Refusal} */
  listing(folder: string): Listing {
    return this.ask("listing", this.real(folder));
  }

  /** The real paths whose text was asked for. */
  get read(): string[] {
    return [...this.asked].map(parse).flatMap(([kind, path]) => (kind === "text" ? [path] : []));
  }

  get marks(): Mark[] {
    return [...this.asked].map((question) => [question, this.picture.digest(question)]);
  }

  /** Whether each question has the same answer here. If so, it counts as asked. */
  confirm(marks: readonly Mark[]): boolean {
    if (!marks.every(([question, answer]) => this.picture.digest(question) === answer)) return false;
    for (const [question] of marks) this.note(question);
    return true;
  }

  /** The marks of all that was looked at, for whatever purpose, and the folders in which a change would show. */
  get seen(): { readonly marks: readonly Mark[]; readonly folders: readonly string[] } {
    const questions = [...this.picture.answers.keys()];
    return {
      marks: questions.map((question) => [question, this.picture.digest(question)]),
      folders: questions.map(parse).map(([kind, path]) => (kind === "listing" ? path : dirname(path))),
    };
  }

  /** The overlay, with these texts in place of whatever it has for their files. */
  overlaid(texts: Overlay): Overlay {
    const replaced = new Set([...texts.keys()].map((path) => this.real(path)));
    const kept = [...this.picture.overlay].flatMap(([real, entries]) => (replaced.has(real) ? [] : entries));
    return new Map([...kept, ...texts]);
  }

  /** A warning for each file that was read, and whose encoding had to be guessed. */
  get guessed(): Diagnostic[] {
    return this.read.flatMap((file) => {
      const answer = this.picture.answer(`text ${file}`);
      if (!("legacyLine" in answer && answer.legacyLine)) return [];
      const [place, hint] = [
        { file, line: answer.legacyLine, column: 1 },
        "If it is in another encoding, its letters are garbled. Save it as UTF-8.",
      ];
      return {
        ...fault("legacy-encoding", place, "this file is not UTF-8, and is read as Windows-1252", hint),
        severity: "warning",
      };
    });
  }

  /** A warning for each entry of the overlay that nothing has read. */
  get unusedOverlay(): Diagnostic[] {
    const unused = [...this.picture.overlay].flatMap(([real, all]) => (this.asked.has(`text ${real}`) ? [] : all));
    const hint = "The result does not depend on that text. Check its path.";
    return unused.map(([path]) => ({
      ...fault("unused-overlay", undefined, `the overlay has a text for ${path}, which was not read`, hint),
      severity: "warning",
    }));
  }
}
