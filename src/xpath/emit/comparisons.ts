/** Comparisons. Where the static types allow it, they are JavaScript's own, on strings and numbers that are never boxed. */
import { Buffer } from "../../platform/node.ts";
import { dependsOn } from "../ir/analysis/dependencies.ts";
import { isNumericType, isTextualType, isUntypedType } from "../ir/analysis/typing.ts";
import { Dependency, type Expression } from "../ir/expression.ts";
import { textOf } from "../runtime/atomic-values.ts";
import { textToDouble } from "../runtime/casts.ts";
import { CODEPOINT } from "../runtime/collations.ts";
import {
  compareCompatibly,
  compareForEquality,
  compareGenerally,
  compareValues,
  type Relation,
} from "../runtime/comparison.ts";
import { hasStringValue } from "../runtime/paths.ts";
import { itemsOf } from "../runtime/sequences.ts";
import { isAtomicType, isExactlyOne } from "../types/sequence-types.ts";
import { onBothOperands } from "./arithmetic.ts";
import { emitSearch } from "./conditions.ts";
import type { Emitter } from "./emitter.ts";
import type { ItemCode } from "./item-code.ts";
import { isStreamed } from "./loops.ts";

type Compare = Expression<"compare">;

const OPERATORS: Readonly<Record<Relation, string>> = { eq: "===", ne: "!==", lt: "<", le: "<=", gt: ">", ge: ">=" };
const MIRRORED: Readonly<Record<Relation, Relation>> = { eq: "eq", ne: "ne", lt: "gt", le: "ge", gt: "lt", ge: "le" };

function isTextEquality({ comparison: { relation, collation } }: Compare): boolean {
  return (relation === "eq" || relation === "ne") && collation === CODEPOINT;
}

/** A general comparison is false where a value comparison is empty. */
function asVerdict({ mode, operands }: Compare, js: string): string {
  return mode !== "value" && operands.some(({ type }) => type.allowsEmpty) ? `(${js} === true)` : js;
}

/** Both operands have one item at most. */
function compareSingles(emitter: Emitter, expression: Compare): string | undefined {
  const { operands, comparison } = expression;
  const combine = (left: string, right: string): string => `(${left} ${OPERATORS[comparison.relation]} ${right})`;
  if (isTextEquality(expression) && operands.every(({ type }) => isTextualType(type)))
    return asVerdict(
      expression,
      onBothOperands(emitter, operands, (operand) => emitter.text(operand), combine),
    );
  const hasDouble = operands.some(({ type }) => isAtomicType(type.item, "double"));
  if (hasDouble && operands.every(({ type }) => isNumericType(type)))
    return asVerdict(
      expression,
      onBothOperands(emitter, operands, (operand) => emitter.double(operand), combine),
    );
  return undefined;
}

/** The test of one node against strings that are written in the expression. */
function literalTest(
  emitter: Emitter,
  relation: Relation,
  other: Expression,
): ((node: ItemCode) => string) | undefined {
  const { code } = emitter;
  if (other.kind !== "literal" || !isAtomicType(other.type.item, "string")) return undefined;
  const texts = itemsOf(other.value).map((item) => textOf(item as string) as string);
  if (texts.length === 1) {
    const constants = [code.constant(texts[0], "text"), code.constant(Buffer.from(texts[0]), "bytes")];
    return ({ tree, index }) =>
      `${relation === "ne" ? "!" : ""}${code.call(hasStringValue, tree, index, ...constants)}`;
  }
  if (relation === "ne") return undefined;
  return ({ tree, index }) => `${code.constant(new Set(texts), "texts")}.has(${tree}.stringValue(${index}))`;
}

