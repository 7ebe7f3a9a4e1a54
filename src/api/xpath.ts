/** XPath for programs, and the values that it and XSLT exchange with them. */

import { type Location, Locations } from "../diagnostics/diagnostic.ts";
import { expandedId } from "../parser/names.ts";
import { Buffer } from "../platform/node.ts";
import type { Limits } from "../resources/limits.ts";
import { NO_SOURCE } from "../resources/source.ts";
import { XmlWriter } from "../serialize/xml-writer.ts";
import { readTree } from "../tree/builder.ts";
import { TreeNode } from "../tree/node.ts";
import { sendDocument } from "../tree/send.ts";
import * as xpath3 from "../xpath/compile.ts"; // deferred
import { type Language, Query, type QueryOptions } from "../xpath/query.ts";
import type { Items, Sequence } from "../xpath/runtime/sequences.ts";
import { xpath10 } from "../xpath/v1/compile.ts";
import type { FunctionDefinition, Library } from "../xpath/v1/context.ts";
import { inDocumentOrder } from "../xpath/v1/node-sets.ts";
import { isNodeSet, type Value } from "../xpath/v1/values.ts";
import { call, documentSource, type Input, type Options } from "./support.ts";

const KINDS = ["root", "element", "attribute", "text", "comment", "processing-instruction", "namespace"] as const;

/** A node of a document, which cannot be changed. To move on from it, give it to `evaluateXPath`. */
export class XmlNode {
  /** @internal */
  readonly node: TreeNode;

  /** @internal */
  constructor(node: TreeNode) {
    this.node = node;
  }

  get kind(): (typeof KINDS)[number] {
    return KINDS[this.node.kind];
  }

  /** As written, with its prefix. This and the next two are empty where they do not apply. */
  get name(): string {
    return this.node.name?.qualified ?? "";
  }

  get localName(): string {
    return this.node.name?.local ?? "";
  }

  get namespaceUri(): string {
    return this.node.name?.uri ?? "";
  }

  /** Its string-value. */
  get value(): string {
    return this.node.value;
  }

  /** Where it was written, which is found by reading the source again. Undefined if a stylesheet made it. */
  locate(): Location | undefined {
    const { span } = this.node;
    const locations = new Locations();
    try {
      return span.source === NO_SOURCE ? undefined : locations.locate(span);
    } finally {
      locations.close();
    }
  }

  /** The node and its content as XML. For an attribute or a namespace node that is empty. */
  toXml(): string {
    const pieces: Buffer[] = [];
    const writer = new XmlWriter((bytes) => void pieces.push(Buffer.from(bytes)), { declaration: false });
    sendDocument(this.node.tree, this.node.index, writer);
    const xml = Buffer.concat(pieces).toString();
    return this.kind === "text" ? xml : xml.replace(/>\n$/, ">");
  }
}

/** An array is a node-set, in document order. */
export type XPathValue = string | number | boolean | readonly XmlNode[];

/** Functions by namespace and then by local name. What one throws reaches the caller unchanged. */
export type ExtensionFunctions = Readonly<
  Record<string, Readonly<Record<string, (...args: XPathValue[]) => XPathValue>>>
>;

export interface XPathOptions extends Options {
  /** Namespaces by prefix, beside those that the document declares. */
  readonly prefixes?: Readonly<Record<string, string>> | undefined;
  /** The namespace of unprefixed element names. */
  readonly defaultNamespace?: string | undefined;
  /** By name, or as `{uri}name`. */
  readonly variables?: Readonly<Record<string, XPathValue>> | undefined;
  readonly functions?: ExtensionFunctions | undefined;
}

/** An item of a sequence. Every numeric type is a number; other atomic values, maps, arrays and functions are text. */
export type XPathItem = string | number | boolean | XmlNode;

function exported(value: Value): XPathValue {
  if (typeof value !== "object") return value;
  return (isNodeSet(value) ? value : [value.toNode()]).map((node) => new XmlNode(node));
}

