/** Schematron rules in the annotations of a grammar. */
import { Fault } from "../../diagnostics/finding.ts";
import { ElementView } from "../../tree/element-view.ts";
import { NodeKind } from "../../tree/tree.ts";
import type { Grammar, Schema, SchemaContext } from "../provider.ts";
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
  { source, rulesOnly, namedAt }: Schema,
  elements: readonly ElementView[],
  context: SchemaContext,
): G {
  const found = context.settings.embeddedRules ? elements.flatMap(rulesIn) : [];
  if (found.length === 0 && rulesOnly) {
    throw new Fault({
      code: "schematron/syntax",
      message: `${source.name} is named as Schematron, but is a grammar with no rules in it`,
      help: "correct or remove schematypens",
      span: namedAt,
    });
  }
  if (found.length === 0) return grammar;
  const rules = engine.compileEmbedded(found, context);
  if (rulesOnly) return { ...grammar, createValidator: (validation, next) => rules.createValidator(validation, next) };
  const createValidator: Grammar["createValidator"] = (validation, next) =>
    grammar.createValidator(validation, rules.createValidator(validation, next));
  return { ...grammar, createValidator };
}
