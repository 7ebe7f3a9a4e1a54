import type { ValueAssertion } from "../../../datatypes/facets.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { Test } from "../xpath/test.ts";
import type { Compiler } from "./compiler.ts";

export function buildTest(compiler: Compiler, element: ElementView): Test | undefined {
  const message = `<${element.name.qualified}> is not supported`;
  compiler.environment.report({ code: "xsd/unsupported-version", message, span: element.span });
  return undefined;
}

export function buildAssertionFacet(compiler: Compiler, element: ElementView): ValueAssertion | undefined {
  buildTest(compiler, element);
  return undefined;
}
