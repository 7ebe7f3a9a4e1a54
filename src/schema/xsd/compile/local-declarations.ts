/** The constraints that local element and attribute declarations share. */
import { XSD_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { Compiler } from "./compiler.ts";
import { partsOf, token } from "./schema-element.ts";

/** A local declaration may be in another namespace only to restrict a type that is from there (XSD 1.1, 3.2.3, 3.3.3). */
function checkTargetNamespace(compiler: Compiler, element: ElementView): void {
  const written = compiler.version === "1.1" ? token(element, "targetNamespace") : undefined;
  if (written === undefined) return;
  const rule = element.name.local === "element" ? "src-element.4" : "src-attribute.6";
  const span = element.valueSpan("targetNamespace");
  if (element.get("form") !== undefined) compiler.fail(rule, "form and targetNamespace cannot be given together", span);
  if (written === compiler.documentOf(element).targetNamespace) return;
  let outer = element.parent;
  while (outer && outer.name.local !== "restriction" && outer.name.local !== "complexType") outer = outer.parent;
  const base = outer?.name.local === "restriction" ? compiler.expand(outer, token(outer, "base") as string) : undefined;
  if (base === undefined || (base.uri === XSD_NAMESPACE && base.local === "anyType"))
    compiler.fail(rule, "a declaration can be in another namespace only in a restriction of a complex type", span);
}

/** Whether a local element or attribute refers to a global one. Undefined, with a finding, if that is unclear. */
export function isReference(
  compiler: Compiler,
  element: ElementView,
  excluded: readonly string[],
): boolean | undefined {
  const { local, qualified } = element.name;
  const rule = local === "element" ? "src-element.2" : "src-attribute.3";
  const refers = element.get("ref") !== undefined;
  if (refers === (element.get("name") !== undefined)) {
    compiler.failures++;
    compiler.fail(`${rule}.1`, `<${qualified}> needs either name or ref`, element.span);
    return undefined;
  }
  if (!refers) {
    checkTargetNamespace(compiler, element);
    return false;
  }
  const written = excluded.find((name) => element.get(name) !== undefined);
  const extra = written === undefined ? partsOf(element)[0] : element.attribute(written);
  if (extra)
    compiler.fail(
      `${rule}.2`,
      `${extra.name.qualified} belongs on the declaration, not on a reference to it`,
      extra.span,
    );
  return true;
}
