/** The expressions and patterns of an XSLT 1.0 stylesheet, and the names that they may use. */
import { CompileFault, Fault } from "../../diagnostics/finding.ts";
import { expandedName } from "../../parser/names.ts";
import type { Limits } from "../../resources/limits.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { Syntax } from "../../xpath/ast.ts";
import type { Code } from "../../xpath/code.ts";
import { checkNames, type FunctionDefinition, type StaticContext } from "../../xpath/context.ts";
import { Parser } from "../../xpath/parser.ts";
import { toPattern } from "../../xpath/patterns.ts";
import type { Written } from "../../xpath/written.ts";
import { builtInFunction, builtInNames } from "../functions.ts";
import type { Pattern, Select } from "../instructions.ts";
import type { Global, Stylesheet } from "../stylesheet.ts";
import { DECLARED, ExpressionReader } from "./expressions.ts";
import { tolerate } from "./syntax.ts";

const isExtension = (uri: string): boolean => uri !== "";
const always = (): boolean => true;

export class StylesheetExpressions extends ExpressionReader implements StaticContext {
  /** Collects the globals that are referred to, while it is set. */
  referred: Set<Global> | undefined = undefined;
  /** The base URIs at which `document('')` is written. */
  readonly selfReferences = new Set<string>();
  /** Large stylesheets repeat most of their expressions. */
  private readonly parsed = new Map<string, Syntax>();

  constructor(
    private readonly stylesheet: Stylesheet,
    private readonly limits: Limits,
  ) {
    super();
  }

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

  pattern(element: ElementView, attribute: string): Pattern | undefined {
    const text = element.get(attribute);
    if (text === undefined) return undefined;
    const written = this.written(element, element.valueSpan(attribute), text);
    const syntax = this.parse(written, 0, text.length);
    this.check(syntax, written);
    return { alternatives: toPattern(syntax.root, written), written };
  }

  protected selectIn(written: Written, start: number, end: number): Select {
    let syntax: Syntax | undefined;
    try {
      syntax = this.parse(written, start, end);
      this.check(syntax, written);
      return { root: syntax.root, written };
    } catch (error) {
      const mayBeLater = syntax === undefined && error instanceof CompileFault && this.ambient.isForwardsCompatible;
      return { root: mayBeLater ? new Fault(error.findings) : tolerate(error, this.ambient), written };
    }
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
