import type { XsdVersion } from "../../datatypes/primitives.ts";
import { ANY_TYPE, isComplex, Method, type TypeDefinition } from "./components.ts";

/** Type Derivation OK (3.4.6, 3.14.6): whether `type` comes from `ancestor` by none of the `blocked` methods. */
export function isDerived(
  version: XsdVersion,
  type: TypeDefinition,
  ancestor: TypeDefinition,
  blocked = Method.None,
): boolean {
  for (let step = type; step !== ANY_TYPE; step = step.base ?? ANY_TYPE) {
    if (step === ancestor) return true;
    if (((isComplex(step) ? step.method : Method.Restriction) & blocked) !== 0) return false;
  }
  if (ancestor === ANY_TYPE) return true;
  if (isComplex(ancestor) || ancestor.memberTypes === undefined) return false;
  // XSD 1.0 lets a member stand for a union whose facets it escapes.
  if (version === "1.1" && Object.keys(ancestor.facets).length > 0) return false;
  return ancestor.memberTypes.some((member) => isDerived(version, type, member, blocked));
}

export function blockOf(type: TypeDefinition): Method {
  return isComplex(type) ? type.block : Method.None;
}
