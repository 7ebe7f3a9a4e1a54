/** The options that give the expressions of `xpath` and `edit` their namespaces and variables. */
import type { Command } from "commander";
import { compiling } from "../../src/diagnostics/finding.ts";
import { quote } from "../../src/diagnostics/wording.ts";
import { expandedId } from "../../src/parser/names.ts";
import type { Environment } from "../../src/resources/environment.ts";
import { isNCName } from "../../src/text/characters.ts";
import { type Language, Query } from "../../src/xpath/query.ts";
import { usageFault } from "../session/inputs.ts";
import { type NamespaceFlags, namesOf, withNamespaceOptions } from "./namespace-options.ts";
import { type Pair, withPairOptions } from "./pair-options.ts";

export interface QueryFlags extends NamespaceFlags {
  readonly stringparam?: readonly Pair[];
  readonly param?: readonly Pair[];
}

export function withQueryOptions(command: Command): Command {
  return withPairOptions(withNamespaceOptions(command), {
    "--stringparam <name> <value>": "set a variable to a string (repeatable)",
    "--param <name> <expression>": "set a variable to the value of an expression, without a document (repeatable)",
  });
}

/** The variables by `Name.expanded`. A `--param` may use the strings, and any `--param` before it. */
export function variablesOf<V>(
  flags: QueryFlags,
  languageWith: (variables: ReadonlyMap<number, V | string>) => Language<V>,
  environment: Environment,
): Map<number, V | string> {
  const variables = new Map<number, V | string>();
  const idOf = (name: string): number => {
    if (!isNCName(name)) throw usageFault(`${quote(name)} is not a variable's name`, "write it without $ or a prefix");
    return expandedId("", name);
  };
  for (const [name, value] of flags.stringparam ?? []) variables.set(idOf(name), value);
  for (const [name, expression] of flags.param ?? []) {
    const query = new Query(expression, languageWith(variables), namesOf(flags));
    variables.set(
      idOf(name),
      compiling(() => query.evaluateWithoutNode(environment)),
    );
  }
  return variables;
}
