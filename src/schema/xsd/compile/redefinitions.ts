/** Redefinition Constraints and Semantics (4.2.2): a redefinition builds on its original, or restricts it. */
import type { ElementView } from "../../../tree/element-view.ts";
import { checkAttributeRestriction } from "./attributes.ts";
import type { Compiler } from "./compiler.ts";
import type { Definition } from "./composition.ts";
import { checkContentRestriction } from "./content-restriction.ts";
import { occurrence } from "./particles.ts";
import { partOf, partsOf, token } from "./schema-element.ts";

function descendants(element: ElementView): ElementView[] {
  return partsOf(element).flatMap((part) => (part.name.local === "element" ? [] : [part, ...descendants(part)]));
}

export function checkRedefinition(compiler: Compiler, definition: Definition): void {
  const { element } = definition;
  const original = definition.redefines as Definition;
  const { id, local: name } = compiler.nameOf(element);
  const span = element.valueSpan("name");
  const code = "xsd/bad-composition";
  const namesItself = (reference: ElementView | undefined, attribute: string): boolean => {
    const text = reference && token(reference, attribute);
    return reference !== undefined && text !== undefined && compiler.expand(reference, text).id === id;
  };
  const kind = element.name.local;
  if (kind.endsWith("Type")) {
    const derivation = partOf(
      partOf(element, "simpleContent", "complexContent") ?? element,
      "restriction",
      "extension",
    );
    if (!namesItself(derivation, "base"))
      compiler.fail("src-redefine.5", `a redefinition of ${name} must have ${name} as its base`, span, { code });
    return;
  }
  const [first, second] = descendants(element).filter((part) => part.name.local === kind && namesItself(part, "ref"));
  if (second !== undefined) {
    const rule = kind === "group" ? "src-redefine.6.1.1" : "src-redefine.7.1";
    compiler.fail(rule, `a redefinition may refer to the original ${name} only once`, second.valueSpan("ref"), {
      code,
    });
  } else if (first !== undefined) {
    const { min, max } = occurrence(first);
    if (min !== 1 || max !== 1)
      compiler.fail("src-redefine.6.1.2", `the original ${name} must occur exactly once`, first.span, { code });
  } else if (kind === "group") {
    const [own, base] = [definition, original].map((one) => ({
      isMixed: false,
      particle: { term: compiler.component("group", one), min: 1, max: 1, span: one.element.span },
    }));
    if (compiler.isStrict && compiler.failures === 0)
      compiler.checks.push(() => checkContentRestriction(compiler, own, base, `the original ${name}`, span));
  } else {
    const [own, base] = [definition, original].map((one) => compiler.component("attribute group", one));
    if (compiler.isStrict && compiler.failures === 0)
      compiler.checks.push(() => checkAttributeRestriction(compiler, own, base, span));
  }
}
