version: 1
title: Atomic persists under a spin lock
model: atomic-persists.ts
claim: on the view model, z persists only after both x and y, with the lock of crash-aware-lock
source: 'Vindum and Birkedal, "Spirea: A Mechanized Concurrent Separation Logic for Weak Persistent Memory", OOPSLA 2023, Section 6.2'
deviations:
  - Any number of threads may run either side, any number of times, from when one of them has made the lock until the first crash.
  - The right thread tests x as in the paper, where the Coq program tests y.
  - The lock's specification is a module of ghost state and asserts. Beyond that, the client's proof knows only which cell is the lock. The lock's assertions are checked again in this run, since lock and client share the memory.
explore: { threads: 2, calls: 2, numbers: 2 }
variants:
  - {
      fault: acquire does not fence,
      file: ../crash-aware-lock/spin-lock.ts,
      find: "A2: fence();",
      replace: "A2: {}",
      step: right.A2,
      run: true,
    }
  - { fault: y is not flushed, find: "L4: y.flush();", replace: "L4: {}", run: true }
  - { fault: the left thread does not fence, find: "L5: fence();", replace: "L5: {}", run: true }
