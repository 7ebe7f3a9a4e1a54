/** Finds the static errors in a package's declarations, without making their intermediate form. */
import { expandedId } from "../../parser/names.ts";
import { checkNames } from "../../xpath/ir/check-names.ts";
import { LocalVariable } from "../../xpath/ir/expression.ts";
import { type StaticContext, withVariable } from "../../xpath/ir/static-context.ts";
import { ERRORS_NAMESPACE } from "../../xpath/runtime/errors.ts";
import { functionNamespace, Site } from "../../xpath/syntax/expression-text.ts";
import { FUNCTIONS_NAMESPACE } from "../../xpath/syntax/namespaces.ts";
import { ANYTHING } from "../../xpath/types/sequence-types.ts";
import { type Content, type ValueTemplate, XsltElement } from "../read/element.ts";
import { type StaticErrors, staticError } from "../read/errors.ts";
import type { ParsedExpression } from "../read/parsed-expression.ts";
import { checkNotReserved } from "./components.ts";
import { checkElement, isTopLevel } from "./element-rules.ts";
import type { Package } from "./package.ts";

/** The variables that `xsl:catch` binds, in the namespace of errors. */
export const ERROR_VARIABLES = ["code", "description", "value", "module", "line-number", "column-number"] as const;

/** Checking asks only whether a variable is there. */
const DECLARED = new LocalVariable("declared", ANYTHING);

const NOT_IN_PATTERNS: Readonly<Record<string, string>> = {
  "current-group": "XTSE1060",
  "current-grouping-key": "XTSE1070",
  "current-merge-group": "XTSE3470",
  "current-merge-key": "XTSE3500",
};

const NAMING_KINDS = new Set(
  "template function variable param attribute-set mode key decimal-format output character-map accumulator".split(" "),
);

export class Checker {
  constructor(
    private readonly owner: Package,
    private readonly errors: StaticErrors,
    /** The static context for the expressions on one element, given that of its declaration. */
    private readonly contextAt: (element: XsltElement, outer: StaticContext) => StaticContext,
  ) {}

  check(element: XsltElement, outer: StaticContext): void {
    const { errors, owner } = this;
    errors.attempt(() => checkElement(element, owner));
    if (NAMING_KINDS.has(element.kind)) errors.attempt(() => checkNotReserved(element, element.name()));
    let context = outer;
    const declare = (name: number): void => {
      context = withVariable(context, name, DECLARED);
    };
    if (element.kind === "catch") for (const local of ERROR_VARIABLES) declare(expandedId(ERRORS_NAMESPACE, local));
    if (element.kind === "accumulator-rule") declare(expandedId("", "value"));
    this.checkAttributes(element, context);
    for (const child of element.content) {
      // A catch does not see the variables of the code that it guards.
      this.checkContent(child, element, child.kind === "catch" ? outer : context);
      if (child.kind !== "variable" && child.kind !== "param") continue;
      const name = isTopLevel(child as XsltElement) ? undefined : (child as XsltElement).name();
      if (name !== undefined) declare(name.expanded);
    }
  }

  private checkContent(child: Content, parent: XsltElement, context: StaticContext): void {
    if (!(child instanceof XsltElement)) this.checkTemplate(child.template, parent, context);
    else if (child.kind !== "fallback" || parent.kind.startsWith("#")) this.check(child, context);
  }

  private checkAttributes(element: XsltElement, context: StaticContext): void {
    if (element.flag("static")) return;
    for (const { value } of element.attributes.values()) {
      if ("expression" in value) this.checkExpression(value.expression, element, context);
      if ("template" in value) this.checkTemplate(value.template, element, context);
      if ("pattern" in value) {
        this.checkExpression(value.pattern, element, context);
        this.errors.attempt(() => checkPatternCalls(value.pattern));
      }
    }
    for (const { template } of element.literalAttributes) this.checkTemplate(template, element, context);
  }

  private checkTemplate(template: ValueTemplate, element: XsltElement, context: StaticContext): void {
    for (const part of template) if (typeof part !== "string") this.checkExpression(part, element, context);
  }

  private checkExpression({ syntax, text }: ParsedExpression, element: XsltElement, context: StaticContext): void {
    this.errors.attempt(() => checkNames(syntax, text, this.contextAt(element, context)));
  }
}

function checkPatternCalls({ syntax, text }: ParsedExpression): void {
  for (const { name } of syntax.functions) {
    if (Object.hasOwn(NOT_IN_PATTERNS, name.local) && functionNamespace(name, text) === FUNCTIONS_NAMESPACE)
      throw staticError(NOT_IN_PATTERNS[name.local], `a pattern cannot call ${name.text}()`, new Site(text, name).span);
  }
}
