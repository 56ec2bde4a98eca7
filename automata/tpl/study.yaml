version: 1
title: Two-phase locking
model: tpl.inferred.ts
claim: two-phase locking is strictly serializable, by inferred assertions
source: Emmi, Majumdar and Manevich, "Parameterized verification of transactional memories", PLDI 2010
restsOn:
  - claim: every trace of the specification is strictly serializable
    source: the study strict-serializability
    by: study
deviations:
  - Two rules of the specification differ from the paper's appendix, which as printed accepts traces that are not serializable.
  - Each action is one atomic step on sets of locations, and memory holds no values, as in the paper.
variants:
  - fault: a writer ignores read locks
    file: tpl.ts
    find: "(!rs[u][v] && !ws[u][v])"
    replace: "!ws[u][v]"
    step: write
    run: true
