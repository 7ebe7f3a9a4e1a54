/** As much of the DOM as is used here. Every standard implementation has it. */

export const enum NodeType {
  Element = 1,
  Attribute = 2,
  Text = 3,
  Cdata = 4,
  EntityReference = 5,
  ProcessingInstruction = 7,
  Comment = 8,
  Document = 9,
  DocumentType = 10,
  DocumentFragment = 11,
}

export interface DomNode {
  readonly nodeType: number;
  readonly nodeName: string;
  nodeValue: string | null;
  readonly parentNode: DomNode | null;
  readonly firstChild: DomNode | null;
  readonly nextSibling: DomNode | null;
  insertBefore(node: DomNode, child: DomNode | null): unknown;
  removeChild(child: DomNode): unknown;
}

export interface DomDocument extends DomNode {
  createElement(name: string): DomNode;
  createElementNS(uri: string | null, name: string): DomNode;
  createTextNode(data: string): DomNode;
  createCDATASection(data: string): DomNode;
  createComment(data: string): DomNode;
  createProcessingInstruction(target: string, data: string): DomNode;
}

export interface DomImplementation<Document extends DomDocument> {
  createDocument(uri: null, name: ""): Document;
  createDocumentType(name: string, publicId: string, systemId: string, internalSubset?: string): DomNode;
}

/** @internal */
export interface DomNamed extends DomNode {
  readonly namespaceURI: string | null;
  readonly prefix: string | null;
  readonly localName: string | null;
}

/** @internal */
export interface DomAttribute extends DomNamed {
  value: string;
}

/** @internal */
export interface DomElement extends DomNamed {
  readonly attributes: ArrayLike<DomAttribute>;
  setAttribute(name: string, value: string): void;
  setAttributeNS(uri: string | null, name: string, value: string): void;
  removeAttributeNode(attribute: DomAttribute): unknown;
}

/** @internal */
export interface DomDocumentType extends DomNode {
  readonly publicId?: string | null;
  readonly systemId?: string | null;
  readonly internalSubset?: string | null;
}

/** @internal */
export function childrenOf(node: DomNode): DomNode[] {
  const children: DomNode[] = [];
  for (let child = node.firstChild; child !== null; child = child.nextSibling) children.push(child);
  return children;
}

/** @internal */
export function attributesOf(element: DomElement): DomAttribute[] {
  return Array.from(element.attributes);
}

/** @internal The prefix that an `xmlns` attribute declares, "" for the default; undefined for any other attribute. */
export function declaredPrefix({ nodeName }: DomAttribute): string | undefined {
  return /^xmlns(:|$)/.test(nodeName) ? nodeName.slice("xmlns:".length) : undefined;
}

/** @internal */
export function dataOf(node: DomNode): string {
  return node.nodeValue ?? "";
}

/** @internal Some implementations keep `data` and `nodeValue` apart, and write only the first. */
export function setData(node: DomNode, data: string): void {
  if (dataOf(node) !== data) Object.assign(node, { data, nodeValue: data });
}

/** @internal */
export function setValue(attribute: DomAttribute, value: string): void {
  if (attribute.value !== value) Object.assign(attribute, { value, nodeValue: value });
}

/** @internal Visits the nodes below `root` in document order, without recursion. `enter` may change a node's children. */
export function walk(root: DomNode, enter: (node: DomNode) => void, leave: (node: DomNode) => void): void {
  for (let node = root.firstChild; node !== null; ) {
    enter(node);
    let next = node.firstChild;
    for (let done: DomNode = node; next === null && done !== root; done = done.parentNode as DomNode) {
      leave(done);
      next = done.nextSibling;
    }
    node = next;
  }
}
