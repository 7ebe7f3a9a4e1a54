/** What a parser would have refused, in a tree that a program built. */
import type { Finding } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { formatCodePoint, isChar, isName, isQName, type XmlVersion } from "../../text/characters.ts";
import { type DomNode, NodeType } from "./nodes.ts";

export type ReportAt = (finding: Finding, node: DomNode) => void;

export function nameProblem(name: string, namespaces: boolean): Finding | undefined {
  return (namespaces ? isQName : isName)(name)
    ? undefined
    : { code: "normalize/illegal-name", message: `${quote(name)} is not a legal XML name` };
}

/** The faults in a node's `data`, or an attribute's value. */
export function* dataProblems(node: DomNode, data: string, version: XmlVersion): Iterable<Finding> {
  const illegal = /[^\t\n\r -\ud7ff]/.test(data)
    ? [...data].find((character) => !isChar(character.codePointAt(0) as number, version))
    : undefined;
  if (illegal !== undefined) {
    yield {
      code: "xml/illegal-character",
      message: `the character ${formatCodePoint(illegal.codePointAt(0) as number)} is not allowed in XML`,
    };
  }
  if (node.nodeType === NodeType.Comment && /--|-$/.test(data)) {
    yield { code: "xml/hyphens-in-comment", message: 'a comment cannot hold "--" or end with "-"' };
  }
  if (node.nodeType !== NodeType.ProcessingInstruction) return;
  if (data.includes("?>")) yield { code: "xml/syntax", message: 'a processing instruction cannot hold "?>"' };
  // One implementation keeps the XML declaration as an instruction at the start of the document.
  if (/^xml$/i.test(node.nodeName) && (node.parentNode?.firstChild !== node || node.parentNode.parentNode !== null)) {
    yield { code: "normalize/illegal-name", message: `the target ${quote(node.nodeName)} is reserved` };
  }
}