/** A general comparison of nodes with one string or number, which stops at the first node that fits. */
function compareNodes(
  emitter: Emitter,
  expression: Compare,
  nodes: Expression,
  other: Expression,
  relation: Relation,
): string | undefined {
  const { code } = emitter;
  const isOfText = isTextEquality(expression) && isTextualType(other.type);
  const test = isOfText ? literalTest(emitter, relation, other) : undefined;
  if (test !== undefined) return emitSearch(emitter, nodes, test);
  if (other.type.allowsMany || !(isOfText || (isUntypedType(nodes.type) && isNumericType(other.type))))
    return undefined;
  // Like the general mechanism, it evaluates both operands even if one of them is empty.
  const wanted = code.hold("wanted", isOfText ? emitter.text(other) : emitter.double(other));
  return emitSearch(emitter, nodes, ({ tree, index }) => {
    const text = `${tree}.stringValue(${index})`;
    const isPresent = other.type.allowsEmpty ? `${wanted} !== undefined && ` : "";
    const holds = `${isPresent}${isOfText ? text : code.call(textToDouble, text)} ${OPERATORS[relation]} ${wanted}`;
    return isOfText ? holds : emitter.attempt(expression.site, "holds", holds);
  });
}

/** A general comparison of the values that a loop makes with one value, which stops at the first that fits. */
function compareStreamed(emitter: Emitter, expression: Compare): string | undefined {
  const { code } = emitter;
  const { site, comparison, operands } = expression;
  const [values, other] = operands;
  if (!operands.every(({ type }) => type.item.kind === "atomic") || other.type.allowsMany) return undefined;
  if (!isStreamed(values) || dependsOn(values, Dependency.Effects)) return undefined;
  const areStrings = isTextEquality(expression) && operands.every(({ type }) => isTextualType(type));
  if (areStrings && isExactlyOne(other.type)) {
    const wanted = code.hold("wanted", emitter.text(other));
    return emitSearch(
      emitter,
      values,
      ({ js }) => `${code.call(textOf, js)} ${OPERATORS[comparison.relation]} ${wanted}`,
    );
  }
  const wanted = code.hold("wanted", emitter.value(other));
  return emitSearch(emitter, values, ({ js }) =>
    emitter.attempt(site, "holds", code.call(compareGenerally, code.constant(comparison, "comparison"), js, wanted)),
  );
}

function compareDynamically(emitter: Emitter, expression: Compare): string {
  const { code } = emitter;
  const { site, mode, comparison, operands } = expression;
  const [left, right] = operands.map((operand) => code.hold("operand", emitter.value(operand)));
  let helper = isTextEquality(expression) ? compareForEquality : compareGenerally;
  if (mode === "compatible") helper = compareCompatibly;
  const call = (compare: typeof compareGenerally | typeof compareValues) => (a: string, b: string) =>
    code.call(compare, code.constant(comparison, "comparison"), a, b);
  const general =
    mode === "value"
      ? onBothOperands(emitter, operands, (operand) => (operand === operands[0] ? left : right), call(compareValues))
      : call(helper)(left, right);
  const mayBeIntegers = operands.every(({ type }) => !isTextualType(type));
  if (!mayBeIntegers) return emitter.attempt(site, "holds", general);
  const numberTests = [left, right].filter((js) => !/^\d+$/.test(js)).map((js) => `typeof ${js} === "number"`);
  const js = `${numberTests.join(" && ") || "true"} ? ${left} ${OPERATORS[comparison.relation]} ${right} : ${general}`;
  return operands.every(({ type }) => isNumericType(type)) ? `(${js})` : emitter.attempt(site, "holds", js);
}

export function emitComparison(emitter: Emitter, expression: Compare): string {
  const { mode, comparison, operands } = expression;
  const [left, right] = operands;
  let js: string | undefined;
  if (mode === "general" && left.type.item.kind === "node")
    js = compareNodes(emitter, expression, left, right, comparison.relation);
  if (js === undefined && mode === "general" && right.type.item.kind === "node")
    js = compareNodes(emitter, expression, right, left, MIRRORED[comparison.relation]);
  if (js === undefined && mode !== "compatible" && !left.type.allowsMany && !right.type.allowsMany)
    js = compareSingles(emitter, expression);
  if (js === undefined && mode === "general") js = compareStreamed(emitter, expression);
  return js ?? compareDynamically(emitter, expression);
}
