/** Reads the instructions that need no stylesheet around them, and finds every static error in them. */
import { Fault } from "../../../diagnostics/finding.ts";
import { listOf, quote } from "../../../diagnostics/wording.ts";
import { type Limits, limitFault } from "../../../resources/limits.ts";
import { isWhitespace } from "../../../text/characters.ts";
import { ElementView, type TextView } from "../../../tree/element-view.ts";
import { compact } from "../../../xpath/syntax/ast.ts";
import {
  type AttributeSet,
  type Binding,
  type Body,
  type Branch,
  type ComputedName,
  type Content,
  EXSLT_COMMON,
  type Instruction,
  type Select,
  type Sort,
  type ValueTemplate,
  XSLT_NAMESPACE,
} from "../instructions.ts";
import { invalidValue } from "../names.ts";
import type { Aliases } from "./aliases.ts";
import type { ExpressionReader } from "./expressions.ts";
import {
  checkAttributes,
  childElements,
  contentOf,
  duplicate,
  IGNORED,
  inherit,
  isInstruction,
  isKnown,
  keywordIn,
  misplaced,
  nameIn,
  roleOf,
  shown,
  tolerate,
} from "./syntax.ts";

const YES_OR_NO = ["yes", "no"];
export const NO_ROLES: readonly string[] = [];
const SORT_KEYWORDS = {
  order: ["ascending", "descending"],
  "case-order": ["upper-first", "lower-first"],
  "data-type": ["text", "number"],
};
const NO_BODY: Body = [];

export abstract class InstructionReader<E extends ExpressionReader> {
  /** Whether a message or a document has been written since this was cleared. */
  hasEffects = false;
  private depth = 0;

  constructor(
    protected readonly expressions: E,
    private readonly aliases: Aliases,
    protected readonly limits: Limits,
  ) {}

  /** Those that `use-attribute-sets` names, which a literal result element has in the namespace `uri`. */
  abstract attributeSets(element: ElementView, uri?: string): AttributeSet[];

  protected contentOf(parent: ElementView): readonly (ElementView | TextView)[] {
    return contentOf(parent);
  }

  /** The content of an instruction that makes a string of it. */
  protected textBody(element: ElementView): Body {
    return this.body(element);
  }

  /** An element's content, which may begin with elements in the role `leading`. */
  body(parent: ElementView, leading?: "param" | "sort"): Body {
    const content = this.contentOf(parent);
    if (content.length === 0) return NO_BODY;
    if (++this.depth > this.limits["syntax-depth"]) throw limitFault("syntax-depth", this.limits, parent.span);
    const { locals } = this.expressions;
    const body: Instruction[] = [];
    const declared: number[] = [];
    const start = leading === undefined ? 0 : endOfLeading(content, leading);
    for (let i = 0; i < content.length; i++) {
      const item = content[i];
      if (!(item instanceof ElementView)) {
        if (i >= start) body.push({ kind: "text", value: item.text, isRaw: false });
      } else if (i >= start || leading === "param") {
        const instruction = i < start ? this.param(item) : this.instructionOrFailure(item, parent, leading);
        body.push(instruction);
        if (instruction.kind !== "variable" && instruction.kind !== "param") continue;
        const { name } = instruction.binding;
        const shadowed = locals.get(name);
        if (shadowed === undefined) declared.push(name);
        else if (!this.expressions.inherited.isForwardsCompatible)
          tolerate(duplicate(item, shadowed), this.expressions.inherited, "it hides the first");
        locals.set(name, item);
      }
    }
    for (let i = 0; i < declared.length; i++) locals.delete(declared[i]);
    this.depth--;
    return compact(body);
  }

  /** A fault in one instruction spoils nothing until that is reached. */
  private instructionOrFailure(element: ElementView, parent: ElementView, leading: string | undefined): Instruction {
    const { expressions, depth } = this;
    const { inherited } = expressions;
    try {
      if (leading !== "param" || roleOf(element.name) !== "param") return this.instruction(element, parent);
      tolerate(misplaced(element, parent, "an instruction"), inherited, "it is declared from here on");
      return this.param(element);
    } catch (error) {
      this.depth = depth;
      expressions.inherited = inherited;
      return { kind: "fail", fault: tolerate(error, inherited) };
    }
  }

  content(element: ElementView): Content {
    const select = this.expressions.optional(element, "select");
    if (select === undefined) return { select, body: this.body(element) };
    const stray = contentOf(element).find((item) => item instanceof ElementView || !isWhitespace(item.text));
    if (stray !== undefined)
      tolerate(
        misplaced(stray, element, "no content, since there is a select attribute"),
        this.expressions.inherited,
        IGNORED,
      );
    return { select, body: NO_BODY };
  }

