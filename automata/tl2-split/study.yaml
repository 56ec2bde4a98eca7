version: 1
title: TL2 with validation and commit apart
model: tl2-split.inferred.ts
claim: it is strictly serializable, by a ghost clock, two written assertions and inferred ones
source: Emmi, Majumdar and Manevich, "Parameterized verification of transactional memories", PLDI 2010
restsOn:
  - claim: every trace of the specification is strictly serializable
    source: the study strict-serializability
    by: study
deviations:
  - Two rules of the specification differ from the paper's appendix, which as printed accepts traces that are not serializable.
  - Each action is one atomic step on sets of locations, and memory holds no values, as in the paper.
  - Commit adds its own writes to the others' `ms`, validation evicts the writers of what it read, and there is an abort. The appendix misprints the first two and omits the third.
  - A thread that validates stops being `finished`. The appendix leaves it both `finished` and `validated`, so that it can go on to write.
variants:
  - fault: validation does not evict the writers of what it read
    file: tl2-split.ts
    find: "  evictWriters();\n"
    replace: ""
    step: validate
    run: true
