/** Dynamic function calls, partial application and the lookup operator (XPath 3.1, 3.2.2 and 3.11.3). */
import { count } from "../../diagnostics/wording.ts";
import { ANY_FUNCTION, INTEGER } from "../types/sequence-types.ts";
import { ArrayItem } from "./arrays.ts";
import { type Atomic, toDouble } from "./atomic-values.ts";
import { atomize } from "./atomization.ts";
import { asFunction, convert, convertToInteger, requiredType } from "./conversion.ts";
import { describe } from "./describe.ts";
import type { DynamicContext } from "./dynamic-context.ts";
import { fail } from "./errors.ts";
import { AdaptedFunction, type Arguments, FunctionItem } from "./function-items.ts";
import { MapItem } from "./maps.ts";
import { concatenate, firstOf, type Item, isList, itemsOf, lengthOf, type Sequence } from "./sequences.ts";
import { isItemOfType } from "./type-matching.ts";

const ARRAY_KEY = requiredType(INTEGER, "the key of an array");

/** The function that a value stands for, if it takes this many arguments. */
export function functionToCall(value: Sequence, arity: number): FunctionItem {
  if (value instanceof FunctionItem && value.arity === arity) return value;
  const item = firstOf(value);
  if (item === undefined || lengthOf(value) > 1 || !isItemOfType(item, ANY_FUNCTION))
    return fail("XPTY0004", `${describe(value)} cannot be called`);
  const callee = asFunction(item as FunctionItem);
  if (callee.arity !== arity) fail("XPTY0004", `a function of ${count(callee.arity, "argument")} is given ${arity}`);
  return callee;
}

/** Null among the arguments stands for a placeholder. */
export function applyPartially(value: Sequence, args: readonly (Sequence | null)[]): FunctionItem {
  const callee = functionToCall(value, args.length);
  const { parameters, result } = callee.signature;
  const fixed = args.map((argument, i) =>
    argument === null ? null : convert(argument, requiredType(parameters[i], `argument ${i + 1}`)),
  );
  const complete = (rest: Arguments): Arguments => {
    let next = 0;
    return fixed.map((argument) => (argument === null ? rest[next++] : argument));
  };
  const signature = { parameters: parameters.filter((_, i) => args[i] === null), result };
  return new AdaptedFunction(signature, undefined, callee, complete, (unchanged) => unchanged);
}

function asContainer(item: Item): MapItem | ArrayItem {
  if (item instanceof MapItem || item instanceof ArrayItem) return item;
  return fail("XPTY0004", `"?" needs a map or an array, and is given ${describe(item)}`);
}

function valueFor(container: MapItem | ArrayItem, key: Atomic): Sequence {
  if (container instanceof MapItem) return container.get(key);
  return container.get(toDouble(convertToInteger(key, ARRAY_KEY) as Atomic));
}

export function lookUp(context: DynamicContext, base: Sequence, keys: Sequence): Sequence {
  const isOneKey = typeof keys === "string" || typeof keys === "number";
  if (isOneKey && base !== undefined && !isList(base)) return valueFor(asContainer(base), keys);
  const atoms = atomize(keys);
  const containers = itemsOf(base).map(asContainer);
  return concatenate(
    context,
    containers.flatMap((container) => atoms.map((key) => valueFor(container, key))),
  );
}

export function lookUpAll(context: DynamicContext, base: Sequence): Sequence {
  const values = itemsOf(base)
    .map(asContainer)
    .flatMap((item) => (item instanceof MapItem ? item.entries().map(({ value }) => value) : item.members));
  return concatenate(context, values);
}
