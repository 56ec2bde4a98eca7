// Compares what the annotations say: where each applies, and its value in the state at hand.
import { basename } from "node:path";
import { fromJavaScript } from "./conversion.js";
import { Difference } from "./difference.js";
import { positionOf } from "./javascript/names.js";

const offset = ({ line, column }) => line * 1e4 + column;

function isWithin({ place }, node) {
  const [from, to] = [positionOf(node), positionOf(node, node.end)];
  return basename(place.file) === from.file && offset(from) <= offset(place) && offset(place) <= offset(to);
}

/** The conjuncts that the reader made of an annotation. */
const claimsOf = (claims, site) => claims.filter((claim) => !claim.derived && isWithin(claim, site));
const describe = (site) => `\`${site.getText().replace(/\s+/g, " ").slice(0, 200)}\``;

export class Annotations {
  /** How many values were compared. */
  compared = 0;

  constructor(model, { automaton, theory }) {
    Object.assign(this, { automaton, theory });
    this.invariants = model.names.nodes
      .filter((node) => model.names.wordCalled(node) === "invariant")
      .map((site) => ({ site, labels: model.labels.ofInvariant(site), claims: claimsOf(automaton.invariants, site) }));
    this.labels = ["idle", ...model.labels.all.map(({ name }) => name)];
  }

  compareLabels() {
    const listed = (labels) => [...new Set(labels)].sort().join(", ");
    const ours = ["idle", ...this.automaton.labels.map(({ name }) => name)];
    Difference.unless("labels", "the labels", listed(this.labels), listed(ours));
    for (const { site, labels, claims } of this.invariants)
      if (claims.length > 0)
        Difference.unless(
          "assertion-labels",
          `the labels of ${describe(site)}`,
          listed(labels),
          listed(claims.flatMap((claim) => [...(claim.labels ?? ours)])),
        );
  }

  #compare(kind, { run, reader }, { site, body }, claims, thread, environment) {
    const { value, recomputed } = run.evaluate(body, thread);
    if (value === undefined) return;
    this.compared++;
    const ours = claims.every(({ term }) => reader.value(term, environment));
    if (ours === value && (recomputed ?? value) === value) return;
    const what = `${describe(site)} for thread ${thread}`;
    Difference.unless(kind, what, value, ours);
    Difference.unless("copy-in-view", `with its copies recomputed, ${what}`, recomputed, ours);
  }

  compareStart(sides, state) {
    const environment = sides.reader.environment(state, 0);
    for (const [word, claims] of [
      ["initially", this.automaton.initially],
      ["axiom", this.theory.axioms],
    ])
      for (const declared of sides.run.declared(word))
        this.#compare(word, sides, declared, claimsOf(claims, declared.site), 0, environment);
  }

  /** For thread `t`. `before` is the state before the last step, if there was one. */
  compareState(sides, t, state, before) {
    const { run, reader } = sides;
    const { label, stack } = run.machine.threads[t];
    const environment = reader.environment(state, t, before);
    const bodies = new Map([
      ...run.declared("invariant").map(({ site, body }) => [site, body]),
      ...stack.flatMap((frame) => [...frame.invariants]),
    ]);
    for (const { site, labels, claims } of this.invariants) {
      const here = claims.filter((claim) => claim.labels?.has(label) ?? true);
      if (labels.has(label) && bodies.has(site))
        this.#compare("invariant", sides, { site, body: bodies.get(site) }, here, t, environment);
    }
    for (const rely of before ? run.declared("rely") : [])
      this.#compare("rely", sides, rely, claimsOf(this.automaton.relies, rely.site), t, environment);
    for (const { site, body } of run.declared("lemma")) {
      const lemma = this.automaton.lemmas.find((it) => isWithin(it, site.parent));
      const args = run.argumentsFor(run.machine.syntax.get(body));
      const given = lemma.parameters.map((parameter, i) => [parameter, fromJavaScript(args[i], parameter.declared)]);
      this.#compare(
        "lemma",
        sides,
        { site, body: () => body(...args) },
        lemma.claims,
        t,
        new Map([...environment, ...given]),
      );
    }
  }
}
