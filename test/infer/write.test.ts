// Whatever the search can find must print as source that is accepted.
import { expect, test } from "vitest";
import { translate } from "../../dist/core/automaton/translate.js";
import { readModel } from "../../dist/core/source/read.js";
import { sourcesOf } from "../../dist/host/files/sources.js";
import { bundledTarget } from "../../dist/host/study/targets.js";
import { savedPathOf } from "../../dist/search/infer/saved.js";
import { readSubject } from "../../dist/search/infer/subject.js";
import { systemOf } from "../../dist/search/infer/system.js";
import { clauseOf, TEMPLATES } from "../../dist/search/infer/template.js";
import { vocabularyOf } from "../../dist/search/infer/vocabulary.js";
import { isWritable, write } from "../../dist/search/infer/write.js";

test.each(["tml", "hash-set", "treiber-stack", "dnorec", "durable-pair"])(
  "the atoms of %s can be read back",
  async (name) => {
    const { automaton, theory, outlines, definitions, text } = readSubject((await bundledTarget(name)).file);
    const sources = { definitions, writable: (term) => isWritable(automaton, outlines, term) };
    const template = TEMPLATES.find(({ mixed }) => mixed);
    const { atoms, variables } = vocabularyOf(systemOf(automaton, theory, "abstraction", []), template, sources);
    const found = atoms
      .filter((atom, i) => !atom.at && i % 7 === 0)
      .map((atom, i) => ({ word: "abstraction", clause: clauseOf([{ atom, value: i % 2 === 0 }], variables) }));
    const { source, annotations } = write(found, automaton, outlines, text);
    const file = savedPathOf(automaton.file);
    const read = translate(readModel(sourcesOf(file, { overlay: new Map([[file, source]]) })));
    expect(annotations.length).toBeGreaterThan(20);
    expect(read.abstractions.filter((claim) => !claim.derived).length).toBeGreaterThanOrEqual(annotations.length);
  },
);