/** @internal `what` names the value, in case it is of no type that XPath has. */
export function imported(value: XPathValue, what: string): Value {
  if (typeof value === "string" || typeof value === "number" || typeof value === "boolean") return value;
  if (Array.isArray(value) && value.every((item) => item instanceof XmlNode))
    return inDocumentOrder(value.map(({ node }) => node));
  throw new TypeError(`${what} must be a string, a number, a boolean or an array of nodes`);
}

/** @internal */
export function librariesOf(functions: ExtensionFunctions = {}): Map<string, Library> {
  const define = (name: string, implementation: (...args: XPathValue[]) => XPathValue): FunctionDefinition => ({
    returns: "object",
    parameters: ["object"],
    fewest: 0,
    most: Number.POSITIVE_INFINITY,
    call: (...args: Value[]) => imported(implementation(...args.map(exported)), `the result of ${name}()`),
  });
  return new Map(
    Object.entries(functions).map(([uri, byName]) => [
      uri,
      new Map(Object.entries(byName).map(([name, implementation]) => [name, define(name, implementation)])),
    ]),
  );
}

function asSequence(value: Value): Sequence {
  return typeof value === "number" ? xpath3.double(value) : (value as Sequence);
}

/** @internal */
export function exportedItems(items: Items): XPathItem[] {
  return items.map((item) => (item instanceof TreeNode ? new XmlNode(item) : xpath3.toPrimitive(item)));
}

/** An extension function takes the values of XPath 1.0 in either version. */
function asArgument(items: Items): XPathValue {
  const values = exportedItems(items);
  if (values.every((value) => value instanceof XmlNode)) return values;
  if (values.length > 1) throw new TypeError("an extension function takes one atomic value, or nodes");
  return values[0] as XPathValue;
}

function variablesOf({ variables = {} }: XPathOptions): Map<number, Value> {
  return new Map(
    Object.entries(variables).map(([name, value]) => {
      const [, uri = "", local] = /^(?:\{([^}]*)\})?(.*)$/s.exec(name) as RegExpExecArray;
      return [expandedId(uri, local), imported(value, `$${name}`)] as const;
    }),
  );
}

/** @internal */
export function namesOf({ prefixes = {}, defaultNamespace }: XPathOptions): QueryOptions {
  return { namespaces: new Map(Object.entries(prefixes)), defaultUri: defaultNamespace };
}

/** @internal XPath 3.1 with a program's variables and functions. */
export function xpath31With(options: XPathOptions, limits: Limits): Language<Items> {
  const { functions = {} } = options;
  return xpath3.xpath31(limits, {
    variables: new Map(Array.from(variablesOf(options), ([name, value]) => [name, asSequence(value)])),
    function: (uri, local) =>
      Object.hasOwn(functions, uri) && Object.hasOwn(functions[uri], local)
        ? (...args) => asSequence(imported(functions[uri][local](...args.map(asArgument)), `the result of ${local}()`))
        : undefined,
  });
}

/** The value of an expression for a document, or at a node of an earlier result. Throws an `XmlError`. */
export function evaluateXPath(
  expression: string,
  context: Input | XmlNode,
  options?: XPathOptions & { readonly version?: "1.0" | undefined },
): XPathValue;
/** In XPath 3.1 every value is a sequence. */
export function evaluateXPath(
  expression: string,
  context: Input | XmlNode,
  options: XPathOptions & { readonly version: "3.1" },
): XPathItem[];
export function evaluateXPath(
  expression: string,
  context: Input | XmlNode,
  options: XPathOptions & { readonly version?: string | undefined } = {},
): XPathValue | XPathItem[] {
  const variables = variablesOf(options);
  return call(options, (environment, { parseOptions }) => {
    const { limits } = environment;
    const names = namesOf(options);
    const node = (): TreeNode =>
      context instanceof XmlNode
        ? context.node
        : new TreeNode(readTree(documentSource(context), environment, parseOptions), 0);
    if (options.version !== "3.1") {
      const language = xpath10(limits, { variables, libraries: librariesOf(options.functions) });
      return exported(new Query(expression, language, names).evaluate(node(), environment));
    }
    const language = xpath31With(options, limits);
    return exportedItems(new Query(expression, language, names).evaluate(node(), environment));
  });
}
