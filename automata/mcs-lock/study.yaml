version: 1
title: The MCS queue lock
model: mcs-lock.ts
claim: the lock keeps mutual exclusion, and is starvation-free under weak fairness, for any number of threads
source: Mellor-Crummey and Scott, Algorithms for Scalable Synchronization on Shared-Memory Multiprocessors, ACM TOCS 9(1), 1991, Algorithm 5
deviations:
  - One operation acquires the lock, passes an empty critical section and releases it. So a holder always releases.
  - Each thread uses the same queue node for every call, and stands for it.
variants:
  - fault: a holder waits for a successor even if there is none
    find: "R2: if (cas(tail, self, null)) {"
    replace: "R2: if (tail === null) {"
    also: [{ find: 'invariant("R3", () => place + 1 < end);', replace: "" }]
    step: R3
    run: true
  - fault: a thread links itself before it raises its flag, and so can miss the handover
    find: "A3: locked[self] = true;\n    A4: next[predecessor] = self;"
    replace: "A3: next[predecessor] = self;\n    A4: locked[self] = true;"
    step: A3
    run: true
  - fault: the lock is handed over without waiting for the flag
    find: "A5: while (locked[self]) {}"
    replace: "A5: if (locked[self]) {}"
    step: A5
    run: true
