/** The functions that tell a stylesheet what this processor has (XSLT 3.0, 20.4 and 24). */
import manifest from "../../../package.json" with { type: "json" };
import { quote } from "../../diagnostics/wording.ts";
import type { Name } from "../../parser/names.ts";
import { XSD_NAMESPACE } from "../../parser/standard-namespaces.ts";
import type { CallSite, Declarations } from "../../xpath/ir/library-function.ts";
import { qualifiedName } from "../../xpath/runtime/atomic-values.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import { parseEQName } from "../../xpath/runtime/names.ts";
import { FUNCTIONS_NAMESPACE } from "../../xpath/syntax/namespaces.ts";
import { isSchemaTypeName } from "../../xpath/types/atomic-types.ts";
import { XSLT_NAMESPACE } from "../namespaces.ts";
import { GRAMMAR } from "../read/grammar.ts";

const PROPERTIES: Readonly<Record<string, string>> = {
  version: "3.0",
  vendor: "xmlsmith",
  "vendor-url": "https://www.npmjs.com/package/xmlsmith",
  "product-name": "xmlsmith",
  "product-version": manifest.version,
  "is-schema-aware": "no",
  "supports-serialization": "yes",
  "supports-backwards-compatibility": "yes",
  "supports-namespace-axis": "yes",
  "supports-streaming": "no",
  "supports-dynamic-evaluation": "yes",
  "supports-higher-order-functions": "yes",
  "xpath-version": "3.1",
  "xsd-version": "1.1",
};

/** Without an arity, a function is looked for with up to this many arguments. */
const MOST_ARGUMENTS = 32;

function nameIn({ expressionText }: CallSite, text: string, rule: string, defaultUri = ""): Name {
  return (
    parseEQName(text, expressionText.namespaces, defaultUri) ??
    fail(rule, `${quote(text)} is not a name whose prefix is bound`)
  );
}

function systemProperty(callSite: CallSite, text: string): string {
  const { uri, local } = nameIn(callSite, text, "XTDE1390");
  return uri === XSLT_NAMESPACE && Object.hasOwn(PROPERTIES, local) ? PROPERTIES[local] : "";
}

function isFunctionAvailable(callSite: CallSite, text: string, arity?: number): boolean {
  const { uri, local } = nameIn(callSite, text, "XTDE1400", FUNCTIONS_NAMESPACE);
  const arities = arity === undefined ? Array.from({ length: MOST_ARGUMENTS }, (_, i) => i) : [arity];
  const context = { ...callSite.staticContext, isBackwardsCompatible: false };
  return arities.some((each) => each >= 0 && context.function(uri, local, each) !== undefined);
}

function isElementAvailable(callSite: CallSite, text: string): boolean {
  const { uri, local } = nameIn(callSite, text, "XTDE1440", callSite.expressionText.namespaces.defaultUri);
  return uri === XSLT_NAMESPACE && GRAMMAR.has(local) && local !== "import-schema";
}

function isTypeAvailable(callSite: CallSite, text: string): boolean {
  const { uri, local } = nameIn(callSite, text, "XTDE1428", callSite.expressionText.defaultUri);
  return uri === XSD_NAMESPACE && isSchemaTypeName(local);
}

export const AVAILABILITY_FUNCTIONS: Declarations = {
  "fn:system-property($property-name as xs:string) as xs:string": { call: systemProperty, usesCallSite: true },
  "fn:available-system-properties() as xs:QName*": () =>
    Object.keys(PROPERTIES).map((local) => qualifiedName({ prefix: "xsl", uri: XSLT_NAMESPACE, local })),
  "fn:function-available($function-name as xs:string, $arity as xs:integer := ()) as xs:boolean": {
    call: isFunctionAvailable,
    usesCallSite: true,
  },
  "fn:element-available($element-name as xs:string) as xs:boolean": { call: isElementAvailable, usesCallSite: true },
  "fn:type-available($type-name as xs:string) as xs:boolean": { call: isTypeAvailable, usesCallSite: true },
};
