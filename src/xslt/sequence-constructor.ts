/** The content of `xsl:function` and `xsl:variable` in XSLT 2.0 and later, read as the XPath 3.1 that it amounts to. */
import { Fault } from "../diagnostics/finding.ts";
import { Text } from "../parser/events.ts";
import { type Limits, limitFault } from "../resources/limits.ts";
import { isWhitespace } from "../text/characters.ts";
import { ElementView, type TextView } from "../tree/element-view.ts";
import { TreeNode } from "../tree/node.ts";
import { sendSubtree } from "../tree/send.ts";
import { NodeKind } from "../tree/tree.ts";
import type { Expression, QName } from "../xpath/ast.ts";
import { stringOf } from "../xpath/v3/casts.ts";
import { buildDocument } from "../xpath/v3/construct.ts";
import type { Host } from "../xpath/v3/declare.ts";
import { atomize, type Item, isAtomic, itemsOf, type Sequence, untyped } from "../xpath/v3/items.ts";
import { checkNames3 } from "../xpath/v3/library.ts";
import { Parser3 } from "../xpath/v3/parser.ts";
import { ANYTHING, type SequenceType } from "../xpath/v3/types.ts";
import { expand, type Written } from "../xpath/written.ts";
import { XSLT_NAMESPACE } from "./instructions.ts";
import { resolveName } from "./names.ts";

const NOWHERE = { start: 0, end: 0 };

/** Adjacent atomic values are joined by a space (5.7.1). */
function makeDocument(_run: unknown, content: Sequence): TreeNode {
  return buildDocument((handler) => {
    for (const [i, item] of itemsOf(content).entries()) {
      if (item instanceof TreeNode && item.kind !== NodeKind.Attribute) {
        sendSubtree(item.tree, item.index, handler);
        continue;
      }
      const text = (i > 0 && isAtomic(item) && isAtomic(itemsOf(content)[i - 1]) ? " " : "") + stringOf(item);
      if (text !== "") handler.text(new Text().setString(text));
    }
  });
}

/** A tree cannot hold an empty text node, so that one is its typed value. */
function makeText(run: unknown, content: Sequence, separator: string): Item {
  const text = atomize(content).map(stringOf).join(separator);
  return text === "" ? untyped(text) : new TreeNode(makeDocument(run, text).tree, 1);
}

const literal = (value: string): Expression => ({ kind: "literal", value, ...NOWHERE });
const textNode = (content: Expression, separator = ""): Expression => ({
  kind: "host",
  perform: makeText,
  operands: [content, literal(separator)],
  ...NOWHERE,
});

function isXslt(item: ElementView | TextView, local: string): item is ElementView {
  return item instanceof ElementView && item.name.uri === XSLT_NAMESPACE && item.name.local === local;
}

export class SequenceConstructorReader {
  private readonly locals: number[] = [];
  private depth = 0;

  /** `written` gives an attribute that must be there. */
  constructor(
    private readonly host: Host,
    private readonly written: (element: ElementView, attribute: string) => Written,
    private readonly limits: Limits,
  ) {}

  static parameters(declaration: ElementView): ElementView[] {
    return declaration.children.filter((child) => isXslt(child, "param"));
  }

  type(element: ElementView): SequenceType {
    return element.get("as") === undefined
      ? ANYTHING
      : new Parser3(this.written(element, "as"), this.limits).parseType();
  }

  /** An `xsl:function`, as an inline function. */
  function(declaration: ElementView): Expression {
    const declared = SequenceConstructorReader.parameters(declaration);
    const parameters = declared.map((parameter) => this.declare(parameter));
    const signature = { parameters: declared.map((parameter) => this.type(parameter)), result: this.type(declaration) };
    const body = this.sequence(declaration.content.filter((item) => !isXslt(item, "param")));
    return { kind: "function", parameters, signature, body, ...NOWHERE };
  }

  /** The value of a variable, whose expression is in `attribute` if it has one. */
  value(element: ElementView, attribute = "select"): Expression {
    const operand = this.selectOrContent(element, attribute);
    if (element.get("as") !== undefined) {
      const written = this.written(element, "as");
      const range = { start: 0, end: written.text.length };
      return {
        kind: "within",
        written,
        operand: { kind: "typed", operator: "coerce", operand, type: this.type(element), ...range },
        ...range,
      };
    }
    if (element.get(attribute) !== undefined) return operand;
    return element.content.length === 0
      ? literal("")
      : { kind: "host", perform: makeDocument, operands: [operand], ...NOWHERE };
  }

  private declare(element: ElementView): QName {
    const { text, namespaces, span } = this.written(element, "name");
    const { uri, local } = resolveName(text, namespaces, () => span);
    const name = { prefix: "", uri, local, text, ...NOWHERE };
    this.locals.push(expand(name, this.written(element, "name")));
    return name;
  }

  private select(element: ElementView, attribute: string): Expression {
    const { host, locals } = this;
    const written = this.written(element, attribute);
    const syntax = new Parser3(written, this.limits).parse();
    checkNames3(
      { ...syntax, variables: syntax.variables.filter((name) => !locals.includes(expand(name, written))) },
      written,
      host,
    );
    return { kind: "within", written, operand: syntax.root, ...NOWHERE };
  }

  private selectOrContent(element: ElementView, attribute = "select"): Expression {
    return element.get(attribute) === undefined ? this.sequence(element.content) : this.select(element, attribute);
  }

  /** What follows a variable is the body of its `let`. */
  private sequence(content: readonly (ElementView | TextView)[]): Expression {
    if (++this.depth > this.limits["syntax-depth"]) throw limitFault("syntax-depth", this.limits, content[0]?.span);
    const operands: Expression[] = [];
    for (const [i, item] of content.entries()) {
      if (isXslt(item, "variable")) {
        const value = this.value(item);
        operands.push({
          kind: "bind",
          keyword: "lazy",
          name: this.declare(item),
          value,
          body: this.sequence(content.slice(i + 1)),
          ...NOWHERE,
        });
        this.locals.pop();
        break;
      }
      if (item instanceof ElementView) operands.push(this.instruction(item));
      else if (!isWhitespace(item.text)) operands.push(textNode(literal(item.text)));
    }
    this.depth--;
    return operands.length === 1 ? operands[0] : { kind: "sequence", operands, ...NOWHERE };
  }

  private branches([first, ...rest]: readonly ElementView[]): Expression {
    if (first === undefined || isXslt(first, "otherwise")) return this.sequence(first?.content ?? []);
    const test: Expression = this.select(first, "test");
    return {
      kind: "if",
      test,
      yes: this.sequence((first as ElementView).content),
      no: this.branches(rest),
      ...NOWHERE,
    };
  }

  private instruction(element: ElementView): Expression {
    const { name, span } = element;
    switch (name.uri === XSLT_NAMESPACE ? name.local : "") {
      case "sequence":
      case "copy-of":
        return this.selectOrContent(element);
      case "text":
        return textNode(literal(element.text));
      case "value-of":
        return textNode(
          this.selectOrContent(element),
          element.get("separator") ?? (element.get("select") === undefined ? "" : " "),
        );
      case "if":
        return this.branches([element]);
      case "choose":
        return this.branches(element.children);
      case "for-each":
        return {
          kind: "focus",
          operator: "for-each",
          left: this.select(element, "select"),
          right: this.sequence(element.content),
          ...NOWHERE,
        };
      default:
        throw new Fault({
          code: "schematron/unsupported",
          message: `<${name.qualified}> is not supported in a function or a variable`,
          label: "expected variable, sequence, copy-of, value-of, text, choose, if or for-each",
          span,
        });
    }
  }
}
