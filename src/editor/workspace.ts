/** Keeps a check of each open model up to date. An edit ends whatever is under way, and its own file comes first. */
import { setTimeout as sleep } from "node:timers/promises";
import type { TextDocuments } from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { type Check, Checker } from "../commands/live/check.js";
import type { ProveResult } from "../commands/prove/result.js";
import { type Job, type Outcomes, runJob } from "./job.js";
import { Texts } from "./text.js";

export interface Known extends Check {
  /** Whether every obligation is decided. */
  readonly complete: boolean;
  /** Of the full `prove` that follows a check, with its warnings and searches. Only this has a verdict. */
  readonly proof?: ProveResult;
}

/** Milliseconds: for the keys of one burst, for the pause before a full `prove`, and between looks at the disk. */
const [TYPING, PAUSE, POLL] = [15, 700, 2000];

export class Workspace {
  private readonly known = new Map<string, Known>();
  private readonly checker = new Checker();
  private readonly closed = new AbortController();
  private readonly poll = setInterval(() => this.lookAtDisk(), POLL).unref();
  private round = new AbortController();
  /** Ends when the latest round has checked all models. */
  private checking: Promise<void> = Promise.resolve();
  private edited: string | undefined;
  private present: Texts | undefined;

  constructor(
    private readonly documents: TextDocuments<TextDocument>,
    private readonly onNews: () => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  get texts(): Texts {
    this.present ??= new Texts(this.documents.all());
    return this.present;
  }

  /**
   * The checks that are about the files as they are. A file that is refused by itself, and that another open model
   * reads, is a part of that one.
   */
  get checks(): Known[] {
    const all = [...this.known.values()].filter((it) => it.isCurrent(this.texts.overlay));
    const isPart = ({ file, diagnostics }: Known): boolean =>
      diagnostics.some(({ severity }) => severity === "error") &&
      all.some(
        (other) => other.file !== file && other.read.includes(file) && !this.known.get(file)!.read.includes(other.file),
      );
    return all.filter((it) => !isPart(it));
  }

  /** Waits until the present texts are checked, but no longer than this. */
  async settled(milliseconds: number): Promise<void> {
    await Promise.race([this.checking, sleep(milliseconds, undefined, { ref: false })]);
  }

  changed(uri?: string): void {
    this.present = undefined;
    this.edited = uri ?? this.edited;
    this.round.abort();
    this.round = new AbortController();
    const { signal } = this.round;
    this.checking = this.checking.then(() => this.checkAll(signal)).catch(this.onError);
    void this.checking.then(() => this.proveAll(signal)).catch((error) => signal.aborted || this.onError(error));
  }

  private lookAtDisk(): void {
    const isStale = (it: Known): boolean => it.complete && !it.isCurrent(this.texts.overlay);
    if (this.present && [...this.known.values()].some(isStale)) this.changed();
  }

  private learn(known: Known): void {
    this.known.set(known.file, known);
    this.onNews();
  }

  private async checkAll(signal: AbortSignal): Promise<void> {
    if (!signal.aborted) await sleep(TYPING);
    if (signal.aborted) return;
    const { texts } = this;
    const uris = [this.edited ?? "", ...this.documents.keys()];
    const models = new Set(uris.flatMap((uri) => texts.modelAt(uri) ?? []));
    const gone = [...this.known.keys()].filter((file) => !models.has(file));
    const stale = [...models].filter(
      (file) => !(this.known.get(file)?.complete && this.known.get(file)!.isCurrent(texts.overlay)),
    );
    for (const file of [...gone, ...stale]) this.known.delete(file);
    for (const file of stale) {
      const check = await this.checker.check(file, texts.overlay, signal, (it) =>
        this.learn({ ...it, complete: false }),
      );
      if (!check || signal.aborted) return;
      this.learn({ ...check, complete: true });
    }
    if (stale.length === 0) this.onNews();
  }

  private async proveAll(signal: AbortSignal): Promise<void> {
    await sleep(PAUSE, undefined, { signal });
    for (const known of this.checks.filter(({ proof, obligations }) => !proof && obligations.size > 0)) {
      const proof = await this.run(known, { command: "prove" }, signal);
      if (!signal.aborted) this.learn({ ...known, proof });
    }
  }

  run<C extends keyof Outcomes>(
    { file, out, read }: Check,
    job: Pick<Job, "obligation"> & { readonly command: C },
    signal: AbortSignal,
  ): Promise<Outcomes[C]> {
    const overlay = new Map([...this.texts.overlay].filter(([path]) => read.includes(path)));
    return runJob({ ...job, file, out, overlay }, AbortSignal.any([signal, this.closed.signal]));
  }

  close(): void {
    clearInterval(this.poll);
    this.round.abort();
    this.closed.abort();
    this.checker.close();
  }
}
