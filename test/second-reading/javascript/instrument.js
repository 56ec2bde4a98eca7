// A model's text as JavaScript. Its structure stays: a variable holds a cell, a label becomes a `yield`, and each read
// or write goes through the `value` of a place. `$` is the machine, `$n` the syntax nodes and `$f` the running call.
import ts from "typescript";
import { exportsOf, importOf } from "./modules.js";
import { AT_LABELS, enclosingFunction, isFunction, isStepLabel, unwrapped } from "./names.js";

const K = ts.SyntaxKind;
const MARKS = ["local", "ghost", "persistent", "volatile"];
/** The words whose first argument is a place, and for others the argument that is not evaluated on the spot. */
const TAKES_PLACE = ["cas", "assign", "resolve"];
const LAZY = { old: 0, of: 1, remaining: 0 };
const NUMERIC = ["+", "-", "*", "%", "<", "<=", ">", ">="];
const has = (node, kind) => node.modifiers?.some((modifier) => modifier.kind === kind);

class Instrumenter {
  constructor(names) {
    this.names = names;
    this.ids = new Map(names.nodes.map((node, i) => [node, i]));
  }

  site(node) {
    return `$n[${this.ids.get(node)}]`;
  }

  /** The node's own text around its translated children. */
  around(node) {
    const { text } = node.getSourceFile();
    let [made, from] = ["", node.getStart()];
    ts.forEachChild(node, (child) => {
      made += text.slice(from, child.getStart()) + this.emit(child);
      from = child.end;
    });
    return made + text.slice(from, node.end);
  }

  emit(node) {
    if (this.isPlace(node)) return `${this.place(node)}.value`;
    if (isFunction(node)) return this.function(node);
    if (ts.isAsExpression(node) || ts.isSatisfiesExpression(node)) return this.emit(node.expression);
    return this.statement(node) ?? this.expression(node) ?? this.around(node);
  }

  // Places

  isPlace(node) {
    if (ts.isCallExpression(node))
      return (
        ts.isPropertyAccessExpression(node.expression) &&
        !this.names.wordCalled(node) &&
        !this.names.procedureCalled(node)
      );
    return [
      K.Identifier,
      K.ThisKeyword,
      K.PropertyAccessExpression,
      K.ElementAccessExpression,
      K.NonNullExpression,
    ].includes(node.kind);
  }

  place(given) {
    const node = unwrapped(given);
    if (!this.isPlace(node)) return `$.place(${this.emit(node)})`;
    if (node.kind === K.ThisKeyword) return enclosingFunction(node) ? "$this" : "$.place(this)";
    if (this.names.wordOf(node) === "self") return "$.place($.words.self())";
    if (ts.isIdentifier(node))
      return this.isCopyInView(node) ? `$.copied(${this.site(node)}, ${node.text})` : `$.place(${node.text})`;
    if (ts.isNonNullExpression(node)) return `${this.place(node.expression)}.present()`;
    if (ts.isCallExpression(node)) return this.method(node);
    if (node.name && ts.isPrivateIdentifier(node.name))
      return `${this.place(node.expression)}.open().target.${node.name.text}`;
    const key = node.name ? JSON.stringify(node.name.text) : this.emit(node.argumentExpression);
    if (node.questionDotToken) return `$.place(${this.place(node.expression)}.openIfPresent()?.part(${key}))`;
    return `${this.place(node.expression)}.open().part(${key})`;
  }

  /** Whether a definition's variable stands inside `old` or `of`, and not merely to pick an entry. */
  isCopyInView(name) {
    const declaration = this.names.declarationOf(name);
    const owner = declaration && enclosingFunction(declaration);
    if (!owner || this.names.isLabelled(owner)) return false;
    for (let node = name; node !== owner; node = node.parent) {
      const word = this.names.wordCalled(node.parent);
      if (word === "old" || word === "of") return node === node.parent.arguments.at(-1);
      if (node.parent.argumentExpression === node || (!word && node.parent.arguments?.includes(node))) return false;
    }
    return false;
  }

  method(call) {
    const { expression, name } = call.expression;
    const receiver = `${this.place(expression)}.open()`;
    if (ts.isPrivateIdentifier(name)) return `$.place(${receiver}.target.${name.text}(${this.arguments(call)}))`;
    return `${receiver}.call(${JSON.stringify(name.text)}, [${this.arguments(call)}])`;
  }

  arguments(call) {
    return [...(call.arguments ?? []).map((it) => this.emit(it)), `...$.calling(${this.site(call)}, $f)`].join(", ");
  }

  // Expressions

  test(node) {
    return `$.boolean(${this.emit(node)})`;
  }

