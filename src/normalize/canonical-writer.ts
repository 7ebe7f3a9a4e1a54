/** Canonical XML 1.0 and Exclusive XML Canonicalization 1.0, of a whole document. */
import { Fault } from "../diagnostics/finding.ts";
import { quote } from "../diagnostics/wording.ts";
import { Byte } from "../parser/bytes.ts";
import type { Attribute, Attributes, EndTag, StartTag, Text } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import type { ProcessingInstruction } from "../parser/processing-instruction.ts";
import type { Write } from "../resources/output-file.ts";
import { CANONICAL_ATTRIBUTE_ESCAPES, CANONICAL_TEXT_ESCAPES } from "../serialize/escaping.ts";
import { Output } from "../serialize/output.ts";
import { writeAttribute, writeEndTag, writeTagName } from "../serialize/tags.ts";
import { compareCodePoints } from "../text/characters.ts";
import { isRedundant } from "./rules.ts";

export interface CanonicalOptions {
  readonly comments: boolean;
  /** Declares a namespace only where it is used. */
  readonly exclusive?: boolean | undefined;
  /** The prefixes that the exclusive form treats as the inclusive one does; "" is the default namespace. */
  readonly inclusivePrefixes?: readonly string[] | undefined;
}

/** Attributes are sorted by namespace name, and then by local name (section 2.2). */
function compareAttributes({ name: a }: Attribute, { name: b }: Attribute): number {
  return a.uri === b.uri ? compareCodePoints(a.local, b.local) : compareCodePoints(a.uri, b.uri);
}

function isSorted(attributes: Attributes): boolean {
  for (let i = 1; i < attributes.length; i++) {
    if (compareAttributes(attributes.at(i - 1), attributes.at(i)) > 0) return false;
  }
  return true;
}

export class CanonicalWriter extends Sink {
  private readonly output: Output;
  /** For each open element, its scope in the input, and the declarations written on it and around it. */
  private readonly inputScopes = [NamespaceScope.EMPTY];
  private readonly written = [NamespaceScope.EMPTY];
  private isAfterRoot = false;

  constructor(
    write: Write,
    private readonly options: CanonicalOptions,
  ) {
    super();
    this.output = new Output(write);
  }

  override endDocument(): void {
    this.output.flush();
  }

  override startElement(tag: StartTag): void {
    const { output, inputScopes, written } = this;
    const { attributes, namespaces } = tag;
    writeTagName(output, tag.name);
    let scope = written[written.length - 1];
    const outer = inputScopes[inputScopes.length - 1];
    if (namespaces !== outer || (this.options.exclusive && namespaces !== NamespaceScope.EMPTY))
      scope = this.declare(tag, outer, scope);
    inputScopes.push(namespaces);
    written.push(scope);
    if (isSorted(attributes))
      for (let i = 0; i < attributes.length; i++) writeAttribute(output, attributes.at(i), CANONICAL_ATTRIBUTE_ESCAPES);
    else
      for (const attribute of [...attributes].sort(compareAttributes))
        writeAttribute(output, attribute, CANONICAL_ATTRIBUTE_ESCAPES);
    output.byte(Byte.GreaterThan);
  }

  override endElement({ name }: EndTag): void {
    writeEndTag(this.output, name);
    this.inputScopes.pop();
    this.written.pop();
    this.isAfterRoot = true;
  }

  override text(text: Text): void {
    this.output.escaped(text, CANONICAL_TEXT_ESCAPES);
  }

  override comment(text: Text): void {
    if (this.options.comments) this.writeMisc(() => this.output.comment(text));
  }

  override processingInstruction({ target, data }: ProcessingInstruction): void {
    const markup = data === "" ? `<?${target}?>` : `<?${target} ${data}?>`;
    this.writeMisc(() => this.output.verbatim(markup, "a processing instruction"));
  }

  /** 2.3: outside the root, a line feed stands between the node and the root. */
  private writeMisc(write: () => void): void {
    const isOutsideRoot = this.inputScopes.length === 1;
    if (isOutsideRoot && this.isAfterRoot) this.output.byte(Byte.LineFeed);
    write();
    if (isOutsideRoot && !this.isAfterRoot) this.output.byte(Byte.LineFeed);
  }

  /** Writes the element's namespace declarations, and returns what has then been written. */
  private declare(tag: StartTag, outer: NamespaceScope, written: NamespaceScope): NamespaceScope {
    const { exclusive, inclusivePrefixes = [] } = this.options;
    const needed = new Map<string, string>();
    const need = (prefix: string, uri: string): void => {
      if ((uri !== "" || prefix === "") && !isRedundant(prefix, uri, written)) needed.set(prefix, uri);
    };
    for (const [prefix, uri] of tag.namespaces.declarationsWithin(outer)) {
      if (uri !== "" && !/^[a-z][a-z0-9+.-]*:/i.test(uri)) throw relativeNamespace(tag, uri);
      if (!exclusive || inclusivePrefixes.includes(prefix)) need(prefix, uri);
    }
    if (exclusive) {
      need(tag.name.prefix, tag.name.uri);
      for (let i = 0; i < tag.attributes.length; i++) {
        const { prefix, uri } = tag.attributes.at(i).name;
        if (prefix !== "") need(prefix, uri);
      }
    }
    if (needed.size === 0) return written;
    for (const [prefix, uri] of [...needed].sort(([a], [b]) => compareCodePoints(a, b))) {
      this.output.string(prefix === "" ? ' xmlns="' : ` xmlns:${prefix}="`);
      this.output.escapedString(uri, CANONICAL_ATTRIBUTE_ESCAPES);
      this.output.byte(Byte.Quote);
    }
    return written.extend(needed);
  }
}

/** Section 2.1 requires an implementation to fail on a relative namespace URI. */
function relativeNamespace(tag: StartTag, uri: string): Fault {
  return new Fault({
    code: "normalize/relative-namespace",
    message: `the namespace name ${quote(uri)} is a relative URI, for which Canonical XML is not defined`,
    help: "use an absolute URI, such as urn:example:name",
    span: [...tag.namespaceAttributes].find(({ value }) => value.toString() === uri)?.value.span() ?? tag.span(),
  });
}
