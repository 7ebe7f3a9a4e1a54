/** The standard function library, and the static check of an expression's names. */

import type { QName as ExpandedName } from "../../datatypes/primitives.ts";
import type { Finding } from "../../diagnostics/finding.ts";
import { count, didYouMean } from "../../diagnostics/wording.ts";
import { XSD_NAMESPACE } from "../../parser/names.ts";
import type { QName } from "../ast.ts";
import { checkNames } from "../context.ts";
import { namespaceOf, Site, type Written } from "../written.ts";
import { castSequence } from "./casts.ts";
import {
  type Call,
  type Definition,
  FUNCTIONS_NAMESPACE,
  FunctionLibrary,
  functionItem,
  type Host,
} from "./declare.ts";
import { ARRAY_FUNCTIONS, MAP_FUNCTIONS } from "./functions/collections.ts";
import { DATE_FUNCTIONS } from "./functions/dates.ts";
import { DOCUMENT_FUNCTIONS } from "./functions/documents.ts";
import { DATE_FORMATTING } from "./functions/format-date.ts";
import { NUMBER_FORMATTING } from "./functions/format-number.ts";
import { JSON_FUNCTIONS } from "./functions/json.ts";
import { NODE_FUNCTIONS } from "./functions/nodes.ts";
import { MATH_FUNCTIONS, NUMBER_FUNCTIONS } from "./functions/numbers.ts";
import { REGEX_FUNCTIONS } from "./functions/regex.ts";
import { SEQUENCE_FUNCTIONS } from "./functions/sequences.ts";
import { SERIALIZATION } from "./functions/serialize.ts";
import { STRING_FUNCTIONS } from "./functions/strings.ts";
import { type Atomic, EMPTY, type Typed } from "./items.ts";
import type { Syntax3 } from "./parser.ts";
import { isCastTarget } from "./type-parser.ts";
import { atomicType } from "./types.ts";

/** The prefixes that need no declaration. */
export const STANDARD_PREFIXES: ReadonlyMap<string, string> = new Map([
  ["fn", FUNCTIONS_NAMESPACE],
  ["xs", XSD_NAMESPACE],
  ...["math", "map", "array"].map((prefix) => [prefix, `${FUNCTIONS_NAMESPACE}/${prefix}`] as const),
]);

const LEFT_OUT = ["transform", "load-xquery-module"];

const LOOKUP = {
  "!function-lookup(QName, integer) as function(*)?": (
    call: Call,
    { value: { uri, local } }: Typed<ExpandedName>,
    arity: bigint,
  ) => {
    const definition = findFunction(call.host, uri, local, Number(arity));
    return definition && functionItem(definition, uri, local, Number(arity), call);
  },
};

const LIBRARIES = new Map([
  [
    FUNCTIONS_NAMESPACE,
    new FunctionLibrary(
      STRING_FUNCTIONS,
      REGEX_FUNCTIONS,
      NUMBER_FUNCTIONS,
      NUMBER_FORMATTING,
      SEQUENCE_FUNCTIONS,
      NODE_FUNCTIONS,
      DOCUMENT_FUNCTIONS,
      DATE_FUNCTIONS,
      DATE_FORMATTING,
      JSON_FUNCTIONS,
      SERIALIZATION,
      LOOKUP,
    ),
  ],
  [`${FUNCTIONS_NAMESPACE}/math`, new FunctionLibrary(MATH_FUNCTIONS)],
  [`${FUNCTIONS_NAMESPACE}/map`, new FunctionLibrary(MAP_FUNCTIONS)],
  [`${FUNCTIONS_NAMESPACE}/array`, new FunctionLibrary(ARRAY_FUNCTIONS)],
]);

function constructorOf(type: string): Definition {
  const [parameter, result] = ["anyAtomicType", type].map((name) => ({
    ...atomicType(name),
    text: `xs:${name}?`,
    allowsEmpty: true,
  }));
  const call = ({ site }: Call, value: Atomic | undefined) =>
    castSequence(type, true, site.written.namespaces, value ?? EMPTY);
  return { parameters: [parameter], result, fewest: 1, isContextual: true, call };
}

function standardFunction(uri: string, local: string): Definition | undefined {
  return uri === XSD_NAMESPACE && isCastTarget(local) ? constructorOf(local) : LIBRARIES.get(uri)?.get(local);
}

export function findFunction(host: Host, uri: string, local: string, arity: number): Definition | undefined {
  const definition = host.function?.(uri, local, arity) ?? standardFunction(uri, local);
  if (definition === undefined || arity < definition.fewest) return undefined;
  // The formatting of dates takes its last three arguments together or not at all.
  if (uri === FUNCTIONS_NAMESPACE && definition.parameters.length === 5 && (arity === 3 || arity === 4))
    return undefined;
  return definition.isVariadic || arity <= definition.parameters.length ? definition : undefined;
}

export function functionNamespace(name: QName, written: Written): string {
  return name.prefix === "" ? (name.uri ?? FUNCTIONS_NAMESPACE) : namespaceOf(name, written);
}

function unknownFunction({ text, local }: QName, uri: string, arity: number): Finding {
  const rule = "XPST0017";
  const known = standardFunction(uri, local);
  if (known !== undefined) {
    const help = `its parameters are (${known.parameters.map((type) => type.text).join(", ")}), of which it needs ${known.fewest}`;
    return { code: "xpath/argument-count", message: `${text}() is given ${count(arity, "argument")}`, help, rule };
  }
  if (uri === FUNCTIONS_NAMESPACE && LEFT_OUT.includes(local))
    return { code: "xpath/unknown-function", message: `${text}() is not supported`, rule };
  const help = didYouMean(local, LIBRARIES.get(uri)?.names() ?? [], (other) => `${other}()`);
  return {
    code: "xpath/unknown-function",
    message: `there is no function ${text}() of ${count(arity, "argument")}`,
    help,
    rule,
  };
}

/** Throws the first static error in an expression. */
export function checkNames3(syntax: Syntax3, written: Written, host: Host): void {
  const variables = { variable: (name: number) => host.variable(name), variableNames: () => host.variableNames() };
  checkNames(syntax, written, { ...variables, function: () => undefined, functionNames: () => [] }, () => true);
  for (const { name, arity } of syntax.functions) {
    const uri = functionNamespace(name, written);
    if (findFunction(host, uri, name.local, arity) === undefined)
      throw new Site(written, name).staticFault(unknownFunction(name, uri, arity));
  }
}
