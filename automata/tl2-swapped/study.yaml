version: 1
title: TL2 that validates before it locks
model: tl2-swapped.ts
claim: it is not strictly serializable; nine steps lose an update
source: Emmi, Majumdar and Manevich, "Parameterized verification of transactional memories", PLDI 2010
expect: failed
deviations:
  - The paper gives no rules for this variant, so these are a reconstruction.
  - Two rules of the specification differ from the paper's appendix, which as printed accepts traces that are not serializable.
  - Each action is one atomic step on sets of locations, and memory holds no values, as in the paper.
  - Commit adds its own writes to the others' `ms`, validation evicts the writers of what it read, and there is an abort. The appendix misprints the first two and omits the third.
  - A thread that validates stops being `finished`. The appendix leaves it both `finished` and `validated`, so that it can go on to write.
  - The paper's own run is strictly serializable by its definition, since both reads are local. The search finds another.
explore: { threads: 2, size: 1 }
