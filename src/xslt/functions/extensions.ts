/** Lets XPath 3.1 call the functions that are written for the values of XPath 1.0: EXSLT's, and a program's own. */
import { TreeNode } from "../../tree/node.ts";
import { Dependency } from "../../xpath/ir/expression.ts";
import { type CallSite, LibraryFunction } from "../../xpath/ir/library-function.ts";
import { double, isAtomic, isNumeric, toDouble } from "../../xpath/runtime/atomic-values.ts";
import { describe, stringOf } from "../../xpath/runtime/describe.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import { inDocumentOrder } from "../../xpath/runtime/node-sets.ts";
import { itemsOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import { Site } from "../../xpath/syntax/expression-text.ts";
import type { FunctionDefinition } from "../../xpath/v1/context.ts";
import type { ParameterType } from "../../xpath/v1/conversions.ts";
import type { Library } from "../../xpath/v1/library.ts";
import { asBoolean, asNumber, asString, isNodeSet, type Value } from "../../xpath/v1/values.ts";
import * as exslt from "../exslt/libraries.ts"; // deferred

function toValue(sequence: Sequence): Value {
  const items = itemsOf(sequence);
  if (items.every((item) => item instanceof TreeNode)) return inDocumentOrder(items);
  const [item] = items;
  if (items.length > 1 || !isAtomic(item))
    return fail("XPTY0004", `an extension function takes one atomic value or nodes, and is given ${describe(items)}`);
  if (typeof item === "boolean") return item;
  return isNumeric(item) ? toDouble(item) : stringOf(item);
}

function toArgument(sequence: Sequence, type: ParameterType): unknown {
  const value = toValue(sequence);
  switch (type) {
    case "string":
      return asString(value);
    case "number":
      return asNumber(value);
    case "boolean":
      return asBoolean(value);
    case "object":
      return value;
    default:
      if (!isNodeSet(value))
        return fail("XPTY0004", `this extension function needs nodes, and is given ${describe(sequence)}`);
      return type === "node" ? value[0] : value;
  }
}

export function toSequence(value: Value): Sequence {
  if (typeof value === "number") return double(value);
  return typeof value !== "object" || isNodeSet(value) ? value : value.toNode();
}

function adapt(local: string, { parameters, contextual, call, callWithItems }: FunctionDefinition): LibraryFunction {
  const invoke = (context: DynamicContext, { site, expressionText }: CallSite, ...given: Sequence[]): Sequence => {
    if (callWithItems !== undefined) return callWithItems(...given.map(itemsOf));
    const args = given.map((value, i) => toArgument(value, parameters[Math.min(i, parameters.length - 1)]));
    if (contextual)
      args.unshift({
        run: context,
        site: site instanceof Site ? site : new Site(expressionText, { start: 0, end: 0 }),
      });
    return toSequence((call as (...values: unknown[]) => Value)(...args));
  };
  const implementation = { call: invoke, usesContext: true, usesCallSite: true, dependencies: Dependency.Effects };
  return new LibraryFunction(`extension:${local}($argument as item()* := (), ...) as item()*`, implementation);
}

const EXSLT_NAMESPACE = /^http:\/\/exslt\.org\/(?!dynamic)/;

/** A temporary tree is a node already, so `exsl:node-set` has nothing to do for one. */
export function extensionFunction(
  libraries: ReadonlyMap<string, Library> | undefined,
  uri: string,
  local: string,
  arity: number,
): LibraryFunction | undefined {
  const definition =
    libraries?.get(uri)?.get(local) ?? (EXSLT_NAMESPACE.test(uri) ? exslt.exsltLibrary(uri)?.get(local) : undefined);
  if (definition?.call === undefined || arity < definition.fewest || arity > definition.most) return undefined;
  return adapt(local, definition);
}
