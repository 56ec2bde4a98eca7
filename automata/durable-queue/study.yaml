version: 1
title: A durable Michael-Scott queue
model: durable-queue.ts
claim: on the view model, no access of a queue whose two ends have survived meets a vanished or ill-formed cell, with no recovery code, and a predicate that holds of all enqueued items holds of all that dequeue returns; a later write of the thread that made the queue persists only if both ends do; nothing is claimed about the order of items, nor that none is lost or repeated
source: 'the Coq development of Vindum and Birkedal, "Spirea: A Mechanized Concurrent Separation Logic for Weak Persistent Memory", OOPSLA 2023'
deviations:
  - Items are numbers, and the predicate is any that does not depend on memory, the same for all queues. The paper has one for each queue, and it may also speak of flushed writes.
  - After a crash a queue may be used provided that both its ends survived. The Coq development shows each cell's invariant stable under crashes, and has no such statement for the whole queue.
  - Clients know a queue by a number, since a trace cannot hold a cell.
  - The operations `publish`, `lookUp` and `survived` are added. They make a later write, look for it, and show in traces whether a queue may be used. That write is the first of a new cell; an invariant puts both ends into its thread's F, which every write of that thread persists after.
  - The node that a queue starts with holds the number 0, where the Coq code has no item.
explore: { threads: 1, calls: 2, numbers: 0 }
variants:
  - { fault: a new cell is not flushed, find: "F2: cell.flush();", replace: "F2: {}", step: make.newNode.F2, run: true }
  - {
      fault: dequeue returns 42,
      find: "return content.number;",
      replace: "return 42;",
      step: D7,
      run: true,
      explore: { calls: 3, crashes: 0 },
    }
  - { fault: dequeue does not fence, find: "D5: fence();", replace: "D5: {}", step: D5 }
  - { fault: make does not flush head, find: "M4: head.flush();", replace: "M4: {}", step: M4, run: true }
  - { fault: make does not flush tail, find: "M5: tail.flush();", replace: "M5: {}", step: M5, run: true }
  - { fault: make does not fence, find: "M6: fence();", replace: "M6: {}", step: M6, run: true, explore: { calls: 2 } }
  - {
      fault: make neither flushes nor fences,
      find: "M4: head.flush();",
      replace: "M4: {}",
      also: [{ find: "M5: tail.flush();", replace: "M5: {}" }, { find: "M6: fence();", replace: "M6: {}" }],
      step: M4,
      run: true,
    }
