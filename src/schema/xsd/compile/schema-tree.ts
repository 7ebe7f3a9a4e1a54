/** Schema documents as trees. */
import type { EndTag, StartTag, Text } from "../../../parser/events.ts";
import { expandedId, XSD_NAMESPACE } from "../../../parser/names.ts";
import { readDocument } from "../../../parser/read-document.ts";
import type { Environment } from "../../../resources/environment.ts";
import { TreeBuilder } from "../../../tree/builder.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { Tree } from "../../../tree/tree.ts";
import type { Schema } from "../../provider.ts";

const DOCUMENTATION = expandedId(XSD_NAMESPACE, "documentation");
const APPINFO = expandedId(XSD_NAMESPACE, "appinfo");

/** Leaves out what is most of a large schema: documentation and indentation. What `appinfo` holds is kept whole. */
class SchemaTreeBuilder extends TreeBuilder {
  /** How deep inside one of those two it is, counting that element. */
  private depth = 0;
  private isDocumentation = false;

  constructor() {
    super({ elementsAndTextOnly: true });
  }

  override startElement(tag: StartTag): void {
    if (!this.isDocumentation) super.startElement(tag);
    if (this.depth > 0) {
      this.depth++;
    } else if (tag.name.expanded === DOCUMENTATION || tag.name.expanded === APPINFO) {
      this.depth = 1;
      this.isDocumentation = tag.name.expanded === DOCUMENTATION;
    }
  }

  override endElement(tag: EndTag): void {
    if (this.depth > 0 && --this.depth === 0) this.isDocumentation = false;
    if (!this.isDocumentation) super.endElement(tag);
  }

  override text(text: Text): void {
    if (this.depth > 0 ? !this.isDocumentation : !text.isWhitespace()) super.text(text);
  }
}

export function readSchemaTree({ source, inline }: Schema, environment: Environment): Tree {
  const builder = new SchemaTreeBuilder();
  // Many schemas name XMLSchema.dtd and come without it, and its defaults are those of the language.
  if (inline === undefined) readDocument(source, builder, environment, { warnsOfAbsentDtd: false });
  else inline(builder);
  return builder.tree;
}

/** Whether the documents of these roots say the same, apart from comments, documentation and indentation. */
export function areAlike(first: ElementView, second: ElementView): boolean {
  const [a, b] = [first.tree, second.tree];
  const isSameNode = (code: number, node: number): boolean =>
    code === b.codes[node] && a.ends[node] === b.ends[node] && a.offsets[node] === b.offsets[node];
  return (
    a.size === b.size &&
    a.text.view().equals(b.text.view()) &&
    a.codes.subarray(0, a.size).every(isSameNode) &&
    String([...first.namespaces.bindings()]) === String([...second.namespaces.bindings()])
  );
}
