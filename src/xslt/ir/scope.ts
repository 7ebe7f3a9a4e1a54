/** What is known at one place in a stylesheet while its instructions are turned into the intermediate form. */

import { quote } from "../../diagnostics/wording.ts";
import type { Name } from "../../parser/names.ts";
import { firstItem } from "../../xpath/ir/bind-calls.ts";
import { Binder } from "../../xpath/ir/binder.ts";
import {
  call,
  callWith,
  concatenated,
  contextItem,
  letIn,
  literal,
  uncheckedContextItem,
} from "../../xpath/ir/build.ts";
import type { Expression, LocalVariable } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { STRING_VALUE } from "../../xpath/ir/operators.ts";
import { type Focus, type StaticContext, type UserFunction, withVariable } from "../../xpath/ir/static-context.ts";
import type { GlobalVariable } from "../../xpath/runtime/dynamic-context.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import type { Component, Package } from "../packages/package.ts";
import { expectedInstead } from "../read/attribute-values.ts";
import { type Content, constantText, constructorOf, type ValueTemplate, type XsltElement } from "../read/element.ts";
import { GRAMMAR } from "../read/grammar.ts";
import type { ParsedExpression } from "../read/parsed-expression.ts";
import type { AccumulatorDefinition } from "../runtime/accumulators.ts";
import type { Key } from "../runtime/keys.ts";
import type { Mode, Template } from "../runtime/modes.ts";
import { simpleContent } from "../runtime/nodes.ts";
import { type Loop, settingsRecord } from "./instructions.ts";

/** Gives the compiled form of what a stylesheet declares. Each is made once, and generates its code when first called. */
export interface Linker {
  /** A named template or an attribute set. */
  template(component: Component): Template;
  function(component: Component): UserFunction;
  /** The content of a branch that sees no local variable, as a template of its own. */
  branch(element: XsltElement, context: XsltContext, focus: Focus): Template;
  variable(component: Component): GlobalVariable;
  mode(component: Component): Mode;
  /** `name` is a `Name.expanded`. */
  key(owner: Package, name: number): Key | undefined;
  accumulator(owner: Package, declaration: XsltElement): AccumulatorDefinition;
}

/** The static context, with what XSLT's own functions and instructions need. */
export interface XsltContext extends StaticContext {
  readonly linker: Linker;
  readonly owner: Package;
  /** The component that the enclosing declaration overrides. */
  readonly original: Component | undefined;
  /** The `State` here. */
  readonly state?: Expression | undefined;
  /** What `current()` gives. */
  readonly current?: Expression | undefined;
}

/** The static context for the expressions on one element. */
export function contextAt<C extends StaticContext>({ inherited, isBackwardsCompatible }: XsltElement, outer: C): C {
  const { defaultCollation } = inherited;
  if (outer.defaultCollation === defaultCollation && outer.isBackwardsCompatible === isBackwardsCompatible)
    return outer;
  return { ...outer, defaultCollation, isBackwardsCompatible };
}

export function callsCurrent({ syntax }: ParsedExpression): boolean {
  return syntax.functions.some(({ name }) => name.local === "current");
}

const SIMPLE_CONTENT = operation(
  "simple-content($items as item()*, $separator as xs:string) as xs:string",
  simpleContent,
);

const CHECK_VALUE = operation(
  "check-value($value as xs:string, $attribute as xs:string, $type as xs:string) as xs:string",
  (text: string, attribute: string, type: string) => {
    const expected = expectedInstead(type, text);
    return expected === undefined
      ? text
      : fail("XTDE0030", `${quote(text)} is not a valid value for ${attribute}: expected ${expected}`);
  },
);

/** The string that some items make, with `separator` between them. */
export function joined(items: Expression, separator: Expression): Expression {
  const { item, allowsMany } = items.type;
  const isSimple = !allowsMany && (item.kind === "node" || item.kind === "atomic" || item.kind === "none");
  return isSimple ? call(items.site, STRING_VALUE, items) : callWith(items.site, SIMPLE_CONTENT, [items, separator]);
}

export type LowerContent = (
  site: HasSpan,
  content: readonly Content[],
  parent: XsltElement,
  scope: Scope,
) => Expression;

