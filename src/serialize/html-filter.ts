/** What the html and xhtml output methods change in a tree before it is written. */
import { EndTag, StartTag, type Text } from "../parser/events.ts";
import { Filter } from "../parser/handler.ts";
import { type Name, nameFor } from "../parser/names.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import { trimSpace } from "../text/characters.ts";
import { UNPREFIXED_NAMESPACES } from "./html-elements.ts";
import type { Writer } from "./writer.ts";

export interface HtmlFilterOptions {
  /** The name of an element in lower case, or "" if it is not HTML's. */
  htmlName(name: Name): string;
  /** The content of a `meta` element to put first in `head`. */
  readonly contentType: string | undefined;
  /** Whether an attribute holds a URI, given what `htmlName` says of its element. */
  isUriAttribute(element: string, attribute: Name): boolean;
  readonly escapeUri: ((uri: string) => string) | undefined;
  /** Whether elements of XHTML, SVG and MathML lose their prefixes, as HTML5 needs. */
  readonly dropsPrefixes: boolean;
}

export class HtmlFilter extends Filter implements Writer {
  private readonly openNames: string[] = [];
  /** How many elements are open inside one that is being left out, that one included. */
  private skipped = 0;

  constructor(
    private readonly writer: Writer,
    private readonly options: HtmlFilterOptions,
  ) {
    super(writer);
  }

  flush(): void {
    this.writer.flush();
  }

  override startElement(tag: StartTag): void {
    const { htmlName, contentType, isUriAttribute, escapeUri, dropsPrefixes } = this.options;
    const html = htmlName(tag.name);
    // The encoding has been declared already, and a second declaration might disagree.
    if (this.skipped > 0 || (html === "meta" && contentType !== undefined && this.declaresContentType(tag))) {
      this.skipped++;
      return;
    }
    this.openNames.push(html);
    for (let i = 0; escapeUri !== undefined && i < tag.attributes.length; i++) {
      const { name, value } = tag.attributes.at(i);
      if (isUriAttribute(html, name)) value.setString(escapeUri(value.toString()));
    }
    if (dropsPrefixes) dropPrefixes(tag);
    this.next.startElement(tag);
    if (html === "head" && contentType !== undefined) this.writeContentType(tag, contentType);
  }

  override endElement(tag: EndTag): void {
    if (this.skipped > 0) {
      this.skipped--;
      return;
    }
    this.openNames.pop();
    if (this.options.dropsPrefixes) tag.name = unprefixed(tag.name);
    this.next.endElement(tag);
  }

  override text(text: Text): void {
    if (this.skipped === 0) this.next.text(text);
  }

  raw(text: string): void {
    if (this.skipped === 0) this.writer.raw(text);
  }

  private declaresContentType({ attributes }: StartTag): boolean {
    const header = attributes.get("http-equiv")?.value.toString() ?? "";
    return this.openNames.at(-1) === "head" && trimSpace(header).toLowerCase() === "content-type";
  }

  private writeContentType({ name, namespaces }: StartTag, contentType: string): void {
    const meta = new StartTag();
    meta.name = nameFor(name.prefix === "" ? "meta" : `${name.prefix}:meta`, name.uri);
    meta.namespaces = namespaces;
    meta.attributes.add(nameFor("http-equiv")).value.setString("Content-Type");
    meta.attributes.add(nameFor("content")).value.setString(contentType);
    this.next.startElement(meta);
    const end = new EndTag();
    end.name = meta.name;
    this.next.endElement(end);
  }
}

function unprefixed(name: Name): Name {
  return name.prefix !== "" && UNPREFIXED_NAMESPACES.includes(name.uri) ? nameFor(name.local, name.uri) : name;
}

/** A prefix for one of those namespaces stays only if an attribute needs it. */
function dropPrefixes(tag: StartTag): void {
  if (!UNPREFIXED_NAMESPACES.some((uri) => tag.namespaces.prefixFor(uri, false) !== undefined)) return;
  const isNeeded = (prefix: string): boolean => Array.from(tag.attributes).some(({ name }) => name.prefix === prefix);
  const kept = new Map(
    [...tag.namespaces.bindings()].filter(
      ([prefix, uri]) => prefix === "" || !UNPREFIXED_NAMESPACES.includes(uri) || isNeeded(prefix),
    ),
  );
  tag.name = unprefixed(tag.name);
  if (tag.name.prefix === "") kept.set("", tag.name.uri);
  tag.namespaces = NamespaceScope.EMPTY.extend(kept);
}
