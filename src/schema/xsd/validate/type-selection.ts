/** Conditional type assignment (XSD 1.1, 3.12.4), and the inherited attributes that its tests see. */

import { ERROR_TYPE } from "../../../datatypes/built-in-types.ts";
import type { Report } from "../../../diagnostics/finding.ts";
import type { StartTag } from "../../../parser/events.ts";
import { type Name, nameFor } from "../../../parser/names.ts";
import { TreeBuilder } from "../../../tree/builder.ts";
import { TreeNode } from "../../../tree/node.ts";
import type { ElementDeclaration } from "../components.ts";
import type { AttributeChecker } from "./attribute-checker.ts";
import type { InheritedAttributes } from "./frame.ts";
import type { ElementRule, Rules, TypeRule } from "./rules.ts";

/** What the descendants of an element inherit, given what it inherits itself. */
export function inheritableAttributes(
  tag: StartTag,
  type: TypeRule,
  attributes: AttributeChecker,
  inherited: InheritedAttributes | undefined,
): InheritedAttributes | undefined {
  const own: { name: Name; value: string }[] = [];
  for (const { name, isInheritable, constraint } of type.defaults) {
    if (isInheritable) own.push({ name: nameFor(name.local, name.uri), value: constraint?.literal ?? "" });
  }
  for (const { name, value } of tag.attributes) {
    if (attributes.ruleFor(name, type)?.declaration.isInheritable) own.push({ name, value: value.toString() });
  }
  if (own.length === 0) return inherited;
  return new Map([...(inherited ?? []), ...own.map((attribute) => [attribute.name.expanded, attribute] as const)]);
}

export class TypeSelector {
  /** One tree serves each element in turn. */
  private readonly builder = new TreeBuilder();

  constructor(private readonly report: Report) {}

  /** The element with its attributes and those that it inherits, but with no parent and no children. */
  private standalone(tag: StartTag, inherited: InheritedAttributes | undefined): TreeNode {
    const { builder } = this;
    const { attributes } = tag;
    const { length } = attributes;
    for (const { name, value } of inherited?.values() ?? []) {
      if (attributes.getNS(name.uri, name.local) === undefined) attributes.add(name).value.setString(value);
    }
    builder.tree.clear();
    builder.startElement(tag);
    const element = builder.openElement;
    builder.endElement(tag);
    builder.tree.orphan(element);
    attributes.length = length;
    return new TreeNode(builder.tree, element);
  }

  /** The rule with the type that a declaration's alternatives select. Undefined, with a finding, if that is `xs:error`. */
  select(
    tag: StartTag,
    declaration: ElementDeclaration,
    inherited: InheritedAttributes | undefined,
    rules: Rules,
  ): ElementRule | undefined {
    const element = this.standalone(tag, inherited);
    const selected = declaration.alternatives.find(({ test }) => test === undefined || test.holds(element));
    if (selected?.type !== ERROR_TYPE) return rules.selected(declaration, selected);
    const { test, span } = selected;
    const ownWords = test?.message === undefined ? "" : `: ${test.message}`;
    this.report({
      code: "xsd/bad-type",
      message: `<${tag.name.qualified}> is not allowed with these attributes${ownWords}`,
      label: test === undefined ? "none of the tests for its type holds" : undefined,
      span: tag.span(),
      notes: [{ message: "this alternative gives it the type xs:error", span, frame: true }],
      rule: "cvc-type.3.1.3",
    });
    return undefined;
  }
}
