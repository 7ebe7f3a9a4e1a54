/** The options of whatever evaluates XPath, and the language that they make. */
import { expandedId } from "../parser/names.ts";
import type { Limits } from "../resources/limits.ts";
import { xpath31 } from "../xpath/compile.ts";
import type { Language, QueryOptions } from "../xpath/query.ts";
import type { Items } from "../xpath/runtime/sequences.ts";
import { checkRecord, checkString, recordOf } from "./check-options.ts";
import type { FurtherChecks, Options } from "./options.ts";
import { takingItems, type XPath31Argument, type XPath31Functions } from "./sequences.ts";
import { checkFunctions, type ExtensionFunctions, type XPathArgument } from "./values.ts";

export interface NamespaceOptions extends Options {
  /** Namespaces by prefix, beside those that the document declares. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
  /** The namespace of unprefixed element names. */
  readonly defaultNamespace?: string | undefined;
}

/** For XPath 1.0. They serve for 3.1 too. */
export interface XPathOptions extends NamespaceOptions {
  /** By name, or as `{uri}name`. */
  readonly variables?: Readonly<Record<string, XPathArgument>> | undefined;
  readonly functions?: ExtensionFunctions | undefined;
}

export interface XPath31Options extends NamespaceOptions {
  /** By name, or as `{uri}name`. */
  readonly variables?: Readonly<Record<string, XPath31Argument>> | undefined;
  readonly functions?: XPath31Functions | undefined;
}

/** @internal */
export const XPATH_CHECKS: FurtherChecks<XPath31Options> = {
  defaultNamespace: checkString,
  functions: checkFunctions,
  prefixes: recordOf(checkString),
  variables: checkRecord,
};

/** @internal */
export function namesOf({ prefixes = {}, defaultNamespace }: NamespaceOptions): QueryOptions {
  return { namespaces: new Map(Object.entries(prefixes)), defaultUri: defaultNamespace };
}

/** @internal The variables by `Name.expanded`. */
export function variablesOf<V>(
  { variables = {} }: XPath31Options,
  convert: (value: unknown, what: string) => V,
): Map<number, V> {
  return new Map(
    Object.entries(variables).map(([name, value]) => {
      const [, uri = "", local] = /^(?:Q?\{([^}]*)\})?(.*)$/s.exec(name) as RegExpExecArray;
      return [expandedId(uri, local), convert(value, `$${name}`)];
    }),
  );
}

/** @internal XPath 3.1 with a program's variables and functions. */
export function xpath31With(
  { functions = {} }: XPath31Options,
  variables: ReadonlyMap<number, Items>,
  limits: Limits,
): Language<Items> {
  return xpath31(limits, {
    variables,
    function: (uri, local) =>
      Object.hasOwn(functions, uri) && Object.hasOwn(functions[uri], local)
        ? takingItems(local, functions[uri][local])
        : undefined,
  });
}
