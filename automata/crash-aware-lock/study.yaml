version: 1
title: A crash-aware spin lock
model: crash-aware-lock.ts
claim: on the view model, a spin lock that is made anew after each crash has one holder at most, and hands on its resource and both the order of writes and the order in which they persist; a crash leaves the crash resource; nothing is claimed of a lock from before the crash
source: 'Vindum and Birkedal, "Spirea: A Mechanized Concurrent Separation Logic for Weak Persistent Memory", OOPSLA 2023, Section 6.2 and Appendix D'
deviations:
  - The paper prints neither the lock nor its specification in full. The code, with the fence in `acquire`, is that of its Coq development.
  - The resource and the crash resource are any two predicates of the number in one persistent cell, of which the first implies the second. The paper's are any assertions. What other resources need is proved too, namely that a holder's S and F include those of the last holder, or of the lock's maker.
  - There is one lock between two crashes.
  - Nothing is claimed about progress.
explore: { threads: 2, calls: 3, numbers: 0 }
variants:
  - {
      fault: the lock excludes nobody after a crash,
      file: spin-lock.ts,
      find: "if (lock.cas(0, 1)) {",
      replace: "atomic: if (lock.cas(0, 1) || crashed) {",
      also: [{ file: spin-lock.ts, find: "B, Cell,", replace: "B, Cell, crashed," }],
      step: acquire.A1,
      run: true,
    }
  - {
      fault: acquire does nothing after a crash,
      file: spin-lock.ts,
      find: "A1: while (true) {",
      replace: "A0: if (crashed) return; A1: while (true) {",
      also: [{ file: spin-lock.ts, find: "B, Cell,", replace: "B, Cell, crashed," }],
      step: acquire.A0,
      run: true,
    }
  - {
      fault: the lock is used again after a crash,
      find: "let lock: Cell | null = volatile(null);",
      replace: "let lock: Cell | null = persistent(null);",
      also: [{ find: "local, refines,", replace: "local, persistent, refines," }],
      step: crash,
      run: true,
    }
  - {
      fault: acquire reads and then writes,
      file: spin-lock.ts,
      find: "if (lock.cas(0, 1)) {",
      replace: "if (lock.acquire() === 0) { A0: lock.release(1);",
      also: [{ file: spin-lock.ts, find: "takenBy.set(free, latest.get(lock));", replace: "" }],
      step: acquire.A0,
      run: true,
      explore: { crashes: 0, numbers: 2 },
    }
  - { fault: acquire does not fence, file: spin-lock.ts, find: "A2: fence();", replace: "A2: {}", step: acquire.A2 }
  - {
      fault: release is a plain write,
      file: spin-lock.ts,
      find: "lock.release(0);",
      replace: "lock.write(0);",
      step: release.U1,
      run: true,
      explore: { calls: 4, crashes: 0, numbers: 1 },
    }
  - {
      fault: a new lock hands nothing on,
      file: spin-lock.ts,
      find: '"atomic"',
      replace: '"plain"',
      step: M3,
      run: true,
      explore: { numbers: 1 },
    }
  - {
      fault: a holder may break the crash resource,
      find: "requires(held !== null && crashResource(next));",
      replace: "requires(held !== null);",
      run: true,
      explore: { numbers: 1 },
    }
