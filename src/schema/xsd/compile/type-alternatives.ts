/** Type alternatives (XSD 1.1, 3.12). */
import { ERROR_TYPE } from "../../../datatypes/built-in-types.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { type ElementDeclaration, type TypeAlternative, typeName } from "../components.ts";
import { blockOf, isDerived } from "../derivation.ts";
import { buildTest } from "./assertions.ts";
import type { Compiler } from "./compiler.ts";
import { buildType } from "./complex-types.ts";
import { partOf } from "./schema-element.ts";

function buildAlternative(
  compiler: Compiler,
  element: ElementView,
  declaration: ElementDeclaration,
): TypeAlternative | undefined {
  const child = partOf(element, "simpleType", "complexType");
  if ((child === undefined) === (element.get("type") === undefined)) {
    compiler.fail(
      "src-type-alternative",
      `<${element.name.qualified}> needs either the attribute type or a type inside it`,
      element.span,
    );
    return undefined;
  }
  const { failures, version } = compiler;
  const type = child ? buildType(compiler, child) : compiler.resolve("type", element, "type");
  if (type === undefined || compiler.failures > failures || compiler.incomplete.has(declaration)) return undefined;
  const declared = declaration.type;
  if (type !== ERROR_TYPE && !isDerived(version, type, declared, declaration.block | blockOf(declared))) {
    const message = `${typeName(type)} cannot stand for ${typeName(declared)}, the declared type of <${declaration.name.local}>`;
    compiler.fail("e-props-correct.7", message, element.valueSpan("type"), { code: "xsd/bad-derivation" });
  }
  const test = element.get("test") === undefined ? undefined : buildTest(compiler, element);
  return { test, type, span: element.valueSpan("test") };
}

export function buildAlternatives(
  compiler: Compiler,
  element: ElementView,
  declaration: ElementDeclaration,
): TypeAlternative[] {
  const parts = element.children.filter(({ name }) => name.local === "alternative");
  for (const part of parts.slice(0, -1)) {
    if (part.get("test") === undefined)
      compiler.fail("src-element.5", "only the last alternative may lack a test", part.span);
  }
  return parts.flatMap((part) => buildAlternative(compiler, part, declaration) ?? []);
}
