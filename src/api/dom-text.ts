/** Writes a DOM as XML, so that it can be an input wherever text can. The DOM is not changed. */
import { Fault, type Finding } from "../diagnostics/finding.ts";
import { provenance } from "../normalize/dom/builder.ts";
import {
  attributesOf,
  type DomDocument,
  type DomDocumentType,
  type DomElement,
  type DomNamed,
  type DomNode,
  dataOf,
  declaredPrefix,
  NodeType,
  walk,
} from "../normalize/dom/nodes.ts";
import { dataProblems, nameProblem } from "../normalize/dom/well-formedness.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import { ATTRIBUTE_ESCAPES, type Escapes, escapeText, TEXT_ESCAPES } from "../serialize/escaping.ts";
import { formatExternalId } from "../serialize/xml-writer.ts";
import { isWhitespace, type XmlVersion } from "../text/characters.ts";

/** What diagnostics call a DOM. Their lines and columns are those of the text that is written here. */
export const DOM_NAME = "<dom>";

export function isDomNode(value: unknown): value is DomNode {
  const { nodeType, nodeName } = Object(value);
  return typeof nodeType === "number" && typeof nodeName === "string";
}

export function documentOf(node: DomNode): DomDocument {
  return (node as { ownerDocument?: DomDocument | null }).ownerDocument ?? (node as DomDocument);
}

export function xmlVersionOf(document: DomDocument): XmlVersion {
  const declared = (document as { xmlVersion?: unknown }).xmlVersion;
  return provenance.get(document)?.start.version ?? (declared === "1.1" ? "1.1" : "1.0");
}

