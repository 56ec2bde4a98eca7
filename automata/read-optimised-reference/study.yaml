version: 1
title: A read-optimised persistent reference
model: read-optimised-reference.ts
claim: on the view model, a read returns the value last written, across crashes; a crash inside a write leaves the old value or the new
source: 'Vindum and Birkedal, "Spirea: A Mechanized Concurrent Separation Logic for Weak Persistent Memory", OOPSLA 2023, Figure 9'
deviations:
  - A reference stays with the thread that made it, which keeps the handle across crashes. In the paper, ownership can be passed on.
  - The specification is an automaton whose traces hold what `read` returns, where the paper has Hoare triples.
  - Values are numbers.
  - The persistent cell is written first, as in the paper's code; its prose has the other order.
explore: { threads: 1, calls: 2, numbers: 1 }
variants:
  - {
      fault: write's fence is not synchronous,
      find: "W3: fenceSync();",
      replace: "W3: fence();",
      also: [{ find: "Cell, fenceSync,", replace: "Cell, fence, fenceSync," }],
      step: W3,
      run: true,
    }
  - {
      fault: read returns another value,
      find: "return cache!.read();",
      replace: "return cache!.read() + 1;",
      step: R1,
      run: true,
    }
  - {
      fault: write leaves the cache as it is,
      find: "W4: cache!.write(w);",
      replace: "W4: {}",
      step: W4,
      run: true,
      explore: { calls: 3 },
    }
  - { fault: init does not flush, find: "I2: cell.flush();", replace: "I2: {}", step: I2, run: true }
  - {
      fault: recover caches another value,
      find: "C2: cache = allocate(v);",
      replace: "C2: cache = allocate(0);",
      step: C2,
      run: true,
    }
