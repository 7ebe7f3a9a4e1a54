/** Assertions on complex types (XSD 1.1, 3.13.4.1). It holds the subtree of an element that has any, while that is open. */

import { canonicalForm, Invalid, type Value } from "../../../datatypes/value.ts";
import type { Report } from "../../../diagnostics/finding.ts";
import { type EndTag, type StartTag, Text } from "../../../parser/events.ts";
import { TreeBuilder } from "../../../tree/builder.ts";
import { TreeNode } from "../../../tree/node.ts";
import type { Annotation, Tree } from "../../../tree/tree.ts";
import type { AttributeChecker } from "./attribute-checker.ts";
import { defaultText } from "./defaults.ts";
import type { Frame } from "./frame.ts";
import { Content } from "./rules.ts";
import type { ValueChecker } from "./value-checker.ts";

/** An element that is open in the tree. */
interface Held {
  readonly node: number;
  /** Undefined for one that is not assessed. */
  readonly frame: Frame | undefined;
  /** Whether it has the attributes that its type asks for. */
  readonly hasRightAttributes: boolean;
  /** Its default or fixed value, for as long as it is empty. */
  preset: string | undefined;
}

/** Whether the children were those that the type asks for. */
function hasRightContent({ content, state, misplaced }: Frame): boolean {
  return content !== Content.Skipped && misplaced === undefined && (content < Content.Elements || state.accepting);
}

export class AssertionChecker {
  /** One tree serves each outermost element in turn. */
  private readonly builder = new TreeBuilder({ elementsAndTextOnly: true });
  private readonly annotations: (Annotation | undefined)[] = [];
  private readonly open: Held[] = [];

  constructor(
    private readonly attributes: AttributeChecker,
    private readonly values: ValueChecker,
    private readonly report: Report,
  ) {
    this.builder.tree.annotations = this.annotations;
  }

  /** `frame` is the element's own, if it is assessed. */
  start(tag: StartTag, frame: Frame | undefined): void {
    const type = frame?.rule.typeRule;
    const isOutermost = this.open.length === 0;
    if (isOutermost && !type?.assertions.length) return;
    const { builder, annotations } = this;
    if (isOutermost) {
      builder.tree.clear();
      annotations.length = 0;
    }
    const { attributes, namespaces } = tag;
    const { length } = attributes;
    if (type?.defaults.length) this.attributes.augment(tag, type, { defaults: true, normalizeValues: false });
    const value = frame?.isNil ? undefined : frame?.rule.value;
    const preset = value?.constraint && defaultText(tag, value.type, value.constraint);
    builder.startElement(tag);
    const element = builder.openElement;
    for (let i = 0; i < attributes.length; i++)
      annotations[element + 1 + i] = type && this.attributes.ruleFor(attributes.at(i).name, type)?.annotation;
    attributes.length = length;
    tag.namespaces = namespaces;

    if (!isOutermost) this.open[this.open.length - 1].preset = undefined;
    this.open.push({ node: element, frame, hasRightAttributes: this.attributes.areAsDeclared, preset });
    // Tests that see only the attributes need not wait for the content.
    if (isOutermost && !type?.assertsContent) this.close(tag, true);
  }

  text(text: Text): void {
    if (this.open.length === 0) return;
    const held = this.open[this.open.length - 1];
    if (held.frame?.content === Content.Elements || text.isEmpty) return;
    held.preset = undefined;
    this.builder.text(text);
  }

  end(tag: EndTag): void {
    if (this.open.length === 0) return;
    const { frame, preset } = this.open[this.open.length - 1];
    if (preset !== undefined) this.text(new Text().setString(preset));
    this.close(tag, frame !== undefined && hasRightContent(frame));
  }

  private close(tag: EndTag, isContentRight: boolean): void {
    const { builder } = this;
    const { node, frame, hasRightAttributes } = this.open.pop() as Held;
    builder.endElement(tag);
    if (frame === undefined) return;
    const { assertions, annotation } = frame.rule.typeRule;
    // A missing or misplaced part has been reported, and the assertions would only report it again.
    if (assertions.length > 0 && hasRightAttributes && isContentRight)
      builder.tree.withTop(node, () => this.check(builder.tree, node, frame));
    // Until now it has had no type, which is how its own assertions must see it.
    this.annotations[node] = frame.isNil ? { ...annotation, content: "nil" } : annotation;
  }

  private check(tree: Tree, node: number, { name, rule, isNil }: Frame): void {
    const { simpleType, assertions } = rule.typeRule;
    const element = new TreeNode(tree, node);
    const value: Value | Invalid | undefined = isNil
      ? undefined
      : simpleType?.parse(element.value, tree.namespaces(node));
    if (value instanceof Invalid) return;
    for (const test of assertions) {
      if (test.holds(element, value)) continue;
      const { reason, isFollowOn } = test.explain(element, value);
      if (isFollowOn && this.values.hasRejected) continue;
      const ownWords = test.message?.replaceAll("{$value}", () => (value ? canonicalForm(value) : ""));
      this.report({
        code: "xsd/failed-assertion",
        message: `<${name.qualified}> fails an assertion${ownWords === undefined ? "" : `: ${ownWords}`}`,
        label: reason,
        span: element.span,
        notes: [{ message: "the assertion", span: test.span, frame: true }],
        rule: "cvc-assertion",
      });
    }
  }
}
