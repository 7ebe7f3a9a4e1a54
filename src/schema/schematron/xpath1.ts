/** The bindings whose expressions are XPath 1.0, with the functions that XSLT 1.0 and EXSLT add. */
import { Fault } from "../../diagnostics/finding.ts";
import { tagged } from "../../diagnostics/wording.ts";
import type { Limits } from "../../resources/limits.ts";
import { NO_SOURCE } from "../../resources/source.ts";
import type { ElementView } from "../../tree/element-view.ts";
import { TreeNode } from "../../tree/node.ts";
import { type ExpressionText, type HasSpan, plainText } from "../../xpath/syntax/expression-text.ts";
import { Parser } from "../../xpath/syntax/parser.ts";
import { Unit } from "../../xpath/v1/code.ts";
import {
  type CallContext,
  checkNames,
  type FunctionDefinition,
  type Library,
  library,
  type StaticContext,
} from "../../xpath/v1/context.ts";
import { Generator } from "../../xpath/v1/generator.ts";
import { inDocumentOrder, type NodeSet } from "../../xpath/v1/node-sets.ts";
import { compilePattern, toPattern } from "../../xpath/v1/patterns.ts";
import { asString, isNodeSet, type Value } from "../../xpath/v1/values.ts";
import { DEFAULT_DECIMAL_FORMAT, formatNumber } from "../../xslt/v1/format-number.ts";
import { builtInFunction, builtInNames } from "../../xslt/v1/functions.ts";
import { resolveName } from "../../xslt/v1/names.ts";
import type { SchemaParameter } from "../parameters.ts";
import { type Elements, withRole } from "./elements.ts";
import {
  type Assertion,
  type AtNode,
  lazily,
  type NodePattern,
  type Query,
  type QueryBinding,
  type Scope,
  type Text,
  type Variable,
} from "./model.ts";
import type { Validation } from "./validation.ts";
import { StringKeys } from "./xpath1-keys.ts";

type Call = CallContext<Validation>;

function stringsOf(value: Value): string[] {
  return isNodeSet(value) ? value.map((node) => node.value) : [asString(value)];
}

/** A reference that is a node may read only what that node's document may. */
function document({ run, site: { expressionText } }: Call, references: Value, bases?: NodeSet): NodeSet {
  const roots = (isNodeSet(references) ? references : stringsOf(references)).map((reference) => {
    const node = typeof reference === "string" || reference.tree.source === NO_SOURCE ? undefined : reference;
    const from = bases?.[0] ?? node;
    return run.document({
      href: typeof reference === "string" ? reference : reference.value,
      baseUri: from?.tree.baseUri(from.index) || expressionText.baseUri,
      span: node?.span ?? expressionText.span,
    });
  });
  return inDocumentOrder(roots);
}

/** The functions of XSLT that need a run. */
const OWN_FUNCTIONS = library({
  "node-set document(object, node-set?)": { call: document, contextual: true },
  "string format-number(number, string)": {
    call: ({ site }: Call, number: number, pattern: string) =>
      formatNumber(number, pattern, DEFAULT_DECIMAL_FORMAT, site),
    contextual: true,
  },
  "boolean function-available(string)": {
    call: ({ site }: Call, text: string) => {
      const { uri, local } = resolveName(text, site.expressionText.namespaces, () => site.span);
      return findFunction(uri, local) !== undefined;
    },
    contextual: true,
  },
  "string generate-id(node?)": {
    call: ({ run }: Call, node?: TreeNode) => (node ? run.identify(node) : ""),
    contextual: true,
    defaultsToContext: true,
  },
});

/** The other functions of XSLT and EXSLT ask nothing of a run that a validation lacks, except those that generate code. */
function findFunction(uri: string, local: string): FunctionDefinition | undefined {
  const definition = builtInFunction(uri, local);
  if (uri !== "") return definition?.inline ? undefined : definition;
  return OWN_FUNCTIONS.get(local) ?? definition;
}

function needsLaterBinding({ name, span }: ElementView): never {
  throw new Fault({
    code: "schematron/unsupported",
    message: `this ${tagged(name.qualified)} needs XSLT 2.0`,
    help: 'give the schema queryBinding="xslt2"',
    span,
  });
}

function atNode<T>(unit: Unit, body: string): AtNode<T> {
  return unit.link(`function(r,n){const c=n,p=1,s=1;${body}}`);
}

export class Xpath1Binding implements QueryBinding {
  readonly prefixes = new Map<string, string>();
  private readonly keys = new StringKeys();
  private readonly keyFunction: Library = library({
    "node-set key(string, object)": {
      call: ({ run, site, node }: Call, name: string, value: Value) =>
        this.keys.find(run, name, stringsOf(value), node, site),
      contextual: true,
    },
  });

  constructor(
    private readonly elements: Elements,
    private readonly limits: Limits,
  ) {}

