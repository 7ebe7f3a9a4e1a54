/** `fn:serialize`, with the xml, xhtml, html, text, json and adaptive methods. */
import type { QName } from "../../../datatypes/primitives.ts";
import { quote } from "../../../diagnostics/wording.ts";
import { type StartTag, Text } from "../../../parser/events.ts";
import { Filter, type Handler } from "../../../parser/handler.ts";
import { expandedId } from "../../../parser/names.ts";
import { NO_SOURCE } from "../../../resources/source.ts";
import { HtmlWriter } from "../../../serialize/html-writer.ts";
import { XmlWriter } from "../../../serialize/xml-writer.ts";
import { splitOnSpace, trimSpace } from "../../../text/characters.ts";
import { findEncoding, UTF_8 } from "../../../text/encodings.ts";
import { ElementView } from "../../../tree/element-view.ts";
import { TreeNode } from "../../../tree/node.ts";
import { sendSubtree } from "../../../tree/send.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { cast, describe, stringOf } from "../casts.ts";
import { type Declarations, option } from "../declare.ts";
import {
  ArrayItem,
  type Atomic,
  FunctionItem,
  fail,
  type Item,
  type Items,
  isAtomic,
  itemsOf,
  MapItem,
  numberIn,
  type Sequence,
  type Typed,
  textOf,
  toDouble,
  untyped,
} from "../items.ts";
import { escapeCharacter, escapeJson } from "../json-syntax.ts";
import { makeMap } from "../operations.ts";
import { flatten } from "./collections.ts";

const OUTPUT_NAMESPACE = "http://www.w3.org/2010/xslt-xquery-serialization";

const typed = (type: string, names: string): [string, string][] => names.split(" ").map((name) => [name, type]);

const PARAMETER_TYPES = new Map([
  ...typed(
    "boolean?",
    "allow-duplicate-names byte-order-mark escape-uri-attributes include-content-type indent omit-xml-declaration standalone undeclare-prefixes",
  ),
  ...typed(
    "string?",
    "doctype-public doctype-system encoding item-separator json-node-output-method media-type method normalization-form version",
  ),
  ...typed("QName*", "cdata-section-elements suppress-indentation"),
  ...typed("decimal?", "html-version"),
  ...typed("map(string, string)?", "use-character-maps"),
]);

function parameterIn(element: ElementView): Sequence {
  const { name, namespaces } = element;
  const refuse = (): never => fail("SEPM0017", `<${name.qualified}> is not a valid serialization parameter`);
  const type = (name.uri === OUTPUT_NAMESPACE && PARAMETER_TYPES.get(name.local)) || refuse();
  const unqualified = element.attributes.filter((attribute) => attribute.name.uri === "").length;
  if (type.startsWith("map")) {
    const pairs = element.children.map(
      (child) => [child.get("character") ?? refuse(), child.get("map-string") ?? refuse()] as const,
    );
    if (
      unqualified > 0 ||
      element.children.some((child) => child.name.local !== "character-map" || child.attributes.length > 2) ||
      pairs.some(([key]) => [...key].length !== 1)
    )
      refuse();
    return new Map(pairs).size < pairs.length ? fail("SEPM0018", "a character is mapped twice") : makeMap(pairs);
  }
  const value = (unqualified === 1 ? element.get("value") : undefined) ?? refuse();
  if (type === "QName*") return splitOnSpace(value).map((token) => cast(token, "QName", namespaces));
  if (type !== "boolean?") return untyped(value);
  if (name.local === "standalone" && trimSpace(value) === "omit") return [];
  return /^(yes|true|1)$/.test(trimSpace(value)) || (/^(no|false|0)$/.test(trimSpace(value)) ? false : refuse());
}

function parametersOf(given: Item | undefined): MapItem | undefined {
  if (given === undefined || given instanceof MapItem) return given;
  if (
    !(
      given instanceof TreeNode &&
      given.name?.uri === OUTPUT_NAMESPACE &&
      given.name.local === "serialization-parameters"
    )
  )
    return fail("XPTY0004", `${describe(given)} is neither a map nor output:serialization-parameters`);
  const { children, attributes } = new ElementView(given.tree, given.index, undefined);
  if (attributes.some(({ name }) => name.uri === ""))
    fail("SEPM0017", "output:serialization-parameters has no attributes");
  if (new Set(children.map(({ name }) => name.expanded)).size < children.length)
    fail("SEPM0019", "a serialization parameter is given twice");
  return makeMap(
    children
      .filter(({ name }) => name.uri === "" || name.uri === OUTPUT_NAMESPACE)
      .map((child) => [child.name.local, parameterIn(child)]),
  );
}

