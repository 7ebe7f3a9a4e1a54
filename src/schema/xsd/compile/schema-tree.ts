/** Schema documents as trees. */
import type { Report, Span } from "../../../diagnostics/finding.ts";
import type { Attribute, EndTag, StartTag, Text } from "../../../parser/events.ts";
import { expandedId } from "../../../parser/names.ts";
import { readDocument } from "../../../parser/read-document.ts";
import { XSD_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import type { Environment } from "../../../resources/environment.ts";
import { TreeBuilder } from "../../../tree/builder.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { Tree } from "../../../tree/tree.ts";
import type { Schema } from "../../provider.ts";
import { excludingAttribute } from "./conditional-inclusion.ts";
import type { VersionChoice } from "./version-choice.ts";

const DOCUMENTATION = expandedId(XSD_NAMESPACE, "documentation");
const APPINFO = expandedId(XSD_NAMESPACE, "appinfo");

const ASSERT = expandedId(XSD_NAMESPACE, "assert");
const ASSERTION = expandedId(XSD_NAMESPACE, "assertion");
const ALTERNATIVE = expandedId(XSD_NAMESPACE, "alternative");

export interface SchemaTree {
  readonly tree: Tree;
  /** If the whole document is meant for another version: the attribute that says so. */
  readonly exclusion: { readonly name: string; readonly value: string; readonly span: Span } | undefined;
}

/**
 * Leaves out the parts that are meant for other versions, and what is most of a large schema: documentation and
 * indentation. What `appinfo` holds is kept whole, and so is the documentation of a test, which findings quote.
 */
class SchemaTreeBuilder extends TreeBuilder implements SchemaTree {
  exclusion: SchemaTree["exclusion"] = undefined;
  private depth = 0;
  /** The depths of the open elements that are left out, that are kept whole, and that have a test; or else 0. */
  private omittedAt = 0;
  private keptAt = 0;
  private testAt = 0;
  /** Whether it is only the content of the element at `omittedAt` that is left out. */
  private keepsTags = true;

  constructor(
    private readonly choice: VersionChoice,
    private readonly report: Report,
  ) {
    super({ elementsAndTextOnly: true });
  }

  override startElement(tag: StartTag): void {
    const depth = ++this.depth;
    if (this.omittedAt > 0) return;
    if (this.keptAt > 0) {
      super.startElement(tag);
      return;
    }
    const excluding = excludingAttribute(tag, this.choice.version, this.report);
    this.keepsTags = excluding === undefined || depth === 1;
    if (this.keepsTags) super.startElement(tag);
    const name = tag.name.expanded;
    if (excluding !== undefined) {
      if (depth === 1) this.excludeDocument(tag, excluding);
      this.omittedAt = depth;
    } else if (name === DOCUMENTATION && (this.testAt === 0 || this.testAt !== depth - 2)) {
      this.omittedAt = depth;
    } else if (name === DOCUMENTATION || name === APPINFO) {
      this.keptAt = depth;
    } else if (name === ASSERT || name === ASSERTION || name === ALTERNATIVE) {
      this.testAt = depth;
    }
  }

  override endElement(tag: EndTag): void {
    const depth = this.depth--;
    if (this.omittedAt === 0 || (this.omittedAt === depth && this.keepsTags)) super.endElement(tag);
    if (this.omittedAt === depth) this.omittedAt = 0;
    if (this.keptAt === depth) this.keptAt = 0;
    if (this.testAt === depth) this.testAt = 0;
  }

  override text(text: Text): void {
    if (this.omittedAt === 0 && (this.keptAt > 0 || !text.isWhitespace())) super.text(text);
  }

  private excludeDocument(root: StartTag, { name, value }: Attribute): void {
    if (excludingAttribute(root, "1.1", () => {}) === undefined) this.choice.preferNewer();
    this.exclusion = { name: name.qualified, value: value.toString(), span: value.span() };
  }
}

export function readSchemaTree(
  { source, inline }: Schema,
  environment: Environment,
  choice: VersionChoice,
): SchemaTree {
  const builder = new SchemaTreeBuilder(choice, environment.report);
  // Many schemas name XMLSchema.dtd and come without it, and its defaults are those of the language.
  if (inline === undefined) readDocument(source, builder, environment, { warnsOfAbsentDtd: false });
  else inline(builder);
  return { tree: builder.tree, exclusion: builder.exclusion };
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
