/** The intermediate form as text: one expression a line, with its operands indented below it. */

import { NodeKind } from "../../tree/tree.ts";
import { isAtomic, textOf } from "../runtime/atomic-values.ts";
import { describe, stringOf } from "../runtime/describe.ts";
import { type Item, itemsOf } from "../runtime/sequences.ts";
import { formatNameTest, formatType, type NodeType, one } from "../types/sequence-types.ts";
import { Dependency, type Expression } from "./expression.ts";

const DEPENDENCY_NAMES: readonly (readonly [Dependency, string])[] = [
  [Dependency.ContextItem, "context item"],
  [Dependency.Position, "position"],
  [Dependency.Size, "size"],
  [Dependency.Root, "document"],
];

function formatItem(item: Item): string {
  if (!isAtomic(item)) return describe(item);
  return textOf(item) === undefined ? stringOf(item) : JSON.stringify(stringOf(item));
}

function formatStep(axis: string, test: NodeType): string {
  return `${axis}::${test.local === undefined ? formatType(one(test)) : formatNameTest(test)}`;
}

function detailsOf(expression: Expression): string {
  switch (expression.kind) {
    case "literal": {
      const items = itemsOf(expression.value).map(formatItem);
      return items.length === 1 ? items[0] : `(${items.join(", ")})`;
    }
    case "context-item":
      return expression.check === undefined ? "" : "(checked)";
    case "variable":
    case "global":
    case "let":
    case "for":
    case "some":
    case "every":
      return `$${expression.variable.name}`;
    case "step":
      return formatStep(expression.axis, expression.test);
    case "child-path":
      return expression.tests
        .map((test) => formatStep(test.node === NodeKind.Attribute ? "attribute" : "child", test))
        .join("/");
    case "convert":
    case "check":
      return formatType(expression.required.type);
    case "cast":
      return `xs:${expression.target}`;
    case "castable":
    case "instance-of":
      return formatType(expression.target);
    case "arithmetic":
      return expression.operator;
    case "compare":
      return `${expression.comparison.relation} (${expression.mode})`;
    case "call":
      return expression.callee.name;
    case "user-call":
      return expression.callee.name.local;
    case "function":
      return `(${expression.parameters.map(({ name }) => `$${name}`).join(", ")})`;
    case "instruction":
      return expression.instruction.label;
    default:
      return "";
  }
}

function lineFor(expression: Expression): string {
  const heading = `${expression.kind} ${detailsOf(expression)}`.trimEnd();
  const uses = DEPENDENCY_NAMES.filter(([flag]) => expression.dependencies & flag).map(([, name]) => name);
  const isLeaf = expression.operands.length === 0;
  return `${heading} : ${formatType(expression.type)}${uses.length === 0 || isLeaf ? "" : `  [uses ${uses.join(", ")}]`}`;
}

export function printExpression(expression: Expression, indent = ""): string {
  // A step nearly always starts from the context node, and saying so each time would bury the rest.
  const isFromContext =
    (expression.kind === "step" || expression.kind === "child-path") && expression.operands[0].kind === "context-item";
  const operands = isFromContext ? [] : expression.operands;
  return `${indent}${lineFor(expression)}\n${operands.map((operand) => printExpression(operand, `${indent}  `)).join("")}`;
}
