/** The functions that format numbers, dates and times, and `fn:serialize`. Their code is loaded when it is first used. */
import { quote } from "../../diagnostics/wording.ts";
import { ElementView } from "../../tree/element-view.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import * as dates from "../formatting/format-date.ts"; // deferred
import { formatInteger } from "../formatting/format-integer.ts";
import { formatNumber } from "../formatting/format-number.ts";
import type { CallSite, Declarations } from "../ir/library-function.ts";
import { type Atomic, numberIn } from "../runtime/atomic-values.ts";
import { describe } from "../runtime/describe.ts";
import { fail } from "../runtime/errors.ts";
import { MapItem } from "../runtime/maps.ts";
import { parseEQName } from "../runtime/names.ts";
import type { Item, Sequence } from "../runtime/sequences.ts";
import * as reading from "../serialization/read-parameters.ts"; // deferred
import * as serializer from "../serialization/serialize-items.ts"; // deferred

function formatByName(callSite: CallSite, value: Atomic | undefined, picture: string, formatName?: string): string {
  const refuse = (): never => fail("FODF1280", `there is no decimal format ${quote(formatName as string)}`);
  const name =
    formatName === undefined ? undefined : (parseEQName(formatName, callSite.expressionText.namespaces) ?? refuse());
  return formatNumber(value, picture, callSite.staticContext.decimalFormat(name?.expanded) ?? refuse());
}

function serialize(items: Sequence, given: Item | undefined): string {
  let parameters = {};
  if (given instanceof MapItem) parameters = reading.parametersInMap(given);
  else if (given instanceof TreeNode && given.kind === NodeKind.Element)
    parameters = reading.parametersInElement(new ElementView(given.tree, given.index, undefined));
  else if (given !== undefined)
    fail("XPTY0004", `${describe(given)} is neither a map nor output:serialization-parameters`);
  const omitsDeclaration = !("standalone" in parameters) || parameters.standalone === "omit";
  const defaults = { method: "xml", indent: false, "omit-xml-declaration": omitsDeclaration } as const;
  return serializer.serializeToString(items, { ...defaults, ...parameters });
}

const formatDateTime = {
  call: (...args: Parameters<typeof dates.formatDateTime>): string | undefined => dates.formatDateTime(...args),
  usesContext: true,
};

const LOCALE = "$language as xs:string?, $calendar as xs:string?, $place as xs:string?";

export const FORMATTING_FUNCTIONS: Declarations = {
  "fn:format-integer($value as xs:integer?, $picture as xs:string, $lang as xs:string? := ()) as xs:string": {
    call: (value: Atomic | undefined, picture: string) => formatInteger(numberIn(value) as bigint | undefined, picture),
    takesExactIntegers: true,
  },
  "fn:format-number($value as xs:numeric?, $picture as xs:string, $decimal-format-name as xs:string? := ()) as xs:string":
    {
      call: formatByName,
      usesCallSite: true,
    },
  "fn:format-dateTime($value as xs:dateTime?, $picture as xs:string) as xs:string?": formatDateTime,
  [`fn:format-dateTime($value as xs:dateTime?, $picture as xs:string, ${LOCALE}) as xs:string?`]: formatDateTime,
  "fn:format-date($value as xs:date?, $picture as xs:string) as xs:string?": formatDateTime,
  [`fn:format-date($value as xs:date?, $picture as xs:string, ${LOCALE}) as xs:string?`]: formatDateTime,
  "fn:format-time($value as xs:time?, $picture as xs:string) as xs:string?": formatDateTime,
  [`fn:format-time($value as xs:time?, $picture as xs:string, ${LOCALE}) as xs:string?`]: formatDateTime,
  "fn:serialize($arg as item()*, $params as item()? := ()) as xs:string": serialize,
};
