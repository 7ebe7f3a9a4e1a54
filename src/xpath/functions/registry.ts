/** The one registry of functions. A host adds its own to the standard ones. */
import { XSD_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { make } from "../ir/build.ts";
import { type Declarations, LibraryFunction } from "../ir/library-function.ts";
import * as operators from "../ir/operators.ts";
import { STANDARD_PREFIXES } from "../syntax/namespaces.ts";
import { isCastTarget, LIST_TYPES } from "../types/atomic-types.ts";
import { ARRAY_FUNCTIONS } from "./arrays.ts";
import { DATE_FUNCTIONS } from "./dates.ts";
import { DOCUMENT_FUNCTIONS } from "./documents.ts";
import { FORMATTING_FUNCTIONS } from "./formatting.ts";
import { HIGHER_ORDER_FUNCTIONS } from "./higher-order.ts";
import { JSON_FUNCTIONS } from "./json.ts";
import { LOOKUP_FUNCTIONS } from "./lookup.ts";
import { MAP_FUNCTIONS } from "./maps.ts";
import { NODE_FUNCTIONS } from "./nodes.ts";
import { NUMBER_FUNCTIONS } from "./numbers.ts";
import { REGEX_FUNCTIONS } from "./regex.ts";
import { SEQUENCE_FUNCTIONS } from "./sequences.ts";
import { STRING_FUNCTIONS } from "./strings.ts";

type ByLocalName = Map<string, readonly LibraryFunction[]>;

export function declare(...groups: Declarations[]): LibraryFunction[] {
  return groups.flatMap((group) =>
    Object.entries(group).map(([signature, body]) => new LibraryFunction(signature, body)),
  );
}

/** A constructor function is a cast. */
function constructorFor(target: string): LibraryFunction {
  const result = LIST_TYPES.has(target) ? `${LIST_TYPES.get(target)}*` : `${target}?`;
  return new LibraryFunction(`xs:${target}($arg as xs:anyAtomicType?) as xs:${result}`, {
    expand: ([value], { site, expressionText }) =>
      make(site, { kind: "cast", target, prefixes: expressionText.namespaces, operands: [value] }),
  });
}

export class FunctionRegistry {
  private readonly byNamespace = new Map<string, ByLocalName>();

  /** `prefixes` gives the namespace of each prefix that the signatures use for their names. */
  constructor(
    private readonly functions: readonly LibraryFunction[],
    private readonly prefixes = STANDARD_PREFIXES,
  ) {
    for (const declared of functions) {
      const [prefix, local] = declared.name.split(":");
      const named = this.functionsIn(prefixes.get(prefix) as string);
      named.set(local, [declared, ...(named.get(local) ?? [])]);
      this.byNamespace.set(prefixes.get(prefix) as string, named);
    }
  }

  /** A registry with more functions, which come before those of the same name here. */
  with(functions: readonly LibraryFunction[], prefixes: ReadonlyMap<string, string> = new Map()): FunctionRegistry {
    return new FunctionRegistry([...this.functions, ...functions], new Map([...this.prefixes, ...prefixes]));
  }

  find(uri: string, local: string, arity: number): LibraryFunction | undefined {
    if (uri === XSD_NAMESPACE && isCastTarget(local) && !this.functionsIn(uri).has(local))
      this.byNamespace.set(uri, this.functionsIn(uri).set(local, [constructorFor(local)]));
    return this.byNamespace
      .get(uri)
      ?.get(local)
      ?.find((declared) => declared.accepts(arity));
  }

  functionsIn(uri: string): ByLocalName {
    return this.byNamespace.get(uri) ?? new Map();
  }
}

export const STANDARD_FUNCTIONS = new FunctionRegistry([
  operators.BOOLEAN_VALUE,
  operators.CONCAT,
  operators.COUNT,
  operators.EMPTY,
  operators.EXISTS,
  operators.HEAD,
  operators.NOT,
  operators.NUMBER_VALUE,
  operators.STRING_VALUE,
  operators.SUBSEQUENCE,
  ...declare(
    ARRAY_FUNCTIONS,
    DATE_FUNCTIONS,
    DOCUMENT_FUNCTIONS,
    FORMATTING_FUNCTIONS,
    HIGHER_ORDER_FUNCTIONS,
    JSON_FUNCTIONS,
    LOOKUP_FUNCTIONS,
    MAP_FUNCTIONS,
    NODE_FUNCTIONS,
    NUMBER_FUNCTIONS,
    REGEX_FUNCTIONS,
    SEQUENCE_FUNCTIONS,
    STRING_FUNCTIONS,
  ),
]);
