import type { Finding } from "../../diagnostics/finding.ts";
import type { Dtd } from "../../parser/dtd/declarations.ts";
import { symbolFor } from "../../parser/names.ts";
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { collapseSpace, isWhitespace, type XmlVersion } from "../../text/characters.ts";
import type { Settings } from "../parameters.ts";
import { cdataSplit, hasElementContent, normalizationProblem, normalizeCharacters } from "../rules.ts";
import { fixNamespaces } from "./namespace-fixup.ts";
import {
  attributesOf,
  childrenOf,
  type DomDocument,
  type DomElement,
  type DomNode,
  dataOf,
  declaredPrefix,
  NodeType,
  setData,
  setValue,
  walk,
} from "./nodes.ts";
import { dataProblems, nameProblem, type ReportAt } from "./well-formedness.ts";

/** Applies to a DOM, in place, every parameter that needs no validator. */
export class TreeNormalizer {
  private readonly scopes = [NamespaceScope.EMPTY];

  constructor(
    private readonly document: DomDocument,
    private readonly settings: Settings,
    private readonly version: XmlVersion,
    private readonly dtd: Dtd | undefined,
    private readonly report: ReportAt,
  ) {}

  run(): void {
    this.normalizeChildren(this.document);
    walk(
      this.document,
      (node) => (node.nodeType === NodeType.Element ? this.enterElement(node as DomElement) : this.checkLeaf(node)),
      (node) => node.nodeType === NodeType.Element && this.scopes.pop(),
    );
  }

  /** Removes the DOCTYPE and the namespace declarations, if they are not wanted. It runs last, since validators need them. */
  discard(): void {
    const { document, settings } = this;
    const doctype = childrenOf(document).find(({ nodeType }) => nodeType === NodeType.DocumentType);
    if (settings["canonical-form"] && doctype !== undefined) document.removeChild(doctype);
    if (settings["namespace-declarations"] || !settings.namespaces) return;
    const removeDeclarations = (element: DomElement): void => {
      for (const attribute of attributesOf(element)) {
        if (declaredPrefix(attribute) !== undefined) element.removeAttributeNode(attribute);
      }
    };
    walk(
      document,
      (node) => node.nodeType === NodeType.Element && removeDeclarations(node as DomElement),
      () => {},
    );
  }

  private enterElement(element: DomElement): void {
    const { settings, scopes } = this;
    const type = this.dtd?.elements.get(symbolFor(element.nodeName));
    this.checkName(element);
    for (const attribute of attributesOf(element)) {
      const declared = settings["datatype-normalization"]
        ? type?.attribute(symbolFor(attribute.nodeName))?.type
        : undefined;
      const value = (declared ?? "CDATA") === "CDATA" ? attribute.value : collapseSpace(attribute.value);
      setValue(attribute, normalizeCharacters(value, settings));
      this.checkName(attribute);
      this.checkData(attribute, attribute.value, "this value");
    }
    const outer = scopes[scopes.length - 1];
    scopes.push(settings.namespaces ? fixNamespaces(element, outer, settings, this.version, this.report) : outer);
    this.normalizeChildren(element, !settings["element-content-whitespace"] && hasElementContent(type));
  }

  private checkLeaf(node: DomNode): void {
    if (node.nodeType === NodeType.ProcessingInstruction || node.nodeType === NodeType.EntityReference)
      this.checkName(node);
    if (node.nodeType === NodeType.DocumentType || node.nodeType === NodeType.EntityReference) return;
    setData(node, normalizeCharacters(dataOf(node), this.settings));
    this.checkData(node, dataOf(node), node.nodeType === NodeType.Comment ? "this comment" : "this text");
  }

  /** Drops, expands and splits children, and then joins the text nodes that have become neighbours. */
  private normalizeChildren(parent: DomNode, dropsWhitespace = false): void {
    for (let child = parent.firstChild; child !== null; ) child = this.rewrite(parent, child);
    const isOutsideRoot = parent === this.document;
    for (let child = parent.firstChild; child !== null; ) {
      const first = child;
      child = child.nextSibling;
      if (first.nodeType !== NodeType.Text) continue;
      let data = dataOf(first);
      for (; child?.nodeType === NodeType.Text; child = first.nextSibling) {
        data += dataOf(child);
        parent.removeChild(child);
      }
      const isDropped =
        data === "" || ((dropsWhitespace || (isOutsideRoot && this.settings["canonical-form"])) && isWhitespace(data));
      if (isDropped) parent.removeChild(first);
      else setData(first, data);
    }
  }

  /** Applies the parameter for one child, and returns the next child to look at. */
  private rewrite(parent: DomNode, child: DomNode): DomNode | null {
    const { document, settings } = this;
    const { nodeType, nextSibling } = child;
    let replacement: DomNode[] | undefined;
    if (nodeType === NodeType.Comment && !settings.comments) replacement = [];
    else if (nodeType === NodeType.Cdata && !settings["cdata-sections"])
      replacement = [document.createTextNode(dataOf(child))];
    else if (nodeType === NodeType.Cdata && dataOf(child).includes("]]>")) this.splitCdata(parent, child);
    // A reference with no children is one that could not be expanded, and the standard keeps those.
    else if (nodeType === NodeType.EntityReference && !settings.entities && child.firstChild !== null)
      replacement = childrenOf(child);
    if (replacement === undefined) return nextSibling;
    for (const node of replacement) parent.insertBefore(node, child);
    parent.removeChild(child);
    return replacement[0] ?? nextSibling;
  }

  private splitCdata(parent: DomNode, section: DomNode): void {
    this.report(cdataSplit('it holds "]]>"', this.settings), section);
    if (!this.settings["split-cdata-sections"]) return;
    const [first, ...rest] = dataOf(section).split(/(?<=\]\])(?=>)/);
    const following = section.nextSibling;
    setData(section, first);
    for (const data of rest) parent.insertBefore(this.document.createCDATASection(data), following);
  }

  private checkName(node: DomNode): void {
    const { settings } = this;
    if (settings["well-formed"]) this.reportIfAny(nameProblem(node.nodeName, settings.namespaces), node);
    if (settings["check-character-normalization"])
      this.reportIfAny(normalizationProblem(node.nodeName, "this name", true), node);
  }

  private checkData(node: DomNode, data: string, what: string): void {
    const { settings } = this;
    const isText = node.nodeType === NodeType.Text || node.nodeType === NodeType.Cdata;
    for (const finding of settings["well-formed"] ? dataProblems(node, data, this.version) : [])
      this.report(finding, node);
    if (settings["check-character-normalization"]) this.reportIfAny(normalizationProblem(data, what, isText), node);
  }

  private reportIfAny(finding: Finding | undefined, node: DomNode): void {
    if (finding !== undefined) this.report(finding, node);
  }
}
