version: 1
title: The ticket lock
model: ticket-lock.ts
claim: the lock keeps mutual exclusion, and is starvation-free under weak fairness, for any number of threads
source: Mellor-Crummey and Scott, Algorithms for Scalable Synchronization on Shared-Memory Multiprocessors, ACM TOCS 9(1), 1991, Algorithm 2
deviations:
  - One operation acquires the lock, passes an empty critical section and releases it. So a holder always releases.
  - The counters do not overflow.
  - The pause of the proportional backoff, with its read of the counter, is left out, since a thread may pause anywhere.
variants:
  - fault: every other ticket goes to nobody
    find: "nextTicket++;"
    replace: "nextTicket += 2;"
    also: [{ find: "nowServing <= n && n < nextTicket", replace: "n < 0" }]
    step: A2
    run: true
  - fault: a thread enters one turn early
    find: "while (nowServing !== myTicket)"
    replace: "while (nowServing + 1 < myTicket)"
    step: A2
    run: true