  expression(node) {
    switch (node.kind) {
      case K.CallExpression:
        return this.call(node);
      case K.NewExpression:
        return `$.made(new (${this.emit(node.expression)})(${this.arguments(node)}))`;
      case K.BinaryExpression:
        return this.binary(node);
      case K.ConditionalExpression:
        return `(${this.test(node.condition)} ? ${this.emit(node.whenTrue)} : ${this.emit(node.whenFalse)})`;
      case K.PrefixUnaryExpression:
        if (node.operator === K.ExclamationToken) return `!${this.test(node.operand)}`;
        if (node.operator !== K.MinusToken && node.operator !== K.PlusToken) return undefined;
        return `(${ts.tokenToString(node.operator)}$.number(${this.emit(node.operand)}))`;
      case K.ArrayLiteralExpression:
      case K.ObjectLiteralExpression:
        return `$.built(${this.around(node)})`;
      case K.SpreadElement:
      case K.SpreadAssignment:
        return `...$.spread(${this.emit(node.expression)})`;
      case K.PropertyAssignment:
        return `${ts.isIdentifier(node.name) ? node.name.text : this.emit(node.name)}: ${this.emit(node.initializer)}`;
      case K.ShorthandPropertyAssignment:
        return `${node.name.text}: ${this.emit(node.name)}`;
      default:
        return undefined;
    }
  }

  binary({ left, operatorToken, right }) {
    const operator = operatorToken.getText();
    if (operator === "&&" || operator === "||") return `(${this.test(left)} ${operator} ${this.test(right)})`;
    if (operator === "=") return this.assignment(left, this.emit(right));
    const [a, b] = [this.emit(left), this.emit(right)];
    if (operator === "===" || operator === "!==") return `${operator === "===" ? "" : "!"}$.same(${a}, ${b})`;
    if (operator === "??") return `($.plain(${a}) ?? ${b})`;
    if (NUMERIC.includes(operator)) return `$.computed($.number(${a}) ${operator} $.number(${b}))`;
    if (NUMERIC.includes(operator.slice(0, -1))) return `(${this.place(left)}.number ${operator} $.number(${b}))`;
    return `(${a} ${operator} ${b})`;
  }

  call(node) {
    const word = this.names.wordCalled(node);
    const given = node.arguments;
    if (word === "implies") return `($.use("implies"), !${this.test(given[0])} || ${this.test(given[1])})`;
    if (word === "hint") return `$.use("hint")`;
    if (word) {
      const asPlace = (i) =>
        MARKS.includes(word) ? ts.isExpressionStatement(node.parent) : i === 0 && TAKES_PLACE.includes(word);
      const args = given.map((it, i) =>
        asPlace(i) ? this.place(it) : `${LAZY[word] === i ? "() => " : ""}${this.emit(it)}`,
      );
      return `$.word("${word}", ${this.site(node)}, $f, [${args.join(", ")}])`;
    }
    const call = ts.isPropertyAccessExpression(node.expression)
      ? `${this.method(node)}.value`
      : `(${this.emit(node.expression)})(${this.arguments(node)})`;
    return this.names.procedureCalled(node) ? `(yield* ${call})` : call;
  }

  // Patterns

  /** The keys that a pattern reads, each with what is read from it in turn. It is null if the pattern may find nothing. */
  shape(pattern) {
    const parts = pattern.elements ?? pattern.properties;
    if (!parts) return null;
    const loose = (it) =>
      it.dotDotDotToken || ts.isBindingElement(it)
        ? it.dotDotDotToken || it.initializer
        : ts.isSpreadElement(it) || ts.isSpreadAssignment(it) || ts.isBinaryExpression(it);
    if (parts.some(loose)) return null;
    const isList = ts.isArrayBindingPattern(pattern) || ts.isArrayLiteralExpression(pattern);
    const inner = (it) => (ts.isBindingElement(it) ? it.name : ts.isPropertyAssignment(it) ? it.initializer : it);
    return Object.fromEntries(
      parts.flatMap((it, i) =>
        ts.isOmittedExpression(it) ? [] : [[isList ? i : (it.propertyName ?? it.name).text, this.shape(inner(it))]],
      ),
    );
  }

  assignment(target, value) {
    const pattern = (node) => {
      if (ts.isArrayLiteralExpression(node)) return `[${node.elements.map(pattern).join(", ")}]`;
      if (ts.isObjectLiteralExpression(node)) return `{ ${node.properties.map(pattern).join(", ")} }`;
      if (ts.isPropertyAssignment(node)) return `${node.name.getText()}: ${pattern(node.initializer)}`;
      if (ts.isSpreadElement(node)) return `...${pattern(node.expression)}`;
      if (ts.isBinaryExpression(node)) return `${pattern(node.left)} = ${this.emit(node.right)}`;
      return this.emit(node);
    };
    return `(${pattern(target)} = $.taken(${value}, ${JSON.stringify(this.shape(target))}))`;
  }

