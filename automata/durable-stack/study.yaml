version: 1
title: A durable Treiber stack
model: durable-stack.ts
claim: on the view model, no access of a stack whose top cell has survived meets a vanished or ill-formed cell, with no recovery code, and a predicate that holds of all pushed items holds of all that pop returns; the top cell survives every crash once sync has returned; nothing is claimed about the order of items, nor that none is lost or repeated
source: 'Vindum and Birkedal, "Spirea: A Mechanized Concurrent Separation Logic for Weak Persistent Memory", OOPSLA 2023, Figures 10 and 11'
deviations:
  - Items are numbers, and the predicate is any that does not depend on memory, the same for all stacks. The paper has one for each stack, and it may also speak of flushed writes.
  - After a crash a stack may be used provided that its top cell survived, as in the paper's Coq development. `make` does not flush that cell, so without `sync` even a later write of the same thread can persist without it.
  - Clients know a stack by a number, since a trace cannot hold a cell. The operation `survived` is added, so that traces show whether a stack may be used.
explore: { threads: 1, calls: 2, numbers: 1 }
variants:
  - { fault: push does not fence, find: "U7: fence();", replace: "U7: {}", run: true }
  - { fault: push does not flush the link, find: "U6: link.flush();", replace: "U6: {}", run: true }
  - { fault: push does not flush the node, find: "U3: node.flush();", replace: "U3: {}", run: true }
  - { fault: make does not fence, find: "M3: fence();", replace: "M3: {}", step: M3, run: true }
  - { fault: make does not flush, find: "M2: nil.flush();", replace: "M2: {}", step: M2, run: true }
  - {
      fault: pop returns 42,
      find: "return first.number;",
      replace: "return 42;",
      step: O6,
      run: true,
      explore: { calls: 3, crashes: 0 },
    }
  - { fault: sync does not flush, find: "Y1: top.flush();", replace: "Y1: {}", step: Y1, run: true }
  - { fault: sync does not fence, find: "Y2: fenceSync();", replace: "Y2: {}", step: Y2, run: true }
  - { fault: sync's fence is not synchronous, find: "Y2: fenceSync();", replace: "Y2: fence();", step: Y2, run: true }
