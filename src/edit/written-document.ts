/** A document's tree beside its text: where each node was written, and how it is laid out. */

import { Fault } from "../diagnostics/finding.ts";
import { WrittenText } from "../format/written-text.ts";
import { expandedId } from "../parser/names.ts";
import { XML_NAMESPACE } from "../parser/standard-namespaces.ts";
import { Buffer } from "../platform/node.ts";
import type { MemorySource } from "../resources/source.ts";
import { isBlank, isWhitespace } from "../text/characters.ts";
import { codeOf, NodeKind, type Tree } from "../tree/tree.ts";

/** Offsets into the text, as in a span. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** It starts at the white space before its name, and ends after its closing quote. */
export interface WrittenAttribute extends Range {
  readonly name: string;
  readonly nameStart: number;
  readonly value: Range;
  readonly quote: string;
}

export interface WrittenTag {
  /** With the namespace declarations. */
  readonly attributes: readonly WrittenAttribute[];
  readonly attributesEnd: number;
  readonly end: number;
  readonly isSelfClosing: boolean;
}

const ATTRIBUTE = /([ \t\n]+)([^ \t\n=/>]+)[ \t\n]*=[ \t\n]*("[^"]*"|'[^']*')/y;
const CDATA_SECTION = /<!\[CDATA\[.*?\]\]>/gs;
const MARKUP_OR_ENTITY = /<|&(?!#|(?:lt|gt|amp|quot|apos);)/;
const XML_SPACE = codeOf(NodeKind.Attribute, expandedId(XML_NAMESPACE, "space"));

export class WrittenDocument {
  readonly written: WrittenText;
  /** One character for each byte of the text, so that patterns find markup at the offsets that spans use. */
  readonly bytes: string;
  private readonly laidOut = new Map<number, boolean>();

  constructor(
    readonly source: MemorySource,
    readonly tree: Tree,
  ) {
    this.written = new WrittenText(source);
    this.bytes = this.written.text.toString("latin1");
  }

  /** Throws unless the node is written out in this file. */
  requireWritten(node: number): void {
    const { tree } = this;
    const kind = tree.kind(node);
    const parent = tree.parents[node];
    if (kind === NodeKind.Attribute) {
      this.requireWritten(parent);
      if (this.attributeOf(node) === undefined)
        throw this.notWritten(node, "is a default from the DTD", "write it out with --attribute, or edit the DTD");
    } else if (!this.isInThisFile(node) || (kind === NodeKind.Text && !this.isTextInThisFile(node))) {
      throw this.notWritten(node, "comes from an entity or an inclusion", "edit it where it is written");
    }
  }

  startTag(element: number): WrittenTag {
    const attributes: WrittenAttribute[] = [];
    let start = this.tree.span(element).end;
    ATTRIBUTE.lastIndex = start;
    for (let match = ATTRIBUTE.exec(this.bytes); match !== null; match = ATTRIBUTE.exec(this.bytes)) {
      const [whole, space, name, literal] = match;
      const end = start + whole.length;
      attributes.push({
        start,
        end,
        name: Buffer.from(name, "latin1").toString(),
        nameStart: start + space.length,
        value: { start: end - literal.length + 1, end: end - 1 },
        quote: literal[0],
      });
      start = end;
    }
    const end = this.bytes.indexOf(">", start) + 1;
    return { attributes, attributesEnd: start, end, isSelfClosing: this.bytes[end - 2] === "/" };
  }

  /** Undefined for a default. */
  attributeOf(node: number): WrittenAttribute | undefined {
    const { tree } = this;
    return this.startTag(tree.parents[node]).attributes.find(({ name }) => name === tree.name(node)?.qualified);
  }

  /** Between an element's tags. */
  content(element: number): Range {
    const { end, isSelfClosing } = this.startTag(element);
    return { start: end, end: isSelfClosing ? end : this.tree.stops[element] - "</".length };
  }

  /** The whole of an element, a text node, a comment or an instruction. */
  range(node: number): Range {
    const { tree, bytes } = this;
    const start = tree.starts[node];
    switch (tree.kind(node)) {
      case NodeKind.Element: {
        const tag = this.startTag(node);
        return { start: start - 1, end: tag.isSelfClosing ? tag.end : bytes.indexOf(">", tree.stops[node]) + 1 };
      }
      case NodeKind.Text: {
        // Its span leaves out the delimiters of CDATA sections, so its neighbours say where it is.
        const [previous, next] = this.neighbours(node);
        return {
          start: previous === undefined ? this.content(tree.parents[node]).start : this.range(previous).end,
          end: next === undefined ? this.content(tree.parents[node]).end : this.range(next).start,
        };
      }
      case NodeKind.Comment: {
        const opening = bytes.lastIndexOf("<!--", start);
        return { start: opening, end: bytes.indexOf("-->", opening + "<!--".length) + "-->".length };
      }
      default:
        return { start, end: tree.stops[node] };
    }
  }

  children(parent: number): number[] {
    const { tree } = this;
    const children: number[] = [];
    for (let child = tree.contentStart(parent); child < tree.ends[parent]; child = tree.ends[child])
      children.push(child);
    return children;
  }

  /** The indentation of the line, if nothing else stands before `offset` on it. */
  indentationAt(offset: number): string | undefined {
    let start = offset;
    while (isBlank(this.bytes.charCodeAt(start - 1))) start--;
    return start === 0 || this.bytes[start - 1] === "\n" ? this.bytes.slice(start, offset) : undefined;
  }

  /** The indentation of a node other than text that starts its line. */
  indentationOf(node: number): string | undefined {
    if (!this.isInThisFile(node) || this.tree.kind(node) === NodeKind.Text) return undefined;
    return this.indentationAt(this.range(node).start);
  }

  /** The range with its whole lines, if nothing else stands on them. */
  withLines(range: Range): Range {
    const indentation = this.indentationAt(range.start);
    let { end } = range;
    while (isBlank(this.bytes.charCodeAt(end))) end++;
    if (indentation === undefined || this.bytes[end] !== "\n") return range;
    return { start: range.start - indentation.length, end: end + 1 };
  }

  preservesSpace(element: number): boolean {
    const { tree } = this;
    for (let node = element; node > 0; node = tree.parents[node]) {
      const attribute = tree.attribute(node, XML_SPACE);
      if (attribute >= 0) return tree.stringValue(attribute) === "preserve";
    }
    return false;
  }

  /** Whether the white space between a node's children is only layout. */
  isLaidOut(parent: number): boolean {
    const { tree } = this;
    let answer = this.laidOut.get(parent);
    if (answer === undefined) {
      const isSignificantText = (node: number): boolean =>
        tree.kind(node) === NodeKind.Text && !isWhitespace(tree.stringValue(node));
      answer = !this.preservesSpace(parent) && !this.children(parent).some(isSignificantText);
      this.laidOut.set(parent, answer);
    }
    return answer;
  }

  private isInThisFile(node: number): boolean {
    return this.tree.sources.get(node) === this.source;
  }

  private isTextInThisFile(node: number): boolean {
    if (!this.neighbours(node).every((other) => other === undefined || this.isInThisFile(other))) return false;
    const { start, end } = this.range(node);
    return !MARKUP_OR_ENTITY.test(this.bytes.slice(start, end).replace(CDATA_SECTION, ""));
  }

  private neighbours(text: number): [previous: number | undefined, next: number | undefined] {
    const { tree } = this;
    const parent = tree.parents[text];
    const next = text + 1 < tree.ends[parent] ? text + 1 : undefined;
    if (text === tree.contentStart(parent)) return [undefined, next];
    let previous = text - 1;
    while (tree.parents[previous] !== parent) previous = tree.parents[previous];
    return [previous, next];
  }

  private notWritten(node: number, reason: string, help: string): Fault {
    const message = `this node ${reason}, so it cannot be edited in ${this.source.name}`;
    return new Fault({ code: "edit/not-written", message, help, span: this.tree.span(node) });
  }
}
