/** The function conversion rules. The static types often leave little of them to do. */
import { isNumericType, isUntypedType } from "../ir/analysis/typing.ts";
import type { Expression } from "../ir/expression.ts";
import { double, untyped } from "../runtime/atomic-values.ts";
import { textToDouble } from "../runtime/casts.ts";
import {
  checkType,
  convert,
  convertToAtomic,
  convertToDouble,
  convertToInteger,
  convertToString,
  convertToText,
  type RequiredType,
} from "../runtime/conversion.ts";
import { foundText } from "../runtime/paths.ts";
import { firstOf, type Sequence } from "../runtime/sequences.ts";
import { isAtomicType, isExactlyOne } from "../types/sequence-types.ts";
import type { Emitter } from "./emitter.ts";
import { isSearchable, searchFor, searchForOne } from "./searches.ts";

type Conversion = Expression<"convert" | "check">;
type Converter = (value: Sequence, required: RequiredType) => unknown;

const CONVERTERS: Readonly<Record<string, Converter>> = {
  anyAtomicType: convertToAtomic,
  integer: convertToInteger,
  decimal: convertToInteger,
  numeric: convertToInteger,
  string: convertToString,
};

/** The string value of an expression that gives one node at most, or undefined if it gives none. */
export function nodeText(emitter: Emitter, expression: Expression): string {
  const { code } = emitter;
  if (isExactlyOne(expression.type)) {
    const { tree, index } = emitter.item(expression);
    return `${tree}.stringValue(${index})`;
  }
  const search = searchForOne(emitter, expression);
  if (search !== undefined) return code.call(foundText, search.tree, search.first());
  const text = code.declare("text");
  emitter.forEach(expression, ({ tree, index }) => code.line(`${text} = ${tree}.stringValue(${index});`));
  return text;
}

/** Whether the operand is sure to have an allowed number of items, and one at most. */
function fitsCardinality({ required, operands: [{ type }] }: Conversion): boolean {
  return !type.allowsMany && (required.type.allowsEmpty || !type.allowsEmpty);
}

function callConverter(emitter: Emitter, { site, required, operands }: Conversion, converter: Converter): string {
  const { code } = emitter;
  const js = code.call(converter, emitter.value(operands[0]), code.constant(required, "requiredType"));
  return emitter.attempt(site, "converted", js);
}

/** Undefined if there is no better way than through the general value. */
export function conversionAsText(emitter: Emitter, conversion: Conversion): string | undefined {
  const { type, operands } = conversion;
  const isOfNodes = operands[0].type.item.kind === "node";
  const isTextOfNodes = isOfNodes && isAtomicType(conversion.required.type.item, "anyAtomicType");
  if (!isAtomicType(conversion.required.type.item, "string") && !isTextOfNodes) return undefined;
  if (isOfNodes && fitsCardinality(conversion)) return nodeText(emitter, operands[0]);
  if (type.allowsMany) return undefined;
  if (!isSearchable(operands[0])) return callConverter(emitter, conversion, convertToText);
  const required = emitter.code.constant(conversion.required, "requiredType");
  return emitter.attempt(conversion.site, "text", searchFor(emitter, operands[0]).text(required));
}

/** Undefined if there is no better way than through the general value. */
export function conversionAsDouble(emitter: Emitter, conversion: Conversion): string | undefined {
  const [operand] = conversion.operands;
  if (!isAtomicType(conversion.required.type.item, "double") || conversion.type.allowsMany) return undefined;
  if (fitsCardinality(conversion) && isNumericType(operand.type)) return emitter.double(operand);
  if (!fitsCardinality(conversion) || !isUntypedType(operand.type) || conversion.required.rule !== "XPTY0004")
    return callConverter(emitter, conversion, convertToDouble);
  const js = emitter.unlessEmpty(operand, emitter.text(operand), (text) => emitter.code.call(textToDouble, text));
  return emitter.attempt(conversion.site, "number", js);
}

export function emitConversion(emitter: Emitter, conversion: Conversion): string {
  const { code } = emitter;
  const { item, allowsMany } = conversion.required.type;
  const [operand] = conversion.operands;
  if (conversion.kind === "check" || item.kind !== "atomic" || allowsMany) {
    const js = callConverter(emitter, conversion, conversion.kind === "check" ? checkType : convert);
    // Only the static type may know that there is one item at most, and then the value must not be a list.
    return allowsMany && !conversion.type.allowsMany ? code.call(firstOf, js) : js;
  }
  const isOfOneNode = operand.type.item.kind === "node" && fitsCardinality(conversion);
  if (isOfOneNode && item.name === "string") return nodeText(emitter, operand);
  if (isOfOneNode && item.name === "anyAtomicType" && isUntypedType(operand.type))
    return emitter.unlessEmpty(conversion, nodeText(emitter, operand), (text) => code.call(untyped, text));
  if (item.name === "double")
    return emitter.unlessEmpty(conversion, emitter.double(conversion), (number) => code.call(double, number));
  return callConverter(emitter, conversion, CONVERTERS[item.name] ?? convert);
}