  /** Declarators that give the names of a variable or parameter their cells. */
  bind(declaration, value, marks = []) {
    const cell = (it, held) =>
      `${it.name.text} = $.variable(${this.site(it)}, $f, ${JSON.stringify(marks)}, $.mark(), ${held})`;
    if (ts.isIdentifier(declaration.name)) return cell(declaration, value);
    const named = [];
    const pattern = (node) => {
      if (ts.isOmittedExpression(node)) return "";
      if (ts.isArrayBindingPattern(node)) return `[${node.elements.map(pattern).join(", ")}]`;
      if (ts.isObjectBindingPattern(node)) return `{ ${node.elements.map(pattern).join(", ")} }`;
      const keyed = ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken;
      const key = keyed ? `${(node.propertyName ?? node.name).getText()}: ` : node.dotDotDotToken ? "..." : "";
      if (ts.isIdentifier(node.name)) named.push(node);
      const name = ts.isIdentifier(node.name) ? `${node.name.text}$` : pattern(node.name);
      return `${key}${name}${node.initializer ? ` = ${this.emit(node.initializer)}` : ""}`;
    };
    const whole = `$.taken($.given(${this.site(declaration)}, $f, ${value}), ${JSON.stringify(this.shape(declaration.name))})`;
    return [`${pattern(declaration.name)} = ${whole}`, ...named.map((it) => cell(it, `${it.name.text}$`))].join(", ");
  }

  // Declarations

  /** A declaration's initial value, and the words such as `ghost` around it. */
  initial(declaration) {
    const marks = [];
    let node = unwrapped(declaration.initializer);
    for (; MARKS.includes(this.names.wordCalled(node)); node = unwrapped(node.arguments[0]))
      marks.push(this.names.wordCalled(node));
    if (this.names.wordCalled(node) === "prophecy") marks.push("ghost");
    return [node ? this.emit(node) : `$.unset(${this.site(declaration)}, $f)`, marks];
  }

  variables(list) {
    const declarators = list.declarations.map((declaration) => {
      const [value, marks] = this.initial(declaration);
      if (enclosingFunction(list) || !ts.isIdentifier(declaration.name)) return this.bind(declaration, value, marks);
      return `${declaration.name.text} = $.state(${this.site(declaration)}, ${JSON.stringify(marks)}, () => ${value})`;
    });
    return `${list.flags & ts.NodeFlags.BlockScoped ? "const" : "var"} ${declarators.join(", ")}`;
  }

  modifiers(node) {
    return has(node, K.StaticKeyword) ? "static " : "";
  }

  function(node) {
    const star = this.names.isLabelled(node) ? "*" : "";
    const name = node.name?.text ?? "";
    const isMember = ts.isClassElement(node);
    const parameters = node.parameters.map((it, i) => {
      const given = it.dotDotDotToken ? `$args.slice(${i})` : `$args[${i}]`;
      const bound = `const ${this.bind(it, it.initializer ? `${given} === undefined ? ${this.emit(it.initializer)} : ${given}` : given)};`;
      if (!ts.isParameterPropertyDeclaration(it, node)) return bound;
      return `${bound} this.${it.name.text} = $.field(this, ${this.site(it)}, [], () => ${it.name.text}.value);`;
    });
    // Annotations speak of the whole function, wherever in it they stand.
    const isAnnotation = (it) => [...AT_LABELS, "rely"].includes(this.names.wordCalled(it.expression));
    const statements = node.body.statements?.toSorted((a, b) => isAnnotation(b) - isAnnotation(a));
    const body = `{
      const $f = $.enter(${this.site(node)}, $outer${this.depth(node)});
      const $outer${this.depth(node) + 1} = $f;
      try {
        ${isMember ? `const $this = $.receiver($f, this);` : ""}
        ${parameters.join("\n")}
        ${statements?.map((it) => this.emit(it)).join("\n") ?? ""}
        return $.result($f, ${statements ? "undefined" : this.emit(node.body)});
      } finally { $.leave($f); }
    }`;
    if (ts.isConstructorDeclaration(node)) return `constructor(...$args) ${body}`;
    if (ts.isGetAccessor(node)) return `get ${name}() ${body}`;
    if (isMember) return `${this.modifiers(node)}${star}${name}(...$args) ${body}`;
    if (ts.isFunctionDeclaration(node)) return `function${star} ${name || "$default"}(...$args) ${body}`;
    return `$.defined(${this.site(node)}, function${star} (...$args) ${body})`;
  }

  /** How many functions enclose the node. */
  depth(node) {
    const outer = enclosingFunction(node);
    return outer ? this.depth(outer) + 1 : 0;
  }

