/** Static variables and parameters, and the evaluation of the static expressions that may use them (XSLT 3.0, 9.6). */
import { CompileFault, Fault } from "../../diagnostics/finding.ts";
import { expandedName } from "../../parser/names.ts";
import type { Environment } from "../../resources/environment.ts";
import { Procedure } from "../../xpath/emit/procedure.ts";
import { Binder } from "../../xpath/ir/binder.ts";
import { checkNames } from "../../xpath/ir/check-names.ts";
import { type StaticContext, UNKNOWN_FOCUS } from "../../xpath/ir/static-context.ts";
import { atomize, effectiveBoolean } from "../../xpath/runtime/atomization.ts";
import { CODEPOINT } from "../../xpath/runtime/collations.ts";
import { convert, requiredType } from "../../xpath/runtime/conversion.ts";
import { isDeepEqual } from "../../xpath/runtime/deep-equal.ts";
import { stringOf } from "../../xpath/runtime/describe.ts";
import { DynamicContext, type GlobalVariable } from "../../xpath/runtime/dynamic-context.ts";
import { unlessError } from "../../xpath/runtime/errors.ts";
import type { Sequence } from "../../xpath/runtime/sequences.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import { ANYTHING } from "../../xpath/types/sequence-types.ts";
import type { InheritedAttributes, ValueTemplate, XsltElement } from "./element.ts";
import type { StaticEvaluator } from "./element-reader.ts";
import type { ParsedExpression } from "./parsed-expression.ts";

/** Gives the value that a user supplies for a static parameter, if there is one. */
export type SuppliedParameters = (element: XsltElement) => { readonly value: Sequence } | undefined;

export class StaticVariables implements StaticEvaluator {
  /** The value of each declaration. */
  readonly values = new Map<XsltElement, Sequence>();
  /** The declarations whose values a static expression has used. */
  readonly used = new Set<XsltElement>();
  private readonly inForce = new Map<number, { readonly element: XsltElement; readonly variable: GlobalVariable }>();
  private readonly dynamicContext: DynamicContext;

  constructor(
    environment: Environment,
    /** It has the functions that a static expression may call. */
    private readonly base: StaticContext,
    private readonly supplied: SuppliedParameters,
  ) {
    this.dynamicContext = new DynamicContext(environment);
  }

  holds(expression: ParsedExpression, inherited: InheritedAttributes): boolean {
    return this.located(expression.text, () => effectiveBoolean(this.evaluate(expression, inherited)));
  }

  expand(template: ValueTemplate, inherited: InheritedAttributes): string {
    const textOf = (part: ParsedExpression): string =>
      this.located(part.text, () => atomize(this.evaluate(part, inherited)).map(stringOf).join(" "));
    return template.map((part) => (typeof part === "string" ? part : textOf(part))).join("");
  }

  declare(element: XsltElement): void {
    const name = element.name();
    if (name === undefined) return;
    if (element.content.length > 0)
      throw element.error("XTSE0010", "a static variable or parameter cannot have content");
    const value = this.located(element, () => this.valueOf(element));
    this.values.set(element, value);
    const earlier = this.inForce.get(name.expanded)?.element;
    if (earlier !== undefined && earlier.precedence.value >= element.precedence.value) return;
    const isConsistent =
      earlier?.kind === element.kind && unlessError(() => isDeepEqual(this.values.get(earlier), value, CODEPOINT));
    if (earlier !== undefined && !isConsistent)
      throw element.error(
        "XTSE3450",
        `the static $${name.qualified} differs from one in an imported module, which may have been used already`,
        "name",
      );
    const evaluate = (): Sequence => {
      this.used.add(element);
      return value;
    };
    this.inForce.set(name.expanded, { element, variable: { name: name.qualified, type: ANYTHING, evaluate } });
  }

  private valueOf(element: XsltElement): Sequence {
    const [type, select] = [element.type(), element.expression("select")];
    const role = `$${element.requiredName.qualified}`;
    const supplied = element.kind === "param" ? this.supplied(element) : undefined;
    if (supplied !== undefined)
      return type ? convert(supplied.value, requiredType(type, role, "XTTE0590")) : supplied.value;
    const isRequired =
      element.flag("required") || (element.kind === "param" && select === undefined && type?.allowsEmpty === false);
    if (isRequired && select === undefined)
      throw element.error(
        element.flag("required") ? "XTDE0050" : "XTDE0700",
        `the static parameter ${role} needs a value`,
        "name",
        { help: "give it one with --param or --stringparam" },
      );
    const fallback = type === undefined ? "" : undefined;
    const value = select === undefined ? fallback : this.evaluate(select, element.inherited);
    return type ? convert(value, requiredType(type, role, element.kind === "param" ? "XTTE0600" : "XTTE0570")) : value;
  }

  private evaluate({ syntax, text }: ParsedExpression, { defaultCollation, version }: InheritedAttributes): Sequence {
    const context: StaticContext = {
      ...this.base,
      defaultCollation,
      isBackwardsCompatible: version < 2,
      variable: (name) => this.inForce.get(name)?.variable,
      variableNames: () => Array.from(this.inForce.keys(), (name) => expandedName(name).local),
    };
    checkNames(syntax, text, context);
    const lower = () => ({ parameters: [], body: new Binder(text, context, UNKNOWN_FOCUS).bind(syntax.root) });
    return new Procedure({ site: text, hasFocus: false, runsOnce: true, lower }).direct(this.dynamicContext);
  }

  /** A dynamic error in a static expression is a static error of the stylesheet. */
  private located<T>(site: HasSpan, evaluate: () => T): T {
    try {
      this.dynamicContext.site = site;
      return evaluate();
    } catch (error) {
      const fault = this.dynamicContext.toFault(error);
      throw fault instanceof Fault ? new CompileFault(fault.findings) : fault;
    }
  }
}
