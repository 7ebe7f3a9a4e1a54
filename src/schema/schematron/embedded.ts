/** Schematron rules in the annotations of a grammar. */
import { ElementView } from "../../tree/element-view.ts";
import { NodeKind } from "../../tree/tree.ts";
import type { Grammar, SchemaContext } from "../provider.ts";
import * as engine from "./grammar.ts"; // deferred
import { SCHEMATRON_NAMESPACES } from "./namespaces.ts";

/** The outermost Schematron elements at or below `root`. Those in documentation are only examples. */
function rulesIn({ tree, index }: ElementView): ElementView[] {
  const found: ElementView[] = [];
  for (let at = index; at < tree.ends[index]; ) {
    const name = tree.kind(at) === NodeKind.Element ? tree.name(at) : undefined;
    const isRule = name !== undefined && SCHEMATRON_NAMESPACES.includes(name.uri);
    if (isRule) found.push(new ElementView(tree, at, undefined));
    at = isRule || name?.local === "documentation" ? tree.ends[at] : at + 1;
  }
  return found;
}

/** `grammar` with the rules found at or below `elements`, such as the roots of its files. */
export function withEmbeddedRules<G extends Grammar>(
  grammar: G,
  elements: readonly ElementView[],
  context: SchemaContext,
): G {
  const found = elements.flatMap(rulesIn);
  if (found.length === 0) return grammar;
  const rules = engine.compileEmbedded(found, context);
  const createValidator: Grammar["createValidator"] = (validation, next) =>
    grammar.createValidator(validation, rules.createValidator(validation, next));
  return { ...grammar, createValidator };
}
