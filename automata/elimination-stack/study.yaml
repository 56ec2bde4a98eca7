version: 1
title: The elimination-backoff stack
model: elimination-stack.ts
claim: the stack is linearizable as a LIFO stack, and lock-free, for any number of threads and any size of the collision array
source: Hendler, Shavit and Yerushalmi, A Scalable Lock-free Stack Algorithm, SPAA 2004
deviations:
  - Memory is never reused, as under garbage collection, and each operation has a fresh ThreadInfo. So there is no ABA on the top pointer or in the location array.
  - A ThreadInfo points to its cell, where the paper embeds the cell and copies it. The empty cell is `null`.
  - GetPosition picks any position and `delay` is left out, which covers every policy for the width of the array and the time to wait.
  - StackOp and LesOP are one loop that starts with the attempt on the central stack, so `goto stack` is `continue`. The steps and their order are the same.
  - The labels are this study's own.
explore: { threads: 3, calls: 4, sizes: { Item: 1, Position: 1 } }
variants:
  - fault: a record that was left for a pop is taken for an offer
    find: "L6: if (q !== null && q.id === him) {"
    replace: "L6: if (q !== null) {"
    step: POP.L6
  - fault: two pushes may collide
    find: "L8: if (op !== p.op) {"
    replace: "L8: {"
    step: PUSH.L8
    run: true
    explore: { threads: 3, calls: 4, sizes: { Item: 1, Position: 1 } }
  - fault: a thread takes an offer without withdrawing its own
    find: "L9: if (!cas(location[self], p, null))"
    replace: "L9: if (location[self] !== p)"
    step: PUSH.L9
  - fault: the proof linearizes the pop of a pair before its push
    find: "onBehalfOf(him, () => linearize(push));\n    linearize();"
    replace: "linearize();\n    onBehalfOf(him, () => linearize(push));"
    step: POP.L10.C3
  - fault: a thread waits until its slot of the collision array is empty, which it never is again
    find: "L4: if (cas(collision[pos], him, self)) break;"
    replace: "L4: if (him === null && cas(collision[pos], him, self)) break;"
    step: PUSH.L3
    run: true