/** Where an instruction is lowered: its static context, and the focus and state that its code runs with. */
export class Scope {
  constructor(
    readonly context: XsltContext,
    readonly focus: Focus,
    /** The `State` here. */
    readonly state: Expression,
    private readonly lowerContent: LowerContent,
    /** The innermost `xsl:iterate`. */
    readonly loop?: Loop,
  ) {}

  withVariable(name: Name | number, variable: LocalVariable): Scope {
    const context = withVariable(
      this.context,
      typeof name === "number" ? name : name.expanded,
      variable,
    ) as XsltContext;
    return new Scope(context, this.focus, this.state, this.lowerContent, this.loop);
  }

  withFocus(focus: Focus): Scope {
    return new Scope(this.context, focus, this.state, this.lowerContent, this.loop);
  }

  withLoop(loop: Loop): Scope {
    return new Scope(this.context, this.focus, this.state, this.lowerContent, loop);
  }

  withState(state: Expression): Scope {
    return new Scope(this.context, this.focus, state, this.lowerContent, this.loop);
  }

  /** `body` in another state, which is worked out only if the body uses it. */
  inState(state: Expression, body: (scope: Scope) => Expression): Expression {
    return letIn("state", state, (variable) => body(this.withState(variable)));
  }

  /** A binder for an expression that stands on `element`, or with none in the markup of a host language. */
  binder({ text }: ParsedExpression, element: XsltElement | undefined, current?: Expression): Binder {
    const context = element === undefined ? this.context : contextAt(element, this.context);
    return new Binder(text, { ...context, state: this.state, current } as XsltContext, this.focus);
  }

  bind(expression: ParsedExpression, element: XsltElement | undefined): Expression {
    const bind = (current?: Expression): Expression =>
      this.binder(expression, element, current).bind(expression.syntax.root);
    return callsCurrent(expression) ? letIn("current", this.currentItem(expression.text), bind) : bind();
  }

  /** The expression in an attribute, if the element has that attribute. */
  optional(element: XsltElement, attribute = "select"): Expression | undefined {
    const expression = element.expression(attribute);
    return expression && this.bind(expression, element);
  }

  required(element: XsltElement, attribute = "select"): Expression {
    return this.optional(element, attribute) as Expression;
  }

  /** The sequence constructor in an element. */
  content(element: XsltElement): Expression {
    return this.lowerContent(element, constructorOf(element), element, this);
  }

  selectOrContent(element: XsltElement): Expression {
    return this.optional(element) ?? this.content(element);
  }

  valueTemplate(site: HasSpan, template: ValueTemplate, element: XsltElement): Expression {
    const parts = template.map((part) => {
      if (typeof part === "string") return literal(site, part);
      const value = this.bind(part, element);
      return joined(element.isBackwardsCompatible ? firstItem(value) : value, literal(site, " "));
    });
    return concatenated(site, parts);
  }

  /** The string for an attribute that is a value template, if the element has it. A computed value is checked. */
  attribute(element: XsltElement, attribute: string): Expression | undefined {
    const template = element.template(attribute);
    if (template === undefined) return undefined;
    const site = element.attributes.get(attribute) ?? element;
    const value = this.valueTemplate(site, template, element);
    const type = GRAMMAR.get(element.kind)?.attributes[`${attribute}?`]?.slice(1, -1) ?? "string";
    if (type === "string" || constantText(template) !== undefined) return value;
    return callWith(site, CHECK_VALUE, [value, literal(site, attribute), literal(site, type)]);
  }

  /** An opaque record of the values of all of an element's value templates. */
  settings(element: XsltElement): Expression {
    const names = [...element.attributes.keys()].filter((name) => element.template(name) !== undefined);
    const values = names.map((name) => this.attribute(element, name) as Expression);
    return settingsRecord(element, names, values);
  }

  private currentItem(site: HasSpan): Expression {
    return this.focus.mayBeAbsent
      ? callWith(site, REQUIRE_CURRENT, [uncheckedContextItem(site)])
      : contextItem(site, this.focus);
  }
}

const REQUIRE_CURRENT = operation(
  "current($item as item()?) as item()",
  (item: unknown) => item ?? fail("XTDE1360", "current() needs a context item, and there is none"),
);
