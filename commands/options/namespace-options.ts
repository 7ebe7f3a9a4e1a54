/** The options that give an expression its namespaces. */
import { type Command, InvalidArgumentError } from "commander";
import { isNCName } from "../../src/text/characters.ts";
import type { QueryOptions } from "../../src/xpath/query.ts";

export interface NamespaceFlags {
  readonly ns?: ReadonlyMap<string, string>;
  readonly defaultNs?: string;
}

function addBinding(text: string, earlier: ReadonlyMap<string, string> = new Map()): Map<string, string> {
  const [, prefix = "", uri] = /^([^=]*)=(.+)$/s.exec(text) ?? [];
  if (!isNCName(prefix)) throw new InvalidArgumentError("Expected PREFIX=URI; for no prefix, use --default-ns.");
  return new Map(earlier).set(prefix, uri);
}

export function withNamespaceOptions(command: Command): Command {
  return command
    .option("--ns <prefix=uri>", "bind a prefix (repeatable)", addBinding)
    .option("--default-ns <uri|auto>", "the namespace of unprefixed element names; auto takes the root's");
}

export function namesOf({ ns, defaultNs }: NamespaceFlags): QueryOptions {
  return defaultNs === "auto" ? { namespaces: ns, usesRootNamespace: true } : { namespaces: ns, defaultUri: defaultNs };
}
