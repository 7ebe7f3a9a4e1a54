import { XSD_NAMESPACE } from "../../parser/standard-namespaces.ts";

export const FUNCTIONS_NAMESPACE = "http://www.w3.org/2005/xpath-functions";

/** The prefixes that need no declaration outside a stylesheet. */
export const STANDARD_PREFIXES: ReadonlyMap<string, string> = new Map([
  ["fn", FUNCTIONS_NAMESPACE],
  ["xs", XSD_NAMESPACE],
  ["math", `${FUNCTIONS_NAMESPACE}/math`],
  ["map", `${FUNCTIONS_NAMESPACE}/map`],
  ["array", `${FUNCTIONS_NAMESPACE}/array`],
]);