function isLoose(item: Item): boolean {
  return item instanceof TreeNode && (item.kind === NodeKind.Attribute || item.kind === NodeKind.Namespace);
}

/** Applies a character map. What it maps to is not escaped, so unused private characters stand in while writing. */
class CharacterMapper extends Filter {
  private readonly standIns = new Map<string, string>();
  private readonly replacements = new Map<string, string>();

  constructor({ entries }: MapItem, unmapped: string) {
    super();
    let code = 0xf0000;
    for (const [key, value] of entries.values()) {
      if ([...stringOf(key)].length !== 1) fail("SEPM0016", `a character map cannot map ${describe(key)}`);
      while (unmapped.includes(String.fromCodePoint(code))) code++;
      this.standIns.set(stringOf(key), String.fromCodePoint(code));
      this.replacements.set(String.fromCodePoint(code++), stringOf(itemsOf(value)[0]));
    }
  }

  before(next: Handler): Handler {
    this.next = next;
    return this;
  }

  override startElement(tag: StartTag): void {
    for (let i = 0; i < tag.attributes.length; i++) this.mark(tag.attributes.at(i).value);
    super.startElement(tag);
  }

  override text(text: Text): void {
    super.text(this.mark(text));
  }

  finish(written: string): string {
    return Array.from(written, (character) => this.replacements.get(character) ?? character).join("");
  }

  private mark(text: Text): Text {
    return text.setString(
      Array.from(text.toString(), (character) => this.standIns.get(character) ?? character).join(""),
    );
  }
}

export class Serializer {
  constructor(private readonly parameters?: MapItem) {}

  serialize(items: Items): string {
    for (const name of PARAMETER_TYPES.keys()) this.get(name);
    const method = this.get<string>("method") ?? "xml";
    const encodingName = this.get<string>("encoding") ?? "UTF-8";
    const encoding = findEncoding(encodingName) ?? fail("SESU0007", `the encoding ${quote(encodingName)} is not known`);
    const encodable = (character: string): string =>
      encoding.canEncode(character.codePointAt(0) as number)
        ? character
        : character.split("").map(escapeCharacter).join("");
    if (method === "json") return this.json(items).replace(/[^ -~]/gu, encodable);
    if (method === "adaptive") return items.map((item) => this.adaptive(item)).join(this.get("item-separator") ?? "\n");
    return this.markup(items, method);
  }

  /** Much as the item would be written in an expression. */
  adaptive(item: Item): string {
    const sequence = (value: Sequence): string => {
      const parts = itemsOf(value).map((inner) => this.adaptive(inner));
      return parts.length === 1 ? parts[0] : `(${parts})`;
    };
    if (item instanceof TreeNode)
      return isLoose(item)
        ? `${item.name?.qualified}="${this.markup([item.value], "xml").replaceAll('"', "&quot;")}"`
        : this.markup([item], "xml");
    if (item instanceof ArrayItem) return `[${item.members.map(sequence)}]`;
    if (item instanceof MapItem)
      return `map{${Array.from(item.entries.values(), (entry) => entry.map(sequence).join(":"))}}`;
    if (item instanceof FunctionItem) {
      const { name, signature } = item;
      return `${name ? `${name.prefix ? `${name.prefix}:` : `Q{${name.uri}}`}${name.local}` : "(anonymous-function)"}#${signature.parameters.length}`;
    }
    const text = textOf(item);
    if (text !== undefined) return `"${text.replaceAll('"', '""')}"`;
    if (typeof item === "boolean") return `${item}()`;
    if (typeof item === "number" && Number.isFinite(item))
      return item
        .toExponential()
        .replace(/^(-?\d)e/, "$1.0e")
        .replace("+", "");
    const { family, value } = item as Typed<QName>;
    if (family === "QName") return `Q{${value.uri}}${value.local}`;
    return family === undefined || family === "integer" ? stringOf(item) : `xs:${family}("${stringOf(item)}")`;
  }

  private get<T>(name: string): T | undefined {
    return option<T>(this.parameters, name, PARAMETER_TYPES.get(name) as string);
  }

