/** The extension functions by namespace. Each module is loaded when a stylesheet first asks for it. */
import type { Library } from "../../xpath/v1/library.ts";
import { EXSLT_COMMON, SAXON_NAMESPACE } from "../v1/instructions.ts";
import * as common from "./common.ts"; // deferred
import * as dates from "./dates.ts"; // deferred
import * as dynamic from "./dynamic.ts"; // deferred
import * as math from "./math.ts"; // deferred
import * as regexp from "./regexp.ts"; // deferred
import * as sets from "./sets.ts"; // deferred
import * as strings from "./strings.ts"; // deferred

const LIBRARIES = new Map<string, () => Library>([
  [EXSLT_COMMON, () => common.COMMON_FUNCTIONS],
  ["http://exslt.org/dates-and-times", () => dates.DATE_FUNCTIONS],
  ["http://exslt.org/dynamic", () => dynamic.DYNAMIC_FUNCTIONS],
  ["http://exslt.org/math", () => math.MATH_FUNCTIONS],
  ["http://exslt.org/regular-expressions", () => regexp.REGEXP_FUNCTIONS],
  ["http://exslt.org/sets", () => sets.SET_FUNCTIONS],
  ["http://exslt.org/strings", () => strings.STRING_FUNCTIONS],
  // What stylesheets used before EXSLT, and xsltproc still has.
  [SAXON_NAMESPACE, () => dynamic.SAXON_FUNCTIONS],
  ["http://xmlsoft.org/XSLT/namespace", () => common.NODE_SET_FUNCTION],
  ["http://www.jclark.com/xt", () => common.NODE_SET_FUNCTION],
  ["urn:schemas-microsoft-com:xslt", () => common.NODE_SET_FUNCTION],
]);

export function exsltLibrary(uri: string): Library | undefined {
  return LIBRARIES.get(uri)?.();
}
