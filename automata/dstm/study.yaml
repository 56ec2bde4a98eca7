version: 1
title: DSTM
model: dstm.inferred.ts
claim: DSTM is strictly serializable, by inferred assertions
source: Emmi, Majumdar and Manevich, "Parameterized verification of transactional memories", PLDI 2010
restsOn:
  - claim: every trace of the specification is strictly serializable
    source: the study strict-serializability
    by: study
deviations:
  - Two rules of the specification differ from the paper's appendix, which as printed accepts traces that are not serializable.
  - Each action is one atomic step on sets of locations, and memory holds no values, as in the paper.
variants:
  - fault: commit does not invalidate the readers of what it wrote
    file: dstm.ts
    find: '? "invalid" : status[u]'
    replace: "? status[u] : status[u]"
    step: commit
    run: true
