/** Associating Style Sheets with XML documents: the `xml-stylesheet` instruction. */
import type { Span } from "../diagnostics/finding.ts";
import type { StartTag } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import { parsePseudoAttributes } from "../parser/pseudo-attributes.ts";
import { readDocument } from "../parser/read-document.ts";
import type { Environment } from "../resources/environment.ts";
import type { Source } from "../resources/source.ts";
import { splitFragment } from "../resources/uri.ts";
import { XSLT_NAMESPACE } from "./v1/instructions.ts";
import { isStylesheet, type Module } from "./v1/read/modules.ts";

const XSLT_TYPE = /^(text|application)\/(xsl|xml|xslt\+xml)$/;

/** Throws itself at the root element, since nothing after that matters. */
class PrologReader extends Sink {
  named: { readonly href: string; readonly span: Span } | undefined = undefined;

  override processingInstruction({ target, data, span }: ProcessingInstruction): void {
    if (target !== "xml-stylesheet") return;
    const attributes = parsePseudoAttributes(data);
    const href = attributes.get("href");
    if (href !== undefined && XSLT_TYPE.test(attributes.get("type") ?? "") && attributes.get("alternate") !== "yes")
      this.named ??= { href, span };
  }

  override startElement({ name, attributes }: StartTag): void {
    if (isStylesheet(name) || attributes.getNS(XSLT_NAMESPACE, "version") !== undefined) this.named = undefined;
    throw this;
  }
}

/** The stylesheet that a document names, unless it is one itself. It may read only what the document may. */
export function associatedStylesheet(document: Source, environment: Environment): Module | undefined {
  const prolog = new PrologReader();
  try {
    readDocument(document, prolog, environment, { stopsAtFirstError: true });
  } catch (error) {
    if (error !== prolog) throw error;
  }
  if (prolog.named === undefined) return undefined;
  const [resource, fragment] = splitFragment(prolog.named.href);
  const source = resource === "" ? document : environment.resources.open({ ...prolog.named, baseUri: document.uri });
  return { source, fragment };
}
