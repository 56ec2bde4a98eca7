/** Strongly connected components (Tarjan, 1972), without recursion, since a graph of states can be deep. */

export interface Graph {
  readonly size: number;
  /** The edges of node `n` are those from `first(n)` up to `first(n + 1)`. */
  first(node: number): number;
  /** Where an edge leads, or -1 if it is left out. */
  target(edge: number): number;
}

/** The component of each node. An edge never leads to a component with a higher number. */
export function componentsOf({ size, first, target }: Graph): Int32Array {
  const component = new Int32Array(size).fill(-1);
  const [order, low, next] = [new Int32Array(size), new Int32Array(size), new Int32Array(size)];
  const [open, path]: [number[], number[]] = [[], []];
  let [seen, count] = [0, 0];
  const enter = (node: number): void => {
    order[node] = low[node] = ++seen;
    next[node] = first(node);
    open.push(node);
    path.push(node);
  };
  for (let root = 0; root < size; root++) {
    if (order[root] === 0) enter(root);
    while (path.length > 0) {
      const node = path.at(-1)!;
      if (next[node]! < first(node + 1)) {
        const to = target(next[node]!++);
        if (to >= 0 && order[to] === 0) enter(to);
        else if (to >= 0 && component[to] === -1) low[node] = Math.min(low[node]!, order[to]!);
        continue;
      }
      path.pop();
      if (path.length > 0) low[path.at(-1)!] = Math.min(low[path.at(-1)!]!, low[node]!);
      if (low[node] !== order[node]) continue;
      while (component[node] === -1) component[open.pop()!] = count;
      count++;
    }
  }
  return component;
}
