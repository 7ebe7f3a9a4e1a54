/** `xsl:number`. Its patterns become function items, since they may use the variables around them. */
import type { TreeNode } from "../../tree/node.ts";
import { firstItem } from "../../xpath/ir/bind-calls.ts";
import { atomize, call, callWith, check, literal, opaque, uncheckedContextItem } from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { NUMBER_VALUE } from "../../xpath/ir/operators.ts";
import type { Atomic } from "../../xpath/runtime/atomic-values.ts";
import { requiredType } from "../../xpath/runtime/conversion.ts";
import { stringOf } from "../../xpath/runtime/describe.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { unlessError } from "../../xpath/runtime/errors.ts";
import type { FunctionItem } from "../../xpath/runtime/function-items.ts";
import { ANY_NODE, one } from "../../xpath/types/sequence-types.ts";
import type { XsltElement } from "../read/element.ts";
import type { KnownNumbers } from "../runtime/counting.ts";
import { formatNumbers, type NodeTest, placeMarker, toWholeNumber } from "../runtime/numbering.ts";
import { nodeTestFunction } from "./instructions.ts";
import { matchesPattern } from "./patterns.ts";
import type { Scope } from "./scope.ts";
import { textNode } from "./values.ts";

type Settings = Readonly<Record<string, string | undefined>>;

interface Counting {
  readonly level: string;
  /** Whether the patterns use no variables, so that earlier numbers still hold. */
  readonly isStable: boolean;
}

function countNodes(
  context: DynamicContext,
  counting: Counting,
  node: TreeNode,
  ...patterns: (FunctionItem | undefined)[]
): number[] {
  const [count, from] = patterns.map(
    (pattern): NodeTest | undefined => pattern && ((other) => pattern.direct(context, [other]) === true),
  );
  const known: KnownNumbers = counting.isStable ? context.remember(counting, node.tree, () => new Map()) : new Map();
  return placeMarker(node, counting.level, count, from, known);
}

const COUNT = operation(
  "count-nodes($counting as item(), $node as node(), $count as item()?, $from as item()?) as xs:integer*",
  countNodes,
  { usesContext: true },
);
const FORMAT = operation(
  "format-numbers($values as xs:anyAtomicType*, $settings as item()) as xs:string",
  (values: Atomic[], settings: Settings) => formatNumbers(values.map(toWholeNumber), settings),
);
/** In XSLT 1.0, a value that cannot be formatted is written as it is. */
const FORMAT_COMPATIBLY = operation(
  "format-number-compatibly($value as xs:anyAtomicType, $settings as item()) as xs:string",
  (value: Atomic, settings: Settings) =>
    unlessError(() => formatNumbers([toWholeNumber(value)], settings)) ?? stringOf(value),
);

function patternFunction(element: XsltElement, attribute: string, scope: Scope): Expression {
  const pattern = element.pattern(attribute);
  if (pattern === undefined) return literal(element, undefined);
  return nodeTestFunction(element, (focus) => matchesPattern(pattern, element, scope.withFocus(focus)));
}

function numberedNode(element: XsltElement, scope: Scope): Expression {
  const select = scope.optional(element);
  if (select !== undefined) return check(select, requiredType(one(ANY_NODE), "what <xsl:number> selects", "XTTE1000"));
  return check(
    uncheckedContextItem(element),
    requiredType(one(ANY_NODE), "the context item of <xsl:number>", "XTTE0990"),
  );
}

export function lowerNumber(element: XsltElement, scope: Scope): Expression {
  const value = scope.optional(element, "value");
  const settings = scope.settings(element);
  if (value !== undefined && element.isBackwardsCompatible)
    return textNode(
      element,
      callWith(element, FORMAT_COMPATIBLY, [call(element, NUMBER_VALUE, firstItem(atomize(value))), settings]),
    );
  if (value !== undefined) return textNode(element, callWith(value.site, FORMAT, [atomize(value), settings]));
  const patterns = ["count", "from"].map((attribute) => patternFunction(element, attribute, scope));
  const counting: Counting = {
    level: element.keyword("level") ?? "single",
    isStable: patterns.every(({ variables }) => variables.length === 0),
  };
  const numbers = callWith(element, COUNT, [opaque(element, counting), numberedNode(element, scope), ...patterns]);
  return textNode(element, callWith(element, FORMAT, [numbers, settings]));
}
