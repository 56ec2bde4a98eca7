// Random programs whose steps are private or shared, and whose claims look at both. `roll(n)` gives a number below n.

const PRIVATE = [
  "a = (a + 1) % 3;",
  "mine = (mine + 1) % 3;",
  "mine = a;",
  "a = choose((k: Nat) => k < 2);",
  "waitFor(a !== 1);",
  "if (a === 1) return RESULT;",
  "while (mine === 2) { LABEL: {} }",
  "assert(a + mine < 4);",
  "{}",
];

const SHARED = [
  "a = x;",
  "x = (a + 1) % 3;",
  "x = (x + 1) % 3;",
  "x = mine;",
  "waitFor(x !== 1);",
  "owner = self;",
  "if (owner === self) a = 2;",
  "flags[self] = !flags[self];",
  "seen.add(w);",
  "if (seen.has(w)) a = 1; else seen = new Set([w]);",
  "top = new Node(w, top);",
  "if (top !== null) { w = top.item; top = top.next; }",
  "assert(x !== 2 || a !== 1);",
];

const CLAIMS = [
  (k) => `invariant(() => x !== ${k(3)} || owner === null || seen.size === 0);`,
  (k) => `invariant(() => x < 2 || ${k(2) ? "top === null" : "forall((t: Tid) => !flags[t])"});`,
  () => "invariant(() => top === null || top.next === null || top.item === top.next.item);",
  (k) => `invariant(() => forall((t: Tid, u: Tid) => t === u || !(at(t, "F${k(3)}") && at(u, "G${k(3)}"))));`,
  (k) => `invariant(() => forall((t: Tid) => of(t, mine) !== ${1 + k(2)} || x === ${k(3)}));`,
  (k) => `invariant("F${k(3)}", () => x !== ${1 + k(2)});`,
  (k) => `invariant("idle", () => mine !== ${1 + k(2)});`,
  (k) => `invariant(() => x !== ${1 + k(2)});`,
];

const REGISTER =
  "let n: Nat = 0; export function f(): Nat { n = (n + 1) % 3; return n; } export function g(): Nat { return n; }";

/** A register that is right, with private steps around its accesses, of which some then spoil it. */
function register(roll) {
  const around = (name, access) => {
    const fill = (i) =>
      `${name}${i}: ${["{}", "{}", "mine = a;", "a = a % 3;", "waitFor(a < 2);", "a = mine;"][roll(6)]}`;
    return `let a: Nat = 0; ${fill(0)} ${access} ${fill(3)} ${name}4: return a;`;
  };
  const increment = roll(4) ? "F1: atomic: { x = (x + 1) % 3; a = x; }" : "F1: a = (x + 1) % 3; F2: x = a;";
  return {
    "spec.ts": REGISTER,
    "model.ts":
      `import * as Spec from "./spec.js"; ${roll(3) ? "linearizable(Spec);" : "durablyLinearizable(Spec); crash();"}
      let x: Nat = ${roll(4) ? "persistent" : "volatile"}(0); let mine: Nat = local(0);
      export function f(): Nat { ${around("F", increment)} }
      export function g(): Nat { ${around("G", roll(5) ? "G1: a = x;" : "G1: a = mine;")} }`.replace(
        /(persistent|volatile)\(0\)/,
        (marked, _, __, text) => (text.includes("crash()") ? marked : "0"),
      ),
  };
}

export function randomProgram(roll) {
  if (roll(4) === 0) return register(roll);
  const crashes = roll(3) === 0;
  const kept = (value) => (crashes ? `${roll(2) ? "persistent" : "volatile"}(${value})` : value);
  const step = (label) => {
    const pool = roll(2) ? PRIVATE : SHARED;
    const code = pool[roll(pool.length)].replace("LABEL", `${label}a`).replace(" RESULT", "");
    return `${label}: ${pool === SHARED ? `atomic: { ${code} }` : code}`;
  };
  const operation = (name) =>
    `export function ${name.toLowerCase()}(w: Val): void { let a: Nat = 0; ${[0, 1, 2].map((i) => step(name + i)).join(" ")} }`;
  return {
    "model.ts": `type Val = Sort<"Val">; ${crashes ? "crash();" : ""}
      class Node { constructor(readonly item: Val, readonly next: Node | null) {} }
      let x: Nat = ${kept("0")}, owner: Tid | null = ${kept("null")}, top: Node | null = ${kept("null")};
      let seen: Set<Val> = ${kept("new Set()")}, flags: Record<Tid, boolean> = ${kept("tabulate((_: Tid) => false)")};
      let mine: Nat = local(${kept("0")});
      ${operation("F")}
      ${operation("G")}
      ${CLAIMS[roll(CLAIMS.length)](roll)}`,
  };
}
