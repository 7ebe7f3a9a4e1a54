/** The principal and secondary results of a run (XSLT 3.0, 25). */
import type { Span } from "../../diagnostics/finding.ts";
import type { Write } from "../../resources/output-file.ts";
import { longFileUri, resolveSystemId, shortFileUri } from "../../resources/uri.ts";
import { openWriter } from "../../serialize/methods.ts";
import { fail } from "../../xpath/runtime/errors.ts";
import type { LengthLimit } from "../../xpath/runtime/sequences.ts";
import { serializeItems } from "../../xpath/serialization/serialize-items.ts";
import type { OutputDefinition } from "../packages/package.ts";
import { ContentOutputter, type Outputter } from "./outputter.ts";
import { SequenceOutputter } from "./sequence-outputter.ts";

/** A result that is being written. */
export interface OpenResult {
  readonly out: Outputter;
  isEmpty(): boolean;
  /** Writes what it has so far, if it is of a kind that is written as it is made. */
  flush?(): void;
  close(): void;
}

/** Opens the result with this URI, or with none the principal result. */
export type Deliver = (
  uri: string | undefined,
  definition: OutputDefinition,
  limit: LengthLimit,
  span: Span | undefined,
) => OpenResult;

/** A tree is serialized as it is made. A sequence that keeps its items apart has to be collected first. */
export function serializedResult(
  { parameters, buildsTree, writesXhtmlAsXml }: OutputDefinition,
  limit: LengthLimit,
  write: Write,
): OpenResult {
  const takesItems = parameters.method === "json" || parameters.method === "adaptive";
  if (!takesItems && buildsTree !== false && parameters["item-separator"] === undefined) {
    const writer = openWriter(parameters, write, writesXhtmlAsXml);
    const out = new ContentOutputter(writer, true);
    return { out, isEmpty: () => out.isEmpty, flush: () => writer.flush(), close: () => out.end() };
  }
  const out = new SequenceOutputter(limit);
  const isDocument = takesItems && buildsTree === true;
  if (isDocument) out.startDocument("");
  const close = (): void => {
    if (isDocument) out.endDocument();
    serializeItems(out.items, { "omit-xml-declaration": parameters.method === "json", ...parameters }, write);
  };
  return { out, isEmpty: () => out.items.length === 0, close };
}

export class ResultDocuments {
  /** The URIs that `xsl:result-document` has written. */
  private readonly written = new Set<string>();
  private principal: OpenResult | undefined = undefined;

  constructor(
    /** The URI of the principal result, against which an `href` is resolved. */
    readonly baseUri: string,
    private readonly deliver: Deliver,
  ) {}

  flushPrincipal(): void {
    this.principal?.flush?.();
  }

  resolve(href: string): string {
    if (href === "") return this.baseUri;
    // One file has one URI, which is written as the base is.
    const uri = resolveSystemId(href, this.baseUri);
    return this.baseUri.startsWith("file:///") ? longFileUri(uri) : shortFileUri(uri);
  }

  open(uri: string, definition: OutputDefinition, limit: LengthLimit, span: Span): OpenResult {
    if (this.written.has(uri)) fail("XTDE1490", `two results have the URI ${uri}`);
    this.written.add(uri);
    return this.deliver(uri === this.baseUri ? undefined : uri, definition, limit, span);
  }

  /** Runs the whole transformation, whose own output is the principal result unless an instruction has made that. */
  produce(definition: OutputDefinition, limit: LengthLimit, run: (out: Outputter) => void): void {
    const principal = this.deliver(undefined, definition, limit, undefined);
    this.principal = principal;
    run(principal.out);
    if (principal.isEmpty() && this.written.size > 0) return;
    if (this.written.has(this.baseUri))
      fail("XTDE1490", "the principal result is written both directly and by <xsl:result-document>");
    principal.close();
  }
}
