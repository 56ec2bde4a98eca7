/**
 * The syntax that a model may use. A node is accepted if a form of its position matches it, and each of its children,
 * down to modifiers and tokens, stands in one of that form's parts. Nothing else is ever given a meaning.
 */
import { ts } from "./typescript.js";

const K = ts.SyntaxKind;

export type Position = keyof typeof OWN_FORMS;

interface Form {
  readonly kind: ts.SyntaxKind;
  /** The position of each property's nodes. */
  readonly parts: Readonly<Record<string, string>>;
  readonly when?: (node: never) => unknown;
}

function form<N extends ts.Node>(kind: ts.SyntaxKind, parts: Form["parts"] = {}, when?: (node: N) => unknown): Form {
  return { kind, parts, when };
}

function binary(token: ts.SyntaxKind, left = "expression", right = "expression"): Form {
  const parts = { left, operatorToken: "operator", right };
  return form(K.BinaryExpression, parts, (node: ts.BinaryExpression) => node.operatorToken.kind === token);
}

function unary(kind: ts.SyntaxKind, token: ts.SyntaxKind, operand = "expression"): Form {
  return form(kind, { operand }, (node: ts.PrefixUnaryExpression) => node.operator === token);
}

function variables(flag: ts.NodeFlags, declarations: string): Form {
  return form(K.VariableDeclarationList, { declarations }, (node) => (node.flags & ts.NodeFlags.BlockScoped) === flag);
}

const SIGNATURE = { name: "name", parameters: "parameter", type: "type" };
const FUNCTION = { ...SIGNATURE, modifiers: "export", typeParameters: "type parameter" };
const PARAMETER = { name: "binding", questionToken: "optional", type: "type" };
const VARIABLE = { name: "binding", exclamationToken: "definite", type: "type", initializer: "expression" };
const CALL = { expression: "expression", typeArguments: "type", arguments: "argument" };
const TYPE = { modifiers: "export", name: "name", typeParameters: "type parameter" };
const FROM = { exportClause: "exported", moduleSpecifier: "string" };