  instruction(element: ElementView, parent: ElementView): Instruction {
    const { expressions } = this;
    const outer = expressions.inherited;
    if (element.name.uri === XSLT_NAMESPACE) {
      if (isSupported(element)) return this.known(element);
      const isLater = outer.isForwardsCompatible && (!isKnown(element.name) || isInstruction(element.name));
      if (isLater || expressions.isTestedFor(element.name)) return this.fallback(element, misplaced(element, parent));
      if (!isKnown(element.name)) {
        tolerate(misplaced(element, parent), outer, "only its <xsl:fallback>, if any, is run");
        return this.fallback(element, undefined);
      }
      return { kind: "fail", fault: tolerate(misplaced(element, parent, "an instruction"), outer) };
    }
    if (hasXsltAttribute(element)) expressions.inherited = inherit(element, outer, XSLT_NAMESPACE);
    let instruction: Instruction;
    if (!expressions.inherited.extensions.has(element.name.uri)) instruction = this.literal(element);
    else if (isSupported(element)) instruction = this.known(element);
    else {
      const message = `the extension element ${shown(element)} is not supported, and has no <xsl:fallback>`;
      instruction = this.fallback(element, new Fault({ code: "xslt/unknown-element", message, span: element.span }));
    }
    expressions.inherited = outer;
    return instruction;
  }

  /** An instruction that is not known runs its `xsl:fallback` children, and fails if it has none (section 15). */
  private fallback(element: ElementView, fault: Fault | undefined): Instruction {
    const fallbacks = element.children.filter(({ name }) => roleOf(name) === "fallback");
    if (fallbacks.length === 0 && fault !== undefined) return { kind: "fail", fault };
    return { kind: "block", body: fallbacks.map((child) => ({ kind: "block", body: this.body(child) })) };
  }

  /** A literal result element (section 7.1.1). */
  private literal(element: ElementView): Instruction {
    const { expressions, aliases } = this;
    const attributes = element.attributes
      .filter(({ name }) => name.uri !== XSLT_NAMESPACE)
      .map(({ name, value, valueSpan }) => ({
        name: name.uri === "" ? name : aliases.name(name),
        value: expressions.templateOf(element, value, valueSpan),
      }));
    return {
      kind: "literal",
      name: aliases.name(element.name),
      namespaces: aliases.resultScope(element.namespaces, expressions.inherited.excluded),
      sets: this.attributeSets(element, XSLT_NAMESPACE),
      attributes,
      body: this.body(element),
    };
  }

  private known(element: ElementView): Instruction {
    checkAttributes(element, this.expressions.inherited);
    return this.read(element, roleOf(element.name));
  }

  /** An instruction whose attributes have been checked. */
  protected read(element: ElementView, role: string): Instruction {
    const { expressions } = this;
    switch (role) {
      case "text":
        for (const item of contentOf(element))
          if (item instanceof ElementView) throw misplaced(item, element, "text only");
        return { kind: "text", value: element.text, isRaw: this.isYes(element, "disable-output-escaping") };
      case "value-of": {
        childElements(element, NO_ROLES, expressions.inherited);
        const value = expressions.select(element, "select");
        return { kind: "text", value, isRaw: this.isYes(element, "disable-output-escaping") };
      }
      case "variable":
        return { kind: "variable", binding: this.binding(element) };
      case "if":
        return { kind: "choose", branches: [this.branch(element, expressions.select(element, "test"))] };
      case "choose":
        return this.choose(element);
      case "for-each": {
        const select = expressions.select(element, "select");
        return { kind: "for-each", select, sorts: this.sorts(element.children), body: this.body(element, "sort") };
      }
      case "element": {
        const name = this.computedName(element, false);
        return { kind: "element", name, sets: this.attributeSets(element), body: this.body(element) };
      }
      case "attribute":
        return {
          kind: "attribute",
          name: this.computedName(element, true),
          body: this.textBody(element),
          span: element.span,
        };
      case "copy-of":
        childElements(element, NO_ROLES, expressions.inherited);
        return { kind: "copy-of", select: expressions.select(element, "select"), span: element.span };
      case "comment":
        return { kind: "comment", body: this.textBody(element), span: element.span };
      case "processing-instruction": {
        const name = expressions.valueTemplate(element, "name") as ValueTemplate;
        return { kind: "instruction", name, body: this.textBody(element), span: element.span };
      }
      case "message": {
        this.hasEffects = true;
        // To ignore a wrong value would be to go on where the stylesheet may have meant to stop.
        const inherited = { ...expressions.inherited, isLenient: false, warn: undefined };
        const terminates = keywordIn(element, "terminate", YES_OR_NO, inherited) === "yes";
        return { kind: "message", body: this.body(element), terminates, span: element.span };
      }
      default:
        // xsl:fallback does nothing where its parent is understood.
        return { kind: "block", body: NO_BODY };
    }
  }

