/** Reads the expressions, patterns and value templates in a stylesheet's attributes, and checks their names. */
import { CompileFault, Fault, type Span } from "../../diagnostics/finding.ts";
import { expandedName } from "../../parser/names.ts";
import type { Limits } from "../../resources/limits.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { Syntax } from "../../xpath/ast.ts";
import type { Code } from "../../xpath/code.ts";
import { checkNames, type FunctionDefinition, type StaticContext } from "../../xpath/context.ts";
import { Parser } from "../../xpath/parser.ts";
import { toPattern } from "../../xpath/patterns.ts";
import { Site, type Written } from "../../xpath/written.ts";
import { builtInFunction, builtInNames } from "../functions.ts";
import type { Pattern, Select, Settings, ValueTemplate } from "../instructions.ts";
import type { Global, Stylesheet } from "../stylesheet.ts";
import { type Ambient, OUTERMOST } from "./syntax.ts";

const DECLARED: Code = { js: "", type: "object" };

/** From just after a `{` to its `}`. Braces inside string literals do not count (7.6.2). */
const UP_TO_BRACE = /[^'"}]*(?:(?:'[^']*'|"[^"]*")[^'"}]*)*\}/y;

const isExtension = (uri: string): boolean => uri !== "";
const always = (): boolean => true;

export class ExpressionReader implements StaticContext {
  ambient: Ambient = OUTERMOST;
  /** The local variables in scope, with their declarations. */
  readonly locals = new Map<number, ElementView>();
  /** Collects the globals that are referred to, while it is set. */
  referred: Set<Global> | undefined = undefined;
  /** The base URIs at which `document('')` is written. */
  readonly selfReferences = new Set<string>();
  /** Large stylesheets repeat most of their expressions. */
  private readonly parsed = new Map<string, Syntax>();

  constructor(
    private readonly stylesheet: Stylesheet,
    private readonly limits: Limits,
  ) {}

  variable(name: number): Code | undefined {
    if (this.locals.has(name)) return DECLARED;
    const global = this.stylesheet.globals.get(name);
    if (global !== undefined) this.referred?.add(global);
    return global && DECLARED;
  }

  function(uri: string, local: string): FunctionDefinition | undefined {
    return builtInFunction(uri, local);
  }

  variableNames(): string[] {
    return [...this.locals.keys(), ...this.stylesheet.globals.keys()].map((name) => expandedName(name).local);
  }

  functionNames(uri: string): string[] {
    return builtInNames(uri);
  }

  /** The expression in an attribute, or else in `otherwise`. */
  select(element: ElementView, attribute: string, otherwise = ""): Select {
    const written = writtenIn(element, element.valueSpan(attribute), element.get(attribute) ?? otherwise);
    return this.selectIn(written, 0, written.text.length);
  }

  optional(element: ElementView, attribute: string): Select | undefined {
    const text = element.get(attribute);
    return text === undefined
      ? undefined
      : this.selectIn(writtenIn(element, element.valueSpan(attribute), text), 0, text.length);
  }

  pattern(element: ElementView, attribute: string): Pattern | undefined {
    const text = element.get(attribute);
    if (text === undefined) return undefined;
    const written = writtenIn(element, element.valueSpan(attribute), text);
    const syntax = this.parse(written, 0, text.length);
    this.check(syntax, written);
    return { alternatives: toPattern(syntax.root, written), written };
  }

  valueTemplate(element: ElementView, attribute: string): ValueTemplate | undefined {
    const text = element.get(attribute);
    return text === undefined ? undefined : this.templateOf(element, text, element.valueSpan(attribute));
  }

  templateOf(element: ElementView, text: string, span: Span): ValueTemplate {
    return /[{}]/.test(text) ? this.splitTemplate(writtenIn(element, span, text)) : [text];
  }

  settings(element: ElementView, attributes: string): Settings {
    const settings = new Map<string, ValueTemplate>();
    for (const attribute of attributes.split(" ")) {
      const value = this.valueTemplate(element, attribute);
      if (value !== undefined) settings.set(attribute, value);
    }
    return settings;
  }

  private splitTemplate(written: Written): ValueTemplate {
    const { text } = written;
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
        throw new Site(written, { start: at - 1, end: at }).staticFault({
          code: "xslt/invalid-value",
          message: `this "${character}" has no partner`,
          help: `write "${character}${character}" for the character itself`,
        });
      }
      const end = UP_TO_BRACE.lastIndex;
      if (fixed !== "") parts.push(fixed);
      parts.push(this.selectIn(written, at, end - 1));
      fixed = "";
      at = end;
    }
    return fixed === "" ? parts : [...parts, fixed];
  }

  private selectIn(written: Written, start: number, end: number): Select {
    let syntax: Syntax;
    try {
      syntax = this.parse(written, start, end);
    } catch (error) {
      if (!(error instanceof CompileFault && this.ambient.isForwardsCompatible)) throw error;
      return { root: new Fault(error.findings), written };
    }
    this.check(syntax, written);
    return { root: syntax.root, written };
  }

  private parse(written: Written, start: number, end: number): Syntax {
    if (start > 0) return new Parser(written, this.limits, start, end).parse();
    let syntax = this.parsed.get(written.text);
    if (syntax === undefined) {
      syntax = new Parser(written, this.limits).parse();
      this.parsed.set(written.text, syntax);
    }
    return syntax;
  }

  private check(syntax: Syntax, written: Written): void {
    checkNames(syntax, written, this, this.ambient.isForwardsCompatible ? always : isExtension);
    for (let i = 0; i < syntax.calls.length; i++) {
      const { name, args } = syntax.calls[i];
      if (name.text === "document" && args[0]?.kind === "literal" && args[0].value === "")
        this.selfReferences.add(written.baseUri);
    }
  }
}

function writtenIn(element: ElementView, span: Span, text: string): Written {
  const { namespaces, baseUri } = element;
  return { text, namespaces, baseUri, span, form: "markup" };
}
