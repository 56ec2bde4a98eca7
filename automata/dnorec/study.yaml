version: 1
title: dNOrec, a durable NOrec
model: dnorec.ts
claim: dNOrec refines dTMS2, and so is durably opaque
source: Bila, Derrick, Doherty, Dongol, Schellhorn and Wehrheim, "Modularising verification of durable opacity", 2022, Figure 7
restsOn:
  - claim: every trace of dTMS2 is durably opaque
    source: Bila et al., "Modularising verification of durable opacity", 2022, Theorem 3.8
deviations:
  - The figures do not number their returns. Here each is a step of its own (BOk, ROk, WOk, EOk and VAbort).
  - The local `status` is not in the algorithm. It says in which order a client may call, and that a crash ends a transaction.
  - The lock is an unbounded number, so it never wraps round.
explore: { threads: 2, size: 2, calls: 6, crashes: 1 }
variants:
  - {
      fault: a read does not look at the lock,
      find: "R3: if (loc === glb)",
      replace: "R3: if (loc <= glb)",
      step: R3,
      run: true,
      explore: { calls: 5, crashes: 0 },
    }
  - {
      fault: memory is volatile,
      find: "persistent(mem, status);",
      replace: "persistent(status); volatile(mem);",
      step: crash,
      run: true,
    }
  - {
      fault: a transaction outlives a crash,
      find: "crash(() => everyThread(() => endIfLive()));",
      replace: "crash();",
      step: crash,
      run: true,
    }
