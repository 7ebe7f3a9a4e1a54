import { typedValues } from "../runtime/typed-nodes.ts";
import { callWith } from "./build.ts";
import type { Expression } from "./expression.ts";
import { LibraryFunction } from "./library-function.ts";
import type { StaticContext } from "./static-context.ts";

const TYPED_VALUES = new LibraryFunction("op:typed-values($items as item()*) as xs:anyAtomicType*", typedValues);

/**
 * For an operand that is about to be atomized. Where nodes may be typed it is atomized here, so that no later stage
 * meets a node and takes its text for its value.
 */
export function typedOperand(value: Expression, context: StaticContext): Expression {
  return context.hasTypedNodes && value.type.item.kind !== "atomic"
    ? callWith(value.site, TYPED_VALUES, [value])
    : value;
}
