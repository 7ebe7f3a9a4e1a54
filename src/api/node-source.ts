/** A node of an earlier result as an input. It is read as text, and findings in it point to where the node was written. */
import type { Span } from "../diagnostics/finding.ts";
import type { Handler } from "../parser/handler.ts";
import type { DocumentOptions } from "../parser/options.ts";
import { EventSource } from "../parser/read-document.ts";
import { Buffer } from "../platform/node.ts";
import type { Environment } from "../resources/environment.ts";
import { MemorySource, type MemorySourceOptions, NO_SOURCE } from "../resources/source.ts";
import { XmlWriter, type XmlWriterOptions } from "../serialize/xml-writer.ts";
import { readTree } from "../tree/builder.ts";
import type { TreeNode } from "../tree/node.ts";
import { sendDocument } from "../tree/send.ts";
import { NodeKind, type Tree } from "../tree/tree.ts";
import { Reader } from "../workspace/reader.ts";
import { adoptTree, withNames } from "./name-tables.ts";

export function writeNode({ tree, index }: TreeNode, options: XmlWriterOptions): Buffer {
  const pieces: Buffer[] = [];
  sendDocument(tree, index, new XmlWriter((bytes) => void pieces.push(Buffer.from(bytes)), options));
  return Buffer.concat(pieces);
}

function originOf({ tree, index }: TreeNode): MemorySourceOptions {
  const { source } = tree;
  return source === NO_SOURCE ? {} : { name: source.name, uri: tree.baseUri(index), authority: source.authority };
}

/** The last node that starts at or before an offset. */
function nodeFrom({ starts, size }: Tree, offset: number): number {
  let low = 0;
  for (let high = size - 1; low < high; ) {
    const middle = Math.ceil((low + high) / 2);
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

function endTagSpan(tree: Tree, element: number): Span {
  const { source, start, end } = tree.span(element);
  return { source, start: tree.stops[element], end: tree.stops[element] + end - start };
}

/** The part of `original` that stands for `start` to `end` in `copy`, or all of it if the two are written differently. */
function samePart(start: number, end: number, copy: Span, original: Span): Span {
  const isAlike = copy.end - copy.start === original.end - original.start;
  if (!isAlike || start < copy.start || end > copy.end) return original;
  const shift = original.start - copy.start;
  return { source: original.source, start: start + shift, end: end + shift };
}

export class NodeSource extends EventSource {
  /** The text, parsed. It has the same nodes in the same order. */
  private copy: Tree | undefined = undefined;
  private readonly isRenamed: boolean;

  constructor(
    private readonly top: TreeNode,
    origin: MemorySourceOptions,
  ) {
    super(
      writeNode(top, { joinsTopLevel: true, addsNoLineBreaks: true }),
      origin.name === undefined ? originOf(top) : origin,
    );
    this.isRenamed = origin.name !== undefined;
  }

  /** A whole document goes as it is, which keeps the IDs that its DTD declared. */
  override sendEvents(handler: Handler, _environment: Environment, options: DocumentOptions | undefined): boolean {
    const { tree, index, kind } = this.top;
    const isReadAlike = !options?.xinclude && options?.namespaces !== false && !this.isRenamed;
    if (kind !== NodeKind.Root || tree.source === NO_SOURCE || !isReadAlike) return false;
    adoptTree(tree);
    sendDocument(tree, index, handler);
    return true;
  }

  override origin(start: number, end: number): Span {
    const span = this.top.tree.source === NO_SOURCE ? undefined : this.originalSpan(start, end);
    return span === undefined ? super.origin(start, end) : span.source.origin(span.start, span.end);
  }

  private originalSpan(start: number, end: number): Span {
    const { tree, index, kind } = this.top;
    const copy = withNames(() => this.parsedCopy());
    const shift = kind === NodeKind.Root ? index : index - 1;
    const node = Math.max(nodeFrom(copy, start), 1);
    for (let element = node; element > 0; element = copy.parents[element]) {
      const isEndTag = copy.kind(element) === NodeKind.Element && copy.stops[element] === start;
      if (isEndTag && start !== copy.starts[element]) return endTagSpan(tree, element + shift);
    }
    if (copy.kind(node) === NodeKind.Attribute && start >= copy.valueSpan(node).start)
      return samePart(start, end, copy.valueSpan(node), tree.valueSpan(node + shift));
    return samePart(start, end, copy.span(node), tree.span(node + shift));
  }

  private parsedCopy(): Tree {
    if (this.copy !== undefined) return this.copy;
    // The node was read within the limits once, so none need apply.
    const unlimited = Number.POSITIVE_INFINITY;
    const reader = new Reader({ limits: { "element-depth": unlimited, "name-length": unlimited } });
    const hasNamespaces = [...this.top.tree.scopes.distinct()].some(({ declared }) => declared.size > 0);
    this.copy = readTree(
      new MemorySource(this.content),
      reader.environment(() => {}),
      { namespaces: hasNamespaces },
    );
    return this.copy;
  }
}
