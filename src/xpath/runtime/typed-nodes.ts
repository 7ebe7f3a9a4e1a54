/** The values of nodes that a schema has typed (Data Model, 3.3.1). Only XSD 1.1's assertions meet such nodes. */
import type { Decimal } from "../../datatypes/decimal.ts";
import type { SimpleType } from "../../datatypes/simple-type.ts";
import { type Atom, Invalid, type Value } from "../../datatypes/value.ts";
import { TreeNode } from "../../tree/node.ts";
import { primitiveOf } from "../types/atomic-types.ts";
import { ArrayItem } from "./arrays.ts";
import { type Atomic, integer, TypedValue, untyped } from "./atomic-values.ts";
import { atomize, atomized } from "./atomization.ts";
import { describe } from "./describe.ts";
import { fail } from "./errors.ts";
import { IntegerRange, isList, itemsOf, type Sequence } from "./sequences.ts";

/** The error for the value of a node that is not valid. */
export const INVALID_NODE = "cvc-datatype-valid";

/** A value takes the nearest built-in type, since an expression can name no other. */
function atomicValue({ type: { builtIn, primitive }, value }: Atom): Atomic {
  if (primitive === undefined) return untyped(value as string);
  if (builtIn === "string" || builtIn === "boolean" || builtIn === "decimal") return value as Atomic;
  if (primitiveOf(builtIn) !== "integer") return new TypedValue(builtIn, value as TypedValue["value"]);
  const whole = (value as Decimal).toBigInt();
  return builtIn === "integer" ? integer(whole) : new TypedValue(builtIn, whole);
}

export function atomicValues(value: Value): Sequence {
  return Array.isArray(value) ? value.map(atomicValue) : atomicValue(value);
}

function typedValue(node: TreeNode): Sequence {
  const { tree, index } = node;
  const annotation = tree.annotations?.[index];
  if (annotation === undefined || annotation.content === "mixed") return atomized(node);
  if (annotation.content === "elements")
    return fail("FOTY0012", `${describe(node)} holds only elements, so it has no value`);
  if (annotation.content !== "simple") return undefined;
  const value = (annotation.simpleType as SimpleType).parse(node.value, tree.namespaces(index));
  return value instanceof Invalid ? fail(INVALID_NODE, `${describe(node)} is not valid`) : atomicValues(value);
}

/** Atomization where nodes may be typed. */
export function typedValues(value: Sequence): Sequence {
  if (value instanceof TreeNode) return typedValue(value);
  if (value instanceof ArrayItem) return value.members.flatMap((member) => atomize(typedValues(member)));
  if (!isList(value) || value instanceof IntegerRange) return atomized(value);
  const atoms: Atomic[] = [];
  for (const item of itemsOf(value)) atomize(typedValues(item), atoms);
  return atoms;
}
