/** Wildcards (3.10). */
import { splitOnSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { ANY_NAMESPACE, allows, type DisallowedNames, type NamespaceSet, type Wildcard } from "../wildcard.ts";
import type { Compiler } from "./compiler.ts";
import { token } from "./schema-element.ts";

function namespacesOf(compiler: Compiler, element: ElementView): NamespaceSet {
  const { targetNamespace } = compiler.documentOf(element);
  const [allowed, excluded] = [element.get("namespace"), element.get("notNamespace")];
  if (allowed !== undefined && excluded !== undefined)
    compiler.fail(
      "src-wildcard",
      "namespace and notNamespace cannot be given together",
      element.valueSpan("notNamespace"),
    );
  const words = splitOnSpace(allowed ?? excluded ?? "##any");
  if (words[0] === "##any") return ANY_NAMESPACE;
  if (words[0] === "##other") return { isNegated: true, listed: new Set([targetNamespace, ""]) };
  const uris = words.map((word) =>
    word === "##local" ? "" : word.replace(/^##targetNamespace$/, () => targetNamespace),
  );
  return { isNegated: allowed === undefined, listed: new Set(uris) };
}

function disallowedNames(
  compiler: Compiler,
  element: ElementView,
  namespaces: NamespaceSet,
): DisallowedNames | undefined {
  const written = element.get("notQName");
  if (written === undefined) return undefined;
  const words = splitOnSpace(written);
  const listed = new Set<number>();
  for (const word of words.filter((each) => !each.startsWith("##"))) {
    const { id, uri } = compiler.expand(element, word);
    listed.add(id);
    if (!allows(namespaces, uri))
      compiler.fail(
        "w-props-correct.4",
        `${word} is in a namespace that the wildcard does not allow anyway`,
        element.valueSpan("notQName"),
      );
  }
  const space = element.name.local === "any" ? "element" : "attribute";
  const defined = words.includes("##defined") ? compiler.namesIn(space) : undefined;
  return { listed, defined, siblings: words.includes("##definedSibling") };
}

export function buildWildcard(compiler: Compiler, element: ElementView): Wildcard {
  const namespaces = namespacesOf(compiler, element);
  return {
    kind: "wildcard",
    namespaces,
    process: (token(element, "processContents") ?? "strict") as Wildcard["process"],
    disallowed: disallowedNames(compiler, element, namespaces),
  };
}
