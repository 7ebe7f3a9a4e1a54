/** Assertions (XSD 1.1, 3.13), the assertion facet, and the tests that they share with type alternatives. */
import type { ValueAssertion } from "../../../datatypes/facets.ts";
import { canonicalForm, Invalid } from "../../../datatypes/value.ts";
import { CompileFault } from "../../../diagnostics/finding.ts";
import { collapseSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { TestKind } from "../xpath/context.ts";
import * as xpath from "../xpath/test.ts"; // deferred
import type { Compiler } from "./compiler.ts";
import { partOf } from "./schema-element.ts";

const XERCES_NAMESPACE = "http://xerces.apache.org";
const SAXON_NAMESPACE = "http://saxon.sf.net/";

/** What the schema itself says of a test. */
function messageOf(element: ElementView): string | undefined {
  const annotation = partOf(element, "annotation");
  const written =
    element.get("message", XERCES_NAMESPACE) ??
    element.get("message", SAXON_NAMESPACE) ??
    (annotation && partOf(annotation, "documentation")?.text);
  return collapseSpace(written ?? "") || undefined;
}

/** Undefined, with a finding, if its XPath has a static error. */
export function buildTest(compiler: Compiler, element: ElementView): xpath.Test | undefined {
  const { environment } = compiler;
  const source = {
    text: element.get("test") as string,
    namespaces: element.namespaces,
    baseUri: element.baseUri,
    defaultUri: compiler.xpathDefaultNamespace(element),
    span: element.valueSpan("test"),
    form: "markup",
  } as const;
  try {
    return new xpath.Test(element.name.local as TestKind, source, messageOf(element), environment);
  } catch (error) {
    if (!(error instanceof CompileFault)) throw error;
    for (const finding of error.findings) environment.report(finding);
    return undefined;
  }
}

export function buildAssertionFacet(compiler: Compiler, element: ElementView): ValueAssertion | undefined {
  const test = buildTest(compiler, element);
  if (test === undefined) return undefined;
  const expected = `a value for which ${collapseSpace(test.text)}`;
  return (value) => {
    if (test.holds(undefined, value)) return undefined;
    return new Invalid("cvc-assertions-valid", expected, {
      facet: { name: "assertion", span: test.span },
      reason: test.explain(undefined, value).reason,
      message: test.message?.replaceAll("{$value}", () => canonicalForm(value)),
    });
  };
}
