/** One element of a document, as the document subset that Canonical XML makes of it. */
import { Fault } from "../diagnostics/finding.ts";
import { count } from "../diagnostics/wording.ts";
import type { StartTag } from "../parser/events.ts";
import { Filter, type Handler } from "../parser/handler.ts";
import { type Name, XML_NAMESPACE } from "../parser/names.ts";
import type { Environment } from "../resources/environment.ts";
import type { Limits } from "../resources/limits.ts";
import { TreeBuilder } from "../tree/builder.ts";
import { TreeNode } from "../tree/node.ts";
import { sendDocument } from "../tree/send.ts";
import { NodeKind, type Tree } from "../tree/tree.ts";
import { xpath31 } from "../xpath/compile.ts";
import { Query, type QueryOptions } from "../xpath/query.ts";
import type { Items } from "../xpath/runtime/sequences.ts";

/** Canonical XML 2.4: the top element takes the nearest of each `xml:` attribute from the ancestors that are left out. */
export class XmlAttributeInheritor extends Filter {
  private isAtTop = true;

  constructor(
    private readonly top: TreeNode,
    next: Handler,
  ) {
    super(next);
  }

  override startElement(tag: StartTag): void {
    if (this.isAtTop) this.inherit(tag);
    this.isAtTop = false;
    super.startElement(tag);
  }

  private inherit({ attributes }: StartTag): void {
    const { tree, index } = this.top;
    for (let ancestor = tree.parents[index]; ancestor > 0; ancestor = tree.parents[ancestor]) {
      for (let node = ancestor + 1, end = tree.contentStart(ancestor); node < end; node++) {
        const name = tree.name(node) as Name;
        if (name.uri === XML_NAMESPACE && attributes.get(name.qualified) === undefined)
          attributes.add(name).value.setString(tree.stringValue(node));
      }
    }
  }
}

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
