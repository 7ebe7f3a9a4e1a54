/** Names and keywords in attribute values, whether they are written out or computed. */
import { Fault, type Finding, type Span } from "../../diagnostics/finding.ts";
import { didYouMean, listOf, quote } from "../../diagnostics/wording.ts";
import { expandedName, type Name, nameFor } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import { XML_NAMESPACE, XMLNS_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { isQName, trimSpace } from "../../text/characters.ts";
import { unknownPrefix } from "../../xpath/syntax/expression-text.ts";
import type { NamingPlace } from "./instructions.ts";

export function invalidValue(attribute: string, value: string, expected: string, span: Span): Finding {
  const message = `${quote(value)} is not a valid value for ${attribute}`;
  return { code: "xslt/invalid-value", message, label: `expected ${expected}`, span };
}

export function oneOf<T extends string>(attribute: string, value: string, allowed: readonly T[], span: Span): T {
  const keyword = trimSpace(value) as T;
  if (allowed.includes(keyword)) return keyword;
  throw new Fault(invalidValue(attribute, value, listOf(allowed.map(quote)), span));
}

function invalidName(text: string, span: Span): Finding {
  return { code: "xslt/invalid-name", message: `${quote(text)} is not a valid name`, span };
}

const PLAIN_NAME = /^[A-Za-z_][\w.-]*$/;

/** The name that a QName stands for (2.4). */
export function resolveName(text: string, namespaces: NamespaceScope, span: () => Span, defaultUri = ""): Name {
  if (PLAIN_NAME.test(text)) return nameFor(text, defaultUri);
  const qualified = trimSpace(text);
  if (!isQName(qualified)) throw new Fault(invalidName(text, span()));
  const colon = qualified.indexOf(":");
  if (colon < 0) return nameFor(qualified, defaultUri);
  const prefix = qualified.slice(0, colon);
  const uri = namespaces.lookup(prefix);
  if (uri === undefined) throw new Fault({ ...unknownPrefix(prefix, namespaces), span: span() });
  return nameFor(qualified, uri);
}

/** The name for `xsl:element` or `xsl:attribute` (7.1.2 and 7.1.3), or why there is none. */
export function computeName(text: string, namespace: string | undefined, place: NamingPlace): Name | Finding {
  const { namespaces, span, isAttribute } = place;
  if (!(PLAIN_NAME.test(text) || isQName(text)) || (isAttribute && text === "xmlns")) return invalidName(text, span);
  const colon = text.indexOf(":");
  const prefix = text.slice(0, Math.max(colon, 0));
  const local = text.slice(colon + 1);
  const uri = namespace ?? (prefix === "" && isAttribute ? "" : namespaces.lookup(prefix));
  if (uri === undefined) return { ...unknownPrefix(prefix, namespaces), span };
  if (uri === XMLNS_NAMESPACE) return invalidValue("namespace", uri, "a namespace that is not reserved", span);
  if (uri === XML_NAMESPACE) return nameFor(`xml:${local}`, uri);
  return nameFor(uri === "" || prefix === "xml" || prefix === "xmlns" ? local : text, uri);
}

/** `declared` is keyed by `Name.expanded`. */
export function undeclared(what: string, name: Name, declared: ReadonlyMap<number, unknown>): Finding {
  const others = [...declared.keys()].flatMap((other) => expandedName(other)?.local ?? []);
  const message = `the stylesheet has no ${what} named ${quote(name.qualified)}`;
  return { code: "xslt/undeclared", message, help: didYouMean(name.local, others) };
}
