/** Reads name classes, and checks the constraints that section 4.16 puts on them. */
import type { Span } from "../../../diagnostics/finding.ts";
import { expandedId } from "../../../parser/names.ts";
import type { Environment } from "../../../resources/environment.ts";
import { limitFault } from "../../../resources/limits.ts";
import { trimSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { NameClass, Wildcard } from "../name-class.ts";
import { isXmlnsNamespace } from "../namespaces.ts";
import { childrenOf, spanOf, tokenOf } from "./schema-element.ts";

interface Choices {
  readonly names: number[];
  readonly wildcards: Wildcard[];
}

/** The names of an `element` or an `attribute`, and where they are written. `ns` is the namespace in force on it. */
export function readNames(owner: ElementView, ns: string, { report, limits }: Environment): [NameClass, Span] {
  const isAttribute = owner.name.local === "attribute";
  const fail = (message: string, span: Span): void => report({ code: "relaxng/bad-name", message, span });

  function checkAttribute(uri: string, local: string | undefined, span: Span): void {
    if (isAttribute && (isXmlnsNamespace(uri) || (uri === "" && local === "xmlns")))
      fail("a namespace declaration is not an attribute, and a schema cannot name it", span);
  }

  /** The id of the expanded name that a QName stands for (section 4.10). */
  function resolve(name: string, element: ElementView, unprefixed: string, span: Span): number {
    const colon = name.indexOf(":");
    const local = name.slice(colon + 1);
    const uri = colon < 0 ? unprefixed : element.namespaces.lookup(name.slice(0, colon));
    if (uri === undefined) fail(`the prefix ${name.slice(0, colon)} is not declared`, span);
    else checkAttribute(uri, local, span);
    return expandedId(uri ?? "", local);
  }

  function read(element: ElementView, outerNs: string, into: Choices, exceptOf: string, depth: number): Choices {
    const { local } = element.name;
    const span = spanOf(element);
    const uri = element.get("ns") ?? outerNs;
    if (depth > limits["syntax-depth"]) throw limitFault("syntax-depth", limits, span);
    if (local === "name") into.names.push(resolve(trimSpace(element.text), element, uri, span));
    else if (local === "choice" || local === "except") {
      for (const child of childrenOf(element)) read(child, uri, into, exceptOf, depth + 1);
    } else {
      if (exceptOf === "nsName" || exceptOf === local)
        fail(`${local} is not allowed among the exceptions to ${exceptOf}`, span);
      if (local === "nsName") checkAttribute(uri, undefined, span);
      const [child] = childrenOf(element);
      const except = child && read(child, uri, { names: [], wildcards: [] }, local, depth + 1);
      into.wildcards.push({ uri: local === "nsName" ? uri : undefined, except });
    }
    return into;
  }

  const name = tokenOf(owner, "name");
  if (name === undefined) {
    const [first] = childrenOf(owner);
    return [read(first, ns, { names: [], wildcards: [] }, "", 0), spanOf(first)];
  }
  const span = owner.valueSpan("name");
  // 4.8: an attribute's own `name` does not inherit a namespace.
  return [{ names: [resolve(name, owner, isAttribute ? (owner.get("ns") ?? "") : ns, span)], wildcards: [] }, span];
}
