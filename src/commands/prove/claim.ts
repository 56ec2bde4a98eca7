/** What a model claims, and what it assumes. */
import { type Automaton, automataOf } from "../../core/automaton/automaton.js";
import { isFair, sequentialExcuses } from "../../core/automaton/waiting.js";
import type { Claim, Theory } from "../../core/program/program.js";
import type { Target } from "../../host/study/targets.js";
import type { Assumption, Link, ModelResult } from "./result.js";

function relation({ refinement }: Automaton): string {
  const { canonical, name } = refinement!.specification;
  return canonical ? `is ${canonical.durable ? "durably " : ""}linearizable to ${name}` : `refines ${name}`;
}

function chainOf(automaton: Automaton): Link[] {
  const { name, refinement, libraries } = automaton;
  const theorem = libraries.length > 1 ? "Theorem 1 and Corollary 1" : "Theorem 1";
  const lifted = libraries.flatMap((library): Link[] => [
    ...chainOf(library),
    {
      claim: `${name} calling ${library.name} refines ${name} calling ${library.refinement!.specification.name}`,
      by: "composition",
      detail: library.refinement!.specification.canonical
        ? "Bila et al. 2022, Theorem 3.7; checked: the same external actions, disjoint state, a shared crash"
        : `Khyzha and Lahav 2022, ${theorem}; checked: disjoint cells, fences in histories, the calling policy`,
    },
  ]);
  if (!refinement) return lifted;
  const own: Link = {
    claim: `${name} ${relation(automaton)}`,
    by: "obligations",
    detail: `${refinement.direction} simulation`,
  };
  return [...lifted, own, ...chainOf(refinement.specification)];
}

function safetyOf(automaton: Automaton): string {
  const called = automaton.libraries.map((library) => library.name).join(" and ");
  const subject = called ? `${automaton.name} calling ${called}` : automaton.name;
  let last = automaton;
  const through: string[] = [];
  for (; last.refinement?.specification.refinement; last = last.refinement.specification)
    through.push(last.refinement.specification.name);
  if (!last.refinement) return `the claims of ${subject} hold`;
  return `${subject} ${relation(last)}${through.length > 0 ? `, through ${through.join(", ")}` : ""}`;
}

function progressOf({ progress, labels }: Automaton): ModelResult["progress"] {
  return progress.map((claim) => ({
    kind: claim.kind,
    operations: [...new Set(labels.filter(({ name }) => claim.labels.has(name)).map(({ operation }) => operation))],
  }));
}

function claimOf(automaton: Automaton): string {
  const all = automaton.steps.filter(({ kind }) => kind === "call").length;
  const parts = progressOf(automaton).map(({ kind, operations }) =>
    operations.length === all
      ? `it is ${kind}`
      : `${operations.join(" and ")} ${operations.length > 1 ? "are" : "is"} ${kind}`,
  );
  return [safetyOf(automaton), ...parts].join(", and ");
}

/** What the claims of progress leave to the scheduler, and to the callers. */
function waitingOf(automaton: Automaton): Assumption[] {
  const { progress, excuses } = automaton;
  const fair = progress.find(({ kind }) => isFair(kind));
  const text = "a thread in an operation that can always step does";
  return [
    ...(fair ? [{ kind: "fairness", text, ...fair.place } as const] : []),
    ...(progress.length > 0 ? [...excuses, ...sequentialExcuses(automaton)] : []).map(
      (it): Assumption => ({ kind: "mayWait", text: it.derived ? `while ${it.text}` : it.text, ...it.place }),
    ),
  ];
}

function assumptionsOf(automaton: Automaton, theory: Theory): Assumption[] {
  const listed = (kind: Assumption["kind"], claims: readonly Claim[], prefix = ""): Assumption[] =>
    claims.map(({ text, place }) => ({ kind, text: prefix + text, ...place }));
  const calls = automaton.steps.filter((step) => step.kind === "call");
  const implemented = automataOf(automaton).flatMap((a) => a.libraries);
  const policies = new Map<string, Claim>();
  for (const { steps, recovery, name } of [automaton, ...implemented]) {
    const callee = name === automaton.name ? "" : ` ${name}`;
    for (const step of steps.filter(({ kind, routine }) => kind === "call" && routine !== recovery)) {
      for (const guard of step.guards.filter(({ role, text }) => role === "policy" && !policies.has(text))) {
        policies.set(guard.text, { ...guard, text: `a thread calls${callee} only if ${guard.text}` });
      }
    }
  }
  return [
    ...listed("axiom", theory.axioms),
    ...[automaton, ...implemented].flatMap((a) => listed("initially", a.initially)),
    ...calls.flatMap((step) =>
      listed(
        "requires",
        step.guards.filter((guard) => guard.role === "requires"),
        `${step.routine}: `,
      ),
    ),
    ...listed("policy", [...policies.values()]),
    ...waitingOf(automaton),
    ...listed(
      "library",
      automataOf(automaton)
        .toReversed()
        .flatMap((a) => a.assumedLibraries),
    ),
  ];
}

export function summarise(
  target: Target,
  automaton: Automaton,
  theory: Theory,
): Omit<ModelResult, "verdict" | "skipped"> {
  const subject = target.study ? { ...automaton, name: target.name } : automaton;
  const premises = (target.study?.restsOn ?? []).map(({ claim, source, by }): Link => ({ claim, by, detail: source }));
  const routines = (...kinds: readonly string[]): string[] =>
    automaton.steps.filter((step) => kinds.includes(step.kind)).map((step) => step.routine);
  return {
    name: target.name,
    argument: target.argument,
    file: target.file,
    title: target.study?.title,
    claim: claimOf(subject),
    covers: automaton.progress.length > 0 ? "safety and progress" : "safety",
    progress: progressOf(automaton),
    chain: [...chainOf(subject), ...premises],
    operations: routines("call"),
    actions: routines("action", "system", "crash"),
    assumptions: assumptionsOf(automaton, theory),
  };
}