const OWN_FORMS = {
  module: {
    import: form(K.ImportDeclaration, { importClause: "import", moduleSpecifier: "string" }),
    "export *": form(K.ExportDeclaration, FROM, (node: ts.ExportDeclaration) => !node.exportClause),
    "export list": form(K.ExportDeclaration, FROM),
    variables: form(K.VariableStatement, { modifiers: "export", declarationList: "module variables" }),
    function: form(K.FunctionDeclaration, { ...FUNCTION, body: "block" }, (node: ts.FunctionDeclaration) => node.body),
    "uninterpreted function": form(
      K.FunctionDeclaration,
      { ...SIGNATURE, modifiers: "export" },
      (node: ts.FunctionDeclaration) => node.type && node.modifiers?.some(({ kind }) => kind === K.DeclareKeyword),
    ),
    class: form(
      K.ClassDeclaration,
      { modifiers: "export", name: "name", members: "member" },
      (node: ts.ClassDeclaration) => node.name && !node.modifiers?.some(({ kind }) => kind === K.DeclareKeyword),
    ),
    directive: form(K.ExpressionStatement, { expression: "effect" }, (node: ts.ExpressionStatement) =>
      ts.isCallExpression(node.expression),
    ),
  },
  declaration: {
    alias: form(K.TypeAliasDeclaration, { ...TYPE, type: "type" }),
    interface: form(K.InterfaceDeclaration, { ...TYPE, members: "field type", heritageClauses: "type" }),
    empty: form(K.EmptyStatement),
  },
  import: {
    values: form(K.ImportClause, { name: "name", namedBindings: "imported" }, (n: ts.ImportClause) => !n.phaseModifier),
    types: form(
      K.ImportClause,
      { name: "name", namedBindings: "imported" },
      (node: ts.ImportClause) => node.phaseModifier === K.TypeKeyword,
    ),
  },
  imported: {
    namespace: form(K.NamespaceImport, { name: "name" }),
    list: form(K.NamedImports, { elements: "imported" }),
    name: form(K.ImportSpecifier, { propertyName: "name", name: "name" }),
  },
  exported: {
    namespace: form(K.NamespaceExport, { name: "name" }),
    list: form(K.NamedExports, { elements: "exported" }),
    name: form(K.ExportSpecifier, { propertyName: "name", name: "name" }),
  },
  export: { export: form(K.ExportKeyword), default: form(K.DefaultKeyword), declare: form(K.DeclareKeyword) },
  "module variables": {
    let: variables(ts.NodeFlags.Let, "module variable"),
    const: variables(ts.NodeFlags.Const, "module variable"),
  },
  "module variable": { name: form(K.VariableDeclaration, { ...VARIABLE, name: "name", initializer: "argument" }) },

  member: {
    field: form(K.PropertyDeclaration, {
      ...{ ...VARIABLE, modifiers: "access", name: "member name", questionToken: "optional" },
    }),
    method: form(
      K.MethodDeclaration,
      { ...FUNCTION, modifiers: "access", name: "member name", body: "block" },
      (node: ts.MethodDeclaration) => node.body,
    ),
    constructor: form(
      K.Constructor,
      { modifiers: "access", parameters: "constructor parameter", body: "block" },
      (node: ts.ConstructorDeclaration) => node.body,
    ),
    semicolon: form(K.SemicolonClassElement),
  },
  access: {
    readonly: form(K.ReadonlyKeyword),
    public: form(K.PublicKeyword),
    protected: form(K.ProtectedKeyword),
    private: form(K.PrivateKeyword),
  },
  "member name": { private: form(K.PrivateIdentifier) },
  "type parameter": { name: form(K.TypeParameter, { name: "name", constraint: "type", default: "type" }) },
  parameter: { plain: form(K.Parameter, PARAMETER) },
  "constructor parameter": {
    field: form(K.Parameter, { ...PARAMETER, modifiers: "access" }, (node: ts.ParameterDeclaration) => node.modifiers),
  },
  binding: {
    array: form(K.ArrayBindingPattern, { elements: "bound part" }),
    object: form(K.ObjectBindingPattern, { elements: "bound part" }),
  },
  "bound part": { part: form(K.BindingElement, { propertyName: "key", name: "binding" }) },

  block: { block: form(K.Block, { statements: "statement" }) },
  statement: {
    variables: form(K.VariableStatement, { declarationList: "variables" }),
    effect: form(K.ExpressionStatement, { expression: "effect" }),
    label: form(K.LabeledStatement, { label: "name", statement: "statement" }),
    if: form(K.IfStatement, { expression: "expression", thenStatement: "statement", elseStatement: "statement" }),
    switch: form(K.SwitchStatement, { expression: "expression", caseBlock: "clause" }),
    while: form(K.WhileStatement, { expression: "expression", statement: "statement" }),
    do: form(K.DoStatement, { statement: "statement", expression: "expression" }),
    for: form(K.ForStatement, {
      ...{ initializer: "for", condition: "expression", incrementor: "effect", statement: "statement" },
    }),
    "for of": form(K.ForOfStatement, { initializer: "for of", expression: "expression", statement: "statement" }),
    break: form(K.BreakStatement, { label: "name" }),
    continue: form(K.ContinueStatement, { label: "name" }),
    return: form(K.ReturnStatement, { expression: "body" }),
    throw: form(K.ThrowStatement, { expression: "expression" }),
  },
  variables: { let: variables(ts.NodeFlags.Let, "variable"), const: variables(ts.NodeFlags.Const, "variable") },
  variable: { declaration: form(K.VariableDeclaration, VARIABLE) },
  clause: {
    list: form(K.CaseBlock, { clauses: "clause" }),
    case: form(K.CaseClause, { expression: "expression", statements: "statement" }),
    default: form(K.DefaultClause, { statements: "statement" }),
  },

  effect: {
    "=": binary(K.EqualsToken, "target"),
    "+=": binary(K.PlusEqualsToken),
    "-=": binary(K.MinusEqualsToken),
    "*=": binary(K.AsteriskEqualsToken),
    "%=": binary(K.PercentEqualsToken),
    ",": binary(K.CommaToken, "effect", "effect"),
    "++x": unary(K.PrefixUnaryExpression, K.PlusPlusToken),
    "--x": unary(K.PrefixUnaryExpression, K.MinusMinusToken),
    "x++": unary(K.PostfixUnaryExpression, K.PlusPlusToken),
    "x--": unary(K.PostfixUnaryExpression, K.MinusMinusToken),
  },
  target: {
    array: form(K.ArrayLiteralExpression, { elements: "target" }),
    object: form(K.ObjectLiteralExpression, { properties: "assigned field" }),
  },
  "assigned field": {
    named: form(K.PropertyAssignment, { name: "key", initializer: "target" }),
    shorthand: form(K.ShorthandPropertyAssignment, { name: "name" }),
  },
  place: {
    field: form(K.PropertyAccessExpression, { expression: "expression", name: "member name" }),
    element: form(K.ElementAccessExpression, { expression: "expression", argumentExpression: "expression" }),
    "x!": form(K.NonNullExpression, { expression: "expression" }),
  },
  call: { call: form(K.CallExpression, CALL), new: form(K.NewExpression, CALL) },
  expression: {
    true: form(K.TrueKeyword),
    false: form(K.FalseKeyword),
    null: form(K.NullKeyword),
    this: form(K.ThisKeyword),
    number: form(K.NumericLiteral),
    array: form(K.ArrayLiteralExpression, { elements: "item" }),
    object: form(K.ObjectLiteralExpression, { properties: "field" }),
    "?:": form(K.ConditionalExpression, {
      ...{ condition: "expression", questionToken: "operator", whenTrue: "expression" },
      ...{ colonToken: "operator", whenFalse: "expression" },
    }),
    "!": unary(K.PrefixUnaryExpression, K.ExclamationToken),
    "-x": unary(K.PrefixUnaryExpression, K.MinusToken),
    "+x": unary(K.PrefixUnaryExpression, K.PlusToken),
    "&&": binary(K.AmpersandAmpersandToken),
    "||": binary(K.BarBarToken),
    "??": binary(K.QuestionQuestionToken),
    "===": binary(K.EqualsEqualsEqualsToken),
    "!==": binary(K.ExclamationEqualsEqualsToken),
    "<": binary(K.LessThanToken),
    "<=": binary(K.LessThanEqualsToken),
    ">": binary(K.GreaterThanToken),
    ">=": binary(K.GreaterThanEqualsToken),
    "+": binary(K.PlusToken),
    "-": binary(K.MinusToken),
    "*": binary(K.AsteriskToken),
    "%": binary(K.PercentToken),
  },
  item: { spread: form(K.SpreadElement, { expression: "expression" }) },
  field: {
    named: form(K.PropertyAssignment, { name: "key", initializer: "expression" }),
    shorthand: form(K.ShorthandPropertyAssignment, { name: "name" }),
    spread: form(K.SpreadAssignment, { expression: "expression" }),
  },
  argument: {
    arrow: form(K.ArrowFunction, {
      ...{ ...SIGNATURE, typeParameters: "type parameter", equalsGreaterThanToken: "operator", body: "body" },
    }),
    function: form(K.FunctionExpression, { ...SIGNATURE, typeParameters: "type parameter", body: "block" }),
  },

  type: {
    boolean: form(K.BooleanKeyword),
    number: form(K.NumberKeyword),
    undefined: form(K.UndefinedKeyword),
    void: form(K.VoidKeyword),
    never: form(K.NeverKeyword),
    literal: form(K.LiteralType, { literal: "literal type" }),
    union: form(K.UnionType, { types: "type" }),
    array: form(K.ArrayType, { elementType: "type" }),
    tuple: form(K.TupleType, { elements: "type" }),
    "named item": form(K.NamedTupleMember, { name: "name", type: "type" }),
    record: form(K.TypeLiteral, { members: "field type" }),
    reference: form(K.TypeReference, { typeName: "type name", typeArguments: "type" }),
    readonly: form(K.TypeOperator, { type: "type" }, (n: ts.TypeOperatorNode) => n.operator === K.ReadonlyKeyword),
    parentheses: form(K.ParenthesizedType, { type: "type" }),
  },
  "literal type": { null: form(K.NullKeyword) },
  "field type": {
    field: form(
      K.PropertySignature,
      { modifiers: "access", name: "name", type: "type" },
      (node: ts.PropertySignature) => node.type,
    ),
  },
  "type name": { qualified: form(K.QualifiedName, { left: "type name", right: "name" }) },

  // JavaScript gives both of these names a meaning of its own.
  name: { name: form(K.Identifier, {}, (node: ts.Identifier) => node.text !== "this" && node.text !== "__proto__") },
  string: {
    quoted: form(K.StringLiteral, {}, (node: ts.StringLiteral) => node.text !== "__proto__"),
    template: form(K.NoSubstitutionTemplateLiteral, {}, (node: ts.StringLiteralLike) => node.text !== "__proto__"),
  },
  optional: { "?": form(K.QuestionToken) },
  definite: { "!": form(K.ExclamationToken) },
  hole: { hole: form(K.OmittedExpression) },
  /** They keep the position that they stand in. */
  parentheses: { parentheses: form(K.ParenthesizedExpression, { expression: "same" }) },
  key: {},
  body: {},
  for: {},
  "for of": {},
} satisfies Record<string, Record<string, Form>>;

