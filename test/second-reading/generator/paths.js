// Variables and their parts: `xs[i].a`, `m.get(k)`, `node!.next`.
import { MANY } from "./context.js";
import { expression, keyFor } from "./expressions.js";
import { INT, isScalar, NAT, option } from "./types.js";

/** The ways into a value of a type, each as the `type` that it leads to and the `text` to append. */
function stepsInto(type, c) {
  const field = ([name, part]) => ({
    type: part,
    fixed: type.readonly,
    text: () => (type.kind === "tuple" ? `[${name}]` : `.${name}`),
  });
  switch (type.kind) {
    case "option":
      return [{ type: type.item, fixed: true, risk: 1, text: () => "!" }];
    case "list":
      return [
        { type: type.item, fixed: type.readonly, risk: 0.25, text: (inner) => `[${index(inner)}]` },
        { type: NAT, fixed: true, text: () => ".length" },
      ];
    case "map": {
      const found =
        type.entry.kind !== "option"
          ? option(type.entry, "undefined")
          : type.entry.absent === "undefined" && type.entry;
      return found ? [{ type: found, fixed: true, text: (inner) => `.get(${keyFor(type.key, inner)})` }] : [];
    }
    case "total":
      return [{ type: type.entry, text: (inner) => `[${expression(type.key, inner, 0)}]` }];
    case "table":
      return [{ type: type.entry, fixed: true, text: (inner) => `.get(${expression(type.key, inner, 0)})` }];
    case "class":
      return type.members
        .filter((it) => c.state && (!it.hidden || c.self === type) && (c.ghosts || !it.ghost))
        .map(({ name, type, ghost, fixed }) => ({ type, ghost, fixed, heap: true, text: () => `.${name}` }));
    default:
      return Object.entries(type.fields ?? {}).map(field);
  }
}

export function index(c) {
  const { random } = c.model;
  if (c.effects && c.model.impure && c.calls > 0 && random.chance(0.5)) return `${expression(NAT, c, 1)} % 2`;
  if (random.chance(c.mode === "formula" ? 0.5 : c.model.risk)) return expression(INT, c, random.below(2));
  return random.pick(c.mode === "formula" ? ["0", "1", "2"] : ["0", "0", "0", "1"]);
}

/** `cost` counts the accesses on the way, and `through` says that the way leads through a ghost to an object. */
function routesFrom(route, c, dares, found) {
  found.push(route);
  for (const step of route.steps.length < 3 ? stepsInto(route.type, c) : []) {
    const ghost = route.ghost || step.ghost;
    const borrowed = step.heap ? step.fixed : route.borrowed;
    const next = {
      root: route.root,
      type: step.type,
      steps: [...route.steps, step],
      ghost,
      borrowed,
      fixed: step.fixed || borrowed,
      shared: step.heap ? !ghost : route.shared,
      cost: route.cost + (step.heap && route.shared ? 1 : 0),
      through: route.through || (step.heap && route.ghost),
    };
    if (dares(step.risk ?? 0)) routesFrom(next, c, dares, found);
  }
}

/**
 * A place that passes `test`, with its `text` and `type`. It is paid for as one access, or as many if it is to be used
 * `whole` and is no scalar.
 */
export function path(c, test, whole = true) {
  const { random } = c.model;
  const costOf = ({ cost, shared, type }) => cost + (shared ? (whole && !isScalar(type) ? MANY : 1) : 0);
  const boldness = c.mode === "formula" ? 1 : c.model.risk / random.fraction();
  const dares = (risk) => risk <= boldness;
  const routes = [];
  for (const root of c.readable) {
    const { type, ghost, borrowed, fixed, imported } = root;
    routesFrom(
      { root, type, steps: [], ghost, borrowed, fixed, imported, shared: root.shared && !ghost, cost: 0 },
      c,
      dares,
      routes,
    );
  }
  const weight = ({ steps, root }) =>
    0.8 ** steps.length * (root.near || root.busy ? 4 : 1) * (c.favours?.(root) ? 30 : 1);
  const take = (route) => {
    if (!c.spend(costOf(route))) return undefined;
    // What is inside brackets has few variables, so that paths do not nest without end.
    const inner = c.with({
      variables: c.nested ? c.variables.filter(({ type }) => isScalar(type) && type.kind !== "class") : c.variables,
      nested: true,
    });
    return { ...route, text: route.root.text + route.steps.map((step) => step.text(inner)).join("") };
  };
  return random.first(routes.filter(test).map((route) => [weight(route), () => take(route)]));
}

/** A place that the code may assign, or change in place. */
export function target(c, test, inPlace = false) {
  const allowed = (route) =>
    Boolean(route.ghost) === Boolean(c.ghostCode) &&
    !route.through &&
    (inPlace ? !route.type.readonly && (!route.borrowed || c.aliases) : !route.fixed) &&
    (!c.owns || c.owns(route));
  return path(c.with({ ghosts: c.ghostCode }), (route) => allowed(route) && test(route), !inPlace);
}
