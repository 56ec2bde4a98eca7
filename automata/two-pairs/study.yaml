version: 1
title: A durable and a buffered pair together
model: two-pairs.ts
claim: on PSC, with both repaired pairs in one memory, whoever reads a positive first half from the durable pair then reads one from the buffered pair, across crashes
source: Khyzha and Lahav, "Abstraction for crash-resilient objects", ESOP 2022, Corollary 1
deviations:
  - The paper has the corollary and no such client. It is applied to this client, and not stated for the union of the two libraries.
  - The implementations are those of durable-pair and buffered-pair, with their deviations.
  - One recovery program runs those of both pairs, before any other call.
explore: { threads: 1, numbers: 1, calls: 2, crashes: 1 }
variants:
  - {
      fault: the buffered write is not synced,
      find: "Buffered.sync();",
      replace: "Buffered.read();",
      also: [{ find: '"P1.W4..P2.S1"', replace: '"P1.W4..P2.R4"' }, { find: '"P2.S2..P4"', replace: '"P2.R5..P4"' }],
      step: P2.R4,
      run: true,
    }
