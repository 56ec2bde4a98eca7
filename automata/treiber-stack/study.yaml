version: 1
title: Treiber's lock-free stack
model: treiber-stack.ts
claim: the stack is linearizable as a LIFO stack, and lock-free, for any number of threads
source: "R. K. Treiber, Systems Programming: Coping with Parallelism, IBM Research Report RJ 5118, 1986"
deviations:
  - Nodes are never reused, as under garbage collection. The report reuses them, and guards against ABA with a counter beside the top pointer, which is left out here.
  - A node gets its item in the step that allocates it.
explore: { threads: 2, calls: 4 }
variants:
  - fault: push writes the top without a CAS
    find: "P4: if (cas(top, seen, node)) {"
    replace: "P4: { top = node;"
    step: P4
    run: true
  - fault: pop writes the top without a CAS
    find: "Q3: if (cas(top, seen, next)) {"
    replace: "Q3: { top = next;"
    step: Q3
    run: true
  - fault: push does not link its node
    find: "P3: node.next = seen;"
    replace: "P3: node.next = null;"
    step: P3
    run: true
  - fault: a popped node is used again, which lets in ABA
    find: "P1: node = new Node(item);"
    replace: "P1: atomic: { node = choose((reuse: boolean) => true) && spare !== null ? spare : new Node(item); if (node === spare) spare = null; node.item = item; }"
    also:
      - { find: "{ abstraction, cas,", replace: "{ abstraction, cas, choose," }
      - { find: "readonly item", replace: "public item" }
      - { find: "let top: Node | null = null;", replace: "let top: Node | null = null, spare: Node | null = null;" }
      - { find: "Q4: return seen.item;", replace: "Q4: atomic: { spare = seen; return seen.item; }" }
    run: true
    explore: { threads: 2, calls: 6, sizes: { Item: 1 } }
  - fault: pop waits for an item, though its specification does not
    find: "linearize();\n        return null;"
    replace: "continue;"
    step: Q1
    run: true
