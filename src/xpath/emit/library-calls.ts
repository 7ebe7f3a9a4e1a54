/** Calls of the library's functions. */
import { isTextualType } from "../ir/analysis/typing.ts";
import type { Expression } from "../ir/expression.ts";
import type { LibraryFunction } from "../ir/library-function.ts";
import { double, toDouble } from "../runtime/atomic-values.ts";
import { textToNumber } from "../runtime/casts.ts";
import { CODEPOINT_URI } from "../runtime/collations.ts";
import { stringOf } from "../runtime/describe.ts";
import { callDirectly, callResumably } from "../runtime/function-items.ts";

import { isAtomicType, isExactlyOne, type SequenceType } from "../types/sequence-types.ts";
import { emitExists } from "./conditions.ts";
import type { Emitter } from "./emitter.ts";
import { isStreamed } from "./loops.ts";

/** JavaScript refuses a call that lists more than 65,535 arguments, which a large map constructor could. */
const MOST_LISTED = 10_000;

type Call = Expression<"call">;

/** The code for a call that is better written out. Undefined if these arguments need the general one. */
type Inline = (emitter: Emitter, args: readonly Expression[]) => string | undefined;

function textOrEmpty(emitter: Emitter, argument: Expression): string {
  return argument.type.allowsEmpty ? `(${emitter.text(argument)} ?? "")` : emitter.text(argument);
}

function stringMethod(method: string): Inline {
  return (emitter, [text, part, collation]) => {
    if (collation.kind !== "literal" || collation.value !== CODEPOINT_URI) return undefined;
    return `${textOrEmpty(emitter, text)}.${method}(${textOrEmpty(emitter, part)})`;
  };
}

function nameOfNode(part: string): Inline {
  return (emitter, [node]) => {
    if (!isExactlyOne(node.type)) return undefined;
    const { tree, index } = emitter.item(node);
    return `(${tree}.name(${index})?.${part} ?? "")`;
  };
}

const count: Inline = (emitter, [items]) => {
  if (!isStreamed(items)) return undefined;
  const total = emitter.code.declare("count", "0");
  emitter.forEach(items, () => emitter.code.line(`${total}++;`));
  return total;
};

const head: Inline = (emitter, [items]) => {
  if (!isStreamed(items)) return undefined;
  const { code } = emitter;
  const first = code.declare("first");
  code.escapable("search", (exit) =>
    emitter.forEach(items, (item) => {
      code.line(`${first} = ${item.js};`);
      code.line(exit);
    }),
  );
  return first;
};

const INLINE: Readonly<Record<string, Inline>> = {
  "fn:boolean": (emitter, [value]) => emitter.boolean(value),
  "fn:not": (emitter, [value]) => `!${emitter.boolean(value)}`,
  "fn:exists": (emitter, [value]) => emitExists(emitter, value),
  "fn:empty": (emitter, [value]) => `!${emitExists(emitter, value)}`,
  "fn:count": count,
  "fn:head": head,
  "fn:string": (emitter, [item]) =>
    item.type.item.kind === "node" || item.type.item.kind === "atomic" ? textOrEmpty(emitter, item) : undefined,
  "fn:number": (emitter, [value]) =>
    isTextualType(value.type) && !isAtomicType(value.type.item, "anyURI")
      ? emitter.code.call(textToNumber, textOrEmpty(emitter, value))
      : undefined,
  "fn:concat": (emitter, parts) => `(${parts.map((part) => textOrEmpty(emitter, part)).join(" + ")})`,
  "fn:contains": stringMethod("includes"),
  "fn:starts-with": stringMethod("startsWith"),
  "fn:ends-with": stringMethod("endsWith"),
  "fn:name": nameOfNode("qualified"),
  "fn:local-name": nameOfNode("local"),
};

/** An argument in the form that `Implementation` promises. */
function emitArgument(emitter: Emitter, callee: LibraryFunction, argument: Expression, type: SequenceType): string {
  const { item, allowsMany } = type;
  if (item.kind === "item" || (argument.type.item.kind === "none" && !allowsMany)) return emitter.value(argument);
  const isNumber =
    isAtomicType(item, "double") || (isAtomicType(item, "integer") && !callee.implementation.takesExactIntegers);
  const isString = isAtomicType(item, "string");
  if (allowsMany) {
    const items = emitter.items(argument);
    return isNumber || isString ? `${items}.map(${emitter.code.helper(isNumber ? toDouble : stringOf)})` : items;
  }
  if (isString) return emitter.text(argument);
  return isNumber ? emitter.double(argument) : emitter.value(argument);
}

/** Gives an xs:double result as a JavaScript number. */
function emitUnboxedCall(emitter: Emitter, expression: Call): string {
  const { code } = emitter;
  const { callee, callSite, operands, site } = expression;
  const inlined = INLINE[callee.name]?.(emitter, operands);
  if (inlined !== undefined) return inlined;

  const { call, calls, usesContext, usesCallSite, cannotFail, isIdentity } = callee.implementation;
  const args = operands.map((operand, i) => emitArgument(emitter, callee, operand, callee.parameter(i).type));
  if (isIdentity) return args[0];
  if (usesCallSite) args.unshift(code.constant(callSite, "callSite"));
  if (usesContext) args.unshift("context");
  const local = callee.name.replace(/^(fn|op):/, "");
  let js = `${code.constant(call ?? calls, local)}(${args.length > MOST_LISTED ? `...[${args.join(", ")}]` : args.join(", ")})`;
  if (calls !== undefined)
    js = emitter.isResumable
      ? `(yield* ${code.call(callResumably, "context", js)})`
      : code.call(callDirectly, "context", js);

  return cannotFail ? js : emitter.attempt(site, "result", js);
}

function givesDouble({ callee }: Call): boolean {
  return isAtomicType(callee.result.item, "double");
}

/** Undefined unless the function gives an xs:double. */
export function callAsDouble(emitter: Emitter, expression: Call): string | undefined {
  return givesDouble(expression) ? emitUnboxedCall(emitter, expression) : undefined;
}

export function emitLibraryCall(emitter: Emitter, expression: Call): string {
  const js = emitUnboxedCall(emitter, expression);
  return givesDouble(expression)
    ? emitter.unlessEmpty(expression, js, (number) => emitter.code.call(double, number))
    : js;
}
