/** DOM Level 3 Core appendix B.1, Namespace Normalization. */

import { bindingProblem } from "../../parser/namespace-binder.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import { XMLNS_NAMESPACE } from "../../parser/standard-namespaces.ts";
import type { XmlVersion } from "../../text/characters.ts";
import type { Settings } from "../parameters.ts";
import { isRedundant } from "../rules.ts";
import { attributesOf, type DomAttribute, type DomElement, type DomNamed, declaredPrefix, setValue } from "./nodes.ts";
import type { ReportAt } from "./well-formedness.ts";

/** A node made by a method that knows no namespaces, whose name only looks qualified. */
function isLevelOne({ localName, namespaceURI, nodeName }: DomNamed): boolean {
  return localName === null || (!namespaceURI && nodeName.includes(":"));
}

/** Makes an element's declarations agree with its names, and returns the scope inside it. */
export function fixNamespaces(
  element: DomElement,
  outer: NamespaceScope,
  settings: Settings,
  version: XmlVersion,
  report: ReportAt,
): NamespaceScope {
  const declared = new Map<string, string>();
  const declarations = new Map<string, DomAttribute>();
  const others: DomAttribute[] = [];
  for (const attribute of attributesOf(element)) {
    const prefix = declaredPrefix(attribute);
    const message = prefix === undefined ? undefined : bindingProblem(prefix, attribute.value, version);
    if (message !== undefined) report({ code: "namespace/reserved", message }, attribute);
    else if (prefix === undefined) others.push(attribute);
    else {
      declared.set(prefix, attribute.value);
      declarations.set(prefix, attribute);
    }
  }
  const lookup = (prefix: string): string => declared.get(prefix) ?? outer.lookup(prefix) ?? "";
  const declare = (prefix: string, uri: string): void => {
    const existing = declarations.get(prefix);
    declared.set(prefix, uri);
    if (existing !== undefined) setValue(existing, uri);
    else element.setAttributeNS(XMLNS_NAMESPACE, prefix === "" ? "xmlns" : `xmlns:${prefix}`, uri);
  };
  const checkLevelOne = (node: DomNamed): boolean => {
    if (!isLevelOne(node)) return false;
    const message = `${node.nodeName} was made without a namespace, so its declarations cannot be repaired`;
    report({ code: "normalize/no-namespace", message, help: "make it with createElementNS or setAttributeNS" }, node);
    return true;
  };

  const uri = element.namespaceURI ?? "";
  if (!checkLevelOne(element) && lookup(element.prefix ?? "") !== uri) declare(element.prefix ?? "", uri);

  let generated = 0;
  for (const attribute of others) {
    const { namespaceURI, prefix, localName, value } = attribute;
    if ((attribute.nodeName.startsWith("xml:") && !namespaceURI) || checkLevelOne(attribute) || !namespaceURI) continue;
    if (prefix && lookup(prefix) === namespaceURI) continue;
    let chosen = outer.extend(new Map(declared)).prefixFor(namespaceURI, false);
    if (chosen === undefined) {
      chosen = prefix ?? "";
      while (chosen === "" || lookup(chosen) !== "") chosen = `NS${++generated}`;
      declare(chosen, namespaceURI);
    }
    if (chosen === prefix) continue;
    // `prefix` is read-only in the living standard, so the attribute is made anew.
    element.removeAttributeNode(attribute);
    element.setAttributeNS(namespaceURI, `${chosen}:${localName}`, value);
  }

  if (!settings["redundant-namespaces"]) {
    for (const [prefix, attribute] of declarations) {
      if (isRedundant(prefix, attribute.value, outer)) element.removeAttributeNode(attribute);
    }
  }
  return outer.extend(declared);
}
