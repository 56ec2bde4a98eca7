// Compares what the annotations say: where each applies, and its value in the state at hand.
import { basename } from "node:path";
import { fromJavaScript } from "./conversion.js";
import { Difference } from "./difference.js";
import { AT_LABELS, positionOf } from "./javascript/names.js";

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
    const sites = (word) => model.names.nodes.filter((node) => model.names.wordCalled(node) === word);
    const { invariants, excuses, ranks, helpers } = automaton;
    this.invariants = [invariants, excuses, ranks, helpers].flatMap((stated = [], i) =>
      sites(AT_LABELS[i]).map((site) => {
        const labels = model.labels.ofInvariant(site);
        const isInside = i > 0 && site.arguments.length === 1;
        if (isInside) labels.delete("idle");
        return { site, labels, claims: claimsOf(stated, site), word: AT_LABELS[i] };
      }),
    );
    this.progress = sites("progress").flatMap((site) =>
      [...model.labels.ofProgress(site)].map((label) => `${site.arguments[0].text} at ${label}`),
    );
    this.labels = ["idle", ...model.labels.all.map(({ name }) => name)];
  }

  compareLabels() {
    const listed = (labels) => [...new Set(labels)].sort().join(", ");
    const ours = ["idle", ...this.automaton.labels.map(({ name }) => name)];
    Difference.unless("labels", "the labels", listed(this.labels), listed(ours));
    const claimed = (this.automaton.progress ?? []).flatMap((it) => [...it.labels].map((at) => `${it.kind} at ${at}`));
    Difference.unless("progress", "the claims of progress", listed(this.progress), listed(claimed));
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

  /** The same for a value that need not be a truth value. */
  #compareValue(kind, { run, reader }, { site, body }, { term }, thread, environment) {
    const isOurs = () => {
      const theirs = fromJavaScript(body(), term.sort);
      return theirs === undefined || reader.evaluator.equal(theirs, reader.value(term, environment));
    };
    Difference.unless(
      kind,
      `that ${describe(site)} agrees for thread ${thread}`,
      true,
      run.evaluate(isOurs, thread).value ?? true,
    );
    this.compared++;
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
      ...AT_LABELS.flatMap((word) => run.declared(word)).map(({ site, body }) => [site, body]),
      ...stack.flatMap((frame) => [...frame.invariants]),
    ]);
    for (const { site, labels, claims, word } of this.invariants) {
      const here = claims.filter((claim) => claim.labels?.has(label) ?? true);
      if (!labels.has(label) || !bodies.has(site)) continue;
      const declared = { site, body: bodies.get(site) };
      if (word === "rank" || word === "helpful") this.#compareValue(word, sides, declared, here[0], t, environment);
      else this.#compare(word, sides, declared, here, t, environment);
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
