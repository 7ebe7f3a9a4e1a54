/** Namespaces in XML 1.0 and 1.1, applied to a start tag whose names are still as written. */
import { Fault, type Span } from "../diagnostics/finding.ts";
import { didYouMean, quote } from "../diagnostics/wording.ts";
import type { XmlVersion } from "../text/characters.ts";
import type { Attribute, Located, StartTag } from "./events.ts";
import { type Name, NameForm, type NameSymbol, qualify } from "./names.ts";
import type { NamespaceScope } from "./namespace-scope.ts";
import { XML_NAMESPACE, XMLNS_NAMESPACE } from "./standard-namespaces.ts";

/** Why `prefix` ("" for the default) cannot be bound to `uri`, if it cannot. */
export function bindingProblem(prefix: string, uri: string, version: XmlVersion): string | undefined {
  if (prefix === "xmlns") return 'the prefix "xmlns" cannot be declared';
  if (prefix === "xml") return uri === XML_NAMESPACE ? undefined : `the prefix "xml" belongs to ${XML_NAMESPACE}`;
  if (uri === XML_NAMESPACE) return `only the prefix "xml" can be bound to ${uri}`;
  if (uri === XMLNS_NAMESPACE) return `nothing can be bound to ${uri}`;
  if (uri === "" && prefix !== "" && version === "1.0") return `only XML 1.1 can undeclare the prefix ${quote(prefix)}`;
  return undefined;
}

export function malformedName(name: string, span: Span): Fault {
  return new Fault({
    code: "namespace/malformed-name",
    message: `${quote(name)} is not a qualified name`,
    label: "expected name or prefix:name",
    help: "rename it, or pass --no-namespaces",
    span,
  });
}

/** The name of an element or a prefixed attribute. Most tags share a scope, so each symbol remembers its last one. */
export function resolveName(symbol: NameSymbol, scope: NamespaceScope, at: Located): Name {
  if (symbol.lastScope !== scope) symbol.rememberResolution(scope, qualify(symbol, namespaceOf(symbol, scope, at)));
  return symbol.lastName as Name;
}

function namespaceOf({ text, form }: NameSymbol, scope: NamespaceScope, at: Located): string {
  if (form === NameForm.Malformed) throw malformedName(text, at.span());
  const colon = text.indexOf(":");
  if (colon < 0) return scope.defaultUri;
  const prefix = text.slice(0, colon);
  const uri = scope.lookup(prefix);
  if (uri !== undefined) return uri;
  const span = at.span();
  if (prefix === "xmlns") {
    throw new Fault({ code: "namespace/reserved", message: 'an element cannot have the prefix "xmlns"', span });
  }
  throw new Fault({
    code: "namespace/undeclared-prefix",
    message: `the prefix ${quote(prefix)} of ${text} is not declared`,
    help: didYouMean(prefix, scope.bindings().keys()) ?? `add xmlns:${prefix}="…" to this element or one around it`,
    span,
  });
}

/** Moves the tag's `xmlns` attributes to `namespaceAttributes`, and returns the scope that they make. */
function takeDeclarations(tag: StartTag, outer: NamespaceScope, version: XmlVersion): NamespaceScope {
  const declared = new Map<string, string>();
  const spans = new Map<string, Span>();
  tag.attributes.retain((attribute) => {
    const { symbol } = attribute.name;
    if (symbol.form !== NameForm.Declaration) return true;
    const prefix = symbol.text.slice("xmlns:".length);
    const uri = attribute.value.toString();
    const message = bindingProblem(prefix, uri, version);
    if (message !== undefined) throw new Fault({ code: "namespace/reserved", message, span: attribute.span() });
    declared.set(prefix, uri);
    spans.set(prefix, attribute.value.span());
    tag.namespaceAttributes.addCopy(attribute).name = qualify(symbol, XMLNS_NAMESPACE);
    return false;
  });
  return outer.extend(declared, spans);
}

/** No two attributes of a tag may have the same namespace and local name (Namespaces in XML, section 6.3). */
function checkUnique(tag: StartTag): void {
  const seen = new Map<number, Attribute>();
  for (const attribute of tag.attributes) {
    const { expanded, qualified, uri, local } = attribute.name;
    const first = seen.get(expanded);
    seen.set(expanded, attribute);
    if (first === undefined) continue;
    throw new Fault({
      code: "xml/duplicate-attribute",
      message: `${qualified} and ${first.name.qualified} are the same attribute, {${uri}}${local}`,
      span: attribute.span(),
      notes: [{ message: "first given here", span: first.span(), frame: true }],
    });
  }
}

/** Sets the tag's scope, and gives it and its attributes their namespace names. */
export function bindNamespaces(tag: StartTag, outer: NamespaceScope, version: XmlVersion): void {
  const { attributes } = tag;
  let scope = outer;
  for (let i = 0; i < attributes.length; i++) {
    if (attributes.at(i).name.symbol.form !== NameForm.Declaration) continue;
    scope = takeDeclarations(tag, outer, version);
    break;
  }
  tag.namespaces = scope;
  tag.name = resolveName(tag.name.symbol, scope, tag);
  let prefix: string | undefined;
  let hasSeveralPrefixes = false;
  for (let i = 0; i < attributes.length; i++) {
    const attribute = attributes.at(i);
    const { symbol } = attribute.name;
    if (symbol.form === NameForm.Unprefixed) continue;
    attribute.name = resolveName(symbol, scope, attribute);
    prefix ??= attribute.name.prefix;
    hasSeveralPrefixes ||= prefix !== attribute.name.prefix;
  }
  if (hasSeveralPrefixes) checkUnique(tag);
}
