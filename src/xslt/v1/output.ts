/** `xsl:output`, and the choice of a writer by it (16). */
import { Fault, type Report, type Span } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { expandedId, type Name } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import type { Write } from "../../resources/output-file.ts";
import { isUriAttribute } from "../../serialize/html-elements.ts";
import { HtmlFilter } from "../../serialize/html-filter.ts";
import { HtmlWriter } from "../../serialize/html-writer.ts";
import { TextWriter } from "../../serialize/text-writer.ts";
import { MethodChooser, type Writer } from "../../serialize/writer.ts";
import { XmlWriter } from "../../serialize/xml-writer.ts";
import { splitOnSpace, trimSpace } from "../../text/characters.ts";
import { type Encoding, findEncoding, UTF_8 } from "../../text/encodings.ts";
import { invalidValue, oneOf, resolveName } from "./names.ts";

export const OUTPUT_ATTRIBUTES =
  "method version encoding omit-xml-declaration standalone doctype-public doctype-system " +
  "cdata-section-elements indent media-type";

const METHODS = ["xml", "html", "text"] as const;
type Method = (typeof METHODS)[number];

export class OutputSettings {
  method: Method | undefined = undefined;
  encoding: Encoding = UTF_8;
  readonly cdataElements = new Set<number>();
  readonly flags = new Map<string, boolean>();
  readonly strings = new Map<string, string>();

  /** Takes one attribute of `xsl:output` or `exsl:document`. */
  set(name: string, value: string, namespaces: NamespaceScope, span: Span, report: Report): void {
    switch (name) {
      case "method":
        this.method = oneOf(name, value, METHODS, span);
        break;
      case "encoding": {
        const encoding = findEncoding(trimSpace(value));
        this.encoding = encoding ?? UTF_8;
        const message = `the encoding ${quote(value)} is not known, so the output is in UTF-8`;
        if (encoding === undefined) report({ code: "xslt/unknown-encoding", severity: "warning", message, span });
        break;
      }
      case "cdata-section-elements":
        for (const element of splitOnSpace(value)) {
          const { uri, local } = resolveName(element, namespaces, () => span, namespaces.defaultUri);
          this.cdataElements.add(expandedId(uri, local));
        }
        break;
      case "omit-xml-declaration":
      case "standalone":
      case "indent":
        this.flags.set(name, oneOf(name, value, ["yes", "no"], span) === "yes");
        break;
      default:
        if (name.startsWith("doctype") && value.includes('"') && value.includes("'"))
          throw new Fault(invalidValue(name, value, "only one kind of quote", span));
        this.strings.set(name, value);
    }
  }
}

function htmlName({ uri, local }: Name): string {
  return uri === "" ? local.toLowerCase() : "";
}

/** xsltproc escapes three attributes on any element. `archive` is a list, whose spaces must stay. */
function holdsUri(element: string, attribute: Name): boolean {
  const name = htmlName(attribute);
  if (name === "href" || name === "src" || name === "action") return element !== "";
  return name !== "archive" && isUriAttribute(element, attribute);
}

/** Like xsltproc, it also trims a URI, and escapes its spaces and quotes. */
function escapeUri(uri: string): string {
  return trimSpace(uri).replace(/[^!#-~]+/g, (run) => encodeURIComponent(run.toWellFormed()));
}

function createWriter(method: Method, settings: OutputSettings, write: Write): Writer {
  const { encoding, flags, strings, cdataElements } = settings;
  if (method === "text") return new TextWriter(write, { encoding });
  // Stylesheets pass an empty identifier to mean none.
  const id = {
    publicId: strings.get("doctype-public") || undefined,
    systemId: strings.get("doctype-system") || undefined,
  };
  if (method === "html") {
    const doctype = (id.publicId ?? id.systemId) === undefined ? undefined : id;
    const isIndented = flags.get("indent") ?? true;
    const contentType = `${strings.get("media-type") || "text/html"}; charset=${encoding.name}`;
    const writer = new HtmlWriter(write, { encoding, doctype, isIndented, htmlName });
    return new HtmlFilter(writer, {
      htmlName,
      contentType,
      isUriAttribute: holdsUri,
      escapeUri,
      dropsPrefixes: false,
    });
  }
  return new XmlWriter(write, {
    encoding,
    version: strings.get("version") === "1.1" ? "1.1" : "1.0",
    declaration: !flags.get("omit-xml-declaration"),
    standalone: flags.get("standalone"),
    doctype: id.systemId === undefined ? undefined : id,
    indent: flags.get("indent") ? "  " : undefined,
    cdataElements: cdataElements.size > 0 ? cdataElements : undefined,
    isXhtml: /DTD XHTML|\/xhtml1[^/]*\.dtd$/.test(`${id.publicId} ${id.systemId}`),
    joinsTopLevel: !flags.get("indent"),
  });
}

/** Writes a result tree. Without a method, its first element decides; an empty result writes nothing at all. */
export class Serializer extends MethodChooser {
  constructor(settings: OutputSettings, write: Write) {
    const methodFor = (first: Name | undefined): Method =>
      settings.method ?? (first && htmlName(first) === "html" ? "html" : "xml");
    super((first) => createWriter(methodFor(first), settings, write), false);
  }
}
