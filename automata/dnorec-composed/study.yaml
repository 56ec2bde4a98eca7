version: 1
title: dNOrec calling the logging library
model: dnorec-composed.ts
claim: dNOrec calling the logging library refines dTMS2, and so is durably opaque
source: Bila, Derrick, Doherty, Dongol, Schellhorn and Wehrheim, "Modularising verification of durable opacity", 2022, Figure 10 and Corollary 4.6
restsOn:
  - claim: every trace of dTMS2 is durably opaque
    source: Bila et al., "Modularising verification of durable opacity", 2022, Theorem 3.8
deviations:
  - The client is proved against dTMS2 directly. The paper goes through dNOrec (Lemmas 4.1 and 4.2).
  - The library recovers in a loop that may crash again, and transactions wait for it. RC1 of Figure 10 is atomic.
  - The figure does not number its returns. Here each is a step of its own (BOk, ROk, WOk, EOk and VAbort).
  - The local `status` is not in the algorithm. It says in which order a client may call, and that a crash ends a transaction.
  - The lock is an unbounded number, so it never wraps round.
explore: { threads: 2, size: 2, calls: 6, crashes: 1 }
variants:
  - { fault: the memory is not acquired, find: "E4: AM.acquire();", replace: "E4: {}", step: E4, run: true }
  - {
      fault: a read is not repeated after validation,
      find: "R5: v = AM.read(addr);",
      replace: "R5: {}",
      step: R5,
      run: true,
      explore: { calls: 6, crashes: 0 },
    }
  - {
      fault: the library leaves out the flush,
      file: ../durable-library/durable-library.ts,
      find: "W6: atomic: pmem[addr] = vmem[addr];",
      replace: "W6: {}",
      step: W6,
      run: true,
    }
