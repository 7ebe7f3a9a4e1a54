import type { Span } from "../diagnostics/finding.ts";
import { XML_NAMESPACE } from "./standard-namespaces.ts";

/**
 * The namespaces in scope on an element. A scope never changes, so a handler may keep it, and an element that
 * declares nothing shares its parent's. The prefix "" is the default namespace; the URI "" undeclares a prefix.
 */
export class NamespaceScope {
  /** @internal The scope outside every element, where only `xml` is bound. */
  static readonly EMPTY: NamespaceScope = new NamespaceScope(undefined, new Map());

  /** @internal */
  readonly parent: NamespaceScope | undefined;
  /** @internal What this scope adds to its parent, from prefix to URI, in the order written. */
  readonly declared: ReadonlyMap<string, string>;
  readonly defaultUri: string;
  /** Where each of `declared` has its value, if they were parsed from text. */
  private spans: ReadonlyMap<string, Span> | undefined = undefined;
  /** Answers found further up, which keep lookups short in deep documents. */
  private inherited: Map<string, string> | undefined = undefined;

  private constructor(parent: NamespaceScope | undefined, declared: ReadonlyMap<string, string>) {
    this.parent = parent;
    this.declared = declared;
    this.defaultUri = declared.get("") ?? parent?.defaultUri ?? "";
  }

  /** @internal A scope inside this one. It keeps `declared`, which must not change afterwards. */
  extend(declared: ReadonlyMap<string, string>, spans?: ReadonlyMap<string, Span>): NamespaceScope {
    if (declared.size === 0) return this;
    const scope = new NamespaceScope(this, declared);
    scope.spans = spans;
    return scope;
  }

  /** @internal The value of the attribute that binds `prefix`. */
  declarationOf(prefix: string): Span | undefined {
    let scope: NamespaceScope | undefined = this;
    while (scope !== undefined && !scope.declared.has(prefix)) scope = scope.parent;
    return scope?.spans?.get(prefix);
  }

  /** @internal A scope inside this one with one more binding. */
  bind(prefix: string, uri: string): NamespaceScope {
    return new NamespaceScope(this, new Map([[prefix, uri]]));
  }

  /** The URI bound to `prefix`; undefined if there is none. For "" it is the default namespace, possibly "". */
  lookup(prefix: string): string | undefined {
    if (prefix === "") return this.defaultUri;
    if (prefix === "xml") return XML_NAMESPACE;
    return (this.declared.get(prefix) ?? this.parent?.search(prefix)) || undefined;
  }

  private search(prefix: string): string {
    let uri: string | undefined;
    let scope: NamespaceScope | undefined = this;
    let distance = 0;
    for (; scope !== undefined && uri === undefined; scope = scope.parent, distance++) {
      uri = scope.declared.get(prefix) ?? scope.inherited?.get(prefix);
    }
    if (distance > 4) {
      this.inherited ??= new Map();
      this.inherited.set(prefix, uri ?? "");
    }
    return uri ?? "";
  }

  /** Every binding in scope but `xml`, outermost first. */
  bindings(): Map<string, string> {
    const chain: NamespaceScope[] = [];
    for (let scope: NamespaceScope | undefined = this; scope !== undefined; scope = scope.parent) chain.push(scope);
    const all = new Map<string, string>();
    for (const scope of chain.reverse()) {
      for (const [prefix, uri] of scope.declared) {
        if (uri === "") all.delete(prefix);
        else if (prefix !== "xml") all.set(prefix, uri);
      }
    }
    return all;
  }

  /** @internal The declarations that an element with this scope needs inside an element whose scope is `outer`. */
  declarationsWithin(outer: NamespaceScope): ReadonlyMap<string, string> {
    if (this === outer) return NamespaceScope.EMPTY.declared;
    if (this.parent === outer) return this.declared;
    const needed = new Map([...this.bindings()].filter(([prefix, uri]) => outer.lookup(prefix) !== uri));
    if (this.defaultUri !== outer.defaultUri) needed.set("", this.defaultUri);
    return needed;
  }

  /** A prefix bound to `uri`, the innermost first. Attributes pass `false`, since the default does not reach them. */
  prefixFor(uri: string, allowDefault = true): string | undefined {
    if (allowDefault && this.defaultUri === uri) return "";
    if (uri === XML_NAMESPACE) return "xml";
    for (let scope: NamespaceScope | undefined = this; scope !== undefined; scope = scope.parent) {
      for (const [prefix, bound] of scope.declared) {
        if (bound === uri && prefix !== "" && this.lookup(prefix) === uri) return prefix;
      }
    }
    return undefined;
  }

  /** @internal How a message writes a name: with the document's own prefix if it has one, else as `{uri}local`. */
  display(uri: string, local: string, isAttribute = false): string {
    if (uri === "" && (isAttribute || this.defaultUri === "")) return local;
    const prefix = this.prefixFor(uri, !isAttribute);
    if (prefix === undefined) return `{${uri}}${local}`;
    return prefix === "" ? local : `${prefix}:${local}`;
  }
}
