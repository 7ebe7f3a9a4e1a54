import type { StartTag } from "../parser/events.ts";
import { Filter, type Handler } from "../parser/handler.ts";
import type { Name } from "../parser/names.ts";
import { XML_NAMESPACE } from "../parser/standard-namespaces.ts";
import type { TreeNode } from "../tree/node.ts";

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
