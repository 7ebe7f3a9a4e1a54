/** One element of a document, as the document subset that Canonical XML makes of it. */
import { Fault } from "../diagnostics/finding.ts";
import { count } from "../diagnostics/wording.ts";
import type { Handler } from "../parser/handler.ts";
import type { Environment } from "../resources/environment.ts";
import type { Limits } from "../resources/limits.ts";
import { TreeBuilder } from "../tree/builder.ts";
import { TreeNode } from "../tree/node.ts";
import { sendDocument } from "../tree/send.ts";
import { NodeKind, type Tree } from "../tree/tree.ts";
import { xpath31 } from "../xpath/compile.ts";
import { Query, type QueryOptions } from "../xpath/query.ts";
import type { Items } from "../xpath/runtime/sequences.ts";
import { XmlAttributeInheritor } from "./xml-attribute-inheritor.ts";

function selectOne(query: Query<Items>, tree: Tree, environment: Environment): TreeNode {
  const root = new TreeNode(tree, 0);
  const items = query.evaluate(root, environment);
  const [first] = items;
  if (items.length === 1 && first instanceof TreeNode && first.kind <= NodeKind.Element) return first;
  const found = items.length === 1 ? "something that is no element" : count(items.length, "item");
  throw new Fault({
    code: "normalize/selection",
    message: `--select gives ${found}; expected one element`,
    help: items.length > 1 ? "choose one, as in (PATH)[1]" : query.explainEmpty(root, items, environment)?.help,
    file: tree.source.name,
  });
}

export function compileSelection(expression: string, limits: Limits, options: QueryOptions): Query<Items> {
  return new Query(expression, xpath31(limits), options);
}

/** Gathers a document, and at its end sends on the one element that `query` selects. */
export class SubtreeSelector extends TreeBuilder {
  constructor(
    private readonly query: Query<Items>,
    private readonly isExclusive: boolean,
    private readonly environment: Environment,
    private readonly next: Handler,
  ) {
    super();
  }

  override endDocument(): void {
    super.endDocument();
    const { next } = this;
    const top = selectOne(this.query, this.tree, this.environment);
    sendDocument(top.tree, top.index, this.isExclusive ? next : new XmlAttributeInheritor(top, next));
  }
}
