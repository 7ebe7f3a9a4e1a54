/** Calls and references of named functions: their arguments converted, and those that are left out supplied. */

import type { QName } from "../../datatypes/primitives.ts";
import { requiredType } from "../runtime/conversion.ts";
import { fail } from "../runtime/errors.ts";
import type { Expression as Syntax } from "../syntax/ast.ts";
import type { ExpressionText } from "../syntax/expression-text.ts";
import { ANYTHING, isAtomicType, type SequenceType, type Signature } from "../types/sequence-types.ts";
import { call, callWith, convert, literal, make, reference } from "./build.ts";
import { type Expression, LocalVariable } from "./expression.ts";
import { type CallSite, LibraryFunction } from "./library-function.ts";
import { HEAD, NUMBER_VALUE, STRING_VALUE } from "./operators.ts";
import type { UserFunction } from "./static-context.ts";
import { typedOperand } from "./typed-nodes.ts";

export type NamedFunction = LibraryFunction | UserFunction;

/** Binds the expression that a signature gives for an argument that is left out. */
export type BindFallback = (fallback: Syntax, text: ExpressionText) => Expression;

export function firstItem(value: Expression): Expression {
  return value.type.allowsMany ? call(value.site, HEAD, value) : value;
}

/** In XPath 1.0 compatibility mode, a function takes the first item, and takes anything for a string or a number. */
function compatibleArgument(value: Expression, { item, allowsMany }: SequenceType): Expression {
  const isPlainString = value.kind === "literal" && typeof value.value === "string" && isAtomicType(item, "string");
  if (allowsMany || isPlainString) return value;
  const first = firstItem(value);
  if (isAtomicType(item, "string")) return call(value.site, STRING_VALUE, first);
  return isAtomicType(item, "double") || isAtomicType(item, "numeric") ? call(value.site, NUMBER_VALUE, first) : first;
}

function parameterType(callee: NamedFunction, index: number): SequenceType {
  return callee instanceof LibraryFunction ? callee.parameter(index).type : callee.signature.parameters[index];
}

/** `name` is the function's name as it was written. */
export function bindCall(
  callee: NamedFunction,
  name: string,
  args: readonly Expression[],
  callSite: CallSite,
  bindFallback: BindFallback,
): Expression {
  const { site, staticContext } = callSite;
  const converted = (value: Expression, index: number): Expression => {
    const type = parameterType(callee, index);
    const rule = callee instanceof LibraryFunction ? undefined : callee.argumentRule;
    const typed = type.item.kind === "atomic" ? typedOperand(value, staticContext) : value;
    const given = staticContext.isBackwardsCompatible ? compatibleArgument(typed, type) : typed;
    return convert(given, requiredType(type, `argument ${index + 1} of ${name}()`, rule));
  };
  const operands = args.map(converted);
  if (!(callee instanceof LibraryFunction)) return make(site, { kind: "user-call", callee, operands });

  const { parameters, text, isVariadic } = callee.declaration;
  for (let i = args.length; i < parameters.length && !isVariadic; i++) {
    const fallback = parameters[i].fallback as Syntax;
    // A signature has `:= ()` for an argument that the function can do without, whatever its type.
    const isAbsent = fallback.kind === "sequence";
    operands.push(isAbsent ? literal(site, undefined) : converted(bindFallback(fallback, text), i));
  }
  return callee.implementation.expand?.(operands, callSite) ?? callWith(site, callee, operands, callSite);
}

const MOST_ARGUMENTS = 1_000_000;

const REFUSE_ARITY = new LibraryFunction("op:refuse-arity() as function(*)", () =>
  fail("FOAR0002", "no function can have so many arguments"),
);

/** A named function as an item. That is an inline function which calls it, and keeps the focus. */
export function bindReference(
  callee: NamedFunction,
  name: QName,
  arity: number,
  callSite: CallSite,
  bindFallback: BindFallback,
): Expression {
  const { site } = callSite;
  if (arity > MOST_ARGUMENTS) return call(site, REFUSE_ARITY);
  const parameters = Array.from({ length: arity }, (_, i) => new LocalVariable(`argument${i + 1}`, ANYTHING));
  const signature: Signature =
    callee instanceof LibraryFunction
      ? { parameters: parameters.map((_, i) => parameterType(callee, i)), result: callee.result }
      : callee.signature;
  const args = parameters.map((parameter) => reference(site, parameter));
  const body = bindCall(
    callee,
    name.local,
    args,
    { ...callSite, isInFunctionItem: true, isReference: true },
    bindFallback,
  );
  return make(site, { kind: "function", signature, name, parameters, keepsFocus: true, operands: [body] });
}
