version: 1
title: A lock-free hash set with linear probing
model: hash-set.ts
claim: the hash set is linearizable as a set that may refuse any insertion, and wait-free, for any positive capacity and any hash function
source: VerifyThis 2022, challenge 3; the proof is that of Schellhorn, Bodenmüller and Reif, Science of Computer Programming 241, 2025
deviations:
  - The loops are those of the challenge, not KIV's. Tests and assignments of locals share a step where KIV gives each its own; each shared access is a step by itself.
  - An empty slot is `null`, where the paper has a reserved key.
  - As in the paper, the specification lets `insert` return false at any time, even for an element of the set. It is not proved that an insertion is refused only when the table is full.
variants:
  - {
      fault: insert overwrites a full slot,
      find: "if (ar[n] === null) ar[n] = e;",
      replace: "ar[n] = e;",
      step: I05,
      run: true,
    }
  - { fault: member skips a slot, find: "M05: n = (n + 1) % size;", replace: "M05: n = (n + 2) % size;", step: M05 }
  - fault: insert goes round a full table again
    find: "I08: if (n === start) break;"
    replace: "I08: if (n === start && size < 1) break;"
    step: I08
    run: true
