import { ANY_TYPE, isComplex, Method, type TypeDefinition } from "./components.ts";

/** Type Derivation OK (3.4.6, 3.14.6): whether `type` comes from `ancestor` by none of the `blocked` methods. */
export function isDerived(type: TypeDefinition, ancestor: TypeDefinition, blocked = Method.None): boolean {
  for (let step = type; step !== ANY_TYPE; step = step.base ?? ANY_TYPE) {
    if (step === ancestor) return true;
    if (((isComplex(step) ? step.method : Method.Restriction) & blocked) !== 0) return false;
  }
  if (ancestor === ANY_TYPE) return true;
  return !isComplex(ancestor) && (ancestor.memberTypes?.some((member) => isDerived(type, member, blocked)) ?? false);
}

export function blockOf(type: TypeDefinition): Method {
  return isComplex(type) ? type.block : Method.None;
}