  private json(value: Sequence): string {
    const items = itemsOf(value);
    if (items.length > 1) fail("SERE0023", `${describe(items)} cannot be written as JSON`);
    const [item] = items;
    if (item === undefined || typeof item === "boolean") return String(item ?? null);
    if (item instanceof ArrayItem) return `[${item.members.map((member) => this.json(member))}]`;
    if (item instanceof MapItem) {
      const entries = Array.from(item.entries.values(), ([key, inner]) => [this.json(stringOf(key)), this.json(inner)]);
      if (!this.get("allow-duplicate-names") && new Set(entries.map(([key]) => key)).size < entries.length)
        fail("SERE0022", "two keys of a map have the same text");
      return `{${entries.map((entry) => entry.join(":"))}}`;
    }
    if (item instanceof FunctionItem) return fail("SERE0021", "a function cannot be written as JSON");
    const number = numberIn(item);
    if (number !== undefined)
      return Number.isFinite(toDouble(number))
        ? stringOf(item)
        : fail("SERE0020", `${describe(item)} cannot be written as JSON`);
    return `"${escapeJson(item instanceof TreeNode ? this.markup([item], this.get("json-node-output-method") ?? "xml") : stringOf(item))}"`;
  }

  private markup(given: Items, method: string): string {
    if (!["xml", "xhtml", "html", "text"].includes(method))
      fail("SEPM0016", `there is no output method ${quote(method)}`);

    const separator = this.get<string>("item-separator");
    const items = flatten(given).flatMap((item, i, all): (string | TreeNode)[] => {
      if (isLoose(item) || !(item instanceof TreeNode || isAtomic(item)))
        fail("SENR0001", `${describe(item)} cannot be serialized on its own`);
      const gap = i === 0 ? "" : (separator ?? (isAtomic(item) && isAtomic(all[i - 1]) ? " " : ""));
      return [gap, item instanceof TreeNode ? item : stringOf(item as Atomic)];
    });
    if (method === "text")
      return items
        .map((item) => (typeof item === "string" ? item : item.kind > NodeKind.Text ? "" : item.value))
        .join("");
    const plain = this.write(items, method);
    const characterMap = this.get<MapItem>("use-character-maps");
    if (!characterMap?.entries.size) return plain;
    const mapper = new CharacterMapper(characterMap, plain);
    return mapper.finish(this.write(items, method, mapper));
  }

  private write(items: readonly (string | TreeNode)[], method: string, mapper?: CharacterMapper): string {
    const pieces: Buffer[] = [];
    const write = (bytes: Uint8Array): void => void pieces.push(Buffer.from(bytes));
    const [systemId, publicId] = [this.get<string>("doctype-system"), this.get<string>("doctype-public")];
    const doctype = systemId === undefined ? undefined : { systemId, publicId };
    const isIndented = this.get("indent") === true;
    const cdataNames = this.get<Typed<QName>[]>("cdata-section-elements") ?? [];
    const writer =
      method === "html"
        ? new HtmlWriter(write, { encoding: UTF_8, doctype, isIndented, mediaType: this.get("media-type") })
        : new XmlWriter(write, {
            declaration: this.get("omit-xml-declaration") === false,
            standalone: this.get<boolean>("standalone"),
            doctype,
            indent: isIndented ? "  " : undefined,
            cdataElements: new Set(cdataNames.map(({ value }) => expandedId(value.uri, value.local))),
            joinsTopLevel: true,
          });
    const handler = mapper?.before(writer) ?? writer;
    handler.startDocument({ source: NO_SOURCE, version: "1.0" });
    for (const item of items) {
      if (typeof item !== "string") sendSubtree(item.tree, item.index, handler);
      else if (item !== "") handler.text(new Text().setString(item));
    }
    handler.endDocument();
    const isHtml5 = method === "html" && Number(String(this.get("html-version") ?? this.get("version") ?? 5)) >= 5;
    const written = Buffer.concat(pieces).toString();
    const text = isHtml5 && /^<html[\s>]/i.test(written) ? `<!DOCTYPE html>${written}` : written;
    const last = items.at(-1);
    return last instanceof TreeNode && last.kind !== NodeKind.Text ? text.replace(/>\n$/, ">") : text;
  }
}

export const SERIALIZATION: Declarations = {
  "serialize(item()*; item()?) as string": (items: Items, parameters?: Item) =>
    new Serializer(parametersOf(parameters)).serialize(items),
};
