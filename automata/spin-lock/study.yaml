version: 1
title: A test-and-set lock
model: spin-lock.ts
claim: the lock keeps mutual exclusion, and is deadlock-free under weak fairness, for any number of threads
source: Mellor-Crummey and Scott, Algorithms for Scalable Synchronization on Shared-Memory Multiprocessors, ACM TOCS 9(1), 1991, Algorithm 1
deviations:
  - One operation acquires the lock, passes an empty critical section and releases it. So a holder always releases.
  - The pauses of the backoff are left out, since a thread may pause anywhere. A `cas` from false to true stands for `test_and_set`.
variants:
  - fault: the lock is never released
    find: "locked = false;\n    holder = null;"
    replace: ""
    also: [{ find: 'invariant(() => holder === null || at(holder, "CS, R1"));', replace: "" }]
    step: A1
    run: true
  - fault: the lock is claimed to be starvation-free
    find: '"deadlock-free"'
    replace: '"starvation-free"'
    step: A1
    run: true
  - fault: the test and the set are two steps
    find: "A1: while (!cas(locked, false, true)) {}"
    replace: "A1: while (locked) {}\n  A2: locked = true;"
    step: A2
    run: true