  private isYes(element: ElementView, attribute: string): boolean {
    return keywordIn(element, attribute, YES_OR_NO, this.expressions.inherited) === "yes";
  }

  protected binding(element: ElementView): Binding {
    const { select, body } = this.content(element);
    return { name: this.variableName(element), select, body };
  }

  protected variableName(element: ElementView): number {
    return nameIn(element, "name").expanded;
  }

  private param(element: ElementView): Instruction {
    checkAttributes(element, this.expressions.inherited);
    return { kind: "param", binding: this.binding(element) };
  }

  protected sorts(children: readonly ElementView[]): Sort[] {
    const { expressions } = this;
    return children
      .filter(({ name }) => roleOf(name) === "sort")
      .map((sort) => {
        checkAttributes(sort, expressions.inherited);
        childElements(sort, NO_ROLES, expressions.inherited);
        const settings = expressions.settings(sort, ["lang", ...this.usableSortKeywords(sort)].join(" "));
        return { select: expressions.select(sort, "select", "."), settings, span: sort.span };
      });
  }

  /** A wrong keyword fails when the sort is reached, unless it may be passed over. */
  private usableSortKeywords(sort: ElementView): string[] {
    const { inherited } = this.expressions;
    return Object.entries(SORT_KEYWORDS).flatMap(([attribute, allowed]) => {
      const value = sort.get(attribute);
      if (value === undefined || /[{:]/.test(value) || allowed.includes(value.trim())) return attribute;
      const finding = invalidValue(attribute, value, listOf(allowed.map(quote)), sort.valueSpan(attribute));
      if (!inherited.isLenient) {
        const message = `${finding.message}, so the sort fails if it is reached`;
        inherited.warn?.({ ...finding, severity: "warning", message, help: "--lenient ignores it" });
        return attribute;
      }
      tolerate(new Fault(finding), inherited, IGNORED);
      return [];
    });
  }

  private choose(element: ElementView): Instruction {
    const { inherited } = this.expressions;
    const all = childElements(element, ["when", "otherwise"], inherited);
    const otherwise = all.findIndex(({ name }) => name.local === "otherwise");
    const children = otherwise < 0 ? all : all.slice(0, otherwise + 1);
    if (otherwise === 0) throw misplaced(all[0], element, "<xsl:when>");
    if (children.length < all.length)
      tolerate(misplaced(all[otherwise], element, "<xsl:when>"), inherited, "what follows it is ignored");
    if (children.length === 0) {
      const message = `${shown(element)} needs at least one <xsl:when>`;
      throw new Fault({ code: "xslt/unexpected-content", message, span: element.span });
    }
    const branches = children.map((child) => {
      checkAttributes(child, this.expressions.inherited);
      const test = child.name.local === "when" ? this.expressions.select(child, "test") : undefined;
      return this.branch(child, test);
    });
    return { kind: "choose", branches };
  }

  private branch(element: ElementView, test: Select | undefined): Branch {
    const { tree, index, contentStart } = element;
    return { test, body: this.body(element), size: tree.offsets[tree.ends[index]] - tree.offsets[contentStart] };
  }

  private computedName(element: ElementView, isAttribute: boolean): ComputedName {
    return {
      name: this.expressions.valueTemplate(element, "name") as ValueTemplate,
      namespace: this.expressions.valueTemplate(element, "namespace"),
      place: { namespaces: element.namespaces, span: element.valueSpan("name"), isAttribute },
    };
  }
}

/** The index after the elements in `role` that `content` starts with. White space among them means nothing. */
function endOfLeading(content: readonly (ElementView | TextView)[], role: string): number {
  let end = 0;
  for (let i = 0; i < content.length; i++) {
    const item = content[i];
    if (item instanceof ElementView ? roleOf(item.name) !== role : !isWhitespace(item.text)) break;
    if (item instanceof ElementView) end = i + 1;
  }
  return end;
}

/** Without `href`, Saxon's `output` is an older instruction and `xsl:document` a later one. Neither is `exsl:document`. */
function isSupported(element: ElementView): boolean {
  const { name } = element;
  const isAlias = name.uri !== EXSLT_COMMON && roleOf(name) === "exsl:document";
  return isInstruction(name) && !(isAlias && element.get("href") === undefined);
}

function hasXsltAttribute({ tree, index, contentStart }: ElementView): boolean {
  for (let node = index + 1; node < contentStart; node++) {
    if (tree.name(node)?.uri === XSLT_NAMESPACE) return true;
  }
  return false;
}
