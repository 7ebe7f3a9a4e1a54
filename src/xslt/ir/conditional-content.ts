/** `xsl:where-populated`, `xsl:on-empty` and `xsl:on-non-empty` (XSLT 3.0, 8.4). */
import { callWith, make, opaque } from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { LibraryFunction, operation } from "../../xpath/ir/library-function.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import type { Calls, FunctionItem } from "../../xpath/runtime/function-items.ts";
import { append, type Item, itemsOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import { ANYTHING } from "../../xpath/types/sequence-types.ts";
import type { XsltElement } from "../read/element.ts";
import { isDeemedEmpty, isVacuous } from "../runtime/nodes.ts";
import type { Scope } from "./scope.ts";

/** Stands in a sequence for an instruction that can be evaluated only once the rest is known. */
class Pending {
  constructor(
    readonly instruction: XsltElement,
    readonly content: FunctionItem,
  ) {}
}

function* resolve(context: DynamicContext, value: Sequence): Calls {
  const parts = itemsOf(value) as readonly (Item | Pending)[];
  const isEmpty = parts.every((part) => part instanceof Pending || isVacuous(part));
  const onEmpty = parts.find((part) => part instanceof Pending && part.instruction.kind === "on-empty") as
    | Pending
    | undefined;
  if (isEmpty && onEmpty !== undefined) return yield [onEmpty.content, []];
  const items: Item[] = [];
  for (const part of parts) {
    if (!(part instanceof Pending)) items.push(part);
    else if (!isEmpty && part !== onEmpty) append(context, items, yield [part.content, []]);
  }
  return items;
}

const PENDING = operation(
  "pending($instruction as item(), $content as function(*)) as item()",
  (element: XsltElement, content: FunctionItem) => new Pending(element, content),
);
const RESOLVE = new LibraryFunction("op:resolve-pending($items as item()*) as item()*", {
  calls: resolve,
  usesContext: true,
});
const POPULATED = operation(
  "populated($items as item()*) as item()*",
  (items: Sequence) => itemsOf(items).filter((item) => !isDeemedEmpty(item)),
  { selectsFrom: 1 },
);

function lowerPending(element: XsltElement, scope: Scope): Expression {
  const signature = { parameters: [], result: ANYTHING };
  const content = make(element, {
    kind: "function",
    signature,
    name: undefined,
    parameters: [],
    keepsFocus: true,
    operands: [scope.selectOrContent(element)],
  });
  return callWith(element, PENDING, [opaque(element, element), content]);
}

/** For a sequence constructor that has an `xsl:on-empty` or an `xsl:on-non-empty`. */
export function resolvePending(content: Expression): Expression {
  return callWith(content.site, RESOLVE, [content]);
}

export const CONDITIONAL_INSTRUCTIONS: Readonly<Record<string, (element: XsltElement, scope: Scope) => Expression>> = {
  "where-populated": (element, scope) => callWith(element, POPULATED, [scope.content(element)]),
  "on-empty": lowerPending,
  "on-non-empty": lowerPending,
};