export function doctypeText(node: DomDocumentType): string {
  // One implementation keeps the quotes around the identifiers.
  const [publicId, systemId] = [node.publicId, node.systemId].map(
    (id) => id?.replace(/^(["'])(.*)\1$/s, "$2") || undefined,
  );
  // HTML allows a public identifier on its own, and XML does not.
  const id = systemId === undefined ? "" : formatExternalId({ publicId, systemId });
  const subset = provenance.get(documentOf(node))?.doctype?.internalSubset ?? node.internalSubset;
  return `<!DOCTYPE ${node.nodeName}${id}${subset ? ` [${subset}]` : ""}>`;
}

/** In an HTML document, `nodeName` is in upper case. */
function nameOf({ prefix, localName, nodeName }: DomNamed): string {
  if (!localName) return nodeName;
  return prefix ? `${prefix}:${localName}` : localName;
}

function declarationsOn(element: DomElement): [prefix: string, uri: string][] {
  return attributesOf(element).flatMap((attribute) => {
    const prefix = declaredPrefix(attribute);
    return prefix === undefined ? [] : [[prefix, attribute.value]];
  });
}

/** Values may use the prefixes that were declared around an element, so those come with it. */
function declarationsAround(node: DomNode): [prefix: string, uri: string][] {
  const outermostLast: [string, string][] = [];
  for (let parent = node.parentNode; parent?.nodeType === NodeType.Element; parent = parent.parentNode)
    outermostLast.push(...declarationsOn(parent as DomElement).reverse());
  return outermostLast.reverse();
}

interface OpenElement {
  readonly scope: NamespaceScope;
  /** Whether `setAttribute("xmlns", …)` gave the default namespace, which `createElement` is then meant to follow. */
  readonly hasPlainDefault: boolean;
}

export class DomWriter {
  text = "";
  /** For each node, which of the nodes in the text it became, counting from 1 and leaving out attributes. */
  readonly ordinals = new Map<DomNode, number>();
  private written = 0;
  private isInText = false;
  private readonly version: XmlVersion;
  private readonly open: OpenElement[] = [{ scope: NamespaceScope.EMPTY, hasPlainDefault: false }];

  /** Throws a `Fault` for what no XML text can hold, which would otherwise be read back as other markup. */
  constructor(private readonly top: DomNode) {
    this.version = xmlVersionOf(documentOf(top));
    if (this.version === "1.1") this.text = '<?xml version="1.1"?>';
    this.enter(top);
    walk(
      top,
      (node) => this.enter(node),
      (node) => this.leave(node),
    );
    this.leave(top);
  }

  private enter(node: DomNode): void {
    const { nodeType, nodeName } = node;
    if (nodeType === NodeType.Text || nodeType === NodeType.Cdata) this.writeText(node);
    else if (nodeType === NodeType.Element) this.writeMarkup(node, this.startTag(node as DomElement));
    else if (nodeType === NodeType.Comment) this.writeMarkup(node, `<!--${this.checked(node, dataOf(node))}-->`);
    else if (nodeType === NodeType.DocumentType) this.text += doctypeText(node);
    // One implementation keeps the XML declaration as an instruction.
    else if (nodeType === NodeType.ProcessingInstruction && nodeName !== "xml")
      this.writeMarkup(node, `<?${checkedName(nodeName)} ${this.checked(node, dataOf(node))}?>`);
    else if (nodeType === NodeType.EntityReference && node.firstChild === null)
      this.text += `&${checkedName(nodeName)};`;
  }

  private leave(node: DomNode): void {
    if (node.nodeType !== NodeType.Element) return;
    this.open.pop();
    this.isInText = false;
    if (node.firstChild !== null) this.text += `</${nameOf(node as DomElement)}>`;
  }

  private writeMarkup(node: DomNode, markup: string): void {
    this.ordinals.set(node, ++this.written);
    this.isInText = false;
    this.text += markup;
  }

  private writeText(node: DomNode): void {
    const data = this.checked(node, dataOf(node));
    const isOutsideRoot = this.open.length === 1 && isWhitespace(data);
    const staysCdata = node.nodeType === NodeType.Cdata && this.version === "1.0" && !/\r|\]\]>/.test(data);
    if (isOutsideRoot) this.text += data;
    else this.text += staysCdata ? `<![CDATA[${data}]]>` : this.escaped(data, TEXT_ESCAPES);
    if (data === "" || isOutsideRoot) return;
    if (!this.isInText) this.written++;
    this.isInText = true;
    this.ordinals.set(node, this.written);
  }

  /** It declares the namespaces that the names need and the attributes do not declare. */
  private startTag(element: DomElement): string {
    const outer = this.open[this.open.length - 1];
    const inherited = element === this.top ? declarationsAround(element) : [];
    const declared = new Map([...inherited, ...declarationsOn(element)]);
    const lookup = (prefix: string): string | undefined => declared.get(prefix) ?? outer.scope.lookup(prefix);
    const xmlns = attributesOf(element).find(({ nodeName }) => nodeName === "xmlns");
    const uri = element.namespaceURI ?? "";
    const hasPlainDefault = uri === "" && (xmlns === undefined ? outer.hasPlainDefault : !xmlns.namespaceURI);
    if (!hasPlainDefault && lookup(element.prefix ?? "") !== uri) declared.set(element.prefix ?? "", uri);

    let attributes = "";
    for (const attribute of attributesOf(element)) {
      if (declaredPrefix(attribute) !== undefined) continue;
      const { namespaceURI, localName } = attribute;
      let name = nameOf(attribute);
      if (namespaceURI && !(attribute.prefix && lookup(attribute.prefix) === namespaceURI)) {
        let prefix = outer.scope.prefixFor(namespaceURI, false) ?? (attribute.prefix || "NS1");
        for (let n = 1; (lookup(prefix) ?? namespaceURI) !== namespaceURI; n++) prefix = `NS${n}`;
        if (lookup(prefix) === undefined) declared.set(prefix, namespaceURI);
        name = `${prefix}:${localName}`;
      }
      attributes += this.attribute(name, attribute.value, attribute);
    }
    let declarations = "";
    for (const [prefix, bound] of declared)
      declarations += this.attribute(prefix === "" ? "xmlns" : `xmlns:${prefix}`, bound, element);
    this.open.push({ scope: outer.scope.extend(declared), hasPlainDefault });
    return `<${checkedName(nameOf(element))}${declarations}${attributes}${element.firstChild === null ? "/" : ""}>`;
  }

  private attribute(name: string, value: string, node: DomNode): string {
    return ` ${checkedName(name)}="${this.escaped(this.checked(node, value), ATTRIBUTE_ESCAPES)}"`;
  }

  private escaped(text: string, escapes: Escapes): string {
    const escaped = escapeText(text, escapes);
    if (this.version === "1.0") return escaped;
    // XML 1.1 allows its control characters only as references.
    return escaped.replace(/[\x01-\x08\x0b-\x1f\x7f-\x9f\u2028]/g, (control) => `&#${control.charCodeAt(0)};`);
  }

  private checked(node: DomNode, data: string): string {
    for (const problem of dataProblems(node, data, this.version)) throw illFormed(problem);
    return data;
  }
}

function illFormed(problem: Finding): Fault {
  return new Fault({ ...problem, file: DOM_NAME });
}

function checkedName(name: string): string {
  const problem = nameProblem(name, false);
  if (problem !== undefined) throw illFormed(problem);
  return name;
}
