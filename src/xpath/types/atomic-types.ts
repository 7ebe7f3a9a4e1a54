/** The hierarchy of atomic types. A type goes by its local name in the namespace of XML Schema. */
import { builtInType } from "../../datatypes/built-in-types.ts";

/** The bases of the types that XML Schema 1.0 lacks. */
const XPATH_BASES = new Map([
  ["untypedAtomic", "anyAtomicType"],
  ["dayTimeDuration", "duration"],
  ["yearMonthDuration", "duration"],
  ["dateTimeStamp", "dateTime"],
]);

/** The built-in list types, with the types of their items. A value can be cast to one, but never has one. */
export const LIST_TYPES: ReadonlyMap<string, string> = new Map([
  ["NMTOKENS", "NMTOKEN"],
  ["IDREFS", "IDREF"],
  ["ENTITIES", "ENTITY"],
]);

/** Undefined for xs:anyAtomicType, and for a name that is not an atomic type's. */
function baseOf(type: string): string | undefined {
  const simple = XPATH_BASES.has(type) ? undefined : builtInType(type);
  if (simple?.primitive === undefined) return XPATH_BASES.get(type);
  return simple.primitive === type ? "anyAtomicType" : simple.base?.builtIn;
}

const lineages = new Map<string, readonly string[]>();

/** A type, followed by its ancestors. */
function lineageOf(type: string): readonly string[] {
  let lineage = lineages.get(type);
  if (lineage === undefined) {
    const base = baseOf(type);
    lineage = base === undefined ? [type] : [type, ...lineageOf(base)];
    lineages.set(type, lineage);
  }
  return lineage;
}

/** The primitive type that a type derives from. As in casting, xs:integer counts as one. */
export function primitiveOf(type: string): string {
  const lineage = lineageOf(type);
  return lineage.includes("integer") ? "integer" : (lineage.at(-2) ?? type);
}

export function derivesFrom(type: string, ancestor: string): boolean {
  if (type === ancestor || ancestor === "anyAtomicType" || type === "error") return true;
  const lineage = lineageOf(type);
  if (ancestor !== "numeric") return lineage.includes(ancestor);
  return lineage.includes("decimal") || lineage.includes("double") || lineage.includes("float");
}

/** The nearest type that both derive from. */
export function commonAncestor(a: string, b: string): string {
  const shared = lineageOf(a).find((ancestor) => ancestor !== "anyAtomicType" && derivesFrom(b, ancestor));
  if (shared !== undefined) return shared;
  return derivesFrom(a, "numeric") && derivesFrom(b, "numeric") ? "numeric" : "anyAtomicType";
}

/** Whether a sequence type may name it. That includes the unions xs:numeric and xs:error. */
export function isAtomicTypeName(local: string): boolean {
  return local === "anyAtomicType" || local === "numeric" || local === "error" || baseOf(local) !== undefined;
}

export function isCastTarget(local: string): boolean {
  return LIST_TYPES.has(local) || (isAtomicTypeName(local) && local !== "NOTATION" && local !== "anyAtomicType");
}

/** Whether it names any built-in type, complex ones included. */
export function isSchemaTypeName(local: string): boolean {
  return isAtomicTypeName(local) || builtInType(local) !== undefined || local === "anyType" || local === "untyped";
}
