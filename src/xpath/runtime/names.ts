import { type Name, nameFor } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import { collapseSpace, isNCName, isQName, trimSpace } from "../../text/characters.ts";

/** The name that `prefix:local` or `Q{uri}local` stands for. Undefined if it is neither, or the prefix is not bound. */
export function parseEQName(text: string, namespaces: NamespaceScope, defaultUri = ""): Name | undefined {
  const name = trimSpace(text);
  const braced = name.startsWith("Q{") ? /^Q\{([^{}]*)\}(.*)$/s.exec(name) : null;
  if (braced !== null) return isNCName(braced[2]) ? nameFor(braced[2], collapseSpace(braced[1])) : undefined;
  if (!isQName(name)) return undefined;
  const colon = name.indexOf(":");
  const uri = colon < 0 ? defaultUri : namespaces.lookup(name.slice(0, colon));
  return uri === undefined ? undefined : nameFor(name, uri);
}