  declare(content: readonly ElementView[]): void {
    withRole(content, "xsl:function").forEach(needsLaterBinding);
    for (const { name, span } of withRole(content, "xsl:template", "xsl:decimal-format", "xsl:accumulator"))
      this.elements.unread.warn({ message: `${tagged(name.qualified)} in <schema> is ignored`, span });
  }

  query(expressionText: ExpressionText, scope: Scope): Query {
    const syntax = new Parser(expressionText, this.limits).parse();
    checkNames(syntax, expressionText, this.contextOf(scope), () => false);
    return { syntax, expressionText };
  }

  pattern(expressionText: ExpressionText, scope: Scope): NodePattern {
    const tests = toPattern(this.query(expressionText, scope).syntax.root, expressionText);
    const compile = (): AtNode<boolean> => {
      const unit = new Unit();
      return compilePattern(new Generator(unit, expressionText, this.contextOf(scope, unit)), tests);
    };
    return { tests, matches: lazily(compile) };
  }

  constructed(element: ElementView): never {
    return needsLaterBinding(element);
  }

  key(element: ElementView, match: ExpressionText, use: ExpressionText | undefined, scope: Scope): void {
    if (use === undefined || element.get("collation") !== undefined || element.get("composite") !== undefined)
      needsLaterBinding(element);
    const { text, namespaces, span } = this.elements.expressionText(element, "name");
    const query = this.query(use, scope);
    const key = { match: this.pattern(match, scope), use: lazily(() => this.compileStrings(query, scope)) };
    this.keys.add(resolveName(text.trim(), namespaces, () => span).expanded, key);
  }

  supplied({ name, value, isExpression }: SchemaParameter, element: ElementView, scope: Scope): AtNode<unknown> {
    if (!isExpression) return () => value;
    const text = plainText(value, `<--param ${name}>`, this.elements.scopeOf(element));
    return this.compileValue(this.query(text, scope), element, scope);
  }

  compileValue(value: Variable["value"], _site: HasSpan, scope: Scope): AtNode<Value> {
    const unit = new Unit();
    return atNode(unit, `return ${codeFor("object", value, unit, this.contextOf(scope, unit))}`);
  }

  compileStrings(query: Query, scope: Scope): AtNode<string[]> {
    const evaluate = this.compileValue(query, query.expressionText, scope);
    return (run, node) => stringsOf(evaluate(run, node));
  }

  compileRule(steps: readonly (Variable | Assertion)[], _site: HasSpan, scope: Scope): AtNode<unknown> {
    const unit = new Unit();
    const locals = new Map<number, string>();
    const context = this.contextOf(scope, unit, locals);
    const statements = steps.map((step, i) => {
      if (step.kind !== "let") return codeForAssertion(step, unit, context);
      const value = codeFor("object", step.value, unit, context);
      locals.set(step.name, `g${i}()`);
      return `let v${i};const g${i}=()=>v${i}??=${value};`;
    });
    return atNode(unit, statements.join(""));
  }

  /** `locals` has the code of a rule's variables. Without a `unit`, the context serves only to check names. */
  private contextOf(scope: Scope, unit?: Unit, locals?: ReadonlyMap<number, string>): StaticContext {
    return {
      variable(name) {
        const local = locals?.get(name);
        if (local !== undefined) return { js: local, type: "object", isLazy: true };
        const global = scope.variable(name);
        return global && { js: `r.global(${unit?.ref(global)})`, type: "object" };
      },
      variableNames: scope.variableNames,
      function: (uri, local) => (uri === "" ? this.keyFunction.get(local) : undefined) ?? findFunction(uri, local),
      functionNames: (uri) => builtInNames(uri).filter((local) => findFunction(uri, local)),
    };
  }
}

function codeFor(
  type: "object" | "boolean" | "string",
  value: Variable["value"],
  unit: Unit,
  context: StaticContext,
): string {
  if (value instanceof TreeNode) return unit.ref([value]);
  const { syntax, expressionText } = value as Query;
  return new Generator(unit, expressionText, context).as(type, syntax.root);
}

function codeForText(text: Text, unit: Unit, context: StaticContext): string {
  const parts = text.map((part) => {
    if (part === null) return '(n.name?.qualified??"")';
    return typeof part === "string" ? unit.ref(part) : codeFor("string", part, unit, context);
  });
  return parts.join("+") || '""';
}

/** An error in one assertion does not stop the next. */
function codeForAssertion(assertion: Assertion, unit: Unit, context: StaticContext): string {
  const test = `${assertion.kind === "assert" ? "!" : ""}${codeFor("boolean", assertion.test, unit, context)}`;
  const texts = [assertion, ...assertion.details].map(({ text }) => codeForText(text, unit, context));
  const subject = assertion.subject ? codeFor("object", assertion.subject, unit, context) : "n";
  const own = unit.ref(assertion);
  return `try{if(${test})r.found(${own},n,${subject},[${texts}])}catch(e){r.failed(${own},n,e)}`;
}
