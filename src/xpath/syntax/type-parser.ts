/** The tokens of XPath 3.1, and its sequence types. */
import type { CompileFault } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { XMLNS_NAMESPACE, XSD_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { collapseSpace, isNCName } from "../../text/characters.ts";
import { NodeKind } from "../../tree/tree.ts";
import { isAtomicTypeName, isCastTarget, isSchemaTypeName } from "../types/atomic-types.ts";
import { ANYTHING, type ItemType, NODE_KINDS, type NodeType, type SequenceType } from "../types/sequence-types.ts";
import type { QName, Range } from "./ast.ts";
import { namespaceOf, Site } from "./expression-text.ts";
import { Parser } from "./parser.ts";
import { XPATH_31_KEYWORD } from "./scanner.ts";

export const KIND_TESTS = new Set([...NODE_KINDS, "node", "schema-element", "schema-attribute"]);

/** The types that the annotation of every element, and of every attribute, is derived from. */
const ELEMENT_BASES = ["anyType"];
const ATTRIBUTE_BASES = ["anyType", "anySimpleType"];

export class TypeParser extends Parser {
  /** The whole text, as a sequence type. */
  parseType(): SequenceType {
    const type = this.parseSequenceType();
    if (this.at < this.end) throw this.unexpected("the end of the type");
    return type;
  }

  /** Comments count as space, and nest. */
  protected override skipSpace(from: number): number {
    const { text } = this;
    let at = super.skipSpace(from);
    while (text.charCodeAt(at) === 0x28 && text[at + 1] === ":") {
      const start = at;
      at += 2;
      for (let depth = 1; depth > 0; ) {
        if (at >= this.end) throw this.fault("this comment is never closed", start, start + 2);
        const change = Number(text.startsWith("(:", at)) - Number(text.startsWith(":)", at));
        depth += change;
        at += change === 0 ? 1 : 2;
      }
      at = super.skipSpace(at);
    }
    return at;
  }

  protected override adviceFor(rest: string): string | undefined {
    return XPATH_31_KEYWORD.test(rest) ? undefined : super.adviceFor(rest);
  }

  protected override peekName(): QName | undefined {
    const { text, at: start } = this;
    if (!this.sees("Q{")) return super.peekName();
    const close = text.indexOf("}", start);
    const end = text[close + 1] === "*" ? close + 2 : this.endOfName(close + 1);
    const uri = collapseSpace(text.slice(start + 2, close));
    if (close < 0 || end === close + 1 || uri.includes("{"))
      throw this.fault("expected a name of the form Q{uri}local", start, start + 2);
    if (uri === XMLNS_NAMESPACE)
      throw this.staticError("XQST0070", { start, end }, `no name is in the namespace ${uri}`, "xpath/syntax");
    return { prefix: "", uri, local: text.slice(close + 1, end), text: text.slice(start, end), start, end };
  }

  protected expectName(expected: string): QName {
    const name = this.peekName();
    if (name === undefined || name.local === "*") throw this.unexpected(expected);
    this.advanceTo(name.end);
    return name;
  }

  protected acceptWord(word: string): boolean {
    return this.sees(word) && this.endOfName(this.at) === this.at + word.length && this.accept(word);
  }

  protected expectWord(word: string): void {
    if (!this.acceptWord(word)) throw this.unexpected(quote(word));
  }

  /** [116] StringLiteral, in which a doubled quote stands for one. */
  protected override readString(): string | undefined {
    const mark = this.text[this.at];
    let value = super.readString();
    while (value !== undefined && this.text[this.after] === mark) value += `${mark}${super.readString()}`;
    return value;
  }

  /** Items separated by commas, up to and including `close`. */
  protected parseList<T>(close: string, parseItem: () => T): T[] {
    const items: T[] = [];
    if (this.accept(close)) return items;
    do items.push(parseItem());
    while (this.accept(","));
    this.expect(close, `"," or "${close}"`);
    return items;
  }

  protected staticError(rule: string, range: Range, message: string, code = "xpath/unknown-type"): CompileFault {
    return new Site(this.expressionText, range).staticFault({ code, message, rule });
  }

  /** The local name of a type, or "" if it is not in the namespace of XML Schema. */
  private typeName(name: QName): string {
    const uri = name.text === name.local ? this.expressionText.defaultUri : namespaceOf(name, this.expressionText);
    return uri === XSD_NAMESPACE ? name.local : "";
  }

  /** Reads the type of a cast (XPath 3.1 production 77). */
  protected parseSingleType(): SequenceType {
    const name = this.expectName("a type");
    if (this.sees("(")) throw this.fault("only an atomic type can be cast to", name.start, name.end);
    const local = this.typeName(name);
    if (!isCastTarget(local)) {
      const isAbstract = ["NOTATION", "anyAtomicType", "anySimpleType"].includes(local);
      throw this.staticError(isAbstract ? "XPST0080" : "XQST0052", name, `nothing can be cast to ${name.text}`);
    }
    return { item: { kind: "atomic", name: local }, allowsEmpty: this.accept("?"), allowsMany: false };
  }

  /** Reads an item type, and how many items there may be (production 79). */
  protected parseSequenceType(): SequenceType {
    const { depth } = this;
    const item = this.parseItemType();
    this.depth = depth;
    const mark = item.kind === "none" ? "" : ["?", "*", "+"].find((symbol) => this.accept(symbol));
    return {
      item,
      allowsEmpty: mark !== undefined && mark !== "+",
      allowsMany: mark === "*" || mark === "+",
    };
  }

  /** Reads the type of one item (production 81). */
  private parseItemType(): ItemType {
    this.descend();
    if (this.accept("(")) return this.closed(this.parseItemType());
    const name = this.expectName("a type");
    if (!this.accept("(")) return { kind: "atomic", name: this.atomicName(name) };
    if (KIND_TESTS.has(name.text)) return this.parseKindTest(name);
    switch (name.text) {
      case "item":
        return this.closed({ kind: "item" });
      case "empty-sequence":
        return this.closed({ kind: "none" });
      case "array":
        return this.closed({ kind: "array", value: this.accept("*") ? ANYTHING : this.parseSequenceType() });
      case "map": {
        if (this.accept("*")) return this.closed({ kind: "map", key: "anyAtomicType", value: ANYTHING });
        const key = this.atomicName(this.expectName("an atomic type"));
        this.expect(",");
        return this.closed({ kind: "map", key, value: this.parseSequenceType() });
      }
      case "function": {
        if (this.accept("*")) return this.closed({ kind: "function", signature: undefined });
        const parameters = this.parseList(")", () => this.parseSequenceType());
        this.expectWord("as");
        return { kind: "function", signature: { parameters, result: this.parseSequenceType() } };
      }
      default:
        throw this.fault(`${name.text}() is not a type`, name.start, name.end);
    }
  }

  private atomicName(name: QName): string {
    const local = this.typeName(name);
    if (!isAtomicTypeName(local)) throw this.staticError("XPST0051", name, `there is no atomic type ${name.text}`);
    return local;
  }

  private closed<T extends ItemType>(type: T): T {
    this.expect(")");
    return type;
  }

  /** [83] KindTest, after its opening parenthesis. */
  protected parseKindTest(keyword: QName): NodeType {
    if (keyword.text.startsWith("schema-")) {
      const name = this.expectName("a name");
      this.expect(")");
      namespaceOf(name, this.expressionText);
      throw this.staticError(
        "XPST0008",
        name,
        `no schema declares ${name.text}, since XPath runs without schemas here`,
      );
    }
    const node: NodeKind | undefined = keyword.text === "node" ? undefined : NODE_KINDS.indexOf(keyword.text);
    if (this.accept(")")) return { kind: "node", node };
    if (node === NodeKind.Root) {
      const inner = this.expectName("element()");
      if (!inner.text.endsWith("element") || !KIND_TESTS.has(inner.text))
        throw this.fault("expected element()", inner.start, inner.end);
      this.expect("(");
      return this.closed({ kind: "node", node, element: this.parseKindTest(inner) });
    }
    if (node === NodeKind.Instruction) {
      const literal = this.readString();
      const local = collapseSpace(literal ?? this.expectName("a target").text);
      if (!isNCName(local))
        throw this.staticError(
          literal === undefined ? "XPST0003" : "XPTY0004",
          keyword,
          `${quote(local)} cannot be a target`,
          "xpath/syntax",
        );
      return this.closed({ kind: "node", node, uri: "", local });
    }
    if (node !== NodeKind.Element && node !== NodeKind.Attribute) throw this.unexpected('")"');
    const name = this.accept("*") ? undefined : this.expectName('a name or "*"');
    const isDefaulted = node === NodeKind.Element && name?.text === name?.local;
    const uri = name && (isDefaulted ? (this.expressionText.defaultUri ?? "") : namespaceOf(name, this.expressionText));
    return this.closed({
      kind: "node",
      node,
      uri,
      local: name?.local,
      namesAnnotation: this.sees(","),
      annotation: this.accept(",") ? this.parseAnnotation(node) : undefined,
    });
  }

  /** Gives undefined for a type that every such node has. */
  private parseAnnotation(node: NodeKind): string | undefined {
    const name = this.expectName("a type");
    const local = this.typeName(name);
    if (!isSchemaTypeName(local)) throw this.staticError("XPST0008", name, `there is no type ${name.text}`);
    if (node === NodeKind.Element) this.accept("?");
    return (node === NodeKind.Element ? ELEMENT_BASES : ATTRIBUTE_BASES).includes(local) ? undefined : local;
  }
}