/** Each position also takes the forms of these. */
const INCLUDES: Readonly<Partial<Record<Position, readonly Position[]>>> = {
  module: ["declaration"],
  statement: ["declaration", "block"],
  effect: ["call", "parentheses"],
  expression: ["place", "call", "string"],
  place: ["name", "parentheses"],
  target: ["place", "hole"],
  item: ["expression"],
  argument: ["expression"],
  body: ["block", "expression", "effect"],
  for: ["variables", "effect"],
  "for of": ["variables", "target"],
  binding: ["name"],
  "bound part": ["hole"],
  "constructor parameter": ["parameter"],
  "member name": ["name"],
  key: ["name", "string"],
  "literal type": ["string"],
  "type name": ["name"],
};

function formsAt(position: Position): [string, Form][] {
  const own = Object.entries<Form>(OWN_FORMS[position]).map(([name, it]): [string, Form] => [
    `${position}: ${name}`,
    it,
  ]);
  return [...own, ...(INCLUDES[position] ?? []).flatMap(formsAt)];
}

const TABLE = new Map((Object.keys(OWN_FORMS) as Position[]).map((position) => [position, formsAt(position)]));

export const FORMS: readonly string[] = [...new Set([...TABLE.values()].flat().map(([name]) => name))];

export interface Visitor {
  accepted?(name: string): void;
  /** `position` is absent if the parent's form has no part for the node. */
  refused?(node: ts.Node, position: Position | undefined): void;
  /** Types have no effect until they are used, so the reader matches each when it reads it. */
  readonly types: boolean;
}

export function match(node: ts.Node, position: Position, visitor: Visitor): void {
  if (!visitor.types && (position === "type" || position === "field type")) return;
  const found = TABLE.get(position)!.find(([, { kind, when }]) => kind === node.kind && (!when || when(node as never)));
  if (!found) return void visitor.refused?.(node, position);
  const [name, { parts }] = found;
  visitor.accepted?.(name);
  const positions = new Map<unknown, string>();
  for (const [key, part] of Object.entries(parts))
    for (const child of [node[key as keyof ts.Node]].flat()) positions.set(child, part === "same" ? position : part);
  ts.forEachChild(node, (child) => {
    const part = positions.get(child);
    if (!part) visitor.refused?.(child, undefined);
    else if (part !== "operator") match(child, part as Position, visitor);
  });
}
