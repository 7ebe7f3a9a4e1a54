/** Reads the content of an XSLT 1.0 stylesheet's templates. */
import { Fault } from "../../../diagnostics/finding.ts";
import type { Limits } from "../../../resources/limits.ts";
import { splitOnSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { compact } from "../../../xpath/syntax/ast.ts";
import type { AttributeSet, Binding, Instruction } from "../instructions.ts";
import { resolveName, undeclared } from "../names.ts";
import { OUTPUT_ATTRIBUTES } from "../output.ts";
import { type Stylesheet, UNNAMED } from "../stylesheet.ts";
import type { Aliases } from "./aliases.ts";
import { InstructionReader, NO_ROLES } from "./instructions.ts";
import type { StylesheetExpressions } from "./stylesheet-expressions.ts";
import { checkAttributes, childElements, IGNORED, keywordIn, misplaced, nameIn, tolerate } from "./syntax.ts";

export class TemplateReader extends InstructionReader<StylesheetExpressions> {
  /** Whether `func:result` may stand here. */
  isInFunction = false;

  constructor(
    private readonly stylesheet: Stylesheet,
    expressions: StylesheetExpressions,
    aliases: Aliases,
    limits: Limits,
  ) {
    super(expressions, aliases, limits);
  }

  attributeSets(element: ElementView, uri = ""): AttributeSet[] {
    const list = element.get("use-attribute-sets", uri);
    if (list === undefined) return [];
    const span = element.valueSpan("use-attribute-sets", uri);
    const { attributeSets } = this.stylesheet;
    return splitOnSpace(list).flatMap((text) => {
      const name = resolveName(text, element.namespaces, () => span);
      const set = attributeSets.get(name.expanded);
      if (set !== undefined) return [set];
      tolerate(
        new Fault({ ...undeclared("attribute set", name, attributeSets), span }),
        this.expressions.inherited,
        IGNORED,
      );
      return [];
    });
  }

  /** The mode of `xsl:template` or `xsl:apply-templates`. */
  modeOf(element: ElementView): number {
    const text = element.get("mode");
    const isIgnored = text === undefined || (this.expressions.inherited.isForwardsCompatible && text.includes("#"));
    return isIgnored ? UNNAMED : nameIn(element, "mode").expanded;
  }

  protected override read(element: ElementView, role: string): Instruction {
    const { expressions, stylesheet } = this;
    switch (role) {
      case "call-template":
        return this.callTemplate(element);
      case "apply-templates": {
        const children = childElements(element, ["sort", "with-param"], expressions.inherited);
        const select = expressions.select(element, "select", "node()");
        const mode = this.modeOf(element);
        return {
          kind: "apply-templates",
          select,
          mode,
          sorts: compact(this.sorts(children)),
          params: this.params(children),
        };
      }
      case "apply-imports":
        childElements(element, NO_ROLES, expressions.inherited);
        stylesheet.usesApplyImports = true;
        return { kind: "apply-imports", span: element.span };
      case "copy":
        return { kind: "copy", sets: this.attributeSets(element), body: this.body(element), span: element.span };
      case "number":
        return this.number(element);
      case "exsl:document": {
        this.hasEffects = true;
        const { namespaces, span } = element;
        const settings = expressions.settings(element, `href ${OUTPUT_ATTRIBUTES}`);
        return { kind: "document", settings, namespaces, body: this.body(element), span };
      }
      case "func:result":
        if (!this.isInFunction) throw misplaced(element, element.parent as ElementView);
        return { kind: "result", content: this.content(element), span: element.span };
      default:
        return super.read(element, role);
    }
  }

  private params(children: readonly ElementView[]): readonly Binding[] {
    const params: Binding[] = [];
    for (const child of children) {
      if (child.name.local !== "with-param") continue;
      checkAttributes(child, this.expressions.inherited);
      params.push(this.binding(child));
    }
    return compact(params);
  }

  private callTemplate(element: ElementView): Instruction {
    const { namedTemplates } = this.stylesheet;
    const name = nameIn(element, "name");
    const params = this.params(childElements(element, ["with-param"], this.expressions.inherited));
    const template = namedTemplates.get(name.expanded);
    if (template !== undefined) return { kind: "call-template", template, params };
    const fault = new Fault({ ...undeclared("template", name, namedTemplates), span: element.valueSpan("name") });
    return { kind: "fail", fault: tolerate(fault, this.expressions.inherited) };
  }

  private number(element: ElementView): Instruction {
    const { expressions } = this;
    childElements(element, NO_ROLES, expressions.inherited);
    return {
      kind: "number",
      value: expressions.optional(element, "value"),
      level: keywordIn(element, "level", ["single", "multiple", "any"], expressions.inherited) ?? "single",
      count: expressions.pattern(element, "count"),
      from: expressions.pattern(element, "from"),
      settings: expressions.settings(element, "format lang letter-value grouping-separator grouping-size"),
      span: element.span,
    };
  }
}
