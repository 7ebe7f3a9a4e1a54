/** `xsl:number` in XSLT 1.0. */
import { dependsOn } from "../../../xpath/ir/analysis/dependencies.ts";
import { callWith, contextItem, literal, opaque } from "../../../xpath/ir/build.ts";
import { Dependency, type Expression } from "../../../xpath/ir/expression.ts";
import { LibraryFunction, operation } from "../../../xpath/ir/library-function.ts";
import { AT_NODE, withBinder } from "../../../xpath/v1/binder.ts";
import { toNumber } from "../../../xpath/v1/conversions.ts";
import { instruction, nodeTestFunction } from "../../ir/instructions.ts";
import { PatternBinder } from "../../ir/pattern-binder.ts";
import type { InstructionOf, Pattern } from "../instructions.ts";
import { type Counting, countNodes, countNodesByCalls, formatNumbers, formatValue } from "../run/numbering.ts";
import type { Scope10 } from "./scope.ts";

const COUNT_NODES = "count-nodes($counting as item(), $node as node(), $count as item()?, $from as item()?) as item()";
const COUNT = operation(COUNT_NODES, countNodes, { usesContext: true });
const COUNT_BY_CALLS = new LibraryFunction(`op:${COUNT_NODES}`, { calls: countNodesByCalls });
const FORMAT = operation(
  "format-numbers($numbers as item(), $settings as item(), $span as item()) as xs:string",
  formatNumbers,
);
const FORMAT_VALUE = operation(
  "format-value($value as xs:double, $settings as item(), $span as item()) as xs:string",
  formatValue,
);

function lowerCount(item: InstructionOf<"number">, scope: Scope10): Expression {
  let callsUserCode = false;
  const testFor = (pattern: Pattern | undefined): Expression => {
    if (pattern === undefined) return literal(item, undefined);
    const { expressionText, alternatives } = pattern;
    // In these patterns, current() is still the node that is being numbered.
    return withBinder(expressionText, scope, (binder) => {
      const matches = new PatternBinder(binder, expressionText).matchesAny(alternatives);
      callsUserCode ||= dependsOn(matches, Dependency.CallsUserCode);
      return nodeTestFunction(item, () => matches);
    });
  };
  const tests = [testFor(item.count), testFor(item.from)];
  const isStable = tests.every(({ kind, variables }) => kind !== "let" && variables.length === 0);
  const counting: Counting = { level: item.level, isStable };
  return callWith(item, callsUserCode ? COUNT_BY_CALLS : COUNT, [
    opaque(item, counting),
    contextItem(item, AT_NODE),
    ...tests,
  ]);
}

export function lowerNumber(item: InstructionOf<"number">, scope: Scope10): Expression {
  const format = [scope.settings(item.settings), opaque(item, item.span)];
  const text =
    item.value === undefined
      ? callWith(item, FORMAT, [lowerCount(item, scope), ...format])
      : callWith(item, FORMAT_VALUE, [scope.select(item.value, toNumber), ...format]);
  return instruction(item, "text", { form: "text", isRaw: false }, [text]);
}
