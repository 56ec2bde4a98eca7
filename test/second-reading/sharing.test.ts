// Programs that do little but pass collections around. Where the reader neither warns nor refuses, JavaScript must agree.
import { expect, test } from "vitest";
import { root } from "../support/project.js";
import { loadBuild } from "./build.js";
import { examine } from "./examine.js";
import { Random } from "./random.js";

const ROUNDS = Number(process.env.STEPLOCAL_ROUNDS ?? 250);
const build = await loadBuild(root);

const TYPES = {
  row: "Int[]",
  rows: "Int[][]",
  pair: "{ a: Int[]; b: Int[] }",
  map: "Map<Int, Int[]>",
  table: "Record<Tid, Int[]>",
};
const FRESH = {
  row: "[1]",
  rows: "[[1], [2]]",
  pair: "{ a: [1], b: [2] }",
  map: "new Map<Int, Int[]>([[0, [1]]])",
  table: "tabulate((_: Tid): Int[] => [1])",
};

function program(seed) {
  const random = new Random("sharing", seed);
  const kinds = ["row", ...random.some(1, 2, () => random.pick(Object.keys(TYPES)))];
  const homes = ["shared", random.pick(["shared", "own"]), "variable", "variable", random.pick(["field", "constant"])];
  const variables = homes.flatMap((home, i) =>
    random.some(1, 2, (k) => ({ home, name: `v${i}${k}`, kind: random.pick(kinds) })),
  );
  const at = (home) => variables.filter((it) => it.home === home);
  const named = (kind, ...but) =>
    variables
      .filter((it) => it.kind === kind && !but.includes(it.home))
      .map(({ home, name }) => (home === "field" ? `box.${name}` : name));
  const places = (kind, ...but) => [
    ...named(kind, ...but),
    ...(kind === "row"
      ? [
          ...named("rows", ...but).map((it) => `${it}[${random.below(2)}]`),
          ...named("pair", ...but).map((it) => `${it}.${random.pick(["a", "b"])}`),
          ...named("table", ...but).map((it) => `${it}[${random.pick(["self", "self", "peer"])}]`),
          ...named("map", ...but).map((it) => `${it}.get(0)!`),
        ]
      : []),
  ];
  const value = (kind, depth = 2) => {
    const known = places(kind);
    if (depth === 0 || random.chance(0.5))
      return known.length > 0 && random.chance(0.8) ? random.pick(known) : FRESH[kind];
    const [row, same] = [() => value("row", depth - 1), () => value(kind, depth - 1)];
    const rows = () => value("rows", depth - 1);
    const forms = {
      row: [() => `[...${row()}]`, () => `${rows()}.at(-1)!`, () => `(${rows()}.at(2) ?? ${row()})`],
      rows: [
        () => `[${row()}, ${row()}]`,
        () => `[...${rows()}, ${row()}]`,
        () => `${rows()}.toReversed()`,
        () => `twice(${row()}).slice()`,
        () => `${rows()}.with(0, ${row()})`,
        () => `${rows()}.map((it) => ${random.pick([() => "it", () => "[...it]", row])()})`,
      ],
      table: [() => `tabulate((t: Tid): Int[] => (t === self ? ${row()} : ${same()}[t]))`],
      pair: [() => `{ a: ${row()}, b: ${row()} }`, () => `{ ...${same()}, a: ${row()} }`],
      map: [() => `new Map<Int, Int[]>([[0, ${row()}], [1, ${row()}]])`, () => `new Map<Int, Int[]>(${same()})`],
    };
    const either = () => `(flag ? ${same()} : ${same()})`;
    return `(${random.pick([...forms[kind], either, () => `same<${TYPES[kind]}>(${same()})`])()})`;
  };
  const onto = (kind, make) => () => {
    const known = places(kind, "constant");
    return known.length > 0 && make(random.pick(known));
  };
  let labels = 0;
  const simple = () => {
    const kind = random.pick(kinds);
    return random.first([
      [4, onto(kind, (it) => !it.endsWith("!") && `${it} = ${value(kind)};`)],
      [1, onto(kind, (it) => !it.endsWith("!") && `${it} = ${FRESH[kind]};`)],
      [3, onto("row", (it) => `${it}.push(3);`)],
      [1, onto("rows", (it) => `${it}.${random.pick(["push", "unshift"])}(${value("row")});`)],
      [1, onto("rows", (it) => onto("row", (to) => !to.endsWith("!") && `${to} = ${it}.pop()!;`)())],
      [1, onto("map", (it) => `${it}.set(0, ${value("row")});`)],
      [1, () => `n = ${value("row")}.length;`],
    ]);
  };
  const step = () =>
    `L${++labels}: atomic: { ${random.some(1, 2, () => random.pick(["", "", "if (flag) "]) + simple()).join(" ")} }`;
  const body = () =>
    random.some(1, 3, () => (random.chance(0.15) ? `L${++labels}: for (k = 0; k < 3; k++) ${step()}` : step()));
  const declared = (home, word, wrap = (it) => it) =>
    at(home).map(({ name, kind }) => `${word} ${name}: ${TYPES[kind]} = ${wrap(FRESH[kind])};`);
  const seen = at("variable").map(({ name }) => `equal(${name}, ${name})`);
  const operation = (name) => [
    `export function ${name}(flag: boolean, peer: Tid): void {`,
    ...["let k: Int = 0;", ...declared("variable", "let"), `invariant(() => ${seen.join(" && ")});`, ...body()],
    "}",
  ];
  return [
    'import { equal, invariant, local, self, tabulate, type Int, type Tid } from "steplocal";',
    "function same<T>(it: T): T { return it; }",
    "function twice(it: Int[]): Int[][] { const own = [...it]; return [own, own]; }",
    `class Box { first: Int = 0; ${declared("field", "").join(" ")} }`,
    ...["const box = new Box();", "let n: Int = 0;", ...declared("constant", "const"), ...declared("shared", "let")],
    ...[...declared("own", "let", (it) => `local(${it})`), ...operation("one"), ...operation("two")],
  ].join("\n");
}

test("without a warning, copies and references behave alike", { timeout: 60_000 + ROUNDS * 500 }, () => {
  const counts = { same: 0, exempt: 0, refused: 0 };
  for (let seed = 1; seed <= ROUNDS; seed++) {
    const text = program(seed);
    const { status, difference, diagnostics = [] } = examine(build, { "model.ts": text }, { seed });
    expect(difference, text).toBeUndefined();
    expect(
      diagnostics.filter(({ code }) => !/copied-not-shared|changes-an-alias/.test(code)),
      text,
    ).toEqual([]);
    counts[status]++;
  }
  expect(Math.min(counts.same, counts.exempt), JSON.stringify(counts)).toBeGreaterThan(ROUNDS / 10);
});
