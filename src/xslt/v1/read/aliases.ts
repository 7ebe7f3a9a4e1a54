import { type Name, nameFor } from "../../../parser/names.ts";
import { NamespaceScope } from "../../../parser/namespace-scope.ts";

/** The names and namespaces of literal result elements, after `xsl:namespace-alias` and exclusion (7.1.1). */
export class Aliases {
  private readonly byUri = new Map<string, { readonly prefix: string; readonly uri: string }>();
  private readonly scopes = new Map<ReadonlySet<string>, Map<NamespaceScope, NamespaceScope>>();

  declare(stylesheetUri: string, prefix: string, uri: string): void {
    this.byUri.set(stylesheetUri, { prefix, uri });
  }

  name(name: Name): Name {
    const alias = this.byUri.get(name.uri);
    if (alias === undefined) return name;
    return nameFor(alias.prefix === "" ? name.local : `${alias.prefix}:${name.local}`, alias.uri);
  }

  /** Elements that copy the same namespaces share a scope, so that a run sees at a glance that nothing is new. */
  resultScope(written: NamespaceScope, excluded: ReadonlySet<string>): NamespaceScope {
    const known = this.scopes.get(excluded) ?? new Map<NamespaceScope, NamespaceScope>();
    let scope = known.get(written);
    if (scope === undefined) {
      const copied = new Map<string, string>();
      for (const [prefix, uri] of written.bindings()) {
        const binding = this.byUri.get(uri) ?? { prefix, uri };
        if (!excluded.has(uri) && binding.uri !== "") copied.set(binding.prefix, binding.uri);
      }
      scope = NamespaceScope.EMPTY.extend(copied);
      this.scopes.set(excluded, known.set(written, scope));
    }
    return scope;
  }
}