  // Statements

  statement(node) {
    switch (node.kind) {
      case K.ImportDeclaration:
        return importOf(node);
      case K.ExportAssignment:
        return `exports.default = ${this.emit(node.expression)};`;
      case K.ModuleDeclaration:
      case K.ExportDeclaration:
      case K.TypeAliasDeclaration:
      case K.InterfaceDeclaration:
        return ";";
      case K.BreakStatement:
      case K.ContinueStatement:
        return node.getText();
      case K.FunctionDeclaration:
        if (!has(node, K.DeclareKeyword)) return "";
        return `function ${node.name.text}(...$args) { return $.uninterpreted(${this.site(node)}, $args); }`;
      case K.ClassDeclaration: {
        const members = node.members.map((member) => this.emit(member)).join("\n");
        const base = node.heritageClauses?.map((it) => it.getText()).join(" ") ?? "";
        return `class ${node.name.text} ${base} { $ = $.allocate(this, ${this.site(node)});\n${members}\n}`;
      }
      case K.PropertyDeclaration: {
        const [value, marks] = this.initial(node);
        return `${this.modifiers(node)}${node.name.getText()} = $.field(this, ${this.site(node)}, ${JSON.stringify(marks)}, () => ${value});`;
      }
      case K.VariableStatement:
        return `${this.variables(node.declarationList)};`;
      case K.VariableDeclarationList:
        return this.variables(node);
      case K.ReturnStatement:
        return `return $.result($f, ${node.expression ? this.emit(node.expression) : "undefined"});`;
      case K.LabeledStatement:
        return this.labelled(node);
      case K.ExpressionStatement:
        return this.counted(`${this.emit(node.expression)};`);
      case K.IfStatement: {
        const otherwise = node.elseStatement ? ` else { ${this.emit(node.elseStatement)} }` : "";
        return this.counted(
          `if ($.branch($mark, ${this.emit(node.expression)})) { ${this.emit(node.thenStatement)} }${otherwise}`,
        );
      }
      case K.SwitchStatement:
        return this.counted(`switch ($.key(${this.emit(node.expression)})) ${this.emit(node.caseBlock)}`);
      case K.CaseClause:
        return `case $.key(${this.emit(node.expression)}): ${node.statements.map((it) => this.emit(it)).join("\n")}`;
      default:
        return ts.isIterationStatement(node, false) ? this.loop(node, "", "undefined") : undefined;
    }
  }

  /** The reads of a statement are accesses only if it does something real. */
  counted(text) {
    return `{ const $mark = $.mark(); ${text} $.settle($mark); }`;
  }

  labelled(node) {
    const [label, pause] = [`${node.label.text}: `, `(yield ${this.site(node)})`];
    if (!isStepLabel(node))
      return `{ const $mark = $.mark(); try { ${label}{ ${this.emit(node.statement)} } } finally { $.asOneAccess($mark); } }`;
    if (ts.isIterationStatement(node.statement, false)) return this.loop(node.statement, label, pause);
    return `{ ${pause}; ${label}{ ${this.emit(node.statement)} } }`;
  }

  loop(node, label, pause) {
    const body = this.emit(node.statement);
    const optional = (part) => (part ? this.emit(part) : "");
    if (ts.isDoStatement(node)) return `${label}do { ${pause}; ${body} } while (${this.test(node.expression)});`;
    if (ts.isWhileStatement(node)) return `${label}while (${pause}, ${this.test(node.expression)}) { ${body} }`;
    if (ts.isForStatement(node)) {
      const test = node.condition ? this.test(node.condition) : "true";
      return `${label}for (${optional(node.initializer)}; ${pause}, ${test}; ${optional(node.incrementor)}) { ${body} }`;
    }
    const take = ts.isVariableDeclarationList(node.initializer)
      ? `const ${this.bind(node.initializer.declarations[0], "$loop.item")}`
      : this.assignment(node.initializer, "$loop.item");
    return `{ const $loop = $.iterate(${this.site(node)}, $f, ${this.emit(node.expression)});
      ${label}while (${pause}, $loop.next()) { ${take}; ${body} } }`;
  }
}

/** Each module as a function of `($, $n, require, exports, Set, Map, Array, Math)`. */
export function instrument(names) {
  const instrumenter = new Instrumenter(names);
  const modules = [...names.sources].map(([file, source]) => {
    const statements = [
      ...source.statements.map((it) => instrumenter.emit(it)),
      ...source.statements.flatMap(exportsOf),
    ];
    const text = ['"use strict"; const $f = undefined, $outer0 = undefined;', ...statements].join("\n");
    return [file, new Function("$", "$n", "require", "exports", "Set", "Map", "Array", "Math", text)];
  });
  return new Map(modules);
}
