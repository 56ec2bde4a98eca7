version: 1
title: TL2
model: tl2.inferred.ts
claim: TL2 is strictly serializable, by inferred assertions
source: Emmi, Majumdar and Manevich, "Parameterized verification of transactional memories", PLDI 2010
restsOn:
  - claim: every trace of the specification is strictly serializable
    source: the study strict-serializability
    by: study
deviations:
  - Two rules of the specification differ from the paper's appendix, which as printed accepts traces that are not serializable.
  - Each action is one atomic step on sets of locations, and memory holds no values, as in the paper.
  - Validation and commit are one step, as in the paper's proof. The study tl2-split has them apart.
  - Locks play no part in that one step. The same assertions prove the model without them, so only tl2-split says anything about the locking.
  - Commit adds its own writes to the others' `ms`, validation evicts the writers of what it read, and there is an abort. The appendix misprints the first two and omits the third.
variants:
  - fault: commit does not validate its reads
    file: tl2.ts
    find: " && !SS.meets(rs[self], ms[self])"
    replace: ""
    step: commit
    run: true
  - fault: commit publishes each bystander's own writes, as the appendix prints it
    file: tl2.ts
    find: "SS.union(ms[u], ws[self])"
    replace: "SS.union(ms[u], ws[u])"
    step: commit
    run: true
