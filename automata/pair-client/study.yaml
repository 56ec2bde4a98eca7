version: 1
title: A client of the durable pair
model: pair-client.ts
claim: on PSC, with the repaired durable pair, whoever sees the client's flag reads a whole pair of a positive value, and the flag stays up once a publish has fenced, across crashes
source: Khyzha and Lahav, "Abstraction for crash-resilient objects", ESOP 2022, Theorem 1
deviations:
  - The paper has the theorem and no such client.
  - The implementation is that of durable-pair, with its deviations.
explore: { threads: 1, numbers: 1, calls: 3, crashes: 1 }
variants:
  - { fault: the flag is not flushed, find: "P3: flag.flushOpt();", replace: "P3: {}", step: P3, run: true }
  - { fault: the flag is not fenced, find: "P4: sfence();", replace: "P4: {}", step: P4, run: true }
  - { fault: the halves differ, find: "Pair.write(v, v)", replace: "Pair.write(v, v + 1)", step: P1.W3, run: true }
