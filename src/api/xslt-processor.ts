/** The interface through which browsers offered XSLT 1.0. */
import { Fault } from "../diagnostics/finding.ts";
import type { DomNode } from "../normalize/dom/nodes.ts";
import { expandedId } from "../parser/names.ts";
import { readFromOwnOrigin } from "../platform/node.ts";
import type { Environment } from "../resources/environment.ts";
import { fileFault } from "../resources/file-errors.ts";
import type { Resolver } from "../resources/resources.ts";
import { ByteBuilder } from "../text/byte-builder.ts";
import type { Value } from "../xpath/v1/values.ts";
import { compileStylesheet } from "../xslt/v1/compile.ts";
import { Linker10 } from "../xslt/v1/linker.ts";
import type { OutputSettings } from "../xslt/v1/output.ts";
import { transform } from "../xslt/v1/transform.ts";
import { decodeWhole } from "./bytes.ts";
import { checkFunction, wrongValue } from "./check-options.ts";
import { Compiled } from "./compiled.ts";
import { documentOf, isDomNode } from "./dom-text.ts";
import { GivenNodes } from "./given-nodes.ts";
import { checkInput, documentSource } from "./input.ts";
import type { Options } from "./options.ts";
import {
  type FragmentOwner,
  htmlParserFor,
  type OwnerDocument,
  type Result,
  resultDocument,
  resultFragment,
} from "./result-dom.ts";
import { call } from "./support.ts";
import { toValue } from "./values.ts";

/** The type of the documents in the DOM that a node belongs to. */
export type DocumentOf<Node> = Node extends { readonly ownerDocument: infer Owner }
  ? [NonNullable<Owner>] extends [never]
    ? Node
    : NonNullable<Owner>
  : Node;

/** As browsers did, it reads modules and further documents from the page's own origin alone. */
const resolver: Resolver = ({ uri }) => {
  try {
    const content = readFromOwnOrigin(uri);
    return content && { content };
  } catch (error) {
    throw fileFault("read", uri, error);
  }
};

function refuseFurtherDocument(): never {
  throw new Fault({ code: "resource/refused", message: "XSLTProcessor cannot write a further document" });
}

function checkNode(node: unknown, what: string): void {
  if (!isDomNode(node)) throw wrongValue(what, "a DOM document or element", node);
  checkInput(node, what);
}

function keyOf(namespace: string | null, localName: string): string {
  return JSON.stringify([namespace ?? "", String(localName)]);
}

/** Nodes stay nodes, and anything else becomes a string, as it did in Chromium and WebKit. */
function toParameter(value: unknown): string | DomNode | DomNode[] {
  if (isDomNode(value)) return value;
  const items = typeof value === "object" && value !== null && "length" in value ? Array.from(value as []) : [];
  return items.length > 0 && items.every(isDomNode) ? items : String(value);
}

/** The stylesheet's own settings, changed as the DOM that the result goes into needs. */
function settingsFor(own: OutputSettings, owner: OwnerDocument, isFragment: boolean): OutputSettings {
  const canParseHtml = htmlParserFor(owner) !== undefined;
  const isForPage = isFragment && owner.contentType === "text/html";
  let method = own.method ?? (isForPage ? "html" : undefined);
  if (!canParseHtml && method !== "text") method = "xml";
  const strings = new Map([...own.strings].filter(([name]) => !(isFragment && name.startsWith("doctype"))));
  const flags = new Map(own.flags).set("omit-xml-declaration", isFragment || method === "text");
  return Object.assign(Object.create(own), { method, strings, flags });
}

/** Without a method, the serializer has chosen between HTML and XML, and only XML starts with a declaration. */
function methodOf({ method }: OutputSettings, text: string, isFragment: boolean): Result["method"] {
  if (method !== undefined) return method;
  const isHtml = isFragment ? /^(\s|<!--.*?-->)*<html[\s>]/is.test(text) : text !== "" && !text.startsWith("<?xml ");
  return isHtml ? "html" : "xml";
}

/** XSLT 1.0 with EXSLT, for the DOM of a browser or of any standard implementation. A failure throws an `XmlError`. */
export class XSLTProcessor {
  #stylesheet: Compiled<Linker10, Options> | undefined;
  readonly #parameters = new Map<string, ReturnType<typeof toParameter>>();

  /** Takes a document or an element. Later changes to it have no effect. */
  importStylesheet(style: DomNode): void {
    checkNode(style, "the stylesheet");
    this.#stylesheet = new Compiled<Linker10, Options>({ resolver }, undefined, (options, own) =>
      call(
        options,
        (environment, reader) =>
          new Linker10(compileStylesheet({ source: own.source(style, reader) }, environment, { lenient: true })),
        own.shared,
      ),
    );
  }

  /** The result as a fragment that `output` owns. If that is an HTML document, the output method is HTML by default. */
  transformToFragment<Fragment>(source: DomNode, output: FragmentOwner<Fragment>): Fragment {
    checkNode(source, "the source");
    checkFunction(output?.createDocumentFragment, "the output document's createDocumentFragment");
    return this.#transform(source, output as unknown as OwnerDocument, true) as Fragment;
  }

  /** The result as a new document. Text output stands in the `pre` of an XHTML page. */
  transformToDocument<Node extends DomNode>(source: Node): DocumentOf<Node> {
    checkNode(source, "the source");
    return this.#transform(source, documentOf(source) as OwnerDocument, false) as DocumentOf<Node>;
  }

  setParameter(namespace: string | null, localName: string, value: unknown): void {
    this.#parameters.set(keyOf(namespace, localName), toParameter(value));
  }

  /** Null for one that has not been set. */
  getParameter(namespace: string | null, localName: string): string | DomNode | DomNode[] | null {
    return this.#parameters.get(keyOf(namespace, localName)) ?? null;
  }

  removeParameter(namespace: string | null, localName: string): void {
    this.#parameters.delete(keyOf(namespace, localName));
  }

  clearParameters(): void {
    this.#parameters.clear();
  }

  /** Forgets the stylesheet and the parameters. */
  reset(): void {
    this.#stylesheet = undefined;
    this.#parameters.clear();
  }

  #transform(source: DomNode, owner: OwnerDocument, isFragment: boolean): DomNode {
    const compiled = this.#stylesheet;
    if (compiled === undefined) throw new TypeError("there is no stylesheet; call importStylesheet first");
    const job = (linker: Linker10, environment: Environment): DomNode => {
      const output = settingsFor(linker.stylesheet.output, owner, isFragment);
      const written = new ByteBuilder();
      transform(linker, documentSource(source), (bytes) => written.append(bytes), environment, {
        output,
        parameters: this.#values(environment),
        onMessage: () => {},
        outputUri: "",
        openDocument: refuseFurtherDocument,
      });
      // The serializer ends markup with a line break, which is no part of the result.
      const whole = decodeWhole(written.view(), output.encoding);
      const text = output.method === "text" ? whole : whole.replace(/>\n$/, ">");
      const result = { method: methodOf(output, text, isFragment), text };
      return isFragment ? resultFragment(result, owner, environment) : resultDocument(result, owner, environment);
    };
    return compiled.use((linker) => call({ resolver }, (environment) => job(linker, environment), compiled.shared));
  }

  #values(environment: Environment): Map<number, Value> {
    const { find } = new GivenNodes(environment, {});
    return new Map(
      Array.from(this.#parameters, ([key, value]) => {
        const [namespace, localName] = JSON.parse(key) as string[];
        return [expandedId(namespace, localName), toValue(value, `$${localName}`, find)];
      }),
    );
  }
}
