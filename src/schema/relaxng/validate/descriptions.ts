/** Describes what a pattern allows, for findings. */
import type { Note } from "../../../diagnostics/finding.ts";
import { expandedName } from "../../../parser/names.ts";
import type { NamespaceScope } from "../../../parser/namespace-scope.ts";
import type { Candidate, ContentDescription } from "../../content-recovery.ts";
import { describeNamespace, describeWildcard } from "../name-class.ts";
import { Kind, Leaf, nextLeaves, type Pattern } from "../pattern.ts";
import type { Frame } from "./frame.ts";

/** The names of an element or an attribute, with the document's own prefixes. */
export function candidatesOf({ kind, names }: Pattern, scope: NamespaceScope): Candidate[] {
  const isAttribute = kind === Kind.Attribute;
  return [
    ...names.names.map((symbol) => {
      const { uri, local } = expandedName(symbol);
      return { name: scope.display(uri, local, isAttribute), symbol };
    }),
    ...names.wildcards.map((wildcard) => ({ name: describeWildcard(wildcard, isAttribute ? "attribute" : "element") })),
  ];
}

export function declaredAt({ name, step }: Frame): Note[] {
  return step.candidates.slice(0, 1).map(({ span }) => ({ message: `<${name.qualified}> is declared`, span }));
}

export function describeContent(frame: Frame, scope = frame.namespaces): ContentDescription<Pattern> {
  return {
    parent: frame.name.qualified,
    isMixed: nextLeaves(frame.state.pattern, Leaf.Text | Leaf.Typed).length > 0,
    notes: declaredAt(frame),
    candidates: (element) => candidatesOf(element, scope),
  };
}

/** A candidate that differs from a name in its namespace alone, and the help that says so. */
export function findInOtherNamespace(
  { uri, local }: { readonly uri: string; readonly local: string },
  candidates: readonly Candidate[],
): { readonly symbol: number; readonly help: string } | undefined {
  for (const { symbol } of candidates) {
    if (symbol === undefined) continue;
    const other = expandedName(symbol);
    if (other.local === local && other.uri !== uri)
      return {
        symbol,
        help: `it is in ${describeNamespace(uri)}, but the schema's ${local} is in ${describeNamespace(other.uri)}`,
      };
  }
  return undefined;
}
