/** The bindings whose expressions are XPath 1.0, with the functions that XSLT 1.0 and EXSLT add. */
import { Fault } from "../../diagnostics/finding.ts";
import { tagged } from "../../diagnostics/wording.ts";
import type { Limits } from "../../resources/limits.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { TreeNode } from "../../tree/node.ts";
import { type ExpressionText, plainText } from "../../xpath/syntax/expression-text.ts";
import { Parser } from "../../xpath/syntax/parser.ts";
import { Unit } from "../../xpath/v1/code.ts";
import {
  type CallContext,
  checkNames,
  type FunctionDefinition,
  library,
  type StaticContext,
} from "../../xpath/v1/context.ts";
import { Generator } from "../../xpath/v1/generator.ts";
import type { NodeSet } from "../../xpath/v1/node-sets.ts";
import { compilePattern, toPattern } from "../../xpath/v1/patterns.ts";
import { asString, isNodeSet, type Value } from "../../xpath/v1/values.ts";
import { DEFAULT_DECIMAL_FORMAT, formatNumber } from "../../xslt/v1/format-number.ts";
import { builtInFunction, builtInNames } from "../../xslt/v1/functions.ts";
import { resolveName } from "../../xslt/v1/names.ts";
import type { Elements } from "./elements.ts";
import { generateQuery, lazily } from "./generate.ts";
import type { Query, QueryBinding, Scope } from "./model.ts";
import type { Validation } from "./validation.ts";

type Call = CallContext<Validation>;

function stringsOf(value: Value): string[] {
  return isNodeSet(value) ? value.map((node) => node.value) : [asString(value)];
}

/** The functions of XSLT that need a run. */
const OWN_FUNCTIONS = library({
  "node-set document(object, node-set?)": {
    call: ({ run, site }: Call, references: Value, bases?: NodeSet) =>
      run.documentsAt(isNodeSet(references) ? references : stringsOf(references), bases?.[0], site),
    contextual: true,
  },
  "node-set key(string, object)": {
    call: ({ run, site, node }: Call, name: string, value: Value) => run.keyed(name, stringsOf(value), node, site),
    contextual: true,
  },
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

function contextOf(scope: Scope): StaticContext {
  return {
    ...scope,
    function: findFunction,
    functionNames: (uri) => builtInNames(uri).filter((local) => findFunction(uri, local)),
  };
}

function needsLaterBinding({ name, span }: ElementView): never {
  throw new Fault({
    code: "schematron/unsupported",
    message: `this ${tagged(name.qualified)} needs XSLT 2.0`,
    help: 'give the schema queryBinding="xslt2"',
    span,
  });
}

export function xpath1Binding(elements: Elements, limits: Limits): QueryBinding {
  function query(expressionText: ExpressionText, scope: Scope): Query {
    const syntax = new Parser(expressionText, limits).parse();
    checkNames(syntax, expressionText, contextOf(scope), () => false);
    return { root: syntax.root, expressionText };
  }
  return {
    prefixes: new Map(),
    query,
    pattern(expressionText, scope) {
      const tests = toPattern(query(expressionText, scope).root, expressionText);
      return {
        tests,
        matches: lazily(() => compilePattern(new Generator(new Unit(), expressionText, contextOf(scope)), tests)),
      };
    },
    supplied({ name, value, isExpression }, element, scope) {
      if (!isExpression) return () => value;
      return generateQuery(
        this,
        "value",
        query(plainText(value, `<--param ${name}>`, elements.scopeOf(element)), scope),
        scope,
      );
    },
    constructed: needsLaterBinding,
    declareFunctions: (declarations) => () => declarations.forEach(needsLaterBinding),
    code(as, { root, expressionText }: Query, unit, scope) {
      const generator = new Generator(unit, expressionText, contextOf(scope));
      return as === "strings"
        ? unit.call(stringsOf, generator.as("object", root))
        : generator.as(as === "value" ? "object" : as, root);
    },
  };
}
