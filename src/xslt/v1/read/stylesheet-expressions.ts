/** The expressions and patterns of an XSLT 1.0 stylesheet, and the names that they may use. */
import { CompileFault, Fault } from "../../../diagnostics/finding.ts";
import { expandedName, type Name } from "../../../parser/names.ts";
import type { Limits } from "../../../resources/limits.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import { LocalVariable } from "../../../xpath/ir/expression.ts";
import type { Call, Syntax } from "../../../xpath/syntax/ast.ts";
import type { ExpressionText } from "../../../xpath/syntax/expression-text.ts";
import { Parser } from "../../../xpath/syntax/parser.ts";
import type { FunctionDefinition } from "../../../xpath/v1/context.ts";
import { checkNames, type StaticContext10 } from "../../../xpath/v1/context.ts";
import { OBJECT } from "../../../xpath/v1/conversions.ts";
import { builtInFunction, builtInNames } from "../functions.ts";
import type { Pattern, Select } from "../instructions.ts";
import type { Global, Stylesheet } from "../stylesheet.ts";
import { ExpressionReader } from "./expressions.ts";
import { alternativesOf } from "./patterns.ts";
import { tolerate } from "./syntax.ts";

/** Checking asks only whether a variable is there. */
const DECLARED = new LocalVariable("declared", OBJECT);

const isExtension = (uri: string): boolean => uri !== "";
const always = (): boolean => true;

export class StylesheetExpressions extends ExpressionReader implements StaticContext10 {
  /** Collects the globals that are referred to, while it is set. */
  referred: Set<Global> | undefined = undefined;
  /** Whether an extension function has been called since this was cleared. */
  callsExtensions = false;
  /** The base URIs at which `document('')` is written. */
  readonly selfReferences = new Set<string>();
  /** Large stylesheets repeat most of their expressions. */
  private readonly parsed = new Map<string, Syntax>();
  /** The names that `function-available()` and `element-available()` have been asked about so far, as written. */
  private readonly testedFor = new Set<string>();

  constructor(
    private readonly stylesheet: Stylesheet,
    private readonly limits: Limits,
  ) {
    super();
  }

  variable(name: number): LocalVariable | undefined {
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

  override isTestedFor({ qualified }: Name): boolean {
    return this.testedFor.has(qualified);
  }

  pattern(element: ElementView, attribute: string): Pattern | undefined {
    const text = element.get(attribute);
    if (text === undefined) return undefined;
    const expressionText = this.expressionText(element, element.valueSpan(attribute), text);
    const syntax = this.parsePattern(expressionText);
    try {
      this.check(syntax, expressionText);
    } catch (error) {
      // The other faults, of prefixes and calls in predicates, are found again if the pattern is ever tried.
      checkNames({ ...syntax, tested: [] }, expressionText, this, always);
      alternativesOf(syntax.root, expressionText);
      tolerate(error, this.inherited);
    }
    return { alternatives: alternativesOf(syntax.root, expressionText), expressionText };
  }

  protected selectIn(expressionText: ExpressionText, start: number, end: number): Select {
    let syntax: Syntax | undefined;
    try {
      syntax = this.parse(expressionText, start, end);
      this.check(syntax, expressionText);
      return { root: syntax.root, expressionText };
    } catch (error) {
      const mayBeLater = syntax === undefined && error instanceof CompileFault && this.inherited.isForwardsCompatible;
      return { root: mayBeLater ? new Fault(error.findings) : tolerate(error, this.inherited), expressionText };
    }
  }

  private parsePattern(expressionText: ExpressionText): Syntax {
    try {
      return this.parse(expressionText, 0, expressionText.text.length);
    } catch (error) {
      const strayBar = expressionText.text.search(/\|\s*$/);
      if (strayBar <= 0) throw error;
      const syntax = new Parser(expressionText, this.limits, 0, strayBar).parse();
      tolerate(error, this.inherited, 'the last "|" is ignored');
      return syntax;
    }
  }

  private parse(expressionText: ExpressionText, start: number, end: number): Syntax {
    if (start > 0) return new Parser(expressionText, this.limits, start, end).parse();
    let syntax = this.parsed.get(expressionText.text);
    if (syntax === undefined) {
      syntax = new Parser(expressionText, this.limits).parse();
      this.parsed.set(expressionText.text, syntax);
    }
    return syntax;
  }

  private check(syntax: Syntax, expressionText: ExpressionText): void {
    for (let i = 0; i < syntax.calls.length; i++) {
      const { name, args } = syntax.calls[i];
      this.callsExtensions ||= name.prefix !== "";
      if (name.text === "document" && args[0]?.kind === "literal" && args[0].value === "")
        this.selfReferences.add(expressionText.baseUri);
      if ((name.text === "function-available" || name.text === "element-available") && args[0]?.kind === "literal")
        this.testedFor.add(String(args[0].value));
    }
    checkNames(
      this.withoutGuardedCalls(syntax),
      expressionText,
      this,
      this.inherited.isForwardsCompatible ? always : isExtension,
    );
  }

  /** A call of a missing function that the stylesheet tests for fails only if it is made. */
  private withoutGuardedCalls(syntax: Syntax): Syntax {
    if (this.testedFor.size === 0) return syntax;
    const isGuarded = ({ name }: Call): boolean =>
      name.prefix === "" && this.testedFor.has(name.text) && this.function("", name.text) === undefined;
    return syntax.calls.some(isGuarded)
      ? { ...syntax, calls: syntax.calls.filter((call) => !isGuarded(call)) }
      : syntax;
  }
}
