/** `variants`. */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Diagnostic } from "../core/program/diagnostic.js";
import { Files } from "../host/files/files.js";
import type { Variant } from "../host/study/study.js";
import { resolveTarget } from "../host/study/targets.js";
import { overlayOf } from "../host/study/variants.js";
import { type CommonOptions, type ErrorResult, errorResult, usageError } from "./common.js";
import { explore, type RunWriters } from "./explore.js";
import type { ProofWriters } from "./prove/writers.js";
import { prove } from "./prove.js";

export interface VariantCheck {
  readonly by: "prove" | "explore";
  /** `missed` also if the edited model is refused, since that says nothing of the proof. */
  readonly status: "caught" | "missed" | "unknown";
  readonly detail: string;
}

export interface VariantsOptions extends CommonOptions {
  readonly jobs?: number;
  /** Seconds for one obligation, and for one search. */
  readonly timeout?: number;
  readonly onProgress?: (progress: { readonly fault: string; readonly done: number; readonly total: number }) => void;
}

export interface VariantsResult {
  readonly version: 1;
  /** `failed`: some variant does not break the study as it says. None of these is a proof of the study. */
  readonly verdict: "caught" | "failed" | "unknown";
  readonly study: string;
  readonly variants: readonly { readonly fault: string; readonly checks: readonly VariantCheck[] }[];
  readonly diagnostics: readonly Diagnostic[];
}

type Writers = ProofWriters & RunWriters;
type Settings = Omit<VariantsOptions, "onProgress">;

function stopped(by: VariantCheck["by"], { error, diagnostics }: Partial<ErrorResult>): VariantCheck {
  const detail = diagnostics?.find(({ severity }) => severity === "error")?.message ?? "it is refused";
  return { by, status: error === "broken" ? "unknown" : "missed", detail };
}

async function byProof(what: string, { step }: Variant, settings: Settings, writers: Writers): Promise<VariantCheck> {
  // The study's own obligations and cache stay as they are.
  const out = mkdtempSync(join(tmpdir(), "steplocal-"));
  const only = step && `*-${step},*-${step}-*`;
  const { verdict, error, diagnostics, obligations } = await prove(
    what,
    { ...settings, out, only, explore: false },
    writers,
  );
  rmSync(out, { recursive: true, force: true });
  if (verdict === "error") return stopped("prove", { error, diagnostics });
  const own = obligations.filter((o) => step === undefined || (o.step?.name ?? o.from) === step);
  const [failed, open] = ["failed", "unknown"].map((status) => own.find((o) => o.status === status));
  if (failed) return { by: "prove", status: "caught", detail: `${failed.name} fails` };
  if (open) return { by: "prove", status: "unknown", detail: `${open.name} is undecided` };
  return { by: "prove", status: "missed", detail: step ? `nothing fails at ${step}` : "it is proved" };
}

async function byRun(what: string, variant: Variant, settings: Settings, writers: Writers): Promise<VariantCheck> {
  const result = await explore(what, { ...settings, ...variant.explore, annotations: false }, writers);
  if (result.verdict === "error") return stopped("explore", result);
  if (result.violation)
    return { by: "explore", status: "caught", detail: `a run of length ${result.violation.trace.length} shows it` };
  return result.verdict === "unknown"
    ? { by: "explore", status: "unknown", detail: "a limit ended the search" }
    : { by: "explore", status: "missed", detail: "no run within the bounds shows it" };
}

/** Applies each faulty twin of a study, and checks that it fails as its `study.yaml` says. No file is changed. */
export async function variants(
  what: string,
  options: VariantsOptions,
  writers: Writers,
): Promise<VariantsResult | ErrorResult> {
  try {
    const { cwd = process.cwd(), jobs, timeout } = options;
    const files = Files.now(options);
    const target = await resolveTarget(what, cwd, files);
    const all = target.study?.variants ?? [];
    if (all.length === 0)
      throw usageError(
        `${what} has no variants`,
        "List them under `variants` in a study.yaml, or have `--generate` make some.",
      );
    const overlays = all.map((variant) => overlayOf(target, variant, files));
    // What the study reads tells which entries of the overlay are idle. Each variant has its own say on a refusal.
    if (options.overlay) (await import("../host/study/survey.js")).survey(target.file, files.part());
    const results: VariantsResult["variants"][number][] = [];
    for (const [done, variant] of all.entries()) {
      options.onProgress?.({ fault: variant.fault, done, total: all.length });
      const settings = { cwd, jobs, timeout, overlay: overlays[done] };
      const checks = [
        ...(variant.step !== undefined || !variant.run ? [await byProof(what, variant, settings, writers)] : []),
        ...(variant.run ? [await byRun(what, variant, settings, writers)] : []),
      ];
      results.push({ fault: variant.fault, checks });
    }
    const statuses = new Set(results.flatMap(({ checks }) => checks.map(({ status }) => status)));
    const verdict = statuses.has("missed") ? "failed" : statuses.has("unknown") ? "unknown" : "caught";
    return { version: 1, verdict, study: target.name, variants: results, diagnostics: files.unusedOverlay };
  } catch (error) {
    return errorResult(error);
  }
}
