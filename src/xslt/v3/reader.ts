/** What XSLT 2.0 and 3.0 change in the reading of instructions. Section numbers are those of XSLT 3.0. */
import { Fault, type Span } from "../../diagnostics/finding.ts";
import { listOf, quote } from "../../diagnostics/wording.ts";
import { XML_NAMESPACE } from "../../parser/names.ts";
import { isWhitespace } from "../../text/characters.ts";
import { ElementView, type TextView } from "../../tree/element-view.ts";
import {
  type AttributeSet,
  type Body,
  type Content,
  type Instruction,
  type Sort,
  XSLT_NAMESPACE,
} from "../instructions.ts";
import { resolveName } from "../names.ts";
import { Aliases } from "../read/aliases.ts";
import { InstructionReader } from "../read/instructions.ts";
import { misplaced, missingAttribute, roleOf, shown } from "../read/syntax.ts";
import { Expressions3, type Surroundings } from "./expressions.ts";

/** With the attributes that are supported. */
const INSTRUCTIONS = new Map(
  Object.entries({
    attribute: "name namespace select separator",
    choose: "",
    comment: "select",
    "copy-of": "select",
    element: "name namespace",
    fallback: "",
    "for-each": "select",
    if: "test",
    message: "select terminate",
    "processing-instruction": "name select",
    sequence: "select",
    text: "",
    "value-of": "select separator",
    variable: "name select as",
  }),
);

const OTHER_ELEMENTS = new Map(
  Object.entries({
    function: "name as override override-extension-function visibility cache new-each-time",
    otherwise: "",
    param: "name select as required",
    sort: "select lang data-type order case-order stable",
    when: "test",
  }),
);

/** These change nothing here, on any element. */
const HARMLESS = ["version", "exclude-result-prefixes"];

function unsupported(what: string, span: Span, label?: string): Fault {
  const message = `${what} is not supported in a function or a variable`;
  return new Fault({ code: "schematron/unsupported", message, label, span });
}

/** A literal result element has XSLT's attributes in XSLT's namespace. */
function checkSupported(element: ElementView): void {
  const isXslt = element.name.uri === XSLT_NAMESPACE;
  const role = roleOf(element.name);
  const supported = [...HARMLESS, ...(INSTRUCTIONS.get(role) ?? OTHER_ELEMENTS.get(role) ?? "").split(" ")];
  for (const { name, span } of element.attributes) {
    if (name.uri === (isXslt ? "" : XSLT_NAMESPACE) && !supported.includes(name.local))
      throw unsupported(`the attribute ${quote(name.qualified)} of ${shown(element)}`, span);
  }
}

function preservesSpace(element: ElementView): boolean {
  let at: ElementView | undefined = element;
  while (at !== undefined && at.get("space", XML_NAMESPACE) === undefined) at = at.parent;
  return at?.get("space", XML_NAMESPACE) === "preserve";
}

class InstructionReader3 extends InstructionReader<Expressions3> {
  constructor(surroundings: Surroundings) {
    super(new Expressions3(surroundings), new Aliases(), surroundings.limits);
  }

  attributeSets(): AttributeSet[] {
    return [];
  }

  override instruction(element: ElementView, parent: ElementView): Instruction {
    const role = roleOf(element.name);
    if (OTHER_ELEMENTS.has(role)) throw misplaced(element, parent, "an instruction");
    if (role !== "" && !INSTRUCTIONS.has(role))
      throw unsupported(shown(element), element.span, `expected ${listOf([...INSTRUCTIONS.keys()])}`);
    checkSupported(element);
    if (role === "choose") element.children.forEach(checkSupported);
    if (role === "sequence") return { kind: "block", body: this.selectOrBody(element) };
    return role === "value-of" ? this.simpleContent(element) : super.instruction(element, parent);
  }

  /** 9.3. The expression is in `attribute`, if there is one. */
  override content(element: ElementView, attribute = "select"): Content {
    const { expressions } = this;
    const select = expressions.optional(element, attribute);
    if (select === undefined) return { select, body: this.body(element), type: expressions.type(element) };
    const [stray] = this.contentOf(element);
    if (stray !== undefined) throw misplaced(stray, element, `no content, since there is a ${attribute} attribute`);
    return { select, body: [], type: expressions.type(element) };
  }

  /** 10.3. The body starts with the parameters. */
  function(element: ElementView): Content {
    for (const part of [element, ...element.children.filter(({ name }) => roleOf(name) === "param")])
      checkSupported(part);
    return { select: undefined, body: this.body(element, "param"), type: this.expressions.type(element) };
  }

  protected override read(element: ElementView, role: string): Instruction {
    const instruction = super.read(element, role);
    if (instruction.kind !== "message" || element.get("select") === undefined) return instruction;
    return {
      ...instruction,
      body: [{ kind: "sequence", select: this.expressions.select(element, "select") }, ...instruction.body],
    };
  }

  /** 4.3. The host's tree still has its white space. */
  protected override contentOf(parent: ElementView): readonly (ElementView | TextView)[] {
    const content = super.contentOf(parent);
    return preservesSpace(parent)
      ? content
      : content.filter((item) => item instanceof ElementView || !isWhitespace(item.text));
  }

  protected override textBody(element: ElementView): Body {
    return [this.simpleContent(element)];
  }

  protected override variableName(element: ElementView): number {
    const text = element.get("name");
    if (text === undefined) throw missingAttribute(element, "name");
    return resolveName(text, this.expressions.surroundings.namespacesOf(element), () => element.valueSpan("name"))
      .expanded;
  }

  protected override sorts(children: readonly ElementView[]): Sort[] {
    for (const child of children) if (roleOf(child.name) === "sort") checkSupported(child);
    return super.sorts(children);
  }

  private selectOrBody(element: ElementView): Body {
    const { select, body } = this.content(element);
    return select === undefined ? body : [{ kind: "sequence", select }];
  }

  /** 5.7.2 */
  private simpleContent(element: ElementView): Instruction {
    const isSpaced = element.get("select") !== undefined || !["value-of", "attribute"].includes(element.name.local);
    const separator = this.expressions.valueTemplate(element, "separator") ?? (isSpaced ? [" "] : []);
    return { kind: "value-of", body: this.selectOrBody(element), separator };
  }
}

/** The value of a variable, whose expression is in `attribute` if it has one. */
export function readValue(element: ElementView, attribute: string, surroundings: Surroundings): Content {
  return new InstructionReader3(surroundings).content(element, attribute);
}

export function readFunction(element: ElementView, surroundings: Surroundings): Content {
  return new InstructionReader3(surroundings).function(element);
}
