version: 1
title: The Michael-Scott lock-free queue
model: ms-queue.ts
claim: the queue is linearizable as a FIFO queue, and lock-free, for any number of threads
source: Michael and Scott, Simple, Fast, and Practical Non-Blocking and Blocking Concurrent Queue Algorithms, PODC 1996, Figure 1
deviations:
  - Nodes are never reused, as under garbage collection. So the free list, `free` at D19 and the counters that guard each pointer against ABA are left out. Without reuse the re-reads at E7 and D5 are not needed for safety; they are kept, with the linearization point that D5 makes depend on the future.
  - The queue starts with its dummy node in place, and a new node's fields start as `null`.
  - "`dequeue` returns the value or `null`, where the paper returns a boolean and writes the value through a pointer."
  - Lines that only shape the control flow, such as `loop`, `break` and `endif`, are no steps.
explore: { threads: 2, calls: 4 }
variants:
  - fault: enqueue links its node without a CAS
    find: "E9: if (cas(tail.next, next, node)) {"
    replace: "E9: { tail.next = node;"
    step: E9
    run: true
  - fault: enqueue swings Tail without a CAS
    find: "E17: cas(Tail, tail, node);"
    replace: "E17: Tail = node;"
    step: E17
    run: true
    explore: { threads: 2, calls: 5, sizes: { Item: 1 } }
  - fault: dequeue returns the value of the dummy node
    find: "D12: value = next!.value;"
    replace: "D12: value = head.value;"
    step: D12
    run: true
  - fault: the proof linearizes an empty dequeue without asking the prophecy
    find: "if (next === null && consistent) linearize();"
    replace: "if (next === null) linearize();"
    also:
      - { find: "(next === null && consistent ? linearized", replace: "(next === null ? linearized" }
    step: D5
  - fault: the proof linearizes an empty dequeue at the re-read of Head, when the queue may have filled
    find: "if (next === null && consistent) linearize();"
    replace: ""
    also:
      - { find: "(next === null && consistent ? linearized(null) : !linearized())", replace: "!linearized()" }
      - { find: "if (!same) continue;", replace: "if (!same) continue; if (next === null) linearize();" }
    step: D5
  - fault: enqueue does not help a lagging Tail, so it waits for the thread that left it behind
    find: "E13: cas(Tail, tail, next);"
    replace: "E13: continue;"
    step: E5
    run: true
