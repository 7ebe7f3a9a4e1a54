/** Gives each declaration of an XSLT 1.0 stylesheet its compiled form, once. Nothing is lowered until it is first called. */
import { Fault } from "../../diagnostics/finding.ts";
import { expandedId } from "../../parser/names.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { Lowered, ProcedureSource } from "../../xpath/emit/procedure.ts";
import { reference } from "../../xpath/ir/build.ts";
import { type Expression, LocalVariable } from "../../xpath/ir/expression.ts";
import { CODEPOINT } from "../../xpath/runtime/collations.ts";
import type { Callable } from "../../xpath/runtime/function-items.ts";
import type { Sequence } from "../../xpath/runtime/sequences.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import { withBinder } from "../../xpath/v1/binder.ts";
import type { FunctionDefinition } from "../../xpath/v1/context.ts";
import { OBJECT, toObject, toStrings } from "../../xpath/v1/conversions.ts";
import { TemplateProcedure, ValueProcedure } from "../emit/procedures.ts";
import { PatternBinder } from "../ir/pattern-binder.ts";
import type { Alternative } from "../read/patterns.ts";
import { Key } from "../runtime/keys.ts";
import { type AtFocus, Matcher } from "../runtime/matcher.ts";
import { type Template as Compiled, type ConflictPolicy, DO_NOTHING, Mode, type Rule } from "../runtime/modes.ts";
import type { Profile } from "../runtime/profile.ts";
import { builtInFunction } from "./functions.ts";
import type { Pattern, Template } from "./instructions.ts";
import { lowerBody, lowerContent } from "./ir/body.ts";
import { definitionOf, lowerFunction } from "./ir/functions.ts";
import { Scope10 } from "./ir/scope.ts";
import { Global10 } from "./run/globals.ts";
import { currentNodeNote, type Run } from "./run/run.ts";
import type { KeyDeclaration, RuleDeclaration, Stylesheet } from "./stylesheet.ts";

/** Of two rules that rank alike the later is used, unless the run is strict. */
const CONFLICTS: ConflictPolicy = {
  isChecked: (context) => (context as Run).isStrict,
  report(_context, node, { declaration }, rival) {
    throw new Fault({
      code: "xslt/conflicting-rules",
      message: `${declaration.label} and another rule of the same priority both match`,
      help: "give one of them a priority attribute",
      span: declaration.site.span,
      notes: [
        { message: "this is the other", span: rival.declaration.site.span, frame: true },
        currentNodeNote(node as TreeNode),
      ],
    });
  },
};

const MODE_SETTINGS = { onNoMatch: "text-only-copy", warnsOnNoMatch: false, isTyped: false, conflicts: CONFLICTS };

export class Linker10 {
  private readonly compiled = new Map<object, unknown>();
  private readonly modes = new Map<number, Mode>();

  constructor(
    readonly stylesheet: Stylesheet,
    private readonly profile?: Profile,
  ) {}

  /** A template or an attribute set. */
  template(template: Template): Compiled {
    if (template.body.length === 0 && this.profile === undefined) return DO_NOTHING;
    return this.once(template, () => {
      const source = this.takingParameters(template, (scope, supplied) => lowerBody(template.body, scope, supplied));
      return this.timed(template, new TemplateProcedure(source));
    });
  }

  function(uri: string, local: string): FunctionDefinition | undefined {
    if (uri === "") return builtInFunction(uri, local);
    const { functions, libraries } = this.stylesheet;
    const template = functions.get(expandedId(uri, local));
    if (template === undefined) return libraries.get(uri)?.get(local) ?? builtInFunction(uri, local);
    return this.once(template, () => {
      const source = this.takingParameters(template, (scope, supplied) => lowerFunction(template, scope, supplied));
      return definitionOf(template, {
        name: { prefix: "", uri, local },
        signature: { parameters: [], result: OBJECT },
        argumentRule: "XPTY0004",
        body: this.timed<Sequence[]>(template, new ValueProcedure(source)),
      });
    });
  }

  /** `name` is a `Name.expanded`, here and below. */
  global(name: number): Global10 | undefined {
    const declaration = this.stylesheet.globals.get(name);
    if (declaration === undefined) return undefined;
    return this.once(declaration, () => {
      const { template } = declaration;
      const lower = (): Lowered => ({
        parameters: [],
        body: toObject(lowerContent(declaration.content, new Scope10(this, template))),
      });
      const procedure = new ValueProcedure({
        label: template.label,
        site: template,
        hasFocus: true,
        runsOnce: true,
        lower,
      });
      return new Global10(declaration, this.timed(template, procedure));
    });
  }

  mode(name: number): Mode {
    const mode =
      this.modes.get(name) ?? new Mode(MODE_SETTINGS, () => this.rulesOf(this.stylesheet.modes.get(name) ?? []));
    this.modes.set(name, mode);
    return mode;
  }

  key(declarations: readonly KeyDeclaration[]): Key {
    return this.once(declarations, () => {
      const definitions = declarations.map(({ match, use }) => ({
        matchers: match.alternatives.map((alternative) => this.matcher(match, alternative)),
        matchesNamespaces: false,
        use: this.atNode(use.expressionText, (scope) => scope.select(use, toStrings)),
      }));
      const refuseCircularity = (): never => {
        const message = "this key is defined in terms of itself";
        throw new Fault({ code: "xslt/circular", message, span: declarations[0].match.expressionText.span });
      };
      return new Key(
        { collation: CODEPOINT, isComposite: false, comparesStrings: true, refuseCircularity },
        definitions,
      );
    });
  }

  private rulesOf(declarations: readonly RuleDeclaration[]): Rule[] {
    const rules: Rule[] = [];
    for (const { template, pattern, precedence, priority } of declarations) {
      const declaration = { label: template.label, site: template };
      for (const alternative of pattern.alternatives) {
        rules.push({
          template: this.template(template),
          declaration,
          matcher: this.matcher(pattern, alternative),
          precedence: precedence.value,
          lowestImported: precedence.lowest,
          priority: priority ?? alternative.priority,
          place: rules.length,
        });
      }
    }
    return rules;
  }

  private matcher({ expressionText: text }: Pattern, alternative: Alternative): Matcher {
    const lower = (scope: Scope10): Expression =>
      withBinder(text, scope, (binder) => new PatternBinder(binder, text).matchesAny([alternative]));
    return new Matcher(alternative, () => this.atNode(text, lower));
  }

  private atNode(site: HasSpan, lower: (scope: Scope10) => Expression): AtFocus {
    return new ValueProcedure({
      site,
      hasFocus: true,
      lower: () => ({ parameters: [], body: lower(new Scope10(this, site)) }),
    });
  }

  /** What takes a focus, a state and parameters. */
  private takingParameters(
    template: Template,
    lower: (scope: Scope10, supplied: Expression) => Expression,
  ): ProcedureSource {
    return {
      label: template.label,
      site: template,
      hasFocus: true,
      lower: () => {
        const state = new LocalVariable("state", OBJECT);
        const supplied = new LocalVariable("parameters", OBJECT);
        const scope = new Scope10(this, template, reference(template, state));
        return { parameters: [state, supplied], body: lower(scope, reference(template, supplied)) };
      },
    };
  }

  private timed<Parameters extends unknown[]>(
    template: Template,
    callable: Callable<Parameters>,
  ): Callable<Parameters> {
    return this.profile?.timed(template, callable) ?? callable;
  }

  private once<T>(key: object, create: () => T): T {
    let compiled = this.compiled.get(key) as T | undefined;
    if (compiled === undefined) {
      compiled = create();
      this.compiled.set(key, compiled);
    }
    return compiled;
  }
}
