version: 1
title: The specification of strict serializability
model: summary.ts
claim: in every trace of the specification, the conflicts and the real-time order of the committed transactions form no cycle
source: >-
  Guerraoui, Henzinger and Singh, "Completeness and nondeterminism in model checking transactional memories", CONCUR 2008,
  as in Appendix D of Emmi, Majumdar and Manevich, "Parameterized verification of transactional memories", PLDI 2010
deviations:
  - A reader follows each transaction for which that read is prohibited. The appendix prints a condition that is never true.
  - An invalid transaction stays so until it aborts. The appendix's formulas can make it pending as well, and its prose makes it pending instead.
  - The paper defines strict serializability by an equivalent sequential trace. Here it is the absence of a cycle among the orders that such a trace must keep.
  - The paper also says that the specification has every strictly serializable trace. That is tested on random traces, and not proved.
# Each commit adds a node to the graph, so no search is complete. This one covers every run of up to 8 steps.
explore: { threads: 2, size: 1, sizes: { Txn: 8 }, states: 20000 }
variants:
  - fault: a reader does not follow those for whom the read is prohibited, as the appendix prints it
    file: ../specs/strict-serializability.ts
    find: "u !== self && prs[u][v]"
    replace: "false"
    step: read
  - fault: a commit makes an invalid transaction pending, as the appendix's prose has it
    file: ../specs/strict-serializability.ts
    find: 'status[u] === "invalid" || '
    replace: ""
    step: commit
    run: true
  - fault: a new transaction does not follow the pending ones
    file: ../specs/strict-serializability.ts
    find: ' || status[u] === "pending"'
    replace: ""
    step: write
  - fault: a transaction that precedes itself may commit
    file: ../specs/strict-serializability.ts
    find: " && !wp[self][self]"
    replace: ""
    step: commit
