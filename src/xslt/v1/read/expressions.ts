/** Reads the expressions and value templates in the attributes of instructions. */
import type { Span } from "../../../diagnostics/finding.ts";
import type { Name } from "../../../parser/names.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { type ExpressionText, Site } from "../../../xpath/syntax/expression-text.ts";
import type { Select, Settings, ValueTemplate } from "../instructions.ts";
import { type InheritedAttributes, OUTERMOST } from "./syntax.ts";

/** From just after a `{` to its `}`. Braces inside string literals do not count (7.6.2). */
const UP_TO_BRACE = /[^'"}]*(?:(?:'[^']*'|"[^"]*")[^'"}]*)*\}/y;

export abstract class ExpressionReader {
  inherited: InheritedAttributes = OUTERMOST;
  /** The local variables in scope, with their declarations. */
  readonly locals = new Map<number, ElementView>();

  /** Parses a part of `written`, and checks its names. */
  protected abstract selectIn(expressionText: ExpressionText, start: number, end: number): Select;

  /** Whether the stylesheet has asked if an instruction is available, and so may have guarded its use. */
  isTestedFor(_instruction: Name): boolean {
    return false;
  }

  protected expressionText({ namespaces, baseUri }: ElementView, span: Span, text: string): ExpressionText {
    return { text, namespaces, baseUri, span, form: "markup" };
  }

  /** The expression in an attribute, or else in `otherwise`. */
  select(element: ElementView, attribute: string, otherwise = ""): Select {
    const expressionText = this.expressionText(
      element,
      element.valueSpan(attribute),
      element.get(attribute) ?? otherwise,
    );
    return this.selectIn(expressionText, 0, expressionText.text.length);
  }

  optional(element: ElementView, attribute: string): Select | undefined {
    const text = element.get(attribute);
    return text === undefined
      ? undefined
      : this.selectIn(this.expressionText(element, element.valueSpan(attribute), text), 0, text.length);
  }

  valueTemplate(element: ElementView, attribute: string): ValueTemplate | undefined {
    const text = element.get(attribute);
    return text === undefined ? undefined : this.templateOf(element, text, element.valueSpan(attribute));
  }

  templateOf(element: ElementView, text: string, span: Span): ValueTemplate {
    return /[{}]/.test(text) ? this.splitTemplate(this.expressionText(element, span, text)) : [text];
  }

  settings(element: ElementView, attributes: string): Settings {
    const settings = new Map<string, ValueTemplate>();
    for (const attribute of attributes.split(" ")) {
      const value = this.valueTemplate(element, attribute);
      if (value !== undefined) settings.set(attribute, value);
    }
    return settings;
  }

  private splitTemplate(expressionText: ExpressionText): ValueTemplate {
    const { text } = expressionText;
    const parts: (string | Select)[] = [];
    let fixed = "";
    for (let at = 0; at < text.length; ) {
      const character = text[at++];
      const isBrace = character === "{" || character === "}";
      if (!isBrace || text[at] === character) {
        fixed += character;
        if (isBrace) at++;
        continue;
      }
      UP_TO_BRACE.lastIndex = at;
      if (character === "}" || !UP_TO_BRACE.test(text)) {
        throw new Site(expressionText, { start: at - 1, end: at }).staticFault({
          code: "xslt/invalid-value",
          message: `this "${character}" has no partner`,
          help: `write "${character}${character}" for the character itself`,
        });
      }
      const end = UP_TO_BRACE.lastIndex;
      if (fixed !== "") parts.push(fixed);
      parts.push(this.selectIn(expressionText, at, end - 1));
      fixed = "";
      at = end;
    }
    return fixed === "" ? parts : [...parts, fixed];
  }
}
