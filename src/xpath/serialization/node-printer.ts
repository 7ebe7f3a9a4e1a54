import { Byte } from "../../parser/bytes.ts";
import type { Output } from "../../serialize/output.ts";
import { XmlWriter } from "../../serialize/xml-writer.ts";
import type { TreeNode } from "../../tree/node.ts";
import { TreeSender } from "../../tree/send.ts";
import { NodeKind } from "../../tree/tree.ts";

/** Writes nodes for people and scripts: markup as XML, and any other node as its value. */
export class NodePrinter {
  private readonly sender = new TreeSender();
  private readonly writer: XmlWriter;

  constructor(private readonly output: Output) {
    this.writer = new XmlWriter((bytes) => output.append(bytes), { declaration: false });
  }

  /** Ends with a line break. */
  print(node: TreeNode): void {
    const { output, writer } = this;
    const { tree, index, kind } = node;
    if (kind === NodeKind.Attribute || kind === NodeKind.Text || kind === NodeKind.Namespace) {
      output.string(node.value);
      output.byte(Byte.LineFeed);
      return;
    }
    writer.startDocument(tree);
    this.sender.send(tree, index, writer);
    writer.endDocument();
  }
}
