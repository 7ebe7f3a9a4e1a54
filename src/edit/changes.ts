/** The replacements that set, rename and delete nodes. */

import { Fault } from "../diagnostics/finding.ts";
import { quote } from "../diagnostics/wording.ts";
import { Buffer } from "../platform/node.ts";
import { NodeKind } from "../tree/tree.ts";
import { escapeText, requireEncodable } from "./new-text.ts";
import type { Replacement } from "./splice.ts";
import type { Range, WrittenAttribute, WrittenDocument } from "./written-document.ts";

const ONE_CDATA_SECTION = /^<!\[CDATA\[(?:(?!\]\]>).)*\]\]>$/s;

/** Replaces an element's content, and gives an empty-element tag an end tag. */
export function replaceContent(document: WrittenDocument, element: number, text: string): Replacement {
  const { end, isSelfClosing } = document.startTag(element);
  if (!isSelfClosing) return { ...document.content(element), text };
  return { start: end - "/>".length, end, text: `>${text}</${document.tree.name(element)?.qualified}>` };
}

/** Text that takes the place of one CDATA section is one too, if it needs no reference. */
function characterData(document: WrittenDocument, { start, end }: Range, text: string): string {
  const { encoding } = document.written.format;
  const plain = text.replace(/[&<>]/g, "");
  const fitsSection = !text.includes("]]>") && escapeText(plain, encoding) === plain;
  if (fitsSection && ONE_CDATA_SECTION.test(document.bytes.slice(start, end))) return `<![CDATA[${text}]]>`;
  return escapeText(text, encoding);
}

function literal(document: WrittenDocument, node: number, text: string, terminator: string): string {
  if (!text.includes(terminator))
    return requireEncodable(text.replace(/\r\n?/g, "\n"), document.written.format.encoding);
  const message = `${quote(terminator)} cannot be written in this node`;
  throw new Fault({ code: "edit/ill-formed", message, span: document.tree.span(node) });
}

export function setValue(document: WrittenDocument, node: number, text: string): Replacement[] {
  const { tree } = document;
  const holdsOnlyText = document.children(node).every((child) => tree.kind(child) === NodeKind.Text);
  if (holdsOnlyText && tree.stringValue(node) === text) return [];
  switch (tree.kind(node)) {
    case NodeKind.Element:
      return [replaceContent(document, node, characterData(document, document.content(node), text))];
    case NodeKind.Attribute: {
      const attribute = document.attributeOf(node) as WrittenAttribute;
      return [{ ...attribute.value, text: escapeText(text, document.written.format.encoding, attribute.quote) }];
    }
    case NodeKind.Text:
      return [{ ...document.range(node), text: characterData(document, document.range(node), text) }];
    case NodeKind.Comment:
      return [{ ...document.range(node), text: `<!--${literal(document, node, text, "--")}-->` }];
    default: {
      const data = literal(document, node, text, "?>");
      return [{ ...document.range(node), text: `<?${tree.name(node)?.qualified} ${data}?>` }];
    }
  }
}

/** A new attribute comes last, with the quotes of the one before it, and on its own line if that one is. */
export function setAttribute(document: WrittenDocument, element: number, name: string, value: string): Replacement[] {
  const { tree } = document;
  const { encoding } = document.written.format;
  const { attributes, attributesEnd } = document.startTag(element);
  const existing = attributes.find((attribute) => attribute.name === name);
  if (existing !== undefined) {
    for (let node = element + 1, end = tree.contentStart(element); node < end; node++)
      if (tree.name(node)?.qualified === name) return setValue(document, node, value);
    return [{ ...existing.value, text: escapeText(value, encoding, existing.quote) }];
  }
  const last = attributes.at(-1);
  const delimiter = last?.quote ?? '"';
  const indentation = last && document.indentationAt(last.nameStart);
  const space = indentation === undefined ? " " : `\n${indentation}`;
  const quoted = delimiter + escapeText(value, encoding, delimiter) + delimiter;
  return [{ start: attributesEnd, end: attributesEnd, text: `${space}${requireEncodable(name, encoding)}=${quoted}` }];
}

export function rename(document: WrittenDocument, node: number, name: string): Replacement[] {
  const { tree } = document;
  const text = requireEncodable(name, document.written.format.encoding);
  const length = Buffer.byteLength(tree.name(node)?.qualified ?? "");
  const at = (start: number): Replacement => ({ start, end: start + length, text });
  const start = tree.starts[node];
  if (tree.kind(node) === NodeKind.Instruction) return [at(start + "<?".length)];
  if (tree.kind(node) === NodeKind.Attribute || document.startTag(node).isSelfClosing) return [at(start)];
  return [at(start), at(tree.stops[node])];
}

/** `nodes` are in document order. Those that share a line are taken together, so that the line can go with them. */
export function remove(document: WrittenDocument, nodes: readonly number[]): Replacement[] {
  const { tree, bytes } = document;
  const removals: { start: number; end: number; takesLines: boolean }[] = [];
  for (const node of nodes) {
    const kind = tree.kind(node);
    const { start, end } =
      kind === NodeKind.Attribute ? (document.attributeOf(node) as WrittenAttribute) : document.range(node);
    const takesLines =
      kind !== NodeKind.Attribute && kind !== NodeKind.Text && !document.preservesSpace(tree.parents[node]);
    const last = removals.at(-1);
    if (last !== undefined && start < last.end) continue;
    const sharesLine =
      last?.takesLines &&
      takesLines &&
      (start === last.end || (document.isLaidOut(tree.parents[node]) && /^[ \t]*$/.test(bytes.slice(last.end, start))));
    if (sharesLine) last.end = end;
    else removals.push({ start, end, takesLines });
  }
  return removals.map((removal, i) => {
    const lines = removal.takesLines ? document.withLines(removal) : removal;
    // The white space around it may be going too, as a text node.
    const overlaps = lines.start < (removals[i - 1]?.end ?? 0) || lines.end > (removals[i + 1]?.start ?? bytes.length);
    const { start, end } = overlaps ? removal : lines;
    return { start, end, text: "" };
  });
}
